"""A machine's one timeline of operation: at each instant, the surest that any of its bearings tells."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from math import inf
from typing import NamedTuple, get_args

from msgspec import Struct

from bearingwatch.monitor.operation.held import LONG_WEEKEND_S, Motion, motion_of
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.model import Machine
from bearingwatch.storage import operation
from bearingwatch.storage.operation import Basis, Observation
from bearingwatch.times import HOUR_S

_BASES: tuple[Basis, ...] = get_args(Basis)
RANKS: dict[str, int] = {basis: rank for rank, basis in enumerate(_BASES)}
# What another bearing must tell, to be of use to one that went by this basis, or lacked this value.
_HELPFUL: dict[str, frozenset[str]] = {basis: frozenset(_BASES[:rank]) for basis, rank in RANKS.items()}
_HELPFUL |= {name: frozenset([name]) for name in ("power_kw", "ambient_c")}
_LIKE_SPEED, _LIKE_POWER, _LIKE_AMBIENT_K = 0.02, 0.05, 0.5  # a smaller change is not written


class Revision(Struct, gc=False):
    """What one bearing tells of a stretch of time has changed."""

    bearing: str
    start_s: float
    end_s: float
    observations: Sequence[Observation]  # those that came or went


def tells(seen: Observation) -> list[str]:
    told: list[str] = [seen.basis]
    if seen.power_kw is not None:
        told.append("power_kw")
    if seen.ambient_c is not None:
        told.append("ambient_c")
    return told


def note_lacks(lacked_s: dict[str, float], seen: Observation) -> None:
    """Keep when a bearing last went by each basis, or had no power or ambient of its own."""
    lacked_s[seen.basis] = seen.time_s
    if seen.power_kw is None:
        lacked_s["power_kw"] = seen.time_s
    if seen.ambient_c is None:
        lacked_s["ambient_c"] = seen.time_s


def relied_on(lacked_s: Mapping[str, float], revision: Revision) -> bool:
    """Whether one that last lacked each thing at these times took something that has now been revised."""
    for name, time_s in lacked_s.items():
        if time_s >= revision.start_s and _HELPFUL[name]:
            for each in revision.observations:
                if not _HELPFUL[name].isdisjoint(tells(each)):
                    return True
    return False


class Span(NamedTuple):
    start_s: float
    end_s: float
    running: bool | None
    speed_rpm: float | None  # the machine's
    basis: Basis


def is_news(seen: Observation, last: Observation | None) -> bool:
    """Whether it is worth a row: it differs from the last one written, or that is an hour old."""
    return not (
        last is not None
        and seen.time_s - last.time_s < HOUR_S
        and seen.basis == last.basis
        and seen.running == last.running
        and seen.shaking == last.shaking
        and (seen.power_kw == last.power_kw or _is_near(seen.power_kw, last.power_kw, _LIKE_POWER))
        and (seen.ambient_c == last.ambient_c or _is_near(seen.ambient_c, last.ambient_c, 0, _LIKE_AMBIENT_K))
        and (not seen.running or _is_near(seen.speed_rpm, last.speed_rpm, _LIKE_SPEED))
    )


class Timeline:
    """Reads and writes the machine's observations. It caches, so `forget` when a transaction fails."""

    def __init__(self, connection: sqlite3.Connection, machine: Machine) -> None:
        self._connection = connection
        self.ratios = {bearing.id: bearing.speed_ratio for bearing in machine.bearings}
        self._cached: dict[str, tuple[Observation | None, float]] = {}  # and the time of the next
        self._offers: tuple[float, float, Motion] | None = None  # from and to when they hold
        # These spare a machine of many like bearings a pass over all of them at each reading.
        self.lacked_s: dict[str, float] = {}  # by any of its bearings
        self._told: set[str] = set()  # all that any of them has told since `_told_since_s`
        self._told_since_s = inf

    def forget(self) -> None:
        self._cached, self._offers, self._told_since_s = {}, None, inf

    def merge_lacks(self, lacked_s: Mapping[str, float]) -> None:
        for name, time_s in lacked_s.items():
            if time_s > self.lacked_s.get(name, 0.0):
                self.lacked_s[name] = time_s

    def motion(self, bearing: str, own: Observation) -> Motion:
        """Complete what a bearing tells with what the others do. Among equals, its own word counts."""
        is_whole = own.basis == "speed" and own.power_kw is not None and own.ambient_c is not None
        if is_whole or len(self.ratios) == 1 or not self._may_help(own):
            return motion_of(own)
        offer, basis, running, speed_rpm = self.machine_at(own.time_s), own.basis, own.running, own.speed_rpm
        if RANKS[offer.basis] < RANKS[basis]:
            basis, running = offer.basis, offer.running
            speed_rpm = speed_rpm if offer.speed_rpm is None else offer.speed_rpm * self.ratios[bearing]
        power_kw = offer.power_kw if own.power_kw is None else own.power_kw
        ambient_c = offer.ambient_c if own.ambient_c is None else own.ambient_c
        return Motion(basis, running, speed_rpm, power_kw, ambient_c)

    def machine_at(self, time_s: float) -> Motion:
        if self._offers is None or not self._offers[0] <= time_s < self._offers[1]:
            told = {bearing: self._around(bearing, time_s) for bearing in self.ratios}
            ends_s = [end_s for _, end_s in told.values()]
            ends_s += [
                end_s for last, _ in told.values() if last for end_s in _expiries(last) if end_s > time_s
            ]
            lasts = {bearing: last for bearing, (last, _) in told.items() if last}
            if all(next_s == inf for _, next_s in told.values()):
                self._told, self._told_since_s = (
                    {name for each in lasts.values() for name in tells(each)},
                    time_s,
                )
            self._offers = time_s, min(ends_s), _merged(lasts, self.ratios, time_s)
        return self._offers[2]

    def own(self, bearing: str, time_s: float) -> Observation | None:
        last = self._around(bearing, time_s)[0]
        return last if last and time_s < last.until_s else None

    def append(self, bearing: str, seen: Observation) -> Revision | None:
        """Write a bearing's newest observation. It is a revision if another has been judged beyond it."""
        last = self._around(bearing, seen.time_s)[0]
        operation.put_observations(self._connection, bearing, [seen])
        self._cached[bearing], self._offers = (seen, inf), None
        self._told.update(tells(seen))
        if len(self.ratios) == 1 or max(self.lacked_s.values(), default=0.0) < seen.time_s:
            return None
        if last is None:
            return Revision(bearing, seen.time_s, inf, [seen])
        is_same = (motion_of(last), last.shaking) == (motion_of(seen), seen.shaking)
        start_s = max(seen.time_s, last.until_s) if is_same else seen.time_s
        return Revision(bearing, start_s, inf, [last, seen])

    def replace(self, bearing: str, after_s: float, to_s: float, rows: list[Observation]) -> Revision | None:
        """Write a bearing's observations of a past stretch anew."""
        connection = self._connection
        differing = set(operation.observations_after(connection, bearing, after_s, to_s)) ^ set(rows)
        if not differing:
            return None
        operation.drop_observations(connection, bearing, after_s, to_s)
        operation.put_observations(connection, bearing, rows)
        self._cached.pop(bearing, None)
        self._told_since_s = inf
        self._offers, times_s = None, [each.time_s for each in differing]
        before = operation.observation_at(connection, bearing, after_s)
        changed = [*differing, *rows, *filter(None, [before])]
        return Revision(bearing, min(times_s), self._around(bearing, max(times_s))[1], changed)

    def _may_help(self, own: Observation) -> bool:
        lacked_s: dict[str, float] = {}
        note_lacks(lacked_s, own)
        self.merge_lacks(lacked_s)
        return own.time_s < self._told_since_s or any(self._told & _HELPFUL[name] for name in lacked_s)

    def _around(self, bearing: str, time_s: float) -> tuple[Observation | None, float]:
        cached = self._cached.get(bearing)
        if cached is None or time_s >= cached[1] or (cached[0] and time_s < cached[0].time_s):
            last = operation.observation_at(self._connection, bearing, time_s)
            later = operation.observations_after(self._connection, bearing, time_s, limit=1)
            cached = self._cached[bearing] = last, later[0].time_s if later else inf
        return cached


def spans_of(
    connection: sqlite3.Connection, plant: Plant, machine_id: str, from_s: float, to_s: float
) -> list[Span]:
    """Return how the machine ran, oldest first. A time of which nothing is known has no span."""
    machine = next(each for each in plant.file.machines if each.id == machine_id)
    ratios, spans = {bearing.id: bearing.speed_ratio for bearing in machine.bearings}, list[Span]()
    for start_s, end_s, told in _stretches(connection, list(ratios), from_s, to_s):
        motion = _merged(told, ratios, start_s)
        if motion.running is not None:
            speed_rpm = motion.speed_rpm if motion.running else None
            last = spans[-1] if spans and spans[-1].end_s == start_s else None
            if last and last.running == motion.running and _is_near(speed_rpm, last.speed_rpm, _LIKE_SPEED):
                spans[-1] = last._replace(end_s=end_s)
            else:
                spans.append(Span(start_s, end_s, motion.running, speed_rpm, motion.basis))
    return spans


def _stretches(
    connection: sqlite3.Connection, bearings: list[str], from_s: float, to_s: float
) -> Iterator[tuple[float, float, Mapping[str, Observation]]]:
    rows = [
        (from_s, name, first)
        for name in bearings
        if (first := operation.observation_at(connection, name, from_s))
    ]
    for name in bearings:
        rows += [
            (each.time_s, name, each) for each in operation.observations_after(connection, name, from_s, to_s)
        ]
    rows.sort(key=lambda row: row[:2])
    told: dict[str, Observation] = {}
    for (start_s, name, seen), following in zip_longest(rows, rows[1:]):
        told[name] = seen
        end_s = min(following[0] if following else to_s, max(each.until_s for each in told.values()))
        if end_s > start_s:
            yield start_s, end_s, told


def _merged(told: Mapping[str, Observation], ratios: Mapping[str, float], time_s: float) -> Motion:
    basis: Basis = "nothing"
    running = speed_rpm = power_kw = ambient_c = None
    for bearing, seen in told.items():
        fresh_until_s, held_until_s = _expiries(seen)
        if time_s < fresh_until_s:
            power_kw = seen.power_kw if power_kw is None else power_kw
            ambient_c = seen.ambient_c if ambient_c is None else ambient_c
        rank = max(RANKS[seen.basis], 0 if time_s < fresh_until_s else RANKS["held"])
        # Among equals, one sensor that shows running is enough.
        if (
            time_s < held_until_s
            and seen.basis != "nothing"
            and (rank, not seen.running) < (RANKS[basis], not running)
        ):
            basis, running = _BASES[rank], seen.running
            speed_rpm = seen.speed_rpm and seen.speed_rpm / ratios[bearing]
    return Motion(basis, running, speed_rpm, power_kw, ambient_c)


def _expiries(seen: Observation) -> tuple[float, float]:
    return seen.until_s, seen.until_s if seen.basis == "held" else max(
        seen.until_s, seen.time_s + LONG_WEEKEND_S
    )


def _is_near(one: float | None, other: float | None, share: float, width: float = 0.0) -> bool:
    return one is other if one is None or other is None else abs(one - other) <= share * abs(other) + width
