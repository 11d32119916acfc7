"""What an interference fit does to the rings, and what it takes to get them on and off."""

import math
from typing import NamedTuple

from bearingwatch.catalog.mounting.fits import Fit
from bearingwatch.catalog.mounting.tables import Span
from bearingwatch.catalog.mounting.tolerances import ring_bore_um
from bearingwatch.catalog.spec import BearingSpec

STEEL_EXPANSION_PER_K = 12.5e-6
ROOM_C = 20.0
HOTTEST_C = 100.0  # Koyo table 15-2; the steel softens from 120 °C
_COOLING_ALLOWANCE_K = (20.0, 30.0)
_PRESSING_ON, _PULLING_OFF = 4.0, 6.0  # Koyo's factor fk on a cylindrical shaft
_NOT_SHRUNK_ON = ("needle_roller", "combined_needle", "linear_ball", "crossed_roller")


class Shrinking(NamedTuple):
    """For the tightest ring and shaft that the limits allow."""

    interference_um: float
    least_rise_k: float  # at which the ring just slides on
    heat_to_c: Span | None  # None: it would take more heat than is allowed
    press_on_n: float
    pull_off_n: float


def raceways_mm(spec: BearingSpec) -> tuple[float, float]:
    """Return the inner and the outer raceway's diameter (Koyo table 10-1)."""
    offset_mm = (0.2 if spec.is_ball else 0.25) * (spec.outside_mm - spec.bore_mm)
    return spec.bore_mm + offset_mm, spec.outside_mm - offset_mm


def effective_share(diameter_mm: float) -> float:
    """Return how much of an interference is left once a ground seat has been smoothed (Koyo eq. 9-3)."""
    return diameter_mm / (diameter_mm + 2)


def shrinking(spec: BearingSpec, shaft: Fit | None) -> Shrinking | None:
    """Return the heat and the forces for an inner ring that is tight on a solid, cylindrical shaft."""
    bore = ring_bore_um(spec)
    if spec.taper or spec.is_thrust or spec.type in _NOT_SHRUNK_ON:
        return None
    if not (shaft and shaft.limits_um and bore) or sum(shaft.limits_um) <= sum(bore):
        return None
    interference_um = shaft.limits_um[1] - bore[0]
    rise_k = interference_um / (1000 * STEEL_EXPANSION_PER_K * spec.bore_mm)
    low_c, high_c = (
        min(5 * math.ceil((ROOM_C + rise_k + more) / 5), HOTTEST_C) for more in _COOLING_ALLOWANCE_K
    )
    grip_n = (  # Koyo eq. 15-1
        9.8
        * interference_um
        * effective_share(spec.bore_mm)
        * spec.width_mm
        * (1 - (spec.bore_mm / raceways_mm(spec)[0]) ** 2)
    )
    heat_to_c = (low_c, high_c) if ROOM_C + rise_k < HOTTEST_C else None
    return Shrinking(interference_um, rise_k, heat_to_c, _PRESSING_ON * grip_n, _PULLING_OFF * grip_n)
