"""The conditions that go by the present and not by one reading: the totals, and how messages arrive."""

from collections.abc import Sequence
from math import inf

from msgspec import Struct, field

from bearingwatch.measurements import Reading, Refusal
from bearingwatch.monitor.judging.conditions import Conditions, ConditionState, Known
from bearingwatch.monitor.judging.silence import EVERYTHING, SHORTEST_SILENCE_S, Hearing, kinds_of
from bearingwatch.plant.assets import Asset
from bearingwatch.rules.book import RuleSet
from bearingwatch.rules.signals import TOTALS
from bearingwatch.times import DAY_S

_REFUSED = {"impossible_value": "impossible_values", "bad_time": "bad_times"}
SIGNALS = frozenset({*TOTALS, *_REFUSED.values(), "silence"})
_FADE, _MOST_REFUSALS = 0.95, 6.0


class PresentState(Struct, array_like=True):
    """Stored."""

    conditions: ConditionState = field(default_factory=ConditionState)
    hearing: Hearing = field(default_factory=Hearing)
    refusals: dict[str, float] = {}  # fading counts, by signal
    just_refused: bool = False


class Present:
    def __init__(
        self, asset: Asset, rules: RuleSet, state: PresentState, known: Known, silent_after_s: float | None
    ) -> None:
        self.state, self._asset, self._silent_after_s = state, asset, silent_after_s
        self.conditions = Conditions(state.conditions, rules, known)
        self.life_start_s: float | None = None
        self.visited_s: float | None = None  # the last logged work or inspection
        self.grease_due_s: float | None = None
        self._least_silence_s = min(SHORTEST_SILENCE_S, silent_after_s or inf)
        self.quiet_until_s = 0.0  # no silence can begin before this

    def known(self, signal: str, time_s: float) -> float | None:
        hearing, asset = self.state.hearing, self._asset
        match signal:
            case "since_mounting_d":
                return None if self.life_start_s is None else (time_s - self.life_start_s) / DAY_S
            case "fully_sensed":
                live = (
                    hearing.streams.keys() - hearing.silent if asset.bearing.measured == "sensor" else set()
                )
                return "temperature" in live and not live.isdisjoint(("vibration", "waveform"))
            case "dusty" | "wet":
                return asset.bearing.environment == signal
            case "inverter":
                return asset.machine.inverter
        return self.state.conditions.values.get(signal)

    def hear(self, readings: Sequence[Reading], arrival_s: float, stopped_s: float) -> None:
        """Take the readings of one instant, which arrived live."""
        state, time_s = self.state, readings[0].time_s
        kinds = kinds_of(readings)
        is_new_instant = state.refusals and state.hearing.is_after_all(time_s)
        for kind in state.hearing.hear(kinds, time_s, arrival_s, stopped_s):
            self.conditions.take({"silence": 0.0}, arrival_s, kind)
        soonest_s = arrival_s + self._least_silence_s
        if soonest_s < self.quiet_until_s or len(kinds) == len(state.hearing.streams):
            self.quiet_until_s = soonest_s
        if is_new_instant:
            if not state.just_refused:
                faded = {
                    name: count * _FADE if count > 0.1 else 0.0 for name, count in state.refusals.items()
                }
                state.refusals = {name: count for name, count in faded.items() if count}
                self.conditions.take(faded, time_s)
            state.just_refused = False

    def refused(self, refusal: Refusal, time_s: float, arrival_s: float) -> None:
        """An item for this bearing was kept aside."""
        if signal := _REFUSED.get(refusal.cause):
            state = self.state
            count = state.refusals[signal] = min(state.refusals.get(signal, 0.0) + 1, _MOST_REFUSALS)
            state.just_refused, state.hearing.refused_s = True, arrival_s
            self.conditions.take({signal: count}, time_s)

    def check_silence(self, now_s: float, listening_since_s: float, stopped_s: float) -> bool:
        """True if a sensor has just fallen silent."""
        if now_s <= self.quiet_until_s or self._asset.bearing.measured != "sensor":
            return False
        hearing, before = self.state.hearing, len(self.state.hearing.silent)
        waits = hearing.waits(listening_since_s, stopped_s, self._silent_after_s)
        self.quiet_until_s = min(map(sum, waits.values()), default=inf)
        for kind, (since_s, allowed_s) in waits.items():
            if now_s - since_s > allowed_s:
                hearing.silent += [kind] * (kind not in hearing.silent)
                if now_s - hearing.refused_s > allowed_s:  # else it sends, and its refusals have an alert
                    self.conditions.take(
                        {"silence": (now_s - since_s) / allowed_s}, now_s, kind, reassures=False
                    )
        return len(hearing.silent) > before

    def forget_sensors(self) -> None:
        """Sensors may have been taken away, so those that are silent are no longer waited for."""
        hearing = self.state.hearing
        for kind in hearing.silent:
            if kind != EVERYTHING and len(hearing.streams) > 1:
                del hearing.streams[kind]
        hearing.silent, self.state.refusals = [], {}
        self.conditions.end(lambda _, each: each.signal not in TOTALS)
