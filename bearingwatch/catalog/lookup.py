"""Find a bearing by its designation."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher, get_close_matches
from functools import cache, cached_property, lru_cache
from itertools import zip_longest

from bearingwatch.catalog.data_files import KOYO, NTN, Entry, index, key_of, records
from bearingwatch.catalog.geometry import estimate_geometry
from bearingwatch.catalog.names.reading import Own, read_designation
from bearingwatch.catalog.names.words import read_words
from bearingwatch.catalog.spec import BearingSpec, noted
from bearingwatch.catalog.unknown import SHAPE, partial_spec
from bearingwatch.errors import InputError

MAKER_NOTE = (
    "Another maker's bearing of this designation may be rated a fifth lower; its c_n can be given instead."
)
_LONGEST_TEXT = 160
_LONGEST_SHOWN = 60


class OwnCatalogue(tuple[BearingSpec, ...]):
    """A user's bearings, indexed once."""

    @cached_property
    def by_key(self) -> dict[str, BearingSpec]:
        """One size may be listed by several makers, so a maker's name counts if it is written."""
        bare = {key_of(read_words(spec.designation).text): spec for spec in reversed(self)}
        return bare | {key_of(spec.designation.upper()): spec for spec in self}


def find_bearing(designation: str, own: Sequence[BearingSpec] = ()) -> BearingSpec:
    """Return the bearing, from the user's own catalogue if it is there. Case and spacing do not count."""
    spec = identify_bearing(designation, own)
    if spec.missing:
        raise InputError(question(spec, own))
    return spec


def known_bearing(designation: str, own: Sequence[BearingSpec] = ()) -> BearingSpec | None:
    """Like `find_bearing`, but None for a designation that does not settle the bearing."""
    spec = identify_bearing(designation, own)
    return None if spec.missing else spec


def identify_bearing(designation: str, own: Sequence[BearingSpec] = (), brand: str = "") -> BearingSpec:
    """Return what the designation tells; `missing` names what it does not."""
    if len(designation) > _LONGEST_TEXT:
        return partial_spec(designation[:_LONGEST_SHOWN])
    if not own:
        return _identify_listed(designation, brand)
    by_key = (own if isinstance(own, OwnCatalogue) else OwnCatalogue(own)).by_key
    return by_key.get(key_of(designation.strip().upper())) or _identify(designation, by_key, brand)


@lru_cache(maxsize=4096)
def _identify_listed(designation: str, brand: str) -> BearingSpec:
    return _identify(designation, {}, brand)


def _identify(designation: str, own: Own, brand: str) -> BearingSpec:
    spec = read_designation(designation, own, brand)
    if spec.maker in (KOYO, NTN) and MAKER_NOTE not in spec.notes and not spec.missing:
        spec = noted(spec, MAKER_NOTE)
    return with_geometry(spec)


def with_geometry(spec: BearingSpec) -> BearingSpec:
    """Add the likely geometry, where there is none and the bearing has defect frequencies to give."""
    if spec.geometry or spec.type == "linear_ball" or set(spec.missing) & set(SHAPE):
        return spec
    return replace(spec, geometry=estimate_geometry(spec))


def question(spec: BearingSpec, own: Sequence[BearingSpec] = ()) -> str:
    """Return what is known of a bearing that has something `missing`, and ask for the rest."""
    name = repr(spec.designation[:_LONGEST_SHOWN])
    said = [f"{name} is not in the catalogue.", *spec.notes]
    if spec.read_as and "type" not in spec.missing:
        said.insert(1, f"It reads as {spec.read_as[0][1]}.")
    if not (spec.notes or spec.read_as) and (
        near := _near_matches(key_of(read_words(spec.designation).text), own)
    ):
        said.append(f"Near matches: {', '.join(near)}.")
    rating = "" if "c_n" in spec.missing else "; c_n is estimated unless you give it too"
    *others, last = ("c_n",) if "c_n" in spec.missing else spec.missing  # its rings follow from its rating
    fields = f"{', '.join(others)} and {last}" if others else last
    return " ".join(
        (*said, f"Give its {fields} in the plant file or in a catalogue file of your own{rating}.")
    )


def same_size(spec: BearingSpec) -> list[BearingSpec]:
    """Return the other listed bearings of this bore, outside diameter and width, highest rating first.

    They carry load the same way (radial or thrust), and an insert is replaced by inserts only.
    """
    entries = [] if spec.missing else _by_size().get((spec.bore_mm, spec.outside_mm, spec.width_mm), [])
    others = (find_bearing(entry.full_name) for entry in entries if entry.name != spec.row)
    return sorted((other for other in others if _seat(other) == _seat(spec)), key=lambda other: -other.c_n)


def _seat(spec: BearingSpec) -> tuple[bool, ...]:
    cylindrical_outside = spec.unit is not None and spec.unit.has_cylindrical_outside
    return (
        spec.is_thrust,
        spec.type in ("linear_ball", "combined_needle"),
        spec.type == "insert_ball",
        cylindrical_outside,
    )


@cache
def _by_size() -> dict[tuple[float, ...], list[Entry]]:
    sizes: dict[tuple[float, ...], list[Entry]] = {}
    for entry in index().entries.values():
        sizes.setdefault(entry.size_mm, []).append(entry)
    return sizes


def _near_matches(key: str, own: Sequence[BearingSpec]) -> list[str]:
    names = {each: entry.name for each, entry in index().entries.items()}
    names |= {record["unit"]: record["unit"] for record in records("units")}
    names |= {key_of(spec.designation.upper()): spec.designation for spec in own}
    bare = re.sub(r"(?<=\d{4})(?:2RS1?|2Z|ZZ|DDU|LLU).*", "", key)
    lookalike = [each for each in [bare.translate(str.maketrans("OIL", "011"))] if each in names]
    cones = [each for each in names if each.startswith((f"{bare}/", f"{bare}R/"))]
    close = get_close_matches(bare, names, n=200, cutoff=0.65)
    close.sort(key=lambda each: _distance(bare, each))
    return [names[each] for each in dict.fromkeys(lookalike + cones + close)][:5]


def _distance(typed: str, name: str) -> tuple[int, int]:
    """Count the characters to change, add or remove; among equals, a later first difference is nearer."""
    steps = SequenceMatcher(None, typed, name).get_opcodes()
    edits = sum(max(end - start, to - at) for kind, start, end, at, to in steps if kind != "equal")
    differs = [one != other for one, other in zip_longest(typed, name)]
    return min(edits, sum(differs)), -[*differs, True].index(True)
