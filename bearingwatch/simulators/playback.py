"""A folder of recorded waveforms."""

import re
from pathlib import Path

import numpy as np

from bearingwatch.errors import InputError
from bearingwatch.simulators.reports import Samples
from bearingwatch.simulators.script import Recordings
from bearingwatch.times import MINUTE_S


class Playback:
    def __init__(self, settings: Recordings, beside: Path) -> None:
        self._settings = settings
        self.every_s = settings.every_minutes * MINUTE_S
        folder = beside / settings.folder
        if not Path(settings.pattern).parts:
            raise InputError("give a pattern of file names, such as *.csv", ("pattern",))
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder", ("folder",))
        paths = (path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
        self.files = sorted((path for path in paths if path.match(settings.pattern)), key=_counting_order)
        if not self.files:
            raise InputError(f"{folder} holds no file that matches '{settings.pattern}'", ("folder",))
        self.read(0, None)  # a missing unit or rate is reported before anything is sent

    def read(self, position: int, nominal_rpm: float | None) -> Samples:
        from bearingwatch.files.waveforms import read_waveform

        given = self._settings
        found = read_waveform(
            self.files[position], unit=given.unit, sample_rate_hz=given.sample_rate_hz, column=given.column
        )
        speed_rpm = nominal_rpm if found.speed_rpm is None else found.speed_rpm
        return Samples(np.asarray(found.samples_g, np.float32), found.sample_rate_hz, speed_rpm)


def _counting_order(path: Path) -> list[str | int]:
    """Put 2.csv before 10.csv."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", path.name))]
