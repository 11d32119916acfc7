"""What is stored of one bearing. Like all that it holds, it only ever gains fields, at the end."""

from typing import Any

import msgspec
from msgspec import Struct, field

from bearingwatch.monitor.alerts.lifecycle import AlertState, Standing
from bearingwatch.monitor.duty.ledger import LedgerState
from bearingwatch.monitor.judging import present
from bearingwatch.monitor.judging.conditions import Condition
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.present import PresentState
from bearingwatch.monitor.judging.silence import Hearing
from bearingwatch.monitor.operation.observer import Insights
from bearingwatch.rules.signals import WATCHABLE


class Backlog(Struct, array_like=True):
    """Late data waits to be judged."""

    live: bool = False  # some of it came from a live sensor, so people are told of what it shows
    inherited: list[str] = []  # rules whose conditions come from format 6, and are kept as they stand


class BearingState(Struct, array_like=True):
    ledger: LedgerState = field(default_factory=LedgerState)
    format_6: Any = None  # its judging, until `upgrade` has taken that over
    readings: int = 0
    duty_signature: int = 0  # of what the totals were rated with
    reviewed_s: float = 0.0
    forecast_logged_s: float = 0.0
    replaced_s: float | None = None
    regreased_s: float | None = None
    relearn_s: float | None = None
    judged: Judged = field(default_factory=Judged)
    backlog: Backlog | None = None
    hindsight: Insights = {}  # the thresholds of standstill that apply before they were learned
    present: PresentState = field(default_factory=PresentState)
    alerts: AlertState = field(default_factory=AlertState)
    known_since_s: float | None = None  # for a bearing without a sensor, whose hours go by the clock
    clock_s: float = 0.0


encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(BearingState).decode


def decode_state(stored: bytes | None) -> BearingState:
    state = _decode(stored) if stored else BearingState()
    if state.format_6 is not None:
        _upgrade(state, *state.format_6[2:6])
    return state


def _upgrade(
    state: BearingState, hearing: Any, cases: dict[str, Any], _: Any, unshelve_s: float | None
) -> None:
    """Keep the alerts and the sensors' rhythms. All else is learned again from the stored readings."""
    state.format_6, state.backlog, state.alerts.unshelve_s = None, Backlog(), unshelve_s
    state.present.hearing = msgspec.convert(hearing, Hearing)
    if (newest_s := state.ledger.held.time_s) is not None:
        state.judged.time_s = newest_s
        state.judged.conditions.times_s = dict.fromkeys(WATCHABLE, newest_s)  # what is past is not told again
    for rule_id, (signal, states, rank, alert_id, described_s, _, closed, _) in cases.items():
        if not rank:
            continue
        state.alerts.standing[rule_id] = Standing(alert_id, rank, described_s, closed)
        condition = msgspec.convert([signal, states, rank], Condition)
        if signal in present.SIGNALS:
            state.present.conditions.by_rule[rule_id] = condition
        elif signal != "glitches":  # these are now counted for each axis
            state.judged.conditions.by_rule[rule_id] = condition
            state.backlog.inherited.append(rule_id)
