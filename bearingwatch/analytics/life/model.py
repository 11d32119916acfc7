"""One bearing in its place: how fast any duty uses up its life and its grease.

The monitor, the what-if and the `life` command all calculate through `DutyModel.wear`.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec import Struct

from bearingwatch.analytics.elementwise import Values, any_of
from bearingwatch.analytics.life import modification, rating, requirements
from bearingwatch.analytics.life.modification import Cleanliness, life_modification
from bearingwatch.analytics.life.rating import DERATING_FROM_C, life_used_per_h
from bearingwatch.analytics.loads.equivalent import load_rule
from bearingwatch.analytics.loads.loading import Loading, LoadSource, assumed_loading
from bearingwatch.analytics.loads.mean import rotating_mean_n
from bearingwatch.analytics.loads.ribs import AxialDuty, permissible_axial_load_n
from bearingwatch.analytics.loads.thrust import thrust_limit
from bearingwatch.analytics.lubrication import greases, intervals
from bearingwatch.analytics.lubrication.greases import Lubricant
from bearingwatch.analytics.lubrication.schedules import Greasing, Task, schedule_for
from bearingwatch.analytics.lubrication.viscosity import Walther, reference_viscosity_mm2_s
from bearingwatch.catalog.spec import BearingSpec

ASSUMED_TEMPERATURE_C = 70.0  # that of the catalogues' examples, and the warmest that costs no grease life

# Far beyond any machine, and near enough that no power overflows.
_HUGE = 1e12
_TINY = 1e-9
_NEXT_TO_NOTHING_N = 1e-30
_COLDEST_C, _HOTTEST_C = -200.0, 1000.0


@dataclass(frozen=True, slots=True)
class Conditions:
    """All that is known of a bearing's place apart from the readings. None is not known."""

    loading: Loading | None = None
    speed_rpm: float | None = None
    temperature_c: float | None = None
    lubricant: Lubricant | None = None
    viscosity_mm2_s: float | None = None  # at running temperature, in place of the lubricant's
    cleanliness: Cleanliness | None = None
    ec: float | None = None
    greasing: Greasing = field(default_factory=Greasing)
    swing_deg: float | None = None  # end to end; speeds are then oscillations per minute
    axial_duty: AxialDuty = "continuous"
    shock: bool = False
    precise: bool = False
    required_life_h: float | None = None
    min_static_safety: float | None = None
    max_temperature_c: float | None = None


class Rates(Struct, frozen=True, gc=False):
    """The loads, and the fractions of L10, modified life and the grease used per running hour."""

    radial_load_n: float
    axial_load_n: float
    moment_nm: float
    equivalent_load_n: float
    load_source: LoadSource
    l10_per_h: float
    lnm_per_h: float
    grease_per_h: float
    kappa: float | None
    a_iso: float | None
    static_safety: float | None


class Wear(Struct, gc=False):
    """The part of Rates that needs the shaft to turn."""

    l10_per_h: Values
    lnm_per_h: Values
    grease_per_h: Values
    kappa: Values
    a_iso: Values


# The mean radial, axial and moment load, the equivalent load, where they come from, and the static safety.
_Loads = tuple[float, float, float, float, LoadSource, float | None]


class GreasePlan(NamedTuple):
    task: Task
    quantity_g: float | None
    calendar_limit_d: float | None  # at nominal speed and temperature
    name: str | None  # of the lubricant inside; None where it is only assumed
    source: str


class DutyModel:
    def __init__(self, spec: BearingSpec, conditions: Conditions | None = None) -> None:
        self.spec = spec
        self.conditions = conditions = conditions or Conditions()
        self.life_exponent = rating.life_exponent(spec)
        self.required_life_h = conditions.required_life_h
        self.rule = load_rule(spec)
        self.loading = conditions.loading or assumed_loading(spec)
        self.pitch_diameter_mm = spec.mean_diameter_mm
        given_c = conditions.temperature_c
        self.usual_temperature_c = ASSUMED_TEMPERATURE_C if given_c is None else given_c
        self._usual_peaks_n = self.loading.peak_n(0.0, None, None)
        self._is_rated = spec.is_rated
        self._usual_loads = self._loads(0.0, None, None, None, None)
        self._last: tuple[tuple[float | None, ...], Rates] | None = None
        self._set_motion(conditions.swing_deg)
        self._set_lubrication(conditions)
        self._set_modification(conditions)
        self._set_limits(conditions)

    def _set_motion(self, swing_deg: float | None) -> None:
        self.turns_per_cycle = self.fatigue_turns_per_cycle = 1.0
        if swing_deg:
            # A swing below the critical one earns no further life (NTN section 8.11).
            credited_deg = max(swing_deg, rating.critical_swing_deg(self.spec))
            self.turns_per_cycle = rating.revolutions_per_oscillation(swing_deg)
            self.fatigue_turns_per_cycle = rating.revolutions_per_oscillation(credited_deg)

    def _set_lubrication(self, conditions: Conditions) -> None:
        known = conditions.lubricant or greases.factory_grease(self.spec)
        self.lubricant = lubricant = known or greases.TYPICAL_GREASE
        oil = lubricant.kind == "oil"
        typical_mm2_s = greases.TYPICAL_OIL_MM2_S if oil else greases.TYPICAL_GREASE_MM2_S
        self.viscosity_40_mm2_s = lubricant.viscosity_40_mm2_s or typical_mm2_s
        self._walther = Walther.through(self.viscosity_40_mm2_s, lubricant.viscosity_100_mm2_s)
        self.schedule = schedule = schedule_for(self.spec, conditions.greasing, lubricant)
        # A guessed temperature must not condemn a bearing that cannot be regreased.
        guessed = schedule.task == "sealed_for_life" and conditions.temperature_c is None
        self.usual_lubricant_c = intervals.SEALED_COOL_C if guessed else self.usual_temperature_c
        calendar_d = self.calendar_limit_d(conditions.speed_rpm, None)
        name = known.name if known else None
        quantity_g = schedule.quantity_g() if self.spec.is_rated else conditions.greasing.quantity_g
        self.grease = GreasePlan(schedule.task, quantity_g, calendar_d, name, schedule.source)

    def _set_modification(self, conditions: Conditions) -> None:
        spec = self.spec
        usual = modification.usual_cleanliness(spec, conditions.greasing.environment)
        self.cleanliness = conditions.cleanliness or usual
        from_table = modification.contamination_factor(self.cleanliness, self.pitch_diameter_mm)
        self.ec = from_table if conditions.ec is None else conditions.ec
        self.cu_n = modification.fatigue_load_limit_n(spec)
        self._curves = modification.curves_for(spec.is_ball, spec.is_thrust)

    def _set_limits(self, conditions: Conditions) -> None:
        spec = self.spec
        oil_limit_rpm = spec.limiting_speed_oil_rpm if self.grease.task == "oil" else None
        self.limiting_speed_rpm = oil_limit_rpm or spec.limiting_speed_rpm
        self.min_static_safety, self.min_static_safety_source = requirements.min_static_safety(
            spec, shock=conditions.shock, precise=conditions.precise, oscillating=bool(conditions.swing_deg)
        )
        if conditions.min_static_safety is not None:
            self.min_static_safety, self.min_static_safety_source = conditions.min_static_safety, "given"
        limit = requirements.temperature_limit(spec, self.lubricant)
        if conditions.max_temperature_c is not None:
            limit = conditions.max_temperature_c, "the limit given for this bearing"
        self.temperature_limit_c, self.temperature_limit_reason = limit

    def rates(
        self,
        speed_rpm: float,
        radial_load_n: float | None = None,
        axial_load_n: float | None = None,
        moment_nm: float | None = None,
        power_kw: float | None = None,
        temperature_c: float | None = None,
    ) -> Rates:
        """Calculate one running state. What is None is derived, nominal or assumed. Always finite."""
        state = (speed_rpm, radial_load_n, axial_load_n, moment_nm, power_kw, temperature_c)
        last = self._last  # many readings leave the duty as it was
        if last is not None and last[0] == state:
            return last[1]
        if not self._is_rated:
            return Rates(0.0, 0.0, 0.0, 0.0, "assumed", 0.0, 0.0, 0.0, None, None, None)
        if not _TINY <= speed_rpm <= _HUGE:
            speed_rpm = _size(speed_rpm) or 0.0
        loads = self._usual_loads
        if not (radial_load_n is axial_load_n is moment_nm is None) or (
            power_kw is not None and self.loading.source == "power"
        ):
            loads = self._loads(speed_rpm, radial_load_n, axial_load_n, moment_nm, power_kw)
        radial_n, axial_n, moment_nm, load_n, source, safety = loads
        if not speed_rpm:
            return Rates(radial_n, axial_n, moment_nm, load_n, source, 0.0, 0.0, 0.0, None, None, safety)

        if temperature_c is not None and not _COLDEST_C <= temperature_c <= _HOTTEST_C:
            temperature_c = None
        wear = self.wear(speed_rpm, load_n, temperature_c)
        l10, lnm, grease = wear.l10_per_h, wear.lnm_per_h, wear.grease_per_h
        kappa, a_iso = wear.kappa, wear.a_iso if load_n else None
        rates = Rates(radial_n, axial_n, moment_nm, load_n, source, l10, lnm, grease, kappa, a_iso, safety)
        self._last = state, rates
        return rates

    def wear(
        self,
        speed_rpm: Values,
        load_n: Values,
        temperature_c: Values | None,
        lubricant_c: Values | None = None,
    ) -> Wear:
        """Calculate at a speed above 0 and an equivalent load, on floats or on arrays."""
        if temperature_c is None:
            temperature_c, lubricant_c = self.usual_temperature_c, self.usual_lubricant_c
        elif lubricant_c is None:
            lubricant_c = temperature_c
        rating_n = self.spec.c_n
        if any_of(temperature_c > DERATING_FROM_C):
            rating_n = rating_n * rating.temperature_factor(temperature_c)
        l10 = life_used_per_h(rating_n, load_n, speed_rpm * self.fatigue_turns_per_cycle, self.life_exponent)
        speed_rpm = speed_rpm * self.turns_per_cycle
        needed_mm2_s = reference_viscosity_mm2_s(speed_rpm, self.pitch_diameter_mm)
        kappa = self.viscosity_mm2_s(temperature_c) / needed_mm2_s
        a_iso = life_modification(self._curves, kappa, self.ec * self.cu_n / (load_n + _NEXT_TO_NOTHING_N))
        return Wear(l10, l10 / a_iso, 1.0 / self.schedule.hours(speed_rpm, load_n, lubricant_c), kappa, a_iso)

    def _loads(
        self,
        speed_rpm: float,
        radial_n: float | None,
        axial_n: float | None,
        moment_nm: float | None,
        power_kw: float | None,
    ) -> _Loads:
        loading = self.loading
        source = loading.source
        if radial_n is not None and not _TINY <= radial_n <= _HUGE:
            radial_n = _size(radial_n)
        if axial_n is not None and not _TINY <= axial_n <= _HUGE:
            axial_n = _size(axial_n)
        if moment_nm is not None:
            moment_nm = _size(moment_nm)
        if loading.opposed or (power_kw is not None and source == "power"):
            power_kw = None if power_kw is None else _size(power_kw)
            usual_radial_n, usual_axial_n = loading.peak_n(speed_rpm, power_kw, radial_n)
        else:
            usual_radial_n, usual_axial_n = self._usual_peaks_n
        if radial_n is not None or axial_n is not None or moment_nm is not None:
            if source == "assumed":  # a guess is not mixed with a measurement
                usual_radial_n = usual_axial_n = 0.0
            source = "measured"

        mean = loading.mean_over_peak
        peak_radial_n, peak_axial_n, peak_moment_nm = radial_n, axial_n, moment_nm
        if radial_n is None or peak_radial_n is None:
            radial_n, peak_radial_n = usual_radial_n * mean, usual_radial_n + loading.rotating_n
            if loading.rotating_n:
                radial_n = rotating_mean_n(radial_n, loading.rotating_n)
        if axial_n is None or peak_axial_n is None:
            axial_n, peak_axial_n = usual_axial_n * mean, usual_axial_n
        if moment_nm is None or peak_moment_nm is None:
            moment_nm, peak_moment_nm = loading.moment_nm * mean, loading.moment_nm
        static_n = self.rule.static_n(peak_radial_n, peak_axial_n, peak_moment_nm)
        safety = self.spec.c0_n / static_n if self.spec.c0_n and static_n else None
        return radial_n, axial_n, moment_nm, self.rule.dynamic_n(radial_n, axial_n, moment_nm), source, safety

    def temperature_or_usual_c(self, temperature_c: float | None) -> float:
        if temperature_c is None or not _COLDEST_C <= temperature_c <= _HOTTEST_C:
            return self.usual_temperature_c
        return temperature_c

    def lubricant_temperature_c(self, temperature_c: float | None) -> float:
        if temperature_c is None or not _COLDEST_C <= temperature_c <= _HOTTEST_C:
            return self.usual_lubricant_c
        return temperature_c

    def viscosity_mm2_s(self, temperature_c: Values) -> Values:
        return self.conditions.viscosity_mm2_s or self._walther.viscosity_mm2_s(temperature_c)

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float | None) -> float | None:
        """Return the days after which to regrease however little it ran, at this duty."""
        if not self.spec.is_rated:
            return None
        turning_rpm = speed_rpm * self.turns_per_cycle if speed_rpm else None
        return self.schedule.calendar_limit_d(turning_rpm, self.temperature_or_usual_c(temperature_c))

    def permissible_axial_load_n(self, speed_rpm: float) -> float | None:
        """Return what a cylindrical roller's ribs permit, or a ball bearing's limit; None for other types."""
        if limit := thrust_limit(self.spec):
            return limit.load_n
        return permissible_axial_load_n(
            self.spec, speed_rpm * self.turns_per_cycle, self.conditions.axial_duty
        )


def _size(value: float) -> float | None:
    """Return the magnitude within the range that the formulas can take; None for NaN."""
    size = abs(value)
    if _TINY <= size <= _HUGE:
        return size
    return _HUGE if size > _HUGE else 0.0 if size < _TINY else None
