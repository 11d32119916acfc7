"""A bearing of which something must still be asked. It can be monitored, but not rated."""

from dataclasses import replace
from typing import Any

from bearingwatch.catalog.estimates import estimate_ratings, estimate_rings
from bearingwatch.catalog.spec import BearingSpec

SHAPE = ("type", "bore_mm", "outside_mm", "width_mm")
_TWO_ROWS = ("spherical_roller", "self_aligning_ball")


def partial_spec(name: str, **known: Any) -> BearingSpec:
    """Return a bearing from fields of BearingSpec. With its type and sizes, its ratings are estimated.

    What is not known is named in `missing`, and filled with placeholders that keep arithmetic finite.
    """
    known = {field: value for field, value in known.items() if value is not None}
    bore_mm = known.get("bore_mm") or known.get("outside_mm", 100.0) / 2
    fields: dict[str, Any] = {"type": "deep_groove_ball", "bore_mm": bore_mm, "outside_mm": 2 * bore_mm}
    fields |= {"width_mm": bore_mm / 2, "c_n": 25 * bore_mm**1.8, "maker": "", "row": name}
    fields |= {"rows": 2 if known.get("type") in _TWO_ROWS else 1}
    spec = BearingSpec(name, **(fields | known))
    missing = tuple(field for field in SHAPE if field not in known)
    if "c_n" in known and missing and set(missing) <= {"outside_mm", "width_mm"}:
        return estimate_rings(replace(spec, missing=missing))
    if missing or "c_n" in known or spec.outside_mm <= spec.bore_mm:
        return replace(spec, missing=missing)
    spec = estimate_ratings(spec)
    given = {field: known[field] for field in spec.estimated if field in known}
    return replace(spec, estimated=tuple(field for field in spec.estimated if field not in given), **given)


def known_shape(spec: BearingSpec) -> dict[str, Any]:
    """Return the type and the sizes that are no placeholders."""
    return {field: getattr(spec, field) for field in SHAPE if field not in spec.missing}
