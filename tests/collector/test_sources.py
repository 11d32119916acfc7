import base64
import json
import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.collector.sources.meaning import meaning_of
from bearingwatch.collector.sources.router import Router
from bearingwatch.collector.sources.sparkplug import payload_class
from bearingwatch.errors import InputError
from bearingwatch.measurements import Message
from bearingwatch.plant.sources import preset_named, preset_names
from tests.support.environment import ROOT, run
from tests.support.plants import plant_of

ARRIVAL_S = 1_780_000_000.0
TEMPERATURE = {"quantity": "temperature_c", "path": "t"}


def plant_with(*sources, timezone="Europe/Berlin"):
    bearings = [{"id": "in", "designation": "6208"}, {"id": "out", "designation": "6212", "speed_ratio": 0.1}]
    return plant_of(
        {"timezone": timezone, "machines": [{"id": "mixer", "bearings": bearings}], "sources": sources}
    )


def decoder(*sources, memory=None, publish=None):
    plant = plant_with(*sources)
    router = Router(plant, memory, publish)

    def decode(topic, payload):
        message = Message(
            topic, payload if isinstance(payload, bytes) else json.dumps(payload).encode(), ARRIVAL_S
        )
        meanings = [meaning_of(item, message, plant) for item in router.decode(message)]
        return [
            {key: value for key, value in each.items() if value is not None and key != "kind"}
            for each in meanings
        ]

    return decode


@pytest.mark.parametrize(
    ("field", "payload", "expected_c"),
    [
        ({"path": ""}, b" 47.5\n", 47.5),
        ({"unit": "°F"}, {"t": "122"}, 50),
        ({"scale": 0.01, "signed_bits": 16}, {"t": 65036}, -5),
        ({"scale": -0.5, "offset": 100}, {"t": 20}, 90),
        ({"path": "a.b[1]"}, {"a": {"b": [1, 2]}}, 2),
        ({"path": "v[id=P1.T].x"}, {"v": [{"id": "other", "x": 1}, {"id": "P1.T", "x": 3}]}, 3),
        ({"path": 'a["/p[1]/x.y"]'}, {"a": {"/p[1]/x.y": 4}}, 4),
        ({"path": "a.b c"}, {"a.b c": 5}, 5),
        ({"path": "", "bytes": {"at": 1, "type": "int16"}, "scale": 0.1}, b"00FF9C", -10),
        ({"bytes": {"at": 0, "type": "uint16", "order": "little", "encoding": "base64"}}, {"t": "FAA="}, 20),
        ({"path": "fields.my t"}, b'm,tag=a\\,b note="x, y=1",my\\ t=21i', 21),
        ({"valid": {"path": "q", "equals": [192]}}, {"t": 6, "q": 192}, 6),
    ],
)
def test_a_field_reads_its_value(field, payload, expected_c):
    decode = decoder({"topic": "a", "bearing": "in", "fields": [TEMPERATURE | field]})
    assert decode("a", payload) == [{"bearing": "in", "temperature_c": expected_c}]


@pytest.mark.parametrize(
    ("source", "topic", "payload"),
    [
        ({"topic": "s/+/t", "devices": {"A7": "out"}}, "s/a7/t", {"t": 1}),
        ({"topic": "s/+/t"}, "s/out/t", {"t": 1}),
        ({"topic": "s/#", "devices": {"x/y": "out"}}, "s/x/y", {"t": 1}),
        (
            {"topic": "s", "device": "id", "devices": {7: "out", 8: None}},
            "s",
            [{"id": 7, "t": 1}, {"id": 8, "t": 2}],
        ),
        ({"topic": "s", "each": "all", "devices": {"k": "out"}}, "s", {"all": {"k": {"t": 1}}}),
    ],
)
def test_identity_comes_from_the_topic_a_value_or_a_key(source, topic, payload):
    assert decoder(source | {"fields": [TEMPERATURE]})(topic, payload) == [
        {"bearing": "out", "temperature_c": 1}
    ]


@pytest.mark.parametrize(
    ("time_format", "sent"),
    [("auto", 1772446500000), ("local", "2026-03-02T11:15:00"), ("%d.%m.%Y %H:%M", "02.03.2026 11:15")],
)
def test_time_formats(time_format, sent):
    source = {
        "topic": "a",
        "bearing": "in",
        "time": "at",
        "time_format": time_format,
        "fields": [TEMPERATURE],
    }
    assert decoder(source)("a", {"t": 1, "at": sent})[0]["time"] == "2026-03-02T10:15:00Z"


def test_a_drives_speed_reaches_every_bearing_through_its_ratio():
    fields = [
        {"quantity": "speed_rpm", "path": "hz", "scale": 30},
        {"quantity": "power_kw", "path": "w", "unit": "W"},
    ]
    assert decoder({"topic": "drive", "machine": "mixer", "fields": fields})(
        "drive", {"hz": 50, "w": 7500}
    ) == [
        {"bearing": "in", "speed_rpm": 1500, "power_kw": 7.5},
        {"bearing": "out", "speed_rpm": 150, "power_kw": 7.5},
    ]


@pytest.mark.parametrize(
    ("topic", "payload", "cause", "words"),
    [
        ("s/new", {"t": 1, "ok": True}, "unmapped", 'add "new": BEARING'),
        ("s/in", {"other": 1}, "unmapped", "none of the paths"),
        ("elsewhere", {"t": 1}, "unmapped", "no source"),
        ("s/mixer", {"t": 1, "ok": True}, "unmapped", "is a machine"),
        ("s/in", {"t": 1, "ok": False}, "impossible_value", "invalid"),
        ("s/in", {"t": 1}, "malformed", "flag ok is missing"),
        ("s/in", {"t": 999, "ok": 1}, "impossible_value", "999"),
        ("s/in", {"t": 1, "ok": 1, "at": "2026-10-25T02:30:00"}, "bad_time", "occurs twice"),
    ],
)
def test_a_refusal_says_what_to_mend(topic, payload, cause, words):
    source = {
        "topic": "s/+",
        "valid": {"path": "ok"},
        "time": "at",
        "time_format": "local",
        "fields": [TEMPERATURE],
    }
    [refusal] = decoder(source)(topic, payload)
    assert refusal["cause"] == cause
    assert words in refusal["reason"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ({"preset": "tasmotta"}, "Did you mean 'tasmota'"),
        ({"preset": "ncd"}, "give the topic"),
        ({"preset": "kepware"}, "give fields"),
        ({"preset": "tasmota", "devices": {"a": "outt"}}, "Did you mean 'out'"),
        ({"preset": "tasmota", "topic": "a/#/b"}, "not an MQTT topic"),
        ({"preset": "tasmota", "machine": "mixer"}, "belongs to one bearing"),
        ({"topic": "a", "fields": [TEMPERATURE]}, "whose values"),
        ({"topic": "a/+", "fields": [TEMPERATURE | {"unit": "g"}]}, "not a known unit of temperature_c"),
        ({"topic": "a/+", "fields": [{"quantity": "waveform", "sample_rate_hz": 100}]}, "needs a unit"),
    ],
)
def test_a_faulty_source_is_refused_with_its_place(source, words):
    with pytest.raises(InputError, match=r"sources\[0\]") as error:
        plant_with(source)
    assert words in str(error.value)


def test_two_presets_share_the_ports_of_one_master():
    sources = [
        {"preset": "ifm_vvb001", "topic": "m", "devices": {1: "in"}},
        {"preset": "balluff_bcm", "topic": "m", "devices": {2: "out"}},
    ]
    data = {1: struct.pack(">h10xh6x", 15, 400), 2: struct.pack(">4f4x", 1, 2, 3, 50)}
    ports = {
        f"iolinkmaster/port[{n}]/iolinkdevice/pdin": {"code": 200, "data": each.hex()}
        for n, each in data.items()
    }
    found = decoder(*sources)("m", {"data": {"payload": ports}})
    assert {each["bearing"]: each["temperature_c"] for each in found if "temperature_c" in each} == {
        "in": 40,
        "out": 50,
    }
    assert len(found) == 5


def test_ncd_raw_samples_are_ordered_as_numbers_and_frost_is_negative():
    inner = {"odr": 100, "device_temp": 650.36, "fft_confidence": "100.00%", "mac_address": "in"}
    inner["data"] = {key: {"x": int(key)} for key in sorted(map(str, range(1, 13)))}
    router = Router(plant_with({"preset": "ncd", "topic": "n"} | {"devices": {"in": "in"}}))
    waveform, reading = router.decode(Message("n", json.dumps(inner).encode(), ARRIVAL_S))
    assert (waveform.samples_g.tolist(), reading.temperature_c) == (list(range(1, 13)), -5)


def sparkplug(seq, *metrics):
    return payload_class()(seq=seq, metrics=metrics).SerializeToString()


SPARKPLUG = {"preset": "sparkplug_b", "devices": {"g/n/d": "in"}, "fields": [TEMPERATURE]}
NODE_BIRTH = sparkplug(0, {"name": "bdSeq", "datatype": 8, "long_value": 5})
BIRTH = sparkplug(1, {"name": "t", "alias": 9, "datatype": 2, "int_value": 20})
DATA = sparkplug(2, {"alias": 9, "int_value": 2**32 - 5})


def test_sparkplug_aliases_outlive_a_restart_and_not_their_nodes_death():
    memory = {}
    decode = decoder(SPARKPLUG, memory=memory)
    assert decode("spBv1.0/g/NBIRTH/n", NODE_BIRTH) == []
    assert decode("spBv1.0/g/DBIRTH/n/d", BIRTH) == [{"bearing": "in", "temperature_c": 20}]
    decode = decoder(SPARKPLUG, memory=memory)
    assert decode("spBv1.0/g/NDEATH/n", sparkplug(0, {"name": "bdSeq", "long_value": 4})) == []
    assert decode("spBv1.0/g/DDATA/n/d", DATA) == [{"bearing": "in", "temperature_c": -5}]
    assert decode("spBv1.0/g/NDEATH/n", sparkplug(0, {"name": "bdSeq", "long_value": 5})) == []
    assert "rebirth: true" in decode("spBv1.0/g/DDATA/n/d", DATA)[0]["reason"]


def test_sparkplug_null_and_bad_quality_are_no_values():
    decode = decoder(SPARKPLUG)
    assert decode("spBv1.0/g/DDATA/n/d", sparkplug(1, {"name": "t", "is_null": True})) == []
    stale = {
        "name": "t",
        "float_value": 20,
        "properties": {"keys": ["Quality"], "values": [{"int_value": 500}]},
    }
    assert "quality is 500" in decode("spBv1.0/g/DDATA/n/d", sparkplug(2, stale))[0]["reason"]


@pytest.mark.parametrize("opted_in", [False, True])
def test_a_rebirth_is_asked_for_once_and_only_if_opted_in(opted_in):
    sent = []
    decode = decoder(SPARKPLUG | {"rebirth": opted_in}, publish=lambda *message: sent.append(message))
    for _ in range(3):
        decode("spBv1.0/g/DDATA/n/d", DATA)
    asked = [(topic, payload_class().FromString(payload).metrics[0]) for topic, payload in sent]
    expected = [("spBv1.0/g/NCMD/n", "Node Control/Rebirth", True)] * opted_in
    assert [(topic, metric.name, metric.boolean_value) for topic, metric in asked] == expected


KEYS = [
    "t",
    "w",
    "sensor_data",
    "data",
    "payload",
    "code",
    "x",
    "1",
    "odr",
    "fft_confidence",
    "values",
    "id",
    "v",
    "q",
    "metrics",
    "fields",
    "object",
    "TempUnit",
]
JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(st.characters(), max_size=6)
    | st.just("00ff" * 10),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(
            st.sampled_from([*KEYS, "iolinkmaster/port[1]/iolinkdevice/pdin"]), inner, max_size=4
        )
    ),
)
METRICS = st.fixed_dictionaries(
    {"name": st.sampled_from(["t", "w", ""]), "datatype": st.integers(0, 35)},
    optional={
        "int_value": st.integers(0, 2**32 - 1),
        "double_value": st.floats(),
        "bytes_value": st.binary(),
        "timestamp": st.integers(0, 2**64 - 1),
    },
)
PAYLOADS = (
    st.binary()
    | st.text('m,t= 1.i"\\\n').map(str.encode)
    | JUNK
    | st.lists(METRICS).map(lambda metrics: sparkplug(0, *metrics))
)


@pytest.mark.parametrize("preset", [None, *preset_names()])
def test_any_payload_gives_finite_values_or_a_refusal(preset):
    fields = [TEMPERATURE, {"quantity": "waveform", "path": "w", "unit": "g", "sample_rate_path": "odr"}]
    own = {} if preset and preset_named(preset).fields else {"fields": fields}
    decode = decoder({"preset": preset, "topic": "#", "bearing": "in", **own})

    @given(PAYLOADS)
    def check(payload):
        for item in decode("spBv1.0/g/DBIRTH/sensor/t", payload):
            assert all(math.isfinite(value) for value in item.values() if isinstance(value, float))

    check()


@pytest.mark.parametrize(
    ("source", "payload", "reason"),
    [
        ({"preset": "kepware", "root": "t"}, {"values": [{"id": "t", "v": 40}]}, None),
        ({"time": "at", "time_format": "%d.%d.%Y"}, {"t": 40, "at": "1.2.2026"}, "does not fit"),
        ({"fields": [{"quantity": "waveform", "path": "", "unit": "g", "sample_rate_hz": 1000}]}, "\ud83d",
         "list of numbers"),
        ({"valid": {"path": "ok"}}, {"t": 40, "ok": "\ud83d\U0001f600\\ud83d"}, "\ufffd\U0001f600\\ud83d"),
    ],
    ids=["root at a value", "a field twice in the time's pattern", "half a character", "the same, shown"],
)  # fmt: skip
def test_odd_settings_and_texts_crash_nothing(source, payload, reason):
    fields = [TEMPERATURE | {"path": ""} if "root" in source else TEMPERATURE]
    [item] = decoder({"topic": "a", "bearing": "in", "fields": fields} | source)("a", payload)
    assert reason in item["reason"] if reason else item["temperature_c"] == 40


def test_check_prints_what_a_payload_becomes():
    command = ["check", ROOT / "examples/sources.yaml", "--topic", "drives/mixer", "--payload"]
    taken = run(*command, '{"ts": 1772446500, "out": {"hz": 50}, "ok": true}')
    assert "reading: bearing mixer-out, time 2026-03-02T10:15:00Z, speed_rpm 145" in taken.stdout
    refused = run(*command, base64.b64encode(b"junk").decode())
    assert refused.returncode == 2
    assert "none of the paths" in refused.stderr
