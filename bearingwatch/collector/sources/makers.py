"""Readers for the envelopes that a path alone cannot open."""

import re
from typing import Any

from bearingwatch.collector.checks import RefusedError, parse_json
from bearingwatch.collector.sources.plain import read_plain
from bearingwatch.collector.sources.records import Record
from bearingwatch.files.codes import means_good
from bearingwatch.measurements import Message
from bearingwatch.plant.payload_paths import value_at

_PORT = re.compile(r"/?iolinkmaster/port\[(\d{1,3})\]/iolinkdevice/pdin")
_IOLINK_CODES = {"503": "no device is connected", "530": "the process data is invalid"}
_OF_PROBE = re.compile(r"([sxyz])([12])_(.+)")
_FROST_FROM_C = 327.68  # NCD's raw mode decodes a signed 16-bit temperature as unsigned


def read_ncd(message: Message) -> list[Record]:
    """Bring the forms of NCD's messages to that of type 114's gateway node."""
    body = _object(message)
    if "sensor_data" not in body:  # the device node sends only the inner part
        body = {"sensor_data": body, "addr": body.get("mac_address")}
    inner = body["sensor_data"]
    if not isinstance(inner, dict):
        raise RefusedError("malformed", "sensor_data is not an object")
    temperature_c = inner.setdefault("temperature", inner.get("device_temp"))
    if "data" in inner and isinstance(temperature_c, float) and temperature_c >= _FROST_FROM_C:
        inner["temperature"] = round(temperature_c - 2 * _FROST_FROM_C, 2)
    for name, ending in (("odr", "Hz"), ("fft_confidence", "%")):
        if isinstance(inner.get(name), str):
            inner[name] = inner[name].removesuffix(ending)
    samples = inner.get("data")
    if isinstance(samples, dict) and samples and all(key.isdecimal() and len(key) < 10 for key in samples):
        rows = [samples[key] for key in sorted(samples, key=int)]
        axes = [axis for axis in "xyz" if value_at(rows[0], axis) is not None]
        inner["data"] = {axis: [value_at(row, axis) for row in rows] for axis in axes}
    return _by_probe(body, inner)


def _by_probe(body: dict[str, Any], inner: dict[str, Any]) -> list[Record]:
    """Types 81 and 111 have two probes: `x2_rms_ACC_G` and `s2_temperature` are those of the second."""
    probes: dict[str, dict[str, Any]] = {}
    for key, value in inner.items():
        if match := _OF_PROBE.fullmatch(key):
            axis, probe, name = match.groups()
            probes.setdefault(probe, {})[name if axis == "s" else f"{axis}_{name}"] = value
    if not probes:
        return [Record(body, probe=str(inner["probe"]) if inner.get("probe") in (1, 2, "1", "2") else None)]
    first, *others = sorted(probes)
    envelope = {key: body.get(key) for key in ("addr", "received")}
    return [
        Record(body | {"sensor_data": inner | probes[first]}, probe=first),  # with all that they share
        *(Record(envelope | {"sensor_data": probes[probe]}, probe=probe) for probe in others),
    ]


def read_iolink(message: Message) -> list[Record]:
    """One record per port of an ifm master: its process data, in hex."""
    items = value_at(_object(message), "data.payload")
    records = []
    for key, item in items.items() if isinstance(items, dict) else ():
        if port := _PORT.fullmatch(key):
            code = str(value_at(item, "code"))[:20]
            problem = None if code == "200" else f"code {code}: {_IOLINK_CODES.get(code, 'an error')}"
            records.append(Record(value_at(item, "data"), port[1], invalid=problem))
    return records


def read_kepware(message: Message) -> list[Record]:
    """One record per item, as each has its own time and quality."""
    items = _object(message).get("values")
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise RefusedError("malformed", "`values` is not a list of objects")
    return [
        Record(
            {str(item.get("id")): item.get("v")},
            None,
            item.get("t"),
            None if means_good(str(item.get("q", True))) else f"its quality is bad ({str(item['q'])[:40]})",
        )
        for item in items
    ]


def read_esphome(message: Message) -> list[Record]:
    """The topic is <node>/sensor/<id>/state."""
    node, _, rest = message.topic.rpartition("/sensor/")
    return [Record({rest.removesuffix("/state"): record.data}, node) for record in read_plain(message)]


def _object(message: Message) -> dict[str, Any]:
    body = parse_json(message.payload, loosely=True)
    if not isinstance(body, dict):
        raise RefusedError("malformed", "the payload is not a JSON object")
    return body
