"""The points of the measuring round: which are due, and what would be a slip of the finger."""

import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from bearingwatch.plant.assets import Asset
from bearingwatch.rules.zones import BOUNDARIES_MM_S, MOST_LENIENT
from bearingwatch.storage.last_values import LastValue, last_measured_s, last_values
from bearingwatch.times import DAY_S

_EARLY_SHARE = 0.1  # of its interval: a monthly round that comes three days early still takes the point
_LIKELY_FACTOR = 4.0  # a misplaced decimal mark is a factor of ten
_LIKELY_CHANGE_K = 25.0
_LIKELY_FIRST_C = (10.0, 100.0)
_LEAST_LIKELY_MM_S = 0.2


class Visit(NamedTuple):
    asset: Asset
    last_s: float | None  # None if it has never been measured

    @property
    def due_s(self) -> float | None:
        return self.last_s and self.last_s + self.asset.bearing.measure_every_d * DAY_S

    def is_due(self, now_s: float) -> bool:
        every_s = self.asset.bearing.measure_every_d * DAY_S
        return self.last_s is None or self.last_s + (1 - _EARLY_SHARE) * every_s <= now_s


class Point(NamedTuple):
    asset: Asset
    last: dict[str, LastValue]

    @property
    def last_s(self) -> float | None:
        return max((each.time_s for each in self.last.values()), default=None)

    @property
    def zones_mm_s(self) -> tuple[float, ...]:
        """Where zones B, C and D begin; nothing for a machine without a class."""
        vibration_class = self.asset.machine.vibration_class
        return BOUNDARIES_MM_S[vibration_class] if vibration_class else ()

    def likely_range(self, quantity: str) -> tuple[float, float]:
        """A value outside is queried before it is saved."""
        last = self.last.get(quantity)
        if quantity == "temperature_c":
            return (last.value - _LIKELY_CHANGE_K, last.value + _LIKELY_CHANGE_K) if last else _LIKELY_FIRST_C
        if last and last.value >= _LEAST_LIKELY_MM_S:
            return last.value / _LIKELY_FACTOR, last.value * _LIKELY_FACTOR
        zone_d_mm_s = (self.zones_mm_s or BOUNDARIES_MM_S[MOST_LENIENT])[-1]
        return _LEAST_LIKELY_MM_S, 2 * zone_d_mm_s


def point_of(store: sqlite3.Connection, asset: Asset) -> Point:
    return Point(asset, last_values(store, asset.id))


def round_of(store: sqlite3.Connection, assets: Sequence[Asset]) -> list[Visit]:
    return list(map(Visit, assets, last_measured_s(store, [each.id for each in assets])))
