"""What enters the monitor, whatever it came from."""

from typing import TYPE_CHECKING, Any, Literal

from msgspec import Struct

if TYPE_CHECKING:  # the calculators start without NumPy
    import numpy as np
    from numpy.typing import NDArray

    Samples = NDArray[np.float32]
else:
    Samples = Any

STANDARD_GRAVITY_M_S2 = 9.80665

# What a sensor on a bearing can truly measure. A value outside is a sensor fault.
POSSIBLE_RANGES: dict[str, tuple[float, float]] = {
    "temperature_c": (-80.0, 400.0),
    "ambient_c": (-80.0, 300.0),
    "speed_rpm": (-200_000.0, 200_000.0),  # negative is reverse rotation
    "radial_load_n": (-1e8, 1e8),
    "axial_load_n": (-1e8, 1e8),
    "moment_nm": (-1e8, 1e8),
    "power_kw": (-1e6, 1e6),
    "velocity_rms_mm_s": (0.0, 1000.0),
    "acceleration_rms_g": (0.0, 1000.0),
    "acceleration_peak_g": (0.0, 10_000.0),
    "kurtosis": (0.0, 1e6),
    "battery_pct": (0.0, 100.0),
    "high_frequency_g": (0.0, 1000.0),
}
QUANTITIES = tuple(POSSIBLE_RANGES)


class Reading(Struct, gc=False, omit_defaults=True):
    """Overall values at one instant. A quantity that was not sent is None."""

    bearing: str
    time_s: float
    axis: str = ""
    from_waveform: bool = False  # computed here from a waveform, so in other bands than a sensor's own
    temperature_c: float | None = None
    ambient_c: float | None = None
    speed_rpm: float | None = None
    radial_load_n: float | None = None
    axial_load_n: float | None = None
    moment_nm: float | None = None
    power_kw: float | None = None
    velocity_rms_mm_s: float | None = None
    acceleration_rms_g: float | None = None
    acceleration_peak_g: float | None = None
    kurtosis: float | None = None
    battery_pct: float | None = None
    high_frequency_g: float | None = None


ReadingKey = tuple[float, str, int]  # time, bearing and digest


class Waveform(Struct, eq=False):
    """Acceleration samples from one axis."""

    bearing: str
    time_s: float
    sample_rate_hz: float
    samples_g: Samples
    axis: str = ""
    speed_rpm: float | None = None


EventKind = Literal["regreased", "replaced", "observed", "relearn"]


class Event(Struct):
    """Something that a person did to a bearing, or noticed.

    Known details: `note`, `grease`, `quantity_g`, and `observation` (a row id of the makers' tables).
    """

    bearing: str
    time_s: float
    kind: EventKind
    details: dict[str, Any] = {}
    actor: str = ""


RefusalCause = Literal[
    "malformed",
    "unknown_bearing",
    "impossible_value",
    "bad_time",
    "too_large",
    "unmapped",
    "not_allowed",  # an event of a kind that the plant does not take from MQTT
    "turned_away",  # a gateway, by the embedded broker
    "not_subscribed",  # a filter of ours that the broker refused
    "gap",  # the broker lost our session, and what it held
]


class Refusal(Struct):
    """A message, or one item of it, that is kept aside."""

    cause: RefusalCause
    reason: str
    topic: str = ""
    payload: bytes = b""
    bearing: str | None = None


Measurement = Reading | Waveform | Event


class Message(Struct, gc=False):
    """One MQTT message as it arrived."""

    topic: str
    payload: bytes
    arrival_s: float
    retained: bool = False
