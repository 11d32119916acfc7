"""What each column of a history export is for: values, or their time, quality, owner and tag."""

from collections import Counter
from datetime import tzinfo
from typing import NamedTuple, NoReturn

from bearingwatch.errors import InputError
from bearingwatch.files.headers import Column, any_of, squeeze
from bearingwatch.files.options import shown
from bearingwatch.files.tables import Table
from bearingwatch.files.tables.instants import Instants
from bearingwatch.importers.directory import MACHINE_NAMES, Directory
from bearingwatch.importers.quality import Quality, assign_qualities
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.importers.tags import AXIS_NAMES, SENSOR_NAMES, Tag, bare_name, read_tag
from bearingwatch.importers.time_columns import (
    DATE_NAMES,
    TIME_ENDING,
    TIME_NAMES,
    Run,
    find_instants,
    run_of_each,
    time_runs,
)
from bearingwatch.plant.assets import Plant

_TAG_NAMES = ("tag", "tag name", "field", "quantity", "parameter", "metric", "signal", "variable", "var name",
              "tag path", "path", "entity id", "series", "data source", "meter", "meter name",
              "description of measuring point", "measurement", "channel", "name")  # fmt: skip
_VALUE_NAMES = ("value", "var value", "reading", "wert", "meas totcountrrdg")
_PERHAPS_VALUE_NAMES = ("state", "mean", "median", "last", "average")  # where no column is a quantity
_UNIT_NAMES = ("unit", "units", "uom", "engineering units", "unit of measure", "unit of measurement",
               "units abbreviation", "charactstcunit", "einheit")  # fmt: skip
_IS_STRUCTURE = any_of((*TIME_NAMES, *DATE_NAMES, *SENSOR_NAMES, *MACHINE_NAMES, *_TAG_NAMES, *_VALUE_NAMES))


class Values(NamedTuple):
    """A column of values, with those that give them their time and a quality of their own."""

    column: Column
    label: str
    instants: Instants
    qualities: tuple[Quality, ...] = ()


class Titles:
    """Reads titles and tags, with the user's renames."""

    def __init__(self, source: Source, plant: Plant) -> None:
        self.directory, self.renamed = Directory(plant), source.renamed

    def is_known(self, column: Column) -> bool:
        return _IS_STRUCTURE(column) or self.of_column(column) is not None

    def of_name(self, name: str, unit: str = "") -> Tag | None:
        name = self.renamed(name) if self.renamed(name) != name else self.renamed(bare_name(name))
        return read_tag(name, unit, self.directory, self.renamed)

    def of_column(self, column: Column, *beside: str) -> Tag | None:
        """A title that says too little is read with the one above it, or with those `beside` it."""
        unit = "" if column.unit and column.unit in column.title else column.unit
        tag = self.of_name(column.title, unit)
        is_bare = squeeze(column.title) in ("", "value")
        for name in filter(None, (column.group, *beside)) if tag is None or tag.owner is None else ():
            joined = self.of_name(f"{self.renamed(name)} {column.title}", unit)
            if joined and (joined.owner or is_bare):
                return joined
        return tag


class HistoryColumns:
    """A long table has its values in `long`, and a wide one in `wide`.

    `naming` are the columns of bearing, machine, axis and labels; in a long table also unit, tag and more.
    """

    def __init__(self, table: Table, titles: Titles, zone: tzinfo, has_bearing: bool, report: Report) -> None:
        self._table, self._titles, self._zone, self._report = table, titles, zone, report
        self._runs = time_runs(table)
        self.clocks: list[Instants] = []
        self.long: Values | None = None
        self.wide: list[tuple[Values, Tag]] = []
        self.naming = [table.find(*names) for names in (SENSOR_NAMES, MACHINE_NAMES, AXIS_NAMES, ("tags",))]
        self._used = set(self.naming)
        if value := self._find_value():
            self.naming += [table.find(*_UNIT_NAMES), table.find(*_TAG_NAMES)]
            self.naming += [
                each for each in table.find_all(*_TAG_NAMES, *MACHINE_NAMES) if each not in self.naming
            ]
            self.qualities, own = assign_qualities(table, [value], titles.renamed)
            self.long = Values(value, "", self._clock(None), own[value])
            self._used |= {value, *self.naming}
        else:
            tags = self._find_tags(has_bearing or any([*self.naming[:2], self.naming[3]]))
            self.qualities, own = assign_qualities(table, list(tags), titles.renamed)
            self.wide = self._with_times(tags, own)
        self._used |= {*own, *(each.column for group in (self.qualities, *own.values()) for each in group)}
        for column in own:
            table.holds_numbers(column)
        for column in table.columns:
            if column not in self._used and (
                column.title or any(row.cells[column.index] for row in table.head)
            ):
                report.ignore(column.title or column.label)

    def listed_units(self) -> dict[str, str]:
        """Proficy lists its tags, with their units, above the data."""
        for position, row in enumerate(self._table.preamble):
            titles = list(map(squeeze, row.cells))
            if "tagname" in titles and "engineeringunits" in titles:
                name, unit = titles.index("tagname"), titles.index("engineeringunits")
                below = (each.cells for each in self._table.preamble[position + 1 :])
                return {cells[name]: cells[unit] for cells in below if len(cells) > max(name, unit)}
        return {}

    def _find_value(self) -> Column | None:
        table = self._table
        if not table.find_all(*_TAG_NAMES):
            return None
        is_wide = any(map(self._titles.of_column, table.columns))
        return table.find(*_VALUE_NAMES, *(() if is_wide else _PERHAPS_VALUE_NAMES))

    def _clock(self, run: Run | None) -> Instants:
        """Without a run of its own it is the column so named, or else the only one that holds times."""
        if run is None and not self._table.find_all(*TIME_NAMES, *DATE_NAMES):
            run = self._runs[0] if len(self._runs) == 1 else None
        instants, columns = find_instants(self._table, self._zone, among=run)
        self._used |= set(columns)
        self.clocks.append(instants)
        return instants

    def _find_tags(self, names_bearing: bool) -> dict[Column, Tag]:
        tags = {}
        for column in self._table.columns:
            if column not in self._used and not any(column in run for run in self._runs):
                tag = self._titles.of_column(column, self._name_beside(column))
                if tag and (tag.owner or names_bearing) and tag.fits_owner():
                    tags[column] = tag
        return tags or self._refuse_titles()

    def _name_beside(self, column: Column) -> str:
        """In a pair of time and value, the tag may stand above the time."""
        if squeeze(column.title) not in ("", "value"):
            return ""
        columns, times = self._table.columns, {each.index for run in self._runs for each in run}
        is_value_first = 0 not in times and len(columns) - 1 in times
        index = column.index + (1 if is_value_first else -1)
        return TIME_ENDING.sub("", columns[index].title) if index in times else ""

    def _with_times(
        self, tags: dict[Column, Tag], qualities: dict[Column, tuple[Quality, ...]]
    ) -> list[tuple[Values, Tag]]:
        table = self._table
        runs = run_of_each(table, list(tags), lambda column: bool(self._titles.of_column(column)))
        clocks = {run: self._clock(run) for run in dict.fromkeys(runs)}
        counts, found = Counter(column.title for column in table.columns), []
        meanings: dict[tuple[str, str, str], Column] = {}
        for (column, tag), run in zip(tags.items(), runs, strict=True):
            meaning = (tag.owner.id if tag.owner else "", tag.quantity, tag.axis)
            if (other := meanings.setdefault(meaning, column)) is not column:
                raise InputError(
                    f"{table.name}: {other.label} and {column.label} both give {tag.quantity}; "
                    f"rename one, as in --map {shown(column.title + '=unused')}"
                )
            title = column.title
            if counts[title] > 1 or not title:
                title = f"{column.group or self._name_beside(column) or column.index + 1} {title}".strip()
            at = f", at the time in {run[0].label}" if run else ""
            self._report.map(title, " ".join(filter(None, meaning)) + at)
            found.append((Values(column, column.label, clocks[run], qualities[column]), tag))
        return found

    def _refuse_titles(self) -> NoReturn:
        if not self._runs:
            self._clock(None)  # which says that the time is missing
        titles = [each.title for each in self._table.columns if each.title]
        raise InputError(
            f"{self._table.name}: no column names a bearing and a quantity (it has "
            f"{', '.join(map(shown, titles[:10])) or 'no titles'}); "
            "give --bearing, or rename columns as in --map 'TT101=fan-1-de temperature (C)'"
        )
