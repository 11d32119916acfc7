"""The normal of one vibration quantity on one axis. Levels are natural logarithms, so limits are ratios.

Where speed or load is measured, each band of them is a state with a level of its own, so a resonance is
normal at its own speed only. Where they are not, all ways of running share one band, as wide as they differ.
"""

from collections.abc import Sequence
from math import exp, floor, hypot, inf, log
from statistics import median_low

from msgspec import Struct, field

from bearingwatch.analytics.condition.departure import WINDOW, Departure, Scale
from bearingwatch.times import DAY_S

DOUBLING = log(2)
SCALE = Scale(margin=log(1.4))
# What a new normal allows for. Without a speed, the healthy ways of running differ about threefold.
DOUBT_WITH_SPEED, DOUBT_WITHOUT_SPEED = log(1.2), log(3)
SETTLED_BELOW_S = 7 * DAY_S  # of running; a quieter way of running ends sooner than this

_SPEED_BAND, _LOAD_BAND = log(1.1), log(1.5)
_MOST_STATES = 200
_FOUNDING_READINGS = 15


class Behaviour(Struct, frozen=True):
    """How a healthy level depends on the duty."""

    speed_exponent: float
    resonance: float  # how much louder than the speed explains a new state may be
    doubt_share: float = 1.0


_ACCELERATION, _IMPACTS = Behaviour(1.5, log(1.6)), Behaviour(0.0, log(1.6), 0.5)
BEHAVIOURS = {
    "velocity_rms_mm_s": Behaviour(1.5, log(5)),  # the structure's resonances lie in its band
    "acceleration_rms_g": _ACCELERATION,
    "acceleration_peak_g": _ACCELERATION,
    "high_frequency_g": _ACCELERATION,
    "kurtosis": _IMPACTS,
    "crest": _IMPACTS,
}


class Duty(Struct, gc=False):
    state: str
    log_speed: float | None
    log_load: float


def duty_of(speed_rpm: float | None, load: float | None) -> Duty:
    """Give None for what is not measured. The load may be a force or a power."""
    log_load = log(load + 1.0) if load else 0.0
    if not speed_rpm:
        return Duty(f"? {floor(log_load / _LOAD_BAND)}", None, log_load)
    log_speed = log(speed_rpm)
    return Duty(f"{floor(log_speed / _SPEED_BAND)} {floor(log_load / _LOAD_BAND)}", log_speed, log_load)


class State(Struct, array_like=True, gc=False):
    """Stored. One band of speed and load."""

    log_speed: float | None
    log_load: float
    highest: float | None  # that its neighbour makes credible, or damage that came with it would be learned
    level: float = 0.0
    founding: list[float] | None = []  # None once they have set the level


class LevelNormal(Struct, array_like=True, gc=False):
    """Stored."""

    departure: Departure = field(default_factory=Departure)
    states: dict[str, State] = {}
    block: list[float] = []  # residuals
    expected: float = 0.0  # at the newest reading's duty, before the departure's middle is added
    doubt: float = 0.0
    before_stop: float = 0.0  # the level as it last stopped
    blocks_since_stop: int = WINDOW
    below: float | None = None  # while it runs at under half of its usual level: that half
    below_s: float = 0.0
    most_excess: float = inf  # that the other axes bear out

    @property
    def excess(self) -> float:
        return min(self.departure.levels.excess(self.departure.level, self.doubt), self.most_excess)

    @property
    def lasting_excess(self) -> float:
        """Any level that comes and goes may be a duty that nobody measures, and that duty may last."""
        excess = self.departure.lasting_excess(self.departure.levels, self.doubt, SCALE)
        return min(excess, max(self.most_excess, SCALE.margin / 2))

    @property
    def step(self) -> float:
        """The change of level across a stop that has only just ended."""
        return self.departure.level - self.before_stop if self.blocks_since_stop <= WINDOW + 1 else 0.0

    def measured(self, residual: float) -> float:
        return exp(self.expected + residual)

    def add(self, value: float, duty: Duty, behaviour: Behaviour) -> None:
        state = self.states.get(duty.state) or self._new_state(duty, behaviour)
        level, by_speed = log(value), behaviour.speed_exponent * (duty.log_speed or 0.0)
        if (founding := state.founding) is not None:  # the bearing is taken to be as it last was
            founding.append(level - by_speed - self.departure.level)
            usual = median_low(founding)
            state.level = usual if state.highest is None else min(usual, state.highest)
            if len(founding) >= _FOUNDING_READINGS:
                state.founding = None
        self.expected = state.level + by_speed
        self.block.append(level - self.expected)

    def end_block(self, duty: Duty, behaviour: Behaviour, *, at_once: bool) -> None:
        departure, running_s = self.departure, self.departure.block_s
        departure.add(median_low(self.block), SCALE, self.doubt, at_once=at_once)
        at_first = DOUBT_WITHOUT_SPEED if duty.log_speed is None else DOUBT_WITH_SPEED
        self.block, self.doubt = [], departure.doubt(behaviour.doubt_share * at_first)
        self.blocks_since_stop += 2 * WINDOW if at_once else 1  # rare readings show no step
        below = departure.levels.middle - DOUBLING if self.below is None else self.below
        is_below = departure.level < below and departure.watched_s > SETTLED_BELOW_S
        self.below, self.below_s = (below, self.below_s + running_s) if is_below else (None, 0.0)

    def stop(self) -> None:
        """A level that was well out of its band does not step, but goes on growing."""
        before = max(self.departure.level, self.departure.lasting)
        if self.lasting_excess > SCALE.margin / 2:
            before = inf
        is_restart = (
            self.blocks_since_stop < WINDOW and before < inf
        )  # the level has yet to show the last stop
        self.before_stop, self.blocks_since_stop = min(before, self.before_stop) if is_restart else before, 0

    def _new_state(self, duty: Duty, behaviour: Behaviour) -> State:
        reaches = [
            (
                1.5 * abs((duty.log_speed or 0.0) - (each.log_speed or 0.0))
                + abs(duty.log_load - each.log_load),
                each.level,
            )
            for each in self.states.values()
            if (each.log_speed is None, not each.log_load) == (duty.log_speed is None, not duty.log_load)
        ]
        if len(self.states) >= _MOST_STATES:
            del self.states[next(reversed(self.states))]
        highest = sum(min(reaches)) + behaviour.resonance if reaches else None
        state = self.states[duty.state] = State(duty.log_speed, duty.log_load, highest)
        return state


def weigh_together(axes: Sequence[LevelNormal]) -> None:
    """Let each axis speak only as far as all together exceed the loudest one's band.

    A fault adds vibration. Another duty, or a sensor turned on its mount, shifts it between the axes.
    """
    total = hypot(*[each.measured(each.departure.level) for each in axes])
    loudest = max([each.measured(each.departure.levels.top(each.doubt)) for each in axes])
    for each in axes:
        each.most_excess = max(0.0, log(total / loudest)) if len(axes) > 1 else inf
