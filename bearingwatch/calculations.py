"""The public calculations, on scalars and arrays. Import them from `bearingwatch`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bearingwatch.analytics import duty
from bearingwatch.analytics.duty_columns import Column, Columns, rate_columns
from bearingwatch.analytics.life import rating, system
from bearingwatch.analytics.life.model import Conditions, DutyModel
from bearingwatch.analytics.loads import drives
from bearingwatch.analytics.loads.loading import Loading
from bearingwatch.analytics.loads.shaft import Reaction
from bearingwatch.analytics.lubrication.greases import find_lubricant
from bearingwatch.analytics.lubrication.intervals import Environment
from bearingwatch.analytics.lubrication.schedules import Greasing
from bearingwatch.catalog import lookup
from bearingwatch.catalog.spec import BearingSpec, BearingType, Sealing
from bearingwatch.errors import InputError, did_you_mean

Values = float | NDArray[np.float64]

_POSITIVE = (1e-6, 1e9)
_RANGES = {
    **dict.fromkeys(("hours", "radial_load_n", "axial_load_n", "moment_nm", "power_kw"), (0.0, 1e9)),
    "temperature_c": (-100.0, 400.0),
    "ec": (0.0, 1.0),
    "reliability_pct": (90.0, 99.95),
    "swing_deg": (0.001, 3600.0),
    "helix_angle_deg": (0.0, 80.0),
    "cone_angle_deg": (0.0, 90.0),
    "lives_h": (1e-6, 1e30),
}


@dataclass(frozen=True, kw_only=True)
class Life:
    """A figure that is not known, or does not apply, is None; in an array it is NaN."""

    equivalent_load_n: Values
    mean_speed_rpm: Values
    l10_million_rev: Values | None
    l10h: Values | None
    kappa: Values | None
    a_iso: Values | None
    lnm_h: Values | None
    static_safety: Values | None
    grease_interval_h: Values | None
    grease_life_h: Values | None
    grease_quantity_g: Values | None
    notes: tuple[str, ...]


def find_bearing(designation: str, *, catalogue: str | PathLike[str] | None = None) -> BearingSpec:
    """Look a bearing up by its designation, first in your own `catalogue` file if you name one."""
    if catalogue is None:
        return lookup.find_bearing(str(designation))
    from bearingwatch.catalog.own import read_catalogue

    return lookup.find_bearing(str(designation), read_catalogue(Path(catalogue)))


def bearing_life(
    bearing: str | BearingSpec,
    *,
    speed_rpm: ArrayLike,
    radial_load_n: ArrayLike = 0.0,
    axial_load_n: ArrayLike = 0.0,
    moment_nm: ArrayLike = 0.0,
    temperature_c: ArrayLike | None = None,
    hours: ArrayLike | None = None,
    lubricant: str | None = None,
    viscosity_mm2_s: float | None = None,
    ec: float | None = None,
    environment: str = "normal",
    vertical: bool = False,
    swing_deg: float | None = None,
    reliability_pct: float = 90.0,
) -> Life:
    """Calculate life, static safety and regreasing. Arrays are broadcast, and each element is one case.

    With `hours`, the elements are instead the steps of one duty, and the result is that of the whole.
    """
    _choice("environment", environment, get_args(Environment))
    reliability_pct = _number("reliability_pct", reliability_pct)
    conditions = Conditions(
        loading=Loading("nominal", Reaction()),
        lubricant=find_lubricant(str(lubricant)) if lubricant else None,
        viscosity_mm2_s=_optional("viscosity_mm2_s", viscosity_mm2_s),
        ec=_optional("ec", ec),
        greasing=Greasing(environment=environment, vertical=vertical),  # type: ignore[arg-type]
        swing_deg=_optional("swing_deg", swing_deg),
    )
    model = DutyModel(_spec(bearing), conditions)
    columns = _broadcast(
        may_be_zero=() if hours is None else ("speed_rpm",),
        hours=1.0 if hours is None else hours,
        speed_rpm=speed_rpm,
        radial_load_n=radial_load_n,
        axial_load_n=axial_load_n,
        moment_nm=moment_nm,
        **({} if temperature_c is None else {"temperature_c": temperature_c}),
    )
    shape = columns[0].shape
    step_h, step_rpm, *rest = (column.reshape(-1) for column in columns)
    step_c = np.broadcast_to(np.nan, step_h.shape) if temperature_c is None else rest[3]
    rated = rate_columns(model, step_h, step_rpm, rest[:3], step_c)
    if hours is not None or not shape:
        whole = duty.summarise(model, rated, reliability_pct, duty.duty_notes(model, rated))
        return Life(**_figures(whole), notes=(*whole.notes, *model.spec.notes))
    notes = [note.text for note in duty.duty_notes(model, rated, some="In some cases")]
    cases = {name: each.reshape(shape) for name, each in _cases(model, rated, reliability_pct).items()}
    return Life(**cases, notes=(*notes, *model.spec.notes))


def required_rating_n(
    *, load_n: ArrayLike, speed_rpm: ArrayLike, life_h: ArrayLike, roller: bool = False
) -> Values:
    """Return the dynamic rating C at which the equivalent load `load_n` gives an L10h of `life_h`."""
    exponent = rating.ROLLER_EXPONENT if roller else rating.BALL_EXPONENT
    load, speed, life = _broadcast(load_n=load_n, speed_rpm=speed_rpm, life_h=life_h)
    return _plain(rating.required_rating_n(load, speed, life, exponent))


def drive_load_n(
    drive: str,
    *,
    power_kw: ArrayLike,
    speed_rpm: ArrayLike,
    pitch_diameter_mm: ArrayLike,
    helix_angle_deg: float = 0.0,
    cone_angle_deg: float = 0.0,
    drive_factor: float | None = None,
    load_factor: float | None = None,
) -> tuple[Values, Values]:
    """Return the radial and the axial force of a belt, chain or gear on its shaft.

    The factors default to the middle of the catalogue's ranges, for a machine without shock.
    """
    known = [each for each in get_args(drives.DriveType) if each not in ("coupling", "spiral_bevel_gear")]
    kind: Any = _choice("drive", drive, known)
    given = {"helix_angle_deg": helix_angle_deg, "cone_angle_deg": cone_angle_deg}
    angles: dict[str, Any] = {name: _optional(name, angle_deg) or 0.0 for name, angle_deg in given.items()}
    for name, angle_deg in angles.items():
        if bool(angle_deg) != (name in drives.NEEDED_BY_GEAR.get(kind, ())):
            raise InputError(f"a {drive} drive {'has no' if angle_deg else 'needs'} {name}")
    factor = _optional("drive_factor", drive_factor) or drives.default_drive_factor(kind)
    factor *= _optional("load_factor", load_factor) or drives.default_load_factor("none")
    at_1_mm = drives.drive_forces(kind, 1.0, factor, **angles)
    power, speed, diameter = _broadcast(
        power_kw=power_kw, speed_rpm=speed_rpm, pitch_diameter_mm=pitch_diameter_mm
    )
    scale = _plain(drives.torque_nm(power, speed) / diameter)
    return scale * math.hypot(at_1_mm.radial, at_1_mm.tangential), scale * abs(at_1_mm.axial)


def system_life_h(lives_h: Sequence[ArrayLike], *, roller: bool | Sequence[bool] = False) -> Values:
    """Return the life of a machine from one life per bearing. `roller` is one flag for all, or one each."""
    lives = list(lives_h) if np.iterable(lives_h) else []
    rollers = list(roller) if np.iterable(roller) else [bool(roller)] * len(lives)
    if not lives or len(rollers) != len(lives):
        raise InputError("give a list of at least one life, and as many roller flags as lives")
    exponents = [rating.ROLLER_EXPONENT if each else rating.BALL_EXPONENT for each in rollers]
    columns = _together([_checked("lives_h", life_h) for life_h in lives], "lives_h")
    return _plain(system.system_life_h(columns, exponents))


def _spec(bearing: str | BearingSpec) -> BearingSpec:
    if not isinstance(bearing, BearingSpec):
        return find_bearing(bearing)
    _choice("type", bearing.type, get_args(BearingType))
    _choice("sealing", bearing.sealing, get_args(Sealing))
    needed, optional = ("bore_mm", "outside_mm", "width_mm", "c_n"), ("c0_n", "cu_n", "f0")
    figures: dict[str, Any] = {name: _number(name, getattr(bearing, name)) for name in needed}
    figures |= {name: _optional(name, getattr(bearing, name)) for name in optional}
    return replace(bearing, notes=tuple(bearing.notes), **figures)


def _cases(model: DutyModel, rated: Columns, reliability_pct: float) -> dict[str, Column]:
    """Return the figures of each row by itself. They overwrite `rated`, as new arrays would cost more."""

    def life_h(used_per_h: Column) -> Column:
        used_per_h[used_per_h <= 1e-30] = np.nan
        return np.reciprocal(used_per_h, out=used_per_h)

    l10h, lnm_h, interval_h = life_h(rated.l10_per_h), life_h(rated.lnm_per_h), life_h(rated.grease_per_h)
    a_iso = lnm_h / l10h
    lnm_h *= rating.reliability_factor(reliability_pct)
    if model.grease.task != "regrease":
        interval_h.fill(np.nan)
    rated.static_safety[rated.static_safety == np.inf] = np.nan
    return {
        "equivalent_load_n": rated.load_n,
        "mean_speed_rpm": rated.speed_rpm.copy(),
        "l10_million_rev": l10h * rated.speed_rpm * 60e-6,
        "l10h": l10h,
        "kappa": rated.kappa,
        "a_iso": a_iso,
        "lnm_h": lnm_h,
        "static_safety": rated.static_safety,
        "grease_interval_h": interval_h,
        "grease_life_h": life_h(rated.first_fill_per_h),
        "grease_quantity_g": np.full(len(l10h), model.grease.quantity_g or np.nan),
    }


def _figures(life: duty.DutyLife) -> dict[str, Any]:
    return {
        name: getattr(life.grease, name.removeprefix("grease_"))
        if name.startswith("grease_")
        else getattr(life, name)
        for name in _FIGURES
    }


_FIGURES = [field.name for field in fields(Life) if field.name != "notes"]


def _choice(name: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}.{did_you_mean(value, choices)}")
    return value


def _checked(name: str, value: ArrayLike, may_be_zero: bool = False) -> NDArray[np.float64]:
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or an array of numbers") from None
    if not array.size:
        raise InputError(f"{name} is empty")
    low, high = _RANGES.get(name, _POSITIVE)
    if low <= array.min() and array.max() <= high:
        return array
    fine = ((array >= low) & (array <= high)) | (may_be_zero & (array == 0))
    if not fine.all():
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {array[~fine].flat[0]:g}")
    return array


def _optional(name: str, value: float | None) -> float | None:
    return None if value is None else _number(name, value)


def _number(name: str, value: float) -> float:
    if (array := _checked(name, value)).ndim:
        raise InputError(f"{name} must be one number")
    return float(array)


def _broadcast(may_be_zero: Sequence[str] = (), **values: ArrayLike) -> list[NDArray[np.float64]]:
    arrays = {name: _checked(name, value, name in may_be_zero) for name, value in values.items()}
    return _together(list(arrays.values()), ", ".join(name for name, array in arrays.items() if array.ndim))


def _together(arrays: list[NDArray[np.float64]], names: str) -> list[NDArray[np.float64]]:
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InputError(f"the shapes of {names} do not match") from None


def _plain(result: Any) -> Values:
    return result if np.ndim(result) else float(result)
