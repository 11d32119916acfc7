"""Grease life, regreasing and oil change intervals, as formulas and tables."""

from math import log2
from typing import Literal, NamedTuple

from bearingwatch.analytics.elementwise import Values, clip, pick, power
from bearingwatch.catalog.spec import BearingSpec

Environment = Literal["normal", "dusty", "wet"]

LONGEST_INTERVAL_H = 30_000.0  # SKF advises none longer
SHORTEST_INTERVAL_H = 24.0
LONGEST_INTERVAL_D = 365.0  # ABB: at least once a year
HALVING_DMN = 100_000.0  # as in Koyo eq. 12-1 at 70 °C, and in motor makers' tables
LIFE_OVER_INTERVAL = 2.7  # SKF: at the interval 1 % of greases have failed, at this multiple 10 %
LONGEST_LIFE_H = 100_000.0  # where SKF's chart for sealed bearings ends
SEALED_COOL_C = 50.0  # Koyo eq. 12-1 gives no more life below this
UNIT_TABLE_MAX_DN = 70_000
_HALVINGS_PER_DECADE = log2(10)
SEALED_MAX_C, SEALED_MAX_DMN, SEALED_MAX_LOAD_RATIO = 120.0, 500_000.0, 0.16  # where Koyo eq. 12-1 ends


class Interval(NamedTuple):
    """A maker's ranges, from the cautious end to the relaxed one."""

    hours: tuple[float, float]
    days: tuple[float, float]


# NTN table 11.2
UNIT_INTERVALS = (
    Interval((1500, 3000), (182, 365)),
    Interval((1000, 2000), (91, 182)),
    Interval((500, 700), (30, 30)),
    Interval((300, 700), (30, 30)),
    Interval((100, 100), (7, 7)),
    Interval((100, 500), (7, 30)),
    Interval((30, 100), (1, 7)),
)
_SLOW, _FAST, _WARM, _HOT, _VERY_HOT, _DUSTY, _WET = range(len(UNIT_INTERVALS))
CROSSED_ROLLER_INTERVAL = Interval((4380, 8760), (182, 365))  # 6 to 12 months


def _decades_lost_to_load(load_ratio: Values) -> Values:
    """Return the term for P / C of Koyo eq. 12-1, which SKF's table matches."""
    return 3.125 * (clip(load_ratio, 0.04, 10.0) - 0.04)


def sealed_grease_life_h(dmn: Values, load_ratio: Values, temperature_c: Values) -> Values:
    """Return the grease life of a sealed or shielded ball bearing (Koyo eq. 12-1), at least an hour.

    `dmn` is mean diameter times speed and `load_ratio` is P / C. Beyond its range the formula is continued.
    """
    dmn, temperature_c = clip(dmn, 125_000.0), clip(temperature_c, SEALED_COOL_C)
    # Continued, the cross term would make heat lengthen the life, and speed too.
    cross = 1.8e-8 * clip(dmn, 0.0, SEALED_MAX_DMN) * clip(temperature_c, 0.0, 240.0)
    log_life = 6.10 - 4.4e-6 * dmn - 0.021 * temperature_c + cross
    return clip(power(10.0, log_life - _decades_lost_to_load(load_ratio)), 1.0)


def speed_weight(spec: BearingSpec) -> float:
    """Return how much harder than a radial ball bearing the type works its grease: our own figures."""
    if spec.is_thrust:
        return 2.0 if spec.is_ball else 4.0
    return 1.0 if spec.is_ball else 1.25 if spec.type in ("cylindrical_roller", "needle_roller") else 2.0


def open_interval_h(
    weighted_dmn: Values, load_ratio: Values, temperature_c: Values, from_c: float = 70.0
) -> Values:
    """Return the regreasing interval in a clean place and on a level shaft.

    It halves for each 15 K above 70 °C, and doubles for each below, down to `from_c`.
    """
    by_load = _HALVINGS_PER_DECADE * _decades_lost_to_load(load_ratio)
    by_heat = (clip(temperature_c, from_c) - 70.0) / 15.0
    return LONGEST_INTERVAL_H * power(0.5, weighted_dmn / HALVING_DMN + by_load + by_heat)


def gear_oil_change_h(temperature_c: Values, synthetic: bool) -> Values:
    """Return Flender's service life of a gear unit's oil, which halves for each 10 K above 80 °C."""
    return (20_000.0 if synthetic else 10_000.0) * power(0.5, (clip(temperature_c, 80.0) - 80) / 10)


def oil_bath_change_h(temperature_c: Values) -> Values:
    """Return SKF's interval for a bearing's own oil bath: a year up to 50 °C, three months at 100 °C."""
    return 8760.0 * power(0.5, (clip(temperature_c, 50.0) - 50) / 25)


def unit_row(dn: Values, temperature_c: Values, environment: Environment) -> Values:
    """Return the place in UNIT_INTERVALS. Beyond the table, the nearest row."""
    if environment == "wet":
        return _WET
    row = _DUSTY
    if environment != "dusty":
        row = pick((dn <= 40_000) & (temperature_c >= -15), _SLOW, _FAST)
        row = pick(temperature_c > 80, pick(temperature_c > 100, _HOT, _WARM), row)
    return pick(temperature_c > 150, _VERY_HOT, row)
