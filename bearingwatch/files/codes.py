"""What devices and historians write in place of a value, or beside it: error codes and quality codes."""

import re

from bearingwatch.measurements import POSSIBLE_RANGES

# The ends of 16 and 32-bit registers, read as signed or as unsigned.
REGISTER_ENDS = frozenset(
    {0x7FFF, 0x8000, -0x8000, 0xFFFF, 0x7FFF_FFFF, 0x8000_0000, -0x8000_0000, 0xFFFF_FFFF}
)
# Above these a bearing is seldom measured, so the digits of a code are a code. Below, they may be chance.
UNUSUAL_FROM = {
    "temperature_c": 150.0,
    "ambient_c": 150.0,
    "speed_rpm": 30_000.0,
    "power_kw": 30_000.0,
    "velocity_rms_mm_s": 30.0,
    "acceleration_rms_g": 30.0,
    "acceleration_peak_g": 300.0,
    "high_frequency_g": 30.0,
    "kurtosis": 300.0,
}
CODES_BELOW = -998.0  # as written, in whatever unit
# What lies within these needs no closer look.
ORDINARY_RANGES = {
    name: (max(low, CODES_BELOW), UNUSUAL_FROM.get(name, high))
    for name, (low, high) in POSSIBLE_RANGES.items()
}
_SCALED_CODES = frozenset(
    {float(f"{code}e-{places}") for code in (32767, 32768, 65535) for places in range(5)}
    | {999.0, 999.9, 999.99, 9999.0, 99999.0}
)
_MISSING = frozenset({-999.0, -999.25, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -32767.0, -32768.0})
_GOOD_WORDS = re.compile(r"(?i:good|gut|ok|okay|valid|true)(?![a-z])")  # also Good_Provisional, GoodClamped
_OPC_GOOD = range(192, 220)


def objection(quantity: str, value: float, written: float | None = None) -> str | None:
    """Return why the value is no measurement, or None. `written` is the number before its unit's change."""
    low, high = POSSIBLE_RANGES[quantity]
    if not low <= value <= high:
        return f"is outside {low:g} to {high:g}"
    written = value if written is None else written
    is_unusual = value > ORDINARY_RANGES[quantity][1]
    if written in _MISSING or (is_unusual and float(f"{written:.7g}") in _SCALED_CODES):
        return "is a device's code for 'no value'"
    return None


def quality_number(text: str) -> int | None:
    """Return a code that is written as 192, 192.0 or 0xC0."""
    if match := re.fullmatch(r"(?:0x|16#)([0-9a-f]{1,8})", text, re.I):
        return int(match[1], 16)
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return int(number) if number.is_integer() else None


def means_good(quality: str) -> bool:
    """True of what means good in every system. 0 and 1 do not: each is good in some, and bad in others."""
    return _GOOD_WORDS.match(quality) is not None or quality_number(quality) in _OPC_GOOD
