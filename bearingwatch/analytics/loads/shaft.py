"""Sharing the forces on a shaft between its bearings (Koyo eq. 5-27 to 5-31)."""

import cmath
import math
from collections.abc import Iterable
from typing import NamedTuple

MILD_STEEL_EXPANSION_PER_K = 11.28e-6


class ShaftForce(NamedTuple):
    """A force at one place on the shaft: in N, or in N per N·m where it follows the torque."""

    radial: float
    tangential: float = 0.0  # a quarter turn on from `radial`
    axial: float = 0.0  # positive towards larger positions
    axial_arm_mm: float = 0.0  # from the axis to the mesh, against `radial`
    position_mm: float | None = None
    direction_deg: float | None = None  # of `radial`; 0 is down, None is not known
    follows_torque: bool = False


class Load(NamedTuple):
    """What reaches one bearing. Radial forces of unknown direction add in full, as the worst case."""

    directed: complex = 0j
    undirected: float = 0.0
    axial: float = 0.0


class Reaction(NamedTuple):
    """One bearing's load as a function of the shaft's torque."""

    fixed: Load = Load()
    per_nm: Load = Load()

    def at(self, torque_nm: float) -> tuple[float, float]:
        """Return the radial and the axial load in N."""
        (directed, undirected, axial), (directed_nm, undirected_nm, axial_nm) = self
        radial_n = abs(directed + directed_nm * torque_nm) + undirected + undirected_nm * torque_nm
        return radial_n, abs(axial + axial_nm * torque_nm)

    def with_radial(self, radial_n: float) -> "Reaction":
        return Reaction(Load(0j, radial_n, self.fixed.axial), Load(axial=self.per_nm.axial))

    def with_axial(self, axial_n: float) -> "Reaction":
        return Reaction(self.fixed._replace(axial=axial_n), self.per_nm._replace(axial=0.0))


def reaction(
    forces: Iterable[ShaftForce], supports_mm: tuple[float, float] | None, bearings: int = 2
) -> Reaction:
    """Return the load on the bearing at the first of `supports_mm`, with all the shaft's axial force.

    A force without a position lies midway. Without `supports_mm` the bearing takes the whole of each force
    that follows the torque, as the one beside a pulley does, and the shaft's `bearings` share the rest.
    """
    loads = {False: Load(), True: Load()}
    for force in forces:
        if supports_mm:
            share = _lever_share(force, *supports_mm)
        else:
            share = complex(force.radial, force.tangential) / (1 if force.follows_torque else bearings)
        directed, undirected, axial = loads[force.follows_torque]
        if force.direction_deg is None:
            undirected += abs(share)
        else:
            directed += share * cmath.rect(1, math.radians(force.direction_deg))
        loads[force.follows_torque] = Load(directed, undirected, axial + force.axial)
    return Reaction(fixed=loads[False], per_nm=loads[True])


def _lever_share(force: ShaftForce, here_mm: float, other_mm: float) -> complex:
    position_mm = (here_mm + other_mm) / 2 if force.position_mm is None else force.position_mm
    moment = (
        complex(force.radial, force.tangential) * (position_mm - other_mm) + force.axial * force.axial_arm_mm
    )
    return moment / (here_mm - other_mm)


def thermal_growth_mm(
    length_mm: float, warming_k: float, expansion_per_k: float = MILD_STEEL_EXPANSION_PER_K
) -> float:
    """Return how much a length grows, by default of mild steel (NTN eq. 9.9)."""
    return expansion_per_k * length_mm * warming_k
