"""Instants. Inside the product they are epoch seconds, as floats rounded to the microsecond."""

import math
from datetime import UTC, datetime, tzinfo

from bearingwatch.errors import InputError

MINUTE_S = 60.0
HOUR_S = 3600.0
DAY_S = 86400.0
EARLIEST_S = 1009843200.0  # 2002-01-01: a clock that was never set starts in 1970, 2000 or 2001
_LATEST_S = 253370764800.0  # 9999-01-01
_NUMBERS = (float, int)


def from_epoch(number: float) -> float:
    """Return seconds from an epoch count in s, ms, us or ns, told apart by size."""
    size = abs(number)
    if not size < 1e20:
        raise InputError("time is not an epoch count in s, ms, us or ns")
    if size < 1e11:
        return round(number * 1_000_000) / 1e6
    if size < 1e14:
        return round(number * 1000) / 1e6
    if size < 1e17:
        return round(number) / 1e6
    return (int(number) // 1000) / 1e6


def from_datetime(moment: datetime, zone: tzinfo | None = None) -> float:
    """Return seconds. A time without an offset is read in `zone`, unless the clock change confuses it."""
    if moment.tzinfo is not None:
        return moment.timestamp()
    if zone is None:
        raise InputError(f"time {moment.isoformat()} has no UTC offset; add Z or one such as +01:00")
    first, second = (moment.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
    if first != second:
        what = "occurs twice" if first < second else "does not exist"
        raise InputError(f"time {moment.isoformat()} {what} in {zone}, as the clocks change; add its offset")
    return first


def parse_time(value: object, zone: tzinfo | None = None) -> float:
    """Return seconds from RFC 3339 text, a datetime or an epoch count."""
    if isinstance(value, str):
        text = value.strip()
        try:
            if ":" not in text and text.replace(".", "", 1).isdigit():
                return from_epoch(float(text) if "." in text else int(text))
            moment = datetime.fromisoformat(text.upper())
        except ValueError:
            pass
        else:
            return from_datetime(moment, zone)
    elif isinstance(value, _NUMBERS) and not isinstance(value, bool):
        return from_epoch(value)
    elif isinstance(value, datetime):
        return from_datetime(value, zone)
    raise InputError(f"time {str(value)[:60]!r} is neither RFC 3339 nor an epoch count")


def rfc3339(time_s: float) -> str:
    """Return the instant in UTC, with a fraction only where it has one."""
    return datetime.fromtimestamp(time_s, UTC).isoformat().replace("+00:00", "Z")


def rfc3339_or_none(time_s: float | None) -> str | None:
    """Like `rfc3339`, but None for an instant that is unknown or beyond any calendar."""
    if time_s is None or not math.isfinite(time_s) or not 0 <= time_s < _LATEST_S:
        return None
    return rfc3339(time_s)
