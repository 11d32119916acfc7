"""Sampled acceleration of a bearing housing, from the sources that `vibration` describes."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bearingwatch.catalog.spec import Geometry
from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.simulators.vibration import (
    MM_S2_PER_G,
    VIBRATION_FAULTS,
    Impacts,
    Mounting,
    Sources,
    Values,
    load_zone,
    sources,
)

__all__ = ["Mounting", "rumble_shape", "synthesize"]

SAMPLE_RATE_HZ = 25_600
SENSOR_BAND_HZ = 10_000.0
_FINE_RATE_HZ = 50_000.0  # impacts are placed on a grid at least this fine
_JITTER = 0.005  # of one period, from each impact to the next; it adds up, as slip does
_FULL_BAND_HZ = np.arange(0.0, 2 * SENSOR_BAND_HZ, 10.0)


def synthesize(
    geometry: Geometry,
    speed_rpm: float,
    faults: Mapping[str, float] | None = None,
    *,
    sample_rate_hz: float = SAMPLE_RATE_HZ,
    duration_s: float = 1.0,
    seed: int | Sequence[int] = 0,
    mounting: Mounting | None = None,
    load_ratio: float = 1.0,
    heard: Sequence[Impacts] = (),
) -> NDArray[np.float32]:
    """Return acceleration in g. `faults` gives severities: 0.1 is early, 0.3 plain and 1 near failure.

    `heard` are the impacts of other bearings. The sensor filters before it samples, so what lies above
    half the sample rate is lost, not aliased.
    """
    for fault in faults or {}:
        if fault not in VIBRATION_FAULTS:
            raise InputError(f"'{fault}' is no fault that vibrates.{did_you_mean(fault, VIBRATION_FAULTS)}")
    mounting = mounting or Mounting()
    found = sources(geometry, mounting, speed_rpm, faults or {}, load_ratio)
    random = np.random.default_rng(seed)
    count = round(sample_rate_hz * duration_s)
    frequencies_hz = np.fft.rfftfreq(count, 1 / sample_rate_hz)

    spectrum = _noise_spectrum(found, mounting, count, sample_rate_hz, random)
    for train in (*found.impacts, *heard):
        strikes = _strike_spectrum(train, count, sample_rate_hz, random)
        ringing = _resonance(frequencies_hz, mounting.resonance_hz, mounting.damping)
        spectrum += strikes * ringing * mounting.ring_down_s / 2 * sample_rate_hz
    samples = np.fft.irfft(spectrum * _low_pass(frequencies_hz, 0.45 * sample_rate_hz), count)
    samples += _tones(found, count, sample_rate_hz, random)
    samples += random.normal(mounting.gravity_g, mounting.sensor_noise_g, count)
    return samples.astype(np.float32)


def rumble_shape(frequencies_hz: Values) -> Values:
    """Return acceleration in g per root Hz of the rumble whose velocity is 1 mm/s from 10 to 1,000 Hz."""

    def velocity(at_hz: Values) -> Values:
        return _low_pass(10.0, np.maximum(at_hz, 1e-3)) / np.hypot(1, at_hz / 60) * _low_pass(at_hz, 1000.0)

    scale = math.sqrt(np.sum(velocity(np.arange(10.5, 1000.0)) ** 2))
    return velocity(frequencies_hz) / scale * 2 * math.pi * frequencies_hz / MM_S2_PER_G


def _low_pass(frequencies_hz: Values, corner_hz: Values) -> Values:
    return 1 / np.sqrt(1 + (frequencies_hz / corner_hz) ** 16)


def _resonance(frequencies_hz: Values, natural_hz: float, damping: float) -> Values:
    """One mode, with a gain of 1 at its peak. A unit impulse rings it to 2 / ring-down time."""
    ratio = frequencies_hz / natural_hz
    return 2j * damping * ratio / (1 - ratio**2 + 2j * damping * ratio)


def _noise_spectrum(
    found: Sources, mounting: Mounting, count: int, sample_rate_hz: float, random: np.random.Generator
) -> Values:
    shapes = _noise_densities(mounting.resonance_hz, mounting.damping, count, sample_rate_hz)
    density = np.square([found.rumble_mm_s, found.rolling_g, found.friction_g]) @ shapes
    real, imaginary = random.standard_normal((2, len(density)))
    return np.sqrt(density * count * sample_rate_hz) * (real + 1j * imaginary) / 2


@lru_cache(maxsize=32)
def _noise_densities(resonance_hz: float, damping: float, count: int, sample_rate_hz: float) -> Values:
    """Return the power spectral densities of rumble, rolling noise and friction, each of unit level."""

    def rolling(at_hz: Values) -> Values:
        modes = ((0.45, 0.5), (1.0, 1.0), (1.9, 0.5))  # frequency over the main resonance, and gain
        peaks = sum(gain * abs(_resonance(at_hz, ratio * resonance_hz, 2 * damping)) for ratio, gain in modes)
        return (peaks + 0.2 * at_hz / (at_hz + 1000)) * _low_pass(at_hz, SENSOR_BAND_HZ)

    def friction(at_hz: Values) -> Values:
        return at_hz**3 / (at_hz**3 + 4000.0**3) * _low_pass(at_hz, SENSOR_BAND_HZ)

    frequencies_hz = np.fft.rfftfreq(count, 1 / sample_rate_hz)
    contacts = [
        shape(frequencies_hz) ** 2 / np.trapezoid(shape(_FULL_BAND_HZ) ** 2, _FULL_BAND_HZ)
        for shape in (rolling, friction)
    ]
    return np.array([rumble_shape(frequencies_hz) ** 2, *contacts])


def _strike_spectrum(
    train: Impacts, count: int, sample_rate_hz: float, random: np.random.Generator
) -> Values:
    duration_s = count / sample_rate_hz
    if train.rate_hz <= 0:
        return 0.0
    drawn = int(1.1 * train.rate_hz * duration_s) + 20
    gaps = random.normal(1, _JITTER, drawn) if train.periodic else random.exponential(1, drawn)
    times_s = (np.cumsum(gaps) - random.uniform(0, gaps[0])) / train.rate_hz
    times_s = times_s[times_s < duration_s]
    strengths = train.peak_g * random.lognormal(0, train.scatter, len(times_s))
    if train.modulation != "none":
        strengths *= load_zone(2 * math.pi * (train.carrier_hz * times_s + random.random()))
    if train.modulation == "cage":  # every other strike is on the inner ring, farther from the sensor
        strengths *= np.resize([1.15, 0.8], len(strengths))
    fine_count = count * math.ceil(_FINE_RATE_HZ / sample_rate_hz)
    grid = np.bincount((times_s / duration_s * fine_count).astype(int), strengths, fine_count)
    return np.fft.rfft(grid, fine_count)[: count // 2 + 1]


def _tones(found: Sources, count: int, sample_rate_hz: float, random: np.random.Generator) -> Values:
    angles = 2 * math.pi * np.arange(count) / sample_rate_hz
    total = np.zeros(count)
    for frequency_hz, rms_g in found.tones:
        phase = random.uniform(0, 2 * math.pi)
        if 0 < frequency_hz < 0.45 * sample_rate_hz:
            total += math.sqrt(2) * rms_g * np.sin(frequency_hz * angles + phase)
    return total
