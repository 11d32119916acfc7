import json

import numpy as np
import pytest

from bearingwatch.times import DAY_S, HOUR_S
from tests.simulators.rig import bodies, readings, rig

SPELL = {"day": 1, "hours": 12}


def failing(kind, **settings):
    return rig(sensor={"faults": [{"kind": kind, **settings}]})


@pytest.fixture(scope="module")
def sound():
    return readings(rig())


def in_spell(columns):
    return (columns["day"] >= 1) & (columns["day"] < 1.5)


def test_a_dropout_loses_its_spell_only(sound):
    assert readings(failing("dropout", **SPELL))["time"].tolist() == sound["time"][~in_spell(sound)].tolist()


def test_a_dropout_without_an_end_is_a_dead_sensor():
    assert 0.99 < readings(failing("dropout", day=1))["day"].max() < 1


def test_a_spell_can_repeat():
    found = readings(failing("dropout", day=0.5, hours=3, every_days=1))
    assert np.round(found["day"][:-1][np.diff(found["day"]) > 0.1], 1).tolist() == [0.5, 1.5, 2.5, 3.5]


def test_a_frozen_sensor_repeats_its_values_under_fresh_times(sound):
    found = readings(failing("frozen", **SPELL))
    assert np.array_equal(found["time"], sound["time"])
    for name in ("temperature_c", "acceleration_rms_g"):
        assert len(set(found[name][in_spell(found)])) == 1
        assert np.array_equal(found[name][~in_spell(found)], sound[name][~in_spell(sound)])


def test_spikes_hit_their_share_of_single_readings(sound):
    found = readings(failing("spikes", share=0.1))
    hot = found["temperature_c"] > sound["temperature_c"] + 30
    knocked = found["acceleration_rms_g"] > 3 * sound["acceleration_rms_g"]
    assert hot.any()
    assert np.mean(hot | knocked) == pytest.approx(0.1, abs=0.04)


def test_a_wrong_clock_shifts_the_stamp_not_the_delivery():
    scenario = failing("wrong_clock", offset_s=-HOUR_S, **SPELL)
    for sent in scenario.messages():
        wrong = 1 <= (sent.time_s - scenario.start_s) / DAY_S < 1.5
        assert json.loads(sent.payload)["time"] == sent.time_s - HOUR_S * wrong


def test_duplicates_are_the_same_message_again():
    once, repeated = list(rig().messages()), list(failing("duplicates", share=0.25).messages())
    assert set(repeated) == set(once)
    assert len(repeated) / len(once) == pytest.approx(1.25, abs=0.06)


def test_a_late_burst_delivers_all_at_its_end():
    scenario = failing("late_burst", **SPELL)
    assert bodies(scenario, "reading") == bodies(rig(), "reading")
    assert sum(sent.time_s == scenario.start_s + 1.5 * DAY_S for sent in scenario.messages()) == 72


def test_a_failing_battery_runs_flat():
    sensor = {"sends": ["battery_pct"], "faults": [{"kind": "low_battery", "day": 1}]}
    found = readings(rig({"days": 10}, sensor=sensor))
    assert found["battery_pct"][found["day"] < 1].min() > 65
    assert found["battery_pct"][-1] < 10
