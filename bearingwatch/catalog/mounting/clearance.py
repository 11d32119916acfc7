"""Internal clearance by class, and how far to drive a tapered bore up its seat."""

import re
from typing import Literal, NamedTuple

from bearingwatch.catalog.mounting.tables import Span, records, row_for
from bearingwatch.catalog.spec import BearingSpec

WIDENING = ("C1", "C2", "CN", "C3", "C4", "C5")
CLASSES = (*WIDENING, "CM")

_SOURCES = {
    "deep_groove": "Koyo tables 10-2 and 10-7",
    "pair": "Koyo table 10-4",
    "double_angular": "Koyo table 10-5",
    "self_aligning": "Koyo table 10-6",
    "cylindrical": "Koyo tables 10-7 and 10-8",
    "spherical": "Koyo table 10-9",
    "double_tapered": "Koyo table 10-10",
    "insert": "NTN table 7.22",
    "crossed": "crossed roller catalogue",
}
_BY_TYPE = {
    "deep_groove_ball": "deep_groove",
    "self_aligning_ball": "self_aligning",
    "cylindrical_roller": "cylindrical",
    "spherical_roller": "spherical",
    "insert_ball": "insert",
}


class Clearances(NamedTuple):
    """Of a bearing that is not yet mounted, in µm."""

    by_class: dict[str, Span]
    direction: Literal["radial", "axial"] = "radial"
    source: str = ""


class DriveUp(NamedTuple):
    reduction_um: Span
    distance_mm: Span | None
    least_clearance_um: float | None


def clearance_class(spec: BearingSpec) -> str:
    """Return the class as ordered. Crossed rollers have no normal one."""
    if spec.clearance or spec.type == "crossed_roller":
        return spec.clearance or ("S1" if re.search(r"(?<!P)S1", spec.designation[3:]) else "")
    return "C4" if spec.unit and spec.unit.grade == "heat_resistant" else "CN"


def clearances(spec: BearingSpec) -> Clearances:
    """Return every class of this bearing; none where it is set in mounting, or no table covers it."""
    family, bore_mm = _family(spec), spec.bore_mm
    if family is None:
        return Clearances({})
    source = _SOURCES[family]
    if family == "crossed":
        return Clearances(_crossed(spec), source=source)
    if family == "pair":
        is_listed = spec.contact_angle_deg in (15, 30, 40)
        by_class = row_for(f"pair_{spec.contact_angle_deg:g}", bore_mm) if is_listed else {}
        return Clearances(by_class, "axial", source)
    if not spec.taper:
        has_motor_class = spec.type in ("deep_groove_ball", "cylindrical_roller")
        for_motors = row_for(f"{family}_motor", bore_mm) if has_motor_class else {}
        return Clearances(row_for(family, bore_mm) | for_motors, source=source)
    has_table = family in ("self_aligning", "cylindrical", "spherical", "insert")
    return Clearances(row_for(f"{family}_tapered", bore_mm) if has_table else {}, source=source)


def drive_up(spec: BearingSpec) -> DriveUp | None:
    """Return Koyo table 15-4 for a spherical roller bearing with a tapered bore, on a solid shaft."""
    row = row_for("drive_up", spec.bore_mm) if spec.taper and spec.type == "spherical_roller" else {}
    if not row:
        return None
    least = row.get(clearance_class(spec))
    return DriveUp(row["reduction"], row.get(f"taper_{spec.taper}"), least[0] if least else None)


def _family(spec: BearingSpec) -> str | None:
    is_opposed_pair = spec.arrangement in ("back_to_back", "face_to_face")
    match spec.type:
        case "angular_contact_ball" if spec.arrangement == "single":
            return "double_angular" if spec.rows == 2 else None
        case "angular_contact_ball":
            return "pair" if is_opposed_pair else None
        case "tapered_roller":
            return (
                "double_tapered"
                if is_opposed_pair or (spec.rows > 1 and spec.arrangement == "single")
                else None
            )
        case "needle_roller":  # machined rings only, of which the inner is there too
            return "cylindrical" if re.match(r"NA ?\d|NK[IJ]", spec.designation.upper()) else None
        case "crossed_roller":
            return "crossed"
    return _BY_TYPE.get(spec.type)


def _crossed(spec: BearingSpec) -> dict[str, Span]:
    if spec.row.startswith(("SRB", "SRAU")):
        return row_for("crossed_srb" if spec.row.startswith("SRB") else "crossed_srau", spec.mean_diameter_mm)
    return {
        record["column"]: (float(record["low"]), float(record["high"]))
        for record in records("crossed_sru")
        if record["bearing"] == spec.row.rstrip("GX")
    }
