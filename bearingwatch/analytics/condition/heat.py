"""The normal temperature: a regression on speed, load and ambient, as they were over the last hours.

It is Bayesian, so it knows when a duty is new to it. Such a block teaches it, and says little of the bearing.
"""

from math import cos, exp, sin, sqrt, tau
from operator import add

import numpy as np
from msgspec import Struct, field

from bearingwatch.analytics.condition.departure import Departure, Scale
from bearingwatch.times import DAY_S, HOUR_S

SCALE = Scale(margin=3.0, shortest_block_s=HOUR_S / 6)
DOUBT_K = 6.0  # what a new normal allows for
# What is always allowed for, where the weather or the duty is not measured.
WITHOUT_AMBIENT_K, WITHOUT_SPEED_K, WITHOUT_LOAD_K = 5.0, 3.0, 2.0
SCATTER_K = 2.0  # of a fit to a real machine, from one spell of ALIKE_S to the next
ALIKE_S = 3 * HOUR_S

_LAGS_S = (0.3 * HOUR_S, 1.5 * HOUR_S, 6 * HOUR_S)  # a small housing, a large one, and the machine's frame
_SEASON_S, _YEAR_S = 30 * DAY_S, 365 * DAY_S  # how long the fit remembers, without ambient and with it
_USUAL_AMBIENT_C = 20.0


class Measured(Struct, frozen=True, gc=False):
    speed: bool
    load: bool
    ambient: bool

    @property
    def allowance_k(self) -> float:
        unknown_k = WITHOUT_SPEED_K * (not self.speed) + WITHOUT_LOAD_K * (not self.load)
        return unknown_k + WITHOUT_AMBIENT_K * (not self.ambient)


# What heats a bearing: the root of speed, speed, the root of load, load, the ambient over the usual one, and
# 1 while nothing is heard, as some historians drop all rows of standstill.
_DRIVERS = 6
# The features are each driver at each lag, then a constant and the time of day.
_SIZE = _DRIVERS * len(_LAGS_S) + 3
_PRIOR_MEAN = np.array([0, 0, 0, 0, 1 / len(_LAGS_S), 0] * len(_LAGS_S) + [40, 0, 0])


class Lags(Struct, array_like=True, gc=False):
    """Stored. The drivers as each thermal mass has felt them."""

    time_s: float = 0.0
    values: list[float] = []
    speed: float = 0.0
    most_speed: float = 1e-6
    most_load: float = 1e-6

    def follow(self, speed: float, load: float, ambient_c: float | None, unseen: bool, time_s: float) -> None:
        """Take the duty that has held up to `time_s`. Speed and load are 0 at standstill, in any unit."""
        root_speed, root_load, gap = sqrt(speed), sqrt(load), float(unseen)
        ambient_k = 0.0 if ambient_c is None else ambient_c - _USUAL_AMBIENT_C
        old = self.values or [root_speed, speed, root_load, load, ambient_k, 1.0] * len(_LAGS_S)
        elapsed_s, self.time_s, self.speed, self.values = time_s - (self.time_s or time_s), time_s, speed, []
        at = 0
        for lag_s in _LAGS_S:  # written out, as this is the hot path
            kept = exp(-elapsed_s / lag_s)
            self.values += (
                root_speed + kept * (old[at] - root_speed),
                speed + kept * (old[at + 1] - speed),
                root_load + kept * (old[at + 2] - root_load),
                load + kept * (old[at + 3] - load),
                ambient_k + kept * (old[at + 4] - ambient_k),
                gap + kept * (old[at + 5] - gap),
            )
            at += _DRIVERS
        if self.values[1] > self.most_speed or self.values[3] > self.most_load:
            self.most_speed = max(self.most_speed, self.values[1])
            self.most_load = max(self.most_load, self.values[3])

    def prior_weights(self, measured: Measured) -> list[float]:
        """Return one over each coefficient's variance: the highest duty seen adds some tens of kelvin."""
        speed, load = self.most_speed, self.most_load
        of_lag = [speed / 100, speed**2 / 100, load / 100, load**2 / 100, 10, 1 / 100]
        return of_lag * len(_LAGS_S) + [1e-4] + [1 / 4 if measured.ambient else 1 / 50] * 2


class HeatNormal(Struct, array_like=True, gc=False):
    """Stored."""

    departure: Departure = field(default_factory=Departure)
    sums: bytes = b""  # of the features' products with each other and with the temperature
    time_s: float = 0.0
    block: list[float] = []  # sums of the features and the temperature
    expected: float = 0.0  # for the last block, before the departure's middle is added
    doubt: float = 0.0
    hottest_c: float = -273.0  # that has been expected

    @property
    def excess(self) -> float:
        """The limits on this one are wide enough to hold the doubt of a new normal."""
        return self.departure.levels.excess(self.departure.level, max(0.0, self.doubt - DOUBT_K))

    @property
    def lasting_excess(self) -> float:
        return self.departure.lasting_excess(self.departure.lastings, self.doubt, SCALE)

    def measured(self, residual_k: float) -> float:
        return self.expected + residual_k

    def add(self, temperature_c: float, lags: Lags) -> None:
        hour = tau * lags.time_s / DAY_S
        row = [*lags.values, 1.0, sin(hour), cos(hour), temperature_c]
        self.block = list(map(add, self.block, row)) if self.block else row

    def end_block(self, lags: Lags, measured: Measured, *, at_once: bool) -> None:
        row, departure = np.array(self.block) / self.block[-4], self.departure
        features, temperature_c = row[:-1], float(row[-1])
        sums = np.frombuffer(self.sums).reshape(_SIZE, -1) if self.sums else np.zeros((_SIZE, _SIZE + 1))
        prior = np.array(lags.prior_weights(measured))
        precision = sums[:, :-1].copy()
        precision.ravel()[:: _SIZE + 1] += prior  # on the diagonal
        leverage = np.linalg.solve(precision, features)
        predicted_c = float(leverage.dot(sums[:, -1] + prior * _PRIOR_MEAN))
        belief = 1 / (1 + max(0.0, float(leverage.dot(features))) / SCATTER_K**2)
        # As far as the duty is new, the bearing is taken to be as it last was.
        residual_k = departure.lasting + belief * (temperature_c - predicted_c - departure.lasting)
        weight = min(departure.block_s / ALIKE_S, 1.0) / SCATTER_K**2
        departure.add(residual_k, SCALE, departure.doubt(DOUBT_K) / 4, at_once=at_once)
        allowance_k = measured.allowance_k
        self.block, self.expected = [], temperature_c - residual_k
        self.doubt = allowance_k + departure.doubt(DOUBT_K)
        self.hottest_c = max(self.hottest_c, self.expected)

        if departure.ready:
            row[-1] -= max(0.0, max(departure.unexplained(SCALE), self.excess) - allowance_k)
        elapsed_s, self.time_s = min(lags.time_s - self.time_s, _SEASON_S / 4), lags.time_s
        kept = exp(-elapsed_s / (_YEAR_S if measured.ambient else _SEASON_S))
        self.sums = (kept * sums + (weight * features)[:, None].dot(row[None])).tobytes()
