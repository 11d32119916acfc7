"""Basic rating life, and its factors for reliability, temperature and oscillation."""

from bearingwatch.analytics.elementwise import Values, interpolate
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError

BALL_EXPONENT = 3.0
ROLLER_EXPONENT = 10 / 3
DERATING_FROM_C = 150.0
DERATING_TABLE_ENDS_C = 250.0

# Koyo table 5-3, NTN table 8.2
_RELIABILITY_PCT = (90, 95, 96, 97, 98, 99, 99.2, 99.4, 99.6, 99.8, 99.9, 99.92, 99.94, 99.95)
_A1 = (1, 0.64, 0.55, 0.47, 0.37, 0.25, 0.22, 0.19, 0.16, 0.12, 0.093, 0.087, 0.080, 0.077)


def life_exponent(spec: BearingSpec) -> float:
    return BALL_EXPONENT if spec.is_ball else ROLLER_EXPONENT


def heaviest_load_n(spec: BearingSpec) -> float:
    """Return the load at which the life formula's range ends (Koyo section 5-2-2)."""
    return min(spec.c_n / 2, spec.c0_n or spec.c_n)


def life_used_per_h(rating_n: Values, load_n: Values, speed_rpm: Values, exponent: float) -> Values:
    """Return 1 / L10h (Koyo eq. 5-1, 5-2). This way round it is finite without load."""
    return 60e-6 * speed_rpm * (load_n / rating_n) ** exponent


def life_from_rate(used_per_unit: float) -> float | None:
    """Return the life that a rate of use gives, or None where nothing is used up."""
    return 1 / used_per_unit if used_per_unit > 1e-30 else None


def required_rating_n(load_n: Values, speed_rpm: Values, life_h: Values, exponent: float) -> Values:
    """Return the C that reaches `life_h` (Koyo eq. 5-4)."""
    return load_n * (life_h * 60e-6 * speed_rpm) ** (1 / exponent)


def reliability_factor(reliability_pct: float) -> float:
    """Return a1."""
    if not _RELIABILITY_PCT[0] <= reliability_pct <= _RELIABILITY_PCT[-1]:
        raise InputError(f"the reliability must be from 90 to 99.95 per cent, not {reliability_pct:g}")
    return float(interpolate(reliability_pct, _RELIABILITY_PCT, _A1))


def temperature_factor(temperature_c: Values) -> Values:
    """Return the share of C that is left when hot (Koyo table 5-1, continued in a line beyond 250 °C)."""
    return interpolate(temperature_c, (DERATING_FROM_C, 175, 200, 250, 400), (1, 0.95, 0.90, 0.75, 0.30))


def critical_swing_deg(spec: BearingSpec) -> float:
    """Return the swing below which the elements' tracks no longer meet (NTN table 8.6)."""
    elements = spec.geometry.elements if spec.geometry else 10
    half_deg: float = interpolate(elements, (6, 10, 15), (17, 10, 7))
    return 2 * half_deg * min(1, 15 / elements)


def revolutions_per_oscillation(swing_deg: float) -> float:
    """Return how many revolutions wear as much as one swing there and back."""
    return swing_deg / 180
