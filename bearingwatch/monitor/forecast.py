"""From a bearing's totals and what its sensors show to its service life, and to the signals of the totals."""

import sqlite3
import time
from collections.abc import Iterable, Mapping
from math import inf
from typing import NamedTuple

from bearingwatch.analytics.condition.forecast import damage_of
from bearingwatch.analytics.life.field_rates import SiteRecord, field_rate, site_record
from bearingwatch.analytics.life.service import ServiceLife, Situation, excess_heat_k, service_life
from bearingwatch.monitor.duty.usage import Usage
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.rules.signals import USED_SIGNALS
from bearingwatch.storage.served_lives import served_lives
from bearingwatch.storage.statuses import ForecastPoint
from bearingwatch.times import DAY_S, HOUR_S

# As in the rule grease_starved: smooth noise that has grown, with heat and without impacts.
_FRICTION_GROWTH = (1.25, 2.0)  # from no sign to a sure one
_WARM_K = 2.0
_IMPULSIVE = 1.3


class Forecast(NamedTuple):
    situation: Situation
    life: ServiceLife | None  # None where nothing is known of the bearing, or of how it runs
    as_of_s: float | None


class FailureRecord:
    """The site's own record. Reading it takes a pass over all bearings, so it is kept for an hour."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._tallies: SiteRecord = {}
        self._due_s = self._soonest_s = -inf

    def outdate(self) -> None:
        self._due_s = self._soonest_s

    def tallies(self, plant: Plant) -> SiteRecord:
        if (began_s := time.monotonic()) >= self._due_s:
            cpu_s = time.thread_time()
            self._tallies = site_record(served_lives(self._connection, plant))
            # Thousands may be outdated in a row, as at an upgrade; reading may take a tenth of that time.
            self._soonest_s = began_s + 10 * (time.thread_time() - cpu_s)
            self._due_s = began_s + HOUR_S
        return self._tallies


def totals_signals(
    asset: Asset, usage: Usage, judged: Judged, time_s: float, visited_s: float | None
) -> dict[str, float]:
    """Return what the rules see of the totals. Once damage has an alert, fatigue needs none."""
    fatigue, task, by_fatigue = usage.fatigue, asset.duty.grease.task, usage.by_fatigue
    unvisited_d = None if visited_s is None else (time_s - visited_s) / DAY_S
    found = {
        USED_SIGNALS[task]: usage.grease.used_at(time_s),
        "life_left_h": by_fatigue.p10_h if by_fatigue and not judged.trends.course.damaged else None,
        "life_used": fatigue.lnm_consumed,
        "lnm_h": fatigue.lnm_h,
        "running_hours": fatigue.running_hours or 0.0,
        "uninspected_d": unvisited_d,
        "oil_unchecked_d": unvisited_d if task == "oil" else None,
    }
    return {name: value for name, value in found.items() if value is not None}


def forecast_point(
    time_s: float, life: ServiceLife | None, usage: Usage, normals: Iterable[float | None], judged: Judged
) -> ForecastPoint:
    hours = (*life[:3], life.basis) if life else (None,) * 4
    used = (usage.fatigue.l10_consumed, usage.fatigue.lnm_consumed, usage.grease.consumed)
    return ForecastPoint._make(
        (time_s, *hours, *used, *normals, judged.conditions.values.get("damage_index"))
    )


def forecast_of(
    asset: Asset, usage: Usage, judged: Judged, record: SiteRecord, as_of_s: float | None
) -> Forecast:
    fatigue, grease, duty, signals = usage.fatigue, usage.grease, usage.duty, judged.conditions.values
    # A stopped bearing has cooled, but will be as hot again.
    temperature_c = duty.temperature_c if judged.run.stopped and duty else signals.get("temperature_c")
    starved = _starved(signals)
    situation = Situation(
        duty,
        field_rate(asset.machine.kind, asset.bearing.environment, record),
        lnm_consumed=fatigue.lnm_consumed or 0.0,
        lubricant_used=(as_of_s and grease.used_at(as_of_s)) or 0.0,
        lubricant_age_h=(grease.consumed or 0.0) * (grease.interval_h or 0.0),
        temperature_c=temperature_c,
        above_normal_k=signals.get("temperature_excess_k", 0.0),
        starved=starved,
        damage=damage_of(judged.trends.course, duty.l10_per_h if duty else 0.0, starved),
    )
    known = situation.damage or (asset.spec.is_rated and (duty or excess_heat_k(asset.duty, situation)))
    return Forecast(situation, service_life(asset.duty, situation) if known else None, as_of_s)


def _starved(signals: Mapping[str, float]) -> float:
    if signals.get("temperature_excess_k", 0.0) <= _WARM_K or signals.get("impulsiveness", 1.0) > _IMPULSIVE:
        return 0.0
    low, high = _FRICTION_GROWTH
    return min(max((signals.get("friction_growth", 1.0) - low) / (high - low), 0.0), 1.0)
