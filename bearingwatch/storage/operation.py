"""What each bearing's own sensors told of how its machine ran."""

import sqlite3
from collections.abc import Iterable
from math import inf
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import astuple

from bearingwatch.storage.database import insert_soon

# What tells whether it runs, surest first. `held` is a speed or power that has not been sent lately, and
# `quiet` is vibration so low that the machine is guessed to stand.
Basis = Literal["speed", "power", "vibration", "held", "quiet", "nothing"]


class Observation(Struct, array_like=True, frozen=True, gc=False):
    time_s: float
    until_s: float  # it holds until then, or until the next
    basis: Basis
    running: bool | None
    speed_rpm: float | None  # of this bearing's shaft, where it is measured
    power_kw: float | None
    ambient_c: float | None
    shaking: bool | None  # by the learned levels of standstill, where there are any


_SELECT = f"SELECT {', '.join(Observation.__struct_fields__)} FROM operation WHERE bearing = ?"


def put_observations(connection: sqlite3.Connection, bearing: str, rows: Iterable[Observation]) -> None:
    for row in rows:
        insert_soon(connection, "INSERT OR REPLACE INTO operation", (bearing, *astuple(row)))


def drop_observations(connection: sqlite3.Connection, bearing: str, after_s: float, to_s: float) -> None:
    query = "DELETE FROM operation WHERE bearing = ? AND time_s > ? AND time_s <= ?"
    connection.execute(query, (bearing, after_s, to_s))


def observation_at(connection: sqlite3.Connection, bearing: str, time_s: float = inf) -> Observation | None:
    """Return the last one up to `time_s`, expired or not."""
    query = f"{_SELECT} AND time_s <= ? ORDER BY time_s DESC LIMIT 1"
    row = connection.execute(query, (bearing, time_s)).fetchone()
    return _observation(row) if row else None


def observations_after(
    connection: sqlite3.Connection, bearing: str, after_s: float, to_s: float = inf, limit: int = -1
) -> list[Observation]:
    query = f"{_SELECT} AND time_s > ? AND time_s <= ? ORDER BY time_s LIMIT ?"
    return list(map(_observation, connection.execute(query, (bearing, after_s, to_s, limit))))


def _observation(row: tuple[Any, ...]) -> Observation:
    running, shaking = (None if flag is None else bool(flag) for flag in (row[3], row[7]))
    return Observation(row[0], row[1], row[2], running, row[4], row[5], row[6], shaking)
