"""How to read a subclass of list, tuple, set or dict, which may keep its data elsewhere."""

from __future__ import annotations

from itertools import islice
from types import MemberDescriptorType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    # Lists the items of a container, or the pairs of a mapping, but no more than a given number.
    Way = Callable[[Any, int], list[Any]]

DICT_READERS = ("items", "keys", "__iter__", "__getitem__", "values")


def by_iterating(value: Iterable[object], most: int) -> list[object]:
    return list(islice(value, most))


def by_position(value: Any, most: int) -> list[object]:
    return [value[index] for index in range(min(len(value), most))]


def by_position_if_allowed(value: Any, most: int) -> list[object]:
    """A sequence that is indexed by name alone has the items that iterating over it gives."""
    try:
        return by_position(value, most)
    except (TypeError, LookupError):
        return by_iterating(value, most)


def by_items(value: Any, most: int) -> list[tuple[object, object]]:
    return [(key, item) for key, item in islice(type(value).items(value), most)]


def by_keys(value: Any, most: int) -> list[tuple[object, object]]:
    cls = type(value)
    method, *_ = *overrides(cls, "items", "keys", "__iter__"), "keys"
    # The keys are listed first, since looking one up may move it, as in a cache.
    keys: list[Any] = by_iterating(getattr(cls, method)(value), most)
    if method == "items":
        keys = [key for key, _ in keys]
    if overrides(cls, *DICT_READERS)[0] == "values":
        return list(zip(keys, cls.values(value)))
    return [(key, value[key]) for key in keys]


def overrides(cls: type, *names: str) -> list[str]:
    """Those of the methods that are not a built-in container's, the most derived class's first."""
    found: list[str] = []
    for base in cls.__mro__:
        if base in (list, tuple, set, frozenset, dict):
            break
        found += (name for name in names if callable(vars(base).get(name)))
    return found


def way_to_read(cls: type) -> Way | None:
    """`None` if the built-in base's own storage holds what a reader of the class would see."""
    if issubclass(cls, dict):
        found = overrides(cls, *DICT_READERS)
        return None if not found else by_items if found[0] == "items" else by_keys
    found = overrides(cls, "__iter__", "__getitem__", "__len__")
    if "__iter__" in found:
        return by_iterating
    if "__getitem__" not in found or not issubclass(cls, (list, tuple)):
        return None
    return by_position if "__len__" in found else by_position_if_allowed


def describe(cls: type) -> tuple[Way | None, list[str], list[str]]:
    """The way to read the class, the names of its items, and the names of further fields.

    A tuple that is written in C, such as `os.stat_result`, has fields that are not among its items.
    """
    names, further = [], []
    if issubclass(cls, tuple):
        fields = getattr(cls, "_fields", None)
        if isinstance(fields, (tuple, list)) and all(type(name) is str for name in fields):
            names = list(fields)
        elif hasattr(cls, "n_sequence_fields"):
            further = [
                name for name, each in vars(cls).items() if type(each) is MemberDescriptorType
            ]
    return way_to_read(cls), names, further
