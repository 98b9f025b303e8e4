"""Between `datetime` and JavaScript's milliseconds, in whole numbers so that nothing is rounded."""

from __future__ import annotations

from datetime import datetime, timedelta, timezone, tzinfo

EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def from_milliseconds(milliseconds: int) -> datetime:
    return EPOCH + timedelta(milliseconds=milliseconds)


def plain(moment: datetime) -> datetime:
    """The same fields in `datetime` itself, since a subclass such as pandas's has its own rules."""
    if type(moment) is datetime:
        return moment
    if moment != moment:
        raise ValueError(f"{moment!r} stands for no time")
    clock = datetime.timetz(moment)
    return datetime.combine(datetime(moment.year, moment.month, moment.day), clock)


def to_milliseconds(moment: datetime) -> int:
    moment = plain(moment)
    aware = moment.astimezone() if moment.utcoffset() is None else moment
    return (aware - EPOCH) // timedelta(milliseconds=1)


def zone_named(name: str) -> tzinfo | None:
    """UTC and fixed offsets need no database of zones, which Windows lacks."""
    if name == "UTC":
        return timezone.utc
    if name.startswith(("+", "-")):
        return datetime.fromisoformat(f"2000-01-01T00:00{name}").tzinfo
    from zoneinfo import ZoneInfo

    return ZoneInfo(name)


def to_nanoseconds(value: object, zone: str | None) -> int | str:
    """The time since the epoch, or a word for why there is none. `zone` is for a naive value."""
    if not isinstance(value, datetime) or value != value:
        return "other"
    moment = plain(value)
    if moment.utcoffset() is None:
        if zone is None:
            return "naive"
        moment = moment.replace(tzinfo=zone_named(zone))
        # The two folds of a time that the clocks skipped come in the wrong order.
        if moment.replace(fold=0) - EPOCH > moment.replace(fold=1) - EPOCH:
            return "skipped"
    # A pandas Timestamp is a datetime with three more digits.
    extra: int = getattr(value, "nanosecond", 0)
    return (moment - EPOCH) // timedelta(microseconds=1) * 1000 + extra
