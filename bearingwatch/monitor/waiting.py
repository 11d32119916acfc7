"""Readings that are stored and not yet judged."""

from collections.abc import Iterable

from bearingwatch.measurements import Reading, ReadingKey
from bearingwatch.monitor.judging.stages import Analysed

# Each with its arrival, if it was live, and the analysis of its waveform.
Unjudged = dict[ReadingKey, tuple[Reading, float | None, Analysed | None]]


class Waiting:
    """In a deep backlog, readings within their limits wait here, by machine and the longest waiting first.

    The broker's queue empties the sooner, and a machine's readings are judged faster together. After a
    crash they are found in the store, beyond their bearings' saved states.
    """

    def __init__(self) -> None:
        self.by_machine: dict[str, Unjudged] = {}
        self.readings = 0
        self.added_to: set[str] = set()  # in the open transaction

    def add(self, machine: str, key: ReadingKey, reading: Reading, arrival_s: float) -> None:
        (self.by_machine.get(machine) or self.by_machine.setdefault(machine, {}))[key] = (
            reading,
            arrival_s,
            None,
        )
        self.readings += 1
        self.added_to.add(machine)

    def longest(self, readings: float) -> list[str]:
        """Return the machines that have waited longest, enough for so many readings."""
        machines = []
        for machine, unjudged in self.by_machine.items():
            machines.append(machine)
            if (readings := readings - len(unjudged)) <= 0:
                break
        return machines

    def take(self, machines: Iterable[str]) -> Unjudged:
        taken: Unjudged = {}
        for machine in machines:
            taken.update(self.by_machine.pop(machine, ()))
        self.readings -= len(taken)
        return taken
