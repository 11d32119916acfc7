"""Families of harmonics in the envelope spectra."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bearingwatch.analytics.vibration.envelope import Envelopes
from bearingwatch.analytics.vibration.fourier import Floats, Indices, surprise
from bearingwatch.analytics.vibration.result import Band

HARMONICS = 5
SHARP = 0.002  # half-width of a line, as a share of its frequency
VISIBLE = 3.0  # the surprise at which a line counts as there
IMPULSIVE = 4.5  # kurtosis of a band, through most of the record
STRIKING = 4.0  # the same, for the first sign of impacts
LEAST_CYCLES = 6  # a few stray knocks can be evenly spaced by chance
_ORDERS = np.arange(1.0, HARMONICS + 1)
_CLEAR = 12.0  # times the floor, for a line found anywhere in the spectrum
_MAIN_LOBE_BINS = 0.6  # half-width that the record's length alone gives a line
_HUMP_LIMIT = 8.0  # times the floor; so that one sharp line does not pass for a hump
_MOST_BINS = 30.0  # the floor is known no better than an average of this many bins


class Search(NamedTuple):
    """Where a family's first line may lie, and how wide its lines are."""

    low_hz: float
    high_hz: float
    spread: float = SHARP


class Line(NamedTuple):
    hz: float
    surprise: float
    depth: float


@dataclass(frozen=True, slots=True)
class Family:
    """The best family of one search, in the band that shows it best."""

    rate_hz: float
    row: int
    band: Band
    spread: float
    surprises: Floats  # per harmonic
    depths: Floats  # per harmonic: the line over the mean envelope

    @property
    def harmonics(self) -> int:
        return int((self.surprises >= VISIBLE).sum())

    @property
    def smeared(self) -> bool:
        return self.spread > SHARP

    @property
    def total(self) -> float:
        return float(self.surprises.sum())

    @property
    def support(self) -> float:
        """The evidence that remains without the strongest line."""
        return self.total - float(self.surprises.max())

    @property
    def depth(self) -> float:
        return float(np.sqrt(self.depths @ self.depths))


class Combs:
    """Measures lines in all bands at once, from running sums."""

    def __init__(self, envelopes: Envelopes) -> None:
        self.envelopes = envelopes
        self.ratio = envelopes.power / envelopes.floor
        self._whitened = np.array([band.whitened for band in envelopes.bands])
        self._views = np.flatnonzero(~self._whitened), np.flatnonzero(self._whitened)
        self._sums = _running_sum(self.ratio)

    @cached_property
    def _hump_sums(self) -> Floats:
        return _running_sum(np.minimum(self.ratio, _HUMP_LIMIT))

    @cached_property
    def _deepest_lines(self) -> tuple[Floats, Indices]:
        """For each bin, the power of the deepest clear line in any whitened band, and that band."""
        rows = self._views[1]
        clear = np.where(self.ratio[rows] > _CLEAR, self.envelopes.power[rows], 0)
        return clear.max(axis=0), rows[clear.argmax(axis=0)]

    @property
    def widest_kurtosis(self) -> float:
        """High when impacts rule the signal, and do not only show where the machine is quiet."""
        return float(self.envelopes.kurtosis[0])

    def can_see(self, rate_hz: float) -> bool:
        """Say whether the record holds enough cycles of a rate, and its spectrum the second harmonic."""
        return rate_hz * self.envelopes.duration_s >= LEAST_CYCLES and 2 * rate_hz < self.envelopes.top_hz

    def best(self, search: Search, least_surprise: float) -> list[Family]:
        """Return the best family as recorded and after whitening, if surprising and with a first line."""
        step_hz = max(search.spread * search.low_hz / 2, 0.5 / (HARMONICS * self.envelopes.duration_s))
        steps = 1 + int((search.high_hz - search.low_hz) / step_hz)
        rates_hz = search.low_hz + np.arange(steps + 1) * ((search.high_hz - search.low_hz) / steps)
        lines_hz = _ORDERS[:, None] * rates_hz
        surprises = self._measure(slice(None), lines_hz, search.spread)[0]
        totals = surprises.sum(axis=1)
        if totals.max() < least_surprise:
            return []
        worth = np.log(1 + surprises / VISIBLE)  # several fair lines outweigh a single tall one
        scores = (worth.sum(axis=1) + worth[:, 0]) * np.minimum(surprises[:, 0] / VISIBLE + 0.2, 1)
        families = []
        for rows in self._views:
            index, column = divmod(int(scores[rows].argmax()), len(rates_hz))
            if totals[rows[index], column] >= least_surprise and surprises[rows[index], 0, column] >= VISIBLE:
                families.append(self._family(int(rows[index]), lines_hz[:, column], search.spread))
        return families

    def lines(self, row: int, lines_hz: ArrayLike, spread: float = SHARP) -> tuple[Floats, Floats]:
        """Return the surprise and the depth of lines in one band; both are 0 beyond its spectrum."""
        at_hz = np.asarray(lines_hz, dtype=float)
        surprises, excess = self._measure(row, at_hz, spread)
        floor = self.envelopes.floor[row].take((at_hz / self.envelopes.bin_hz).astype(int), mode="clip")
        return surprises, np.sqrt(np.maximum(excess, 0) * floor)

    def tallest(self, row: int | None, from_hz: float, is_known: Callable[[float], bool]) -> Line | None:
        """Return the deepest clear, unknown line above `from_hz`; row None means all whitened bands."""
        return next(self.tall_lines(row, from_hz, is_known), None)

    def tall_lines(
        self, row: int | None, from_hz: float, is_known: Callable[[float], bool]
    ) -> Iterator[Line]:
        """Yield such lines, the deepest first."""
        if row is None:
            power = self._deepest_lines[0]
        else:
            power = np.where(self.ratio[row] > _CLEAR, self.envelopes.power[row], 0)
        first = max(1, int(max(from_hz, 3 / self.envelopes.duration_s) / self.envelopes.bin_hz))
        inner = power[first:-1]
        peaks = first + np.flatnonzero((inner >= power[first - 1 : -2]) & (inner > power[first + 1 :]))
        for peak in peaks[np.argsort(-power[peaks])][:40].tolist():
            if not is_known(hz := peak * self.envelopes.bin_hz):
                surprises, depths = self.lines(self._deepest_lines[1][peak] if row is None else row, [hz])
                yield Line(hz, float(surprises[0]), float(depths[0]))

    def deepest(self, row: int, search: Search) -> Line:
        """Return the deepest line of one band within a range."""
        steps = 2 + int((search.high_hz - search.low_hz) / self.envelopes.bin_hz)
        lines_hz = np.linspace(search.low_hz, search.high_hz, steps)
        surprises, depths = self.lines(row, lines_hz)
        at = int(depths.argmax())
        return Line(float(lines_hz[at]), float(surprises[at]), float(depths[at]))

    def telling_band(self) -> Band:
        """Return the band, as recorded, with the most impacts; without any, the widest."""
        rows = self._views[0]
        row = rows[self.envelopes.kurtosis[rows].argmax()]
        return self.envelopes.bands[row if self.envelopes.kurtosis[row] > IMPULSIVE else 0]

    def _family(self, row: int, lines_hz: Floats, spread: float) -> Family:
        surprises, depths = self.lines(row, lines_hz, spread)
        rate_hz = self._centre_hz(row, lines_hz, spread, surprises)
        return Family(rate_hz, row, self.envelopes.bands[row], spread, surprises, depths)

    def _centre_hz(self, row: int, lines_hz: Floats, spread: float, surprises: Floats) -> float:
        """Return the rate at the centre of gravity of the visible lines; higher harmonics fix it better."""
        starts, stops = self._windows(lines_hz, spread)
        bins = starts[:, None] - 1 + np.arange((stops - starts).max() + 2)
        inside = (bins <= stops[:, None]) & (surprises >= VISIBLE)[:, None]
        excess = np.maximum(self.ratio[row].take(bins, mode="clip") - 2, 0) * inside
        weight = float(_ORDERS**2 @ excess.sum(axis=1))
        moment = float(_ORDERS @ (excess * bins).sum(axis=1))
        return moment / weight * self.envelopes.bin_hz if weight else float(lines_hz[0])

    def _windows(self, lines_hz: Floats, spread: float) -> tuple[Indices, Indices]:
        centres = lines_hz / self.envelopes.bin_hz
        reach = centres * spread + _MAIN_LOBE_BINS / (self.envelopes.duration_s * self.envelopes.bin_hz)
        last = self.ratio.shape[1]
        edges = np.array([centres - reach + 0.5, centres + reach + 1.5])
        starts, stops = np.minimum(np.maximum(edges, 0), last).astype(np.intp)
        return starts, stops

    def _measure(self, rows: int | slice, lines_hz: Floats, spread: float) -> tuple[Floats, Floats]:
        starts, stops = self._windows(lines_hz, spread)
        sums = (self._sums if spread <= SHARP else self._hump_sums)[rows]
        totals = (sums.take(stops, axis=-1) - sums.take(starts, axis=-1)).astype(np.float32)
        counts = np.maximum(stops - starts, 1).astype(np.float32)
        independent = np.minimum(np.maximum(counts / self.envelopes.bins_per_line, 1), _MOST_BINS)
        return surprise(totals / counts, independent), totals - counts


def _running_sum(ratio: Floats) -> Floats:
    sums = np.zeros((ratio.shape[0], ratio.shape[1] + 1))
    np.cumsum(ratio, axis=1, dtype=np.float64, out=sums[:, 1:])
    return sums
