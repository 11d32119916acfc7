"""Learn from one axis of vibration when a machine stands, where no speed or power tells.

Its levels are clustered into a quiet state and a loud one. The quiet one is standstill if it is as low as
a stopped machine can be, far below the other, and few readings lie between them: growth leaves no such gap.
A state between the two is standstill too, among running neighbours, if the bearing is no warmer in it.
"""

from math import floor, inf, log
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

# The most that a stopped machine shows, with its neighbours running or on a noisy sensor.
LOUDEST_STANDSTILL_MM_S, LOUDEST_STANDSTILL_G = 0.8, 0.15
LEAST_START = log(3)  # two speeds of one machine may differ by nearly this much

_BIN = log(1.15)
_NEW_STATE_READINGS = 3
_STRANGE = log(2)
_GAP_SHARE = 0.25  # of the readings in the lesser state's fullest bin
_RUNNING_WARMS_K = 5.0
_FLOOR = 1e-3  # of the loudest standstill; sensors round less than this to 0


def level_of(velocity_mm_s: float | None, acceleration_g: float | None) -> float:
    """Return the logarithm of the level over the loudest standstill; of two quantities, the mean."""
    velocity = None if velocity_mm_s is None else log(velocity_mm_s / LOUDEST_STANDSTILL_MM_S + _FLOOR)
    if acceleration_g is None:
        return velocity or 0.0
    acceleration = log(acceleration_g / LOUDEST_STANDSTILL_G + _FLOOR)
    return acceleration if velocity is None else (velocity + acceleration) / 2


def _two_means(levels: NDArray[np.float64], weights: NDArray[np.float64]) -> tuple[float, float]:
    """K-means of rising levels, from their ends. Loading scikit-learn would hold ingest up for seconds."""
    quiet, loud, first_loud = float(levels[0]), float(levels[-1]), 0
    for _ in levels:
        if first_loud == (first_loud := int(levels.searchsorted((quiet + loud) / 2, "right"))):
            break
        quiet = float(np.average(levels[:first_loud], weights=weights[:first_loud]))
        loud = float(np.average(levels[first_loud:], weights=weights[first_loud:]))
    return quiet, loud


class _Split(NamedTuple):
    quiet: float
    loud: float
    is_start: bool

    @property
    def middle(self) -> float:
        return (self.quiet + self.loud) / 2


class Standstill(Struct, array_like=True, gc=False):
    """Stored."""

    counts: dict[int, int] = {}
    warmth: dict[int, tuple[int, float]] = {}  # the number and the sum of the temperatures, for each bin
    readings: int = 0
    fitted_readings: int = 0
    centres: tuple[float, float] | None = None
    strangers: int = 0  # readings far from both centres
    next_strangers: int = _NEW_STATE_READINGS
    threshold: float | None = None

    def add(self, level: float, temperature_c: float | None) -> None:
        index = floor(level / _BIN + 0.5)
        self.counts[index] = self.counts.get(index, 0) + 1
        self.readings += 1
        if temperature_c is not None and level < 0:
            count, sum_c = self.warmth.get(index, (0, 0.0))
            self.warmth[index] = count + 1, sum_c + temperature_c
        quiet, loud = self.centres = self.centres or (level, level)
        if (self.threshold is None or loud < 0) and not quiet - _STRANGE < level < loud + _STRANGE:
            self.strangers += 1

    def fit_if_due(self) -> None:
        if self.strangers >= self.next_strangers:
            self.next_strangers = self.strangers + 1 + self.strangers // 4
        elif self.readings < max(8, 2 * self.fitted_readings):
            return
        self.fitted_readings = self.readings
        if (split := self._split(-inf)) is None:
            return
        if split.loud < 0 or not split.is_start:
            floor_top = split.middle if split.is_start else self.threshold or split.quiet
            upper = self._split(floor_top)
            if upper and upper.is_start and not (split.is_start and self._runs_between(split, upper)):
                split = upper
        self.centres = split[:2]
        if split.is_start:
            self.threshold = round(split.middle, 2)

    def _split(self, from_level: float) -> _Split | None:
        found = sorted(each for each in self.counts.items() if each[0] * _BIN >= from_level)
        if not found or found[0][0] >= 0 or (found[-1][0] - found[0][0]) * _BIN < LEAST_START:
            return None
        indices, counts = np.array(found).T
        levels = _BIN * indices
        # By the root of its count, a state that is rare still counts as one.
        quiet, loud = _two_means(levels, counts**0.5)
        middle = (quiet + loud) / 2
        lesser = min(counts[levels < middle], counts[levels >= middle], key=np.sum)
        if lesser.sum() < _NEW_STATE_READINGS:
            return None
        has_gap = counts[np.abs(levels - middle) < 1.5 * _BIN].sum() / 3 <= _GAP_SHARE * lesser.max()
        return _Split(quiet, loud, bool(quiet < 0 and loud - quiet >= LEAST_START and has_gap))

    def _runs_between(self, lower: _Split, upper: _Split) -> bool:
        """Without temperatures, the wider of the two gaps is the start."""
        floor_c, between_c = self._mean_c(-inf, lower.middle), self._mean_c(lower.middle, upper.middle)
        if floor_c is None or between_c is None:
            return upper.quiet - lower.quiet > upper.loud - upper.quiet
        return between_c > floor_c + _RUNNING_WARMS_K

    def _mean_c(self, low: float, high: float) -> float | None:
        found = [each for index, each in self.warmth.items() if low <= index * _BIN < high]
        return sum(each[1] for each in found) / sum(each[0] for each in found) if found else None
