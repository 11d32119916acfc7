"""The measuring round: readings from a hand-held instrument, typed in at the machine."""

from math import inf
from typing import Annotated

from fastapi import Query, Response

from bearingwatch.api import work
from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAsset
from bearingwatch.api.pages.forms import Posted, metric_number, texts_of
from bearingwatch.api.pages.paging import PageNumber, paged
from bearingwatch.api.pages.rendering import Page, View, bearing_path, go_to, page_router
from bearingwatch.api.pages.round_points import Point, point_of, round_of
from bearingwatch.api.pages.words import CHOSEN_FINDINGS, ROUND_FIELDS
from bearingwatch.api.schemas.requests import Name
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Asset
from bearingwatch.storage.alerts import AlertFilter, list_alerts

router = page_router()

_PER_PAGE = 150  # all of a day's walk, as the next page may be out of reach


@router.get("/measure")
def round_page(
    _: Viewer, view: Page, area: Annotated[Name, Query()] = "", every: bool = False, page: PageNumber = 1
) -> Response:
    by_hand = view.index.measured_by_hand
    visits = round_of(view.store, [each for each in by_hand if area in ("", each.machine.area)])
    found = paged([each for each in visits if every or each.is_due(view.fmt.now_s)], page, _PER_PAGE)
    return view.render(
        "measure.html",
        found=found,
        points=[(each, point_of(view.store, each.asset)) for each in found.items],
        has_round=bool(by_hand),
        next_due_s=None if found.total else min(filter(None, (each.due_s for each in visits)), default=None),
        areas=list(filter(None, dict.fromkeys(each.machine.area for each in by_hand))),
        area=area,
        every=every,
    )


@router.get("/bearings/{bearing}/measure")
def point_page(_: Technician, asset: PathAsset, view: Page, saved: bool = False) -> Response:
    return _render_point(view, asset, {}, saved=saved)


@router.post("/bearings/{bearing}/measure")
def take_reading(_: Technician, asset: PathAsset, view: Page, posted: Posted) -> Response:
    """With a `time`, as the script sends it, the same reading counts once however often it comes."""
    typed, point = texts_of(posted), point_of(view.store, asset)
    try:
        values = {
            name: metric_number(typed[name], label, unit, view.fmt.units)
            for name, (label, unit) in ROUND_FIELDS.items()
            if typed.get(name, "").strip()
        }
        if not values:
            raise InputError("type the vibration, the temperature or both")
        ranges = {name: point.likely_range(name) for name in values}
        unlikely = [name for name, (low, high) in ranges.items() if not low <= values[name] <= high]
        if unlikely and not typed.get("confirmed"):
            return _render_point(view, asset, typed, unlikely=unlikely)
        if typed.get("time") or not _was_just_saved(point, values, view.fmt.now_s):
            work.add_readings(view.service, asset, values | {"time": typed.get("time") or None})
    except InputError as error:
        return _render_point(view, asset, typed, problem=str(error))
    return go_to(f"{bearing_path(asset.id, 'measure')}?saved=1")


def _was_just_saved(point: Point, values: dict[str, float], now_s: float) -> bool:
    recent = {
        name: last.value for name, last in point.last.items() if now_s - last.time_s < work.DOUBLE_TAP_S
    }
    return values.items() <= recent.items()


def _render_point(
    view: View,
    asset: Asset,
    typed: dict[str, str],
    *,
    saved: bool = False,
    unlikely: list[str] | None = None,
    problem: str = "",
) -> Response:
    point = point_of(view.store, asset)
    alerts = list_alerts(view.store, AlertFilter(bearing=asset.id)).items if saved else []
    gone = (each for each in alerts if not each.standing and each.changed_s >= (point.last_s or inf))
    return view.render(
        "bearing/measure.html",
        422 if problem or unlikely else 200,
        asset=asset,
        point=point,
        typed=typed,
        unlikely=unlikely or [],
        problem=problem,
        status=view.service.monitor.status(asset.id) if saved else None,
        alerts=[each for each in alerts if each.standing and each.state != "closed"],
        ended=[each for each in gone if each.finding not in CHOSEN_FINDINGS],
    )
