"""Look-ups in the plant that would otherwise go through every machine for each request."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from math import inf

from fastapi import HTTPException

from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.model import Machine


class PlantIndex:
    """Of one version of the plant file. Each part is worked out when it is first asked for."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    def asset(self, bearing: str) -> Asset:
        if bearing not in self.plant.assets:
            raise HTTPException(404, f"the plant file has no bearing '{bearing[:80]}'")
        return self.plant.assets[bearing]

    def machine(self, machine: str) -> Machine:
        if machine not in self.machines:
            raise HTTPException(404, f"the plant file has no machine '{machine[:80]}'")
        return self.machines[machine]

    @cached_property
    def machines(self) -> dict[str, Machine]:
        return {machine.id: machine for machine in self.plant.file.machines}

    @cached_property
    def areas(self) -> dict[str, set[str]]:
        """The bearings of each, in the order of the areas' names."""
        areas: dict[str, set[str]] = {}
        for machine in self.plant.file.machines:
            if machine.area:
                areas.setdefault(machine.area, set()).update(bearing.id for bearing in machine.bearings)
        return dict(sorted(areas.items()))

    @cached_property
    def walking_order(self) -> dict[str, int]:
        """Each bearing's place on a round: area by area, and in each by `round_order`, then as listed."""
        machines = sorted(
            self.plant.file.machines, key=lambda each: inf if each.round_order is None else each.round_order
        )
        areas = {area: rank for rank, area in enumerate(dict.fromkeys(each.area for each in machines))}
        machines.sort(key=lambda each: areas[each.area])
        bearings = (bearing.id for machine in machines for bearing in machine.bearings)
        return {bearing: place for place, bearing in enumerate(bearings)}

    @cached_property
    def measured_by_hand(self) -> list[Asset]:
        """The points of the measuring round, in walking order."""
        assets = (self.plant.assets[each] for each in self.walking_order)
        return [
            each for each in assets if each.bearing.measured == "by_hand" and not each.bearing.measured_at
        ]

    def bearings_matching(self, query: str, area: str = "") -> set[str] | None:
        """Return the area's bearings that have every word of the query, or None if neither is given."""
        if not query.strip():
            return self.areas.get(area, set()) if area else None
        found = set(self._search(query))
        return found & self.areas.get(area, set()) if area else found

    def machines_matching(self, query: str, limit: int) -> list[Machine]:
        """Return the first that have such a bearing, as the plant file lists them."""
        if not query.strip():
            return list(islice(self.machines.values(), limit))
        found: dict[str, Machine] = {}
        for bearing in self._search(query):
            machine = self.plant.assets[bearing].machine
            found[machine.id] = machine
            if len(found) == limit:
                break
        return list(found.values())

    def _search(self, query: str) -> Iterable[str]:
        texts = self._texts
        for word in set(query.casefold().split()):
            texts = [entry for entry in texts if word in entry[1]]
        return (bearing for bearing, _ in texts)

    @cached_property
    def _texts(self) -> list[tuple[str, str]]:
        return [(asset.id, _search_text(asset)) for asset in self.plant.assets.values()]


def _search_text(asset: Asset) -> str:
    machine = asset.machine
    names = (asset.id, asset.bearing.name, machine.id, machine.name, machine.area, asset.spec.designation)
    return " ".join(filter(None, names)).casefold()
