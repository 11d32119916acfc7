"""Equivalent dynamic and static load, with X, Y and e for each type of bearing."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from bearingwatch.analytics.elementwise import Values, any_of, interpolate, larger
from bearingwatch.analytics.loads import traits
from bearingwatch.catalog.spec import BearingSpec


class Factors(NamedTuple):
    """P = Fr + y1 Fa up to Fa/Fr = e, and x2 Fr + y2 Fa beyond."""

    e: float
    y1: float
    x2: float
    y2: float


class FactorTable(NamedTuple):
    """Factors that vary with the relative axial load f0 Fa / C0."""

    relative_loads: tuple[float, ...]
    e: tuple[float, ...]
    y1: tuple[float, ...] | None
    x2: float
    y2: tuple[float, ...]


DEEP_GROOVE = FactorTable(
    relative_loads=(0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89),
    e=(0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44),
    y1=None,
    x2=0.56,
    y2=(2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00),
)
# Koyo's text ends at 2.14. Holding that row beyond it overstates the load a little.
_ANGULAR_15 = FactorTable(
    relative_loads=(0.178, 0.357, 0.714, 1.07, 1.43, 2.14),
    e=(0.38, 0.40, 0.43, 0.46, 0.47, 0.50),
    y1=None,
    x2=0.44,
    y2=(1.47, 1.40, 1.30, 1.23, 1.19, 1.12),
)
_ANGULAR_15_PAIR = _ANGULAR_15._replace(
    y1=(1.65, 1.57, 1.46, 1.38, 1.34, 1.26), x2=0.72, y2=(2.39, 2.28, 2.11, 2.00, 1.93, 1.82)
)
# Contact angle -> factors, Y0
_ANGULAR_SINGLE: dict[float, tuple[Factors | FactorTable, float]] = {
    15: (_ANGULAR_15, 0.46),
    30: (Factors(0.80, 0, 0.39, 0.76), 0.33),
    40: (Factors(1.14, 0, 0.35, 0.57), 0.26),
}
_ANGULAR_DOUBLE: dict[float, tuple[Factors | FactorTable, float]] = {
    15: (_ANGULAR_15_PAIR, 0.92),
    24: (Factors(0.66, 0.95, 0.68, 1.45), 0.78),
    30: (Factors(0.80, 0.78, 0.63, 1.24), 0.66),
    32: (Factors(0.86, 0.73, 0.62, 1.17), 0.63),
    40: (Factors(1.14, 0.55, 0.57, 0.93), 0.52),
}
_TYPICAL_E = {"tapered_roller": 0.37, "spherical_roller": 0.30, "self_aligning_ball": 0.28}
_RADIAL_ONLY = Factors(math.inf, 0, 1, 0)


@dataclass(frozen=True, slots=True)
class LoadRule:
    """How one bearing combines radial, axial and moment load."""

    factors: Factors | FactorTable
    x0: float
    y0: float
    source: str
    x1: float = 1.0  # 0 for thrust bearings
    relative_load_per_n: float = 0.0  # f0 / C0
    radial_per_nm: float = 0.0  # a moment acts as the radial load 2 M / Dpw
    notes: tuple[str, ...] = ()

    def factors_at(self, axial_n: Values) -> Factors:
        table = self.factors
        if isinstance(table, Factors):
            return table
        at, rows = self.relative_load_per_n * axial_n, table.relative_loads
        y1 = interpolate(at, rows, table.y1) if table.y1 else 0.0
        return Factors(interpolate(at, rows, table.e), y1, table.x2, interpolate(at, rows, table.y2))

    def dynamic_n(self, radial_n: Values, axial_n: Values = 0.0, moment_nm: Values = 0.0) -> Values:
        """Return P.

        The catalogues switch branch at Fa/Fr = e. Their rounded factors leave a step there, across which
        more load would give more life. The larger branch is the same rule without the step.
        """
        radial_n = radial_n + self.radial_per_nm * moment_nm
        if self.x1 and not any_of(axial_n):
            return radial_n
        factors = self.factors
        if isinstance(factors, FactorTable) and not factors.y1:  # the common case, without looking up e
            y1, x2 = 0.0, factors.x2
            y2 = interpolate(self.relative_load_per_n * axial_n, factors.relative_loads, factors.y2)
        else:
            _, y1, x2, y2 = self.factors_at(axial_n)
        return larger(self.x1 * radial_n + y1 * axial_n, x2 * radial_n + y2 * axial_n)

    def static_n(self, radial_n: Values, axial_n: Values = 0.0, moment_nm: Values = 0.0) -> Values:
        """Return P0, which for a radial bearing is at least Fr."""
        radial_n = radial_n + self.radial_per_nm * moment_nm
        return larger(self.x0 * radial_n + self.y0 * axial_n, self.x1 * radial_n)

    def induced_axial_n(self, radial_n: float) -> float:
        """Return the thrust Fr / 2Y of a single-row angular contact or tapered bearing (Koyo eq. 5-33)."""
        # Where Y varies, read it at the thrust's rough size.
        return radial_n / (2 * self.factors_at(0.4 * radial_n).y2)


@dataclass(frozen=True, slots=True)
class CombinedRule(LoadRule):
    """A radial needle bearing and a thrust bearing in one. Each takes its own load, and either can fail."""

    radial_rating_n: float = 1.0
    thrust_rating_n: float = 1.0
    thrust_exponent: float = 3.0

    def dynamic_n(self, radial_n: Values, axial_n: Values = 0.0, moment_nm: Values = 0.0) -> Values:
        """Return the radial load under which the needles alone last as long as the two together."""
        slope, exponent = 9 / 8, 10 / 3
        radial_use = ((radial_n + self.radial_per_nm * moment_nm) / self.radial_rating_n) ** exponent
        thrust_use = (axial_n / self.thrust_rating_n) ** self.thrust_exponent
        return self.radial_rating_n * (radial_use**slope + thrust_use**slope) ** (1 / slope / exponent)


@lru_cache(maxsize=4096)
def load_rule(spec: BearingSpec) -> LoadRule:
    rule = _rule_for_type(spec)
    if not traits.is_self_aligning(spec):
        rule = replace(rule, radial_per_nm=2000 / spec.mean_diameter_mm)
    if isinstance(rule.factors, FactorTable):
        rows = 2 if traits.is_angular(spec) and traits.acts_both_ways(spec) else 1
        per_n = rows * (spec.f0 or traits.TYPICAL_F0) / traits.static_rating_or_guess_n(spec)
        missing = [name for name, value in (("f0", spec.f0), ("C0", spec.c0_n)) if not value]
        guessed = (f"The axial load factors rest on a typical {' and '.join(missing)}.",) if missing else ()
        rule = replace(rule, relative_load_per_n=per_n, notes=rule.notes + guessed)
    return rule


def _rule_for_type(spec: BearingSpec) -> LoadRule:
    if traits.is_angular(spec):
        return _angular_rule(spec)
    match spec.type:
        case "tapered_roller" | "spherical_roller" | "self_aligning_ball":
            return _rule_from_row(spec)
        case "cylindrical_roller" | "needle_roller" | "toroidal_roller":
            return LoadRule(_RADIAL_ONLY, 1, 0, "Koyo eq. 5-32, radial load only")
        case "four_point_ball":
            return LoadRule(Factors(0.95, 0.66, 0.6, 1.07), 1, 0.58, "ISO 281 and ISO 76 for 35°, recalled")
        case "combined_needle":
            return _combined_rule(spec)
        case "thrust_ball" | "cylindrical_thrust" | "needle_thrust":
            return LoadRule(Factors(0, 0, 0, 1), 0, 1, "Koyo section 5-4-1, eq. 5-43", x1=0)
        case "spherical_thrust_roller":
            return LoadRule(Factors(0, 0, 1.2, 1), 2.7, 1, "Koyo eq. 5-34, 5-42", x1=0)
        case "crossed_roller":
            return LoadRule(Factors(1.5, 0.45, 0.67, 0.67), 1, 0.44, "crossed-roller catalogue, table 2")
        case "insert_ball":
            return LoadRule(DEEP_GROOVE, 0.6, 0.5, "NTN table 9.4, eq. 9.6, 9.7")
    return LoadRule(DEEP_GROOVE, 0.6, 0.5, "Koyo eq. 5-32, 5-40, deep groove factor table")


def _combined_rule(spec: BearingSpec) -> LoadRule:
    notes = (
        ()
        if spec.thrust_c_n
        else ("The thrust part's ratings are not known, and are taken as the radial ones.",)
    )
    return CombinedRule(
        _RADIAL_ONLY,
        0,
        spec.c0_n / spec.thrust_c0_n if spec.c0_n and spec.thrust_c0_n else 1,
        "each part by Koyo eq. 5-1, together by eq. 5-11",
        notes=notes,
        radial_rating_n=spec.c_n,
        thrust_rating_n=spec.thrust_c_n or spec.c_n,
        thrust_exponent=10 / 3 if spec.thrust_type == "cylindrical_thrust" else 3,
    )


def _contact_angle_deg(spec: BearingSpec) -> float | None:
    if spec.contact_angle_deg:
        return spec.contact_angle_deg
    given = spec.geometry is not None and spec.geometry.source == "given"
    return (spec.geometry.contact_angle_deg or None) if spec.geometry and given else None


def _angular_rule(spec: BearingSpec) -> LoadRule:
    double = traits.acts_both_ways(spec)
    table = _ANGULAR_DOUBLE if double else _ANGULAR_SINGLE
    angle_deg = _contact_angle_deg(spec)
    nearest = min(table, key=lambda listed: abs(listed - (angle_deg or 30)))
    factors, y0 = table[nearest]
    notes = () if nearest == angle_deg else (f"The load factors are those of a {nearest}° contact angle.",)
    source = f"Koyo eq. 5-32, 5-40, angular contact factor table ({nearest}°)"
    return LoadRule(factors, 1 if double else 0.5, y0, source, notes=notes)


def _rule_from_row(spec: BearingSpec) -> LoadRule:
    """Take e and Y from the maker's row, and what it lacks from e = 1.5 tan(contact angle)."""
    single = traits.needs_opposing(spec)
    e_times_y2 = 0.6 if single else 0.975 if spec.is_ball else 1.005
    angle_deg = _contact_angle_deg(spec)
    e = (
        spec.e
        or (spec.y2 and e_times_y2 / spec.y2)
        or (angle_deg and 1.5 * math.tan(math.radians(angle_deg)))
    )
    notes = () if e else ("The bearing's e and Y are not known; typical ones for its type are used.",)
    e = e or _TYPICAL_E[spec.type]
    y2 = spec.y2 or e_times_y2 / e
    source = "Koyo eq. 5-32, 5-40, with " + ("the row's e and Y" if spec.y2 else "Y derived from e")
    if single:
        return LoadRule(Factors(e, 0, 0.4, y2), 0.5, spec.y0 or 0.33 / e, source, notes=notes)
    x2, e_times_y1 = (0.65, 0.63) if spec.is_ball else (0.67, 0.675)
    return LoadRule(
        Factors(e, spec.y1 or e_times_y1 / e, x2, y2), 1, spec.y0 or 0.66 / e, source, notes=notes
    )
