"""From the forces on a machine's shafts, and its nominal loads, to the loading of each bearing."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bearingwatch.analytics.loads import traits
from bearingwatch.analytics.loads.equivalent import load_rule
from bearingwatch.analytics.loads.loading import Loading, Opposed, Step
from bearingwatch.analytics.loads.mean import pattern_factor
from bearingwatch.analytics.loads.ribs import takes_axial_load
from bearingwatch.analytics.loads.shaft import Load, Reaction, ShaftForce, reaction, thermal_growth_mm
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.plant.forces import drives_on, forces_on
from bearingwatch.plant.mechanics import MAIN_SHAFT, BearingMechanics, MachineMechanics

_WARMING_K = 50


class Seat(NamedTuple):
    """A bearing in its machine."""

    place: int  # in the machine's list
    id: str
    fields: BearingMechanics
    spec: BearingSpec

    def error(self, field: str, message: str) -> InputError:
        return InputError(message, ("bearings", self.place, field))


class _Derived(NamedTuple):
    """What the shaft's forces put on one bearing."""

    reaction: Reaction
    torque_nm: float = 0.0
    speed_rpm: float = 0.0
    thrust_is_shared: bool = False  # nothing says which bearing takes it, so each is given all
    partner: Seat | None = None
    notes: tuple[str, ...] = ()
    working: tuple[Step, ...] = ()


def loadings(machine: MachineMechanics, seats: Sequence[Seat]) -> list[Loading | None]:
    """Return each bearing's loading; None where nothing is known of it."""
    derived: dict[int, _Derived] = {}
    for shaft in _loaded_shafts(machine, seats):
        derived |= _share(machine, shaft, [seat for seat in seats if seat.fields.shaft == shaft])
    reactions = {seat.place: _with_nominal(seat, derived.get(seat.place)) for seat in seats}
    partners = _partners(seats, derived)
    return [_loading(seat, derived.get(seat.place), reactions, partners.get(seat.place)) for seat in seats]


def _loaded_shafts(machine: MachineMechanics, seats: Sequence[Seat]) -> list[str]:
    users: list[tuple[str, tuple[str | int, ...]]] = [
        *(
            (drive.shaft, ("drive", i, "shaft"))
            for i, drive in enumerate(machine.drive)
            if drive.type != "coupling"
        ),
        *((force.shaft, ("forces", i, "shaft")) for i, force in enumerate(machine.forces)),
        *([(MAIN_SHAFT, ("rotor_mass_kg",))] if machine.rotor_mass_kg else []),
    ]
    known = {seat.fields.shaft for seat in seats}
    for shaft, path in users:
        if shaft not in known:
            raise InputError(f"no bearing is on the shaft '{shaft}'.{did_you_mean(shaft, known)}", path)
    return list(dict.fromkeys(shaft for shaft, _ in users))


def _share(machine: MachineMechanics, shaft: str, seats: list[Seat]) -> dict[int, _Derived]:
    radial = [seat for seat in seats if not seat.spec.is_thrust]
    supports = _supports(machine, shaft, radial)
    carrying = supports or radial
    members = [*carrying, *(seat for seat in seats if seat.spec.is_thrust)]
    speed_rpm = _shaft_speed_rpm(machine, shaft, members)
    forces, torque_nm, working = forces_on(machine, shaft, speed_rpm)
    takers = _thrust_takers(members)
    paired = len(carrying) == 2 and all(traits.needs_opposing(seat.spec) for seat in carrying)
    thrust_is_shared = len(takers) > 1 and any(force.axial for force in forces)
    notes = _assumptions(forces, unplaced=not supports and len(radial) > 1, thrust_is_shared=thrust_is_shared)

    shares = {}
    for seat in members:
        other = next((each for each in carrying if each is not seat), None)
        lever = None
        if other and seat in supports:  # a thrust bearing is none, wherever it sits
            lever = seat.fields.position_mm or 0, other.fields.position_mm or 0
        share = reaction(forces, lever, bearings=2 if len(radial) > 1 else 1)
        if seat.spec.is_thrust and radial:
            share = share.with_radial(0.0)
        if seat not in takers:
            share = share.with_axial(0.0)
        partner = other if paired and seat in carrying else None
        steps = (*working, _share_step(share, torque_nm, lever), *([_growth_step(*lever)] if lever else []))
        shares[seat.place] = _Derived(share, torque_nm, speed_rpm, thrust_is_shared, partner, notes, steps)
    return shares


def _supports(machine: MachineMechanics, shaft: str, radial: list[Seat]) -> list[Seat]:
    """Return the two bearings with positions, or none."""
    placed = [seat for seat in radial if seat.fields.position_mm is not None]
    own_drives = drives_on(machine, shaft)
    if not placed:
        positions = [drive.position_mm for drive in own_drives.values()]
        positions += [force.position_mm for force in machine.forces if force.shaft == shaft]
        positions += [machine.rotor_position_mm] if shaft == MAIN_SHAFT else []
        if radial and any(position is not None for position in positions):
            raise radial[0].error("position_mm", "the forces have positions, so give the two bearings theirs")
        return []
    if len(placed) != 2:
        raise placed[-1].error(
            "position_mm",
            f"loads are shared between exactly two bearings with a position_mm, but the shaft '{shaft}' has "
            f"{len(placed)}; put others on another 'shaft', or give them a radial_load_n and no position",
        )
    if abs((placed[0].fields.position_mm or 0) - (placed[1].fields.position_mm or 0)) < 1:
        raise placed[1].error("position_mm", "the two bearings cannot be at the same position")
    for i, drive in own_drives.items():
        if drive.position_mm is None:
            raise InputError("the bearings have positions, so give the drive its position_mm", ("drive", i))
    return placed


def _shaft_speed_rpm(machine: MachineMechanics, shaft: str, members: list[Seat]) -> float:
    for seat in members:
        if seat.fields.speed_ratio != members[0].fields.speed_ratio:
            raise seat.error(
                "speed_ratio",
                f"this differs from that of '{members[0].id}', and both are on the shaft '{shaft}'; name "
                "each bearing's 'shaft'",
            )
    return (machine.speed_rpm or 0.0) * members[0].fields.speed_ratio


def _thrust_takers(members: list[Seat]) -> list[Seat]:
    return (
        [seat for seat in members if seat.fields.locating]
        or [seat for seat in members if seat.spec.is_thrust]
        or [seat for seat in members if takes_axial_load(seat.spec)]
        or members
    )


def _assumptions(forces: list[ShaftForce], *, unplaced: bool, thrust_is_shared: bool) -> tuple[str, ...]:
    radial = [force for force in forces if force.radial]
    driven = any(force.follows_torque for force in forces)
    undirected = len(radial) > 1 and any(force.direction_deg is None for force in radial)
    said = {
        "The load is derived from power with the catalogues' factors, not measured.": driven,
        "Without position_mm, each bearing is assumed to take the whole of a drive's force and half of "
        "any other. An overhung pulley or rotor loads the nearer one more.": unplaced and bool(radial),
        "Forces without a direction_deg are assumed to add in full, which is the worst case.": undirected,
        "With no one bearing marked 'locating', each is assumed to take all the thrust.": thrust_is_shared,
    }
    return tuple(text for text, applies in said.items() if applies)


def _share_step(share: Reaction, torque_nm: float, lever: tuple[float, float] | None) -> Step:
    radial_n, axial_n = share.at(torque_nm)
    where = f"at {lever[0]:g} mm, with the other at {lever[1]:g} mm: " if lever else ""
    text = f"{where}{radial_n:,.0f} N radial, {axial_n:,.0f} N axial"
    return Step("This bearing's share", text, "Koyo eq. 5-27 to 5-31" if lever else "assumed")


def _growth_step(here_mm: float, other_mm: float) -> Step:
    growth_mm = thermal_growth_mm(abs(other_mm - here_mm), _WARMING_K)
    text = f"{growth_mm:.3f} mm between the bearings for {_WARMING_K} K over the frame; leave room for it"
    return Step("Shaft growth", text, "NTN eq. 9.9")


def _with_nominal(seat: Seat, derived: _Derived | None) -> Reaction | None:
    """A nominal component replaces the derived one."""
    fields = seat.fields
    given = (fields.radial_load_n, fields.axial_load_n, fields.moment_nm, fields.rotating_load_n)
    if derived is None and all(value is None for value in given):
        if fields.load_pattern != "steady":
            raise seat.error("load_pattern", "a load pattern needs the peak load: give radial_load_n")
        return None
    result = derived.reaction if derived else Reaction()
    if fields.radial_load_n is not None:
        result = result.with_radial(fields.radial_load_n)
    return result if fields.axial_load_n is None else result.with_axial(fields.axial_load_n)


def _partners(seats: Sequence[Seat], derived: Mapping[int, _Derived]) -> dict[int, Seat]:
    named: dict[int, Seat] = {}
    for seat in seats:
        if seat.fields.opposed_to is None:
            continue
        others = {each.id: each for each in seats if each is not seat}
        name = seat.fields.opposed_to
        if (other := others.get(name)) is None:
            raise seat.error(
                "opposed_to", f"'{name}' is not another bearing of this machine.{did_you_mean(name, others)}"
            )
        for one, two in ((seat, other), (other, seat)):
            if not traits.needs_opposing(one.spec):
                raise seat.error(
                    "opposed_to", f"'{one.id}' is not a single-row angular contact or tapered bearing"
                )
            if named.setdefault(one.place, two) is not two:
                raise seat.error("opposed_to", f"'{one.id}' is already opposed to '{named[one.place].id}'")
        if seat.fields.axial_load_n and other.fields.axial_load_n:
            raise seat.error(
                "axial_load_n", "in an opposed pair, give the thrust only on the bearing it presses on"
            )
    return {place: each.partner for place, each in derived.items() if each.partner} | named


def _loading(
    seat: Seat, derived: _Derived | None, reactions: Mapping[int, Reaction | None], partner: Seat | None
) -> Loading | None:
    own, fields = reactions[seat.place], seat.fields
    if own is None:
        return None
    overridden = fields.radial_load_n is not None and not own.per_nm.axial and not own.fixed.axial
    derived = derived or _Derived(own)
    opposed = None
    if partner:
        other = reactions[partner.place]
        if other is None:
            raise partner.error(
                "radial_load_n", f"the load of '{seat.id}', opposed to this one, depends on it"
            )
        if derived.thrust_is_shared and partner.fields.axial_load_n is None:
            other = other.with_axial(0.0)
        opposed = Opposed(load_rule(seat.spec), load_rule(partner.spec), other)
    follows_power = own.per_nm != Load() or (opposed is not None and opposed.other.per_nm != Load())
    return Loading(
        source="power" if follows_power else "nominal",
        reaction=own,
        moment_nm=fields.moment_nm or 0.0,
        rated_torque_nm=derived.torque_nm,
        rated_speed_rpm=derived.speed_rpm,
        opposed=opposed,
        mean_over_peak=pattern_factor(fields.load_pattern, fields.min_load_ratio),
        rotating_n=fields.rotating_load_n or 0.0,
        notes=() if overridden else derived.notes,
        working=() if overridden else derived.working,
    )
