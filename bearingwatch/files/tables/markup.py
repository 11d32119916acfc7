"""Rows from the HTML and XML that many programs save under the name `.xls`."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from bearingwatch.files.numbers import Exact
from bearingwatch.files.tables.delimited import Lines
from bearingwatch.files.tables.layout import MAX_COLUMNS, Row

_MARK = re.compile(r"\s*<(\?xml|!doctype html|!--|html|head|meta|style|table|workbook)", re.I)


def is_markup(first_line: str) -> bool:
    return _MARK.match(first_line) is not None


class Markup:
    """The tables of an HTML page or the sheets of an XML Spreadsheet 2003, one after the other."""

    separator = None

    def __init__(self, lines: Lines) -> None:
        self._lines = lines

    def rows(self) -> Iterator[Row]:
        parser = _Parser()
        for line in self._lines():
            parser.feed(line)
            yield from parser.rows
            parser.rows.clear()
        parser.end_row()
        yield from parser.rows


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._line = 0
        self._cells: list[str] = []
        self._text: list[str] | None = None  # of the open cell
        self._spanned = 0
        self._is_number = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag in ("tr", "row"):
            self.end_row()
        elif tag in ("td", "th", "cell"):
            self._end_cell()
            self._cells += [""] * (_count(given.get("index")) - 1 - len(self._cells))
            self._text, self._is_number = [], False
            self._spanned = max(_count(given.get("colspan")) - 1, _count(given.get("mergeacross")))
        elif tag == "data":
            self._is_number = given.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "data"):
            self._end_cell()
        elif tag.removeprefix("ss:") in ("tr", "row", "table"):
            self.end_row()

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def unknown_decl(self, data: str) -> None:
        self.handle_data(data.removeprefix("CDATA["))

    def end_row(self) -> None:
        self._end_cell()
        self._line += bool(self._cells)  # rows are numbered as a spreadsheet shows them
        if any(self._cells):
            self.rows.append(Row(self._line, self._cells))
        self._cells = []

    def _end_cell(self) -> None:
        if self._text is not None and len(self._cells) <= MAX_COLUMNS:
            text = " ".join("".join(self._text).split())
            self._cells += [Exact(text) if self._is_number else text, *[""] * self._spanned]
        self._text = None


def _count(text: str | None) -> int:
    return min(int(text), MAX_COLUMNS) if text and re.fullmatch(r"[0-9]{1,9}", text) else 0
