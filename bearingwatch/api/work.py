"""What people do, whether through a page or the API."""

import json
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fastapi import HTTPException

from bearingwatch.analytics.lubrication.greases import mixing_warning
from bearingwatch.collector.checks import RefusedError, checked_time, event_from
from bearingwatch.collector.native import PREFIX, decode
from bearingwatch.errors import InputError
from bearingwatch.measurements import Event, Message, Refusal
from bearingwatch.monitor.alerts.lifecycle import Alerts
from bearingwatch.plant.assets import Asset
from bearingwatch.plant.in_service import checked_details
from bearingwatch.service.site import Service
from bearingwatch.storage import events, windows
from bearingwatch.storage.alerts import Alert, find_alert, unfinished_alerts
from bearingwatch.storage.browsing import last_grease_named
from bearingwatch.storage.events import LoggedEvent
from bearingwatch.storage.fault_reports import REPORT_RULE
from bearingwatch.storage.windows import Window

DOUBLE_TAP_S = 30.0  # the same entry again within this counts once
_FINDINGS_BY_CONDITION = {"failed": "confirmed", "damaged": "confirmed", "good": "no_fault"}


def now() -> float:
    return round(time.time(), 6)


@contextmanager
def editing_alerts(service: Service, alert: Alert) -> Iterator[Alerts]:
    """Give the alerts of this one's bearing, and commit what is done to them."""
    if alert.bearing not in service.plant.assets:
        raise HTTPException(
            409, f"bearing '{alert.bearing}' has left the plant file; its alerts stay as they are"
        )
    with service.monitor.editing(alert.bearing) as tracked:
        yield tracked.alerts
        if alert.rule == REPORT_RULE:  # closing is what ends its condition
            tracked.review(now())


def checked_event(asset: Asset, fields: Mapping[str, Any], actor: str) -> Event:
    """Return the event of the fields, which are those of an MQTT event."""
    try:
        event = event_from(asset.id, checked_time(fields.get("time"), now()), fields, actor)
    except RefusedError as error:
        raise InputError(str(error)) from None
    if event.kind == "replaced":
        event.details = checked_details(asset, event.details)
    return event


def log_event(service: Service, event: Event) -> int:
    """Log the work, and return its id. What a replacement found is the finding of its damage alerts."""
    monitor, finding = service.monitor, _FINDINGS_BY_CONDITION.get(str(event.details.get("condition")))
    with monitor.transaction():
        was_open = [each for each in unfinished_alerts(monitor.connection, event.bearing) if not each.finding]
        event_id = monitor.log_event(event, now())
        for before in was_open if finding and event.kind == "replaced" else ():
            alert = find_alert(monitor.connection, before.id)
            is_about_it = before.category == "damage" or before.rule == REPORT_RULE
            if alert and finding and is_about_it and alert.finding == "replaced":
                with editing_alerts(service, alert) as editor:
                    editor.close(alert.id, finding, event.actor, now(), event.details.get("note", ""))
    return event_id


def add_readings(service: Service, asset: Asset, payload: object) -> tuple[int, list[str]]:
    """Take the payload of an MQTT reading. Return how many readings it held, and what was wrong in it."""
    site, now_s = service.plant.site, now()
    items = decode(Message(f"{PREFIX}/{site}/{asset.id}/reading", json.dumps(payload).encode(), now_s), site)
    readings = [each for each in items if not isinstance(each, Refusal)]
    with service.monitor.transaction() as batch:
        service.monitor.ingest(readings, now_s)
    reasons = [each.reason for each in (*items, *batch.refusals) if isinstance(each, Refusal)]
    if len(batch.refusals) >= len(readings):
        raise InputError(reasons[0] if reasons else "the list holds no reading")
    return len(readings) - len(batch.refusals), reasons


def logged_event(store: sqlite3.Connection, event_id: int) -> LoggedEvent:
    logged = events.find_event(store, event_id)
    if logged is None:
        raise HTTPException(404, f"there is no event {event_id}")
    return logged


def undo(service: Service, store: sqlite3.Connection, event_id: int, actor: str) -> LoggedEvent:
    service.monitor.undo_event(logged_event(store, event_id).id, actor, now())
    return logged_event(store, event_id)


def grease_inside(store: sqlite3.Connection, asset: Asset, time_s: float) -> str | None:
    """Return the grease last logged in this bearing's life, else the plant file's or the factory's."""
    return last_grease_named(store, asset.id, time_s, asset.installed_s) or asset.duty.grease.name


def grease_warning(store: sqlite3.Connection, asset: Asset, event: Event) -> str | None:
    """Return why the event's grease should not have gone on top of the one inside."""
    if event.kind != "regreased":
        return None
    inside = grease_inside(store, asset, event.time_s)
    as_in_plant_file = inside is not None and inside == asset.duty.grease.name
    return mixing_warning(asset.duty.lubricant if as_in_plant_file else inside, event.details.get("grease"))


def add_window(service: Service, window: Window) -> Window:
    monitor = service.monitor
    with monitor.transaction():
        return windows.add_window(monitor.connection, monitor.plant, window)


def end_window(service: Service, window_id: int, actor: str) -> None:
    with service.monitor.transaction():
        if not windows.end_window(service.monitor.connection, window_id, actor, now()):
            raise HTTPException(404, f"there is no maintenance window {window_id} still to end")
