"""Times and figures as a site reads them."""

import re
from datetime import datetime
from math import floor, log10

from bearingwatch.analytics.life.forecast import MEANINGFUL_UP_TO_H
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Plant
from bearingwatch.rules.account import convert, word_amount
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S, from_datetime, parse_time, rfc3339_or_none

Instant = float | str  # epoch seconds, or RFC 3339 as in a status
UNKNOWN = "–"
_NEAR_DAYS = {-1: "yesterday", 0: "today", 1: "tomorrow"}
_RFC_3339 = re.compile(r"\d{4}-\d\d-\d\dT[\d:]{8}Z")


class Formats:
    """`fmt` in the templates. What is not known shows as a dash."""

    def __init__(self, plant: Plant, now_s: float) -> None:
        self.zone, self.units, self.now_s = plant.zone, plant.file.display, now_s
        self._today = self.local(now_s).date()

    def local(self, instant: Instant) -> datetime:
        return datetime.fromtimestamp(seconds(instant), self.zone)

    def day(self, instant: Instant | None) -> str:
        if instant is None or not rfc3339_or_none(seconds(instant)):
            return UNKNOWN
        moment = self.local(instant)
        year = f" {moment.year}" if moment.year != self._today.year else ""
        return f"{moment.day} {moment:%b}{year}"

    def when(self, instant: Instant | None) -> str:
        if instant is None or not rfc3339_or_none(seconds(instant)):
            return UNKNOWN
        moment = self.local(instant)
        return f"{_NEAR_DAYS.get((moment.date() - self._today).days) or self.day(instant)} {moment:%H:%M}"

    def ago(self, instant: Instant | None) -> str:
        if instant is None:
            return "never"
        elapsed_s = self.now_s - seconds(instant)
        return "just now" if elapsed_s < MINUTE_S else f"{self.span(elapsed_s)} ago"

    def span(self, duration_s: float) -> str:
        if duration_s < 90 * MINUTE_S:
            return f"{duration_s / MINUTE_S:.0f} min"
        return f"{duration_s / HOUR_S:.0f} h" if duration_s < 2 * DAY_S else f"{duration_s / DAY_S:,.0f} days"

    def is_past(self, instant: Instant | None) -> bool:
        return instant is not None and seconds(instant) <= self.now_s

    def due(self, instant: Instant | None) -> str:
        if instant is None or not rfc3339_or_none(seconds(instant)):
            return "No date yet"
        left_s = seconds(instant) - self.now_s
        if left_s < -HOUR_S:
            return f"{self.span(-left_s)} overdue"
        if left_s < MINUTE_S:
            return "Due now"
        return f"Due in {self.span(left_s)}" if left_s < 14 * DAY_S else f"Due {self.day(instant)}"

    def localised(self, text: str) -> str:
        """Put the first UTC time in a stored sentence into the site's."""
        return _RFC_3339.sub(lambda found: self.when(found[0]), text, count=1)

    def for_chart(self, instant: Instant) -> str:
        """Plotly knows no time zones, so it is given the site's wall clock."""
        return f"{self.local(instant):%Y-%m-%d %H:%M:%S}"

    def for_field(self, instant: Instant) -> str:
        return f"{self.local(instant):%Y-%m-%dT%H:%M}"

    def from_field(self, text: str) -> float:
        """Read a date-and-time field, which is in the site's time zone."""
        try:
            moment = datetime.fromisoformat(text.strip())
            return from_datetime(moment, self.zone)
        except InputError:
            raise InputError("the clocks change at that time; pick one an hour earlier or later") from None
        except (ValueError, OverflowError):
            raise InputError(f"'{text[:40]}' is not a date and time such as 2026-03-08 14:30") from None

    def amount(self, value: float | None, unit: str = "") -> str:
        """Three digits, in the display unit, which stays on the number's line."""
        if value is None:
            return UNKNOWN
        return word_amount(value, unit, self.units).replace(" ", "\N{NO-BREAK SPACE}")

    def number(self, value: float, unit: str) -> str:
        """In the display unit and bare, for an input or a script."""
        return f"{convert(value, unit, self.units)[0]:.6g}"

    def unit(self, unit: str) -> str:
        return convert(0, unit, self.units)[1]

    def percent(self, fraction: float | None) -> str:
        if fraction is None:
            return UNKNOWN
        number = "under 1" if 0 < fraction < 0.005 else f"{100 * fraction:,.0f}"
        return f"{number}\N{NO-BREAK SPACE}%"

    def risk(self, risk: float | None) -> str:
        """No forecast is certain."""
        return "over 99\N{NO-BREAK SPACE}%" if risk is not None and risk > 0.99 else self.percent(risk)

    def rating(self, hours: float | None) -> str:
        """A calculated life, to three digits."""
        return UNKNOWN if hours is None else f"{_rounded(hours, 3)}\N{NO-BREAK SPACE}h"

    def life(self, hours: float | None) -> str:
        """A forecast, to no more digits than it deserves."""
        if hours is None:
            return UNKNOWN
        over = "over " if hours > MEANINGFUL_UP_TO_H else ""
        return f"{over}{_rounded(min(hours, MEANINGFUL_UP_TO_H), 2)}\N{NO-BREAK SPACE}h"

    def life_range(self, p10_h: float | None, p90_h: float | None) -> str:
        if p10_h is None or p90_h is None:
            return UNKNOWN
        if p90_h > MEANINGFUL_UP_TO_H:
            return f"over {self.life(min(p10_h, MEANINGFUL_UP_TO_H))}"
        return f"{_rounded(p10_h, 2)} to {self.life(p90_h)}"


def seconds(instant: Instant) -> float:
    return parse_time(instant) if isinstance(instant, str) else instant


def small_start(text: str) -> str:
    """For the middle of a sentence. A month's name keeps its capital."""
    return text[:1].lower() + text[1:]


def sentence(text: str) -> str:
    """Dress an error message, which starts small and has no full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def _rounded(value: float, digits: int) -> str:
    if value < 0.1:
        return "0"
    decimals = digits - 1 - floor(log10(value))
    return f"{round(value, decimals):,.{max(0, min(decimals, 1))}f}".removesuffix(".0")
