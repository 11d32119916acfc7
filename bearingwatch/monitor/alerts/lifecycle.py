"""Every change to one bearing's alerts, whether its condition or a person makes it, with its history."""

import sqlite3
import time
from collections.abc import Callable, Container
from math import inf
from typing import Any

import msgspec
from msgspec import Struct

from bearingwatch.errors import InputError
from bearingwatch.monitor.alerts.accounts import Report
from bearingwatch.rules.evaluation import Rule
from bearingwatch.rules.lifecycle import FINDINGS, RANKS, SEVERITIES, State, Trigger, next_state
from bearingwatch.storage import alerts
from bearingwatch.storage.alerts import Alert, HistoryEntry
from bearingwatch.times import DAY_S, HOUR_S, rfc3339

LONGEST_SHELF_D = 90
_LONGEST_TEXT = 4000
_REOPEN_AFTER_S = {1: 14 * DAY_S, 2: DAY_S, 3: 8 * HOUR_S}  # by rank


class AlertChange(Struct):
    alert_id: int
    time_s: float
    event: str  # raised, escalated, eased or cleared
    bearing: str
    rule: str
    category: str
    severity: str

    def as_json(self) -> dict[str, Any]:
        """The contract's alert line, without `type`."""
        names = ("event", "bearing", "rule", "category", "severity")
        return {
            "time": rfc3339(self.time_s),
            **{name: getattr(self, name) for name in names},
            "id": self.alert_id,
        }


class Standing(Struct, array_like=True):
    """Stored. The alert of a condition that is firing."""

    alert_id: int
    rank: int
    described_s: float = 0.0
    closed: bool = False  # by a person, although the condition stood
    paused_s: float | None = None  # the first sample after that

    @property
    def reopen_s(self) -> float:
        return (self.paused_s or inf) + _REOPEN_AFTER_S[self.rank]


class AlertState(Struct, array_like=True):
    """Stored."""

    standing: dict[str, Standing] = {}  # by rule
    unshelve_s: float | None = None
    let_go_s: dict[str, float] = {}  # by rule: sensors not heard since then no longer uphold it


class _BeforeEvent(Struct, array_like=True):
    """Stored with an alert that logged work ended."""

    state: State
    standing: Any  # None if its condition had cleared
    shelved_until_s: float | None


class Alerts:
    __slots__ = ("_bearing", "_changes", "_connection", "_is_shown", "_machine", "live", "state")

    def __init__(
        self,
        bearing: str,
        machine: str,
        state: AlertState,
        connection: sqlite3.Connection,
        changes: list[AlertChange],
        *,
        is_shown: bool = True,
    ) -> None:
        self._bearing, self._machine, self.state = bearing, machine, state
        self._connection, self._changes, self._is_shown = connection, changes, is_shown
        self.live = True  # False while imported history or a retained message is being judged

    # What people do. Each returns the alert, or raises InputError.

    def acknowledge(self, alert_id: int, actor: str, now_s: float) -> Alert:
        """A second acknowledgement, as from a double tap, changes nothing."""
        alert = self.find(alert_id)
        if self._move(alert, "acknowledge", now_s):
            self._record(alert, "acknowledged", now_s, actor)
        return alert

    def assign(self, alert_id: int, assignee: str | None, actor: str, now_s: float) -> Alert:
        alert = self.find(alert_id)
        if alert.state == "closed":
            raise InputError(f"alert {alert_id} is closed, so it cannot be assigned")
        alert.assignee = _checked(assignee or "", "a name", 200) or None
        self._record(alert, "assigned", now_s, actor, alert.assignee or "")
        return alert

    def comment(self, alert_id: int, text: str, actor: str, now_s: float) -> Alert:
        alert = self.find(alert_id)
        if not text.strip():
            raise InputError("the comment is empty")
        self._record(alert, "commented", now_s, actor, _checked(text, "a comment"))
        return alert

    def shelve(self, alert_id: int, until_s: float, actor: str, now_s: float, reason: str = "") -> Alert:
        alert, reason = self.find(alert_id), _checked(reason, "a reason")
        if not now_s < until_s <= now_s + LONGEST_SHELF_D * DAY_S:
            raise InputError(f"an alert is shelved until a time within the next {LONGEST_SHELF_D} days")
        if not self._move(alert, "shelve", now_s):
            raise InputError(f"alert {alert_id} is closed, so it cannot be shelved")
        alert.shelved_until_s = until_s
        self._wake_by(until_s)
        self._record(alert, "shelved", now_s, actor, f"Until {rfc3339(round(until_s))}. {reason}".rstrip())
        return alert

    def unshelve(self, alert_id: int, actor: str, now_s: float) -> Alert:
        alert = self.find(alert_id)
        if not self._move(alert, "unshelve_standing" if alert.standing else "unshelve_cleared", now_s):
            raise InputError(f"alert {alert_id} is not shelved")
        self._record(alert, "unshelved", now_s, actor)
        return alert

    def close(self, alert_id: int, finding: str, actor: str, now_s: float, note: str = "") -> Alert:
        """Close it, or correct a closed one's finding. A condition that goes on is raised anew later."""
        alert = self.find(alert_id)
        if finding not in FINDINGS:
            raise InputError(f"'{finding[:60]}' is not a finding; choose one of {', '.join(FINDINGS)}")
        alert.finding, alert.finding_note = finding, _checked(note, "a note")
        self._move(alert, "close", now_s)
        standing = self.state.standing.get(alert.rule)
        if standing is not None and standing.alert_id == alert.id:
            standing.closed = True
        self._record(alert, "closed", now_s, actor, f"{FINDINGS[finding]}. {alert.finding_note}".rstrip())
        return alert

    def find(self, alert_id: int) -> Alert:
        alert = alerts.find_alert(self._connection, alert_id)
        if alert is None or alert.bearing != self._bearing:
            raise InputError(f"bearing '{self._bearing}' has no alert {alert_id}")
        return alert

    # What the condition, the clock and logged work do.

    def follow(
        self, rule: Rule, rank: int, upheld_s: float, time_s: float, report: Callable[[], Report]
    ) -> None:
        """Bring the rule's alert in line with its condition, which a sample last upheld at `upheld_s`."""
        standing = self.state.standing.get(rule.id)
        if standing is None:
            if rank:
                self._raise(rule, rank, report(), time_s)
        elif not rank:
            alert = self.find(self.state.standing.pop(rule.id).alert_id)
            alert.standing = False
            self._move(alert, "cleared", time_s)
            self._change(alert, "cleared", time_s)
        elif standing.closed and rank >= standing.rank:
            standing.paused_s = standing.paused_s or time_s
            if rank > standing.rank or upheld_s >= standing.reopen_s:
                alert = self.find(standing.alert_id)
                alert.standing = False  # it hands its condition on to a new one
                alerts.save_alert(self._connection, alert)
                self._raise(rule, rank, report(), time_s)
        elif rank != standing.rank:
            self._regrade(standing, rank, report(), time_s)
        elif upheld_s - standing.described_s >= (HOUR_S if self.live and self._is_shown else DAY_S):
            standing.described_s = upheld_s
            self._revise(standing.alert_id, report(), time_s)

    def describe_again(self) -> None:
        """New evidence has come, so each alert is put into words again at its next sample."""
        for standing in self.state.standing.values():
            standing.described_s = 0.0

    def unfinished(self) -> list[Alert]:
        return alerts.unfinished_alerts(self._connection, self._bearing)

    def _raise(self, rule: Rule, rank: int, report: Report, time_s: float) -> None:
        """An alert that cleared and is still open is raised again, not doubled."""
        alert, severity = alerts.open_alert(self._connection, self._bearing, rule.id), SEVERITIES[rank - 1]
        if alert is None:
            identity = (self._bearing, self._machine, rule.id, rule.category, severity)
            alert = Alert(0, *identity, report.account, time_s, time_s, report.due_s)
        else:
            self._move(alert, "worsened" if rank > RANKS[alert.severity] else "returned", time_s)
            alert.severity, alert.standing, alert.due_s = severity, True, report.due_s
            alert.occurrences += 1
        self._describe(alert, report)
        self._change(alert, "raised", time_s)
        self.state.standing[rule.id] = Standing(alert.id, rank, time_s)

    def _regrade(self, standing: Standing, rank: int, report: Report, time_s: float) -> None:
        alert, worse = self.find(standing.alert_id), rank > standing.rank
        standing.rank, standing.described_s = rank, time_s
        self._move(alert, "worsened" if worse else "eased", time_s)
        alert.severity = SEVERITIES[rank - 1]
        alert.due_s = min(alert.due_s, report.due_s) if worse else report.due_s
        self._describe(alert, report)
        self._change(alert, "escalated" if worse else "eased", time_s)

    def _revise(self, alert_id: int, report: Report, time_s: float) -> None:
        """Bring evidence and causes up to date. Only a new likeliest cause is worth a line of history."""
        alert = self.find(alert_id)
        before, now = ([cause.id for cause in each.causes[:1]] for each in (alert.account, report.account))
        alert.account, alert.due_s = report.account, min(alert.due_s, report.due_s)
        if before == now and (alert.waveform_id or not report.waveform_id):
            self._save(alert)
            return
        self._describe(alert, report)
        self._record(alert, "revised", time_s, text="".join(each.text for each in alert.account.causes[:1]))

    def settle(
        self, alert: Alert, finding: str, time_s: float, actor: str = "", event_id: int | None = None
    ) -> None:
        """End an alert, because of logged work or a changed plant file."""
        standing = self.state.standing.get(alert.rule)
        standing = self.state.standing.pop(alert.rule) if standing and standing.alert_id == alert.id else None
        if event_id is not None:
            before = _BeforeEvent(alert.state, standing, alert.shelved_until_s)
            alert.ended_by_event, alert.before_event = event_id, msgspec.msgpack.encode(before)
        stood, alert.standing, alert.finding = alert.standing, False, alert.finding or finding
        self._move(alert, "settled", time_s)
        if stood:
            self._change(alert, "cleared", time_s, actor, finding)
        else:
            self._record(alert, "closed", time_s, actor, finding)

    def restore(self, event_id: int, time_s: float) -> None:
        """Bring back what an event ended, unless the rule has raised another alert since."""
        for alert in alerts.alerts_ended_by(self._connection, self._bearing, event_id):
            before = msgspec.msgpack.decode(alert.before_event or b"", type=_BeforeEvent)
            if alert.rule in self.state.standing or alerts.open_alert(
                self._connection, self._bearing, alert.rule
            ):
                continue
            alert.state, alert.shelved_until_s = before.state, before.shelved_until_s
            alert.ended_by_event = alert.before_event = None
            if alert.state != "closed":
                alert.closed_s, alert.finding, alert.finding_note = None, None, ""
            if alert.shelved_until_s is not None:
                self._wake_by(alert.shelved_until_s)
            if before.standing is not None:
                alert.standing = True
                self.adopt(alert)
                self._announce(alert, "raised", time_s)
            self._record(alert, "restored", time_s, text="The work that ended it was undone.")

    def adopt(self, alert: Alert) -> None:
        """Take a stored alert as the one that stands for its rule."""
        closed = alert.state == "closed"
        self.state.standing[alert.rule] = Standing(alert.id, RANKS[alert.severity], alert.changed_s, closed)

    def note(self, text: str, actor: str, time_s: float) -> None:
        """Add what a person noticed to the history of each open alert about the bearing."""
        for alert in self.unfinished():
            if alert.category != "sensor":
                self._record(alert, "observed", time_s, actor, text[:_LONGEST_TEXT])

    def expire_shelves(self, now_s: float) -> None:
        self.state.unshelve_s = None
        for alert in self.unfinished():
            if alert.shelved_until_s is not None and alert.shelved_until_s <= now_s:
                self.unshelve(alert.id, "", now_s)
            elif alert.shelved_until_s is not None:
                self._wake_by(alert.shelved_until_s)

    def _wake_by(self, time_s: float) -> None:
        self.state.unshelve_s = min(time_s, self.state.unshelve_s or time_s)

    def _describe(self, alert: Alert, report: Report) -> None:
        alert.account = report.account
        if report.waveform_id is not None:
            alert.waveform_id = report.waveform_id
            alerts.cite_waveform(self._connection, report.waveform_id)

    def _move(self, alert: Alert, trigger: Trigger, time_s: float) -> bool:
        state = next_state(alert.state, trigger)
        if state is None:
            return False
        if state == "closed" and alert.state != "closed":
            alert.closed_s, alert.finding = max(time_s, alert.raised_s), alert.finding or "cleared"
        if state != "shelved":
            alert.shelved_until_s = None
        alert.state = state
        return True

    def _change(self, alert: Alert, event: str, time_s: float, actor: str = "", text: str = "") -> None:
        alert.event, alert.changed_s = event, max(time_s, alert.changed_s)
        self._record(
            alert, event, alert.changed_s, actor, text or ("" if event == "cleared" else alert.account.title)
        )
        self._announce(alert, event, time_s)

    def _announce(self, alert: Alert, event: str, time_s: float) -> None:
        alert.event, alert.changed_s = event, max(time_s, alert.changed_s)
        identity = (alert.bearing, alert.rule, alert.category, alert.severity)
        self._changes.append(AlertChange(alert.id, alert.changed_s, event, *identity))

    def _save(self, alert: Alert) -> None:
        alert.due_s = max(alert.due_s, alert.raised_s)
        alerts.save_alert(self._connection, alert)

    def _record(self, alert: Alert, event: str, time_s: float, actor: str = "", text: str = "") -> None:
        self._save(alert)
        what = (event, alert.severity, alert.state, actor, text, self.live)
        alerts.add_history(self._connection, HistoryEntry(0, alert.id, time_s, time.time(), *what))


def retire_bearings(connection: sqlite3.Connection, kept: Container[str], changes: list[AlertChange]) -> None:
    """Close the alerts of bearings that have left the plant file."""
    for alert in alerts.unfinished_alerts(connection):
        if alert.bearing not in kept:
            gone = Alerts(alert.bearing, alert.machine, AlertState(), connection, changes)
            gone.settle(alert, "retired", time.time())


def _checked(text: str, what: str, longest: int = _LONGEST_TEXT) -> str:
    if len(text) > longest:
        raise InputError(f"{what} takes at most {longest} characters")
    return text.strip().encode("utf-8", "replace").decode()  # a lone surrogate cannot be stored
