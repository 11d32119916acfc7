"""The work log, and the records of replaced bearings."""

import json
import sqlite3
from typing import Any, NamedTuple

from bearingwatch.measurements import Event
from bearingwatch.times import rfc3339, rfc3339_or_none


class LoggedEvent(NamedTuple):
    id: int
    event: Event
    recorded_s: float
    undone_s: float | None
    undone_by: str | None

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "bearing": self.event.bearing,
            "time": rfc3339(self.event.time_s),
            "kind": self.event.kind,
            "details": self.event.details,
            "actor": self.event.actor,
            "recorded": rfc3339(self.recorded_s),
            "undone": rfc3339_or_none(self.undone_s),
            "undone_by": self.undone_by,
        }


class Life(NamedTuple):
    """What a bearing had run when it was replaced."""

    event_id: int
    bearing: str
    designation: str
    start_s: float | None
    end_s: float
    running_hours: float
    estimated_hours: float
    l10h: float | None
    l10_consumed: float | None
    condition: str | None = None  # as its event tells: failed, damaged or good


_LIFE_COLUMNS = ", ".join(Life._fields[:-1])
_CONDITION = (
    "SELECT json_extract(details, '$.condition') AS said FROM events "
    "WHERE id = event_id AND said IN ('failed', 'damaged', 'good')"
)
_SELECT_LIVES = f"SELECT {_LIFE_COLUMNS}, ({_CONDITION}) FROM lives"
_SELECT = "SELECT id, bearing, time_s, kind, details, actor, recorded_s, undone_s, undone_by FROM events"


def add_event(
    connection: sqlite3.Connection, event: Event, recorded_s: float, *, may_repeat: bool = False
) -> tuple[int, bool]:
    """Return the event's id, and whether it is new.

    Where its sender `may_repeat` it, as brokers and files do, one that was undone stays undone.
    """
    identity = (event.bearing, event.time_s, event.kind, json.dumps(event.details, sort_keys=True))
    known = connection.execute(
        "SELECT id FROM events WHERE bearing = ? AND time_s = ? AND kind = ? AND details = ? "
        "AND (undone_s IS NULL OR ?)",
        (*identity, may_repeat),
    ).fetchone()
    if known:
        return known[0], False
    cursor = connection.execute(
        "INSERT INTO events (bearing, time_s, kind, details, actor, recorded_s) VALUES (?, ?, ?, ?, ?, ?)",
        (*identity, event.actor, recorded_s),
    )
    return cursor.lastrowid or 0, True


def mark_undone(connection: sqlite3.Connection, event_id: int, actor: str, time_s: float) -> None:
    connection.execute(
        "UPDATE events SET undone_s = ?, undone_by = ? WHERE id = ?", (time_s, actor, event_id)
    )
    connection.execute("DELETE FROM lives WHERE event_id = ?", (event_id,))


def find_event(connection: sqlite3.Connection, event_id: int) -> LoggedEvent | None:
    row = connection.execute(f"{_SELECT} WHERE id = ?", (event_id,)).fetchone()
    return _logged(row) if row else None


def events_of(
    connection: sqlite3.Connection, bearing: str, limit: int = -1, offset: int = 0
) -> list[LoggedEvent]:
    """Return the bearing's events, undone ones too, newest first."""
    query = f"{_SELECT} WHERE bearing = ? ORDER BY time_s DESC, id DESC LIMIT ? OFFSET ?"
    return [_logged(row) for row in connection.execute(query, (bearing, limit, offset))]


def events_after(connection: sqlite3.Connection, bearing: str, after_s: float) -> list[Event]:
    """Return the events that count, oldest first."""
    query = f"{_SELECT} WHERE bearing = ? AND time_s > ? AND undone_s IS NULL ORDER BY 3, 4"
    return [_logged(row).event for row in connection.execute(query, (bearing, after_s))]


def latest_times(connection: sqlite3.Connection, bearing: str) -> dict[str, float]:
    """Return, per kind, when the bearing's newest event happened."""
    query = "SELECT kind, max(time_s) FROM events WHERE bearing = ? AND undone_s IS NULL GROUP BY kind"
    return dict(connection.execute(query, (bearing,)))


def replacements_of(connection: sqlite3.Connection, bearing: str) -> list[tuple[int, float]]:
    """Return the id and time of each replacement, oldest first."""
    return connection.execute(
        "SELECT id, time_s FROM events WHERE bearing = ? AND kind = 'replaced' AND undone_s IS NULL "
        "ORDER BY time_s, id",
        (bearing,),
    ).fetchall()


def put_life(connection: sqlite3.Connection, life: Life) -> None:
    connection.execute(f"INSERT OR REPLACE INTO lives ({_LIFE_COLUMNS}) VALUES (?{', ?' * 8})", life[:-1])


def lives_of(connection: sqlite3.Connection, bearing: str | None = None) -> list[Life]:
    """Return the records of one position's replaced bearings, or of all, newest first."""
    where, values = ("WHERE bearing = ?", [bearing]) if bearing else ("", [])
    return [Life(*row) for row in connection.execute(f"{_SELECT_LIVES} {where} ORDER BY end_s DESC", values)]


def lives_between(
    connection: sqlite3.Connection, start_s: float, end_s: float, limit: int = -1, offset: int = 0
) -> list[Life]:
    """Return the records of the bearings replaced from `start_s` to before `end_s`, newest first."""
    query = f"{_SELECT_LIVES} WHERE end_s >= ? AND end_s < ? ORDER BY end_s DESC LIMIT ? OFFSET ?"
    return [Life(*row) for row in connection.execute(query, (start_s, end_s, limit, offset))]


def _logged(row: tuple[Any, ...]) -> LoggedEvent:
    return LoggedEvent(row[0], Event(row[1], row[2], row[3], json.loads(row[4]), row[5]), *row[6:])
