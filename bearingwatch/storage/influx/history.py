"""The measurements that hold history. The same stored rows always give the same points."""

import html
import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from bearingwatch.analytics.vibration.result import PARTS
from bearingwatch.analytics.vibration.spectra import Curve, spectra
from bearingwatch.measurements import QUANTITIES
from bearingwatch.plant.assets import Plant
from bearingwatch.rules import knowledge
from bearingwatch.rules.zones import BOUNDARIES_MM_S
from bearingwatch.storage.influx.axes import OTHER_AXIS, AxisTags
from bearingwatch.storage.influx.lines import (
    SLOTS,
    Fields,
    bearing_series,
    channel_series,
    machine_of,
    point,
    quoted,
    series,
)
from bearingwatch.storage.influx.outbox import HistoryKind, Source
from bearingwatch.storage.waveforms import find_waveform, samples_of

SPECTRUM_POINTS = 500  # always, so that a query can take the newest spectrum with LIMIT
_FORECAST = ("p10_h", "p50_h", "p90_h", "basis", "l10_consumed", "lnm_consumed", "grease_consumed")
_BASELINE = ("normal_temperature_c", "normal_velocity_rms_mm_s", "normal_acceleration_rms_g", "damage_index")
_BAND = ("low", "normal", "high")
_FORECAST_COLUMNS = (*_FORECAST, *_BASELINE)
_channel = itemgetter(1, 3, 4)

Rows = list[list[Any]]


class Context(NamedTuple):
    connection: sqlite3.Connection
    plant: Plant
    pages_url: str
    axes: AxisTags


def baseline_lines(plant: Plant, bearing: str, normals: Fields, time_ns: int) -> list[str]:
    """Return what the readings are held against: the learned normals, and the plant file's limits."""
    fields = dict(normals)
    if asset := plant.assets.get(bearing):
        fields["temperature_limit_c"] = asset.duty.temperature_limit_c
        if asset.machine.vibration_class:
            names = ("zone_b_mm_s", "zone_c_mm_s", "zone_d_mm_s")
            fields.update(zip(names, BOUNDARIES_MM_S[asset.machine.vibration_class], strict=True))
    return point(bearing_series("baseline", plant, bearing), fields, time_ns)


def _channel_series(context: Context, measurement: str, rows: Rows) -> dict[tuple[str, str, int], str]:
    """Return the series of each bearing, axis and source in the rows."""
    channels = dict.fromkeys(map(_channel, rows))
    context.axes.register(channel[:2] for channel in channels)
    plant, tag = context.plant, context.axes.tag
    return {
        (bearing, axis, source): channel_series(measurement, plant, bearing, tag(bearing, axis), source)
        for bearing, axis, source in channels
    }


def _reading_lines(context: Context, rows: Rows) -> Iterator[str]:
    """SQLite has written the fields, each after a comma."""
    keys = _channel_series(context, "reading", rows)
    for (_, bearing, time_us), instant in groupby(rows, itemgetter(0, 1, 2)):
        by_series: dict[str, list[str]] = {}
        for _, _, _, axis, source, fields in instant:
            texts = by_series.setdefault(keys[bearing, axis, source], [])
            if axis and fields and context.axes.tag(bearing, axis) == OTHER_AXIS:
                texts.append(f",axis_name={quoted(axis)}{fields}")
            elif texts and fields:
                _merge(texts, fields)
            elif fields:
                texts.append(fields)
        for key, texts in by_series.items():
            for time_ns, fields in enumerate(texts, time_us * SLOTS):
                yield f"{key} {fields[1:]} {time_ns}"


def _merge(slots: list[str], fields: str) -> None:
    """Add a further reading of one instant. A quantity's second value goes to the next nanosecond, and so on.

    A later reading only adds to each quantity's values, so writing them all again leaves nothing stale.
    """
    for pair in fields.split(",")[1:]:
        name = f",{pair.partition('=')[0]}="
        slot = sum(name in each for each in slots)
        if slot == len(slots):
            slots.append("")
        slots[slot] += f",{pair}"


def _expected_lines(context: Context, rows: Rows) -> Iterator[str]:
    keys = _channel_series(context, "expected", rows)
    for _, bearing, time_us, axis, source, fields in rows:
        if fields:
            yield f"{keys[bearing, axis, source]} {fields[1:]} {time_us * SLOTS}"


def _forecast_lines(context: Context, rows: Rows) -> Iterator[str]:
    for _, bearing, time_us, *values in rows:
        known: dict[str, Any] = dict(zip(_FORECAST_COLUMNS, values, strict=True))
        time_ns = time_us * SLOTS
        key = bearing_series("forecast", context.plant, bearing)
        forecast: dict[str, Any] = {name: known.pop(name) for name in _FORECAST}
        yield from point(key, forecast, time_ns)
        yield from baseline_lines(context.plant, bearing, known, time_ns)


def _waveform_lines(context: Context, rows: Rows) -> Iterator[str]:
    context.axes.register((row[1], row[3]) for row in rows)
    for _, bearing, time_us, axis, waveform_id, speed_rpm, analysis_json in rows:
        analysis = json.loads(analysis_json)
        fields = {
            "id": waveform_id,
            "speed_rpm": speed_rpm,
            "verdict": analysis["verdict"],
            "confidence": analysis["confidence"],
            **{str(part): analysis["defect_lines"].get(part) for part in PARTS},
            "friction_g": analysis["friction"] or None,
            "evidence": " ".join(analysis["evidence"] + analysis["notes"]),
        }
        key = bearing_series("waveform", context.plant, bearing, axis=context.axes.tag(bearing, axis))
        yield from point(key, fields, time_us * SLOTS + waveform_id % SLOTS)


def _spectrum_lines(context: Context, rows: Rows) -> Iterator[str]:
    context.axes.register((row[1], row[3]) for row in rows)
    for _, bearing, time_us, axis, waveform_id in rows:
        stored = find_waveform(context.connection, waveform_id)
        samples = samples_of(context.connection, waveform_id)
        if stored is None or stored.analysis is None or samples is None:
            continue
        band, speed_rpm = stored.analysis.envelope_band, stored.speed_rpm
        curves = spectra(samples, stored.sample_rate_hz, band, speed_rpm=speed_rpm, points=SPECTRUM_POINTS)
        columns = [
            *_spectrum_columns("acceleration_hz", "acceleration_g", curves.acceleration_g),
            *_spectrum_columns("velocity_hz", "velocity_mm_s", curves.velocity_mm_s),
            *_spectrum_columns("envelope_hz", "envelope_g", curves.envelope_g),
        ]
        key = bearing_series("spectrum", context.plant, bearing, axis=context.axes.tag(bearing, axis))
        # Highest frequency first, so that ORDER BY time DESC gives the newest spectrum with rising Hz.
        for slot, pairs in enumerate(reversed(list(zip(*columns, strict=True)))):
            yield f"{key} {','.join(pairs)} {time_us * SLOTS + slot}"


def _spectrum_columns(hz_name: str, rms_name: str, curve: Curve) -> list[list[str]]:
    """A curve with too few points gets more on the straight lines between them."""
    count = len(curve.hz)
    if count < 2 or not np.isfinite(curve.rms).all():
        return []
    gaps = np.linspace(0, count - 1, SPECTRUM_POINTS - count, endpoint=False)
    places = np.sort(np.concatenate([np.arange(count), gaps + 0.5 / SPECTRUM_POINTS]))
    hz, rms = (np.interp(places, np.arange(count), values).tolist() for values in curve)
    return [[f"{hz_name}={value:.10g}" for value in hz], [f"{rms_name}={value:.5g}" for value in rms]]


def _log_line(context: Context, measurement: str, row: list[Any], fields: Fields) -> list[str]:
    """The machine is a field, so that an entry keeps its series when its bearing moves to another."""
    _, bearing, time_us, entry_id = row[:4]
    key = series(measurement, site=context.plant.site, bearing=bearing)
    machine = machine_of(context.plant, bearing) or ""
    return point(key, {"machine": machine, **fields}, time_us * SLOTS + entry_id % SLOTS)


def _annotation(*parts: object) -> str:
    """Grafana shows an annotation as HTML."""
    return html.escape(" · ".join(str(part) for part in parts if part))


def _work_lines(context: Context, rows: Rows) -> Iterator[str]:
    for row in rows:
        event_id, kind, details_json, actor, undone_s = row[3:]
        details = json.loads(details_json)
        observed = knowledge.rows().get(str(details.get("observation")))
        note = f"{observed.name + '.' if observed else ''} {details.get('note') or ''}".strip()
        quantity_g, grease = details.get("quantity_g"), str(details.get("grease") or "")
        fields = {
            "id": event_id,
            "kind": kind,
            "actor": actor,
            "note": note,
            "grease": grease,
            "quantity_g": quantity_g if type(quantity_g) in (int, float) else None,
            "undone": undone_s is not None,
            "html": _annotation(note, grease, actor),
        }
        yield from _log_line(context, "work", row, fields)


def _alert_log_lines(context: Context, rows: Rows) -> Iterator[str]:
    names = ("alert_id", "rule", "category", "event", "severity", "state", "actor", "text", "title")
    for row in rows:
        fields = dict(zip(names, row[4:], strict=True))
        fields["text"] = fields["text"] or fields["title"]
        fields["url"] = f"{context.pages_url}/alerts/{fields['alert_id']}"
        fields["html"] = _annotation(fields["severity"], fields["text"], fields["actor"])
        yield from _log_line(context, "alert_log", row, fields)


_ANALYSED = "waveforms t WHERE t.bearing = o.bearing AND t.analysis IS NOT NULL"
_LAST_OF_ITS_HOUR = """
    AND EXISTS (SELECT 1 FROM waveform_samples WHERE id = t.id)
    AND NOT EXISTS (
        SELECT 1 FROM waveforms w JOIN waveform_samples USING (id)
        WHERE w.bearing = t.bearing AND w.axis = t.axis AND w.analysis IS NOT NULL
        AND w.time_s > t.time_s AND w.time_s < (CAST(t.time_s / 3600 AS INTEGER) + 1) * 3600
    )"""


def _finite(columns: Iterable[str]) -> str:
    return ", ".join(f"CASE WHEN abs({name}) < 1e300 THEN {name} END" for name in columns)


def _fields(columns: dict[str, str]) -> str:
    """Return SQL that writes fields, from the SQL of each one's name, by its column."""
    pairs = (
        f"iif(abs({column}) < 1e300, ',' || {name} || '=' || {column}, '')"
        for column, name in columns.items()
    )
    return " || ".join(pairs)


_READING = "axis, from_waveform, " + _fields({name: f"'{name}'" for name in QUANTITIES})
_EXPECTED = "axis, from_waveform, " + _fields({edge: f"'{edge}_' || quantity" for edge in _BAND})

HISTORY: dict[HistoryKind, tuple[Source, Callable[[Context, Rows], Iterator[str]]]] = {
    "reading": (Source("readings t WHERE t.bearing = o.bearing", _READING, 30_000), _reading_lines),
    "expected": (Source("expected t WHERE t.bearing = o.bearing", _EXPECTED, 10_000), _expected_lines),
    "forecast": (
        Source("forecasts t WHERE t.bearing = o.bearing", _finite(_FORECAST_COLUMNS), 2000),
        _forecast_lines,
    ),
    "waveform": (Source(_ANALYSED, "axis, t.id, speed_rpm, analysis", 1000), _waveform_lines),
    "spectrum": (Source(_ANALYSED + _LAST_OF_ITS_HOUR, "axis, t.id", 10), _spectrum_lines),
    "work": (
        Source("events t WHERE t.bearing = o.bearing", "t.id, t.kind, details, actor, undone_s", 500),
        _work_lines,
    ),
    "alert_log": (
        Source(
            "alerts a CROSS JOIN alert_history t WHERE a.bearing = o.bearing AND t.alert_id = a.id",
            "t.id, a.id, rule, category, t.event, t.severity, t.state, actor, text, "
            "json_extract(account, '$.title')",
            500,
        ),
        _alert_log_lines,
    ),
}
