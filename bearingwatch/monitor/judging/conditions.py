"""Hold signals against the rules, and keep which conditions are pending or firing."""

from collections.abc import Callable

from msgspec import Struct

from bearingwatch.measurements import Event
from bearingwatch.rules.book import RuleSet
from bearingwatch.rules.evaluation import Rule, RuleState, step
from bearingwatch.rules.signals import SIGNALS, TOTALS
from bearingwatch.times import DAY_S, HOUR_S

# A condition that comes back within a week is slower to clear each time, so that it cannot chatter.
_RELAPSE_WITHIN_S = 7 * DAY_S
_RELAPSE_HOLDS_S = (0.0, HOUR_S, 8 * HOUR_S, 48 * HOUR_S)
_NOTE_STANDS_S = 7 * DAY_S

Known = Callable[[str], float | None]


class Condition(Struct, array_like=True):
    """Stored. A rule that is pending or firing. One at rest has none."""

    signal: str
    states: dict[str, RuleState] = {}  # by channel
    rank: int = 0  # of the severity; 0 while it is pending, or yields to another
    upheld_s: float = 0.0  # when a sample last showed it at its worst
    least_clear_hold_s: float = 0.0

    @property
    def worst_channel(self) -> str:
        return max(self.states, key=lambda name: (self.states[name].rank, self.states[name].time_s or 0.0))


class ConditionState(Struct, array_like=True):
    """Stored."""

    by_rule: dict[str, Condition] = {}
    relapses: dict[str, tuple[float, int]] = {}  # by rule: when it last cleared, and how often it came back
    noted_s: dict[str, float] = {}  # when each rule of thumb gave its one note
    values: dict[str, float] = {}  # the newest of each signal
    times_s: dict[str, float] = {}


class Conditions:
    """`stirred` collects the rules that were stepped, for whoever keeps the alerts."""

    __slots__ = ("_busy", "_known", "retired", "rules", "state", "stirred")

    def __init__(self, state: ConditionState, rules: RuleSet, known: Known) -> None:
        self.state, self.rules, self._known = state, rules, known
        self.stirred: dict[str, None] = {}
        signals = {rule_id: rule.signal for rule_id, rule in rules.by_id.items()} if state.by_rule else {}
        self.retired = [name for name, each in state.by_rule.items() if signals.get(name) != each.signal]
        self.end(lambda rule_id, _: rule_id in self.retired)

    def take(
        self,
        signals: dict[str, float],
        time_s: float,
        channel: str = "",
        reassures: bool = True,
        at_once: bool = False,
    ) -> None:
        """The hot path: a signal in its quiet range, with no rule pending or firing, costs one look-up.

        Unless it `reassures`, a value may raise but not clear. `at_once`, it needs no other to confirm it.
        """
        quiet_ranges, state = self.rules.quiet_ranges, self.state
        state.values.update(signals)
        for name in signals:
            if name in quiet_ranges:
                state.times_s[name] = time_s
                low, high = quiet_ranges[name]
                if not low <= signals[name] <= high or name in self._busy:
                    for rule in self.rules.by_signal[name].rules:
                        self._step(rule, signals[name], time_s, channel, reassures, at_once)

    def pause(self) -> None:
        """The machine has stopped, and that time fills no hold."""
        for condition in self.state.by_rule.values():
            for state in condition.states.values():
                state.paused = True

    def end(self, is_over: Callable[[str, Condition], bool]) -> None:
        by_rule = self.state.by_rule
        for rule_id in [rule_id for rule_id, each in by_rule.items() if is_over(rule_id, each)]:
            del by_rule[rule_id]
        self._busy = {each.signal for each in by_rule.values()}

    def resume(self, rule_id: str, condition: Condition) -> None:
        self.state.by_rule[rule_id] = condition
        self._busy.add(condition.signal)

    def let_go(self, rule_id: str, before_s: float) -> None:
        """Forget the channels of which nothing has been heard since then."""
        if condition := self.state.by_rule.get(rule_id):
            states = {
                name: each for name, each in condition.states.items() if (each.time_s or 0.0) >= before_s
            }
            condition.states = states
            condition.rank = min(condition.rank, max((each.rank for each in states.values()), default=0))
            self.end(lambda _, each: not each.states)

    def _step(
        self, rule: Rule, value: float, time_s: float, channel: str, reassures: bool, at_once: bool
    ) -> None:
        condition = self.state.by_rule.get(rule.id)
        may_rise = rule.sign * value > rule.levels[0].raise_at and rule.permits(self._known)
        highest = self._highest_rank(rule, time_s) if may_rise or condition else 0
        if condition is None:
            if not highest:
                return
            condition = self.state.by_rule[rule.id] = Condition(rule.signal)
            self._busy.add(rule.signal)
        state = condition.states.get(channel) or condition.states.setdefault(channel, RuleState())
        least_s = condition.least_clear_hold_s
        step(
            rule,
            state,
            value,
            time_s,
            may_rise=may_rise,
            may_fall=reassures,
            at_once=at_once,
            least_clear_hold_s=least_s,
        )
        rank = min(max(each.rank for each in condition.states.values()), highest)
        upholds = may_rise and state.rank >= rank > 0
        if upholds:
            condition.upheld_s = time_s
        if rank < condition.rank or (rank > condition.rank and upholds and not self._yields(rule, rank)):
            self._count_relapse(rule, condition, rank, time_s)
            condition.rank = rank
        if state.idle or not highest:
            del condition.states[channel]
        if not condition.states:
            self.end(lambda _, each: each is condition)
        self.stirred[rule.id] = None

    def _highest_rank(self, rule: Rule, time_s: float) -> int:
        if SIGNALS[rule.signal].rests_on_load and self._known("assumed_load"):
            return 1
        if rule.fields.rule_of_thumb and self._known("usual_heat"):
            standing = self.state.by_rule.get(rule.id)
            if standing and standing.rank:
                self.state.noted_s.setdefault(rule.id, time_s)
            noted_s = self.state.noted_s.get(rule.id)
            return int(
                noted_s is None or (time_s - noted_s < _NOTE_STANDS_S and bool(standing and standing.rank))
            )
        return 3

    def _count_relapse(self, rule: Rule, condition: Condition, rank: int, time_s: float) -> None:
        relapses = self.state.relapses
        cleared_s, count = relapses.get(rule.id, (0.0, 0))
        if not rank and rule.levels[0].clear_hold_s:
            relapses[rule.id] = time_s, count
        elif not condition.rank and rule.id in relapses:
            count = min(count + 1, len(_RELAPSE_HOLDS_S) - 1) if time_s - cleared_s < _RELAPSE_WITHIN_S else 0
            relapses[rule.id], condition.least_clear_hold_s = (cleared_s, count), _RELAPSE_HOLDS_S[count]

    def _yields(self, rule: Rule, rank: int) -> bool:
        by_rule = self.state.by_rule
        return any(name in by_rule and by_rule[name].rank >= rank for name in rule.fields.yields_to)


def answers(event: Event, rule: Rule) -> bool:
    """Whether this work ends what the rule has found so far."""
    if event.kind == "replaced":
        return rule.category != "sensor" or rule.signal == "level_step"
    if event.kind == "relearn":
        return rule.signal not in TOTALS
    return event.kind in rule.fields.cleared_by
