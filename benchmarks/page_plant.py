"""A running site of any size and age for `page_cost`, with alerts, work and records that grow with it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import sin
from pathlib import Path
from sqlite3 import Connection
from tempfile import TemporaryDirectory

from bearingwatch.measurements import Event, Reading, Waveform
from bearingwatch.monitor.waveform_jobs import run_job
from bearingwatch.plant.load import load_plant
from bearingwatch.service.site import Service, Settings
from bearingwatch.simulators.waveforms import synthesize
from bearingwatch.storage.events import Life, add_event, put_life
from bearingwatch.storage.plant_versions import add_version
from bearingwatch.storage.rollups import roll_up
from bearingwatch.times import DAY_S, HOUR_S
from tests.support.environment import wait_for
from tests.support.server import publish

SMALL = 100  # bearings
TOPIC = "plc/fan"  # is heard, and not yet connected
_EVERY_S = 10
_RATE_HZ = 25_600
# Written straight into the store: the monitor would take minutes over a year of them. It gets one an hour.
_READINGS = """
WITH RECURSIVE steps (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM steps WHERE n < :count)
INSERT INTO readings
    (bearing, time_s, digest, axis, from_waveform, speed_rpm, temperature_c, velocity_rms_mm_s)
SELECT 'b0', :start_s + n * :every_s, 0, '', 0, 1480, 45 + n % 7 * 0.1, 1.5 + n % 5 * 0.01 FROM steps
"""
_CLOSED_ALERT = """
INSERT INTO alerts (bearing, machine, rule, category, severity, account, raised_s, changed_s, due_s, state,
    standing, event, occurrences, closed_s, finding, finding_note, urgency)
SELECT ?1, ?2, rule, category, severity, account, ?3, ?3, ?3, 'closed', 0, 'cleared', 1, ?3, ?4, '', 31
FROM alerts WHERE id = 1
"""
_REFUSAL = """
INSERT INTO refusals (arrival_s, cause, reason, topic, payload)
VALUES (?, 'malformed', 'it is not JSON', ?, zeroblob(200))
"""


@contextmanager
def running_site(bearings: int, days: int) -> Iterator[Service]:
    """Machine `m0` is shaking, and its bearing `b0` has sent every 10 s for so many days."""
    with TemporaryDirectory() as folder:
        path, now_s = Path(folder, "plant.yaml"), time.time()
        path.write_text(_plant_text(bearings), "utf-8")
        with Service(load_plant(path), Settings(path.parent, mqtt_port=0)) as service:
            service.listener.listen()
            publish(service.broker, [(TOPIC, {"temp": 41})])
            wait_for(service.listener.heard, "the message")
            service.pipeline.stop()  # its work would count as the pages'
            with service.monitor.transaction():
                _add_history(service, days, now_s)
            with service.monitor.transaction():
                _add_present(service, now_s)
            with service.monitor.transaction():
                _add_records(service, days, now_s)
            yield service


def _plant_text(bearings: int) -> str:
    """The first 100 bearings are so neglected that they fill a page of each list.

    Of the others, 1 in 20 is overloaded and dry, 1 in 10 is read by hand, and 1 in 10 through a gateway.
    """
    lines = ["notices: {routes: [{name: shift, to: '${SHIFT}'}]}", "machines:"]
    for n in range(bearings):
        if n % 2 == 0:
            lines += [
                f"  - id: m{n // 2}",
                f"    area: Hall {n // 2 % max(2, bearings // 1000)}",
                "    speed_rpm: 1480",
            ]
            lines += ["    vibration_class: group2_rigid", "    bearings:"]
        lines += [f"      - id: b{n}", "        designation: '6308'"]
        is_neglected = 1 < n < SMALL or n % 20 == 10
        lines += ["        radial_load_n: 7000", "        installed: 2020-01-01"] if is_neglected else []
        lines += [] if is_neglected else ["        radial_load_n: 2500"]
        if 1 < n < SMALL or n % 10 == 5:
            lines.append("        measured: by_hand")
    lines += ["sources:", "  - topic: gateway/{device}", "    fields: [{quantity: temperature_c, path: t}]"]
    lines += ["    devices:", *(f"      d{n}: b{n}" for n in range(bearings) if n < SMALL or n % 10 == 0)]
    return "\n".join(lines) + "\n"


def _add_history(service: Service, days: int, now_s: float) -> None:
    monitor, store = service.monitor, service.monitor.connection
    hours = range(int(now_s // HOUR_S) - 24 * days, int(now_s // HOUR_S))
    readings = (
        Reading("b0", hour * HOUR_S, speed_rpm=1480 + 100 * sin(hour), temperature_c=45 + 5 * sin(hour / 4))
        for hour in hours
    )
    monitor.ingest(readings, now_s)
    for ago_d in range(0, days, 30):
        monitor.log_event(Event("b0", now_s - (ago_d + 0.6) * DAY_S, "regreased", {}, "fitter"), now_s)
    monitor.catch_up()
    samples_g = synthesize(service.plant.assets["b0"].spec.geometry, 1480).astype("float32")
    monitor.ingest([Waveform("b0", now_s - 60, _RATE_HZ, samples_g, "", 1480.0)], now_s)
    monitor.take_results([run_job(job) for job in monitor.waiting_jobs(0, 1)])
    for hour in {*hours[-24:], *hours[::24]}:
        copy = store.execute(
            "INSERT INTO waveforms (bearing, time_s, axis, digest, sample_rate_hz, speed_rpm, analysis) "
            "SELECT bearing, ?, axis, digest, sample_rate_hz, speed_rpm, analysis FROM waveforms LIMIT 1",
            (hour * HOUR_S,),
        )
        store.execute("INSERT INTO waveform_samples VALUES (?, ?)", (copy.lastrowid, samples_g.tobytes()))


def _add_present(service: Service, now_s: float) -> None:
    """Each sensor has just sent, and each point of the round was read 0 to 40 days ago."""
    readings = [
        Reading(each, now_s - ago_s, speed_rpm=1480.0, velocity_rms_mm_s=9.0 + ago_s / 1e4)
        for each in ("b0", "b1")
        for ago_s in range(1800, 0, -60)
    ]
    for n, asset in enumerate(service.plant.assets.values()):
        ago_d = 0 if asset.bearing.measured == "sensor" else 40 if n < SMALL else n // 10 % 40
        readings.append(Reading(asset.id, now_s - ago_d * DAY_S, temperature_c=45.0))
    service.monitor.ingest(readings, now_s)
    for _ in range(0, len(service.plant.assets), 500):
        service.monitor.check_silence(now_s, now_s)


def _add_records(service: Service, days: int, now_s: float) -> None:
    """A year brings each bearing 12 log entries and 2 closed alerts, and ends the life of 1 in 5."""
    store, assets = service.monitor.connection, list(service.plant.assets.values())

    def spread(each_year: float) -> Iterator[tuple[int, float]]:
        count = max(30, round(each_year * days / 365))
        return ((n % len(assets), now_s - days * DAY_S * (1 - n / count)) for n in range(count))

    for n, time_s in spread(12 * len(assets)):
        add_event(store, Event(assets[n].id, time_s, "observed", {"note": "Looked at"}, "fitter"), time_s)
    for n in range(10):
        add_event(store, Event("b0", now_s - n * HOUR_S, "observed", {"note": "Looked at"}, "fitter"), now_s)
    for n, time_s in spread(2 * len(assets)):
        finding = ("confirmed", "no_fault", "cleared")[n % 3]
        store.execute(_CLOSED_ALERT, (assets[n].id, assets[n].machine.id, time_s, finding))
    for n, time_s in spread(len(assets) / 5):
        event_id, _ = add_event(store, Event(assets[-n - 1].id, time_s, "replaced", {}, "fitter"), time_s)
        put_life(store, Life(event_id, assets[-n - 1].id, "6308", None, time_s, 9000.0, 0.0, 50_000.0, 0.18))
    store.executemany(_REFUSAL, ((time_s, f"gateway/d{n % 40}") for n, time_s in spread(10_000)))
    text = service.editor.text()
    for n, time_s in spread(50):
        add_version(store, text.replace("2500", str(n), 1), time_s, "planner", "Changed m0")
    _add_raw_readings(store, days, now_s)


def _add_raw_readings(store: Connection, days: int, now_s: float) -> None:
    hours = range(int(now_s // HOUR_S) - 24 * days, int(now_s // HOUR_S))
    store.execute(
        _READINGS, {"start_s": hours[0] * HOUR_S, "count": days * DAY_S // _EVERY_S, "every_s": _EVERY_S}
    )
    for hour in hours:
        roll_up(store, "b0", hour, now_s)
