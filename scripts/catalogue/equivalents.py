"""NTN's table of other makers' names for its units and inserts."""

import re
from collections.abc import Iterator

from scripts.catalogue.rows import Record
from scripts.catalogue.text import Lines

_LINES = range(8857, 8969)  # the take-up frames that follow are sets of parts, with no one name
_NTN = re.compile(r"(F-)?(?:([SC]M?)-)?((?:UC|UK|UEL|AS|AEL|CS)[A-Z]*)([23])(?:\.\.\.(?:D1|/LP09(?:-S)?))?")
# A name without a series digit takes its maker's own size numbers, which the table does not give.
_OTHER = re.compile(r"([A-Z]+)[23](?:\.\.\.([A-Z\d]+)(?:, Y)?)?( [¹²³⁴⁾ ]+)?")
_MAKERS = ("ASAHI, NACHI", "FYH, JTEKT")


def read_equivalents(lines: Lines) -> Iterator[Record]:
    for number in _LINES:
        cells = [cell.strip() for cell in lines[number - 1].split("\t")]
        at, ntn = next(
            ((at, match) for at, cell in enumerate(cells) if (match := _NTN.fullmatch(cell))), (0, None)
        )
        if ntn is None:
            continue
        stainless, cover, kind, series = ntn.groups()
        others = [cell for cell in cells[at + 1 :] if cell]
        if len(others) == 1 and not cells[at + 1]:
            others.insert(0, "")
        for maker, cell in zip(_MAKERS, others, strict=False):
            if other := _OTHER.fullmatch(cell):
                yield {
                    "ntn": kind,
                    "series": series,
                    "cover": "" if stainless else cover,
                    "stainless": "yes" if stainless else "",
                    "maker": maker,
                    "prefix": other[1],
                    "suffix": other[2],
                    "width_differs": "yes" if other[3] else "",
                }
