"""Who is told of alerts: the notice routes, with a test for each."""

import time
from typing import Annotated

from fastapi import HTTPException, Query, Response

from bearingwatch.api.access import Admin
from bearingwatch.api.pages import words
from bearingwatch.api.pages.fields import Field, FieldError, Typed, changes_in, typed_from
from bearingwatch.api.pages.forms import Posted, texts_of
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.pages.setup.destinations import SECURITIES, Destination, described, destination_from
from bearingwatch.api.schemas.requests import Name
from bearingwatch.errors import InputError
from bearingwatch.notify.wording import Wording
from bearingwatch.plant.editing.draft import Content, expect_revision, revision_of, set_fields
from bearingwatch.plant.editing.machines import free_id

router = page_router()

RouteName = Annotated[Name, Query(alias="name")]
_SEVERITIES = {"warning": "Warnings and worse", "critical": "Critical alerts only", "info": "Every alert"}
_FIELDS = (
    Field("severity", "Told at once of", "choice", hint="Lesser ones come once a day.", choices=_SEVERITIES),
    Field(
        "after_min", "Only if unacknowledged after", "number", "min", "For an escalation. Empty is at once."
    ),
)
_FILTERS = ("categories", "machines")


@router.get("/setup/notices")
def notices_page(_: Admin, view: Page) -> Response:
    return _render_list(view)


@router.get("/setup/notices/route")
def route_form(_: Admin, view: Page, name: RouteName = "") -> Response:
    route = _written(view.service.editor.content(), name) if name else {}
    typed = typed_from(_FIELDS, route) | {"revision": revision_of(route), "kind": "same" if name else "mail"}
    return _render_form(view, name, typed, {each: route.get(each) or [] for each in _FILTERS})


@router.post("/setup/notices/route")
def save_route(account: Admin, view: Page, posted: Posted, name: RouteName = "") -> Response:
    typed = texts_of(posted)
    filters = {each: [str(value) for value in posted.getlist(each)] for each in _FILTERS}

    def change(content: Content) -> None:
        notices = content.get("notices") or {}
        routes = notices.get("routes") or []
        if name:
            route = _written(content, name)
            expect_revision(route, typed.get("revision", ""), "this recipient")
        else:
            route = {"name": free_id(typed["label"], {each["name"] for each in routes})}
            set_fields(content, {"notices": notices | {"routes": [*routes, route]}})
        set_fields(route, destination.fields | changes_in(_FIELDS, typed, route))
        set_fields(
            route, {each: to or None for each, to in filters.items() if {*to} != {*(route.get(each) or ())}}
        )

    try:
        if not name and not typed.get("label", "").strip():
            raise FieldError("give it a name", "label")
        destination = Destination({}, {}) if name and typed.get("kind") == "same" else destination_from(typed)
        summary = f"Changed the notices to {name}" if name else f"Added notices to {typed['label'][:64]}"
        view.service.editor.save(change, account.name, summary, destination.secrets)
    except InputError as error:
        return _render_form(view, name, typed, filters, error)
    return go_to("/setup/notices", "route")


@router.post("/setup/notices/remove")
def remove_route(account: Admin, view: Page, posted: Posted) -> Response:
    name = str(posted.get("name"))

    def change(content: Content) -> None:
        route = _written(content, name)
        expect_revision(route, str(posted.get("revision")), "this recipient")
        content["notices"]["routes"].remove(route)

    view.service.editor.save(change, account.name, f"Stopped the notices to {name}")
    return go_to("/setup/notices", "saved")


@router.post("/setup/notices/test")
def send_test(_: Admin, view: Page, posted: Posted) -> Response:
    from bearingwatch.notify.delivery import DeliveryError, deliver  # Apprise is slow to load

    plant, name = view.plant, posted.get("name")
    route = next((each for each in plant.file.notices.routes if each.name == name), None)
    if route is None:
        raise HTTPException(404, "there is no such recipient")
    wording = Wording(plant, str(view.request.base_url).rstrip("/"), time.time())
    try:
        deliver(route, wording.test(route.name), plant.secrets())
    except DeliveryError as error:
        return _render_list(view, f"the test to {route.name} failed: {error}")
    return go_to("/setup/notices", "tested")


def _written(content: Content, name: str) -> Content:
    routes: list[Content] = (content.get("notices") or {}).get("routes") or []
    for route in routes:
        if route["name"] == name:
            return route
    raise HTTPException(404, "there is no such recipient; it may have been removed")


def _render_list(view: View, problem: str = "") -> Response:
    secrets = view.plant.secrets()
    routes = [(route, described(route, secrets)) for route in view.plant.file.notices.routes]
    return view.render("setup/notices.html", routes=routes, severities=_SEVERITIES, problem=problem)


def _render_form(
    view: View, name: str, typed: Typed, filters: dict[str, list[str]], error: InputError | None = None
) -> Response:
    chosen = filters["machines"]
    machines = {each: each for each in chosen if each not in view.index.machines}  # another site's
    machines |= {each.id: each.name or each.id for each in view.offered_machines(chosen)}
    return view.render_form(
        "setup/route.html",
        error,
        name=name,
        typed=typed,
        Field=Field,
        fields=_FIELDS,
        securities=SECURITIES,
        filters=filters,
        choices={"categories": words.CATEGORIES, "machines": machines},
    )
