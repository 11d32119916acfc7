"""The thread that drives the monitor: take a batch, commit it, then acknowledge it."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bearingwatch.collector.checks import Decoded, oversized_reason
from bearingwatch.collector.client import Collector, Delivery
from bearingwatch.collector.sources.router import Router
from bearingwatch.measurements import Measurement, Message, Refusal
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.monitor.retention import Housekeeper
from bearingwatch.plant.assets import Plant
from bearingwatch.service.analysts import Analysts, Dispatcher
from bearingwatch.service.intake import take_from_inbox
from bearingwatch.storage.memory import KeyedTable
from bearingwatch.storage.receipts import seen_before

_log = logging.getLogger(__name__)
_BATCH_MESSAGES = 500  # less than a broker has in flight, so that it sends more meanwhile
_BATCH_BYTES = 2**22
_STAGE_MESSAGES = 100  # decoded, stored and judged step by step, which keeps each step's code in the cache
_BATCH_S = 0.15  # an alert waits for its batch's commit
_IDLE_S = 0.15
_GIVE_WAY_S = 0.0002  # or pages and the export would seldom get the monitor's lock
_OTHER_JOBS_EVERY_S = 0.25  # in a deep backlog
_MOST_WAITING_READINGS = 250_000  # bounds their memory, and how long they wait
_CATCH_UP_READINGS = 1000
_STATUSES_PER_ROUND = 50
_CHORES_SHARE = 0.05  # of the time under a backlog, for routine statuses and housekeeping
_SILENCE_EVERY_S = 5.0
_SILENCE_BEARINGS_PER_S = 500  # a large plant is looked through less often
_STUCK_S = 60.0
_CLOCK_STEP_S = 30.0


@dataclass
class _Backlog:
    """More than so many messages at once. It lasts a little longer, as the rest may be at the broker."""

    messages: int
    lasts_s: float
    until_s: float = 0.0

    def stands(self, arrived: int) -> bool:
        return arrived > self.messages or time.monotonic() < self.until_s

    def note(self, arrived: int) -> None:
        if arrived > self.messages:
            self.until_s = time.monotonic() + self.lasts_s


class Pipeline:
    def __init__(
        self,
        monitor: Monitor,
        analysts: Analysts,
        make_collector: Callable[[list[str], threading.Event], Collector],
    ) -> None:
        self.monitor = monitor
        self.messages_taken = 0
        self.lag_s = 0.0  # from the arrival of the last batch to its commit
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._meta = KeyedTable(monitor.connection, "meta")
        self._router = self._new_router(monitor.plant)
        self.collector = make_collector(self._router.topics(), self._wake)
        if until_s := self._meta.get("subscribed_until_s"):
            self.collector.subscribed_until_s = float(until_s)
        self._follow_topics()
        self._dispatcher = Dispatcher(analysts, self._wake)
        self._housekeeper = Housekeeper(monitor)
        self._in_hand: list[Delivery] = []
        self._failure: str | None = None
        self._round_ended_s = self._silence_checked_s = time.monotonic()
        self._chores_due_s = 0.0
        self._clock_offset_s = time.time() - time.monotonic()
        self._clock_stepped_s = self._other_jobs_s = 0.0
        self._backlog = _Backlog(15, 0.15)  # statuses and routine states are put off
        self._deep_backlog = _Backlog(200, 0.02)  # so is the judging of readings within their limits
        self._is_deep = False
        self._thread = threading.Thread(target=self._run, name="pipeline", daemon=True)

    @property
    def problem(self) -> str | None:
        """Why messages are not being counted, if they are not."""
        if time.monotonic() - self._round_ended_s > _STUCK_S:
            return self._failure or f"ingest has made no progress for {_STUCK_S:.0f} s"
        return self._failure or self.collector.problem

    def start(self) -> None:
        self._thread.start()
        self.collector.start()

    def stop(self) -> None:
        """Count and acknowledge what has arrived, then disconnect."""
        self.collector.pause()
        self._stopping.set()
        self._wake.set()
        self._thread.join()
        self.collector.stop()

    def set_plant(self, plant: Plant) -> None:
        router = self._new_router(plant)
        with self.monitor.locked():
            self.monitor.set_plant(plant)
            self._router = router
            self._follow_topics()
            self._check_silence()  # starts the clock of a new bearing without a sensor

    def _new_router(self, plant: Plant) -> Router:
        memory = KeyedTable(self.monitor.connection, "decoder_memory")
        return Router(plant, memory, lambda topic, payload: self.collector.publish(topic, payload))

    def _follow_topics(self) -> None:
        filters = self._router.topics()
        self.collector.follow(filters, [each for each in self._meta.get("filters", "").split("\n") if each])
        self._meta["filters"] = "\n".join(filters)

    def _run(self) -> None:
        while True:
            last_round = self._stopping.is_set() and not self.waiting
            self._wake.clear()
            try:
                busy = self._round()
                if last_round:
                    self.monitor.judge_waiting()
                    self.monitor.file_readings()
                    self.monitor.publish_statuses()
                    self._note_subscription()
            except Exception as error:  # a full disk, say: nothing is acknowledged until it can be stored
                self._note_failure(error)
                if self._stopping.wait(1.0):
                    return
                continue
            self._failure, self._round_ended_s = None, time.monotonic()
            if last_round:
                return
            if not busy:
                self._wake.wait(self._deep_backlog.lasts_s if self._is_deep else _IDLE_S)

    def _note_failure(self, error: Exception) -> None:
        failure = f"cannot store messages: {error}"
        if failure != self._failure:
            _log.error("%s; trying again", failure, exc_info=not isinstance(error, sqlite3.OperationalError))
        self._failure = failure

    def _round(self) -> bool:
        """Do a little of each job. True if there may be more at once."""
        monitor, collector = self.monitor, self.collector
        self._in_hand = self._in_hand or collector.take(_BATCH_MESSAGES, _BATCH_BYTES)
        arrived = self.waiting
        monitor.defer_statuses = self._backlog.stands(arrived) or monitor.waiting_readings > 0
        is_deep = self._is_deep = self._deep_backlog.stands(arrived)
        if self._in_hand:
            self._store_in_hand()
        if is_deep and monitor.waiting_readings > _MOST_WAITING_READINGS:
            monitor.judge_waiting(monitor.waiting_readings - _MOST_WAITING_READINGS)
        elif not is_deep and monitor.waiting_readings:
            monitor.judge_waiting(_BATCH_MESSAGES)
            time.sleep(_GIVE_WAY_S)
        if self._stopping.is_set():
            return True
        busy = monitor.waiting_readings > 0 and not is_deep
        if not is_deep or time.monotonic() - self._other_jobs_s > _OTHER_JOBS_EVERY_S:
            busy |= self._other_jobs() | self._chores()
            self._other_jobs_s = time.monotonic()
        self._backlog.note(arrived)
        self._deep_backlog.note(arrived)
        return busy or self.waiting > 0

    def _other_jobs(self) -> bool:
        """What may raise an alert or hold back a reading."""
        monitor, troubles, now_s = self.monitor, self.collector.troubles, time.monotonic()
        while troubles:
            monitor.ingest([troubles[0]], time.time())
            troubles.popleft()
        analysed = self._dispatcher.step(monitor)
        imported = take_from_inbox(monitor)
        if monitor.behind:
            monitor.catch_up(_CATCH_UP_READINGS)
        if not self._backlog.stands(self.waiting) and not self._is_deep:
            monitor.file_readings()
        silence_every_s = max(_SILENCE_EVERY_S, len(monitor.plant.assets) / _SILENCE_BEARINGS_PER_S)
        if now_s - self._silence_checked_s > silence_every_s and not self._is_deep:
            self._silence_checked_s = now_s
            self._check_silence()
            self._note_subscription()
        return analysed or imported or monitor.behind > 0

    def _chores(self) -> bool:
        """What can wait. It gets a share of the time, not a rate, so a slow machine still catches up."""
        monitor, began_s = self.monitor, time.monotonic()
        if monitor.defer_statuses and began_s < self._chores_due_s:
            return False
        monitor.publish_statuses(_STATUSES_PER_ROUND)
        tidying = self._housekeeper.step()
        self._chores_due_s = began_s + (time.monotonic() - began_s) / _CHORES_SHARE
        return not monitor.defer_statuses and (tidying or monitor.statuses_outdated > 0)

    @property
    def waiting(self) -> int:
        """Messages that have arrived and are not yet stored."""
        return len(self._in_hand) + self.collector.waiting

    @property
    def unjudged(self) -> int:
        """The same, and the readings that are stored and not yet judged."""
        return self.waiting + self.monitor.waiting_readings

    def _store_in_hand(self) -> None:
        try:
            del self._in_hand[: self._store(self._in_hand)]
        except sqlite3.OperationalError:
            raise
        except Exception:  # one of them trips us up: find it, and keep it aside
            while self._in_hand:
                self._store_alone(self._in_hand[0])
                del self._in_hand[0]

    def _store_alone(self, delivery: Delivery) -> None:
        try:
            self._store([delivery])
        except sqlite3.OperationalError:
            raise
        except Exception as error:
            message = delivery.message
            _log.exception("a message on %r could not be handled", message.topic)
            refusal = Refusal("malformed", f"could not be handled: {error!r}", message.topic, message.payload)
            self.monitor.ingest([refusal], message.arrival_s)
            self.collector.acknowledge([delivery])

    def _store(self, deliveries: list[Delivery]) -> int:
        """Store as many as one batch has time for, and return how many."""
        monitor, deadline_s, count = self.monitor, time.monotonic() + _BATCH_S, 0
        try:
            with monitor.transaction():
                while count < len(deliveries) and not (count and time.monotonic() > deadline_s):
                    stage = deliveries[count : count + _STAGE_MESSAGES]
                    monitor.ingest_messages(self._decoded(stage), may_wait=self._is_deep)
                    count += len(stage)
        except Exception:
            with monitor.locked():
                self._router = self._new_router(monitor.plant)  # its memory is ahead of the store
            raise
        self.collector.acknowledge(deliveries[:count])
        self.messages_taken += count
        self.lag_s = max(0.0, time.time() - deliveries[0].message.arrival_s)
        return count

    def _decoded(self, deliveries: list[Delivery]) -> Iterator[tuple[Message, Decoded]]:
        for delivery in deliveries:
            items = [_oversized(delivery)] if delivery.cut_bytes else self._router.decode(delivery.message)
            if not self._is_repeat(delivery, items):
                yield delivery.message, items

    def _is_repeat(self, delivery: Delivery, items: Decoded) -> bool:
        """Items with a time of their own need no check here: the store knows them again."""
        message, assets = delivery.message, self.monitor.plant.assets
        for item in items:
            if isinstance(item, Refusal) or item.time_s == message.arrival_s or item.bearing not in assets:
                packet_id = delivery.packet_id if delivery.qos else None
                return seen_before(self.monitor.connection, message, packet_id, delivery.redelivered)
        return False

    def _note_subscription(self) -> None:
        """Where the broker has lost our session by the next start, the gap began here."""
        if self.collector.subscribed_since_s is not None:
            with self.monitor.locked():
                self._meta["subscribed_until_s"] = time.time()

    def _check_silence(self) -> None:
        now_s = time.time()
        offset_s = now_s - time.monotonic()
        if abs(offset_s - self._clock_offset_s) > _CLOCK_STEP_S:
            self._clock_stepped_s = now_s  # the time skipped was no silence
        self._clock_offset_s = offset_s
        subscribed_s = self.collector.subscribed_since_s
        if subscribed_s is not None:
            self.monitor.check_silence(now_s, min(now_s, max(subscribed_s, self._clock_stepped_s)))


def _oversized(delivery: Delivery) -> Measurement | Refusal:
    message = delivery.message
    reason = oversized_reason(len(message.payload) + delivery.cut_bytes)
    return Refusal("too_large", reason, message.topic, message.payload)
