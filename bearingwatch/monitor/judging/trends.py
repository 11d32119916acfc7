"""One bearing's normals and the evidence against them, a block of readings at a time.

Each signal is that of the worst axis, and counts from the top of the normal band.
"""

from collections.abc import Iterator, Mapping
from math import exp, log
from typing import NamedTuple

from msgspec import Struct, field

from bearingwatch.analytics.condition import damage, heat, levels
from bearingwatch.analytics.condition.course import Course
from bearingwatch.analytics.condition.departure import block_length_s
from bearingwatch.analytics.condition.heat import HeatNormal, Lags, Measured
from bearingwatch.analytics.condition.levels import BEHAVIOURS, DOUBLING, Duty, LevelNormal
from bearingwatch.analytics.condition.machine_lines import follow_lines, greatest_rise
from bearingwatch.analytics.vibration.result import Analysis
from bearingwatch.monitor.operation.held import Motion
from bearingwatch.storage.expected import Expected
from bearingwatch.times import DAY_S, HOUR_S

WAVEFORM_PREFIX = "waveform:"  # a channel's name is its axis, with this before it if it comes of waveforms
WARM_K = 3.0
_DRAWN = ("velocity_rms_mm_s", "acceleration_rms_g", "kurtosis")
_ADDING_UP = ("velocity_rms_mm_s", "acceleration_rms_g")
HEAT_SPACING_S = 150.0  # no housing follows a quicker change
_SAMPLES_PER_BLOCK = 8  # more would add nothing
_IDLING = 0.2  # of the highest speed; a fault makes little heat then
_UNUSUAL_HEAT_K = 25.0  # above all that has been expected
_LARGEST_STEP = log(10)  # no other place on a housing is this much louder
_ASK_AGAIN_S = 30 * DAY_S
_EXPLAINS_S = 14 * DAY_S  # an older waveform no longer tells what lifts the levels
_GONE_S = 30 * DAY_S  # an axis that has sent nothing for so long, while others have, has been taken away


class Channel(Struct, array_like=True):
    """Stored. One axis, as seen either through a sensor's overall values or through waveforms."""

    levels: dict[str, LevelNormal] = {}
    heat: dict[str, HeatNormal] = {}  # by what was measured beside it, the one in use last
    shares: dict[str, float] = {}  # of recent waveforms, by what they show
    signals: dict[str, float] = {}
    rise: float = 0.0
    time_s: float = 0.0  # of the last block
    drawn_s: dict[str, float] = {}  # when each band was last written
    lines: dict[str, LevelNormal] = {}  # of the machine's gears, vanes and so on


class Finding(NamedTuple):
    """One quantity as seen, without spikes, against its normal at the same duty."""

    quantity: str
    channel: str
    seen: float
    normal: float


class Trends(Struct, array_like=True):
    """Stored."""

    channels: dict[str, Channel] = {}
    lags: Lags = field(default_factory=Lags)
    course: Course = field(default_factory=Course)
    warm_since_s: float | None = None
    stepped_s: float | None = None  # when a level last stepped as if its sensor had been moved
    step: float = 0.0  # by how much, as a logarithm
    raised_s: float = 0.0  # when the normal was last learned anew after a step up

    def channel(self, name: str) -> Channel:
        return self.channels.get(name) or self.channels.setdefault(name, Channel())

    def spacing_s(self) -> float:
        """Vibration is learned from no more than one reading in this time."""
        return block_length_s(self.course.running_s) / _SAMPLES_PER_BLOCK

    def follow_duty(self, motion: Motion, load: float | None, time_s: float, after_gap: bool) -> None:
        speed = 0.0 if motion.running is False else motion.speed_rpm or 1.0
        self.lags.follow(speed, load if speed and load else 0.0, motion.ambient_c, after_gap, time_s)

    def add_levels(
        self, name: str, values: Mapping[str, float], duty: Duty, running_s: float, *, at_once: bool
    ) -> bool:
        """Take trusted values of a running machine, and return whether a block ended with them."""
        normals, ended = self.channel(name).levels, False
        for quantity, value in values.items():
            behaviour = BEHAVIOURS[quantity]
            normal = normals.get(quantity) or normals.setdefault(quantity, LevelNormal())
            normal.add(value, duty, behaviour)
            if normal.departure.fills_block(running_s, levels.SCALE) or at_once:
                normal.end_block(duty, behaviour, at_once=at_once)
                ended = True
        return ended

    def add_heat(
        self, name: str, value: float, measured: Measured, running_s: float, *, at_once: bool
    ) -> bool:
        if measured.speed and self.lags.speed < _IDLING * self.lags.most_speed:
            return False
        normals, key = (
            self.channel(name).heat,
            "01"[measured.speed] + "01"[measured.load] + "01"[measured.ambient],
        )
        normal = normals[key] = normals.pop(key) if key in normals else HeatNormal()
        normal.add(value, self.lags)
        if not (normal.departure.fills_block(running_s, heat.SCALE) or at_once):
            return False
        normal.end_block(self.lags, measured, at_once=at_once)
        return True

    def add_waveform(
        self, name: str, analysis: Analysis, duty: Duty, running_s: float, *, at_once: bool
    ) -> dict[str, float]:
        """Return the signals of the machine's lines."""
        channel = self.channel(name)
        channel.shares = damage.with_waveform(channel.shares, analysis, at_once=at_once)
        return follow_lines(channel.lines, analysis.machine_lines, duty, running_s, at_once=at_once)

    def stop(self) -> None:
        """The machine stands, or nothing has been heard of it for a while."""
        for channel in self.channels.values():
            for normal in channel.levels.values():
                normal.stop()

    def forget_waiting(self) -> None:
        for channel in self.channels.values():
            for level in channel.levels.values():
                level.departure.forget_waiting()
            for warmth in channel.heat.values():
                warmth.departure.forget_waiting()

    def heat_signals(self, time_s: float, *, warm: bool) -> dict[str, float]:
        normals = [normal for _, normal in self._heat_normals(time_s)]
        if not normals:
            return {}
        excess_k = max([normal.excess for normal in normals])
        if excess_k > WARM_K:
            self.warm_since_s = self.warm_since_s or time_s
        elif warm and excess_k < WARM_K / 2:
            self.warm_since_s = None
        return {
            "temperature_excess_k": excess_k,
            "lasting_excess_k": max([each.lasting_excess for each in normals]),
        }

    def vibration_signals(
        self, names: list[str], time_s: float, speed_rpm: float | None, excess_k: float
    ) -> dict[str, float]:
        """Weigh the channels whose blocks have ended."""
        has_acceleration = any(each.levels.keys() - {"velocity_rms_mm_s"} for each in self.channels.values())
        heard = [each for each in self.channels.values() if time_s - each.time_s < _EXPLAINS_S]
        line_rise = max([greatest_rise(each.lines) for each in heard if each.lines], default=0.0)
        neighbours = max([each.shares.get(damage.NEIGHBOUR, 0.0) for each in heard], default=0.0)
        context = damage.Context(speed_rpm, excess_k, has_acceleration, line_rise, neighbours)
        if len(self.channels) > 1:
            self._weigh_axes_together(time_s)
        for name in names:
            self._follow_steps(self.channels[name], context, time_s)
            self._weigh(self.channels[name], context, time_s)
        worst: dict[str, float] = {}
        rise, running_s = 0.0, self.course.running_s
        for channel in self.channels.values():
            if time_s - channel.time_s < _GONE_S:
                worst |= {
                    name: value for name, value in channel.signals.items() if value > worst.get(name, -1.0)
                }
                rise = max(rise, channel.rise)
                running_s = max([running_s, *(each.departure.watched_s for each in channel.levels.values())])
        self.course.follow(worst.get("damage_index", 0.0), rise, running_s)
        if self.stepped_s is not None:
            worst["level_step"] = exp(abs(self.step)) if time_s - self.stepped_s < _ASK_AGAIN_S else 1.0
        return worst

    def band(self, name: str, time_s: float) -> Iterator[Expected]:
        """Yield what is expected now, where it is time to write that down."""
        channel = self.channels[name]
        normals: dict[str, LevelNormal | HeatNormal] = {
            q: channel.levels[q] for q in _DRAWN if q in channel.levels
        }
        if channel.heat:
            normals["temperature_c"] = next(reversed(channel.heat.values()))
        for quantity, normal in normals.items():
            departure, scatter = normal.departure, normal.departure.levels
            due_s = channel.drawn_s.get(quantity, 0.0) + 0.9 * min(departure.watched_s / 100, HOUR_S)
            if departure.ready and not departure.block_s and time_s >= due_s:
                channel.drawn_s[quantity] = time_s
                low, high = (
                    min(scatter.low, scatter.middle - normal.doubt),
                    scatter.top(normal.doubt),
                )
                edges = (normal.measured(each) for each in (low, scatter.middle, high))
                axis = name.removeprefix(WAVEFORM_PREFIX)
                yield Expected(time_s, quantity, axis, axis != name, *edges)

    def findings(self, time_s: float) -> list[Finding]:
        """Return each series against its normal; for each quantity, the worst axis first."""
        normals: list[tuple[str, str, LevelNormal | HeatNormal]] = [
            (quantity, name, normal)
            for name, channel in self.channels.items()
            for quantity, normal in _ready(channel.levels).items()
            if time_s - channel.time_s < _GONE_S or not self.course.running_s
        ]
        normals += [("temperature_c", name, normal) for name, normal in self._heat_normals(time_s)]
        normals.sort(key=lambda each: (-each[2].departure.growth, each[1]))
        return [
            Finding(
                quantity,
                name,
                each.measured(each.departure.level),
                each.measured(each.departure.levels.middle),
            )
            for quantity, name, each in normals
        ]

    def is_usual_heat(self, temperature_c: float, time_s: float) -> bool:
        """Whether a day or more of running has shown that this bearing may be so hot."""
        return any(
            normal.departure.watched_s >= DAY_S and temperature_c < normal.hottest_c + _UNUSUAL_HEAT_K
            for _, normal in self._heat_normals(time_s)
        )

    @property
    def learning(self) -> bool:
        """True until vibration has a normal; or temperature, where there is nothing else."""
        vibration = [normal for each in self.channels.values() for normal in each.levels.values()]
        warmth = [normal for each in self.channels.values() for normal in each.heat.values()]
        return not any(normal.departure.ready for normal in vibration or warmth)

    def _heat_normals(self, time_s: float) -> list[tuple[str, HeatNormal]]:
        in_use = [
            (name, next(reversed(each.heat.values()))) for name, each in self.channels.items() if each.heat
        ]
        newest_s = max([normal.time_s for _, normal in in_use], default=time_s)
        return [
            (name, each) for name, each in in_use if each.departure.ready and newest_s - each.time_s < _GONE_S
        ]

    def _weigh(self, channel: Channel, context: damage.Context, time_s: float) -> None:
        normals = _ready(channel.levels)
        level = damage.leading(normals, context)
        before, signals = channel.signals.get("damage_index", 0.0), {}
        for signal, normal in (
            ("velocity_growth", normals.get("velocity_rms_mm_s")),
            ("acceleration_growth", normals.get("acceleration_rms_g")),
            ("friction_growth", normals.get("high_frequency_g") or normals.get("acceleration_rms_g")),
        ):
            if normal is not None:
                signals[signal] = exp(normal.excess)
        if (impacts := damage.impacts_of(normals)) is not None:
            signals["impulsiveness"] = exp(impacts)
        if level or impacts is not None or channel.shares or before:
            signals["damage_index"] = damage.damage_index(normals, channel.shares, context, before)
        channel.signals, channel.time_s, channel.rise = (
            signals,
            time_s,
            level.departure.growth if level else 0.0,
        )

    def _weigh_axes_together(self, time_s: float) -> None:
        alike: dict[tuple[str, bool], list[LevelNormal]] = {}
        for name, channel in self.channels.items():
            for quantity in _ADDING_UP:
                normal = channel.levels.get(quantity)
                if normal and normal.departure.ready and time_s - channel.time_s < _GONE_S:
                    alike.setdefault((quantity, name.startswith(WAVEFORM_PREFIX)), []).append(normal)
        for axes in alike.values():
            levels.weigh_together(axes)

    def _follow_steps(self, channel: Channel, context: damage.Context, time_s: float) -> None:
        """Learn anew, and ask once, after a lasting step down or a smooth step up across a stop."""
        normals = _ready(channel.levels)
        for level in filter(None, (damage.leading(normals, context), normals.get("velocity_rms_mm_s"))):
            if level.below_s >= levels.SETTLED_BELOW_S:
                self._ask(level.departure.level - (level.below or 0.0) - DOUBLING, time_s)
                channel.levels = {name: each for name, each in normals.items() if each.below is None}
            elif DOUBLING < level.step < _LARGEST_STEP and level.excess > levels.SCALE.margin:
                has_signs = (damage.impacts_of(normals) or 0.0) > damage.QUIET or self.course.damaged
                # Its other axes may follow within a day. A second step is a staircase, and is judged.
                if not (has_signs or self.warm_since_s or DAY_S < time_s - self.raised_s < _ASK_AGAIN_S):
                    self._ask(level.step, time_s)
                    self.raised_s, channel.levels, channel.lines = time_s, {}, {}
                    for each in self.channels.values():  # a new place, or a new duty, has its own warmth
                        each.heat = {}

    def _ask(self, step: float, time_s: float) -> None:
        if time_s - (self.stepped_s or 0.0) >= _ASK_AGAIN_S:
            self.stepped_s, self.step = time_s, step


def _ready(normals: Mapping[str, LevelNormal]) -> dict[str, LevelNormal]:
    return {quantity: normal for quantity, normal in normals.items() if normal.departure.ready}
