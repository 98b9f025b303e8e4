name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run lint:python

  test:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}, Node ${{ matrix.node }}${{ matrix.no-glibc && ', without glibc' || '' }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      CPYTHON_FFI_NO_GLIBC: ${{ matrix.no-glibc }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: '3.9', node: 20 }
          - { os: ubuntu-latest, python: '3.10', node: 22 }
          - { os: ubuntu-latest, python: '3.11', node: 20 }
          - { os: ubuntu-latest, python: '3.12', node: 24 }
          - { os: ubuntu-latest, python: '3.13', node: 26 }
          - { os: ubuntu-latest, python: '3.14', node: 24 }
          - { os: ubuntu-latest, python: '3.15', node: 20 }
          - { os: ubuntu-latest, python: '3.11', node: 24, no-glibc: '1' }
          - { os: ubuntu-24.04-arm, python: '3.11', node: 24 }
          - { os: macos-latest, python: '3.11', node: 20 }
          - { os: macos-latest, python: '3.14', node: 24 }
          - { os: windows-latest, python: '3.11', node: 20 }
          - { os: windows-latest, python: '3.14', node: 24 }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - uses: actions/setup-python@v5
        id: python
        with:
          python-version: ${{ matrix.python }}
          allow-prereleases: true
      - run: python -m pip install numpy networkx
      - run: npm ci
      - run: npm run demo
        env:
          CPYTHON_FFI_PYTHON: ${{ steps.python.outputs.python-path }}
      - run: npm test
        env:
          CPYTHON_FFI_PYTHON: ${{ steps.python.outputs.python-path }}

  wheels:
    name: Real wheels, Node ${{ matrix.node }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - uses: actions/setup-python@v5
        with:
          python-version: '3.12'
      - run: npm ci
      - run: npm run test:wheels
