"""What a bearing's sensor, and the technician who greases it, report."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bearingwatch.simulators.bearing import SimulatedBearing, TrueCondition
from bearingwatch.simulators.overall import overall_values
from bearingwatch.simulators.playback import Playback
from bearingwatch.simulators.reports import Report, Samples
from bearingwatch.simulators.script import Sensor
from bearingwatch.simulators.sensor_faults import SensorFaults, instants
from bearingwatch.simulators.vibration import VIBRATION_FAULTS, Impacts, Mounting, Values, sources
from bearingwatch.simulators.waveforms import synthesize
from bearingwatch.times import HOUR_S

LOADS = ("radial_load_n", "axial_load_n", "moment_nm")
_DECIMALS = {"acceleration_rms_g": 4, "acceleration_peak_g": 3, "velocity_rms_mm_s": 3, "battery_pct": 0}
_DECIMALS |= dict.fromkeys(("temperature_c", "ambient_c", "speed_rpm", *LOADS), 1)
# What a knock on the housing, or a burst of interference, does to a single reading.
_SPIKE_FACTORS = {"velocity_rms_mm_s": 5, "acceleration_rms_g": 6, "acceleration_peak_g": 15, "kurtosis": 8}
_SPIKE_K = 45.0
_THROUGH_THE_HOUSING = 0.5  # of an impact in another bearing
_VIBRATION = tuple(_SPIKE_FACTORS)
_AXIS_GAINS = {"x": 1.0, "y": 0.7, "z": 0.45}  # a housing yields most sideways, and least along the shaft


class SimulatedSensor:
    def __init__(
        self,
        bearing: SimulatedBearing,
        settings: Sensor,
        playback: Playback | None = None,
        served: Sequence[SimulatedBearing] = (),
    ) -> None:
        """`served` are the other bearings that are measured at this point."""
        self.bearing = bearing
        self.settings = settings
        self.playback = playback
        self._served = served
        self._random = bearing.random.of("sensor")
        self._faults = SensorFaults(settings.faults, self._random)

    def reports(self, from_s: float, to_s: float, every_s: float | None = None) -> list[Report]:
        """Return what is delivered in a span of seconds since the start, in no particular order."""
        found = list(self._events(from_s, to_s))
        if self.bearing.nominal.measured == "never" or self.bearing.nominal.measured_at:
            return found
        if self.bearing.nominal.measured == "by_hand":  # a round keeps its interval when the run goes live
            every_s = None
        if self.playback:
            return found + list(self._recordings(self.playback, from_s, to_s))
        if self.settings.sends:
            taken_s = self._due_s(from_s, to_s, every_s or self.settings.every_s)
            if self.settings.only_running and len(taken_s):
                taken_s = taken_s[self.bearing.operation.at(self._faults.measured_s(taken_s))[0] > 0]
            first, *others = self.settings.axes or ("",)
            found += self._readings(taken_s, first, self.settings.sends)
            for axis in others:
                found += self._readings(taken_s, axis, [n for n in self.settings.sends if n in _VIBRATION])
        if self.settings.waveform_every_h:
            found += self._waveforms(self._due_s(from_s, to_s, self.settings.waveform_every_h * HOUR_S))
        return found

    def _due_s(self, from_s: float, to_s: float, every_s: float, phase: float | None = None) -> Values:
        """Return the instants of the measurements that are delivered in a span; a duplicate stands twice."""
        phase = self._random.of("phase").uniform() if phase is None else phase
        first = max(0, math.floor((from_s - self._faults.longest_delay_s) / every_s) - 1)
        taken_s = np.round(
            (np.arange(first, to_s / every_s + 1) + phase) * every_s, 0 if every_s >= 10 else 3
        )
        delivered_s = self._faults.delivered_s(taken_s)
        taken_s = taken_s[(delivered_s >= from_s) & (delivered_s < to_s)]
        taken_s = taken_s[~self._faults.hits("dropout", taken_s)]
        return np.repeat(taken_s, 1 + self._faults.hits("duplicates", taken_s))

    def _timings(self, taken_s: Values) -> Iterator[tuple[float, float]]:
        """Yield when each measurement is delivered and the time that it carries, in epoch seconds."""
        start_s = self.bearing.operation.site.start_s
        delivered_s, stamped_s = self._faults.delivered_s(taken_s), self._faults.stamped_s(taken_s)
        return zip((start_s + delivered_s).tolist(), np.round(start_s + stamped_s, 3).tolist(), strict=True)

    def _readings(self, taken_s: Values, axis: str, names: Sequence[str]) -> list[Report]:
        if not len(taken_s) or not names:
            return []
        values = self._measure(self._faults.measured_s(taken_s), axis)
        values["battery_pct"] = self._faults.battery_pct(taken_s)
        spiked = self._faults.hits("spikes", taken_s)
        electrical = self._random.of("spike").uniform(instants(taken_s)) < 0.3
        values["temperature_c"] += _SPIKE_K * (spiked & electrical)
        for name, factor in _SPIKE_FACTORS.items():
            values[name] *= np.where(spiked & ~electrical, factor, 1)
        named = {"axis": axis} if axis else {}
        rows = zip(*(np.round(values[name], _DECIMALS.get(name, 2)).tolist() for name in names), strict=True)
        return [
            Report(
                delivered_s, self.bearing.id, "reading", time_s, dict(zip(names, row, strict=True), **named)
            )
            for (delivered_s, time_s), row in zip(self._timings(taken_s), rows, strict=True)
        ]

    def _felt(self, truth: TrueCondition, elapsed_s: Values, axis: str) -> Mounting:
        gain = self._faults.gain(elapsed_s)
        if not axis:
            return truth.mounting.felt(gain, gain)
        own, floor = np.exp(0.3 * self._random.of("axis", axis).normal(np.arange(2)))
        return truth.mounting.felt(gain * _AXIS_GAINS[axis] * own**0.5, gain * floor)

    def _heard(self, elapsed_s: Values, axis: str) -> list[Impacts]:
        trains = []
        for other in self._served:
            truth = other.at(elapsed_s)
            mounting = self._felt(truth, elapsed_s, axis).felt(_THROUGH_THE_HOUSING, 0.0)
            trains += sources(
                other.geometry, mounting, truth.speed_rpm, truth.faults, truth.load_ratio
            ).impacts
        return trains

    def _measure(self, elapsed_s: Values, axis: str) -> dict[str, Values]:
        def error(name: str, deviation: float) -> Values:
            return deviation * self._random.of(name + axis).normal(instants(elapsed_s))

        truth, scatter = self.bearing.at(elapsed_s), self.settings.scatter
        mounting = self._felt(truth, elapsed_s, axis)
        found = sources(self.bearing.geometry, mounting, truth.speed_rpm, truth.faults, truth.load_ratio)
        found.impacts.extend(self._heard(elapsed_s, axis))
        values = overall_values(found, mounting)
        gain = np.exp(error("acceleration", scatter))
        values["velocity_rms_mm_s"] *= np.exp(error("velocity", scatter))
        values["acceleration_rms_g"] *= gain
        values["acceleration_peak_g"] *= gain * np.exp(error("peak", 2 * scatter))
        values["kurtosis"] *= np.exp(error("kurtosis", scatter) * np.minimum(values["kurtosis"] / 4, 3))
        values["temperature_c"] = truth.temperature_c + error("temperature", 0.15)
        values["ambient_c"] = truth.ambient_c + error("ambient", 0.15)
        values["speed_rpm"] = truth.speed_rpm * (1 + error("speed", 0.001))
        for name in LOADS:
            nominal = getattr(self.bearing.nominal, name) or 0.0
            values[name] = nominal * truth.load_ratio * (1 + error(name, 0.015))
        nominal_kw = self.bearing.operation.script.power_kw or 0.0
        values["power_kw"] = nominal_kw * truth.speed_ratio * truth.load_ratio * (1 + error("power", 0.01))
        return values

    def _waveforms(self, taken_s: Values) -> Iterator[Report]:
        if not len(taken_s):
            return
        measured_s = self._faults.measured_s(taken_s)
        truth = self.bearing.at(measured_s)
        truth = truth._replace(mounting=self._felt(truth, measured_s, ""))
        for index, (delivered_s, time_s) in enumerate(self._timings(taken_s)):
            speed_rpm = round(float(truth.speed_rpm[index]), 1)
            if speed_rpm > 0:  # the sensor saves its battery while the shaft stands
                told_rpm = speed_rpm if "speed_rpm" in self.settings.sends else None
                sample = partial(self._sample, truth, index, measured_s[index], told_rpm)
                yield Report(delivered_s, self.bearing.id, "waveform", time_s, {}, sample)

    def _sample(self, truth: TrueCondition, index: int, elapsed_s: float, told_rpm: float | None) -> Samples:
        settings = self.settings
        samples_g: NDArray[np.float32] = synthesize(
            self.bearing.geometry,
            truth.speed_rpm[index],
            {kind: grown[index] for kind, grown in truth.faults.items() if kind in VIBRATION_FAULTS},
            sample_rate_hz=settings.sample_rate_hz,
            duration_s=settings.waveform_s,
            seed=(self._random.key, int(instants(elapsed_s))),
            mounting=truth.mounting.instant(index),
            load_ratio=truth.load_ratio[index],
            heard=[
                Impacts._make(np.asarray(value).item() for value in train)
                for train in self._heard(np.array([elapsed_s]), "")
            ],
        )
        return Samples(samples_g.clip(-settings.range_g, settings.range_g), settings.sample_rate_hz, told_rpm)

    def _recordings(self, playback: Playback, from_s: float, to_s: float) -> Iterator[Report]:
        taken_s = self._due_s(from_s, to_s, playback.every_s, phase=0.0)
        positions = np.round(self._faults.measured_s(taken_s) / playback.every_s).astype(int).tolist()
        for position, (delivered_s, time_s) in zip(positions, self._timings(taken_s), strict=True):
            if position < len(playback.files):
                sample = partial(playback.read, position, self.bearing.rated_rpm)
                yield Report(delivered_s, self.bearing.id, "waveform", time_s, {}, sample)

    def _events(self, from_s: float, to_s: float) -> Iterator[Report]:
        jobs: dict[str, Any] = {
            "regreased": self.bearing.regreasings_s(to_s),
            "replaced": self.bearing.replacements_s,
        }
        for kind, times_s in jobs.items():
            for elapsed_s in times_s:
                if from_s <= elapsed_s < to_s:
                    time_s = self.bearing.operation.site.start_s + float(elapsed_s)
                    yield Report(time_s, self.bearing.id, "event", time_s, {"kind": kind})
