"""Columns that say whether a value may be used. A code counts as good only if it is known to mean that."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from bearingwatch.errors import InputError
from bearingwatch.files.codes import means_good, quality_number
from bearingwatch.files.headers import Column, squeeze
from bearingwatch.files.numbers import is_blank
from bearingwatch.files.options import shown
from bearingwatch.files.tables import Row, Table
from bearingwatch.files.tables.layout import is_dated

_TITLE = re.compile(
    r"(?P<of>.*?)(?:is|data|opc|tag|item|point|signal|sensor|reading)?(?P<kind>quality|qualität|status|validity|valid|good|questionable|dataintegrity)"
    r"(?:code|flag|string)?\d*"
)
_YES_OR_NO = ("validity", "valid", "good")
_NO = ("false", "falsch", "no", "0")
_OPC_UA_NOT_GOOD = 1 << 30
_PROFIBUS_GOOD = range(0x80, 0x84)  # as WinCC writes it


class Quality:
    def __init__(self, table: Table, column: Column, kind: str, renamed: Callable[[str], str]) -> None:
        self._table, self.column, self._renamed = table, column, renamed
        self._kind = kind
        self._accepts = lru_cache(1024)(self._is_good)

    def check(self, row: Row) -> None:
        if not self._accepts(cell := row.cells[self.column.index]):
            remedy = f"if that means good, give --map {shown(cell + '=good')}"
            raise InputError(f"{self.column.label} is {shown(cell)}; {remedy}")

    def _is_good(self, cell: str) -> bool:
        if is_blank(cell) or self._renamed(cell).casefold() == "good":
            return True
        if self._kind == "questionable":
            return cell.casefold() in _NO
        number = quality_number(cell)
        if number is None or means_good(cell):
            return means_good(cell) or (self._kind in _YES_OR_NO and cell.casefold() in ("yes", "wahr"))
        if self._kind in _YES_OR_NO:
            return number == 1
        if number == 0:
            return self._zero_is_good
        return number in _PROFIBUS_GOOD or (number == 100 and self._kind == "quality")  # Proficy's per cent

    @cached_property
    def _zero_is_good(self) -> bool:
        """0 is good in OPC UA and in PI's status, and bad in classic OPC and in a flag of 0 and 1."""
        codes = {quality_number(cell) or 0 for cell in set(self._table.cells([self.column.index]))}
        if any(0 < code < 256 for code in codes):
            return False
        return self._kind == "status" or any(code >= _OPC_UA_NOT_GOOD for code in codes)


def assign_qualities(
    table: Table, values: Sequence[Column], renamed: Callable[[str], str]
) -> tuple[list[Quality], dict[Column, tuple[Quality, ...]]]:
    """Return the qualities of the whole row, and each value's own.

    `TT101 Quality` is that of `TT101`. Where a plain `Quality` comes again, each is that of its neighbour.
    """
    titles = {each: _TITLE.fullmatch(squeeze(each.title)) for each in table.columns if each not in values}
    found = {each: title for each, title in titles.items() if title}
    plain = Counter(squeeze(each.title).rstrip("0123456789") for each in found)
    of_row, own = [], dict.fromkeys(values, tuple[Quality, ...]())
    for column, title in found.items():
        quality = Quality(table, column, title["kind"], renamed)
        if title["of"]:
            name = re.compile(re.escape(title["of"]) + r"(?!\d)")
            owners = [each for each in values if name.match(squeeze(each.written or each.title))]
        elif plain[title[0].rstrip("0123456789")] > 1:
            left = next((each for each in table.columns[: column.index][::-1] if each not in found), None)
            follows_time = left is None or any(is_dated(row.cells[left.index]) for row in table.head)
            owners = [
                each for each in values if (each.index == column.index + 1 if follows_time else each is left)
            ]
        else:
            of_row.append(quality)
            owners = []
        for value in owners:
            own[value] += (quality,)
    return of_row, own
