"""The mounting figures as lines of a sheet, for the terminal and the pages alike."""

from collections.abc import Iterator
from typing import NamedTuple

from bearingwatch.catalog.codes import MM_PER_INCH
from bearingwatch.catalog.mounting.figures import Mounting
from bearingwatch.catalog.mounting.fits import Fit
from bearingwatch.catalog.mounting.limits import HOUSING_SAFETY, PRELOAD_NAMES
from bearingwatch.catalog.mounting.rings import HOTTEST_C
from bearingwatch.catalog.mounting.tables import Span


class Line(NamedTuple):
    name: str
    value: str
    remark: str = ""


def word_span(span: Span, unit: str, form: str = ",g") -> str:
    low, high = (f"{end:{form}}".replace("-", "−") for end in span)
    return f"{low if low == high else f'{low} to {high}'} {unit}".rstrip()


def word_diameters(span_mm: Span, *, inches: bool = False) -> str:
    """To the micrometre, or to its half where a limit falls on one."""
    if inches:
        return word_span((span_mm[0] / MM_PER_INCH, span_mm[1] / MM_PER_INCH), "in", ".4f")
    has_halves = any(round(10_000 * end) % 10 for end in span_mm)
    return word_span(span_mm, "mm", ".4f" if has_halves else ".3f")


def word_fit(fit: Fit) -> Line:
    name = f"{fit.seat.capitalize()} {fit.tolerance}"
    if fit.limits_um is None:
        return Line(name, f"{fit.diameter_mm:g} mm", f"no limits at this size; {fit.condition}")
    low_mm, high_mm = (fit.diameter_mm + end / 1000 for end in fit.limits_um)
    remark = word_span(fit.limits_um, "µm", "+g").replace("+0 ", "0 ")
    if fit.diameter_mm > 10 and fit.diameter_mm % 1:
        remark += f"; {word_diameters((low_mm, high_mm), inches=True)}"
    return Line(name, word_diameters((low_mm, high_mm)), f"{remark}; {fit.condition} [{fit.source}]")


def word_mounting(mounting: Mounting) -> dict[str, list[Line]]:
    """Return the lines by their heading; a heading with none is left out."""
    sections = {
        "Clearance": _clearance(mounting),
        "Sleeve and nut": _sleeves(mounting),
        "Heat and force": _heat(mounting),
        "Alignment and other limits": _others(mounting),
    }
    return {title: lines for title, found in sections.items() if (lines := list(found))}


def _clearance(mounting: Mounting) -> Iterator[Line]:
    name = mounting.clearance_class
    if mounting.clearance_um:
        title = f"{name}, {mounting.clearance_direction}, before mounting"
        yield Line(title, word_span(mounting.clearance_um, "µm"), mounting.clearance_source or "")
    elif name:
        yield Line(name, "not in the table", mounting.clearance_source or "")
    if mounting.clearance_reduction_um:
        yield Line(
            "Reduce it by", word_span(mounting.clearance_reduction_um, "µm"), "Koyo table 15-4, solid shaft"
        )
    if mounting.drive_up_mm:
        yield Line(
            "Drive-up", word_span(mounting.drive_up_mm, "mm"), f"along the taper of 1:{mounting.taper}"
        )
    if mounting.least_clearance_um is not None:
        yield Line("Least clearance left", f"{mounting.least_clearance_um:g} µm")
    others = [
        f"{other} {word_span(span, '')}"
        for other, span in mounting.clearance_by_class_um.items()
        if other != name
    ]
    if others:
        yield Line("Other classes" if name else "Classes", "in µm", "; ".join(others))


def _sleeves(mounting: Mounting) -> Iterator[Line]:
    for sleeve in mounting.sleeves:
        shaft = f"for a shaft of {sleeve.shaft_mm:g} mm"
        yield Line(f"{sleeve.kind.capitalize()} sleeve", sleeve.designation or "not listed", shaft)
        if sleeve.nut:
            remark = sleeve.thread + (f", locked by {sleeve.locking}" if sleeve.locking else "")
            yield Line("Lock nut" if sleeve.kind == "adapter" else "Nut to withdraw it", sleeve.nut, remark)


def _heat(mounting: Mounting) -> Iterator[Line]:
    if mounting.interference_um is None or mounting.press_on_n is None or mounting.pull_off_n is None:
        return
    yield Line(
        "Interference on the shaft", f"up to {mounting.interference_um:g} µm", "with the first fit above"
    )
    hottest = f"{HOTTEST_C:g} °C ({1.8 * HOTTEST_C + 32:g} °F)"
    if mounting.heat_to_c:
        fahrenheit = word_span(
            (1.8 * mounting.heat_to_c[0] + 32, 1.8 * mounting.heat_to_c[1] + 32), "°F", ".0f"
        )
        remark = f"{fahrenheit}, for a shaft at room temperature; never above {hottest}"
        yield Line("Heat to", word_span(mounting.heat_to_c, "°C"), remark)
    else:
        yield Line("Heating", "press it on cold", f"{hottest}, the most allowed, may not free the ring")
    yield Line("Force to press it on", f"up to {mounting.press_on_n / 1000:,.1f} kN")
    yield Line("Force to pull it off", f"up to {mounting.pull_off_n / 1000:,.1f} kN")


def _others(mounting: Mounting) -> Iterator[Line]:
    if angles := mounting.misalignment_deg:
        low, high = angles
        angle = (
            word_span((60 * low, 60 * high), "minutes of arc", ".0f")
            if high < 0.5
            else word_span(angles, "") + "°"
        )
        slope = word_span((17.45 * low, 17.45 * high), "mm per metre", ".1f" if high < 0.5 else ".0f")
        yield Line("Misalignment, at most", angle, slope) if high else Line("Misalignment", "none is allowed")
    for name, force_n in mounting.preload_n.items():
        yield Line(
            f"Preload {name}, {PRELOAD_NAMES[name]}", f"{force_n:,.0f} N", "precision pairs, P5 or finer"
        )
    if below_mm := mounting.oil_level_below_axis_mm:
        remark = (
            "the middle of the lowest ball or roller; on a vertical shaft, 70 to 80 % of the bearing's height"
        )
        yield Line("Level of an oil bath", f"{below_mm:g} mm below the axis", remark)
    if breaking_n := mounting.housing_breaking_load_n:
        steady_kn, shock_kn = (breaking_n / HOUSING_SAFETY[duty] / 1000 for duty in ("steady", "shock"))
        remark = f"{shock_kn:.3g} kN with shocks; only for a load towards the base (NTN section 12)"
        yield Line("Load on the housing, at most", f"{steady_kn:.3g} kN", remark)
