"""Reading through what has piled up: readings, the work log, waveforms and refusals."""

import sqlite3
from collections.abc import Sequence
from typing import NamedTuple, get_args

from bearingwatch.measurements import Reading, RefusalCause
from bearingwatch.storage.events import LoggedEvent, find_event

Position = tuple[float, int]  # a reading's time and digest

_WITH_SAMPLES = "FROM waveforms WHERE bearing = ? AND analysis IS NOT NULL AND EXISTS "
_WITH_SAMPLES += "(SELECT 1 FROM waveform_samples WHERE waveform_samples.id = waveforms.id)"


class KeptWaveform(NamedTuple):
    id: int
    time_s: float
    axis: str
    speed_rpm: float | None
    verdict: str


class RefusedTopic(NamedTuple):
    topic: str
    cause: str
    messages: int
    last_s: float
    reason: str  # the newest one's
    payload: bytes


def readings_after(
    connection: sqlite3.Connection, bearing: str, position: Position, end_s: float, limit: int
) -> list[tuple[Position, Reading]]:
    rows = connection.execute(
        f"SELECT digest, {', '.join(Reading.__struct_fields__)} FROM readings WHERE bearing = ? "
        "AND (time_s, digest) > (?, ?) AND time_s < ? ORDER BY time_s, digest LIMIT ?",
        (bearing, *position, end_s, limit),
    )
    return [((row[2], row[0]), Reading(row[1], row[2], row[3], bool(row[4]), *row[5:])) for row in rows]


def events_recorded_after(connection: sqlite3.Connection, event_id: int, limit: int) -> list[LoggedEvent]:
    """Return the events of all bearings in the order of their recording."""
    ids = connection.execute("SELECT id FROM events WHERE id > ? ORDER BY id LIMIT ?", (event_id, limit))
    return [logged for (found,) in ids.fetchall() if (logged := find_event(connection, found))]


def last_grease_named(
    connection: sqlite3.Connection, bearing: str, before_s: float, fitted_s: float | None
) -> str | None:
    """Return the grease last named in the log of the bearing that was in place at `before_s`."""
    row = connection.execute(
        "SELECT json_extract(details, '$.grease') FROM events WHERE bearing = ? AND time_s < ? "
        "AND time_s >= ? AND undone_s IS NULL AND (kind = 'replaced' OR "
        "kind = 'regreased' AND json_extract(details, '$.grease') != '') "
        "ORDER BY time_s DESC, id DESC LIMIT 1",
        (bearing, before_s, fitted_s if fitted_s is not None and fitted_s < before_s else 0),
    ).fetchone()
    return row[0] if row else None


def kept_waveforms(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float, limit: int, *, newest: bool
) -> list[KeptWaveform]:
    """Return analysed waveforms that still have their samples, from the newest or from the oldest on."""
    rows = connection.execute(
        f"SELECT id, time_s, axis, speed_rpm, json_extract(analysis, '$.verdict') {_WITH_SAMPLES} "
        f"AND time_s BETWEEN ? AND ? ORDER BY time_s {'DESC' if newest else 'ASC'} LIMIT ?",
        (bearing, start_s, end_s, limit),
    )
    return [KeptWaveform(*row) for row in rows]


def waveforms_across(
    connection: sqlite3.Connection, bearing: str, axis: str, start_s: float, end_s: float, count: int
) -> list[int]:
    """Return the ids of up to `count` waveforms with samples, spread evenly over the time, oldest first."""
    query = f"SELECT id {_WITH_SAMPLES} AND axis = ? AND time_s BETWEEN ? AND ? ORDER BY time_s LIMIT 1"
    times_s = [start_s + (end_s - start_s) * step / (count - 1) for step in range(count - 1)] + [end_s]
    rows = (connection.execute(query, (bearing, axis, time_s, end_s)).fetchone() for time_s in times_s)
    return list(dict.fromkeys(row[0] for row in rows if row))


def refused_topics(
    connection: sqlite3.Connection,
    limit: int,
    offset: int = 0,
    causes: Sequence[str] = get_args(RefusalCause),
) -> list[RefusedTopic]:
    """Return the kept refusals by topic and cause, the most recent first."""
    rows = connection.execute(
        "SELECT topic, cause, messages, arrival_s, reason, substr(payload, 1, 400) FROM refusals JOIN "
        "(SELECT max(id) AS id, count(*) AS messages FROM refusals "
        f"WHERE cause IN ({', '.join('?' * len(causes))}) GROUP BY cause, topic "
        "ORDER BY 1 DESC LIMIT ? OFFSET ?) USING (id) ORDER BY id DESC",
        (*causes, limit, offset),
    )
    return [RefusedTopic._make((*row[:-1], row[-1] or b"")) for row in rows]
