"""Between `datetime` and JavaScript's milliseconds, in whole numbers so that nothing is rounded."""

from datetime import datetime, timedelta, timezone

EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)


def from_milliseconds(milliseconds: int) -> datetime:
    return EPOCH + timedelta(milliseconds=milliseconds)


def to_milliseconds(moment: datetime) -> int:
    aware = moment.astimezone() if moment.utcoffset() is None else moment
    return (aware - EPOCH) // timedelta(milliseconds=1)
