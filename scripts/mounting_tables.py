"""Write the mounting tables: python -m scripts.mounting_tables FOLDER_WITH_THE_TEXTS"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bearingwatch.catalog.mounting.tables import DATA_FOLDER
from scripts.catalogue.rows import Record, csv_text
from scripts.catalogue.text import Lines, figure, numbered_cells, read_lines


class Layout(NamedTuple):
    """A table whose rows start with a range of diameters. A column is two cells, or one if it ends in `=`."""

    text: str
    first: int
    last: int
    columns: str  # `_` passes one cell over


_CLASSES = "C2 CN C3 C4 C5"
_BY_DIAMETER = {
    "deep_groove": Layout("koyo", 3455, 3475, _CLASSES),
    "deep_groove_motor": Layout("koyo", 3603, 3608, "CM"),
    "pair_15": Layout("koyo", 3513, 3526, "C2 CN"),
    "pair_30": Layout("koyo", 3513, 3526, "_ _ _ _ C2 CN C3 C4"),
    "pair_40": Layout("koyo", 3531, 3544, "C2 CN C3 C4"),
    "double_angular": Layout("koyo", 3555, 3568, "C2 CN C3"),
    "self_aligning": Layout("koyo", 3579, 3592, _CLASSES),
    "self_aligning_tapered": Layout("koyo", 3579, 3592, "_ " * 10 + _CLASSES),
    "cylindrical": Layout("koyo", 3643, 3663, _CLASSES),
    "cylindrical_motor": Layout("koyo", 3621, 3630, "CT CM"),
    "cylindrical_tapered": Layout("koyo", 3672, 3692, f"C9 C1 {_CLASSES}"),
    "spherical": Layout("koyo", 3705, 3731, _CLASSES),
    "spherical_tapered": Layout("koyo", 3740, 3765, _CLASSES),
    "double_tapered": Layout("koyo", 3774, 3799, "C1 C2 CN C3 C4"),
    "insert": Layout("ntn", 2154, 2164, _CLASSES),
    "insert_tapered": Layout("ntn", 2170, 2177, "C2 CN C3 C4"),
    "crossed_srb": Layout("crossed", 513, 525, "S1 C1"),
    "crossed_srau": Layout("crossed", 533, 542, "S1 C1"),
    "drive_up": Layout("koyo", 4858, 4882, "reduction taper_12 taper_30 CN= C3= C4="),
    "grades": Layout("koyo", 18980, 19000, "_ _ IT3= IT4= IT5= IT6= IT7= IT8= IT9= IT10="),
    # The page of table 7-3 with the bores is lost. Class 0 of table 7-9 has the same limits.
    "ring_bore": Layout("koyo", 2402, 2415, "normal"),
    "ring_bore_tapered_roller": Layout("koyo", 2354, 2361, "normal"),
    "ring_bore_insert": Layout("ntn", 1628, 1633, "normal"),
    "ring_outside": Layout("koyo", 2067, 2086, "normal"),
}
_MISREADINGS = {  # by line: what the text has, and what is right
    3744: ("75\t55\t95", "75\t75\t95"),  # C3 starts where CN ends, as in every other row
    12453: ("H3222X", "H322X"),  # its sleeve is A322X
    12459: ("024X", "024"),  # as its sleeve, A3024
    12504: ("22334RHAK", "22234RHAK"),  # it weighs what 22234RK does
}
_INCLUDES_ITS_START = ("deep_groove_motor", "ring_bore_insert")  # by their footnotes
_PRELOAD_COLUMNS = {"79C": "SLM", "70": "LMH", "70C": "SLMH", "72": "LMH", "72C": "SLMH"}
_BEARING_ON_SLEEVE = re.compile(r"(\d{3}/\d{3}|\d{4,5})[A-Z]*K(?:30)?\+ ?((A?H)X?[\d/]+X?)")


def files(folder: Path) -> dict[str, str]:
    """Return the text of each data file by its name."""
    names = {"koyo": "koyo.txt", "ntn": "ntn-units.txt", "crossed": "crossed-roller.txt"}
    texts = {key: read_lines(folder / name) for key, name in names.items()}
    koyo = texts["koyo"]
    for number, (misread, right) in _MISREADINGS.items():
        koyo[number - 1] = koyo[number - 1].replace(misread, right)
    tables = {
        "by_diameter": [
            record for name, layout in _BY_DIAMETER.items() for record in _bands(name, layout, texts)
        ],
        "crossed_sru": _sru_clearances(texts["crossed"]),
        "preloads": _preloads(koyo),
        "sleeves": _sleeves(koyo),
        "nuts": _nuts(koyo),
        "housings": _housings(texts["ntn"]),
    }
    return {f"{name}.csv": csv_text(records) for name, records in tables.items()}


def _signed(cell: str) -> float | None:
    size = figure(cell.lstrip("+- "))
    return -size if size and cell.startswith("-") else size


def _bands(table: str, layout: Layout, texts: dict[str, Lines]) -> Iterator[Record]:
    for number, cells in numbered_cells(texts[layout.text], layout.first, layout.last):
        over_mm, up_to_mm, *values = map(_signed, cells)
        if number == layout.first and table in _INCLUDES_ITS_START:
            over_mm = 9.99
        for column in layout.columns.split():
            width = 1 if column == "_" or column.endswith("=") else 2
            taken, values = [value for value in values[:width] if value is not None], values[width:]
            if column != "_" and len(taken) == width and up_to_mm:
                where = {"table": table, "column": column.rstrip("="), "over_mm": over_mm or 0}
                yield {**where, "up_to_mm": up_to_mm, "low": min(taken), "high": max(taken), "line": number}


def _sru_clearances(lines: Lines) -> Iterator[Record]:
    for number, (name, *cells) in numbered_cells(lines, 499, 505):
        for column, (low, high) in (("S1", cells[:2]), ("C1", cells[2:])):
            yield {"bearing": name, "column": column, "low": low, "high": high, "line": number}


def _preloads(lines: Lines) -> Iterator[Record]:
    for number, (code, *cells) in numbered_cells(lines, 3968, 3996):
        forces = iter(cells)
        for series, classes in _PRELOAD_COLUMNS.items():
            bearing = series[:2] + code + series[2:]
            for name in classes:
                force_n = figure(next(forces)) or 0
                yield {"bearing": bearing, "preload": name, "force_n": force_n, "line": number}


def _sleeves(lines: Lines) -> Iterator[Record]:
    """The shaft's column slipped, so it is left out. An adapter's nut follows from the sleeve's name."""
    found: dict[tuple[str, str], Record] = {}
    for first, last in ((8294, 8343), (12398, 13027)):
        for number, cells in numbered_cells(lines, first, last):
            for bearing, sleeve, kind in _BEARING_ON_SLEEVE.findall(" ".join(cells)):
                code = "100" if "/500" in bearing else bearing[-2:]
                light = "L" if re.fullmatch(r"H30(\d\d|/500)", sleeve) else ""
                nut = f"AN{light}{code}" if kind == "H" else cells[-1].strip("—")
                found.setdefault(
                    (bearing, kind), {"bearing": bearing, "sleeve": sleeve, "nut": nut, "line": number}
                )
    yield from found.values()


def _nuts(lines: Lines) -> Iterator[Record]:
    """A series' letters stand only in every third row."""
    series = lock_series = ""
    for number, cells in numbered_cells(lines, 17753, 17925):
        row = re.match(r"([AH]NL?)? ?(\d+)\t(M|Tr) ?(\d+×[\d.]+)", "\t".join(cells))
        if row:
            series = row[1] or series
            lock = re.fullmatch(r"(A[WL]L?)? ?(\d+)", cells[-1]) if series.startswith("A") else None
            lock_series = (lock and lock[1]) or lock_series
            locking = lock_series + lock[2] if lock else ""
            yield {"nut": series + row[2], "thread": row[3] + row[4], "locking": locking, "line": number}


def _housings(lines: Lines) -> Iterator[Record]:
    found: list[Record] = [
        {"housing": housing, "breaking_load_n": 1000 * (figure(load) or 0), "line": number}
        for number, cells in numbered_cells(lines, 3269, 3294)
        for housing, load in zip(cells[::2], cells[1::2], strict=True)
    ]
    yield from sorted(found, key=lambda record: str(record["housing"]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for file_name, content in files(parser.parse_args().folder).items():
        (DATA_FOLDER / file_name).write_text(content, encoding="utf-8", newline="\n")
