"""Sparkplug B: births name the metrics, and later data may carry only their aliases."""

import logging
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from functools import cache
from typing import Any

import msgspec
import numpy as np
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.message import DecodeError
from msgspec import Struct

from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES, RefusedError
from bearingwatch.collector.sources.records import Record
from bearingwatch.files.codes import means_good
from bearingwatch.measurements import Message

_log = logging.getLogger(__name__)
_REBIRTH_EVERY_S = 60.0
_MOST_NODES = 20_000
_BOOLEAN, _DATE_TIME = 11, 13
_SIGNED_BITS = {1: 8, 2: 16, 3: 32, 4: 64}
_ARRAYS = dict(enumerate(["<i1", "<i2", "<i4", "<i8", "<u1", "<u2", "<u4", "<u8", "<f4", "<f8"], 22))
_VALUES = {f"{kind}_value" for kind in ("int", "long", "float", "double", "boolean", "string", "bytes")}
# The part of the specification's schema that we read: name, number, type, and * for repeated.
_SCHEMA = {
    "Property": "int_value 3 uint32, long_value 4 uint64, string_value 8 string",
    "Properties": "keys 1 string*, values 2 Property*",
    "Metric": "name 1 string, alias 2 uint64, timestamp 3 uint64, datatype 4 uint32, is_null 7 bool, "
    "properties 9 Properties, int_value 10 uint32, long_value 11 uint64, float_value 12 float, "
    "double_value 13 double, boolean_value 14 bool, string_value 15 string, bytes_value 16 bytes, "
    "dataset_value 17 DataSet, template_value 18 Template",
    "Template": "metrics 2 Metric*, is_definition 5 bool",
    "DataSet": "columns 2 string*, types 3 uint32*, rows 4 Row*",
    "Row": "elements 1 Element*",
    "Element": "int_value 1 uint32, long_value 2 uint64, float_value 3 float, double_value 4 double, "
    "boolean_value 5 bool, string_value 6 string",
    "Payload": "timestamp 1 uint64, metrics 2 Metric*, seq 3 uint64",
}


@cache
def payload_class() -> Any:
    file = descriptor_pb2.FileDescriptorProto(name="sparkplug.proto")
    field = descriptor_pb2.FieldDescriptorProto
    for name, fields in _SCHEMA.items():
        message = file.message_type.add(name=name)
        for field_name, number, kind in map(str.split, fields.split(",")):
            label = field.LABEL_REPEATED if kind.endswith("*") else field.LABEL_OPTIONAL
            added = message.field.add(name=field_name, number=int(number), label=label)
            kind = kind.rstrip("*")
            if kind in _SCHEMA:
                added.type, added.type_name = field.TYPE_MESSAGE, f".{kind}"
            else:
                added.type = getattr(field, f"TYPE_{kind.upper()}")
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Payload"))


class _Node(Struct):
    """Stored. What an edge node's births said."""

    session: int | None = None  # its bdSeq, which its death repeats
    aliases: dict[int, tuple[str, str]] = {}  # to device and name
    datatypes: dict[str, dict[str, int]] = {}  # by device and name


class SparkplugReader:
    """`ask_rebirth` publishes; without it, a node whose birth was missed stays unread until its next."""

    def __init__(
        self, memory: MutableMapping[str, bytes], ask_rebirth: Callable[[str, bytes], None] | None = None
    ) -> None:
        self._memory, self._ask_rebirth = memory, ask_rebirth
        self._nodes: dict[str, _Node] = {}
        self._asked_s: dict[str, float] = {}
        self._next_seq: dict[str, int] = {}

    def __call__(self, message: Message) -> list[Record]:
        """Return a record per metric. Commands and deaths give none."""
        levels = message.topic.split("/")
        if len(levels) not in (4, 5) or levels[2][1:] not in ("BIRTH", "DATA", "DEATH"):
            return []
        kind, name, device = levels[2], f"{levels[1]}/{levels[3]}", "".join(levels[4:])
        payload, node = _parse(message.payload), self._node(name)
        if kind.endswith("DEATH"):
            self._take_death(name, node, device, payload)
            return []
        if kind.endswith("BIRTH"):
            node = self._take_birth(
                name, _Node(_session(payload)) if kind == "NBIRTH" else node, device, payload
            )
        missed = kind != "NBIRTH" and payload.seq != self._next_seq.get(name, payload.seq)
        self._next_seq[name] = (payload.seq + 1) % 256
        identity = f"{name}/{device}".removesuffix("/")
        records = list(
            _records(payload.metrics, node, device, Record(None, identity, payload.timestamp or None))
        )
        if missed or None in records:  # what was lost may have been a birth
            self._request_rebirth(levels, name, message.arrival_s)
        found = [record for record in records if record is not None]
        if len(found) < len(records):
            hint = "" if self._ask_rebirth else "; `rebirth: true` on the source asks for one"
            found.append(Record(None, identity, invalid=f"no birth of {name} names these metrics{hint}"))
        return found

    def _node(self, name: str) -> _Node:
        if name not in self._nodes:
            if len(self._nodes) >= _MOST_NODES:
                raise RefusedError(
                    "too_large", f"more than {_MOST_NODES:,} Sparkplug nodes; narrow the topic"
                )
            stored = self._memory.get(f"sparkplug/{name}")
            self._nodes[name] = msgspec.msgpack.decode(stored, type=_Node) if stored else _Node()
        return self._nodes[name]

    def _store(self, name: str, node: _Node) -> _Node:
        self._nodes[name], self._memory[f"sparkplug/{name}"] = node, msgspec.msgpack.encode(node)
        return node

    def _take_birth(self, name: str, node: _Node, device: str, birth: Any) -> _Node:
        node.aliases = {alias: known for alias, known in node.aliases.items() if known[0] != device}
        named = list(_named(birth.metrics))
        node.aliases |= {each.alias: (device, path) for path, each in named if each.HasField("alias")}
        node.datatypes[device] = {path: each.datatype for path, each in named}
        return self._store(name, node)

    def _take_death(self, name: str, node: _Node, device: str, death: Any) -> None:
        """Its next birth may assign the aliases differently, so they must not outlive it."""
        if device:
            self._take_birth(name, node, device, payload_class()())
            self._next_seq[name] = (death.seq + 1) % 256
        elif None in (node.session, _session(death)) or node.session == _session(death):
            self._store(name, _Node())
        else:
            return  # the will of an earlier connection
        _log.info("Sparkplug %r went offline", f"{name}/{device}".removesuffix("/"))

    def _request_rebirth(self, levels: list[str], name: str, now_s: float) -> None:
        if self._ask_rebirth is None or abs(now_s - self._asked_s.get(name, 0.0)) < _REBIRTH_EVERY_S:
            return
        self._asked_s[name] = now_s
        command = payload_class()(timestamp=int(now_s * 1000))
        command.metrics.add(
            name="Node Control/Rebirth", timestamp=command.timestamp, datatype=_BOOLEAN, boolean_value=True
        )
        self._ask_rebirth(f"{levels[0]}/{levels[1]}/NCMD/{levels[3]}", command.SerializeToString())


def _parse(data: bytes) -> Any:
    if len(data) > MAX_PAYLOAD_BYTES:
        raise RefusedError("too_large", f"{len(data):,} bytes is over the limit of {MAX_PAYLOAD_BYTES:,}")
    try:
        return payload_class().FromString(data)
    except DecodeError:
        raise RefusedError("malformed", "not a Sparkplug B payload") from None


def _text(value: str | bytes) -> str:
    """Protobuf gives bytes for text that is not UTF-8."""
    return value if isinstance(value, str) else value.decode(errors="replace")


def _session(payload: Any) -> int | None:
    return next((each.long_value or each.int_value for each in payload.metrics if each.name == "bdSeq"), None)


def _named(metrics: Iterable[Any], folder: str = "") -> Iterator[tuple[str, Any]]:
    """Yield a birth's metrics, and the members of its templates as `Fan1/DE_Temp`."""
    for metric in metrics:
        if not metric.template_value.is_definition:
            yield (path := folder + _text(metric.name)), metric
            yield from _named(metric.template_value.metrics, f"{path}/")


def _records(
    metrics: Iterable[Any], node: _Node, device: str, outer: Record, folder: str = ""
) -> Iterator[Record | None]:
    """Yield a record for each value, with the time and quality of what holds it unless it has its own.

    None stands for a metric that cannot be read without its birth.
    """
    for metric in metrics:
        if metric.is_null or metric.template_value.is_definition:
            continue
        of_device, path = (
            (device, folder + _text(metric.name))
            if metric.name
            else node.aliases.get(metric.alias, (None, ""))
        )
        record = Record(
            None, outer.device, metric.timestamp or outer.time, _bad_quality(metric) or outer.invalid
        )
        if of_device != device:
            yield None
        elif metric.HasField("template_value"):
            yield from _records(metric.template_value.metrics, node, device, record, f"{path}/")
        elif metric.HasField("dataset_value"):
            yield from _rows(metric.dataset_value, record, path)
        else:
            yield _with_value(
                record, path, metric, metric.datatype or node.datatypes.get(device, {}).get(path, 0)
            )


def _rows(table: Any, outer: Record, path: str) -> Iterator[Record | None]:
    """A data set's columns are read as `name/column`, at the time in its row if it has one."""
    for row in table.rows:
        cells = list(zip(table.columns, table.types, row.elements, strict=False))
        time = next((cell.long_value for _, datatype, cell in cells if datatype == _DATE_TIME), outer.time)
        for column, datatype, cell in cells:
            yield _with_value(outer._replace(time=time), f"{path}/{_text(column)}", cell, datatype)


def _bad_quality(metric: Any) -> str | None:
    for key, quality in zip(metric.properties.keys, metric.properties.values, strict=False):
        code = _text(quality.string_value) or str(quality.int_value or quality.long_value)
        if _text(key).lower() == "quality" and not means_good(code):
            return f"its quality is {code[:40]}, not good"
    return None


def _with_value(record: Record, path: str, holder: Any, datatype: int) -> Record | None:
    kind, value = next(
        ((field.name, value) for field, value in holder.ListFields() if field.name in _VALUES), ("", None)
    )
    if not datatype and kind in ("int_value", "long_value", "bytes_value"):
        return None
    if datatype in _SIGNED_BITS and isinstance(value, int):
        half = 1 << (_SIGNED_BITS[datatype] - 1)
        value = (value + half) % (2 * half) - half
    elif datatype in _ARRAYS and isinstance(value, bytes):
        if len(value) % np.dtype(_ARRAYS[datatype]).itemsize:
            return record._replace(data={path: ""}, invalid="the array is cut short")
        value = np.frombuffer(value, _ARRAYS[datatype])
    elif kind == "float_value":
        value = float(f"{value:.7g}")  # as it was meant, without float32's noise
    return record._replace(data={path: value})
