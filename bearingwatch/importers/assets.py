"""An asset list into a plant file, new or existing."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bearingwatch.catalog.own import read_catalogue
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError
from bearingwatch.files.documents import Document, Model, validate_fields
from bearingwatch.files.options import shown
from bearingwatch.files.tables import Row
from bearingwatch.files.text import file_errors, read_text
from bearingwatch.importers.asset_table import AssetRow, AssetTable
from bearingwatch.importers.directory import name_key
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.plant.editing.draft import checked_text, set_fields
from bearingwatch.plant.editing.saving import replace_file
from bearingwatch.plant.identity import resolve_spec
from bearingwatch.plant.load import resolve_plant
from bearingwatch.plant.model import Bearing, Machine, PlantFile

_ANY_BEARINGS = {"bearings": [{"id": "any"}]}  # lets a machine's own fields be validated alone
_COUNTS = ("machines_added", "bearings_added", "bearings_changed", "bearings_unchanged", "fields_kept")


@dataclass
class _Entry:
    """A machine or bearing. `fields` is its part of the plant's data, and is changed in place."""

    fields: dict[str, Any]
    is_in_file: bool = False
    machine: "_Entry | None" = None
    line: int | None = None  # of the first row that gave it
    listed: dict[str, Any] = field(default_factory=dict)  # what earlier rows gave


def import_assets(source: Source, plant_path: Path, dry_run: bool = False, update: bool = False) -> Report:
    """Add the list's machines, bearings and fields. A value that the file has stays, unless `update`."""
    with file_errors(str(plant_path)):
        is_new = not plant_path.exists() or (plant_path.is_file() and not plant_path.stat().st_size)
    original = ("{}" if plant_path.suffix.lower() == ".json" else "") if is_new else read_text(plant_path)
    old = _existing_data(Document(original, str(plant_path)))
    data = deepcopy(old)
    own = read_catalogue(plant_path.parent / data["catalogue"]) if data.get("catalogue") else ()
    report = merge_assets(source, data, own, update)
    if data["machines"] != (old.get("machines") or []):
        text = checked_text(original, plant_path, old, data)
        resolve_plant(Document(text, f"{plant_path} with the list added"), plant_path)
        if not dry_run:
            with file_errors(str(plant_path)):
                replace_file(plant_path, text)
        if is_new:
            report.note("Add 'site' and 'timezone' to the new plant file before importing history.")
    return report


def merge_assets(source: Source, data: dict[str, Any], own: Sequence[BearingSpec], update: bool) -> Report:
    """Like `import_assets`, on a plant file's data, which is changed in place. No file is written."""
    data["machines"] = data.get("machines") or []
    report = Report(counts=dict.fromkeys(_COUNTS, 0))
    assets, merger = AssetTable(source, report), _Merger(data, own, update, report)

    def take(row: Row) -> None:
        merger.take(assets.read(row))

    source.each_row(assets.table, report, take)
    return report


def _existing_data(document: Document) -> dict[str, Any]:
    """A file that has only its site and zone so far is welcome; one with other faults is not."""
    data = document.adapted(PlantFile) or {}
    if not isinstance(data, dict) or data.get("machines"):
        document.validate(PlantFile)
    return dict(data)


class _Merger:
    def __init__(
        self, data: dict[str, Any], own: Sequence[BearingSpec], update: bool, report: Report
    ) -> None:
        self._data, self._own, self._update, self._report = data, own, update, report
        machines = [_Entry(fields, True) for fields in data["machines"]]
        bearings = [_Entry(fields, True, each) for each in machines for fields in each.fields["bearings"]]
        self._machines_by_name = {name_key(each.fields.get("name") or ""): each for each in machines}
        self._machines_by_name |= _by_id(machines)
        self._bearings_by_id = _by_id(bearings)

    def take(self, row: AssetRow) -> None:
        """Merge the row, or raise and change nothing."""
        bearing = _find(self._bearings_by_id, row.bearing["id"])
        machine = self._machine_for(row, bearing)
        machine_fields, bearing_fields = _with_speed_ratio(row, machine)
        if bearing is not None and bearing.line is not None:
            if bearing.listed != bearing_fields:
                raise InputError(f"bearing '{row.bearing['id']}' is already given on line {bearing.line}")
            return
        bearing = bearing or _Entry({"id": row.bearing["id"]}, machine=machine)
        machine_changes, machine_kept = self._changes(Machine, machine, machine_fields)
        bearing_changes, bearing_kept = self._changes(Bearing, bearing, bearing_fields)
        try:
            spec = resolve_spec(_validated(Bearing, bearing.fields | bearing_changes), self._own)
        except InputError as error:
            raise _with_field(error) from None
        if spec.missing:
            self._report.note(f"Line {row.line}: {spec.notes[0]}")
        self._count(machine, bearing, bool(bearing_changes))
        for entry, changes, listed in (
            (machine, machine_changes, machine_fields),
            (bearing, bearing_changes, bearing_fields),
        ):
            set_fields(entry.fields, changes)
            entry.listed |= listed
            entry.line = entry.line or row.line
        for difference in (*machine_kept, *bearing_kept):
            self._report.count("fields_kept")
            self._report.note(f"Line {row.line}: {difference}")

    def _machine_for(self, row: AssetRow, bearing: _Entry | None) -> _Entry:
        name = row.machine.get("id", row.bearing["id"])
        machine = _find(self._machines_by_name, name)
        if bearing is None or bearing.machine is None:
            return machine or _Entry({"id": name})
        if "id" in row.machine and machine is not bearing.machine:
            raise InputError(
                f"bearing '{bearing.fields['id']}' is on machine '{bearing.machine.fields['id']}'; ids are "
                "unique across the site, so for names of positions, call the column 'position'"
            )
        return bearing.machine

    def _changes(
        self, model: type[Machine] | type[Bearing], entry: _Entry, given: dict[str, Any]
    ) -> tuple[dict[str, Any], list[str]]:
        """Return the fields to set, and the differences in which the plant file's value stays."""
        given = {
            name: value for name, value in given.items() if name != "id" and entry.listed.get(name) != value
        }
        if not given:
            return {}, []
        stand_in = _ANY_BEARINGS if model is Machine else {}
        new: Machine | Bearing = _validated(model, entry.fields | given | stand_in)
        old = _validated(model, entry.fields | stand_in) if given.keys() & entry.fields.keys() else None
        changes, kept = {}, []
        for name, value in given.items():
            if isinstance(value, str) and isinstance(getattr(new, name), str | bool):
                value = getattr(new, name)  # in the plant file's spelling
            was = entry.fields.get(name)
            if was is None:
                changes[name] = value
            elif getattr(old, name) == getattr(new, name) or (
                name == "name" and name_key(was) == name_key(value)
            ):
                continue
            elif name in entry.listed:
                raise InputError(
                    f"{name} is {shown(value)} here, but {shown(entry.listed[name])} in an earlier row"
                )
            elif self._update and not isinstance(was, dict):
                changes[name] = value
            else:
                remedy = "change it by hand" if isinstance(was, dict) else "--update takes the list's"
                kept.append(
                    f"{entry.fields['id']} keeps its {name} {shown(was)}, not {shown(value)}; {remedy}."
                )
        return changes, kept

    def _count(self, machine: _Entry, bearing: _Entry, is_changed: bool) -> None:
        if not machine.is_in_file and machine.line is None:
            self._machines_by_name |= _by_id([machine])
            self._data["machines"].append(machine.fields)
            self._report.count("machines_added")
        if not bearing.is_in_file:
            self._bearings_by_id |= _by_id([bearing])
            machine.fields.setdefault("bearings", []).append(bearing.fields)
        what = "added" if not bearing.is_in_file else "changed" if is_changed else "unchanged"
        self._report.count(f"bearings_{what}")


def _by_id(entries: list[_Entry]) -> dict[str, _Entry]:
    return {
        key: each
        for spell in (name_key, "={}".format)
        for each in entries
        if (key := spell(each.fields["id"]))
    }


def _find(entries: dict[str, _Entry], name: str) -> _Entry | None:
    """Find by the exact id first, as a plant may have both `A1` and `a1`."""
    return entries.get(f"={name}") or entries.get(name_key(name) or "=")


def _with_speed_ratio(row: AssetRow, machine: _Entry) -> tuple[dict[str, Any], dict[str, Any]]:
    """Rows of one machine with different speeds are shafts of a gearbox or belt drive."""
    speed, first_speed = row.machine.get("speed_rpm"), machine.listed.get("speed_rpm")
    if not speed or not first_speed or speed == first_speed or "speed_ratio" in row.bearing:
        return row.machine, row.bearing
    ratio = float(f"{speed / first_speed:.6g}")
    return row.machine | {"speed_rpm": first_speed}, row.bearing | {"speed_ratio": ratio}


def _validated(model: type[Model], fields: dict[str, Any]) -> Model:
    try:
        return validate_fields(model, fields)
    except InputError as error:
        raise _with_field(error) from None


def _with_field(error: InputError) -> InputError:
    return InputError(f"{'.'.join(map(str, error.path))}: {error}") if error.path else error
