"""One site's running service: broker, collector, monitor and the tasks around them."""

import logging
import secrets
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import Protocol, Self

from bearingwatch.collector.broker import EmbeddedBroker
from bearingwatch.collector.client import Collector
from bearingwatch.collector.connection import BrokerAddress
from bearingwatch.collector.events import OPEN_EVENTS
from bearingwatch.errors import InputError
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.sources import spaced_names
from bearingwatch.service.analysts import LocalAnalysts
from bearingwatch.service.folder import own
from bearingwatch.service.listener import Listener
from bearingwatch.service.pipeline import Pipeline
from bearingwatch.service.plant_editor import PlantEditor
from bearingwatch.service.plant_watcher import PlantWatcher
from bearingwatch.service.workers import RemoteAnalysts
from bearingwatch.storage.database import open_database, tune_for_ingest
from bearingwatch.storage.memory import KeyedTable
from bearingwatch.storage.write_back import WriteBack

_log = logging.getLogger(__name__)


class Task(Protocol):
    """Work that goes on beside the pipeline, in a thread of its own."""

    def start(self) -> None: ...

    def stop(self) -> None: ...


@dataclass(frozen=True)
class Settings:
    data: Path
    broker: BrokerAddress | None = None  # None starts the embedded one
    mqtt_host: str = "127.0.0.1"
    mqtt_port: int = 1883  # 0 takes a free one
    workers: bool = False  # whether `worker` processes analyse the waveforms

    def __post_init__(self) -> None:
        if self.workers and self.broker is None:
            raise InputError("--workers needs --broker: the embedded broker has no shared subscriptions")


class Service:
    """A context manager: everything runs inside it, and is drained and stopped at its end.

    `tasks` are made once the monitor exists, and started before the first message is taken.
    """

    monitor: Monitor
    pipeline: Pipeline
    editor: PlantEditor
    plant_watcher: PlantWatcher
    broker: BrokerAddress
    listener: Listener

    def __init__(
        self, plant: Plant, settings: Settings, tasks: Sequence[Callable[["Service"], Task]] = ()
    ) -> None:
        self.settings = settings
        self.tasks: list[Task] = []
        self._first_plant, self._task_makers = plant, tasks

    @property
    def plant(self) -> Plant:
        return self.monitor.plant

    def __enter__(self) -> Self:
        with ExitStack() as resources:
            self._start(resources)
            self._resources = resources.pop_all()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._resources.close()

    def _start(self, resources: ExitStack) -> None:
        def run(task: Task) -> None:
            task.start()
            resources.callback(task.stop)

        settings = self.settings
        resources.callback(own(settings.data).release)
        connection = resources.enter_context(closing(open_database(settings.data)))
        tune_for_ingest(connection)
        run(WriteBack(settings.data))
        embedded = None
        if settings.broker is None:
            embedded = EmbeddedBroker(settings.data / "broker", settings.mqtt_host, settings.mqtt_port)
            run(embedded)
            self.broker = embedded.address
        else:
            self.broker = settings.broker
        self.listener = Listener(self.broker)
        resources.callback(self.listener.stop)
        # The broker keeps our queue under this id, so it belongs to the data folder.
        client_id = KeyedTable(connection, "meta").setdefault(
            "client_id", f"bearingwatch-{secrets.token_hex(5)}"
        )
        self.monitor = Monitor(self._first_plant, connection, analyse_at_once=False)
        analysts = RemoteAnalysts(self.broker, self.plant.site) if settings.workers else LocalAnalysts()
        resources.callback(analysts.stop)
        self.pipeline = Pipeline(self.monitor, analysts, partial(Collector, self.broker, client_id))
        if embedded:
            embedded.on_turned_away = self.pipeline.collector.troubles.append
            for name in spaced_names(self.plant.file.sources):
                _log.warning(
                    "the embedded broker turns away '%s' for its space: rename it, or use --broker", name
                )
        if self.plant.file.mqtt_events is None:
            _log.warning("%s", OPEN_EVENTS)
        self.editor = PlantEditor(self.monitor, self.pipeline.set_plant)
        self.plant_watcher = self.editor.watcher
        self.tasks = [make(self) for make in self._task_makers]
        for task in (*self.tasks, self.pipeline, self.plant_watcher):
            run(task)
