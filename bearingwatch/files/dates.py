"""Dates and times as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from itertools import groupby
from zoneinfo import ZoneInfo, available_timezones

from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.files.options import AmbiguityError, DateOrder, shown
from bearingwatch.times import from_epoch

_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_MONTH_NAMES = (  # English, German, French, Spanish; a start of three letters or more is enough
    "january januar janvier enero", "february februar février febrero", "march märz mrz mars marzo",
    "april avril abril", "may mai mayo", "june juni juin junio", "july juli juillet julio",
    "august août agosto", "september septembre septiembre", "october oktober octobre octubre",
    "november novembre noviembre", "december dezember décembre diciembre",
)  # fmt: skip
_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
_OFFSET = r"(?:utc|gmt)?([+-])(\d{1,2})(?::?(\d\d))?"
_DAY_AND_CLOCK = re.compile(rf"(.*?)(?:,? |t|_|, ?| at ){_CLOCK} ?(.*)")
_PLAIN = re.compile(r"([\d./-]{1,30})(?: (\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?))?", re.A)  # quick to read
_NUMBER = re.compile(r"\d+([.,]\d+)?(e\+?\d+)?")
_YEAR_LAST = re.compile(r"([a-z]{3} [a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})")  # as Java writes it
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_THREE_NUMBERS = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?")
_SERIAL_ZERO = datetime(1899, 12, 30)  # noqa: DTZ001
_SERIAL_DAYS = (25569, 73051)  # 1970 to 2100
# Only abbreviations that mean one offset everywhere; CST, IST and BST do not.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
               "jst": 9}  # fmt: skip


def parse_moment(text: str, order: DateOrder | None = None) -> datetime:
    """Return a date or time; without an offset in the text, it has no zone.

    Raises AmbiguityError for a date such as 01/02/2026, unless `order` is given.
    """
    if (text[4:5] == "-" and text[10:11] in ("", "T", " ")) or text[8:9] == "T":
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    try:
        day, clock = _split(text)
        if clock is None and _NUMBER.fullmatch(day):
            return _from_number(day)
        choices = _days_in_order(day, order)
    except (ValueError, OverflowError):
        choices = []
    if not choices:
        expected = f" in the order {order}" if order else ""
        raise InputError(f"{shown(text)} is not a date{expected}; write it as 2026-01-05 or 2026-01-05 14:30")
    if len(choices) > 1:
        raise AmbiguityError(f"{shown(text)} could be {' or '.join(map(str, choices))}")
    return datetime.combine(choices[0], clock or time())


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """Return the one order of day, month and year that fits all the dates, if there is one."""
    fitting = set(_ORDERS)
    for day, _ in groupby(match[0] for match in map(_THREE_NUMBERS.search, cells) if match):
        if _depends_on_order(day) and (days := _possible_days(day)):
            fitting &= days.keys()
    return fitting.pop() if len(fitting) == 1 else None


def parse_clock(text: str) -> time:
    """Return a time of day such as `14:30:05.25` or `2:30 PM`."""
    try:
        clock = _split(f"0 {text}")[1]
    except ValueError:
        clock = None
    if clock is None:
        raise InputError(f"{shown(text)} is not a time of day")
    return clock


def parse_zone(name: str) -> tzinfo:
    """Return the zone for a name such as `Europe/Berlin`, or for an offset such as `+01:00`."""
    try:
        return (
            _fixed_zone(name.casefold()) if name.casefold() not in ("cet", "eet") else ZoneInfo(name.upper())
        )
    except ValueError:
        zones = _zone_names()
    if name.casefold() not in zones:
        raise InputError(f"{shown(name)} is not a time zone.{did_you_mean(name, zones.values())}")
    return ZoneInfo(zones[name.casefold()])


@cache
def _zone_names() -> dict[str, str]:
    return {zone.casefold(): zone for zone in available_timezones()}


def _split(text: str) -> tuple[str, time | None]:
    if plain := _PLAIN.fullmatch(text):
        return plain[1], time.fromisoformat(plain[2]) if plain[2] else None
    text = " ".join(unicodedata.normalize("NFKC", text[:100]).casefold().split())
    if java := _YEAR_LAST.fullmatch(text):
        text = f"{java[1]} {java[3]} {java[2]}"
    match = _DAY_AND_CLOCK.fullmatch(text)
    if match is None:
        return text, None
    day, hour, minute, second, fraction, half, zone = match.groups("")
    if half and not 1 <= int(hour) <= 12:
        raise ValueError(text)
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    microseconds = int(fraction[:6].ljust(6, "0"))
    return day, time(hours, int(minute), int(second or 0), microseconds, _fixed_zone(zone) if zone else None)


def _fixed_zone(text: str) -> tzinfo:
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    match = re.fullmatch(_OFFSET, text)
    if match is None:
        raise ValueError(text)
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return timezone(-offset if match[1] == "-" else offset)


def _from_number(text: str) -> datetime:
    if text.isdigit() and len(text) in (8, 14) and text[:2] in ("19", "20"):
        return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")  # noqa: DTZ007
    number = int(text) if text.isdigit() else float(text.replace(",", "."))
    if _SERIAL_DAYS[0] <= number < _SERIAL_DAYS[1]:
        return _SERIAL_ZERO + timedelta(milliseconds=round(number * 86_400_000))
    if number < 1e8 or "e" in text:  # 1.7676E+12 is what a spreadsheet leaves of an epoch count
        raise ValueError(text)
    return datetime.fromtimestamp(from_epoch(number), UTC)


def _depends_on_order(day: str) -> bool:
    match = _THREE_NUMBERS.fullmatch(day)
    return bool(match and len(match[1]) <= 2 and match[2] != ".")


@lru_cache(maxsize=4096)
def _days_in_order(text: str, order: DateOrder | None) -> list[date]:
    days = _possible_days(text)
    if order in days:
        return [days[order]]
    return [] if order and _depends_on_order(text) else sorted(set(days.values()))


@lru_cache(maxsize=4096)
def _possible_days(text: str) -> dict[DateOrder, date]:
    """Return the date under each order that gives one."""
    text = re.sub("[年月]", "-", _WEEKDAY.sub("", text)).removesuffix("日")
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    if match := _THREE_NUMBERS.fullmatch(text):
        parts = [match[1], match[3], match[4]]
        orders = ["dmy"] if match[2] == "." and len(parts[0]) <= 2 else list(_ORDERS)
    else:
        parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| de\b| of\b", "", text))
        named = [index for index, part in enumerate(parts) if part.isalpha()]
        if len(parts) != 3 or named not in ([0], [1]):
            return {}
        orders = ["mdy"] if named == [0] else ["ymd" if len(parts[0]) == 4 else "dmy"]
        parts[named[0]] = _month(parts[named[0]])
    found = {order: _day(dict(zip(order, parts, strict=True))) for order in _ORDERS if order in orders}
    return {order: day for order, day in found.items() if day}


def _month(word: str) -> str:
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(x.startswith(word) for x in names.split())]
    return str(months[0]) if len(months) == 1 and len(word) >= 3 else "0"


def _day(parts: dict[str, str]) -> date | None:
    if len(parts["y"]) not in (2, 4) or len(parts["d"]) > 2:
        return None
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year < 69 else 1900  # as POSIX has it
    try:
        return date(year, int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None
