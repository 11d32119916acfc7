"""A consistent copy of a data folder, made while it is in use."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from bearingwatch.errors import InputError
from bearingwatch.plant.editing.first_file import PLANT_NAME
from bearingwatch.plant.secrets import secrets_path
from bearingwatch.storage.database import DATABASE_NAME, connect, require_data


def back_up(folder: Path, target: Path) -> int:
    """Make `target` a data folder with the present content of `folder`. Return its size in bytes."""
    require_data(folder)
    copy, unfinished = target / DATABASE_NAME, target / f"{DATABASE_NAME}.unfinished"
    if copy.exists():
        raise InputError(f"{target} already holds data, which a backup never replaces; name a new folder")
    try:
        target.mkdir(parents=True, exist_ok=True, mode=0o700)
        unfinished.unlink(missing_ok=True)
        try:
            with closing(connect(folder)) as connection:
                connection.execute("VACUUM INTO ?", (str(unfinished),))
            with unfinished.open("r+b") as file:
                os.fsync(file.fileno())
            for path in (folder / PLANT_NAME, secrets_path(folder / PLANT_NAME)):
                if path.exists():
                    shutil.copy(path, target)
            unfinished.rename(copy)
        finally:
            unfinished.unlink(missing_ok=True)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"cannot back {folder} up to {target}: {error}") from None
    return copy.stat().st_size
