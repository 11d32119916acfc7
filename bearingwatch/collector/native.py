"""The native topics: bearingwatch/<site>/<bearing>/<kind>."""

import base64
import binascii
import json
import math
from operator import attrgetter
from typing import Annotated, Any

import msgspec
import numpy as np
from msgspec.structs import astuple
from numpy.typing import NDArray

from bearingwatch.collector.checks import (
    MAX_EVENT_BYTES,
    Decoded,
    RefusedError,
    checked_axis,
    checked_grease_g,
    checked_number,
    checked_time,
    checked_value,
    event_from,
    parse_json,
    sifted_reading,
    waveform_from,
)
from bearingwatch.errors import did_you_mean
from bearingwatch.files.codes import ORDINARY_RANGES
from bearingwatch.measurements import (
    POSSIBLE_RANGES,
    STANDARD_GRAVITY_M_S2,
    Message,
    Reading,
    Refusal,
    Waveform,
)

PREFIX = "bearingwatch"
KINDS = ("reading", "waveform", "event")
MAX_LISTED_READINGS = 100_000

_G_PER_UNIT = {
    "g": 1.0,
    "m/s2": 1 / STANDARD_GRAVITY_M_S2,
    "m/s²": 1 / STANDARD_GRAVITY_M_S2,
    "m/s^2": 1 / STANDARD_GRAVITY_M_S2,
}
_DTYPES = {"int16": "<i2", "float32": "<f4"}
_MAX_BAD_ITEMS = 1000
_LONGEST_PLAIN_BYTES = 2**14
_PlainReading = msgspec.defstruct(
    "_PlainReading",
    [
        ("time", str | int | float | None, None),
        ("axis", str | None, None),
        *[
            (name, Annotated[float, msgspec.Meta(ge=low, le=high)] | None, None)
            for name, (low, high) in ORDINARY_RANGES.items()
        ],
    ],
    gc=False,
)
_decode_plain = msgspec.json.Decoder(_PlainReading).decode


def topic_filters(site: str) -> list[str]:
    return [f"{PREFIX}/{site}/+/+"]


def decode(message: Message, site: str) -> Decoded:
    """Return what the message holds. What cannot be taken comes back as a Refusal."""
    levels = message.topic.split("/")
    bearing = levels[2] if len(levels) == 4 else None
    try:
        if bearing is None or levels[0] != PREFIX or levels[1] != site:
            raise RefusedError("unmapped", f"the topic is not {PREFIX}/{site}/<bearing>/<kind>")
        kind = levels[3]
        if kind not in KINDS:
            hint = did_you_mean(kind, KINDS)
            raise RefusedError("unmapped", f"the topic ends in none of {', '.join(KINDS)}.{hint}")
        body = parse_json(message.payload, loosely=kind != "event")
        if kind == "reading":
            return _readings(bearing, body, message)
        if not isinstance(body, dict):
            raise RefusedError("malformed", f"a {kind} is a JSON object")
        time_s = checked_time(body.get("time"), message.arrival_s)
        errors = _remove_if_bad(body, "speed_rpm" if kind == "waveform" else "quantity_g")
        taken = _waveform(bearing, time_s, body) if kind == "waveform" else event_from(bearing, time_s, body)
        return [taken, *(_refusal(error, message, bearing) for error in errors)]
    except RefusedError as error:
        return [_refusal(error, message, bearing)]


def plain_reading(bearing: str, message: Message) -> Reading | None:
    """The quick way for one faultless reading. None leaves the message to `decode`, which explains itself."""
    payload = message.payload
    if len(payload) > _LONGEST_PLAIN_BYTES or not payload.isascii():
        return None
    try:
        sent = astuple(_decode_plain(payload))
        time, axis = sent[:2]
        given = len(sent) - sent.count(None)
        if given != payload.count(b'":') or given == (time is not None) + (axis is not None):
            return None  # a key is unknown or repeated, or none is a quantity
        axis = "" if axis is None else checked_axis(axis)
        return Reading(bearing, checked_time(time, message.arrival_s), axis, False, *sent[2:])
    except (ValueError, RecursionError, RefusedError):
        return None


def _readings(bearing: str, body: object, message: Message) -> Decoded:
    if isinstance(body, dict):
        reading, errors = _reading(bearing, body, message.arrival_s)
        return [*filter(None, [reading]), *(_refusal(error, message, bearing) for error in errors)]
    if not isinstance(body, list):
        raise RefusedError("malformed", "a reading is a JSON object, or a list of them")
    if len(body) > MAX_LISTED_READINGS:
        raise RefusedError(
            "too_large", f"{len(body):,} readings is over the limit of {MAX_LISTED_READINGS:,}"
        )
    readings, refusals, bad, misspelt = [], [], 0, set()
    for index, item in enumerate(body):
        # Items without a time stay distinct and in order.
        reading, errors = _reading(bearing, item, round(message.arrival_s + index * 1e-6, 6))
        if reading is not None:
            readings.append(reading)
        for error in (each for each in errors if str(each) not in misspelt):
            if error.cause == "unmapped":
                misspelt.add(str(error))
            reason, bad = f"item {index + 1}: {error}", bad + 1
            if bad <= _MAX_BAD_ITEMS:
                refusals.append(Refusal(error.cause, reason, message.topic, _excerpt(item), bearing))
            if index + 1 >= _MAX_BAD_ITEMS and not readings:
                raise RefusedError(error.cause, f"the first {index + 1} items are all bad; {reason}")
    if bad > _MAX_BAD_ITEMS:
        reason = f"{bad - _MAX_BAD_ITEMS:,} more items or values are bad"
        refusals.append(Refusal("malformed", reason, message.topic, message.payload, bearing))
    return [*sorted(readings, key=attrgetter("time_s")), *refusals]


def _refusal(error: RefusedError, message: Message, bearing: str | None) -> Refusal:
    return Refusal(error.cause, str(error), message.topic, message.payload, bearing)


def _excerpt(item: object) -> bytes:
    return json.dumps(item)[:MAX_EVENT_BYTES].encode()


def _reading(bearing: str, item: object, arrival_s: float) -> tuple[Reading | None, list[RefusedError]]:
    try:
        if not isinstance(item, dict):
            raise RefusedError("malformed", "a reading is a JSON object")
        time_s, axis = checked_time(item.get("time"), arrival_s), checked_axis(item.get("axis"))
    except RefusedError as error:
        return None, [error]
    return sifted_reading(bearing, time_s, item, axis)


def _remove_if_bad(body: dict[str, Any], name: str) -> list[RefusedError]:
    """A waveform is worth having without its speed, and a greasing without its amount."""
    try:
        if body.get(name) is not None:
            _ = checked_value(name, body[name]) if name in POSSIBLE_RANGES else checked_grease_g(body[name])
    except RefusedError as error:
        del body[name]
        return [error]
    return []


def _waveform(bearing: str, time_s: float, body: dict[str, Any]) -> Waveform:
    g_per_unit = _G_PER_UNIT.get(str(body.get("unit")).strip().lower())
    if g_per_unit is None:
        raise RefusedError("malformed", f"unit must be 'g' or 'm/s2', not {str(body.get('unit'))[:40]!r}")
    scale = 1.0 if body.get("scale") is None else checked_number("scale", body["scale"])
    if not math.isfinite(scale) or scale == 0:
        raise RefusedError("impossible_value", f"scale {scale:g} is not possible")
    with np.errstate(all="ignore"):
        samples_g = _samples(body).astype(np.float64) * (scale * g_per_unit)
    axis = checked_axis(body.get("axis"))
    return waveform_from(bearing, time_s, body.get("sample_rate_hz"), samples_g, axis, body.get("speed_rpm"))


def _samples(body: dict[str, Any]) -> NDArray[Any]:
    if body.get("samples_base64") is None:
        try:
            return np.array(msgspec.convert(body.get("samples"), list[float]))
        except msgspec.ValidationError as error:
            raise RefusedError("malformed", f"samples must be a list of numbers: {error}") from None
    dtype = _DTYPES.get(str(body.get("dtype")))
    if dtype is None:
        raise RefusedError("malformed", "samples_base64 needs a dtype, int16 or float32")
    if body["dtype"] == "int16" and body.get("scale") is None:
        raise RefusedError("malformed", "int16 samples need a scale, in the unit per count")
    try:
        return np.frombuffer(base64.b64decode(body["samples_base64"].replace("\n", ""), validate=True), dtype)
    except (binascii.Error, ValueError, AttributeError):
        raise RefusedError(
            "malformed", f"samples_base64 is not whole {body['dtype']} samples in base64"
        ) from None
