"""The names that every counted test starts with."""

from __future__ import annotations

import array, collections, contextlib, datetime, gc, io, sys, types, warnings, weakref  # noqa: E401, F401
from typing import NoReturn


def totals() -> tuple[int, int]:
    gc.collect()
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    return sys.getallocatedblocks(), getattr(sys, "gettotalrefcount", int)()


class Thing:
    """A fresh object with a steady repr, whose count no interpreter shares or freezes."""

    def __init__(self, name: str = "thing") -> None:
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Refused(Exception):
    pass


def refuse(*args: object, **kwargs: object) -> NoReturn:
    raise Refused


class Hostile:
    """Raises from every special method."""

    __repr__ = __str__ = __format__ = __bytes__ = __hash__ = __bool__ = __len__ = refuse
    __eq__ = __lt__ = __iter__ = __next__ = __contains__ = __call__ = __dir__ = refuse
    __getattr__ = __setattr__ = __delattr__ = __getitem__ = __setitem__ = __delitem__ = refuse
    __index__ = __int__ = __float__ = __instancecheck__ = __subclasscheck__ = refuse


def failing(*items: object):  # type: ignore[no-untyped-def]
    """An iterator that gives these items and then raises."""
    yield from items
    raise Refused
