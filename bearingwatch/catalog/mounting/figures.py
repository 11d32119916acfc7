"""All the mounting figures of one bearing. They are `mounting` in `catalog --json` and in the API."""

from collections.abc import Sequence
from dataclasses import dataclass

from bearingwatch.catalog.mounting import limits
from bearingwatch.catalog.mounting.clearance import clearance_class, clearances, drive_up
from bearingwatch.catalog.mounting.fits import Fit, first_fit
from bearingwatch.catalog.mounting.rings import shrinking
from bearingwatch.catalog.mounting.sleeves import Sleeve, sleeves_for
from bearingwatch.catalog.mounting.tables import Span
from bearingwatch.catalog.spec import BearingSpec

_NOT_IN_A_BATH = ("insert_ball", "crossed_roller", "linear_ball")


@dataclass(frozen=True, slots=True)
class Mounting:
    """Pairs are low and high. What the catalogues do not give is None or empty."""

    clearance_um: Span | None  # before mounting
    clearance_reduction_um: Span | None
    drive_up_mm: Span | None
    least_clearance_um: float | None  # after mounting
    clearance_class: str | None
    clearance_direction: str | None  # radial, or axial for an angular contact pair
    clearance_by_class_um: dict[str, Span]
    clearance_source: str | None
    taper: int | None
    sleeves: tuple[Sleeve, ...]
    interference_um: float | None  # the most that the first shaft fit allows
    heat_to_c: Span | None
    press_on_n: float | None
    pull_off_n: float | None
    misalignment_deg: Span | None
    preload_n: dict[str, float]
    oil_level_below_axis_mm: float | None  # in a bath, on a horizontal shaft
    housing_breaking_load_n: float | None


def mounting_figures(spec: BearingSpec, fits: Sequence[Fit]) -> Mounting:
    by_class, direction, source = clearances(spec)
    name, driven, shrunk = clearance_class(spec), drive_up(spec), shrinking(spec, first_fit(fits, "shaft"))
    takes_bath = spec.sealing == "open" and spec.type not in _NOT_IN_A_BATH
    return Mounting(
        clearance_um=by_class.get(name),
        clearance_reduction_um=driven.reduction_um if driven else None,
        drive_up_mm=driven.distance_mm if driven else None,
        least_clearance_um=driven.least_clearance_um if driven else None,
        clearance_class=name if by_class and name else None,
        clearance_direction=direction if by_class else None,
        clearance_by_class_um=by_class,
        clearance_source=source if by_class else None,
        taper=spec.taper,
        sleeves=tuple(sleeves_for(spec)),
        interference_um=shrunk.interference_um if shrunk else None,
        heat_to_c=shrunk.heat_to_c if shrunk else None,
        press_on_n=round(shrunk.press_on_n, -1) if shrunk else None,
        pull_off_n=round(shrunk.pull_off_n, -1) if shrunk else None,
        misalignment_deg=limits.misalignment_deg(spec),
        preload_n=limits.preloads_n(spec),
        oil_level_below_axis_mm=round(spec.mean_diameter_mm / 2, 1) if takes_bath else None,
        housing_breaking_load_n=limits.housing_breaking_load_n(spec),
    )
