"""A rated duty as arrays, with a row for each step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearingwatch.analytics.elementwise import Values, any_of, pick
from bearingwatch.analytics.life.model import DutyModel, Rates
from bearingwatch.analytics.life.notes import why_not_rated
from bearingwatch.analytics.life.rating import life_from_rate
from bearingwatch.analytics.loads.loading import LoadSource
from bearingwatch.errors import InputError

Column = NDArray[np.float64]

NO_RUNNING = "the duty has no running time: no step has both hours and a speed above 0"

_LEAST_SURE_FIRST: tuple[LoadSource, ...] = ("assumed", "nominal", "power", "measured")
_BLOCK_ROWS = 16_384  # so that the formulas' intermediate arrays stay in the processor's cache


class RatedStep(NamedTuple):
    hours: float
    speed_rpm: float
    temperature_c: float | None
    rates: Rates


@dataclass
class Columns:
    """A stopped step uses nothing up, and its kappa is 0. A static safety that is not known is infinite."""

    hours: Column
    speed_rpm: Column
    radial_n: Column
    axial_n: Column
    moment_nm: Column
    temperature_c: Column  # the usual one where none was measured
    load_n: Column
    static_safety: Column
    l10_per_h: Column
    lnm_per_h: Column
    grease_per_h: Column
    kappa: Column
    first_fill_per_h: Column
    running_h: Column
    measured_temperature: NDArray[np.bool_]
    load_source: LoadSource  # the least sure of any running step
    steps: Sequence[RatedStep] = ()  # where it was rated step by step

    @cached_property
    def total_h(self) -> float:
        return float(self.hours.sum())

    @cached_property
    def total_running_h(self) -> float:
        return self.total_h if self.running_h is self.hours else float(self.running_h.sum())

    @cached_property
    def l10h(self) -> float | None:
        return life_from_rate(self.mean(self.l10_per_h))

    @cached_property
    def modified_life_h(self) -> float | None:
        return life_from_rate(self.mean(self.lnm_per_h))

    def mean(self, column: Column) -> float:
        return float(np.einsum("i,i", self.hours, column)) / self.total_h

    def running_mean(self, column: Column) -> float:
        return float(np.einsum("i,i", self.running_h, column)) / self.total_running_h

    def step(self, row: int) -> RatedStep:
        if self.steps:
            return self.steps[row]
        speed_rpm, l10, lnm = self.speed_rpm.item(row), self.l10_per_h.item(row), self.lnm_per_h.item(row)
        loads = (column.item(row) for column in (self.radial_n, self.axial_n, self.moment_nm, self.load_n))
        radial_n, axial_n, moment_nm, load_n = loads
        rates = Rates(
            *(radial_n, axial_n, moment_nm, load_n, self.load_source, l10, lnm, self.grease_per_h.item(row)),
            kappa=self.kappa.item(row) if speed_rpm else None,
            a_iso=l10 / lnm if lnm else None,
            static_safety=safety if (safety := self.static_safety.item(row)) < np.inf else None,
        )
        temperature_c = self.temperature_c.item(row) if self.measured_temperature[row] else None
        return RatedStep(self.hours.item(row), speed_rpm, temperature_c, rates)


def as_columns(model: DutyModel, steps: Sequence[RatedStep]) -> Columns:
    def row(step: RatedStep) -> tuple[float, ...]:
        rates, turning = step.rates, step.rates.kappa is not None
        lubricant_c = model.lubricant_temperature_c(step.temperature_c)
        return (
            *(step.hours, step.speed_rpm, rates.radial_load_n, rates.axial_load_n, rates.moment_nm),
            *(model.temperature_or_usual_c(step.temperature_c), rates.equivalent_load_n),
            *(rates.static_safety or np.inf, rates.l10_per_h, rates.lnm_per_h, rates.grease_per_h),
            rates.kappa or 0.0,
            _first_fill_per_h(model, step.speed_rpm, rates.equivalent_load_n, lubricant_c) * turning,
            step.hours * turning,
        )

    sources = {step.rates.load_source for step in steps if step.rates.kappa is not None}
    source = next(source for source in _LEAST_SURE_FIRST if source in sources)
    measured = np.array([step.temperature_c is not None for step in steps])
    columns: list[Any] = [*np.array([row(step) for step in steps]).T, measured, source, steps]
    return Columns(*columns)


def require_rated(model: DutyModel) -> None:
    if not model.spec.is_rated:
        raise InputError(why_not_rated(model.spec))


def rate_columns(
    model: DutyModel, hours: Column, speed_rpm: Column, loads: Sequence[Column], temperature_c: Column
) -> Columns:
    """Rate steps whose radial, axial and moment loads are all given. A temperature may be NaN."""
    require_rated(model)
    if distinct(hours).min(initial=1.0) <= 1e-12:
        counted = hours > 1e-12
        hours, speed_rpm, temperature_c, *loads = (
            column[counted] for column in (hours, speed_rpm, temperature_c, *loads)
        )
    if not (turning := distinct(speed_rpm) > 0).any():
        raise InputError(NO_RUNNING)
    rated = [np.empty(len(hours)) for _ in range(7)]
    for start in range(0, len(hours), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block_c = _block(temperature_c, rows)
        figures = _rate(model, _block(speed_rpm, rows), [_block(load, rows) for load in loads], block_c)
        for column, values in zip(rated, figures, strict=True):
            column[rows] = values
    if not (measured := ~np.isnan(distinct(temperature_c))).all():
        temperature_c = np.where(measured, distinct(temperature_c), model.usual_temperature_c)
    temperature_c, measured = (np.broadcast_to(each, hours.shape) for each in (temperature_c, measured))
    running_h = hours if turning.all() else hours * turning
    columns: list[Any] = [hours, speed_rpm, *loads, temperature_c, *rated, running_h, measured, "measured"]
    return Columns(*columns)


def distinct(column: NDArray[Any]) -> NDArray[Any]:
    """Return the column; if it was broadcast from one value, only its first row."""
    return column if column.strides[0] else column[:1]


def _block(column: Column, rows: slice) -> Values:
    """A column that was broadcast from one number is calculated once."""
    return column[rows] if column.strides[0] else float(column[0])


def _rate(
    model: DutyModel, speed_rpm: Values, loads: Sequence[Values], temperature_c: Values
) -> list[Values]:
    load_n = model.rule.dynamic_n(*loads)
    with np.errstate(divide="ignore", over="ignore"):
        safety = np.divide(model.spec.c0_n or np.inf, model.rule.static_n(*loads))
    if stops := any_of(stopped := speed_rpm == 0):
        speed_rpm, turning = speed_rpm + stopped, 1.0 - stopped  # rated at 1 rpm, and then counted as 0
    lubricant_c = temperature_c
    if any_of(unknown := np.isnan(temperature_c)):
        lubricant_c = pick(unknown, model.usual_lubricant_c, temperature_c)
        temperature_c = pick(unknown, model.usual_temperature_c, temperature_c)
    wear = model.wear(speed_rpm, load_n, temperature_c, lubricant_c)
    first_fill = wear.grease_per_h
    if model.grease.task != "sealed_for_life":
        first_fill = _first_fill_per_h(model, speed_rpm, load_n, lubricant_c)
    running = [wear.l10_per_h, wear.lnm_per_h, wear.grease_per_h, wear.kappa, first_fill]
    return [load_n, safety, *((figure * turning for figure in running) if stops else running)]


def _first_fill_per_h(model: DutyModel, speed_rpm: Values, load_n: Values, temperature_c: Values) -> Values:
    life_h = model.schedule.grease_life_h(speed_rpm * model.turns_per_cycle, load_n, temperature_c)
    return 0.0 if life_h is None else 1 / life_h
