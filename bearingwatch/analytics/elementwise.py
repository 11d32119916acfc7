"""Choices and table look-ups on a float or an array, so that one formula serves a reading and a whole duty.

NumPy's own functions take both too, but are ten times slower for one value. Where even a call is too dear,
a formula multiplies by a comparison, which counts as 0 or 1.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf, log
from typing import Any, TypeAlias

import numpy as np
from numpy import ndarray

Values: TypeAlias = Any  # a float, or an array of them


def larger(a: Values, b: Values) -> Values:
    if type(a) is ndarray or type(b) is ndarray:
        return np.maximum(a, b)
    return a if a > b else b


def smaller(a: Values, b: Values) -> Values:
    if type(a) is ndarray or type(b) is ndarray:
        return np.minimum(a, b)
    return a if a < b else b


def clip(value: Values, low: float, high: float = inf) -> Values:
    if type(value) is ndarray:
        return value.clip(low, high)
    return low if value < low else high if value > high else value


def power(base: float, exponent: Values) -> Values:
    """Return `base ** exponent`, which for an array NumPy's exp gives four times as fast as its power."""
    return np.exp(log(base) * exponent) if type(exponent) is ndarray else base**exponent


def pick(condition: Values, if_true: Values, if_false: Values) -> Values:
    if type(condition) is ndarray:
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false


def any_of(condition: Values) -> bool:
    return bool(condition.any() if type(condition) is ndarray else condition)


def look_up(table: Sequence[float], row: Values) -> Values:
    return np.take(table, row) if type(row) is ndarray else table[row]


def interpolate(x: Values, xs: Sequence[float], ys: Sequence[float]) -> Values:
    """Interpolate linearly; beyond the table, hold its end."""
    if type(x) is ndarray:
        return np.interp(x, xs, ys)
    row = bisect_right(xs, x)
    if row == 0:
        return ys[0]
    if row == len(xs):
        return ys[-1]
    return ys[row - 1] + (ys[row] - ys[row - 1]) * (x - xs[row - 1]) / (xs[row] - xs[row - 1])
