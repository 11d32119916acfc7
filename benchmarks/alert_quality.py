"""False alerts on simulated healthy bearings, and the causes given for simulated faults.

    python -m benchmarks.alert_quality healthy --seeds 1 2 3
    python -m benchmarks.alert_quality plant --seeds 1 2 3      with the habits of real plants
    python -m benchmarks.alert_quality faults --seeds 1 2 3

Exits 1 if a seed has more than 2 warnings about healthy bearings, or misses a fault or its cause.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from bearingwatch.collector.native import decode
from bearingwatch.measurements import Message
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.simulators.scenario import Scenario, load_scenario
from bearingwatch.storage.alerts import Alert, find_alert, history_after
from bearingwatch.storage.database import open_database
from bearingwatch.times import DAY_S, MINUTE_S

SCENARIOS = Path(__file__).parents[1] / "examples" / "scenarios"
MOST_FALSE_WARNINGS = 2
_SLOT_S = 10 * MINUTE_S
# Where a simulated fault and its cause have different names.
CAUSE_OF_FAULT = {
    "overheating": "outside_heat",
    "standstill_vibration": "false_brinelling",
    "pitting": "raceway_damage",
}


class Announced(NamedTuple):
    """An alert that was raised or grew worse."""

    then: Alert
    at_end: Alert


class Catch(NamedTuple):
    """The first warning about a faulty bearing. Its causes are revised as more waveforms come."""

    fault: str
    rule: str | None = None
    day: float = 0.0  # after the fault began
    first_causes: Sequence[str] = ()
    last_causes: Sequence[str] = ()

    def names_cause(self, causes: Sequence[str]) -> bool:
        return self.day >= 0 and CAUSE_OF_FAULT.get(self.fault, self.fault) in causes

    @property
    def passed(self) -> bool:
        return self.names_cause(self.last_causes)


def alerts_of(scenario: Scenario) -> list[Announced]:
    """Send the scenario through the monitor, and return each alert as it was raised or escalated."""
    plant, announced = scenario.plant(), []
    monitor = Monitor(plant, open_database(None), is_scratch=True)
    monitor.defer_statuses = True
    cursor = 0
    for _, of_the_day in groupby(scenario.messages(), lambda sent: sent.time_s // DAY_S):
        with monitor.transaction():
            for slot, arrived in groupby(of_the_day, lambda sent: sent.time_s // _SLOT_S):
                monitor.check_silence(slot * _SLOT_S, scenario.start_s)
                messages = (Message(topic, payload, arrival_s) for arrival_s, topic, payload in arrived)
                monitor.ingest_messages((each, decode(each, plant.site)) for each in messages)
                monitor.catch_up()
                for entry in history_after(monitor.connection, cursor):
                    cursor = entry.id
                    if entry.event in ("raised", "escalated"):
                        announced.append(find_alert(monitor.connection, entry.alert_id))
    return [Announced(alert, find_alert(monitor.connection, alert.id)) for alert in announced]


def bearing_warnings(announced: list[Announced]) -> list[Announced]:
    return [each for each in announced if each.then.category != "sensor" and each.then.severity != "info"]


def catches(scenario: Scenario, announced: list[Announced]) -> Iterator[Catch]:
    first_warnings = {each.then.bearing: each for each in reversed(bearing_warnings(announced))}
    for machine in scenario.file.machines:
        for bearing in machine.bearings:
            for fault in (*machine.simulate.faults, *bearing.simulate.faults):
                if (first := first_warnings.get(bearing.id)) is None:
                    yield Catch(fault.kind)
                    continue
                day = (first.then.changed_s - scenario.start_s) / DAY_S - fault.day
                causes = ([cause.id for cause in alert.account.causes[:2]] for alert in first)
                yield Catch(fault.kind, first.then.rule, day, *causes)


def _healthy(file: str, seed: int) -> bool:
    scenario = load_scenario(SCENARIOS / file, seed=seed)
    announced = alerts_of(scenario)
    warnings = len(bearing_warnings(announced))
    print(f"seed {seed}: {warnings} warnings about {len(scenario.sensors)} healthy bearings")
    bearings = defaultdict(list)
    for alert, _ in announced:
        bearings[f"{alert.rule} ({alert.severity})"].append(alert.bearing)
    for kind, names in bearings.items():
        print(f"  {len(names)} {kind}: {', '.join(names[:5])}")
    return warnings <= MOST_FALSE_WARNINGS


def _faults(seed: int) -> bool:
    scenarios = [
        load_scenario(SCENARIOS / file, seed=seed) for file in ("every-fault.yaml", "quiet-damage.yaml")
    ]
    found = [catch for scenario in scenarios for catch in catches(scenario, alerts_of(scenario))]
    passed = sum(catch.passed for catch in found)
    at_once = sum(catch.names_cause(catch.first_causes) for catch in found)
    print(
        f"seed {seed}: {passed} of {len(found)} faults caught with their cause, {at_once} at the first notice"
    )
    for catch in found:
        caught = f"{catch.fault}: {catch.rule} after {catch.day:.1f} days"
        causes = f"{', '.join(catch.first_causes)}; at the end {', '.join(catch.last_causes)}"
        print(f"  {'ok    ' if catch.passed else 'MISSED'} {caught}; {causes}")
    return passed == len(found)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parts = {
        "healthy": partial(_healthy, "healthy-fleet.yaml"),
        "plant": partial(_healthy, "real-plant.yaml"),
        "faults": _faults,
    }
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    sys.exit(0 if all(list(map(parts[arguments.part], arguments.seeds))) else 1)
