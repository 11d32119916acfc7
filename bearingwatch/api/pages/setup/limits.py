"""Changing a limit from the alert that it raised, with what the history would have said."""

from collections import Counter
from typing import NamedTuple

from fastapi import HTTPException, Response

from bearingwatch.api.access import Admin
from bearingwatch.api.context import PathAlert
from bearingwatch.api.pages.fields import Typed
from bearingwatch.api.pages.forms import Posted, metric_number, texts_of
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.errors import InputError
from bearingwatch.monitor.backtest import would_raise
from bearingwatch.monitor.judging.limits import limits_of
from bearingwatch.plant.assets import Asset, Plant
from bearingwatch.plant.editing.draft import Change, ConflictError, Content, revision_of, set_fields
from bearingwatch.plant.editing.machines import find_machine
from bearingwatch.rules.evaluation import Rule
from bearingwatch.rules.signals import SIGNALS
from bearingwatch.storage.alerts import Alert
from bearingwatch.storage.fault_reports import REPORT_RULE
from bearingwatch.storage.findings import span_of_readings

router = page_router()


class Backtest(NamedTuple):
    """How often the rule would have spoken on the stored readings, by severity."""

    first_s: float
    last_s: float
    with_old: Counter[str]
    with_new: Counter[str]
    newest_s: list[float]  # when the new limit would have raised it


@router.get("/setup/limits/{alert_id}")
def limit_form(_: Admin, alert: PathAlert, view: Page) -> Response:
    asset, rule = _rule_of(view.plant, alert)
    typed = _typed_from(view, rule)
    return _render(view, alert, typed | {"revision": _revision(view.service.editor.content(), asset, rule)})


@router.post("/setup/limits/{alert_id}")
def change_limit(account: Admin, alert: PathAlert, view: Page, posted: Posted) -> Response:
    """The first sending shows the backtest. Only the limits that were tested can be saved."""
    (asset, rule), typed, editor = _rule_of(view.plant, alert), texts_of(posted), view.service.editor
    try:
        limits = _limits_in(view, rule, typed)
        change = _setting(asset, rule, limits, typed.get("revision", ""))
        if typed.get("do") == "save" and typed.get("tested") == revision_of(limits):
            place = f"{asset.machine.name or asset.machine.id}, {asset.bearing.name or asset.id}"
            editor.save(change, account.name, f"Changed a limit of {place}: {SIGNALS[rule.signal].label}")
            return go_to(f"/alerts/{alert.id}", "limit")
        backtest = _backtest(view, editor.try_out(change).plant, alert)
    except InputError as error:
        return _render(view, alert, typed, error=error)
    return _render(view, alert, typed | {"tested": revision_of(limits)}, backtest)


def rule_behind(plant: Plant, alert: Alert) -> Rule | None:
    """Return the rule with the limits that the alert's bearing has now, if it still has the rule."""
    asset = None if alert.rule == REPORT_RULE else plant.assets.get(alert.bearing)
    return plant.rulebook.scope_of(asset.id).rules(limits_of(asset)).by_id.get(alert.rule) if asset else None


def _rule_of(plant: Plant, alert: Alert) -> tuple[Asset, Rule]:
    rule = rule_behind(plant, alert)
    if rule is None:
        raise HTTPException(404, "no limit stands behind this alert any more")
    return plant.assets[alert.bearing], rule


def _typed_from(view: View, rule: Rule) -> Typed:
    unit = SIGNALS[rule.signal].unit
    return {each.severity: view.fmt.number(rule.sign * each.raise_at, unit) for each in rule.levels}


def _limits_in(view: View, rule: Rule, typed: Typed) -> dict[str, float]:
    """Return the limits that were changed, by severity. The others may go on following the bearing's data."""
    shown, unit = _typed_from(view, rule), SIGNALS[rule.signal].unit
    limits = {name: metric_number(typed.get(name, ""), name, unit, view.fmt.units) for name in shown}
    in_order = [rule.sign * each for each in limits.values()]
    if in_order != sorted(in_order):
        raise InputError("a graver alert cannot come before a milder one; move its limit too")
    changed = {name: value for name, value in limits.items() if typed[name].strip() != shown[name]}
    if not changed:
        raise InputError("these are the limits that it has; type another")
    return changed


def _bearing_in(content: Content, asset: Asset) -> Content:
    bearings: list[Content] = (find_machine(content, asset.machine.id) or {}).get("bearings", [])
    for bearing in bearings:
        if bearing["id"] == asset.id:
            return bearing
    raise ConflictError("this bearing has been taken out of the plant file meanwhile")


def _revision(content: Content, asset: Asset, rule: Rule) -> str:
    scopes = (_bearing_in(content, asset), find_machine(content, asset.machine.id) or {}, content)
    return revision_of([(each.get("rules") or {}).get(rule.id) for each in scopes])


def _setting(asset: Asset, rule: Rule, limits: dict[str, float], revision: str) -> Change:
    bound = "raise_above" if rule.sign > 0 else "raise_below"

    def change(content: Content) -> None:
        if _revision(content, asset, rule) != revision:
            raise ConflictError("someone else has changed this limit meanwhile, so nothing was saved")
        bearing = _bearing_in(content, asset)
        rules = bearing.get("rules") or {}
        own = _as_fields(rules.get(rule.id))
        for severity, limit in limits.items():
            if severity == rule.fields.severity:
                own[bound] = limit
            else:
                graver = own.setdefault("escalate", {})
                graver[severity] = _as_fields(graver.get(severity)) | {bound: limit}
        set_fields(bearing, {"rules": rules | {rule.id: own}})

    return change


def _as_fields(written: object) -> Content:
    """`on` is short for `enabled: on`."""
    return written if isinstance(written, dict) else {} if written is None else {"enabled": written}


def _backtest(view: View, changed: Plant, alert: Alert) -> Backtest:
    old, new = (
        [each for each in would_raise(plant, view.store, alert.bearing) if each.rule == alert.rule]
        for plant in (view.plant, changed)
    )
    counts = (Counter(each.severity for each in found) for found in (old, new))
    first_s, last_s = span_of_readings(view.store, alert.bearing)
    return Backtest(first_s, last_s, next(counts), next(counts), sorted(each.time_s for each in new)[-5:])


def _render(
    view: View, alert: Alert, typed: Typed, backtest: Backtest | None = None, error: InputError | None = None
) -> Response:
    _, rule = _rule_of(view.plant, alert)
    return view.render_form(
        "setup/limit.html",
        error,
        alert=alert,
        rule=rule,
        signal=SIGNALS[rule.signal],
        typed=typed,
        backtest=backtest,
    )
