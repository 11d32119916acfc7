"""The plan: which bearings need work by when, and the spares for it. For the page and the API alike."""

import sqlite3
from collections import Counter
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from bearingwatch.analytics.life.outlook import BETWEEN_STOPS_D, TOLERATED_RISK
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.storage.fleet import lives_in_need
from bearingwatch.times import DAY_S, parse_time, rfc3339_or_none

When = Literal["cannot_wait", "next_stop"]

SOON_D = 30  # with no stop planned, what is needed within this cannot wait for one


class Line(NamedTuple):
    asset: Asset
    when: When
    next_stop_s: float | None
    due_s: float
    life: dict[str, Any]  # the status's `remaining_life`

    @property
    def need(self) -> dict[str, Any]:
        need: dict[str, Any] = self.life["need"]
        return need

    @property
    def work(self) -> str:
        if not self.need["replace"]:
            return str(self.need["action_text"])
        if self.need["unconfirmed"]:
            return "Measure it again, and have a spare ready"
        return "Replace it, and ease its load or go up a size" if self.need["undersized"] else "Replace it"

    def as_json(self) -> dict[str, Any]:
        asset, machine = self.asset, self.asset.machine
        return {
            "bearing": asset.id,
            "name": asset.bearing.name,
            "machine": machine.id,
            "machine_name": machine.name,
            "area": machine.area,
            "criticality": machine.criticality,
            "designation": asset.spec.designation,
            "when": self.when,
            "due": rfc3339_or_none(self.due_s),
            "next_stop": rfc3339_or_none(self.next_stop_s),
            "work": self.work,
            **{name: value for name, value in self.need.items() if name != "by"},
            **{name: self.life[name] for name in ("risk_30d", "risk_by_stop", "p10_h", "p10_date")},
        }


class Spare(NamedTuple):
    designation: str
    quantity: int
    first_due_s: float


def plan_of(plant: Plant, store: sqlite3.Connection, now_s: float, area: str | None = None) -> list[Line]:
    """Return what cannot wait, then the rest; each by its risk over the risk that its machine tolerates."""
    lines = []
    for bearing, life in lives_in_need(store):
        asset = plant.assets.get(bearing)
        if asset is None or (area and asset.machine.area != area):
            continue
        by_s, stop_s = parse_time(life["need"]["by"]), plant.next_stop_s(asset.machine, now_s)
        if by_s < (stop_s or now_s) + BETWEEN_STOPS_D * DAY_S:
            when: When = "cannot_wait" if by_s < (stop_s or now_s + SOON_D * DAY_S) else "next_stop"
            lines.append(Line(asset, when, stop_s, stop_s if stop_s and when == "next_stop" else by_s, life))
    return sorted(lines, key=_urgency)


def _urgency(line: Line) -> tuple[bool, float, str]:
    over_tolerated = line.life["risk_30d"] / TOLERATED_RISK[line.asset.machine.criticality]
    return line.when != "cannot_wait", -over_tolerated, line.asset.id


def spares_of(lines: Iterable[Line]) -> list[Spare]:
    replaced = sorted((line.due_s, line.asset.spec.designation) for line in lines if line.need["replace"])
    first_due_s = {designation: due_s for due_s, designation in reversed(replaced)}
    counts = Counter(designation for _, designation in replaced)
    return [Spare(designation, count, first_due_s[designation]) for designation, count in counts.items()]
