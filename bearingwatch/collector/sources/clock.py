"""A sender's time stamps, which may be in local time."""

import re
from datetime import datetime, tzinfo
from typing import Any

from bearingwatch.collector.checks import CLOCK_AHEAD_S, RefusedError, checked_time
from bearingwatch.errors import InputError
from bearingwatch.files.dates import parse_moment
from bearingwatch.times import HOUR_S, from_datetime

_MOST_DEVICES = 100_000


class Clock:
    def __init__(self, time_format: str, zone: tzinfo) -> None:
        self._format, self._zone = time_format, zone
        self._previous_s: dict[str, float] = {}  # by device

    def seconds(self, sent: Any, arrival_s: float, device: str, is_batch: bool) -> float:
        """Return the measurement time, or raise RefusedError."""
        is_count = not isinstance(sent, str) or sent.strip().replace(".", "", 1).isdigit()
        if sent is None or self._format == "auto" or (self._format == "local" and is_count):
            return checked_time(sent, arrival_s)
        try:
            time_s = self._instant(self._parse(str(sent).strip()), arrival_s, device, is_batch)
        except InputError as error:
            raise RefusedError("bad_time", str(error)) from None
        except (ValueError, OverflowError, re.error):  # the last for a pattern that repeats a field
            raise RefusedError("bad_time", f"time {str(sent)[:60]!r} does not fit {self._format!r}") from None
        time_s = checked_time(time_s, arrival_s)
        if len(self._previous_s) >= _MOST_DEVICES:
            self._previous_s.clear()
        self._previous_s[device] = time_s
        return time_s

    def _parse(self, text: str) -> datetime:
        return parse_moment(text) if self._format == "local" else datetime.strptime(text, self._format)  # noqa: DTZ007

    def _instant(self, moment: datetime, arrival_s: float, device: str, is_batch: bool) -> float:
        """When the clocks change, a local time is one of two instants.

        It is the one shortly before its arrival. In a batch, or if it comes late, it is the first that does
        not go back behind the sender's previous time.
        """
        if moment.tzinfo is not None:
            return moment.timestamp()
        either = sorted({moment.replace(tzinfo=self._zone, fold=fold).timestamp() for fold in (0, 1)})
        if len(either) == 1:
            return either[0]
        past = [each for each in either if each <= arrival_s + CLOCK_AHEAD_S]
        by_arrival = [each for each in past if each > arrival_s + CLOCK_AHEAD_S - HOUR_S]
        previous_s = self._previous_s.get(device, float("inf"))
        by_order = [each for each in past or either if each >= previous_s]
        found = [*by_order, *by_arrival] if is_batch else [*by_arrival, *by_order]
        if len(past) == 1 and not found:
            return past[0]
        return found[0] if found else from_datetime(moment, self._zone)  # which refuses it, and says why
