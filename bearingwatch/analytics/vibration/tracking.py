"""Order tracking: find how the speed changes within a record, and resample it at equal shaft angles.

A change of speed moves every line by the same ratio, which on a logarithmic frequency axis is one shift.
So the shifts between short stretches of the record give the speed's course, with no line singled out.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from bearingwatch.analytics.vibration.envelope import KNOCK_LIMIT, first_band_bin
from bearingwatch.analytics.vibration.fourier import (
    Complexes,
    Floats,
    middle,
    noise_floor,
    quick_length,
    rfft,
    tukey,
)
from bearingwatch.analytics.vibration.shaft import STEADY_CYCLES, Shaft

STEADY = 0.008  # a smaller change, from lowest to highest, leaves the lines sharp enough
_LEAST_REVOLUTIONS = 12
_ORDERS = (0.8, 24.0)  # the lines that are followed
_STEP = 0.002  # of the logarithmic axis
_FIRST_REACH, _SECOND_REACH = 0.08, 0.02  # the largest shift between stretches, and what may then remain
_LINE_RATIO = 5.0  # over the floor
_ALIKE = 0.25  # correlation of two stretches that share their lines
_LEAST_GAIN = 3.0  # the lines must grow by this much together, as ln power
_FINER = 3  # times the sample rate, at which straight lines between samples are near enough
_POINTS, _OUTLINE_POINTS = 257, 33  # of a course


def find_course(spectrum: Complexes, duration_s: float, shaft: Shaft) -> Floats | None:
    """Return the speed over its mean at evenly spaced instants; None if it is steady or does not show."""
    revolutions = shaft.hz * duration_s
    if revolutions < _LEAST_REVOLUTIONS or 2 * _ORDERS[0] * revolutions * 4 > len(spectrum):
        return None
    views = _views(spectrum, duration_s, min(int(_ORDERS[1] * revolutions), len(spectrum) // 2))
    parts = int(np.clip(round(0.75 * revolutions**0.5), 3, 40))
    times = np.linspace(-1, 1, 2 * parts + 1)[1:-1]  # the middles of stretches that overlap by half

    # Low lines that already gave the shaft's speed need no sharpening.
    orders = _axis()[_axis() * revolutions > STEADY_CYCLES * shaft.measured]
    least = max(STEADY, 0.5 / revolutions)  # half a turn in all

    lines = _line_maps(views, parts, orders, revolutions)
    lines -= lines.min(axis=0)  # hum and other machines do not move
    steps, likeness = _shifts(lines[2:], lines[:-2], _FIRST_REACH)
    if middle(likeness) < _ALIKE or parts * np.abs(steps) @ likeness < least * likeness.sum():
        return None
    courses = []
    for degree in sorted({1, min(3, parts - 2), 2 * parts // 3}):
        terms = np.polynomial.chebyshev.chebvander(times, degree)
        course = _fitted(terms[2:] - terms[:-2], steps, likeness)
        if np.ptp(course) > least:
            lines = _line_maps(
                _interpolate(views, _positions(course, views.shape[1])), parts, orders, revolutions
            )
            rest, weights = _shifts(lines, lines.sum(axis=0) - lines, _SECOND_REACH)
            course = course * _fitted(terms, rest * (1 - 1 / len(rest)), weights)
            courses.append(course / course.mean())
    if not courses:
        return None
    gains = _sharpening(views, courses, revolutions)
    best = courses[int(gains.argmax())]
    return best if gains.max() > _LEAST_GAIN and np.ptp(best) > least else None


def course_of_signal(speeds_rpm: ArrayLike | None) -> Floats | None:
    """Return the course that a speed signal gives; None if it is steady, or the shaft stops or reverses."""
    speeds = np.asarray([] if speeds_rpm is None else speeds_rpm, dtype=np.float64).ravel()
    if len(speeds) < 2 or not np.isfinite(speeds).all():
        return None
    # Averaged over stretches, because a tachometer's jitter would smear the lines more than it sharpens them.
    means = np.array([each.mean() for each in np.array_split(speeds, min(len(speeds), _OUTLINE_POINTS))])
    if not (means * means[0] > 0).all() or np.ptp(means / means.mean()) <= STEADY:
        return None
    if len(speeds) > len(means):  # each mean stands at its stretch's middle
        middles = (means[1:] + means[:-1]) / 2
        means = np.concatenate([[2 * means[0] - middles[0]], middles, [2 * means[-1] - middles[-1]]])
    course: Floats = np.maximum(means / means.mean(), 0.01)
    return course


def continued(course: Floats, stretch: float) -> Floats:
    """Return the course of a record `stretch` times as long, which goes on as it ended."""
    at = np.linspace(0, stretch * (len(course) - 1), len(course))
    longer: Floats = np.maximum(_interpolate(course, at), 0.01)
    longer /= longer.mean()
    return longer


def outline(course: Floats) -> list[float]:
    """Return the course in few enough points to store, and enough to draw the tracked spectra again."""
    return [
        round(float(each), 5)
        for each in _interpolate(course, np.linspace(0, len(course) - 1, _OUTLINE_POINTS))
    ]


def at_even_angles(samples: Floats, course: Floats) -> Floats:
    """Return the record as if the shaft had turned steadily at its mean speed."""
    count = len(samples)
    padded = np.zeros(quick_length(count), np.float32)
    padded[:count] = samples
    finer = np.fft.irfft(rfft(padded), _FINER * len(padded), norm="forward")
    return _interpolate(finer, _FINER * _positions(course, count))


def _views(spectrum: Complexes, duration_s: float, bins: int) -> Floats:
    """Return the low frequencies of the signal, of its envelope and of its whitened envelope."""
    band = spectrum[first_band_bin(spectrum, duration_s) :]
    both = np.zeros((2, quick_length(max(len(band), 2 * bins))), np.complex64)
    both[:, : len(band)] = band, band * (1 / np.maximum(np.abs(band), 1e-30))
    envelopes = np.abs(np.fft.ifft(both))
    envelopes *= 1 / np.maximum(envelopes.mean(axis=1, keepdims=True), 1e-30)
    low = np.vstack([spectrum[:bins], rfft(np.minimum(envelopes, KNOCK_LIMIT))[:, :bins]])
    low[:, 0] = 0
    return np.fft.irfft(low, quick_length(3 * bins), norm="forward")


def _line_maps(views: Floats, parts: int, orders: Floats, revolutions: float) -> Floats:
    """Return the lines of each stretch, by stretch, view and place on the logarithmic axis."""
    hop = views.shape[1] // (2 * parts)
    halves = views[:, : 2 * parts * hop].reshape(len(views), -1, hop)
    stretches = np.concatenate([halves[:, :-1], halves[:, 1:]], axis=2)
    length = quick_length(4 * hop)
    padded = np.zeros((2 * parts - 1, len(views), length), np.float32)
    padded[..., : 2 * hop] = (stretches * tukey(2 * hop, hop)).transpose(1, 0, 2)
    power = np.square(np.abs(rfft(padded)[..., : length // 3]))
    floor = np.maximum(noise_floor(power.mean(axis=0), 2) * np.log(2), 1e-30).astype(np.float32)
    heights = np.log(np.maximum(power / floor * (1 / _LINE_RATIO), 1))
    places = orders * (revolutions * length / views.shape[1])
    places = places[places < power.shape[-1] - 1]
    # Low lines are wide on this axis, and would outweigh the high ones that fix a shift best.
    return _interpolate(heights, places) * np.sqrt(orders[: len(places)], dtype=np.float32)


@lru_cache(maxsize=1)
def _axis() -> Floats:
    axis: Floats = np.exp(np.arange(math.log(_ORDERS[0]), math.log(_ORDERS[1]), _STEP))
    return axis


def _shifts(lines: Floats, against: Floats, reach: float) -> tuple[Floats, Floats]:
    """Return by how much each map lies above its counterpart, as ln ratio, and how alike they then are."""
    most = round(reach / _STEP)
    length = quick_length(lines.shape[-1] + most)
    padded = np.zeros((2, *lines.shape[:-1], length), np.float32)
    padded[..., : lines.shape[-1]] = lines, against
    ours, theirs = rfft(padded)
    matches = np.fft.irfft((ours * theirs.conj()).sum(axis=1), length, norm="forward") * length
    matches = matches.take(np.arange(-most - 1, most + 2), axis=1, mode="wrap")
    peaks = 1 + matches[:, 1:-1].argmax(axis=1)
    before, top, after = (matches[np.arange(len(peaks)), peaks + side] for side in (-1, 0, 1))
    between = np.clip(0.5 * (before - after) / np.minimum(before - 2 * top + after, -1e-20), -0.5, 0.5)
    sizes = np.sqrt(np.einsum("hijk,hijk->hi", padded, padded).prod(axis=0))
    return (peaks - most - 1 + between) * _STEP, np.maximum(top, 0) / np.maximum(sizes, 1e-3)


def _fitted(terms: Floats, shifts: Floats, weights: Floats) -> Floats:
    """Return the smooth course that explains the shifts. A stretch that disagrees is weighed down."""
    trust = weights
    for _ in range(2):
        factors = np.linalg.lstsq(terms * trust[:, None], shifts * trust, rcond=1e-3)[0]
        trust = weights / (1 + ((terms @ factors - shifts) / (3 * _STEP)) ** 2)
    course: Floats = np.exp(
        np.clip(np.polynomial.chebyshev.chebval(np.linspace(-1, 1, _POINTS), factors), -1, 1)
    )
    course /= course.mean()
    return course


def _positions(course: Floats, count: int) -> Floats:
    """Return the sample numbers at which the shaft has turned through equal angles."""
    at = np.linspace(0, count - 1, max(len(course), min(count, 4096)))
    speeds = np.interp(at, np.linspace(0, count - 1, len(course)), course)
    turned = np.concatenate([[0], np.cumsum(speeds[1:] + speeds[:-1])])
    positions: Floats = np.interp(np.linspace(0, turned[-1], count), turned, at)
    return positions


def _interpolate(values: Floats, positions: Floats) -> Floats:
    before = np.minimum(positions.astype(np.intp), values.shape[-1] - 2)
    low = values.take(before, axis=-1)
    between: Floats = low + (values.take(before + 1, axis=-1) - low) * (positions - before).astype(np.float32)
    return between


def _sharpening(views: Floats, courses: list[Floats], revolutions: float) -> Floats:
    """Return how much taller each course makes the tallest line of each quarter octave, summed as ln."""
    count = views.shape[1]
    tried = np.array([views, *(_interpolate(views, _positions(course, count)) for course in courses)])
    padded = np.zeros((*tried.shape[:-1], 2 * count), np.float32)
    padded[..., :count] = tried * tukey(count, count // 6)
    power = np.square(np.abs(rfft(padded)[..., : 2 * count // 3]))
    ratio = power / np.maximum(noise_floor(power[0], 2), 1e-30)
    edges = np.unique((2 * revolutions * _axis()[:: round(np.log(2) / 4 / _STEP)]).astype(np.intp))
    tallest = np.maximum.reduceat(ratio, edges[edges < ratio.shape[-1]], axis=-1)
    heights = np.log(np.maximum(tallest, 3 * _LINE_RATIO)).sum(axis=(1, 2))
    gains: Floats = heights[1:] - heights[0]
    return gains
