"""What must be said beside a life figure: assumptions, formulas out of range, and limits passed."""

from collections.abc import Iterator
from math import inf
from typing import Literal, NamedTuple

from bearingwatch.analytics.life import modification, rating
from bearingwatch.analytics.life.model import DutyModel, Rates
from bearingwatch.analytics.loads import traits
from bearingwatch.analytics.loads.loading import ASSUMED_LOAD_OVER_C
from bearingwatch.analytics.loads.ribs import takes_axial_load
from bearingwatch.analytics.loads.thrust import thrust_limit
from bearingwatch.analytics.lubrication.viscosity import (
    lightest_grade,
    min_oil_viscosity_mm2_s,
    reference_viscosity_mm2_s,
)
from bearingwatch.catalog.data_files import KOYO, NTN
from bearingwatch.catalog.mounting.limits import HOUSING_SAFETY, housing_breaking_load_n
from bearingwatch.catalog.spec import BearingSpec

Figure = Literal[
    "load_source", "load", "life", "modified_life", "static_safety", "speed", "temperature", "grease"
]

_LEAST_BALL_LOAD, _LEAST_ROLLER_LOAD = 0.01, 0.02  # of C, from SKF; the catalogues give no figure
_MAX_RADIAL_OVER_AXIAL = 0.55  # spherical thrust, Koyo eq. 5-34


class Note(NamedTuple):
    figure: Figure  # the one it belongs beside
    text: str
    unfit: bool = False  # the bearing should not be run like this


class NotedModel(DutyModel):
    def notes(self, speed_rpm: float, rates: Rates, temperature_c: float | None) -> list[str]:
        return [note.text for note in notes(self, speed_rpm, rates, temperature_c)]


def notes(model: DutyModel, speed_rpm: float, rates: Rates, temperature_c: float | None) -> list[Note]:
    """Return the assumptions behind `rates`, and each limit or formula's range that is passed."""
    if not model.spec.is_rated:
        return [Note("life", why_not_rated(model.spec))]
    found = [*_load_source(model, rates), *_load_direction(model, speed_rpm, rates), *_static(model, rates)]
    found += _housing(model, rates)
    if rates.kappa is None:  # stopped
        return found
    running_c = model.temperature_or_usual_c(temperature_c)
    turning_rpm = abs(speed_rpm) * model.turns_per_cycle
    found += _whose_rating(model)
    found += _life_range(model, rates)
    found += _speed(model, turning_rpm, rates)
    found += _temperature(model, running_c, measured=temperature_c is not None)
    found += _modification_inputs(model)
    found += _film(model, turning_rpm, rates.kappa, running_c)
    return [*found, *_lubricant(model, turning_rpm, rates.equivalent_load_n, temperature_c)]


def why_not_rated(spec: BearingSpec) -> str:
    if spec.missing:
        return f"{' '.join(spec.notes)} Until then it is monitored, but its life and grease are not counted."
    how = "`life` with --stroke-mm and --cycles-per-min calculates it"
    return f"{spec.designation} is a linear bearing, whose life is counted in distance; {how}."


def _whose_rating(model: DutyModel) -> Iterator[Note]:
    spec = model.spec
    if "c_n" in spec.estimated:
        yield Note("life", "The life rests on an estimated rating, and may be off by half or more. Give c_n.")
    if spec.brand and spec.maker in (KOYO, NTN) and spec.brand.casefold() != spec.maker.casefold():
        yield Note(
            "life",
            f"The rating is {spec.maker}'s, but the bearing is {spec.brand}'s, whose own rating may give "
            f"half this life. Give c_n from {spec.brand}'s data sheet.",
        )


def _load_source(model: DutyModel, rates: Rates) -> Iterator[Note]:
    thrust = model.spec.is_thrust
    main = "axial_load_n" if thrust else "radial_load_n"
    if rates.load_source == "assumed":
        yield Note(
            "load_source",
            f"The load is assumed: {ASSUMED_LOAD_OVER_C:.0%} of C, {rates.equivalent_load_n:,.0f} N. Life is "
            f"only a guess until you give {main}, the machine's rotor_mass_kg, or its power_kw with a belt, "
            "chain or gear drive.",
        )
    elif model.loading.source == "assumed" and not getattr(rates, main) and rates.equivalent_load_n:
        yield Note("load_source", f"With no {main} above 0 measured or given, it is taken as 0.")
    if rates.load_source != "measured":
        yield from (Note("load_source", text) for text in model.loading.notes)
    if rates.axial_load_n:
        yield from (Note("load", text) for text in model.rule.notes)


def _load_direction(model: DutyModel, speed_rpm: float, rates: Rates) -> Iterator[Note]:
    spec, radial_n, axial_n = model.spec, rates.radial_load_n, rates.axial_load_n
    left_out = "The life figures leave it out, and the real life may be far shorter."
    if axial_n and not takes_axial_load(spec):
        yield Note("load", f"This bearing cannot carry an axial load. {left_out}", unfit=True)
    elif axial_n and (limit := thrust_limit(spec)):
        if axial_n > limit.load_n:
            yield Note("load", f"The axial load is above {limit.load_n:,.0f} N: {limit.reason}.", unfit=True)
    elif axial_n and spec.type == "spherical_roller":
        if axial_n > model.rule.factors_at(axial_n).e * radial_n:
            text = "Fa/Fr is above e: one row runs unloaded and may smear. Koyo asks to be consulted."
            yield Note("load", text, unfit=axial_n > radial_n)
    elif axial_n and (limit_n := model.permissible_axial_load_n(speed_rpm)):
        over = axial_n > limit_n
        yield Note(
            "load",
            f"The axial load is {'above' if over else 'within'} the permissible {limit_n:,.0f} N, an "
            "estimate from Koyo eq. 5-45. It bears on the ribs and is not part of the life figures.",
            unfit=over,
        )
    if radial_n and spec.is_thrust and spec.type != "spherical_thrust_roller":
        yield Note("load", f"This thrust bearing cannot carry a radial load. {left_out}", unfit=True)
    if spec.type == "spherical_thrust_roller" and radial_n > _MAX_RADIAL_OVER_AXIAL * axial_n:
        yield Note("load", "Fr/Fa is above 0.55, outside the range of Koyo eq. 5-34.", unfit=True)
    if rates.moment_nm and traits.is_self_aligning(spec):
        yield Note("load", f"A self-aligning bearing cannot carry a moment. {left_out}", unfit=True)
    elif rates.moment_nm and spec.type != "crossed_roller":
        text = "The moment is counted as a radial load 2 M / Dpw, which is outside that formula's range: "
        yield Note("load", text + "the catalogues give it for crossed rollers only.")


def _housing(model: DutyModel, rates: Rates) -> Iterator[Note]:
    if unit := model.spec.unit:
        for direction, load_n, limit_n in (
            ("radial", rates.radial_load_n, unit.housing_radial_limit_n),
            ("axial", rates.axial_load_n, unit.housing_axial_limit_n),
        ):
            if limit_n and load_n > limit_n:
                text = f"The {direction} load is above the {limit_n:,.0f} N that the housing permits."
                yield Note("static_safety", text, unfit=True)
        safety = HOUSING_SAFETY["shock" if model.conditions.shock else "steady"]
        if rates.radial_load_n > (limit_n := (housing_breaking_load_n(model.spec) or inf) / safety):
            text = f"The radial load is above the {limit_n:,.0f} N that the cast housing permits downwards"
            yield Note("static_safety", f"{text} (NTN eq. 12.1).", unfit=True)


def _static(model: DutyModel, rates: Rates) -> Iterator[Note]:
    if not model.spec.c0_n:
        yield Note("static_safety", "The static safety is not known: give c0_n.")
    elif rates.static_safety is not None and rates.static_safety < model.min_static_safety:
        text = f"The static safety is below {model.min_static_safety:g} ({model.min_static_safety_source})"
        yield Note("static_safety", f"{text}: the raceways may be dented.", unfit=True)


def _life_range(model: DutyModel, rates: Rates) -> Iterator[Note]:
    spec, load_n = model.spec, rates.equivalent_load_n
    if not load_n:
        yield Note("life", "With no equivalent load, fatigue sets no life. Unloaded elements may skid.")
    elif load_n < (least := _LEAST_BALL_LOAD if spec.is_ball else _LEAST_ROLLER_LOAD) * spec.c_n:
        text = f"The load is below {least:.0%} of C: the elements may skid"
        yield Note("life", f"{text}, which the life formula does not cover.")
    elif load_n > rating.heaviest_load_n(spec):
        bound = "C0" if spec.c0_n and load_n > spec.c0_n else "half of C"
        text = f"The load is above {bound}, outside the range of the life formula (Koyo section 5-2-2)."
        yield Note("life", f"{text} The real life may be far shorter.")
    swing_deg = model.conditions.swing_deg
    if swing_deg and swing_deg < (critical_deg := rating.critical_swing_deg(spec)):
        yield Note(
            "life",
            f"The swing is below the critical {critical_deg:.0f}° (NTN table 8.6), so life is that of the "
            "critical swing. Fretting is likely and may end it sooner.",
        )


def _speed(model: DutyModel, speed_rpm: float, rates: Rates) -> Iterator[Note]:
    limit_rpm = model.limiting_speed_rpm
    if not limit_rpm:
        if model.spec.limiting_speed_oil_rpm:
            yield Note("speed", "The maker gives a limiting speed for oil only. Check that grease will do.")
    elif speed_rpm > limit_rpm:
        yield Note("speed", f"The speed is above the limiting speed of {limit_rpm:,.0f} rpm.", unfit=True)
    elif speed_rpm > 0.8 * limit_rpm:
        yield Note(
            "speed", "The speed is above 80% of the limiting speed: check that the lubricant suits it."
        )
    elif speed_rpm > 0.5 * limit_rpm and (
        rates.equivalent_load_n > model.spec.c_n / 16
        or (rates.axial_load_n > rates.radial_load_n / 4 and not model.spec.is_thrust)
    ):
        text = "The limiting speed holds for C/P from 16 and Fa/Fr up to 0.25. At this load it is lower"
        yield Note("speed", f"{text} (Koyo section 8-1).")


def _temperature(model: DutyModel, temperature_c: float, measured: bool) -> Iterator[Note]:
    if not measured and model.conditions.temperature_c is None:
        yield Note("temperature", f"The temperature is assumed: {temperature_c:g} °C. Give temperature_c.")
        return
    if temperature_c > model.temperature_limit_c:
        text = f"The temperature is above {model.temperature_limit_c:g} °C, {model.temperature_limit_reason}."
        yield Note("temperature", text, unfit=True)
    lowest_c = model.lubricant.min_temperature_c
    if lowest_c is not None and temperature_c < lowest_c:
        text = f"The temperature is below {lowest_c:g} °C, the lower limit of {model.lubricant.name}."
        yield Note("temperature", text)
    if temperature_c > rating.DERATING_TABLE_ENDS_C:
        yield Note("life", "C is derated for heat outside the range of Koyo table 5-1, which ends at 250 °C.")
    elif temperature_c > rating.DERATING_FROM_C:
        yield Note("life", "C is derated for heat above 150 °C (Koyo table 5-1).")


def _modification_inputs(model: DutyModel) -> Iterator[Note]:
    conditions, lubricant = model.conditions, model.lubricant
    if conditions.viscosity_mm2_s is None and lubricant.viscosity_40_mm2_s is None:
        typical = f"{model.viscosity_40_mm2_s:g} mm²/s at 40 °C"
        if model.grease.name is None:
            text = f"The lubricant is assumed: {lubricant.name}, with base oil of {typical}."
            text += " Name the lubricant."
        else:
            text = f"The viscosity of {lubricant.name}, taken as {lubricant.kind}, is assumed: {typical}."
            text += " Give viscosity_40_mm2_s."
        yield Note("modified_life", text)
    if conditions.ec is None and conditions.cleanliness is None:
        level = model.cleanliness.replace("_", " ")
        text = f"The cleanliness is assumed from the seals and the environment: {level}, eC = {model.ec:g}."
        yield Note("modified_life", text)
    if not model.spec.cu_n:
        origin = "C0" if model.spec.c0_n else "C"
        yield Note("modified_life", f"Cu is not known and is estimated from {origin}: {model.cu_n:,.0f} N.")


def _film(model: DutyModel, speed_rpm: float, kappa: float, temperature_c: float) -> Iterator[Note]:
    if kappa < modification.MIN_KAPPA:
        yield Note(
            "modified_life",
            "Kappa is below 0.1, outside the range of a_ISO, so its least value, 0.1, is used. There is no "
            "oil film: judge by the static safety, and use a lubricant with EP or solid additives.",
        )
    elif kappa < 1:
        yield Note(
            "modified_life", "Kappa is below 1: the oil film is thin, and a thicker oil would add life."
        )
    elif kappa > modification.MAX_KAPPA:
        yield Note("modified_life", "Kappa is above 4, where the range of a_ISO ends, so 4 is used.")
    if model.grease.task == "oil":
        least_mm2_s = min_oil_viscosity_mm2_s(model.spec)
        wanted_mm2_s = max(least_mm2_s, reference_viscosity_mm2_s(speed_rpm, model.pitch_diameter_mm))
        if model.viscosity_mm2_s(temperature_c) < wanted_mm2_s:
            grade = lightest_grade(wanted_mm2_s, temperature_c)
            advice = f"ISO VG {grade} would do" if grade else "no ISO grade gives that"
            text = f"The oil is too thin at running temperature: it needs {wanted_mm2_s:,.0f} mm²/s"
            yield Note("grease", f"{text} (kappa 1, and Koyo table 12-7); {advice}.")


def _lubricant(
    model: DutyModel, speed_rpm: float, load_n: float, temperature_c: float | None
) -> Iterator[Note]:
    lubricant_c = model.lubricant_temperature_c(temperature_c)
    yield from (Note("grease", text) for text in model.schedule.notes(speed_rpm, load_n, lubricant_c))
    if lubricant_c != (running_c := model.temperature_or_usual_c(temperature_c)):
        warm_h = model.schedule.hours(speed_rpm, load_n, running_c)
        text = f"With no temperature known, grease life is that of a bearing at up to {lubricant_c:g} °C."
        yield Note("grease", f"{text} At {running_c:g} °C it is shorter ({warm_h:,.0f} h).")
