"""One source at work: from a reader's records to measurements of bearings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from bearingwatch.collector.checks import RefusedError, checked_axis, waveform_from
from bearingwatch.collector.sources.clock import Clock
from bearingwatch.collector.sources.fit import Fit, FitCheck, fit_of
from bearingwatch.collector.sources.outcome import Outcome, Sample
from bearingwatch.collector.sources.records import Record
from bearingwatch.collector.sources.values import check_valid, number_of, samples_of
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.payload_paths import steps_of, value_at
from bearingwatch.plant.sources import MACHINE_WIDE, WAVEFORM, Mapped, Source


class Mapper:
    def __init__(self, source: Source, plant: Plant, machines: dict[str, list[Asset]]) -> None:
        self.mapping = source.mapping()
        self._source, self._plant, self._machines = source, plant, machines
        self._clock = Clock(self.mapping.time_format, plant.zone)
        self._fit_check = FitCheck(source)
        self._devices = {device.casefold(): target for device, target in source.devices.items()}
        self._levels = (self.mapping.topic or "").split("/")
        # So that a message with one tag does not cost a look at ten thousand fields.
        self._by_key: dict[Any, list[Mapped]] = defaultdict(list)
        for field in self.mapping.fields:
            for key in {field.path, *steps_of(field.path)[:1]}:
                self._by_key[key].append(field)
        self._picks_items = any(isinstance(key, int | tuple) for key in self._by_key)

    def take(self, records: Sequence[Record], outcome: Outcome) -> None:
        records = [each for record in records for each in self._split(record)]
        message, taken = outcome.message, outcome.taken
        for record in records:
            self._take_record(record, outcome, is_batch=len(records) > 1)
        if records:
            device = self._device(records[0], message.topic)
            target = self._target_of(device)
            is_ours = outcome.taken > taken or (target is not None and self.mapping.reader == "sparkplug")
            if is_ours and self._fit_check.is_due((message.topic, device), message.arrival_s):
                for remark in self._fit_check.remarks(records, message.arrival_s):
                    outcome.refuse(
                        RefusedError("unmapped", remark), target if target in self._plant.assets else None
                    )

    def fit(self, records: Sequence[Record]) -> Fit:
        return fit_of(self.mapping, [each for record in records for each in self._split(record)])

    def _split(self, record: Record) -> Iterator[Record]:
        each = self.mapping.each
        parts = record.data if each is None else value_at(record.data, each)
        if isinstance(parts, list) and (
            each is not None or (not self._picks_items and all(isinstance(part, dict) for part in parts))
        ):
            yield from (record._replace(data=part) for part in parts)
        elif isinstance(parts, dict) and each is not None:
            yield from (record._replace(data=part, device=key) for key, part in parts.items())
        else:
            yield record

    def _take_record(self, record: Record, outcome: Outcome, is_batch: bool) -> None:
        mapping, device = self.mapping, self._device(record, outcome.message.topic)
        target = self._target_of(device)
        if target is not None or device.casefold() in self._devices:
            outcome.known_devices.add(device)
            outcome.understood |= target is None
        if record.invalid and record.data is None:
            bearing = target if target in self._plant.assets else None
            if target is not None or device not in outcome.known_devices:
                outcome.refuse(
                    RefusedError(
                        "impossible_value" if mapping.reader == "iolink" else "malformed", record.invalid
                    ),
                    bearing,
                )
            return
        data = value_at(record.data, mapping.root) if mapping.root else record.data
        time_s = None
        for field in self._fields_for(data):
            raw = value_at(data, field.path)
            name = field.bearing or field.machine or target
            if raw is None:
                continue
            if name is None:
                outcome.unknown_devices[device] = None
                continue
            outcome.understood = True
            self._fit_check.unseen.discard(field.path)
            as_machine = (
                bool(field.machine or (self._source.machine and not field.bearing))
                or name not in self._plant.assets
            )
            try:
                self._check(field, data, record, name if as_machine else None)
                if time_s is None:
                    sent = value_at(record.data, mapping.time) if mapping.time else record.time
                    time_s = self._clock.seconds(sent, outcome.message.arrival_s, device, is_batch)
                self._take_value(field, raw, data, time_s, device, name, as_machine, outcome)
                outcome.taken += 1
            except RefusedError as error:
                outcome.refuse(error, None if as_machine else name)

    def _check(self, field: Mapped, data: Any, record: Record, machine: str | None) -> None:
        if record.invalid:
            raise RefusedError("impossible_value", f"{field.path or field.quantity}: {record.invalid}")
        if machine and field.quantity not in MACHINE_WIDE:
            raise RefusedError(
                "unmapped", f"{field.quantity} belongs to one bearing, and '{machine}' is a machine"
            )
        check_valid(self.mapping.valid, data)
        check_valid(field.valid, data)

    def _take_value(
        self,
        field: Mapped,
        raw: Any,
        data: Any,
        time_s: float,
        device: str,
        name: str,
        as_machine: bool,
        outcome: Outcome,
    ) -> None:
        axis = checked_axis(field.axis)
        if field.quantity == WAVEFORM:
            rate_hz = field.sample_rate_hz or value_at(data, field.sample_rate_path or "")
            outcome.items.append(waveform_from(name, time_s, rate_hz, samples_of(field, raw), axis))
            return
        unit = None
        if self.mapping.temperature_unit and field.quantity.endswith("_c"):
            unit = str(value_at(data, self.mapping.temperature_unit))[:20]
        value = number_of(field, raw, unit)
        path = field.path + (f" at byte {field.bytes.at}" if field.bytes else "")
        if not as_machine:
            outcome.add(name, time_s, axis, field.quantity, Sample(value, path, device, False))
            return
        for asset in self._machines[name]:
            ratio = asset.bearing.speed_ratio if field.quantity == "speed_rpm" else 1.0
            outcome.add(asset.id, time_s, "", field.quantity, Sample(value * ratio, path, device, True))

    def _fields_for(self, data: Any) -> Sequence[Mapped]:
        if isinstance(data, dict) and len(data) < len(self.mapping.fields):
            return list({id(field): field for key in data for field in self._by_key.get(key, ())}.values())
        return self.mapping.fields

    def _device(self, record: Record, topic: str) -> str:
        """A second probe is a device of its own, `id/2`. The first may go by the bare id."""
        device = self._sender(record, topic)
        probe = f"{device}/{record.probe}"
        if record.probe is None or probe.casefold() in self._devices:
            return device if record.probe is None else probe
        is_passed_over = self._devices.get(device.casefold(), "") is None
        return device if record.probe == "1" or is_passed_over else probe

    def _sender(self, record: Record, topic: str) -> str:
        """The id in the payload; or what the topic's wildcards matched, and then the record's own."""
        if self.mapping.device and isinstance(found := value_at(record.data, self.mapping.device), str | int):
            return str(found)
        if record.device is not None and self.mapping.reader in ("sparkplug", "esphome"):
            return record.device
        levels = topic.split("/")
        parts = [level for level, pattern in zip(levels, self._levels, strict=False) if pattern == "+"]
        if self._levels[-1] == "#":
            parts += levels[len(self._levels) - 1 :]
        return "/".join([*parts, *([] if record.device is None else [record.device])])

    def _target_of(self, device: str) -> str | None:
        if named := self._source.bearing or self._source.machine:
            return named
        if device.casefold() in self._devices:
            return self._devices[device.casefold()]
        return device if device in self._plant.assets or device in self._machines else None
