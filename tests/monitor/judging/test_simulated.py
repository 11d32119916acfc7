"""Smaller versions of `benchmarks/alert_quality.py`, on another seed."""

import pytest
import yaml

from bearingwatch.collector.native import decode
from bearingwatch.measurements import Message
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.simulators.scenario import parse_scenario
from bearingwatch.storage.alerts import list_alerts
from bearingwatch.storage.database import open_database
from benchmarks.alert_quality import SCENARIOS, alerts_of, bearing_warnings, catches

SEED = 7


def scenario_file(name):
    return yaml.safe_load((SCENARIOS / name).read_text("utf-8"))


@pytest.mark.slow
def test_ten_healthy_bearings_raise_no_warning_in_30_days():
    file = scenario_file("healthy-fleet.yaml")
    file["simulate"]["days"] = 30
    for machine in file["machines"]:
        machine["simulate"]["count"] = 1
    scenario = parse_scenario(yaml.safe_dump(file), seed=SEED)
    assert len(scenario.sensors) == 10
    assert [(alert.bearing, alert.rule) for alert, _ in bearing_warnings(alerts_of(scenario))] == []


def early_faults(days):
    file = scenario_file("every-fault.yaml")
    file["simulate"]["days"] = days
    for machine in file["machines"]:
        for script in (
            machine.get("simulate", {}),
            *(bearing["simulate"] for bearing in machine["bearings"]),
        ):
            for planned in (each for name in ("faults", "repairs", "stops") for each in script.get(name, ())):
                planned["day"] = 4
    return file


@pytest.mark.slow
def test_every_kind_of_fault_is_caught_with_its_cause_among_the_first_two():
    file = early_faults(days=13)
    scenario = parse_scenario(yaml.safe_dump(file), seed=SEED)
    found = list(catches(scenario, alerts_of(scenario)))
    assert len({catch.fault for catch in found}) == 15
    assert [(catch.fault, catch.last_causes) for catch in found if not catch.passed] == []


def test_restarts_change_neither_alerts_nor_statuses():
    file = early_faults(days=8)
    kinds = ("outer-race", "starved", "over-greased", "overload", "standstill-vibration")
    file["machines"] = [machine for machine in file["machines"] if machine["id"] in kinds]
    file["simulate"]["sensor"] |= {"every_s": 3600, "waveform_every_h": 48}
    scenario = parse_scenario(yaml.safe_dump(file), seed=SEED)
    plant, messages = scenario.plant(), list(scenario.messages())

    def outcome(restart_every):
        connection = open_database(None)
        for start in range(0, len(messages), restart_every):
            monitor = Monitor(plant, connection)
            with monitor.transaction():
                for arrival_s, topic, payload in messages[start : start + restart_every]:
                    monitor.ingest(decode(Message(topic, payload, arrival_s), plant.site), arrival_s)
        alerts = list_alerts(connection).items
        told = {
            (each.bearing, each.rule, each.severity, each.account.causes[0].id): each.raised_s
            for each in alerts
        }
        return told, [monitor.status(bearing) for bearing in plant.assets]

    (alerts, statuses), (restarted_alerts, restarted_statuses) = outcome(len(messages)), outcome(97)
    assert len(alerts) >= 4
    # A restart loses the last few refinements of a baseline, which can move an alert by a reading.
    assert restarted_alerts == pytest.approx(alerts, abs=3600)
    for status, restarted in zip(statuses, restarted_statuses, strict=True):
        learned = [
            [value or 0 for value in (*each.pop("normal").values(), each.pop("damage_index"))]
            for each in (status, restarted)
        ]
        assert learned[1] == pytest.approx(learned[0], rel=0.02, abs=0.02)
        assert restarted == status
