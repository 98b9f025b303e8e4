"""What Python gets for a JavaScript function's result that has no Python form."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, NoReturn

USES = """
    bool bytes call complex contains delitem enter eq exit float format fspath ge getitem gt hash
    index int iter le len lt ne next reduce_ex reversed round setitem str trunc floor ceil
    abs invert neg pos
""".split()
OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow lshift rshift and or xor".split()
MOST_CLASSES = 64


class Opaque:
    """It may be ignored, stored or given back. Any other use raises the conversion's error."""

    __slots__ = ("__weakref__", "_error", "_handle", "_items")

    def __init__(self, handle: int, error: BaseException, items: object) -> None:
        self._handle, self._error, self._items = handle, error, items

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise self._error.with_traceback(None)

    def __getattr__(self, name: str) -> NoReturn:
        # Libraries ask for such names to learn what an object is, which is not yet a use.
        if name.startswith("_"):
            raise AttributeError(name)
        self._refuse()

    def __repr__(self) -> str:
        return "<JavaScript value>"


for use in (*USES, *OPERATORS, *(f"r{name}" for name in OPERATORS)):
    setattr(Opaque, f"__{use}__", Opaque._refuse)

classes: dict[tuple[str, bool], Any] = {}


def opaque(handle: int, error: BaseException, message: str, items: object) -> object:
    """`items` is an asynchronous generator if the value is a stream, and otherwise `None`.

    Code in C refuses an object by its type without asking it, so the type's name is the message.
    """
    key = (message, items is None)
    cls = classes.get(key)
    if cls is None:
        members: dict[str, object] = {"__slots__": ()}
        if items is not None:
            members["__aiter__"] = lambda self: self._items
        if len(classes) >= MOST_CLASSES:
            classes.clear()
        cls = classes[key] = type(f"<{message}>", (Opaque,), members)
    return cls(handle, error, items)
