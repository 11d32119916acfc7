"""Recorded messages through the pipeline, with no server and no notices."""

import base64
import json
import time
from collections.abc import Iterable, Iterator
from math import inf
from typing import Any

import msgspec

from bearingwatch.collector.checks import RefusedError, checked_time, parse_json
from bearingwatch.collector.sources.router import Router
from bearingwatch.measurements import Measurement, Message, Refusal
from bearingwatch.monitor.alerts.lifecycle import AlertChange
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.assets import Plant
from bearingwatch.storage.database import open_database
from bearingwatch.times import MINUTE_S, rfc3339

Line = dict[str, Any]
_MOST_UNDATED = 10_000  # a file with no time in so many items is taken to arrive now
_CATCH_UP_TIMES = 10  # late lines may cost so many times the work of the others
_LONGEST_QUICK_BYTES = 2**20


class _Record(msgspec.Struct, gc=False):
    topic: str
    payload: msgspec.Raw
    time: str | int | float | None = None


_decode_quickly = msgspec.json.Decoder(_Record).decode


class Replay:
    """The clock is the newest measurement time so far. It stands in for arrival time too."""

    def __init__(self, plant: Plant, status_every_s: float | None = None) -> None:
        self.monitor = Monitor(plant, open_database(None), is_scratch=True)
        self.monitor.defer_statuses = True
        self.taken = 0  # items that were not refused
        self._router = Router(plant)
        self._status_every_s = status_every_s
        self._began_s: float | None = None
        self._undated: list[Measurement] = []  # those before the first time in the file
        self._opened_s = round(time.time(), 6)
        self._clock_s = self._last_arrival_s = 0.0
        self._status_due_s = self._silence_due_s = inf
        self._instant: list[Measurement | Refusal] = []  # items of one time, which go in together
        self._instant_s: float | None = None
        self._number = self._instant_number = 0  # of the line in hand, and of the instant's first
        self._catch_up_at = 0  # a number of items taken

    def run(self, lines: Iterable[str]) -> Iterator[Line]:
        """Yield alert changes, refusals and statuses, for lines of `{"topic": ..., "payload": ...}`."""
        with self.monitor.transaction() as self._batch:
            for self._number, line in enumerate(lines, 1):
                if line and not line.isspace():
                    items = self._decode(line)
                    yield from self._take(self._dated(items) if self._began_s is None else items)
            yield from self._take([*self._undated])
            yield from self._ingest()
            self._status_due_s = self._silence_due_s = -inf
            yield from self._end_instant()

    def _decode(self, line: str) -> list[Measurement | Refusal]:
        data = line.encode(errors="replace")
        try:
            topic, payload, time_sent = _record(data)
            arrival_s = self._last_arrival_s = (
                round(max(self._last_arrival_s, self._clock_s) * 1e6) + 1
            ) / 1e6
            if not self._began_s:
                arrival_s = self._opened_s + len(self._undated) * 1e-6
            return self._router.decode(Message(topic, payload, checked_time(time_sent, arrival_s)))
        except RefusedError as error:
            return [Refusal(error.cause, str(error), payload=data)]

    def _dated(self, items: list[Measurement | Refusal]) -> list[Measurement | Refusal]:
        """Hold back what has no time until the file gives one. Today's would put all the rest in the past."""
        passed: list[Measurement | Refusal] = []
        for item in items:
            if isinstance(item, Refusal) or item.bearing not in self.monitor.plant.assets:
                passed.append(item)
            elif 0 <= item.time_s - self._opened_s < 1 and len(self._undated) < _MOST_UNDATED:
                self._undated.append(item)
            else:
                for before, undated in enumerate(reversed(self._undated), 1):
                    undated.time_s = round(item.time_s - before * 1e-6, 6)
                passed += [*self._undated, item]
                self._undated = []
        return passed

    def _take(self, items: list[Measurement | Refusal]) -> Iterator[Line]:
        assets = self.monitor.plant.assets
        for item in items:
            time_s = item.time_s if not isinstance(item, Refusal) and item.bearing in assets else None
            if time_s is None or time_s != self._instant_s:
                yield from self._ingest()
                self._instant_s, self._instant_number = time_s, self._number
            if time_s is not None and time_s > self._clock_s:
                if self._began_s is None:
                    self._began_s = self._silence_due_s = time_s
                    self._status_due_s = time_s if self._status_every_s else inf
                else:
                    yield from self._end_instant()
                self._clock_s = time_s
            self._instant.append(item)

    def _ingest(self) -> Iterator[Line]:
        if not self._instant:
            return
        self.monitor.ingest(self._instant, self._clock_s or time.time())
        refusals, self._batch.refusals = self._batch.refusals, []
        self.taken, self._instant = self.taken + len(self._instant) - len(refusals), []
        yield from map(_alert_line, self.monitor.take_changes())
        for each in refusals:
            about = {"cause": each.cause, "reason": each.reason, "bearing": each.bearing}
            yield {"type": "refusal", **about, "line": self._instant_number}

    def _end_instant(self) -> Iterator[Line]:
        """Everything up to the clock has been taken."""
        now_s, began_s, monitor = self._clock_s or time.time(), self._began_s, self.monitor
        if now_s >= self._status_due_s or (monitor.behind and self.taken >= self._catch_up_at):
            self._catch_up_at = self.taken + monitor.catch_up() // _CATCH_UP_TIMES
            monitor.settle()
        if began_s is not None and now_s >= self._silence_due_s:
            self._silence_due_s = now_s + MINUTE_S
            monitor.check_silence(now_s, began_s)
        yield from map(_alert_line, monitor.take_changes())
        if now_s >= self._status_due_s:
            if every_s := self._status_every_s:
                self._status_due_s = now_s + every_s - (now_s - (began_s or now_s) + 1e-6) % every_s
            for bearing in self.monitor.plant.assets:
                yield {"type": "status", "time": rfc3339(now_s), **self.monitor.status(bearing)}


def _alert_line(change: AlertChange) -> Line:
    return {"type": "alert", **change.as_json()}


def _record(data: bytes) -> tuple[str, bytes, object]:
    """Return a line's topic, payload and time. A payload that is a JSON object stays as it is written."""
    if len(data) < _LONGEST_QUICK_BYTES:
        try:
            quick = _decode_quickly(data)
            if (payload := bytes(quick.payload)).startswith(b"{"):
                return quick.topic, payload, quick.time
        except (ValueError, RecursionError):
            pass
    record = parse_json(data)
    if not isinstance(record, dict) or not isinstance(record.get("topic"), str) or "payload" not in record:
        raise RefusedError("malformed", 'a line is {"topic": ..., "payload": ...}')
    return record["topic"], _payload(record), record.get("time")


def _payload(record: dict[str, Any]) -> bytes:
    payload = record["payload"]
    if not isinstance(payload, str):
        return json.dumps(payload).encode()
    if record.get("encoding") != "base64":
        return payload.encode(errors="replace")
    try:
        return base64.b64decode(payload, validate=True)
    except ValueError:
        raise RefusedError("malformed", "the payload is marked as base64, and is not") from None
