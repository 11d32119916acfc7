"""The running totals of one bearing.

Readings are folded in time order. A new one costs one step. A late one has its clock hour folded again
from the store, and later hours only until the held duty is what it was before, or one is pruned.
"""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from math import exp, inf, nextafter

import msgspec
from msgspec import Struct, field

from bearingwatch.analytics.duty import DutyStep
from bearingwatch.measurements import Reading
from bearingwatch.monitor.duty.pruned import joined_to, rated_again, totals_after
from bearingwatch.monitor.duty.stretches import add_stretch, mean_step
from bearingwatch.monitor.operation.held import Held, Operating, decode_held
from bearingwatch.monitor.operation.timeline import Timeline
from bearingwatch.plant.assets import Asset
from bearingwatch.storage.duty_hours import (
    DutyHour,
    Totals,
    first_hour_from,
    hours_from,
    pruned_row_at,
    put_hour,
    sum_hours_from,
)
from bearingwatch.storage.readings import readings_between
from bearingwatch.times import HOUR_S

_NO_TIME_S = 1e-4
_RECENT_HOURS = 14 * 24  # time constant of the recent duty
_encode = msgspec.msgpack.Encoder().encode


class Mark(Struct, array_like=True):
    """An instant from which totals are counted, such as a regrease."""

    time_s: float | None = None  # None counts from the first reading
    before: Totals | None = None  # None until a reading reaches the instant
    reached_s: float = 0.0  # when one did: later readings leave `before` as it is


class LedgerState(Struct, array_like=True):
    held: Held = field(default_factory=Held)
    first_s: float | None = None
    hour: int = 0
    carry: bytes = b""  # the held duty as the hour began
    open: Totals = field(default_factory=Totals)  # this hour
    closed: Totals = field(default_factory=Totals)  # all earlier hours
    recent: Totals = field(default_factory=Totals)  # the same, fading with age
    life: Mark = field(default_factory=Mark)
    grease: Mark = field(default_factory=Mark)
    pruned_before_s: float = 0.0  # no later hour has lost its readings; earlier ones may have


class Ledger:
    def __init__(
        self, asset: Asset, state: LedgerState, connection: sqlite3.Connection, timeline: Timeline
    ) -> None:
        self.state, self._timeline = state, timeline
        self.operating = state.held.operating(asset)
        self._asset = asset
        self._exponent = asset.duty.life_exponent
        self._connection = connection
        self.late_hours: set[int] = set()  # until `settle` has counted them again
        self._earliest_late_s = inf
        self.past_lives_changed = False  # set when the totals up to the present life's start are worked out
        self.changed_from_s = inf  # the oldest time that was counted again, until a review resets it

    def add(self, readings: Sequence[Reading], known: tuple[Held, Operating] | None = None) -> None:
        """Count the readings of one instant, just stored. `known` is the duty with them, if it is."""
        state, time_s = self.state, readings[0].time_s
        held = state.held
        if held.time_s is None:
            state.first_s, state.hour, state.carry = time_s, int(time_s // HOUR_S), _encode(held)
        elif time_s > held.time_s:
            if time_s >= (state.hour + 1) * HOUR_S:
                self._open_hour(int(time_s // HOUR_S))
            add_stretch(state.open, held, self.operating, time_s, self._exponent)
        elif time_s < held.time_s or any(map(held.contradicts, readings)):
            self.late_hours.add(int(time_s // HOUR_S))
            self._earliest_late_s = min(self._earliest_late_s, time_s)
            return
        if known:
            state.held, self.operating = known[0].copy(), known[1]
        else:
            self._take(held, readings)
            self.operating = held.operating(self._asset)

    def reopen(self, start_s: float, end_s: float) -> None:
        """Have a stretch counted again, as the timeline now tells it otherwise."""
        if start_s <= (self.state.held.time_s or -inf):
            self._store_open_hour()
            rows = hours_from(self._connection, self._asset.id, int(start_s // HOUR_S))
            self.late_hours.update(
                row.hour for row in takewhile(lambda row: row.hour * HOUR_S <= end_s, rows) if not row.pruned
            )
            self.changed_from_s = min(self.changed_from_s, start_s)
            for mark in (self.state.life, self.state.grease):
                mark.before = None if start_s <= mark.reached_s else mark.before

    def settle(self) -> None:
        """Work the late readings in. The totals are right only after this."""
        state = self.state
        if self.late_hours:
            self._store_open_hour()
            while self.late_hours:
                self._fold_from(min(self.late_hours))
            state.first_s = min(state.first_s or inf, self._earliest_late_s)
            for mark in (state.life, state.grease):
                if self._earliest_late_s <= mark.reached_s:
                    mark.before = None
            self.changed_from_s, self._earliest_late_s = min(self.changed_from_s, self._earliest_late_s), inf
        for mark in (state.life, state.grease):
            if mark.before is None and mark.time_s is not None and mark.time_s <= (state.held.time_s or 0.0):
                after, mark.reached_s = self._totals_from(mark.time_s)
                mark.before = self.total().plus(after, -1.0)
                self.past_lives_changed |= mark is state.life

    def set_marks(self, life_start_s: float | None, greased_s: float | None) -> None:
        if life_start_s != self.state.life.time_s:
            self.state.life = Mark(life_start_s)
        if greased_s != self.state.grease.time_s:
            self.state.grease = Mark(greased_s)
        self.settle()

    def total(self) -> Totals:
        return _tidied(self.state.closed.plus(self.state.open))

    def recent(self) -> Totals:
        return _tidied(self.state.recent.plus(self.state.open))

    def since_mark(self, mark: Mark, total: Totals) -> Totals:
        """Return the totals from a settled mark on. The time up to the first reading counts as a gap."""
        if mark.time_s is None or self.state.first_s is None:
            return total
        if mark.before is None:
            return Totals()
        since = _tidied(total.plus(mark.before, -1.0))
        since.gap_s += max(0.0, self.state.first_s - mark.time_s)
        return since

    def between(self, start_s: float | None, end_s: float) -> Totals:
        """Return the totals of a past period. Time before the first reading counts as a gap."""
        first_s = self.state.first_s
        totals = _tidied(self._totals_from(start_s or 0.0)[0].plus(self._totals_from(end_s)[0], -1.0))
        if start_s is not None:
            totals.gap_s += max(0.0, min(first_s or end_s, end_s) - start_s)
        return totals

    def recompute(self) -> None:
        """Rate all history again, after a correction of the plant file."""
        state = self.state
        if state.held.time_s is None:
            return
        self._store_open_hour()
        rows = list(hours_from(self._connection, self._asset.id, 0))
        self.late_hours = {row.hour for row in rows if not row.pruned}
        state.recent = Totals()  # summed anew, as merged hours no longer have the weights that they had
        for row in rows[:-1]:
            state.recent = state.recent.plus(row.totals, exp((row.hour - state.hour) / _RECENT_HOURS))
        for row, following in pairwise(rows):  # the newest is never pruned
            if row.pruned:
                totals = rated_again(row, decode_held(following.carry), self._asset)
                self._replace_hour(row._replace(totals=totals), row.totals)
        state.life.before = state.grease.before = None
        self.settle()

    def steps(self) -> list[DutyStep]:
        """Return the measured running of the present bearing, one step per clock hour."""
        first_hour = int((self.state.life.time_s or 0.0) // HOUR_S)
        rows = hours_from(self._connection, self._asset.id, first_hour)
        hours = [row.totals for row in rows if row.hour != self.state.hour]
        if self.state.hour >= first_hour:
            hours.append(self.state.open)
        return [mean_step(totals) for totals in hours if totals.revolutions > 0]

    def _take(self, held: Held, readings: Sequence[Reading]) -> None:
        asset = self._asset
        for reading in readings:
            held.take(reading, asset)
        own = self._timeline.own(asset.id, readings[0].time_s)
        held.motion = self._timeline.motion(asset.id, held.observation(asset, own.shaking if own else None))

    def _open_hour(self, hour: int) -> None:
        state = self.state
        self._store_open_hour()
        state.closed = state.closed.plus(state.open)
        state.recent = Totals().plus(state.recent.plus(state.open), exp((state.hour - hour) / _RECENT_HOURS))
        state.hour, state.carry, state.open = hour, _encode(state.held), Totals()

    def _store_open_hour(self) -> None:
        state = self.state
        if state.held.time_s is not None:
            put_hour(self._connection, self._asset.id, DutyHour(state.hour, state.carry, state.open))

    def _first_hour_from(self, time_s: float) -> DutyHour | None:
        self._store_open_hour()
        return first_hour_from(self._connection, self._asset.id, int(time_s // HOUR_S))

    def _fold_from(self, hour: int) -> None:
        connection, asset = self._connection, self._asset
        # No counted reading lies between `hour` and the next stored hour, so they share a carry.
        old = first_hour_from(connection, asset.id, hour)
        assert old is not None
        held = decode_held(old.carry)
        operating = held.operating(asset)
        while old is not None:
            hour = self._next_late_hour(hour, old.hour)
            row = DutyHour(hour, _encode(held), Totals())
            if hour not in self.late_hours and row.carry == old.carry:
                return
            self.late_hours.discard(hour)
            if hour == old.hour and old.pruned:
                self._replace_hour(
                    row._replace(totals=joined_to(held, old, asset), pruned=old.pruned), old.totals
                )
                return
            for reading in self._readings_of(hour):
                add_stretch(row.totals, held, operating, reading.time_s, self._exponent)
                self._take(held, [reading])
                operating = held.operating(asset)
            self._replace_hour(row, old.totals if old.hour == hour else Totals())
            hour += 1
            old = first_hour_from(connection, asset.id, hour)
        self.state.held, self.operating = held, operating

    def _next_late_hour(self, start: int, end: int) -> int:
        return next((hour for hour in range(start, end) if hour in self.late_hours), end)

    def _readings_of(self, hour: int) -> Iterator[Reading]:
        """A batch is stored as a whole, so the store may hold newer ones than have been added."""
        end_s = min((hour + 1) * HOUR_S, nextafter(self.state.held.time_s or inf, inf))
        return readings_between(self._connection, self._asset.id, hour * HOUR_S, end_s)

    def _replace_hour(self, row: DutyHour, old: Totals) -> None:
        state = self.state
        put_hour(self._connection, self._asset.id, row)
        if row.hour == state.hour:
            state.carry, state.open = row.carry, row.totals
            return
        change = row.totals.plus(old, -1.0)
        state.closed = state.closed.plus(change)
        state.recent = state.recent.plus(change, exp((row.hour - state.hour) / _RECENT_HOURS))

    def _totals_from(self, start_s: float) -> tuple[Totals, float]:
        """Return the totals from `start_s` on, and the time of the first reading there."""
        connection, asset = self._connection, self._asset
        row = pruned_row_at(connection, asset.id, start_s) if start_s < self.state.pruned_before_s else None
        row = self._first_hour_from(row.hour * HOUR_S if row else start_s)
        while row is not None:
            totals, reached_s = (
                totals_after(row, start_s, asset) if row.pruned else self._refold(row, start_s)
            )
            if reached_s < inf:
                return totals.plus(sum_hours_from(connection, asset.id, row.hour + 1)), reached_s
            row = first_hour_from(connection, asset.id, row.hour + 1)
        return Totals(), inf

    def _refold(self, row: DutyHour, start_s: float) -> tuple[Totals, float]:
        totals, held, reached_s = Totals(), decode_held(row.carry), inf
        for reading in self._readings_of(row.hour):
            if reading.time_s >= start_s:
                reached_s = min(reached_s, reading.time_s)
                add_stretch(
                    totals, held, held.operating(self._asset), reading.time_s, self._exponent, start_s
                )
            self._take(held, [reading])
        return totals, reached_s


def _tidied(totals: Totals) -> Totals:
    """Clear away what rounding leaves when all of a sum has been taken off again."""
    if totals.running_s < _NO_TIME_S:
        totals = Totals(totals.measured_s if totals.measured_s > _NO_TIME_S else 0.0, totals.gap_s)
    if totals.gap_s < _NO_TIME_S:
        totals.gap_s = 0.0
    return totals
