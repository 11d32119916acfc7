"""The rules in force for each bearing of a plant file."""

from collections.abc import Container, Iterator
from pathlib import Path

from bearingwatch.errors import InputError, below
from bearingwatch.plant.model import Machine, PlantFile
from bearingwatch.rules.book import Rulebook, Scope, builtin_scope, read_rule_file
from bearingwatch.rules.model import RuleFields


def build_rulebook(
    file: PlantFile, folder: Path, earlier: Rulebook | None, unchanged_machines: Container[str]
) -> Rulebook:
    """Return the rules with the plant's overrides. Raises InputError with the path of a bad field.

    While the site's rules are as `earlier`, an unchanged machine keeps its scopes, with all they compiled.
    """
    site, own_files = Scope(builtin_scope().written), {}
    for index, name in enumerate(file.rule_files):
        try:
            own_files[folder / name], site = read_rule_file(folder / name, site)
        except InputError as error:
            raise InputError(str(error), ("rule_files", index)) from None
    with below("rules"):
        site = site.overridden_by(file.rules)
    if earlier and _as_given(earlier.site) != _as_given(site):
        earlier = None
    bearings: dict[str, Scope] = {}
    for index, machine in enumerate(file.machines):
        if earlier and machine.id in unchanged_machines:
            known = earlier.bearings
            bearings.update((each.id, known[each.id]) for each in machine.bearings if each.id in known)
        else:
            with below("machines", index):
                bearings.update(each for each in _scopes(machine, site) if each[1] is not site)
    return Rulebook(earlier.site if earlier else site, bearings, own_files)


def _scopes(machine: Machine, site: Scope) -> Iterator[tuple[str, Scope]]:
    with below("rules"):
        of_machine = site.overridden_by(machine.rules)
    for position, bearing in enumerate(machine.bearings):
        scope = of_machine.overridden_by(_without_sensor_rules(of_machine) if bearing.measured_at else {})
        with below("bearings", position, "rules"):
            scope = scope.overridden_by(bearing.rules)
        yield bearing.id, scope


def _as_given(scope: Scope) -> list[object]:
    """Unlike `==`, this tells a field that was left out from one that was given its default."""
    return [(name, fields.model_dump(exclude_unset=True)) for name, fields in scope.written.items()]


def _without_sensor_rules(scope: Scope) -> dict[str, RuleFields]:
    """A sensor that serves several bearings is reported once, at the bearing where it sits."""
    return {name: RuleFields(enabled=False) for name in scope.written if name.startswith("sensor_")}
