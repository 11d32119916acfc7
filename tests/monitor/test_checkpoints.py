from random import Random

import pytest

from bearingwatch.errors import InputError
from bearingwatch.measurements import Event, Message
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.storage.statuses import find_status
from tests.support.plants import START_S, monitor_of, plant_file, plant_of, reading

BEARINGS = ("b1", "b2", "b3")


@pytest.fixture(autouse=True)
def _journal_for_any_backlog(monkeypatch):
    monkeypatch.setattr("bearingwatch.monitor.roster._JOURNAL_FROM_BEARINGS", 1)


def three(**first):
    machines = [
        plant_file({"id": f"m-{name}"}, id=name, **(first if name == "b1" else {}))["machines"][0]
        for name in BEARINGS
    ]
    return {"site": "lab", "machines": machines}


def traffic():
    """Three hours in which b1 overheats, b2 is regreased, and some readings come late or twice."""
    random, items = Random(1), []
    for after_s in range(0, 10_800, 45):
        for name in BEARINGS:
            hot_k = max(0, after_s - 5000) / 40 if name == "b1" else 0
            values = {
                "temperature_c": random.gauss(50, 0.3) + hot_k,
                "velocity_rms_mm_s": random.gauss(1.5, 0.05),
            }
            items.append(reading(after_s, name, speed_rpm=random.gauss(800, 2), **values))
        if random.random() < 0.05:
            items += [random.choice(items), reading(random.uniform(0, after_s), "b3", speed_rpm=700)]
    items.insert(400, Event("b2", START_S + 5800, "regreased"))
    return items


def outcome(monitor):
    alerts = monitor.connection.execute(
        "SELECT bearing, rule, severity, raised_s FROM alerts ORDER BY id"
    ).fetchall()
    figures = []
    for status in map(monitor.status, BEARINGS):
        figures += [status["readings"], status["running_hours"], status["fatigue"]["lnm_consumed"]]
        figures += [status["grease"]["consumed"], status["damage_index"], status["latest"]["temperature_c"]]
    return alerts, figures


@pytest.mark.slow
@pytest.mark.parametrize(("batch", "mishap"), [(1000, None), (7, "crash"), (50, "crash"), (11, "rollback")])
def test_batch_size_crashes_and_failed_commits_change_nothing(batch, mishap):
    items, expected, monitor = traffic(), monitor_of(three()), monitor_of(three())
    for item in items:
        expected.ingest([item], START_S)
    lagged = 0
    for start in range(0, len(items), batch):
        monitor.defer_statuses = True
        if mishap == "rollback":
            with pytest.raises(ZeroDivisionError), monitor.transaction():  # noqa: PT012
                monitor.ingest(items[start : start + batch], START_S)
                raise ZeroDivisionError
        monitor.ingest(items[start : start + batch], START_S)
        with monitor.reading("b2") as tracked:
            lagged += tracked.unsaved
        if mishap == "crash":
            monitor = Monitor(monitor.plant, monitor.connection)
    (alerts, figures), (expected_alerts, expected_figures) = outcome(monitor), outcome(expected)
    assert alerts == expected_alerts != []
    assert figures == pytest.approx(expected_figures, rel=1e-9)
    assert lagged or batch > 20


def send(monitor, items):
    messages = [(Message("", b"", START_S), [item]) for item in items]
    monitor.ingest_messages(messages, may_wait=True)


@pytest.mark.slow
@pytest.mark.parametrize("batch", [5, 60])
@pytest.mark.parametrize("mishap", [None, "crash", "rollback", "reload"])
def test_readings_that_wait_in_a_deep_backlog_give_the_same_alerts_and_figures(batch, mishap):
    items, expected, monitor, waited = traffic(), monitor_of(three()), monitor_of(three()), 0
    for item in items:
        expected.ingest([item], START_S)
    for start in range(0, len(items), batch):
        monitor.defer_statuses = True
        if mishap == "rollback" and start % 7 == 0:
            with pytest.raises(ZeroDivisionError), monitor.transaction():  # noqa: PT012
                send(monitor, items[start : start + batch])
                monitor.judge_waiting(1)
                raise ZeroDivisionError
        send(monitor, items[start : start + batch])
        waited += monitor.waiting_readings
        if mishap == "crash" and start % 7 == 0:
            monitor = Monitor(monitor.plant, monitor.connection)
        if mishap == "reload" and start % 7 == 0:
            monitor.set_plant(plant_of(three(name=f"Drive end {start}")))
    monitor.judge_waiting()
    monitor.catch_up()
    expected.catch_up()
    (alerts, figures), (expected_alerts, expected_figures) = outcome(monitor), outcome(expected)
    assert [each[:3] for each in alerts] == [each[:3] for each in expected_alerts] != []
    assert figures == pytest.approx(expected_figures, rel=1e-9)
    assert waited > 100


def test_a_refused_action_leaves_the_waiting_readings_alone_and_a_failed_reload_loses_none(monkeypatch):
    monitor = monitor_of(three())
    monitor.defer_statuses = True
    for minute in range(10):
        send(monitor, [reading(60 * minute, "b2", speed_rpm=800)])
    with pytest.raises(InputError):
        monitor.undo_event(99, "me", START_S)
    assert monitor.waiting_readings == 9
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):  # noqa: PT012
        patch.setattr("bearingwatch.storage.statuses.keep_only", lambda *_: 1 / 0)
        monitor.set_plant(plant_of(three()))
    monitor.judge_waiting()
    monitor.publish_statuses()
    assert find_status(monitor.connection, "b2")["readings"] == 10


def test_a_reading_beyond_a_limit_never_waits_and_has_those_before_it_judged():
    monitor = monitor_of(three())
    monitor.defer_statuses = True
    for minute in range(30):
        send(monitor, [reading(60 * minute, "b1", speed_rpm=800, velocity_rms_mm_s=1.5 + minute / 100)])
    assert monitor.waiting_readings == 29
    for minute in range(30, 45):
        send(monitor, [reading(60 * minute, "b1", speed_rpm=800, velocity_rms_mm_s=30 + minute / 100)])
        assert monitor.waiting_readings == 0
    assert find_status(monitor.connection, "b1")["health"] == "critical"


def test_a_reload_touches_only_the_bearings_that_changed():
    monitor, written = monitor_of(three()), []
    monitor.defer_statuses = True
    for item in traffic()[:20]:
        monitor.ingest([item], START_S)
    counted = monitor.status("b1")["readings"]
    monitor.set_plant(plant_of(three(name="Drive end")))
    assert (find_status(monitor.connection, "b1")["name"], monitor.status("b1")["readings"]) == (
        "Drive end",
        counted,
    )
    monitor.connection.create_function("written", 1, written.append)
    monitor.connection.execute(
        "CREATE TEMP TRIGGER t AFTER UPDATE ON statuses BEGIN SELECT written(new.bearing); END"
    )
    monitor.set_plant(plant_of(three(radial_load_n=5000)))
    assert written == ["b1"]
    monitor.set_plant(plant_of(three(radial_load_n=5000) | {"silent_after_s": 900}))
    assert written == ["b1", *BEARINGS]
