"""A table with its columns found, and readers for the numbers in them."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.files.archives import ZIP_MARK
from bearingwatch.files.headers import Column, Recogniser, squeeze
from bearingwatch.files.numbers import Exact, decimal_marks, is_blank, split_number
from bearingwatch.files.options import AmbiguityError, DecimalMark, TableOptions, shown
from bearingwatch.files.tables.delimited import SPACES, DelimitedText, Lines
from bearingwatch.files.tables.layout import HEAD_ROWS, MAX_COLUMNS, Row, find_layout, is_datum, is_value
from bearingwatch.files.tables.markup import Markup, is_markup
from bearingwatch.files.tables.sections import (
    RowSource,
    Section,
    are_all_stamped,
    header_test,
    titles_of,
    under_headers,
)
from bearingwatch.files.tables.workbook import Workbook
from bearingwatch.files.text import read_head, read_lines
from bearingwatch.files.units import SAME_UNIT, Conversion, conversion

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|totale|average|mean|mittelwert):?", re.I)
_COMMENT = re.compile(r"(#|//)(\s|$)")
_DRAWN = re.compile(r"-{3,}[-+| ]*|={3,}|\[\w+\]|\*.*")  # a rule, a section's name or a remark
_ANNOTATIONS = ("#group", "#datatype", "#default")  # of InfluxDB
_MARKS: dict[DecimalMark | None, str] = {"point": ".", "comma": ","}
_MOST_SECTIONS = 200
_MAX_HEAD_CELLS = 200_000

NumberReader = Callable[[Row], float | None]


def read_table(
    path: Path,
    known: Recogniser | None = None,
    options: TableOptions | None = None,
    *,
    name: str | None = None,
    words_matter: bool = True,
) -> "Table":
    """Open a CSV, text, XLSX, HTML or XML table, whatever its extension.

    `known` tells which columns the caller wants (see `headers.any_of`), and so which row is the header and
    which sheet the table. Where only numbers are read, `words_matter=False` lets any code page pass.
    """
    name, options = name or str(path), options or TableOptions(are_offered=False)
    if read_head(path, name).startswith(ZIP_MARK):
        return Table(Workbook(path, name, known, options), name, known, options)
    lines = lines_of(path, name, options, words_matter)
    if is_markup(next(filter(str.strip, lines()), "")):
        return Table(Markup(lines), name, known, options)
    return Table(DelimitedText(lines, name, known, options.decimal), name, known, options)


def lines_of(path: Path, name: str, options: TableOptions, words_matter: bool = True) -> Lines:
    option = options.remedy("--encoding", "")
    return partial(read_lines, path, name, options.encoding, words_matter=words_matter, option=option)


class Table:
    """Only the first rows are held. `rows` streams the file, as often as it is called."""

    def __init__(self, source: RowSource, name: str, known: Recogniser | None, options: TableOptions) -> None:
        self._source, self.name, self.options, self._known = source, name, options, known
        self.separator = source.separator  # None for a workbook
        self.notes: list[str] = []
        self._number_columns: set[int] = set()
        self._known_mark = _MARKS.get(options.decimal)
        head = self._read_head()
        self.columns, self.preamble, self._header, self._first_line = find_layout(head, known)
        self.head = [self._padded(row) for row in head if self._is_data(row)]

    def rows(self, on_bad: Callable[[int, str], None] | None = None) -> Iterator[Row]:
        """Yield the data rows, each as wide as the table. A wider one goes to `on_bad`, or is an error."""
        width = len(self.columns)
        for row in self._source.rows():
            if not self._is_data(row):
                continue
            if len(row.cells) == width:
                yield row
            elif not (problem := self._misfit(row)):
                yield self._padded(row)
            elif on_bad:
                on_bad(row.line, problem)
            else:
                raise InputError(f"{self.place(row)}: {problem}")

    def sections(self) -> list["Table"]:
        """Return a table for each different header. Only for tables with a time in every row."""
        if self._header is None or (self.separator and are_all_stamped(self.data_lines(), self.separator)):
            return [self]
        is_header, headers = header_test(self._header, self._known), {titles_of(self._header): True}
        for header, row in under_headers(self._source.rows(), is_header):
            if not headers.get(header):
                headers[header] = sum(is_value(cell) or is_datum(cell) for cell in row.cells) > 1 and any(
                    map(is_datum, row.cells)
                )
                if len(headers) > _MOST_SECTIONS:
                    raise InputError(
                        f"{self.place(row)}: more than {_MOST_SECTIONS} headers; export one table"
                    )
        found = [header for header, has_values in headers.items() if header and has_values]
        if len(found) == 1:
            return [self]
        parts = (Section(self._source, is_header, header) for header in found)
        return [Table(part, self.name, self._known, self.options) for part in parts]

    def line_count(self) -> int | None:
        """Return the number of lines, for a progress bar, if it is cheap to tell."""
        return sum(1 for _ in self._source.lines()) if isinstance(self._source, DelimitedText) else None

    def data_lines(self) -> Iterator[str]:
        """Yield the text below the header as it stands; nothing for a workbook."""
        if isinstance(self._source, DelimitedText):
            yield from islice(self._source.lines(), self._first_line - 1, None)

    def cells(self, indexes: Iterable[int]) -> Iterator[str]:
        """Yield the cells of these columns from the top, to settle what a single cell leaves open."""
        wanted = list(indexes)
        return (row.cells[index] for row in self.rows(lambda line, problem: None) for index in wanted)

    def find(self, *names: str) -> Column | None:
        """Return the column that bears one of `names`; earlier names win."""
        for name in names:
            found = [column for column in self.columns if column.is_named([name])]
            found = [each for each in found if each.readings[0][0] == squeeze(name)] or found
            if len(found) > 1:
                raise InputError(f"{self.name}: {found[0].label} and {found[1].label} both give {names[0]}")
            if found:
                return found[0]
        return None

    def find_all(self, *names: str) -> list[Column]:
        """Return the columns that bear one of `names`, in the order of the names."""
        return list(dict.fromkeys(each for name in names for each in self.columns if each.is_named([name])))

    def require(self, *names: str) -> Column:
        column = self.find(*names)
        if column is None:
            titles = [each.title for each in self.columns if each.title]
            found = f"it has {', '.join(map(shown, titles[:20]))}" if titles else "it has no header row"
            raise InputError(f"{self.name}: no column '{names[0]}'; {found}.{did_you_mean(names[0], titles)}")
        return column

    def place(self, row: Row) -> str:
        return f"{self.name}, line {row.line}"

    def numbers(
        self, column: Column, unit: str = "", *, assumed: str | None = None, remedy: str = ""
    ) -> NumberReader:
        """Return a function that reads the column's cell of a row, in `unit`; None for an empty cell.

        The unit is the cell's, else the header's, else `assumed`; with none, the error names `remedy`.
        The function's errors name the column; add the row's place with `locating`.
        """
        try:
            stated = column.conversion_to(unit) if unit else SAME_UNIT
        except InputError as error:
            raise InputError(f"{self.name}, {error}") from None
        default = stated or (conversion(assumed, unit) if assumed else None)
        index = column.index
        self.holds_numbers(column)

        def read(row: Row) -> float | None:
            try:
                return self.convert(row.cells[index], unit, default, remedy)
            except InputError as error:
                raise type(error)(f"{column.label}: {error}") from None

        return read

    def holds_numbers(self, column: Column) -> None:
        """Let this column's cells speak for the table's decimal mark."""
        self._number_columns.add(column.index)

    def convert(self, cell: str, unit: str, default: Conversion | None, remedy: str = "") -> float | None:
        """Return a cell of a number column in `unit`. `default` converts a number that names no unit."""
        text, written = cell.replace(",", "."), ""
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        size = abs(value)
        may_be_thousands = 1 <= size < 1000 and text[-4:-3] == "." and cell[-4] != self._known_mark
        if not size < math.inf or "_" in text or (may_be_thousands and type(cell) is not Exact):
            if is_blank(cell):
                return None
            value, written = self._split(cell)
        found = conversion(written, unit) if written else default
        if found is not None:
            return value if found == SAME_UNIT else found.apply(value)
        if written:
            raise InputError(f"{shown(cell)} is not a number" + (f" in {unit}" if unit else ""))
        raise AmbiguityError(f"no unit is stated; add it to the title, as in '({unit})'{remedy}")

    def locating(self, row: Row, error: InputError) -> InputError:
        """Return the error with the file and line before it."""
        return type(error)(f"{self.place(row)}, {error}")

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < 20:
            self.notes.append(text)

    def _split(self, cell: str) -> tuple[float, str]:
        try:
            return split_number(cell, self._decimal if self._known_mark else None)
        except AmbiguityError as error:
            if self._decimal is None:
                remedy = self.options.remedy(
                    "give --decimal point or --decimal comma", "drop the thousands mark, or add a decimal 0"
                )
                raise AmbiguityError(f"{error}; {remedy}") from None
            self._known_mark = _MARKS[self._decimal]
            return split_number(cell, self._decimal)

    @cached_property
    def _decimal(self) -> DecimalMark | None:
        """The decimal mark that the other numbers prove, found when the first one needs it."""
        if self.options.decimal:
            return self.options.decimal
        marks = decimal_marks(self.cells(self._number_columns))
        if not marks and self.separator in (",", SPACES):
            return None if any("," in cell for cell in self.cells(self._number_columns)) else "point"
        return marks.pop() if len(marks) == 1 else None

    def _read_head(self) -> list[Row]:
        head, cells = [], 0
        for row in islice(self._source.rows(), HEAD_ROWS):
            if len(row.cells) > MAX_COLUMNS:
                raise InputError(
                    f"{self.place(row)}: more than {MAX_COLUMNS:,} columns; write one row per line"
                )
            head.append(row)
            if (cells := cells + len(row.cells)) > _MAX_HEAD_CELLS:
                break
        if not head:
            raise InputError(f"{self.name}: the file is empty")
        return head

    def _is_data(self, row: Row) -> bool:
        if row.line < self._first_line:
            return False
        first = row.cells[0] or next(filter(None, row.cells))
        if first[0].isdigit() or (first[0] == "-" and first[:3] != "---"):
            return True
        if first.partition(",")[0] in _ANNOTATIONS or (
            first[0] in "-=[*" and all(map(_DRAWN.fullmatch, filter(None, row.cells)))
        ):
            return False
        if _TOTAL.fullmatch(first):
            self.note(f"Line {row.line} is a summary ({shown(first)}) and was left out.")
            return False
        if _COMMENT.match(first):
            if self.separator != SPACES and sum(map(bool, row.cells)) > 1:
                self.note(f"Line {row.line} begins with {shown(first)} and was taken for a comment.")
            return False
        return self._header is None or row.cells != self._header.cells

    def _misfit(self, row: Row) -> str | None:
        width, separator = len(self.columns), self.separator
        too_long = any(row.cells[width:]) and separator is not None
        if too_long or (separator == SPACES and len(row.cells) < width):
            hint = "; a comma in a number or a text needs quotes around the cell" if separator == "," else ""
            return f"{len(row.cells)} cells, where the table has {width} columns{hint}"
        return None

    def _padded(self, row: Row) -> Row:
        width = len(self.columns)
        return Row(row.line, (row.cells + [""] * width)[:width])
