"""How well a source's fields fit what arrives. One that fits only in part must not pass for whole."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from bearingwatch.collector.sources.guesses import meaning_of_path
from bearingwatch.collector.sources.records import Record
from bearingwatch.files.headers import squeeze
from bearingwatch.plant.payload_paths import leaves, path_to, steps_of, value_at
from bearingwatch.plant.sources import Mapped, Preset, Source
from bearingwatch.times import HOUR_S

_MOST_LOOKED_AT = 500  # records, and values in each
_MOST_NAMED = 5
_MOST_REMEMBERED = 100_000
_ONE_TAG_A_RECORD = ("kepware", "esphome", "sparkplug")  # there, most fields are absent from most messages


class Fit(NamedTuple):
    absent: list[Mapped]  # fields whose path the message lacks
    unused: dict[str, Any]  # values that no field takes, by path


def fit_of(mapping: Preset, records: Sequence[Record]) -> Fit:
    absent, unused = list(mapping.fields), {}
    flags = filter(None, [mapping.valid, *(field.valid for field in mapping.fields)])
    paths = [mapping.time, mapping.device, mapping.temperature_unit, *(each.path for each in flags)]
    paths += [path for each in mapping.fields for path in (each.path, each.sample_rate_path)]
    used = {steps for path in paths if path is not None for steps in (steps_of(path), (path,))}
    bodies = [value_at(record.data, mapping.root or "") for record in records[:_MOST_LOOKED_AT]]
    if mapping.reader in _ONE_TAG_A_RECORD:
        bodies = [{tag: value for body in bodies if isinstance(body, dict) for tag, value in body.items()}]
    for body in bodies:
        absent = [field for field in absent if value_at(body, field.path) is None]
        for path, value in islice(leaves(body), _MOST_LOOKED_AT):
            steps = steps_of(path)
            if not any(steps[:size] in used for size in range(len(steps) + 1)):
                is_bare = len(steps) == 1 and path == path_to("", str(steps[0]))
                unused[str(steps[0]) if is_bare else path] = value
    return Fit(absent, unused)


class Hourly:
    """Lets each thing be said once an hour."""

    def __init__(self) -> None:
        self._said_s: dict[Hashable, float] = {}

    def is_due(self, key: Hashable, now_s: float) -> bool:
        if abs(now_s - self._said_s.get(key, -HOUR_S)) < HOUR_S:
            return False
        if len(self._said_s) >= _MOST_REMEMBERED:
            self._said_s.clear()
        self._said_s[key] = now_s
        return True


class FitCheck(Hourly):
    """Looks now and then for fields that miss their value. Absence alone is normal: many send on change."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._mapping, self._time_path = source.mapping(), source.time
        self.unseen = {field.path for field in source.fields}  # the user's own paths, until one is found
        self._since_s: float | None = None

    def remarks(self, records: Sequence[Record], now_s: float) -> Iterator[str]:
        if records[0].probe is None:  # else the reader has told the values apart
            missed = [f"'{field.path}' (it has '{path}')" for field, path in self._near_misses(records)]
            if missed:
                yield f"the source fits only in part: the payload lacks {_some(missed)}"
        if self._time_path and value_at(records[0].data, self._time_path) is None:
            yield f"the payload has no time at '{self._time_path}', so the arrival time was used"
        if self._since_s is None or now_s < self._since_s:
            self._since_s = now_s
        elif self.unseen and now_s - self._since_s >= HOUR_S:
            never, self.unseen = _some([f"'{path}'" for path in sorted(self.unseen)]), set()
            yield f"the source fits only in part: no message so far has had {never}"

    def _near_misses(self, records: Sequence[Record]) -> Iterator[tuple[Mapped, str]]:
        absent, unused = fit_of(self._mapping, records)
        by_spelling = {squeeze(path): path for path in unused}
        by_meaning: dict[tuple[str, str], str] = {}
        if absent and self._mapping.reader not in _ONE_TAG_A_RECORD:
            meanings = ((meaning_of_path(path), path) for path in unused)
            by_meaning = {(each.quantity, each.axis): path for each, path in meanings if each}
            by_meaning |= {(quantity, ""): path for (quantity, _), path in by_meaning.items()}
        for field in absent:
            if path := by_spelling.get(squeeze(field.path)) or by_meaning.get(
                (field.quantity, field.axis.lower())
            ):
                yield field, path


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
