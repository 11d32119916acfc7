import json
import time
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import wavfile

from bearingwatch.collector import native
from bearingwatch.errors import InputError
from bearingwatch.measurements import Event, Message, Reading, Waveform
from bearingwatch.simulators.scenario import load_scenario, parse_scenario
from bearingwatch.times import DAY_S
from tests.simulators.rig import bodies, readings, rig, rig_text
from tests.support.environment import ROOT

UNTIDY = {
    "regrease_every_days": 1.5,
    "faults": [{"kind": "inner_race", "day": 1, "grow_days": 2}, {"kind": "starved", "day": 0.5}],
    "sensor": {
        "every_s": 1800,
        "waveform_every_h": 13,
        "waveform_s": 0.1,
        "faults": [
            {"kind": "late_burst", "hours": 5, "every_days": 1},
            {"kind": "frozen", "day": 2, "hours": 6},
            {"kind": "duplicates"},
        ],
    },
}


def decoded(scenario):
    messages = (Message(sent.topic, sent.payload, sent.time_s) for sent in scenario.messages(mode="batched"))
    return [item for message in messages for item in native.decode(message, "rig")]


@settings(max_examples=15)
@given(st.lists(st.floats(0, 4), max_size=3))
def test_a_run_in_pieces_sends_what_the_whole_run_sends(cut_days):
    scenario = rig(machine={"drive": {"low": 0.5}, "trips_per_week": 10}, **UNTIDY)
    edges = [scenario.start_s + day * DAY_S for day in (0, *sorted(cut_days), 4)]
    pieces = [sent for span in pairwise(edges) for sent in scenario.messages(*span)]
    assert pieces == list(scenario.messages())
    assert [sent.time_s for sent in pieces] == sorted(sent.time_s for sent in pieces)


def test_another_seed_gives_other_values():
    text = rig_text()
    assert list(parse_scenario(text, seed=5).messages()) == list(parse_scenario(text, seed=5).messages())
    assert list(parse_scenario(text, seed=5).messages()) != list(parse_scenario(text, seed=6).messages())


def test_the_collector_takes_every_message_and_lists_change_nothing_but_their_number():
    single, listed = rig(**UNTIDY), rig({"batch_h": 12}, **UNTIDY)
    assert {type(item) for item in decoded(single)} == {Reading, Waveform, Event}
    assert [(type(item), item.time_s) for item in decoded(listed)] == [
        (type(item), item.time_s) for item in decoded(single)
    ]
    assert len(list(listed.messages(mode="batched"))) < len(list(single.messages())) / 5


def test_a_waveform_matches_the_readings_around_it():
    scenario = rig(faults=[{"kind": "outer_race", "grow_days": 4}], sensor={"waveform_every_h": 12})
    found = readings(scenario)
    waveforms = [item for item in decoded(scenario) if isinstance(item, Waveform)]
    assert len(waveforms) == 8
    for waveform in waveforms:
        told_g = np.interp(waveform.time_s, found["time"], found["acceleration_rms_g"])
        assert waveform.samples_g.std() == pytest.approx(told_g, rel=0.2)


def test_without_a_start_the_scenario_ends_now():
    before_s = time.time()
    assert before_s - 60 <= rig({"start": None}).end_s <= time.time()


def test_count_makes_machines_that_differ():
    scenario = rig(machine={"count": 3})
    assert list(scenario.plant().assets) == ["pump-1-de", "pump-2-de", "pump-3-de"]
    first = {sent.topic: json.loads(sent.payload)["acceleration_rms_g"] for sent in scenario.messages()}
    assert len(set(first.values())) == 3


def test_the_plant_file_gives_away_no_fault():
    assert rig(**UNTIDY).plant_text() == rig(regrease_every_days=1.5).plant_text()
    assert "simulate" not in rig(**UNTIDY).plant_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rig_text(faults=[{"kind": "outer_rase"}]), r"line \d+, .*faults\[0\].kind.*mean 'outer_race'"),
        (rig_text(fault=[]), "unknown field. Did you mean 'faults'"),
        (rig_text(faults=[{"kind": "overspeed"}]), "a fault of the machine"),
        (rig_text(faults=[{"kind": "dirt", "day": 2, "until_day": 1}]), "later than day"),
        (rig_text(sensor={"faults": [{"kind": "late_burst"}]}), "with hours"),
        (rig_text(sensor={"faults": [{"kind": "wrong_clock"}]}), "needs offset_s"),
        (rig_text(sensor={"sends": ["axial_load_n"]}), "nominal axial_load_n"),
        (rig_text(sensor={"sends": ["power_kw"]}), "give power_kw"),
        (rig_text(expect=[{"by_day": 3}]), "category or its rule"),
        (rig_text().replace("'6308'", "[6308]"), r"scenario.yaml, line 3, .*designation"),
        (rig_text().replace("speed_rpm: 1500", "name: Pump"), "needs its speed_rpm"),
        (rig_text(recordings={"folder": "absent"}), "recordings.folder: absent is not a folder"),
        (rig_text(recordings={"folder": ".", "pattern": ""}), "recordings.pattern: give a pattern"),
        (rig_text({"start": "0001-01-01"}), "start: the year 1 is not plausible"),
        (rig_text().replace("radial_load_n: 2500", "speed_ratio: 1000"), "more than 200,000 rpm"),
        ("", "scenario.yaml"),
    ],
    ids=lambda value: value[:25] if "\n" not in value else "",
)
def test_a_bad_scenario_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_scenario(text)


def test_recordings_play_in_counting_order_in_place_of_the_model(tmp_path):
    (tmp_path / "run").mkdir()
    for number in (1, 2, 10):
        wavfile.write(tmp_path / f"run/{number}.wav", 8000, number * np.sin(np.arange(800, dtype="f4")))
    path = tmp_path / "scenario.yaml"
    path.write_text(rig_text(recordings={"folder": "run", "unit": "g", "every_minutes": 30}))
    scenario = load_scenario(path)
    played = decoded(scenario)
    assert [item.time_s - scenario.start_s for item in played] == [0, 1800, 3600]
    assert [item.samples_g.max() for item in played] == pytest.approx([1, 2, 10], rel=0.001)
    assert {(item.sample_rate_hz, item.speed_rpm) for item in played} == {(8000, 1500)}
    assert not bodies(scenario, "reading")


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples/scenarios").glob("*.yaml")), ids=lambda path: path.stem
)
def test_every_example_gives_a_valid_plant_and_messages(path):
    scenario = load_scenario(path)
    assert scenario.plant().assets.keys() == scenario.sensors.keys()
    assert list(scenario.messages(to_s=scenario.start_s + min(DAY_S / 4, scenario.duration_s)))
