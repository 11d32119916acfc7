"""A recorded duty with another speed, load, lubricant, cleanliness or bearing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from bearingwatch.analytics.duty import DutyLife, duty_notes, rate_duty, summarise
from bearingwatch.analytics.duty_columns import Columns
from bearingwatch.analytics.life.model import DutyModel
from bearingwatch.analytics.life.modification import Cleanliness
from bearingwatch.analytics.life.notes import Note
from bearingwatch.analytics.loads.loading import Loading
from bearingwatch.analytics.loads.shaft import Reaction
from bearingwatch.analytics.lubrication.greases import Lubricant, find_lubricant
from bearingwatch.analytics.lubrication.schedules import is_sealed_for_life
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError

_RANGES = {
    "speed_factor": (0.001, 1000),
    "load_factor": (0, 1000),
    "speed_rpm": (0.001, 1_000_000),
    "temperature_c": (-100, 400),
    "viscosity_40_mm2_s": (2, 100_000),
}


@dataclass(frozen=True, slots=True)
class Change:
    """What is different. The defaults change nothing, and a change of speed leaves the load as it was."""

    speed_factor: float = 1.0
    speed_rpm: float | None = None  # the mean running speed, in place of the factor
    load_factor: float = 1.0
    temperature_c: float | None = None
    lubricant: str | None = None
    viscosity_40_mm2_s: float | None = None
    cleanliness: Cleanliness | None = None
    spec: BearingSpec | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise InputError(f"{name} must be from {low:,} to {high:,}, not {value:g}", (name,))
        if self.cleanliness not in (None, *get_args(Cleanliness)):
            raise InputError(
                f"cleanliness must be one of {', '.join(get_args(Cleanliness))}", ("cleanliness",)
            )


class Outcome(NamedTuple):
    spec: BearingSpec
    life: DutyLife
    life_ratio: float | None  # modified life over that of the duty as recorded


class WhatIf(NamedTuple):
    recorded: DutyLife
    changed: Outcome
    alternatives: list[Outcome]  # under the changed duty: the suitable first, then by modified life


def what_if(
    model: DutyModel, steps: ArrayLike, change: Change, candidates: Iterable[BearingSpec] = ()
) -> WhatIf:
    """Rate the duty as recorded, as changed, and as changed on each of `candidates`.

    Every bearing gets the same loads, including any thrust that the fitted one induces.
    """
    columns = rate_duty(model, steps)
    about_loads = [note for note in duty_notes(model, columns) if note.figure == "load_source"]

    def rate(other: DutyModel, duty: ArrayLike, more: Sequence[Note] = ()) -> DutyLife:
        anew = rate_duty(other, duty)
        found = [*about_loads, *duty_notes(other, anew), *more]
        return replace(summarise(other, anew, found=found), load_source=columns.load_source)

    recorded = rate(_changed_model(model, Change(), model.spec), _changed_steps(columns, Change()))
    changed_steps = _changed_steps(columns, change)

    def outcome(spec: BearingSpec) -> Outcome:
        life = rate(_changed_model(model, change, spec), changed_steps, _fitting_notes(model.spec, spec))
        return Outcome(spec, life, life.lnm_h / recorded.lnm_h if life.lnm_h and recorded.lnm_h else None)

    alternatives = sorted(
        (outcome(spec) for spec in candidates if spec.designation != model.spec.designation),
        key=lambda each: (not each.life.suitable, -(each.life.lnm_h or 0), each.spec.designation),
    )
    return WhatIf(recorded, outcome(change.spec or model.spec), alternatives)


def _changed_steps(duty: Columns, change: Change) -> ArrayLike:
    speed_factor = change.speed_factor
    if change.speed_rpm:
        speed_factor = change.speed_rpm / duty.running_mean(duty.speed_rpm)
    loads = (load * change.load_factor for load in (duty.radial_n, duty.axial_n, duty.moment_nm))
    temperature_c = np.where(duty.measured_temperature, duty.temperature_c, np.nan)
    if change.temperature_c is not None:
        temperature_c[:] = change.temperature_c
    return np.column_stack([duty.hours, duty.speed_rpm * speed_factor, *loads, temperature_c])


def _changed_model(model: DutyModel, change: Change, spec: BearingSpec) -> DutyModel:
    conditions = replace(model.conditions, loading=Loading("nominal", Reaction()))  # the steps hold the loads
    if spec != model.spec:  # the plant's own limits and intervals were set for the fitted bearing
        old = conditions.greasing
        greasing = replace(old, interval_h=None, interval_d=None, quantity_g=None)
        conditions = replace(conditions, greasing=greasing, min_static_safety=None, max_temperature_c=None)
        if is_sealed_for_life(spec):
            conditions = replace(conditions, lubricant=None)
    if change.lubricant or change.viscosity_40_mm2_s:
        conditions = replace(conditions, lubricant=_lubricant(model, change), viscosity_mm2_s=None)
    if change.cleanliness:
        conditions = replace(conditions, cleanliness=change.cleanliness, ec=None)
    return DutyModel(spec, conditions)


def _lubricant(model: DutyModel, change: Change) -> Lubricant:
    in_gearbox = model.conditions.greasing.in_gearbox
    lubricant = find_lubricant(change.lubricant, in_gearbox) if change.lubricant else model.lubricant
    if change.viscosity_40_mm2_s:
        return replace(lubricant, viscosity_40_mm2_s=change.viscosity_40_mm2_s, viscosity_100_mm2_s=None)
    return lubricant


def _fitting_notes(fitted: BearingSpec, other: BearingSpec) -> list[Note]:
    found = []
    if other.type != fitted.type:
        text = (
            "This is another type of bearing: check that it locates the shaft and tolerates its misalignment."
        )
        found.append(Note("load", text))
    if other.size != fitted.size:
        found.append(Note("load", f"Its size, {other.size}, differs from the fitted bearing's."))
    return found
