"""The site's weather, and how each machine is run. Times are seconds since the scenario's start."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import lru_cache

import numpy as np

from bearingwatch.simulators.randomness import KeyedRandom
from bearingwatch.simulators.script import WEEKDAYS, Fault, MachineScript, Shift, SiteScript
from bearingwatch.simulators.vibration import SURFACE_FAULTS, Values
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

_WEEK_H = 168.0
_EPOCH_WEEK_H = 72.0  # the epoch fell on a Thursday
_SPALL_GROWTH = 3.0  # a spall grows in proportion to its size, by this many e-folds in all
_YEAR_S = 365.25 * DAY_S
_WARMEST_S = 203 * DAY_S  # into the year
_WIND_SPANS_S = {2 * DAY_S: 0.75, 5 * HOUR_S: 0.25}  # fronts and squalls, with their shares of the variance
_CUT_IN_M_S, _FULL_SPEED_M_S, _FULL_POWER_M_S, _CUT_OUT_M_S = 3.0, 9.0, 12.0, 25.0
_SLOWEST_GENERATING = 0.55  # of full speed


@dataclass(frozen=True)
class Site:
    script: SiteScript
    start_s: float
    zone: tzinfo
    random: KeyedRandom

    def hour_of_week(self, elapsed_s: Values) -> Values:
        """Return local hours since Monday began."""
        hours = (self.start_s + elapsed_s) / HOUR_S
        whole, positions = np.unique(np.floor(hours), return_inverse=True)
        offsets_h = np.array([_offset_h(self.zone, hour) for hour in whole.tolist()])
        return (hours + offsets_h[positions] + _EPOCH_WEEK_H) % _WEEK_H

    def ambient_c(self, elapsed_s: Values) -> Values:
        ambient = self.script.ambient
        daily = np.cos(2 * np.pi * (self.hour_of_week(elapsed_s) - 15) / 24)  # warmest at 15:00
        weather = self.random.of("weather").wander(elapsed_s, 3 * DAY_S)
        season_k = ambient.season_k * np.cos(2 * np.pi * (self.start_s + elapsed_s - _WARMEST_S) / _YEAR_S)
        return ambient.mean_c + ambient.daily_swing_k * daily + ambient.weather_k * weather + season_k

    def sunshine(self, elapsed_s: Values) -> Values:
        """Return the sun's heat over that of a clear noon."""
        height = np.maximum(np.cos(2 * np.pi * (self.hour_of_week(elapsed_s) - 13) / 24), 0)
        return height * np.clip(0.65 + 0.3 * self.random.of("clouds").wander(elapsed_s, DAY_S), 0.15, 1)

    def wind_m_s(self, elapsed_s: Values) -> Values:
        """Return the length of two Gaussian components, which has the Rayleigh distribution of real wind."""
        north, east = (
            sum(
                share**0.5 * self.random.of("wind", way, span_s).wander(elapsed_s, span_s)
                for span_s, share in _WIND_SPANS_S.items()
            )
            for way in ("north", "east")
        )
        return self.script.ambient.wind_m_s * np.hypot(north, east) / np.sqrt(np.pi / 2)

    def in_shift(self, shifts: Iterable[Shift], elapsed_s: Values) -> Values:
        hour, working = self.hour_of_week(elapsed_s), np.zeros(len(elapsed_s), bool)
        for shift in shifts:
            for day in shift.days:
                working |= (hour - 24 * WEEKDAYS.index(day) - shift.start_h) % _WEEK_H < shift.hours
        return working


@lru_cache(maxsize=10_000)
def _offset_h(zone: tzinfo, epoch_h: float) -> float:
    offset = datetime.fromtimestamp(epoch_h * HOUR_S, zone).utcoffset()
    return offset.total_seconds() / HOUR_S if offset else 0.0


def severity(fault: Fault, elapsed_s: Values) -> Values:
    """Return how far a fault has grown, leaving repairs aside."""
    age_d = elapsed_s / DAY_S - fault.day
    grown = np.clip(age_d / fault.grow_days, 0, 1) if fault.grow_days else 1.0 * (age_d >= 0)
    if fault.kind in SURFACE_FAULTS:
        grown = np.expm1(_SPALL_GROWTH * grown) / np.expm1(_SPALL_GROWTH)
    if fault.until_day is not None:
        grown = grown * (elapsed_s < fault.until_day * DAY_S)
    return fault.severity * grown


def _total(faults: Iterable[Fault], kind: str, elapsed_s: Values) -> Values:
    return sum(severity(fault, elapsed_s) for fault in faults if fault.kind == kind)


@dataclass(frozen=True)
class Operation:
    """One machine's speed and load, as shares of the nominal ones."""

    script: MachineScript
    site: Site
    random: KeyedRandom

    def at(self, elapsed_s: Values) -> tuple[Values, Values]:
        script = self.script
        speed, load = self._profile(elapsed_s)
        state_speed, state_load, _ = self._state(elapsed_s)
        wind_speed, wind_load = self._in_wind(elapsed_s) if script.wind_driven else (1.0, 1.0)
        speed, load = speed * state_speed * wind_speed, load * state_load * wind_load
        if script.drive:
            setting = np.floor(elapsed_s / (script.drive.every_h * HOUR_S) + self.random.uniform())
            speed = speed * self.random.of("drive").between(script.drive.low, script.drive.high, setting)
        demand = script.load_swing * self.random.of("load").wander(elapsed_s, 2 * HOUR_S)
        speed = speed * (1 + _total(script.faults, "overspeed", elapsed_s))
        speed = speed * (1 - 0.015 * demand) * self._running(elapsed_s)  # an induction motor slips with load
        return speed, load * speed**script.load_exponent * np.exp(demand)

    def process_vibration(self, elapsed_s: Values) -> Values:
        """Return the factor by which the product, the flow and the like change the machine's vibration."""
        swing = self.script.vibration_swing * self.random.of("process").wander(elapsed_s, DAY_S)
        return self._state(elapsed_s)[2] * np.exp(swing)

    def floor_mm_s(self, elapsed_s: Values) -> Values:
        floor = self.script.floor
        if not floor.neighbours_mm_s:
            return floor.velocity_mm_s
        running = self.site.in_shift(floor.neighbour_shifts, elapsed_s)
        effort = np.exp(0.2 * self.random.of("neighbours").wander(elapsed_s, 6 * HOUR_S))
        return np.hypot(floor.velocity_mm_s, floor.neighbours_mm_s * effort * running)

    def _state(self, elapsed_s: Values) -> Values:
        """Return the shares of speed, load and vibration."""
        if not self.script.states:
            return 1.0, 1.0, 1.0
        random = self.random.of("state")
        turn = np.floor(elapsed_s / (self.script.state_h * HOUR_S) + random.uniform(-1))
        shares = np.array([(state.speed, state.load, state.vibration) for state in self.script.states])
        return shares[(len(shares) * random.uniform(turn)).astype(int)].T

    def _in_wind(self, elapsed_s: Values) -> tuple[Values, Values]:
        """Speed follows the wind and power its cube, each until the controller caps it."""
        gusts = np.exp(0.1 * self.random.of("gusts").wander(elapsed_s, 15 * MINUTE_S))
        wind_m_s = self.site.wind_m_s(elapsed_s) * gusts
        speed = np.clip(wind_m_s / _FULL_SPEED_M_S, _SLOWEST_GENERATING, 1)
        power = np.minimum(wind_m_s / _FULL_POWER_M_S, 1) ** 3
        return speed * ((wind_m_s >= _CUT_IN_M_S) & (wind_m_s < _CUT_OUT_M_S)), power / speed

    def _profile(self, elapsed_s: Values) -> tuple[Values, Values]:
        if not self.script.profile:
            return 1.0, 1.0
        hours, speeds, loads = np.array(
            [(step.hours, step.speed, step.load) for step in self.script.profile]
        ).T
        ends_s = np.cumsum(hours) * HOUR_S
        step = np.searchsorted(ends_s[:-1], elapsed_s % ends_s[-1], side="right")
        return speeds[step], loads[step]

    def _running(self, elapsed_s: Values) -> Values:
        running = self.site.in_shift(self.script.shifts, elapsed_s) if self.script.shifts else True
        if bursts := self.script.bursts:
            period, minute = np.divmod(elapsed_s / MINUTE_S, bursts.every_minutes)
            start = self.random.of("burst").between(0, bursts.every_minutes - bursts.minutes, period)
            running &= (minute >= start) & (minute < start + bursts.minutes)
        for stop in self.script.stops:
            since_s = elapsed_s - stop.day * DAY_S
            into_s = since_s % (stop.every_days * DAY_S) if stop.every_days else since_s
            running &= (since_s < 0) | (into_s >= stop.hours * HOUR_S)
        trip = self.random.of("trip").uniform(np.floor(elapsed_s / HOUR_S + self.random.uniform()))
        return running & (trip >= self.script.trips_per_week / _WEEK_H)
