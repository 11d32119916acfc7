"""NTN's bearing units and inserts: from a unit's name to its insert, seals and lubrication."""

import re
from dataclasses import replace
from functools import cache
from typing import Any

from bearingwatch.catalog.codes import inch_bore_mm
from bearingwatch.catalog.data_files import index, records
from bearingwatch.catalog.spec import BearingSpec, Unit, noted, with_bore

# NTN table 6.5. S is no housing but the cylindrical outside of a bare insert.
_HOUSINGS = (
    "P IP HP UP PB PL PE PG IPG PM UPM PR PP RPP PT F FS FC FL FU FLU FA FB FD FH FE FG FSG FCG FLG QFM FM "
    "FLR PF RPF PFL RPFL T TG TM C HB L M S"
)
_KIND = re.compile(rf"(UC|UK|UEL|AS|AEL|CS)({_HOUSINGS.replace(' ', '|')}|)")
_STAINLESS_HOUSINGS = ("PM", "UPM", "QFM", "FM", "TM", "PR", "FLR")
_FRAMES = ("PT", "L", "M")  # take-up frames: the number after the size is their travel
_NAME = re.compile(
    r"(?P<stainless>F-?)?(?:A-|\d\d(?=C))?(?:(?P<cover>F?SM?|CM?E?|RM)-)?(?P<kind>[A-Z]+?)-?"
    r"(?P<size>[23X]\d\d)(?:-(?P<inch>\d{1,3})(?!\d))?(?P<suffixes>.*)"
)
_SUFFIX = re.compile(
    r"D1|HT2|CT1|LL[JSU]|LT?3|RT|LP0[39]|G00|E4|L\d{3}|[;+]?H[AES]?23\d\dX?|W[3-6]|N[1R]?|F[127]|H[45]|T?G2?"
    r"|F?C[DE]?|FD|VN|S6|[DELSUY]"
)
_TRIPLE_LIPS = {"LLJ", "LLS", "L3", "LT3", "RT"}
_NO_NIPPLE = {"G00", "E4"}

# NTN section 10: bore times speed, with the standard and the triple-lip seal.
_SPEED_LIMIT_MM_RPM, _TRIPLE_LIP_LIMIT_MM_RPM = 120_000, 36_000
# Tables 6.3, 11.1 and 11.2, in °C. The solid lubricants' upper limit is that for long running.
_TEMPERATURES_C = {
    "LP03": (-20.0, 60.0),
    "LP09": (-10.0, 80.0),
    "L535": (None, 180.0),
    "HT2": (None, 150.0),
    "CT1": (-50.0, 80.0),
}
_STANDARD_TEMPERATURES_C = (-15.0, 100.0)


def find_unit(text: str) -> BearingSpec | None:
    """Return the insert of a unit, or a bare insert, from a tidied designation."""
    text = re.sub(r"^(F|[SC]M?|CM?E) (?=[UA])", r"\1-", text)
    name = _NAME.fullmatch(re.sub(r"(?<=\d{3}) (?=\d)", "-", text).replace(" ", ""))
    suffixes = _suffixes(name["suffixes"]) if name else None
    if name is None or suffixes is None or (unit := _unit(name, suffixes)) is None:
        return None
    stainless = bool(name["stainless"]) or unit.housing in _STAINLESS_HOUSINGS
    entry = index().entries.get(("F" if stainless else "") + unit.family + unit.size)
    if entry is None:
        return None
    spec = replace(entry.spec(), designation=name[0])
    if name["inch"] and unit.housing not in _FRAMES:
        bored = with_bore(spec, inch_bore_mm(name["inch"]))
        if bored is None or unit.family.startswith("UK"):
            return None
        spec = bored
    if stainless and "D1" not in suffixes:
        suffixes.add("LP09")  # as NTN supplies them
    if not _KIND.fullmatch(name["kind"]):
        note = f"NTN's table of equivalents gives {unit.family}{unit.housing}{unit.size} for {name[0]}."
        spec = noted(spec, note)
        suffixes.discard("LP09")
    return _as_supplied(spec, unit, suffixes)


def _suffixes(text: str) -> set[str] | None:
    compact = re.sub(r"[/._-]", "", text)
    found = _SUFFIX.findall(compact)
    return set(found) if "".join(found) == compact else None


def _unit(name: re.Match[str], suffixes: set[str]) -> Unit | None:
    kind, size, cover = name["kind"], name["size"], name["cover"] or ""
    like = _other_names().get(kind, [])
    same = [each for each in like if each["series"] == size[0] and each["suffix"] in suffixes]
    if same and not cover:
        kind, cover = same[0]["ntn"], same[0]["cover"]
    elif like and not _KIND.fullmatch(kind):
        kind = like[0]["ntn"]
    if not (parts := _KIND.fullmatch(kind)):
        return None
    family, housing = (kind, "") if parts[2] == "S" else parts.groups()
    listed = _housings().get(kind + size, {})
    radial_n, axial_n = (
        float(listed[key]) if listed.get(key) else None for key in ("radial_limit_n", "axial_limit_n")
    )
    unit = Unit(family, size, housing, cover, bolt=listed.get("thread", ""))
    return replace(unit, housing_radial_limit_n=radial_n, housing_axial_limit_n=axial_n)


@cache
def _housings() -> dict[str, dict[str, str]]:
    return {record["unit"]: record for record in records("units")}


@cache
def _other_names() -> dict[str, list[dict[str, str]]]:
    names: dict[str, list[dict[str, str]]] = {}
    for record in records("equivalents"):
        names.setdefault(record["prefix"], []).append(record)
    return names


def _as_supplied(spec: BearingSpec, unit: Unit, suffixes: set[str]) -> BearingSpec:
    notes = list(spec.notes)
    if suffixes & {"LP03", "LP09"}:
        unit = replace(unit, grade="solid_lubricant")
    elif suffixes & {"HT2", "CT1"}:
        unit = replace(unit, grade="heat_resistant" if "HT2" in suffixes else "cold_resistant")
    regreased = "D1" in suffixes or (unit.family in ("UC", "UK", "UEL") and not suffixes & _NO_NIPPLE)
    regreased = regreased and unit.grade != "solid_lubricant"
    if regreased and "D1" not in suffixes:
        notes.append(
            "Taken to have a grease nipple, as such units are usually sold. NTN's own has one only with "
            "the suffix D1; if there is none, set 'sealing: sealed'."
        )
    if unit.housing:
        notes.insert(0, f"The sizes and ratings are those of the insert, {spec.row}.")
    changes: dict[str, Any] = {"sealing": "relubricatable_unit" if regreased else "sealed"}
    changes["temperature_min_c"], changes["temperature_max_c"] = next(
        (limits for suffix, limits in _TEMPERATURES_C.items() if suffix in suffixes), _STANDARD_TEMPERATURES_C
    )
    if not suffixes & {"HT2", "CT1", "U"}:  # those have shields, for which NTN gives no figure
        limit = _TRIPLE_LIP_LIMIT_MM_RPM if suffixes & _TRIPLE_LIPS else _SPEED_LIMIT_MM_RPM
        changes["limiting_speed_rpm"] = float(round(limit / spec.bore_mm))
    changes["taper"] = 12 if unit.family.startswith("UK") else None
    return replace(spec, unit=unit, notes=tuple(notes), **changes)
