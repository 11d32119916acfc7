"""From a machine's fields in the plant file to its form, and back."""

import re
from collections.abc import Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from bearingwatch.api.pages.fields import BY_HAND, Field, FieldError, Typed, changes_in, typed_from
from bearingwatch.api.pages.machine_fields import (
    BEARING_FIELDS,
    BY_POWER,
    DRIVE_FIELDS,
    DRIVES,
    MACHINE_FIELDS,
    VISCOSITY,
)
from bearingwatch.errors import InputError
from bearingwatch.plant.editing.draft import Content, set_fields
from bearingwatch.plant.editing.machines import free_id
from bearingwatch.plant.editing.templates import vibration_class_for

MOST_BEARINGS = 30  # a form may have a thousand inputs
_ROW = re.compile(r"b(\d{1,4})-name")
_NAMES_A_BEARING = ("opposed_to", "measured_at")


@dataclass
class MachineForm:
    """The inputs of the bearing in row N start with `bN-`. A row past those of `base` is a new bearing."""

    base: Content  # what the form started from
    is_new: bool
    typed: Typed

    @classmethod
    def of(cls, base: Content, is_new: bool) -> "MachineForm":
        typed = typed_from(MACHINE_FIELDS, _as_inputs(base)) | typed_from(DRIVE_FIELDS, _drive_of(base))
        form = cls(base, is_new, typed)
        for row, bearing in enumerate(base["bearings"]):
            typed |= typed_from(BEARING_FIELDS, _as_inputs(bearing), f"b{row}-")
            if "id" not in bearing:
                typed[f"b{row}-measured"] = "by_hand"
        if "id" not in base:
            typed["vibration_class"] = BY_POWER
        return form

    @property
    def rows(self) -> list[int]:
        return sorted({int(found[1]) for name in self.typed if (found := _ROW.fullmatch(name))})

    def add_row(self) -> None:
        row = max([len(self.base["bearings"]) - 1, *self.rows]) + 1
        self.typed |= typed_from(BEARING_FIELDS, {"measured": "by_hand"}, f"b{row}-")

    def remove_row(self, row: str) -> None:
        self.typed = {name: text for name, text in self.typed.items() if not name.startswith(f"b{row}-")}

    def machine(self, rows: list[int], taken_ids: set[str]) -> Content:
        """Return the machine with the bearings of those rows. Raises FieldError."""
        machine, taken = deepcopy(self.base), set(taken_ids)
        set_fields(machine, self._changes(MACHINE_FIELDS, machine) | self._drive())
        if machine.get("vibration_class") == BY_POWER:
            set_fields(machine, {"vibration_class": vibration_class_for(machine.get("power_kw"))})
        if self.is_new:
            machine = _named(machine, free_id(machine.get("name", "machine"), taken | {"new"}))
        bearings, new_ids = [], {}
        for row in rows:
            is_known = row < len(machine["bearings"])
            bearing = machine["bearings"][row] if is_known else {}
            set_fields(bearing, self._changes(BEARING_FIELDS, bearing, f"b{row}-"))
            if self.is_new or not is_known:
                old_id = bearing.get("id")
                new_ids[old_id] = free_id(f"{machine['id']}-{bearing.get('name', row + 1)}", taken)
                taken.add(new_ids[old_id])
                bearing = _named(bearing, new_ids[old_id])
            bearings.append(bearing)
        for bearing in bearings:
            bearing |= {
                name: new_ids.get(bearing[name], bearing[name])
                for name in _NAMES_A_BEARING
                if bearing.get(name)
            }
        return machine | {"bearings": bearings}

    def check_complete(self) -> None:
        """What the plant file would take, but a person has surely overlooked."""
        if not self.rows:
            raise InputError("a machine needs at least one bearing")
        for name, what in (("name", "a name"), ("speed_rpm", "its speed")) if self.is_new else ():
            if not self.typed.get(name, "").strip():
                raise FieldError(f"give the machine {what}", name)
        is_from_template = "id" not in self.base
        for row, bearing in enumerate(self.base["bearings"] if is_from_template else ()):
            if "shaft" in bearing and self.typed.get(f"b{row}-speed_ratio") == "":
                raise FieldError("give the output speed over the input speed", f"b{row}-speed_ratio")

    def input_of(self, error: InputError, rows: list[int]) -> str:
        """Return the name of the input that the error is about, or nothing."""
        match error.path:
            case (str(name),) if isinstance(error, FieldError):
                return name
            case ("machines", _, "bearings", int(position), *rest):
                prefix = f"b{rows[position]}-"
                return self._input_at(rest, prefix) or f"{prefix}designation"
            case ("machines", _, *rest):
                return self._input_at(rest)
        return ""

    def _input_at(self, path: Sequence[object], prefix: str = "") -> str:
        """A field inside a block may have an input of its own."""
        field = VISCOSITY.name if VISCOSITY.name in path else next(iter(path), "")
        return name if (name := f"{prefix}{field}") in self.typed else ""

    def _changes(self, fields: Iterable[Field], part: Content, prefix: str = "") -> Content:
        """Return the changed fields. The lubricant's two inputs are one field of the plant file."""
        before = _as_inputs(part)
        changes = changes_in(fields, self.typed, before, prefix)
        if not changes.keys() & {"lubricant", VISCOSITY.name}:
            return changes
        name, viscosity = (changes.pop(key, before[key]) for key in ("lubricant", VISCOSITY.name))
        if viscosity is not None and not name:
            raise FieldError("name the grease or oil that has this viscosity", f"{prefix}lubricant")
        block = dict(name) if isinstance(name, dict) else {"name": name}
        set_fields(block, {VISCOSITY.name: viscosity})
        return changes | {"lubricant": block["name"] if block.keys() == {"name"} else block or None}

    def _drive(self) -> Content:
        old = _drive_of(self.base)
        drive = old | changes_in(DRIVE_FIELDS, self.typed, old)
        kind, diameter_mm = drive.get("drive"), drive.get("pitch_diameter_mm")
        has_diameter = kind in DRIVES and kind != "coupling"
        if has_diameter and not diameter_mm:
            raise FieldError("give it, as the pull on the shaft depends on it", "pitch_diameter_mm")
        if drive == old or kind == BY_HAND:
            return {}
        if not has_diameter:
            return {"drive": kind}
        kept = _only_drive(self.base) if kind == old.get("drive") else {}
        return {"drive": {**kept, "type": kind, "pitch_diameter_mm": diameter_mm}}


def _named(fields: Content, new_id: str) -> Content:
    """People look for the id and the name first."""
    return (
        {"id": new_id, **{name: fields[name] for name in ("name",) if name in fields}}
        | fields
        | {"id": new_id}
    )


def _as_inputs(part: Content) -> Content:
    """Return a machine or bearing with its lubricant in two fields. A fuller block stays a block."""
    lubricant = part.get("lubricant")
    block = lubricant if isinstance(lubricant, dict) else {}
    if block.keys() - {VISCOSITY.name} == {"name"}:
        lubricant = block["name"]
    return part | {"lubricant": lubricant, VISCOSITY.name: block.get(VISCOSITY.name)}


def _only_drive(machine: Content) -> Any:
    drive = machine.get("drive") or {}
    drive = drive[0] if isinstance(drive, list) and len(drive) == 1 else drive
    return {"type": drive} if isinstance(drive, str) else drive


def _drive_of(machine: Content) -> Content:
    """Return the drive as the form's two inputs hold it."""
    drive = _only_drive(machine)
    if isinstance(drive, list) or drive.get("type", "") not in DRIVES:
        return {"drive": BY_HAND}
    return {"drive": drive.get("type"), "pitch_diameter_mm": drive.get("pitch_diameter_mm")}
