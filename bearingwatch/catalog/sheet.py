"""The mounting sheet: what to order, and how to fit and grease it."""

import re
from dataclasses import dataclass, replace

from bearingwatch.catalog.data_files import CROSSED_ROLLER_MAKER, records
from bearingwatch.catalog.mounting.figures import Mounting, mounting_figures
from bearingwatch.catalog.mounting.fits import Fit, Seating, first_fit, fits_for
from bearingwatch.catalog.mounting.steps import Steps, steps_for
from bearingwatch.catalog.spec import BearingSpec, Unit


@dataclass(frozen=True, slots=True)
class Equivalent:
    maker: str
    designation: str
    note: str = ""


@dataclass(frozen=True, slots=True)
class Torque:
    fastener: str
    torque_nm: float  # the value to tighten to, or the top of a range
    least_nm: float | None  # the bottom of a range
    source: str


@dataclass(frozen=True, slots=True)
class ReplacementSheet:
    """A part that the catalogues do not give is empty."""

    designation: str
    maker: str
    row: str
    size: str
    equivalents: tuple[Equivalent, ...]
    fits: tuple[Fit, ...]
    torques: tuple[Torque, ...]
    grease: str | None
    notes: tuple[str, ...]
    mounting: Mounting
    steps: Steps


# The makers' suffixes for deep groove ball bearings, by sealing and Koyo's row.
_SEAL_NAMES = {
    ("shielded", "ZZ"): {"Koyo": " ZZ", "SKF": "-2Z", "NSK": "ZZ", "NTN": "ZZ"},
    ("sealed", "ZZ"): {"Koyo": " 2RU", "SKF": "-2RZ", "NSK": "VV", "NTN": "LLB"},
    ("sealed", "2RS"): {"Koyo": " 2RS", "SKF": "-2RS1", "NSK": "DDU", "NTN": "LLU"},
}
_UNIT_GREASES = {
    "standard": "Filled with lithium soap grease on mineral oil (Alvania S3).",
    "heat_resistant": "Filled with NTN's grease 4M, or L535 (urea on silicone oil) if so marked.",
    "cold_resistant": "Filled with NTN's grease 3L (lithium soap on silicone oil).",
    "solid_lubricant": "Filled with solid lubricant.",
}
# By the outside diameter up to which they serve: the least number of flange screws, and their threads.
_FLANGE_SCREWS = ((100, 8, 3, 5), (200, 12, 4, 8), (500, 16, 5, 12))
_BOLTED_DIRECTLY = ("SRU", "SSH", "SCSG")


def replacement_sheet(
    spec: BearingSpec, seating: Seating | None = None, grease_quantity_g: float | None = None
) -> ReplacementSheet:
    """Return the sheet. The seating selects the fits; the quantity is that of one regreasing."""
    seating = seating or Seating()
    fits = fits_for(spec, seating)
    mounting, housing = mounting_figures(spec, fits), first_fit(fits, "housing")
    outer_ring_is_tight = bool(housing and housing.limits_um and sum(housing.limits_um) < 0)
    return ReplacementSheet(
        designation=spec.designation,
        maker=spec.maker,
        row=spec.row or spec.designation,
        size=spec.size,
        equivalents=tuple(_unit_equivalents(spec, spec.unit) if spec.unit else _seal_equivalents(spec)),
        fits=tuple(fits),
        torques=tuple(_unit_torques(spec, spec.unit) if spec.unit else _flange_torques(spec)),
        grease=_grease(spec, grease_quantity_g),
        notes=tuple(_notes(spec, seating, mounting)),
        mounting=mounting,
        steps=steps_for(spec, mounting, outer_ring_is_tight),
    )


def _unit_equivalents(spec: BearingSpec, unit: Unit) -> list[Equivalent]:
    stainless = spec.row.startswith("F-")
    found = []
    kinds = [(unit.family + unit.housing, "" if stainless else unit.cover, "")]
    if unit.housing:
        kinds.append((unit.family, "", "the insert alone"))
    for kind, cover, part in kinds:
        nipple = "D1" if spec.sealing == "relubricatable_unit" else ""
        prefix = ("F-" if stainless else "") + (f"{cover}-" if cover else "")
        found.append(Equivalent("NTN", f"{prefix}{kind}{unit.size}{nipple}", part))
        for record in records("equivalents"):
            listed = (record["ntn"], record["series"], record["cover"], bool(record["stainless"]))
            if listed == (kind, unit.size[0], cover, stainless):
                notes = (part, "its insert has another width" if record["width_differs"] else "")
                name = record["prefix"] + unit.size + record["suffix"]
                found.append(Equivalent(record["maker"], name, "; ".join(filter(None, notes))))
    return found


def _seal_equivalents(spec: BearingSpec) -> list[Equivalent]:
    if not re.fullmatch(r"6[023]\d\d?", spec.row):
        return []
    names = _SEAL_NAMES.get((spec.sealing, spec.seal), {})
    return [
        Equivalent(maker, f"{spec.row}{suffix} {spec.clearance}".rstrip()) for maker, suffix in names.items()
    ]


def _torque(fastener: str, of: str, title: str, source: str) -> list[Torque]:
    return [
        Torque(f"{title} {record['thread']}".strip(), float(record["torque_nm"]), _least_nm(record), source)
        for record in records("torques")
        if (record["fastener"], record["of"]) == (fastener, of)
    ]


def _least_nm(record: dict[str, str]) -> float | None:
    return float(record["least_nm"]) if record["least_nm"] else None


def _unit_torques(spec: BearingSpec, unit: Unit) -> list[Torque]:
    # A cylindrical outside (UCS) changes nothing at the shaft. The tables leave out the stainless screws.
    insert = "" if spec.row.startswith("F-") else re.sub(r"(?<=..)S$", "", unit.family) + unit.size
    torques = [
        *_torque("set_screw", insert, "Set screws", "NTN table 14.3"),
        *_torque("collar_screw", insert, "Collar set screw", "NTN table 14.7"),
        *_torque("adapter_nut", insert, "Adapter nut", "NTN table 14.6"),
    ]
    thread = unit.bolt
    if unit.housing in ("PR", "FLR"):
        title = f"Housing bolts {thread}, at most"
        return torques + _torque("resin_housing_bolt", unit.housing + unit.size, title, "NTN table 14.1 (2)")
    return torques + _torque("housing_bolt", thread, f"Housing bolts {thread}", "NTN table 14.1 (1)")


def _flange_torques(spec: BearingSpec) -> list[Torque]:
    if spec.type != "crossed_roller" or spec.row.startswith(_BOLTED_DIRECTLY):
        return []
    count, smallest, largest = next(
        (screws for up_to_mm, *screws in _FLANGE_SCREWS if spec.outside_mm <= up_to_mm), (24, 12, 22)
    )
    return [
        torque
        for size in range(smallest, largest + 1)
        for torque in _torque(
            "flange_screw", f"M{size}", f"Flange screws ({count} or more), if M{size}", CROSSED_ROLLER_MAKER
        )
    ]


def _grease(spec: BearingSpec, quantity_g: float | None) -> str | None:
    shot = f" Regrease with {quantity_g:.3g} g." if quantity_g else ""
    is_closed = spec.sealing in ("sealed", "shielded")
    if spec.unit:
        upkeep = (
            " It cannot be regreased." if is_closed else f"{shot} Add only the same grease, while it runs."
        )
        return _UNIT_GREASES[spec.unit.grade] + upkeep
    if spec.type == "crossed_roller" and spec.row.startswith("S"):
        return f"Filled with lithium soap grease, grade 2. Add the same kind every 6 to 12 months.{shot}"
    return "Greased for life by its maker; do not wash it." if is_closed else shot.strip() or None


def _notes(spec: BearingSpec, seating: Seating, mounting: Mounting) -> list[str]:
    notes = []
    turning = fits_for(spec, replace(seating, tight_ring=seating.tight_ring or "inner"))
    if not any(fit.seat == "shaft" for fit in turning):
        notes.append("The catalogue text gives no shaft fit for this bearing and load: work to the drawing.")
    for sleeve in mounting.sleeves:
        if spec.sleeve and re.sub(r"\D", "", spec.sleeve) != re.sub(r"\D", "", sleeve.designation):
            notes.append(
                f"The name has the sleeve {spec.sleeve}, but the catalogue has {sleeve.designation}."
            )
    if spec.unit and (spec.unit.grade != "standard" or spec.bore_mm % 1):
        notes.append("The equivalents are the plain metric names: order this bore and grade with them.")
    if spec.unit and spec.unit.housing_radial_limit_n:
        limits = (
            f"{spec.unit.housing_radial_limit_n:,.0f} N radially and {spec.unit.housing_axial_limit_n:,.0f} N"
        )
        notes.append(f"The pressed-steel housing carries at most {limits} axially, up to 2,400 rpm.")
    return notes
