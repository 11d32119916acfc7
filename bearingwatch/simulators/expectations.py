"""The alerts that a scenario expects and forbids, held against those that a monitor raised."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bearingwatch.rules.lifecycle import RANKS
from bearingwatch.simulators.scenario import Scenario
from bearingwatch.simulators.script import BearingScript, Expected
from bearingwatch.times import DAY_S


class Raised(NamedTuple):
    """An alert that was raised, or that grew worse."""

    time_s: float
    bearing: str
    rule: str
    category: str
    severity: str


class Finding(NamedTuple):
    bearing: str
    passed: bool
    text: str


def has_expectations(scenario: Scenario) -> bool:
    scripts = (bearing.simulate for machine in scenario.file.machines for bearing in machine.bearings)
    return scenario.file.simulate.other_alerts == "forbid" or any(s.expect or s.forbid for s in scripts)


def judge(scenario: Scenario, alerts: Iterable[Raised]) -> list[Finding]:
    """Return a finding for each expectation, and for each rule that should not have fired."""
    by_bearing: dict[str, list[tuple[float, Raised]]] = defaultdict(list)
    for alert in sorted(alerts):
        by_bearing[alert.bearing].append(((alert.time_s - scenario.start_s) / DAY_S, alert))
    forbid_others = scenario.file.simulate.other_alerts == "forbid"
    findings = []
    for name, sensor in scenario.sensors.items():
        script, seen = sensor.bearing.script, by_bearing[name]
        findings += [Finding(name, *_met(expected, seen)) for expected in script.expect]
        findings += [Finding(name, False, text) for text in _unwanted(script, seen, forbid_others)]
    return findings


def _is_kind(alert: Raised, expected: Expected) -> bool:
    return expected.category in (None, alert.category) and expected.rule in (None, alert.rule)


def _met(expected: Expected, seen: list[tuple[float, Raised]]) -> tuple[bool, str]:
    wanted = f"expected {expected.rule or expected.category}"
    if expected.severity != "info":
        wanted += f" ({expected.severity} or worse)"
    for day, alert in seen:
        grave = RANKS[alert.severity] >= RANKS[expected.severity]
        if _is_kind(alert, expected) and grave and day >= expected.after_day:
            if expected.by_day is not None and day > expected.by_day:
                return False, f"{wanted} by day {expected.by_day:g}: {_described(day, alert)}"
            return True, f"{wanted}: {_described(day, alert)}"
    return False, f"{wanted}: not raised"


def _unwanted(script: BearingScript, seen: list[tuple[float, Raised]], forbid_others: bool) -> Iterator[str]:
    reported = set()
    for day, alert in seen:
        names = {alert.category, alert.rule}
        first_days = [expected.after_day for expected in script.expect if _is_kind(alert, expected)]
        if names & set(script.forbid):
            problem = "forbidden"
        elif first_days:
            problem = "too early" if day < min(first_days) else ""
        else:
            problem = "not expected" if forbid_others and not names & set(script.allow) else ""
        if problem and alert.rule not in reported:
            reported.add(alert.rule)
            yield f"{problem}: {_described(day, alert)}"


def _described(day: float, alert: Raised) -> str:
    return f"{alert.rule} ({alert.category}, {alert.severity}) on day {day:.1f}"
