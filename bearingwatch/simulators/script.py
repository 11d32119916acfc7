"""The scenario file as written: a plant file with a `simulate` block on the site, machines and bearings."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bearingwatch.files.documents import Moment, Section
from bearingwatch.plant.model import Bearing, Machine, PlantFile
from bearingwatch.rules.lifecycle import Category, Severity

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
Quantity = Literal[
    "temperature_c",
    "ambient_c",
    "speed_rpm",
    "radial_load_n",
    "axial_load_n",
    "moment_nm",
    "power_kw",
    "velocity_rms_mm_s",
    "acceleration_rms_g",
    "acceleration_peak_g",
    "kurtosis",
    "battery_pct",
]
FaultKind = Literal[
    "outer_race",
    "inner_race",
    "rolling_element",
    "cage",
    "pitting",
    "unbalance",
    "misalignment",
    "looseness",
    "loose_fit",
    "gear_mesh",
    "vane_pass",
    "belt",
    "coupling",
    "twice_mains",
    "starved",
    "over_greased",
    "dirt",
    "overload",
    "overheating",
    "overspeed",
    "standstill_vibration",
]
_DAY_SETS = {"daily": WEEKDAYS, "weekdays": WEEKDAYS[:5], "weekends": WEEKDAYS[5:]}
Day = Annotated[float, Field(ge=0, le=36_500)]  # counted from the scenario's start


def _days(value: object) -> object:
    return _DAY_SETS.get(value.casefold(), [value.casefold()]) if isinstance(value, str) else value


class Shift(Section):
    days: Annotated[tuple[Weekday, ...], BeforeValidator(_days)] = WEEKDAYS
    start_h: float = Field(0, ge=0, lt=24)  # local time
    hours: float = Field(24, gt=0, le=168)


class Step(Section):
    """One step of a repeating profile. Speed and load are shares of the nominal ones."""

    hours: float = Field(gt=0)
    speed: float = Field(1, ge=0, le=10)
    load: float = Field(1, ge=0, le=100)


class Drive(Section):
    """A drive that moves to a new speed at random, between two shares of the nominal one."""

    low: float = Field(gt=0, le=10)
    high: float = Field(1, gt=0, le=10)
    every_h: float = Field(3, gt=0)


class Stop(Section):
    day: Day
    hours: float = Field(gt=0)
    every_days: float | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _runs_in_between(self) -> Self:
        if self.every_days and self.hours >= 24 * self.every_days:
            raise ValueError("hours must be shorter than every_days")
        return self


class Bursts(Section):
    """One run in each period, at a random point of it, as a level switch starts a sump pump."""

    minutes: float = Field(gt=0)
    every_minutes: float = Field(gt=0)

    @model_validator(mode="after")
    def _stands_in_between(self) -> Self:
        if self.minutes >= self.every_minutes:
            raise ValueError("minutes must be shorter than every_minutes")
        return self


class State(Section):
    """One way of running, such as a product or a valve setting. All are shares of the usual."""

    speed: float = Field(1, gt=0, le=10)
    load: float = Field(1, gt=0, le=100)
    vibration: float = Field(1, gt=0, le=100)  # what the process adds, beyond speed and load


class Floor(Section):
    """Vibration that reaches the machine through its foundation, running or not."""

    velocity_mm_s: float = Field(0, ge=0, le=100)
    neighbours_mm_s: float = Field(0, ge=0, le=100)  # added while they run
    neighbour_shifts: tuple[Shift, ...] = (Shift(days=WEEKDAYS[:5], start_h=6, hours=16),)


class Fault(Section):
    kind: FaultKind
    day: Day = 0
    grow_days: Day = 0
    severity: float = Field(0.5, gt=0, le=1)  # reached after `grow_days`
    until_day: Day | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.until_day is not None and self.until_day <= self.day:
            raise ValueError("until_day must be later than day")
        return self


class Repair(Section):
    kind: Literal["regrease", "replace"]
    day: Day


class SensorFault(Section):
    kind: Literal[
        "dropout", "frozen", "spikes", "wrong_clock", "duplicates", "late_burst", "low_battery", "moved"
    ]
    day: Day | None = None  # without it: from the start, or at a random point of `every_days`
    hours: float | None = Field(None, gt=0)  # without it: for good
    every_days: float | None = Field(None, gt=0)
    share: float | None = Field(None, gt=0, le=1)  # of the readings, while it lasts
    offset_s: float | None = None
    gain: float | None = Field(None, ge=0.01, le=100)  # the vibration at its new place, over that at the old

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.hours is None and (self.every_days or self.kind == "late_burst"):
            raise ValueError("say how long it lasts, with hours")
        if self.every_days and self.hours and self.hours >= 24 * self.every_days:
            raise ValueError("hours must be shorter than every_days")
        if (self.kind == "wrong_clock") != (self.offset_s is not None):
            raise ValueError("wrong_clock needs offset_s, and no other kind takes it")
        if (self.kind == "moved") != (self.gain is not None):
            raise ValueError("moved needs gain, and no other kind takes it")
        if self.share is not None and self.kind in ("frozen", "late_burst", "low_battery", "moved"):
            raise ValueError(f"{self.kind} takes no share")
        return self


class Sensor(Section):
    """Set for the site, a machine or a bearing: the nearest value wins, and faults add up."""

    every_s: float = Field(600, ge=0.01)
    sends: tuple[Quantity, ...] = (
        "temperature_c",
        "speed_rpm",
        "velocity_rms_mm_s",
        "acceleration_rms_g",
        "acceleration_peak_g",
        "kurtosis",
    )
    scatter: float = Field(0.04, ge=0, le=1)  # of a vibration value from one reading to the next
    axes: tuple[Literal["x", "y", "z"], ...] = ()  # a reading for each; without any, one that names no axis
    only_running: bool = False  # as a historian that drops the rows of standstill
    waveform_every_h: float | None = Field(None, ge=0.0001)
    waveform_s: float = Field(1.0, ge=0.05, le=20)
    sample_rate_hz: float = Field(25_600, ge=200, le=200_000)
    range_g: float = Field(50, gt=0)  # beyond it a waveform clips
    faults: tuple[SensorFault, ...] = ()

    def overridden_by(self, nearer: "Sensor") -> "Sensor":
        given = {name: getattr(nearer, name) for name in nearer.model_fields_set}
        return self.model_copy(update=given | {"faults": self.faults + nearer.faults})


class Recordings(Section):
    """A folder of recorded waveforms, played in the order of their names in place of the model."""

    folder: str
    every_minutes: float = Field(10, gt=0)
    pattern: str = "*"
    unit: str | None = None
    sample_rate_hz: float | None = Field(None, gt=0)
    column: str | None = None


class Expected(Section):
    category: Category | None = None
    rule: str | None = None
    severity: Severity = "info"  # or worse
    after_day: Day = 0
    by_day: Day | None = None

    @model_validator(mode="after")
    def _names_an_alert(self) -> Self:
        if self.category is None and self.rule is None:
            raise ValueError("give the alert's category or its rule")
        return self


class BearingScript(Section):
    age_days: Day = 0
    regrease_every_days: float | None = Field(None, ge=0.1)
    greased_days_ago: Day | None = None
    regrease_until_day: Day | None = None  # the round forgets this bearing from then on
    # What the healthy bearing shows at nominal speed. Without a value: a usual one, with scatter.
    velocity_mm_s: float | None = Field(None, gt=0, le=100)
    rolling_g: float | None = Field(None, gt=0, le=100)
    resonance_hz: float | None = Field(None, ge=500, le=9000)
    temperature_rise_k: float | None = Field(None, ge=0, le=200)
    thermal_lag_minutes: float = Field(35, ge=1, le=1440)
    thermostat_c: float | None = Field(None, ge=0, le=200)  # an oil cooler opens at this temperature
    sun_k: float = Field(0, ge=0, le=100)  # what a clear noon adds to the housing
    mesh_order: int = Field(0, ge=0)
    gravity_g: float = Field(0, ge=-1, le=1)
    sensor: Sensor = Sensor()
    recordings: Recordings | None = None
    faults: tuple[Fault, ...] = ()
    repairs: tuple[Repair, ...] = ()
    expect: tuple[Expected, ...] = ()
    allow: tuple[str, ...] = ()  # categories or rules
    forbid: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _own_faults_only(self) -> Self:
        if any(fault.kind == "overspeed" for fault in self.faults):
            raise ValueError("overspeed is a fault of the machine; move it to the machine's simulate block")
        return self


class MachineScript(Section):
    count: int | None = Field(None, ge=1, le=10_000)
    shifts: tuple[Shift, ...] = ()  # without any, it runs day and night
    profile: tuple[Step, ...] = ()
    drive: Drive | None = None
    wind_driven: bool = False  # a turbine, whose speed and load follow the site's wind
    states: tuple[State, ...] = ()  # one is drawn anew every `state_h`
    state_h: float = Field(30, gt=0)
    bursts: Bursts | None = None
    stops: tuple[Stop, ...] = ()
    next_stop_day: Day | None = None
    trips_per_week: float = Field(0, ge=0, le=100)  # unplanned stops of an hour
    load_exponent: float = Field(0, ge=0, le=3)  # load goes with this power of speed: 2 for a pump
    load_swing: float = Field(0.05, ge=0, le=0.5)
    vibration_swing: float = Field(0, ge=0, le=1)  # of the level from day to day, that no signal explains
    floor: Floor = Floor()
    power_kw: float | None = Field(None, gt=0)  # drawn at nominal speed and load
    sensor: Sensor = Sensor()
    faults: tuple[Fault, ...] = ()  # felt by all its bearings


class Ambient(Section):
    mean_c: float = Field(20, ge=-50, le=150)
    daily_swing_k: float = Field(3, ge=0, le=50)  # above and below the mean
    weather_k: float = Field(2, ge=0, le=50)  # standard deviation from day to day
    season_k: float = Field(0, ge=-50, le=50)  # late July over the mean; negative south of the equator
    wind_m_s: float = Field(7, gt=0, le=30)  # the mean


class SiteScript(Section):
    seed: int = Field(0, ge=0)
    start: Moment | None = None
    days: float = Field(1, gt=0, le=36_500)
    ambient: Ambient = Ambient()
    mains_hz: float = Field(50, gt=0)
    sensor: Sensor = Sensor()
    batch_h: float = Field(0, ge=0, le=168)  # readings of the past travel in lists of this span
    live_every_s: float | None = Field(None, ge=0.01)  # the sensors' interval once the present is reached
    next_stop_day: Day | None = None  # sets the plant's `next_stop`
    other_alerts: Literal["allow", "forbid"] = "allow"


class ScenarioBearing(Bearing):
    simulate: BearingScript = BearingScript()


class ScenarioMachine(Machine):
    simulate: MachineScript = MachineScript()
    bearings: list[ScenarioBearing] = Field(min_length=1)  # type: ignore[assignment]


class ScenarioFile(PlantFile):
    simulate: SiteScript = SiteScript()
    machines: list[ScenarioMachine] = Field(min_length=1)  # type: ignore[assignment]
