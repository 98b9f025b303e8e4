"""The Python side of every workload. Each library calls these same functions."""

from __future__ import annotations

import marshal
from typing import Any, Callable

prepared: object = None


def empty() -> None:
    pass


def add(a: int, b: int) -> int:
    return a + b


def echo(value: object) -> object:
    return value


def fail() -> None:
    raise ValueError("no good")


def call_back(function: Callable[[int], int], count: int) -> int:
    total = 0
    for index in range(count):
        total += function(index)
    return total


def sort_words(key: Callable[[str], str]) -> str:
    assert isinstance(prepared, list)
    return str(sorted(prepared, key=key)[-1])


def call_with_each(function: Callable[[object], int]) -> int:
    assert isinstance(prepared, list)
    return sum(map(function, prepared))


def read_attribute(owner: Any, count: int) -> object:
    value = None
    for _ in range(count):
        value = owner.answer
    return value


def start_thread(is_busy: bool) -> None:
    import threading

    def spin() -> None:
        while True:
            pass

    threading.Thread(target=spin if is_busy else threading.Event().wait, daemon=True).start()


def tree(levels: int) -> object:
    if levels == 0:
        return None
    return {"value": levels, "left": tree(levels - 1), "right": tree(levels - 1)}


def nested(levels: int, index: int) -> object:
    value: object = index
    for level in range(levels):
        value = {"child": value} if level % 2 else [value]
    return value


MAKERS: dict[str, Callable[[int], object]] = {
    "floats": lambda i: i + 0.5,
    "records": lambda i: {
        "id": i,
        "name": f"user {i}",
        "score": i + 0.5,
        "active": i % 2 == 0,
        "note": None if i % 3 else "a note",
    },
    "mixed": lambda i: [i, i + 0.5, f"item {i}", None, True, [i], {f"k{i % 50}": i}][i % 7],
    "non-ASCII": lambda i: [f"café {i}", f"Ελλάδα {i}", f"東京都 {i}", f"🐍 {i}"][i % 4],
    "words": lambda i: f"Word{i:06}",
    "tree": lambda i: tree(13),
    "nested": lambda i: nested(20, i),
}


def prepare(kind: str, count: int) -> None:
    global prepared
    prepared = [MAKERS[kind](index) for index in range(count)]


def prepare_marshalled(kind: str, count: int) -> None:
    global prepared
    prepare(kind, count)
    prepared = marshal.dumps(prepared)


def load_marshalled() -> int:
    assert isinstance(prepared, bytes)
    return len(marshal.loads(prepared))


def fetch() -> object:
    return prepared


def count(items: list[Any]) -> int:
    return len(items)


def matches(items: object) -> bool:
    return items == prepared


def start_tracing() -> None:
    import tracemalloc

    tracemalloc.start()


def traced_peak(items: object) -> int:
    import tracemalloc

    return tracemalloc.get_traced_memory()[1]
