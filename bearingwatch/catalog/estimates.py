"""Ratings for a size that no catalogue lists: its neighbours', scaled by the size laws of ISO 281 and 76."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from heapq import nsmallest
from typing import Any

from bearingwatch.catalog.codes import coded_bore_mm
from bearingwatch.catalog.data_files import FAMILIES, index
from bearingwatch.catalog.spec import BearingSpec, BearingType

ESTIMATE = "estimate"  # in place of a maker, so that it shows wherever a rating's source does
ESTIMATE_NOTE = (
    "The ratings are an estimate from the nearest sizes in our catalogues. Give c_n from the maker's "
    "data sheet to rely on the life."
)

_NEIGHBOURS = 4
_FARTHEST = 1.6  # in the logarithm of size; nothing is estimated from further away
_LARGE_BALL_SECTION_MM = 42.0  # its balls reach 25.4 mm, beyond which ISO 281 lowers their exponent
# Types of which no row is listed are estimated as the most alike that is.
_ALIKE: dict[BearingType, BearingType] = {
    "four_point_ball": "angular_contact_ball",
    "toroidal_roller": "spherical_roller",
}
_OWN_ANGLE = ("angular_contact_ball", "four_point_ball")
_NO_SIZE_LAW = ("linear", "combined", "railway")  # families


def estimate_ratings(spec: BearingSpec, rows: Sequence[BearingSpec] | None = None) -> BearingSpec:
    """Return the bearing with estimated ratings, from `rows` or the listed ones; else with `c_n` missing."""
    rows = rows_like(spec) if rows is None else rows
    near = nsmallest(_NEIGHBOURS, rows, key=lambda row: _distance(spec, row))
    if not near or _distance(spec, near[0]) > _FARTHEST:
        return replace(spec, maker="", missing=("c_n",))

    def scaled(field: str, law: Callable[[BearingSpec], float]) -> float | None:
        known = [(row, value) for row in near if (value := getattr(row, field))]
        weights = [1 / (_distance(spec, row) ** 2 + 0.001) for row, _ in known]
        logs = [math.log(value / law(row)) for row, value in known]
        total = sum(weight * log for weight, log in zip(weights, logs, strict=True))
        return float(f"{law(spec) * math.exp(total / sum(weights)):.3g}") if known else None

    figures: dict[str, Any] = {
        "c_n": scaled("c_n", _dynamic_size),
        "c0_n": scaled("c0_n", _static_size),
        "limiting_speed_rpm": scaled("limiting_speed_rpm", lambda each: 1 / each.mean_diameter_mm),
        "limiting_speed_oil_rpm": scaled("limiting_speed_oil_rpm", lambda each: 1 / each.mean_diameter_mm),
    }
    if (
        spec.type not in _ALIKE
        and spec.type not in _OWN_ANGLE
        and not (spec.contact_angle_deg or spec.e or spec.y2)
    ):
        figures |= {field: getattr(near[0], field) for field in ("e", "y1", "y2", "y0", "contact_angle_deg")}
    figures = {field: value for field, value in figures.items() if value is not None}
    notes = tuple(dict.fromkeys((ESTIMATE_NOTE, *spec.notes)))
    return replace(spec, maker=ESTIMATE, estimated=tuple(figures), missing=(), notes=notes, **figures)


def estimate_rings(spec: BearingSpec) -> BearingSpec:
    """Return the bearing with the proportions of the listed one that is nearest in bore and rating."""
    rows = rows_like(spec) or listed_rows(spec.type)
    if not rows:
        return spec
    row = min(
        rows,
        key=lambda row: math.hypot(3 * math.log(row.bore_mm / spec.bore_mm), math.log(row.c_n / spec.c_n)),
    )
    scale = spec.bore_mm / row.bore_mm
    sizes: dict[str, Any] = {field: float(round(scale * getattr(row, field))) for field in spec.missing}
    note = f"Estimated from the bore and the rating: {', '.join(sizes)}."
    return replace(spec, estimated=spec.missing, missing=(), notes=(*spec.notes, note), **sizes)


def rows_like(spec: BearingSpec) -> list[BearingSpec]:
    """Return the listed bearings of this type and number of rows; of its contact angle, where that counts."""
    rows = listed_rows(_ALIKE.get(spec.type, spec.type))
    rows = [row for row in rows if row.rows == spec.rows or spec.type in _ALIKE]
    if spec.type == "four_point_ball" or (spec.type in _OWN_ANGLE and spec.rows == 1):
        angle_deg = min((30, 15, 40), key=lambda listed: abs(listed - (spec.contact_angle_deg or 30)))
        return [row for row in rows if row.contact_angle_deg == angle_deg and row.rows == 1]
    if spec.type == "tapered_roller":
        return [
            row for row in rows if ((row.contact_angle_deg or 0) > 24) == ((spec.contact_angle_deg or 0) > 24)
        ]
    return rows


@cache
def listed_rows(kind: BearingType) -> list[BearingSpec]:
    """Pairs, cages without rings, special rings and doubted rows would mislead."""
    rows = []
    seen = set()
    for entry in index().entries.values():
        if FAMILIES[entry.family][0] != kind or entry.family.startswith(_NO_SIZE_LAW) or entry.cells in seen:
            continue
        if (
            re.match(r"7\d+[BC]?D[BFT]|6\d+R$|11[23]\d\d$|5[234]\d{3}U?$|F-|K\.?\d", entry.name)
            or "unusual" in entry.cells
        ):
            continue
        seen.add(entry.cells)
        if kind != "needle_roller":
            rows.append(entry.spec())
        elif entry.name.startswith("RNA"):
            rows.append(replace(entry.spec(), bore_mm=coded_bore_mm(entry.name[5:])))
    return rows


def _section_mm(spec: BearingSpec) -> float:
    return spec.outside_mm - spec.mean_diameter_mm


def _by_section(spec: BearingSpec) -> bool:
    """Tell whether the section sets the size of its contacts, and the width nothing."""
    return spec.is_ball or spec.type == "spherical_thrust_roller"


def _distance(spec: BearingSpec, row: BearingSpec) -> float:
    """Proportions count twice, as they tell one series' design from another's."""
    size = math.log(spec.mean_diameter_mm / row.mean_diameter_mm)
    section = math.log(_section_mm(spec) / _section_mm(row))
    width = math.log(spec.width_mm / row.width_mm) - section
    is_radial_ball = _by_section(spec) and not spec.is_thrust and spec.rows == 1
    return math.hypot(size, 2 * (section - size), 0 if is_radial_ball else 2 * width)


def _dynamic_size(spec: BearingSpec) -> float:
    """ISO 281 for elements that fill the section and the pitch circle in fixed shares."""
    mean_mm, section_mm = spec.mean_diameter_mm, _section_mm(spec)
    if not _by_section(spec):
        across_mm, along_mm = (spec.width_mm, section_mm) if spec.is_thrust else (section_mm, spec.width_mm)
        return float(mean_mm**0.65 * across_mm**0.42 * along_mm**0.78)
    large = max(section_mm / _LARGE_BALL_SECTION_MM, 1) if spec.is_ball else 1
    return float(mean_mm**0.55 * section_mm**1.25 / large**0.4)


def _static_size(spec: BearingSpec) -> float:
    along_mm = _section_mm(spec) if _by_section(spec) or spec.is_thrust else spec.width_mm
    return spec.mean_diameter_mm * along_mm
