"""Real processes under real faults. At the end nothing is lost and nothing is counted twice."""

import os
import resource
import signal
import sqlite3
import sys
import time
from email.utils import parsedate_to_datetime
from random import Random

import pytest

from bearingwatch.storage.database import DATABASE_NAME
from benchmarks.scale.fleet import Fleet
from benchmarks.scale.rig import Site
from tests.support.environment import run, wait_for
from tests.support.mosquitto import Mosquitto
from tests.support.receivers import MailServer, WebhookReceiver
from tests.support.server import Server, publish
from tests.support.traffic import (
    BEARINGS,
    SHAKING,
    Traffic,
    assert_all_counted_once,
    busy_plant,
    command_of,
    descendants,
    query,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's /proc and prlimit")

STEPPED_CLOCK = """
import pathlib, time
real_ns, days = time.time_ns, pathlib.Path(__file__).with_name("days")
time.time_ns = lambda: real_ns() + int(days.read_text()) * 86400 * 10**9
time.time = lambda: time.time_ns() / 1e9
"""
ENOUGH = 400  # messages, for the shaking bearings' alerts


def plant_with_notices(hook, *more_routes):
    routes = [{"name": "cmms", "webhook": hook.url, "secret": "s3cret"}, *more_routes]
    return busy_plant(notices={"gather_s": 0, "routes": routes})


def assert_each_alert_was_told(hook):
    def told():
        return {alert["bearing"] for notice in hook.notices for alert in notice["alerts"]}

    wait_for(lambda: told() >= set(SHAKING), "the notices")


@pytest.mark.timeout(900)
def test_kill_9_at_fifty_random_moments(tmp_path, mosquitto):
    random = Random(1)
    with WebhookReceiver() as hook:
        server = Server(tmp_path, plant_with_notices(hook), broker=mosquitto.url).start()
        with Traffic(mosquitto.url, untimed=True) as traffic:
            for _ in range(50):
                time.sleep(random.expovariate(10))  # most often while it works through the backlog
                server.kill()
                during_start = random.random() < 0.2
                server.start(wait=not during_start)
                time.sleep(random.uniform(0, 1.5) * during_start)
            traffic.more(ENOUGH)
        try:
            wait_for(server.healthy, "the last start")
            assert_all_counted_once(server, traffic)
            assert_each_alert_was_told(hook)
        finally:
            server.stop()


def test_kill_9_in_a_deep_backlog_loses_no_reading_that_waited_to_be_filed_or_judged(tmp_path, mosquitto):
    fleet = Fleet(40)
    site = Site(fleet, tmp_path, mosquitto)
    before = query(site.server.data, "SELECT count(*) FROM readings")[0][0]
    site.start()
    try:
        site.release(list(fleet.messages(20_000)))
        wait_for(lambda: site.metric("bearingwatch_waiting_messages") > 3000, "readings that wait")
        site.server.kill()
        assert query(site.server.data, "SELECT count(*) FROM reading_journal") != [(0,)]
        site.start()

        def counted():
            return sum(status["readings"] for status in site.server.get("/api/v1/bearings")["items"])

        wait_for(lambda: counted() >= before + 20_000, "all readings")
    finally:
        site.server.stop()
    assert query(site.server.data, "SELECT count(*) FROM readings") == [(before + 20_000,)]
    in_statuses = "SELECT total(json_extract(status, '$.readings')) FROM statuses"
    assert query(site.server.data, in_statuses) == [(before + 20_000,)]
    assert query(site.server.data, "SELECT count(*) FROM alerts") == [(0,)]


def test_the_broker_restarts(tmp_path):
    with (
        Mosquitto(
            tmp_path, f"allow_anonymous true\npersistence true\npersistence_location {tmp_path}/"
        ) as broker,
        Server(tmp_path, busy_plant(), broker=broker.url) as server,
    ):
        with Traffic(broker.url) as traffic:
            for _ in range(2):
                traffic.more(ENOUGH // 2)
                broker.stop()
                broker.start()
            traffic.more()
        assert_all_counted_once(server, traffic)


def test_the_embedded_broker_dies_and_so_does_serve_and_sigterm_leaves_no_child(tmp_path):
    server = Server(tmp_path, busy_plant()).start()
    try:
        with Traffic(server.broker) as traffic:
            traffic.more(ENOUGH // 2)
            [broker] = [pid for pid in descendants(server.process.pid) if "nats-server" in command_of(pid)]
            os.kill(broker, signal.SIGKILL)
            wait_for(lambda: not server.healthy(), "the loss to be noticed")
            wait_for(server.healthy, "the broker's return")
            traffic.more(ENOUGH // 2)
            orphans = descendants(server.process.pid)
            server.kill()
            wait_for(lambda: not any(map(command_of, orphans)), "the broker to follow")
            server.start()
            traffic.more()
        assert_all_counted_once(server, traffic)
        waveform = {"sample_rate_hz": 1000, "unit": "g", "samples": [0.1, -0.1] * 500}
        publish(server.broker, [("bearingwatch/lab/b7/waveform", waveform)])
        wait_for(
            lambda: query(server.data, "SELECT id FROM waveforms WHERE analysis NOT NULL"), "the analysis"
        )
        children = descendants(server.process.pid)
    finally:
        assert server.stop() == 0
    assert len(children) >= 2  # the broker and an analyst
    wait_for(lambda: not any(map(command_of, children)), "the children to be gone", timeout_s=10)


def test_a_full_disk_and_receivers_that_are_down_or_hanging(tmp_path, mosquitto):
    mail = MailServer()
    with WebhookReceiver() as hook:
        plant = plant_with_notices(hook, {"name": "shift", "to": mail.url})
        hook.open.clear()
        with Server(tmp_path, plant, broker=mosquitto.url) as server:
            with Traffic(mosquitto.url, untimed=True) as traffic:
                traffic.more(50)
                # With a file size limit of nothing, every write of the process fails.
                limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
                resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
                wait_for(lambda: not server.healthy(), "/healthz to fail")
                assert "cannot store messages" in server.http.get("/healthz").text
                traffic.more(ENOUGH)
                resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
                wait_for(server.healthy, "/healthz to recover")
            assert_all_counted_once(server, traffic)
            waiting = 'bearingwatch_outbox_depth{outbox="notices"} '
            wait_for(lambda: f"{waiting}0.0" not in server.http.get("/metrics").text, "notices to wait")
            hook.open.set()
            with mail:
                assert_each_alert_was_told(hook)
                wait_for(
                    lambda: all(any(name in each["subject"] for each in mail.mails) for name in SHAKING),
                    "mail",
                )


def test_the_clock_steps(tmp_path, mosquitto):
    offset = tmp_path / "days"
    offset.write_text("0")
    (tmp_path / "sitecustomize.py").write_text(STEPPED_CLOCK)
    faked = {"PYTHONPATH": str(tmp_path)}
    with (
        WebhookReceiver() as hook,
        Server(tmp_path, plant_with_notices(hook), broker=mosquitto.url, environment=faked) as server,
    ):

        def step_to(days):
            offset.with_suffix(".new").write_text(str(days))
            offset.with_suffix(".new").replace(offset)
            wait_for(lambda: abs(_server_time_s(server) - time.time() - days * 86400) < 3600, "the step")

        with Traffic(mosquitto.url) as traffic:
            traffic.more(50)
            step_to(-3)
            traffic.more(ENOUGH)
        assert_all_counted_once(server, traffic)
        assert_each_alert_was_told(hook)
        step_to(30)
        time.sleep(12)  # silence is judged every few seconds
        assert query(server.data, "SELECT rule FROM alerts WHERE category = 'sensor'") == []
        assert server.healthy()


def _server_time_s(server):
    return parsedate_to_datetime(server.http.get("/healthz").headers["date"]).timestamp()


def everything(server):
    return [server.status(bearing) for bearing in BEARINGS] + server.get("/api/v1/alerts")["items"]


def test_a_backup_under_traffic_is_whole_and_a_restore_gives_the_same_statuses(tmp_path, mosquitto):
    with Server(tmp_path / "old", busy_plant(), broker=mosquitto.url) as server:
        with Traffic(mosquitto.url) as traffic:
            traffic.more(ENOUGH)
            assert run("backup", tmp_path / "busy", "--data", server.data).returncode == 0
        assert_all_counted_once(server, traffic)
        assert run("backup", tmp_path / "new/data", "--data", server.data).returncode == 0
        assert "never replaces" in run("backup", tmp_path / "busy", "--data", server.data).stderr
        before = everything(server)
    assert query(tmp_path / "busy", "PRAGMA integrity_check") == [("ok",)]
    assert 0 < query(tmp_path / "busy", "SELECT count(*) FROM readings")[0][0] < traffic.sent
    with Server(tmp_path / "new", busy_plant(), broker=mosquitto.url) as restored:
        for ours, theirs in zip(everything(restored), before, strict=True):
            assert ours == theirs


def test_a_data_folder_from_a_newer_release_is_refused_untouched(tmp_path):
    server = Server(tmp_path, busy_plant())
    server.data.mkdir()
    connection = sqlite3.connect(server.data / DATABASE_NAME)
    connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE later (x); PRAGMA user_version = 999")
    connection.close()
    before = {path.name: path.read_bytes() for path in server.data.iterdir()}
    assert server.start(wait=False).process.wait(60) == 2
    assert "has data format 999" in server.log_path.read_text()
    assert {path.name: path.read_bytes() for path in server.data.iterdir()} == before
