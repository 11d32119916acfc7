"""The alerts, one alert, and the forms that act on it."""

from typing import Annotated, Literal

from fastapi import Query, Response
from pydantic import BaseModel, Field

from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAlert, Site
from bearingwatch.api.pages.forms import Posted, filled
from bearingwatch.api.pages.photos import photos_in
from bearingwatch.api.pages.rendering import Page, go_to, local_path, page_router
from bearingwatch.api.pages.setup.limits import rule_behind
from bearingwatch.api.schemas.requests import Name
from bearingwatch.api.work import editing_alerts, now
from bearingwatch.monitor.alerts.lifecycle import LONGEST_SHELF_D
from bearingwatch.rules.account import word_account
from bearingwatch.service.site import Service
from bearingwatch.storage import alerts
from bearingwatch.storage.alerts import Alert, AlertFilter
from bearingwatch.storage.jobs import job_of
from bearingwatch.storage.photos import add_photos, photos_of
from bearingwatch.storage.windows import muting_window
from bearingwatch.times import DAY_S

router = page_router()

_PER_PAGE = 30


class AlertForm(BaseModel):
    """The fields of all the alert's forms."""

    text: str = ""  # a comment, an assignee, a reason or a note
    finding: str = ""
    days: float = Field(1, gt=0, le=LONGEST_SHELF_D)
    back: str = ""


@router.get("/alerts")
def alerts_page(
    _: Viewer,
    view: Page,
    state: Literal["open", "shelved", "closed", "all"] = "open",
    category: Annotated[Name, Query()] = "",
    bearing: Annotated[Name, Query()] = "",
    rule: Annotated[Name, Query()] = "",
    after: Annotated[Name, Query()] = "",
) -> Response:
    wanted = AlertFilter(
        open={"open": True, "shelved": True, "closed": False}.get(state),
        state="shelved" if state == "shelved" else None,
        category=category or None,
        bearing=bearing or None,
        rule=rule or None,
    )
    order: Literal["urgent", "newest"] = "urgent" if wanted.open else "newest"
    return view.render(
        "alerts.html",
        found=alerts.list_alerts(view.store, wanted, order=order, limit=_PER_PAGE, after=after),
        total=alerts.count_alerts(view.store, wanted),
        wanted=wanted,
        state=state,
        after=after,
    )


@router.get("/alerts/{alert_id}")
def alert_page(_: Viewer, alert: PathAlert, view: Page) -> Response:
    store = view.store
    others = alerts.list_alerts(store, AlertFilter(open=True, bearing=alert.bearing)).items
    return view.render(
        "alert.html",
        alert=alert,
        asset=view.plant.assets.get(alert.bearing),
        seen=word_account(alert.account, view.fmt.units).seen,
        job=job_of(store, view.plant, alert),
        photos=photos_of(store, "alert_id", alert.id),
        has_limit=rule_behind(view.plant, alert) is not None,
        history=alerts.history_of(store, alert.id),
        others=[other for other in others if other.id != alert.id],
        window=muting_window(store, alert.machine, alert.bearing, view.fmt.now_s),
    )


@router.post("/alerts/{alert_id}/{action}")
def act_on_alert(
    account: Technician,
    alert: PathAlert,
    service: Site,
    action: Literal["acknowledge", "assign", "comment", "shelve", "unshelve", "close"],
    posted: Posted,
) -> Response:
    form = filled(AlertForm, posted)
    apply_form(service, alert, action, form, photos_in(posted), account.name, now())
    return go_to(local_path(form.back, f"/alerts/{alert.id}"), action)


def apply_form(
    service: Service, alert: Alert, action: str, form: AlertForm, jpegs: list[bytes], actor: str, now_s: float
) -> None:
    by = (actor, now_s)
    with editing_alerts(service, alert) as editor:
        add_photos(service.monitor.connection, "alert_id", alert.id, jpegs, now_s, actor)
        match action:
            case "acknowledge":
                editor.acknowledge(alert.id, *by)
            case "assign":
                editor.assign(alert.id, form.text, *by)
            case "comment":
                editor.comment(alert.id, form.text, *by)
            case "shelve":
                editor.shelve(alert.id, now_s + form.days * DAY_S, *by, form.text)
            case "unshelve":
                editor.unshelve(alert.id, *by)
            case "close":
                editor.close(alert.id, form.finding, *by, form.text)
