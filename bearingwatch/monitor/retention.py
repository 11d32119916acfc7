"""Rolling hours up and thinning old data, in steps so small that ingest goes on between them.

Each chore is a generator that yields wherever the transaction may end. Anything may be ingested there,
so after a yield it looks again before it deletes.
"""

import time
from bisect import bisect_right
from collections.abc import Iterator
from math import floor, log

from bearingwatch.monitor.duty.pruned import merged
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.monitor.operation.held import idle_power_kw
from bearingwatch.storage import pruning, rollups, waveforms
from bearingwatch.storage.duty_hours import hours_from, is_pruned
from bearingwatch.storage.events import replacements_of
from bearingwatch.storage.influx.outbox import oldest_unsent_s
from bearingwatch.storage.pruning import SampledWaveform
from bearingwatch.storage.readings import file_readings
from bearingwatch.storage.receipts import keep_newest_receipts
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

OPEN_FOR_S = 7 * DAY_S  # after its last late reading, so that the files of one import can overlap
_ROLL_UP_EVERY_S = 5 * MINUTE_S
_THIN_EVERY_S = 6 * HOUR_S
_STEP_S = 0.01
_HOURS_AT_ONCE = 4
_MONTH_S = 30 * DAY_S
_LIKE_SPEED = log(1.1)
_RECEIPTS, _RECEIPTS_PER_BEARING = 200_000, 20

Chore = Iterator[None]


class Housekeeper:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor, self._connection = monitor, monitor.connection
        self._round: Chore | None = None
        self._roll_up_at_s = self._thin_at_s = time.monotonic()

    def step(self) -> bool:
        """Work for a moment, if anything is due. True if there is more."""
        started_s = time.monotonic()
        if self._round is None:
            if started_s < self._roll_up_at_s:
                return False
            self._roll_up_at_s = started_s + _ROLL_UP_EVERY_S
            if thin := started_s >= self._thin_at_s:
                self._thin_at_s = started_s + _THIN_EVERY_S
            self._round = self._chores(time.time(), thin)
        chores, self._round = self._round, None  # a failure ends the round
        with self._monitor.transaction():
            more = any(time.monotonic() - started_s > _STEP_S for _ in chores)
        self._round = chores if more else None
        return more

    def tidy(self, now_s: float) -> None:
        """Do a whole round at once."""
        with self._monitor.transaction():
            for _ in self._chores(now_s, thin=True):
                pass

    def _chores(self, now_s: float, thin: bool) -> Chore:
        monitor = self._monitor
        for bearing in list(monitor.plant.assets):
            yield
            if bearing not in monitor.plant.assets:
                continue
            with monitor.reading(bearing) as tracked:
                newest_s = tracked.newest_s
            if newest_s is None:
                continue
            for hour in rollups.unrolled_hours(self._connection, bearing, 0, int(newest_s // HOUR_S)):
                file_readings(self._connection)
                rollups.roll_up(self._connection, bearing, hour, now_s)
                yield
            if thin:
                today_s = min(now_s, newest_s) // DAY_S * DAY_S
                yield from self._thin_waveforms(bearing, today_s)
                yield from self._prune_readings(bearing, today_s, now_s)
                yield from self._merge_days(bearing, today_s)
        if thin:
            count = _RECEIPTS + _RECEIPTS_PER_BEARING * len(monitor.plant.assets)
            keep_newest_receipts(self._connection, count)

    def _prune_readings(self, bearing: str, today_s: float, now_s: float) -> Chore:
        connection, monitor = self._connection, self._monitor
        while bearing in monitor.plant.assets:
            before_s = min(
                today_s - monitor.plant.file.retention.readings_days * DAY_S,
                oldest_unsent_s(connection, bearing),
                pruning.oldest_unanalysed_s(connection, bearing),
            )
            hours = pruning.prunable_hours(connection, bearing, before_s, now_s - OPEN_FOR_S, _HOURS_AT_ONCE)
            if not hours:
                return
            for hour in hours:
                pruning.prune_hour(connection, bearing, hour, idle_power_kw(monitor.plant.assets[bearing]))
            pruning.prune_judging(connection, bearing, hours[-1] * HOUR_S)
            monitor.note_pruned(bearing, (hours[-1] + 1) * HOUR_S)
            yield

    def _merge_days(self, bearing: str, today_s: float) -> Chore:
        connection = self._connection
        before_s = today_s - self._monitor.plant.file.retention.hourly_days * DAY_S
        for day in pruning.mergeable_days(connection, bearing, before_s):
            rows = [row for row in hours_from(connection, bearing, day * 24, 24) if row.hour // 24 == day]
            if all(row.pruned for row in rows) and (day + 1) * DAY_S <= oldest_unsent_s(connection, bearing):
                pruning.merge_day(connection, bearing, day, merged(rows))
            yield

    def _thin_waveforms(self, bearing: str, today_s: float) -> Chore:
        connection, plant = self._connection, self._monitor.plant
        if bearing not in plant.assets:
            return
        retention = plant.file.retention
        old = pruning.sampled_waveforms(connection, bearing, today_s - retention.waveforms_days * DAY_S)
        if not old:
            return
        replaced_s = (time_s for _, time_s in replacements_of(connection, bearing))
        fitted_s = sorted([plant.assets[bearing].installed_s or 0.0, *replaced_s])
        for waveform in _spare(old, fitted_s, today_s - retention.readings_days * DAY_S):
            if bearing not in self._monitor.plant.assets:
                return
            with self._monitor.reading(bearing) as tracked:
                needed = waveform.id in (tracked.state.judged.waveform or ())[:1]  # an alert would cite it
            if needed or pruning.is_cited(connection, waveform.id):
                continue
            # Until its hour is pruned, the row is what recognises a repeat.
            gone = is_pruned(connection, bearing, waveform.time_s)
            if gone and waveform.time_s < oldest_unsent_s(connection, bearing):
                waveforms.drop_waveform(connection, waveform.id)
            else:
                waveforms.drop_samples(connection, waveform.id)
            yield


def _spare(
    old: list[SampledWaveform],
    fitted_s: list[float],
    monthly_before_s: float,
) -> Iterator[SampledWaveform]:
    """Yield all but the first of each axis and period, and each life's first healthy one at each speed."""
    taken: set[tuple[object, ...]] = set()
    for waveform in old:
        life, time_s = bisect_right(fitted_s, waveform.time_s), waveform.time_s
        period_s = _MONTH_S if time_s < monthly_before_s else DAY_S
        roles: set[tuple[object, ...]] = {(life, waveform.axis, period_s, time_s // period_s)}
        if waveform.verdict == "healthy":
            speed = floor(log(abs(waveform.speed_rpm or 0.0) + 1.0) / _LIKE_SPEED)
            roles.add((life, waveform.axis, "reference", speed))
        if roles <= taken and not waveform.cited:
            yield waveform
        taken |= roles
