"""A scenario: its plant file, and the messages that its sensors send."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

import yaml

from bearingwatch.analytics.vibration.machinery import Machinery
from bearingwatch.errors import InputError
from bearingwatch.files.documents import Document
from bearingwatch.measurements import POSSIBLE_RANGES
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.load import resolve_plant
from bearingwatch.simulators.bearing import SimulatedBearing
from bearingwatch.simulators.formats import Format
from bearingwatch.simulators.formats.native import Native
from bearingwatch.simulators.operation import Operation, Site
from bearingwatch.simulators.playback import Playback
from bearingwatch.simulators.randomness import KeyedRandom
from bearingwatch.simulators.reports import Sent
from bearingwatch.simulators.script import ScenarioBearing, ScenarioFile, ScenarioMachine, Sensor
from bearingwatch.simulators.sensor import LOADS, SimulatedSensor
from bearingwatch.simulators.vibration import PART_FAULTS
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S, from_datetime, rfc3339

Mode = Literal["single", "batched", "live"]
_READINGS_AT_ONCE = 50_000
_FASTEST_RPM = POSSIBLE_RANGES["speed_rpm"][1]
_MISSED_LIVE_READINGS = 6  # before a sensor counts as silent


@dataclass(frozen=True)
class Scenario:
    file: ScenarioFile
    written: dict[str, Any]  # the plant's own fields, as the file gave them
    unit_plant: Plant  # with one machine of each kind, whatever its count
    playbacks: dict[str, Playback]
    start_s: float
    seed: int
    format: Format = field(default_factory=Native)

    @property
    def duration_s(self) -> float:
        return self.file.simulate.days * DAY_S

    @property
    def end_s(self) -> float:
        return self.start_s + self.duration_s

    @property
    def batch_s(self) -> float:
        return self.file.simulate.batch_h * HOUR_S

    @cached_property
    def sensors(self) -> dict[str, SimulatedSensor]:
        site = Site(self.file.simulate, self.start_s, ZoneInfo(self.file.timezone), KeyedRandom(self.seed))
        sensors = {}
        for machine in self.file.machines:
            for number in _numbers(machine):
                name = _numbered(machine.id, machine, number)
                operation = Operation(machine.simulate, site, site.random.of("machine", name))
                fitted = {
                    each.id: SimulatedBearing(
                        _numbered(each.id, machine, number), each, self.unit_plant.assets[each.id], operation
                    )
                    for each in machine.bearings
                }
                for bearing in machine.bearings:
                    served = [each for each in fitted.values() if each.nominal.measured_at == bearing.id]
                    settings, playback = (
                        _settings(self.file, machine, bearing),
                        self.playbacks.get(bearing.id),
                    )
                    own = fitted[bearing.id]
                    sensors[own.id] = SimulatedSensor(own, settings, playback, served)
        return sensors

    def plant_file(self, *, live: bool = False) -> dict[str, Any]:
        """Return the plant file that a monitor needs. It gives away nothing of the faults.

        `live` adds the silence limit that suits the live interval. Bursts of history could trip it.
        """
        machines = []
        for machine, fields in zip(self.file.machines, self.written["machines"], strict=True):
            for number in _numbers(machine):
                bearings = [
                    self._dated(_renamed(given, _numbered(bearing.id, machine, number), None))
                    | ({"measured_at": _numbered(at, machine, number)} if (at := bearing.measured_at) else {})
                    for bearing, given in zip(machine.bearings, fields["bearings"], strict=True)
                ]
                named = _renamed(fields, _numbered(machine.id, machine, number), number)
                machines.append(
                    named | self._next_stop(machine.simulate.next_stop_day) | {"bearings": bearings}
                )
        plant = {name: value for name, value in self.written.items() if name != "machines"}
        plant |= self._next_stop(self.file.simulate.next_stop_day)
        if sources := self.format.sources():
            plant["sources"] = [*plant.get("sources", ()), *sources]
        if live and (every_s := self.file.simulate.live_every_s):
            plant.setdefault("silent_after_s", max(_MISSED_LIVE_READINGS * every_s, MINUTE_S))
        folder = self.unit_plant.path.parent if self.unit_plant.path else Path()
        if self.file.catalogue:  # the plant file may be written to another folder
            plant["catalogue"] = str((folder / self.file.catalogue).resolve())
        if self.file.rule_files:
            plant["rule_files"] = [str((folder / name).resolve()) for name in self.file.rule_files]
        return plant | {"machines": machines}

    def plant_text(self, *, live: bool = False) -> str:
        return yaml.dump(self.plant_file(live=live), Dumper=_PlainDumper, sort_keys=False, allow_unicode=True)

    def plant(self) -> Plant:
        return resolve_plant(Document(self.plant_text(), "the simulated plant"), self.unit_plant.path)

    def messages(
        self, from_s: float | None = None, to_s: float | None = None, *, mode: Mode = "single"
    ) -> Iterator[Sent]:
        """Yield what is sent from one instant up to another, in order; by default, all of the scenario.

        `batched` gathers readings into lists of the scenario's `batch_h`; `live` uses its `live_every_s`.
        """
        first_s = 0.0 if from_s is None else from_s - self.start_s
        last_s = self.duration_s if to_s is None else to_s - self.start_s
        batch_s = self.batch_s if mode == "batched" else 0.0
        every_s = self.file.simulate.live_every_s if mode == "live" else None
        rate_hz = sum(1 / (every_s or sensor.settings.every_s) for sensor in self.sensors.values())
        span_s = _READINGS_AT_ONCE / rate_hz
        span_s = math.ceil(span_s / batch_s) * batch_s if batch_s else span_s
        for index in range(math.floor(first_s / span_s), math.ceil(last_s / span_s)):
            window = max(first_s, index * span_s), min(last_s, (index + 1) * span_s)
            reports = [each for sensor in self.sensors.values() for each in sensor.reports(*window, every_s)]
            reports.sort(key=attrgetter("delivered_s", "time_s"))
            yield from self.format.messages(self.file.site, reports, self.start_s, batch_s)

    def _next_stop(self, day: float | None) -> dict[str, str]:
        if day is None:
            return {}
        moment = datetime.fromtimestamp(self.start_s + day * DAY_S, ZoneInfo(self.file.timezone))
        return {"next_stop": moment.date().isoformat()}

    def _dated(self, fields: dict[str, Any]) -> dict[str, Any]:
        bearing = self.sensors[fields["id"]].bearing
        dates = {"installed": bearing.installed_s}
        if bearing.last_greased_s > bearing.installed_s:
            dates["last_greased"] = bearing.last_greased_s
        return fields | {
            name: rfc3339(round(self.start_s + elapsed_s))
            for name, elapsed_s in dates.items()
            if name not in fields
        }


def load_scenario(path: Path, start_s: float | None = None, seed: int | None = None) -> Scenario:
    """Read a scenario. Unless it or `start_s` says when it starts, it ends now."""
    return _scenario(Document.read(path), path, start_s, seed)


def parse_scenario(text: str, start_s: float | None = None, seed: int | None = None) -> Scenario:
    return _scenario(Document(text, "scenario.yaml"), None, start_s, seed)


def _scenario(document: Document, path: Path | None, start_s: float | None, seed: int | None) -> Scenario:
    file = document.validate(ScenarioFile)
    document.data = _plant_part(document.data)
    unit_plant = resolve_plant(document, path)
    playbacks = {}
    for index, machine in enumerate(file.machines):
        with document.locating("machines", index):
            if not machine.speed_rpm:
                raise InputError("a simulated machine needs its speed_rpm")
        for position, bearing in enumerate(machine.bearings):
            with document.locating("machines", index, "bearings", position):
                _check_sends(_settings(file, machine, bearing), machine, bearing)
                asset = unit_plant.assets[bearing.id]
                _check_parts(machine, bearing, asset.machinery)
                if (asset.nominal_speed_rpm or 0) > _FASTEST_RPM:
                    raise InputError(f"its speed_ratio makes it turn at more than {_FASTEST_RPM:,.0f} rpm")
            if recordings := bearing.simulate.recordings:
                with document.locating("machines", index, "bearings", position, "simulate", "recordings"):
                    playbacks[bearing.id] = Playback(recordings, path.parent if path else Path())
    if start_s is None and file.simulate.start:
        with document.locating("simulate", "start"):
            if not 1900 <= file.simulate.start.year < 3000:
                raise InputError(f"the year {file.simulate.start.year} is not plausible")
            start_s = from_datetime(file.simulate.start, ZoneInfo(file.timezone))
    scenario = Scenario(file, document.data, unit_plant, playbacks, 0.0, file.simulate.seed)
    if start_s is None:
        start_s = (time.time() - scenario.duration_s) // MINUTE_S * MINUTE_S
    return replace(scenario, start_s=start_s, seed=scenario.seed if seed is None else seed)


def _plant_part(data: dict[str, Any]) -> dict[str, Any]:
    def without_script(fields: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in fields.items() if name != "simulate"}

    machines = [
        without_script(machine) | {"bearings": [without_script(bearing) for bearing in machine["bearings"]]}
        for machine in data["machines"]
    ]
    return without_script(data) | {"machines": machines}


def _settings(file: ScenarioFile, machine: ScenarioMachine, bearing: ScenarioBearing) -> Sensor:
    return file.simulate.sensor.overridden_by(machine.simulate.sensor).overridden_by(bearing.simulate.sensor)


def _check_sends(settings: Sensor, machine: ScenarioMachine, bearing: ScenarioBearing) -> None:
    for name in LOADS:
        if name in settings.sends and getattr(bearing, name) is None:
            raise InputError(f"its sensor sends {name}, so give the bearing's nominal {name}")
    if "power_kw" in settings.sends and machine.simulate.power_kw is None:
        raise InputError("its sensor sends power_kw, so give power_kw in the machine's simulate block")


def _check_parts(machine: ScenarioMachine, bearing: ScenarioBearing, machinery: Machinery) -> None:
    parts = {source.kind for source in machinery.sources} | ({"twice_mains"} if machinery.motor else set())
    for fault in (*machine.simulate.faults, *bearing.simulate.faults):
        if fault.kind in PART_FAULTS.keys() - parts:
            raise InputError(f"for a {fault.kind} fault, give the machine's {PART_FAULTS[fault.kind]}")


def _numbers(machine: ScenarioMachine) -> list[int | None]:
    return [*range(1, machine.simulate.count + 1)] if machine.simulate.count else [None]


def _numbered(name: str, machine: ScenarioMachine, number: int | None) -> str:
    """The third of the machines `fan` is `fan-3`; its `fan-de` is `fan-3-de` and its `idler` is `idler-3`."""
    if number is None:
        return name
    if name.startswith(f"{machine.id}-"):
        return f"{machine.id}-{number}{name.removeprefix(machine.id)}"
    return f"{name}-{number}"


def _renamed(fields: dict[str, Any], name: str, number: int | None) -> dict[str, Any]:
    title = {"name": f"{fields['name']} {number}"} if number and fields.get("name") else {}
    return fields | {"id": name} | title


class _PlainDumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True
