"""The report, maintenance windows and the system's own condition."""

from functools import partial
from math import inf
from typing import Annotated

from fastapi import Form, Query, Response
from pydantic import BaseModel

from bearingwatch.api import work
from bearingwatch.api.access import Admin, Technician, Viewer
from bearingwatch.api.context import RowId, Site
from bearingwatch.api.pages.paging import PageNumber, read_paged
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.schemas.requests import Name, Text
from bearingwatch.errors import InputError
from bearingwatch.service.vitals import vitals_of
from bearingwatch.storage.browsing import refused_topics
from bearingwatch.storage.events import lives_between
from bearingwatch.storage.findings import findings_report
from bearingwatch.storage.notices import newest_notices
from bearingwatch.storage.windows import Window, windows_ending_after
from bearingwatch.times import DAY_S, HOUR_S

router = page_router()

_PER_PAGE = 30
_NOTICES_SHOWN = 20
_USUAL_WINDOW_S = 4 * HOUR_S


class WindowForm(BaseModel):
    machine: Name = ""  # empty is the whole site
    start: Name = ""
    end: Name = ""
    reason: Text = ""


@router.get("/report")
def report_page(
    _: Viewer, view: Page, days: Annotated[int, Query(ge=1, le=36_600)] = 365, page: PageNumber = 1
) -> Response:
    start_s = view.fmt.now_s - days * DAY_S
    lives = read_paged(partial(lives_between, view.store, start_s, inf), page, _PER_PAGE)
    return view.render("report.html", report=findings_report(view.store, start_s), lives=lives, days=days)


@router.get("/windows")
def windows_page(_: Viewer, view: Page, machine: Annotated[Name, Query()] = "") -> Response:
    end = view.fmt.for_field(view.fmt.now_s + _USUAL_WINDOW_S)
    return _render_windows(view, WindowForm(machine=machine, end=end))


@router.post("/windows")
def plan_window(account: Technician, view: Page, form: Annotated[WindowForm, Form()]) -> Response:
    try:
        start_s = view.fmt.from_field(form.start) if form.start else work.now()
        end_s = view.fmt.from_field(form.end)
        if end_s <= view.fmt.now_s:
            raise InputError(f"that end has passed; at the site it is {view.fmt.when(view.fmt.now_s)}")
        work.add_window(
            view.service, Window(start_s, end_s, form.machine or None, None, form.reason, account.name)
        )
    except InputError as error:
        return _render_windows(view, form, error)
    return go_to("/windows", "window")


@router.post("/windows/{window_id}/end")
def call_off_window(account: Technician, service: Site, window_id: RowId) -> Response:
    work.end_window(service, window_id, account.name)
    return go_to("/windows", "window-ended")


@router.get("/system")
def system_page(_: Admin, view: Page, page: PageNumber = 1) -> Response:
    return view.render(
        "system.html",
        vitals=vitals_of(view.service, view.store),
        broker=str(view.service.broker),
        refused=read_paged(partial(refused_topics, view.store), page, _PER_PAGE),
        notices=newest_notices(view.store, _NOTICES_SHOWN),
    )


def _render_windows(view: View, form: WindowForm, refusal: InputError | None = None) -> Response:
    windows = windows_ending_after(view.store, view.fmt.now_s)
    return view.render_form("windows.html", refusal, windows=windows, form=form)
