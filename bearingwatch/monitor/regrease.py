"""Did a regrease help? Friction noise and temperature before and after it, at a like speed."""

import sqlite3
from collections import defaultdict
from statistics import median, median_low
from typing import Literal, NamedTuple

from bearingwatch.measurements import QUANTITIES, Reading
from bearingwatch.monitor.operation.held import Held
from bearingwatch.plant.assets import Asset
from bearingwatch.rules.account import Evidence
from bearingwatch.rules.signals import SIGNALS
from bearingwatch.storage.events import events_of
from bearingwatch.storage.findings import thinned_levels
from bearingwatch.storage.readings import last_speed_rpm
from bearingwatch.storage.trends import trend_of
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

Verdict = Literal["helped", "no_change", "worse", "too_early", "unknown"]

_CHURNING_S = 8 * HOUR_S  # fresh grease runs warm at first
_LOOKS_S = 4 * DAY_S  # far enough to reach across a weekend
_COMPARED_S = DAY_S
_STEP_S = 15 * MINUTE_S
_FEWEST_SAMPLES = 3
_PLENTY = 48  # half a day of steps
_LIKE_SPEED = 0.1
# A change that counts: a factor for levels, and kelvin for heat. Without ambient, the weather has a share.
_LEVEL_FACTOR = 1.2
_HEAT_K = {"over_ambient_k": 4.0, "temperature_c": 8.0}
_KINDS = (("high_frequency_g", "acceleration_rms_g"), tuple(_HEAT_K))  # friction, and heat
_TEXTS: dict[Verdict, str] = {
    "helped": "The regrease helped: the bearing runs quieter or cooler than before.",
    "no_change": "It runs as before. If it was noisy or warm, lack of grease was not the cause.",
    "worse": "It runs hotter or noisier than before. Add no more, and check the amount and kind of grease.",
    "too_early": "Too early to tell. Fresh grease takes some hours of running to settle.",
    "unknown": "There are too few readings at a like speed, before and after, to tell.",
}


class RegreaseResult(NamedTuple):
    verdict: Verdict
    evidence: list[Evidence]  # `seen` is after the regrease, and `before` before it

    @property
    def text(self) -> str:
        return _TEXTS[self.verdict]


def regrease_result(connection: sqlite3.Connection, asset: Asset, greased_s: float) -> RegreaseResult:
    work_s = [
        logged.event.time_s
        for logged in events_of(connection, asset.id)
        if logged.undone_s is None and logged.event.kind in ("regreased", "replaced")
    ]
    start_s = max([greased_s - _LOOKS_S, *(time_s for time_s in work_s if time_s < greased_s - _CHURNING_S)])
    end_s = min([greased_s + _LOOKS_S, *(time_s for time_s in work_s if time_s > greased_s + _CHURNING_S)])
    sent = {name for each in trend_of(connection, asset.id, start_s, end_s, DAY_S) for name in each.values}
    kinds = [names for names in _KINDS if not sent.isdisjoint(names)]

    def nearest(from_s: float, reach_s: float, speed_rpm: float | None) -> tuple[Samples, float | None]:
        """Read the nearest day, and further only for a kind of which that has few values at this speed."""
        samples: Samples = defaultdict(list)
        wanted = kinds
        for length_s in (max(-_COMPARED_S, min(reach_s, _COMPARED_S)), reach_s):
            if not (names := [name for kind in wanted for name in kind]):
                break
            found = _running(connection, asset, names, *sorted((from_s, from_s + length_s)))
            values, speed_rpm = _samples(found if reach_s > 0 else found[::-1], speed_rpm)
            samples |= {key: each for key, each in values.items() if key[0] in names}
            plenty = {key[0] for key, each in samples.items() if len(each) >= _PLENTY}
            wanted = [kind for kind in wanted if plenty.isdisjoint(kind)]
        return samples, speed_rpm

    before, speed_rpm = nearest(greased_s, start_s - greased_s, None)
    if speed_rpm is None:
        return RegreaseResult("unknown", [])
    after, _ = nearest(greased_s + _CHURNING_S, end_s - greased_s - _CHURNING_S, speed_rpm)
    changes = _compare(before, after)
    if not changes:
        is_over = end_s < greased_s + _LOOKS_S or trend_of(connection, asset.id, end_s, end_s + DAY_S, DAY_S)
        return RegreaseResult("unknown" if is_over else "too_early", [])
    signs = {sign for sign, _ in changes}
    verdict: Verdict = "worse" if 1 in signs else "helped" if -1 in signs else "no_change"
    return RegreaseResult(verdict, [evidence for _, evidence in changes])


def _running(
    connection: sqlite3.Connection, asset: Asset, names: list[str], start_s: float, end_s: float
) -> list[tuple[Reading, float]]:
    """Return the running machine's readings of those signals, each with its speed."""
    found, held = [], Held()
    quantities = [name for name in names if name in QUANTITIES]
    for reading in thinned_levels(connection, asset.id, start_s, end_s, _STEP_S, quantities):
        if reading.speed_rpm is None:
            speed_rpm = last_speed_rpm(connection, asset.id, reading.time_s - HOUR_S, reading.time_s)
            held.speed_rpm = held.speed_rpm if speed_rpm is None else abs(speed_rpm)
        held.take(reading, asset)
        operating = held.operating(asset)
        if operating.running is not False:
            found.append((reading, operating.speed_rpm or 0.0))
    return found


Samples = dict[tuple[str, str, bool], list[float]]  # by signal and channel


def _samples(
    nearest_first: list[tuple[Reading, float]], speed_rpm: float | None
) -> tuple[Samples, float | None]:
    """Return a day's values at this speed, by default its own; or more where a day has too few."""
    samples: Samples = defaultdict(list)
    if not nearest_first:
        return samples, speed_rpm
    if speed_rpm is None:
        nearest_s = nearest_first[0][0].time_s
        speed_rpm = median_low(
            speed for each, speed in nearest_first if nearest_s - each.time_s < _COMPARED_S
        )
    alike = [reading for reading, speed in nearest_first if abs(speed - speed_rpm) <= _LIKE_SPEED * speed_rpm]
    for reading in alike:
        values = {
            name: getattr(reading, name)
            for name in ("high_frequency_g", "acceleration_rms_g", "temperature_c")
        }
        if reading.temperature_c is not None and reading.ambient_c is not None:
            values["over_ambient_k"] = reading.temperature_c - reading.ambient_c
        for name, value in values.items():
            kept = samples[name, reading.axis, reading.from_waveform]
            if value is not None and (
                abs(reading.time_s - alike[0].time_s) < _COMPARED_S or len(kept) < _FEWEST_SAMPLES
            ):
                kept.append(value)
    return samples, speed_rpm


def _compare(before: Samples, after: Samples) -> list[tuple[int, Evidence]]:
    """Return, for friction and for heat, whether it fell (-1) or rose (1), on the best sampled channel."""
    changes = []
    for names in _KINDS:
        counts = {
            key: min(len(before[key]), len(after[key])) for name in names for key in before if key[0] == name
        }
        key = max(counts, key=counts.__getitem__, default=None)
        if key is not None and counts[key] >= _FEWEST_SAMPLES:
            old, new, signal = median(before[key]), median(after[key]), SIGNALS[key[0]]
            if (step_k := _HEAT_K.get(key[0])) is not None:
                sign = (new > old + step_k) - (new < old - step_k)
            else:
                sign = (new > old * _LEVEL_FACTOR) - (new < old / _LEVEL_FACTOR)
            changes.append((sign, Evidence(signal.label, signal.unit, new, before=old)))
    return changes
