"""The work log: logging work, taking it back, and the makers' advice on what was noticed."""

from functools import partial
from typing import Annotated, Any, Literal

from fastapi import Form, HTTPException, Response
from pydantic import BaseModel

from bearingwatch.analytics.lubrication.greases import GREASES
from bearingwatch.api import work
from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAsset, RowId
from bearingwatch.api.pages.bearing import render_tab
from bearingwatch.api.pages.forms import Posted, filled, number_in
from bearingwatch.api.pages.mounting import carried_details
from bearingwatch.api.pages.paging import PageNumber, read_paged
from bearingwatch.api.pages.photos import photos_in
from bearingwatch.api.pages.rendering import Page, View, bearing_path, go_to, local_path, page_router
from bearingwatch.api.schemas.requests import Name, Text
from bearingwatch.catalog.mounting.checks import Check, stored_checks
from bearingwatch.errors import InputError
from bearingwatch.measurements import Event, EventKind
from bearingwatch.monitor.regrease import regrease_result
from bearingwatch.plant.assets import Asset
from bearingwatch.plant.in_service import checked_details
from bearingwatch.rules import knowledge
from bearingwatch.storage import events
from bearingwatch.storage.photos import add_photos, photos_of
from bearingwatch.times import EARLIEST_S, MINUTE_S

router = page_router()

_PER_PAGE = 20


class WorkForm(BaseModel):
    when: Name = ""  # empty is now
    grease: Name = ""
    quantity_g: Name = ""
    observation: Name = ""
    condition: Literal["", "failed", "damaged", "good"] = ""  # of a bearing that was taken out
    follow_up: Literal["", "soon", "now"] = ""  # of what was noticed
    note: Text = ""
    warned_of: Name = ""  # the grease whose warning has been shown
    measured: Text = ""  # on the mounting sheet
    back: str = ""


@router.get("/bearings/{bearing}/log")
def log_page(_: Viewer, asset: PathAsset, view: Page, page: PageNumber = 1, judge: int = 0) -> Response:
    """A regrease takes days of readings to judge, so only one is: that with the id `judge`, or the newest."""
    store = view.store
    found = read_paged(partial(events.events_of, store, asset.id), page, _PER_PAGE)
    regreases = [each for each in found.items if each.event.kind == "regreased" and not each.undone_s]
    judged = [each for each in regreases if each.id == judge] or regreases[:1]
    return render_tab(
        view,
        asset,
        "log",
        found=found,
        results={each.id: regrease_result(store, asset, each.event.time_s) for each in judged},
        warnings={each.id: work.grease_warning(store, asset, each.event) for each in regreases},
        checks={each.id: stored_checks(each.event.details) for each in found.items},
        photos={each.id: photos_of(store, "event_id", each.id) for each in found.items},
        rows=knowledge.rows(),
        lives=events.lives_of(store, asset.id),
    )


@router.get("/bearings/{bearing}/log/{kind}")
def work_form(
    _: Technician, asset: PathAsset, view: Page, kind: EventKind, back: str = "", measured: Text = ""
) -> Response:
    form = WorkForm(back=back, measured=measured)
    if kind == "regreased":
        quantity_g = asset.duty.grease.quantity_g
        form.grease = work.grease_inside(view.store, asset, view.fmt.now_s) or ""
        form.quantity_g = "" if quantity_g is None else f"{round(quantity_g, 1):g}"
    return _render_form(view, asset, kind, form)


@router.post("/bearings/{bearing}/log/{kind}")
def log_work(account: Technician, asset: PathAsset, view: Page, kind: EventKind, posted: Posted) -> Response:
    form, monitor = filled(WorkForm, posted), view.service.monitor
    try:
        jpegs = photos_in(posted)
        event = work.checked_event(asset, _fields_of(view, kind, form), account.name)
    except InputError as error:
        return _render_form(view, asset, kind, form, problem=str(error))
    warning = work.grease_warning(view.store, asset, event)
    if warning and form.warned_of != form.grease:
        return _render_form(view, asset, kind, form, warning=warning)
    with monitor.transaction():
        repeated = None if form.when else _just_logged(view, event)
        event_id = repeated or work.log_event(view.service, event)
        add_photos(monitor.connection, "event_id", event_id, jpegs, work.now(), account.name)
    return go_to(local_path(form.back, bearing_path(asset.id)), f"logged-{event_id}")


@router.post("/events/{event_id}/undo")
def undo_work(
    account: Technician, view: Page, event_id: RowId, back: Annotated[str, Form()] = ""
) -> Response:
    logged = work.undo(view.service, view.store, event_id, account.name)
    return go_to(local_path(back, bearing_path(logged.event.bearing, "log")), "undone")


@router.get("/bearings/{bearing}/symptoms/{kind}")
def symptoms_page(
    _: Viewer, asset: PathAsset, view: Page, kind: Literal["noise", "heat", "opened", "precaution"]
) -> Response:
    return view.render("bearing/symptoms.html", asset=asset, kind=kind, rows=knowledge.observations(kind))


@router.get("/bearings/{bearing}/advice/{row_id}")
def advice_page(_: Viewer, asset: PathAsset, view: Page, row_id: str) -> Response:
    row = next((row for row in knowledge.observations() if row.id == row_id), None)
    if row is None:
        raise HTTPException(404, "the makers' tables have no such row")
    with view.service.monitor.reading(asset.id) as tracked:
        advice = tracked.advise(row.id)
    return view.render("bearing/advice.html", asset=asset, row=row, advice=advice)


def _fields_of(view: View, kind: EventKind, form: WorkForm) -> dict[str, Any]:
    fields: dict[str, Any] = {"kind": kind}
    fields |= {
        name: text
        for name in ("grease", "observation", "condition", "follow_up", "note")
        if (text := getattr(form, name).strip())
    }
    if kind == "replaced":
        fields |= carried_details(form.measured)
    if form.quantity_g.strip():
        fields["quantity_g"] = number_in(form.quantity_g, "Amount", "gram")
    if form.when:
        fields["time"] = view.fmt.from_field(form.when)
        if not EARLIEST_S <= fields["time"] <= view.fmt.now_s + MINUTE_S:
            raise InputError(
                f"pick a time that has passed; at the site it is {view.fmt.when(view.fmt.now_s)}"
            )
    return fields


def _just_logged(view: View, event: Event) -> int | None:
    """Return the id of the same work from the same hand a moment ago, as after a double tap."""
    for logged in events.events_of(view.store, event.bearing, 3):
        earlier = logged.event
        is_same = (earlier.kind, earlier.details, earlier.actor) == (event.kind, event.details, event.actor)
        if is_same and logged.undone_s is None and abs(event.time_s - earlier.time_s) < work.DOUBLE_TAP_S:
            return logged.id
    return None


def _render_form(
    view: View, asset: Asset, kind: EventKind, form: WorkForm, problem: str = "", warning: str = ""
) -> Response:
    checks: list[Check] = []
    try:
        checks = stored_checks(checked_details(asset, carried_details(form.measured)))
    except InputError as error:
        problem = problem or str(error)
    return view.render(
        "bearing/work.html",
        422 if problem else 200,
        asset=asset,
        kind=kind,
        form=form,
        back=local_path(form.back, bearing_path(asset.id)),
        problem=problem,
        warning=warning,
        checks=checks,
        greases=GREASES,
        looks=knowledge.observations("opened"),
    )
