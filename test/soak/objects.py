"""The Python side of the soak: objects whose special methods call back into JavaScript."""

from __future__ import annotations

import array, collections, datetime, gc, sys, types, warnings  # noqa: E401
from collections.abc import Callable, Iterator

LARGEST = 200
SPECIAL_METHODS = """hash eq lt bool len index float repr str bytes format iter next contains call
    getitem setitem delitem add radd iadd enter exit""".split()

hook: Callable[[], int] = int
fuel = 0
shared: dict[int, object] = {}


class Marked:
    """The base of every object that the soak looks for at the end of a round."""


def poke() -> int:
    """Lets JavaScript do anything. The fuel ends iterations that would not end otherwise."""
    global fuel
    fuel -= 1
    if fuel < 0:
        raise RuntimeError("out of fuel")
    return hook()


ANSWERS: dict[str, Callable[[int], object]] = {
    "hash": lambda number: number % 2,
    "bool": lambda number: number % 2 == 0,
    "eq": lambda number: number % 2 == 0,
    "float": float,
    "repr": str,
    "str": str,
    "format": str,
    "bytes": bytes,
    "iter": lambda number: (Marked() for _ in range(number)),
    "next": lambda number: next(iter(range(number))),
    "getitem": lambda number: [Marked()] * 2 if number else [][0],
}


def troublemaker(base: type, names: list[str]) -> type:
    def method(name: str) -> Callable[..., object]:
        return lambda *args, **kwargs: ANSWERS.get(name, int)(poke())

    return type("Trouble", (Marked, base), {f"__{name}__": method(name) for name in [*names, "del"]})


def generator(held: object) -> Iterator[object]:
    try:
        yield held, poke()
        yield poke()
    finally:
        poke()


def closure(held: object) -> Callable[..., object]:
    return lambda first=None, *rest, **named: (held, first, poke())


def fixtures(choices: list[int]) -> list[object]:
    """Fresh objects for one round. The choices decide which special methods each subclass has."""
    Trouble = troublemaker(object, SPECIAL_METHODS)
    Key = troublemaker(object, ["hash", "eq", "lt", "index", "repr"])
    subclasses = [
        troublemaker(type(value), [n for bit, n in enumerate(SPECIAL_METHODS) if choice >> bit & 1])(value)
        for value, choice in zip([[1, Key()], (Key(),), {"a": Key()}, {1}, "ab", b"ab", 2, 0.5], choices)
    ]
    return [
        *subclasses,
        *(Trouble() for _ in range(8)),
        *(Key(), Key(), Key, Marked(), KeyError(Key()), KeyError),
        *([Key(), Key(), Marked()], (Key(), "a"), {Key(): Key(), "a": Marked()}, {Key(), 1}),
        *(["a", "b"], "a b %s", b"a b", bytearray(b"a b"), array.array("d", [1, 2]), 3, 1.5, 1j),
        *(memoryview(bytearray(16)), collections.defaultdict(Key, a=Key()), frozenset([1]), range(3)),
        *(generator(Key()), closure(Key()), types.CellType(Key()), slice(Key(), None)),
        *(types.ModuleType("made"), datetime.datetime(2000, 1, 1), datetime.timedelta(1)),
    ]


def is_usable(value: object) -> bool:
    """Keeps out what the interpreter relies on, and what would take long or fill the memory."""
    kind = type(value)
    if id(value) in shared or kind.__name__ in ("list_iterator", "bytearray_iterator"):
        return False
    if kind is types.FrameType:
        return value.f_globals is globals()
    if kind is types.FunctionType or kind is types.CodeType:
        return getattr(value, "__code__", value).co_name == "<lambda>"
    if kind is types.BuiltinFunctionType or kind is types.MethodWrapperType:
        return False
    if kind.__name__ == "callable_iterator":
        return all(issubclass(type(each), Marked) for each in gc.get_referents(value)[:1])
    if issubclass(kind, type):
        return issubclass(value, Marked) or not value.__flags__ & 1 << 9
    if issubclass(kind, int):
        return int.bit_length(value) < 8
    if kind is memoryview and hasattr(sys, "gettotalrefcount") and sys.version_info < (3, 14):
        # These debug builds may abort by themselves on iterating over a released view.
        return "released" not in repr(value)
    if kind is range:
        return not value[LARGEST:]
    sized = (list, tuple, dict, set, str, bytes, bytearray, array.array)
    return all(base.__len__(value) <= LARGEST for base in sized if issubclass(kind, base))


def survivors() -> list[str]:
    """The types of the marked objects that a collection leaves."""
    gc.collect()
    return [type(each).__mro__[-2].__name__ for each in gc.get_objects() if issubclass(type(each), Marked)]


def prepare() -> None:
    import contextvars, linecache, traceback  # noqa: E401, F401

    sys.unraisablehook = lambda unraisable: None
    warnings.simplefilter("ignore")
    shared.update((id(each), each) for each in gc.get_objects() if each is not KeyError)
    gc.freeze()
    if sys.platform == "linux":
        import resource

        # An operation that asks for too much must get a MemoryError, and leave the machine alone.
        resource.setrlimit(resource.RLIMIT_DATA, (3 << 29, 3 << 29))


def finish() -> None:
    """A debug build checks, as it stops, that its own types have been let go."""
    shared.clear()
    gc.unfreeze()
