"""What all the sources of a topic make of one message."""

import json
from collections import defaultdict
from typing import NamedTuple

from bearingwatch.collector.checks import Decoded, RefusedError
from bearingwatch.measurements import Message, Reading, Refusal


class Sample(NamedTuple):
    value: float
    path: str
    device: str
    is_of_machine: bool


class Outcome:
    def __init__(self, message: Message) -> None:
        self.message = message
        self.items: Decoded = []
        self.known_devices: set[str] = set()  # by some source
        self.unknown_devices: dict[str, None] = {}
        self.understood = False
        self.taken = 0  # values that some field has read
        self._samples: dict[tuple[float, str, str], dict[str, list[Sample]]] = defaultdict(dict)
        self._refused: dict[tuple[str, str | None], Refusal] = {}

    def add(self, bearing: str, time_s: float, axis: str, quantity: str, sample: Sample) -> None:
        self._samples[time_s, bearing, axis].setdefault(quantity, []).append(sample)

    def refuse(self, error: RefusedError, bearing: str | None = None) -> None:
        self.understood = True
        refusal = Refusal(error.cause, str(error), self.message.topic, self.message.payload, bearing)
        self._refused.setdefault((str(error), bearing), refusal)

    def finish(self) -> Decoded:
        for (time_s, bearing, axis), quantities in sorted(self._samples.items(), key=lambda item: item[0][0]):
            rounds: dict[int, dict[str, float]] = defaultdict(dict)
            for quantity, samples in quantities.items():
                for position, value in enumerate(self._settled(bearing, quantity, samples)):
                    rounds[position][quantity] = value
            for position, values in rounds.items():  # samples that share a time stay distinct and in order
                at_s = round(time_s + position * 1e-6, 6) if position else time_s
                self.items.append(Reading(bearing, at_s, axis, False, **values))
        for device in [device for device in self.unknown_devices if device not in self.known_devices]:
            entry = f"{json.dumps(device[:80])}: BEARING"
            self.refuse(
                RefusedError(
                    "unmapped",
                    f"unknown device; add {entry} to the source's devices, or null to pass it over",
                )
            )
        if not self.understood:
            self.refuse(RefusedError("unmapped", "the payload has none of the paths in the source's fields"))
        return [*self.items, *self._refused.values()]

    def _settled(self, bearing: str, quantity: str, samples: list[Sample]) -> list[float]:
        """Return the values of one quantity at one time. A bearing's own go before its machine's."""
        if len(samples) == 1:
            return [samples[0].value]
        samples = [each for each in samples if not each.is_of_machine] or samples
        if len({each.value for each in samples}) == 1:
            return [samples[0].value]
        firsts: dict[str, Sample] = {}
        for sample in samples:
            first = firsts.setdefault(sample.device, sample)
            if first.path != sample.path:
                reason = (
                    f"'{first.path}' ({first.value:g}) and '{sample.path}' ({sample.value:g}) both give "
                    f"{quantity}; remove one from the fields, or give it its own bearing or axis"
                )
                self.refuse(RefusedError("unmapped", reason), bearing)
                return []
        return [each.value for each in samples]
