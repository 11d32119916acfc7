"""Permissible misalignment, standard preloads and the strength of cast housings."""

import math
import re
from typing import Literal

from bearingwatch.catalog.mounting.sleeves import basic_number
from bearingwatch.catalog.mounting.tables import Span, records
from bearingwatch.catalog.spec import BearingSpec, Unit

HousingDuty = Literal["steady", "pulsating", "reversing", "shock"]

HOUSING_SAFETY: dict[HousingDuty, float] = {"steady": 4, "pulsating": 6, "reversing": 10, "shock": 15}
PRELOAD_NAMES = {"S": "slight", "L": "light", "M": "medium", "H": "heavy"}

_SINGLE_ROW_MINUTES: dict[str, Span] = {
    "deep_groove_ball": (8, 12),
    "angular_contact_ball": (2, 2),
    "cylindrical_roller": (2, 4),
    "tapered_roller": (3, 3),
    "spherical_thrust_roller": (120, 180),
}
_SPHERICAL_DEG = {"213": 1.0, "240": 2.0, "223": 2.0, "241": 2.5, "232": 2.5}
_SPHERICAL_DEG |= dict.fromkeys(("239", "230", "231", "222"), 1.5)


def misalignment_deg(spec: BearingSpec) -> Span | None:
    """Return the angle by which shaft and housing may differ; the low end is for heavier loads."""
    angle_deg: float | None = None
    if spec.unit:
        angle_deg = _unit_misalignment_deg(spec.unit)
    elif spec.type == "spherical_roller":
        angle_deg = _SPHERICAL_DEG.get(basic_number(spec)[:3])
    elif spec.type == "self_aligning_ball":
        angle_deg = 1.5 if spec.sealing == "sealed" else 3.0 if spec.diameter_series == 3 else 2.5
    elif spec.type == "thrust_ball":
        angle_deg = 0.0 if basic_number(spec).startswith(("51", "52")) else None  # flat seats
    elif spec.rows > 1 or spec.arrangement != "single":
        angle_deg = 0.0 if spec.type == "angular_contact_ball" else None
    elif minutes := _SINGLE_ROW_MINUTES.get(spec.type):
        return round(minutes[0] / 60, 3), round(minutes[1] / 60, 3)
    return None if angle_deg is None else (angle_deg, angle_deg)


def _unit_misalignment_deg(unit: Unit) -> float | None:
    """NTN section 14.1.1: beyond it the grease holes, or a cover's seal, no longer meet."""
    if unit.has_cylindrical_outside:  # it cannot swivel
        return None
    is_narrow = unit.family in ("AS", "AEL", "CS")
    return round(math.degrees(1 / 60 if unit.cover or is_narrow else 1 / 30), 2)


def preloads_n(spec: BearingSpec) -> dict[str, float]:
    """Return Koyo's standard preloads of a precision angular contact pair, by class (table 11-2)."""
    single = re.fullmatch(r"(7\d{3}C?)D[BF]", spec.row)
    return {
        record["preload"]: float(record["force_n"])
        for record in (records("preloads") if single else ())
        if single and record["bearing"] == single[1]
    }


def housing_breaking_load_n(spec: BearingSpec) -> float | None:
    """Return the mean load that breaks a cast pillow block when it presses on the base (NTN table 12.1)."""
    if not spec.unit:
        return None
    housing = spec.unit.housing + max(spec.unit.size, "203")  # the three smallest inserts share one
    loads = (
        float(record["breaking_load_n"]) for record in records("housings") if record["housing"] == housing
    )
    return next(loads, None)
