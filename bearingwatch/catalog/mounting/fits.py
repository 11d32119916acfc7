"""Recommended shaft and housing tolerances, with their limits."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from bearingwatch.catalog.data_files import CROSSED_ROLLER_MAKER, index, key_of
from bearingwatch.catalog.mounting.sleeves import sleeves_for
from bearingwatch.catalog.mounting.tables import Span
from bearingwatch.catalog.mounting.tolerances import Seat, grade_um, inch_rings, limits_um
from bearingwatch.catalog.spec import BearingSpec

# The ring round which the load travels, and which must therefore sit tight.
TightRing = Literal["inner", "outer", "both"]
Load = Literal["light", "normal", "heavy"]
Steps = Sequence[tuple[float, str]]  # a tolerance for diameters up to each, in mm; empty is none


@dataclass(frozen=True, slots=True)
class Fit:
    seat: Seat
    tolerance: str  # an ISO 286 class, or the upper and lower limit in µm
    condition: str
    source: str
    diameter_mm: float  # nominal; under a sleeve it is less than the bearing's bore
    limits_um: Span | None
    roundness_um: float | None  # on the radius


@dataclass(frozen=True, slots=True)
class Seating:
    """What is known of the place where a bearing sits. None and empty are not known."""

    equivalent_load_n: float | None = None
    tight_ring: TightRing | None = None
    shaft_fit: str = ""  # from the machine's drawing
    housing_fit: str = ""


@dataclass(frozen=True, slots=True)
class _Advice:
    seat: Seat
    tolerance: str
    condition: str
    source: str
    rings: tuple[TightRing, ...] = ("inner", "outer", "both")  # for which it holds
    diameter_mm: float | None = None


_TIGHT_SHAFT: tuple[TightRing, ...] = ("inner", "both")
_LOADS: dict[Load, str] = {
    "normal": "normal load (5 to 10 % of C)",
    "light": "light load (up to 5 % of C)",
    "heavy": "heavy load (above 10 % of C) or shocks",
}
_KOYO, _NTN = "Koyo table 9-4", "NTN Large Bearings, table 4.2"
_SHAFTS: dict[str, dict[Load, Steps]] = {
    "ball": {
        "light": ((18, "h5"), (100, "js6"), (200, "k6")),
        "normal": ((18, "js5"), (100, "k5"), (140, "m5"), (200, "m6"), (280, "n6")),
    },
    "roller": {
        "light": ((40, "js6"), (140, "k6"), (200, "m6")),
        "normal": ((40, "k5"), (100, "m5"), (140, "m6"), (200, "n6"), (400, "p6")),
        "heavy": ((50, ""), (140, "n6"), (200, "p6"), (math.inf, "r6")),
    },
    "spherical": {
        "normal": ((40, "k5"), (65, "m5"), (100, "m6"), (140, "n6"), (280, "p6"), (500, "r6")),
        "heavy": ((50, ""), (100, "n6"), (140, "p6"), (200, "r6")),
    },
}
# The text of Koyo's table lost these rows. NTN prints the same table.
_LOST_ROWS = {("light", "m6"), ("normal", "m6"), ("normal", "n6"), ("normal", "p6"), ("normal", "r6")}
_SHAFT_COLUMNS = {
    **dict.fromkeys(("deep_groove_ball", "angular_contact_ball", "four_point_ball"), "ball"),
    "self_aligning_ball": "ball",
    "cylindrical_roller": "roller",
    "tapered_roller": "roller",
    "spherical_roller": "spherical",
}


def fits_for(spec: BearingSpec, seating: Seating) -> list[Fit]:
    """Return the fits that may apply. Each seat's first is the one to work to: the drawing's, if given."""
    advised = [each for each in _advice(spec, seating) if each.tolerance]
    advised = [each for each in advised if seating.tight_ring in (None, *each.rings)]
    fits: list[Fit] = []
    given: tuple[tuple[Seat, str], ...] = (("shaft", seating.shaft_fit), ("housing", seating.housing_fit))
    for seat, tolerance in given:
        of_seat = [each for each in advised if each.seat == seat]
        if tolerance and not (of_seat and of_seat[0].tolerance == tolerance):
            diameters = dict.fromkeys([each.diameter_mm for each in of_seat] or [None])
            drawn = [
                _Advice(seat, tolerance, "as specified for this machine", "given", diameter_mm=d)
                for d in diameters
            ]
            of_seat = drawn + of_seat
        fits += [_with_limits(spec, each) for each in of_seat]
    return fits


def first_fit(fits: Sequence[Fit], seat: Seat) -> Fit | None:
    return next((fit for fit in fits if fit.seat == seat), None)


def _with_limits(spec: BearingSpec, advice: _Advice) -> Fit:
    on_shaft = advice.seat == "shaft"
    diameter_mm = advice.diameter_mm or (spec.bore_mm if on_shaft else spec.outside_mm)
    roundness_um = grade_um(4 if on_shaft and not spec.taper else 5, diameter_mm)  # Koyo tables 14-1 and 9-4
    limits = limits_um(advice.tolerance, diameter_mm)
    condition, source = advice.condition, advice.source
    return Fit(advice.seat, advice.tolerance, condition, source, diameter_mm, limits, roundness_um)


def _load_class(spec: BearingSpec, load_n: float | None) -> Load | None:
    if load_n is None:
        return None
    return "heavy" if load_n > 0.10 * spec.c_n else "normal" if load_n > 0.05 * spec.c_n else "light"


def _step(steps: Steps, diameter_mm: float) -> str:
    return next((tolerance for up_to_mm, tolerance in steps if diameter_mm <= up_to_mm), "")


def _advice(spec: BearingSpec, seating: Seating) -> Iterator[_Advice]:
    load = _load_class(spec, seating.equivalent_load_n)
    for sleeve in sleeves_for(spec):
        tolerance, source = ("h9", "NTN section 13.2") if spec.unit else ("h9/IT5", _KOYO)
        yield _Advice(
            "shaft", tolerance, f"under the {sleeve.kind} sleeve", source, diameter_mm=sleeve.shaft_mm
        )
    if spec.unit:
        if spec.unit.family == "CS":
            yield _Advice(
                "shaft", "js5" if spec.bore_mm <= 18 else "k5", "usual duty", "NTN's table of CS inserts"
            )
    elif spec.type == "crossed_roller":
        yield from _crossed_roller(spec.row)
    elif spec.type == "needle_roller":
        yield from _needle(spec)
    elif spec.type == "linear_ball":
        source = "Koyo's linear bearing fits"
        yield _Advice("shaft", "h6" if spec.row.startswith("SDE") else "g6", "normal clearance", source)
        yield _Advice("housing", "H7", "sliding fit", source)
    elif spec.is_thrust:
        yield from _thrust(spec)
    elif (entry := index().entries.get(key_of(spec.row))) and entry.family.startswith("railway"):
        if not spec.bore_mm % 1:  # the inch units' rings run oversize, so these classes would not grip
            source = "Koyo's axle bearing fits"
            yield _Advice("shaft", _step(((140, "n6"), (240, "p6")), spec.bore_mm), "axle journal", source)
            yield _Advice("housing", "H7", "axle box", source)
    elif rings := inch_rings(spec):
        yield from (_metric_cone if rings[0].startswith("J") else _inch_cone)(spec.bore_mm, load)
        yield from (_metric_cup if rings[1].startswith("J") else _inch_cup)(spec.outside_mm)
    elif spec.type in _SHAFT_COLUMNS and (spec.bore_mm < 10 or not spec.bore_mm % 1):
        if not spec.taper:
            yield from _radial_shaft(spec, load)
        yield from _radial_housing(load)


def _radial_shaft(spec: BearingSpec, load: Load | None) -> Iterator[_Advice]:
    column = _SHAFTS[_SHAFT_COLUMNS[spec.type]]
    listed = {each: _step(column.get(each, ()), spec.bore_mm) for each in _LOADS}
    remark = ""
    if load and not listed[load]:
        load, remark = "normal", f"; the table has none for this bearing's {load} load"
    for each in [load] if load else _LOADS:
        clearance = "; needs more than normal clearance" if each == "heavy" else ""
        source = _NTN if (each, listed[each]) in _LOST_ROWS else _KOYO
        yield _Advice(
            "shaft", listed[each], f"turning shaft, {_LOADS[each]}{clearance}{remark}", source, _TIGHT_SHAFT
        )
    yield _Advice("shaft", "g6", "shaft at rest, inner ring free to slide", _KOYO, ("outer",))
    yield _Advice("shaft", "h6", "shaft at rest, inner ring need not slide", _KOYO, ("outer",))


def _radial_housing(load: Load | None) -> Iterator[_Advice]:
    yield _Advice("housing", "H7", "outer ring at rest under a load of fixed direction", _KOYO, ("inner",))
    if load != "light":
        yield _Advice("housing", "K7", "load of changing direction, normal or heavy", _KOYO, ("both",))
        yield _Advice("housing", "N7", "turning outer ring, normal or heavy load", _KOYO, ("outer",))
    if load in (None, "light"):
        yield _Advice("housing", "JS7", "load of changing direction, light", _KOYO, ("both",))
        yield _Advice("housing", "M7", "turning outer ring, light load", _KOYO, ("outer",))
    if load in (None, "heavy"):
        yield _Advice("housing", "P7", "turning outer ring, heavy load in a thin housing", _KOYO, ("outer",))


def _inch_cone(bore_mm: float, load: Load | None) -> Iterator[_Advice]:
    source = "Koyo table 9-7, class 4"
    heavy = f"; under heavy load aim at {bore_mm / 2:.0f} µm of mean interference" if load == "heavy" else ""
    turning = _step(((76.2, "+38/+25"), (304.8, "+64/+38"), (609.6, "+127/+76")), bore_mm)
    yield _Advice("shaft", turning, f"turning shaft, normal load{heavy}", source, _TIGHT_SHAFT)
    at_rest = _step(((76.2, "+13/0"), (304.8, "+25/0"), (609.6, "+51/0")), bore_mm)
    yield _Advice("shaft", at_rest, "shaft at rest, cone need not slide", source, ("outer",))
    sliding = _step(((76.2, "0/-13"), (304.8, "0/-25"), (609.6, "0/-51")), bore_mm)
    yield _Advice("shaft", sliding, "shaft at rest, cone free to slide", source, ("outer",))


def _inch_cup(outside_mm: float) -> Iterator[_Advice]:
    source = "Koyo table 9-7, class 4"
    floating = _step(((304.8, "+76/+51"), (609.6, "+152/+102")), outside_mm)
    yield _Advice("housing", floating, "cup at rest, floating or clamped", source, ("inner",))
    yield _Advice(
        "housing", _step(((127, "+25/0"),), outside_mm), "cup at rest, adjustable", source, ("inner",)
    )
    tight = _step(((76.2, "-13/-38"), (304.8, "-25/-51"), (609.6, "-25/-76")), outside_mm)
    yield _Advice("housing", tight, "turning cup, or one that is not adjusted", source)


def _metric_cone(bore_mm: float, load: Load | None) -> Iterator[_Advice]:
    source = "Koyo table 9-6, class PK"
    if load != "heavy":
        normal = _step(((120, "m6"), (500, "n6")), bore_mm)
        yield _Advice("shaft", normal, "turning shaft, normal load", source, _TIGHT_SHAFT)
    if load in (None, "heavy"):
        heavy = _step(((120, "n6"), (180, "p6"), (250, "r6"), (500, "r7")), bore_mm)
        yield _Advice("shaft", heavy, f"{_LOADS['heavy']}, whichever ring turns", source)
    if load != "heavy":
        at_rest = _step(((80, ""), (315, "h6")), bore_mm)
        yield _Advice("shaft", at_rest, "shaft at rest, normal load", source, ("outer",))


def _metric_cup(outside_mm: float) -> Iterator[_Advice]:
    if outside_mm <= 400:
        source = "Koyo table 9-6, class PK"
        floating = "G7" if outside_mm <= 315 else "F6"
        yield _Advice("housing", floating, "cup at rest, floating or clamped", source, ("inner",))
        yield _Advice("housing", "J7", "cup at rest, adjustable", source, ("inner",))
        yield _Advice("housing", "P7", "cup at rest, not adjusted", source, _TIGHT_SHAFT)
        yield _Advice("housing", "R7", "turning cup", source, ("outer",))


def _crossed_roller(row: str) -> Iterator[_Advice]:
    source = CROSSED_ROLLER_MAKER
    if row.startswith("SRU"):
        yield _Advice("shaft", "h7", "any load", source)
        yield _Advice("housing", "H7", "any load", source)
    elif re.match(r"SRB\d", row):
        yield _Advice("shaft", "h5", "turning inner ring, C1 clearance", source, _TIGHT_SHAFT)
        yield _Advice("housing", "H7", "turning inner ring, C1 clearance", source, _TIGHT_SHAFT)
        yield _Advice("shaft", "g5", "turning outer ring, C1 clearance", source, ("outer",))
        yield _Advice("housing", "JS7", "turning outer ring, C1 clearance", source, ("outer",))


def _needle(spec: BearingSpec) -> Iterator[_Advice]:
    source = "Koyo's needle roller fits"
    if re.match(r"K\d", spec.row):
        yield _Advice(
            "shaft", "h5" if spec.bore_mm <= 50 else "g5", "normal clearance; hardened as a raceway", source
        )
        yield _Advice("housing", "G6", "hardened as a raceway", source)
    elif spec.row.startswith(("HK", "BK")):
        yield _Advice("shaft", "h5", "turning shaft; hardened as a raceway", source, _TIGHT_SHAFT)
        yield _Advice("housing", "N6", "thick steel or cast iron", source, _TIGHT_SHAFT)
        yield _Advice("shaft", "f5", "shaft at rest; hardened as a raceway", source, ("outer",))
        yield _Advice("housing", "R6", "turning housing, or one of less rigid material", source)
    elif spec.row.startswith(("NK", "RNA", "NA")):
        yield _Advice("housing", "H7", "load at rest against the housing", source, ("inner",))
        yield _Advice("housing", "N7", "load turning against the housing", source, ("outer", "both"))


def _thrust(spec: BearingSpec) -> Iterator[_Advice]:
    source = "Koyo tables 9-3 and 9-8"
    if spec.type == "thrust_ball":
        yield _Advice("shaft", "js6", "axial load only", source)
        yield _Advice("housing", "H8", "axial load only", source)
    elif spec.type == "spherical_thrust_roller":
        turning = _step(((200, "k6"), (400, "m6"), (math.inf, "n6")), spec.bore_mm)
        yield _Advice("shaft", "js6", "axial load only, or shaft at rest", source)
        yield _Advice("shaft", turning, "turning shaft with radial load too", source, _TIGHT_SHAFT)
        yield _Advice("housing", "H7", "housing at rest, with radial load too", source, ("inner",))
        yield _Advice("housing", "K7", "turning housing, with radial load too", source, ("outer", "both"))
    else:
        source = "Koyo's thrust needle and roller fits"
        yield _Advice("shaft", "h8", "guiding the cage and a loose washer", source)
        yield _Advice("shaft", "h6", "under a shaft washer", source)
        yield _Advice("housing", "H7", "round a housing washer", source)
