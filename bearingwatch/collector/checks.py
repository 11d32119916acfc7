"""The limits of a message, and the checks of its values that every way in shares."""

import json
import time
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, cast, get_args

import msgspec
import numpy as np
from numpy.typing import NDArray

from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.files import loose_json
from bearingwatch.files.codes import ORDINARY_RANGES, objection
from bearingwatch.files.names import meaning_of_words, words_of
from bearingwatch.files.numbers import parse_number
from bearingwatch.files.units import unit_of_field
from bearingwatch.measurements import (
    POSSIBLE_RANGES,
    Event,
    EventKind,
    Measurement,
    Reading,
    Refusal,
    RefusalCause,
    Waveform,
)
from bearingwatch.times import EARLIEST_S, MINUTE_S, parse_time

MAX_PAYLOAD_BYTES = 32 * 2**20
MAX_WAVEFORM_SAMPLES = 2**22
MIN_WAVEFORM_SAMPLES = 2
MAX_EVENT_BYTES = 16_384
MAX_AXIS_LENGTH = 32
CLOCK_AHEAD_S = 15 * MINUTE_S  # a time further ahead would make every true one look late
_MAX_SAMPLE_G = 100_000.0
_MOST_KEYS = 100  # of a reading in which misspelt ones are looked for
_CLOCK_OFFSET_AT_START_S = time.time() - time.monotonic()
_decode_json = msgspec.json.Decoder().decode
# Parsed, a value takes up to 30 times the room of its text, so a long payload's are counted first.
_COUNTED_FROM_BYTES = 2**20
_QUICKLY_FROM_BYTES = 2**14  # the quick parser lets a key that is given twice pass
_MOST_IN_JSON = (
    ("objects and lists", (b"{", b"["), 250_000),
    ("quotation marks", (b'"',), 3_000_000),
    ("values", (b",",), MAX_WAVEFORM_SAMPLES + 10_000),
)

Decoded = list[Measurement | Refusal]


class RefusedError(Exception):
    """An item cannot be taken."""

    def __init__(self, cause: RefusalCause, reason: str) -> None:
        super().__init__(reason)
        self.cause = cause


def parse_json(payload: bytes, *, loosely: bool = False) -> Any:
    """Parse a payload. NaN and Infinity pass; `loosely`, so does any other bad value, to be refused alone."""
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise RefusedError("too_large", oversized_reason(len(payload)))
    if len(payload) > _COUNTED_FROM_BYTES:
        for name, signs, most in _MOST_IN_JSON:
            if (count := sum(map(payload.count, signs))) > most:
                raise RefusedError("too_large", f"the JSON has {count:,} {name}; the limit is {most:,}")
    try:
        if not loosely or len(payload) > _QUICKLY_FROM_BYTES:
            with suppress(ValueError):
                return _decode_json(payload)
        if loosely:
            with suppress(ValueError):
                return loose_json.loads(payload.decode("utf-8-sig", "replace"))
        return json.loads(payload.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise RefusedError("malformed", f"not UTF-8 text, at byte {error.start}") from None
    except ValueError as error:
        raise RefusedError("malformed", f"not valid JSON: {error}") from None
    except RecursionError:
        raise RefusedError("too_large", "the JSON is nested too deeply") from None


def oversized_reason(size_bytes: int) -> str:
    return f"{size_bytes:,} bytes is over the limit of {MAX_PAYLOAD_BYTES:,}"


def checked_time(value: object, arrival_s: float) -> float:
    """Return the measurement time: `value`, or without one the arrival time."""
    if value is None:
        return arrival_s
    try:
        time_s = parse_time(value)
    except InputError as error:
        raise RefusedError("bad_time", str(error)) from None
    if time_s < EARLIEST_S:
        raise RefusedError("bad_time", f"time {value!r} is before the year 2002; set the sender's clock")
    # In a replay the arrival time is the recording's, so the real clock has the last word.
    if time_s > arrival_s + CLOCK_AHEAD_S and time_s > _latest_now_s() + CLOCK_AHEAD_S:
        raise RefusedError("bad_time", f"time {value!r} is in the future; check the sender's clock and zone")
    return time_s


def sifted_reading(
    bearing: str, time_s: float, values: Mapping[str, Any], axis: str = ""
) -> tuple[Reading | None, list[RefusedError]]:
    """Return a reading of the good values, and an error for each bad one and each misspelt quantity."""
    good, errors = {}, []
    for name, value in values.items():
        if value is None:
            continue
        if limits := ORDINARY_RANGES.get(name):
            is_ordinary = type(value) in (float, int) and limits[0] <= value <= limits[1]
            try:
                good[name] = float(value) if is_ordinary else checked_value(name, value)
            except RefusedError as error:
                errors.append(error)
        elif len(values) < _MOST_KEYS and (meant := _meant_by(name[:100])) and values.get(meant) is None:
            cause: RefusalCause = "unmapped" if values.keys() & POSSIBLE_RANGES else "malformed"
            errors.append(RefusedError(cause, f"{name[:100]!r} is not read. Did you mean '{meant}'?"))
    if not good:
        return None, errors or [RefusedError("malformed", "no known quantity has a value.")]
    return Reading(bearing, time_s, axis, False, **good), errors


def checked_value(quantity: str, sent: object) -> float:
    """Return a measured value. Text may have a decimal comma, and a unit."""
    try:
        value = checked_number(quantity, sent)
    except RefusedError as error:
        try:
            value = parse_number(sent if isinstance(sent, str) else "", unit_of_field(quantity))
        except InputError:
            raise RefusedError("impossible_value", str(error)) from None
    if problem := objection(quantity, value):
        raise RefusedError("impossible_value", f"{quantity} {value:g} {problem}")
    return value


def checked_grease_g(sent: object) -> float:
    quantity_g = checked_number("quantity_g", sent)
    if not 0 <= quantity_g <= 100_000:
        raise RefusedError("malformed", f"quantity_g {quantity_g:g} is not possible")
    return quantity_g


def waveform_from(
    bearing: str,
    time_s: float,
    sample_rate_hz: object,
    samples_g: NDArray[np.floating[Any]],
    axis: str = "",
    speed_rpm: object = None,
) -> Waveform:
    """Return a checked waveform, or raise RefusedError."""
    rate_hz = checked_number("sample_rate_hz", sample_rate_hz)
    if not 1 <= rate_hz <= 1e7:
        raise RefusedError("impossible_value", f"sample_rate_hz {rate_hz:g} is outside 1 to 10,000,000")
    if len(samples_g) > MAX_WAVEFORM_SAMPLES:
        raise RefusedError(
            "too_large", f"{len(samples_g):,} samples is over the limit of {MAX_WAVEFORM_SAMPLES:,}"
        )
    if len(samples_g) < MIN_WAVEFORM_SAMPLES:
        raise RefusedError("malformed", f"{len(samples_g)} samples is too few for a waveform")
    possible = np.abs(samples_g) <= _MAX_SAMPLE_G
    if not possible.all():
        index = int(possible.argmin())
        raise RefusedError("impossible_value", f"sample {index + 1} is {samples_g[index]:g} g")
    speed = None if speed_rpm is None else checked_value("speed_rpm", speed_rpm)
    return Waveform(bearing, time_s, rate_hz, samples_g.astype(np.float32), axis, speed)


def event_from(bearing: str, time_s: float, body: Mapping[str, Any], actor: str = "mqtt") -> Event:
    """Return the event that `body` describes, or raise RefusedError."""
    kinds = get_args(EventKind)
    kind = str(body.get("kind")).strip().lower()
    if kind not in kinds:
        raise RefusedError("malformed", f"kind must be one of {', '.join(kinds)}.{did_you_mean(kind, kinds)}")
    nested = body.get("details")
    details = {**body, **nested, "details": None} if isinstance(nested, dict) else body
    details = {
        key: value for key, value in details.items() if key not in ("time", "kind") and value is not None
    }
    for name in ("note", "grease", "observation"):
        if not isinstance(details.get(name, ""), str):
            raise RefusedError("malformed", f"{name} must be text")
    if "quantity_g" in details:
        details["quantity_g"] = checked_grease_g(details["quantity_g"])
    try:
        size = len(json.dumps(details, allow_nan=False, ensure_ascii=False).encode())
    except (ValueError, RecursionError):
        raise RefusedError("malformed", "the details hold a value that JSON text cannot") from None
    if size > MAX_EVENT_BYTES:
        raise RefusedError("too_large", f"the details take {size:,} bytes; the limit is {MAX_EVENT_BYTES:,}")
    return Event(bearing, time_s, cast(EventKind, kind), details, actor)


def checked_axis(value: object) -> str:
    if value is None:
        return ""
    if not isinstance(value, str | int) or len(str(value)) > MAX_AXIS_LENGTH or not str(value).isprintable():
        raise RefusedError("malformed", f"axis must be a name of up to {MAX_AXIS_LENGTH} characters")
    return str(value).strip().lower()


def _latest_now_s() -> float:
    """If our own clock has stepped back, the senders' may well be the right one."""
    return max(time.time(), time.monotonic() + _CLOCK_OFFSET_AT_START_S)


@lru_cache(maxsize=1024)
def _meant_by(key: str) -> str | None:
    """Return the quantity that an unknown key stands for. Keys such as `rssi` stand for none."""
    meaning = meaning_of_words(words_of(key))
    if meaning and not meaning.others:
        return meaning.quantity
    return next(iter(get_close_matches(key.lower(), POSSIBLE_RANGES, 1, 0.88)), None)


def checked_number(name: str, value: object) -> float:
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        try:
            return float(value)
        except (ValueError, OverflowError):
            pass
    raise RefusedError("malformed", f"{name} must be a number, not {str(value)[:40]!r}")
