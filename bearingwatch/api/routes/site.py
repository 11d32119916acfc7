"""Maintenance windows, the report and what was refused."""

from typing import Annotated, Any

from fastapi import Query, Request, Response

from bearingwatch.api import work
from bearingwatch.api.access import Admin, Technician, Viewer
from bearingwatch.api.context import RowId, Site, Store
from bearingwatch.api.routes.common import Reply, api_router, bounds_of, page, page_of, row_in
from bearingwatch.api.schemas import replies
from bearingwatch.api.schemas.requests import NewWindow, Paging, Period
from bearingwatch.storage.events import Life, lives_between
from bearingwatch.storage.findings import RuleRecord, findings_report
from bearingwatch.storage.refusals import KeptRefusal, newest_refusals
from bearingwatch.storage.windows import Window, windows_ending_after
from bearingwatch.times import parse_time, rfc3339, rfc3339_or_none

router = api_router("site")


@router.get("/windows", response_model=replies.Page[replies.Window])
def list_windows(_: Viewer, request: Request, store: Store, query: Annotated[Paging, Query()]) -> Reply:
    """The present and planned maintenance windows, earliest first."""
    return page_of(request, query, windows_ending_after(store, work.now()), Window.as_json)


@router.post("/windows", status_code=201, response_model=replies.Window)
def add_window(account: Technician, service: Site, body: NewWindow) -> Reply:
    """Mute notices for up to 90 days. Alerts are raised and kept as ever."""
    start_s = work.now() if body.start is None else parse_time(body.start)
    window = Window(start_s, parse_time(body.end), body.machine, body.bearing, body.reason, account.name)
    return Reply(work.add_window(service, window).as_json(), 201)


@router.post("/windows/{window_id}/end", status_code=204)
def end_window(account: Technician, service: Site, window_id: RowId) -> Response:
    """End a window now, or call off a planned one."""
    work.end_window(service, window_id, account.name)
    return Response(status_code=204)


@router.get("/report", response_model=replies.Report)
def get_report(_: Viewer, store: Store, period: Annotated[Period, Query()]) -> Reply:
    """How the alerts raised in a period turned out, and how long the replaced bearings lasted."""
    start_s, end_s = bounds_of(period)
    report = findings_report(store, start_s, end_s)
    return Reply(
        {
            "total": _findings_json(report.total),
            "rules": [{"rule": record.rule} | _findings_json(record) for record in report.rules],
            "lives": [_life_json(life) for life in lives_between(store, start_s, end_s)],
        }
    )


@router.get("/refusals", response_model=replies.Page[replies.Refusal])
def list_refusals(_: Admin, request: Request, store: Store, query: Annotated[Paging, Query()]) -> Reply:
    """Messages that were kept aside, newest first."""
    found = newest_refusals(store, query.limit + 1, row_in(query.cursor))
    cursor = found[-2].id if len(found) > query.limit else None
    return page(request, [_refusal_json(each) for each in found[: query.limit]], cursor)


def _findings_json(record: RuleRecord) -> dict[str, Any]:
    return {name: getattr(record, name) for name in replies.Findings.model_fields}


def _life_json(life: Life) -> dict[str, Any]:
    times = {"start": rfc3339_or_none(life.start_s), "end": rfc3339(life.end_s)}
    return {name: times[name] if name in times else getattr(life, name) for name in replies.Life.model_fields}


def _refusal_json(refusal: KeptRefusal) -> dict[str, Any]:
    plain = {name: getattr(refusal, name) for name in ("id", "cause", "reason", "topic", "bearing")}
    payload = refusal.payload.decode(errors="backslashreplace")
    return plain | {"time": rfc3339(refusal.arrival_s), "payload": payload}
