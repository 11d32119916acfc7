"""Life over a duty: hours at several speeds and loads, added up by Miner's rule."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bearingwatch.analytics.duty_columns import (
    NO_RUNNING,
    Columns,
    RatedStep,
    as_columns,
    distinct,
    rate_columns,
    require_rated,
)
from bearingwatch.analytics.elementwise import Values
from bearingwatch.analytics.life.forecast import LONGEST_RATING_LIFE_H
from bearingwatch.analytics.life.model import DutyModel
from bearingwatch.analytics.life.notes import Note, notes
from bearingwatch.analytics.life.rating import life_from_rate, reliability_factor
from bearingwatch.analytics.loads.loading import LoadSource
from bearingwatch.analytics.loads.mean import stepped_mean_n
from bearingwatch.analytics.lubrication.schedules import Task
from bearingwatch.errors import InputError

_ALIKE, _ALIKE_K = 0.03, 3.0  # steps whose speed, loads and temperature agree this well are rated as one


class DutyStep(NamedTuple):
    """A stretch of steady running. What is None comes from the bearing's model."""

    hours: float
    speed_rpm: float
    radial_load_n: float | None = None
    axial_load_n: float | None = None
    moment_nm: float | None = None
    temperature_c: float | None = None


@dataclass(frozen=True, slots=True)
class GreaseFigures:
    """Hours are running hours. A regreased bearing has an interval, a sealed one a life, a unit both."""

    task: Task
    interval_h: float | None
    life_h: float | None
    quantity_g: float | None
    calendar_limit_d: float | None
    oil_change_h: float | None


@dataclass(frozen=True, slots=True)
class DutyLife:
    """The figures of a duty. As in the catalogues, lives and the mean speed include its stopped steps."""

    equivalent_load_n: float
    mean_speed_rpm: float
    l10_million_rev: float | None  # None where no life is used
    l10h: float | None
    kappa: float | None  # the mean over running time
    a_iso: float | None  # that which turns the duty's L10 into its modified life
    a1: float
    lnm_h: float | None
    static_safety: float | None  # the least of any step
    load_source: LoadSource
    grease: GreaseFigures
    suitable: bool = True  # no limit of load, speed or temperature is passed
    notes: tuple[str, ...] = ()


def duty_life(model: DutyModel, steps: Iterable[DutyStep], reliability_pct: float = 90.0) -> DutyLife:
    duty = as_columns(model, rate_steps(model, steps))
    return summarise(model, duty, reliability_pct, duty_notes(model, duty))


def rate_duty(model: DutyModel, steps: ArrayLike) -> Columns:
    """Rate DutySteps, or an array with their columns and NaN for None: at once where every load is given."""
    table = np.asarray(steps, float).reshape(-1, len(DutyStep._fields))
    hours, speed_rpm, *loads, temperature_c = np.ascontiguousarray(table.T)
    if not ((table[:, :5] >= 0) & (table[:, :5] < 1e12)).all():
        rows = ([*row[:2], *(None if isnan(each) else each for each in row[2:])] for row in table.tolist())
        return as_columns(model, rate_steps(model, map(DutyStep._make, rows)))
    return rate_columns(model, hours, speed_rpm, loads, temperature_c)


def merged(steps: NDArray[np.float64]) -> NDArray[np.float64]:
    """Join like steps, so that years cost little more to rate than weeks. Revolutions and L10 are kept."""
    hours, speed_rpm, *loads, temperature_c = steps.T
    sizes = [np.log1p(column) / _ALIKE for column in (speed_rpm, *loads)]
    key = np.zeros(len(steps), np.int64)
    for place in (*sizes, (temperature_c + 273) / _ALIKE_K):
        key = key * 4096 + np.nan_to_num(place, nan=4095).clip(0, 4095).astype(np.int64)
    group = np.unique(key, return_inverse=True)[1]
    revolutions = hours * speed_rpm
    all_hours, all_revolutions = np.bincount(group, hours), np.bincount(group, revolutions)
    means = (np.cbrt(np.bincount(group, revolutions * load**3) / all_revolutions) for load in loads)
    mean_c = np.bincount(group, hours * temperature_c) / all_hours
    return np.column_stack([all_hours, all_revolutions / all_hours, *means, mean_c])


def rate_steps(model: DutyModel, steps: Iterable[DutyStep]) -> list[RatedStep]:
    """Rate the steps that have any hours. Raises InputError unless the shaft turns in one of them."""
    require_rated(model)
    rated = []
    for hours, speed_rpm, radial_n, axial_n, moment_nm, temperature_c in steps:
        if not 0 <= hours < 1e12 or not abs(speed_rpm) < 1e12:
            raise InputError(f"{hours:g} hours at {speed_rpm:g} rpm is not a possible step of a duty")
        if hours > 1e-12:
            rates = model.rates(speed_rpm, radial_n, axial_n, moment_nm, None, temperature_c)
            rated.append(RatedStep(hours, abs(speed_rpm), temperature_c, rates))
    if not running(rated):
        raise InputError(NO_RUNNING)
    return rated


def running(rated: Iterable[RatedStep]) -> list[RatedStep]:
    return [step for step in rated if step.rates.kappa is not None]


def summarise(
    model: DutyModel, duty: Columns, reliability_pct: float = 90.0, found: Sequence[Note] = ()
) -> DutyLife:
    mean_speed_rpm = duty.mean(duty.speed_rpm)
    l10h = duty.l10h
    modified_h = duty.modified_life_h if l10h else None
    a1 = reliability_factor(reliability_pct)
    safety = float(duty.static_safety.min())
    return DutyLife(
        equivalent_load_n=stepped_mean_n(duty.load_n, duty.running_h * duty.speed_rpm, model.life_exponent),
        mean_speed_rpm=mean_speed_rpm,
        l10_million_rev=l10h and l10h * mean_speed_rpm * 60e-6,
        l10h=l10h,
        kappa=duty.running_mean(duty.kappa),
        a_iso=modified_h / l10h if modified_h and l10h else None,
        a1=a1,
        lnm_h=modified_h and a1 * modified_h,
        static_safety=safety if safety < np.inf else None,
        load_source=duty.load_source,
        grease=_grease(model, duty),
        suitable=not any(note.unfit for note in found),
        notes=tuple(note.text for note in found),
    )


def _grease(model: DutyModel, duty: Columns) -> GreaseFigures:
    plan = model.grease
    due_h = life_from_rate(duty.running_mean(duty.grease_per_h))
    return GreaseFigures(
        plan.task,
        interval_h=due_h if plan.task == "regrease" else None,
        life_h=life_from_rate(duty.running_mean(duty.first_fill_per_h)),
        quantity_g=plan.quantity_g,
        calendar_limit_d=model.calendar_limit_d(
            duty.running_mean(duty.speed_rpm), duty.running_mean(duty.temperature_c)
        ),
        oil_change_h=due_h if plan.task == "oil" else None,
    )


def duty_notes(model: DutyModel, duty: Columns, some: str = "In part of the duty") -> list[Note]:
    """Return each kind of note once, from the steps at which a range could be left."""
    examined = [duty.step(row) for row in _extreme_rows(duty)]
    first: dict[str, Note] = {}
    running_steps_with: dict[str, int] = {}
    for step in examined:
        for note in notes(model, step.speed_rpm, step.rates, step.temperature_c):
            kind = re.sub(r"\d[\d,.]*(?= ?(N\b|mm²/s|h\)|is outside|would))", "", note.text)
            first.setdefault(kind, note)
            running_steps_with[kind] = running_steps_with.get(kind, 0) + (step.rates.kappa is not None)
    everywhere = len(running(examined))
    found = [
        note if running_steps_with[kind] >= everywhere else note._replace(text=f"{some}: {note.text}")
        for kind, note in first.items()
    ]
    return found + _whole_duty_notes(model, duty)


def _extreme_rows(duty: Columns) -> list[int]:
    """Return the running steps at which any measure is largest or smallest, and the least safe of all."""
    turning, rows = cache(lambda: np.flatnonzero(duty.running_h > 0)), []
    for measure in _measures(duty):
        for extreme in (np.argmax, np.argmin):
            if not duty.running_h[row := extreme(measure)]:
                row = turning()[extreme(measure.take(turning(), mode="clip"))]
            rows.append(row)
    return list(dict.fromkeys(map(int, [*rows, duty.static_safety.argmin()])))


def _measures(duty: Columns) -> Iterator[Values]:
    """Yield what the notes depend on, one at a time, so that each reuses the memory of the last."""
    speed_rpm, radial_n, axial_n = distinct(duty.speed_rpm), distinct(duty.radial_n), distinct(duty.axial_n)
    yield from (duty.lnm_per_h, duty.grease_per_h, speed_rpm, duty.kappa, duty.load_n)
    yield radial_n / (axial_n + 1)
    yield axial_n
    yield axial_n * speed_rpm
    yield distinct(duty.moment_nm)
    yield ~distinct(duty.measured_temperature)
    yield distinct(duty.temperature_c)


def _whole_duty_notes(model: DutyModel, duty: Columns) -> list[Note]:
    found, l10h, modified_h = [], duty.l10h, duty.modified_life_h
    running_share = duty.total_running_h / duty.total_h
    if l10h and running_share < 1:
        text = f"The shaft stands for {1 - running_share:.0%} of the duty, and the lives include that time."
        found.append(Note("life", f"{text} L10h in running hours alone is {l10h * running_share:,.0f} h."))
    if l10h and model.required_life_h and l10h * running_share < model.required_life_h:
        text = f"L10h is below the {model.required_life_h:,.0f} running hours required of this machine."
        found.append(Note("life", text))
    if modified_h and modified_h * running_share > LONGEST_RATING_LIFE_H:
        text = "A life of over a century means only that fatigue will not be what ends this bearing."
        found.append(Note("modified_life", text))
    if model.conditions.swing_deg:
        found.append(Note("life", "The shaft oscillates: read revolutions as swings there and back."))
    return found
