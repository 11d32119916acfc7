"""Service life: what is known of one bearing, turned into its hazards."""

from math import log
from typing import NamedTuple

from bearingwatch.analytics.life.field_rates import FieldRate
from bearingwatch.analytics.life.forecast import LONGEST_RATING_LIFE_H, WEIBULL_SLOPE
from bearingwatch.analytics.life.hazards import (
    Cause,
    Hazard,
    around,
    at_random,
    hours_until,
    leading_cause,
    perhaps,
    wear_out,
)
from bearingwatch.analytics.life.model import DutyModel
from bearingwatch.analytics.life.rating import heaviest_load_n
from bearingwatch.analytics.lubrication.intervals import LIFE_OVER_INTERVAL

GREASE_SLOPE = log(log(0.9) / log(0.99)) / log(LIFE_OVER_INTERVAL)  # 2.4, from SKF's L10 = 2.7 L01
_OLDEST_GREASE = 2.5  # lives; one that has lasted longer shows that the estimate of its life was too short


# ISO 281 holds up to the smaller of C0 and half of C. Rigs loaded beyond that fail far sooner than it says,
# with a wide scatter and at any age.
OVERLOADED_LIFE = 0.12  # the median, in basic lives; fitted by benchmarks/life_forecast.py
_FULLY_BEYOND = 1.2  # times that load

# No maker gives a life for heat that has no reason. These are our own: one in ten fail within 8 months at
# 20 K above normal, within 4 weeks at 35 K and within 4 days at 50 K.
_HARMLESS_K = 5.0
_DOUBLING_K = 5.0
_HEAT_L10_H = 40_000.0
_AT_LIMIT_K = 40.0  # the bearing's temperature limit counts as this far above normal, and 20 K less as none
_STARVED_L10_H = 500.0  # our own too

SURE = 0.8


class Duty(NamedTuple):
    """The recent mean, while running."""

    speed_rpm: float
    load_n: float  # equivalent
    temperature_c: float | None
    l10_per_h: float
    lnm_per_h: float


class Damage(NamedTuple):
    """The chance that what the sensors show is damage, and the time it then leaves."""

    chance: float
    median_h: float
    slope: float

    @property
    def p10_h(self) -> float:
        return float(self.median_h / 9 ** (1 / self.slope))

    @property
    def is_sure(self) -> bool:
        return self.chance >= SURE


class Situation(NamedTuple):
    duty: Duty | None  # None where no speed is known
    field_rate: FieldRate
    lnm_consumed: float = 0.0
    lubricant_used: float = 0.0  # of its interval, by hours or by date; of a sealed-in grease, of its life
    lubricant_age_h: float = 0.0  # running hours since it was renewed
    temperature_c: float | None = None  # the present one, measured
    above_normal_k: float = 0.0
    starved: float = 0.0  # the chance that the lubricant has run short, as friction and heat have risen
    damage: Damage | None = None

    @property
    def is_starved(self) -> bool:
        return self.starved >= 0.5


class ServiceLife(NamedTuple):
    """Running hours within which 10, 50 and 90 % of such bearings fail, if nothing is done."""

    p10_h: float
    p50_h: float
    p90_h: float
    limited_by: Cause
    hazards: list[Hazard]

    @property
    def basis(self) -> str:
        return "condition" if self.limited_by in ("damage", "heat") else "fatigue"


def service_life(model: DutyModel, situation: Situation) -> ServiceLife:
    hazards = hazards_of(model, situation)
    p10_h, p50_h, p90_h = (hours_until(hazards, risk) for risk in (0.1, 0.5, 0.9))
    cause = leading_cause(hazards, p10_h)
    if cause == "other":  # steady, so it leads at first even where wear ends most bearings
        cause = leading_cause(hazards, p50_h)
    return ServiceLife(p10_h, p50_h, p90_h, cause, hazards)


def hazards_of(model: DutyModel, situation: Situation) -> list[Hazard]:
    hazards = [at_random("other", *situation.field_rate[:2])]
    if duty := situation.duty:
        hazards += _fatigue(model, duty, situation)
        hazards += _lubricant(model, duty, situation)
    if (heat_k := excess_heat_k(model, situation)) > 0:
        l10_h = _HEAT_L10_H / (2 ** (min(heat_k, 200.0) / _DOUBLING_K) - 1 + 1e-12)
        hazards.append(wear_out("grease" if situation.is_starved else "heat", l10_h, 1.0))
    if situation.starved > 0:
        hazards.append(perhaps(wear_out("grease", _STARVED_L10_H, 1.0), situation.starved))
    if (damage := situation.damage) and damage.chance > 0:
        hazards.append(perhaps(around("damage", damage.median_h, damage.slope), damage.chance))
    return hazards


def excess_heat_k(model: DutyModel, situation: Situation) -> float:
    """Return the heat that costs life: above the bearing's normal, or near its limit."""
    above_k = situation.above_normal_k
    if situation.temperature_c is not None:
        above_k = max(above_k, _AT_LIMIT_K + 2 * (situation.temperature_c - model.temperature_limit_c))
    return max(0.0, above_k - _HARMLESS_K)


def load_over_formula_range(model: DutyModel, duty: Duty) -> float:
    return duty.load_n / heaviest_load_n(model.spec)


def _fatigue(model: DutyModel, duty: Duty, situation: Situation) -> list[Hazard]:
    if duty.lnm_per_h <= 0:
        return []
    life_h = min(1 / duty.lnm_per_h, LONGEST_RATING_LIFE_H)
    hazards = [wear_out("fatigue", life_h, WEIBULL_SLOPE, situation.lnm_consumed * life_h)]
    if (beyond := load_over_formula_range(model, duty)) > 1:
        yielding = around("fatigue", OVERLOADED_LIFE / duty.l10_per_h, 1.0)
        hazards.append(perhaps(yielding, log(beyond) / log(_FULLY_BEYOND)))
    return hazards


def _lubricant(model: DutyModel, duty: Duty, situation: Situation) -> list[Hazard]:
    """A lubricant that is renewed on time adds nothing to the field rate, which is of such bearings.

    The longer it is overdue, the likelier it is to be left for good: surely so at twice its interval.
    """
    sealed = model.grease.task == "sealed_for_life"
    if not model.spec.is_rated or (not sealed and situation.lubricant_used <= 1):
        return []
    life_h = model.schedule.neglected_life_h(
        duty.speed_rpm * model.turns_per_cycle, duty.load_n, model.lubricant_temperature_c(duty.temperature_c)
    )
    age_h = situation.lubricant_used * life_h if sealed else situation.lubricant_age_h
    spent = wear_out("grease", life_h, GREASE_SLOPE, min(age_h, _OLDEST_GREASE * life_h))
    return [spent if sealed else perhaps(spent, situation.lubricant_used - 1)]
