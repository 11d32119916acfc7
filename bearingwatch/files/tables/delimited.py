"""Rows from text, parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise

from bearingwatch.errors import InputError
from bearingwatch.files.headers import Recogniser
from bearingwatch.files.numbers import is_number
from bearingwatch.files.options import AmbiguityError, DecimalMark, shown
from bearingwatch.files.tables.layout import HEAD_ROWS, Row, best_header, is_value

SPACES = " "
ONE_COLUMN = ""
_SEPARATORS = ("\t", ";", "|", ",")  # a comma may be a decimal mark, so it comes last
_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?\s*', re.I)
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)')  # a unit stays with its title
_COMMA_IN_DIGITS = re.compile(r"([+-]?\d+),(\d+(?:[eE][+-]?\d+)?)")
_PADDING = " \t\r\n\0\x1a\xa0\u3000\u200b"
_SNIFFED_CHARACTERS = 2_000_000

Lines = Callable[[], Iterator[str]]


class DelimitedText:
    """A text file as rows. It can be read any number of times."""

    def __init__(
        self, lines: Lines, name: str, known: Recogniser | None, decimal: DecimalMark | None
    ) -> None:
        self.lines, self._name = lines, name
        self.separator = self._find_separator(known, decimal)

    def rows(self) -> Iterator[Row]:
        return self._split(self.lines(), self.separator)

    def _split(self, lines: Iterable[str], separator: str) -> Iterator[Row]:
        split = self._split_spaced if separator in (SPACES, ONE_COLUMN) else self._split_quoted
        return split(lines, separator)

    def _split_spaced(self, lines: Iterable[str], separator: str) -> Iterator[Row]:
        for number, line in enumerate(lines, 1):
            if not (text := line.strip(_PADDING)) or text.startswith("```"):
                continue
            if separator == ONE_COLUMN:
                cells = [text.strip('"')]
            else:
                cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(text)]
                if cells[0] in ("#", "%") and len(cells) > 1:
                    cells[:2] = [f"# {cells[1]}"]
            if any(cells):
                yield Row(number, cells)

    def _split_quoted(self, lines: Iterable[str], separator: str) -> Iterator[Row]:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line = 1
        try:
            for record in reader:
                if reader.line_num > line:
                    self._refuse_swallowed_rows(record, separator, line)
                joined = "".join(record)
                is_bare = joined.isprintable() and " " not in joined  # as most are, and trimming is slow
                cells = record if is_bare else [cell.strip(_PADDING) for cell in record]
                if any(cells) and cells[0][:3] != "```":
                    yield Row(line, cells)
                line = reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{self._name}, line {line}: a cell is too long; is a quote not closed?"
            ) from None

    def _refuse_swallowed_rows(self, record: list[str], separator: str, line: int) -> None:
        """A cell may hold line breaks, but not lines that look like whole rows."""
        later_lines = (text for cell in record for text in cell.split("\n")[1:])
        bare_separator = re.compile(re.escape(separator) + r"(?! )")
        if any(len(bare_separator.findall(text)) >= max(len(record) - 1, 1) for text in later_lines):
            raise InputError(f"{self._name}, line {line}: a quote is opened and not closed on this line")

    def _find_separator(self, known: Recogniser | None, decimal: DecimalMark | None) -> str:
        head, size = [], 0
        for line in islice(self.lines(), HEAD_ROWS):
            head.append(line)
            if (size := size + len(line)) > _SNIFFED_CHARACTERS:
                break
        if head and (hint := _SEPARATOR_HINT.fullmatch(head[0])) and hint[1] not in '"\r\n':
            return hint[1]
        filled = [line.strip(" \n") for line in head if line.strip(_PADDING + ",;") and line[:3] != "```"]
        body = [line for line in filled[len(filled) // 2 :] if not line.startswith("#")] or filled
        candidates = [each for each in _SEPARATORS if _mostly(_parts(line, each) for line in body)]
        spaced = _mostly(_is_spaced_values(line) for line in body)
        if known and len(candidates) > 1:
            return max(candidates, key=lambda each: self._titles_found(head, each, known))
        if candidates == [","] and not spaced:
            return "," if self._commas_part_columns(filled, body, decimal) else ONE_COLUMN
        if candidates and candidates != [","]:
            return candidates[0]
        if known:  # the rows are few or short, so the header decides
            return max((*_SEPARATORS, SPACES), key=lambda each: self._titles_found(head, each, known))
        return SPACES if spaced or _mostly(_ends_in_spaced_number(line) for line in body) else ONE_COLUMN

    def _titles_found(self, head: list[str], separator: str, known: Recogniser) -> int:
        try:
            return best_header(list(self._split(head, separator)), known)[0]
        except InputError:
            return 0

    def _commas_part_columns(self, lines: list[str], body: list[str], decimal: DecimalMark | None) -> bool:
        """Lines such as `1,25` are two whole numbers, or one number with a decimal comma."""
        pairs = [match for line in body if (match := _COMMA_IN_DIGITS.fullmatch(line))]
        if not pairs or any("," in line and not _COMMA_IN_DIGITS.fullmatch(line) for line in body):
            return True
        if decimal is not None:
            return decimal == "point"
        if any(pair[1] == "-0" or re.match(r"0\d|\d+[eE]", pair[2]) for pair in pairs):
            return False
        if all(float(left[1]) < float(right[1]) for left, right in pairwise(pairs)):  # a counter, then counts
            return True
        if words := [line for line in lines if not is_value(line)]:
            return "," in words[-1]
        raise AmbiguityError(
            f"{self._name}: a line such as {shown(pairs[0][0])} could be one number or two columns; "
            "give --decimal comma for one number, or --decimal point for two"
        )


def _mostly(findings: Iterable[bool]) -> bool:
    found = list(findings)
    return sum(found) > len(found) / 2


def _parts(line: str, separator: str) -> bool:
    unquoted = re.sub(r'"[^"]*"', "x", line)
    if separator == "\t":  # a tab after another separator is padding
        unquoted = re.sub(r"[,;]\t", "", unquoted)
    return separator in unquoted


def _is_spaced_values(line: str) -> bool:
    cells = line.split()
    return len(cells) > 1 and all(map(is_number, cells))


def _ends_in_spaced_number(line: str) -> bool:
    """True of a time of day and then a number; not of `0.5 g`, which is one cell."""
    cells = line.split()
    return len(cells) > 1 and is_number(cells[-1])
