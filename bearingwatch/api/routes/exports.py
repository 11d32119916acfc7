"""Tables for a spreadsheet, in the site's time zone and display units."""

import csv
import io
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import Query
from fastapi.responses import StreamingResponse

from bearingwatch.api.access import Viewer
from bearingwatch.api.context import PathAsset, Site, Store
from bearingwatch.api.routes.common import api_router, as_download, bounds_of
from bearingwatch.api.schemas.requests import Period
from bearingwatch.measurements import QUANTITIES
from bearingwatch.plant.assets import Plant
from bearingwatch.rules.account import convert
from bearingwatch.storage import alerts, browsing, events, statuses
from bearingwatch.times import parse_time

router = api_router("exports")

Row = dict[str, Any]
CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}}
_BATCH = 1000
_FORMULA_MARKS = tuple("=+-@\N{FULLWIDTH EQUALS SIGN}\N{FULLWIDTH PLUS SIGN}")
_TIMES = {"time", "raised", "cleared", "due", "closed", "recorded", "undone", "start", "end"}
_TIMES |= {"installed", "last_reading", "last_greased", "grease_due", "next_stop"}
_UNIT_OF_ENDING = {"_c": "°C", "_mm_s": "mm/s"}
_ENDING_OF_UNIT = {"°F": "_f", "in/s": "_in_s"}


def _bearings(plant: Plant, store: sqlite3.Connection) -> Iterator[Row]:
    after = ""
    while found := statuses.statuses_after(store, after, _BATCH):
        after = found[-1]["bearing"]
        for status in found:
            grease = {f"grease_{name}": value for name, value in status["grease"].items()}
            grease["last_greased"] = status["grease"]["last_greased"]
            yield status | status["fatigue"] | status["remaining_life"] | status["latest"] | grease


def _alerts(plant: Plant, store: sqlite3.Connection) -> Iterator[Row]:
    after: str | None = ""
    while after is not None:
        found, after = alerts.list_alerts(store, order="newest", limit=_BATCH, after=after)
        for alert in found:
            row = alert.as_json(plant.file.display)
            causes = "; ".join(cause.text for cause in alert.account.causes)
            yield row | {"seen": " ".join(row["seen"]), "causes": causes}


def _events(plant: Plant, store: sqlite3.Connection) -> Iterator[Row]:
    after = 0
    while found := browsing.events_recorded_after(store, after, _BATCH):
        after = found[-1].id
        yield from (logged.event.details | logged.as_json() for logged in found)


def _lives(plant: Plant, store: sqlite3.Connection) -> Iterator[Row]:
    return (life._asdict() | {"start": life.start_s, "end": life.end_s} for life in events.lives_of(store))


def _readings(store: sqlite3.Connection, bearing: str, start_s: float, end_s: float) -> Iterator[Row]:
    position = (start_s, -1)
    while found := browsing.readings_after(store, bearing, position, end_s, _BATCH):
        position = found[-1][0]
        for _, reading in found:
            yield {name: getattr(reading, name) for name in reading.__struct_fields__} | {
                "time": reading.time_s
            }


_TABLES: dict[str, tuple[Callable[[Plant, sqlite3.Connection], Iterator[Row]], str]] = {
    "bearings": (
        _bearings,
        "bearing name machine machine_name designation health state alerts installed last_reading "
        "temperature_c velocity_rms_mm_s zone running_hours estimated_hours mean_speed_rpm equivalent_load_n "
        "load_source l10h l10_consumed lnm_consumed p10_h p50_h p90_h basis grease_task grease_name "
        "grease_quantity_g grease_consumed last_greased grease_due limited_by risk_30d risk_by_stop",
    ),
    "alerts": (
        _alerts,
        "id bearing machine rule category severity state title seen causes action raised cleared due closed "
        "occurrences assignee finding finding_note",
    ),
    "events": (
        _events,
        "id bearing time kind grease quantity_g observation note actor recorded undone undone_by",
    ),
    "lives": (
        _lives,
        "bearing designation start end running_hours estimated_hours l10h l10_consumed condition",
    ),
}


@router.get("/exports/{table}.csv", response_class=StreamingResponse, responses=CSV)
def export_table(
    _: Viewer, service: Site, store: Store, table: Literal["bearings", "alerts", "events", "lives"]
) -> StreamingResponse:
    """Every status, alert, logged event or replaced bearing."""
    rows, columns = _TABLES[table]
    return download(service.plant, table, columns.split(), rows(service.plant, store))


@router.get("/bearings/{bearing}/readings.csv", response_class=StreamingResponse, responses=CSV)
def export_readings(
    _: Viewer, asset: PathAsset, service: Site, store: Store, period: Annotated[Period, Query()]
) -> StreamingResponse:
    """The stored readings of one bearing."""
    columns = ["bearing", "time", "axis", "from_waveform", *QUANTITIES]
    return download(service.plant, asset.id, columns, _readings(store, asset.id, *bounds_of(period)))


def download(plant: Plant, name: str, columns: Sequence[str], rows: Iterable[Row]) -> StreamingResponse:
    headings, writers = zip(*(_column(plant, column) for column in columns), strict=True)
    cells = (
        [
            None if row.get(column) is None else write(row[column])
            for column, write in zip(columns, writers, strict=True)
        ]
        for row in rows
    )

    def chunks() -> Iterator[str]:
        yield "\N{BYTE ORDER MARK}" + ",".join(headings) + "\r\n"  # without the mark, Excel misreads UTF-8
        while batch := list(islice(cells, _BATCH)):
            text = io.StringIO()
            csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(batch)
            yield text.getvalue()

    return StreamingResponse(chunks(), media_type="text/csv", headers=as_download(plant, f"{name}.csv"))


def _column(plant: Plant, name: str) -> tuple[str, Callable[[Any], Any]]:
    """Return the column's heading, which ends in its unit, and what makes a cell of a value."""
    zone, display = plant.zone, plant.file.display
    if name in _TIMES:
        return name, lambda value: datetime.fromtimestamp(parse_time(value), zone).isoformat()
    for ending, unit in _UNIT_OF_ENDING.items():
        if name.endswith(ending) and (shown := _ENDING_OF_UNIT.get(convert(0, unit, display)[1])):
            return name.removesuffix(ending) + shown, lambda value: round(convert(value, unit, display)[0], 6)  # noqa: B023
    return name, _inert


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(_FORMULA_MARKS)
    return f"'{value}" if is_formula else value
