"""The readings table, and the two places where new readings wait for it.

Within a transaction they collect in the writer's memory, to be written many at a time.

Each bearing's readings lie together, so a batch from 500 bearings writes 500 pages. Under a backlog, batches
are therefore appended to the journal, and filed every few seconds. They are durable from the first commit.
"""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import compress
from math import inf

import msgspec
from msgspec.structs import astuple

from bearingwatch.measurements import Reading, ReadingKey
from bearingwatch.storage.database import Writer, insert_rows, transaction

_COLUMNS = ", ".join(Reading.__struct_fields__)
_INSERT = (
    f"INSERT OR IGNORE INTO readings (digest, {_COLUMNS}) VALUES (?{', ?' * len(Reading.__struct_fields__)})"
)
_encode = msgspec.msgpack.Encoder().encode


def key_of(reading: Reading) -> ReadingKey:
    """The digest stands for the reading's content, and orders those of one instant."""
    return reading.time_s, reading.bearing, zlib.crc32(_encode(reading))


def add_reading(connection: sqlite3.Connection, reading: Reading) -> bool:
    """Store the reading. False if it was stored before."""
    file_readings(connection)
    return connection.execute(_INSERT, (key_of(reading)[2], *astuple(reading))).rowcount == 1


def write_readings(connection: Writer, *, journal: bool = False) -> None:
    """Write the unwritten readings, none of which can have been stored before."""
    if not (unwritten := connection.unwritten):
        return
    digests, readings = [key[2] for key in unwritten], unwritten.values()
    # Binding None is slow, and most readings leave the same quantities out.
    columns = list(zip(*map(astuple, readings), strict=True))
    used = [column[0] is not None or column.count(None) < len(column) for column in columns]
    rows = list(zip(digests, *compress(columns, used), strict=True))
    names = ", ".join(compress(Reading.__struct_fields__, used))
    insert_rows(
        connection,
        f"INSERT OR IGNORE INTO {'reading_journal' if journal else 'readings'} (digest, {names})",
        rows,
    )
    unwritten.clear()


def file_readings(connection: sqlite3.Connection) -> None:
    """A writer calls this before it reads readings. Any other connection goes without the newest."""
    if not isinstance(connection, Writer):
        return
    write_readings(connection)
    if connection.execute("SELECT 1 FROM reading_journal LIMIT 1").fetchall():
        with nullcontext() if connection.in_transaction else transaction(connection):
            connection.execute(
                f"INSERT OR IGNORE INTO readings (digest, {_COLUMNS}) "
                f"SELECT digest, {_COLUMNS} FROM reading_journal ORDER BY bearing"
            )
            connection.execute("DELETE FROM reading_journal")


def readings_between(
    connection: sqlite3.Connection, bearing: str, start_s: float = -inf, end_s: float = inf
) -> Iterator[Reading]:
    """Yield the readings from `start_s` to before `end_s`, in an order that their arrival has no part in."""
    file_readings(connection)
    rows = connection.execute(
        f"SELECT {_COLUMNS} FROM readings WHERE bearing = ? AND time_s >= ? AND time_s < ? "
        "ORDER BY time_s, digest",
        (bearing, start_s, end_s),
    )
    for row in rows:
        yield Reading(row[0], row[1], row[2], bool(row[3]), *row[4:])


def last_speed_rpm(
    connection: sqlite3.Connection, bearing: str, start_s: float, end_s: float
) -> float | None:
    file_readings(connection)
    row = connection.execute(
        "SELECT speed_rpm FROM readings WHERE bearing = ? AND time_s BETWEEN ? AND ? "
        "AND speed_rpm IS NOT NULL ORDER BY time_s DESC LIMIT 1",
        (bearing, start_s, end_s),
    ).fetchone()
    return row[0] if row else None
