"""An asset list, one row per bearing, as fields of the plant file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from datetime import UTC, time
from typing import Any, NamedTuple

from pydantic import BaseModel

from bearingwatch.errors import InputError
from bearingwatch.files.adapting import shape_of
from bearingwatch.files.headers import Column, any_of, squeeze
from bearingwatch.files.numbers import is_blank
from bearingwatch.files.options import shown
from bearingwatch.files.tables import Row
from bearingwatch.files.tables.instants import Instants
from bearingwatch.files.text import one_line
from bearingwatch.files.units import unit_of_field
from bearingwatch.importers.directory import MACHINE_NAMES
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source
from bearingwatch.plant.identity import GivenGeometry
from bearingwatch.plant.model import Bearing, Machine

_NAMING = {
    "machine": MACHINE_NAMES,
    "machine_name": ("machine name", "equipment name", "asset name", "machine description"),
    "id": ("bearing id", "id", "bearing"),
    "position": ("position", "bearing position", "side", "end", "measuring point", "point", "lagerstelle"),
}
_SYNONYMS = {
    "designation": ("bearing designation", "bearing number", "bearing no", "part number", "bearing model"),
    "name": ("bearing name", "description"),
    "type": ("bearing type",),
    "speed_rpm": ("rpm", "nominal speed", "rated speed", "shaft speed", "drehzahl"),
    "power_kw": ("rated power", "motor power"),
    "installed": ("install date", "installation date", "date installed", "installed on", "fitted"),
    "last_greased": ("last lubricated", "last greasing"),
    "lubricant": ("grease",),
    "outside_mm": ("outside diameter", "outer diameter", "od"),
    "kind": ("machine kind",),
}
_DATES = ("installed", "last_greased")
_USUAL_UNITS = ("rpm", "deg")  # no other is meant where an asset list states none
_POSITIONS = re.compile(
    r"n?d[es]|(non)?driveend|inboard|outboard|front|rear|left|right|top|bottom|[a-d]|\d\d?"
)
_ID_LENGTH = 64


class AssetRow(NamedTuple):
    line: int
    machine: dict[str, Any]  # without its bearings; empty where the list names no machine
    bearing: dict[str, Any]


def _cell_fields(model: type[BaseModel]) -> list[str]:
    """Return the fields that one cell can fill."""
    return [
        name
        for name, shape, _ in shape_of(model).fields.values()
        if name != "id" and (shape.text or shape.number or shape.switch or shape.exact or name in _SYNONYMS)
    ]


_BEARING_FIELDS = list(dict.fromkeys(["name", "designation", *_cell_fields(Bearing)]))
_GEOMETRY_FIELDS = [name for name in _cell_fields(GivenGeometry) if name not in _BEARING_FIELDS]
_MACHINE_FIELDS = [name for name in _cell_fields(Machine) if name not in _BEARING_FIELDS]
_SHAPES = {
    name: shape
    for model in (Machine, GivenGeometry, Bearing)
    for name, shape, _ in shape_of(model).fields.values()
}


def _titles(field: str) -> tuple[str, ...]:
    without_unit = Column.titled(0, field).readings[1:2] if unit_of_field(field) else ()
    return (field, *(name for name, _ in without_unit), *_SYNONYMS.get(field, ()))


_TITLES = _NAMING | {
    field: _titles(field) for field in (*_BEARING_FIELDS, *_MACHINE_FIELDS, *_GEOMETRY_FIELDS)
}


class AssetTable:
    def __init__(self, source: Source, report: Report) -> None:
        self._source, self._report = source, report
        self.table = source.open(any_of(title for titles in _TITLES.values() for title in titles))
        columns = self._find_columns()
        self._readers = {field: self._reader(field, column) for field, column in columns.items()}
        self._has_ids = self.table.find("id", "bearing id") is not None
        self._machine_above = ""
        self._unnamed: Counter[str] = Counter()
        for field, column in columns.items():
            report.map(column.title, field)
        for column in self.table.columns:
            if column.title and column not in columns.values():
                report.ignore(column.title)

    def read(self, row: Row) -> AssetRow:
        machine = self._machine(row)
        values = {field: value for field, read in self._readers.items() if (value := read(row)) is not None}
        bearing = self._identity(values, machine.get("id", ""))
        bearing |= {field: values[field] for field in values if field in _BEARING_FIELDS}
        if any(field in values for field in _GEOMETRY_FIELDS):
            fields = [field for field in GivenGeometry.model_fields if field in values]
            bearing = {field: bearing[field] for field in bearing if field not in fields}
            bearing["geometry"] = {field: values[field] for field in fields}
        if "machine_name" in values:
            machine["name"] = values["machine_name"]
        return AssetRow(
            row.line, machine | {key: values[key] for key in _MACHINE_FIELDS if key in values}, bearing
        )

    def _find_columns(self) -> dict[str, Column]:
        table = self.table
        columns: dict[str, Column] = {}
        for field, titles in _TITLES.items():
            column = table.find(*titles)
            is_length = field == "position" and column is not None and "mm" in squeeze(column.title)
            if column and column not in columns.values() and not is_length:
                columns[field] = column
        if "machine" not in columns and "machine_name" in columns:
            columns["machine"] = columns.pop("machine_name")
        for field in ("type", "id"):  # lists often call the designation 'bearing type' or just 'bearing'
            column = columns.get(field)
            if column and not column.is_named(["id", "bearing id"]) and "designation" not in columns:
                cells = [row.cells[column.index] for row in table.head if row.cells[column.index]]
                if 2 * sum(re.search(r"\d{3}", cell) is not None for cell in cells) > len(cells):
                    columns["designation"] = columns.pop(field)
        if "type" in columns and "designation" in columns:  # a column such as 'pump', 'fan' or 'ball'
            words = {squeeze(row.cells[columns["type"].index]) for row in table.head}
            if not words & _SHAPES["type"].choices.keys():
                del columns["type"]
        if not columns.keys() & {"machine", "id"}:
            table.require("machine")
        return columns

    def _reader(self, field: str, column: Column) -> Callable[[Row], Any]:
        if field in _DATES:
            instants = Instants(self.table, column, UTC)
            return lambda row: _date(instants, row)
        if field in _SHAPES and _SHAPES[field].number:
            unit = unit_of_field(field)
            assumed = self._source.assumed(unit) or (unit if unit in _USUAL_UNITS else None)
            read = self.table.numbers(column, unit, assumed=assumed, remedy=", or give --unit")
            return lambda row: (
                int(value) if (value := read(row)) is not None and value.is_integer() else value
            )
        return lambda row: self._text(row.cells[column.index])

    def _text(self, cell: str) -> str | None:
        if is_blank(cell):
            return None
        text = re.sub(r"^(\d+)[.,]0$", r"\1", one_line(cell))  # a spreadsheet makes 6205.0 of 6205
        return self._source.renamed(text) or None

    def _machine(self, row: Row) -> dict[str, Any]:
        if "machine" not in self._readers:
            return {}
        name = self._readers["machine"](row)
        if name is None:  # as under a merged cell
            if not self._machine_above:
                raise InputError("no machine is named")
            self.table.note("Rows that name no machine were put on the machine above them.")
        name = self._machine_above = name or self._machine_above
        return _named(name)

    def _identity(self, values: dict[str, Any], machine: str) -> dict[str, Any]:
        given, position = values.get("id"), values.get("position")
        if given and machine and not position and not self._has_ids and _POSITIONS.fullmatch(squeeze(given)):
            given, position = None, given
        if given:
            return _named(given)
        if not machine:
            raise InputError("no bearing id is given")
        if position is None:
            if not values.keys() & {"designation", "type"}:
                raise InputError("no bearing is given")
            self._unnamed[machine] += 1
            self.table.note("Bearings without an id or position were numbered in the order of their rows.")
        return {"id": _slug(f"{machine}-{_slug(position or str(self._unnamed[machine]))}", keep_case=True)}


def _date(instants: Instants, row: Row) -> Any:
    moment = instants.moment(row)
    if moment is not None and not 1970 < moment.year < 2200:
        raise InputError(f"the year {moment.year} is not plausible")
    return moment.date() if moment and moment.timetz() == time() else moment


def _named(text: str) -> dict[str, Any]:
    """Text that is no valid id gives one, and stays as the name."""
    return {"id": text} if _slug(text, keep_case=True) == text else {"id": _slug(text), "name": text}


def _slug(text: str, keep_case: bool = False) -> str:
    text = unicodedata.normalize("NFKC", text)
    slug = re.sub(r"-*[^\w.-]+[^\w.]*", "-", text if keep_case else text.lower()).strip("-.")
    if not 0 < len(slug) <= _ID_LENGTH:
        raise InputError(f"{shown(text)} gives no id of 1 to {_ID_LENGTH} letters and digits")
    return slug
