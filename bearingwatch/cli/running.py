"""Starting and stopping the whole product, for `serve` and `demo`."""

import gc
import logging
import signal
import socket
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass

from bearingwatch.api.access import prepare_access
from bearingwatch.api.app import create_app
from bearingwatch.api.server import HttpServer
from bearingwatch.collector.broker import bind
from bearingwatch.notify.notifier import Notifier
from bearingwatch.plant.assets import Plant
from bearingwatch.service.site import Service, Settings, Task
from bearingwatch.storage.database import open_database


@dataclass(frozen=True)
class Running:
    service: Service
    url: str
    stop_requested: threading.Event  # set by Ctrl-C and SIGTERM

    def wait(self) -> None:
        while not self.stop_requested.wait(0.5):
            pass


def log_to_stderr() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    logging.getLogger("bearingwatch").setLevel(logging.INFO)


def stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    return stop


@contextmanager
def running(
    plant: Plant,
    settings: Settings,
    host: str,
    port: int,
    other_host_names: Collection[str] = (),
    more_tasks: Sequence[Callable[[Service], Task]] = (),
) -> Iterator[Running]:
    """Run the service and its pages. Port 0 takes a free one."""
    stop_requested = stop_on_signals()
    with closing(open_database(settings.data)) as connection:
        prepare_access(connection, host)
    with bind(host, port, "--port") as listener:
        shown_host = (
            socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        )
        url = f"http://{shown_host}:{listener.getsockname()[1]}"
        tasks: list[Callable[[Service], Task]] = [
            lambda service: Notifier(settings.data, lambda: service.plant, url)
        ]
        with Service(plant, settings, [*tasks, *more_tasks]) as service:
            server = HttpServer(create_app(service, host, other_host_names), listener)
            server.start()
            gc.freeze()  # looking through a large plant for garbage would hold everything up for a second
            try:
                yield Running(service, url, stop_requested)
            finally:
                server.stop()
