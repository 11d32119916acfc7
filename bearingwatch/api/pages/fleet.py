"""The fleet's machines, worst first."""

import math
from collections.abc import Container
from typing import Annotated, NamedTuple

from fastapi import Query, Response

from bearingwatch.api.access import Viewer
from bearingwatch.api.pages.formats import seconds
from bearingwatch.api.pages.machine import machine_page
from bearingwatch.api.pages.paging import PageNumber, read_paged
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.schemas.requests import Name
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.model import Machine
from bearingwatch.storage import fleet
from bearingwatch.storage.jobs import Job, open_jobs
from bearingwatch.storage.statuses import Status

router = page_router()

_PER_PAGE = 25
_BEARINGS_LISTED = 12


class MachineRow(NamedTuple):
    machine: Machine
    health: str
    statuses: list[Status]  # worst first
    listed: list[Status]  # those that were asked for
    jobs: list[Job]

    @property
    def worst(self) -> tuple[Status, Status, Status, Status]:
        """The hottest, the roughest, the first due for grease and the shortest-lived."""

        def highest(quantity: str) -> Status:
            read = [each for each in self.statuses if each["latest"].get(quantity) is not None]
            fresh = [each for each in read if each["state"] != "unknown"]
            return max(fresh or read, key=lambda each: each["latest"][quantity], default=self.statuses[0])

        def grease_due_s(status: Status) -> tuple[bool, float]:
            grease = status["grease"]
            return grease["task"] != "regrease", seconds(grease["due"] or math.inf)

        def life_h(status: Status) -> float:
            p10_h = status["remaining_life"]["p10_h"]
            return math.inf if p10_h is None else p10_h

        driest, shortest = min(self.statuses, key=grease_due_s), min(self.statuses, key=life_h)
        return highest("temperature_c"), highest("velocity_rms_mm_s"), driest, shortest


@router.get("/")
def fleet_page(
    account: Viewer,
    view: Page,
    q: Annotated[Name, Query()] = "",
    area: Annotated[Name, Query()] = "",
    health: str = "",
    machine: str = "",
    page: PageNumber = 1,
) -> Response:
    if not view.plant.assets and account.may_act_as("admin"):
        return go_to("/setup")
    if machine:  # the address of a machine's page in the first release
        return machine_page(account, view.index.machine(machine), view)
    groups, among = fleet.health_groups(view.store), view.index.bearings_matching(q, area)

    def worst(limit: int, offset: int) -> list[Machine]:
        if health and health not in groups:
            return []
        return fleet.worst_machines(view.store, view.plant, offset + limit, groups.get(health), among)[
            offset:
        ]

    found = read_paged(worst, page, _PER_PAGE)
    rows = [row for each in found.items if (row := _row(view, each, among, health)).statuses]
    statuses = [each for row in rows for each in row.statuses]
    heard = groups.keys() & {"good", "learning"} or any(each["last_reading"] for each in statuses)
    sensed = [each["bearing"] for each in statuses if _has_sensor(view.plant, each["bearing"])]
    return view.render(
        "fleet.html",
        groups=groups,
        rows=rows,
        found=found,
        q=q,
        health=health,
        area=area,
        most_listed=_BEARINGS_LISTED,
        unheard=sensed[0] if sensed and not heard else None,
    )


@router.get("/more")
def more_page(_: Viewer, view: Page) -> Response:
    return view.render("more.html")


def _has_sensor(plant: Plant, bearing: str) -> bool:
    return bearing in plant.assets and plant.assets[bearing].bearing.measured == "sensor"


def _row(view: View, machine: Machine, among: Container[str] | None, health: str) -> MachineRow:
    statuses = fleet.statuses_of(view.store, machine)
    listed = [each for each in statuses if among is None or each["bearing"] in among]
    alerted = [each["bearing"] for each in statuses if each["alerts"]]
    jobs = [job for job in open_jobs(view.store, view.plant, alerted) if job.standing]
    listed = [each for each in listed if health in ("", each["health"])]
    return MachineRow(machine, fleet.machine_health(view.plant, statuses), statuses, listed, jobs)
