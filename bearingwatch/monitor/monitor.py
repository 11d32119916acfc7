"""The one pipeline. `serve`, `demo`, `replay` and imports all drive it."""

from collections.abc import Iterable

import msgspec

from bearingwatch.analytics.vibration.result import Analysis
from bearingwatch.errors import InputError
from bearingwatch.measurements import Event, Measurement, Message, Reading, Refusal, Waveform
from bearingwatch.monitor import work
from bearingwatch.monitor.alerts.lifecycle import AlertChange
from bearingwatch.monitor.health import is_unheard
from bearingwatch.monitor.roster import Batch, Roster
from bearingwatch.monitor.shared_points import with_copies
from bearingwatch.monitor.tracked import Site
from bearingwatch.monitor.waiting import Unjudged
from bearingwatch.monitor.waveform_jobs import WaveformJob, WaveformResult, job_for, overall_values, run_job
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.in_service import with_checks
from bearingwatch.storage import events, waveforms
from bearingwatch.storage.database import Writer
from bearingwatch.storage.duty_hours import is_pruned
from bearingwatch.storage.readings import add_reading, key_of, write_readings
from bearingwatch.storage.refusals import add_refusal
from bearingwatch.times import DAY_S, HOUR_S, rfc3339

_UNHEARD_GRACE_S = 30.0  # a sensor's history may still be on its way
_CLOCK_REVIEWS_AT_ONCE = 500
_CLOCK_FELL_BACK_S = 365 * DAY_S  # before all that is known of a bearing
_ESTABLISHED_READINGS = 12
_MOST_UNWRITTEN = 5000

Items = Iterable[Measurement | Refusal]
_Arrival = tuple[Message | None, Items, float, float | None]  # the last is the arrival again, if it was live


class Monitor(Roster):
    """Measurements in; totals, alerts and statuses into the store. Safe to share between threads.

    `analyse_at_once=False` leaves waveforms in the store for `waiting_jobs`.
    `is_scratch` is for a store that no page will show, as in a replay: it gets no samples and no charts.
    """

    def __init__(
        self,
        plant: Plant,
        connection: Writer,
        *,
        analyse_at_once: bool = True,
        is_scratch: bool = False,
    ) -> None:
        self._analyse_at_once = analyse_at_once
        super().__init__(Site(plant, connection, is_scratch))

    def ingest(
        self,
        items: Items,
        arrival_s: float,
        *,
        live: bool = True,
        origin: Message | None = None,
    ) -> list[AlertChange]:
        """Take the items and return the alert changes, which are complete once the transaction ends.

        `live` is False for what shows nothing about a sensor being alive: imports and retained messages.
        `origin` is the message that the items came in, to keep with a refusal.
        """
        with self.transaction() as batch:
            self._add([(origin, items, arrival_s, arrival_s if live else None)], batch)
        return batch.changes

    def ingest_messages(self, decoded: Iterable[tuple[Message, Items]], *, may_wait: bool = False) -> None:
        """Like `ingest` for each message and its items. `may_wait` leaves some for `judge_waiting`."""
        with self.transaction() as batch:
            arrivals = [
                (message, items, message.arrival_s, None if message.retained else message.arrival_s)
                for message, items in decoded
            ]
            self._add(arrivals, batch, may_wait=may_wait)

    def ingest_analysed(
        self, reading: Reading, analysis: Analysis | None, arrival_s: float
    ) -> list[AlertChange]:
        """Take a waveform's reading with the analysis that it had before, as a backtest does."""
        with self.transaction() as batch:
            if add_reading(self.connection, reading):
                self._judge({key_of(reading): (reading, arrival_s, (analysis, None) if analysis else None)})
        return batch.changes

    def log_event(self, event: Event, recorded_s: float, *, may_repeat: bool = False) -> int:
        """Record the event, once, and return its id."""
        with self.editing(event.bearing) as tracked:
            event = with_checks(tracked.asset, event)
            event_id, new = events.add_event(self.connection, event, recorded_s, may_repeat=may_repeat)
            if new:
                tracked.settle()
                work.log(tracked, event, event_id)
        return event_id

    def undo_event(self, event_id: int, actor: str, now_s: float) -> None:
        with self.transaction():
            logged = events.find_event(self.connection, event_id)
            if logged is None:
                raise InputError(f"there is no event {event_id}")
            if logged.undone_s is None:
                with self.editing(logged.event.bearing) as tracked:
                    events.mark_undone(self.connection, event_id, actor, now_s)
                    work.undo(tracked, logged.event, event_id)

    def waiting_jobs(self, after_id: int, limit: int) -> list[WaveformJob]:
        """Return the next waveforms to analyse, oldest first."""
        with self._lock:
            jobs: list[WaveformJob] = []
            while not jobs and (waiting := waveforms.waiting_waveforms(self.connection, after_id, limit)):
                after_id = waiting[-1].id
                known = (each for each in waiting if each.bearing in self.plant.assets)
                jobs = [job_for(self.connection, each, self._load(each.bearing)) for each in known]
            return jobs

    def take_results(self, results: Iterable[WaveformResult]) -> list[AlertChange]:
        """Take analysed waveforms. A result that comes twice counts once."""
        with self.transaction() as batch:
            unjudged: Unjudged = {}
            self._take_results(results, unjudged, batch)
            self._judge(unjudged)
        return batch.changes

    def check_silence(self, now_s: float, listening_since_s: float) -> list[AlertChange]:
        """Judge which sensors are silent. Grease still falls due on a bearing that sends nothing."""
        with self.transaction() as batch:
            reviews = _CLOCK_REVIEWS_AT_ONCE
            for bearing, asset in self.plant.assets.items():
                tracked = self._tracked.get(bearing) or self._load(bearing)
                if tracked.is_heard(now_s) or tracked.machine_id in self._waiting.by_machine:
                    continue
                state, has_sensor = tracked.state, asset.bearing.measured == "sensor"
                if tracked.check_clock(now_s, listening_since_s):
                    self._touch(bearing)
                if (
                    reviews
                    and abs(now_s - state.clock_s) >= HOUR_S
                    and (
                        not has_sensor
                        or (is_unheard(tracked) and now_s >= listening_since_s + _UNHEARD_GRACE_S)
                    )
                ):
                    reviews, state.clock_s = reviews - 1, now_s
                    state.known_since_s = state.known_since_s or (None if has_sensor else now_s)
                    self._touch(bearing).review(now_s)
        return batch.changes

    def _objection(self, item: Measurement, *, live: bool = False) -> Refusal | None:
        if item.bearing not in self.plant.assets:
            return Refusal(
                "unknown_bearing", self._unknown_reason(item.bearing), "", _as_json(item), item.bearing
            )
        if isinstance(item, Event):
            return None
        state, time = self._load(item.bearing).state, rfc3339(item.time_s)
        if item.time_s < state.ledger.pruned_before_s and is_pruned(
            self.connection, item.bearing, item.time_s
        ):
            reason = f"only totals are kept of the hour of {time}, so it could count twice"
        elif (
            live
            and state.readings >= _ESTABLISHED_READINGS
            and item.time_s < (state.ledger.first_s or 0.0) - _CLOCK_FELL_BACK_S
        ):
            reason = f"{time} is over a year before the bearing's first reading: set the sensor's clock, "
            reason += "or import it as history"
        else:
            return None
        return Refusal("bad_time", reason, "", _as_json(item), item.bearing)

    def _refuse(self, refusal: Refusal, arrival_s: float, batch: Batch) -> None:
        add_refusal(self.connection, refusal, arrival_s)
        batch.refusals.append(refusal)
        if refusal.bearing is not None and refusal.bearing in self.plant.assets:
            tracked = self._touch(refusal.bearing)
            time_s = tracked.newest_s or arrival_s
            tracked.present.refused(refusal, time_s, arrival_s)
            tracked.follow(tracked.present.conditions, time_s)

    def _add(self, arrivals: Iterable[_Arrival], batch: Batch, *, may_wait: bool = False) -> None:
        """Store all, and judge the readings in the order of their times. The newest are stored in bulk."""
        unjudged: Unjudged = {}
        served, find, unwritten = self.plant.served, self._tracked.get, self.connection.unwritten
        waiting = self._waiting
        for arrival in arrivals:
            _, items, _, heard_s = arrival
            for item in with_copies(items, self.plant) if served else items:
                if (
                    type(item) is Reading
                    and (tracked := find(item.bearing))
                    and tracked.is_newest(item.time_s)
                ):
                    key, machine = key_of(item), tracked.machine_id
                    if key in unjudged or key in waiting.by_machine.get(machine, ()):
                        continue
                    unwritten[key] = item
                    if may_wait and heard_s is not None and tracked.can_wait(item):
                        waiting.add(machine, key, item, heard_s)
                    else:
                        unjudged[key] = item, heard_s, None
                else:
                    self._add_item(item, arrival, unjudged, batch)
        if len(unwritten) >= _MOST_UNWRITTEN:
            write_readings(self.connection)
        self._judge(unjudged)

    def _add_item(
        self, item: Measurement | Refusal, arrival: _Arrival, unjudged: Unjudged, batch: Batch
    ) -> None:
        origin, _, arrival_s, heard_s = arrival
        if not isinstance(item, Refusal) and (refusal := self._objection(item, live=heard_s is not None)):
            item = refusal
            if origin is not None:
                refusal.topic, refusal.payload = origin.topic, origin.payload
        if isinstance(item, Reading):
            if add_reading(self.connection, item):
                unjudged[key_of(item)] = item, heard_s, None
        elif isinstance(item, Waveform):
            waveform_id = waveforms.add_waveform(self.connection, item, heard_s)
            if waveform_id is not None and self._analyse_at_once:
                self._take_results(map(run_job, self.waiting_jobs(waveform_id - 1, 1)), unjudged, batch)
        else:
            self._judge(unjudged)
            if isinstance(item, Refusal):
                self._refuse(item, arrival_s, batch)
            else:
                self.log_event(item, arrival_s, may_repeat=True)

    def _take_results(self, results: Iterable[WaveformResult], unjudged: Unjudged, batch: Batch) -> None:
        for result in results:
            stored = waveforms.find_waveform(self.connection, result.waveform_id)
            if stored is None or stored.analysis is not None or stored.bearing not in self.plant.assets:
                continue
            analysis = result.analysis or Analysis(notes=[result.failure])
            waveforms.put_analysis(self.connection, stored.id, analysis, result.speed_rpm)
            if result.analysis is None:
                reason = f"waveform {stored.id} could not be analysed: {result.failure}"
                refusal = Refusal("malformed", reason, bearing=stored.bearing)
                self._refuse(refusal, stored.arrival_s or stored.time_s, batch)
                continue
            if self._site.is_scratch:
                waveforms.drop_samples(self.connection, stored.id)
            reading = overall_values(stored, analysis, result.has_levels)
            if not self._objection(reading) and add_reading(self.connection, reading):
                unjudged[key_of(reading)] = reading, stored.arrival_s, (analysis, stored.id)


def _as_json(item: Measurement) -> bytes:
    return msgspec.json.encode(item, enc_hook=lambda samples: samples[:1000].tolist())
