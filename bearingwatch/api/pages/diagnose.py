"""Diagnosing an uploaded recording, as from a walk-around collector, and keeping it with its bearing."""

import shutil
import threading
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import Response
from starlette.datastructures import UploadFile

from bearingwatch.api import work
from bearingwatch.api.access import Technician
from bearingwatch.api.charts.record import Record
from bearingwatch.api.charts.report import Examined
from bearingwatch.api.guards import MAX_UPLOAD_BYTES
from bearingwatch.api.pages.examination import examine
from bearingwatch.api.pages.field_names import with_labels
from bearingwatch.api.pages.forms import Posted, number_in
from bearingwatch.api.pages.rendering import Page, View, page_router
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.collector.checks import RefusedError, checked_time, waveform_from
from bearingwatch.errors import InputError
from bearingwatch.files.options import DecimalMark, TableOptions
from bearingwatch.files.waveforms import Recording, read_waveform
from bearingwatch.measurements import POSSIBLE_RANGES
from bearingwatch.plant.assets import Asset
from bearingwatch.storage.waveforms import has_samples_like

router = page_router()

_FIELDS = {  # named as the options of `diagnose`
    "bearing": "Bearing",
    "rpm": "Shaft speed",
    "unit": "Unit",
    "sample-rate": "Sample rate",
    "column": "Channel",
    "decimal": "Decimal mark",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "when": "Recorded at",
    "keep": "Keep it with the bearing, as evidence",
}
_DECIMAL_MARKS: dict[str, DecimalMark] = {"point": "point", "comma": "comma"}
_one_at_a_time = threading.Lock()  # bounds the memory and the cores that uploads can take from monitoring


@router.get("/diagnose")
def diagnose_form(_: Technician, view: Page, bearing: str = "") -> Response:
    return _render(view, dict.fromkeys(_FIELDS, "") | {"bearing": bearing, "keep": bearing and "on"})


@router.post("/diagnose")
def diagnose_upload(_: Technician, view: Page, form: Posted) -> Response:
    typed = {name: str(form.get(name, "")).strip()[:200] for name in _FIELDS}
    upload = form.get("file")
    try:
        if not isinstance(upload, UploadFile) or not upload.filename:
            raise InputError("choose a file")
        with _one_at_a_time:
            return _render(view, typed, result=_diagnosis(view, upload, typed))
    except InputError as error:
        return _render(view, typed, problem=with_labels(str(error), _FIELDS))


def _diagnosis(view: View, upload: UploadFile, typed: dict[str, str]) -> dict[str, Any]:
    from bearingwatch.analytics.vibration.analysis import analyse  # SciPy is slow to load

    if not typed["bearing"]:
        raise InputError("give the bearing's id or its designation")
    asset = view.plant.assets.get(typed["bearing"])
    spec = asset.spec if asset else find_bearing(typed["bearing"], view.plant.own_catalogue)
    name = (upload.filename or "")[-100:]
    recording = _read(upload, name, typed)
    speed_rpm = number_in(typed["rpm"], _FIELDS["rpm"], "rpm") if typed["rpm"] else recording.speed_rpm
    if speed_rpm is None and asset and asset.nominal_speed_rpm:
        speed_rpm = asset.nominal_speed_rpm
        recording.notes.append("No speed was given, so the machine's nominal speed is assumed.")
    if speed_rpm is None:
        raise InputError("the file states no speed; give --rpm, or 0 for the overall levels alone")
    if not abs(speed_rpm) <= POSSIBLE_RANGES["speed_rpm"][1]:
        raise InputError(f"--rpm: {speed_rpm:g} is not possible")
    record = Record(recording.samples_g, recording.sample_rate_hz)
    analysis = analyse(
        *record, speed_rpm, spec.geometry, asset.machinery if asset else None, recording.speeds_rpm
    )
    analysis.notes += recording.notes
    examination = examine(view.fmt, Examined("Listen", record, analysis), None, speed_rpm, spec.geometry)
    kept_with = _keep(view, asset, recording, speed_rpm, typed["when"]) if asset and typed["keep"] else None
    return {
        "kept_with": kept_with,
        "name": name,
        "spec": spec,
        "speed_rpm": speed_rpm,
        "examination": examination,
    }


def _keep(view: View, asset: Asset, recording: Recording, speed_rpm: float, when: str) -> str:
    """Hand it to the monitor like a sensor's waveform. The same samples again count once."""
    now_s, monitor = work.now(), view.service.monitor
    try:
        time_s = checked_time(view.fmt.from_field(when), now_s) if when else now_s
        waveform = waveform_from(
            asset.id, time_s, recording.sample_rate_hz, recording.samples_g, "", speed_rpm or None
        )
    except RefusedError as error:
        raise InputError(f"it cannot be kept: {error}") from None
    with monitor.transaction() as batch:
        if not has_samples_like(monitor.connection, waveform):
            monitor.ingest([waveform], now_s, live=False)
    if batch.refusals:
        raise InputError(f"it cannot be kept: {batch.refusals[0].reason}")
    return asset.id


def _read(upload: UploadFile, name: str, typed: dict[str, str]) -> Recording:
    given = {field: text or None for field, text in typed.items()}
    rate_hz = number_in(typed["sample-rate"], _FIELDS["sample-rate"], "Hz") if given["sample-rate"] else None
    options = TableOptions(given["encoding"], _DECIMAL_MARKS.get(typed["decimal"]), given["sheet"])
    with TemporaryDirectory(prefix="bearingwatch-upload-") as folder:
        path = Path(folder) / "upload"
        with path.open("wb") as file:
            shutil.copyfileobj(upload.file, file)
        return read_waveform(path, given["unit"], rate_hz, given["column"], options=options, name=name)


def _render(
    view: View, typed: dict[str, str], problem: str = "", result: dict[str, Any] | None = None
) -> Response:
    return view.render(
        "diagnose.html",
        422 if problem else 200,
        typed=typed,
        labels=_FIELDS,
        problem=problem,
        result=result,
        largest_bytes=MAX_UPLOAD_BYTES,
    )
