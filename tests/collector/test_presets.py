"""The makers' example payloads, through a real broker."""

import base64
import json
import subprocess
import time
from itertools import groupby

import numpy as np
import pytest
import yaml

from bearingwatch.collector.sources.router import Router
from bearingwatch.measurements import Message, Refusal
from bearingwatch.storage.database import connect
from bearingwatch.storage.readings import readings_between
from bearingwatch.storage.waveforms import samples_of
from bearingwatch.times import parse_time
from tests.support.environment import PROGRAM, shared, wait_for
from tests.support.plants import plant_of
from tests.support.server import Server, publish
from tests.support.traffic import query

NCD = "00:13:a2:00:00:00:0a:01"
CODEC = [
    {"quantity": "temperature_c", "path": "temperature"},
    {"quantity": "velocity_rms_mm_s", "path": "vel_rms"},
    {"quantity": "speed_rpm", "path": "rpm"},
]
METRICS = [
    {"quantity": "temperature_c", "path": "DE/Temp"},
    {"quantity": "velocity_rms_mm_s", "path": "DE/VelRms"},
    {"quantity": "waveform", "path": "DE/Wave", "unit": "g", "sample_rate_hz": 1000},
]
TAGS = [
    {"quantity": "velocity_rms_mm_s", "path": "Line1.Pump1.VelRms"},
    {"quantity": "temperature_c", "path": "Line1.Pump1.Temp"},
]
# By the start of an example's name: its source, and its device.
SOURCES = {
    "advantech": ({"preset": "advantech_wise2410"}, "00A1B2C3"),
    "balluff": ({"preset": "balluff_bcm", "topic": "plant/iolink1"}, "1"),
    "chirpstack": ({"preset": "chirpstack", "fields": CODEC}, "00000000000000a1"),
    "esphome": ({"preset": "esphome", "fields": [{"quantity": "temperature_c", "path": "de_temp"}]}, "pump1"),
    "ifm": ({"preset": "ifm_vvb001", "topic": "plant/iolink1"}, "1"),
    "kepware": ({"preset": "kepware", "fields": TAGS}, ""),
    "ncd": ({"preset": "ncd", "topic": "ncd/#"}, NCD),
    "sparkplug": ({"preset": "sparkplug_b", "fields": METRICS}, "plant/edge1/pump1"),
    "tasmota": ({"preset": "tasmota"}, "pump1"),
    "telegraf": ({"preset": "telegraf", "device": "tags.asset", "fields": CODEC}, "pump 1"),
    "ttn": ({"preset": "things_stack", "fields": CODEC}, "fan2"),
}
REFUSALS = {
    "esphome-nan": "nan",
    "ifm-invalid": "code 530",
    "kepware": "quality is bad",
    "ncd-raw-incomplete": "hidden gaps",
}
# The examples' names for what we keep, and the factor to our unit. Crest factor and status are not kept.
QUANTITIES = {
    **{name: (name, 1) for name in ("temperature_c", "velocity_rms_mm_s", "speed_rpm")},
    "velocity_mm_s": ("velocity_rms_mm_s", 1),
    "accel_rms_g": ("acceleration_rms_g", 1),
    "accel_max_g": ("acceleration_peak_g", 1),
    "accel_rms_m_s2": ("acceleration_rms_g", 1 / 9.80665),
    "accel_peak_m_s2": ("acceleration_peak_g", 1 / 9.80665),
}


def examples():
    for path in sorted(shared("reference/payloads").glob("*.json")):
        if path.stem.split("-")[0] in SOURCES:
            example = json.loads(path.read_text("utf-8"))
            payload = example["payload"]
            text = payload if isinstance(payload, str) else json.dumps(payload)
            yield (
                path.stem,
                example["topic"],
                base64.b64decode(text) if "encoding" in example else text.encode(),
                example["means"],
            )


def plant_for(name, names):
    """Each example goes to a bearing of its own name."""
    source, device = SOURCES[name.split("-")[0]]
    machine = {"id": "m", "bearings": [{"id": each, "designation": "6205"} for each in names]}
    return {"site": "lab", "machines": [machine], "sources": [source | {"devices": {device: name}}]}


def assert_meaning(connection, name, means):
    readings = [each for each in readings_between(connection, name) if not each.from_waveform]
    for key, value in means.items():
        axis, quantity = (key[0], key[2:]) if key[1] == "_" else ("", key)
        if quantity == "accel_g":
            found = connection.execute(
                "SELECT id FROM waveforms WHERE bearing = ? AND axis = ?", (name, axis)
            )
            np.testing.assert_allclose(samples_of(connection, found.fetchone()[0]), value, atol=1e-6)
        elif quantity in QUANTITIES:
            ours, factor = QUANTITIES[quantity]
            found = {getattr(each, ours) for each in readings if each.axis == axis} - {None}
            assert list(found) == [pytest.approx(value * factor, rel=1e-5)], (name, key)
        elif key == "sample_rate_hz":
            assert connection.execute(
                "SELECT DISTINCT sample_rate_hz FROM waveforms WHERE bearing = ?", (name,)
            ).fetchall() == [(value,)]
        else:
            assert key in ("time", "crest_factor", "device_status")
    if name.startswith("advantech"):  # its Peakmg is only the RMS times 1.41
        assert {each.acceleration_peak_g for each in readings} == {None}
    assert bool(readings) == (len(means) > 1)
    for reading in readings:
        if means["time"]:
            assert reading.time_s == pytest.approx(parse_time(means["time"]), abs=2e-6)
        else:
            assert reading.time_s == pytest.approx(time.time(), abs=300)


def test_every_example_gives_its_meaning_or_its_refusal(tmp_path, mosquitto):
    found = list(examples())
    names = [name for name, *_ in found]
    assert len(names) == 19
    plants = [plant_for(name, names) for name in names]
    filters = [set(Router(plant_of(plant)).topics()) for plant in plants]
    with Server(tmp_path, plants[0], broker=mosquitto.url) as server:

        def wait_for_log(words, count):
            wait_for(lambda: server.log_path.read_text().count(words) >= count, words)

        for count, (name, topic, payload, means) in enumerate(found, 1):
            if count > 1:
                server.write_plant(plants[count - 1])
                wait_for_log("now using", count - 1)
                wait_for_log("subscribed at", len(list(groupby(filters[:count]))))
            publish(mosquitto.url, [(topic, payload)])
            stored = f"bearingwatch_messages_total {count}.0"
            wait_for(lambda stored=stored: stored in server.http.get("/metrics").text, name)
            assert_meaning(connect(server.data), name, means)
            reasons = [
                row[0] for row in query(server.data, f"SELECT reason FROM refusals WHERE bearing = '{name}'")
            ]
            assert [REFUSALS[name] in reason for reason in reasons] == [True] * (name in REFUSALS)
    assert query(server.data, "SELECT count(*) FROM refusals") == [(len(REFUSALS),)]
    assert query(server.data, "SELECT id FROM waveforms WHERE bearing = 'ncd-raw-incomplete'") == []


def test_discover_proposes_sources_that_read_what_it_heard(mosquitto):
    usable = [
        each for each in examples() if each[0] not in (*REFUSALS, "balluff-bcm") or each[0] == "kepware"
    ]
    messages = [(topic, payload) for _, topic, payload, _ in usable]
    messages += [
        ("plc/fan", b'{"ts": 1772446500, "motor": {"Speed": 1480, "mode": "auto"}}'),
        ("hall/temp", b"21.5"),
    ]
    publish(mosquitto.url, [*messages, ("junk", b"\xff\x00")], retain=True)
    done = subprocess.run(
        [*PROGRAM, "discover", "--broker", mosquitto.url, "--seconds", "2"], capture_output=True, text=True
    )
    assert "'plc/fan'" in done.stdout
    assert 'path: "motor.mode"' in done.stdout
    sources = yaml.safe_load(done.stdout.replace(": null", ": b1"))["sources"]
    router = Router(
        plant_of(
            {"machines": [{"id": "m", "bearings": [{"id": "b1", "designation": "6205"}]}], "sources": sources}
        )
    )
    for topic, payload in dict(messages).items():
        items = router.decode(Message(topic, payload, 1_780_000_000.0))
        assert any(not isinstance(item, Refusal) for item in items), (topic, items)
