"""The plant's bearings in memory, kept in step with the store."""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import islice
from math import inf
from operator import itemgetter

from msgspec import Struct

from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.measurements import Refusal
from bearingwatch.monitor import work
from bearingwatch.monitor.alerts.lifecycle import AlertChange, retire_bearings
from bearingwatch.monitor.catch_up import judge_again, tell_present
from bearingwatch.monitor.operation.timeline import relied_on
from bearingwatch.monitor.status import status_of
from bearingwatch.monitor.tracked import Instant, Site, TrackedBearing
from bearingwatch.monitor.waiting import Unjudged, Waiting
from bearingwatch.plant.assets import Plant
from bearingwatch.storage import statuses
from bearingwatch.storage.database import transaction
from bearingwatch.storage.readings import file_readings, key_of, write_readings
from bearingwatch.storage.statuses import Status

_SUGGEST_AMONG = 500  # more ids than this take too long to compare
_JOURNAL_FROM_BEARINGS = 15  # in one transaction
_FILING_DELAY_S = 5.0
_CATCH_UP_READINGS = 5000  # at the end of a transaction; more wait for `catch_up`


class Batch(Struct):
    """What one transaction added."""

    changes: list[AlertChange] = []  # complete once it has ended
    refusals: list[Refusal] = []


class Roster:
    """Loads bearings as they are needed, and saves their states and statuses as a transaction ends."""

    def __init__(self, site: Site) -> None:
        self.plant, self.connection = site.plant, site.connection
        self.defer_statuses = False  # under a backlog: `publish_statuses` writes them and routine states
        self._site, self._waiting = site, Waiting()
        self._lock = threading.RLock()
        self._batch: Batch | None = None
        self._tracked: dict[str, TrackedBearing] = {}
        self._touched: dict[str, TrackedBearing] = {}  # to be saved in this transaction
        self._advanced: set[str] = set()  # changed in this transaction, whether saved or not
        self._outdated: dict[str, None] = {}  # statuses to write, oldest first
        self._behind: dict[str, None] = {}  # with late data to judge, the longest waiting first
        self._filed_s = time.monotonic()
        self.set_plant(site.plant)

    def set_plant(self, plant: Plant) -> list[AlertChange]:
        """Follow a changed plant file. If that fails, the old one stays."""
        with self._lock:
            old, tracked = self.plant, self._tracked
            kept = {name: each for name, each in tracked.items() if plant.is_same_for(name, old)}
            for bearing in tracked.keys() - kept.keys():
                self._load(bearing)  # what waits is judged by the plant file that it came under
            self.plant, self._site.plant, self._tracked = plant, plant, kept
            machines = {each.asset.machine.id for each in kept.values()}
            self._site.timelines = {
                name: each for name, each in self._site.timelines.items() if name in machines
            }
            self._behind = {name: None for name in self._behind if name in kept}
            try:
                with self.transaction() as batch:
                    statuses.keep_only(self.connection, plant.assets)
                    retire_bearings(self.connection, plant.assets, self._site.changes)
                    changed = [bearing for bearing in plant.assets if bearing not in kept]
                    for bearing in tracked.keys() - kept.keys():
                        if tracked[bearing].unsaved:
                            tracked[bearing].save()
                    for bearing in changed:
                        work.follow_plant_file(self._touch(bearing))
            except BaseException:
                self.plant, self._site.plant, self._tracked, self._site.timelines = old, old, {}, {}
                unjudged = self._waiting.take(list(self._waiting.by_machine))  # they are read from the store
                self._outdated |= dict.fromkeys(key[1] for key in unjudged)
                self._outdated = {name: None for name in self._outdated if name in old.assets}
                raise
            self._outdated = {name: None for name in self._outdated if name in plant.assets}
            with self.transaction():
                for bearing in filter(self._outdated.__contains__, changed):
                    self._publish(self._load(bearing))
        return batch.changes

    @property
    def statuses_outdated(self) -> int:
        return len(self._outdated)

    @property
    def behind(self) -> int:
        """How many bearings have late data that is yet to be judged."""
        return len(self._behind)

    @property
    def waiting_readings(self) -> int:
        return self._waiting.readings

    def judge_waiting(self, most_readings: float = inf) -> None:
        """Judge about so many of the readings that wait."""
        with self.transaction():
            for machine in self._waiting.longest(most_readings):
                self._judge(self._waiting.take([machine]))

    def catch_up(self, most_readings: float = inf) -> int:
        """Judge late data, about so many readings of it, and return how many it took."""
        with self.transaction():
            self._note_backlogs()
            count = 0
            while self._behind and count < most_readings:
                bearing = next(iter(self._behind))
                del self._behind[bearing]
                if bearing in self.plant.assets and (
                    backlog := (tracked := self._touch(bearing)).state.backlog
                ):
                    count += 1 + judge_again(tracked, min(most_readings - count, _CATCH_UP_READINGS))
                    if tracked.state.backlog is None:
                        tell_present(tracked, live=backlog.live)
                    self._pass_on_revisions()
                    if tracked.state.backlog:
                        self._behind[bearing] = None
        return count

    def settle(self) -> None:
        """Inside a long transaction, work late readings into the totals now."""
        for tracked in self._touched.values():
            tracked.settle()

    def take_changes(self) -> list[AlertChange]:
        """Inside a long transaction, take the alert changes so far out of its batch."""
        changes = self._site.changes.copy()
        self._site.changes.clear()
        return changes

    def locked(self) -> AbstractContextManager[bool]:
        """Keep other threads from the monitor and its connection."""
        return self._lock

    @contextmanager
    def transaction(self) -> Iterator[Batch]:
        """Commit all that the block does, or none of it. May be nested."""
        with self._lock:
            if self._batch is not None:
                yield self._batch
                return
            batch = self._batch = Batch()
            try:
                with transaction(self.connection):
                    yield batch
                    self._finish(batch)
            except BaseException:
                self._advanced.update(key[1] for key in self._waiting.take(self._waiting.added_to))
                for bearing in (*self._touched, *self._advanced):  # their memory differs from the store
                    self._tracked.pop(bearing, None)
                    if bearing in self.plant.assets:
                        self._outdated[bearing] = self._behind[bearing] = None
                for timeline in self._site.timelines.values():
                    timeline.forget()
                raise
            finally:
                self._batch = None
                self._touched.clear()
                self._advanced.clear()
                self._waiting.added_to.clear()
                self._site.changes.clear()
                self._site.revisions.clear()

    @contextmanager
    def editing(self, bearing: str) -> Iterator[TrackedBearing]:
        """Give the bearing for an action, then commit its state and a fresh status."""
        with self.transaction():
            tracked = self._touch(self._known(bearing))
            yield tracked
            tracked.settle()
            self._publish(tracked)

    def note_pruned(self, bearing: str, end_s: float) -> None:
        """Some of the bearing's hours before `end_s` have lost their readings."""
        with self.transaction():
            ledger = self._touch(bearing).state.ledger
            ledger.pruned_before_s = max(ledger.pruned_before_s, end_s)

    def publish_statuses(self, limit: int | None = None) -> None:
        """Write the statuses that were put off, the longest waiting first."""
        with self._lock:
            if self._outdated:
                with self.transaction():
                    for bearing in list(islice(self._outdated, limit)):
                        self._publish(self._load(bearing))

    def file_readings(self) -> None:
        """Let pages and the export see the readings that a backlog has left in the journal."""
        with self._lock:
            file_readings(self.connection)
            self._filed_s = time.monotonic()

    def status(self, bearing: str) -> Status:
        with self.reading(bearing) as tracked:
            return status_of(tracked).status

    @contextmanager
    def reading(self, bearing: str) -> Iterator[TrackedBearing]:
        """Give the bearing to look at. The pipeline waits meanwhile, so be brief."""
        with self._lock:
            yield self._load(self._known(bearing))

    def _known(self, bearing: str) -> str:
        if bearing not in self.plant.assets:
            raise InputError(self._unknown_reason(bearing))
        return bearing

    def _unknown_reason(self, bearing: str) -> str:
        hint = did_you_mean(bearing, self.plant.assets) if len(self.plant.assets) <= _SUGGEST_AMONG else ""
        return f"the plant file has no bearing '{bearing[:80]}'.{hint}"

    def _load(self, bearing: str) -> TrackedBearing:
        """Return the bearing, with all its stored readings judged."""
        tracked = self._tracked.get(bearing)
        if tracked is not None and tracked.machine_id in self._waiting.by_machine:
            with self.transaction():
                self._judge(self._waiting.take([tracked.machine_id]))
        elif tracked is None:
            tracked = self._tracked[bearing] = TrackedBearing(self.plant.assets[bearing], self._site)
            if unsaved := tracked.unsaved_readings():
                # Their arrivals were not kept; none was earlier.
                heard_s = tracked.state.present.hearing.heard_s
                with self.transaction():
                    self._judge({key_of(each): (each, heard_s or each.time_s, None) for each in unsaved})
        return tracked

    def _touch(self, bearing: str) -> TrackedBearing:
        tracked = self._touched[bearing] = self._load(bearing)
        return tracked

    def _judge(self, unjudged: Unjudged) -> None:
        """The hot path. At each instant, all bearings first tell the timeline, and are then judged by it."""
        if self._waiting.readings:
            assets = self.plant.assets
            unjudged |= self._waiting.take({assets[key[1]].machine.id for key in unjudged})
        self._advanced.update([key[1] for key in unjudged])
        instants: dict[str, Instant] = {}
        instants_s = None
        for (time_s, bearing, _), (reading, heard_s, analysed) in sorted(unjudged.items(), key=itemgetter(0)):
            if time_s != instants_s and instants:
                self._judge_instants(instants)
                instants = {}
            instants_s = time_s
            if (instant := instants.get(bearing)) is None:
                instant = instants[bearing] = Instant([reading], heard_s)
            else:
                instant.readings.append(reading)
                instant.arrival_s = max(instant.arrival_s or 0.0, heard_s or 0.0) or None
            if analysed:
                instant.analyses[reading.axis] = analysed
        unjudged.clear()
        self._judge_instants(instants)

    def _judge_instants(self, instants: dict[str, Instant]) -> None:
        site = self._site
        for bearing, instant in instants.items():
            (self._tracked.get(bearing) or self._load(bearing)).observe(instant)
        if site.revisions:
            self._pass_on_revisions()
        for bearing, instant in instants.items():
            tracked, before = self._tracked[bearing], len(site.changes)
            self._outdated[bearing] = None
            if not (tracked.judge(instant) and self.defer_statuses and before == len(site.changes)):
                self._touched[bearing] = tracked
                if tracked.state.backlog:
                    self._behind[bearing] = None

    def _pass_on_revisions(self) -> None:
        """A bearing that went by what another told of their machine is counted and judged again."""
        while self._site.revisions:
            revision = self._site.revisions.pop()
            timeline = self._load(revision.bearing).timeline
            if not relied_on(timeline.lacked_s, revision):
                continue
            for bearing in filter(self.plant.assets.__contains__, timeline.ratios):
                judged = self._load(bearing).state.judged
                if (
                    judged.time_s >= revision.start_s
                    and bearing != revision.bearing
                    and relied_on(judged.observer.lacked_s, revision)
                ):
                    tracked, self._behind[bearing] = self._touch(bearing), None
                    tracked.checkpoints.fall_behind(revision.start_s, revision.end_s)
                    tracked.ledger.reopen(revision.start_s, revision.end_s)

    def _note_backlogs(self) -> None:
        self._pass_on_revisions()
        self._behind |= {name: None for name, each in self._touched.items() if each.state.backlog}

    def _finish(self, batch: Batch) -> None:
        changes = self._site.changes
        self._note_backlogs()
        if self._behind and not self.defer_statuses:
            self.catch_up(_CATCH_UP_READINGS)
        for bearing, tracked in self._touched.items():
            tracked.settle()
            tracked.save()
            self._outdated[bearing] = None
        now = [change.bearing for change in changes] if self.defer_statuses else self._touched
        for bearing in now:
            if bearing in self._outdated and bearing in self._tracked:
                self._publish(self._tracked[bearing])
        batch.changes += changes
        is_spread = len(self._advanced) + len(self._waiting.added_to) >= _JOURNAL_FROM_BEARINGS
        write_readings(self.connection, journal=self.defer_statuses and is_spread)
        if time.monotonic() - self._filed_s > _FILING_DELAY_S:
            self.file_readings()

    def _publish(self, tracked: TrackedBearing) -> None:
        ranked = status_of(tracked)
        if tracked.unsaved and tracked.asset.id not in self._touched:
            self._advanced.add(tracked.asset.id)
            tracked.save()
        statuses.put_status(self.connection, *ranked)
        self._outdated.pop(tracked.asset.id, None)
