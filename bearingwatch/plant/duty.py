"""A machine's bearings as models of their life and lubrication."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from bearingwatch.analytics.life.model import Conditions
from bearingwatch.analytics.life.notes import NotedModel
from bearingwatch.analytics.life.requirements import REQUIRED_LIFE_H
from bearingwatch.analytics.loads.loading import Loading
from bearingwatch.analytics.lubrication.greases import Lubricant
from bearingwatch.analytics.lubrication.schedules import Greasing, is_sealed_for_life
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.plant.mechanics import MachineMechanics
from bearingwatch.plant.shafts import Seat, loadings

if TYPE_CHECKING:
    from bearingwatch.plant.model import Machine

_REGREASING_FIELDS = ("regrease_interval_h", "regrease_interval_d", "regrease_quantity_g")


def duty_models(machine: "Machine", specs: Sequence[BearingSpec]) -> list[NotedModel]:
    """Return a model for each of the machine's bearings. An InputError's path starts below the machine."""
    pairs = enumerate(zip(machine.bearings, specs, strict=True))
    return seated_models(
        machine, [Seat(place, bearing.id, bearing, spec) for place, (bearing, spec) in pairs]
    )


def seated_models(machine: MachineMechanics, seats: Sequence[Seat]) -> list[NotedModel]:
    pairs = zip(seats, loadings(machine, seats), strict=True)
    return [
        _checked(seat, _shared_model(seat.spec, _conditions(machine, seat, loading)))
        for seat, loading in pairs
    ]


@lru_cache(maxsize=4096)
def _shared_model(spec: BearingSpec, conditions: Conditions) -> NotedModel:
    """Like bearings in like places share one, which saves memory and keeps it in the processor's cache."""
    return NotedModel(spec, conditions)


def _conditions(machine: MachineMechanics, seat: Seat, loading: Loading | None) -> Conditions:
    bearing = seat.fields
    return Conditions(
        loading=loading,
        speed_rpm=machine.speed_rpm and machine.speed_rpm * bearing.speed_ratio,
        temperature_c=bearing.temperature_c,
        lubricant=_lubricant(machine, seat),
        cleanliness=bearing.cleanliness,
        ec=bearing.ec,
        greasing=Greasing(
            environment=bearing.environment,
            vertical=machine.vertical,
            outer_ring_turns=bearing.rotating_ring == "outer",
            in_gearbox=machine.kind == "gearbox",
            range_end=bearing.regrease_range,
            interval_h=bearing.regrease_interval_h,
            interval_d=bearing.regrease_interval_d,
            quantity_g=bearing.regrease_quantity_g,
        ),
        swing_deg=bearing.swing_deg,
        axial_duty=bearing.axial_duty,
        shock=machine.shock == "heavy",
        precise=bearing.high_precision,
        required_life_h=machine.required_life_h or REQUIRED_LIFE_H.get(machine.kind or "other"),
        min_static_safety=bearing.min_static_safety,
        max_temperature_c=bearing.max_temperature_c,
    )


def _lubricant(machine: MachineMechanics, seat: Seat) -> Lubricant | None:
    """The machine's lubricant does not reach into a sealed bearing."""
    fields = seat.fields.lubricant or (None if is_sealed_for_life(seat.spec) else machine.lubricant)
    return fields.resolve(in_gearbox=machine.kind == "gearbox") if fields else None


def _checked(seat: Seat, model: NotedModel) -> NotedModel:
    """Refuse a field that would have no effect."""
    if model.grease.task == "sealed_for_life":
        for field in _REGREASING_FIELDS:
            if getattr(seat.fields, field) is not None:
                raise seat.error(field, "this bearing is sealed for life and is not regreased")
    if seat.fields.min_load_ratio and seat.fields.load_pattern != "linear":
        raise seat.error("min_load_ratio", "this belongs with 'load_pattern: linear'")
    return model
