"""Random numbers that are a function of a name and an instant.

A generator's output depends on all that was drawn before. These do not, so any stretch of a scenario
comes out the same whether it is made whole, in pieces or after a restart.
"""

from hashlib import blake2b

import numpy as np

from bearingwatch.simulators.vibration import Values


class KeyedRandom:
    def __init__(self, *names: object) -> None:
        self._names = names
        self.key = int.from_bytes(blake2b(repr(names).encode(), digest_size=8).digest())

    def of(self, *names: object) -> "KeyedRandom":
        """Return an independent source for one part of this one's subject."""
        return KeyedRandom(*self._names, *names)

    def uniform(self, index: Values = 0) -> Values:
        """Return a value between 0 and 1 for each whole number, by SplitMix64."""
        with np.errstate(over="ignore"):
            bits = np.asarray(index).astype(np.int64).astype(np.uint64)
            bits = bits * np.uint64(0x9E3779B97F4A7C15) + np.uint64(self.key)
            bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            return (((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 0.5) / 2.0**53

    def between(self, low: float, high: float, index: Values = 0) -> Values:
        return low + (high - low) * self.uniform(index)

    def normal(self, index: Values = 0) -> Values:
        return np.sqrt(-2 * np.log(self.uniform(2 * index))) * np.cos(2 * np.pi * self.uniform(2 * index + 1))

    def wander(self, elapsed_s: Values, span_s: float) -> Values:
        """Return a smooth curve of unit variance that forgets its past within two spans."""
        knot, fraction = np.divmod(elapsed_s / span_s + self.uniform(-1), 1.0)
        angle = np.pi / 4 * (1 - np.cos(np.pi * fraction))
        return np.cos(angle) * self.normal(knot) + np.sin(angle) * self.normal(knot + 1)
