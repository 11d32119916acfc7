"""Connections to the data folder's SQLite file, and its numbered migrations."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from importlib.resources import files
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from bearingwatch.errors import InputError
from bearingwatch.measurements import Reading, ReadingKey

DATABASE_NAME = "bearingwatch.sqlite3"
_BUSY_TIMEOUT_S = 30.0
_INGEST_CACHE_BYTES = 96 * 2**20
_LOG_PAGES = 30_000
_ROWS_PER_INSERT = 25

Row = tuple[object, ...]
_Kind = TypeVar("_Kind", bound=sqlite3.Connection)


# Without these, sqlite3 searches for a way to bind each such value.
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(type(None), lambda nothing: nothing)


class Writer(sqlite3.Connection):
    """The kind of connection that a monitor has. It sees all that it has been given, written or not."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.unwritten: dict[ReadingKey, Reading] = {}  # of the open transaction; see readings.py
        self.unwritten_rows: dict[str, list[Row]] = {}  # likewise, by the statement's head

    def execute(self, statement: str, values: Any = (), /) -> sqlite3.Cursor:
        if self.unwritten_rows:
            self._write_rows()
        return super().execute(statement, values)

    def executemany(self, statement: str, values: Any, /) -> sqlite3.Cursor:
        if self.unwritten_rows:
            self._write_rows()
        return super().executemany(statement, values)

    def rollback(self) -> None:
        self.unwritten.clear()
        self.unwritten_rows.clear()
        super().rollback()

    def _write_rows(self) -> None:
        unwritten, self.unwritten_rows = self.unwritten_rows, {}
        for head, rows in unwritten.items():
            insert_rows(self, head, rows)


def insert_rows(connection: sqlite3.Connection, head: str, rows: Sequence[Row]) -> None:
    """`head` is an INSERT up to VALUES. Many rows in one statement cost less than each alone."""
    places, whole = f"({', '.join('?' * len(rows[0]))})", len(rows) - len(rows) % _ROWS_PER_INSERT
    if whole:
        parcels = (
            list(chain.from_iterable(rows[at : at + _ROWS_PER_INSERT]))
            for at in range(0, whole, _ROWS_PER_INSERT)
        )
        connection.executemany(f"{head} VALUES {', '.join([places] * _ROWS_PER_INSERT)}", parcels)
    connection.executemany(f"{head} VALUES {places}", rows[whole:])


def insert_soon(connection: sqlite3.Connection, head: str, row: Row) -> None:
    """In a writer's transaction, the row is inserted with others, before any further statement."""
    if isinstance(connection, Writer) and connection.in_transaction:
        connection.unwritten_rows.setdefault(head, []).append(row)
    else:
        insert_rows(connection, head, [row])


def open_database(folder: Path | None) -> Writer:
    """Create or migrate the folder's database and connect to it. None gives a temporary one."""
    if folder is None:
        connection = _connect("", Writer)
        connection.execute("PRAGMA synchronous = OFF")
        _migrate(connection)
        return connection
    path = folder / DATABASE_NAME
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        refuse_newer_format(folder)
        connection = _connect_to(folder, Writer)
        connection.execute("PRAGMA journal_mode = WAL")
        _migrate(connection)
    except (OSError, sqlite3.DatabaseError) as error:
        raise InputError(f"cannot open {path}: {error}") from None
    return connection


def require_data(folder: Path) -> None:
    if not (folder / DATABASE_NAME).is_file():
        raise InputError(f"{folder} holds no Bearingwatch data; name the data folder with --data")


def tune_for_ingest(connection: sqlite3.Connection) -> None:
    """Each bearing writes to pages of its own: cache them."""
    connection.execute(f"PRAGMA cache_size = {-_INGEST_CACHE_BYTES // 1024}")


def connect(folder: Path) -> sqlite3.Connection:
    """Connect to a database that `open_database` has prepared. Use one connection per thread."""
    return _connect_to(folder, sqlite3.Connection)


def _connect_to(folder: Path, kind: type[_Kind]) -> _Kind:
    connection = _connect(str(folder / DATABASE_NAME), kind)
    connection.execute("PRAGMA synchronous = FULL")  # a message is acknowledged once its commit returns
    # Whoever commits when the log is this long copies it into the file, while all other writers wait.
    connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
    connection.execute(f"PRAGMA journal_size_limit = {2 * _LOG_PAGES * 4096}")
    return connection


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    """Commit the block's writes together, or none of them."""
    connection.execute("BEGIN IMMEDIATE")
    try:
        yield
        connection.execute("COMMIT")
    except BaseException:
        connection.rollback()
        raise


def refuse_newer_format(folder: Path) -> None:
    """Raise, without touching the folder, if a later release wrote it."""
    path = folder / DATABASE_NAME
    if not path.exists():
        return
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S)) as connection:
            found = _version(connection)
    except sqlite3.DatabaseError as error:
        raise InputError(f"cannot open {path}: {error}") from None
    if found > format_version():
        raise InputError(
            f"{folder} has data format {found}, and this release reads up to {format_version()}; "
            "upgrade Bearingwatch"
        )


def format_version() -> int:
    return max(_migrations())


def _connect(name: str, kind: type[_Kind]) -> _Kind:
    return sqlite3.connect(
        name, timeout=_BUSY_TIMEOUT_S, isolation_level=None, check_same_thread=False, factory=kind
    )


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _migrations() -> dict[int, str]:
    scripts = (files("bearingwatch.storage") / "migrations").iterdir()
    return {int(each.name[:3]): each.read_text("utf-8") for each in scripts if each.name.endswith(".sql")}


def _migrate(connection: sqlite3.Connection) -> None:
    for number, script in sorted(_migrations().items()):
        if number <= _version(connection):
            continue
        try:
            connection.executescript(f"BEGIN IMMEDIATE; {script}; PRAGMA user_version = {number}; COMMIT;")
        except sqlite3.OperationalError:
            if connection.in_transaction:
                connection.execute("ROLLBACK")
            if number > _version(connection):  # otherwise another process was first
                raise
