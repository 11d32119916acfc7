"""Values sorted by time on disk, so that a file of any length and order takes little memory."""

import math
import sqlite3
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import msgspec

from bearingwatch.measurements import Reading

Entry = tuple[tuple[float, str, str], dict[str, float]]  # time, bearing and axis, and the values there

_RUN_ENTRIES = 20_000  # sorted in memory
_PAGE_ENTRIES = 50  # merging holds about two pages of each run that overlaps the others in time
_KEY = itemgetter(0)
_encode = msgspec.msgpack.Encoder(order="sorted").encode
_decode = msgspec.msgpack.Decoder(list[Entry]).decode


class Spool:
    """A merge sort: runs are sorted and cut into pages, which are read back in the order of their starts."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("")  # a temporary file that goes with the process
        self._database.execute("PRAGMA journal_mode = OFF")
        self._database.execute("PRAGMA temp_store = FILE")
        self._database.execute("CREATE TABLE pages (first_s REAL, entries BLOB)")
        self._database.execute("CREATE INDEX starts ON pages (first_s)")
        self._run: list[Entry] = []
        self.spans: dict[str, tuple[float, float]] = {}  # each bearing's first and last time
        self.size = self.position = 0

    def close(self) -> None:
        self._database.close()

    def add(self, entries: Iterable[Entry]) -> None:
        self._run += entries
        if len(self._run) >= _RUN_ENTRIES:
            self.flush()

    def flush(self) -> None:
        """Call it after the last `add`."""
        run, self._run = sorted(self._run, key=_KEY), []
        pages = (run[start : start + _PAGE_ENTRIES] for start in range(0, len(run), _PAGE_ENTRIES))
        rows = ((page[0][0][0], msgspec.msgpack.encode(page)) for page in pages)
        self._database.executemany("INSERT INTO pages VALUES (?, ?)", rows)
        self.size += len(run)
        firsts, lasts = ({key[1]: key[0] for key, _ in entries} for entries in (reversed(run), run))
        for bearing, first_s in firsts.items():
            known = self.spans.get(bearing, (math.inf, -math.inf))
            self.spans[bearing] = min(first_s, known[0]), max(lasts[bearing], known[1])

    def readings(self) -> Iterator[Reading]:
        """Yield readings in time order, with the values of one instant joined unless they disagree.

        The order of the file has no part in the result, so importing it again gives the same readings.
        """
        for entries in self._sorted_batches():
            self.position += len(entries)
            for (time_s, bearing, axis), group in groupby(entries, _KEY):
                parts = [values for _, values in group]
                for values in parts if len(parts) == 1 else _joined(parts):
                    yield Reading(bearing, time_s, axis, False, **values)

    def _sorted_batches(self) -> Iterator[list[Entry]]:
        """No instant is parted between two batches."""
        held: list[Entry] = []
        sort_at = 0
        for first_s, page in self._database.execute("SELECT first_s, entries FROM pages ORDER BY first_s"):
            if len(held) > sort_at:
                held.sort(key=_KEY)
                done = bisect_left(held, (first_s,), key=_KEY)  # no later page has anything before this
                yield held[:done]
                del held[:done]
                sort_at = 2 * len(held)
            held += _decode(page)
        yield sorted(held, key=_KEY)


def _joined(parts: list[dict[str, float]]) -> list[dict[str, float]]:
    whole = {name: value for values in parts for name, value in values.items()}
    if len(whole) == sum(map(len, parts)):
        return [whole]
    joined: list[dict[str, float]] = [{}]
    for values in sorted(parts, key=_encode):
        if any(joined[-1].get(name, value) != value for name, value in values.items()):
            joined.append({})
        joined[-1] |= values
    return joined
