"""Seeing what a broker carries, and proposing the `sources` for it."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from paho.mqtt.client import topic_matches_sub

from bearingwatch.collector.checks import RefusedError, checked_time
from bearingwatch.collector.native import PREFIX
from bearingwatch.collector.sources.fit import fit_of
from bearingwatch.collector.sources.guesses import Guess, guesses_for, meaning_of_path
from bearingwatch.collector.sources.records import Record
from bearingwatch.collector.sources.router import READERS
from bearingwatch.collector.sources.sparkplug import SparkplugReader
from bearingwatch.errors import InputError
from bearingwatch.measurements import Message
from bearingwatch.plant.payload_paths import leaves, naming_key, path_to, value_at
from bearingwatch.plant.sources import Preset, check_topic_filter, preset_named

MOST_TOPICS = 500
_MOST_PER_TOPIC = 200
_VALUE_KEYS = {"value", "v", "val", "data"}
_BY_TOPIC = ("sparkplug_b", "things_stack", "chirpstack", "advantech_wise2410", "tasmota", "esphome")
_BY_CONTENT = {
    "ncd": rb'"sensor_data"',
    "ifm_vvb001": rb"iolinkdevice/pdin",
    "kepware": rb'"values"\s*:\s*\[\s*\{\s*"id"',
    "telegraf": rb'"fields"\s*:|^[^\s{\[]\S*(\\ \S*)* [^\s=]+=',
}


@dataclass
class Seen:
    """One kind of message: a preset's topics, or one other topic."""

    preset: str | None
    topic: str
    messages: int = 0
    devices: dict[str, None] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)  # the newest, by path
    device_path: str | None = None
    time_path: str | None = None
    problem: str | None = None
    fits_preset: bool = False  # the preset's own fields take every measurement that was heard

    def guesses(self) -> list[Guess]:
        """Return what each path may stand for."""
        has_unit = bool(self.preset and preset_named(self.preset).temperature_unit)
        return guesses_for(self.values, self.topic, has_unit)

    def source(self) -> dict[str, Any]:
        """Return the entry for `sources`, with the live guesses. Its devices are still to be assigned."""
        keys = {
            "preset": self.preset,
            "topic": self.topic,
            "device": self.device_path,
            "time": self.time_path,
        }
        entry: dict[str, Any] = {key: value for key, value in keys.items() if value}
        entry["devices"] = dict.fromkeys(self.devices)
        if not self.fits_preset:
            entry["fields"] = [guess.field for guess in self.guesses() if guess.live]
        return entry


class Discovery:
    def __init__(self) -> None:
        self.topics: dict[str, int] = defaultdict(int)
        self.kinds: dict[tuple[str | None, str], Seen] = {}
        self.overflowed = False
        self._readers = dict(READERS)
        self._readers["sparkplug"] = SparkplugReader({})

    def take(self, message: Message) -> None:
        if message.topic not in self.topics and len(self.topics) >= MOST_TOPICS:
            self.overflowed = True
            return
        self.topics[message.topic] += 1
        if message.topic.startswith(PREFIX):
            return
        name, topic = recognise(message)
        preset = preset_named(name) if name else Preset()
        seen = self.kinds.setdefault((name, topic), Seen(name, topic))
        seen.messages += 1
        try:
            for record in self._readers[preset.reader](message):
                parts = value_at(record.data, preset.each or "")
                for part in parts if _are_records(parts) else [record.data]:
                    _note(seen, preset, record._replace(data=part), message)
        except RefusedError as error:
            seen.problem = str(error)

    def proposal(self) -> str:
        """Return YAML for the plant file. Devices start as null, which passes them over."""
        entries = [line for seen in self.kinds.values() for line in _entry(seen)]
        head = "sources:" if any(line.startswith("  -") for line in entries) else "sources: []"
        return "\n".join([head, *entries, ""])


def recognise(message: Message) -> tuple[str | None, str]:
    for name in _BY_TOPIC:
        pattern = preset_named(name).topic or ""
        if topic_matches_sub(pattern, message.topic):
            return name, pattern
    head = message.payload[:4096]
    return next((name for name, signs in _BY_CONTENT.items() if re.search(signs, head)), None), message.topic


def _are_records(parts: Any) -> bool:
    """A list of `{"name": ..., "value": ...}` is one record, whose paths pick its items."""
    if not isinstance(parts, list) or not all(isinstance(each, dict) for each in parts):
        return False
    return not (naming_key(parts) and all(_VALUE_KEYS & each.keys() for each in parts))


def _note(seen: Seen, preset: Preset, record: Record, message: Message) -> None:
    if record.data is None:
        seen.problem = record.invalid
    tags = value_at(record.data, "tags") if seen.preset == "telegraf" else None
    if isinstance(tags, dict):
        seen.device_path = seen.device_path or next(
            (path_to("tags", key) for key in tags if key != "host"), None
        )
    device_path = seen.device_path or preset.device
    device = value_at(record.data, device_path) if device_path else record.device
    if device is None:
        device = "/".join(
            level
            for level, pattern in zip(message.topic.split("/"), seen.topic.split("/"), strict=False)
            if pattern == "+"
        )
    if record.probe not in (None, "1"):
        device = f"{device}/{record.probe}"
    if preset.fields and not seen.fits_preset:
        seen.fits_preset = _fits(preset, record)
    if len(seen.devices) < _MOST_PER_TOPIC:
        seen.devices[str(device)[:200]] = None
    for path, value in leaves(value_at(record.data, preset.root or "")):
        if isinstance(value, np.ndarray | list):
            value = f"{len(value)} values"
        elif not isinstance(value, int | float):
            value = str(value)[:40]
        if seen.preset is None and _is_time(path, value, message.arrival_s):
            seen.time_path = seen.time_path or path
        elif path in seen.values or len(seen.values) < _MOST_PER_TOPIC:
            seen.values[path] = value


def _is_time(path: str, value: Any, now_s: float) -> bool:
    try:
        return bool(re.search(r"time|(^|\.)ts?$", path.lower()) and checked_time(value, now_s))
    except RefusedError:
        return False


def _entry(seen: Seen) -> Iterator[str]:
    preset = preset_named(seen.preset) if seen.preset else Preset()
    fields = [] if seen.fits_preset else [_field_line(guess) for guess in seen.guesses()]
    lines = [f"preset: {seen.preset}"] if seen.preset else []
    if seen.preset == "ifm_vvb001":
        lines[0] += "  # a guess: check the sensor on each port; balluff_bcm is the other"
    lines += [
        f"{key}: {json.dumps(value)}"
        for key, value in (("topic", seen.topic), ("device", seen.device_path), ("time", seen.time_path))
        if value
    ]
    lines.append("devices:  # put a bearing's id, or a machine's, in place of null")
    lines += [f"  {json.dumps(device)}: null" for device in seen.devices]
    lines += ["fields:", *fields] if fields else []
    usable = seen.devices and (
        any(not line.lstrip().startswith("#") for line in fields) if fields else preset.fields
    )
    try:
        check_topic_filter(seen.topic)
    except InputError:
        usable = False
    for index, line in enumerate(lines):
        yield f"  {'' if usable else '# '}{'  ' if index else '- '}{line}"


def _fits(preset: Preset, record: Record) -> bool:
    """A preset fits if it finds a temperature or a vibration, and misses none that it has a field for."""
    absent, unused = fit_of(preset, [record])
    found = {field.quantity for field in preset.fields if field not in absent}
    missed = {meaning.quantity for meaning in map(meaning_of_path, unused) if meaning}
    return bool(found - {"battery_pct"}) and not missed & ({field.quantity for field in absent} - found)


def _field_line(guess: Guess) -> str:
    if guess.field is None:
        return f"  # - {{quantity: ?, path: {json.dumps(guess.path)}}}  # seen: {json.dumps(guess.seen)}"
    entry = ", ".join(
        f"{key}: {value if key in ('quantity', 'axis') else json.dumps(value)}"
        for key, value in guess.field.items()
    )
    why = " ".join(guess.why.split())
    return f"  {'' if guess.live else '# '}- {{{entry}}}  # seen: {json.dumps(guess.seen)}; {why}"
