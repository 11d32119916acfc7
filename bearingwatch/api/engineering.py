"""The calculations on a bearing's recorded duty, for the pages and the API alike."""

import sqlite3
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearingwatch.analytics.duty import DutyStep, merged
from bearingwatch.analytics.duty_columns import require_rated
from bearingwatch.analytics.life.system import system_life_h
from bearingwatch.analytics.loads.loading import LoadSource
from bearingwatch.analytics.what_if import Change, Outcome, WhatIf, what_if
from bearingwatch.api.schemas.requests import WhatIfQuery
from bearingwatch.catalog.lookup import find_bearing, same_size
from bearingwatch.catalog.sheet import ReplacementSheet, replacement_sheet
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.in_service import Running, seating_of
from bearingwatch.service.site import Service
from bearingwatch.storage.duty_steps import steps_from
from bearingwatch.storage.statuses import Status

_ANY_SPEED_RPM = 1000.0  # where a load comes from does not depend on it
_OPEN_HOUR_COUNTS_BELOW = 200  # stored hours; beyond, the hour under way makes no difference


class RecordedDuty(NamedTuple):
    steps: NDArray[np.float64]  # with the columns of DutyStep
    recorded: bool  # False: nothing has run yet, and the one step is an hour of the plant file's duty
    load_source: LoadSource


class SystemLife(NamedTuple):
    l10h: float | None
    lnm_h: float | None
    unrated: list[str]  # bearings without a life figure, which are left out


def recorded_duty(service: Service, store: sqlite3.Connection, asset: Asset) -> RecordedDuty:
    """Return the present bearing's running hours. Raises InputError where no speed is known."""
    require_rated(asset.duty)
    with service.monitor.reading(asset.id) as tracked:
        fitted_s, rates = tracked.ledger.state.life.time_s, tracked.ledger.operating.rates
    source = (rates or asset.duty.rates(asset.nominal_speed_rpm or _ANY_SPEED_RPM)).load_source
    with_loads = source not in ("nominal", "assumed")  # those are left to the model, which labels them
    steps = steps_from(store, asset.id, fitted_s or 0.0, with_loads=with_loads)
    if len(steps) < _OPEN_HOUR_COUNTS_BELOW:
        with service.monitor.reading(asset.id) as tracked:
            steps = np.array(tracked.ledger.steps(), float).reshape(-1, len(DutyStep._fields))
        if not with_loads:
            steps[:, 2:5] = np.nan
    if len(steps):
        return RecordedDuty(merged(steps), True, source)
    if not asset.nominal_speed_rpm:
        raise InputError("no running has been recorded, and the plant file gives the machine no speed_rpm")
    source = asset.duty.rates(asset.nominal_speed_rpm).load_source
    return RecordedDuty(np.array([DutyStep(1.0, asset.nominal_speed_rpm)], float), False, source)


def what_if_of(plant: Plant, asset: Asset, duty: RecordedDuty, query: WhatIfQuery) -> WhatIf:
    spec = find_bearing(query.designation, plant.own_catalogue) if query.designation else None
    change = Change(**query.model_dump(exclude={"designation"}, exclude_none=True), spec=spec)
    found = what_if(asset.duty, duty.steps, change, same_size(asset.spec))

    def labelled(outcome: Outcome) -> Outcome:
        return outcome._replace(life=replace(outcome.life, load_source=duty.load_source))

    recorded = replace(found.recorded, load_source=duty.load_source)
    return WhatIf(recorded, labelled(found.changed), [labelled(each) for each in found.alternatives])


def sheet_of(asset: Asset, running: Running) -> ReplacementSheet:
    grease = asset.duty.grease
    sheet = replacement_sheet(asset.spec, seating_of(asset, running), grease.quantity_g)
    if grease.task == "oil":
        return sheet
    return replace(sheet, mounting=replace(sheet.mounting, oil_level_below_axis_mm=None))


def system_life(plant: Plant, statuses: Sequence[Status]) -> SystemLife:
    """Return the rating life of a machine that stops when any of these bearings fails."""
    exponents = [plant.assets[each["bearing"]].duty.life_exponent for each in statuses]
    l10h, lnm_h = (
        system_life_h([each["fatigue"][name] for each in statuses], exponents) for name in ("l10h", "lnm_h")
    )
    return SystemLife(l10h, lnm_h, [each["bearing"] for each in statuses if each["fatigue"]["l10h"] is None])
