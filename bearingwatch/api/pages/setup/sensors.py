"""Connecting a sensor: what arrives on the broker, what it means, and whose it is."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

from fastapi import Query, Response

from bearingwatch.api.access import Admin
from bearingwatch.api.pages.fields import Typed
from bearingwatch.api.pages.forms import Posted, texts_of
from bearingwatch.api.pages.paging import PageNumber, paged
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.pages.setup import sensor_form
from bearingwatch.collector.broker import is_loopback
from bearingwatch.collector.sources.discovery import Seen
from bearingwatch.errors import InputError
from bearingwatch.plant.editing.draft import ConflictError, Content, revision_of
from bearingwatch.plant.sources import check_topic_filter, preset_named
from bearingwatch.storage.browsing import refused_topics

router = page_router()

Topic = Annotated[str, Query(max_length=1000)]
_BROKER_TROUBLES = ("turned_away", "not_subscribed", "gap")
_TROUBLES_SHOWN = 5
_PER_PAGE = 50


class Connection(NamedTuple):
    topic: str
    device: str | None  # None where the whole entry is one sensor's
    targets: list[str]  # bearings and machines
    revision: str  # of its entry in `sources`


@router.get("/setup/sensors")
def sensors_page(_: Admin, view: Page, q: Topic = "", page: PageNumber = 1) -> Response:
    listener, settings = view.service.listener, view.service.settings
    listener.listen()
    connections = list(_connections(view.service.editor.content()))
    found = [each for each in connections if not q or q.casefold() in f"{each[:3]}".casefold()]
    return view.render(
        "setup/sensors.html",
        listener=listener,
        heard=listener.heard(),
        connected_topics={each.topic for each in connections},
        found=paged(found, page, _PER_PAGE),
        total=len(connections),
        q=q,
        troubles=refused_topics(view.store, _TROUBLES_SHOWN, causes=_BROKER_TROUBLES),
        is_local_only=settings.broker is None and is_loopback(settings.mqtt_host),
    )


@router.post("/setup/sensors/listen")
def narrow_listening(_: Admin, view: Page, posted: Posted) -> Response:
    topic_filter = str(posted.get("topic", "")).strip() or "#"
    check_topic_filter(topic_filter)
    view.service.listener.listen(topic_filter)
    return go_to("/setup/sensors")


@router.get("/setup/sensors/new")
def sensor_form_page(_: Admin, view: Page, topic: Topic = "", preset: Topic = "") -> Response:
    seen = _heard(view, topic, preset)
    return _render_form(view, seen, sensor_form.first_typed(seen) if seen else {})


@router.post("/setup/sensors/new")
def connect_sensor(
    account: Admin, view: Page, posted: Posted, topic: Topic = "", preset: Topic = ""
) -> Response:
    seen, typed = _heard(view, topic, preset), texts_of(posted)
    if seen is None or typed.get("do") != "save":
        return _render_form(view, seen, typed)
    try:
        source = sensor_form.source_from(seen, typed)
        summary = f"Connected {topic[:100]} to {typed['target'].partition(':')[2]}"
        view.service.editor.save(
            lambda content: sensor_form.add_source(content, source), account.name, summary
        )
    except InputError as error:
        return _render_form(view, seen, typed, error)
    return go_to("/setup/sensors", "sensor")


@router.post("/setup/sensors/remove")
def disconnect_sensor(account: Admin, view: Page, posted: Posted) -> Response:
    typed = texts_of(posted)

    def change(content: Content) -> None:
        sources = content.get("sources") or []
        source = next((each for each in sources if revision_of(each) == typed.get("revision")), None)
        if source is None:
            raise ConflictError("someone else has changed this sensor meanwhile, so nothing was saved")
        devices = source.get("devices") or {}
        if typed.get("device") in devices:
            devices[typed["device"]] = None
        if not any(devices.values()):
            sources.remove(source)

    view.service.editor.save(change, account.name, "Disconnected a sensor")
    return go_to("/setup/sensors", "saved")


def _heard(view: View, topic: str, preset: str) -> Seen | None:
    view.service.listener.listen()
    heard = view.service.listener.heard()
    return next((each for each in heard if (each.topic, each.preset or "") == (topic, preset)), None)


def _connections(content: Content) -> Iterator[Connection]:
    for source in content.get("sources") or []:
        topic, revision = source.get("topic") or _topic_of_preset(source), revision_of(source)
        if devices := source.get("devices"):
            yield from (Connection(topic, name, [to], revision) for name, to in devices.items() if to)
        else:
            named = (
                part.get("bearing") or part.get("machine") for part in (source, *(source.get("fields") or ()))
            )
            yield Connection(topic, None, list(dict.fromkeys(filter(None, named))), revision)


def _topic_of_preset(source: Content) -> str:
    return preset_named(source["preset"].lower().replace("-", "_")).topic or ""


def _machine_of(view: View, target: str) -> list[str]:
    whose, _, name = target.partition(":")
    asset = view.plant.assets.get(name) if whose == "bearing" else None
    return [asset.machine.id if asset else name]


def _render_form(view: View, seen: Seen | None, typed: Typed, refusal: InputError | None = None) -> Response:
    values, error = [], refusal
    if seen and typed.get("target") and not refusal:
        try:
            messages = view.service.listener.messages_on(seen.topic)
            values = sensor_form.converted(view.plant, seen, sensor_form.source_from(seen, typed), messages)
        except InputError as found:
            error = found
    return view.render_form(
        "setup/sensor.html",
        refusal,
        seen=seen,
        machines=view.offered_machines(_machine_of(view, typed.get("target", ""))),
        typed=typed,
        numbers=sensor_form.numbers_in(seen) if seen else [],
        value_fields=sensor_form.VALUE_FIELDS,
        same_format=sensor_form.SAME_FORMAT,
        values=values,
        problem=str(error or ""),
        at_fault=error.path[0] if error and error.path else "",
    )
