"""The plant file that the simulator writes, and beside it a note of how far the run has come."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import msgspec

from bearingwatch.simulators.output import writing
from bearingwatch.simulators.scenario import Scenario

_HEADER = "# A simulated plant. The simulator writes this file anew at each start.\n"


class _Place(msgspec.Struct):
    start_s: float
    duration_s: float
    sent_until_s: float


class Bookmark:
    def __init__(self, plant_path: Path) -> None:
        self.plant_path = plant_path
        self._path = plant_path.with_name(f"{plant_path.name}.run.json")

    def resume(self, scenario: Scenario) -> tuple[Scenario, float]:
        """Return the scenario with the start of its earlier run, if it had one, and where that stopped."""
        with suppress(OSError, msgspec.DecodeError):
            place = msgspec.json.decode(self._path.read_bytes(), type=_Place)
            same_start = scenario.file.simulate.start is None or place.start_s == scenario.start_s
            if self.plant_path.exists() and same_start and place.duration_s == scenario.duration_s:
                return replace(scenario, start_s=place.start_s), place.sent_until_s
        return scenario, scenario.start_s

    def write_plant(self, text: str) -> None:
        path, content = self.plant_path, (_HEADER + text).encode()
        with writing(path, re.escape(_HEADER.strip().encode())):
            if not path.exists() or path.read_bytes() != content:
                _write_whole(path, content)

    def mark(self, scenario: Scenario, sent_until_s: float) -> None:
        place = _Place(scenario.start_s, scenario.duration_s, sent_until_s)
        with writing(self._path):
            _write_whole(self._path, msgspec.json.encode(place))


def _write_whole(path: Path, content: bytes) -> None:
    """A server that watches the file never sees half of it."""
    draft = path.with_name(f".{path.name}.new")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft.write_bytes(content)
    draft.replace(path)
