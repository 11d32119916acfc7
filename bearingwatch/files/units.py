"""Units as people write them, in headers and beside numbers."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from bearingwatch.measurements import STANDARD_GRAVITY_M_S2 as _G

_INCH_M = 0.0254
_POUND_N = 0.45359237 * _G


class Conversion(NamedTuple):
    scale: float
    offset: float = 0.0

    def apply(self, value: float) -> float:
        """Convert, without the binary noise that would make 3.2 kN differ from 3200 N."""
        return value if self == SAME_UNIT else float(f"{value * self.scale + self.offset:.12g}")


SAME_UNIT = Conversion(1.0)
_SECONDS = {
    "s sec secs second seconds": 1.0,
    "ms msec millis milliseconds": 1e-3,
    "us usec micros microseconds": 1e-6,
    "ns nanoseconds": 1e-9,
    "min mins minute minutes": 60.0,
    "h hr hrs hour hours std": 3600.0,
    "d day days": 86400.0,
}
# For each unit that the product calculates in: the spellings of others (see `_key`) and their size.
_SIZES: dict[str, dict[str, float]] = {
    "s": _SECONDS,
    "min": {spellings: size / 60 for spellings, size in _SECONDS.items()},
    "h": {spellings: size / 3600 for spellings, size in _SECONDS.items()},
    "d": {spellings: size / 86400 for spellings, size in _SECONDS.items()},
    "rpm": {"rpm rmin 1min min1 umin upm revmin trmin": 1.0, "rps revs": 60.0, "rads": 30 / math.pi},
    "Hz": {"hz sps ss sas sampless samplessec 1s": 1.0, "khz ksps kss": 1e3},
    "N": {"n newton newtons": 1.0, "kn": 1e3, "dan": 10.0, "kgf kp": _G, "lbf lb lbs": _POUND_N},
    "Nm": {
        "nm": 1.0,
        "knm": 1e3,
        "nmm": 1e-3,
        "lbfft lbft ftlbf ftlb": _POUND_N * 12 * _INCH_M,
        "lbfin inlbf inlb": _POUND_N * _INCH_M,
    },
    "kW": {"kw": 1.0, "w": 1e-3, "hp": 0.745699872},
    "mm": {"mm": 1.0, "cm": 10.0, "m": 1e3, "in inch inches": 25.4},
    "mm/s": {"mms mmsec": 1.0, "ms": 1e3, "ums": 1e-3, "ins ips insec inchs": 25.4},
    "mm2/s": {"mm2s cst": 1.0},
    "g": {"g gs gn": 1.0, "mg": 1e-3, "ms2 mss msec2 mps2": 1 / _G, "mms2": 1e-3 / _G, "ins2": _INCH_M / _G},
    "gram": {"g gr gram grams": 1.0, "kg": 1e3, "oz": 28.349523125},
    "kg": {"kg": 1.0, "t": 1e3, "lb lbs": 0.45359237},
    "V": {"v volt volts": 1.0, "mv": 1e-3},
    "%": {"% pct percent": 1.0},
    "deg": {"deg degree degrees": 1.0},
    "C": {"c degc celsius degreesc": 1.0},
    "": {},
}
_CONVERSIONS = {
    target: {key: Conversion(size) for spellings, size in sizes.items() for key in spellings.split()}
    for target, sizes in _SIZES.items()
}
_CONVERSIONS["C"] |= dict.fromkeys(["f", "degf", "degreesf", "fahrenheit"], Conversion(5 / 9, -160 / 9))
_CONVERSIONS["C"] |= dict.fromkeys(["k", "kelvin"], Conversion(1.0, -273.15))
_ALL_KEYS = {key for conversions in _CONVERSIONS.values() for key in conversions}

# The product's names end in their unit. Longer endings come first.
_ENDINGS = {
    "_mm2_s": "mm2/s", "_mm_s": "mm/s", "quantity_g": "gram", "_rpm": "rpm", "_hz": "Hz", "_nm": "Nm",
    "_n": "N", "_kw": "kW", "_mm": "mm", "_g": "g", "_pct": "%", "_deg": "deg", "_c": "C", "_h": "h",
    "_s": "s", "_kg": "kg", "_d": "d", "after_min": "min",
}  # fmt: skip


def _key(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold()
    text = text.replace("μ", "u").replace("°", "deg").replace("\ufffd", "?")
    return re.sub(r"[^\w%?]|_|(?<=.)rms$", "", text)


@lru_cache(maxsize=1024)
def conversion(unit: str, target: str) -> Conversion | None:
    """Return how to get from `unit` to `target`, or None if it is no unit of that kind."""
    return _CONVERSIONS[target].get(_key(unit))


def is_unit(text: str) -> bool:
    return _key(text) in _ALL_KEYS


@lru_cache(maxsize=1024)
def unit_of_field(name: str) -> str:
    """Return the unit that a name such as `radial_load_n` ends in, or an empty text."""
    return next((unit for ending, unit in _ENDINGS.items() if name.endswith(ending)), "")
