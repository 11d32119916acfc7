"""The mounting sheet, and the check of what the fitter measured."""

from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from fastapi import Response

from bearingwatch.analytics.friction import OIL_WARMING_K
from bearingwatch.api import engineering
from bearingwatch.api.access import Viewer
from bearingwatch.api.context import PathAsset
from bearingwatch.api.pages.bearing import render_tab, stored_status
from bearingwatch.api.pages.formats import Formats
from bearingwatch.api.pages.forms import number_in
from bearingwatch.api.pages.rendering import Page, page_router
from bearingwatch.catalog.mounting import clearance, tolerances
from bearingwatch.catalog.mounting.checks import Check, stored_checks
from bearingwatch.catalog.mounting.fits import first_fit
from bearingwatch.catalog.mounting.wording import Line, word_fit, word_mounting, word_span
from bearingwatch.errors import InputError
from bearingwatch.plant.in_service import InService, checked_details, in_service, others_on_shaft, remedy_of
from bearingwatch.storage.mountings import running_of

router = page_router()

_NUMBERS = {  # the form's fields: their detail, label and unit
    "shaft_1": ("shaft_mm", "Shaft", "mm"),
    "shaft_2": ("shaft_mm", "Shaft", "mm"),
    "housing_1": ("housing_mm", "Housing bore", "mm"),
    "housing_2": ("housing_mm", "Housing bore", "mm"),
    "before": ("clearance_before_um", "Clearance before", ""),
    "after": ("clearance_after_um", "Clearance after", ""),
    "drive_up": ("drive_up_mm", "Drive-up", "mm"),
}
# A tolerance is kept only with the diameter that was held against it.
_CHOICES = {"shaft_fit": "shaft_mm", "housing_fit": "housing_mm", "clearance_class": ""}
_VERDICTS = {"free": "runs free", "marginal": "may run tight", "tight": "runs tight"}


@router.get("/bearings/{bearing}/parts")
def parts_page(_: Viewer, asset: PathAsset, view: Page) -> Response:
    """The check changes nothing, so it is a query. Logging the replacement takes it along."""
    status, on_shaft = stored_status(view, asset), others_on_shaft(view.plant, asset)
    running = running_of(view.store, asset, status, on_shaft)
    sheet, service = engineering.sheet_of(asset, running), in_service(asset, on_shaft, running)
    typed = {name: view.request.query_params.get(name, "").strip()[:40] for name in (*_NUMBERS, *_CHOICES)}
    checks: list[Check] = []
    problem = ""
    try:
        checks = stored_checks(checked_details(asset, _typed_details(typed)))
    except InputError as error:
        problem = str(error)
    fits = {seat: first_fit(sheet.fits, seat) for seat in tolerances.CLASSES}
    return render_tab(
        view,
        asset,
        "parts",
        422 if problem else 200,
        status=status,
        sheet=sheet,
        fit_lines=[(word_fit(fit), fit in fits.values()) for fit in sheet.fits],
        sections=word_mounting(sheet.mounting),
        service_lines=list(_service_lines(service, view.fmt)),
        service_warnings=list(_warnings(service)),
        last_checks=stored_checks(running.at_mounting),
        usual={seat: fit.tolerance if fit else "" for seat, fit in fits.items()},
        classes=tolerances.CLASSES,
        clearance_classes=[
            name for name in clearance.CLASSES if name in sheet.mounting.clearance_by_class_um
        ],
        typed=typed,
        checks=checks,
        problem=problem,
        measured=urlencode({name: text for name, text in typed.items() if text}),
    )


def _typed_details(typed: Mapping[str, str]) -> dict[str, Any]:
    """Return the form's fields as an event's details."""
    details: dict[str, Any] = {}
    for name, (detail, label, unit) in _NUMBERS.items():
        if text := typed.get(name, ""):
            value = number_in(text, label, unit, has_thousands=False)
            is_diameter = detail in ("shaft_mm", "housing_mm")
            details[detail] = [*details.get(detail, ()), round(value, 4)] if is_diameter else value
    chosen = (name for name, needed in _CHOICES.items() if details and (not needed or needed in details))
    return details | {name: typed[name] for name in chosen if typed.get(name)}


def carried_details(measured: str) -> dict[str, Any]:
    """Return the details of the query that the sheet hands to the form for a replacement."""
    return _typed_details(dict(parse_qsl(measured)))


def _service_lines(found: InService, fmt: Formats) -> Iterator[Line]:
    if working := found.working_clearance:
        remark = (
            f"{_VERDICTS[working.verdict].capitalize()}. Of a mean {working.unmounted_um:.0f} µm in "
            f"{working.clearance_class}, the fit takes {working.lost_to_fit_um:.0f} and an inner ring "
            f"{fmt.amount(working.inner_ring_warmer_k, 'K')} warmer takes {working.lost_to_heat_um:.0f}. "
            f"Based on {working.fit}."
        )
        yield Line("Working clearance", word_span(working.working_um, "µm", "z.0f"), remark)
    if growth := found.shaft_growth:
        remark = (
            f"Over {growth.span_mm:,.0f} mm to {growth.other_bearing}, with both fixed. They give way "
            f"{growth.play_mm:.2f} mm, which a shaft {fmt.amount(growth.used_up_at_k, 'K')} warmer than the "
            "frame uses up."
        )
        yield Line(
            "Shaft growth", "not known" if growth.growth_mm is None else f"{growth.growth_mm:.2f} mm", remark
        )
    if lost := found.friction:
        for name, (low, high), unit, remark in (
            ("Friction torque", lost.torque_nm, "N·m", ""),
            ("Power lost", lost.power_loss_w, "W", "Without the drag of seals and lubricant."),
        ):
            yield Line(name, f"{fmt.amount(low)} to {fmt.amount(high, unit)}", remark)
    if oil := found.oil:
        if oil.grade:
            yield Line(
                "Usual oil for this duty",
                f"ISO VG {oil.grade}",
                "Koyo table 12-8. A gearbox's own oil goes first.",
            )
        if oil.circulation_l_min:
            remark = f"It then warms by {fmt.amount(OIL_WARMING_K, 'K')}. Start with two thirds of this."
            yield Line("If the oil circulates", fmt.amount(oil.circulation_l_min, "L/min"), remark)
        yield Line("If it is oil mist", fmt.amount(oil.mist_l_min, "L/min"), "Of mist at 5 kPa.")
    if housing := found.housing:
        remark = (
            f"It permits {fmt.amount(housing.permissible_n, 'N')} of {housing.duty} load towards the base."
        )
        yield Line("Load on the housing", fmt.amount(housing.load_n, "N"), remark)


def _warnings(found: InService) -> Iterator[str]:
    if (working := found.working_clearance) and working.verdict == "tight":
        yield f"It is calculated to run tight. {remedy_of(working)}"
    if found.shaft_growth and found.shaft_growth.is_tight:
        yield "The shaft is calculated to grow by more than the two bearings give way. Let one of them slide."
    if found.housing and found.housing.load_n > found.housing.permissible_n:
        yield "The load is more than the cast housing permits. Fit a stronger one."
