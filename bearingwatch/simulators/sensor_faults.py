"""When a sensor or its network fails. Times are seconds since the scenario's start."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bearingwatch.simulators.randomness import KeyedRandom
from bearingwatch.simulators.script import SensorFault
from bearingwatch.simulators.vibration import Values
from bearingwatch.times import DAY_S, HOUR_S

_USUAL_SHARES = {"spikes": 0.01, "duplicates": 0.05}
_BATTERY_LIFE_S = 5 * 365 * DAY_S
_COLLAPSE_S = 3 * DAY_S  # a failing cell's charge falls by a factor e in this time


def instants(elapsed_s: Values) -> Values:
    """Return a whole number for each instant, to draw its random values with."""
    return np.round(elapsed_s * 1000)


class SensorFaults:
    def __init__(self, faults: Sequence[SensorFault], random: KeyedRandom) -> None:
        self._faults = [(fault, random.of("glitch", index)) for index, fault in enumerate(faults)]
        self._charge_pct = random.of("battery").between(70, 100)
        delays_h = [fault.hours or 0.0 for fault in faults if fault.kind == "late_burst"]
        self.longest_delay_s = max(delays_h, default=0.0) * HOUR_S

    def hits(self, kind: str, elapsed_s: Values) -> Values:
        """Return whether a fault of this kind hits each instant."""
        struck = np.zeros(len(elapsed_s), bool)
        for _, active, _ in self._episodes(kind, elapsed_s):
            struck |= active
        return struck

    def measured_s(self, elapsed_s: Values) -> Values:
        """Return the instant whose values each reading carries: a frozen sensor repeats its last."""
        measured_s = elapsed_s
        for _, active, began_s in self._episodes("frozen", elapsed_s):
            measured_s = np.where(active, began_s, measured_s)
        return measured_s

    def stamped_s(self, elapsed_s: Values) -> Values:
        """Return what the sensor's clock shows."""
        episodes = self._episodes("wrong_clock", elapsed_s)
        return elapsed_s + sum(active * fault.offset_s for fault, active, _ in episodes)

    def gain(self, elapsed_s: Values) -> Values:
        """Return the vibration where the sensor sits, over that where it was first fitted."""
        episodes = self._episodes("moved", elapsed_s)
        return math.prod(np.where(active, fault.gain or 1.0, 1.0) for fault, active, _ in episodes)

    def delivered_s(self, elapsed_s: Values) -> Values:
        """Return when each message gets through: a gateway that is cut off sends all once it is back."""
        delivered_s = elapsed_s
        for fault, active, began_s in self._episodes("late_burst", elapsed_s):
            back_s = began_s + (fault.hours or 0.0) * HOUR_S
            delivered_s = np.where(active, np.maximum(back_s, delivered_s), delivered_s)
        return delivered_s

    def battery_pct(self, elapsed_s: Values) -> Values:
        charge_pct = self._charge_pct * np.maximum(1 - elapsed_s / _BATTERY_LIFE_S, 0)
        for _, active, began_s in self._episodes("low_battery", elapsed_s):
            charge_pct = charge_pct * np.exp(-np.where(active, elapsed_s - began_s, 0) / _COLLAPSE_S)
        return charge_pct

    def _episodes(self, kind: str, elapsed_s: Values) -> Iterator[tuple[SensorFault, Values, Values]]:
        """Yield each fault of a kind, the instants that it hits, and when their episode began."""
        for fault, random in self._faults:
            if fault.kind != kind:
                continue
            every_s = (fault.every_days or 0.0) * DAY_S
            began_s: Values = round(random.of("first").between(0, every_s))
            if fault.day is not None:
                began_s = fault.day * DAY_S
            if every_s:
                began_s += np.maximum((elapsed_s - began_s) // every_s, 0) * every_s
            active = (elapsed_s >= began_s) & (elapsed_s < began_s + (fault.hours or math.inf) * HOUR_S)
            share = fault.share or _USUAL_SHARES.get(kind, 1.0)
            yield fault, active & (random.uniform(instants(elapsed_s)) < share), began_s
