"""The data files, which scripts/catalogue writes. A row is parsed only when it is asked for."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from bearingwatch.catalog.spec import BearingSpec, BearingType

DATA_FOLDER = Path(__file__).parent / "data"
KOYO, NTN, CROSSED_ROLLER_MAKER = "Koyo", "NTN", "crossed roller catalogue"

FAMILIES: dict[str, tuple[BearingType, str]] = {
    "deep_groove": ("deep_groove_ball", KOYO),
    "angular_contact": ("angular_contact_ball", KOYO),
    "self_aligning": ("self_aligning_ball", KOYO),
    "thin_section": ("thin_section_ball", KOYO),
    "thrust_ball": ("thrust_ball", KOYO),
    "cylindrical": ("cylindrical_roller", KOYO),
    "tapered_metric": ("tapered_roller", KOYO),
    "tapered_inch": ("tapered_roller", KOYO),
    "tapered_double": ("tapered_roller", KOYO),
    "spherical": ("spherical_roller", KOYO),
    "spherical_thrust": ("spherical_thrust_roller", KOYO),
    "needle": ("needle_roller", KOYO),
    "needle_thrust": ("needle_thrust", KOYO),
    "cylindrical_thrust": ("cylindrical_thrust", KOYO),
    "combined_ball": ("combined_needle", KOYO),
    "combined_roller": ("combined_needle", KOYO),
    "railway_cylindrical": ("cylindrical_roller", KOYO),
    "railway_tapered": ("tapered_roller", KOYO),
    "linear": ("linear_ball", KOYO),
    "inserts": ("insert_ball", NTN),
    "crossed_roller": ("crossed_roller", CROSSED_ROLLER_MAKER),
}
# What the text says of a whole family.
_OF_FAMILY: dict[str, dict[str, Any]] = {
    "combined_ball": {"thrust_type": "thrust_ball"},
    "combined_roller": {"thrust_type": "cylindrical_thrust"},
    "railway_cylindrical": {"clearance": "C3"},
    "railway_tapered": {"clearance": "C3"},
}

FLAG_NOTES = {
    "width_corrected": "The catalogue misprints this width; that of its inner ring and its series is used.",
    "name_restored": "The catalogue text lost this row's designation, or a digit of it; it was restored "
    "from the row's size and series.",
    "bore_restored": "The bore's cell had slipped in the catalogue text and was put back; check the bore.",
    "rating_unusual": "A rating in this row is out of line with the neighbouring sizes and may be misread; "
    "check it with the maker.",
    "outvoted": "One table misprints a figure of this insert; that of the other tables is used.",
    "cu_from_single": "The text lacks this pair's fatigue load limit; twice the single bearing's is used.",
    "cu_left_out": "The printed fatigue load limit is implausible and was left out.",
    "f0_left_out": "The printed factor f0 is implausible and was left out.",
    "speed_left_out": "The printed limiting speeds are implausible and were left out.",
    "factors_left_out": "The load factors e and Y are missing from this row of the catalogue text.",
}
_WHOLE_NUMBERS = ("rows", "diameter_series")
_SEPARATORS = str.maketrans("", "", " -._")


class Entry(NamedTuple):
    """One designation's row, still as text."""

    name: str
    family: str
    seal: str  # ZZ, 2RD or 2RS; empty for the open bearing
    columns: list[str]
    cells: str

    @property
    def size_mm(self) -> tuple[float, ...]:
        """The bore, outside diameter and width."""
        return tuple(map(float, self.cells.split(",", 3)[:3]))

    @property
    def full_name(self) -> str:
        """The name with the letter for 30°, which Koyo leaves out and other makers' names need."""
        return self.name + "A" * (
            self.family == "angular_contact" and self.name[0] == "7" and self.name.isdigit()
        )

    def spec(self) -> BearingSpec:
        record = dict(zip(self.columns, self.cells.split(","), strict=True))
        notes = tuple(FLAG_NOTES[flag] for flag in record.pop("flags", "").split())
        del record["line"]
        figures: dict[str, Any] = {
            column: (int if column in _WHOLE_NUMBERS else float)(cell)
            for column, cell in record.items()
            if cell
        }
        figures |= _OF_FAMILY.get(self.family, {})
        kind, maker = FAMILIES[self.family]
        return BearingSpec(self.name, maker, kind, row=self.name, notes=notes, **figures)


@dataclass(frozen=True)
class Index:
    entries: dict[str, Entry]  # by key; the open form where there is one
    sealed: dict[str, dict[str, Entry]]  # by name and seal


def key_of(designation: str) -> str:
    """Return what is left of an upper-case designation when its spacing does not count."""
    return designation.translate(_SEPARATORS)


@cache
def index() -> Index:
    entries: dict[str, Entry] = {}
    sealed: dict[str, dict[str, Entry]] = defaultdict(dict)
    for family in FAMILIES:
        header, *lines = (DATA_FOLDER / f"{family}.csv").read_text(encoding="utf-8").splitlines()
        columns = header.split(",")[2:]
        for line in lines:
            names, seal, cells = line.split(",", 2)
            for name in names.split():
                entry = Entry(name, family, seal, columns, cells)
                entries.setdefault(key_of(name), entry)
                if seal:
                    sealed[name][seal] = entry
    return Index(entries, dict(sealed))


@cache
def records(name: str, folder: Path = DATA_FOLDER) -> list[dict[str, str]]:
    """Return the rows of one of the small tables."""
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
