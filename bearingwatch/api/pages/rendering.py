"""From a route to a page, and on to the next one."""

import re
import sqlite3
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from bearingwatch import __version__
from bearingwatch.api import guards
from bearingwatch.api.access import LOGIN_COOKIE, csrf_token, host_name
from bearingwatch.api.context import Index, Site, Store
from bearingwatch.api.failures import Failure, failure_of
from bearingwatch.api.pages import words
from bearingwatch.api.pages.assets import static_url
from bearingwatch.api.pages.field_names import label_of, plain_words
from bearingwatch.api.pages.formats import Formats, sentence, small_start
from bearingwatch.api.plant_index import PlantIndex
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.model import Machine
from bearingwatch.service.site import Service
from bearingwatch.storage.accounts import Account, accounts
from bearingwatch.storage.alerts import AlertFilter, count_alerts
from bearingwatch.storage.events import find_event

Days = Annotated[int, Query(ge=1, le=3660)]
_MOST_OFFERED = 100  # machines in a list to pick from; the others are found by their names
_MOST_COUNTED = 100  # new alerts; the menu then shows 99+
_DONE_COOKIE = "bearingwatch_done"  # carries a confirmation across one redirect
_LOCAL_PATH = re.compile(r"/(?!/)[\w\-.~%/?&=+:,]{0,2000}", re.ASCII)

_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(zip=zip, words=words, guards=guards, static_url=static_url, version=__version__)
_templates.filters.update(
    sentence=sentence, small_start=small_start, count="{:,}".format, plain=plain_words, label=label_of
)


def page_router() -> APIRouter:
    return APIRouter(include_in_schema=False)


def local_path(wanted: str, otherwise: str = "/") -> str:
    """Return `wanted` only if it leads to a page of this server."""
    return wanted if _LOCAL_PATH.fullmatch(wanted) else otherwise


def bearing_path(bearing: str, tab: str = "") -> str:
    return f"/bearings/{quote(bearing)}{tab and '/'}{tab}"


def machine_path(machine: str) -> str:
    return f"/machines/{quote(machine)}"


def go_to(path: str, done: str = "") -> Response:
    """Redirect after a form. `done` is a key of words.DONE, or `logged-` and an event's id."""
    response = RedirectResponse(path, 303)
    if done:
        response.set_cookie(_DONE_COOKIE, done, max_age=60, httponly=True, samesite="lax")
    return response


def render_bare(
    template: str, status: int = 200, headers: Mapping[str, str] | None = None, **values: Any
) -> Response:
    """Render with nothing of the plant, as for someone who has not logged in."""
    html = _templates.get_template(template).render(values)
    return HTMLResponse(html, status, {"Cache-Control": "private, no-cache", **(headers or {})})


def failure_page(request: Request, failure: Failure) -> Response:
    if failure.status == 401:
        wanted = _address_of(request) if request.method == "GET" else "/"
        return go_to(f"/login?{urlencode({'next': wanted})}")
    return render_bare("failure.html", failure.status, failure.headers, failure=failure)


def _address_of(request: Request, **changed: object) -> str:
    query = {name: value for name, value in {**request.query_params, **changed}.items() if value}
    return quote(request.scope["path"]) + (f"?{urlencode(query)}" if query else "")


@dataclass
class View:
    """What every page of a caller with a role needs."""

    request: Request
    service: Service
    store: sqlite3.Connection
    index: PlantIndex

    @property
    def plant(self) -> Plant:
        return self.index.plant

    @cached_property
    def fmt(self) -> Formats:
        return Formats(self.plant, time.time())

    def broker_host(self) -> str:
        """Return the name by which a sensor reaches the broker."""
        settings = self.service.settings
        is_ours_and_open = settings.broker is None and settings.mqtt_host in ("0.0.0.0", "::")
        return host_name(self.request) if is_ours_and_open else self.service.broker.host

    def technicians(self) -> list[str]:
        return [user.name for user in accounts(self.store, "users") if user.may_act_as("technician")]

    def offered_machines(self, chosen: Iterable[str] = ()) -> list[Machine]:
        """Return those to pick from: the first that match the query's `find`, and those chosen already."""
        found = self.index.machines_matching(self.request.query_params.get("find", "")[:200], _MOST_OFFERED)
        listed, machines = {each.id for each in found}, self.index.machines
        return [machines[each] for each in chosen if each in machines and each not in listed] + found

    def render_form(self, template: str, refusal: InputError | None, /, **values: Any) -> Response:
        """A form that was refused says why, and marks the input at fault."""
        said = {
            "problem": str(refusal or ""),
            "at_fault": refusal.path[-1] if refusal and refusal.path else "",
        }
        return self.render(template, failure_of(refusal).status if refusal else 200, **said | values)

    def render(self, template: str, http_status: int = 200, /, **values: Any) -> Response:
        request = self.request
        account: Account = request.state.account
        done = request.cookies.get(_DONE_COOKIE, "")
        event_id = re.fullmatch(r"logged-([0-9]{1,15})", done)
        shared = {
            "view": self,
            "plant": self.plant,
            "offers_all": len(self.plant.file.machines) <= _MOST_OFFERED,
            "fmt": self.fmt,
            "account": account,
            "may_act": account.may_act_as("technician"),
            "logged_in": LOGIN_COOKIE in request.cookies,
            "csrf": csrf_token(request),
            "here": _address_of(request),
            "here_with": lambda **changed: _address_of(request, **changed),
            "bearing_path": bearing_path,
            "machine_path": machine_path,
            "new_alerts": count_alerts(
                self.store, AlertFilter(open=True, state="unacknowledged"), _MOST_COUNTED
            ),
            "ingest_problem": self.service.pipeline.problem,
            "plant_refusal": self.service.plant_watcher.refusal,
            "done": words.DONE.get(done),
            "just_logged": find_event(self.store, int(event_id[1])) if event_id else None,
        }
        html = _templates.get_template(template).render(shared | values)
        response = HTMLResponse(html, http_status, {"Cache-Control": "private, no-cache"})
        if done:
            response.delete_cookie(_DONE_COOKIE)
        return response


async def _view(request: Request, service: Site, store: Store, index: Index) -> View:
    return View(request, service, store, index)


Page = Annotated[View, Depends(_view)]
