"""What was last measured at a point, however long ago."""

import json
import sqlite3
from collections.abc import Sequence
from typing import NamedTuple

from bearingwatch.storage.rollups import unrolled_hours
from bearingwatch.times import HOUR_S

_QUANTITIES = ("velocity_rms_mm_s", "temperature_c")  # that a round takes
_AMONG_NEWEST = 50  # further back, as behind the readings of a drive's speed, the roll-ups lead the way


class LastValue(NamedTuple):
    time_s: float
    value: float


def last_values(connection: sqlite3.Connection, bearing: str) -> dict[str, LastValue]:
    """Return the newest of each quantity that a round takes; of several axes, the highest."""
    rows = connection.execute(
        f"SELECT time_s, {', '.join(_QUANTITIES)} FROM readings WHERE bearing = ? "
        "ORDER BY time_s DESC LIMIT ?",
        (bearing, _AMONG_NEWEST),
    ).fetchall()
    values = {}
    for column, name in enumerate(_QUANTITIES, 1):
        found = max(((row[0], row[column]) for row in rows if row[column] is not None), default=None)
        if found is None and len(rows) == _AMONG_NEWEST:
            found = _earlier(connection, bearing, name, int(rows[-1][0] // HOUR_S))
        if found:
            values[name] = LastValue(*found)
    return values


def last_measured_s(connection: sqlite3.Connection, bearings: Sequence[str]) -> list[float | None]:
    """Return for each bearing the time of its newest such value."""
    rows = connection.execute(
        f"SELECT (SELECT iif(coalesce({', '.join(_QUANTITIES)}) IS NULL, 0, time_s) FROM readings "
        "WHERE bearing = value ORDER BY time_s DESC LIMIT 1) FROM json_each(?) ORDER BY key",
        (json.dumps(bearings),),
    )
    return [
        max((each.time_s for each in last_values(connection, bearing).values()), default=None)
        if time_s == 0
        else time_s
        for bearing, (time_s,) in zip(bearings, rows.fetchall(), strict=True)
    ]


def _earlier(
    connection: sqlite3.Connection, bearing: str, name: str, last_hour: int
) -> tuple[float, float] | None:
    """Look in the hours without a roll-up, and in the last whose roll-up has the quantity."""
    rolled = connection.execute(
        f"SELECT hour, time_s, {name}_high FROM rollups WHERE bearing = ? AND {name}_count "
        "ORDER BY hour DESC LIMIT 1",
        (bearing,),
    ).fetchone()
    first_hour = rolled[0] if rolled else 0
    for hour in (
        last_hour,
        *reversed(unrolled_hours(connection, bearing, first_hour, last_hour)),
        first_hour,
    ):
        found: tuple[float, float] | None = connection.execute(
            f"SELECT time_s, {name} FROM readings WHERE bearing = ? AND time_s >= ? AND time_s < ? "
            f"AND {name} IS NOT NULL ORDER BY 1 DESC, 2 DESC LIMIT 1",
            (bearing, hour * HOUR_S, (hour + 1) * HOUR_S),
        ).fetchone()
        if found:
            return found
    return rolled[1:] if rolled else None  # its readings are pruned
