"""Files that hold several tables, one below the other, as InfluxDB and Grafana write them."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import filterfalse
from typing import Protocol

from bearingwatch.files.headers import Recogniser
from bearingwatch.files.tables.layout import Row, is_datum, recognised
from bearingwatch.files.units import is_unit

Titles = tuple[str, ...]
_STAMP = re.compile(r"\d{10}|\d+[-./]\w+[-./]\d+[ T]\d|\d\d?:\d\d\b")


class RowSource(Protocol):
    @property
    def separator(self) -> str | None: ...

    def rows(self) -> Iterator[Row]: ...


def titles_of(header: Row) -> Titles:
    return tuple("\0".join(header.cells).rstrip("\0").split("\0"))


def header_test(first: Row, known: Recogniser | None) -> Callable[[Row], bool]:
    """A later header is a row of words that shares a title with the first, or has two that are known."""
    titles = frozenset(cell.casefold() for cell in first.cells if cell)

    def is_header(row: Row) -> bool:
        if _has_stamp(row) or any(map(is_datum, row.cells)):
            return False
        is_like_first = not titles.isdisjoint(map(str.casefold, row.cells))
        return is_like_first or (known is not None and recognised(row, known) > 1)

    return is_header


def _has_stamp(row: Row) -> bool:
    """The quick way to tell most rows of data."""
    return any(map(_STAMP.match, row.cells))


def are_all_stamped(lines: Iterable[str], separator: str) -> bool:
    """Tell that no line is a header, without parting them into cells."""
    stamped = re.compile(rf'(?:.*?{re.escape(separator)})??[ "]{{0,9}}(?:{_STAMP.pattern})')
    return not any(map(str.strip, filterfalse(stamped.match, lines)))


def under_headers(rows: Iterable[Row], test: Callable[[Row], bool]) -> Iterator[tuple[Titles, Row]]:
    """Yield each row with the header that it is, or is under."""
    header: Titles = ()
    follows_header = False  # as a row of units does
    for row in rows:
        is_header = test(row)
        if is_header and not (follows_header and titles_of(row) != header and _has_units(row)):
            header = titles_of(row) if sum(map(bool, row.cells)) > 1 else header
        follows_header = is_header
        yield header, row


def _has_units(row: Row) -> bool:
    return any(is_unit(cell) for cell in row.cells if cell)


class Section:
    """The rows under one header, wherever in the file it stands."""

    def __init__(self, source: RowSource, is_header: Callable[[Row], bool], header: Titles) -> None:
        self._source, self._is_header, self._header = source, is_header, header
        self.separator = source.separator

    def rows(self) -> Iterator[Row]:
        rows = under_headers(self._source.rows(), self._is_header)
        return (row for header, row in rows if header == self._header)
