"""Readings and forecasts thinned for charts. Each stretch of time keeps its extremes."""

import sqlite3
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import msgspec

from bearingwatch.measurements import QUANTITIES
from bearingwatch.storage.rollups import OF_READINGS, OF_ROLLUPS, unrolled_hours
from bearingwatch.times import DAY_S, HOUR_S


class Spread(NamedTuple):
    low: float
    mean: float
    high: float


class Stretch(NamedTuple):
    """What one channel sent in one step of time. A quantity that it did not send is absent."""

    time_s: float  # the mean of the readings' times
    axis: str
    from_waveform: bool
    values: dict[str, Spread]


class ForecastStretch(NamedTuple):
    """The shortest forecast of one step of time."""

    time_s: float
    p10_h: float
    p50_h: float
    p90_h: float


_RAW_HOUR = f"bearing = :bearing AND time_s >= r.hour * {HOUR_S} AND time_s < (r.hour + 1) * {HOUR_S}"
_PART_COLUMNS = ", ".join(
    f"{name}_{part}" for name in QUANTITIES for part in ("count", "low", "mean", "high")
)
# A roll-up stands in for its readings where a step takes its hour whole, and where they are gone.
_TREND = f"""
    SELECT {OF_ROLLUPS} FROM (
        SELECT axis, from_waveform, readings, time_s, {_PART_COLUMNS} FROM rollups r
        WHERE bearing = :bearing AND hour BETWEEN :start / {HOUR_S} - 24 AND :end / {HOUR_S}
        AND time_s >= :start AND time_s < :end AND (
            hour >= :first AND hour < :last AND hour NOT IN (SELECT value FROM json_each(:unrolled))
            OR NOT EXISTS (SELECT 1 FROM readings WHERE {_RAW_HOUR}))
        UNION ALL
        SELECT {OF_READINGS} FROM json_each(:raw) span CROSS JOIN readings WHERE bearing = :bearing
        AND time_s >= max(:start, json_extract(span.value, '$[0]') * {HOUR_S})
        AND time_s < min(:end, json_extract(span.value, '$[1]') * {HOUR_S})
        GROUP BY CAST(time_s / :step AS INTEGER), axis, from_waveform
    ) GROUP BY CAST(time_s / :step AS INTEGER), axis, from_waveform ORDER BY 4
"""
_LAST_HOUR = 10**8


def step_for(start_s: float, end_s: float, points: int) -> float:
    """Return the step that gives at most about `points` stretches. From 20 minutes up, whole hours."""
    step_s = max((end_s - start_s) / points, 1e-6)
    return step_s if step_s < HOUR_S / 3 else -(-step_s // HOUR_S) * HOUR_S


def trend_of(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float, step_s: float
) -> list[Stretch]:
    """Return the stretches from `start_s` to before `end_s`, oldest first. Steps count from the epoch.

    Where the readings are pruned, no stretch is shorter than what is kept: an hour or a day.
    """
    connection.execute("SAVEPOINT trend")  # one view of the store, while it is being rolled up
    try:
        first, last = _whole_hours(connection, bearing, start_s, end_s, step_s)
        unrolled = unrolled_hours(connection, bearing, first, last)
        raw = [(0, first), *((hour, hour + 1) for hour in unrolled), (last, _LAST_HOUR)]
        values = {"bearing": bearing, "start": start_s, "end": end_s, "step": step_s}
        values |= {"first": first, "last": last, "unrolled": _json(unrolled), "raw": _json(raw)}
        rows = connection.execute(_TREND, values).fetchall()
    finally:
        connection.execute("RELEASE trend")
    return [Stretch(time_s, axis, bool(derived), _spreads(rest)) for axis, derived, _, time_s, *rest in rows]


def forecast_trend_of(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float, step_s: float
) -> list[ForecastStretch]:
    rows = connection.execute(
        "SELECT max(time_s), min(p10_h), min(p50_h), min(p90_h) FROM forecasts "
        "WHERE bearing = ? AND time_s >= ? AND time_s < ? AND p50_h IS NOT NULL "
        "GROUP BY CAST(time_s / ? AS INTEGER) ORDER BY 1",
        (bearing, start_s, end_s, step_s),
    )
    return [ForecastStretch(*row) for row in rows]


def running_by_day(
    connection: sqlite3.Connection, bearings: Sequence[str], start_s: float, end_s: float
) -> list[tuple[float, float, float]]:
    """Return each day's start and end, and the share of its known time in which those bearings turned."""
    rows = connection.execute(
        "SELECT hour / 24, total(running_s) / total(measured_s) FROM duty_hours "
        "WHERE bearing IN (SELECT value FROM json_each(?)) AND hour BETWEEN ? AND ? AND measured_s > 0 "
        "GROUP BY 1 ORDER BY 1",
        (_json(bearings), start_s // HOUR_S, end_s // HOUR_S),
    )
    return [(day * DAY_S, (day + 1) * DAY_S, share) for day, share in rows]


def trend_span(connection: sqlite3.Connection, bearing: str) -> tuple[float, float] | None:
    """Return the first and last time that a trend can show, or None without any reading."""
    first_s, last_s, pruned_s = connection.execute(
        "SELECT (SELECT min(time_s) FROM readings WHERE bearing = ?1), "
        "(SELECT max(time_s) FROM readings WHERE bearing = ?1), "
        "(SELECT first_s FROM duty_hours WHERE bearing = ?1 ORDER BY hour LIMIT 1)",
        (bearing,),
    ).fetchone()
    return None if first_s is None else (pruned_s or first_s, last_s)


def _whole_hours(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float, step_s: float
) -> tuple[int, int]:
    """Return the range of hours that may have roll-ups, and that no step or end cuts."""
    query = "SELECT max(hour) FROM duty_hours WHERE bearing = ?"
    (newest,) = connection.execute(query, (bearing,)).fetchone()
    if newest is None or step_s % HOUR_S:
        return 0, 0
    first, last = ceil(max(start_s, 0) / HOUR_S), int(min(end_s / HOUR_S, newest + 1))
    return (first, last) if first < last else (0, 0)


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def _spreads(cells: list[float]) -> dict[str, Spread]:
    triples = zip(QUANTITIES, cells[1::4], cells[2::4], cells[3::4], strict=True)
    return {
        name: Spread(low, min(max(mean, low), high), high)  # rounding may put a mean outside
        for name, low, mean, high in triples
        if low is not None
    }
