"""One machine: its drawing, its jobs, its bearings, and their trends on one time axis."""

from fastapi import Response

from bearingwatch.api.access import Viewer
from bearingwatch.api.context import PathMachine
from bearingwatch.api.engineering import system_life
from bearingwatch.api.pages.machine_charts import machine_figure
from bearingwatch.api.pages.machine_drawing import drawing_of
from bearingwatch.api.pages.rendering import Days, Page, page_router
from bearingwatch.storage.fleet import machine_health, statuses_of
from bearingwatch.storage.jobs import open_jobs
from bearingwatch.storage.windows import muting_window

router = page_router()


@router.get("/machines/{machine}")
def machine_page(_: Viewer, machine: PathMachine, view: Page, days: Days = 30) -> Response:
    statuses = statuses_of(view.store, machine)
    return view.render(
        "machine.html",
        machine=machine,
        health=machine_health(view.plant, statuses),
        statuses=statuses,
        by_bearing={each["bearing"]: each for each in statuses},
        drawing=drawing_of(machine, {each["bearing"]: each["health"] for each in statuses}),
        jobs=open_jobs(view.store, view.plant, [machine.bearings[0].id]),
        system_life=system_life(view.plant, statuses),
        window=muting_window(view.store, machine.id, "", view.fmt.now_s),  # not one for a single bearing
        days=days,
    )


@router.get("/machines/{machine}/charts")
def machine_charts(_: Viewer, machine: PathMachine, view: Page, days: Days = 30) -> Response:
    """The part of the page that comes from stored readings."""
    heard = [each["bearing"] for each in statuses_of(view.store, machine) if each["last_reading"]]
    return view.render("machine_charts.html", trends=machine_figure(view, machine, heard, days))
