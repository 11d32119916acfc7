"""Changing the plant file of a running service, and keeping each version of it."""

import json
import secrets
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from bearingwatch.errors import InputError
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.editing.draft import Change, ConflictError, Content, Draft, draft_of, expect_revision
from bearingwatch.plant.editing.saving import replace_file
from bearingwatch.plant.load import parse_plant
from bearingwatch.plant.secrets import read_secrets, secrets_path
from bearingwatch.plant.written import Written, read_written
from bearingwatch.service.plant_watcher import PlantWatcher
from bearingwatch.storage.plant_versions import add_version


class PlantEditor:
    """A change is made to the file as it is on disk, never to the plant in memory."""

    def __init__(self, monitor: Monitor, apply: Callable[[Plant], None]) -> None:
        self._monitor = monitor
        self.watcher = PlantWatcher(monitor.plant, apply, self._keep)
        self._not_in_use: Written | None = (
            None  # what the file holds, where the plant in use has another text
        )

    @property
    def path(self) -> Path:
        if self._monitor.plant.path is None:
            raise ConflictError("this plant was not read from a file, so it cannot be changed here")
        return self._monitor.plant.path

    def text(self) -> str:
        """Return what the file holds now, valid or not."""
        path = self.path
        return self.watcher.read(path) if path.exists() and path.stat().st_size else ""

    def content(self) -> Content:
        """Return what the file holds now. All callers are given the same object, so change nothing in it."""
        return self._written().content

    def try_out(self, change: Change) -> Draft:
        return draft_of(self._written(), self.path, change, self._monitor.plant)

    def save(self, change: Change, actor: str, summary: str, new_secrets: Mapping[str, str] = {}) -> Plant:
        with self.watcher.lock:
            base = self._written()
            draft = draft_of(base, self.path, change, self._monitor.plant)
            if new_secrets:  # the old ones stay, as earlier versions name them
                kept = json.dumps({**read_secrets(self.path), **new_secrets}, indent=2)
                replace_file(secrets_path(self.path), f"{kept}\n", 0o600)
            return self._write(base.text, draft, actor, summary)

    def restore(self, earlier: str, revision: str, actor: str, summary: str) -> Plant:
        """Put an earlier text back, if the file still has the `revision` that was compared with it."""
        with self.watcher.lock:
            text = self.text()
            expect_revision(text, revision, "the plant file")
            plant = parse_plant(earlier, "that version", self.path, self._monitor.plant)
            return self._write(text, Draft(earlier, plant), actor, summary)

    def _written(self) -> Written:
        text, in_use, other = self.text(), self._monitor.plant.written, self._not_in_use
        if in_use and in_use.text == text:
            self._not_in_use = None
            return in_use
        if other is None or other.text != text:
            try:
                other = self._not_in_use = read_written(text, str(self.path), in_use)
            except InputError as error:
                raise ConflictError(
                    f"the plant file has a mistake in it; mend it, or restore an earlier version. {error}"
                ) from None
        return other

    def _write(self, text: str, draft: Draft, actor: str, summary: str) -> Plant:
        if text:
            self._keep(text)
        with self._monitor.transaction():  # a version is listed only if it was written
            add_version(self._monitor.connection, draft.text, time.time(), actor, summary)
            if self.text() != text:
                raise ConflictError("the plant file was changed by hand just now, so nothing was saved")
            if draft.text != text:
                replace_file(self.path, draft.text)
        self.watcher.follow(draft.plant)
        return draft.plant

    def _keep(self, text: str) -> None:
        with self._monitor.transaction():
            add_version(self._monitor.connection, text, time.time(), "", "")


def secret_name() -> str:
    return f"SECRET_{secrets.token_hex(4).upper()}"
