"""What needs no learning: a bearing's own limits, and the signals that are held against them."""

from bearingwatch.analytics.life.model import Rates
from bearingwatch.monitor.judging.conditions import Conditions
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.quality import NO_SIGNAL, Sensor, Values, Warming
from bearingwatch.monitor.operation.held import SENT_LOAD, SENT_POWER, SENT_SPEED, Motion, Operating
from bearingwatch.monitor.operation.observer import WARM_UP_S
from bearingwatch.plant.assets import Asset
from bearingwatch.rules.signals import Limits
from bearingwatch.rules.zones import BOUNDARIES_MM_S, MOST_LENIENT
from bearingwatch.times import HOUR_S

_UNIT_INSPECTION_D = 31.0  # NTN section 14.3.1
_UNWATCHED_INSPECTION_D = 92.0  # our own figure, for any other bearing without a sensor
_UNMEASURED_LOAD_EVERY_S = HOUR_S


def limits_of(asset: Asset) -> Limits:
    duty = asset.duty
    coldest_c = [
        each for each in (asset.spec.temperature_min_c, duty.lubricant.min_temperature_c) if each is not None
    ]
    unwatched_d = None if asset.bearing.measured == "sensor" else _UNWATCHED_INSPECTION_D
    return Limits(
        *BOUNDARIES_MM_S[asset.machine.vibration_class or MOST_LENIENT],
        max_temperature_c=duty.temperature_limit_c,
        min_temperature_c=max(coldest_c, default=None),
        limiting_speed_rpm=duty.limiting_speed_rpm and duty.limiting_speed_rpm / duty.turns_per_cycle,
        min_static_safety=duty.min_static_safety,
        required_life_h=duty.required_life_h,
        inspection_interval_d=_UNIT_INSPECTION_D if asset.spec.type == "insert_ball" else unwatched_d,
    )


class LimitStage:
    """Gives the conditions a reading's own values, and what follows from them at once."""

    __slots__ = ("_asset", "_conditions", "_nominal_n", "_state")

    def __init__(self, asset: Asset, state: Judged, conditions: Conditions) -> None:
        self._asset, self._state, self._conditions = asset, state, conditions
        self._nominal_n: float | None = None

    def take_duty(self, operating: Operating, at_once: bool) -> None:
        """A held speed or load is no new sample: one wrong value would fill a rule's hold."""
        state, held, rates = self._state, self._state.observer.held, operating.rates
        speed_rpm, signals = operating.speed_rpm, {}
        if rates is None or not speed_rpm:
            return
        if held.sent_now & SENT_SPEED or held.speed_rpm is None:
            signals["speed_rpm"] = speed_rpm
        if held.sent_now & SENT_POWER and held.power_kw is not None:
            signals["power_kw"] = held.power_kw
        if rates.load_source == "measured":
            is_fresh = held.sent_now & SENT_LOAD > 0
        else:  # a load that nobody measures rarely changes its signals
            is_due = state.time_s >= state.load_rated_s + _UNMEASURED_LOAD_EVERY_S or state.conditions.by_rule
            is_fresh = bool(signals and (is_due or rates.load_source == "power"))
        if is_fresh and self._asset.spec.is_rated:
            if self._nominal_n is None:
                self._nominal_n = _nominal_load_n(self._asset, speed_rpm)
            state.load_rated_s = state.time_s
            signals |= _load_signals(self._asset, rates, self._nominal_n)
        self._conditions.take(signals, state.time_s, "", True, at_once)

    def take_running(self, sensor: Sensor, name: str, noted: Values, motion: Motion, at_once: bool) -> None:
        run, time_s, good = self._state.run, self._state.time_s, {}
        if "clipped" in sensor.flaws:  # clipping adds velocity
            return
        for quantity, value in noted.items():
            trace = sensor.traces[quantity]
            is_good = trace.quality == "good"
            if not is_good and trace.quality != "repeated":
                continue
            if quantity == "temperature_c":
                sensor.warming = sensor.warming or Warming(value, time_s, value, time_s)
                k_per_h = sensor.warming.rate_k_per_h(value, time_s)
                # Where nothing tells of starts and stops, any rise may be a start.
                is_steady = motion.basis != "nothing" and time_s - run.steady_since_s >= WARM_UP_S
                heat = {
                    "temperature_c": value,
                    "standstill_c": 0.0,
                    "heating_k_per_h": k_per_h if is_steady else 0.0,
                }
                if motion.ambient_c is not None:
                    heat["ambient_c"], heat["over_ambient_k"] = motion.ambient_c, value - motion.ambient_c
                reassures = is_good and (at_once or run.has_run(WARM_UP_S))
                self._conditions.take(heat, time_s, name, reassures, at_once)
            elif is_good and value > NO_SIGNAL:
                good[quantity] = trace.for_limits() if trace.glitches else value
            else:
                self._conditions.take({quantity: value}, time_s, name, reassures=False)
        if good:
            if "velocity_rms_mm_s" in good:
                good["standstill_mm_s"] = 0.0
            self._conditions.take(good, time_s, name, True, at_once)

    def take_standstill(self, sensor: Sensor, name: str, noted: Values, at_rest: bool) -> None:
        """`at_rest` is by something other than the vibration itself."""
        state = self._state
        for quantity, signal in (("temperature_c", "standstill_c"), ("velocity_rms_mm_s", "standstill_mm_s")):
            if quantity in noted and (at_rest or quantity == "temperature_c"):
                trace = sensor.traces[quantity]
                if trace.shown != trace.value or not trace.changes:  # else stuck at its last running value
                    self._conditions.take({signal: trace.shown}, state.time_s, name)
        if at_rest and state.conditions.by_rule:
            standing = state.conditions.by_rule.values()
            state.shaken_at_rest |= any(each.rank and each.signal == "standstill_mm_s" for each in standing)


def _nominal_load_n(asset: Asset, speed_rpm: float) -> float:
    """Return 0 where the plant file gives none."""
    rates = asset.duty.rates(asset.nominal_speed_rpm or speed_rpm)
    return 0.0 if rates.load_source == "assumed" else rates.equivalent_load_n


def _load_signals(asset: Asset, rates: Rates, nominal_n: float) -> dict[str, float]:
    signals = {
        "radial_load_n": rates.radial_load_n,
        "axial_load_n": rates.axial_load_n,
        "moment_nm": rates.moment_nm,
        "equivalent_load_n": rates.equivalent_load_n,
        "load_over_rating": rates.equivalent_load_n / asset.spec.c_n,
        "l10h": 1 / rates.l10_per_h if rates.l10_per_h > 1e-12 else 1e12,
        "static_safety": rates.static_safety or 1e6,
    }
    if nominal_n:
        signals["load_over_nominal"] = rates.equivalent_load_n / nominal_n
    if rates.kappa is not None:
        signals["kappa"] = rates.kappa
    return signals
