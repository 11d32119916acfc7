"""Tell a measurement from a glitch or a stuck value, and say how much running it stands for."""

from math import inf
from operator import attrgetter
from typing import Literal

from msgspec import Struct

from bearingwatch.measurements import Reading
from bearingwatch.monitor.judging.conditions import Conditions
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

# doubted: a jump, which the next reading confirms or exposes. repeated: the same for longer than is usual.
Quality = Literal["good", "doubted", "repeated", "frozen"]

RARE_S = 2 * DAY_S  # nobody waits this long for a second reading
_LIVELY_CHANGES = 12  # before that, nothing shows that this sensor can resolve a change
_FROZEN_REPEATS = 12
_FROZEN_RUNS = 5  # times the longest usual run of equal values
_FADE = 0.95  # of a count, for each reading
_RECURRING = 5.0  # one reading in four leaps, for some dozens of readings
_WARMING_SPAN_S = 15 * MINUTE_S  # over less, a coarse sensor's steps would look steep
_FORGET_K_PER_S = 2 / DAY_S

NO_SIGNAL = 1e-9  # a level of zero is no measurement
Values = dict[str, float]  # by quantity


class Screen(Struct, frozen=True):
    """A jump is a change by more than `step` and, where given, by more than `factor`."""

    step: float
    factor: float | None
    frozen_after_s: float


_NO_JUMPS = Screen(inf, None, HOUR_S)
SCREENS = {
    "temperature_c": Screen(20.0, None, 6 * HOUR_S),
    "velocity_rms_mm_s": Screen(0.5, 3.5, HOUR_S),
    "acceleration_rms_g": Screen(0.05, 3.5, HOUR_S),
    "high_frequency_g": _NO_JUMPS,  # these are spiky by nature
    "acceleration_peak_g": _NO_JUMPS,
    "kurtosis": _NO_JUMPS,
}
_screened = attrgetter(*SCREENS)


class Trace(Struct, array_like=True, gc=False):
    """Stored. The recent course of one quantity on one axis."""

    time_s: float = 0.0
    shown: float = 0.0  # the newest value, whatever its quality
    quality: Quality = "good"
    pauses_s: tuple[float, float, float] = (0.0, 0.0, 0.0)  # the newest first
    value: float | None = None  # the newest that was believed while running
    jump: float = 0.0  # of the last reading, if it was doubted
    glitches: float = 0.0  # a fading count of jumps that were taken back
    leap: float = 0.0  # the height of the last of them
    repeats: int = 0
    unchanged_s: float = 0.0
    changes: int = 0
    usual_repeats: float = 0.0
    unsampled_s: float = 0.0

    def running_s(self) -> float:
        """Return the time that the newest reading stands for. An outage before it is no running."""
        pause_s, last_s, older_s = self.pauses_s
        if 1.0 <= pause_s <= 3 * last_s <= DAY_S:
            return pause_s
        return max(1.0, min(pause_s, 3 * max(last_s, older_s), DAY_S))

    def for_limits(self) -> float:
        """A leap that keeps coming back is no glitch, and the lulls between are no recovery."""
        value = self.value or 0.0
        return self.leap if self.glitches > _RECURRING and self.leap > value else value

    def sample(self, spacing_s: float, at_once: bool) -> float:
        """Return the running that the newest reading stands for in learning; 0 if the next will do."""
        running_s = DAY_S if at_once else self.unsampled_s + self.running_s()
        self.unsampled_s = running_s if running_s < spacing_s else 0.0
        return running_s - self.unsampled_s

    def note(self, value: float, time_s: float) -> bool:
        """Take any value, running or not. True if such values are rare."""
        pause_s, (last_s, older_s, _) = time_s - (self.time_s or time_s), self.pauses_s
        self.time_s, self.shown, self.quality, self.pauses_s = (
            time_s,
            value,
            "good",
            (pause_s, last_s, older_s),
        )
        return pause_s >= RARE_S <= last_s

    def screen(self, screen: Screen, at_once: bool) -> Quality:
        """Rate the value that was just noted, of a running machine."""
        value, last = self.shown, self.value
        self.glitches = self.glitches * _FADE if self.glitches > 0.1 else 0.0
        if last is None or at_once:
            self.value, self.jump = value, 0.0
            return "good"
        change = value - last
        jumps = abs(change) > screen.step and not (
            screen.factor and last / screen.factor <= value <= last * screen.factor
        )
        if jumps and change * self.jump <= 0:
            self.jump, self.quality = change, "doubted"
            return "doubted"
        if self.jump and not jumps:
            self.glitches, self.leap = self.glitches + 1, last + self.jump if screen.factor else 0.0
        self.value, self.jump = value, 0.0
        if not change:
            self.quality = self._repeat(screen)
        elif self.repeats or self.changes < _LIVELY_CHANGES:
            self._change()
        return self.quality

    def stuck_signals(self, screen: Screen) -> dict[str, float]:
        if self.changes >= _LIVELY_CHANGES:
            return {"frozen": self._frozen_ratio(screen), "never_varied_h": 0.0}
        return {"never_varied_h": self.unchanged_s / HOUR_S if self.repeats >= _FROZEN_REPEATS else 0.0}

    def _change(self) -> None:
        if self.repeats:  # one long run raises the usual length only so far
            is_lively = self.changes >= _LIVELY_CHANGES
            believed = min(self.repeats, 2 * self.usual_repeats + 3) if is_lively else self.repeats
            self.usual_repeats = max(0.99 * self.usual_repeats, believed)
        self.repeats, self.unchanged_s, self.changes = 0, 0.0, min(self.changes + 1, _LIVELY_CHANGES)

    def _repeat(self, screen: Screen) -> Quality:
        self.repeats += 1
        self.unchanged_s += min(self.pauses_s[0], 6 * HOUR_S)
        if self.changes < _LIVELY_CHANGES or self.repeats <= 2 * self.usual_repeats + 1:
            return "good"
        return "frozen" if self._frozen_ratio(screen) > 1 else "repeated"

    def _frozen_ratio(self, screen: Screen) -> float:
        plausible = max(_FROZEN_REPEATS, _FROZEN_RUNS * self.usual_repeats)
        return min(self.repeats / plausible, self.unchanged_s / screen.frozen_after_s)


class Warming(Struct, array_like=True, gc=False):
    """Stored. Warming back to a recent temperature, as after a stop that nobody reported, is no rise."""

    highest_c: float  # up to `older_s`
    older_s: float
    newer_c: float
    newer_s: float

    @property
    def recent_c(self) -> float:
        """The highest of the last days."""
        return max(self.highest_c, self.newer_c)

    def rate_k_per_h(self, temperature_c: float, time_s: float) -> float:
        if time_s - self.newer_s >= _WARMING_SPAN_S:
            faded_c = self.highest_c - _FORGET_K_PER_S * (self.newer_s - self.older_s)
            self.highest_c, self.older_s = max(faded_c, self.newer_c), self.newer_s
            self.newer_c, self.newer_s = temperature_c, time_s
        span_s = time_s - self.older_s
        return (
            (temperature_c - self.highest_c)
            * HOUR_S
            / (span_s if span_s > _WARMING_SPAN_S else _WARMING_SPAN_S)
        )


class Sensor(Struct, array_like=True, gc=False):
    """Stored. One axis, as seen either through a sensor's overall values or through waveforms."""

    traces: dict[str, Trace] = {}
    warming: Warming | None = None
    flaws: list[str] = []  # of the last waveform

    def note(self, reading: Reading) -> tuple[Values, bool]:
        """Return the reading's new values, whether the machine runs or not; and whether such are rare."""
        noted, is_rare, time_s, traces = {}, False, reading.time_s, self.traces
        for quantity, value in zip(SCREENS, _screened(reading)):  # noqa: B905
            if value is not None:
                trace = traces.get(quantity) or traces.setdefault(quantity, Trace())
                if trace.time_s < time_s:
                    noted[quantity] = value
                    is_rare = trace.note(value, time_s) or is_rare
        return noted, is_rare

    def screen(self, name: str, noted: Values, conditions: Conditions, at_once: bool) -> Values:
        """Return those of a running machine's values that can be trusted."""
        trusted, leader = {}, None
        for quantity, value in noted.items():
            trace = self.traces[quantity]
            if leader is not None:  # peak and kurtosis come of the same samples as the level
                trace.value, trace.quality = value, leader.quality
            else:
                screen, repeated, glitched = SCREENS[quantity], trace.repeats, trace.glitches
                trace.screen(screen, at_once)
                if repeated or trace.repeats:
                    conditions.take(trace.stuck_signals(screen), trace.time_s, f"{name}/{quantity}")
                if glitched or trace.glitches:
                    conditions.take({"glitches": trace.glitches}, trace.time_s, f"{name}/{quantity}")
                if quantity != "temperature_c" and quantity != "velocity_rms_mm_s":
                    leader = trace
            if trace.quality == "good":
                trusted[quantity] = value
        return trusted
