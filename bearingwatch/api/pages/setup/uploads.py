"""Uploading an asset list, past readings or maintenance records. Nothing is taken before its preview."""

import re
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from fastapi import Response
from starlette.datastructures import FormData, UploadFile

from bearingwatch.api.access import Admin
from bearingwatch.api.guards import MAX_UPLOAD_BYTES
from bearingwatch.api.pages.field_names import with_labels
from bearingwatch.api.pages.fields import Field, Typed
from bearingwatch.api.pages.forms import Posted, texts_of
from bearingwatch.api.pages.rendering import Page, View, page_router
from bearingwatch.errors import InputError
from bearingwatch.files.dates import parse_zone
from bearingwatch.files.options import DateOrder, DecimalMark, RepeatedHour, TableOptions
from bearingwatch.files.text import one_line
from bearingwatch.importers.report import Report
from bearingwatch.importers.source import Source, read_renames
from bearingwatch.plant.editing.draft import Content, expect_revision, revision_of
from bearingwatch.times import DAY_S

router = page_router()

KINDS = {
    "assets": ("An asset list", "One row for each bearing, with its machine and designation."),
    "history": ("Past readings", "An export of a historian or logger, or the sheets of a hand-held round."),
    "records": ("Maintenance records", "When each bearing was greased or replaced."),
}
_ASK = {"": "Find out"}
_OPTIONS = (  # named as those of `import`, which the readers' messages speak of
    Field("bearing", "Bearing", hint="If the file names none."),
    Field("kind", "Work done", "choice", choices=_ASK | {"regreased": "Regreased", "replaced": "Replaced"}),
    Field("unit", "Units", hint="Of values that state none, such as F, in/s."),
    Field("decimal", "Decimal mark", "choice", choices=_ASK | {"point": "Point", "comma": "Comma"}),
    Field(
        "date-order",
        "Dates",
        "choice",
        choices=_ASK | {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    ),
    Field("timezone", "Time zone", hint="If not the site’s."),
    Field(
        "repeated-hour",
        "The autumn’s repeated hour",
        "choice",
        choices=_ASK | {"order": "By the order of the rows", "skip": "Leave it out"},
    ),
    Field("sheet", "Sheet", hint="Of a workbook."),
    Field("encoding", "Encoding", hint="Such as cp1250."),
    Field("update", "The list’s values replace those here", "switch"),
)
_NOT_FOR = {
    "assets": ("bearing", "kind", "timezone", "repeated-hour"),
    "history": ("kind", "update"),
    "records": ("bearing", "update"),
}
_LABELS = {each.name: each.label for each in _OPTIONS} | {"map": "Other names"}
_KEPT_S = DAY_S


@router.get("/setup/upload")
def upload_form(_: Admin, view: Page) -> Response:
    return _render(view, {"what": "history" if view.plant.assets else "assets"})


@router.post("/setup/upload")
def upload_table(account: Admin, view: Page, posted: Posted) -> Response:
    typed, folder = texts_of(posted), view.service.settings.data / "uploads"
    is_final = typed.get("do") == "import"
    try:
        if typed.get("what") not in KINDS:
            raise InputError("say what the file holds")
        typed |= {} if typed.get("upload") else _keep(posted, folder)
        path = folder / typed["upload"]
        if not re.fullmatch("[0-9a-f]{32}", typed["upload"]) or not path.is_file():
            del typed["upload"]
            raise InputError("the file is no longer here; upload it again")
        if is_final and typed.get("previewed") != _choices_in(typed):
            is_final = False  # other choices than were previewed
        report = _read(view, _source(path, typed), typed, account.name if is_final else None)
    except InputError as error:
        return _render(view, typed, error=error)
    if is_final:
        path.unlink(missing_ok=True)
    typed |= {"previewed": _choices_in(typed), "revision": revision_of(view.service.editor.text())}
    return _render(view, typed, report, is_final)


def _keep(posted: FormData, folder: Path) -> Typed:
    """Store the file under a name of ours, until its preview is answered."""
    upload = posted.get("file")
    if not isinstance(upload, UploadFile) or not upload.filename:
        raise InputError("choose a file")
    folder.mkdir(exist_ok=True, mode=0o700)
    for old in folder.iterdir():
        with suppress(FileNotFoundError):
            if old.stat().st_mtime < time.time() - _KEPT_S:
                old.unlink()
    name = secrets.token_hex(16)
    with (folder / name).open("wb") as file:
        shutil.copyfileobj(upload.file, file)
    return {"upload": name, "filename": one_line(upload.filename)[-100:]}


def _choices_in(typed: Typed) -> str:
    return revision_of([typed.get(name, "").split() for name in ("what", "upload", *_LABELS)])


def _source(path: Path, typed: Typed) -> Source:
    def chosen(name: str, choices: Any) -> Any:
        return typed.get(name) if typed.get(name) in get_args(choices) else None

    renames = [line for line in typed.get("map", "").splitlines() if line.strip()]
    if not all("=" in line for line in renames):  # `read_renames` would take such a line for a file's path
        raise InputError("--map: write each line as the file’s name, then =, then the name here")
    options = TableOptions(
        typed.get("encoding", "").strip() or None,
        chosen("decimal", DecimalMark),
        typed.get("sheet", "").strip() or None,
        chosen("date-order", DateOrder),
        chosen("repeated-hour", RepeatedHour),
    )
    zone = typed.get("timezone", "").strip()
    units = tuple(typed.get("unit", "").replace(",", " ").split())
    pairs = ["=".join(part.strip() for part in line.rsplit("=", 1)) for line in renames]
    return Source(path, options, read_renames(pairs), units, parse_zone(zone) if zone else None)


def _read(view: View, source: Source, typed: Typed, actor: str | None) -> Report:
    """Without an actor, nothing is written."""
    from bearingwatch.importers.assets import merge_assets
    from bearingwatch.importers.history import import_history
    from bearingwatch.importers.records import import_records

    plant, data, editor = view.plant, view.service.settings.data, view.service.editor
    if typed["what"] == "history":
        return import_history([source], plant, data, actor is None, typed.get("bearing", "").strip() or None)
    if typed["what"] == "records":
        kind: Any = typed.get("kind") if typed.get("kind") in ("regreased", "replaced") else None
        return import_records(source, plant, data, actor is None, kind)
    reports = []

    def change(content: Content) -> None:
        reports.append(merge_assets(source, content, plant.own_catalogue, bool(typed.get("update"))))

    if actor is None:
        editor.try_out(change)
    else:
        with view.service.plant_watcher.lock:
            expect_revision(editor.text(), typed.get("revision", ""), "the plant since the preview")
            editor.save(change, actor, f"Took in the asset list {typed.get('filename', '')[:100]}")
    return reports[0]


def _render(
    view: View,
    typed: Typed,
    report: Report | None = None,
    is_done: bool = False,
    error: InputError | None = None,
) -> Response:
    def in_page_words(text: str) -> str:
        stored = view.service.settings.data / "uploads" / typed.get("upload", "-")
        text = text.replace(str(stored), typed.get("filename", "the file"))
        return with_labels(text, _LABELS)

    return view.render_form(
        "setup/upload.html",
        error,
        kinds=KINDS,
        typed=typed,
        options=[each for each in _OPTIONS if each.name not in _NOT_FOR.get(typed.get("what", ""), ())],
        report=report,
        is_done=is_done,
        in_page_words=in_page_words,
        problem=in_page_words(str(error or "")),
        largest_bytes=MAX_UPLOAD_BYTES,
    )
