import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { PythonInfo } from '../../src/runtime/public.ts';
import { outputOf, python, run, runNodeJson, temporaryFolder } from '../support/index.ts';
import { type Failure, makeVenv, quoted, script } from './scripts.ts';

const SURROUNDINGS = `
import sys
modules = sorted(sys.modules)
import json, locale, os, subprocess, time, zlib, hashlib, ssl, warnings
streams = (sys.stdin, sys.stdout, sys.stderr)
facts = dict(
    modules=modules, path=sys.path, executable=sys.executable, base=sys._base_executable,
    prefixes=[sys.prefix, sys.exec_prefix, sys.base_prefix], flags=repr(sys.flags),
    encodings=[sys.getfilesystemencoding(), locale.getpreferredencoding()],
    streams=[(s.encoding, s.errors, s.line_buffering, type(s.buffer).__name__) for s in streams],
    environ=dict(os.environ), limit=sys.getrecursionlimit(), filters=repr(warnings.filters),
    openssl=[ssl.OPENSSL_VERSION, ssl.get_default_verify_paths()],
    ciphers=len(ssl.create_default_context().get_ciphers()),
    digest=hashlib.pbkdf2_hmac("sha256", b"a", b"b", 2).hex(),
    zlib=[zlib.ZLIB_RUNTIME_VERSION, zlib.compress(bytes(range(99)) * 99).hex()],
    zone=[time.tzname, time.timezone], from_pth=getattr(sys, "from_pth", None),
    switches=subprocess._args_from_interpreter_flags(),
)
print(json.dumps(facts))
`;

/** The raw level imports nothing of its own, so the lists of modules can be compared. */
function surroundings(options: object, run: Parameters<typeof runNodeJson>[1]): unknown {
  const source = script(`
    const before = JSON.stringify(process.env);
    initialize(${JSON.stringify(options)});
    if (JSON.stringify(process.env) !== before) throw new Error('process.env has changed');
    process.exitCode = C.PyRun_SimpleStringFlags(${quoted(SURROUNDINGS)}, null);`);
  return runNodeJson(source, run);
}

/**
 * From 3.13 the command imports `linecache`, to show its `-c` text in tracebacks. On Windows its
 * streams are in a code page, where the library's are in UTF-8.
 */
function underPython(executable: string, switches: string[], options: object): unknown {
  const output = outputOf(run(executable, [...switches, '-c', SURROUNDINGS], options));
  const facts = JSON.parse(
    output.replaceAll(/\["cp\d+", "(surrogate|backslash)/g, '["utf-8", "$1'),
  ) as { modules: string[] };
  const modules = facts.modules.filter((name) => !/^(linecache|encodings\.cp\d+)$/.test(name));
  return { ...facts, modules };
}

test('a venv with spaces, accents and .pth files is as under its own command, in the C locale', () => {
  const { folder, executable, packages } = makeVenv('mon café env');
  const extra = temporaryFolder();
  // An extension module that is imported this early must bind to the system's OpenSSL too.
  const early = 'import sys, _ssl; sys.from_pth = _ssl.OPENSSL_VERSION';
  writeFileSync(join(packages, 'extra.pth'), `${extra}\n${early}\n`);
  const locale = { LANG: 'C', LC_ALL: undefined, LC_CTYPE: undefined, TZ: 'EST5EDT' };
  const env = { ...locale, CPYTHON_FFI_PYTHON: undefined, VIRTUAL_ENV: folder, GREETING: 'héllo' };
  const embedded = surroundings({}, { env });
  expect(embedded).toEqual(underPython(executable, [], { env }));
  expect(embedded).toMatchObject({ executable, path: expect.arrayContaining([extra]) as unknown });
});

test('isolated and warnings are -I and -W', () => {
  const env = { PYTHONPATH: temporaryFolder(), PYTHONOPTIMIZE: '2' };
  expect(surroundings({ isolated: true, warnings: ['error::UserWarning'] }, { env })).toEqual(
    underPython(python.executable, ['-I', '-W', 'error::UserWarning'], { env }),
  );
});

test('the options and a changed process.env reach Python, and pythonInfo reports them', () => {
  const cwd = temporaryFolder({ 'é lib/mine.py': 'x = 1', 'late/theirs.py': 'x = 2' });
  const argv = ['tool', '-c', '', 'é😀'];
  const result = runNodeJson<{ info: PythonInfo; sys: unknown[] }>(
    script(`
      const states = [isInitialized()];
      process.env.PYTHONPATH = 'late';
      const options = { argv: ${JSON.stringify(argv)}, paths: ['é lib'], programName: 'my tool' };
      initialize({ ...options, home: ${JSON.stringify(python.prefix)} });
      states.push(isInitialized());
      initialize(options);
      initialize({ python: process.env.CPYTHON_FFI_PYTHON, isolated: false });
      py('import sys, mine, theirs');
      const conflict = failure(() => initialize({ isolated: true }));
      show({ states, conflict, info: pythonInfo(), sys: value('[sys.hexversion, sys.path, sys.version]') });`),
    { cwd },
  );
  const [hexVersion, path, banner] = result.sys as [number, string[], string];
  expect(result).toMatchObject({
    states: [false, true],
    conflict: { code: 'ERR_PYTHON_CONFLICT' },
  });
  expect(result.info).toMatchObject({
    argv,
    path,
    hexVersion,
    major: 3,
    minor: python.minor,
    debug: python.debug,
    executable: python.executable,
    source: 'CPYTHON_FFI_PYTHON',
    programName: 'my tool',
    home: python.prefix,
    platform: process.platform,
  });
  expect(path.slice(0, 3)).toEqual([join(cwd, 'é lib'), '', join(cwd, 'late')]);
  const { version, buildInfo, compiler } = result.info;
  expect(banner.replace('+', '')).toMatch(`${version} (${buildInfo}) `);
  expect(banner).toMatch(compiler);
});

test('a failed start is an error, and a mended one works', () => {
  const broken = temporaryFolder({ 'sitecustomize.py': 'raise SystemExit("no entry")' });
  const [home, seed, site, started] = runNodeJson<Failure[]>(
    script(`
      const startWith = (name, setting) => {
        process.env[name] = setting;
        const error = failure(initialize);
        delete process.env[name];
        return isInitialized() ? 'running' : error;
      };
      show([
        startWith('PYTHONHOME', ${JSON.stringify(broken)}),
        startWith('PYTHONHASHSEED', 'many'),
        startWith('PYTHONPATH', ${JSON.stringify(broken)}),
        failure(initialize)?.message ?? value('6 * 7'),
      ]);`),
  );
  expect([home.code, seed.code, site.code]).toEqual(Array(3).fill('ERR_PYTHON_START'));
  expect(home.message).toMatch(`PYTHONHOME is ${broken}, which holds no standard library`);
  expect(seed.message).toMatch('PYTHONHASHSEED must be');
  expect(site.message).toMatch("SystemExit('no entry')");
  // From 3.15 Python counts as started only after `site`, and cannot be finalized before that.
  expect(started).toEqual(python.minor < 15 ? 42 : expect.stringContaining('cannot recover'));
});

test('a start that Python cannot undo is an error each time', () => {
  const errors = runNodeJson<Failure[]>(
    script('show([failure(initialize), failure(initialize)])'),
    {
      env: { PYTHONIOENCODING: 'no-such-codec' },
    },
  );
  expect(errors[0].message).toMatch(/no-such-codec.*PYTHONIOENCODING/);
  expect(errors[1].message).toMatch('cannot recover');
});

test('runaway recursion through C is a RecursionError, on any thread', () => {
  const source = `
    import threading
    def s(_): return sorted([1], key=s)
    def attempt():
        try: s(1)
        except RecursionError: caught.append("RecursionError")
    caught = []
    attempt()
    nested = []
    for _ in range(300_000): nested = [nested]
    try: repr(nested)
    except RecursionError: caught.append("RecursionError")
    threading.stack_size(16 << 20)
    thread = threading.Thread(target=attempt)
    thread.start()
    thread.join()`;
  const caught = runNodeJson(script(`py(${quoted(source)}); show(value('caught'))`));
  expect(caught).toEqual(Array(3).fill('RecursionError'));
});

test('the raw functions start the chosen interpreter, end it and start it again', () => {
  const { executable } = makeVenv();
  const seen = runNodeJson(
    script(`
      const seen = [];
      const look = () => seen.push(value('[__import__("sys").executable, __import__("sys").flags.optimize]'));
      C.load();
      (await import('koffi')).default.encode(C.Py_OptimizeFlag, 'int', 1);
      C.Py_Initialize();
      look();
      const stale = main();
      seen.push(C.Py_FinalizeEx(), isInitialized(), failure(() => stale.toString()) !== null);
      const config = (await import('koffi')).default.alloc('char', 4096);
      C.PyConfig_InitPythonConfig(config);
      seen.push(C.PyStatus_Exception(C.Py_InitializeFromConfig(config)));
      C.PyConfig_Clear(config);
      await new Promise(setImmediate);
      look();
      finalize();
      finalize();
      show(seen);`),
    { python: executable },
  );
  expect(seen).toEqual([[executable, 1], 0, false, true, 0, [executable, 0]]);
});

if (python.minor >= 14) {
  test('Py_InitializeFromInitConfig starts the chosen interpreter', () => {
    const source = script(`
      const config = C.PyInitConfig_Create();
      const status = C.Py_InitializeFromInitConfig(config);
      C.PyInitConfig_Free(config);
      show([status, pythonInfo().executable, value('__import__("ssl").OPENSSL_VERSION')]);`);
    const own = run(python.executable, ['-c', 'import ssl; print(ssl.OPENSSL_VERSION)']);
    expect(runNodeJson(source)).toEqual([0, python.executable, outputOf(own).trim()]);
  });
}
