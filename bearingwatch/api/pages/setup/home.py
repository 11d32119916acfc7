"""Where setting up begins: the machines, what is still to do, and the site's own fields."""

from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from fastapi import Query, Response

from bearingwatch.api.access import Admin
from bearingwatch.api.pages.fields import Field, Typed, changes_in, typed_from
from bearingwatch.api.pages.forms import Posted, texts_of
from bearingwatch.api.pages.paging import PageNumber, read_paged
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.schemas.requests import Name
from bearingwatch.errors import InputError
from bearingwatch.plant.editing.draft import Content, expect_revision, revision_of, set_fields
from bearingwatch.plant.editing.saving import is_writable
from bearingwatch.plant.model import Machine
from bearingwatch.storage.accounts import has_users

router = page_router()

_PER_PAGE = 30
_SITE_FIELDS = (
    Field("name", "Name of the site"),
    Field("timezone", "Time zone", hint="Such as Europe/Berlin."),
    Field("next_stop", "Next planned stop", "date", hint="Work that can wait is planned for it."),
    Field("url", "Address of these pages", hint="As phones reach them. It goes into labels and notices."),
)
_UNIT_FIELDS = (
    Field("temperature", "Temperature in", "choice", choices={"C": "°C", "F": "°F"}),
    Field("velocity", "Vibration in", "choice", choices={"mm/s": "mm/s", "in/s": "in/s"}),
)


@router.get("/setup")
def setup_page(_: Admin, view: Page, q: Annotated[Name, Query()] = "", page: PageNumber = 1) -> Response:
    def matching(limit: int, offset: int) -> list[Machine]:
        return view.index.machines_matching(q, offset + limit)[offset:]

    return view.render(
        "setup/home.html",
        found=read_paged(matching, page, _PER_PAGE),
        q=q,
        has_users=has_users(view.store),
        is_writable=is_writable(view.service.editor.path),
    )


@router.get("/setup/site")
def site_form(_: Admin, view: Page) -> Response:
    typed = _typed_from(view.service.editor.content())
    return _render_site(view, typed | {"revision": revision_of(typed)})


@router.post("/setup/site")
def change_site(account: Admin, view: Page, posted: Posted) -> Response:
    typed = texts_of(posted)

    def change(content: Content) -> None:
        expect_revision(_typed_from(content), typed.get("revision", ""), "the site’s settings")
        display = content.get("display") or {}
        if units := changes_in(_UNIT_FIELDS, typed, display):
            set_fields(content, {"display": display | units})
        set_fields(content, changes_in(_SITE_FIELDS, typed, content))

    try:
        view.service.editor.save(change, account.name, "Changed the site’s settings")
    except InputError as error:
        return _render_site(view, typed, error)
    return go_to("/setup", "saved")


def _typed_from(content: Content) -> Typed:
    return typed_from(_SITE_FIELDS, content) | typed_from(_UNIT_FIELDS, content.get("display") or {})


def _render_site(view: View, typed: Typed, error: InputError | None = None) -> Response:
    return view.render_form(
        "setup/site.html", error, fields=(*_SITE_FIELDS, *_UNIT_FIELDS), typed=typed, zones=_zones()
    )


@cache
def _zones() -> list[str]:
    return sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC")
