"""From a machine's gears and belts to the speed of each shaft, and to what each bearing's sensor hears."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bearingwatch.analytics.vibration.machinery import Machinery, Motor, Neighbour, OtherShaft, Source
from bearingwatch.catalog.geometry import with_orders
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import FieldPath, InputError, below, did_you_mean
from bearingwatch.plant.machinery import Belt, Link
from bearingwatch.plant.mechanics import MAIN_SHAFT
from bearingwatch.plant.model import Bearing, Machine

BELT_SLIP = 0.02
_HEARD_WITHIN = 12  # places in the list of bearings, which runs along the machine
_WAY_OF_MEASURING = {"measured", "measure_every_d", "silent_after_s"}
_ROUNDING = 0.005  # a ratio written as a decimal, against the one that the teeth give


class ShaftSpeed(NamedTuple):
    ratio: float  # over the machine's speed
    belts: frozenset[int] = frozenset()  # those between it and the machine's own shaft, which may slip


def shaft_speeds(machine: Machine) -> dict[str, ShaftSpeed]:
    """Return each shaft that the machine or a bearing names, by id."""
    stated = _stated_ratios(machine)
    every_link = _links(machine)
    links = [(path, link) for path, link in every_link if link.driven]
    named = [link.driver for _, link in every_link] + [link.driven or "" for _, link in links]
    named += [shaft.id for shaft in machine.shafts] + [bearing.shaft for bearing in machine.bearings]
    driven = {link.driven for _, link in links}
    speeds: dict[str, ShaftSpeed] = {}
    # The machine's speed is that of `main`, or else of the shaft that drives the others.
    for start in sorted(named, key=lambda name: (name != MAIN_SHAFT, name not in stated, name in driven)):
        if start not in speeds:
            speeds[start] = ShaftSpeed(stated.get(start, (1.0, ()))[0])
            _follow(links, speeds, stated)
    return speeds


def _links(machine: Machine) -> list[tuple[FieldPath, Link]]:
    kinds = (("couplings", machine.couplings), ("gears", machine.gears), ("belts", machine.belts))
    return [((field, index), link) for field, links in kinds if links for index, link in enumerate(links)]


def _stated_ratios(machine: Machine) -> dict[str, tuple[float, FieldPath]]:
    stated: dict[str, tuple[float, FieldPath]] = {}
    for index, shaft in enumerate(machine.shafts):
        if any(other.id == shaft.id for other in machine.shafts[:index]):
            raise InputError(f"the shaft '{shaft.id}' is listed twice", ("shafts", index, "id"))
        if shaft.speed_ratio:
            stated[shaft.id] = shaft.speed_ratio, ("shafts", index, "speed_ratio")
    for index, bearing in enumerate(machine.bearings):
        if bearing.shaft != MAIN_SHAFT and "speed_ratio" in bearing.model_fields_set:
            stated.setdefault(bearing.shaft, (bearing.speed_ratio, ("bearings", index, "speed_ratio")))
    return stated


def _follow(
    links: Sequence[tuple[FieldPath, Link]],
    speeds: dict[str, ShaftSpeed],
    stated: dict[str, tuple[float, FieldPath]],
) -> None:
    """Carry the known speeds across the links, either way, and refuse a contradiction."""
    for _ in links:
        for index, (path, link) in enumerate(links):
            slips = isinstance(link, Belt)
            ends = link.driver, link.driven or ""
            for (here, there), ratio in ((ends, link.ratio), (ends[::-1], 1 / link.ratio)):
                if here not in speeds:
                    continue
                found = ShaftSpeed(
                    speeds[here].ratio * ratio, speeds[here].belts | ({index} if slips else set())
                )
                known, at = (
                    (speeds[there].ratio, path) if there in speeds else stated.get(there, (found.ratio, path))
                )
                if abs(known / found.ratio - 1) > (3 * BELT_SLIP if slips else _ROUNDING):
                    raise InputError(
                        f"the {path[0]} turn the shaft '{there}' at {found.ratio:.4g} times the machine's"
                        f" speed, but it is also given {known:.4g}",
                        at,
                    )
                speeds.setdefault(there, found._replace(ratio=known) if slips else found)


def with_shaft_speeds(machine: Machine) -> Machine:
    """Return the machine with what each bearing takes from its shaft and from its measuring point."""
    speeds = shaft_speeds(machine)
    described = {shaft.id for shaft in machine.shafts}
    described |= {name for _, link in _links(machine) for name in (link.driver, link.driven) if name}
    bearings = []
    for index, bearing in enumerate(machine.bearings):
        ratio, has_own = speeds[bearing.shaft].ratio, "speed_ratio" in bearing.model_fields_set
        _check_point(bearing, machine, ("bearings", index, "measured_at"))
        if bearing.shaft in described:
            if has_own and bearing.shaft != MAIN_SHAFT and abs(bearing.speed_ratio / ratio - 1) > _ROUNDING:
                problem = f"its shaft '{bearing.shaft}' turns at {ratio:.4g} times the machine's speed"
                raise InputError(f"{problem}; leave this out", ("bearings", index, "speed_ratio"))
            if not has_own and ratio != 1:
                bearing = bearing.model_copy(update={"speed_ratio": ratio})
        elif described - {MAIN_SHAFT} and not has_own:
            raise InputError(
                f"the machine has no shaft '{bearing.shaft}'.{did_you_mean(bearing.shaft, described)}"
                f" Name one of {', '.join(sorted(described))}, or give the bearing a speed_ratio",
                ("bearings", index, "shaft"),
            )
        if bearing.measured_at:
            point = next(each for each in machine.bearings if each.id == bearing.measured_at)
            bearing = bearing.model_copy(update=point.model_dump(include=_WAY_OF_MEASURING))
        bearings.append(bearing)
    return machine if bearings == machine.bearings else machine.model_copy(update={"bearings": bearings})


def _check_point(bearing: Bearing, machine: Machine, at: FieldPath) -> None:
    if (name := bearing.measured_at) is None:
        return
    others = {each.id: each for each in machine.bearings if each is not bearing}
    if name not in others:
        raise InputError(f"'{name}' is not another bearing of this machine.{did_you_mean(name, others)}", at)
    if others[name].measured_at or others[name].measured == "never":
        raise InputError(f"'{name}' has no measuring point of its own; name the bearing that has", at)


def with_stated_orders(spec: BearingSpec, bearing: Bearing) -> BearingSpec:
    if bearing.orders is None:
        return spec
    with below("orders"):
        return replace(spec, geometry=with_orders(spec.geometry, **bearing.orders.model_dump()))


def machinery_of(machine: Machine, specs: Sequence[BearingSpec]) -> list[Machinery]:
    """Return, for each bearing, the rest of the machine in orders of its own shaft."""
    speeds = shaft_speeds(machine)
    seats = [speeds[bearing.shaft]._replace(ratio=bearing.speed_ratio) for bearing in machine.bearings]
    return [_heard_at(index, machine, specs, speeds, seats) for index in range(len(seats))]


def _heard_at(
    place: int,
    machine: Machine,
    specs: Sequence[BearingSpec],
    speeds: dict[str, ShaftSpeed],
    seats: Sequence[ShaftSpeed],
) -> Machinery:
    def heard(name: str, speed: ShaftSpeed) -> OtherShaft:
        own = seats[place]
        return OtherShaft(name, speed.ratio / own.ratio, BELT_SLIP * len(speed.belts ^ own.belts))

    links = [link for _, link in _links(machine)]
    shafts = {name: heard(name, speed) for name, speed in speeds.items()}
    near = slice(max(0, place - _HEARD_WITHIN), place + _HEARD_WITHIN + 1)
    journals = [
        heard(each.shaft, seat) for each, seat in zip(machine.bearings[near], seats[near], strict=True)
    ]
    unnamed = [
        OtherShaft("driven", shafts[link.driver].order * link.ratio, BELT_SLIP * isinstance(link, Belt))
        for link in links
        if not link.driven
    ]
    by_speed = {round(shaft.order, 4): shaft for shaft in (*unnamed, *journals, *shafts.values())}
    driven = {link.driven for link in links}
    first = next((link.driver for link in links if link.driver not in driven), None)
    rotor = shafts[first] if first else heard(MAIN_SHAFT, ShaftSpeed(1.0))
    return Machinery(
        sources=tuple(_sources(machine, shafts, heard(machine.bearings[-1].shaft, seats[-1]))),
        shafts=tuple(shaft for order, shaft in by_speed.items() if order != 1),
        motor=Motor(machine.poles, rotor.order, machine.inverter) if machine.poles else None,
        mains_hz=machine.mains_hz,
        neighbours=tuple(
            Neighbour(
                bearing.id,
                journal.order,
                spec.geometry,
                bearing.rotating_ring == "outer",
                bearing.measured == "sensor",
                bearing.name,
            )
            for index, (bearing, spec, journal) in enumerate(
                zip(machine.bearings[near], specs[near], journals, strict=True), near.start
            )
            if index != place and spec.geometry
        ),
        outer_ring_turns=machine.bearings[place].rotating_ring == "outer",
    )


def _sources(machine: Machine, shafts: dict[str, OtherShaft], last: OtherShaft) -> Iterator[Source]:
    for gear in machine.gears:
        driver = shafts[gear.driver]
        name, carriers = "{}/{} gear mesh".format(*gear.teeth), (driver.order, driver.order * gear.ratio)
        yield Source("gear_mesh", name, gear.teeth[0] * driver.order, carriers, driver.slip)
    for vanes, shaft in ((machine.vanes, last), *((each.vanes, shafts[each.id]) for each in machine.shafts)):
        if vanes:
            yield Source("vane_pass", "vane pass", vanes * shaft.order, (shaft.order,), shaft.slip)
    for belt in machine.belts:
        if belt.length_mm:
            order = shafts[belt.driver].order * math.pi * belt.pulleys_mm[0] / belt.length_mm
            yield Source("belt", "belt rate", order, (), BELT_SLIP)
    for coupling in machine.couplings:
        if coupling.elements:
            shaft = shafts[coupling.driver]
            yield Source("coupling", "coupling", coupling.elements * shaft.order, (shaft.order,), shaft.slip)
