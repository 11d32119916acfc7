"""Every query of every dashboard, on a real InfluxDB that the product filled."""

import re
import time
from contextlib import closing

import httpx
import numpy as np
import pytest

from bearingwatch.collector.native import decode
from bearingwatch.dashboards.provisioning import dashboards, silence_rule
from bearingwatch.measurements import STANDARD_GRAVITY_M_S2, Event, Message, Reading, Waveform
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.load import load_plant
from bearingwatch.simulators.demo import demo_scenario
from bearingwatch.storage import alerts
from bearingwatch.storage.database import open_database
from bearingwatch.storage.expected import Expected, put_expected
from bearingwatch.storage.fleet import speaks_for_machine
from bearingwatch.storage.influx.present import HEALTH_CODES
from bearingwatch.storage.jobs import jobs_of
from bearingwatch.times import DAY_S, HOUR_S, parse_time
from tests.dashboards.viewer import Viewer, overrides
from tests.support.environment import wait_for
from tests.support.influx import Influx, exporting, send_all
from tests.support.plants import monitor_of, plant_file, plant_of
from tests.support.server import Server, publish

OVERVIEW, MACHINE, BEARING, LUBRICATION, ALERTS, SYSTEM = dashboards()
DAMAGED = "exhaust-fan-de"
_MAY_BE_UNKNOWN = {"Risk by stop", "By stop"}
_MAY_BE_UNKNOWN |= {"Expected of waveforms, low", "Expected of waveforms, high"}


@pytest.fixture
def influx(tmp_path):
    with Influx(tmp_path) as server:
        yield server


def test_the_demo_plant_fills_every_panel_with_the_figures_of_the_api(tmp_path, influx):
    scenario = demo_scenario()
    server = Server(tmp_path / "site", scenario.plant_text(), "--influx", influx.url)
    with closing(open_database(server.data)) as connection:  # history from before --influx was given
        monitor = Monitor(scenario.plant(), connection)
        with monitor.transaction():
            for sent in scenario.messages(scenario.end_s - 6 * DAY_S, mode="batched"):
                if DAMAGED in sent.topic or not sent.topic.endswith("waveform"):  # no panel shows the others
                    message = Message(sent.topic, sent.payload, sent.time_s)
                    monitor.ingest(decode(message, "demo"), sent.time_s)
    with server:
        _go_live(server)
        wait_for(
            lambda: influx.count("radial_load_n", where=f"WHERE bearing = '{DAMAGED}'"), "the live reading"
        )
        wait_for(lambda: 'outbox_depth{outbox="influx"} 0' in server.http.get("/metrics").text, "the export")
        wait_for(lambda: influx.count("up", "heartbeat", where="WHERE up = 1") >= 2, "two heartbeats")
        for board in (OVERVIEW, LUBRICATION, ALERTS):
            _check_panels(Viewer(influx, board))
        _check_panels(Viewer(influx, MACHINE, machine="exhaust-fan"))
        _check_panels(Viewer(influx, SYSTEM, range_s=600))
        _check_panels(viewer := Viewer(influx, BEARING, bearing=DAMAGED))
        assert viewer.annotations("Alerts")
        assert viewer.annotations("Maintenance")[-1]["title"] == "regreased"
        statuses = {each["bearing"]: each for each in server.get("/api/v1/bearings")["items"]}
        _check_overview(Viewer(influx, OVERVIEW), statuses, server)
        _check_alerts(Viewer(influx, ALERTS), server)
        _check_lubrication(Viewer(influx, LUBRICATION), statuses)
        _check_bearing(viewer, statuses[DAMAGED], server)
        assert _silent_sites(influx) == {"demo": False}


def _go_live(server):
    topic, now_s = f"bearingwatch/demo/{DAMAGED}", time.time()
    values = {"temperature_c": 140, "speed_rpm": 1480, "radial_load_n": 1900, "axial_load_n": 10}
    readings = [{"time": now_s - 0.1 * step, **values} for step in (3, 2, 1)]
    work = {"kind": "regreased", "time": now_s - HOUR_S, "quantity_g": 4.5}
    publish(server.broker, [(f"{topic}/event", work), (f"{topic}/reading", readings)])


def _check_panels(viewer):
    assert all(viewer.options.values())
    for panel in viewer.dashboard["panels"]:
        place = f"{viewer.dashboard['title']}: {panel['title']}"
        looks = overrides(panel)
        if panel["type"] == "timeseries":
            fields = {name: values for name, values in viewer.lines(panel).items() if values}
            assert fields, place
            assert fields.keys() == viewer.lines(panel).keys(), place
            words = fields
        else:
            rows = viewer.table(panel["title"])
            assert rows, place
            fields = {name for row in rows for name, value in row.items() if value is not None}
            assert fields >= rows[0].keys() - _MAY_BE_UNKNOWN, place
            words = {_shown(value, looks.get(name, {})) for row in rows for name, value in row.items()}
        assert not [each for each in words if re.fullmatch(r"[a-z]+(_[a-z]+)+|.*axis none.*", each)], place
        used = {*looks, *re.findall(r"__data\.fields\.(\w+)", str(looks))}
        used |= {look["custom.fillBelowTo"] for look in looks.values() if "custom.fillBelowTo" in look}
        assert used <= {*fields, *_MAY_BE_UNKNOWN, "Time"}, place


def _shown(value, look):
    tables = (each["options"] for each in look.get("mappings", []) if each["type"] == "value")
    return next((table[value]["text"] for table in tables if value in table), str(value))


def _check_overview(viewer, statuses, server):
    assert viewer.options["bearing"] == sorted(statuses)
    assert (viewer.value("Monitor"), viewer.value("Bearings")) == (1, len(statuses))
    worst, plant = {}, load_plant(server.plant_path)
    for status in sorted(statuses.values(), key=lambda status: -HEALTH_CODES[status["health"]]):
        if speaks_for_machine(plant, status["bearing"], status["health"]):
            worst.setdefault(status["machine"], status)
    troubled, others = viewer.bars("Machines that need"), viewer.bars("Other machines")
    assert troubled.keys() == {name for name, each in worst.items() if HEALTH_CODES[each["health"]] >= 3}
    assert set() < others.keys() <= worst.keys() - troubled.keys()
    codes = [HEALTH_CODES[worst[name]["health"]] for name in [*troubled, *others]]
    assert codes == sorted(codes, reverse=True)
    for name, text in troubled.items():
        assert text.startswith(worst[name]["machine_name"])
        assert text.endswith(f": {worst[name]['health']}")
    risks = viewer.table("Risk")
    assert [row["30 days"] for row in risks] == sorted((row["30 days"] for row in risks), reverse=True)
    assert {row["More"]: (row["30 days"], row["By stop"] or 0) for row in risks} == {
        bearing: pytest.approx((life["risk_30d"], life["risk_by_stop"] or 0), rel=1e-3)
        for bearing, status in statuses.items()
        if (life := status["remaining_life"])["risk_30d"] is not None
    }
    with closing(open_database(server.data)) as connection:
        jobs = [job for job in jobs_of(alerts.unfinished_alerts(connection)) if job.standing]
    shown = viewer.table("Jobs")
    assert {(row["What"], row["Job"]) for row in shown} == {
        (job.title, f"{server.url}/jobs/{job.id}") for job in jobs
    }
    assert [row["Severity"] for row in shown] == [job.lead.severity for job in jobs]


def _check_alerts(viewer, server):
    open_alerts, shown = server.get("/api/v1/alerts")["items"], viewer.table("Open alerts")
    assert [row["Severity"] for row in shown] == [alert["severity"] for alert in open_alerts]
    assert {(row["Action"], row["Respond"]) for row in shown} == {
        (alert["action"], f"{server.url}/alerts/{alert['id']}") for alert in open_alerts
    }
    assert viewer.value("Open alerts in all") == viewer.value("New alerts") == len(open_alerts)
    assert httpx.get(shown[0]["Respond"], trust_env=False).status_code == 200


def _check_lubrication(viewer, statuses):
    plan = viewer.table("Regreasing plan")
    assert len(plan) + len(viewer.table("Not regreased")) == len(statuses)
    assert [row["Grease due"] for row in plan] == sorted(row["Grease due"] for row in plan)
    for row in plan:
        grease = statuses[row["More"]]["grease"]
        assert (row["Used"], row["Quantity"]) == (grease["consumed"], grease["quantity_g"])
        assert row["Grease due"] == parse_time(grease["due"]) * 1000


def _check_bearing(viewer, status, server):
    (row,) = viewer.table("$bearing")
    assert (row["Health"], row["Machine"]) == (status["health"], status["machine"])
    assert row["Likely lasts"] == status["remaining_life"]["p50_h"]
    assert httpx.get(row["Page"], trust_env=False).status_code == 200
    stored = server.get(f"/api/v1/bearings/{DAMAGED}/readings", limit=1000)["items"]
    sent = viewer.rows(f"SELECT temperature_c FROM reading WHERE bearing = '{DAMAGED}'")
    assert sorted(row["temperature_c"] for row in sent) == sorted(
        each["values"]["temperature_c"] for each in stored if "temperature_c" in each["values"]
    )
    lines = viewer.lines(viewer.panel("Velocity RMS"))
    assert [lines[f"Zone {zone}"][-1] for zone in "BCD"] == pytest.approx([2.3, 4.5, 7.1])
    lives = viewer.lines(viewer.panel("Remaining life"))
    assert max(lives["At most"]) <= 100_000 * (1 + 1e-9)
    assert 0 < lives["At least"][-1] <= lives["Likely"][-1] <= lives["At most"][-1]


def _silent_sites(influx):
    """Evaluate the alert rule: its query, the last value of each series, then its threshold."""
    query, _, threshold = silence_rule()["data"]
    evaluator = threshold["model"]["conditions"][0]["evaluator"]
    assert evaluator["type"] == "lt"
    viewer = Viewer(influx, {"templating": {"list": []}}, query["relativeTimeRange"]["from"])
    return {
        row["site"]: row["beats"] < evaluator["params"][0] for row in viewer.rows(query["model"]["query"])
    }


def test_the_silence_rule_tells_sites_apart(influx):
    now_s, beats = round(time.time()), []
    for site, ends_s, up in (("alive", 70, 1), ("dead", 400, 1), ("long-dead", DAY_S, 1), ("deaf", 0, 0)):
        beats += [f"heartbeat,site={site} up={up} {now_s - ends_s - 10 * step:.0f}" for step in range(60)]
    influx.series("CREATE DATABASE bearingwatch")
    influx.http.post("/write?db=bearingwatch&precision=s", content="\n".join(beats)).raise_for_status()
    assert _silent_sites(influx) == {"alive": False, "dead": True, "long-dead": True, "deaf": True}


def _fleet(site, count, **more):
    bearings = [{"id": f"b.{number}", "designation": "6308", **more} for number in range(count)]
    machines = [{"id": "fan", "speed_rpm": 800, "bearings": bearings[:2]}]
    machines.append({"id": "pump", "speed_rpm": 800, "bearings": bearings[2:]})
    return {"site": site, "url": f"https://{site}.example", "machines": machines}


def _overheat(monitor, bearing, at_s):
    readings = [Reading(bearing, at_s + 600 * step, temperature_c=140 + step / 10) for step in range(12)]
    monitor.ingest(readings, at_s)
    return alerts.unfinished_alerts(monitor.connection, bearing)


def test_the_present_is_shown_whatever_the_time_range_and_nothing_haunts_it(tmp_path, influx):
    north, south = (
        monitor_of(_fleet("north", 70), tmp_path / "n"),
        monitor_of(_fleet("south", 3), tmp_path / "s"),
    )
    now_s = time.time()
    old = _overheat(north, "b.0", now_s - 80 * DAY_S)
    closed, removed = _overheat(north, "b.1", now_s - DAY_S), _overheat(north, "b.69", now_s - DAY_S)
    _overheat(south, "b.2", now_s - DAY_S)
    mistake = north.log_event(Event("b.3", now_s - 60, "regreased"), now_s)
    send_all(south, influx)
    with exporting(north, influx) as caught_up:
        caught_up()
        viewer = Viewer(influx, ALERTS, 300, site="north")
        assert viewer.options["site"] == ["north", "south"]
        assert len(viewer.table("Open alerts")) == len(old + closed + removed) >= 3
        assert Viewer(influx, BEARING, site="north", bearing="b.3").annotations("Maintenance")

        with north.editing("b.1") as tracked:
            for alert in closed:
                tracked.alerts.close(alert.id, "no_fault", "admin", now_s)
        north.undo_event(mistake, "admin", now_s)
        smaller = _fleet("north", 69)
        smaller["machines"][0]["bearings"].append(smaller["machines"][1]["bearings"].pop(1))  # b.3 moves
        north.set_plant(plant_of(smaller))
        caught_up()

    viewer = Viewer(influx, ALERTS, 300, site="north")
    assert {row["Respond"] for row in viewer.table("Open alerts")} == {
        f"https://north.example/alerts/{alert.id}" for alert in old
    }
    viewer = Viewer(influx, OVERVIEW, 300, site="north")
    assert [row["Where"] for row in viewer.table("Jobs")] == ["b.0"]
    assert viewer.value("Bearings") == len(viewer.options["bearing"]) == 69
    assert "b.69" not in viewer.options["bearing"]
    fan = Viewer(influx, MACHINE, site="north", machine="fan")
    assert fan.options["bearing"] == sorted(fan.bars("$machine")) == ["b.0", "b.1", "b.3"]
    assert not Viewer(influx, BEARING, site="north", bearing="b.3").annotations("Maintenance")
    assert not Viewer(influx, LUBRICATION, site="north").table("Regreasing done")
    other = Viewer(influx, OVERVIEW, site="south")
    assert {row["Where"] for row in other.table("Jobs")} == {"b.2"}
    assert (other.value("Bearings"), other.value("Monitor")) == (3, None)


@pytest.mark.parametrize(("rate_hz", "count"), [(25600, 25600), (1000, 128)])
def test_a_tone_of_107_hz_peaks_at_107_hz(tmp_path, influx, rate_hz, count):
    monitor, now_s = monitor_of(plant_file(), tmp_path / "data"), time.time()
    for ago_s, tone_hz in ((2 * HOUR_S, 50), (60, 107)):
        samples = (0.1 * np.sqrt(2) * np.sin(2 * np.pi * tone_hz * np.arange(count) / rate_hz)).astype("f4")
        monitor.ingest([Waveform("b1", now_s - ago_s, rate_hz, samples, "x/y", 800.0)], now_s)
    send_all(monitor, influx)
    viewer = Viewer(influx, BEARING)
    in_mm_s = 0.1 * STANDARD_GRAVITY_M_S2 * 1e3 / (2 * np.pi * 107)
    for title, rms in (("Acceleration spectrum", 0.1), ("Velocity spectrum", in_mm_s)):
        rows = viewer.table(title)
        assert np.all(np.diff([row["Frequency"] for row in rows]) > 0)  # or Grafana draws nothing
        peak = max(rows, key=lambda row: row["RMS"])
        assert (round(peak["Frequency"]), peak["RMS"]) == (107, pytest.approx(rms, rel=0.03))


def test_a_plant_without_waveforms_or_alerts_shows_no_error_and_its_axes_come_from_the_present(
    tmp_path, influx
):
    monitor, now_s = monitor_of(plant_file(installed=None), tmp_path / "data"), time.time()
    with exporting(monitor, influx) as caught_up:
        monitor.ingest([Reading("b1", now_s - 60, "x", velocity_rms_mm_s=1.0)], now_s)
        caught_up()
        viewer = Viewer(influx, BEARING)
        assert (viewer.options["trend"], viewer.options["axis"]) == (["none", "x"], [])
        assert viewer.table("Envelope spectrum") == [{"Frequency": 0, "RMS": 0}]  # no row would be an error
        assert viewer.table("Open alerts") == Viewer(influx, OVERVIEW).table("Machines that need") == []
        samples = np.random.default_rng(1).normal(0, 0.1, 4096).astype("f4")
        monitor.ingest([Waveform("b1", now_s - 45 * DAY_S, 5120, samples, "y", 800.0)], now_s)
        wait_for(lambda: Viewer(influx, BEARING).options["axis"] == ["y"], "the axis of an old waveform")


def test_the_band_covers_the_chosen_axes(tmp_path, influx):
    monitor, now_s = monitor_of(plant_file(), tmp_path / "data"), time.time()
    with exporting(monitor, influx) as caught_up:
        with monitor.transaction():
            rows = [
                Expected(now_s - 60, "velocity_rms_mm_s", axis, False, n, n + 1, n + 2)
                for n, axis in enumerate("xy")
            ]
            put_expected(monitor.connection, "b1", rows)
        caught_up()
    for picked, band in (({}, [0, 3]), ({"trend": ["y"]}, [1, 3]), ({"trend": ["x"]}, [0, 2])):
        viewer = Viewer(influx, BEARING, **picked)
        lines = viewer.lines(viewer.panel("Velocity RMS"))
        assert lines["Expected, low"] + lines["Expected, high"] == band
    assert overrides(viewer.panel("Velocity RMS"))["Expected, high"]["custom.fillBelowTo"] == "Expected, low"


def test_an_area_narrows_the_overview_and_the_worst_comes_first(tmp_path, influx):
    file, now_s = _fleet("north", 4), time.time()
    for machine, area in zip(file["machines"], ("Boiler (1/2)", "Yard & pit"), strict=True):
        machine |= {"area": area, "name": f"Old {machine['id']} #1"}
    file["machines"][0]["bearings"][0]["measured"] = "never"
    monitor = monitor_of(file, tmp_path / "data")
    monitor.ingest([Reading("b.1", now_s - 60, speed_rpm=800.0, temperature_c=40.0)], now_s)
    _overheat(monitor, "b.3", now_s - 3 * HOUR_S)
    send_all(monitor, influx)
    viewer = Viewer(influx, OVERVIEW)
    assert [row["Area"] for row in viewer.table("Areas")] == ["Yard & pit", "Boiler (1/2)"]
    assert viewer.bars("Machines that need") == {"pump": "Old pump #1 · Yard & pit: critical"}
    boiler = Viewer(influx, OVERVIEW, area=["Boiler (1/2)"])
    assert (boiler.options["machine"], boiler.value("Bearings"), boiler.table("Jobs")) == (["fan"], 2, [])
    assert boiler.bars("Other machines") == {"fan": "Old fan #1 · Boiler (1/2): learning"}


def test_what_people_write_stays_text(tmp_path, influx):
    words = '<img src=x onerror="alert(1)"> C:\\new\\ "5" $site, a=b\\'
    monitor, now_s = monitor_of(plant_file(name=words), tmp_path / "data"), time.time()
    details = {"note": f"{words}\nreading,site=lab speed_rpm=1", "quantity_g": 3}
    monitor.log_event(Event("b1", now_s - 60, "regreased", details, words), now_s)
    assert send_all(monitor, influx).refused == 0
    viewer = Viewer(influx, BEARING)
    assert Viewer(influx, MACHINE).bars("$machine")["b1"].startswith(words)
    (work,) = viewer.table("Work log")
    assert (work["By"], work["Note"]) == (words, f"{words} reading,site=lab speed_rpm=1")
    assert "<" not in viewer.annotations("Maintenance")[0]["text"]
    assert influx.count("speed_rpm") == 0
