"""Copying SQLite's log into the database file, beside ingest and not within its commits."""

import sqlite3
import threading
from contextlib import closing, suppress
from pathlib import Path

from bearingwatch.storage.database import connect

_EVERY_S = 1.0


class WriteBack:
    """Where this fails or falls behind, a commit does the rest, and reports any failure."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._stopping = folder, threading.Event()
        self._thread = threading.Thread(target=self._run, name="write-back", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        with closing(connect(self._folder)) as connection:
            while not self._stopping.wait(_EVERY_S):
                with suppress(sqlite3.OperationalError):
                    connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
