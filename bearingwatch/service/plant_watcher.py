"""Picking up a changed plant file without a restart."""

import logging
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from bearingwatch.errors import InputError
from bearingwatch.files.text import MAX_DOCUMENT_BYTES, file_errors, read_head, read_text
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.load import parse_plant

_log = logging.getLogger(__name__)
_LOOK_EVERY_S = 0.5

Stamp = tuple[tuple[int, int] | None, ...]


class PlantWatcher:
    """A broken file is refused and the plant in use stays; `refusal` then says why.

    `keep` is given each valid text that the file is found to have.
    """

    def __init__(self, plant: Plant, apply: Callable[[Plant], None], keep: Callable[[str], None]) -> None:
        self.refusal: str | None = None
        self.lock = threading.RLock()  # held while the file is read or written
        self._plant, self._apply, self._keep = plant, apply, keep
        self._last_read = b"", ""  # the file's bytes, and their text
        self._loaded = self._stamp_of(plant)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="plant-file", daemon=True)

    def start(self) -> None:
        if self._plant.path and self._plant.path.is_file():
            self._keep(self.read(self._plant.path))
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def read(self, path: Path) -> str:
        """Return the file's text. Its bytes are compared, as two quick saves can have one time and size."""
        read_head(path, str(path), MAX_DOCUMENT_BYTES)
        known, text = self._last_read
        with file_errors(str(path)):
            if (found := path.read_bytes()) != known:
                text = read_text(path)
                if path.read_bytes() == found:
                    self._last_read = found, text
        return text

    def follow(self, plant: Plant) -> None:
        """Use the plant that was just written, without waiting for the next look."""
        stamp, self._loaded = self._stamp_of(plant), ()  # should this fail, try again
        self._apply(plant)
        self._plant, self._loaded, self.refusal = plant, stamp, None

    def _stamp_of(self, plant: Plant) -> Stamp:
        """Return no stamp if the file has changed again since the plant was read, so that it is read anew."""
        stamp = _stamp(plant)
        with suppress(InputError):
            if not (plant.path and plant.written) or self.read(plant.path) == plant.written.text:
                return stamp
        return ()

    def _run(self) -> None:
        seen = self._loaded
        while self._plant.path and not self._stopping.wait(_LOOK_EVERY_S):
            with self.lock:
                previous, seen = seen, _stamp(self._plant)
                if seen == previous != self._loaded:  # changed, and no longer being written
                    self._reload(self._plant.path, seen)

    def _reload(self, path: Path, stamp: Stamp) -> None:
        self._loaded = stamp
        try:
            text = self.read(path)
            plant = parse_plant(text, str(path), path, self._plant)
            self._keep(text)
            self._apply(plant)
        except sqlite3.OperationalError:
            self._loaded = ()  # the store is at fault, not the file: try again
        except Exception as error:
            self.refusal = str(error)
            _log.error(
                "the changed plant file is refused: %s", error, exc_info=not isinstance(error, InputError)
            )
        else:
            self._plant, self.refusal = plant, None
            _log.info("now using the changed %s, with %d bearings", path, len(plant.assets))


def _stamp(plant: Plant) -> Stamp:
    return tuple(map(_file_stamp, plant.files))


def _file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
