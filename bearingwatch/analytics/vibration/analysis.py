"""The analysis of one waveform: a pure function of its samples and what is known of the machine."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bearingwatch.analytics.vibration import levels, speed, tracking
from bearingwatch.analytics.vibration.candidates import Candidate
from bearingwatch.analytics.vibration.diagnosis import diagnose
from bearingwatch.analytics.vibration.doubts import Context
from bearingwatch.analytics.vibration.envelope import envelope_spectra
from bearingwatch.analytics.vibration.families import HARMONICS, IMPULSIVE, Combs
from bearingwatch.analytics.vibration.fourier import Complexes, Floats, quick_length_within, transform
from bearingwatch.analytics.vibration.impacts import find_knock, kind_of_impacts
from bearingwatch.analytics.vibration.integrity import is_coloured, is_dead, is_faint, signal_faults
from bearingwatch.analytics.vibration.kinematics import Kinematics
from bearingwatch.analytics.vibration.machine_faults import Spectrum, machine_faults, machine_lines
from bearingwatch.analytics.vibration.machinery import Machinery
from bearingwatch.analytics.vibration.neighbours import with_neighbours
from bearingwatch.analytics.vibration.result import NEIGHBOURS_RATE, PARTS, Analysis
from bearingwatch.analytics.vibration.shaft import (
    Background,
    Shaft,
    Tone,
    background_of,
    find_tones,
    with_tones,
)
from bearingwatch.analytics.vibration.wording import speed_in_words
from bearingwatch.catalog.spec import Geometry

LEAST_SAMPLES = 128
_LARGEST_G = 1e9  # beyond this, fourth powers overflow; no sensor comes near
_USUAL_TOP_HZ = 1000.0  # of the envelope spectrum, when the defect frequencies are unknown
_HISS_G = 0.5  # steady noise above 2 kHz that is loud on machines of ordinary size and speed
_GEOMETRY_NOTES = {
    "confirmed": "The defect frequencies are those that earlier records of this bearing confirmed.",
    "recovered": "The geometry is estimated from the catalogue's ratings; makers differ.",
    "rough_estimate": "The geometry is a rough estimate; give the real one for a surer diagnosis.",
}
_WITHOUT = "Defect frequencies cannot be looked for without {}."
_AT_REST = (
    "The signal is little more than a sensor's own noise and hum, and does not show a turning shaft."
    " Check that the machine runs, and the sensor and its unit."
)


def analyse(
    samples_g: ArrayLike,
    sample_rate_hz: float,
    speed_rpm: float | None,
    geometry: Geometry | None,
    machinery: Machinery | None = None,
    speeds_rpm: ArrayLike | None = None,
) -> Analysis:
    """Return the levels of an acceleration waveform and what they say of the bearing and the machine.

    A negative speed is reverse rotation. Without a speed or a geometry the verdict is `inconclusive`.
    `speeds_rpm` is a speed signal, evenly spaced over the record; only its changes are used.
    Data that cannot be analysed raises nothing: the evidence says what is wrong with it.
    """
    samples = np.asarray(samples_g, dtype=np.float64).ravel()
    if refusal := _unusable(samples, sample_rate_hz):
        return refusal
    speed_rpm = abs(speed_rpm) if speed_rpm and 1e-3 < abs(speed_rpm) < 1e7 else None
    faults = signal_faults(samples, sample_rate_hz)
    samples = samples - samples.mean()
    result = _time_levels(samples)
    result.signal_faults = list(faults)
    if len(samples) < LEAST_SAMPLES:
        result.evidence = [f"{len(samples)} samples are too few for a spectrum."]
        return result

    recorded = tracked = _spectrum(samples, sample_rate_hz, speed_rpm)
    _add_band_levels(result, recorded, speed_rpm)
    machinery = machinery or Machinery()
    shaft, tones = None, list[Tone]()
    if speed_rpm:
        stated = Shaft(speed_rpm / 60)
        shaft, tones = _find_shaft(recorded, stated, geometry, machinery)
        course = _add_course(result, recorded, len(samples) / sample_rate_hz, shaft, speeds_rpm)
        if course is not None:
            tracked = _spectrum(tracking.at_even_angles(samples, course), sample_rate_hz, speed_rpm)
            shaft, tones = _find_shaft(tracked, stated, geometry, machinery)
        if _add_mismatch(result, tracked, tones, shaft, geometry, machinery):
            shaft = None
    combs = Combs(
        envelope_spectra(tracked.acceleration, tracked.duration_s, _top_hz(shaft, geometry, machinery))
    )
    result.impacts, result.envelope_band = kind_of_impacts(combs, shaft), combs.telling_band()
    if shaft and speed_rpm:
        shaft = shaft if shaft.measured else speed.shaft_from_envelope(combs, shaft)
        _add_speed(result, shaft, speed_rpm)
        background = background_of(shaft, machinery, float(np.ptp(result.speed_course or [1])))
        background = with_tones(background, tones, 1 / tracked.duration_s)
        _add_machine(result, tracked, recorded, tones, background, machinery)
        if knock := find_knock(combs, background):
            result.impacts = "once_per_revolution"
        if not geometry:
            result.evidence.insert(0, _WITHOUT.format("the bearing's geometry"))
        elif _is_turning(recorded.acceleration, combs, shaft):
            context = Context(combs, background, knock, Kinematics(geometry, machinery.outer_ring_turns))
            _add_verdict(result, context, machinery, sample_rate_hz)
        else:
            result.evidence.insert(0, _AT_REST)
    elif "speed_mismatch" not in result.signal_faults:
        result.evidence.insert(0, _WITHOUT.format("the speed of a turning shaft"))
    result.evidence += faults.values()
    _add_friction(result)
    return result


def _unusable(samples: Floats, sample_rate_hz: float) -> Analysis | None:
    if not (math.isfinite(sample_rate_hz) and 1e-3 < sample_rate_hz < 1e9):
        return Analysis(signal_faults=["dead"], evidence=["The sample rate is not a usable number."])
    if samples.size and not np.abs(samples).max() < _LARGEST_G:
        return Analysis(signal_faults=["dropout"], evidence=["Some samples are not usable numbers."])
    if samples.size < 2 or is_dead(samples):
        return Analysis(
            signal_faults=["dead"],
            evidence=["The channel is dead: it does not move. Check sensor and cable."],
        )
    return None


def _time_levels(samples: Floats) -> Analysis:
    squares = np.square(samples)
    mean_square, peak = float(squares.mean()), math.sqrt(squares.max())
    return Analysis(
        acceleration_rms_g=math.sqrt(mean_square),
        acceleration_peak_g=peak,
        crest=peak / math.sqrt(mean_square),
        kurtosis=float(squares @ squares) / (len(squares) * mean_square**2),
    )


def _spectrum(samples: Floats, sample_rate_hz: float, speed_rpm: float | None) -> Spectrum:
    count = quick_length_within(len(samples))
    velocity = levels.velocity_spectrum(samples, sample_rate_hz, speed_rpm)
    return Spectrum(velocity, transform(samples[:count]), count / sample_rate_hz)


def _add_band_levels(result: Analysis, spectrum: Spectrum, speed_rpm: float | None) -> None:
    velocity = spectrum.velocity
    if velocity is None:
        result.notes.append("The record is too short, or sampled too slowly, to give velocity.")
    else:
        result.velocity_rms_mm_s, result.velocity_band_hz = velocity.rms_mm_s, velocity.band_hz
        if velocity.band_hz != (standard := levels.standard_band_hz(speed_rpm)):
            result.notes.append(
                f"Velocity covers {_span(velocity.band_hz)}, not the standard {_span(standard)}."
            )
    high = levels.high_frequency(spectrum.acceleration, spectrum.duration_s)
    if high is None:
        result.notes.append("The high-frequency level and friction noise, above 2,000 Hz, cannot be seen.")
    else:
        result.high_frequency_g, result.friction, result.high_frequency_band_hz = high
        if high.band_hz[1] < levels.HIGH_FREQUENCY_BAND_HZ[1]:
            result.notes.append(f"The high-frequency level covers only {_span(high.band_hz)}.")


def _span(band_hz: tuple[float, float]) -> str:
    return f"{round(band_hz[0], 1):,g} to {band_hz[1]:,.0f} Hz"


def _add_course(
    result: Analysis, spectrum: Spectrum, whole_s: float, shaft: Shaft, speeds_rpm: ArrayLike | None
) -> Floats | None:
    """Return the course of a speed that changes: by the speed signal, or else by the waveform itself."""
    if (course := tracking.course_of_signal(speeds_rpm)) is not None:
        result.speed_source = "speed_signal"
    elif not shaft.is_steady:
        course = tracking.find_course(spectrum.acceleration, spectrum.duration_s, shaft)
        course = None if course is None else tracking.continued(course, whole_s / spectrum.duration_s)
    if course is None:
        return None
    result.speed_course = tracking.outline(course)
    return course


def _find_shaft(
    spectrum: Spectrum, stated: Shaft, geometry: Geometry | None, machinery: Machinery
) -> tuple[Shaft, list[Tone]]:
    velocity, bin_hz = spectrum.velocity, 1 / spectrum.duration_s
    orders = [1.0, *(each.order for each in (*machinery.shafts, machinery.motor) if each)]
    tones = find_tones(velocity, stated.hz, max(orders)) if velocity else []
    shaft = speed.shaft_from_tones(tones, stated.hz, bin_hz, geometry.orders if geometry else None, machinery)
    return shaft if shaft.measured else speed.shaft_from_motor(tones, stated, bin_hz, machinery), tones


def _add_mismatch(
    result: Analysis,
    spectrum: Spectrum,
    tones: list[Tone],
    shaft: Shaft,
    geometry: Geometry | None,
    machinery: Machinery,
) -> bool:
    """Say whether the signal contradicts the stated speed."""
    velocity, defects = spectrum.velocity, geometry.orders if geometry else None
    if line := velocity and speed.foreign_shaft_line(tones, velocity, shaft, defects, machinery):
        result.signal_faults.append("speed_mismatch")
        result.evidence.append(
            f"The signal shows a mismatch with the speed: there is no line at {shaft.hz:.1f} Hz, and the"
            f" strongest is at {line.hz:.1f} Hz ({60 * line.hz:,.0f} rpm). Check speed and sample rate."
        )
    return bool(line)


def _top_hz(shaft: Shaft | None, geometry: Geometry | None, machinery: Machinery) -> float:
    """Return how far the envelope spectra must reach: this bearing's harmonics, and two of any other's."""
    if not (shaft and geometry):
        return _USUAL_TOP_HZ
    others = (2.3 * each.order * each.geometry.orders.inner_race for each in machinery.neighbours)
    return max([(HARMONICS + 0.3) * geometry.orders.inner_race, *others]) * shaft.hz


def _add_speed(result: Analysis, shaft: Shaft, stated_rpm: float) -> None:
    result.speed_used_rpm = 60 * shaft.hz
    result.measured_speed_rpm = 60 * shaft.hz if shaft.measured else None
    if shaft.source != "stated":
        result.speed_source = shaft.source
    is_off = abs(60 * shaft.hz / stated_rpm - 1) > 0.005
    stated = f" The stated speed was {stated_rpm:,.0f} rpm." if is_off else ""
    result.notes.insert(0, f"Speed used: {speed_in_words(result)}.{stated}")


def _add_machine(
    result: Analysis,
    tracked: Spectrum,
    recorded: Spectrum,
    tones: list[Tone],
    background: Background,
    machinery: Machinery,
) -> None:
    result.machine_lines = machine_lines(tracked, recorded, background.shaft, machinery)
    found = machine_faults(tones, result.machine_lines, background, 1 / tracked.duration_s)
    result.machine_faults = list(found)
    result.evidence += found.values()
    hums = background.hums if machinery.motor and not machinery.motor.inverter else []
    for rate in (*background.rates, *hums):
        taken = result.machine_rates_hz.setdefault(rate.name, round(rate.hz, 3))
        if taken != round(rate.hz, 3):  # vanes on two shafts
            result.machine_rates_hz[f"{rate.name}, {rate.hz:.0f} Hz"] = round(rate.hz, 3)


def _is_turning(spectrum: Complexes, combs: Combs, shaft: Shaft) -> bool:
    """A faint signal counts only with a row of the shaft's own lines in its velocity."""
    has_impacts = bool(combs.envelopes.kurtosis.max() > IMPULSIVE)
    if shaft.source == "shaft_lines" and (shaft.lines >= speed.FIRM_LINES or not is_faint(spectrum)):
        return True
    return not is_faint(spectrum) and (has_impacts or is_coloured(spectrum))


def _add_verdict(result: Analysis, context: Context, machinery: Machinery, sample_rate_hz: float) -> None:
    found = with_neighbours(diagnose(context, result.impacts, sample_rate_hz), context, machinery.neighbours)
    result.defect_lines = found.lines
    result.part_rates_hz = {part: round(context.rate_hz(part), 3) for part in PARTS}
    if found.leader:
        result.envelope_band = found.leader.family.band
    if note := _GEOMETRY_NOTES.get(context.bearing.geometry.source):
        result.notes.append(note)
    # Gaps that recur would pass for impacts. Clipping keeps the rhythm of impacts, but can hide small ones.
    if "dropout" in result.signal_faults or (result.signal_faults and found.verdict == "healthy"):
        result.defect_lines = {}
        return
    result.verdict, result.evidence = found.verdict, found.evidence + result.evidence
    result.confidence = round(found.confidence * (0.8 if result.signal_faults else 1), 2)
    if found.verdict == "healthy" and result.kurtosis > IMPULSIVE:
        result.evidence.append("A few stray knocks raise the peak and the kurtosis; see whether they recur.")
    result.damaged, result.neighbour, result.also_fits = found.damaged, found.neighbour, found.also_fits
    result.neighbour_is_watched = any(
        each.is_watched for each in machinery.neighbours if each.id == found.neighbour
    )
    if found.leader and (found.damaged or found.neighbour):
        result.impacts = "periodic"
        _add_defect(result, found.leader, context)


def _add_defect(result: Analysis, leader: Candidate, context: Context) -> None:
    rate_hz = leader.family.rate_hz
    if result.neighbour:
        result.neighbour_part = leader.part
        result.machine_rates_hz[NEIGHBOURS_RATE] = round(rate_hz, 3)
    elif result.verdict != "inconclusive":
        result.defect_hz = rate_hz
        if not leader.as_expected:
            result.part_rates_hz[leader.part] = round(rate_hz, 3)
        if context.shaft.measured:
            result.defect_order = round(rate_hz / context.shaft.hz, 4)
            is_news = leader.part.endswith("_race") and not context.bearing.is_exact
            result.elements = leader.elements if is_news else None


def _add_friction(result: Analysis) -> None:
    if result.friction > max(_HISS_G, 0.7 * result.acceleration_rms_g) and result.impacts == "none":
        result.evidence.append(
            f"Steady noise above 2,000 Hz ({result.friction:.2g} g) rules the signal, as with poor"
            " lubrication. Compare it with this bearing when freshly greased."
        )
