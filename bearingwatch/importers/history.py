"""Past readings into the monitor."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path

import msgspec

from bearingwatch.errors import InputError
from bearingwatch.importers.history_columns import Titles
from bearingwatch.importers.history_files import history_tables
from bearingwatch.importers.history_table import HistoryTable
from bearingwatch.importers.report import Progress, Report
from bearingwatch.importers.source import Source
from bearingwatch.importers.spool import Spool
from bearingwatch.importers.time_columns import note_zone
from bearingwatch.measurements import Reading
from bearingwatch.monitor.duty.ledger import LedgerState
from bearingwatch.monitor.state import BearingState
from bearingwatch.plant.assets import Plant
from bearingwatch.service.intake import open_intake
from bearingwatch.storage.database import DATABASE_NAME, open_database
from bearingwatch.storage.duty_hours import is_pruned
from bearingwatch.storage.memory import KeyedTable

_BATCH_READINGS = 1000


def import_history(
    sources: Sequence[Source], plant: Plant, data: Path, dry_run: bool = False, bearing: str | None = None
) -> Report:
    """Read all the files, and only then feed their readings, in time order."""
    report = Report(counts={"readings": 0})
    try:
        with closing(Spool()) as spool:
            for source in sources:
                _read(source, plant, bearing, spool, report)
            spool.flush()
            if spool.size:
                _feed(spool, plant, data, dry_run, report, sources[0].progress)
    except sqlite3.OperationalError as error:
        raise InputError(f"the import stopped: {error}; it is safe to repeat") from None
    return report


def _read(source: Source, plant: Plant, bearing: str | None, spool: Spool, report: Report) -> None:
    titles = Titles(source, plant)
    tables = history_tables(source, titles.is_known)
    for table in tables:
        try:
            history = HistoryTable(table, source, titles, plant, bearing, report, spool)
        except InputError as error:
            if len(tables) == 1:
                raise
            report.file = table.name
            report.refuse(
                table.head[0].line if table.head else 1, f"the table from here on is left out: {error}"
            )
            continue
        source.each_row(table, report, history.take)
        for instants in history.clocks:
            note_zone(instants, report)


def _feed(spool: Spool, plant: Plant, data: Path, dry_run: bool, report: Report, progress: Progress) -> None:
    spans = spool.spans
    report.cover(min(first_s for first_s, _ in spans.values()))
    report.cover(max(last_s for _, last_s in spans.values()))
    report.count("bearings", len(spans))
    ledgers = _ledgers(data, list(spans))
    stored_before = 0 if dry_run else _count_stored(data, spans)
    readings = spool.readings()
    with ExitStack() as resources:
        if any(ledger.pruned_before_s for ledger in ledgers.values()):
            store = resources.enter_context(closing(open_database(data)))
            readings = _countable(readings, ledgers, store, report)
        intake = None if dry_run else resources.enter_context(open_intake(plant, data))
        while batch := list(islice(readings, _BATCH_READINGS)):
            if intake:
                intake.submit(batch)
            report.count("readings", len(batch))
            progress("Checking" if dry_run else "Importing", spool.position, spool.size)
    if not dry_run:
        report.count("new_readings", _count_stored(data, spans) - stored_before)


def _countable(
    readings: Iterator[Reading], ledgers: dict[str, LedgerState], store: sqlite3.Connection, report: Report
) -> Iterator[Reading]:
    kept_from_s = {bearing: ledger.pruned_before_s for bearing, ledger in ledgers.items()}
    for reading in readings:
        bearing, time_s = reading.bearing, reading.time_s
        if time_s >= kept_from_s.get(bearing, 0.0) or not is_pruned(store, bearing, time_s):
            yield reading
        else:
            report.count("too_old")
            report.note(
                "Where only hourly totals are still kept, readings were left out: they could count twice."
            )


def _ledgers(data: Path, bearings: list[str]) -> dict[str, LedgerState]:
    if not (data / DATABASE_NAME).exists():
        return {}
    with closing(open_database(data)) as connection:
        states = KeyedTable(connection, "bearing_states")
        stored = {bearing: state for bearing in bearings if (state := states.get(bearing))}
    return {
        bearing: msgspec.msgpack.decode(state, type=BearingState).ledger for bearing, state in stored.items()
    }


def _count_stored(data: Path, spans: dict[str, tuple[float, float]]) -> int:
    query = "SELECT count(*) FROM readings WHERE bearing = ? AND time_s BETWEEN ? AND ?"
    with closing(open_database(data)) as connection:
        return sum(
            connection.execute(query, (bearing, *span)).fetchone()[0] for bearing, span in spans.items()
        )
