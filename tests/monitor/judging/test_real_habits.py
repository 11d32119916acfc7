"""What real plants do: rare readings, no speed signal, stale values, moved sensors and wrong clocks."""

import json
import math
import random
import shutil

import pytest

from bearingwatch.measurements import Event
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.monitor.operation.timeline import spans_of
from bearingwatch.monitor.retention import OPEN_FOR_S, Housekeeper
from bearingwatch.plant.load import load_plant
from bearingwatch.service.replay import Replay
from bearingwatch.storage.alerts import history_after, unfinished_alerts
from bearingwatch.storage.database import open_database
from bearingwatch.storage.events import events_of
from bearingwatch.storage.expected import expected_between
from bearingwatch.times import parse_time
from tests.storage.sample_folder import FORMATS, HOURS, hourly
from tests.support.plants import START_S, feed, monitor_of, plant_file, plant_of, reading
from tests.support.rig import DAY, HOUR, Rig

BLIND = {"speed_rpm": None, "ambient_c": None}
QUIET_RULES = {"rules": {"grease_due": False}}


def told(rig):
    return [(each.rule, each.severity) for each in rig.changes if each.event in ("raised", "escalated")]


@pytest.mark.parametrize("measured", ["by_hand", "sensor"])
def test_a_monthly_reading_is_evidence_at_once(measured):
    def months(count, **values):
        return rig.run(count * 720, 30 * DAY, **BLIND | {"kurtosis": None} | values).status()

    rig = Rig(site=QUIET_RULES, measured=measured)
    assert months(8)["health"] == "good"
    months(1, acceleration_rms_g=0.45)
    assert rig.standing() == {}
    months(1, acceleration_rms_g=1.3)
    assert "damage" in rig.standing()
    status = months(1, velocity_rms_mm_s=18)
    assert (status["health"], status["latest"]["velocity_rms_mm_s"]) == (
        "critical",
        pytest.approx(18, rel=0.1),
    )


def test_the_first_reading_by_hand_counts_and_then_expires():
    rig = Rig(site=QUIET_RULES, measured="by_hand")
    assert rig.run(1, HOUR, velocity_rms_mm_s=5).standing() == {"vibration_zone": "warning"}
    assert rig.run(1, HOUR).standing() == {}
    assert rig.wait(60 * 24).status()["health"] == "learning"
    assert (rig.wait(20 * 24).status()["health"], rig.standing()) == ("unknown", {})


def test_a_point_without_a_sensor_goes_by_the_clock():
    rig = Rig(measured="never", regrease_interval_d=60).wait(1)
    assert rig.wait(30 * 24).standing() == {}
    assert rig.status()["running_hours"] == rig.status()["estimated_hours"] == pytest.approx(721)
    assert rig.wait(70 * 24).standing() == {"grease_due": "warning", "inspection_due": "info"}
    rig.log("regreased")
    assert (rig.standing(), rig.status()["grease"]["consumed"]) == ({}, 0)


@pytest.mark.parametrize(
    "floors",
    [[(0.5, 0.06)], [(0.05, 0.004)], [(0.12, 0.015), (0.55, 0.06)]],
    ids=["noisy", "still", "neighbours"],
)
def test_a_first_start_after_weeks_at_rest_is_no_damage_and_the_wait_is_no_running(floors):
    rig = Rig(site=QUIET_RULES)
    for _ in range(20 // len(floors)):
        for velocity_mm_s, acceleration_g in floors:
            rig.stand(
                24, every_s=HOUR, velocity_rms_mm_s=velocity_mm_s, acceleration_rms_g=acceleration_g, **BLIND
            )
    assert told(rig.run(48, HOUR, **BLIND)) == []
    assert rig.status()["running_hours"] == pytest.approx(48, abs=1.1)


def test_a_quiet_machine_is_told_from_its_stops_and_is_judged():
    rig, quiet = Rig(site=QUIET_RULES), BLIND | {"velocity_rms_mm_s": 0.3, "acceleration_rms_g": 0.03}
    for _ in range(8):
        rig.run(16, HOUR, **quiet).stand(8, every_s=HOUR, **BLIND)
    assert rig.status()["running_hours"] == pytest.approx(128, abs=1.1)
    assert "damage" in rig.run(16, HOUR, **quiet | {"acceleration_rms_g": 0.12, "kurtosis": 6}).standing()


def test_ways_of_running_that_nobody_measures_are_normal_and_growth_beyond_them_is_not():
    rig, chance = Rig(site=QUIET_RULES), random.Random(3)
    for _ in range(30):
        rig.run(24, HOUR, acceleration_rms_g=chance.choice([0.2, 0.3, 0.55]), **BLIND)
    assert told(rig) == []
    assert "damage" in rig.run(72, HOUR, acceleration_rms_g=1.0, **BLIND).standing()


@pytest.mark.parametrize("days", [10, 100])
def test_slow_growth_from_the_first_day_is_not_absorbed(days):
    rig = Rig(site=QUIET_RULES).run(
        24 * days, days * 360, acceleration_rms_g=lambda h: 0.3 * 2.6 ** (h / 24 / days)
    )
    assert "damage" in rig.standing()


def test_creeping_impacts_are_damage_although_the_level_stays():
    rig = Rig(site=QUIET_RULES).run(20 * 24, 2 * HOUR, acceleration_peak_g=1.2)
    rig.run(
        20 * 24, 2 * HOUR, kurtosis=lambda h: 3 + 1.5 * h / 480, acceleration_peak_g=lambda h: 1.2 + h / 400
    )
    assert told(rig) == [("damage", "warning")]


def test_a_new_speed_and_its_resonance_are_learned_and_then_watched():
    rig = Rig().run(48).run(12, speed_rpm=1200, acceleration_rms_g=0.6, velocity_rms_mm_s=4.2)
    assert told(rig) == []
    assert "damage" in rig.run(4, speed_rpm=1200, acceleration_rms_g=1.6, velocity_rms_mm_s=4.2).standing()


def test_a_few_kelvin_that_last_are_found_against_a_band_that_follows_the_duty():
    def days(count, added_k):
        for step in range(24 * count):
            speed_rpm, ambient_c = (400, 800, 1100)[step // 9 % 3], 15 + 6 * math.sin(step / 3.82)
            heat[0] += (ambient_c + speed_rpm / 30 + added_k - heat[0]) * 0.45
            rig.run(
                1,
                HOUR,
                speed_rpm=speed_rpm,
                ambient_c=ambient_c,
                temperature_c=heat[0],
                acceleration_rms_g=None,
            )

    rig, heat = Rig(site=QUIET_RULES), [35.0]
    days(20, 0)
    band = [
        each
        for each in expected_between(rig.connection, "b1", rig.now_s - HOUR)
        if each.quantity == "temperature_c"
    ]
    assert band[-1].low < heat[0] < band[-1].high < heat[0] + 6
    assert told(rig) == []
    days(4, 9)
    assert told(rig) == [("temperature_drift", "warning")]


def test_a_bearing_that_has_always_run_hot_has_no_standing_alarm():
    rig = Rig(site=QUIET_RULES).run(12 * 24, HOUR, temperature_c=74)
    assert [(each.event, each.severity) for each in rig.changes] == [
        ("raised", "warning"),
        ("eased", "info"),
        ("cleared", "info"),
    ]
    assert rig.status()["health"] == "good"


@pytest.mark.parametrize(("gain", "hours"), [(3, 24), (0.3, 10 * 24)])
def test_a_moved_sensor_is_asked_about_once_and_its_new_place_is_watched(gain, hours):
    moved = {"acceleration_rms_g": 0.3 * gain, "velocity_rms_mm_s": 1.2 * gain}
    rig = Rig(site=QUIET_RULES).run(10 * 24, HOUR, velocity_rms_mm_s=1.2).stand(3, every_s=HOUR)
    assert told(rig.run(hours + 48, HOUR, **moved)) == [("sensor_moved", "warning")]
    assert "damage" in rig.run(24, HOUR, **moved | {"acceleration_rms_g": 0.8 * gain}).standing()


def test_a_step_across_a_stop_with_impacts_is_damage():
    rig = Rig().run(48).stand(3).run(3, acceleration_rms_g=0.9, kurtosis=7)
    assert list(rig.standing()) == ["damage"]


@pytest.mark.parametrize(("back_d", "rule"), [(7 * 365, "sensor_clock"), (5, "sensor_silent")])
def test_a_clock_that_falls_back_is_one_sensor_alert(back_d, rule):
    rig = Rig(installed=None).run(24)
    for _ in range(30):
        rig.wait(1 / 6).send(back_d * DAY, speed_rpm=800, velocity_rms_mm_s=1.5 + rig.now_s % 7 / 100)
    assert (told(rig), rig.status()["health"]) == ([(rule, "warning")], "unknown")
    assert rig.status()["running_hours"] < 150


def test_a_leap_that_keeps_coming_back_is_no_glitch():
    rig = Rig().run(12).run(6, velocity_rms_mm_s=lambda hours: 14 if round(6 * hours) % 2 else 1.5)
    assert rig.standing()["vibration_zone"] == "critical"


def test_a_speed_of_zero_that_is_not_refreshed_gives_way_to_vibration():
    rig = Rig().run(12).stand(1).run(6, speed_rpm=None, velocity_rms_mm_s=14)
    assert (rig.status()["state"], rig.standing()["vibration_zone"]) == ("running", "critical")
    assert rig.status()["running_hours"] == pytest.approx(17, abs=0.5)


@pytest.mark.slow
def test_an_episode_in_a_late_upload_is_told_although_it_is_over():
    rig = Rig().run(24, **dict.fromkeys(("velocity_rms_mm_s", "acceleration_rms_g", "kurtosis")))
    for step in range(140, 0, -1):
        rig.send(600 * step - 5, velocity_rms_mm_s=(14 if 60 < step < 90 else 1.5) + step / 1000)
    alert = rig.alert("vibration_zone")
    assert (alert.severity, alert.standing, alert.raised_s) == ("critical", False, rig.now_s)


def test_one_tachometer_tells_all_bearings_of_the_machine():
    file = plant_file()
    file["machines"][0]["bearings"].append({"id": "b2", "designation": "6308", "speed_ratio": 0.5})
    monitor = monitor_of(file)
    feed(monitor, [reading(600 * i, "b2", temperature_c=40 + i % 3) for i in range(61)])
    assert monitor.status("b2")["running_hours"] == 10
    feed(monitor, [reading(600 * i, speed_rpm=900 * (i < 24)) for i in range(61)])
    status = monitor.status("b2")
    assert (status["state"], status["running_hours"], status["fatigue"]["mean_speed_rpm"]) == (
        "stopped",
        4,
        450,
    )
    spans = spans_of(monitor.connection, monitor.plant, "fan", START_S, START_S + 10 * HOUR)
    assert [(each.end_s - START_S, each.running, each.speed_rpm) for each in spans] == [
        (4 * HOUR, True, 900),
        (10 * HOUR, False, None),
    ]


def test_a_replacement_before_every_reading_explains_nothing():
    rig = Rig().run(48).run(3, acceleration_rms_g=1.5, kurtosis=7)
    before = rig.act("acknowledge", rig.alert("damage"))
    rig.log("replaced", hours_ago=700 * 24)
    after = rig.run(1, acceleration_rms_g=1.5, kurtosis=7).alert("damage")
    assert (after.id, after.state, after.standing) == (before.id, "acknowledged", True)


def test_an_undone_event_stays_undone_when_it_is_sent_again_and_a_person_may_log_it_anew():
    rig = Rig().run(1, velocity_rms_mm_s=9)
    event = Event("b1", rig.now_s, "replaced")
    rig.monitor.ingest([event], rig.now_s)
    rig.undo(1)
    rig.restart().monitor.ingest([event], rig.now_s)
    assert (len(events_of(rig.connection, "b1")), rig.standing()) == (1, {"vibration_zone": "critical"})
    assert rig.monitor.log_event(event, rig.now_s) == 2


def test_late_data_keeps_a_normal_whose_readings_are_pruned():
    rig = Rig(site=QUIET_RULES | {"retention": {"readings_days": 7}}).run(10 * 24, HOUR)
    rig.run(20 * 24, HOUR, acceleration_rms_g=0.7)
    for later_s in (0, OPEN_FOR_S):
        Housekeeper(rig.monitor).tidy(rig.now_s + later_s)
    for ago_d in (40, 7.5, 1):
        rig.send(ago_d * DAY + 7, live=False, speed_rpm=800, acceleration_rms_g=0.7)
        assert rig.alert("damage").standing
        assert rig.status()["normal"]["acceleration_rms_g"] == pytest.approx(0.3, rel=0.1)


def test_a_file_cut_off_at_an_alerts_time_gives_that_alert():
    def alerts(count):
        found = Replay(plant_of(plant_file())).run(lines[:count])
        return [each for each in found if each["type"] == "alert"]

    chance = random.Random(1)
    levels = [chance.gauss(0.3, 0.01) * 1.01 ** max(0, step - 700) for step in range(900)]
    payloads = [
        {"time": START_S + 1800 * step, "acceleration_rms_g": level} for step, level in enumerate(levels)
    ]
    lines = [json.dumps({"topic": "bearingwatch/lab/b1/reading", "payload": each}) for each in payloads]
    [raised, *_] = [each for each in alerts(900) if each["rule"] == "damage"]
    step = round((parse_time(raised["time"]) - START_S) / 1800)
    assert alerts(step + 1)[-1] == raised
    assert raised not in alerts(step)


def test_a_format_6_folder_keeps_its_alerts_and_learns_again_without_a_notice(tmp_path):
    folder = shutil.copytree(FORMATS / "006", tmp_path / "data")
    connection = open_database(folder)
    connection.execute("UPDATE alerts SET assignee = 'night shift'")
    before, history = unfinished_alerts(connection), history_after(connection, 0)
    monitor = Monitor(load_plant(folder / "plant.yaml"), connection)
    monitor.catch_up()
    assert (unfinished_alerts(connection), history_after(connection, 0)) == (before, history)
    assert (
        monitor.status("b1")["normal"]["acceleration_rms_g"]
        < monitor.status("b1")["latest"]["acceleration_rms_g"] / 2
    )
    feed(monitor, [hourly(HOURS + hour, "b1", 3) for hour in range(12)])
    after = unfinished_alerts(connection, "b1")[0]
    assert (after.id, after.state, after.standing) == (before[0].id, "acknowledged", True)


def test_a_reading_by_hand_is_of_a_running_machine_and_does_not_speak_for_its_month():
    file = plant_file(measured="by_hand")
    file["machines"][0]["bearings"].append({"id": "b2", "designation": "6308"})
    monitor = monitor_of(file)
    feed(monitor, [reading(30 * DAY * i, velocity_rms_mm_s=0.3 + i / 100) for i in range(5)])
    assert (monitor.status("b1")["state"], monitor.status("b1")["running_hours"]) == ("running", 120 * 24)
    feed(monitor, [reading(150 * DAY, speed_rpm=800), reading(160 * DAY, "b2", velocity_rms_mm_s=0.05)])
    assert monitor.status("b2")["state"] == "stopped"
