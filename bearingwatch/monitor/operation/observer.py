"""One bearing's part in the timeline: what it tells of its machine, and how long that has been so."""

from collections.abc import Sequence
from math import inf

from msgspec import Struct, field

from bearingwatch.analytics.condition.standstill import (
    LEAST_START,
    LOUDEST_STANDSTILL_MM_S,
    Standstill,
    level_of,
)
from bearingwatch.measurements import Reading
from bearingwatch.monitor.operation.held import BURST_S, Held, Operating, states_standstill
from bearingwatch.monitor.operation.timeline import note_lacks
from bearingwatch.plant.assets import Asset
from bearingwatch.storage.operation import Observation
from bearingwatch.times import HOUR_S

WARM_UP_S = 2 * HOUR_S  # Koyo section 15-4: a bearing's temperature is steady after one to two hours
MOST_AXES = 24
_STEADY_SPEED, _STEADY_LOAD = 1.1, 1.3  # a duty within these factors counts as the same

# By axis: a threshold of standstill, and the number of readings after which it was learned.
Insights = dict[str, tuple[float, int]]


class Observer(Struct, array_like=True):
    """Stored."""

    held: Held = field(default_factory=Held)
    axes: dict[str, Standstill] = {}
    insights: Insights = {}  # each axis's last threshold that changed what standstill is
    shaking: bool | None = None
    shaken_s: float = 0.0
    written: Observation | None = None
    lacked_s: dict[str, float] = {}  # when it last went by each basis, or had no power or ambient of its own
    epoch: int = 0  # counts the requests to learn afresh

    def observe(self, readings: Sequence[Reading], asset: Asset, hindsight: Insights) -> Observation:
        """Take the readings of one instant. `hindsight` has thresholds that were only learned later."""
        held, time_s = self.held, readings[0].time_s
        for reading in readings:
            held.take(reading, asset)
        verdicts = []
        for reading in readings:
            if reading.velocity_rms_mm_s is not None or reading.acceleration_rms_g is not None:
                verdicts.append(self._shakes(reading, asset, hindsight))
        if True in verdicts:
            self.shaking, self.shaken_s = True, time_s
        elif verdicts and time_s - self.shaken_s > BURST_S:
            is_learned = False in verdicts or (self.shaking is not None and not held.vibrating)
            self.shaking = False if is_learned else None
        seen = held.observation(asset, self.shaking)
        note_lacks(self.lacked_s, seen)
        return seen

    def forget_sensors(self) -> None:
        self.axes, self.shaking, self.epoch = {}, None, self.epoch + 1

    def _shakes(self, reading: Reading, asset: Asset, hindsight: Insights) -> bool | None:
        """Return None where this axis has not learned what standstill is like."""
        velocity_mm_s, acceleration_g = reading.velocity_rms_mm_s, reading.acceleration_rms_g
        kind = reading.from_waveform + 2 * (velocity_mm_s is None) + 4 * (acceleration_g is None)
        name = f"{self.epoch} {kind} {reading.axis}"
        if (axis := self.axes.get(name)) is None:
            if states_standstill(asset) or len(self.axes) >= MOST_AXES:
                return None
            axis = self.axes[name] = Standstill()
        level = level_of(velocity_mm_s, acceleration_g)
        axis.add(level, self.held.trusted_temperature_c)
        if self.held.speed_rpm is None or not self.held.has_fresh():
            axis.fit_if_due()
        threshold = axis.threshold
        if threshold is not None and threshold > self.insights.get(name, (-inf, 0))[0] + LEAST_START / 2:
            self.insights = self.insights | {name: (threshold, axis.readings)}
        if name in hindsight and axis.readings < hindsight[name][1]:
            threshold = hindsight[name][0]
        if threshold is None:
            return None
        return level > threshold or (velocity_mm_s or 0.0) > LOUDEST_STANDSTILL_MM_S


class Run(Struct, array_like=True, gc=False):
    """Stored. The present run or stop. A machine that runs when first heard of has run for long."""

    time_s: float | None = None
    stopped: bool = False
    since_s: float = -inf
    measured_s: float = 0.0  # when vibration, speed or power last showed it running
    usual_run_s: float = 4 * WARM_UP_S  # the longest of the recent runs
    stopped_s: float = 0.0  # in all
    steady_since_s: float = 0.0
    speed_rpm: float = 0.0
    load_n: float = 0.0

    def follow(self, time_s: float, operating: Operating, is_measured: bool) -> None:
        stopped, speed_rpm = operating.running is False, operating.speed_rpm or 0.0
        load_n = 0.0 if operating.rates is None else operating.rates.equivalent_load_n
        if self.time_s is None:
            self.stopped, self.steady_since_s = stopped, time_s
        elif self.stopped:
            self.stopped_s += time_s - self.time_s
        if stopped != self.stopped:
            if stopped and self.since_s > -inf:
                self.usual_run_s = max(self.measured_s - self.since_s, self.usual_run_s / 2)
            self.stopped, self.since_s, self.steady_since_s = stopped, time_s, time_s
        if not (
            self.speed_rpm / _STEADY_SPEED <= speed_rpm <= self.speed_rpm * _STEADY_SPEED
            and self.load_n / _STEADY_LOAD <= load_n <= self.load_n * _STEADY_LOAD
        ):
            self.steady_since_s, self.speed_rpm, self.load_n = time_s, speed_rpm, load_n
        self.time_s = time_s
        if is_measured:
            self.measured_s = time_s

    def has_run(self, needed_s: float) -> bool:
        """A machine that only ever runs briefly must be judged too, on the later part of its runs."""
        for_s = (self.time_s or 0.0) - self.since_s
        return not self.stopped and (for_s >= needed_s or for_s + 1 >= self.usual_run_s / 2)
