"""The mounting tables, which scripts/mounting_tables.py writes."""

from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from bearingwatch.catalog import data_files

DATA_FOLDER = Path(__file__).parent / "data"
records = partial(data_files.records, folder=DATA_FOLDER)

Span = tuple[float, float]  # low, high


class Band(NamedTuple):
    """One cell of a table whose rows are ranges of a diameter."""

    column: str
    over_mm: float
    up_to_mm: float
    span: Span


@cache
def banded_tables() -> dict[str, list[Band]]:
    tables: dict[str, list[Band]] = {}
    for record in records("by_diameter"):
        over_mm, up_to_mm, low, high = (float(record[key]) for key in ("over_mm", "up_to_mm", "low", "high"))
        tables.setdefault(record["table"], []).append(Band(record["column"], over_mm, up_to_mm, (low, high)))
    return tables


def row_for(table: str, diameter_mm: float) -> dict[str, Span]:
    """Return the row's cells in printed order; nothing where the table does not reach this diameter."""
    bands = banded_tables()[table]
    return {band.column: band.span for band in bands if band.over_mm < diameter_mm <= band.up_to_mm}


def middle(span: Span) -> float:
    return (span[0] + span[1]) / 2
