"""The thread that keeps InfluxDB up to date while `serve` runs."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing
from math import inf
from pathlib import Path

from bearingwatch.plant.assets import Plant
from bearingwatch.storage.database import connect
from bearingwatch.storage.influx import outbox
from bearingwatch.storage.influx.address import InfluxAddress
from bearingwatch.storage.influx.client import InfluxClient, InfluxError
from bearingwatch.storage.influx.lines import Fields, point, series
from bearingwatch.storage.influx.outbox import HISTORY_KINDS, KINDS, Kind, Outbox, Turn
from bearingwatch.storage.influx.present import every_bearing
from bearingwatch.storage.influx.sender import Sender
from bearingwatch.storage.memory import KeyedTable
from bearingwatch.times import HOUR_S

_log = logging.getLogger(__name__)
_ROUND_S = 1.0
_LONGEST_RETRY_S = 10.0
_HEARTBEAT_S = 10.0
_RESTATE_S = HOUR_S  # so that the present is always found among the recent points
_DRAIN_S = 3.0
_REST_PER_CPU_S = 0.5  # half of the work is SQLite's, so ingest keeps two thirds of the interpreter
_THINNED: tuple[Kind, ...] = ("status", "spectrum")
_PROMPT = tuple(kind for kind in KINDS if kind not in _THINNED)


def thinning_s(bearings: int) -> float:
    """Return how long routine statuses and spectra wait, so that only the newest are sent."""
    return min(max(10.0, bearings / 5), 300.0)


def _site_of(plant: Plant) -> tuple[object, ...]:
    """Return what every bearing's points take from the top of the plant file."""
    return plant.site, plant.file.name, plant.file.url, plant.file.display


class Exporter:
    """Notes changes from `start` on, and sends from `begin_sending`. `vitals` fills the heartbeat."""

    name = "influx"

    def __init__(
        self,
        folder: Path,
        address: InfluxAddress,
        plant: Callable[[], Plant],
        vitals: Callable[[sqlite3.Connection], Fields],
        turn: Turn,
    ) -> None:
        self._turn = turn
        self.problem: str | None = None
        self._folder, self._address, self._plant, self._vitals = folder, address, plant, vitals
        self._pages_url = ""
        self._stated_plant: Plant | None = None
        self._done_s = dict.fromkeys(("heartbeat", "restate", "claim", "thinned", "warning"), -inf)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="influx", daemon=True)

    def depth(self, connection: sqlite3.Connection) -> int:
        return outbox.count_unsent(connection)

    def start(self) -> None:
        plant = self._plant()
        with closing(connect(self._folder)) as connection:
            outbox.switch_on(connection, f"{self._address} {plant.site}", plant.assets)

    def begin_sending(self, pages_url: str) -> None:
        """Links lead to `pages_url` unless the plant file has a `url`."""
        self._pages_url = pages_url
        self._thread.start()

    def stop(self) -> None:
        """What is not sent in a few seconds stays in the outbox for the next start."""
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(_DRAIN_S)

    def _run(self) -> None:
        retry_s = _ROUND_S
        while True:
            try:
                with (
                    closing(connect(self._folder)) as connection,
                    closing(InfluxClient(self._address)) as client,
                ):
                    connection.execute("PRAGMA synchronous = NORMAL")  # a lost commit only repeats a write
                    self._export(connection, client)
                return
            except Exception as error:
                retry_s = min(2 * retry_s, _LONGEST_RETRY_S) if self.problem else _ROUND_S
                self._report(error)
            if self._stopping.wait(retry_s):
                return

    def _export(self, connection: sqlite3.Connection, client: InfluxClient) -> None:
        queue = Outbox(connection, turn=self._turn)
        sender = Sender(connection, client, queue)
        self._stated_plant = None
        self._done_s["heartbeat"] = -inf  # it tries the way first, so that an outage claims nothing
        deadline_s = inf
        while time.monotonic() < deadline_s:
            started_cpu_s, stopping = time.thread_time(), self._stopping.is_set()
            if stopping and deadline_s == inf:
                deadline_s = time.monotonic() + _DRAIN_S
                self._done_s["claim"] = self._done_s["thinned"] = -inf
            try:
                more = self._round(connection, sender, queue)
            finally:
                if client.created_database:  # so whatever was sent before is gone
                    queue.add(("standing", *HISTORY_KINDS), self._plant().assets)
                    client.created_database, more = False, True
            if self.problem:
                _log.info("InfluxDB at %s takes points again", self._address)
                self.problem = None
            if stopping and not more:
                return
            rest_s = _REST_PER_CPU_S * (time.thread_time() - started_cpu_s)
            self._stopping.wait(rest_s if more else max(rest_s, _ROUND_S))

    def _round(self, connection: sqlite3.Connection, sender: Sender, queue: Outbox) -> bool:
        """Send a page of each kind. True if more waits."""
        plant, pages_url = self._plant(), self._pages_url
        self._beat(connection, sender, plant)
        stated = None if self._is_due("restate", _RESTATE_S) else self._stated_plant
        if stated is not plant:
            KeyedTable(connection, "meta")["influx_pages_url"] = pages_url
            bearings = every_bearing(connection)
            if stated is not None and _site_of(stated) == _site_of(plant):
                bearings = [each for each in bearings if not plant.is_same_for(each, stated)]
            queue.add(["standing"], bearings)
            self._stated_plant = plant
        if self._is_due("claim", _ROUND_S):
            queue.claim(KINDS if self._is_due("thinned", thinning_s(len(plant.assets))) else _PROMPT)
        more = False
        for kind in KINDS:
            more |= sender.send_page(kind, plant, pages_url)
            self._beat(connection, sender, plant)  # under a backlog, a round is long
        if sender.last_refusal and self._is_due("warning", HOUR_S):
            hint = "see `bearingwatch influx refused`"
            _log.warning(
                "InfluxDB refused %d lines (%s): %s", sender.refused, hint, sender.last_refusal.reason
            )
            sender.refused, sender.last_refusal = 0, None
        return more

    def _beat(self, connection: sqlite3.Connection, sender: Sender, plant: Plant) -> None:
        if not self._is_due("heartbeat", _HEARTBEAT_S):
            return
        now_ns, vitals = sender.stamp_ns(), self._vitals(connection)
        fields = {**vitals, "time_ms": now_ns // 10**6, "refused_lines": outbox.count_refused(connection)}
        sender.write(point(series("heartbeat", site=plant.site), fields, now_ns))
        if not vitals.get("up"):  # as while it starts: say so soon when that changes
            self._done_s["heartbeat"] -= _HEARTBEAT_S - 2 * _ROUND_S

    def _is_due(self, job: str, every_s: float) -> bool:
        now_s = time.monotonic()
        due = now_s - self._done_s[job] >= every_s
        if due:
            self._done_s[job] = now_s
        return due

    def _report(self, error: Exception) -> None:
        expected = isinstance(error, InfluxError | sqlite3.OperationalError)
        problem = str(error) if isinstance(error, InfluxError) else f"cannot export to InfluxDB: {error!r}"
        if problem != self.problem:
            _log.warning("%s; the points wait in the outbox", problem, exc_info=not expected)
        self.problem = problem
