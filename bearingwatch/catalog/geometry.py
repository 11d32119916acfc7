"""Rolling-element geometry from catalogue figures, which never give the number or size of the elements."""

import math
from bisect import bisect
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from bearingwatch.catalog.codes import MM_PER_INCH
from bearingwatch.catalog.data_files import KOYO, NTN
from bearingwatch.catalog.spec import BearingSpec, BearingType, Geometry, Orders
from bearingwatch.errors import InputError

# Radial ball bearings, by gamma = Dw cos a / Dpw; recalled figures, not checked against the standards.
# ISO 76: C0 = f0 i Z Dw² cos a.
_F0 = {
    0.00: 14.7, 0.09: 16.5, 0.10: 16.4, 0.12: 15.9, 0.14: 15.4, 0.16: 14.9, 0.18: 14.4, 0.20: 14.0,
    0.22: 13.5, 0.24: 13.0, 0.26: 12.5, 0.28: 12.1, 0.30: 11.6, 0.32: 11.2, 0.34: 10.7,
}  # fmt: skip
# ISO 281: C = 1.3 fc Z^(2/3) Dw^1.8 for one row.
_FC = {
    0.02: 35.8, 0.03: 40.3, 0.04: 43.8, 0.05: 46.7, 0.06: 49.1, 0.07: 51.1, 0.08: 52.8, 0.09: 54.3,
    0.10: 55.5, 0.12: 57.5, 0.14: 58.8, 0.16: 59.6, 0.18: 59.9, 0.20: 59.9, 0.22: 59.6, 0.24: 59.0,
    0.26: 58.2, 0.28: 57.1, 0.30: 56.0, 0.32: 54.6, 0.34: 53.2,
}  # fmt: skip
_RATING_BONUS = {KOYO: 1.25, NTN: 1.107}  # a maker's C over that formula's, which is steady across its rows

# Balls are made in 64ths of an inch and half millimetres, the larger ones in coarser steps.
_BALL_SIZES_MM = sorted(
    {MM_PER_INCH * step / 64 for step in range(1, 33)}
    | {MM_PER_INCH * step / 32 for step in range(16, 65)}
    | {MM_PER_INCH * step / 16 for step in range(32, 81)}
    | {step / 10 for step in (4, 6, 8, 12)}
    | {step / 2 for step in range(1, 21)}
    | {float(step) for step in range(10, 41)}
)

# How far each clue usually lies from the truth. The best geometry is the least surprising on all of them.
_F0_SPREAD = 0.06  # printed to one decimal
_BALL_SPREAD = 0.004  # C0 is printed to three digits
_PITCH_SHARE, _PITCH_SPREAD = 1.005, 0.015  # Dpw over (d + D) / 2
_PITCH_LEEWAY = 0.06
_SECTION_SHARE, _SECTION_SPREAD = 0.57, 0.07  # Dw over (D - d) / 2
_SECTION_SHARES = (0.35, 0.78)  # the least and most of it
_RATING_SPREAD = 0.005
_MOST_SURPRISE = 25.0

# Dw over D - d (0.3 for balls and 0.25 for rollers in Koyo's table 10-1), and the share of the pitch
# circle that the elements fill. The shares are this project's own round figures for caged bearings.
_PROPORTIONS: dict[BearingType, tuple[float, float]] = {
    "deep_groove_ball": (0.30, 0.58),
    "insert_ball": (0.30, 0.58),
    "thin_section_ball": (0.25, 0.55),
    "angular_contact_ball": (0.30, 0.80),
    "self_aligning_ball": (0.25, 0.72),
    "thrust_ball": (0.30, 0.85),
    "cylindrical_roller": (0.25, 0.73),
    "tapered_roller": (0.25, 0.88),
    "spherical_roller": (0.25, 0.82),
    "spherical_thrust_roller": (0.25, 0.85),
    "needle_roller": (0.25, 0.60),
    "crossed_roller": (0.25, 0.85),
}
_OTHER_PROPORTIONS = (0.25, 0.75)
# The median by which those proportions miscount the elements, against analysers' tables of 6,379 bearings.
_MISSING_ELEMENTS = {
    "cylindrical_roller": 1,
    "spherical_roller": 1,
    "tapered_roller": 1,
    "self_aligning_ball": 2,
    "thrust_ball": -3,
}
_MISSING_IN_DOUBLE_ROW_ANGULAR = 2
_USUAL_ANGLES_DEG = {
    "angular_contact_ball": 30.0,
    "self_aligning_ball": 10.0,
    "tapered_roller": 15.0,
    "spherical_roller": 10.0,
    "crossed_roller": 45.0,
    "spherical_thrust_roller": 50.0,
    "thrust_ball": 90.0,
}
_GROOVED_BALLS = ("deep_groove_ball", "insert_ball", "thin_section_ball", "angular_contact_ball")


class _Clues(NamedTuple):
    ball_area_mm2: float  # Z Dw², from C0 and f0
    f0: float
    mean_mm: float
    section_mm: float
    iso_rating_n: float | None  # C without its maker's bonus


def estimate_geometry(spec: BearingSpec) -> Geometry:
    """Return the geometry that f0 and C0 imply for a deep groove or insert bearing, else a rough one."""
    if spec.type in _GROOVED_BALLS and not contact_angle_deg(spec) and spec.f0 and spec.c0_n:
        is_usual = spec.rows == 1 and spec.bore_mm >= 10 and not spec.row.startswith("F-")
        bonus = _RATING_BONUS.get(spec.maker) if is_usual else None
        clues = _Clues(
            ball_area_mm2=spec.c0_n / spec.f0 / spec.rows,
            f0=spec.f0,
            mean_mm=spec.mean_diameter_mm,
            section_mm=spec.outside_mm - spec.mean_diameter_mm,
            iso_rating_n=spec.c_n / bonus if bonus else None,
        )
        if recovered := _recover(clues):
            return recovered
    return _rough(spec)


def _interpolate(table: dict[float, float], gamma: float) -> float:
    gammas = list(table)
    at = min(max(bisect(gammas, gamma), 1), len(gammas) - 1)
    low, high = gammas[at - 1 : at + 1]
    return table[low] + (gamma - low) / (high - low) * (table[high] - table[low])


@lru_cache(maxsize=4096)
def _recover(clues: _Clues) -> Geometry | None:
    """Choose the whole Z that suits all clues best; f0 alone then fixes the pitch diameter."""
    smallest_mm, largest_mm = (share * clues.section_mm for share in _SECTION_SHARES)
    fewest, most = math.ceil(clues.ball_area_mm2 / largest_mm**2), int(clues.ball_area_mm2 / smallest_mm**2)
    counts = range(max(fewest, 5), min(most, 300) + 1)
    surprise, balls, ball_mm = min((_candidate(clues, balls) for balls in counts), default=(math.inf, 0, 0))
    if surprise > _MOST_SURPRISE:
        return None
    _, pitch_mm = _pitch(clues, ball_mm, spread=10 * _PITCH_SPREAD)
    return Geometry(balls, round(ball_mm, 3), round(pitch_mm, 2), source="recovered")


def _candidate(clues: _Clues, balls: int) -> tuple[float, int, float]:
    """Return the surprise of this number of balls, the number, and their size."""
    ball_mm, surprise = _standard_ball(math.sqrt(clues.ball_area_mm2 / balls))
    pitch_surprise, pitch_mm = _pitch(clues, ball_mm, _PITCH_SPREAD)
    surprise += pitch_surprise + ((ball_mm / clues.section_mm - _SECTION_SHARE) / _SECTION_SPREAD) ** 2
    if clues.iso_rating_n:
        size = ball_mm**1.8 if ball_mm <= MM_PER_INCH else 3.647 * ball_mm**1.4
        rating_n = 1.3 * _interpolate(_FC, ball_mm / pitch_mm) * balls ** (2 / 3) * size
        surprise += min(((rating_n / clues.iso_rating_n - 1) / _RATING_SPREAD) ** 2, 12)
    return (surprise if balls * ball_mm < 0.9 * math.pi * pitch_mm else math.inf), balls, ball_mm


def _pitch(clues: _Clues, ball_mm: float, spread: float) -> tuple[float, float]:
    """Return the least surprise of a pitch diameter with this ball, and that diameter."""

    def surprise(share: float) -> float:
        misfit = _interpolate(_F0, ball_mm / (share * clues.mean_mm)) - clues.f0
        return (misfit / _F0_SPREAD) ** 2 + ((share - _PITCH_SHARE) / spread) ** 2

    # The balls must stay between the rings, which in a thin bearing leaves little choice.
    leeway = min(_PITCH_LEEWAY, (clues.section_mm - ball_mm) / 2 / clues.mean_mm)
    share = min((1 + leeway * step / 20 for step in range(-20, 21)), key=surprise)
    return surprise(share), share * clues.mean_mm


def _standard_ball(diameter_mm: float) -> tuple[float, float]:
    """Return the nearest standard ball and how surprising its distance is; a far one is not taken."""
    nearest_mm = min(_BALL_SIZES_MM, key=lambda size_mm: abs(size_mm - diameter_mm))
    surprise = ((nearest_mm / diameter_mm - 1) / _BALL_SPREAD) ** 2
    return (nearest_mm, surprise) if surprise < 6 else (diameter_mm, 6.0)


def contact_angle_deg(spec: BearingSpec) -> float:
    """Return the contact angle, or the usual one of the type."""
    if spec.contact_angle_deg is not None:
        return spec.contact_angle_deg
    return _USUAL_ANGLES_DEG.get(spec.type, 0.0)


def _rough(spec: BearingSpec) -> Geometry:
    size_share, fill = _PROPORTIONS.get(spec.type, _OTHER_PROPORTIONS)
    pitch_mm, angle_deg = spec.mean_diameter_mm, contact_angle_deg(spec)
    element_mm = size_share * 2 * (spec.outside_mm - pitch_mm)
    if spec.type == "needle_roller" and spec.row.startswith(("K", "WJ")):  # rollers and cage, with no ring
        element_mm = spec.outside_mm - pitch_mm
    elif spec.type == "crossed_roller":  # its rings are often wide, for their bolt holes
        element_mm = min(element_mm, 0.5 * spec.width_mm)
    room = math.pi * pitch_mm / element_mm
    elements = fill * room
    cosine = math.cos(math.radians(angle_deg))
    if spec.type in _GROOVED_BALLS and spec.c0_n and angle_deg < 45:
        each_n = _interpolate(_F0, element_mm * cosine / pitch_mm) * element_mm**2 * cosine
        elements = min(max(spec.c0_n / spec.rows / each_n, 0.8 * elements), 0.92 * room)
    is_double_angular = (
        spec.type == "angular_contact_ball" and spec.rows == 2 and spec.arrangement == "single"
    )
    missing = _MISSING_IN_DOUBLE_ROW_ANGULAR if is_double_angular else _MISSING_ELEMENTS.get(spec.type, 0)
    elements = min(max(elements + missing, 0.7 * elements), max(elements, math.floor(room)))
    return Geometry(
        max(round(elements), 3), round(element_mm, 2), round(pitch_mm, 2), angle_deg, "rough_estimate"
    )


def with_orders(
    geometry: Geometry | None,
    outer_race: float,
    inner_race: float,
    rolling_element: float | None = None,
    cage: float | None = None,
) -> Geometry:
    """Return the geometry overruled by a data sheet's orders. What holds for every bearing checks them."""
    total = outer_race + inner_race
    elements, gamma = round(total), (inner_race - outer_race) / total
    if gamma < 0:
        raise InputError("the inner race's order is never below the outer race's; swap them", ("inner_race",))
    if abs(total - elements) > 0.11 or not 3 <= elements <= 2000 or gamma > 0.6:
        raise InputError(
            f"{outer_race:g} and {inner_race:g} are not a bearing's race orders, which add up to the number"
            " of rolling elements. Give multiples of shaft speed, not Hz"
        )
    if cage and min(abs(cage - order / total) for order in (outer_race, inner_race)) > 0.02:
        raise InputError(f"with these races the cage's order is {outer_race / total:.3f}", ("cage",))
    cosine = math.cos(math.radians(geometry.contact_angle_deg)) if geometry else 1.0
    implied = (1 - gamma**2) * cosine / gamma if gamma > 0.02 and cosine > 0.1 else None
    if geometry and implied and rolling_element and abs(2 * rolling_element / implied - 1) < 0.1:
        raise InputError(
            f"{rolling_element:g} is the rate at which an element spins; its defect strikes twice a turn, so"
            f" write {2 * rolling_element:g}",
            ("rolling_element",),
        )
    rolling_element = (
        rolling_element or implied or (geometry.orders.rolling_element if geometry else 0.6 * total)
    )
    orders = Orders(
        outer_race, inner_race, rolling_element, cage if cage and cage <= 0.5 else outer_race / total
    )
    sizes = geometry or Geometry(elements, (1 - gamma**2) / rolling_element, 1.0)
    return replace(sizes, elements=elements, source="data_sheet", stated_orders=orders)
