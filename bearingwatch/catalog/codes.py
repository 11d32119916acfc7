"""What the digits of a designation say."""

import re

INCHES = r"(?:\d[ .-])?\d\d?/(?:2|4|8|16|32|64)(?!\d)|\d"  # 1 7/16, 1.7/16, 1-7/16, 3/4 or 2

_SMALL_BORES_MM = {"00": 10.0, "01": 12.0, "02": 15.0, "03": 17.0}
MM_PER_INCH = 25.4


def coded_bore_mm(code: str) -> float:
    """Return the bore of a bore code: `05` is 25 mm; `/22` and a single digit are millimetres."""
    if code.startswith("/") or len(code) == 1:
        return float(code.lstrip("/"))
    return _SMALL_BORES_MM.get(code, 5.0 * int(code))


def inch_bore_mm(code: str) -> float:
    """Return an insert's inch bore: NTN's `104` (1 inch and 4 sixteenths) or others' `20` (sixteenths)."""
    inches = int(code[:-2] or 0) + int(code[-2:]) / 16
    return round(inches * MM_PER_INCH, 3)


def inches_mm(text: str) -> float:
    """Return a length written in inches, as a decimal or with a fraction. `17/16` has lost a space."""
    fraction = re.fullmatch(r"(?:(\d+)[ .-])?(\d+)/(\d+)", text)
    if not fraction:
        return round(float(text) * MM_PER_INCH, 3)
    whole, above, below = (int(part or 0) for part in fraction.groups())
    if above > max(below, 9) and not whole:
        whole, above = divmod(above, 10)
    return round((whole + above / below) * MM_PER_INCH, 3)


def sixteenths_mm(code: str) -> float:
    return round(int(code) / 16 * MM_PER_INCH, 3)
