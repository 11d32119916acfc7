"""Viscosity at running temperature, and the viscosity that a bearing needs."""

import math

from msgspec import Struct

from bearingwatch.analytics.elementwise import Values, clip, interpolate, power
from bearingwatch.catalog.spec import BearingSpec

_KELVIN = 273.15
_MOST_DECADES = 6.0  # a million mm²/s is solid, for a bearing's purposes

# ISO viscosity grades at viscosity index 100: mm²/s at 40 °C -> at 100 °C.
_GRADES = {2: 1.0, 5: 1.7, 10: 2.66, 22: 4.3, 32: 5.36, 46: 6.76, 68: 8.73, 100: 11.4, 150: 15.0, 220: 19.4}
_GRADES |= {320: 24.9, 460: 31.6, 680: 40.9, 1000: 52.6, 1500: 68.3, 3200: 110.0}
_LOG_40, _LOG_100 = [math.log(v) for v in _GRADES], [math.log(v) for v in _GRADES.values()]


class Walther(Struct, frozen=True):
    """log log (v + 0.7) = a - b log T, with T in kelvin (ASTM D341)."""

    a: float
    b: float

    @classmethod
    def through(cls, at_40_mm2_s: float, at_100_mm2_s: float | None = None) -> "Walther":
        """Fit the line. Without the value at 100 °C, the oil is taken to have viscosity index 100."""
        if at_100_mm2_s is None:
            at_100_mm2_s = math.exp(interpolate(math.log(at_40_mm2_s), _LOG_40, _LOG_100))
        cold, hot = (math.log10(math.log10(value + 0.7)) for value in (at_40_mm2_s, at_100_mm2_s))
        b = (cold - hot) / math.log10((100 + _KELVIN) / (40 + _KELVIN))
        return cls(cold + b * math.log10(40 + _KELVIN), b)

    def viscosity_mm2_s(self, temperature_c: Values) -> Values:
        decades = 10.0**self.a * (temperature_c + _KELVIN) ** -self.b
        return power(10.0, clip(decades, 0.0, _MOST_DECADES)) - 0.7


def reference_viscosity_mm2_s(speed_rpm: Values, pitch_diameter_mm: float) -> Values:
    """Return v1 (NTN eq. 8.11, 8.12). The catalogue misprints the second 4500 as 45000."""
    slow = 1.0 * (speed_rpm < 1000.0)
    factor, exponent = 4500.0 + slow * (45_000.0 - 4500.0), -0.5 - slow * (0.83 - 0.5)
    return factor / math.sqrt(pitch_diameter_mm) * speed_rpm**exponent


def min_oil_viscosity_mm2_s(spec: BearingSpec) -> float:
    """Return the least viscosity at running temperature (Koyo table 12-7)."""
    if spec.type == "spherical_thrust_roller":
        return 32.0
    return 13.0 if spec.is_ball or spec.type in ("cylindrical_roller", "needle_roller") else 20.0


def lightest_grade(viscosity_mm2_s: float, temperature_c: float) -> int | None:
    """Return the thinnest ISO VG that keeps this viscosity at this temperature."""
    fitting = (vg for vg in _GRADES if Walther.through(vg).viscosity_mm2_s(temperature_c) >= viscosity_mm2_s)
    return next(fitting, None)
