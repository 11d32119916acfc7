"""The maintenance plan, as JSON, for a spreadsheet and for a calendar."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse

from bearingwatch.api import work
from bearingwatch.api.access import Viewer
from bearingwatch.api.context import Site, Store
from bearingwatch.api.planning import Line, plan_of, spares_of
from bearingwatch.api.routes.common import Reply, api_router, as_download, page_of
from bearingwatch.api.routes.exports import CSV, download
from bearingwatch.api.schemas.plan import Plan, PlanQuery
from bearingwatch.api.schemas.requests import Name
from bearingwatch.errors import printable
from bearingwatch.plant.assets import Plant
from bearingwatch.times import rfc3339

router = api_router("plan")

Area = Annotated[Name | None, Query()]
_CALENDAR: dict[int | str, dict[str, Any]] = {
    200: {"content": {"text/calendar": {"schema": {"type": "string"}}}}
}
_COLUMNS = (
    "when due work machine machine_name area criticality bearing name designation replace cause risk_30d "
    "risk_by_stop next_stop p10_h action action_text p10_after_action_h"
)


@router.get("/plan", response_model=Plan)
def get_plan(
    _: Viewer, request: Request, service: Site, store: Store, query: Annotated[PlanQuery, Query()]
) -> Reply:
    """What cannot wait for the machine's next stop, then what to do at it, and the spares that it needs."""
    lines = plan_of(service.plant, store, work.now(), query.area)
    spares = [
        {"designation": designation, "quantity": quantity, "first_due": rfc3339(due_s)}
        for designation, quantity, due_s in spares_of(lines)
    ]
    return page_of(request, query, lines, Line.as_json, spares=spares)


@router.get("/plan.csv", response_class=StreamingResponse, responses=CSV)
def export_plan(_: Viewer, service: Site, store: Store, area: Area = None) -> StreamingResponse:
    """The plan's lines."""
    lines = plan_of(service.plant, store, work.now(), area)
    return download(service.plant, "plan", _COLUMNS.split(), (line.as_json() for line in lines))


@router.get("/plan.ics", response_class=Response, responses=_CALENDAR)
def export_plan_calendar(_: Viewer, service: Site, store: Store, area: Area = None) -> Response:
    """A whole-day event for each line. A bearing keeps its event, so a later import moves it."""
    from icalendar import Calendar, Event

    plant, now_s = service.plant, work.now()
    calendar = Calendar(version="2.0", prodid="-//Bearingwatch//Plan//EN")
    for line in plan_of(plant, store, now_s, area):
        event = Event()
        for name, value in _event_of(plant, line, now_s).items():
            event.add(name, value)
        calendar.add_component(event)
    return Response(calendar.to_ical(), 200, as_download(plant, "plan.ics"), "text/calendar")


def _event_of(plant: Plant, line: Line, now_s: float) -> dict[str, Any]:
    asset, machine = line.asset, line.asset.machine
    day = datetime.fromtimestamp(max(line.due_s, now_s), plant.zone).date()
    summary = f"{machine.name or machine.id}, {asset.bearing.name or asset.id}: {line.work}"
    details = [f"{asset.spec.designation}, {asset.id}", f"Risk within 30 days: {line.life['risk_30d']:.0%}"]
    if line.need["replace"] and line.need["action"]:
        details.append(f"To buy time: {line.need['action_text']}")
    if plant.file.url:
        details.append(f"{plant.file.url}/bearings/{quote(asset.id)}")
    return {
        "uid": f"{quote(asset.id)}@{quote(plant.site)}.bearingwatch",
        "dtstamp": datetime.fromtimestamp(now_s, UTC),
        "dtstart": day,
        "dtend": day + timedelta(days=1),
        "summary": printable(summary),
        "description": "\n".join(map(printable, details)),
    }
