"""A rated row on its way to the data files."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from bearingwatch.catalog.codes import coded_bore_mm

Figures = dict[str, float | None]
Record = dict[str, str | float | None]

_METRIC = re.compile(r"([A-Z]*)(\d+?)(/[\d.]+|\d\d)([A-Z]*)")


@dataclass
class Row:
    names: list[str]  # forms that share one set of figures, such as NU205R, NJ205R and NUP205R
    family: str  # the data file
    line: int  # in the maker's text
    figures: Figures  # by column of the data file
    series: str = ""  # rows of one design, which are compared with each other
    dimension_series: str = ""  # ISO 15 width and diameter series, where the bearing follows that plan
    seal: str = ""
    is_variant: bool = False  # another seal, seat or housing of a bearing that is counted already
    flags: list[str] = field(default_factory=list)
    dropped: str = ""  # the reason

    @property
    def name(self) -> str:
        return self.names[0] if self.names else f"line {self.line}"

    def __getitem__(self, column: str) -> float:
        value = self.figures[column]
        if value is None:
            raise KeyError(f"{self.name} has no {column}")
        return value

    def flag(self, code: str) -> None:
        if code not in self.flags:
            self.flags.append(code)

    def drop(self, reason: str) -> None:
        self.dropped = self.dropped or reason


def split_metric(name: str) -> tuple[str, float, str]:
    """Return the series, the bore in mm and the design letters: NU2205R is NU22, 25 and R."""
    match = _METRIC.fullmatch(name)
    if not match:
        raise ValueError(f"{name} is not a metric designation")
    return match[1] + match[2], coded_bore_mm(match[3]), match[4]


def csv_text(records: Iterable[Record]) -> str:
    """Write the records without the columns that none of them fills."""
    cells = [{column: _cell(value) for column, value in record.items()} for record in records]
    columns = [column for column in cells[0] if column == "seal" or any(row[column] for row in cells)]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(cells)
    return text.getvalue()


def _cell(value: str | float | None) -> str:
    return value if isinstance(value, str) else "" if value is None else f"{value:.10g}"
