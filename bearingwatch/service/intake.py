"""A way in for files, whether or not `serve` is running on the data folder."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from bearingwatch.measurements import Measurement, Refusal
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.assets import Plant
from bearingwatch.service.folder import try_to_own
from bearingwatch.storage import inbox
from bearingwatch.storage.database import open_database

_BATCHES_AHEAD = 4


class Intake:
    """Feeds the folder's monitor: the running one through its inbox, or else one of our own."""

    def __init__(self, plant: Plant, folder: Path, resources: ExitStack) -> None:
        self._plant, self._folder, self._resources = plant, folder, resources
        self.connection = resources.enter_context(closing(open_database(folder)))
        self._monitor: Monitor | None = None

    def submit(self, items: Sequence[Measurement | Refusal]) -> None:
        """Hand over a batch; about a thousand items keep live readings from waiting."""
        self.wait(_BATCHES_AHEAD)
        if self._monitor is None:
            inbox.leave_batch(self.connection, items)
        else:
            self._monitor.ingest(items, time.time(), live=False)

    def wait(self, batches_left: int = 0) -> None:
        """Return once no more than `batches_left` are uncounted."""
        while self._monitor is None:
            if lock := try_to_own(self._folder):  # no `serve`, or it has stopped meanwhile
                self._resources.callback(lock.release)
                self._monitor = Monitor(self._plant, self.connection)
                self._monitor.defer_statuses = True
                self._resources.callback(self._monitor.publish_statuses)
                self._resources.callback(self._monitor.file_readings)
                self._resources.callback(self._monitor.catch_up)
                while take_from_inbox(self._monitor):
                    pass
            elif inbox.count_batches(self.connection) <= batches_left:
                return
            else:
                time.sleep(0.02)


@contextmanager
def open_intake(plant: Plant, folder: Path) -> Iterator[Intake]:
    """When the block ends, all that was submitted has been counted."""
    with ExitStack() as resources:
        intake = Intake(plant, folder, resources)
        yield intake
        intake.wait()


def take_from_inbox(monitor: Monitor) -> bool:
    """Count the oldest batch in the inbox. False if there was none."""
    with monitor.locked():
        if not inbox.count_batches(monitor.connection):
            return False
        with monitor.transaction():
            monitor.ingest(inbox.take_batch(monitor.connection), time.time(), live=False)
            monitor.file_readings()  # the importer counts them
    return True
