"""From what stands at a field's path to a number in our unit."""

import base64
import re
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from bearingwatch.collector.checks import RefusedError, checked_number
from bearingwatch.errors import InputError
from bearingwatch.files.codes import REGISTER_ENDS, means_good, objection
from bearingwatch.files.numbers import split_number
from bearingwatch.files.units import Conversion
from bearingwatch.plant.payload_paths import opened, value_at
from bearingwatch.plant.sources import Mapped, Slice, Validity

_SMALLEST_FLOAT32 = 1e-30  # below it, the bytes were in another order


def number_of(field: Mapped, raw: Any, unit: str | None) -> float:
    """Return the measured value, or raise RefusedError. `unit` is the one that the payload names."""
    sent, written_unit = (_sliced(raw, field.bytes), "") if field.bytes else _number(field, raw)
    converter = _converter(field, field.unit or written_unit or unit or field.unit_in_path)
    if written_unit and field.converter(written_unit) != converter:
        raise RefusedError("impossible_value", f"{field.path} is {str(raw)[:40]!r}, and not in {field.unit}")
    count = sent
    if field.signed_bits and sent >= 2 ** (field.signed_bits - 1):
        count -= 2**field.signed_bits
    scaled = Conversion(field.scale, field.offset).apply(count)
    value = converter.apply(scaled)
    # Where an offset puts zero in the middle of a register, 0x8000 is no end. Nor is 0xFFFF, if it is -1.
    is_end = count in REGISTER_ENDS and abs(scaled) > 1.5 * abs(field.scale)
    if is_end if field.error_codes is None else sent in field.error_codes:
        problem: str | None = f"is the device's code for 'no value' ({sent:.12g})"
    else:
        problem = objection(field.quantity, value, scaled if field.error_codes is None else 0.0)
    if problem:
        raise RefusedError(
            "impossible_value", f"{field.path}: {field.quantity} {value:g} {problem}".lstrip(": ")
        )
    return value


def _number(field: Mapped, raw: Any) -> tuple[float, str]:
    """Return the number in `44.2`, `"44,2 °C"`, `"0x1144"` or `"[4420]"`, and the unit beside it."""
    if type(raw) is float:
        return raw, ""
    inner = opened(raw) if isinstance(raw, str) else raw
    raw = inner[0] if isinstance(inner, list) and len(inner) == 1 else raw
    try:
        return checked_number(field.path or field.quantity, raw), ""
    except RefusedError as error:
        text = raw.strip() if isinstance(raw, str) else ""
        if re.fullmatch(r"0x[0-9a-f]{1,16}", text, re.I):
            return float(int(text, 16)), ""
        try:
            number, unit = split_number(text, None if "," in text else "point")
        except InputError:
            unit = "?"
        if unit and field.converter(unit) is None:
            hint = "; choose one as in path[0], or join them with `bytes`" if isinstance(inner, list) else ""
            raise RefusedError("impossible_value", f"{error}{hint}") from None
        return number, unit


def samples_of(field: Mapped, raw: Any) -> NDArray[np.float64]:
    """Return the samples in g. With `bytes`, they run from there to the end."""
    if field.bytes:
        dtype = _dtype(field.bytes)
        data = _in_order(_bytes(raw, field.bytes), field.bytes)
        if len(data) % dtype.itemsize:
            raise RefusedError("malformed", f"{field.path} is not whole {field.bytes.type} samples")
        raw = np.frombuffer(data, dtype)
    elif not isinstance(raw, np.ndarray):
        try:
            raw = np.array(msgspec.convert(opened(raw) if isinstance(raw, str) else raw, list[float]))
        except msgspec.ValidationError as error:
            raise RefusedError("malformed", f"{field.path} must be a list of numbers: {error}") from None
    with np.errstate(all="ignore"):
        samples: NDArray[np.float64] = raw.astype(np.float64)
        if field.signed_bits:
            samples[samples >= 2 ** (field.signed_bits - 1)] -= 2**field.signed_bits
        return (samples * field.scale + field.offset) * _converter(field, field.unit).scale


def check_valid(validity: Validity | None, data: Any) -> None:
    if validity is None:
        return
    flag = value_at(data, validity.path)
    if validity.bytes and flag is not None:
        flag = _sliced(flag, validity.bytes)
    if flag is None:
        raise RefusedError("malformed", f"the validity flag {validity.path} is missing")
    shown = f"{flag:g}" if isinstance(flag, float) else str(flag)[:40]
    if validity.equals:
        valid = shown.lower() in map(str.lower, validity.equals)
    elif validity.at_least is not None or validity.at_most is not None:
        number = checked_number(validity.path, flag)
        valid = (validity.at_least is None or number >= validity.at_least) and (
            validity.at_most is None or number <= validity.at_most
        )
    else:
        valid = shown == "1" or shown == "1.0" or means_good(shown)
    if not valid:
        raise RefusedError("impossible_value", f"{validity.meaning} ({validity.path or 'flag'}: {shown})")


def _converter(field: Mapped, unit: str | None) -> Conversion:
    converter = field.converter(unit)
    if converter is None:
        raise RefusedError("malformed", f"the payload's unit {unit!r} is not one of {field.quantity}")
    return converter


def _bytes(raw: Any, where: Slice) -> bytes:
    if isinstance(raw, bytes):
        return raw
    items = opened(raw) if isinstance(raw, str) and raw.lstrip()[:1] == "[" else raw
    if isinstance(items, dict) and items.get("type") == "Buffer":  # as Node-RED writes bytes
        return _joined(items.get("data"), 1)
    if isinstance(items, str) and where.encoding in ("registers", "octets"):
        items = re.findall(r"[^\s,;]+", items)
    if isinstance(items, int | list | np.ndarray):
        return _joined(
            [items] if isinstance(items, int) else list(items), 1 if where.encoding == "octets" else 2
        )
    try:
        return (
            base64.b64decode(raw, validate=True)
            if where.encoding == "base64"
            else bytes.fromhex(raw.removeprefix("0x"))
        )
    except (ValueError, TypeError, AttributeError):
        raise RefusedError("malformed", f"{str(raw)[:40]!r} is not bytes in {where.encoding}") from None


def _joined(numbers: Any, size: int) -> bytes:
    """Return the bytes of 16-bit registers, or of octets, whether they were written with a sign or not."""
    try:
        return b"".join(int(str(each)).to_bytes(size, signed=int(str(each)) < 0) for each in numbers)
    except (ValueError, TypeError, OverflowError):
        raise RefusedError("impossible_value", f"{str(numbers)[:40]} is not {8 * size}-bit numbers") from None


def _dtype(where: Slice) -> np.dtype[Any]:
    return np.dtype(where.type).newbyteorder(">" if where.order == "big" else "<")


def _in_order(data: bytes, where: Slice) -> bytes:
    """Return the bytes from `at` on, with each number's words in their usual order."""
    data, words = data[where.at :], np.dtype(where.type).itemsize // 2
    if not where.swap_words or words < 2:
        return data
    whole = len(data) - len(data) % (2 * words)
    return np.frombuffer(data[:whole], "u2").reshape(-1, words)[:, ::-1].tobytes() + data[whole:]


def _sliced(raw: Any, where: Slice) -> float:
    data = _bytes(raw, where)
    try:
        value = np.frombuffer(_in_order(data, where), _dtype(where), 1).item()
    except ValueError:
        problem = f"{len(data)} bytes hold no {where.type} at byte {where.at}"
        raise RefusedError("malformed", problem) from None
    if where.type == "float32" and 0 < abs(value) < _SMALLEST_FLOAT32:
        hint = "check `order`, `swap_words` and `encoding`"
        raise RefusedError("impossible_value", f"the float32 at byte {where.at} is {value:.2g}; {hint}")
    return float(f"{value:.7g}" if where.type == "float32" else value)
