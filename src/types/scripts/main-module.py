"""Source that runs as `__main__`, in a namespace of its own.

pickle, `typing` and `unittest.main` look for a script's names in `sys.modules["__main__"]`. While
the source runs, a stand-in there shows its namespace. Afterwards the real module answers for the
functions and classes that it defined, for as long as those live.
"""

from __future__ import annotations

import sys
from _weakref import ref

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any
else:
    ModuleType = type(sys)

# The stand-in's own attributes bypass its `__setattr__`.
set_slot = ModuleType.__setattr__


class Running(ModuleType):
    """The stand-in. `__wrapped__` is the real module, and `_before` the one whose place it took."""

    __slots__ = ("__wrapped__", "_before", "_elders", "_names")

    @property
    def __dict__(self) -> Any:  # type: ignore[override]
        return self._names

    def __getattr__(self, name: str) -> Any:
        return self._names[name] if name in self._names else getattr(self._before, name)

    def __setattr__(self, name: str, value: object) -> None:
        self._names[name] = value
        setattr(self.__wrapped__, name, value)

    def __delattr__(self, name: str) -> None:
        getattr(self, name)
        for names in (self._names, vars(self.__wrapped__)):
            names.pop(name, None)


class Definitions:
    """The `__getattr__` of the real module. As in one script, the latest of a name counts."""

    def __init__(self) -> None:
        self.references: dict[str, ref[object]] = {}
        # pickling.py says what elders are.
        self.elders: dict[str, frozenset[int]] = {}

    def add(self, name: str, value: object, elders: frozenset[int]) -> None:
        def forget(reference: ref[object]) -> None:
            if self.references.get(name) is reference:
                del self.references[name], self.elders[name]

        try:
            self.references[name] = ref(value, forget)
        except TypeError:
            return
        self.elders[name] = elders

    def __call__(self, name: str) -> object:
        reference = self.references.get(name)
        value = reference and reference()
        if value is None:
            raise AttributeError(f"module '__main__' has no attribute {name!r}")
        return value


def begin(names: dict[str, Any], elders: frozenset[int]) -> Running | None:
    """Gives what `end` must be given."""
    before = sys.modules.get("__main__")
    if names.get("__name__", "__main__") != "__main__" or before is None or names is vars(before):
        return None
    running = Running("__main__")
    set_slot(running, "__wrapped__", getattr(before, "__wrapped__", before))
    set_slot(running, "_before", before)
    set_slot(running, "_elders", elders)
    set_slot(running, "_names", names)
    sys.modules["__main__"] = running
    return running


def end(running: Running | None) -> None:
    if running is None:
        return
    # Several threads may be running source, and need not end in order.
    above: Any = sys.modules.get("__main__")
    if above is running:
        sys.modules["__main__"] = running._before
    while hasattr(above, "_before"):
        if above._before is running:
            set_slot(above, "_before", running._before)
        above = above._before
    names, real = running._names, vars(running.__wrapped__)
    # Whoever imported the stand-in has the real module from now on.
    set_slot(running, "_names", real)
    for name, value in list(names.items()):
        if callable(value) and isinstance(name, str) and not name.startswith("__"):
            definitions = real.setdefault("__getattr__", Definitions())
            if hasattr(definitions, "elders"):
                definitions.add(name, value, running._elders)
