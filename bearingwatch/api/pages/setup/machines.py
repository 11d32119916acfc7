"""Adding, copying, changing and retiring a machine."""

from collections.abc import Callable
from typing import Annotated

from fastapi import HTTPException, Query, Response
from fastapi.responses import JSONResponse

from bearingwatch.api.access import Admin
from bearingwatch.api.context import Site
from bearingwatch.api.pages import machine_fields
from bearingwatch.api.pages.fields import Field
from bearingwatch.api.pages.forms import Posted, texts_of
from bearingwatch.api.pages.rendering import Page, View, go_to, machine_path, page_router
from bearingwatch.api.pages.setup.machine_form import MOST_BEARINGS, MachineForm
from bearingwatch.api.pages.setup.outlook import Outlook, outlook_of
from bearingwatch.api.routes.plant import written_machine
from bearingwatch.api.schemas.requests import Name
from bearingwatch.catalog.completion import complete_designation
from bearingwatch.errors import InputError
from bearingwatch.plant.editing.draft import ConflictError, Content, expect_revision, resolved, revision_of
from bearingwatch.plant.editing.machines import find_machine, put_machine, retire_machine
from bearingwatch.plant.editing.templates import copy_of, templates
from bearingwatch.storage.memory import KeyedTable

router = page_router()

Origin = Annotated[Name, Query()]


@router.get("/setup/new-machine")
def new_machine_form(_: Admin, view: Page, template: Origin = "", like: Origin = "") -> Response:
    if not template and not like:
        return view.render("setup/templates.html", templates=templates())
    base = _start_of(view, template, like)
    return _render(view, MachineForm.of(base, True), revision_of(base))


@router.post("/setup/new-machine")
def add_machine(
    account: Admin, view: Page, posted: Posted, template: Origin = "", like: Origin = ""
) -> Response:
    return _act(view, account.name, MachineForm(_start_of(view, template, like), True, texts_of(posted)))


@router.get("/setup/machines/{machine}")
def machine_form(_: Admin, view: Page, machine: str) -> Response:
    base = written_machine(view.service.editor.content(), machine)
    if len(base["bearings"]) > MOST_BEARINGS:
        raise InputError(f"a machine with over {MOST_BEARINGS} bearings is changed in the plant file")
    return _render(view, MachineForm.of(base, False), revision_of(base))


@router.post("/setup/machines/{machine}")
def change_machine(account: Admin, view: Page, machine: str, posted: Posted) -> Response:
    base = written_machine(view.service.editor.content(), machine)
    return _act(view, account.name, MachineForm(base, False, texts_of(posted)))


@router.post("/setup/machines/{machine}/retire")
def retire(account: Admin, service: Site, machine: str, posted: Posted) -> Response:
    def change(content: Content) -> None:
        found = written_machine(content, machine)
        expect_revision(found, str(posted.get("revision")), "this machine")
        retire_machine(content, found)

    name = written_machine(service.editor.content(), machine).get("name") or machine
    service.editor.save(change, account.name, f"Retired {name}")
    return go_to("/setup", "retired")


@router.get("/setup/designations")
def designations(_: Admin, service: Site, typed: Annotated[Name, Query()] = "") -> Response:
    found = complete_designation(typed, service.plant.own_catalogue)
    return JSONResponse([[spec.designation, spec.size] for spec in found])


def _act(view: View, actor: str, form: MachineForm) -> Response:
    action, _, row = form.typed.get("do", "").partition("-")
    revision = form.typed.get("revision", "")
    if action == "add" and len(form.rows) < MOST_BEARINGS:
        form.add_row()
    elif action == "remove":
        form.remove_row(row)
    elif action == "save":
        try:
            return _save(view, actor, form, revision)
        except InputError as error:
            return _render(view, form, revision, error)
    return _render(view, form, revision)


def _save(view: View, actor: str, form: MachineForm, revision: str) -> Response:
    saved: Content = {}

    def change(content: Content) -> None:
        now = form.base if form.is_new else find_machine(content, form.base["id"])
        expect_revision(now, revision, "the machine that this one copies" if form.is_new else "this machine")
        saved.update(form.machine(form.rows, _taken_ids(view, content)))
        put_machine(content, saved)

    form.check_complete()
    name = form.typed.get("name", "").strip() or form.base.get("id")
    view.service.editor.save(change, actor, f"{'Added' if form.is_new else 'Changed'} {name}")
    return go_to(machine_path(saved["id"]), "machine")


def _taken_ids(view: View, content: Content) -> set[str]:
    """A retired bearing's too, or the new one would inherit its history."""
    written = (part["id"] for machine in content["machines"] for part in (machine, *machine["bearings"]))
    return {*written, *KeyedTable(view.store, "bearing_states")}


def _outlooks(view: View, form: MachineForm, rows: list[int]) -> dict[int, Outlook]:
    file = view.plant.file
    site = {"timezone": file.timezone, "catalogue": file.catalogue, "rule_files": list(file.rule_files)}
    plant = resolved(site | {"machines": [_without_rules(form.machine(rows, set()))]}, view.plant.path)
    assets = plant.assets.values()
    return {
        row: outlook_of(asset, plant.own_catalogue, view.fmt.now_s)
        for row, asset in zip(rows, assets, strict=True)
    }


def _without_rules(machine: Content) -> Content:
    """They may build on the site's, and change no figure here."""
    for part in (machine, *machine["bearings"]):
        part.pop("rules", None)
    return machine


def _render(view: View, form: MachineForm, revision: str, refusal: InputError | None = None) -> Response:
    typed, outlooks, error = form.typed, {}, refusal
    rows = [row for row in form.rows if typed.get(f"b{row}-designation") or typed.get(f"b{row}-type")]
    try:
        outlooks = _outlooks(view, form, rows) if rows else {}
    except InputError as found:
        error = refusal or found
    template = templates().get(view.request.query_params.get("template", ""))
    return view.render_form(
        "setup/machine.html",
        refusal,
        form=form,
        typed=typed,
        revision=revision,
        fields=machine_fields,
        template=template,
        in_view=_in_view(form, template.asks if template else ()),
        outlooks=outlooks,
        problem=str(error or ""),
        at_fault=form.input_of(error, form.rows if refusal else rows) if error else "",
        is_refused=refusal is not None,
        is_conflict=isinstance(refusal, ConflictError),
        may_add=len(form.rows) < MOST_BEARINGS,
    )


def _in_view(form: MachineForm, asked: tuple[str, ...]) -> Callable[..., bool]:
    def is_in_view(field: Field, prefix: str = "") -> bool:
        is_asked = field.name in asked and not (prefix and field.name == "lubricant")
        has_value = form.typed.get(prefix + field.name, "") not in ("", next(iter(field.choices), ""))
        return field.name in machine_fields.USUAL or is_asked or has_value

    return is_in_view


def _start_of(view: View, template: str, like: str) -> Content:
    if like:
        return copy_of(written_machine(view.service.editor.content(), like))
    if template not in templates():
        raise HTTPException(404, "there is no such kind of machine")
    return templates()[template].machine
