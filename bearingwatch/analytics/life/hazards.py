"""Competing ways to fail. Each is a cumulative hazard over the running hours to come, and they add."""

from collections.abc import Callable, Sequence
from math import exp, expm1, log, log1p
from typing import Literal, NamedTuple

Cause = Literal["fatigue", "grease", "heat", "damage", "other"]

_AT_L10 = -log(0.9)
_SHORTEST_H, _LONGEST_H = 1e-4, 1e9


class Hazard(NamedTuple):
    cause: Cause
    within: Callable[[float], float]  # of running hours from now


def wear_out(cause: Cause, l10_h: float, slope: float, age_h: float = 0.0) -> Hazard:
    """Weibull, for a part that has survived `age_h`. One in ten new ones fail within `l10_h`."""
    if age_h < 1e-9 * l10_h:
        return Hazard(cause, lambda hours: _AT_L10 * (hours / l10_h) ** slope)
    survived = _AT_L10 * (age_h / l10_h) ** slope
    return Hazard(cause, lambda hours: survived * expm1(slope * log1p(hours / age_h)))


def at_random(cause: Cause, failures: float, in_h: float) -> Hazard:
    """A steady rate that is known as well as `failures` in `in_h` hours tell it (a gamma distribution)."""
    return Hazard(cause, lambda hours: failures * log1p(hours / in_h))


def around(cause: Cause, median_h: float, slope: float) -> Hazard:
    """Log-logistic: p10 and p90 lie a factor of 9^(1 / slope) on either side of the median."""
    return Hazard(cause, lambda hours: log1p((hours / median_h) ** slope))


def perhaps(hazard: Hazard, chance: float) -> Hazard:
    """A hazard that is only there with some chance. A small one shortens p10 and leaves p90 long."""
    if chance >= 1:
        return hazard
    within = hazard.within
    return Hazard(hazard.cause, lambda hours: -log1p(chance * expm1(-within(hours))))


def risk_within(hazards: Sequence[Hazard], hours: float) -> float:
    return -expm1(-sum([within(hours) for _, within in hazards])) if hours > 0 else 0.0


def hours_until(hazards: Sequence[Hazard], risk: float) -> float:
    """Return the running hours in which the risk of failing reaches `risk`."""
    curves, wanted = [within for _, within in hazards], log(-log1p(-risk))

    def excess(log_h: float) -> float:  # nearly straight on these scales
        hours = exp(log_h)
        return log(sum([within(hours) for within in curves]) + 1e-300) - wanted

    # The Illinois method. SciPy's root finders take 0.4 s to load, and several times as long for each status.
    kept, newest = log(_SHORTEST_H), log(_LONGEST_H)
    at_kept, at_newest = excess(kept), excess(newest)
    if at_kept > 0 or at_newest < 0:
        return _SHORTEST_H if at_kept > 0 else _LONGEST_H
    while abs(at_newest) > 1e-9 and abs(newest - kept) > 1e-9:
        between = newest - at_newest * (newest - kept) / (at_newest - at_kept)
        at_between = excess(between)
        kept, at_kept = (newest, at_newest) if at_between * at_newest < 0 else (kept, at_kept / 2)
        newest, at_newest = between, at_between
    return exp(newest)


def leading_cause(hazards: Sequence[Hazard], hours: float) -> Cause:
    totals: dict[Cause, float] = {}
    for cause, within in hazards:
        totals[cause] = totals.get(cause, 0.0) + within(hours)
    return max(totals, key=totals.__getitem__)
