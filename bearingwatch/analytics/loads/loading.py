"""The load on one bearing when it is not measured."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from bearingwatch.analytics.loads.drives import torque_nm
from bearingwatch.analytics.loads.equivalent import LoadRule
from bearingwatch.analytics.loads.shaft import Load, Reaction
from bearingwatch.catalog.spec import BearingSpec

LoadSource = Literal["measured", "power", "nominal", "assumed"]

ASSUMED_LOAD_OVER_C = 0.05  # where Koyo's light load ends and normal load begins
_MAX_TORQUE_OVER_RATED = 3.0  # about an induction motor's breakdown torque


class Step(NamedTuple):
    """One line of a calculation, and where its formula or table stands."""

    title: str
    text: str
    source: str = ""


class Opposed(NamedTuple):
    """The other bearing of an opposed pair. A reaction's axial load is the outside thrust on that bearing."""

    own_rule: LoadRule
    other_rule: LoadRule
    other: Reaction

    def axial_n(self, radial_n: float, thrust_n: float, torque_nm: float) -> float:
        """Return this bearing's axial load, with no clearance or preload (Koyo table 5-9)."""
        other_radial_n, other_thrust_n = self.other.at(torque_nm)
        pushed_n = self.other_rule.induced_axial_n(other_radial_n) + thrust_n - other_thrust_n
        return max(pushed_n, self.own_rule.induced_axial_n(radial_n))


@dataclass(frozen=True, slots=True)
class Loading:
    source: LoadSource
    reaction: Reaction
    moment_nm: float = 0.0
    rated_torque_nm: float = 0.0
    rated_speed_rpm: float = 0.0
    opposed: Opposed | None = None
    mean_over_peak: float = 1.0
    rotating_n: float = 0.0
    notes: tuple[str, ...] = ()
    working: tuple[Step, ...] = ()

    def peak_n(self, speed_rpm: float, power_kw: float | None, radial_n: float | None) -> tuple[float, float]:
        """Return the radial and axial load. A measured `radial_n` sets the thrust induced in a pair."""
        torque = self._torque_nm(speed_rpm, power_kw)
        own_radial_n, axial_n = self.reaction.at(torque)
        if self.opposed:
            axial_n = self.opposed.axial_n(own_radial_n if radial_n is None else radial_n, axial_n, torque)
        return own_radial_n, axial_n

    def _torque_nm(self, speed_rpm: float, power_kw: float | None) -> float:
        """Without a power reading the torque stays as rated, whatever the speed."""
        if power_kw is None or not self.rated_torque_nm:
            return self.rated_torque_nm
        if not speed_rpm:
            return 0.0
        # Near standstill a drive draws its losses, and power over speed would be absurd.
        torque: float = torque_nm(power_kw, speed_rpm)
        most_nm = _MAX_TORQUE_OVER_RATED * self.rated_torque_nm
        if torque <= most_nm or speed_rpm >= self.rated_speed_rpm:
            return torque
        return max(most_nm, float(torque_nm(power_kw, self.rated_speed_rpm)))


def assumed_loading(spec: BearingSpec) -> Loading:
    load_n = ASSUMED_LOAD_OVER_C * spec.c_n
    return Loading("assumed", Reaction(Load(axial=load_n) if spec.is_thrust else Load(undirected=load_n)))
