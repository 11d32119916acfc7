"""Statuses, readings and the work log."""

from typing import Annotated, Any

from fastapi import Body, Query, Request

from bearingwatch.api import work
from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAsset, RowId, Site, Store
from bearingwatch.api.routes.common import Reply, api_router, bounds_of, not_a_cursor, page, row_in
from bearingwatch.api.schemas import replies
from bearingwatch.api.schemas.requests import NewEvent, Paging, ReadingsQuery, TrendQuery
from bearingwatch.api.schemas.status import Status
from bearingwatch.errors import InputError
from bearingwatch.measurements import QUANTITIES, Reading
from bearingwatch.rules.knowledge import find_row
from bearingwatch.storage import events, statuses, trends
from bearingwatch.storage.browsing import Position, readings_after
from bearingwatch.storage.trends import Stretch
from bearingwatch.times import rfc3339

router = api_router("bearings")


@router.get("/bearings", response_model=replies.Page[Status])
def list_bearings(_: Viewer, request: Request, store: Store, query: Annotated[Paging, Query()]) -> Reply:
    """Statuses in the order of their ids."""
    found = statuses.statuses_after(store, query.cursor, query.limit + 1)
    return page(request, found[: query.limit], found[-2]["bearing"] if len(found) > query.limit else None)


@router.get("/bearings/{bearing}", response_model=Status)
def get_bearing(_: Viewer, asset: PathAsset, service: Site) -> Reply:
    """The status of one bearing."""
    return Reply(service.monitor.status(asset.id))


@router.get("/bearings/{bearing}/readings", response_model=replies.Page[replies.Reading])
def list_readings(
    _: Viewer, asset: PathAsset, request: Request, store: Store, query: Annotated[ReadingsQuery, Query()]
) -> Reply:
    """The stored readings, oldest first."""
    start_s, end_s = bounds_of(query)
    position = _position_in(query.cursor) if query.cursor else (start_s, -1)
    found = readings_after(store, asset.id, position, end_s, query.limit + 1)
    cursor = "_".join(map(repr, found[-2][0])) if len(found) > query.limit else None
    return page(request, [_reading_json(reading) for _, reading in found[: query.limit]], cursor)


@router.post("/bearings/{bearing}/readings", status_code=201, response_model=replies.AddedReadings)
def add_readings(
    _: Technician,
    asset: PathAsset,
    service: Site,
    body: Annotated[
        dict[str, Any] | list[Any], Body(examples=[{"velocity_rms_mm_s": 2.1, "temperature_c": 48}])
    ],
) -> Reply:
    """The payload of an MQTT `reading`: one, or a list. With a `time`, safe to repeat."""
    accepted, refused = work.add_readings(service, asset, body)
    return Reply({"accepted": accepted, "refused": refused, "status": service.monitor.status(asset.id)}, 201)


@router.get("/bearings/{bearing}/trend", response_model=replies.Trend)
def get_trend(_: Viewer, asset: PathAsset, store: Store, query: Annotated[TrendQuery, Query()]) -> Reply:
    """The readings thinned for a chart: the lowest, mean and highest value of each step of time."""
    (start_s, end_s), span = bounds_of(query), trends.trend_span(store, asset.id)
    if span is None or start_s > span[1] or end_s <= span[0]:
        return Reply({"step_s": None, "stretches": []})
    step_s = trends.step_for(max(start_s, span[0]), min(end_s, span[1]), query.points)
    found = trends.trend_of(store, asset.id, max(start_s, span[0]), min(end_s, span[1] + 1), step_s)
    return Reply({"step_s": step_s, "stretches": [_stretch_json(stretch) for stretch in found]})


@router.get("/bearings/{bearing}/events", response_model=replies.Page[replies.Event])
def list_events(
    _: Viewer, asset: PathAsset, request: Request, store: Store, query: Annotated[Paging, Query()]
) -> Reply:
    """The work log, newest first, with what has been undone."""
    offset = row_in(query.cursor)
    found = events.events_of(store, asset.id, query.limit + 1, offset)
    cursor = offset + query.limit if len(found) > query.limit else None
    return page(request, [logged.as_json() for logged in found[: query.limit]], cursor)


@router.post("/bearings/{bearing}/events", status_code=201, response_model=replies.AddedEvent)
def add_event(account: Technician, asset: PathAsset, service: Site, store: Store, body: NewEvent) -> Reply:
    """Log a regrease, a replacement or an observation, or ask to relearn. With a `time`, safe to repeat."""
    event = work.checked_event(asset, dict(body), account.name)
    warnings = [warning] if (warning := work.grease_warning(store, asset, event)) else []
    if "observation" in event.details:
        try:
            find_row(event.details["observation"])
        except InputError as error:
            warnings.append(f"Logged as a plain inspection: {error}")
    logged = work.logged_event(store, work.log_event(service, event))
    return Reply(logged.as_json() | {"warnings": warnings}, 201)


@router.post("/events/{event_id}/undo", response_model=replies.Event)
def undo_event(account: Technician, service: Site, store: Store, event_id: RowId) -> Reply:
    """Take an event back. It stays in the log, and the alerts that it ended return."""
    return Reply(work.undo(service, store, event_id, account.name).as_json())


def _position_in(cursor: str) -> Position:
    time_s, _, digest = cursor.partition("_")
    try:
        return float(time_s), row_in(digest or "none")
    except ValueError:
        raise not_a_cursor(cursor) from None


def _channel_json(each: Reading | Stretch) -> dict[str, Any]:
    return {"time": rfc3339(each.time_s), "axis": each.axis, "from_waveform": each.from_waveform}


def _reading_json(reading: Reading) -> dict[str, Any]:
    values = {name: value for name in QUANTITIES if (value := getattr(reading, name)) is not None}
    return _channel_json(reading) | {"values": values}


def _stretch_json(stretch: Stretch) -> dict[str, Any]:
    return _channel_json(stretch) | {
        "values": {name: each._asdict() for name, each in stretch.values.items()}
    }
