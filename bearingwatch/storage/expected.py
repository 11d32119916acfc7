"""The band in which a running bearing's values were expected."""

import sqlite3
from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from bearingwatch.storage.database import insert_soon


class Expected(NamedTuple):
    time_s: float
    quantity: str  # a field of Reading, in its unit
    axis: str
    from_waveform: bool
    low: float
    normal: float
    high: float


def put_expected(connection: sqlite3.Connection, bearing: str, rows: Iterable[Expected]) -> None:
    for row in rows:
        insert_soon(connection, "INSERT OR REPLACE INTO expected", (bearing, *row))


def drop_expected(connection: sqlite3.Connection, bearing: str, after_s: float, to_s: float) -> None:
    query = "DELETE FROM expected WHERE bearing = ? AND time_s > ? AND time_s <= ?"
    connection.execute(query, (bearing, after_s, to_s))


def expected_between(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float = inf, step_s: float = 1e-3
) -> list[Expected]:
    """Return the band from `start_s` to before `end_s`, oldest first: for each step of time, its widest."""
    rows = connection.execute(
        "SELECT avg(time_s), quantity, axis, from_waveform, min(low), avg(normal), max(high) FROM expected "
        "WHERE bearing = ? AND time_s >= ? AND time_s < ? "
        "GROUP BY CAST(time_s / ? AS INTEGER), quantity, axis, from_waveform ORDER BY 1",
        (bearing, start_s, end_s, step_s),
    )
    return [Expected(row[0], row[1], row[2], bool(row[3]), *row[4:]) for row in rows]
