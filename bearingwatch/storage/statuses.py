"""Each bearing's present status, and its forecast over time."""

import sqlite3
from collections.abc import Collection
from typing import Any, NamedTuple

import msgspec

from bearingwatch.storage.database import insert_soon

Status = dict[str, Any]


class ForecastPoint(NamedTuple):
    time_s: float
    p10_h: float | None
    p50_h: float | None
    p90_h: float | None
    basis: str | None
    l10_consumed: float | None
    lnm_consumed: float | None
    grease_consumed: float | None
    normal_temperature_c: float | None
    normal_velocity_rms_mm_s: float | None
    normal_acceleration_rms_g: float | None
    damage_index: float | None


def put_status(
    connection: sqlite3.Connection, status: Status, rank: float, grease_due_s: float | None
) -> None:
    text = msgspec.json.encode(status).decode()
    connection.execute(
        "INSERT INTO statuses VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (bearing) "
        "DO UPDATE SET machine = ?2, health = ?3, rank = ?4, grease_due_s = ?5, status = ?6",
        (status["bearing"], status["machine"], status["health"], rank, grease_due_s, text),
    )


def keep_only(connection: sqlite3.Connection, bearings: Collection[str]) -> None:
    """Drop the statuses of bearings that have left the plant file. Their history stays."""
    gone = [row for row in connection.execute("SELECT bearing FROM statuses") if row[0] not in bearings]
    connection.executemany("DELETE FROM statuses WHERE bearing = ?", gone)


def find_status(connection: sqlite3.Connection, bearing: str) -> Status | None:
    row = connection.execute("SELECT status FROM statuses WHERE bearing = ?", (bearing,)).fetchone()
    return msgspec.json.decode(row[0]) if row else None


def statuses_after(connection: sqlite3.Connection, bearing: str, limit: int) -> list[Status]:
    """Return a page in the order of ids, which stays put while the plant changes."""
    query = "SELECT status FROM statuses WHERE bearing > ? ORDER BY bearing LIMIT ?"
    return [msgspec.json.decode(row[0]) for row in connection.execute(query, (bearing, limit))]


def count_last_heard_between(connection: sqlite3.Connection, start_s: float, end_s: float) -> int:
    heard_s = "(julianday(json_extract(status, '$.last_heard')) - 2440587.5) * 86400"
    query = f"SELECT count(*) FROM statuses WHERE {heard_s} BETWEEN ? AND ?"
    return int(connection.execute(query, (start_s, end_s)).fetchone()[0])


def put_forecast(connection: sqlite3.Connection, bearing: str, point: ForecastPoint) -> None:
    insert_soon(connection, "INSERT OR REPLACE INTO forecasts", (bearing, *point))
