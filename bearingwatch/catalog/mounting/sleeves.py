"""Adapter and withdrawal sleeves, with their nuts."""

import re
from dataclasses import dataclass
from typing import Literal

from bearingwatch.catalog.mounting.tables import records
from bearingwatch.catalog.spec import BearingSpec

Kind = Literal["adapter", "withdrawal"]

# By the bearing bore up to which it holds: how much thinner the shaft is, in mm.
_THINNER_MM: dict[Kind, tuple[tuple[float, float], ...]] = {
    "adapter": ((20, 3), (65, 5), (120, 10), (150, 15), (420, 20), (500, 30)),
    "withdrawal": ((150, 5), (200, 10), (500, 20)),
}
_ON_SLEEVES = ("self_aligning_ball", "spherical_roller", "toroidal_roller", "insert_ball")


@dataclass(frozen=True, slots=True)
class Sleeve:
    """A part that the catalogue does not list is empty."""

    kind: Kind
    designation: str
    shaft_mm: float
    nut: str = ""
    thread: str = ""
    locking: str = ""  # the washer, or from 220 mm the plate


def basic_number(spec: BearingSpec) -> str:
    """Return the digits of series and bore, such as 22220 or 230/500."""
    digits = re.match(r"\d+(/\d+)?", spec.row or spec.designation)
    return digits[0] if digits else ""


def sleeves_for(spec: BearingSpec) -> list[Sleeve]:
    """Return the sleeves that suit a tapered bore; only its own kind where the designation names one."""
    if not spec.taper or spec.type not in _ON_SLEEVES:
        return []
    named: Kind | None = _kind(spec.sleeve) if spec.sleeve else None
    if spec.unit:  # NTN puts every UK insert on the wide adapter
        wide = f"H23{spec.unit.size[1:]}"
        listed = [record for record in records("sleeves") if record["sleeve"].removesuffix("X") == wide][:1]
    else:
        listed = [record for record in records("sleeves") if record["bearing"] == basic_number(spec)]
    parts = {_kind(record["sleeve"]): (record["sleeve"], record["nut"]) for record in listed}
    kinds = [named] if named else list(parts) or [_kind("AH" if spec.taper == 30 else "H")]
    found = (_sleeve(kind, spec.bore_mm, *parts.get(kind, (spec.sleeve, ""))) for kind in kinds)
    return [sleeve for sleeve in found if sleeve]


def _kind(designation: str) -> Kind:
    return "withdrawal" if designation.startswith("A") else "adapter"


def _sleeve(kind: Kind, bore_mm: float, designation: str, nut: str) -> Sleeve | None:
    thinner_mm = next((mm for up_to_mm, mm in _THINNER_MM[kind] if bore_mm <= up_to_mm), None)
    if thinner_mm is None or bore_mm < 20:
        return None
    listed = next((record for record in records("nuts") if record["nut"] == nut), {})
    locking = listed.get("locking", "") if kind == "adapter" else ""  # the other nut only pulls the sleeve
    return Sleeve(kind, designation, bore_mm - thinner_mm, nut, listed.get("thread", ""), locking)
