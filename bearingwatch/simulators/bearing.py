"""What really happens to one bearing: its faults, repairs, heat and noise, before any sensor errs."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bearingwatch.catalog.spec import BearingSpec, Geometry
from bearingwatch.plant.assets import Asset
from bearingwatch.simulators.operation import Operation, severity
from bearingwatch.simulators.script import Fault, ScenarioBearing
from bearingwatch.simulators.vibration import SURFACE_FAULTS, Mounting, Values, usual_rolling_g
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

# Friction heat added at severity 1, as a share of the healthy rise over ambient.
_HEAT_SHARES = dict.fromkeys(SURFACE_FAULTS, 0.5) | {
    "starved": 1.0,
    "over_greased": 1.3,
    "dirt": 0.25,
    "loose_fit": 0.5,
    "misalignment": 0.3,
}
_OUTSIDE_HEAT_K = 70.0  # `overheating` at severity 1: lost cooling, or heat along the shaft
_OVERLOAD = 4.0  # added load at severity 1, in usual loads
_CURED_BY_REPLACING = (*SURFACE_FAULTS, "pitting", "starved", "over_greased", "dirt", "loose_fit")
_RUN_IN_S = 1.5 * DAY_S
_CHURNING_S = 4 * HOUR_S  # fresh grease runs warm until it has been pushed aside
_RUN_UP_S = 90.0
_COOLER_SHARE = 0.92  # of the heat above its set point that a thermostat takes away
_LAG_STEPS, _LAGS_REMEMBERED = 8, 8


class TrueCondition(NamedTuple):
    speed_rpm: Values
    speed_ratio: Values  # over nominal
    load_ratio: Values
    faults: dict[str, Values]
    mounting: Mounting
    temperature_c: Values
    ambient_c: Values


class SimulatedBearing:
    """Every method is a function of time alone, given as seconds since the scenario's start."""

    def __init__(self, name: str, bearing: ScenarioBearing, asset: Asset, operation: Operation) -> None:
        self.id = name
        self.nominal = bearing
        self.script = bearing.simulate
        self.operation = operation
        self.random = operation.site.random.of("bearing", name)
        self.rated_rpm = asset.nominal_speed_rpm or 0.0
        self.geometry = asset.spec.geometry or _plausible_geometry(asset.spec)
        self._mounting = replace(self._drawn_mounting(), machinery=asset.machinery)
        usual_rise_k = 4 + 20 * (self.rated_rpm * self.geometry.pitch_diameter_mm / 150_000) ** 0.7
        given_k = self.script.temperature_rise_k
        self._rise_k = usual_rise_k * self._scatter("rise", 0.12) if given_k is None else given_k
        self.installed_s = -self.script.age_days * DAY_S
        self.last_greased_s = max(self.installed_s, -self._greased_days_ago() * DAY_S)
        self.replacements_s = self._repairs_s("replace")

    def regreasings_s(self, until_s: float) -> Values:
        """Return the times of the greasing rounds, each up to a few hours early, and of single jobs."""
        rounds_s = np.empty(0)
        if self.script.regrease_every_days:
            every_s = self.script.regrease_every_days * DAY_S
            turns = np.arange(1, (until_s - self.last_greased_s) / every_s + 2)
            early_s = self.random.of("round").between(0, min(6 * HOUR_S, every_s / 10), turns)
            rounds_s = np.round(self.last_greased_s + turns * every_s - early_s)
            last_day = self.script.regrease_until_day
            rounds_s = rounds_s[(rounds_s >= 0) & (last_day is None or rounds_s < last_day * DAY_S)]
        return np.sort(np.concatenate([rounds_s, self._repairs_s("regrease")]))

    def at(self, elapsed_s: Values) -> TrueCondition:
        speed, load, faults = self._duty(elapsed_s)
        starting = (speed > 0) & (self.operation.at(elapsed_s - _RUN_UP_S)[0] == 0)
        speed = np.where(starting, speed * self.random.of("run-up").between(0.3, 1, elapsed_s), speed)
        temperature_c = self._temperature_c(elapsed_s)
        since_new_s, since_greased_s = self._ages_s(elapsed_s)
        warmer_k = temperature_c - self.operation.site.script.ambient.mean_c - self._rise_k
        contact = (
            np.exp(0.04 * self.random.of("contact").wander(elapsed_s, 2 * DAY_S))
            * np.exp(0.004 * warmer_k)  # warm oil makes a thinner film
            * (1 + 0.25 * np.exp(-since_new_s / _RUN_IN_S))
            * (1 - 0.08 * np.exp(-since_greased_s / (15 * DAY_S)))
        )
        shaking = np.exp(0.05 * self.operation.random.of("shaking").wander(elapsed_s, 1.5 * DAY_S))
        process = self.operation.process_vibration(elapsed_s)
        mounting = replace(
            self._mounting,
            rolling_g=self._mounting.rolling_g * contact * (1 + 0.5 * starting) * process,
            velocity_mm_s=self._mounting.velocity_mm_s * shaking * (1 + 2.5 * starting) * process,
            floor_mm_s=self.operation.floor_mm_s(elapsed_s),
        )
        ambient_c = self.operation.site.ambient_c(elapsed_s)
        return TrueCondition(speed * self.rated_rpm, speed, load, faults, mounting, temperature_c, ambient_c)

    def _duty(self, elapsed_s: Values) -> tuple[Values, Values, dict[str, Values]]:
        speed, load = self.operation.at(elapsed_s)
        faults: dict[str, Values] = {}
        for fault in (*self.operation.script.faults, *self.script.faults):
            grown = severity(fault, elapsed_s) * (elapsed_s < self._cured_s(fault))
            if fault.kind in SURFACE_FAULTS:  # a spall's edges are rolled flat, then break out again
                grown = grown * np.exp(0.12 * self.random.of(fault.kind).wander(elapsed_s, 12 * HOUR_S))
            faults[fault.kind] = faults.get(fault.kind, 0.0) + grown
        return speed, load * (1 + _OVERLOAD * faults.get("overload", 0.0)), faults

    def _cured_s(self, fault: Fault) -> float:
        onset_s = fault.day * DAY_S
        cures_s = list(self.replacements_s) if fault.kind in _CURED_BY_REPLACING else []
        if fault.kind == "starved":
            cures_s.extend(self.regreasings_s(onset_s))
        return min((time_s for time_s in cures_s if time_s > onset_s), default=math.inf)

    def _ages_s(self, elapsed_s: Values) -> tuple[Values, Values]:
        """Return the time since the bearing was fitted, and since it was greased."""

        def since(times_s: Values) -> Values:
            latest = np.searchsorted(times_s, elapsed_s, side="right") - 1
            return np.maximum(elapsed_s - times_s[np.maximum(latest, 0)], 0)

        greased_s = [self.last_greased_s, *self.replacements_s, *self.regreasings_s(np.max(elapsed_s))]
        return since(np.array([self.installed_s, *self.replacements_s])), since(np.sort(greased_s))

    def _temperature_c(self, elapsed_s: Values) -> Values:
        """A first-order lag, worked out on a fixed grid so that the readings' interval has no say in it."""
        step_s = self.script.thermal_lag_minutes * MINUTE_S / _LAG_STEPS
        weights = np.exp(-np.arange(_LAG_STEPS * _LAGS_REMEMBERED) / _LAG_STEPS)
        first, last = np.min(elapsed_s) // step_s, np.max(elapsed_s) // step_s
        grid_s = np.arange(first - len(weights) + 1, last + 2) * step_s
        lagged_c = np.convolve(self._steady_c(grid_s - step_s / 2), weights / weights.sum(), "valid")
        return np.interp(elapsed_s, grid_s[len(weights) - 1 :], lagged_c)

    def _steady_c(self, elapsed_s: Values) -> Values:
        speed, load, faults = self._duty(elapsed_s)
        since_new_s, since_greased_s = self._ages_s(elapsed_s)
        friction = 1 + 0.2 * np.exp(-since_new_s / _RUN_IN_S) + 0.3 * np.exp(-since_greased_s / _CHURNING_S)
        from_faults = sum(_HEAT_SHARES.get(kind, 0.0) * grown for kind, grown in faults.items())
        friction += from_faults
        draught = 1 + 0.03 * self.random.of("draught").wander(elapsed_s, 8 * HOUR_S)
        rise_k = self._rise_k * speed**0.9 * (0.8 + 0.2 * load) * friction * draught
        outside_k = _OUTSIDE_HEAT_K * faults.get("overheating", 0.0) * (speed > 0)
        housing_c = self.operation.site.ambient_c(elapsed_s) + rise_k
        if self.script.sun_k:
            housing_c += self.script.sun_k * self.operation.site.sunshine(elapsed_s)
        if self.script.thermostat_c is not None:  # it holds the oil, so a bearing's own fault still shows
            oil_c = housing_c - rise_k * from_faults / friction
            housing_c -= _COOLER_SHARE * np.maximum(oil_c - self.script.thermostat_c, 0)
        return housing_c + outside_k

    def _drawn_mounting(self) -> Mounting:
        script, slowness = self.script, min(1.0, self.rated_rpm / 900) ** 0.7
        usual_g = usual_rolling_g(self.geometry, self.rated_rpm)
        return Mounting(
            rated_rpm=self.rated_rpm,
            velocity_mm_s=script.velocity_mm_s or 1.2 * slowness * self._scatter("velocity", 0.18),
            rolling_g=script.rolling_g or usual_g * self._scatter("rolling", 0.25),
            resonance_hz=script.resonance_hz or float(self.random.of("resonance").between(2200, 4800)),
            damping=float(self.random.of("damping").between(0.035, 0.07)),
            mesh_order=script.mesh_order,
            mesh_mm_s=0.5 * slowness * self._scatter("mesh", 0.2),
            mains_hz=self.operation.site.script.mains_hz,
            hum_g=0.001 * self._scatter("hum", 0.5),
            gravity_g=script.gravity_g,
            slip=float(self.random.of("slip").between(0.002, 0.015)),
        )

    def _scatter(self, what: str, deviation: float) -> float:
        return math.exp(deviation * self.random.of("scatter", what).normal())

    def _greased_days_ago(self) -> float:
        if self.script.greased_days_ago is not None:
            return self.script.greased_days_ago
        every_days = self.script.regrease_every_days
        return float(self.random.of("greased").between(0, 0.9 * every_days)) if every_days else math.inf

    def _repairs_s(self, kind: str) -> list[float]:
        return sorted(repair.day * DAY_S for repair in self.script.repairs if repair.kind == kind)


def _plausible_geometry(spec: BearingSpec) -> Geometry:
    """Something must roll, even where the monitor knows no geometry."""
    pitch_mm, element_mm = (spec.outside_mm + spec.bore_mm) / 2, 0.27 * (spec.outside_mm - spec.bore_mm)
    return Geometry(max(6, round(0.65 * math.pi * pitch_mm / element_mm)), element_mm, pitch_mm)
