"""Alerts, and what people do with them."""

import sqlite3
from typing import Annotated

from fastapi import Query, Request

from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAlert, Site, Store
from bearingwatch.api.routes.common import Reply, api_router, page
from bearingwatch.api.schemas import replies
from bearingwatch.api.schemas.requests import AlertsQuery, Assignment, Closing, Comment, Shelving
from bearingwatch.api.work import editing_alerts, now
from bearingwatch.service.site import Service
from bearingwatch.storage import alerts
from bearingwatch.storage.alerts import Alert, AlertFilter
from bearingwatch.times import parse_time

router = api_router("alerts")
_ONE = "/alerts/{alert_id}"


@router.get("/alerts", response_model=replies.Page[replies.Alert])
def list_alerts(
    _: Viewer, request: Request, service: Site, store: Store, query: Annotated[AlertsQuery, Query()]
) -> Reply:
    """The open alerts, most urgent first. `state=all` includes the closed ones."""
    wanted = AlertFilter(
        open=True if query.state == "open" else None,
        state=None if query.state in ("open", "all") else query.state,
        **query.model_dump(include=set(AlertFilter._fields) - {"state"}),
    )
    found = alerts.list_alerts(store, wanted, order=query.order, limit=query.limit, after=query.cursor)
    return page(request, [alert.as_json(service.plant.file.display) for alert in found.items], found.next)


@router.get(_ONE, response_model=replies.AlertWithHistory)
def get_alert(_: Viewer, alert: PathAlert, service: Site, store: Store) -> Reply:
    """One alert, with all that has happened to it."""
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/acknowledge", response_model=replies.AlertWithHistory)
def acknowledge(account: Technician, alert: PathAlert, service: Site, store: Store) -> Reply:
    """Say that it has been seen, which stops its escalation. Safe to repeat."""
    with editing_alerts(service, alert) as editor:
        alert = editor.acknowledge(alert.id, account.name, now())
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/assign", response_model=replies.AlertWithHistory)
def assign(account: Technician, alert: PathAlert, service: Site, store: Store, body: Assignment) -> Reply:
    """Give it to a person or a crew."""
    with editing_alerts(service, alert) as editor:
        alert = editor.assign(alert.id, body.assignee, account.name, now())
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/comment", response_model=replies.AlertWithHistory)
def comment(account: Technician, alert: PathAlert, service: Site, store: Store, body: Comment) -> Reply:
    """Add a line to its history."""
    with editing_alerts(service, alert) as editor:
        alert = editor.comment(alert.id, body.text, account.name, now())
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/shelve", response_model=replies.AlertWithHistory)
def shelve(account: Technician, alert: PathAlert, service: Site, store: Store, body: Shelving) -> Reply:
    """Put it aside for up to 90 days. It comes back sooner if it gets worse."""
    with editing_alerts(service, alert) as editor:
        alert = editor.shelve(alert.id, parse_time(body.until), account.name, now(), body.reason)
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/unshelve", response_model=replies.AlertWithHistory)
def unshelve(account: Technician, alert: PathAlert, service: Site, store: Store) -> Reply:
    """Bring it back before its time."""
    with editing_alerts(service, alert) as editor:
        alert = editor.unshelve(alert.id, account.name, now())
    return _with_history(service, store, alert)


@router.post(f"{_ONE}/close", response_model=replies.AlertWithHistory)
def close(account: Technician, alert: PathAlert, service: Site, store: Store, body: Closing) -> Reply:
    """Close it with what was found. On a closed alert, this corrects the finding."""
    with editing_alerts(service, alert) as editor:
        alert = editor.close(alert.id, body.finding, account.name, now(), body.note)
    return _with_history(service, store, alert)


def _with_history(service: Service, store: sqlite3.Connection, alert: Alert) -> Reply:
    history = [entry.as_json() for entry in alerts.history_of(store, alert.id)]
    return Reply(alert.as_json(service.plant.file.display) | {"history": history})
