"""Duty, what-if, replacement and the life of whole machines."""

import sqlite3
from bisect import bisect_right
from dataclasses import asdict, dataclass
from operator import attrgetter
from typing import Annotated, Any

from fastapi import Query, Request

from bearingwatch.analytics.duty_histogram import duty_histogram
from bearingwatch.analytics.what_if import Outcome
from bearingwatch.api import engineering
from bearingwatch.api.access import Viewer
from bearingwatch.api.context import PathAsset, PathMachine, Site, Store
from bearingwatch.api.routes.common import Reply, api_router, page
from bearingwatch.api.schemas import replies
from bearingwatch.api.schemas.requests import Paging, WhatIfQuery
from bearingwatch.catalog.sheet import ReplacementSheet
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.in_service import InService, in_service, others_on_shaft
from bearingwatch.plant.model import Machine
from bearingwatch.storage.fleet import machine_health, statuses_of
from bearingwatch.storage.mountings import running_of

router = api_router("engineering")


@dataclass(frozen=True)
class MountingSheet(ReplacementSheet):
    in_service: InService


@router.get("/bearings/{bearing}/duty", response_model=replies.Duty)
def get_duty(_: Viewer, asset: PathAsset, service: Site, store: Store) -> Reply:
    """Hours and damage by speed and by load. The lists are empty until it has run."""
    duty = engineering.recorded_duty(service, store, asset)
    by_speed, by_load = duty_histogram(asset.duty, duty.steps)[:2] if duty.recorded else ([], [])
    return Reply(
        {
            "load_source": duty.load_source,
            "by_speed_rpm": [band._asdict() for band in by_speed],
            "by_load_n": [band._asdict() for band in by_load],
        }
    )


@router.get("/bearings/{bearing}/what-if", response_model=replies.WhatIf)
def get_what_if(
    _: Viewer, asset: PathAsset, service: Site, store: Store, query: Annotated[WhatIfQuery, Query()]
) -> Reply:
    """The recorded duty with another speed, load, lubricant, cleanliness or bearing. It changes nothing."""
    duty = engineering.recorded_duty(service, store, asset)
    found = engineering.what_if_of(service.plant, asset, duty, query)
    return Reply(
        {
            "duty_source": "recorded" if duty.recorded else "plant_file",
            "recorded": found.recorded,
            "changed": _outcome_json(found.changed),
            "alternatives": [_outcome_json(each) for each in found.alternatives],
        }
    )


@router.get("/bearings/{bearing}/replacement", response_model=MountingSheet)
def get_replacement(_: Viewer, asset: PathAsset, service: Site, store: Store) -> Reply:
    """What to order, how to fit and grease it, and how the bearing in place sits under its duty."""
    if asset.spec.missing:
        raise InputError(" ".join(asset.spec.notes))
    on_shaft = others_on_shaft(service.plant, asset)
    running = running_of(store, asset, service.monitor.status(asset.id), on_shaft)
    sheet = asdict(engineering.sheet_of(asset, running))
    return Reply(sheet | {"in_service": in_service(asset, on_shaft, running)})


@router.get("/machines", response_model=replies.Page[replies.Machine])
def list_machines(
    _: Viewer, request: Request, service: Site, store: Store, query: Annotated[Paging, Query()]
) -> Reply:
    """Machines in the order of their ids, each with its system life."""
    plant, by_id = service.plant, attrgetter("id")
    machines = sorted(plant.file.machines, key=by_id)
    start = bisect_right(machines, query.cursor, key=by_id)
    shown = machines[start : start + query.limit]
    cursor = shown[-1].id if start + query.limit < len(machines) else None
    return page(request, [_machine_json(plant, store, machine) for machine in shown], cursor)


@router.get("/machines/{machine}", response_model=replies.Machine)
def get_machine(_: Viewer, service: Site, store: Store, machine: PathMachine) -> Reply:
    """One machine, with its system life."""
    return Reply(_machine_json(service.plant, store, machine))


def _outcome_json(outcome: Outcome) -> dict[str, Any]:
    return {"designation": outcome.spec.designation, "life": outcome.life, "life_ratio": outcome.life_ratio}


def _machine_json(plant: Plant, store: sqlite3.Connection, machine: Machine) -> dict[str, Any]:
    statuses = statuses_of(store, machine)
    life = engineering.system_life(plant, statuses)
    return {
        "machine": machine.id,
        "name": machine.name,
        "health": machine_health(plant, statuses),
        "bearings": [bearing.id for bearing in machine.bearings],
        "system_l10h": life.l10h,
        "system_lnm_h": life.lnm_h,
        "unrated": life.unrated,
    }
