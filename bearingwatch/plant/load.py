"""Reading a plant file.

Given the `earlier` plant, a machine that is written as before keeps its very `Machine` and `Asset` objects.
That makes a reload quick, and lets the monitor keep its bearings without keeping a second plant alive.
"""

import zlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError, below
from bearingwatch.files.documents import Document
from bearingwatch.files.text import read_text
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.drive_train import machinery_of, with_shaft_speeds, with_stated_orders
from bearingwatch.plant.duty import duty_models
from bearingwatch.plant.identity import resolve_spec
from bearingwatch.plant.mechanics import BearingMechanics, MachineMechanics
from bearingwatch.plant.model import Machine, PlantFile
from bearingwatch.plant.references import check_ids, check_notices, check_sources
from bearingwatch.plant.rulebook import build_rulebook
from bearingwatch.plant.written import Written, read_written
from bearingwatch.times import from_datetime

_EARLIEST_YEAR = 1970
_FORMULA_EDITION = 2  # raise it when a life or grease formula is corrected: totals are then rated again
_RATED_FIELDS: dict[str, Any] = {
    **dict.fromkeys([*MachineMechanics.model_fields, "running_above_mm_s", "running_above_g"], True),
    "bearings": {"__all__": set(BearingMechanics.model_fields)},
}


def load_plant(path: Path) -> Plant:
    """Return the plant, or raise an InputError that names the file, line and field."""
    return parse_plant(read_text(path), str(path), path)


def parse_plant(
    text: str, name: str = "plant.yaml", path: Path | None = None, earlier: Plant | None = None
) -> Plant:
    written = read_written(text, name, earlier.written if earlier else None)
    try:
        return build_plant(written, path, earlier)
    except InputError as error:
        raise InputError(Document(text, name).describe(error.path, str(error))) from None


def resolve_plant(document: Document, path: Path | None) -> Plant:
    file = document.validate(PlantFile)
    with document.locating():
        return build_plant(file, path)


def build_plant(source: Written | PlantFile, path: Path | None, earlier: Plant | None = None) -> Plant:
    """Return the plant, or raise an InputError whose path leads to the field."""
    written, file = (source, source.file) if isinstance(source, Written) else (None, source)
    machines, unchanged = _machines(file, earlier)
    file, folder = file.model_copy(update={"machines": machines}), path.parent if path else Path()
    check_ids(file)
    check_sources(file)
    check_notices(file)
    rulebook = build_rulebook(file, folder, earlier.rulebook if earlier else None, unchanged)
    with below("catalogue"):
        own = _own_catalogue(folder / file.catalogue) if file.catalogue else ()
    zone, assets = ZoneInfo(file.timezone), {}
    before = earlier.assets if earlier else {}
    is_same_site = earlier is not None and (earlier.own_catalogue, earlier.zone) == (own, zone)
    for index, machine in enumerate(machines):
        kept = [before[bearing.id] for bearing in machine.bearings] if machine.id in unchanged else []
        if not (kept and is_same_site):
            with below("machines", index):
                built = list(_assets(machine, own, zone))
            kept = kept if _inputs(kept) == _inputs(built) else built
        for asset in kept:
            assets[asset.id] = asset
    return Plant(file, assets, own, rulebook, path, written)


def _machines(file: PlantFile, earlier: Plant | None) -> tuple[list[Machine], set[str]]:
    """Return the machines with their shafts' speeds, and the ids of those that are the earlier plant's."""
    known: dict[int, Machine] = {}
    if earlier and earlier.written:
        known = dict(zip(map(id, earlier.written.file.machines), earlier.file.machines, strict=True))
    machines, unchanged = [], set()
    for index, written in enumerate(file.machines):
        if machine := known.get(id(written)):
            unchanged.add(machine.id)
        else:
            with below("machines", index):
                machine = with_shaft_speeds(written)
        machines.append(machine)
    return machines, unchanged


def _own_catalogue(path: Path) -> tuple[BearingSpec, ...]:
    from bearingwatch.catalog.own import read_catalogue

    return read_catalogue(path)


def _inputs(assets: Sequence[Asset]) -> list[object]:
    """What they have from the own catalogue and the time zone."""
    return [(each.spec, each.installed_s, each.last_greased_s) for each in assets]


def _assets(machine: Machine, own: tuple[BearingSpec, ...], zone: ZoneInfo) -> Iterator[Asset]:
    specs, dates = [], []
    for position, bearing in enumerate(machine.bearings):
        with below("bearings", position):
            specs.append(with_stated_orders(resolve_spec(bearing, own), bearing))
            dates.append(
                (
                    _seconds(bearing.installed, zone, "installed"),
                    _seconds(bearing.last_greased, zone, "last_greased"),
                )
            )
    models = duty_models(machine, specs)
    signature = _duty_signature(machine, specs)
    for bearing, spec, model, (installed_s, greased_s), machinery in zip(
        machine.bearings, specs, models, dates, machinery_of(machine, specs), strict=True
    ):
        speed_rpm = machine.speed_rpm * bearing.speed_ratio if machine.speed_rpm else None
        yield Asset(
            bearing.id, machine, bearing, spec, model, speed_rpm, installed_s, greased_s, signature, machinery
        )


def _duty_signature(machine: Machine, specs: list[BearingSpec]) -> int:
    """One for the whole machine, as its bearings share their loads."""
    mechanics = machine.model_dump_json(include=_RATED_FIELDS, exclude_defaults=True)
    return zlib.crc32(f"{_FORMULA_EDITION}{mechanics}{specs}".encode())


def _seconds(moment: datetime | None, zone: ZoneInfo, field: str) -> float | None:
    if moment is None:
        return None
    if not _EARLIEST_YEAR < moment.year < 2200:
        raise InputError(f"the year {moment.year} is not plausible", (field,))
    if moment.tzinfo is None and moment.hour == moment.minute == 0:
        return moment.replace(tzinfo=zone).timestamp()  # a bare date, also where clocks change at midnight
    try:
        return from_datetime(moment, zone)
    except InputError as error:
        raise InputError(str(error), (field,)) from None
