"""A life calculation written out step by step, each step with its source and its notes."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bearingwatch.analytics.duty import DutyLife, running
from bearingwatch.analytics.duty_columns import RatedStep
from bearingwatch.analytics.life import rating
from bearingwatch.analytics.life.model import DutyModel, Rates
from bearingwatch.analytics.life.notes import Figure, Note
from bearingwatch.analytics.loads.equivalent import CombinedRule, FactorTable
from bearingwatch.analytics.loads.loading import Step
from bearingwatch.analytics.loads.thrust import thrust_limit
from bearingwatch.analytics.lubrication.viscosity import reference_viscosity_mm2_s
from bearingwatch.catalog.spec import BearingSpec

_STEPS_LISTED = 12


class Passage(NamedTuple):
    """The steps that lead to one figure, and what must be said beside it."""

    steps: list[Step]
    notes: list[str]


def working(
    model: DutyModel, rated: Sequence[RatedStep], life: DutyLife, found: Sequence[Note]
) -> list[Passage]:
    def passage(steps: Iterator[Step], *figures: Figure) -> Passage:
        return Passage(list(steps), [note.text for note in found if note.figure in figures])

    loads = _steady_load(model, rated[0].rates) if len(rated) == 1 else _stepped_load(model, rated, life)
    return [
        Passage([bearing_step(model.spec)], list(model.spec.notes)),
        passage(loads, "load_source", "load"),
        passage(_basic_life(model, rated, life), "life"),
        passage(_modified_life(model, running(rated), life), "modified_life", "temperature"),
        passage(_limits(model, life), "static_safety", "speed"),
        passage(_lubrication(model, life), "grease"),
    ]


def figure(value: float, digits: int = 3) -> str:
    """Round to significant digits, with thousands marked: 64,100 or 0.925."""
    if not value or not 1e-4 <= abs(value) < 1e13:
        return f"{value:.{digits}g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals):,.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _newtons(value: float) -> str:
    return f"{value:,.0f} N" if value >= 100 else f"{figure(value)} N"


def bearing_step(spec: BearingSpec) -> Step:
    ratings = {
        "C": spec.c_n,
        "C0": spec.c0_n,
        "Cu": spec.cu_n,
        "Ca": spec.thrust_c_n,
        "C0a": spec.thrust_c0_n,
    }
    parts = [f"{name} = {_newtons(value)}" for name, value in ratings.items() if value]
    parts += [f"f0 = {spec.f0:g}"] if spec.f0 else []
    text = f"{spec.designation}, {spec.type.replace('_', ' ')}, {spec.size}; {', '.join(parts)}"
    return Step("Bearing", text, f"{spec.maker}, row {spec.row}" if spec.row else spec.maker)


def _components(rates: Rates) -> str:
    moment = f", M = {figure(rates.moment_nm, 4)} N·m" if rates.moment_nm else ""
    return f"Fr = {_newtons(rates.radial_load_n)}, Fa = {_newtons(rates.axial_load_n)}{moment}"


def _steady_load(model: DutyModel, rates: Rates) -> Iterator[Step]:
    loading = model.loading
    if rates.load_source != "measured":
        yield from loading.working
        if loading.opposed:
            text = (
                f"each bearing induces Fr / 2Y; with the outside thrust, Fa = {_newtons(rates.axial_load_n)}"
            )
            yield Step("Opposed pair", text, "Koyo eq. 5-33, table 5-9")
        if loading.mean_over_peak != 1:
            yield Step(
                "Varying load", f"mean = {figure(loading.mean_over_peak)} × peak", "Koyo eq. 5-36 to 5-38"
            )
        if loading.rotating_n:
            text = f"Fr = fm (stationary + {_newtons(loading.rotating_n)} rotating)"
            yield Step("Rotating load", text, "Koyo eq. 5-39")
    yield Step("Load", _components(rates), "given" if rates.load_source == "nominal" else rates.load_source)
    yield Step("Equivalent load", _equivalent_load(model, rates), model.rule.source)


def _equivalent_load(model: DutyModel, rates: Rates) -> str:
    rule, axial_n = model.rule, rates.axial_load_n
    radial_n = rates.radial_load_n + rule.radial_per_nm * rates.moment_nm
    parts = [f"Fr + 2 M / Dpw = {_newtons(radial_n)}"] if radial_n != rates.radial_load_n else []
    if isinstance(rule, CombinedRule):
        text = "the needles take Fr and the thrust part Fa; the two last as long as the needles alone under"
        return "; ".join([*parts, f"{text} P = {_newtons(rates.equivalent_load_n)}"])
    e, y1, x2, y2 = rule.factors_at(axial_n)
    heavy = x2 * radial_n + y2 * axial_n > rule.x1 * radial_n + y1 * axial_n
    x, y = (x2, y2) if heavy else (rule.x1, y1)
    if axial_n and isinstance(rule.factors, FactorTable):
        parts.append(f"f0 Fa / C0 = {figure(rule.relative_load_per_n * axial_n)}")
    if axial_n and radial_n and 0 < e < math.inf:
        parts.append(f"Fa / Fr = {figure(axial_n / radial_n)} against e = {figure(e)}")
    formula = f"P = X Fr + Y Fa = {figure(x)} × {_newtons(radial_n)} + {figure(y)} × {_newtons(axial_n)}"
    return "; ".join([*parts, f"{formula} = {_newtons(rates.equivalent_load_n)}"])


def _stepped_load(model: DutyModel, rated: Sequence[RatedStep], life: DutyLife) -> Iterator[Step]:
    used = sum(step.hours * step.rates.l10_per_h for step in rated)
    for step in rated[:_STEPS_LISTED]:
        text = f"{_components(step.rates)}; P = {_newtons(step.rates.equivalent_load_n)}"
        text += f"; {step.hours * step.rates.l10_per_h / used:.0%} of the L10 used" if used else ""
        title = f"{figure(step.hours, 4)} h at {figure(step.speed_rpm, 5)} rpm"
        yield Step(title, text, model.rule.source if step is rated[0] else "")
    if len(rated) > _STEPS_LISTED:
        yield Step("", f"and {len(rated) - _STEPS_LISTED:,} more steps")
    text = f"Pm = (sum of P^p n t / sum of n t)^(1/p) = {_newtons(life.equivalent_load_n)}"
    yield Step(
        "Mean load", f"{text}, at a mean speed of {figure(life.mean_speed_rpm, 4)} rpm", "Koyo eq. 5-35"
    )


def _basic_life(model: DutyModel, rated: Sequence[RatedStep], life: DutyLife) -> Iterator[Step]:
    if life.l10h is None or life.l10_million_rev is None:
        yield Step("Basic life", "not limited by this load", "Koyo eq. 5-1")
        return
    hottest_c = max(model.temperature_or_usual_c(step.temperature_c) for step in running(rated))
    term = "(C / P)^3" if model.spec.is_ball else "(C / P)^(10/3)"
    if (derating := rating.temperature_factor(hottest_c)) < 1:
        yield Step("Heat", f"ft = {figure(derating)} at {hottest_c:g} °C", "Koyo table 5-1")
        term = term.replace("C", "ft C")
    unit = "revolutions"
    if model.conditions.swing_deg:
        credited_deg = 180 * model.fatigue_turns_per_cycle
        text = (
            f"one revolution's life lasts 180 / {figure(credited_deg)}° = {figure(180 / credited_deg)} swings"
        )
        yield Step("Oscillation", text, "NTN eq. 8.14, table 8.6")
        term, unit = f"{figure(180 / credited_deg)} {term}", "swings"
    yield Step(
        "Basic life", f"L10 = {term} = {figure(life.l10_million_rev, 4)} million {unit}", "Koyo eq. 5-1"
    )
    text = f"L10h = 10^6 L10 / (60 × {figure(life.mean_speed_rpm, 5)} per minute) = {figure(life.l10h)} h"
    yield Step("Basic life in hours", text, "Koyo eq. 5-2")
    if model.required_life_h:
        yield Step("Required life", f"{model.required_life_h:,.0f} h", "Koyo table 5-5, or as given")


def _modified_life(model: DutyModel, turning: Sequence[RatedStep], life: DutyLife) -> Iterator[Step]:
    yield _viscosity_ratio(model, turning, life)
    given = model.conditions.ec is not None
    level = "" if given else f" ({model.cleanliness.replace('_', ' ')})"
    yield Step("Contamination", f"eC = {model.ec:g}{level}", "given" if given else "Koyo table 5-4")
    if life.a_iso is None or life.lnm_h is None:
        return
    if len(turning) == 1:
        basis = f"eC Cu / P = {figure(model.ec * model.cu_n / life.equivalent_load_n)}"
    else:
        basis = "taken step by step"
    yield Step("Life modification", f"{basis}; a_ISO = {figure(life.a_iso)}", "ISO 281:2007; Koyo eq. 5-9")
    text = f"Lnm = a1 a_ISO L10h = {life.a1:.3g} × {figure(life.a_iso)} × {figure(life.l10h or 0)} h"
    yield Step("Modified life", f"{text} = {figure(life.lnm_h)} h", "Koyo eq. 5-8, table 5-3")


def _viscosity_ratio(model: DutyModel, turning: Sequence[RatedStep], life: DutyLife) -> Step:
    source = "NTN eq. 8.10 to 8.12"
    if len(turning) > 1:
        kappas = [step.rates.kappa or 0.0 for step in turning]
        text = f"kappa from {figure(min(kappas))} to {figure(max(kappas))}, mean {figure(life.kappa or 0)}"
        return Step("Viscosity ratio", text, source)
    temperature_c = model.temperature_or_usual_c(turning[0].temperature_c)
    needed = reference_viscosity_mm2_s(turning[0].speed_rpm * model.turns_per_cycle, model.pitch_diameter_mm)
    text = f"v = {figure(model.viscosity_mm2_s(temperature_c))} mm²/s"
    if model.conditions.viscosity_mm2_s is None:
        text += f" at {temperature_c:g} °C, from {model.viscosity_40_mm2_s:g} at 40 °C"
        source = f"ASTM D341; {source}"
    text += f"; v1 = {figure(needed)} mm²/s; kappa = v / v1 = {figure(life.kappa or 0)}"
    return Step("Viscosity ratio", text, source)


def _limits(model: DutyModel, life: DutyLife) -> Iterator[Step]:
    if life.static_safety and model.spec.c0_n:
        text = (
            f"P0 = {_newtons(model.spec.c0_n / life.static_safety)}; C0 / P0 = {figure(life.static_safety)}"
        )
        text += f", against at least {model.min_static_safety:g}"
        yield Step("Static safety", text, model.min_static_safety_source)
    if model.limiting_speed_rpm:
        yield Step("Limiting speed", f"{model.limiting_speed_rpm:,.0f} rpm", model.spec.maker)
    if permissible_n := model.permissible_axial_load_n(life.mean_speed_rpm):
        text = f"about {figure(permissible_n)} N"
        if limit := thrust_limit(model.spec):
            yield Step("Permissible axial load", text, limit.reason)
        else:
            text += f", {model.conditions.axial_duty}"
            yield Step("Permissible axial load", text, "Koyo eq. 5-45, tables 5-11, 5-12")
    yield Step("Temperature limit", f"{model.temperature_limit_c:g} °C", model.temperature_limit_reason)


def _lubrication(model: DutyModel, life: DutyLife) -> Iterator[Step]:
    grease = life.grease
    or_days = f", or {grease.calendar_limit_d:,.4g} days if sooner" if grease.calendar_limit_d else ""
    if grease.oil_change_h:
        text = f"{model.lubricant.name}, every {figure(grease.oil_change_h)} running hours{or_days}"
        yield Step("Oil change", text, model.grease.source)
    if grease.life_h:
        sealed = grease.task == "sealed_for_life"
        text = f"{figure(grease.life_h)} running hours"
        text += "; sealed for life, so it is not regreased" if sealed else ""
        yield Step("Grease life", text, model.grease.source if sealed else "Koyo eq. 12-1")
    if grease.interval_h and grease.quantity_g:
        text = f"{figure(grease.quantity_g)} g every {figure(grease.interval_h)} running hours{or_days}"
        yield Step("Regreasing", text, model.grease.source)
