"""One bearing in the monitor: its readings go to the ledger and through the stages, and become alerts."""

from collections.abc import Mapping
from functools import partial
from math import inf, nextafter
from weakref import proxy

from msgspec import Struct

from bearingwatch.analytics.condition.departure import block_length_s
from bearingwatch.measurements import Reading
from bearingwatch.monitor.alerts.accounts import Accounts
from bearingwatch.monitor.alerts.lifecycle import AlertChange, Alerts
from bearingwatch.monitor.backlog import Checkpoints
from bearingwatch.monitor.duty.ledger import Ledger
from bearingwatch.monitor.duty.lives import record_lives
from bearingwatch.monitor.duty.usage import Clock, Usage, nominal_hour, usage_of
from bearingwatch.monitor.forecast import FailureRecord, Forecast, forecast_of, forecast_point, totals_signals
from bearingwatch.monitor.judging import present
from bearingwatch.monitor.judging.conditions import Condition, Conditions
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.limits import limits_of
from bearingwatch.monitor.judging.present import Present
from bearingwatch.monitor.judging.stages import Analysed, Stages
from bearingwatch.monitor.operation.held import Motion
from bearingwatch.monitor.operation.timeline import Revision, Timeline, is_news
from bearingwatch.monitor.state import decode_state, encode
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.in_service import others_on_shaft
from bearingwatch.rules.account import Account
from bearingwatch.storage import events
from bearingwatch.storage.database import Writer
from bearingwatch.storage.expected import put_expected
from bearingwatch.storage.fault_reports import open_reports, urgency_of
from bearingwatch.storage.memory import KeyedTable
from bearingwatch.storage.operation import Observation
from bearingwatch.storage.readings import readings_between
from bearingwatch.storage.statuses import put_forecast
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

_REVIEW_EVERY_S = 10 * MINUTE_S  # at first; an hour, once it has been watched for weeks
_MOST_UNSAVED = 60  # instants of one bearing, which a start after a crash takes again
_PAST_FORECAST_EVERY_S = 12 * HOUR_S  # history comes in bulk, and is seen from afar
_RELEASE_AFTER_S = 7 * DAY_S
_NORMALS_SHOWN = ("temperature_c", "velocity_rms_mm_s", "acceleration_rms_g")


class Instant(Struct, gc=False):
    """One bearing's stored readings of one time, in the order of their digests."""

    readings: list[Reading]
    arrival_s: float | None  # None for what proves no live sensor: a retained message or an import
    analyses: dict[str, Analysed] = {}  # by axis
    seen: Observation | None = None  # what they tell of the machine; None if they are late


class Site:
    """What the bearings of one monitor share."""

    def __init__(self, plant: Plant, connection: Writer, is_scratch: bool) -> None:
        self.plant, self.connection, self.is_scratch = plant, connection, is_scratch
        self.states = KeyedTable(connection, "bearing_states")
        self.timelines: dict[str, Timeline] = {}  # by machine
        self.revisions: list[Revision] = []  # of which the other bearings of their machines are yet to learn
        self.changes: list[AlertChange] = []
        self.failures = FailureRecord(connection)


class TrackedBearing:
    """Use it only inside the monitor's transaction.

    The saved state may lag the stored readings by a few routine ones: live, in order, and of no
    consequence but to the state itself. `unsaved_readings` are those, to be taken again.
    """

    def __init__(self, asset: Asset, site: Site) -> None:
        """Cheap: 10,000 are made at start-up."""
        plant, machine, connection = site.plant, asset.machine, site.connection
        self.asset, self.machine_id, self.site, self.connection = asset, machine.id, site, connection
        self.state = state = decode_state(site.states.get(asset.id))
        self.timeline = site.timelines.get(machine.id) or site.timelines.setdefault(
            machine.id, Timeline(connection, machine)
        )
        self.checkpoints = Checkpoints(connection, asset.id, state)
        self.timeline.merge_lacks(state.judged.observer.lacked_s)
        self.nominal = nominal_hour(asset)
        self.ledger = Ledger(asset, state.ledger, connection, self.timeline)
        self.rules = plant.rulebook.scope_of(asset.id).rules(limits_of(asset))
        self.stages = self.stages_of(state.judged)
        silent_after_s = asset.bearing.silent_after_s or machine.silent_after_s or plant.file.silent_after_s
        this = proxy(self)  # a circle of references would keep each dropped bearing in memory
        self.present = Present(
            asset, self.rules, state.present, lambda name: this.stages.known(name), silent_after_s
        )
        self.alerts = Alerts(
            asset.id, machine.id, state.alerts, connection, site.changes, is_shown=not site.is_scratch
        )
        self._on_shaft = others_on_shaft(plant, asset)
        self.unsaved = 0
        self._read_visits(events.latest_times(connection, asset.id))
        self._saved_s = self.newest_s or inf

    @property
    def newest_s(self) -> float | None:
        """The time of the newest reading."""
        return self.state.ledger.held.time_s

    def is_newest(self, time_s: float) -> bool:
        return time_s > (self.state.ledger.held.time_s or 0.0)

    def can_wait(self, reading: Reading) -> bool:
        """Whether it is within its limits, no condition stands or is pending, and a restart would find it."""
        for quantity, low, high in self.rules.quiet_quantities:
            if (value := getattr(reading, quantity)) is not None and not low <= value <= high:
                return False
        return reading.time_s > self._saved_s and not self.state.judged.conditions.by_rule

    def is_heard(self, now_s: float) -> bool:
        """Whether a sensor has spoken so lately that the clock has nothing to add."""
        state = self.state
        return (
            now_s <= self.present.quiet_until_s
            and not (
                state.present.hearing.silent or state.alerts.unshelve_s or self.present.conditions.stirred
            )
            and self.asset.bearing.measured == "sensor"
            and bool(state.present.hearing.streams)
        )

    @property
    def goes_by_clock(self) -> bool:
        return self.asset.bearing.measured != "sensor" or self.newest_s is None

    def stages_of(self, judged: Judged) -> Stages:
        this = proxy(self)
        return Stages(
            self.asset,
            self.rules,
            judged,
            lambda name: this.present.known(name, max(judged.time_s, this.state.clock_s)),
        )

    def observe(self, instant: Instant) -> None:
        """Tell the timeline what the readings show. `judge` follows."""
        state, readings, judged = self.state, instant.readings, self.state.judged
        time_s = readings[0].time_s
        if time_s <= judged.time_s and self.stages.is_late(readings):
            return
        if state.backlog is None:
            self.checkpoints.write_if_due(judged, time_s)
        seen = instant.seen = self.stages.observe(readings, state.hindsight)
        if is_news(seen, judged.observer.written):
            judged.observer.written = seen
            if revision := self.timeline.append(self.asset.id, seen):
                self.site.revisions.append(revision)

    def judge(self, instant: Instant) -> bool:
        """Count and judge the readings. True if they were routine, so that saving can wait."""
        state, judged, readings, arrival_s = (
            self.state,
            self.state.judged,
            instant.readings,
            instant.arrival_s,
        )
        time_s, live = readings[0].time_s, arrival_s is not None
        routine = live and self._saved_s < time_s < (state.ledger.hour + 1) * HOUR_S and not instant.analyses
        for reading in readings:
            state.readings += not reading.from_waveform
        if arrival_s is not None:
            self.present.hear(readings, arrival_s, judged.run.stopped_s)
            if self.present.conditions.stirred:
                self.alerts.describe_again()
                self.follow(self.present.conditions, arrival_s)
        if instant.seen is None:
            self.checkpoints.fall_behind(time_s, time_s, live=live)
        else:
            self._pass_stages(instant, self.timeline.motion(self.asset.id, instant.seen), time_s, live)
        is_in_order = state.backlog is None
        self.ledger.add(readings, (judged.observer.held, self.stages.operating) if is_in_order else None)
        if self.ledger.late_hours:
            return False
        unreviewed_s = time_s - state.reviewed_s
        if unreviewed_s >= _REVIEW_EVERY_S and unreviewed_s >= block_length_s(
            time_s - (state.ledger.first_s or time_s)
        ):
            self.alerts.live = live
            self.review(time_s, is_past=arrival_s is None or arrival_s - time_s > DAY_S)
            self.alerts.live = True
            return False
        self.unsaved += 1
        is_calm = is_in_order and not judged.conditions.by_rule and not state.present.refusals
        return routine and is_calm and self.unsaved <= _MOST_UNSAVED

    def _pass_stages(self, instant: Instant, motion: Motion, time_s: float, live: bool) -> None:
        state, stages, judged = self.state, self.stages, self.state.judged
        if time_s == judged.time_s and motion != judged.observer.held.motion:
            self.checkpoints.fall_behind(time_s, time_s, live=live)
        stages.judge(instant.readings, motion, instant.analyses)
        if instant.analyses:
            self.alerts.describe_again()
        if stages.conditions.stirred:
            self.alerts.live = live
            self.follow(stages.conditions, time_s, may_lower=state.backlog is None)
            self.alerts.live = True
        if stages.band:
            self.store_band(stages)
        if judged.observer.insights != state.hindsight:
            self.checkpoints.use_hindsight(live=live)

    def follow(
        self, conditions: Conditions, time_s: float, stages: Stages | None = None, *, may_lower: bool = True
    ) -> None:
        """Bring the alerts in line with the conditions that were stirred."""
        if not conditions.stirred:
            return
        stirred, conditions.stirred = conditions.stirred, {}
        accounts = Accounts(stages or self.stages, self.present, self.connection, self._on_shaft)
        for rule_id in stirred:
            standing, rule = self.state.alerts.standing.get(rule_id), self.rules.by_id[rule_id]
            if standing and standing.paused_s and time_s >= standing.reopen_s:
                self._let_go(conditions, rule_id, standing.paused_s)
            condition = conditions.state.by_rule.get(rule_id) or Condition(rule.signal)
            rank, upheld_s = condition.rank, condition.upheld_s
            if (rank or standing) and (may_lower or not standing or rank >= standing.rank):
                self.alerts.follow(
                    rule, rank, upheld_s, time_s, partial(accounts.report, rule, condition, time_s)
                )

    def conditions_of(self, rule_id: str) -> Conditions:
        is_present = self.rules.by_id[rule_id].signal in present.SIGNALS
        return self.present.conditions if is_present else self.stages.conditions

    def store_band(self, stages: Stages) -> None:
        if stages.band and not self.site.is_scratch:
            put_expected(self.connection, self.asset.id, stages.band)
        stages.band.clear()

    def check_clock(self, now_s: float, listening_since_s: float) -> bool:
        """True if the state changed."""
        state = self.state
        if changed := state.alerts.unshelve_s is not None and now_s >= state.alerts.unshelve_s:
            self.alerts.expire_shelves(now_s)
        if self.present.check_silence(now_s, listening_since_s, state.judged.run.stopped_s):
            self.alerts.describe_again()
            changed = True
        before = len(self.site.changes)
        self.follow(self.present.conditions, now_s)
        return changed or len(self.site.changes) > before

    def settle(self) -> None:
        """Work late readings into the totals, and judge those."""
        ledger, newest_s = self.ledger, self.newest_s or 0.0
        ledger.settle()
        if ledger.past_lives_changed and self.state.replaced_s is not None:
            self.record_lives()
        if ledger.changed_from_s < newest_s - _REVIEW_EVERY_S or (
            ledger.changed_from_s < inf and self.state.reviewed_s < newest_s - _REVIEW_EVERY_S
        ):
            self.review(newest_s)
        ledger.changed_from_s = inf

    def record_lives(self) -> None:
        self.ledger.past_lives_changed = False
        record_lives(self.connection, self.asset, self.ledger, self.nominal)
        self.site.failures.outdate()

    def read_log(self) -> bool:
        """Count life and grease from the newest dates, given or logged. True if they moved."""
        asset, state, times = self.asset, self.state, events.latest_times(self.connection, self.asset.id)
        state.replaced_s, state.regreased_s, state.relearn_s = map(
            times.get, ("replaced", "regreased", "relearn")
        )
        self._read_visits(times)
        fitted_s = self.present.life_start_s
        greased_s = _latest(fitted_s, asset.last_greased_s, state.regreased_s)
        moved = (fitted_s, greased_s) != (state.ledger.life.time_s, state.ledger.grease.time_s)
        self.ledger.set_marks(fitted_s, greased_s)
        return moved

    def usage(self) -> Usage:
        state = self.state
        self.ledger.settle()
        clock = Clock(state.known_since_s, state.clock_s) if state.clock_s and self.goes_by_clock else None
        return usage_of(self.asset, self.ledger, self.nominal, clock)

    def forecast(self, usage: Usage) -> Forecast:
        record, as_of_s = (
            self.site.failures.tallies(self.site.plant),
            usage.grease.counted_to_s or self.newest_s,
        )
        return forecast_of(self.asset, usage, self.state.judged, record, as_of_s)

    def normals(self) -> dict[str, float | None]:
        """Return what is expected at the present duty, on the axis that stands highest above that."""
        judged = self.state.judged
        found = (
            {}
            if judged.run.stopped
            else {each.quantity: each.normal for each in judged.trends.findings(judged.time_s)[::-1]}
        )
        return {quantity: found.get(quantity) for quantity in _NORMALS_SHOWN}

    def totals_signals(self, usage: Usage, time_s: float) -> dict[str, float]:
        state, present = self.state, self.present
        present.grease_due_s = usage.grease.due_s
        by_hand_s = None if self.asset.bearing.measured == "sensor" else self.newest_s
        watched_s = state.ledger.first_s or state.known_since_s
        visited_s = watched_s and _latest(present.visited_s, present.life_start_s, watched_s, by_hand_s)
        reports = open_reports(self.connection, self.asset.id, state.replaced_s) if present.visited_s else []
        totals = totals_signals(self.asset, usage, state.judged, time_s, visited_s)
        return totals | {"reported_urgency": urgency_of(reports)}

    def review(self, time_s: float, *, is_past: bool = False) -> None:
        """Judge the totals as of `time_s`. Past the newest reading, grease is used at the recent pace."""
        state, usage = self.state, self.usage()
        self.present.conditions.take(self.totals_signals(usage, time_s), time_s, at_once=self.goes_by_clock)
        self.follow(self.present.conditions, time_s)
        for rule_id, standing in list(state.alerts.standing.items()):
            if standing.closed and not state.present.hearing.silent:  # and nothing more is heard of it
                conditions = self.conditions_of(rule_id)
                self._let_go(conditions, rule_id, time_s - _RELEASE_AFTER_S)
                if rule_id not in conditions.state.by_rule:
                    conditions.stirred[rule_id] = None
                    self.follow(conditions, time_s)
        if time_s != self.newest_s:
            return
        state.reviewed_s = time_s
        every_s = _PAST_FORECAST_EVERY_S if is_past else HOUR_S
        is_due = time_s // every_s != state.forecast_logged_s // every_s or state.judged.trends.course.damaged
        if is_due and not self.site.is_scratch:
            state.forecast_logged_s = time_s
            point = forecast_point(
                time_s, self.forecast(usage).life, usage, self.normals().values(), state.judged
            )
            put_forecast(self.connection, self.asset.id, point)

    def advise(self, row_id: str) -> Account:
        """Return causes, ranked for this bearing, and the remedy for a row of the makers' tables."""
        return Accounts(self.stages, self.present, self.connection, self._on_shaft).advise(row_id)

    def unsaved_readings(self) -> list[Reading]:
        """Return what the store holds beyond the saved state. Call it before any other method."""
        if self._saved_s == inf:
            return []
        return list(readings_between(self.connection, self.asset.id, nextafter(self._saved_s, inf)))

    def save(self) -> None:
        self.site.states[self.asset.id] = encode(self.state)
        self.unsaved, self._saved_s = 0, self.newest_s or inf

    def _read_visits(self, times: Mapping[str, float]) -> None:
        self.present.life_start_s = _latest(self.asset.installed_s, times.get("replaced"))
        self.present.visited_s = _latest(
            self.asset.last_greased_s, times.get("regreased"), times.get("observed")
        )

    def _let_go(self, conditions: Conditions, rule_id: str, before_s: float) -> None:
        self.state.alerts.let_go_s[rule_id] = before_s
        conditions.let_go(rule_id, before_s)


def _latest(*times_s: float | None) -> float | None:
    return max((time_s for time_s in times_s if time_s is not None), default=None)
