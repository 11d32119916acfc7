"""Where a table begins: below titles and export details, under a header and perhaps a row of units."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from msgspec import Struct

from bearingwatch.files.headers import Column, Recogniser
from bearingwatch.files.numbers import is_blank, is_number
from bearingwatch.files.units import is_unit

HEAD_ROWS = 400  # the header must lie within these
MAX_COLUMNS = 20_000
_HEADER_ROWS_TRIED = 100
_VALUE = re.compile(r"[-+\u2212(]?[.,]?\d|[-+]?(nan|inf|infinity)$|#[A-Z/0]+[!?]$|#N/A$", re.I)
_WORD_AND_SAMPLE = re.compile(r"[a-z]{3,}\.? -?\d+[.,]\d{3,}")  # such as `about 0.125`, which is no title
_DATED = re.compile(r"(?<![\w./-])(\d{1,4}([./-])(\d\d?|[^\W\d_]{3,4})\2\d{1,4}(?![\d./-])|\d\d?:\d\d\b)")
_SETTING = re.compile(r"[:=]\s*\S|:$")


class Row(Struct, gc=False):
    line: int
    cells: list[str]  # trimmed; an empty cell is ""


class Layout(NamedTuple):
    columns: list[Column]
    preamble: list[Row]
    header: Row | None
    first_line: int  # of the data


def recognised(row: Row, known: Recogniser) -> int:
    """Count the cells that are titles of wanted columns."""
    titles = [cell for cell in row.cells if cell and not is_datum(cell)]
    count = sum(known(Column.titled(0, title)) for title in titles)
    return count if count > sum(map(bool, row.cells)) - len(titles) else 0  # a tag among values is data


def is_dated(cell: str) -> bool:
    return len(cell) < 60 and _DATED.search(cell) is not None


def is_datum(cell: str) -> bool:
    """Tell whether a cell is a number or begins as a date does, and so is no title."""
    return is_number(cell) or (is_dated(cell) and (cell[0].isdigit() or cell.count(":") == 2))


def best_header(head: Sequence[Row], known: Recogniser) -> tuple[int, int]:
    """Return the count of known titles in the row that has most, and that row's position."""
    best = (0, 0)
    for position, row in enumerate(head[:_HEADER_ROWS_TRIED]):
        if best[0] and any(map(is_number, row.cells)) and position > best[1] + 20:
            break
        count = recognised(row, known)
        if count > best[0]:
            best = (count, position)
    return best


def find_layout(head: Sequence[Row], known: Recogniser | None) -> Layout:
    """Find the header by its known titles or, failing that, as the words above the first values."""
    count, position = best_header(head, known) if known else (0, 0)
    if count:
        if [row.cells[0] for row in head[position + 1 : position + 4 : 2]] == ["#TYPES", "#ROWS"]:  # Ignition
            return _under_header(head, position, False)._replace(first_line=head[position + 3].line + 1)
        has_units = position + 1 < len(head) and _is_units_row(head[position + 1])
        return _under_header(head, position, has_units)
    start, width, filled = _first_values(head)
    if (position := _header_above_comments(head, start, filled)) >= 0:
        layout = _under_header(head, position, has_units=False)
        return layout._replace(preamble=list(head[:start]), first_line=head[start].line)
    if start >= 2 and _is_units_row(head[start - 1]) and _is_header(head[start - 2], filled):
        return _under_header(head, start - 2, has_units=True)
    if start >= 1 and _is_header(head[start - 1], filled):
        return _under_header(head, start - 1, has_units=False)
    if not filled or head[start].cells == ["", *map(str, range(width - 1))]:  # words only, or pandas' labels
        return _under_header(head, start, has_units=False)
    return Layout([Column(index, "") for index in range(width)], list(head[:start]), None, head[start].line)


def is_value(cell: str) -> bool:
    """Tell whether a cell looks like a number, a time or a spreadsheet's error, and not like a word."""
    return _VALUE.match(cell) is not None


def _first_values(head: Sequence[Row]) -> tuple[int, int, set[int]]:
    """Return the first data row's position, the table's width and the columns that hold values."""
    shapes = [frozenset(index for index, cell in enumerate(row.cells) if is_value(cell)) for row in head]
    usual = Counter(filter(None, reversed(shapes[len(shapes) // 2 :]))).most_common(1)
    if not usual:
        return 0, 0, set()
    filled = usual[0][0]
    # Where the data have no word in their first cell, a row that has one is a setting.
    is_worded = [bool(row.cells[0]) and 0 not in shape for row, shape in zip(head, shapes, strict=True)]
    has_words = 2 * sum(is_worded[len(head) // 2 :]) > len(head) / 2
    fitting = (n for n, shape in enumerate(shapes) if shape >= filled and (has_words or not is_worded[n]))
    runs = (n for n in fitting if all(shapes[n : n + 3]))
    start = next(runs, shapes.index(filled))
    while start and _is_damaged_data(head[start - 1], filled):
        start -= 1
    widths = Counter(_width(row) for row in head[start:])
    return start, max(widths.most_common(1)[0][0], max(filled) + 1), set(filled)


def _header_above_comments(head: Sequence[Row], start: int, filled: set[int]) -> int:
    """Return the position of a header with units that comments part from its data, or -1."""
    position = start - 1
    while position >= 0 and head[position].cells[0].startswith("#"):
        if _states_units(head[position]) and _is_header(head[position], filled):
            return -1
        position -= 1
    is_header = 0 <= position < start - 1 and _is_header(head[position], filled)
    return position if is_header and _states_units(head[position]) else -1


def _states_units(row: Row) -> bool:
    columns = (Column.titled(0, cell) for cell in row.cells)
    return any(is_unit(column.unit) or len(column.readings) > 1 for column in columns)


def _is_damaged_data(row: Row, filled: set[int] | frozenset[int]) -> bool:
    first = next(cell for cell in row.cells if cell)
    is_sample = is_number(first) or (is_blank(first) and first != "-") or _WORD_AND_SAMPLE.fullmatch(first)
    return len(row.cells) >= max(filled) and bool(is_sample)


def _width(row: Row) -> int:
    return max(index for index, cell in enumerate(row.cells) if cell) + 1


def _is_header(row: Row, filled: set[int]) -> bool:
    titles = [row.cells[index] if index < len(row.cells) else "" for index in sorted(filled)]
    if len(titles) == 1 and len(row.cells) == 1 and _SETTING.search(titles[0]):
        return False
    return bool(titles) and all(titles[1:] or titles) and not any(map(is_number, titles))


def _is_units_row(row: Row) -> bool:
    cells = [cell.strip("()[] ") for cell in row.cells if cell]
    if any(map(is_number, cells)) or any(is_value(cell) and not is_unit(cell) for cell in cells):
        return False
    return 2 * sum(is_unit(cell) or cell in ("-", "") for cell in cells) >= len(cells)


def _under_header(head: Sequence[Row], position: int, has_units: bool) -> Layout:
    header = head[position]
    titles = [" ".join(cell.split()) for cell in header.cells[: _width(header)]]
    titles[0] = re.sub(r"^[#%]\s*(?=\w)", "", titles[0])
    below = head[position + 1 : position + 6]
    if len(titles) % 2 and not any(titles[1::2]) and any(is_dated(row.cells[0]) for row in below):
        titles += [""] * (len(titles) + 1 in map(_width, below))  # a tag above each pair of time and value
    blanks = [""] * len(titles)
    units = head[position + 1].cells + blanks if has_units else blanks
    above = head[position - 1].cells + blanks if position else blanks
    groups: list[str] = list(accumulate(above, lambda left, cell: cell or left, initial=""))[1:]
    columns = [Column.titled(index, title, units[index], groups[index]) for index, title in enumerate(titles)]
    return Layout(columns, list(head[:position]), header, head[position + has_units].line + 1)
