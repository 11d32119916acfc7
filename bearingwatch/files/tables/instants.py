"""The instants in a table: one column, or a date and a time of day, in local time or with an offset."""

import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, tzinfo
from functools import cached_property, lru_cache
from itertools import islice, pairwise
from operator import itemgetter

from bearingwatch.errors import InputError
from bearingwatch.files.dates import date_order, parse_clock, parse_moment, parse_zone
from bearingwatch.files.headers import Column, fold
from bearingwatch.files.numbers import is_blank
from bearingwatch.files.options import AmbiguityError
from bearingwatch.files.tables.layout import Row
from bearingwatch.files.tables.table import Table

_ROWS_THAT_SHOW_DIRECTION = 20_000
_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001
_ZONE_NAME = re.compile(r"(?<= )[A-Z]{3,4}\b")


@dataclass(slots=True)
class _Passage:
    """How far one series has come through a repeated hour."""

    start: datetime
    last: datetime
    rounds: int = 0


class Instants:
    """Reads a row's time. Its errors name the column; add the row's place with `Table.locating`."""

    def __init__(self, table: Table, column: Column, zone: tzinfo, clock: Column | None = None) -> None:
        self._table, self.column, self._clock = table, column, clock
        self._order = table.options.date_order
        self._passages: dict[tuple[Hashable, date], _Passage] = {}
        self.zone = _zone_in_title(clock or column) or _zone_in_title(column) or zone
        self.saw_local_time = False
        self._cells_of = itemgetter(column.index, (clock or column).index)
        self._last_cells, self._last_s = None, 0.0  # neighbouring rows often share their time

    def moment(self, row: Row) -> datetime | None:
        """Return the time as written, or None for an empty cell."""
        cell = row.cells[self.column.index]
        if is_blank(cell):
            return None
        try:
            moment = self._parse(cell)
            if self._clock is None or is_blank(clock := row.cells[self._clock.index]):
                return moment
            return datetime.combine(moment.date(), parse_clock(clock))
        except InputError as error:
            raise type(error)(f"{self.column.label}: {error}") from None

    def seconds(self, row: Row, series: Hashable = None) -> float:
        """Return epoch seconds. Rows of one `series` are those that follow each other in time."""
        cells = self._cells_of(row.cells)
        if cells == self._last_cells:
            return self._last_s
        moment = self.moment(row)
        if moment is None:
            raise InputError(f"{self.column.label}: the cell is empty")
        if not 1970 < moment.year < 9000:
            raise InputError(f"{self.column.label}: the year {moment.year} is not plausible")
        if moment.tzinfo is not None:
            self._last_s = moment.timestamp()
        else:
            self.saw_local_time = True
            if (epoch := _local_epoch(self.zone, moment.date())) is None:
                return self._on_clock_change(moment, row, series)
            self._last_s = (moment - epoch).total_seconds()
        self._last_cells = cells
        return self._last_s

    def _on_clock_change(self, moment: datetime, row: Row, series: Hashable) -> float:
        first, second = (moment.replace(tzinfo=self.zone, fold=fold).timestamp() for fold in (0, 1))
        if first == second or (moment.time() == time() and ":" not in "".join(row.cells)):  # a bare date
            return first
        if first > second:
            raise self._skipped_hour(moment)
        return second if self._is_second_round(moment, series) else first

    def _parse(self, cell: str) -> datetime:
        if (cell[-1].isalpha() or cell[0].isalpha()) and " " in cell:
            cell = _ZONE_NAME.sub(lambda name: self._offsets.get(name[0], name[0]), cell)
        try:
            return parse_moment(cell, self._order)
        except AmbiguityError as error:
            self._order = date_order(self._table.cells([self.column.index]))
            if self._order is None:
                raise AmbiguityError(f"{error}; give --date-order dmy, mdy or ymd") from None
            self._table.note(
                f"The dates in {self.column.label} were read as {self._order}, as only that fits all."
            )
            return parse_moment(cell, self._order)

    @cached_property
    def _offsets(self) -> dict[str, str]:
        """CST means several offsets in the world, but only one in the plant's zone."""
        seasons = (datetime(datetime.now(UTC).year, month, 15, tzinfo=self.zone) for month in (1, 7))
        return {f"{moment:%Z}": f"{moment:%z}" for moment in seasons}

    def _skipped_hour(self, moment: datetime) -> InputError:
        problem = f"{self.column.label}: {moment} does not exist in {self.zone}, as the clocks go forward"
        if self._table.options.repeated_hour == "skip":
            return InputError(problem)
        return AmbiguityError(
            f"{problem}; if the logger keeps one offset all year, give it as in --timezone +01:00, "
            "or leave such rows out with --repeated-hour skip"
        )

    def _is_second_round(self, moment: datetime, series: Hashable) -> bool:
        choice = self._table.options.repeated_hour
        problem = f"{self.column.label}: {moment} occurs twice in {self.zone}, as the clocks go back"
        if choice is None:
            raise AmbiguityError(
                f"{problem}; give --repeated-hour order (if the rows are sorted), first, second or skip, "
                "or --timezone if the file is not in local time"
            )
        if choice == "skip":
            raise InputError(problem)
        if choice != "order":
            return choice == "second"
        passage = self._passages.get((series, moment.date()))
        if passage is None:
            passage = self._passages[series, moment.date()] = _Passage(moment, moment)
        elif moment == passage.start or (
            moment != passage.last and (moment < passage.last) != self._newest_first
        ):
            passage.rounds += 1
        passage.last = moment
        if passage.rounds > 1:
            raise AmbiguityError(
                f"{problem}, and the order of the rows does not tell which; give --repeated-hour skip"
            )
        return (passage.rounds == 1) != self._newest_first

    @cached_property
    def _newest_first(self) -> bool:
        moments = []
        for row in islice(self._table.rows(lambda line, problem: None), _ROWS_THAT_SHOW_DIRECTION):
            with suppress(InputError):
                if moment := self.moment(row):
                    moments.append(moment.replace(tzinfo=None))
        return sum((later < earlier) - (later > earlier) for earlier, later in pairwise(moments)) > 0


@lru_cache(maxsize=4096)
def _local_epoch(zone: tzinfo, day: date) -> datetime | None:
    """Return the start of 1970 in UTC, by that day's clocks. None if they change on that day."""
    first = datetime.combine(day, time.min, zone).utcoffset()
    last = datetime.combine(day, time.max.replace(fold=1), zone).utcoffset()
    return _EPOCH + first if first is not None and first == last else None


def _zone_in_title(column: Column) -> tzinfo | None:
    """Return the zone of a title such as `Time (UTC+01:00)` or `time_utc`."""
    if column.unit:
        with suppress(InputError):
            return parse_zone(column.unit.replace(" ", ""))
    return UTC if {"utc", "gmt"} & set(fold(column.title).split("_")) else None
