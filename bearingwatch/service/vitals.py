"""The service's own condition."""

import sqlite3
from typing import NamedTuple, Protocol, get_args, runtime_checkable

from bearingwatch.measurements import RefusalCause
from bearingwatch.service.site import Service
from bearingwatch.storage.fleet import health_groups
from bearingwatch.storage.refusals import refusal_counts
from bearingwatch.storage.waveforms import count_waiting


@runtime_checkable
class Outbox(Protocol):
    """A task that sends what waits in a durable queue."""

    name: str

    @property
    def problem(self) -> str | None: ...

    def depth(self, connection: sqlite3.Connection) -> int: ...


class Vitals(NamedTuple):
    problem: str | None
    plant_refusal: str | None
    messages: int
    lag_s: float
    waiting_messages: int
    waiting_waveforms: int
    refusals: dict[str, int]
    outboxes: dict[str, int]
    outbox_problems: dict[str, str]
    bearings: dict[str, int]  # by health


def vitals_of(service: Service, connection: sqlite3.Connection) -> Vitals:
    pipeline = service.pipeline
    outboxes = [task for task in service.tasks if isinstance(task, Outbox)]
    return Vitals(
        problem=pipeline.problem,
        plant_refusal=service.plant_watcher.refusal,
        messages=pipeline.messages_taken,
        lag_s=pipeline.lag_s,
        waiting_messages=pipeline.unjudged,
        waiting_waveforms=count_waiting(connection),
        refusals={**dict.fromkeys(get_args(RefusalCause), 0), **refusal_counts(connection)},
        outboxes={outbox.name: outbox.depth(connection) for outbox in outboxes},
        outbox_problems={outbox.name: outbox.problem for outbox in outboxes if outbox.problem},
        bearings={health: group.bearings for health, group in health_groups(connection).items()},
    )
