"""Alerts and their history. Only the monitor changes them."""

import sqlite3
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import msgspec
from msgspec import Struct
from msgspec.structs import astuple

from bearingwatch.errors import InputError
from bearingwatch.rules.account import Account, Units, word_account
from bearingwatch.rules.lifecycle import RANKS, SEVERITIES, Category, Severity, State
from bearingwatch.times import rfc3339, rfc3339_or_none


class Alert(Struct):
    id: int
    bearing: str
    machine: str
    rule: str
    category: Category
    severity: Severity  # once cleared, the last one
    account: Account
    raised_s: float
    changed_s: float
    due_s: float
    state: State = "unacknowledged"
    standing: bool = True
    event: str = "raised"
    occurrences: int = 1
    waveform_id: int | None = None
    assignee: str | None = None
    shelved_until_s: float | None = None
    closed_s: float | None = None
    finding: str | None = None
    finding_note: str = ""
    ended_by_event: int | None = None
    before_event: bytes | None = None

    @property
    def urgency(self) -> int:
        """Low is urgent: standing, then cleared, shelved and closed, each by severity."""
        group = 3 if self.state == "closed" else 2 if self.state == "shelved" else 0 if self.standing else 1
        return 10 * group + 3 - RANKS[self.severity]

    def as_json(self, units: Units) -> dict[str, Any]:
        """The contract's keys and the rest. Only `seen` follows the plant's display units."""
        return {
            "type": "alert",
            "id": self.id,
            "time": rfc3339(self.changed_s),
            **{name: getattr(self, name) for name in _PLAIN_KEYS},
            "raised": rfc3339(self.raised_s),
            "cleared": None if self.standing else rfc3339(self.changed_s),
            "due": rfc3339_or_none(self.due_s),
            "shelved_until": rfc3339_or_none(self.shelved_until_s),
            "closed": rfc3339_or_none(self.closed_s),
            "title": self.account.title,
            "seen": word_account(self.account, units).seen,
            "evidence": [msgspec.structs.asdict(each) for each in self.account.evidence],
            "causes": [msgspec.structs.asdict(each) for each in self.account.causes],
            "action": self.account.action,
            "sources": self.account.sources,
        }


_PLAIN_KEYS = (
    *("event", "bearing", "machine", "rule", "category", "severity", "state", "standing"),
    *("occurrences", "waveform_id", "assignee", "finding", "finding_note"),
)


class HistoryEntry(NamedTuple):
    """`event`: raised, escalated, eased, cleared, revised, restored, observed, acknowledged, assigned,
    commented, shelved, unshelved or closed. `actor` is empty for the monitor itself."""

    id: int
    alert_id: int
    time_s: float  # measurement time, for a change of the condition
    recorded_s: float
    event: str
    severity: Severity
    state: State
    actor: str
    text: str
    live: bool

    def as_json(self) -> dict[str, Any]:
        names = ("id", "alert_id", "event", "severity", "state", "actor", "text")
        times = {"time": rfc3339(self.time_s), "recorded": rfc3339(self.recorded_s)}
        return {name: getattr(self, name) for name in names} | times


class AlertFilter(NamedTuple):
    """What is left at None does not filter. `open` is every state but closed."""

    open: bool | None = None
    standing: bool | None = None
    state: str | None = None
    bearing: str | None = None
    machine: str | None = None
    rule: str | None = None
    category: str | None = None
    assignee: str | None = None
    min_severity: Severity | None = None


class AlertPage(NamedTuple):
    items: list[Alert]
    next: str | None  # pass it as `after`


_FIELDS = Alert.__struct_fields__
_ACCOUNT, _STANDING = _FIELDS.index("account"), _FIELDS.index("standing")
_SELECT = f"SELECT {', '.join(_FIELDS)} FROM alerts"
_WRITTEN = (*_FIELDS[1:], "urgency")
_INSERT = f"INSERT INTO alerts ({', '.join(_WRITTEN)}) VALUES ({', '.join('?' * len(_WRITTEN))})"
_UPDATE = f"UPDATE alerts SET {', '.join(f'{name} = ?' for name in _WRITTEN)} WHERE id = ?"
_SELECT_HISTORY = f"SELECT {', '.join(HistoryEntry._fields)} FROM alert_history"
_CLOSED = 30  # the least urgency of a closed alert
_LARGEST_ID = 2**63 - 1
_decode_account = msgspec.json.Decoder(Account).decode
_EVERY_ALERT = AlertFilter()


def save_alert(connection: sqlite3.Connection, alert: Alert) -> None:
    """Write the alert. One with id 0 is new, and is given its id."""
    values = [*astuple(alert), alert.urgency]
    values[_ACCOUNT] = msgspec.json.encode(alert.account).decode()
    if alert.id:
        connection.execute(_UPDATE, (*values[1:], alert.id))
    else:
        alert.id = connection.execute(_INSERT, values[1:]).lastrowid or 0


def find_alert(connection: sqlite3.Connection, alert_id: int) -> Alert | None:
    found = _alerts(connection, "id = ?", [alert_id]) if 0 < alert_id <= _LARGEST_ID else []
    return found[0] if found else None


def unfinished_alerts(connection: sqlite3.Connection, bearing: str | None = None) -> list[Alert]:
    """Return those that are not closed or whose condition stands, most urgent first."""
    where, values = ("bearing = ? AND ", [bearing]) if bearing else ("", [])
    return _alerts(connection, f"{where}(state != 'closed' OR standing) ORDER BY urgency, due_s, id", values)


def open_alert(connection: sqlite3.Connection, bearing: str, rule: str) -> Alert | None:
    found = _alerts(connection, "bearing = ? AND rule = ? AND state != 'closed'", [bearing, rule])
    return found[0] if found else None


def alerts_ended_by(connection: sqlite3.Connection, bearing: str, event_id: int) -> list[Alert]:
    return _alerts(connection, "bearing = ? AND ended_by_event = ?", [bearing, event_id])


def list_alerts(
    connection: sqlite3.Connection,
    wanted: AlertFilter = _EVERY_ALERT,
    *,
    order: Literal["urgent", "newest"] = "urgent",
    limit: int = 100,
    after: str | None = None,
) -> AlertPage:
    """Return one page. A negative `limit` gives all."""
    where, values = _where(wanted, by_urgency=order == "urgent" or bool(wanted.open))
    keys, beyond, direction = (
        (("urgency", "due_s", "id"), ">", "") if order == "urgent" else (("raised_s", "id"), "<", " DESC")
    )
    if after:
        where += f" AND ({', '.join(keys)}) {beyond} ({', '.join('?' * len(keys))})"
        values += [-each if direction else each for each in _cursor_values(after, len(keys))]
    fetched = limit + 1 if limit >= 0 else -1
    ordering = ", ".join(key + direction for key in keys)
    items = _alerts(connection, f"{where} ORDER BY {ordering} LIMIT ?", [*values, fetched])
    if not 0 < limit < len(items):
        return AlertPage(items if limit else [], None)
    last = items[limit - 1]
    position = (last.urgency, last.due_s, last.id) if order == "urgent" else (-last.raised_s, -last.id)
    return AlertPage(items[:limit], "_".join(map(repr, position)))


def count_alerts(connection: sqlite3.Connection, wanted: AlertFilter = _EVERY_ALERT, most: int = -1) -> int:
    """Count up to `most`. A negative one counts all."""
    where, values = _where(wanted, by_urgency=True)
    query = f"SELECT count(*) FROM (SELECT 1 FROM alerts WHERE {where} LIMIT ?)"
    return int(connection.execute(query, (*values, most)).fetchone()[0])


def add_history(connection: sqlite3.Connection, entry: HistoryEntry) -> None:
    """Append the entry; its own id is ignored."""
    names = HistoryEntry._fields[1:]
    marks = ", ".join("?" * len(names))
    connection.execute(f"INSERT INTO alert_history ({', '.join(names)}) VALUES ({marks})", entry[1:])


def history_of(connection: sqlite3.Connection, alert_id: int) -> list[HistoryEntry]:
    return _history(connection, "alert_id = ? ORDER BY id", [alert_id])


def history_after(connection: sqlite3.Connection, after_id: int, limit: int = 1000) -> list[HistoryEntry]:
    """Return the entries of all alerts that follow a cursor, oldest first."""
    return _history(connection, "id > ? ORDER BY id LIMIT ?", [after_id, limit])


def cite_waveform(connection: sqlite3.Connection, waveform_id: int) -> None:
    """Keep the waveform's samples from being thinned away."""
    connection.execute("UPDATE waveforms SET cited = 1 WHERE id = ?", (waveform_id,))


def _where(wanted: AlertFilter, *, by_urgency: bool) -> tuple[str, list[Any]]:
    """`by_urgency` lets SQLite use that index. It would prefer it even where most alerts match."""
    tests = ["1"]
    values: list[Any] = []
    for name, value in wanted._asdict().items():
        if name == "open" and value is not None:
            tests.append(f"{'' if by_urgency else '+'}urgency {'<' if value else '>='} {_CLOSED}")
        elif name == "min_severity" and value is not None:
            values += SEVERITIES[RANKS[value] - 1 :]
            tests.append(f"severity IN ({', '.join('?' * (4 - RANKS[value]))})")
        elif value is not None:
            values.append(value)
            tests.append(f"{name} = ?")
    return " AND ".join(tests), values


def _cursor_values(cursor: str, count: int) -> list[float]:
    try:
        values = [float(part) for part in cursor.split("_")]
    except ValueError:
        values = []
    if len(values) != count:
        raise InputError(f"'{cursor[:60]}' is not the `next` of an earlier page")
    return values


def _alerts(connection: sqlite3.Connection, where: str, values: Sequence[Any]) -> list[Alert]:
    alerts = []
    for row in map(list, connection.execute(f"{_SELECT} WHERE {where}", values)):
        row[_ACCOUNT], row[_STANDING] = _decode_account(row[_ACCOUNT]), bool(row[_STANDING])
        alerts.append(Alert(*row))
    return alerts


def _history(connection: sqlite3.Connection, where: str, values: Sequence[Any]) -> list[HistoryEntry]:
    rows = connection.execute(f"{_SELECT_HISTORY} WHERE {where}", values)
    return [HistoryEntry._make((*row[:-1], bool(row[-1]))) for row in rows]
