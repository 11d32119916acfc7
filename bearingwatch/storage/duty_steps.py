"""A bearing's recorded running as one array, which years of hours can be read into quickly."""

import sqlite3
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from bearingwatch.times import HOUR_S, MINUTE_S

_SUMS = ("running_s", "revolutions", "temperature_c_s", "temperature_s")
_LOADS = ("radial_cubed", "axial_cubed", "moment_cubed")


def steps_from(
    connection: sqlite3.Connection, bearing: str, time_s: float, *, with_loads: bool
) -> NDArray[np.float64]:
    """Return a row for each stored hour of running, with DutyStep's columns. What is not known is NaN."""
    names = _SUMS + _LOADS if with_loads else _SUMS
    query = f"SELECT {', '.join(names)} FROM duty_hours WHERE bearing = ? AND hour >= ? AND revolutions > 0"
    rows = connection.execute(query, (bearing, int(time_s // HOUR_S)))
    sums = np.fromiter(chain.from_iterable(rows), float).reshape(-1, len(names)).T
    running_s, revolutions, temperature_c_s, temperature_s, *cubed = sums
    loads = [np.cbrt(np.maximum(each, 0) / revolutions) for each in cubed] or [np.nan * running_s] * len(
        _LOADS
    )
    temperature_c = temperature_c_s / np.where(temperature_s > 1e-4, temperature_s, np.nan)
    return np.column_stack([running_s / HOUR_S, revolutions * MINUTE_S / running_s, *loads, temperature_c])
