"""What must always hold, over the whole pipeline: messages in, alerts and statuses out."""

import json
from random import Random

import pytest

from bearingwatch.collector.native import decode
from bearingwatch.measurements import Message
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.storage.alerts import AlertFilter, list_alerts
from bearingwatch.storage.database import open_database
from bearingwatch.storage.readings import readings_between
from bearingwatch.storage.statuses import find_status
from bearingwatch.times import DAY_S, HOUR_S, parse_time
from tests.monitor.test_totals import totals
from tests.support.plants import START_S, plant_of

SEEDS = range(8)
BEARINGS = ("de", "nde")
INTERVALS_S = (10, 60, 600, HOUR_S, 6 * HOUR_S, DAY_S, 30 * DAY_S)
FAULTS = {
    "none": {},
    "damage": {"acceleration_rms_g": 6.0, "kurtosis": 2.5},
    "unbalance": {"velocity_rms_mm_s": 3.3},
    "heat": {"temperature_c": 1.6},
}


@pytest.fixture(autouse=True)
def _journal_for_any_backlog(monkeypatch):
    monkeypatch.setattr("bearingwatch.monitor.roster._JOURNAL_FROM_BEARINGS", 1)


class Site:
    """A pump with two bearings. Only the drive end may send speed and ambient."""

    def __init__(self, seed, **bearing):
        self.random = Random(seed)
        bearings = [
            {"id": name, "designation": "6308", "radial_load_n": 2000, **bearing} for name in BEARINGS
        ]
        machine = {
            "id": "pump",
            "speed_rpm": 1480,
            "vibration_class": "group2_flexible",
            "bearings": bearings,
        }
        self.plant = plant_of({"site": "lab", "machines": [machine]})
        self.monitor, self.now_s = Monitor(self.plant, open_database(None)), START_S

    def send(self, messages, live=True):
        """Deliver (bearing, payload) pairs in random batches, with restarts between."""
        random, messages = self.random, list(messages)
        while messages:
            size = random.choice([1, 3, 20, 200])
            batch, messages = messages[:size], messages[size:]
            if random.random() < 0.15:
                self.monitor = Monitor(self.plant, self.monitor.connection)
            self.monitor.defer_statuses = random.random() < 0.7
            may_wait = self.monitor.defer_statuses and random.random() < 0.8
            self.now_s = max(self.now_s, *(payload["time"] for _, payload in batch))
            with self.monitor.transaction():
                for name, payload in batch:
                    topic = f"bearingwatch/lab/{name}/{'event' if 'kind' in payload else 'reading'}"
                    message = Message(topic, json.dumps(payload).encode(), self.now_s, not live)
                    self.monitor.ingest_messages([(message, decode(message, "lab"))], may_wait=may_wait)
            if random.random() < 0.2:
                self.monitor.judge_waiting(5)
        self.monitor.judge_waiting()
        self.monitor.catch_up()
        self.monitor.publish_statuses()
        return self

    def status(self, name="de"):
        return self.monitor.status(name)

    def alerts(self, **wanted):
        return list_alerts(self.monitor.connection, AlertFilter(**wanted), limit=-1).items

    def outcome(self):
        standing = {(each.bearing, each.rule): each.severity for each in self.alerts(standing=True)}
        figures = {
            f"{name} {key}": value for name in BEARINGS for key, value in totals(self.status(name)).items()
        }
        figures = {key: value for key, value in figures.items() if "p50" not in key}  # a forecast is no total
        return standing, figures | {name: self.status(name)["damage_index"] or 0.0 for name in BEARINGS}


def history(random, every_s, fault="none", count=150, start_s=START_S, sends_speed=None, stops=True):
    """Runs, stops and gaps; the fault begins at two thirds. It ends while running."""
    sends_speed = random.random() < 0.5 if sends_speed is None else sends_speed
    messages, time_s, running = [], start_s, True
    for index in range(count):
        time_s += every_s * (random.choice([1] * 30 + [9]) if index < count - 20 else 1)
        if stops and random.random() < (0.04 if running else 0.2):
            running = not running
        running = running or index >= count - 20
        for name in BEARINGS:
            usual = {"temperature_c": 45, "velocity_rms_mm_s": 1.6, "acceleration_rms_g": 0.3, "kurtosis": 3}
            if not running:
                usual |= {"temperature_c": 30, "velocity_rms_mm_s": 0.1, "acceleration_rms_g": 0.006}
            times = FAULTS[fault] if running and name == "nde" and index > 2 * count / 3 else {}
            values = {
                key: round(value * times.get(key, 1) * random.uniform(0.97, 1.03), 4)
                for key, value in usual.items()
            }
            if name == "de" and sends_speed:
                values |= {"speed_rpm": running * random.choice([1470, 1480, 1530]), "ambient_c": 20}
            offset_s = 0 if name == "de" else random.choice([0, 0, 1])
            messages.append((name, {"time": time_s + offset_s, **values}))
    return messages


def any_history(seed, **options):
    random = Random(seed)
    every_s = INTERVALS_S[seed % len(INTERVALS_S)]
    count = 30 if every_s > DAY_S else 150
    return history(random, every_s, **{"fault": list(FAULTS)[seed % 4], "count": count, **options}), every_s


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
def test_a_bearing_beyond_a_limit_is_never_good(seed):
    messages, every_s = any_history(seed, fault="none")
    site = Site(seed, rules={"grease_due": False}).send(messages)
    assert site.status()["health"] == "good"
    name, value = Random(seed).choice(
        [("velocity_rms_mm_s", 5.0), ("velocity_rms_mm_s", 19.0), ("temperature_c", 125.0)]
    )
    last = next(payload for bearing, payload in reversed(messages) if bearing == "de")
    for step in (1, 2):
        status = site.send(
            [("de", last | {"time": last["time"] + step * every_s, name: value + step / 100})]
        ).status()
        assert status["latest"][name] == value + step / 100
        assert status["health"] != "good" or (step == 1 and status["in_doubt"] == [name])


@pytest.mark.parametrize("seed", SEEDS)
def test_every_held_value_expires(seed):
    messages, every_s = any_history(seed, fault="none", sends_speed=True)
    site, end_s = Site(seed).send(messages), messages[-1][1]["time"]
    step_s = max(every_s, 6 * HOUR_S)
    site.send([("de", {"time": end_s + every_s, "speed_rpm": 0, "radial_load_n": 9000})])
    site.send(
        [
            (name, {"time": end_s + step_s * (2 + i), "battery_pct": 90 - i})
            for i in range(40)
            for name in BEARINGS
        ]
    )
    for status in map(site.status, BEARINGS):
        assert status["state"] == "unknown"
        assert status["health"] in ("unknown", "watch")  # its grease may have fallen due
        assert {name for name, value in status["latest"].items() if value is not None} == {"battery_pct"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_order_batching_lag_repeats_and_restarts_change_no_alert_and_no_total(seed):
    messages, every_s = any_history(seed)
    random = Random(seed)
    for kind in random.sample(["regreased", "replaced", "relearn"], random.randint(0, 2)):
        messages.append(
            ("nde", {"time": random.choice(messages[: len(messages) // 3])[1]["time"] + 0.5, "kind": kind})
        )
    messages.sort(key=lambda message: message[1]["time"])
    standing, figures = Site(0).send(messages).outcome()
    assert any(name == "nde" and rule != "grease_due" for name, rule in standing) or seed % 4 in (0, 3)

    lag_s = {name: random.choice([0, 3, 40]) * every_s for name in BEARINGS}
    jitter_s = random.choice([0, 5, 100]) * every_s
    jumbled = messages + random.choices(messages, k=len(messages) // 5)
    jumbled.sort(key=lambda message: message[1]["time"] + lag_s[message[0]] + random.uniform(0, jitter_s))
    jumbled_standing, jumbled_figures = Site(seed + 1).send(jumbled, live=every_s < DAY_S).outcome()
    assert jumbled_standing == standing
    assert jumbled_figures == pytest.approx(figures, rel=1e-6, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_old_data_and_events_leave_the_present_alone(seed):
    def present():
        statuses = [site.status(name) for name in BEARINGS]
        alerts = [
            (each.id, each.rule, each.severity, each.state)
            for each in site.alerts(open=True)
            if each.rule != "grease_due"
        ]
        return alerts, [
            (each["state"], each["health"], each["latest"], each["damage_index"]) for each in statuses
        ]

    random = Random(seed)
    site = Site(seed, installed="2026-01-05").send(
        history(random, INTERVALS_S[seed % 5], list(FAULTS)[seed % 4])
    )
    before, hours = present(), site.status()["running_hours"]
    old = history(
        random,
        600,
        random.choice(["none", "unbalance", "heat"]),
        60,
        START_S - random.uniform(100, 900) * DAY_S,
    )
    old[-2][1].update(speed_rpm=0)
    old += [
        (name, {"time": old[5][1]["time"], "kind": kind})
        for name in BEARINGS
        for kind in ("replaced", "regreased")
    ]
    site.send(old, live=False)
    assert present() == before
    assert site.status()["running_hours"] >= 0.9 * hours


@pytest.mark.parametrize("seed", SEEDS)
def test_one_bad_value_costs_that_value_alone(seed):
    messages, _ = any_history(seed, sends_speed=True)
    random, index = Random(seed), Random(seed).randrange(10, len(messages) // 2, 2)
    name = random.choice(
        ["temperature_c", "velocity_rms_mm_s", "acceleration_rms_g", "speed_rpm", "ambient_c"]
    )
    bearing, payload = messages[index]
    without = {key: value for key, value in payload.items() if key != name}
    bad, clean = (
        Site(seed).send([*messages[:index], (bearing, changed), *messages[index + 1 :]])
        for changed in (payload | {name: random.choice([-1e9, 1e30, "ERR", None, [1]])}, without)
    )
    assert bad.outcome() == clean.outcome()
    assert list(readings_between(bad.monitor.connection, bearing)) == list(
        readings_between(clean.monitor.connection, bearing)
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_alert_is_due_before_it_was_raised_and_a_figure_has_one_value(seed):
    messages, every_s = any_history(seed)
    random = Random(seed)
    messages.sort(key=lambda message: message[1]["time"] + random.uniform(0, 8 * every_s))
    site = Site(seed, installed="2024-01-01").send(messages)
    assert site.alerts()
    assert all(each.due_s >= each.raised_s for each in site.alerts())
    for name in BEARINGS:
        status = site.status(name)
        assert find_status(site.monitor.connection, name) == json.loads(json.dumps(status))
        assert status["alerts"] == len(site.alerts(bearing=name, open=True, standing=True))
        assert parse_time(status["last_reading"]) == max(
            each["time"] for key, each in messages if key == name
        )
