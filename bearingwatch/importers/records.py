"""Past greasing and replacement records into the work log."""

from contextlib import closing
from pathlib import Path
from typing import Any

from bearingwatch.importers.record_table import RecordTable
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.importers.time_columns import note_zone
from bearingwatch.measurements import Event
from bearingwatch.plant.assets import Plant
from bearingwatch.service.intake import open_intake
from bearingwatch.storage.database import DATABASE_NAME, open_database
from bearingwatch.storage.events import events_of

_BATCH_EVENTS = 200


def import_records(
    source: Source, plant: Plant, data: Path, dry_run: bool = False, kind: str | None = None
) -> Report:
    """Log each record once: one of the same bearing, time and kind counts as present, even if undone."""
    report = Report(counts={"regreased": 0, "replaced": 0, "observed": 0, "already_present": 0})
    records = RecordTable(source, plant, kind, report)
    source.each_row(records.table, report, records.take)
    for _, instants in records.dates:
        note_zone(instants, report)
    seen = _logged(data, {event.bearing for event in records.events})
    events = []
    for event in sorted(records.events, key=lambda each: (each.time_s, each.kind != "replaced")):
        identity = _identity(event)
        report.count("already_present" if identity in seen else event.kind)
        report.cover(event.time_s)
        if identity not in seen:
            seen.add(identity)
            events.append(event)
    if events and not dry_run:
        with open_intake(plant, data) as intake:
            for start in range(0, len(events), _BATCH_EVENTS):
                intake.submit(events[start : start + _BATCH_EVENTS])
                source.progress("Importing", min(start + _BATCH_EVENTS, len(events)), len(events))
    return report


def _identity(event: Event) -> tuple[Any, ...]:
    return event.bearing, event.time_s, event.kind, event.kind == "observed" and event.details.get("note")


def _logged(data: Path, bearings: set[str]) -> set[tuple[Any, ...]]:
    if not (data / DATABASE_NAME).exists():
        return set()
    with closing(open_database(data)) as connection:
        return {_identity(each.event) for bearing in bearings for each in events_of(connection, bearing)}
