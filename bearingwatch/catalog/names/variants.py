"""A bearing as its suffixes change it: contact angle, design, pairing, seals and bore."""

import re
from dataclasses import replace
from typing import Literal

from bearingwatch.catalog.codes import inch_bore_mm, inches_mm, sixteenths_mm
from bearingwatch.catalog.data_files import KOYO, Entry, index, key_of
from bearingwatch.catalog.estimates import ESTIMATE
from bearingwatch.catalog.names.basic import listed
from bearingwatch.catalog.names.suffix_table import Seal
from bearingwatch.catalog.names.suffixes import Suffixes
from bearingwatch.catalog.spec import BearingSpec, noted, with_bore
from bearingwatch.catalog.unknown import known_shape, partial_spec

_ARRANGEMENTS: dict[str, Literal["back_to_back", "face_to_face", "tandem"]] = {
    "DB": "back_to_back",
    "DF": "face_to_face",
    "DT": "tandem",
}
# By the ribs; other forms float.
_AXIAL_DIRECTIONS = {"NUP": 2, "NH": 2, "NJP": 2, "NP": 2, "NJ": 1, "NF": 1, "NUJ": 1, "NCF": 1, "SL1": 1}
_ANGLE_LETTERS = {
    "angular_contact_ball": {15.0: "C", 30.0: "", 40.0: "B"},
    "tapered_roller": {20.0: "C", 28.8: "D"},
}
_WRITE_NO_LETTER_FOR_30_DEG = (KOYO, "NTN", "NACHI", "NSK")
_CROSSED_ROLLER_LIMIT_C = 80.0
_CAGE_NOTE = "These are the figures with a machined cage; with a pressed cage the limiting speed is 80 %."


def listed_variant(spec: BearingSpec, typed: str, suffixes: Suffixes) -> BearingSpec:
    """Return the catalogue's bearing for these suffixes; `typed` is the basic number that gave `spec`."""
    if suffixes.special:
        return partial_spec(typed, type=spec.type)
    if spec.missing or spec.unit:
        return spec
    as_found = spec.row
    spec = _with_angle(spec, suffixes)
    if suffixes.design == "E" and spec.type == "cylindrical_roller":
        reinforced = re.sub(r"^NF?(?=\d)", "NU", spec.row) + "R"  # as Koyo names it
        spec = _as_row(spec, index().entries.get(reinforced))
    if suffixes.pairing and spec.rows == 1:
        spec = _paired(spec, suffixes.pairing)
    own_seal = entry.seal if (entry := index().entries.get(key_of(spec.row))) else ""
    seal = suffixes.seal or (Seal("sealed", own_seal) if own_seal else None)
    sealed = _sealed_entry(spec.row, seal) if seal else None
    spec = _by_type(_as_row(spec, sealed), typed, suffixes)
    if spec.maker != ESTIMATE and suffixes.design:
        spec = with_design(spec, suffixes.design)
    elif spec.maker != ESTIMATE and key_of(as_found) != typed and not spec.estimated:
        spec = noted(spec, f"Row {spec.row} is used for {typed}; another design may be rated otherwise.")
    return with_seal(spec, seal, has_row=bool(sealed and sealed.seal == seal.row)) if seal else spec


def with_marks(spec: BearingSpec, suffixes: Suffixes) -> BearingSpec:
    """Add what changes no rating."""
    is_1_in_30 = re.match(r"24[01]|C4[01]", spec.row) is not None  # though stores lists write a plain K
    taper = (30 if is_1_in_30 else suffixes.taper or 12) if suffixes.taper or suffixes.sleeve else spec.taper
    return replace(
        spec,
        clearance=suffixes.clearance or spec.clearance,
        taper=taper,
        sleeve=suffixes.sleeve or spec.sleeve,
        lubrication_groove=suffixes.groove or spec.lubrication_groove,
    )


def with_seal(spec: BearingSpec, seal: Seal, *, has_row: bool = False) -> BearingSpec:
    """Return the bearing with these seals. `has_row` says that its figures are already theirs."""
    if spec.type in ("crossed_roller", "linear_ball", "combined_needle"):
        return noted(spec, "This type is regreased whether or not it has seals.")
    if seal.sealing == "open":
        spec = noted(spec, "The suffix closes one side only, so the bearing is lubricated as an open one.")
    elif spec.type.endswith("_roller") and not has_row:
        spec = noted(spec, "The figures are the open bearing's; a sealed one may be wider or rated lower.")
    if seal.row != "ZZ" and not has_row and spec.limiting_speed_rpm:
        note = f"This seal's limiting speed is not listed; it is below {spec.limiting_speed_rpm:,.0f} rpm."
        spec = noted(replace(spec, limiting_speed_rpm=None), note)
    return replace(spec, sealing=seal.sealing, seal=seal.row, limiting_speed_oil_rpm=None)


def with_design(spec: BearingSpec, suffix: str) -> BearingSpec:
    return noted(spec, f"The suffix {suffix} may change the rating; row {spec.row} is used.")


def with_number(spec: BearingSpec, number: str) -> tuple[BearingSpec, str] | None:
    """Return the bearing with a number that follows its name, and what that means; None if it is unclear."""
    digits = number.removesuffix("MM").removesuffix("IN")
    if number.endswith("IN") or "/" in number or digits == "1":
        sizes_mm = [inches_mm(digits)]
    elif number.isdigit():
        sizes_mm = [float(digits), inch_bore_mm(digits) if len(digits) == 3 else sixteenths_mm(digits)]
    else:
        sizes_mm = [float(digits)]
    if sizes_mm[0] in (spec.bore_mm, spec.outside_mm, spec.width_mm):
        return spec, "one of its sizes"
    if spec.taper:
        shafts_mm = [size_mm for size_mm in sizes_mm if 0.75 < size_mm / spec.bore_mm < 1]
        return (spec, f"on a sleeve, for a shaft of {shafts_mm[0]:g} mm") if shafts_mm else None
    bored = [each for size_mm in sizes_mm if (each := with_bore(spec, size_mm))]
    return (bored[0], f"a bore of {bored[0].bore_mm:g} mm") if len(bored) == 1 else None


def _as_row(spec: BearingSpec, entry: Entry | None) -> BearingSpec:
    if entry is None or spec.maker == ESTIMATE:
        return spec
    row = entry.spec()
    return replace(row, brand=spec.brand, notes=tuple(dict.fromkeys((*row.notes, *spec.notes))))


def _with_angle(spec: BearingSpec, suffixes: Suffixes) -> BearingSpec:
    number = re.fullmatch(r"(7\d{3}|7\d/\d+)|(3\d\d(?:\d\d|/\d\d))(?:JR|J|R)?", spec.row)
    if not number or spec.rows > 1 or spec.type not in _ANGLE_LETTERS:
        return spec
    angle_deg, notes = suffixes.angle_deg, []
    if number[1] and not angle_deg:
        is_japanese = spec.brand in _WRITE_NO_LETTER_FOR_30_DEG if spec.brand else bool(suffixes.pairing)
        angle_deg = 40.0 if number[1][1] in "234" and not is_japanese else 30.0
        notes.append(
            f"The name gives no contact angle, and makers differ; {angle_deg:g}° is taken. "
            f"Write {number[1]}A for 30°, {number[1]}B for 40° or {number[1]}C for 15°."
        )
    if not angle_deg or abs(angle_deg - (spec.contact_angle_deg or 0)) < 2:
        return replace(spec, notes=(*spec.notes, *notes))
    letter = _ANGLE_LETTERS[spec.type].get(angle_deg)
    row = listed((number[1] or number[2]) + letter) if letter is not None else None
    series = spec.diameter_series
    row = row or partial_spec(
        spec.row, contact_angle_deg=angle_deg, diameter_series=series, **known_shape(spec)
    )
    return replace(row, brand=spec.brand, notes=(*row.notes, *notes))


def _paired(spec: BearingSpec, pairing: str) -> BearingSpec:
    if spec.maker != ESTIMATE and (pair := index().entries.get(spec.row + pairing)):
        return _as_row(spec, pair)
    factor = 2**0.7 if spec.is_ball else 2 ** (7 / 9)  # ISO 281, for two rows
    pair_of = replace(
        spec,
        rows=2,
        arrangement=_ARRANGEMENTS[pairing],
        width_mm=2 * spec.width_mm,
        c_n=float(f"{factor * spec.c_n:.3g}"),
        c0_n=spec.c0_n and 2 * spec.c0_n,
        cu_n=spec.cu_n and 2 * spec.cu_n,
        estimated=tuple(dict.fromkeys((*spec.estimated, "width_mm", "c_n", "c0_n"))),
    )
    pair_of = noted(pair_of, "The width and ratings are estimated for the pair, from one bearing by ISO 281.")
    return pair_of if pairing == "DT" else replace(pair_of, y1=None, y2=None, y0=None)


def _sealed_entry(row: str, seal: Seal) -> Entry | None:
    """Return the row with this seal, or else with any: sealed forms share their width and ratings."""
    forms = index().sealed.get(row, {})
    return forms.get(seal.row) or (forms.get("ZZ") if seal.sealing != "open" else None)


def _by_type(spec: BearingSpec, typed: str, suffixes: Suffixes) -> BearingSpec:
    if spec.type == "cylindrical_roller" and spec.axial_directions is None:
        ribs = re.search("|".join(_AXIAL_DIRECTIONS), typed)
        directions = _AXIAL_DIRECTIONS[ribs[0]] if ribs else 0
        return replace(spec, axial_directions=min(directions + suffixes.angle_ring, 2))
    if spec.type == "crossed_roller":
        return replace(spec, temperature_max_c=_CROSSED_ROLLER_LIMIT_C)
    if spec.type == "angular_contact_ball" and spec.row.startswith("7") and spec.maker == KOYO:
        return _as_arranged(noted(spec, _CAGE_NOTE))
    if spec.type == "needle_thrust" or spec.row.startswith("K.8"):
        return noted(spec, "It is rollers in a cage: the width is their diameter, without washers.")
    if (
        spec.type in ("needle_roller", "combined_needle")
        and spec.maker == KOYO
        and not spec.pitch_diameter_mm
    ):
        return noted(spec, "It has no inner ring: the bore is the diameter under the rollers.")
    return spec


def _as_arranged(spec: BearingSpec) -> BearingSpec:
    arrangement = _ARRANGEMENTS.get(spec.row[-2:])
    if arrangement is None:
        return spec
    if arrangement == "tandem":  # it takes the load as one bearing does
        single = index().entries[spec.row[:-2]].spec()
        spec = replace(spec, y1=single.y1, y2=single.y2, y0=single.y0)
    return noted(replace(spec, arrangement=arrangement), "The width and ratings are those of the pair.")
