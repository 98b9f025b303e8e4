"""The objects that valid calls are made of, and those that the sweep puts in their place.

Each is made anew for each call, and where possible is mortal, so that a wrong count shows.
"""

from __future__ import annotations

import collections
import contextvars
import datetime
import gc
import io
import math
import os
import pickle
import sys
import time
import types
import warnings
import weakref
from typing import Any, Callable

NULL = ...
DEVNULL = os.open(os.devnull, os.O_RDWR)
sys.stdout = sys.stderr = open(DEVNULL, "w", closefd=False)
warnings.simplefilter("ignore")
EMPTY_CODE = compile("", "empty.py", "exec")
EXPRESSION = compile("[1]", "expression.py", "eval")
VARIABLE: contextvars.ContextVar[Any] = contextvars.ContextVar("variable")


class Thing:
    """Has an attribute, and answers every operator with a new object."""

    def __init__(self) -> None:
        self.name = [1]

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return [args]

    method = __lt__ = __matmul__ = __imatmul__ = __call__


class Failure(ImportError):
    pass


class Liar:
    """Claims to be whatever `isinstance` asks about, as far as it can."""

    __class__ = dict  # type: ignore[assignment]


class Hostile:
    """Fails in every method."""

    def fail(self, *args: Any) -> Any:
        raise RuntimeError("hostile")

    __bool__ = __call__ = __eq__ = __getitem__ = __hash__ = __index__ = __iter__ = fail
    __getattr__ = __len__ = __next__ = __repr__ = __float__ = __fspath__ = fail


class Text(str):
    pass


class Items(list):  # type: ignore[type-arg]
    pass


def text(value: str = "some text") -> str:
    return "".join(list(value))


def data() -> bytes:
    return text().encode()


def big() -> int:
    return int("100000")


def items() -> list[Any]:
    return [text(), text("more"), text("last")]


def table() -> dict[Any, Any]:
    return {text("name"): [1], text("other"): [2]}


def function() -> Any:
    free = [1]

    def inner(first: Any = free, *, second: Any = free) -> Any:
        return lambda: (first, free)

    inner.__annotations__ = {"first": int}
    return inner


def generator() -> Any:
    name = [1]
    yield name
    yield [2]


def suspended() -> Any:
    """A frame whose generator is kept until `reset`."""
    made = generator()
    next(made)
    return kept(made).gi_frame


async def stream() -> Any:
    yield


def raised() -> BaseException:
    try:
        try:
            raise KeyError(text())
        except KeyError as cause:
            raise ValueError(text()) from cause
    except ValueError as error:
        return error


def module() -> types.ModuleType:
    made = types.ModuleType(text("sample"))
    made.__file__ = text("sample.py")
    return made


def fresh_type() -> type:
    return type(text("Fresh"), (), {})


def released() -> memoryview:
    view = memoryview(bytearray(9))
    view.release()
    return view


KEPT: list[Any] = []


def kept(value: Any) -> Any:
    KEPT.append(value)
    return value


# An object of each kind that src/checked/kinds.ts knows.
KINDS: dict[str, Callable[[], Any]] = {
    "any": Thing,
    "None": lambda: None,
    "int": big,
    "compact-int": big,
    "float": lambda: big() / 3,
    "str": text,
    "exact-str": text,
    "bytes": data,
    "bytearray": lambda: bytearray(data()),
    "memoryview": lambda: memoryview(data()),
    "list": items,
    "tuple": lambda: tuple(items()),
    "struct-sequence": lambda: os.terminal_size((big(), big())),
    "struct-sequence-type": lambda: time.struct_time,
    "dict": table,
    "any-dict": table,
    "ordered-dict": lambda: collections.OrderedDict(table()),
    "set": lambda: set(items()),
    "frozenset": lambda: frozenset(items()),
    "slice": lambda: slice(0, 1),
    "cell": lambda: types.CellType([1]),
    "weak-reference": lambda: weakref.ref(kept(Thing())),
    "sequence": items,
    "mapping": table,
    "iterator": lambda: iter(items()),
    "code": lambda: function().__code__.replace(),
    "closed-code": EXPRESSION.replace,
    "frame": suspended,
    "generator": generator,
    "function": function,
    "c-function": lambda: items().append,
    "method": lambda: Thing().method,
    "instance-method": lambda: instance_method(Thing()),  # type: ignore[name-defined]
    "descriptor": lambda: vars(fresh_type())["__dict__"],
    "slot-wrapper": lambda: object.__repr__,
    "module": module,
    "type": fresh_type,
    "instance": Thing,
    "exception": raised,
    "exception-class": lambda: Failure,
    "warning-class": lambda: UserWarning,
    "traceback": lambda: raised().__traceback__,
    "decode-error": lambda: UnicodeDecodeError(text("ascii"), data(), 1, 2, text()),
    "encode-error": lambda: UnicodeEncodeError(text("ascii"), text(), 1, 2, text()),
    "translate-error": lambda: UnicodeTranslateError(text(), 1, 2, text()),
    "date": lambda: datetime.date(2024, 2, 29),
    "datetime": lambda: datetime.datetime(2024, 2, 29, tzinfo=zone()),
    "time": lambda: datetime.time(1, 2, tzinfo=zone()),
    "timedelta": lambda: datetime.timedelta(hours=1),
}


def zone() -> datetime.timezone:
    return datetime.timezone(datetime.timedelta(hours=1))


def a(kind: str) -> Any:
    return KINDS[kind]()


ALIASES = {"exact-str", "compact-int", "any-dict", "sequence", "mapping", "instance"}

STRANGERS: dict[str, Callable[[], Any]] = {
    **{kind: make for kind, make in KINDS.items() if kind not in ALIASES},
    "bare object": object,
    "static type": lambda: int,
    "huge int": lambda: big() << 64,
    "negative int": lambda: -big(),
    "empty str": str,
    "wide str": lambda: text("\0é\ud800😀"),
    "str subclass": lambda: Text("name"),
    "empty bytes": bytes,
    "empty tuple": tuple,
    "empty list subclass": Items,
    "dict with odd keys": lambda: {1: 2, None: 3},
    "released view": released,
    "strided view": lambda: memoryview(bytearray(40))[::2],
    "dead reference": lambda: weakref.ref(Thing()),
    "finished frame": lambda: raised().__traceback__.tb_frame,  # type: ignore[union-attr]
    "bare module": lambda: types.ModuleType.__new__(types.ModuleType),
    "bare decode error": lambda: UnicodeDecodeError.__new__(UnicodeDecodeError),
    "bare encode error": lambda: UnicodeEncodeError.__new__(UnicodeEncodeError),
    "exit": lambda: SystemExit,
    "liar": Liar,
    "hostile": Hostile,
}


def exercise(*objects: Any) -> None:
    """Uses what a call made or changed, since a broken object may crash only later."""
    for each in objects:
        try:
            repr(each)
            if type(each) is types.FunctionType:
                each()
        except Exception:
            pass


MODULES = dict(sys.modules)


def reset() -> None:
    """Undoes what calls leave in the interpreter."""
    KEPT.clear()
    sys.stdout.flush()
    for name in set(sys.modules) - set(MODULES):
        if not hasattr(sys.modules[name], "__spec__") or sys.modules[name].__spec__ is None:
            del sys.modules[name]
    sys.path_importer_cache.clear()
    sys.warnoptions.clear()
    getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
    while gc.collect():
        pass


def total() -> int:
    reset()
    return sys.gettotalrefcount()  # type: ignore[attr-defined,no-any-return]


# With the start-up objects out of its way, a collection is quick.
gc.freeze()
