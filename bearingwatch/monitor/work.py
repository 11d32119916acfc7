"""What logged work, its undoing and a changed plant file do to a bearing."""

import time
from math import inf

from bearingwatch.measurements import Event
from bearingwatch.monitor.catch_up import judge_again, tell_present
from bearingwatch.monitor.judging.conditions import Condition, answers
from bearingwatch.monitor.tracked import TrackedBearing
from bearingwatch.rules import knowledge
from bearingwatch.rules.evaluation import RuleState
from bearingwatch.rules.signals import TOTALS, USED_SIGNALS
from bearingwatch.storage import alerts
from bearingwatch.times import MINUTE_S

_CLOCK_SLACK_S = 5 * MINUTE_S  # a sensor's clock against a technician's


def log(tracked: TrackedBearing, event: Event, event_id: int) -> None:
    """End the alerts that the work answers: those whose conditions do not stand once it is allowed for."""
    state, rules = tracked.state, tracked.rules.by_id
    _follow_log(tracked, event)
    answered = [
        each
        for each in tracked.alerts.unfinished()
        if each.rule in rules and answers(event, rules[each.rule])
    ]
    if event.kind == "observed":
        tracked.alerts.note(_observation(event), event.actor, event.time_s)
        tracked.alerts.describe_again()
    if event.time_s >= state.judged.time_s and state.backlog is None:
        tracked.checkpoints.write_if_due(state.judged, event.time_s)
        tracked.stages.apply(event)
    else:
        _judge_from(tracked, event, at_once=bool(answered))
    if event.kind == "relearn" and event.time_s == state.relearn_s:
        tracked.present.forget_sensors()
    now_s = max(event.time_s, tracked.newest_s or 0.0, state.clock_s if tracked.goes_by_clock else 0.0)
    _rate_totals_afresh(tracked, event, now_s)
    for alert in answered:
        condition = tracked.conditions_of(alert.rule).state.by_rule.get(alert.rule)
        if (
            not (condition and condition.rank)
            if alert.standing
            else alert.raised_s <= event.time_s + _CLOCK_SLACK_S
        ):
            undone_by = None if alert.category == "sensor" else event_id  # those come back by themselves
            tracked.alerts.settle(alert, event.kind, event.time_s, event.actor, undone_by)
    if state.backlog is None:
        tell_present(tracked, live=True)
    tracked.review(now_s)


def undo(tracked: TrackedBearing, event: Event, event_id: int) -> None:
    now_s = max(
        event.time_s, tracked.newest_s or 0.0, tracked.state.clock_s if tracked.goes_by_clock else 0.0
    )
    _follow_log(tracked, event)
    tracked.alerts.restore(event_id, now_s)
    _retire_rules(tracked)
    for rule_id, standing in tracked.state.alerts.standing.items():
        if (signal := tracked.rules.by_id[rule_id].signal) in TOTALS:
            condition = Condition(signal, {"": RuleState(standing.rank, now_s)}, standing.rank)
            tracked.present.conditions.resume(rule_id, condition)
    _judge_from(tracked, event, at_once=True)
    if tracked.state.backlog is None:
        tell_present(tracked, live=True)
    tracked.review(now_s)


def follow_plant_file(tracked: TrackedBearing) -> None:
    """Bring alerts and totals in line with the plant file, which may have been corrected."""
    state = tracked.state
    _retire_rules(tracked)
    corrected = state.duty_signature != tracked.asset.duty_signature
    if corrected:
        state.duty_signature = tracked.asset.duty_signature
        tracked.ledger.recompute()
        if tracked.newest_s is not None:
            tracked.checkpoints.fall_behind(-inf, live=False)
    if tracked.read_log() or corrected:
        tracked.record_lives()
        if tracked.newest_s is not None:
            tracked.review(tracked.newest_s)


def _follow_log(tracked: TrackedBearing, event: Event) -> None:
    tracked.read_log()
    if event.kind == "replaced":
        tracked.record_lives()


def _judge_from(tracked: TrackedBearing, event: Event, *, at_once: bool) -> None:
    starts_afresh = (
        event.kind in ("replaced", "relearn") and event.time_s >= tracked.state.judged.learning_since_s
    )
    tracked.checkpoints.fall_behind(event.time_s, event.time_s, through_pruned=starts_afresh)
    while at_once and tracked.state.backlog:
        judge_again(tracked, inf)


def _rate_totals_afresh(tracked: TrackedBearing, event: Event, now_s: float) -> None:
    """After work, a condition on the totals goes by their new values, without deadband or hold."""
    conditions, signals = tracked.present.conditions, tracked.totals_signals(tracked.usage(), now_s)
    for rule_id, condition in conditions.state.by_rule.items():
        rule = tracked.rules.by_id[rule_id]
        if rule.signal in TOTALS and answers(event, rule):
            rank = rule.exceeded(signals[rule.signal]) if rule.signal in signals else 0
            condition.rank = min(condition.rank, rank)
            condition.states = {"": RuleState(condition.rank, now_s)} if condition.rank else {}
            conditions.stirred[rule_id] = None
    conditions.end(lambda _, each: not each.states)


def _retire_rules(tracked: TrackedBearing) -> None:
    asset, rules, standing = tracked.asset, tracked.rules.by_id, tracked.state.alerts.standing
    task = asset.duty.grease.task
    unfed = [signal for each, signal in USED_SIGNALS.items() if each != task]
    unfed += ["oil_unchecked_d"] * (task != "oil")
    tracked.present.conditions.end(lambda _, each: each.signal in unfed)
    retired = tracked.stages.conditions.retired + tracked.present.conditions.retired
    tracked.stages.conditions.retired, tracked.present.conditions.retired = [], []
    for alert in tracked.alerts.unfinished():
        rule = rules.get(alert.rule)
        if rule is None or alert.rule in retired or rule.signal in unfed:
            tracked.alerts.settle(alert, "retired", time.time())
        elif (alert.machine, alert.category) != (asset.machine.id, rule.category):
            alert.machine, alert.category = asset.machine.id, rule.category
            alerts.save_alert(tracked.connection, alert)
    for rule_id, each in list(standing.items()):
        if rule_id not in rules or not tracked.alerts.find(each.alert_id).standing:  # the bearing was away
            del standing[rule_id]


def _observation(event: Event) -> str:
    row = knowledge.rows().get(str(event.details.get("observation")))
    return f"{row.name if row else 'Inspected'}. {event.details.get('note') or ''}".rstrip()
