"""The steady load that uses as much life as a varying one (Koyo eq. 5-35 to 5-39)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

LoadPattern = Literal["steady", "linear", "sine", "half_sine"]


def stepped_mean_n(loads_n: ArrayLike, revolutions: ArrayLike, exponent: float) -> float:
    """Return the mean of loads that each last some revolutions, which may be in any unit."""
    peak_n = np.max(loads_n)
    if not peak_n:
        return 0.0
    powered = np.divide(loads_n, peak_n)
    powered **= exponent
    weights = np.asarray(revolutions, float)
    return float(peak_n * (np.einsum("i,i", powered, weights) / weights.sum()) ** (1 / exponent))


def pattern_factor(pattern: LoadPattern, min_load_ratio: float = 0.0) -> float:
    """Return mean load over peak load. `min_load_ratio` is the lowest load of a linear ramp over its peak."""
    return {"steady": 1.0, "linear": (min_load_ratio + 2) / 3, "sine": 0.68, "half_sine": 0.75}[pattern]


def rotating_mean_n(stationary_n: float, rotating_n: float) -> float:
    """Return fm (P + Pu) for a stationary load with one that turns with the shaft, such as unbalance.

    Koyo gives fm as a chart. 1 - x + x², with x = P / (P + Pu), is within 1 % of the cubic mean over a turn.
    """
    total_n = stationary_n + rotating_n
    return total_n - stationary_n * rotating_n / total_n if total_n else 0.0
