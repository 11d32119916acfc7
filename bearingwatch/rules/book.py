"""The rules in force: the built-in ones, a plant's own, and its overrides."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from math import inf
from pathlib import Path
from typing import NamedTuple

from bearingwatch.errors import InputError, below, did_you_mean
from bearingwatch.files.documents import Document
from bearingwatch.measurements import QUANTITIES
from bearingwatch.rules.building import check_rule, compile_rule, limits_used, merged
from bearingwatch.rules.evaluation import Rule
from bearingwatch.rules.model import RuleFields, RuleFile
from bearingwatch.rules.signals import Limits


class Watchers(NamedTuple):
    """The rules on one signal, and the range in which none of them can rise."""

    low: float
    high: float
    rules: tuple[Rule, ...]


class RuleSet:
    """The rules of all bearings with the same overrides and limits."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.by_id = {rule.id: rule for rule in rules}
        self.by_signal: dict[str, Watchers] = {}
        # A rule that yields to others is judged after them.
        for rule in sorted(self.by_id.values(), key=lambda rule: len(rule.fields.yields_to)):
            low, high, others = self.by_signal.get(rule.signal, Watchers(-inf, inf, ()))
            raise_at = rule.levels[0].raise_at
            low, high = (low, min(high, raise_at)) if rule.sign > 0 else (max(low, -raise_at), high)
            self.by_signal[rule.signal] = Watchers(low, high, (*others, rule))
        # As plain tuples, which unpack several times faster.
        self.quiet_ranges = {signal: watchers[:2] for signal, watchers in self.by_signal.items()}
        self.quiet_quantities = [
            (name, *self.quiet_ranges[name]) for name in QUANTITIES if name in self.by_signal
        ]


class Scope:
    """The rules as written for the site, a machine or a bearing. Like overrides give the same scope."""

    def __init__(self, written: Mapping[str, RuleFields]) -> None:
        self.written = written
        self._narrower: dict[str, Scope] = {}
        self._sets: dict[Limits, RuleSet] = {}
        self._rules: dict[tuple[object, ...], Rule | None] = {}
        self._limits_used: dict[str, frozenset[str]] = {}

    def overridden_by(self, overrides: Mapping[str, RuleFields]) -> "Scope":
        """Raises InputError with a path that starts at the rule's id."""
        if not overrides:
            return self
        key = repr(
            [
                (name, fields.model_fields_set, fields, _escalated(fields))
                for name, fields in overrides.items()
            ]
        )
        if key not in self._narrower:
            written = dict(self.written)
            for rule_id, fields in overrides.items():
                written[rule_id] = self._overridden(rule_id, fields)
            for rule_id in overrides:
                _check_yields(rule_id, written)
            self._narrower[key] = Scope(written)
        return self._narrower[key]

    def rules(self, limits: Limits) -> RuleSet:
        if limits not in self._sets:
            compiled = (self._rule(rule_id, limits) for rule_id in self.written)
            self._sets[limits] = RuleSet(rule for rule in compiled if rule is not None)
        return self._sets[limits]

    def _rule(self, rule_id: str, limits: Limits) -> Rule | None:
        if rule_id not in self._limits_used:
            self._limits_used[rule_id] = limits_used(self.written[rule_id])
        key = (rule_id, *(getattr(limits, name) for name in self._limits_used[rule_id]))
        if key not in self._rules:
            self._rules[key] = compile_rule(rule_id, self.written[rule_id], limits)
        return self._rules[key]

    def _overridden(self, rule_id: str, fields: RuleFields) -> RuleFields:
        if rule_id in self.written:
            fields = merged(self.written[rule_id], fields)
        elif fields.signal is None:
            hint = did_you_mean(rule_id, self.written) or " A new rule needs a signal."
            raise InputError(f"there is no rule '{rule_id}'.{hint}", (rule_id,))
        with below(rule_id):
            check_rule(rule_id, fields)
        return fields


class Rulebook(NamedTuple):
    site: Scope
    bearings: Mapping[str, Scope]  # only those that differ from the site
    own_files: Mapping[Path, RuleFile]

    def scope_of(self, bearing: str) -> Scope:
        return self.bearings.get(bearing, self.site)


@cache
def builtin_files() -> dict[str, RuleFile]:
    """Return the built-in rules with their tests, by id."""
    paths = sorted((files("bearingwatch.rules") / "builtin").iterdir(), key=lambda path: path.name)
    documents = (
        Document(path.read_text("utf-8"), path.name) for path in paths if path.name.endswith(".yaml")
    )
    return {file.rule.id: file for file in (document.validate(RuleFile) for document in documents)}


@cache
def builtin_scope() -> Scope:
    return Scope({rule_id: file.rule for rule_id, file in builtin_files().items()})


def read_rule_file(path: Path, scope: Scope) -> tuple[RuleFile, Scope]:
    """Return the file, and the scope with its rule added. With a known id, it is an override."""
    document = Document.read(path)
    file = document.validate(RuleFile)
    try:
        return file, scope.overridden_by({file.rule.id: file.rule})
    except InputError as error:
        raise InputError(document.describe(("rule", *error.path[1:]), str(error))) from None


def _escalated(fields: RuleFields) -> list[set[str]]:
    return [level.model_fields_set for level in fields.escalate.values()]


def _check_yields(rule_id: str, written: Mapping[str, RuleFields]) -> None:
    for other in written[rule_id].yields_to:
        if other == rule_id:
            raise InputError("a rule cannot yield to itself", (rule_id, "yields_to"))
        if other not in written:
            raise InputError(
                f"there is no rule '{other}'.{did_you_mean(other, written)}", (rule_id, "yields_to")
            )
