"""The duty that one bearing's readings tell of. Each value holds until the next, and each expires."""

from math import inf
from typing import Literal

from msgspec import Struct, msgpack
from msgspec.structs import replace

from bearingwatch.analytics.life.model import Rates
from bearingwatch.measurements import Reading
from bearingwatch.plant.assets import Asset
from bearingwatch.storage.operation import Basis, Observation
from bearingwatch.times import DAY_S, HOUR_S, MINUTE_S

SpeedSource = Literal["measured", "vibration", "power", "nominal", "unknown"]

DAILY_S = 25 * HOUR_S
LONG_WEEKEND_S = 4 * DAY_S  # a value holds this long, as many senders sleep with their machine
FORGOTTEN_S = 90 * DAY_S  # what came before such a silence says nothing of the present
BURST_S = 30.0  # axes sent within this time describe one moment

_GAP_INTERVALS = 5  # a pause of more usual intervals than this is a gap
_SHORTEST_GAP_S = 10 * MINUTE_S
_INTERVALS_KEPT = 5
_AMBIENT_HOLDS_S = 6 * HOUR_S
_SPEAKS_FOR_S = 6 * HOUR_S  # for the machine's other bearings, however rare the readings are
_TEMPERATURE_JUMP_K = 40.0  # a lone reading this far up would use weeks of grease
_AMBIENT_JUMP_K = 20.0
_HOT_FIRST_READING_C = 150.0
_CREEP = 0.005  # of nominal speed: what a drive reports at rest
_STANDBY = 0.03  # of nominal power: what a meter reports at rest
_IDLE_POWER_KW = 0.01
_STANDBY_MAY_REACH_KW = 0.5
_RUNNING_ABOVE_MM_S, _RUNNING_ABOVE_G = 0.4, 0.05  # a guess, until standstill has been seen
_SLOW_RPM = 600.0  # below this, a running machine shakes less in proportion
_HELD = ("speed_rpm", "radial_load_n", "axial_load_n", "moment_nm", "power_kw", "temperature_c")
_WAVEFORM_SPEED = 1 << len(_HELD)
_EXPIRING = (*_HELD, "waveform_speed_rpm", "vibrating", "ambient_c")
_SPEED, _POWER, _TEMPERATURE, _OF_WAVEFORM, _VIBRATION, _AMBIENT = 0, 4, 5, 6, 7, 8
SENT_SPEED, SENT_LOAD, SENT_POWER = 0b1, 0b1110, 0b10000  # in `Held.sent_now`


class Motion(Struct, array_like=True, gc=False, frozen=True):
    """Stored. The timeline's answer for one bearing at one instant. None is not known."""

    basis: Basis
    running: bool | None
    speed_rpm: float | None = None
    power_kw: float | None = None
    ambient_c: float | None = None


class Operating(Struct, gc=False):
    """How the bearing runs, with the plant file's figures in place of what is not measured."""

    running: bool | None  # None when nothing tells
    speed_rpm: float | None  # never negative; 0 when stopped
    speed_source: SpeedSource  # "vibration" and "power" tell running from stopped, at the nominal speed
    rates: Rates | None  # None while the speed is unknown


class Held(Struct, array_like=True, gc=False):
    """Stored. The newest value of each quantity, and the sensor's rhythm."""

    time_s: float | None = None
    speed_rpm: float | None = None
    radial_load_n: float | None = None
    axial_load_n: float | None = None
    moment_nm: float | None = None
    power_kw: float | None = None
    temperature_c: float | None = None  # as last sent
    trusted_temperature_c: float | None = None  # a sudden jump waits for a second reading
    vibrating: bool | None = None
    vibrated_s: float = 0.0
    # Between the first readings of clock minutes, so that bursts and axes do not shorten them.
    intervals_s: tuple[float, ...] = ()
    minute_began_s: float = 0.0
    longest_hold_s: float = DAILY_S  # until the usual interval is known
    sent_now: int = 0  # one bit for each of _HELD that was sent with `time_s`
    doubted: int = 0  # the same bits, for a wild value that waits for a second reading
    long_pauses: tuple[tuple[float, float], ...] = ()  # end and length of the last two beyond the hold
    tells_stops: bool = False
    # Where only waveforms bring a speed, it stands in for the nominal one and vibration tells the stops.
    waveform_speed_rpm: float | None = None
    told_by_waveform: bool = False
    ambient_c: float | None = None
    sent_ambient_c: float | None = None
    sent_s: list[int] = []  # when each of _EXPIRING was last sent; 0 for never
    motion: Motion | None = None

    def take(self, reading: Reading, asset: Asset) -> None:
        """Move on to a reading that is not older than the last. `motion` must then be set anew."""
        time_s = reading.time_s
        if time_s != self.time_s or not self.sent_s:
            self._advance(time_s)
        second = int(time_s)
        if reading.speed_rpm is not None and (self.speed_rpm is not None or not reading.from_waveform):
            self.speed_rpm = self._believed(0, reading.speed_rpm, self.speed_rpm, second, asset)
        if reading.radial_load_n is not None:
            self.radial_load_n = self._believed(1, reading.radial_load_n, self.radial_load_n, second, asset)
        if reading.axial_load_n is not None:
            self.axial_load_n = self._believed(2, reading.axial_load_n, self.axial_load_n, second, asset)
        if reading.moment_nm is not None:
            self.moment_nm = self._believed(3, reading.moment_nm, self.moment_nm, second, asset)
        if reading.power_kw is not None:
            self.power_kw = self._believed(4, reading.power_kw, self.power_kw, second, asset)
        if reading.temperature_c is not None:
            self._take_temperature(reading.temperature_c, second)
        if (ambient_c := reading.ambient_c) is not None:
            if self.ambient_c is None or abs(ambient_c - (self.sent_ambient_c or 0.0)) < _AMBIENT_JUMP_K:
                self.ambient_c = ambient_c
            self.sent_ambient_c, self.sent_s[_AMBIENT] = ambient_c, second
        if reading.from_waveform and reading.speed_rpm is not None and self.speed_rpm is None:
            self._take_waveform_speed(abs(reading.speed_rpm), second, asset)
        elif reading.velocity_rms_mm_s is not None or reading.acceleration_rms_g is not None:
            self.told_by_waveform, self.sent_s[_VIBRATION] = False, second
            if _seems_to_run(reading, asset):
                self.vibrating, self.vibrated_s = True, time_s
            elif time_s - self.vibrated_s > BURST_S:
                self.vibrating = False

    def copy(self) -> "Held":
        return replace(self, sent_s=self.sent_s.copy())

    def contradicts(self, reading: Reading) -> bool:
        """Whether its order among the readings of the held instant may matter."""
        waveform_speed = reading.from_waveform and reading.speed_rpm is not None and self.speed_rpm is None
        if self.doubted or waveform_speed or self.sent_now & _WAVEFORM_SPEED:
            return True
        if reading.ambient_c not in (None, self.ambient_c) and self.sent_s[_AMBIENT:] == [
            int(reading.time_s)
        ]:
            return True
        return any(
            self.sent_now >> bit & 1 and getattr(reading, name) not in (None, getattr(self, name))
            for bit, name in enumerate(_HELD)
        )

    def tells_motion(self) -> bool:
        """Whether speed, power or vibration came with the held instant."""
        return self.sent_now & (SENT_SPEED | SENT_POWER) > 0 or self.sent_s[_VIBRATION] == int(
            self.time_s or 0
        )

    def has_fresh(self, index: int = _SPEED) -> bool:
        age_s = (self.time_s or 0.0) - self.sent_s[index] if self.sent_s else 0.0
        return age_s <= HOUR_S or age_s <= self.longest_hold_s

    def observation(self, asset: Asset, shaking: bool | None = None) -> Observation:
        """Return what this bearing alone tells. `shaking` is by learned levels, and overrules the guess."""
        time_s, speed_rpm, power_kw = self.time_s or 0.0, self.speed_rpm, self.power_kw
        turns = speed_rpm is not None and speed_rpm > _CREEP * (asset.nominal_speed_rpm or 0.0)
        basis: Basis = "speed"
        running: bool | None = turns
        if speed_rpm is None or not self.has_fresh(_SPEED):
            basis, running = self._without_speed(asset, shaking, turns)
            speed_rpm = speed_rpm if turns else self.waveform_speed_rpm
        hold_s = self.longest_hold_s
        until_s = time_s + HOUR_S + (HOUR_S if hold_s < HOUR_S else min(hold_s, _SPEAKS_FOR_S))
        return Observation(time_s, until_s, basis, running, speed_rpm, power_kw, self.ambient_c, shaking)

    def operating(self, asset: Asset) -> Operating:
        if (motion := self.motion) is None:
            motion = motion_of(self.observation(asset))
        speed_rpm = 0.0 if motion.running is False else motion.speed_rpm or asset.nominal_speed_rpm
        source = "measured" if motion.basis == "speed" or self.told_by_waveform else self._source(motion)
        if motion.running is None or (source == "nominal" and not speed_rpm):
            return Operating(None, None, "unknown", None)
        if speed_rpm is None:
            return Operating(motion.running, None, source, None)
        rates = asset.duty.rates(
            speed_rpm,
            self.radial_load_n,
            self.axial_load_n,
            self.moment_nm,
            motion.power_kw,
            self.trusted_temperature_c,
        )
        return Operating(motion.running, speed_rpm, source, rates)

    def _source(self, motion: Motion) -> SpeedSource:
        if motion.basis == "held":
            return "measured" if self.speed_rpm is not None else "power" if self.power_kw else "vibration"
        return "power" if motion.basis == "power" else "nominal" if motion.basis == "nothing" else "vibration"

    def _without_speed(self, asset: Asset, shaking: bool | None, turned: bool) -> tuple[Basis, bool | None]:
        machine, powered = asset.machine, None
        vibrating = self.vibrating if shaking is None or self.told_by_waveform else shaking
        if self.power_kw is not None:
            on_standby = not machine.power_kw and self.power_kw < _STANDBY_MAY_REACH_KW and vibrating is False
            powered = self.power_kw > idle_power_kw(asset) and not on_standby
            if self.has_fresh(_POWER):
                return "power", powered
        is_sure = vibrating or shaking is not None or self.told_by_waveform or states_standstill(asset)
        if self.vibrating is not None and is_sure and self.has_fresh(_VIBRATION):
            return "vibration", vibrating
        if self.speed_rpm is not None or powered is not None:
            return "held", turned if self.speed_rpm is not None else powered
        if self.vibrating is not None:
            return "held" if is_sure else "quiet", vibrating
        # A machine is taken to run, unless something that told of its stops has fallen silent.
        return "nothing", None if any(
            self.sent_s[i] for i in (_SPEED, _POWER, _VIBRATION) if self.sent_s
        ) else True

    def _advance(self, time_s: float) -> None:
        last_s = self.time_s
        if last_s is None or FORGOTTEN_S < time_s - last_s > self.longest_hold_s:
            self.sent_s = [0] * len(_EXPIRING)
        elif not self.sent_s:
            self.sent_s = [int(last_s) * (getattr(self, name) is not None) for name in _EXPIRING]
        self.tells_stops = self.tells_stops or (self.motion is not None and self.motion.running is False)
        if last_s is None:
            self.minute_began_s = time_s
        elif time_s // MINUTE_S != last_s // MINUTE_S:
            self._learn_rhythm(time_s - last_s, time_s)
            if time_s // HOUR_S != last_s // HOUR_S:
                self._expire(time_s)
        self.time_s, self.sent_now = time_s, 0

    def _learn_rhythm(self, pause_s: float, time_s: float) -> None:
        if pause_s > self.longest_hold_s:
            self.long_pauses = (*self.long_pauses[-1:], (time_s, pause_s))
        if self.long_pauses and time_s - self.long_pauses[0][0] > LONG_WEEKEND_S:
            self.long_pauses = self.long_pauses[1:]
        interval_s, self.minute_began_s = time_s - self.minute_began_s, time_s
        intervals_s = self.intervals_s = (*self.intervals_s[1 - _INTERVALS_KEPT :], interval_s)
        # A usual interval leaves the median where it is, and a short one cannot lengthen the shortest hold.
        gap_s = _GAP_INTERVALS * interval_s
        stays = gap_s == self.longest_hold_s != DAILY_S or gap_s <= _SHORTEST_GAP_S == self.longest_hold_s
        if not stays and len(intervals_s) > 1:
            usual_s = sorted(intervals_s)[(len(intervals_s) - 1) // 2]
            self.longest_hold_s = max(_SHORTEST_GAP_S, _GAP_INTERVALS * usual_s)

    def _expire(self, time_s: float) -> None:
        before_s = time_s - max(LONG_WEEKEND_S, self.longest_hold_s)
        for name, sent_s in zip(_EXPIRING, self.sent_s, strict=True):
            if sent_s < before_s:
                setattr(self, name, None)
        if self.sent_s[_AMBIENT] < time_s - max(_AMBIENT_HOLDS_S, self.longest_hold_s):
            self.ambient_c = None
        if self.temperature_c is None:
            self.trusted_temperature_c = None
        self.told_by_waveform = self.told_by_waveform and self.vibrating is not None

    def _believed(
        self, index: int, sent: float, held: float | None, second: int, asset: Asset
    ) -> float | None:
        """Return the value to hold. A leap beyond all that the bearing could stand needs a second reading."""
        bit, value = 1 << index, abs(sent)
        confirms = self.doubted and self.doubted & ~self.sent_now & bit
        self.sent_now |= bit
        if (held is None or value > 2 * held) and not confirms and value > _wildest(_HELD[index], asset):
            self.doubted |= bit
            return held
        if self.doubted:
            self.doubted &= ~bit
        self.sent_s[index] = second
        return value

    def _take_temperature(self, temperature_c: float, second: int) -> None:
        last_c, bit = self.temperature_c, 1 << _TEMPERATURE
        if self.sent_now & bit and temperature_c == last_c:
            return  # repeated with each axis, which confirms nothing
        if temperature_c < (_HOT_FIRST_READING_C if last_c is None else last_c + _TEMPERATURE_JUMP_K):
            self.trusted_temperature_c = temperature_c
        self.temperature_c, self.sent_s[_TEMPERATURE] = temperature_c, second
        self.sent_now |= bit

    def _take_waveform_speed(self, speed_rpm: float, second: int, asset: Asset) -> None:
        self.vibrating = speed_rpm > _CREEP * (asset.nominal_speed_rpm or 0.0)
        self.sent_s[_VIBRATION] = second
        self.told_by_waveform, self.sent_now = True, self.sent_now | _WAVEFORM_SPEED
        if self.vibrating:
            self.waveform_speed_rpm, self.sent_s[_OF_WAVEFORM] = speed_rpm, second


def motion_of(seen: Observation) -> Motion:
    return Motion(seen.basis, seen.running, seen.speed_rpm, seen.power_kw, seen.ambient_c)


def _seems_to_run(reading: Reading, asset: Asset) -> bool:
    machine, nominal_rpm = asset.machine, asset.nominal_speed_rpm
    above_mm_s, above_g = machine.running_above_mm_s, machine.running_above_g
    share = nominal_rpm / _SLOW_RPM if nominal_rpm and nominal_rpm < _SLOW_RPM else 1.0
    if asset.bearing.measured != "sensor":  # nobody holds a pen to a machine that stands
        share = 0.0
    return (reading.velocity_rms_mm_s or 0.0) > (
        share * _RUNNING_ABOVE_MM_S if above_mm_s is None else above_mm_s
    ) or (reading.acceleration_rms_g or 0.0) > (share * _RUNNING_ABOVE_G if above_g is None else above_g)


def states_standstill(asset: Asset) -> bool:
    """Whether the plant file settles at what vibration the machine runs."""
    levels = (asset.machine.running_above_g, asset.machine.running_above_mm_s)
    return levels != (None, None) or asset.bearing.measured != "sensor"


def idle_power_kw(asset: Asset) -> float:
    rated_kw = asset.machine.power_kw
    return _STANDBY * rated_kw if rated_kw else _IDLE_POWER_KW


def _wildest(name: str, asset: Asset) -> float:
    spec = asset.spec
    if name == "speed_rpm":
        return 2 * max(spec.limiting_speed_rpm or 10_000.0, asset.nominal_speed_rpm or 0.0)
    if name == "power_kw":
        return 5 * (asset.machine.power_kw or inf)
    if not spec.is_rated:
        return inf
    static_n = spec.c0_n or spec.c_n
    return static_n * spec.outside_mm / 2000 if name == "moment_nm" else static_n


decode_held = msgpack.Decoder(Held).decode
