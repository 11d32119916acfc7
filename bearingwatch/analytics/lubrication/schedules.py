"""How fast one bearing uses up its grease or oil: one schedule for each way of lubricating."""

from dataclasses import dataclass
from math import sqrt
from typing import ClassVar, Literal

from bearingwatch.analytics.elementwise import Values, clip, look_up, smaller
from bearingwatch.analytics.lubrication import intervals, shots
from bearingwatch.analytics.lubrication.greases import Lubricant
from bearingwatch.analytics.lubrication.intervals import Environment
from bearingwatch.catalog.spec import BearingSpec

Task = Literal["regrease", "sealed_for_life", "oil"]
RangeEnd = Literal["cautious", "middle", "relaxed"]

# No catalogue gives a figure for open bearings in dirt or water. These are our own allowance.
_ENVIRONMENT_FACTOR = {"normal": 1.0, "dusty": 0.5, "wet": 0.25}
_OUTER_RING_FACTOR = 2 / 3  # also our own: the cage then turns about half again as fast
_PLACE_IN_RANGE = {"cautious": 0.0, "middle": 0.5, "relaxed": 1.0}


@dataclass(frozen=True, slots=True)
class Greasing:
    """The circumstances that set the interval, and the plant's own figures where it has any."""

    environment: Environment = "normal"
    vertical: bool = False
    range_end: RangeEnd = "cautious"
    interval_h: float | None = None
    interval_d: float | None = None
    quantity_g: float | None = None
    outer_ring_turns: bool = False
    in_gearbox: bool = False


class Schedule:
    """What all ways of lubricating share. Speed, load and temperature may be arrays, except in `notes`."""

    task: ClassVar[Task] = "regrease"
    source: str

    def __init__(self, spec: BearingSpec, greasing: Greasing) -> None:
        self.spec = spec
        self.greasing = greasing
        self._dm_mm = spec.mean_diameter_mm
        self._weighted_dm_mm = intervals.speed_weight(spec) * self._dm_mm
        self._ring_factor = _OUTER_RING_FACTOR if greasing.outer_ring_turns else 1.0
        self._mounting_factor = self._ring_factor * (0.5 if greasing.vertical else 1.0)

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        """Return the running hours until the lubricant is due or spent."""
        raise NotImplementedError

    def grease_life_h(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values | None:
        """Return the life of the first fill, where a formula gives it."""
        return None

    def neglected_life_h(self, speed_rpm: float, load_n: float, temperature_c: float) -> float:
        """Return the running hours in which one in ten fail for want of fresh lubricant."""
        return float(intervals.LIFE_OVER_INTERVAL * self.hours(speed_rpm, load_n, temperature_c))

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float | None:
        return intervals.LONGEST_INTERVAL_D

    def quantity_g(self) -> float | None:
        if self.task != "regrease":
            return None
        from_table = shots.unit_shot_g(self.spec) if self.spec.type == "insert_ball" else None
        return self.greasing.quantity_g or from_table or float(f"{shots.general_shot_g(self.spec):.3g}")

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        notes = []
        if self.greasing.outer_ring_turns:
            notes.append(
                "The outer ring turns, so the grease gets two thirds of its hours: Bearingwatch's own "
                "allowance, not a maker's figure."
            )
        if self.spec.lubrication_groove and self.task == "regrease" and not self.greasing.quantity_g:
            notes.append(
                "The quantity is for greasing through the groove. From the side, use 2.5 times that."
            )
        return notes

    def _within(self, ends: tuple[float, float]) -> float:
        return ends[0] + (ends[1] - ends[0]) * _PLACE_IN_RANGE[self.greasing.range_end]


class Sealed(Schedule):
    task: ClassVar[Task] = "sealed_for_life"
    source = "Koyo eq. 12-1"

    def grease_life_h(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        dmn, load_ratio = self._dm_mm * speed_rpm, load_n / self.spec.c_n
        return self._mounting_factor * intervals.sealed_grease_life_h(dmn, load_ratio, temperature_c)

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        return self.grease_life_h(speed_rpm, load_n, temperature_c)

    def neglected_life_h(self, speed_rpm: float, load_n: float, temperature_c: float) -> float:
        return float(self.grease_life_h(speed_rpm, load_n, temperature_c))

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float | None:
        return None

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        notes = self._range_notes(speed_rpm, load_n, temperature_c)
        if self.greasing.environment != "normal" and self.task == "sealed_for_life":
            notes.append("Grease life does not allow for dust or water that gets past the seals.")
        return notes + super().notes(speed_rpm, load_n, temperature_c)

    def _range_notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        beyond = {
            "120 °C": temperature_c > intervals.SEALED_MAX_C,
            "dm n = 500,000": self._dm_mm * speed_rpm > intervals.SEALED_MAX_DMN,
            "P/C = 0.16": load_n / self.spec.c_n > intervals.SEALED_MAX_LOAD_RATIO,
        }
        notes = [
            f"Grease life is outside its formula's range, which ends at {end} (Koyo eq. 12-1)."
            for end, passed in beyond.items()
            if passed
        ]
        if self.spec.type not in ("deep_groove_ball", "insert_ball") or self.spec.rows > 1:
            notes.append("Grease life is rough: Koyo's formula is for single-row deep groove ball bearings.")
        return notes


class SealedRoller(Sealed):
    """Koyo's formula is for radial ball bearings, so the others go by the open bearing's interval."""

    source = "2.7 times the interval of an open bearing (guidance)"

    def grease_life_h(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        dmn, load_ratio = self._weighted_dm_mm * speed_rpm, load_n / self.spec.c_n
        interval_h = intervals.open_interval_h(dmn, load_ratio, temperature_c, from_c=55.0)
        life_h = smaller(intervals.LIFE_OVER_INTERVAL * interval_h, intervals.LONGEST_LIFE_H)
        return clip(self._mounting_factor * life_h, 1.0)

    def _range_notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        return ["Grease life is rough and cautious for this type. Its maker's own figure is better."]


class Unit(Sealed):
    task: ClassVar[Task] = "regrease"
    source = "NTN tables 11.2, 11.3"

    def __init__(self, spec: BearingSpec, greasing: Greasing) -> None:
        super().__init__(spec, greasing)
        self._table_h = [self._ring_factor * self._within(row.hours) for row in intervals.UNIT_INTERVALS]

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        dn = self.spec.bore_mm * speed_rpm
        table_h = look_up(self._table_h, intervals.unit_row(dn, temperature_c, self.greasing.environment))
        # The table knows neither load nor high speed, where NTN advises a third of grease life.
        return smaller(table_h, self.grease_life_h(speed_rpm, load_n, temperature_c) / 3)

    def neglected_life_h(self, speed_rpm: float, load_n: float, temperature_c: float) -> float:
        """The table is set for flushing out dirt, and the formula knows none: take their geometric mean."""
        by_table_h = Schedule.neglected_life_h(self, speed_rpm, load_n, temperature_c)
        return sqrt(by_table_h * super().neglected_life_h(speed_rpm, load_n, temperature_c))

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float:
        dn = intervals.UNIT_TABLE_MAX_DN if speed_rpm is None else self.spec.bore_mm * speed_rpm
        row = intervals.unit_row(dn, temperature_c, self.greasing.environment)
        return self._within(intervals.UNIT_INTERVALS[row].days)

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        notes = super().notes(speed_rpm, load_n, temperature_c)
        if (dn := self.spec.bore_mm * speed_rpm) > intervals.UNIT_TABLE_MAX_DN:
            third_h = self.grease_life_h(speed_rpm, load_n, temperature_c) / 3
            notes.append(
                f"dn = {dn:,.0f} is outside NTN table 11.2, which ends at 70,000. The interval is a third of "
                f"grease life ({third_h:,.0f} h) or the table's last row, whichever is shorter."
            )
        if temperature_c > 100:
            notes.append("Above 100 °C, NTN's intervals hold for heat-resistant units only, up to 180 °C.")
        if temperature_c < -15:
            notes.append("Below -15 °C, NTN's intervals hold for cold-resistant units only, down to -60 °C.")
        return notes


class Open(Schedule):
    source = "general formula for open bearings (guidance)"
    caveats: tuple[str, ...] = ("The regreasing interval is guidance from a general formula.",)

    def __init__(self, spec: BearingSpec, greasing: Greasing) -> None:
        super().__init__(spec, greasing)
        self._factor = self._mounting_factor * _ENVIRONMENT_FACTOR[greasing.environment]
        self._type_factor = 0.5 if intervals.speed_weight(spec) >= 2 else 1.0  # Koyo's chart is far shorter

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        dmn, load_ratio = self._weighted_dm_mm * speed_rpm, load_n / self.spec.c_n
        hours = self._factor * self._type_factor * intervals.open_interval_h(dmn, load_ratio, temperature_c)
        return clip(hours, intervals.SHORTEST_INTERVAL_H)

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        notes = list(self.caveats)
        if self.hours(speed_rpm, load_n, temperature_c) <= intervals.SHORTEST_INTERVAL_H:
            notes.append(
                "Too fast, hot or loaded for grease: the interval is outside its formula's range and is "
                "shown as 24 h. Lubricate with oil."
            )
        if (environment := self.greasing.environment) != "normal":
            notes.append(
                f"The interval is multiplied by {_ENVIRONMENT_FACTOR[environment]:g} for a {environment} "
                "place: Bearingwatch's own allowance, not a maker's figure."
            )
        return notes + super().notes(speed_rpm, load_n, temperature_c)


class CrossedRoller(Open):
    source = "crossed-roller catalogue, 6 to 12 months; quantity 0.005 D B (guidance)"
    caveats = ()

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        left_by_heat = intervals.open_interval_h(0.0, 0.0, temperature_c) / intervals.LONGEST_INTERVAL_H
        hours = self._factor * self._within(intervals.CROSSED_ROLLER_INTERVAL.hours) * left_by_heat
        return clip(hours, intervals.SHORTEST_INTERVAL_H)

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float:
        return self._within(intervals.CROSSED_ROLLER_INTERVAL.days)


class PlantsOwn(Schedule):
    """The plant's interval replaces the maker's, in hours and in days."""

    source = "the plant's own interval"

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        return self.greasing.interval_h or 24 * (self.greasing.interval_d or 0)

    def neglected_life_h(self, speed_rpm: float, load_n: float, temperature_c: float) -> float:
        """A short round of the plant's choosing does not make the grease last less."""
        makers = _grease_schedule(self.spec, self.greasing).neglected_life_h(speed_rpm, load_n, temperature_c)
        return max(makers, super().neglected_life_h(speed_rpm, load_n, temperature_c))

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float:
        nonstop_d = (self.greasing.interval_h or 0) / 24
        return self.greasing.interval_d or max(intervals.LONGEST_INTERVAL_D, nonstop_d)

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        return []


class OilBath(Schedule):
    task: ClassVar[Task] = "oil"
    source = "SKF's guidance for an oil bath"

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        by_heat_h = intervals.gear_oil_change_h(temperature_c, synthetic=False)  # the shorter above 110 °C
        hours = smaller(intervals.oil_bath_change_h(temperature_c), by_heat_h)
        return clip(hours, intervals.SHORTEST_INTERVAL_H)

    def notes(self, speed_rpm: float, load_n: float, temperature_c: float) -> list[str]:
        return ["The oil change is guidance for a bath. Circulating oil is changed when analysis says so."]


class GearOil(OilBath):
    source = "Flender's guidance for gear units"

    def __init__(self, spec: BearingSpec, greasing: Greasing, synthetic: bool) -> None:
        super().__init__(spec, greasing)
        self._synthetic = synthetic

    def hours(self, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
        hours = intervals.gear_oil_change_h(temperature_c, self._synthetic)
        return clip(hours, intervals.SHORTEST_INTERVAL_H)

    def calendar_limit_d(self, speed_rpm: float | None, temperature_c: float) -> float:
        return intervals.LONGEST_INTERVAL_D * (4 if self._synthetic else 2)


class PlantsOwnOil(PlantsOwn):
    task: ClassVar[Task] = "oil"

    neglected_life_h = Schedule.neglected_life_h


def is_sealed_for_life(spec: BearingSpec) -> bool:
    if spec.unit and spec.unit.grade == "solid_lubricant":
        return True
    return spec.sealing in ("sealed", "shielded") and spec.type != "crossed_roller"


def schedule_for(spec: BearingSpec, greasing: Greasing, lubricant: Lubricant) -> Schedule:
    own = greasing.interval_h or greasing.interval_d
    if lubricant.kind == "grease":
        return PlantsOwn(spec, greasing) if own else _grease_schedule(spec, greasing)
    if own:
        return PlantsOwnOil(spec, greasing)
    if greasing.in_gearbox:
        return GearOil(spec, greasing, synthetic=lubricant.base_oil in ("pao", "polyglycol"))
    return OilBath(spec, greasing)


def _grease_schedule(spec: BearingSpec, greasing: Greasing) -> Schedule:
    if spec.type == "crossed_roller":
        return CrossedRoller(spec, greasing)
    if is_sealed_for_life(spec):
        radial_ball = spec.is_ball and not spec.is_thrust
        return Sealed(spec, greasing) if radial_ball else SealedRoller(spec, greasing)
    if spec.type == "insert_ball" or spec.sealing == "relubricatable_unit":
        return Unit(spec, greasing)
    return Open(spec, greasing)
