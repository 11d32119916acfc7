"""What a plant file's rules would have raised on the stored history."""

import heapq
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from math import inf
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from bearingwatch.measurements import Event, Reading
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.assets import Plant
from bearingwatch.rules.book import builtin_files
from bearingwatch.storage import alerts, events, waveforms
from bearingwatch.storage.database import open_database, require_data
from bearingwatch.storage.findings import span_of_readings
from bearingwatch.storage.operation import observations_after, put_observations
from bearingwatch.storage.readings import readings_between

# Arrival times and refused messages are not kept with the readings.
_UNREPLAYABLE_SIGNALS = ("silence", "impossible_values", "bad_times")


class Announcement(NamedTuple):
    """An alert that was raised, or that grew worse."""

    time_s: float
    bearing: str
    rule: str
    severity: str


def open_history(folder: Path) -> sqlite3.Connection:
    """Connect to a data folder that exists. A running monitor is not disturbed."""
    require_data(folder)
    return open_database(folder)


def would_raise(plant: Plant, history: sqlite3.Connection, bearing: str) -> list[Announcement]:
    """Run one bearing's stored readings and work log through a scratch monitor."""
    log = [logged.event for logged in events.events_of(history, bearing) if logged.undone_s is None]
    items: Iterable[Reading | Event] = heapq.merge(
        readings_between(history, bearing), log[::-1], key=attrgetter("time_s")
    )
    with closing(open_database(None)) as scratch:
        for other in plant.assets[bearing].machine.bearings:  # what they told of the machine
            if other.id != bearing:
                put_observations(scratch, other.id, observations_after(history, other.id, -inf))
        monitor = Monitor(replace(plant, assets={bearing: plant.assets[bearing]}), scratch, is_scratch=True)
        monitor.defer_statuses = True
        with monitor.transaction():
            for item in items:
                if isinstance(item, Event) or not item.from_waveform:
                    monitor.ingest([item], item.time_s)
                else:
                    stored = waveforms.waveform_at(history, bearing, item.time_s, item.axis)
                    monitor.ingest_analysed(item, stored.analysis if stored else None, item.time_s)
            monitor.catch_up()
        return list(_announced(scratch, bearing))


def was_raised(plant: Plant, history: sqlite3.Connection, bearing: str) -> list[Announcement]:
    """Return what the monitor really raised, as far as a backtest could raise it too."""
    first_s, last_s = span_of_readings(history, bearing)
    written = {
        **{name: file.rule for name, file in builtin_files().items()},
        **plant.rulebook.scope_of(bearing).written,
    }
    left_out = {name for name, fields in written.items() if fields.signal in _UNREPLAYABLE_SIGNALS}
    return [
        each
        for each in _announced(history, bearing)
        if first_s <= each.time_s <= last_s and each.rule not in left_out
    ]


def _announced(connection: sqlite3.Connection, bearing: str) -> Iterator[Announcement]:
    for alert in alerts.list_alerts(connection, alerts.AlertFilter(bearing=bearing), limit=-1).items:
        for entry in alerts.history_of(connection, alert.id):
            if entry.event in ("raised", "escalated"):
                yield Announcement(entry.time_s, bearing, alert.rule, entry.severity)
