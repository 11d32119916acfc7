"""Duty totals, and the table that keeps them per bearing and clock hour."""

import sqlite3
from collections.abc import Iterator
from operator import add
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import astuple

from bearingwatch.storage.database import insert_soon
from bearingwatch.times import HOUR_S


class Totals(Struct, array_like=True, gc=False):
    """Sums over stretches of time. All but `gap_s` cover measured stretches only."""

    measured_s: float = 0.0
    gap_s: float = 0.0
    running_s: float = 0.0
    revolutions: float = 0.0
    l10_consumed: float = 0.0
    lnm_consumed: float = 0.0
    grease_consumed: float = 0.0
    equivalent_powered: float = 0.0  # revolutions × equivalent load ** life exponent
    radial_cubed: float = 0.0  # revolutions × load ** 3, from which the mean load follows
    axial_cubed: float = 0.0
    moment_cubed: float = 0.0
    temperature_c_s: float = 0.0  # temperature × running time
    temperature_s: float = 0.0  # running time with a measured temperature

    def plus(self, other: "Totals", weight: float = 1.0) -> "Totals":
        theirs = astuple(other) if weight == 1.0 else map(float(weight).__mul__, astuple(other))
        return Totals(*map(add, astuple(self), theirs))


class Pruned(NamedTuple):
    """What is still known of readings that are no longer kept."""

    first_s: float
    last_s: float
    power_kw: float | None  # the mean while running

    def covers(self, time_s: float) -> bool:
        return self.first_s // HOUR_S <= time_s // HOUR_S <= self.last_s // HOUR_S


class DutyHour(NamedTuple):
    """One clock hour; or, once pruned and old, the rest of its day too."""

    hour: int
    carry: bytes
    totals: Totals
    pruned: Pruned | None = None


_COLUMNS = ", ".join(Totals.__struct_fields__)
_PLACES = ", ?" * len(Totals.__struct_fields__)
_SUMS = ", ".join(f"total({name})" for name in Totals.__struct_fields__)
_SELECT = f"SELECT hour, carry, first_s, last_s, power_kw, {_COLUMNS} FROM duty_hours WHERE bearing = ?"
_PUT = f"INSERT OR REPLACE INTO duty_hours (bearing, hour, carry, {_COLUMNS})"
_PUT_PRUNED = (
    f"INSERT OR REPLACE INTO duty_hours (bearing, hour, carry, {_COLUMNS}, "
    f"first_s, last_s, power_kw, rolled_s) VALUES (?, ?, ?{_PLACES}, ?, ?, ?, 0)"
)


def put_hour(connection: sqlite3.Connection, bearing: str, row: DutyHour) -> None:
    """Store the row. If its readings are kept, it then waits to be rolled up."""
    values = (bearing, row.hour, row.carry, *astuple(row.totals))
    if row.pruned:
        connection.execute(_PUT_PRUNED, (*values, *row.pruned))
    else:
        insert_soon(connection, _PUT, values)


def hours_from(
    connection: sqlite3.Connection, bearing: str, hour: int, limit: int = -1
) -> Iterator[DutyHour]:
    query = f"{_SELECT} AND hour >= ? ORDER BY hour LIMIT ?"
    return map(_duty_hour, connection.execute(query, (bearing, hour, limit)))


def pruned_row_at(connection: sqlite3.Connection, bearing: str, time_s: float) -> DutyHour | None:
    """Return the row that stands for the instant's clock hour, if that hour's readings are gone."""
    query = f"{_SELECT} AND hour <= ? ORDER BY hour DESC LIMIT 1"
    for row in map(_duty_hour, connection.execute(query, (bearing, int(time_s // HOUR_S))).fetchall()):
        if row.pruned and row.pruned.covers(time_s):
            return row
    return None


def is_pruned(connection: sqlite3.Connection, bearing: str, time_s: float) -> bool:
    """Whether a reading at this time can no longer be told from one that was counted."""
    return pruned_row_at(connection, bearing, time_s) is not None


def first_hour_from(connection: sqlite3.Connection, bearing: str, hour: int) -> DutyHour | None:
    return next(iter(list(hours_from(connection, bearing, hour, limit=1))), None)


def sum_hours_from(connection: sqlite3.Connection, bearing: str, hour: int) -> Totals:
    query = f"SELECT {_SUMS} FROM duty_hours WHERE bearing = ? AND hour >= ?"
    return Totals(*connection.execute(query, (bearing, hour)).fetchone())


def _duty_hour(row: tuple[Any, ...]) -> DutyHour:
    return DutyHour(row[0], row[1], Totals(*row[5:]), None if row[2] is None else Pruned(*row[2:5]))
