"""A historian's or logger's export: wide, with a column per tag, or long, with a row per value."""

from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

from bearingwatch.collector.checks import MAX_AXIS_LENGTH
from bearingwatch.errors import InputError
from bearingwatch.files.codes import CODES_BELOW, ORDINARY_RANGES, objection
from bearingwatch.files.names import DIRECTED
from bearingwatch.files.options import AmbiguityError, shown
from bearingwatch.files.tables import Row, Table
from bearingwatch.files.units import SAME_UNIT, Conversion, conversion, is_unit, unit_of_field
from bearingwatch.importers.directory import Owner
from bearingwatch.importers.history_columns import HistoryColumns, Titles, Values
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.importers.spool import Spool
from bearingwatch.importers.tags import Tag, read_labels
from bearingwatch.importers.time_columns import check_past
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.sources import MACHINE_WIDE

_REMEMBERED_SERIES = 100_000


@dataclass(frozen=True, slots=True)
class _Series:
    """Where the values of one column or tag go."""

    source: Values
    quantity: str
    unit: str
    default: Conversion | None
    axis: str
    bearings: tuple[tuple[str, float], ...]  # each with the factor from the value to its own
    is_of_machine: bool
    lowest: float  # between these, a value needs no closer look
    highest: float

    def check_unusual(self, value: float) -> None:
        scale, offset = self.default or SAME_UNIT
        written = value if (scale, offset) == SAME_UNIT else round((value - offset) / scale, 6)
        if problem := objection(self.quantity, value, written):
            raise InputError(f"{value:g} {self.unit} {problem}")


class HistoryTable:
    def __init__(
        self,
        table: Table,
        source: Source,
        titles: Titles,
        plant: Plant,
        bearing: str | None,
        report: Report,
        spool: Spool,
    ) -> None:
        self.table, self._source, self._titles, self._report = table, source, titles, report
        self._given = titles.directory.find(bearing) if bearing else None
        columns = HistoryColumns(table, titles, source.zone or plant.zone, bool(bearing), report)
        self.clocks, self._qualities = columns.clocks, columns.qualities
        self._long, self._columns, self._listed_units = columns.long, columns.wide, columns.listed_units()
        self._naming, self._spool = columns.naming, spool
        indexes = [column.index for column in columns.naming if column]
        self._key_of: Callable[[list[str]], Hashable] = itemgetter(*indexes) if indexes else lambda cells: ()
        self._series_of = lru_cache(_REMEMBERED_SERIES)(self._plan)
        self._tags_by_meaning: dict[tuple[str, str, str], str] = {}

    def take(self, row: Row) -> None:
        """Spool the row's values. A bad cell is reported, and the others are kept."""
        cells, convert = row.cells, self.table.convert
        key = self._key_of(cells)
        series = self._series_of(key)
        if isinstance(series, str):
            raise InputError(series)
        if not series:
            self._report.count("rows_of_other_tags")
            return
        row_s = check_past(self.clocks[0].seconds(row, key)) if len(self.clocks) == 1 else None
        for quality in self._qualities:
            quality.check(row)
        readings: dict[tuple[float, str, str], dict[str, float]] = {}
        for each in series:
            source = each.source
            if not (cell := cells[source.column.index]):
                continue
            try:
                for quality in source.qualities:
                    quality.check(row)
                if (value := convert(cell, each.unit, each.default, ", or give --unit")) is None:
                    continue
                if not each.lowest <= value <= each.highest:
                    each.check_unusual(value)
                time_s = row_s or check_past(source.instants.seconds(row, (key, source.label)))
            except AmbiguityError as error:
                raise AmbiguityError(f"{source.label}: {error}") from None
            except InputError as error:
                self._report.refuse(row.line, f"{source.label}: {error}")
                continue
            for bearing, factor in each.bearings:
                readings.setdefault((time_s, bearing, each.axis), {})[each.quantity] = value * factor
        self._spool.add(readings.items())

    def _plan(self, given: Any) -> list[_Series] | str:
        """Return the series that rows with these naming cells feed, or why such rows are refused."""
        cells = iter([given] if isinstance(given, str) else given)
        key = [next(cells) if column else "" for column in self._naming]
        labels = read_labels(key[3], self._titles.directory, self._source.renamed)
        bearing, machine, axis = (cell or label for cell, label in zip(key, labels[:3], strict=False))
        try:
            if len(axis) > MAX_AXIS_LENGTH or not axis.isprintable():
                raise InputError(f"the axis {shown(axis)} is not a short name")
            if self._long:
                return self._plan_tag(bearing, machine, axis, key[4], key[5], (*key[6:], *labels.others))
            needs_owner = any(tag.owner is None for _, tag in self._columns)
            owner = self._owner(bearing, machine) if needs_owner else None
            series = [self._series(source, tag, owner, axis) for source, tag in self._columns]
            own = Counter(
                (each.bearings, each.quantity, each.axis) for each in series if not each.is_of_machine
            )
            if twice := next((quantity for (_, quantity, _), count in own.items() if count > 1), None):
                raise InputError(f"two columns give this bearing's {twice}; --map one to 'unused'")
            return sorted(series, key=lambda each: not each.is_of_machine)  # a bearing's own speed wins
        except AmbiguityError:
            raise
        except InputError as error:
            return str(error)

    def _plan_tag(
        self, bearing: str, machine: str, axis: str, unit: str, name: str, others: tuple[str, ...]
    ) -> list[_Series]:
        """`others` are cells that may complete the tag, such as InfluxDB's measurement beside its field."""
        assert self._long is not None
        if not name:
            raise InputError("the row names no tag")
        unit = unit.strip("-") or self._long.column.unit or self._listed_units.get(name, "")
        unit = unit or next((each for each in others if "°" in each and is_unit(each)), "")
        tag = self._titles.of_name(name, unit)
        if tag is None or not (tag.owner or bearing or machine):
            wholes = [f"{self._source.renamed(each)} {name}" for each in (*others, bearing, machine) if each]
            joined = [(each, whole) for whole in wholes if (each := self._titles.of_name(whole, unit))]
            best = next((each for each in joined if each[0].owner), None)
            tag, name = best or (joined[0] if joined and tag is None else (tag, name))
        if tag is None or not (tag.owner or bearing or machine or self._given) or not tag.fits_owner():
            self._report.ignore(name)
            return []
        self._report.map(name, " ".join(filter(None, (tag.owner and tag.owner.id, tag.quantity, tag.axis))))
        owner = tag.owner or self._owner(bearing, machine)
        series = self._series(self._long._replace(label=f"tag {shown(name)}"), tag, owner, axis)
        other = self._tags_by_meaning.setdefault((owner.id, tag.quantity, series.axis), name)
        if other != name:
            self._report.note(
                f"The tags {shown(other)} and {shown(name)} both give {tag.quantity} of {owner.id}, and "
                f"both were kept. To leave one out, give --map {shown(name + '=unused')}."
            )
        return [series]

    def _owner(self, bearing: str, machine: str) -> Owner:
        if self._given and not bearing and not machine:
            return self._given
        owner = self._titles.directory.find(self._source.renamed(bearing), self._source.renamed(machine))
        if self._given and owner.id != self._given.id:
            raise InputError(f"the row is of '{owner.id}', not of --bearing '{self._given.id}'")
        return owner

    def _series(self, source: Values, tag: Tag, of_row: Owner | None, axis: str) -> _Series:
        owner = tag.owner or of_row
        assert owner is not None
        assets = owner.assets if tag.quantity in MACHINE_WIDE else (owner.only_bearing(),)
        is_geared = owner.is_machine and tag.quantity == "speed_rpm"
        bearings = tuple((asset.id, asset.bearing.speed_ratio if is_geared else 1.0) for asset in assets)
        unit = unit_of_field(tag.quantity)
        stated = {conversion(each, unit) for each in tag.units} if unit else {SAME_UNIT}
        if None in stated or len(stated) > 1:
            raise AmbiguityError(
                f"{source.label}: its unit {shown(tag.units[0])} does not fit {tag.quantity}"
                f"{' and its name' * (len(stated) > 1)}; rename it with --map"
            )
        default = stated.pop() if stated else conversion(self._source.assumed(unit) or "", unit)
        axis = (tag.axis or axis.lower()) if tag.quantity in DIRECTED else ""
        lowest, highest = ORDINARY_RANGES[tag.quantity]
        lowest = max(lowest, (default or SAME_UNIT).apply(CODES_BELOW))
        return _Series(source, tag.quantity, unit, default, axis, bearings, owner.is_machine, lowest, highest)
