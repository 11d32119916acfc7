import json
import signal
import subprocess

import pytest
from typer.testing import CliRunner

from bearingwatch.cli.app import build_app
from bearingwatch.errors import InputError
from tests.simulators.rig import rig_text
from tests.support.environment import PROGRAM, free_port, run, wait_for
from tests.support.server import Server

SITE = {"start": None, "days": 2, "other_alerts": "forbid", "sensor": {"every_s": 1200}}
HEAT = [{"kind": "overheating", "day": 1, "severity": 1}]
EXPECTED = [{"category": "temperature", "after_day": 1}]


def scenario_file(folder, site=SITE, **bearing):
    path = folder / "scenario.yaml"
    path.write_text(rig_text(site, **bearing))
    return path


def invoke(*words):
    return CliRunner().invoke(build_app(), list(map(str, words)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("faults", "expect", "code"), [(HEAT, EXPECTED, 0), ([], EXPECTED, 1), (HEAT, [], 1)]
)
def test_the_exit_code_tells_whether_the_pipeline_raised_what_was_expected(tmp_path, faults, expect, code):
    path = scenario_file(tmp_path, faults=faults, expect=expect, allow=["lubrication"])
    done = invoke("simulate", path, "--json")
    assert done.exit_code == code, done.stdout
    assert json.loads(done.stdout)["passed"] == (code == 0)


def test_replay_reads_the_written_files(tmp_path):
    plant, out = tmp_path / "plant.yaml", tmp_path / "messages.jsonl"
    for _ in range(2):
        assert invoke("simulate", scenario_file(tmp_path), "--plant", plant, "--out", out).exit_code == 0
    status = json.loads(invoke("replay", out, "--plant", plant, "--json").stdout.splitlines()[-1])
    assert status["readings"] == 144
    assert status["fatigue"]["mean_speed_rpm"] == pytest.approx(1500, rel=0.01)


@pytest.mark.parametrize("option", ["--plant", "--out"])
def test_someone_elses_file_is_never_overwritten(tmp_path, option):
    real = tmp_path / "real.yaml"
    real.write_text("site: north\n")
    with pytest.raises(InputError, match="not written by the simulator"):
        invoke("simulate", scenario_file(tmp_path), option, real)
    assert real.read_text() == "site: north\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--live"], "--live needs --broker"),
        (["--broker", "127.0.0.1", "--speed", "0"], "from 1 up"),
        (["--broker", "127.0.0.1", "--out", "x"], "not both"),
        (["--format", "nativ"], "Did you mean 'native'"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, words, message):
    with pytest.raises(InputError, match=message):
        invoke("simulate", scenario_file(tmp_path), *words)


FAN = ["--bearing", "6205", "--rpm", 1480]


@pytest.mark.parametrize("fault", [None, "outer_race", "inner_race", "rolling_element", "cage"])
def test_diagnose_names_the_fault_in_a_simulated_waveform(tmp_path, fault):
    path = tmp_path / "fan.wav"
    invoke("simulate-waveform", path, *FAN, "--fault", "unbalance", "--seconds", 0.1)  # to be replaced
    assert invoke("simulate-waveform", path, *FAN, *["--fault", fault] * bool(fault)).exit_code == 0
    found = json.loads(invoke("diagnose", path, *FAN, "--unit", "g", "--json").stdout)
    assert (found["verdict"], found["duration_s"]) == (fault or "healthy", 5)
    assert not any("WAV" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("name", "words", "message"),
    [
        ("real.wav", [], "not written by the simulator"),
        ("absent/fan.wav", [], "cannot write"),
        ("fan.wav", ["--fault", "outer"], "Did you mean 'outer_race'"),
        ("fan.wav", ["--fault", "gear_mesh"], "needs the machine's gears"),
        ("fan.wav", ["--severity", "nan"], "--severity is from 0 to 1"),
    ],
)
def test_a_waveform_that_cannot_be_written_is_refused(tmp_path, name, words, message):
    (tmp_path / "real.wav").write_bytes(b"RIFF")
    with pytest.raises(InputError, match=message):
        invoke("simulate-waveform", tmp_path / name, *FAN, *words)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("real.wav", b"RIFF")]


def test_a_broker_that_is_not_there_is_named(tmp_path):
    done = run("simulate", scenario_file(tmp_path), "--broker", f"127.0.0.1:{free_port()}")
    assert done.returncode == 2
    assert "cannot reach the broker" in done.stderr


def test_a_server_behind_mosquitto_is_checked_then_fed_live_without_a_second_history(tmp_path, mosquitto):
    site = SITE | {"batch_h": 6, "live_every_s": 0.2}
    path = scenario_file(tmp_path, site, faults=HEAT, expect=EXPECTED, allow=["lubrication"])
    plant = tmp_path / "plant.yaml"
    invoke("simulate", path, "--plant", plant)
    with Server(tmp_path, plant.read_text(), broker=mosquitto.url) as server:
        words = ["simulate", path, "--plant", plant, "--broker", mosquitto.url, "--api", server.url, "--json"]
        checked = run(*words)
        assert checked.returncode == 0, checked.stdout + checked.stderr
        assert [finding["passed"] for finding in json.loads(checked.stdout)["findings"]] == [True]
        assert server.status("pump-de")["readings"] == 144

        with subprocess.Popen(
            [*PROGRAM, *words, "--live"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as live:
            try:
                wait_for(lambda: server.status("pump-de")["readings"] >= 150, "live readings")
            finally:
                live.send_signal(signal.SIGTERM)
            _, notes = live.communicate(timeout=60)
        assert live.returncode == 0
        assert b"days of history" not in notes
