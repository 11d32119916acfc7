"""A list of work orders or greasing records, as events of bearings."""

import re
from collections.abc import Sequence
from datetime import tzinfo
from typing import Any

from bearingwatch.collector.checks import RefusedError, checked_grease_g, event_from
from bearingwatch.errors import InputError
from bearingwatch.files.headers import Column, any_of, fold, squeeze
from bearingwatch.files.numbers import is_blank
from bearingwatch.files.options import AmbiguityError, shown
from bearingwatch.files.tables import Row
from bearingwatch.files.tables.instants import Instants
from bearingwatch.files.tables.layout import is_dated
from bearingwatch.files.text import one_line
from bearingwatch.importers.directory import BEARING_NAMES, MACHINE_NAMES, PLACE_NAMES, Directory, Owner
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.importers.time_columns import DATE_NAMES, TIME_NAMES, check_past, find_instants
from bearingwatch.importers.work_orders import is_done, names_work, read_work
from bearingwatch.measurements import Event
from bearingwatch.plant.assets import Asset, Plant

_DATES = ("date", "completed", "date completed", "completion date", "completed on", "done on",
          "actual finish", "actual finish date", "actfinish", "istende")  # fmt: skip
# Dates near that of the work, for orders that have no other.
_NEAR_DATES = ("actual start", "actstart", "status date", "reference date", "basic fin date",
               "basic finish date", "eckendtermin", "bas start date", "basic start date",
               "eckstarttermin")  # fmt: skip
_DATED_KINDS = {  # a column of dates that says what was done
    "regreased": ("last greased", "greased", "greased on", "regreased", "regreased on", "date greased"),
    "replaced": ("replaced", "replaced on", "last replaced", "date replaced"),
}
_NAMES = {
    "kind": ("kind", "action", "event", "work", "work done", "activity", "task", "type", "tätigkeit"),
    "grease": ("grease", "lubricant", "grease type", "fett"),
    "quantity_g": ("quantity_g", "quantity", "amount", "qty", "grams", "grease quantity", "menge"),
    "note": ("note", "notes", "comment", "comments", "remark", "remarks", "bemerkung"),
    "actor": ("actor", "technician", "by", "done by", "performed by", "who", "lead"),
}
_WORDINGS = (
    "description",
    "short text",
    "work order description",
    "order description",
    "summary",
    "kurztext",
)
_OBJECTS = (*MACHINE_NAMES, "location", "description of technical object", "asset description")
_STATUS = re.compile(r"(?!user|anwender|asset|equipment)[a-z]*status(?:description|code|text)?|state|done")
_DONE_FLAGS = ("completed", "complete", "closed", "finished", "erledigt")  # with yes or no, not a date
_USER_STATUS = re.compile(r"(user|anwender)status")
_CALLED_OFF = re.compile(r"(?i)\b(canc?|cncl|cancell?ed|rej\w*|stor\w*)\b")
_NO_ACTION = re.compile(r"(?i)\d+|[pce]m\d*|corrective|preventive|emergency|maintenance")  # an order's type
_MAX_RECORDS = 1_000_000
_MAX_ACTOR_LENGTH = 100


class RecordTable:
    def __init__(self, source: Source, plant: Plant, kind: str | None, report: Report) -> None:
        self._source, self._directory, self._kind, self._report = source, Directory(plant), kind, report
        groups = (*_NAMES.values(), *_DATED_KINDS.values(), _DATES, _NEAR_DATES, DATE_NAMES, TIME_NAMES)
        groups += (BEARING_NAMES, _OBJECTS, _WORDINGS, ("status", "system status"))
        self.table = table = source.open(any_of(name for names in groups for name in names))
        found = {field: table.find(*names) for field, names in _NAMES.items()}
        grease = found["grease"]
        if grease and grease.title.endswith(("(g)", "[g]", "_g")) and not found["quantity_g"]:
            found["quantity_g"], found["grease"] = grease, None
        found["wording"] = max(  # SAP gives the order's text and its object's the same title
            table.find_all(*_WORDINGS),
            key=lambda column: sum(names_work(row.cells[column.index]) for row in table.head),
            default=None,
        )
        found["note"] = found["note"] or found["wording"]
        found["bearing"] = table.find(*BEARING_NAMES)
        self._columns = {field: column for field, column in found.items() if column}
        self._objects = table.find_all(*_OBJECTS)
        self._places = table.find_all(*PLACE_NAMES, "location")  # paths from the site down
        if not self._objects:
            table.require("bearing", *BEARING_NAMES)
        self._statuses = [each for each in table.columns if _STATUS.fullmatch(squeeze(each.title))]
        for column in table.find_all(*_DONE_FLAGS):
            cells = [cell for row in table.head if (cell := row.cells[column.index])]
            if cells and not any(is_dated(cell) or (len(cell) > 4 and cell[0].isdigit()) for cell in cells):
                self._statuses.append(column)
        self._user_statuses = [each for each in table.columns if _USER_STATUS.fullmatch(squeeze(each.title))]
        for meaning, columns in (
            ("machine", self._objects),
            ("status", self._statuses + self._user_statuses),
        ):
            for column in columns:
                report.map(column.title, meaning)
        for field, column in self._columns.items():
            report.map(column.title, "note" if column is found["note"] else field)
        self.dates = self._find_dates(source.zone or plant.zone)
        for column in table.columns:
            if column.title and column.title not in report.mapped:
                report.ignore(column.title)
        self._quantity = None
        if amounts := self._columns.get("quantity_g"):
            self._quantity = table.numbers(
                amounts, "gram", assumed=source.assumed("gram"), remedy=", or give --unit g"
            )
        self.events: list[Event] = []

    def _find_dates(self, zone: tzinfo) -> list[tuple[str | None, Instants]]:
        """Return columns of dates: each with the work that it stands for, or the row's, best first."""
        table, report = self.table, self._report
        dated = {kind: column for kind, names in _DATED_KINDS.items() if (column := table.find(*names))}
        names = [name for name in _DATES if not any(each.is_named([name]) for each in self._statuses)]
        exact, near = table.find_all(*names, *DATE_NAMES, *TIME_NAMES), table.find_all(*_NEAR_DATES)
        if dated and not exact:
            for kind, column in dated.items():
                report.map(column.title, f"date {kind}")
            return [(kind, Instants(table, column, zone)) for kind, column in dated.items()]
        if not self._columns.keys() & {"kind", "wording"} and self._kind is None:
            raise InputError(
                f"{table.name}: no column 'action' says what was done; give --kind regreased or replaced"
            )
        dates: list[tuple[str | None, Instants]] = []
        if exact or not near:
            # SAP gives a date and its time of day one title.
            twins = [each for each in exact if squeeze(each.title) == squeeze(exact[0].title)]
            is_pair = len(twins) == 2 and any(is_dated(row.cells[twins[1].index]) for row in table.head)
            instants, columns = find_instants(table, zone, *names, among=twins if is_pair else None)
            dates.append((None, instants))
            for column in columns:
                report.map(column.title, "time")
        for column in near:
            report.map(column.title, "time, where no better one is given")
        return dates + [(None, Instants(table, column, zone)) for column in near]

    def take(self, row: Row) -> None:
        self._check_done(row)
        cells = {field: one_line(row.cells[column.index]) for field, column in self._columns.items()}
        cells = {field: cell for field, cell in cells.items() if not is_blank(cell)}
        owner = self._owner(row, cells.get("bearing", ""))
        given = [(kind, instants) for kind, instants in self.dates if instants.moment(row) is not None]
        if self.dates[0][0] is None:
            given = given[:1] or self.dates[:1]
        for dated_kind, instants in given:
            kind, assets = (dated_kind, [owner.only_bearing()]) if dated_kind else self._work(cells, owner)
            time_s = check_past(instants.seconds(row, owner.id))
            if not dated_kind and instants.column.is_named(_NEAR_DATES):
                self._report.note(f"Orders with no actual finish were dated by {instants.column.label}.")
            body: dict[str, Any] = {"kind": kind, "note": cells.get("note")}
            if dated_kind != "replaced":
                body |= {"grease": cells.get("grease"), "quantity_g": self._grams(row)}
            actor = cells.get("actor", "import")[:_MAX_ACTOR_LENGTH]
            try:
                self.events += [event_from(asset.id, time_s, body, actor) for asset in assets]
            except RefusedError as error:
                raise InputError(str(error)) from None
        if len(self.events) > _MAX_RECORDS:
            raise AmbiguityError(f"more than {_MAX_RECORDS:,} records; is this a file for 'import history'?")

    def _check_done(self, row: Row) -> None:
        for column in self._statuses:
            status = one_line(row.cells[column.index])
            if not is_done(status, self._source.renamed):
                remedy = shown(f"{status}=done" if status else f"{column.title}=unused")
                raise InputError(
                    f"the work is {shown(status) if status else 'without a status'}, not done; "
                    f"if that means done, give --map {remedy}"
                )
        for column in self._user_statuses:  # each plant has its own, so they can only speak against
            if _CALLED_OFF.search(self._source.renamed(row.cells[column.index])):
                raise InputError(f"the work is {shown(row.cells[column.index])}, not done")

    def _owner(self, row: Row, bearing: str) -> Owner:
        """An order names its object in several ways, of which the plant file may know only one."""
        cells = ((each, row.cells[each.index]) for each in self._objects)
        named = [(column, self._source.renamed(cell)) for column, cell in cells if not is_blank(cell)]
        objects, bearing = [name for _, name in named], self._source.renamed(bearing)
        known = [(owner, name) for column, name in named if (owner := self._object(column, name))]
        if len({owner.assets[0].machine.id for owner, _ in known}) > 1:
            raise InputError(f"{' and '.join(shown(name) for _, name in known)} are different machines")
        owner = min((owner for owner, _ in known), key=lambda each: len(each.assets), default=None)
        if owner is None:
            return self._directory.find(bearing, next((each for each in objects if each != bearing), ""))
        try:
            return self._directory.find(bearing, owner.id) if bearing else owner
        except InputError:
            if bearing not in objects:  # a location is a position in some lists, and a building in others
                raise
            return owner

    def _object(self, column: Column, name: str) -> Owner | None:
        owner = self._directory.named(name)
        if owner is None and column in self._places and (owner := self._directory.at_end_of(name)):
            self._report.map(name, owner.id)
        return owner

    def _work(self, cells: dict[str, str], owner: Owner) -> tuple[str, Sequence[Asset]]:
        """Return what was done, and to which of the owner's bearings."""
        action = cells.get("kind", "")
        if _NO_ACTION.fullmatch(self._source.renamed(action)):
            action = ""
        places = _places(owner)
        names = {word for each in owner.assets for word in _words(each)}
        wording = cells.get("wording", "")
        said, described = (read_work(self._source.renamed(text), places, names) for text in (action, wording))
        is_plain = self._source.renamed(wording) != wording or (
            not owner.is_machine and "replace" in fold(wording)
        )
        if described and described.kind == "replaced" and not (described.names_bearing or is_plain):
            described = None  # what is new may be the whole machine
        kind = said.kind if said else None if action else self._kind or (described and described.kind)
        if not kind:
            if not (text := action or wording):
                raise InputError("it does not say what was done")
            raise InputError(
                f"{shown(text)} is none of regreased, replaced and observed; "
                f"say which, as in --map {shown(text + '=regreased')}"
            )
        for work in (each for each in (said, described) if each):
            if work.places:
                return kind, list({places[place].id: places[place] for place in work.places}.values())
            if work.is_plural and (kind != "replaced" or len(owner.assets) <= 2):
                return kind, owner.assets
        return kind, [owner.only_bearing()]

    def _grams(self, row: Row) -> float | None:
        """A greasing counts even if its amount cannot be read."""
        try:
            amount = self._quantity(row) if self._quantity else None
            return None if amount is None else checked_grease_g(amount)
        except AmbiguityError:
            raise
        except (InputError, RefusedError) as error:
            self._report.refuse(row.line, f"the amount alone: {error}")
            return None


def _words(asset: Asset) -> set[str]:
    names = (asset.id, asset.bearing.name, asset.bearing.designation, asset.machine.id, asset.machine.name)
    words = {word for name in names for word in fold(name or "").split("_")}
    return words | {squeeze(name) for name in names if name}


def _places(owner: Owner) -> dict[str, Asset]:
    """Return the words that name just one of the owner's bearings, such as `de`."""
    of_machine = set(fold(f"{owner.assets[0].machine.id} {owner.assets[0].machine.name or ''}").split("_"))
    found: dict[str, list[Asset]] = {}
    for asset in owner.assets:
        for word in set(fold(asset.id).split("_")) - of_machine:
            found.setdefault(word, []).append(asset)
    return {word: assets[0] for word, assets in found.items() if len(assets) == 1}
