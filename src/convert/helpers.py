"""The parts of converting that are plainer in Python. Each imports what it needs when called."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def qualified_name(cls: type) -> str:
    return f"{cls.__module__}.{cls.__qualname__}"


def qualified_base_names(cls: type) -> str:
    return "\n".join(map(qualified_name, cls.__mro__))


def is_class_alive(name: str) -> bool:
    """Finds what no module offers by name, such as `builtins.generator` or a snippet's class."""
    waiting: list[type] = [object]
    seen = set()
    while waiting:
        cls = waiting.pop()
        if id(cls) not in seen:
            seen.add(id(cls))
            if f"{getattr(cls, '__module__', None)}.{cls.__qualname__}" == name:
                return True
            waiting += type.__subclasses__(cls)
    return False


def own_name_of_class(name: str) -> str:
    """What the class that is offered as `name` calls itself, or nothing if there is none."""
    # Such a class is made when some code runs, which may be later.
    if name.startswith("__main__.") or ".<locals>." in name:
        return name
    found: object = None
    parts = name.split(".")
    for count, part in enumerate(parts, 1):
        module = ".".join(parts[:count])
        if count > 1 and hasattr(found, part):
            found = getattr(found, part)
            continue
        try:
            __import__(module)
        except ModuleNotFoundError as error:
            if error.name != module:
                raise
            found = None
            break
        found = sys.modules[module]
    if isinstance(found, type):
        return qualified_name(found)
    return name if is_class_alive(name) else ""


def path_from_text(text: str) -> object:
    from pathlib import Path

    return Path(text)


def is_a(value: object, module: str, name: str) -> bool:
    """Nothing is an instance of a class whose module was never imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if any(value is getattr(pandas, name, None) for name in ("NA", "NaT")):
        return True
    is_time = is_a(value, "numpy", "datetime64") or is_a(value, "numpy", "timedelta64")
    return is_time and bool(value != value)


def is_mapping(value: object) -> bool:
    from collections.abc import Mapping

    return isinstance(value, Mapping)


def has_axes(value: Any) -> bool:
    return is_a(value, "numpy", "ndarray") and value.ndim > 0


def is_plain_buffer(value: Any) -> bool:
    """The buffer of a masked array holds the masked items as if they were data."""
    if is_a(value, "numpy.ma", "MaskedArray") and value.mask.any():
        return False
    try:
        memoryview(value).release()
    except (TypeError, ValueError):
        return False
    return True


# Each function below gives the part of an object that a shape converts, or this for another type.
mismatch = object()


def decimal_text(value: object) -> object:
    return str(value) if is_a(value, "decimal", "Decimal") else mismatch


def uuid_text(value: object) -> object:
    return str(value) if is_a(value, "uuid", "UUID") else mismatch


def path_text(value: Any) -> object:
    import os

    return os.fsdecode(value) if isinstance(value, os.PathLike) else mismatch


def enum_name(value: Any) -> object:
    return value._name_ if is_a(value, "enum", "Enum") else mismatch


def enum_value(value: Any) -> object:
    return value.value if is_a(value, "enum", "Enum") else mismatch
