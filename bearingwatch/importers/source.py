"""The table to import, with the user's word on what its names mean."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from pathlib import Path

from bearingwatch.errors import InputError
from bearingwatch.files.dates import parse_zone
from bearingwatch.files.headers import Column, Recogniser, any_of, fold
from bearingwatch.files.options import AmbiguityError, TableOptions, shown
from bearingwatch.files.tables import Row, Table, read_table
from bearingwatch.files.units import conversion, is_unit
from bearingwatch.importers.report import Progress, Report, no_progress

_PROGRESS_EVERY_ROWS = 2000


@dataclass(frozen=True)
class Source:
    path: Path
    options: TableOptions = field(default_factory=TableOptions)
    renames: dict[str, str] = field(default_factory=dict)  # from `read_renames`
    units: tuple[str, ...] = ()  # for values that state none
    zone: tzinfo | None = None  # of times without an offset, if not the plant's
    progress: Progress = no_progress

    def __post_init__(self) -> None:
        for unit in self.units:
            if not is_unit(unit):
                raise InputError(
                    f"--unit {shown(unit)} is not known; give one such as C, F, mm/s, g, rpm or kN"
                )

    def open(self, known: Recogniser) -> Table:
        return self.with_renames(
            read_table(self.path, lambda column: known(self._renamed_column(column)), self.options)
        )

    def with_renames(self, table: Table) -> Table:
        table.columns = [self._renamed_column(column) for column in table.columns]
        return table

    def renamed(self, name: str) -> str:
        return self.renames.get(fold(name), name) if self.renames else name

    def assumed(self, target: str) -> str | None:
        """Return the unit that the user gave for values of this kind."""
        return next((unit for unit in self.units if conversion(unit, target)), None)

    def each_row(self, table: Table, report: Report, take: Callable[[Row], None]) -> None:
        """Take every row. A bad one is reported; an ambiguous one ends the import before it writes."""
        report.file, rows_before, lines = table.name, report.rows, table.line_count()
        for row in table.rows(report.refuse_row):
            report.rows += 1
            try:
                take(row)
            except AmbiguityError as error:
                raise table.locating(row, error) from None
            except InputError as error:
                report.refuse(row.line, str(error))
            if not report.rows % _PROGRESS_EVERY_ROWS:
                self.progress("Reading", row.line, lines)
        if report.rows == rows_before:
            raise InputError(f"{table.name}: no rows below the header")
        self.progress("Reading", report.rows, report.rows)
        for note in table.notes:
            report.note(note)

    def _renamed_column(self, column: Column) -> Column:
        if not self.renames or column.written:
            return column
        bare_title = re.sub(r"[(\[].*", "", column.title)
        title = self.renames.get(fold(column.title)) or self.renames.get(fold(bare_title))
        if title is None:
            return column
        renamed = Column.titled(column.index, title, group=column.group)
        if not renamed.unit and is_unit(column.unit):
            renamed = Column.titled(column.index, title, column.unit, column.group)
        return replace(renamed, written=column.title)


def sources(
    paths: Iterable[Path],
    options: TableOptions,
    renames: Iterable[str],
    units: Iterable[str],
    zone: str | None,
    progress: Progress,
) -> list[Source]:
    """Return a source for each file, from the words of a command line."""
    shared = read_renames(renames), tuple(units), parse_zone(zone) if zone else None
    return [Source(path, options, *shared, progress) for path in paths]


def read_renames(choices: Iterable[str]) -> dict[str, str]:
    """Return the names that `--map` changes. Each choice is `OLD=NEW`, or a table with `from` and `to`."""
    pairs: list[tuple[str, str]] = []
    for choice in choices:
        if "=" in choice:
            old, _, new = choice.rpartition("=")
            pairs.append((old, new))
            continue
        table = read_table(Path(choice), any_of(["from", "to"]), name=f"--map {choice}")
        old_column, new_column = table.require("from"), table.require("to")
        pairs += [(row.cells[old_column.index], row.cells[new_column.index]) for row in table.rows()]
    renames: dict[str, str] = {}
    for old, new in pairs:
        if new.strip() and renames.setdefault(fold(old), new.strip()) != new.strip():
            raise InputError(f"--map gives {shown(old)} two meanings")
    return renames
