"""What the makers ask of a bearing: life by kind of machine, static safety and temperature."""

from typing import Literal

from bearingwatch.analytics.lubrication.greases import Lubricant
from bearingwatch.catalog.spec import BearingSpec

MachineKind = Literal[
    "agricultural",
    "blower",
    "centrifuge",
    "compressor",
    "construction",
    "conveyor",
    "crane",
    "crusher",
    "elevator",
    "escalator",
    "fan",
    "gearbox",
    "hoist",
    "household",
    "large_motor",
    "machine_tool",
    "mine_hoist",
    "motor",
    "paper_machine",
    "power_station",
    "power_tool",
    "pump",
    "rolling_mill",
    "small_motor",
    "vibrating_screen",
    "waterworks",
    "woodworking",
    "other",
]

# The lower end of each range of Koyo table 5-5.
_KINDS_BY_LIFE_H: dict[float, tuple[MachineKind, ...]] = {
    4_000: ("household", "power_tool", "agricultural", "hoist"),
    8_000: ("construction", "conveyor", "elevator", "rolling_mill", "small_motor", "crane"),
    12_000: ("motor", "gearbox", "escalator"),
    20_000: ("machine_tool", "vibrating_screen", "crusher", "centrifuge", "fan", "blower", "woodworking"),
    40_000: ("compressor", "pump", "large_motor", "mine_hoist"),
    100_000: ("paper_machine", "waterworks", "power_station"),
}
REQUIRED_LIFE_H = {kind: life_h for life_h, kinds in _KINDS_BY_LIFE_H.items() for kind in kinds}


def min_static_safety(
    spec: BearingSpec, *, shock: bool, precise: bool, oscillating: bool
) -> tuple[float, str]:
    """Return the least C0 / P0, and its source."""
    if spec.type == "spherical_thrust_roller":
        return 4.0, "Koyo table 5-10"
    if spec.type == "insert_ball":
        return 2.0 if precise else 1.5, "NTN table 8.5"
    if spec.type == "crossed_roller":
        return 2.5 if shock else 1.5, "crossed-roller catalogue, the middle of its range"
    if precise:
        ball, roller = 2.0, 3.0
    elif oscillating:
        ball, roller = (1.0, 2.0) if shock else (0.5, 1.0)
    else:
        ball, roller = (1.5, 3.0) if shock else (1.0, 1.5)
    return ball if spec.is_ball else roller, "Koyo table 5-10"


def temperature_limit(spec: BearingSpec, lubricant: Lubricant) -> tuple[float, str]:
    """Return the highest running temperature in °C, and what sets it."""
    limit = _bearing_temperature_limit(spec)
    if lubricant.max_temperature_c is not None and lubricant.max_temperature_c < limit[0]:
        return lubricant.max_temperature_c, f"the upper limit of {lubricant.name}"
    return limit


def _bearing_temperature_limit(spec: BearingSpec) -> tuple[float, str]:
    if spec.temperature_max_c is not None:
        return spec.temperature_max_c, f"the maker's limit for {spec.designation}"
    if spec.type == "crossed_roller":
        return 80.0, "the crossed-roller catalogue's limit"
    if spec.type == "insert_ball":
        return 100.0, "NTN's limit for standard units (table 8.3)"
    if spec.sealing == "sealed":
        return 100.0, "Koyo's limit for standard contact seals"
    if spec.sealing == "shielded":
        return 110.0, "Koyo's limit for shielded bearings with their standard grease"
    return 120.0, "the limit of rings without heat stabilisation (Koyo section 5-2-3)"
