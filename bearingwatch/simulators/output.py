"""The simulator's files, which never replace one that holds real data."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bearingwatch.errors import InputError

_HEAD_BYTES = 128


@contextmanager
def writing(path: Path, mark: bytes | None = None) -> Iterator[None]:
    """Enclose the writing of a file. One that exists must be empty or begin with the pattern `mark`."""
    try:
        if mark and path.is_file():
            with path.open("rb") as file:
                head = file.read(_HEAD_BYTES)
            if head and not re.match(mark, head, re.DOTALL):
                raise InputError(f"{path} was not written by the simulator, so it stays; name a new file")
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
