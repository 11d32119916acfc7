"""One bearing: its overview with the charts, and its duty and what-if."""

from math import inf
from typing import Any

from fastapi import Response
from pydantic import ValidationError

from bearingwatch.analytics.duty_histogram import duty_histogram
from bearingwatch.analytics.lubrication.greases import GREASES
from bearingwatch.analytics.vibration.wording import headline
from bearingwatch.api import engineering, work
from bearingwatch.api.access import Viewer
from bearingwatch.api.context import PathAsset
from bearingwatch.api.pages import trend_charts
from bearingwatch.api.pages.formats import seconds
from bearingwatch.api.pages.forms import metric_number, number_in
from bearingwatch.api.pages.rendering import Days, Page, View, page_router
from bearingwatch.api.pages.round_points import point_of
from bearingwatch.api.schemas.requests import WhatIfQuery
from bearingwatch.errors import InputError
from bearingwatch.monitor.regrease import regrease_result
from bearingwatch.plant.assets import Asset
from bearingwatch.storage import alerts
from bearingwatch.storage.browsing import kept_waveforms
from bearingwatch.storage.statuses import Status, find_status
from bearingwatch.storage.waveforms import find_waveform
from bearingwatch.storage.windows import muting_window

router = page_router()

_WHAT_IF_NUMBERS = {
    "speed_rpm": "Speed",
    "load_factor": "Load",
    "temperature_c": "Temperature",
    "viscosity_40_mm2_s": "Viscosity",
}


def render_tab(view: View, asset: Asset, tab: str, http_status: int = 200, /, **values: Any) -> Response:
    status = values.pop("status", None) or stored_status(view, asset)
    return view.render(f"bearing/{tab}.html", http_status, asset=asset, status=status, tab=tab, **values)


@router.get("/bearings/{bearing}")
def overview_page(_: Viewer, asset: PathAsset, view: Page, days: Days = 30) -> Response:
    """Reads no readings, so it costs the same with any history. The browser then asks for the charts."""
    store, now_s, status = view.store, view.fmt.now_s, stored_status(view, asset)
    newest = kept_waveforms(store, asset.id, seconds(status["installed"] or 0.0), inf, 1, newest=True)
    waveform = find_waveform(store, newest[0].id) if newest else None
    return render_tab(
        view,
        asset,
        "overview",
        alerts=[each for each in alerts.unfinished_alerts(store, asset.id) if each.state != "closed"],
        status=status,
        next_stop_s=view.plant.next_stop_s(asset.machine, now_s),
        waveform=waveform,
        verdict=headline(waveform.analysis) if waveform and waveform.analysis else None,
        grease_inside=work.grease_inside(store, asset, now_s),
        window=muting_window(store, asset.machine.id, asset.id, now_s),
        point=point_of(store, asset) if asset.bearing.measured == "by_hand" else None,
        days=days,
    )


@router.get("/bearings/{bearing}/charts")
def overview_charts(_: Viewer, asset: PathAsset, view: Page, days: Days = 30) -> Response:
    """The parts of the overview that come from stored readings."""
    with view.service.monitor.reading(asset.id) as tracked:
        regreased_s, greased_s = tracked.state.regreased_s, tracked.state.ledger.grease.time_s
        fitted_s = tracked.state.ledger.life.time_s
    period = trend_charts.period_of(view, asset, days)
    is_last_work = regreased_s is not None and regreased_s == greased_s
    return view.render(
        "bearing/charts.html",
        trends=trend_charts.trend_charts(view, asset, period) if period else [],
        forecast=trend_charts.forecast_figure(view, asset, period, fitted_s) if period else None,
        regrease=regrease_result(view.store, asset, regreased_s) if regreased_s and is_last_work else None,
    )


@router.get("/bearings/{bearing}/duty")
def duty_page(_: Viewer, asset: PathAsset, view: Page) -> Response:
    typed = {name: view.request.query_params.get(name, "").strip() for name in WhatIfQuery.model_fields}
    duty = histogram = outcome = problem = None
    try:
        duty = engineering.recorded_duty(view.service, view.store, asset)
        histogram = duty_histogram(asset.duty, duty.steps) if duty.recorded else None
        outcome = engineering.what_if_of(view.plant, asset, duty, _what_if_query(view, typed))
    except InputError as error:
        problem = str(error)
    return render_tab(
        view,
        asset,
        "duty",
        422 if duty and problem else 200,
        duty=duty,
        histogram=histogram,
        what_if=outcome,
        typed=typed,
        changed=any(typed.values()),
        problem=problem,
        greases=GREASES,
    )


def stored_status(view: View, asset: Asset) -> Status:
    """The stored one, so that a page need not wait for a busy monitor."""
    return find_status(view.store, asset.id) or view.service.monitor.status(asset.id)


def _what_if_query(view: View, typed: dict[str, str]) -> WhatIfQuery:
    """The form takes the load in per cent, and the temperature in the display unit."""
    given: dict[str, Any] = {name: text for name, text in typed.items() if text}
    given |= {
        name: number_in(given[name], label) for name, label in _WHAT_IF_NUMBERS.items() if name in given
    }
    if "load_factor" in given:
        given["load_factor"] /= 100
    if "temperature_c" in given:
        given["temperature_c"] = metric_number(typed["temperature_c"], "Temperature", "°C", view.fmt.units)
    try:
        return WhatIfQuery(**given)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        raise InputError(
            f"{_WHAT_IF_NUMBERS.get(name, name)}: '{typed[name][:40]}' is not possible"
        ) from None
