"""The plant file resolved: each bearing with its ratings and its duty model."""

from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from zoneinfo import ZoneInfo

from bearingwatch.analytics.life.notes import NotedModel
from bearingwatch.analytics.vibration.machinery import Machinery
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.plant.model import Bearing, Machine, PlantFile
from bearingwatch.plant.secrets import read_secrets
from bearingwatch.plant.written import Written
from bearingwatch.rules.book import Rulebook

LATEST_STOP_S = 7e9  # the year 2191; a later one is a slip of the finger

# What a bearing's totals and alerts depend on, besides its rules.
_for_all_bearings = attrgetter("silent_after_s", "next_stop", "timezone")
_for_one_bearing = attrgetter("duty_signature", "installed_s", "last_greased_s", "machine")


@dataclass(frozen=True, slots=True)
class Asset:
    """One installed bearing."""

    id: str
    machine: Machine
    bearing: Bearing
    spec: BearingSpec
    duty: NotedModel
    nominal_speed_rpm: float | None
    installed_s: float | None
    last_greased_s: float | None
    duty_signature: int  # changes with anything that the totals are rated with
    machinery: Machinery


@dataclass(frozen=True, slots=True)
class Plant:
    file: PlantFile
    assets: dict[str, Asset]
    own_catalogue: tuple[BearingSpec, ...]
    rulebook: Rulebook
    path: Path | None
    written: Written | None  # the text that it was read from, if any
    served: dict[str, list[Asset]] = field(init=False)  # by the bearing whose sensor serves them too

    def __post_init__(self) -> None:
        object.__setattr__(self, "served", {})
        for asset in self.assets.values():
            if point := asset.bearing.measured_at:
                self.served.setdefault(point, []).append(asset)

    @property
    def site(self) -> str:
        return self.file.site

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.file.timezone)

    def next_stop_s(self, machine: Machine, now_s: float) -> float | None:
        """Return the machine's next planned stop, else the site's. One that has begun is no longer next."""
        stops = (stop for stop in (machine.next_stop, self.file.next_stop) if stop)
        times_s = (stop.replace(tzinfo=stop.tzinfo or self.zone).timestamp() for stop in stops)
        return next((time_s for time_s in times_s if now_s < time_s < LATEST_STOP_S), None)

    def is_same_for(self, bearing: str, other: "Plant") -> bool:
        """Whether both plants have the bearing, and rate and judge it alike."""
        ours, theirs = self.assets.get(bearing), other.assets.get(bearing)
        if ours is None or theirs is None or _for_all_bearings(self.file) != _for_all_bearings(other.file):
            return False
        our_rules, their_rules = self.rulebook.scope_of(bearing), other.rulebook.scope_of(bearing)
        return (ours is theirs or _for_one_bearing(ours) == _for_one_bearing(theirs)) and (
            our_rules is their_rules or our_rules.written == their_rules.written
        )

    def secrets(self) -> dict[str, str]:
        """Return those that were typed into the pages, by the names that the file gives them."""
        return read_secrets(self.path) if self.path else {}

    @property
    def files(self) -> list[Path]:
        """The plant file and those that it names."""
        if self.path is None:
            return []
        named = [*self.file.rule_files, *filter(None, [self.file.catalogue])]
        return [self.path, *(self.path.parent / name for name in named)]
