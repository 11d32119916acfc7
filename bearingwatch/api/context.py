"""What a route can ask for."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Request

from bearingwatch.api.plant_index import PlantIndex
from bearingwatch.plant.assets import Asset
from bearingwatch.plant.model import Machine
from bearingwatch.service.site import Service
from bearingwatch.storage.alerts import Alert, find_alert
from bearingwatch.storage.database import connect

LARGEST_ID = 2**53  # within what SQLite and JavaScript both hold


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Site = Annotated[Service, Depends(_service)]


def _store(service: Site) -> Iterator[sqlite3.Connection]:
    with closing(connect(service.settings.data)) as connection:
        yield connection


Store = Annotated[sqlite3.Connection, Depends(_store)]  # for reading; changes go through the monitor
RowId = Annotated[int, Path(ge=0, le=LARGEST_ID)]


async def _index(request: Request, service: Site) -> PlantIndex:
    index: PlantIndex = request.app.state.index
    if index.plant is not (plant := service.plant):
        index = request.app.state.index = PlantIndex(plant)
    return index


Index = Annotated[PlantIndex, Depends(_index)]


async def _asset(index: Index, bearing: str) -> Asset:
    return index.asset(bearing)


async def _machine(index: Index, machine: str) -> Machine:
    return index.machine(machine)


def _alert(store: Store, alert_id: RowId) -> Alert:
    alert = find_alert(store, alert_id)
    if alert is None:
        raise HTTPException(404, f"there is no alert {alert_id}")
    return alert


# Name these after the caller's role, so that a stranger cannot tell what exists.
PathAsset = Annotated[Asset, Depends(_asset)]
PathMachine = Annotated[Machine, Depends(_machine)]
PathAlert = Annotated[Alert, Depends(_alert)]
