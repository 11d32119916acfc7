"""Which columns give each value its time. Many historians write a time beside every value."""

import re
import time
from collections.abc import Callable, Sequence
from datetime import tzinfo
from itertools import groupby

from bearingwatch.collector.checks import CLOCK_AHEAD_S
from bearingwatch.errors import InputError
from bearingwatch.files.headers import Column, any_of, squeeze
from bearingwatch.files.options import shown
from bearingwatch.files.tables import Table
from bearingwatch.files.tables.instants import Instants
from bearingwatch.files.tables.layout import is_dated
from bearingwatch.importers.report import Report
from bearingwatch.times import EARLIEST_S, rfc3339

_STAMPS = ("time", "timestamp", "date time", "ts", "t stamp", "time string", "zeitstempel", "zeit", "uhrzeit")
TIME_NAMES = tuple(f"{name}{zone}" for name in _STAMPS for zone in ("", " utc", " gmt", " local"))
TIME_NAMES += ("utc", "utc time", "local time", "epoch", "unix time", "last changed", "last updated",
               "measurement time")  # fmt: skip
DATE_NAMES = ("date", "datum", "day", "date utc", "reading date")
_SMALL_NUMBER = re.compile(r"\d{1,4}([.,]\d+)?")
TIME_ENDING = re.compile(
    r"[\W_]*(time ?stamp|date ?time|time|date|zeit(stempel)?|datum|(?<![a-z])ts)[\W\d_]*$", re.I
)
_IS_NAMED = any_of((*TIME_NAMES, *DATE_NAMES))
_EPOCH = re.compile(r"\d{10,19}([.,]\d+)?")

Run = tuple[Column, ...]  # neighbours that hold times, such as a date and a time of day


def find_instants(
    table: Table, zone: tzinfo, *date_names: str, among: Sequence[Column] | None = None
) -> tuple[Instants, list[Column]]:
    """Return the reader of the table's times, and the one or two columns that hold them.

    `among` are neighbouring columns that are known to hold times, whatever their titles.
    """
    day, clock = (_named(table, names, among) for names in ((*date_names, *DATE_NAMES), TIME_NAMES))
    if among and len(among) == 2 and sum(_is_time_of_day(table, each) for each in among) == 1:
        day, clock = sorted(among, key=lambda each: _is_time_of_day(table, each))
    if day and clock and _is_time_of_day(table, clock):
        return Instants(table, day, zone, clock), [day, clock]
    column = (day or clock) if date_names else (clock or day)
    if column is None and among and len(among) == 1:
        column = among[0]
    if column is None and not table.columns[0].title:  # as pandas writes its index
        column = table.columns[0] if any(each.title for each in table.columns) else None
    column = column or table.require("date" if date_names else "time")
    first_cells = [row.cells[column.index] for row in table.head[:2]]
    if first_cells and all(map(_SMALL_NUMBER.fullmatch, first_cells)):
        # Larger ones further down would pass for a spreadsheet's day numbers.
        raise InputError(f"{table.name}: {column.label} holds elapsed time or a count, and no dates")
    return Instants(table, column, zone), [column]


def _named(table: Table, names: Sequence[str], among: Sequence[Column] | None) -> Column | None:
    """`TimeString` goes before WinCC's `Time_ms`, which only looks like `time` with a unit."""
    columns = [each for each in table.find_all(*names) if among is None or each in among]
    whole = [each for each in columns if each.readings[0][0] in map(squeeze, names)]
    if among is None and whole:
        return table.find(whole[0].readings[0][0])  # which refuses two of that name
    return next(iter(whole or columns), None)


def _is_time_of_day(table: Table, column: Column) -> bool:
    return any(":" in row.cells[column.index][:3] for row in table.head)


def check_past(time_s: float) -> float:
    if time_s < EARLIEST_S:
        raise InputError(f"{rfc3339(time_s)} is before the year 2002")
    if time_s > time.time() + CLOCK_AHEAD_S:
        raise InputError(f"{rfc3339(time_s)} is in the future")
    return time_s


def note_zone(instants: Instants, report: Report) -> None:
    if instants.saw_local_time:
        report.note(f"Times without an offset were read in {instants.zone}; --timezone changes that.")


def time_runs(table: Table) -> list[Run]:
    columns = groupby(table.columns, lambda column: _holds_times(table, column))
    return [tuple(run) for holds_times, run in columns if holds_times]


def run_of_each(table: Table, values: Sequence[Column], is_tag: Callable[[Column], bool]) -> list[Run | None]:
    """Return each value's own time columns: those on its left. None where one time serves the whole row."""
    runs = [run for run in time_runs(table) if _is_own_time(table, run, values, is_tag)]
    if len(runs) < 2:
        return [None] * len(values)
    if values[0].index < runs[0][0].index and values[-1].index < runs[-1][0].index:  # value, then time
        return [next(run for run in runs if run[0].index > value.index) for value in values]
    return [next((run for run in runs[::-1] if run[0].index < value.index), runs[0]) for value in values]


def _holds_times(table: Table, column: Column) -> bool:
    cells = [cell for row in table.head[:50] if (cell := row.cells[column.index])]
    if _IS_NAMED(column) and column.readings[0][0] != "day":
        return True
    if TIME_ENDING.search(column.title):  # but not `Run time`, in hours
        return 2 * sum(is_dated(cell) or bool(_EPOCH.fullmatch(cell)) for cell in cells) >= len(cells)
    return column.title != "unused" and 2 * sum(map(is_dated, cells)) > len(cells)


def _is_own_time(table: Table, run: Run, values: Sequence[Column], is_tag: Callable[[Column], bool]) -> bool:
    if any(
        not each.title or _IS_NAMED(each) or TIME_ENDING.search(each.title) or is_tag(each) for each in run
    ):
        return True
    column = run[0]
    cells = {row.cells[column.index] for row in table.head}
    if values[0].index < column.index < values[-1].index and len(cells) > 1 and ":" in max(cells):
        raise InputError(
            f"{table.name}: {column.label} holds times too. If they are those of the values on its right, "
            f"give --map {shown(column.title + '=time')}; if not, --map {shown(column.title + '=unused')}"
        )
    return False
