import os
import re
import signal
import subprocess
from contextlib import closing, contextmanager

import httpx
import pytest

from bearingwatch.cli.demo_run import run_demo
from bearingwatch.errors import InputError
from bearingwatch.simulators.demo import demo_scenario
from bearingwatch.storage.database import open_database
from tests.support.environment import PROGRAM, listening, slow, wait_for

TROUBLE = {
    "exhaust-fan-de": "damage",
    "condensate-pump-nde": "temperature",
    "cooling-pump-de": "vibration",
    "cooling-pump-nde": "vibration",
    "dust-fan-nde": "lubrication",
    "intake-conveyor-tail-left": "load",
    "air-blower-nde": "sensor",
}


@contextmanager
def demo(folder, *words, until="Running live", stop=signal.SIGTERM):
    """Give its output so far and a client; afterwards check that it ended cleanly, its broker too."""
    log = folder / "demo.log"
    environment = os.environ | {"TMPDIR": str(folder), "BEARINGWATCH_DATA": str(folder / "real")}
    with log.open("w") as output:
        slow()
        command = [*PROGRAM, "demo", "--port", "0", *words]
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder, env=environment)
    try:
        wait_for(lambda: until in log.read_text() or process.poll() is not None, until, timeout_s=600)
        text = log.read_text()
        assert process.poll() is None, text
        broker_port = int(re.search(r"mqtt://127.0.0.1:(\d+)", text)[1])
        assert listening(broker_port)
        with httpx.Client(
            base_url=re.search(r"http://[\d.:]+", text)[0], trust_env=False, timeout=60
        ) as http:
            yield text, http
    finally:
        process.send_signal(stop)
        process.wait(120)
    assert process.returncode == 0, log.read_text()
    assert "Traceback" not in log.read_text()
    assert not listening(broker_port)


def items(http, path):
    return http.get(f"/api/v1/{path}").raise_for_status().json()["items"]


def readings(http):
    return sum(status["readings"] for status in items(http, "bearings"))


@pytest.mark.timeout(900)
def test_the_demo_finds_its_six_troubled_machines_and_no_other_then_resumes(tmp_path):
    with demo(tmp_path, "--data", "kept") as (text, http):
        assert "Loading 60 days of history: 100%" in text
        assert len(items(http, "bearings")) >= 24

        def standing():
            return {(each["bearing"], each["category"]) for each in items(http, "alerts") if each["standing"]}

        wait_for(lambda: standing() >= set(TROUBLE.items()), "their alerts", timeout_s=120)
        assert {alert["bearing"] for alert in items(http, "alerts?state=all")} == set(TROUBLE)
        [job] = items(http, "jobs?machine=cooling-pump")
        assert (job["cause"]["id"], len(job["bearings"])) == ("vane_pass", 2)
        assert {line["bearing"]: line["cause"] for line in items(http, "plan")[:4]} == {
            "exhaust-fan-de": "damage",
            "condensate-pump-nde": "heat",
            "dust-fan-nde": "grease",
            "intake-conveyor-tail-left": "fatigue",
        }
        loaded = readings(http)
        wait_for(lambda: readings(http) > loaded, "live readings")
    with demo(tmp_path, "--data", "kept") as (text, http):
        assert "of history" not in text
        assert loaded < readings(http) < 1.05 * loaded


def test_ctrl_c_while_loading_leaves_nothing_behind_and_real_data_untouched(tmp_path):
    with demo(tmp_path, until="history: 0%", stop=signal.SIGINT):
        assert list(tmp_path.glob("bearingwatch-demo-*"))
    assert [path.name for path in tmp_path.iterdir()] == ["demo.log"]


def test_a_real_data_folder_is_refused(tmp_path):
    with closing(open_database(tmp_path)), pytest.raises(InputError, match="not the demo's"):
        run_demo(tmp_path, 0)
    assert not list(tmp_path.glob("demo*"))


def test_the_demo_sends_only_sensor_values_and_greasing_records():
    scenario = demo_scenario()
    span_s = 0, scenario.duration_s
    reports = [each for sensor in scenario.sensors.values() for each in sensor.reports(*span_s, every_s=1e6)]
    assert {report.values["kind"] for report in reports if report.kind == "event"} == {"regreased"}
    assert not re.search("fault|spall|overload|overheat|expect", scenario.plant_text())
