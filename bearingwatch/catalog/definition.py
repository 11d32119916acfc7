"""A bearing from a user's own figures, alone or laid over a catalogue row."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bearingwatch.catalog.data_files import KOYO
from bearingwatch.catalog.estimates import ESTIMATE, ESTIMATE_NOTE
from bearingwatch.catalog.geometry import contact_angle_deg
from bearingwatch.catalog.lookup import MAKER_NOTE, find_bearing, identify_bearing, question, with_geometry
from bearingwatch.catalog.names.words import brand_named
from bearingwatch.catalog.spec import BearingSpec, Geometry
from bearingwatch.catalog.unknown import SHAPE, known_shape, partial_spec
from bearingwatch.errors import InputError

OWN_DATA = "own data"
REQUIRED = (*SHAPE, "c_n")
_TOLD_BY_NAME = ("rows", "clearance", "taper", "sleeve", "lubrication_groove")

_SIZE_TOLERANCE = 0.1  # an inch shaft's insert is still that insert
_SEAL_SUFFIXES = {"open": "", "shielded": "-ZZ", "sealed": "-2RS"}
# C in N over (d + D) / 2 to the 0.55 and (D - d) / 2 to the 1.25, in mm. Ball bearings lie near 100 and
# wide needle cages reach a few thousand, so a slip of a thousand falls outside.
_SCALED_RATINGS = (5.0, 20_000.0)
_STATIC_OVER_DYNAMIC = (0.05, 20.0)
_FATIGUE_OVER_DYNAMIC = (0.002, 2.0)


def define_bearing(
    designation: str | None, given: dict[str, Any], own: Sequence[BearingSpec] = ()
) -> BearingSpec:
    """Return the bearing that `given`, by field of BearingSpec, defines or alters.

    Its `geometry` is a dict by field of Geometry. An InputError's path is the field to mend. Of a designation
    that is not known, `missing` names what must still be given, and the first note asks for it.
    """
    lacking = [field for field in SHAPE if field not in given]
    if lacking and not designation:
        still = f" Still missing: {', '.join(lacking)}." if given.keys() & set(SHAPE) else ""
        raise InputError(f"give a designation, or all of {', '.join(SHAPE)}.{still}")
    brand = brand_named(given.get("maker", "")) or given.get("maker", "")
    named = identify_bearing(designation or "", own, brand)
    is_whole = not lacking and "c_n" in given  # then any designation will do as a name
    if (conflict := _conflict(named, given)) and not is_whole:
        raise conflict
    geometry, given = given.get("geometry"), {field: given[field] for field in given if field != "geometry"}
    if conflict or named.missing or (is_whole and named.maker == ESTIMATE):
        name = designation or "{bore_mm:g}×{outside_mm:g}×{width_mm:g}".format_map(given)
        spec = _unlisted(
            name, partial_spec(name) if is_whole else named, given | {"brand": brand or named.brand}
        )
    elif given or geometry:
        spec = _altered(named, given)
    else:
        return named
    if spec.missing:
        return replace(spec, notes=(question(spec, own),), geometry=geometry and Geometry(**geometry))
    if geometry:
        spec = _with_given_geometry(spec, geometry)
    check_plausible(spec)
    return with_geometry(spec)


def _unlisted(name: str, named: BearingSpec, given: dict[str, Any]) -> BearingSpec:
    """Join what the name tells to what is given."""
    known = known_shape(named) | given
    usual = {"sealing": "relubricatable_unit"} if known.get("type") == "insert_ball" else {}
    told = {field: getattr(named, field) for field in _TOLD_BY_NAME} if "type" not in named.missing else {}
    spec = partial_spec(name, **(told | usual | {"maker": OWN_DATA} | known))
    if not spec.missing:
        return spec
    missing = tuple(dict.fromkeys((*spec.missing, *(field for field in named.missing if field not in given))))
    return replace(spec, maker="", missing=missing, notes=named.notes, read_as=named.read_as)


def _conflict(listed: BearingSpec, given: dict[str, Any]) -> InputError | None:
    for field in ("type", "bore_mm", "outside_mm"):
        usual, value = getattr(listed, field), given.get(field)
        if (
            value is not None
            and field not in listed.missing
            and (value != usual if field == "type" else abs(value / usual - 1) > _SIZE_TOLERANCE)
        ):
            remedy = f"leave it out, or give all of {', '.join(REQUIRED)}"
            return InputError(f"{listed.designation} has {field} {usual}, not {value}; {remedy}", (field,))
    return None


def _altered(listed: BearingSpec, given: dict[str, Any]) -> BearingSpec:
    changes = dict(given)
    if "c_n" in given:
        changes.setdefault("maker", OWN_DATA)
        changes.setdefault("cu_n", None)  # makers differ in it by more than in C
    else:
        changes.pop("maker", None)  # the rating is still the row's
    changes["estimated"] = tuple(field for field in listed.estimated if field not in given)
    if {"f0", "c0_n"} <= given.keys() and listed.geometry and listed.geometry.source != "given":
        changes.setdefault("geometry", None)
    sealing = given.get("sealing", listed.sealing)
    if sealing != listed.sealing and sealing in _SEAL_SUFFIXES and listed.maker == KOYO:
        resealed = find_bearing(listed.row + _SEAL_SUFFIXES[sealing])
        changes.setdefault("limiting_speed_rpm", resealed.limiting_speed_rpm)
    notes = [note for note in listed.notes if not ("c_n" in given and note in (MAKER_NOTE, ESTIMATE_NOTE))]
    if figures := [field for field in given if field not in ("type", "maker")]:
        rest = "estimated" if listed.maker == ESTIMATE else f"from row {listed.row} ({listed.maker})"
        notes.insert(0, f"Own data: {', '.join(figures)}. The rest is {rest}.")
    return replace(listed, notes=tuple(notes), **changes)


def _with_given_geometry(spec: BearingSpec, fields: dict[str, Any]) -> BearingSpec:
    usual: dict[str, Any] = {"contact_angle_deg": contact_angle_deg(spec)}
    geometry = Geometry(**(usual | fields))
    angle_deg = spec.contact_angle_deg or fields.get("contact_angle_deg") or None
    pitch_mm = geometry.pitch_diameter_mm if spec.type == "crossed_roller" else spec.pitch_diameter_mm
    return replace(spec, geometry=geometry, contact_angle_deg=angle_deg, pitch_diameter_mm=pitch_mm)


def check_plausible(spec: BearingSpec) -> None:
    """Refuse figures that no steel bearing of this size has, as after a slip of the unit."""
    if spec.outside_mm <= spec.bore_mm:
        raise InputError(f"must exceed the bore of {spec.bore_mm:g} mm", ("outside_mm",))
    size = ((spec.outside_mm + spec.bore_mm) / 2) ** 0.55 * ((spec.outside_mm - spec.bore_mm) / 2) ** 1.25
    of_size = f"a bearing of {spec.bore_mm:g} × {spec.outside_mm:g} mm"
    _check_force("c_n", spec.c_n, size, _SCALED_RATINGS, of_size)
    _check_force("c0_n", spec.c0_n, spec.c_n, _STATIC_OVER_DYNAMIC, f"a c_n of {spec.c_n:,.0f} N")
    _check_force("cu_n", spec.cu_n, spec.c_n, _FATIGUE_OVER_DYNAMIC, f"a c_n of {spec.c_n:,.0f} N")
    if spec.cu_n and spec.c0_n and spec.cu_n > spec.c0_n / 2:
        raise InputError(f"the fatigue load limit is a small part of c0_n, {spec.c0_n:,.0f} N", ("cu_n",))
    if spec.f0 is not None and not 9 <= spec.f0 <= 18:
        raise InputError(
            f"{spec.f0:g} is not a ball bearing's factor f0, which lies between 9 and 18", ("f0",)
        )
    if spec.pitch_diameter_mm and not spec.bore_mm < spec.pitch_diameter_mm < spec.outside_mm:
        raise InputError("must lie between the bore and the outside diameter", ("pitch_diameter_mm",))
    if spec.geometry and spec.geometry.source == "given":
        _check_geometry(spec.geometry, spec)


def _check_force(
    field: str, force_n: float | None, scale: float, limits: tuple[float, float], of: str
) -> None:
    if force_n is None or limits[0] <= force_n / scale <= limits[1]:
        return
    too_low = force_n / scale < limits[0]
    in_kilonewtons = too_low and limits[0] <= 1000 * force_n / scale <= limits[1]
    hint = f"if that is in kN, write {1000 * force_n:.0f}" if in_kilonewtons else "check the units"
    raise InputError(f"{force_n:,g} N is too {'low' if too_low else 'high'} for {of}; {hint}", (field,))


def _check_geometry(geometry: Geometry, spec: BearingSpec) -> None:
    pitch_mm, element_mm = geometry.pitch_diameter_mm, geometry.element_diameter_mm
    rings = f"the bore of {spec.bore_mm:g} mm and the outside diameter of {spec.outside_mm:g} mm"
    if not spec.bore_mm < pitch_mm < spec.outside_mm:
        raise InputError(f"{pitch_mm:g} mm is not between {rings}", ("geometry", "pitch_diameter_mm"))
    if not 0.03 < element_mm / (spec.outside_mm - spec.bore_mm) <= 0.51:
        raise InputError(f"{element_mm:g} mm does not suit {rings}", ("geometry", "element_diameter_mm"))
    if geometry.elements * element_mm > 1.01 * math.pi * pitch_mm:
        problem = (
            f"{geometry.elements} elements of {element_mm:g} mm do not fit the pitch circle; count one row"
        )
        raise InputError(problem, ("geometry", "elements"))
