"""Which of a bearing's sensors have gone silent. Judged on arrival time, for each kind of sensor."""

from collections.abc import Collection, Sequence
from math import inf

from msgspec import Struct

from bearingwatch.measurements import Reading
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

EVERYTHING = ""  # in place of a kind: nothing at all arrives
VITAL_KINDS = ("vibration", "temperature")
# Other kinds are often sent only on change, or only while the machine runs.
_LEAST_ALLOWED_S = {"waveform": HOUR_S, "speed": 6 * HOUR_S, "load": 6 * HOUR_S, "other": inf}
SHORTEST_SILENCE_S = 10 * MINUTE_S
_UNKNOWN_RHYTHM_S = 25 * HOUR_S
_RHYTHM_PAUSES = 2
_SHORTEST_PAUSE_S = MINUTE_S  # readings closer together, such as the axes of one measurement, count as one
_BURST_S = MINUTE_S
_LONGEST_LAG_S = DAY_S  # a reading so far behind the newest is history, or has a wrong clock
_OUTAGES_KEPT_S = 30 * DAY_S
_PAUSE_MEMORY = 20  # a long pause fades over this many of its lengths


class Stream(Struct, array_like=True, gc=False):
    """Stored. The rhythm of one kind of reading."""

    heard_s: float
    newest_s: float  # measurement time at the end of the last pause
    burst_heard_s: float  # a burst is what arrives within a minute; a batching sender's spans its pause
    burst_from_s: float
    burst_to_s: float
    stopped_s: float = 0.0  # the machine's total, when it was last heard
    pause_s: float = 0.0  # the longest that is usual
    pauses: int = 0
    outage_s: float = 0.0  # the longest of the last month
    outage_end_s: float = 0.0
    repeated_s: float = 0.0  # the second longest: outages that recur are nights, or stops that are not sent
    repeated_end_s: float = 0.0

    @property
    def allowed_s(self) -> float:
        if self.pauses < _RHYTHM_PAUSES:
            return max(_UNKNOWN_RHYTHM_S, 2.5 * self.pause_s)
        repeated_s = self.repeated_s if self.newest_s - self.repeated_end_s < _OUTAGES_KEPT_S else 0.0
        return _allowance_s(max(self.pause_s, repeated_s, min(self.burst_to_s - self.burst_from_s, DAY_S)))

    def hear(self, time_s: float, arrival_s: float, stopped_s: float) -> None:
        if arrival_s > self.heard_s and time_s > self.newest_s - _LONGEST_LAG_S:
            self.heard_s = arrival_s
        self.stopped_s = stopped_s
        if arrival_s - self.burst_heard_s > _BURST_S:
            self.burst_heard_s, self.burst_from_s, self.burst_to_s = arrival_s, time_s, time_s
        elif time_s > self.burst_to_s:
            self.burst_to_s = time_s
        elif time_s < self.burst_from_s:
            self.burst_from_s = time_s
        pause_s = time_s - self.newest_s
        if pause_s >= _SHORTEST_PAUSE_S:
            self.newest_s = time_s
            if pause_s != self.pause_s or self.pauses < _RHYTHM_PAUSES:
                self._learn_pause(pause_s, time_s)

    def _learn_pause(self, pause_s: float, end_s: float) -> None:
        if self.pauses < _RHYTHM_PAUSES:  # the shortest, as a trial message may come long before the rest
            self.pause_s, self.pauses = min(pause_s, self.pause_s or pause_s), self.pauses + 1
        elif pause_s <= self.pause_s:
            faded_s = self.pause_s - pause_s / _PAUSE_MEMORY
            self.pause_s = faded_s if faded_s > pause_s else pause_s
        elif pause_s <= SHORTEST_SILENCE_S or pause_s <= _allowance_s(self.pause_s):
            self.pause_s = pause_s
        else:
            self._note_outage(pause_s, end_s)

    def _note_outage(self, pause_s: float, end_s: float) -> None:
        longest_s = self.outage_s if end_s - self.outage_end_s < max(_OUTAGES_KEPT_S, 3 * pause_s) else 0.0
        if min(pause_s, longest_s) >= self.repeated_s or end_s - self.repeated_end_s >= _OUTAGES_KEPT_S:
            self.repeated_s, self.repeated_end_s = min(pause_s, longest_s), end_s
        if pause_s >= longest_s:
            self.outage_s, self.outage_end_s = pause_s, end_s


class Hearing(Struct, array_like=True):
    """Stored. Only a reading ends a silence; a restart does not."""

    streams: dict[str, Stream] = {}
    silent: list[str] = []  # kinds
    resumed_s: float = 0.0  # after the last silence of everything
    refused_s: float = 0.0  # when a value last arrived that had to be refused

    @property
    def heard_s(self) -> float | None:
        return max((stream.heard_s for stream in self.streams.values()), default=None)

    def is_after_all(self, time_s: float) -> bool:
        return all(time_s > stream.burst_to_s for stream in self.streams.values())

    def hear(self, kinds: Collection[str], time_s: float, arrival_s: float, stopped_s: float) -> list[str]:
        """Return the silences that this ends."""
        for kind in kinds:
            if (stream := self.streams.get(kind)) is not None:
                stream.hear(time_s, arrival_s, stopped_s)
            else:
                self.streams[kind] = Stream(arrival_s, time_s, arrival_s, time_s, time_s, stopped_s)
        if not self.silent:
            return []
        heard = [kind for kind in kinds if self.streams[kind].heard_s >= arrival_s]
        ended = [kind for kind in self.silent if kind in heard or (heard and kind == EVERYTHING)]
        self.silent = [kind for kind in self.silent if kind not in ended]
        if EVERYTHING in ended:
            self.resumed_s = arrival_s
        return ended

    def waits(
        self, listening_since_s: float, stopped_s: float, given_s: float | None
    ) -> dict[str, tuple[float, float]]:
        """Return, by kind, since when its silence counts and how long it may last."""
        heard_s = self.heard_s
        if heard_s is None:
            return {}
        waits, shortest_s = {}, inf
        for kind, stream in self.streams.items():
            allowed_s, since_s = stream.allowed_s, max(stream.heard_s, listening_since_s)
            if heard_s - stream.heard_s <= allowed_s:
                shortest_s = min(shortest_s, allowed_s)
            if kind not in VITAL_KINDS:
                allowed_s = max(2 * allowed_s, _LEAST_ALLOWED_S[kind])
                since_s = max(since_s + stopped_s - stream.stopped_s, self.resumed_s)
            if stream.pauses >= _RHYTHM_PAUSES and (kind in VITAL_KINDS or EVERYTHING not in self.silent):
                waits[kind] = since_s, max(allowed_s, given_s or 0.0)
        return {EVERYTHING: (max(heard_s, listening_since_s), given_s or shortest_s)} | waits


def kinds_of(readings: Sequence[Reading]) -> dict[str, bool]:
    """Return the kinds of sensor that they came from, each once."""
    kinds: dict[str, bool] = {}
    for each in readings:
        if each.from_waveform:
            kinds["waveform"] = True
            continue
        is_named = False
        if not (
            each.velocity_rms_mm_s
            is each.acceleration_rms_g
            is each.acceleration_peak_g
            is each.high_frequency_g
            is None
        ):
            kinds["vibration"] = is_named = True
        if each.temperature_c is not None:
            kinds["temperature"] = is_named = True
        if each.speed_rpm is not None:
            kinds["speed"] = is_named = True
        if not (each.radial_load_n is each.axial_load_n is each.moment_nm is each.power_kw is None):
            kinds["load"] = is_named = True
        if not is_named:
            kinds["other"] = True
    return kinds


def _allowance_s(pause_s: float) -> float:
    """Some five pauses where they are short, and two and a half where they are long."""
    return max(SHORTEST_SILENCE_S, 2.5 * pause_s, min(5.5 * pause_s, 6 * HOUR_S))
