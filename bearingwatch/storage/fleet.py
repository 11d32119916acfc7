"""Statuses by urgency and by greasing date."""

import json
import math
import sqlite3
from collections.abc import Collection, Iterable
from contextlib import closing
from typing import Any, NamedTuple

import msgspec

from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.model import Bearing, Machine
from bearingwatch.storage.statuses import Status

_LOOKED_UP = 100  # more bearings are found sooner by going through the index of ranks
_AMONG = "bearing IN (SELECT value FROM json_each(?))"


class HealthGroup(NamedTuple):
    """Each health has one whole step of rank, so the index of ranks alone can count and find it."""

    rank: int
    bearings: int


class _Life(msgspec.Struct):
    """Decoding passes over the rest of a status, and sooner than SQLite does."""

    remaining_life: dict[str, Any]


_decode_life = msgspec.json.Decoder(_Life).decode


def health_groups(connection: sqlite3.Connection) -> dict[str, HealthGroup]:
    """Return the healths that occur, worst first."""
    groups, rank = {}, -1
    first = "SELECT health, rank FROM statuses WHERE rank >= ? ORDER BY rank LIMIT 1"
    count = "SELECT count(*) FROM statuses WHERE rank >= ?1 AND rank < ?1 + 1"
    while row := connection.execute(first, (rank + 1,)).fetchone():
        rank = math.floor(row[1])
        groups[row[0]] = HealthGroup(rank, connection.execute(count, (rank,)).fetchone()[0])
    return groups


def statuses_of(connection: sqlite3.Connection, machine: Machine) -> list[Status]:
    """Return those of its bearings, worst first."""
    rows = connection.execute(
        f"SELECT status FROM statuses WHERE {_AMONG} ORDER BY rank, bearing",
        (json.dumps([bearing.id for bearing in machine.bearings]),),
    )
    return [msgspec.json.decode(row[0]) for row in rows]


def speaks_for_machine(plant: Plant, bearing: str, health: str) -> bool:
    """A bearing that no one measures is never known, and must not hide what is known of the others."""
    asset = plant.assets.get(bearing)
    if health != "unknown" or asset is None or _has_point(asset.bearing):
        return True
    return not any(map(_has_point, asset.machine.bearings))


def _has_point(bearing: Bearing) -> bool:
    return bearing.measured != "never" and not bearing.measured_at


def machine_health(plant: Plant, statuses: Iterable[Status]) -> str:
    """Return that of its worst bearing. `statuses` are the machine's, worst first."""
    healths = (
        each["health"] for each in statuses if speaks_for_machine(plant, each["bearing"], each["health"])
    )
    return next(healths, "unknown")


def worst_machines(
    connection: sqlite3.Connection,
    plant: Plant,
    limit: int,
    group: HealthGroup | None = None,
    among: Collection[str] | None = None,
) -> list[Machine]:
    """Return machines in the order of their worst bearings. It reads no further than it must."""
    tests = ["1"]
    values: list[object] = []
    if group is not None:
        tests.append("rank >= ? AND rank < ?")
        values += (group.rank, group.rank + 1)
    if among is not None and len(among) <= _LOOKED_UP:
        tests.append(_AMONG)
        values.append(json.dumps(list(among)))
    # A bearing that was asked for always counts, so its health need not be read.
    health = "health" if group is None and among is None else "''"
    query = f"SELECT bearing, {health} FROM statuses WHERE {' AND '.join(tests)} ORDER BY rank, bearing"
    machines: dict[str, Machine] = {}
    with closing(connection.execute(query, values)) as rows:
        for bearing, health in rows:
            asset = plant.assets.get(bearing) if among is None or bearing in among else None
            if asset and speaks_for_machine(plant, bearing, health):
                machines[asset.machine.id] = asset.machine
                if len(machines) == limit:
                    break
    return list(machines.values())


def lives_in_need(connection: sqlite3.Connection) -> list[tuple[str, dict[str, Any]]]:
    """Return each bearing that needs work, with its status's `remaining_life`."""
    rows = connection.execute(
        "SELECT bearing, CAST(status AS BLOB) FROM statuses "
        "WHERE json_extract(status, '$.remaining_life.need.by') > ''"
    )
    return [(bearing, _decode_life(status).remaining_life) for bearing, status in rows]


def regreasing_due(connection: sqlite3.Connection, plant: Plant, by_s: float) -> list[Asset]:
    """Return the greasing points that fall due by then."""
    rows = connection.execute("SELECT bearing FROM statuses WHERE grease_due_s <= ?", (by_s,))
    assets = (plant.assets.get(bearing) for (bearing,) in rows)
    return [asset for asset in assets if asset and asset.duty.grease.task == "regrease"]
