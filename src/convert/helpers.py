"""The parts of converting that are plainer in Python. Each imports what it needs when called."""

from __future__ import annotations


def qualified_base_names(cls: type) -> str:
    return "\n".join(f"{base.__module__}.{base.__qualname__}" for base in cls.__mro__)


def datetime_from_milliseconds(milliseconds: int) -> object:
    from datetime import datetime, timedelta, timezone

    return datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(milliseconds=milliseconds)


def nanoseconds_since_epoch(value: object) -> int | bool:
    """False for what is not a datetime, and True for one that has no time zone."""
    from datetime import datetime, timedelta, timezone

    if not isinstance(value, datetime):
        return False
    if datetime.utcoffset(value) is None:
        return True
    elapsed = datetime.__sub__(value, datetime(1970, 1, 1, tzinfo=timezone.utc))
    # A pandas Timestamp is a datetime with three more digits.
    extra: int = getattr(value, "nanosecond", 0)
    return elapsed // timedelta(microseconds=1) * 1000 + extra


def ordered_items(value: dict[object, object]) -> list[tuple[object, object]]:
    from collections import OrderedDict

    return [(key, item) for key, item in OrderedDict.items(value)]  # type: ignore[arg-type]
