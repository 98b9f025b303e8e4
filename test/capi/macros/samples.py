"""Objects of every kind that a macro tells apart, to try the macros and their C originals on."""

import collections
import contextvars
import datetime
import pickle
import sys
import time
import types
import weakref
from typing import Any, AsyncIterator, Callable, Iterator, List


class Plain:
    def method(self, *args: object, **kwargs: object) -> object:
        return args, kwargs

    __call__ = method

    def __repr__(self) -> str:
        return "Plain()"


class Slotted:
    __slots__ = ("member",)


def closure(a: int = 1, *, b: int = 2) -> Callable[..., object]:
    def inner(c: int = 3, *, d: int = 4) -> object:
        return a, b, c, d

    return inner


def generator() -> Iterator[int]:
    yield 1


async def coroutine() -> None:
    pass


async def stream() -> AsyncIterator[int]:
    yield 1


def function_locals() -> object:
    return sys._getframe().f_locals


def traceback() -> object:
    try:
        raise ValueError("sample")
    except ValueError as error:
        return error.__traceback__


def with_subclass(*values: Any) -> List[object]:
    return [each for v in values for each in (v, type("Sub", (type(v),), {})(v))]


def subclass(base: type, *args: object) -> object:
    return type("Sub", (base,), {})(*args)


plain = Plain()
closed = coroutine()
closed.close()
sending = stream().asend(None)
sending.close()
variable: "contextvars.ContextVar[int]" = contextvars.ContextVar("variable")
zone = datetime.timezone(datetime.timedelta(hours=2))
ordered = collections.OrderedDict(key=1)

samples: List[object] = [
    *(None, True, False, NotImplemented, Ellipsis, object(), plain, Plain, Slotted, int, type),
    *with_subclass(0, -5, 2**40, 2**70, 1.5, 2j, b"", b"a\0b", bytearray(), bytearray(b"xy")),
    *with_subclass("", "ascii", "caf\xe9", "\u20acuro", "\U0001f600!"),
    *with_subclass([], [1, "b"], (), (1, "b"), {}, {"key": 1}, {1}, frozenset("ab"), ordered),
    *(sys.intern("an interned " + str(len(sys.path))), time.gmtime(0), range(3), slice(1)),
    *({}.keys(), {}.values(), {}.items(), ordered.keys(), ordered.values(), ordered.items()),
    *(sys, subclass(types.ModuleType, "name"), datetime.datetime_CAPI),
    *(len, [].append, str.maketrans, dict.fromkeys, collections.deque().copy),
    *(closure, closure(), plain.method, closure().__closure__[0], types.CellType()),
    *(closure.__code__, closure().__code__, sys._getframe(), function_locals(), traceback()),
    *(generator(), closed, stream(), sending, iter(int, 1)),
    iter(type("Indexed", (), {"__getitem__": None})()),
    *(Slotted.member, list.append, int.__add__, type.__dict__["__name__"], property()),
    *(ValueError, ValueError(), KeyboardInterrupt, subclass(OSError)),
    *(memoryview(b"abc"), pickle.PickleBuffer(b"abc")),
    *(weakref.ref(plain), weakref.ref(Plain()), subclass(weakref.ref, plain)),
    *(weakref.proxy(plain), weakref.proxy(sys)),
    *(variable, contextvars.Context(), contextvars.Context().run(variable.set, 1)),
    *(datetime.date(2024, 2, 29), subclass(datetime.date, 1, 1, 1), zone, datetime.tzinfo()),
    datetime.datetime(9999, 12, 31, 23, 59, 58, 999999),
    datetime.datetime(2000, 1, 2, 3, 4, 5, 65536, zone, fold=1),
    *(datetime.time(1, 2, 3, 456789), datetime.time(23, 0, 1, 2, zone, fold=1)),
    *(subclass(datetime.datetime, 5, 6, 7), subclass(datetime.time, 4)),
    *(datetime.timedelta(-3, 4, 5), subclass(datetime.timedelta, 999999999)),
]

if sys.version_info >= (3, 15):
    samples += [*with_subclass(frozendict(key=1)), sentinel("SAMPLE")]
