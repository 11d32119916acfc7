"""A large healthy plant with learned baselines, and the messages that it goes on to send."""

import json
import math
import random
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from bearingwatch.measurements import Reading
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.monitor.retention import OPEN_FOR_S, Housekeeper
from bearingwatch.plant.load import parse_plant
from bearingwatch.storage.database import open_database, transaction
from bearingwatch.times import DAY_S, HOUR_S, rfc3339

SITE = "bench"
_KINDS = [("6308", 1480, 2500), ("6205", 2950, 700), ("22216", 740, 14_000), ("6312", 985, 5000)]
_PROBE = "{signal: battery_pct, raise_below: 50, hold_samples: 1, title: Probe}"  # one reading raises it
_COPIED = ("bearing_states", "checkpoints", "readings", "operation", "duty_hours", "rollups", "forecasts")

Sent = tuple[str, bytes]


def name(index: int) -> str:
    return f"b{index:06}"


def values(index: int, time_s: float, chance: random.Random) -> dict[str, float]:
    speed_rpm, day = _KINDS[index % len(_KINDS)][1], math.sin(time_s * math.tau / DAY_S)
    return {
        "speed_rpm": round(speed_rpm * chance.gauss(1, 0.002), 1),
        "temperature_c": round(48 + 2 * day + chance.gauss(0, 0.3), 2),
        "velocity_rms_mm_s": round(1.4 * chance.gauss(1, 0.05), 3),
        "acceleration_rms_g": round(0.3 * chance.gauss(1, 0.05), 4),
    }


def message(index: int, time_s: float, sent: dict[str, float]) -> Sent:
    body = {"time": rfc3339(round(time_s, 3)), **sent}
    return f"bearingwatch/{SITE}/{name(index)}/reading", json.dumps(body).encode()


@dataclass
class Fleet:
    """Its history ends at `now_s`, far enough back that no later message lies in the future."""

    bearings: int
    every_s: float = 60.0
    history_d: float = 3.0
    history_every_s: float = 3600.0
    copied_d: float = math.inf  # each bearing has learned from all of it, but keeps the rows of the last days
    now_s: float = field(default_factory=lambda: (time.time() - 30 * DAY_S) // HOUR_S * HOUR_S)

    def plant_text(self, bearings: int | None = None) -> str:
        installed = rfc3339(self.now_s - self.history_d * DAY_S)
        greased = rfc3339(self.now_s - min(self.history_d, 3) * DAY_S)  # so that no alert stands
        lines = [f"site: {SITE}", f"rules: {{probe: {_PROBE}}}", "machines:"]
        for index in range(bearings or self.bearings):
            designation, speed_rpm, load_n = _KINDS[index % len(_KINDS)]
            lines += [
                f"  - id: m{index:06}\n    speed_rpm: {speed_rpm}\n    bearings:",
                f"      - id: {name(index)}\n        designation: '{designation}'",
                f"        radial_load_n: {load_n}\n        installed: {installed}",
                f"        last_greased: {greased}",
            ]
        return "\n".join(lines) + "\n"

    def prepare(self, folder: Path) -> None:
        """Feed one bearing of each kind its history, and copy what is stored of it to the others."""
        chance, kinds = random.Random(1), min(len(_KINDS), self.bearings)
        with closing(open_database(folder)) as connection:
            monitor = Monitor(parse_plant(self.plant_text(kinds)), connection)
            for index in range(kinds):
                readings = (
                    Reading(name(index), time_s, **values(index, time_s, chance))
                    for time_s in self._history_s(index)
                )
                monitor.ingest(readings, self.now_s, live=False)
            for now_s in (self.now_s, self.now_s + OPEN_FOR_S):
                Housekeeper(monitor).tidy(now_s)
            self._drop_old_rows(connection)
            connection.execute("PRAGMA journal_mode = OFF")
            for table in _COPIED:
                columns = ", ".join(
                    row[1] for row in list(connection.execute(f"PRAGMA table_info({table})"))[1:]
                )
                with transaction(connection):
                    connection.executemany(
                        f"INSERT INTO {table} SELECT ?, {columns} FROM {table} WHERE bearing = ?",
                        ((name(index), name(index % kinds)) for index in range(kinds, self.bearings)),
                    )

    def _drop_old_rows(self, connection: sqlite3.Connection) -> None:
        before_s = self.now_s - self.copied_d * DAY_S
        for table in _COPIED[1:]:
            time_s = f"hour * {HOUR_S}" if table in ("duty_hours", "rollups") else "time_s"
            connection.execute(f"DELETE FROM {table} WHERE {time_s} < ?", (before_s,))

    def messages(self, count: int) -> Iterator[Sent]:
        """Yield the next ones. The bearings take turns, in an order that is not that of their ids."""
        chance, order = random.Random(self.now_s), list(range(self.bearings))
        random.Random(2).shuffle(order)
        for sent in range(count):
            index = order[sent % self.bearings]
            self.now_s += self.every_s / self.bearings
            yield message(index, self.now_s, values(index, self.now_s, chance))

    def _history_s(self, index: int) -> list[float]:
        """The last half hour has the pace of what follows."""
        step_s, times_s = self.every_s, [self.now_s - index]
        while times_s[-1] - step_s > self.now_s - self.history_d * DAY_S:
            times_s.append(times_s[-1] - step_s)
            if times_s[-1] < self.now_s - HOUR_S / 2:
                step_s = self.history_every_s
        return times_s[::-1]
