"""Payloads that need no maker's knowledge: JSON, InfluxDB line protocol, or one line of text."""

import re
from typing import Any

from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES, RefusedError, parse_json
from bearingwatch.collector.sources.records import Record
from bearingwatch.measurements import Message
from bearingwatch.plant.payload_paths import opened

_NAME = r"(?:[^\\ ,=]|\\.)++"
_VALUE = r'"(?:[^\\"]|\\.)*+"|[^ ,"]*+'
_PAIR = re.compile(rf"({_NAME})=({_VALUE})")
_TAG = re.compile(rf",({_NAME})=({_NAME})")
_LINE = re.compile(
    rf"(?P<name>(?:[^\\ ,]|\\.)++)(?P<tags>(?:,{_NAME}={_NAME})*+) +"
    rf"(?P<fields>{_NAME}=(?:{_VALUE})(?:,{_NAME}=(?:{_VALUE}))*+)(?: +(?P<time>-?\d{{1,20}}))?"
)
_LONGEST_BARE = 4096


def read_plain(message: Message) -> list[Record]:
    payload = message.payload
    if len(payload) > MAX_PAYLOAD_BYTES or payload.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in (b"{", b"[", b'"'):
        return [Record(parse_json(payload, loosely=True))]
    try:
        text = payload.decode("utf-8-sig").strip().rstrip("\0")
    except UnicodeDecodeError as error:
        hint = "a binary payload needs `bytes` with `encoding: raw`"
        raise RefusedError("malformed", f"not UTF-8 text, at byte {error.start}; {hint}") from None
    is_one_line = 0 < len(text) <= _LONGEST_BARE and "\n" not in text
    if is_one_line and (" " not in text or "=" not in text or isinstance(opened(text), dict)):
        return [Record(text)]
    if "=" not in text:
        raise RefusedError("malformed", "neither JSON, line protocol nor a single value")
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    return [read_line(line, number) for number, line in lines if line and not line.startswith("#")]


def read_raw(message: Message) -> list[Record]:
    return [Record(message.payload)]


def read_line(line: str, number: int) -> Record:
    """Give it the shape of Telegraf's JSON."""
    match = _LINE.fullmatch(line)
    if match is None:
        return Record(None, invalid=f"line {number} is not line protocol")
    return Record(
        {
            "name": _unescape(match["name"]),
            "tags": {_unescape(key): _unescape(value) for key, value in _TAG.findall(match["tags"])},
            "fields": {_unescape(key): _field_value(value) for key, value in _PAIR.findall(match["fields"])},
            "timestamp": match["time"] and int(match["time"]),
        }
    )


def _field_value(text: str) -> Any:
    if text.startswith('"'):
        return _unescape(text[1:-1])
    if text.lower() in ("t", "true", "f", "false"):
        return text[0] in "tT"
    try:
        return float(text.removesuffix("i").removesuffix("u"))
    except ValueError:
        return text


def _unescape(text: str) -> str:
    return re.sub(r'\\([ ,="\\])', r"\1", text) if "\\" in text else text
