import json
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.collector import native
from bearingwatch.collector.bulk import Splitter
from bearingwatch.measurements import QUANTITIES, Message, Reading
from tests.support.mosquitto import Mosquitto
from tests.support.plants import START_S, plant_file
from tests.support.server import Server, publish

MIB = 2**20


def packed(first, body):
    header, length = [first], len(body)
    while length > 127:
        header.append(length % 128 + 128)
        length //= 128
    return bytes([*header, length]) + body


def decoded(payload, kind="reading"):
    return native.decode(Message(f"bearingwatch/lab/b1/{kind}", payload, START_S), "lab")


@given(
    st.lists(st.sampled_from([0, 1, 2, 127, 128, 300, 16_384, 100_000, 100_001, 250_000]), max_size=6),
    st.lists(st.sampled_from([1, 2, 3, 129, 5000, 90_000]), max_size=30),
)
def test_packets_come_out_the_same_wherever_the_stream_is_cut(lengths, cuts):
    packets = [(0x30 + index, (bytes(range(251)) * 1000)[:length]) for index, length in enumerate(lengths)]
    stream, splitter, found = b"".join(packed(*each) for each in packets), Splitter(longest=100_000), []
    for cut in (*cuts, len(stream)):
        found += splitter.split(stream[:cut])
        stream = stream[cut:]
    assert [(first, len(body) + cut) for first, body, cut in found] == [
        (each[0], len(each[1])) for each in packets
    ]
    for (_, body, cut), (_, whole) in zip(found, packets, strict=True):
        assert whole.startswith(body)
        assert (cut > 0) == (len(whole) > 100_000)


def test_the_largest_packet_of_the_protocol_passes_through_little_memory():
    splitter, chunk = Splitter(), bytes(2**18)
    tracemalloc.start()
    found = splitter.split(b"\x30\xff\xff\xff\x7f")
    for _ in range(1023):
        found += splitter.split(chunk)
    found += splitter.split(chunk[1:] + packed(0x30, b"next"))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert [len(body) + cut for _, body, cut in found] == [2**28 - 1, 4]
    assert peak_bytes < 2 * MIB


def test_an_oversized_message_is_refused_by_its_size_and_the_next_one_counts(tmp_path):
    with Mosquitto(tmp_path) as broker, Server(tmp_path, plant_file(), broker=broker.url) as server:
        topic = "bearingwatch/lab/b1/reading"
        publish(broker.url, [(topic, bytes(40 * MIB)), (topic, {"speed_rpm": 800})])
        server.wait_for_readings("b1", 1)
        assert "41,943,040 bytes is over the limit" in json.dumps(server.get("/api/v1/refusals"))


@pytest.mark.parametrize(
    ("item", "reason"),
    [(b"[]", "objects and lists"), (b"{}", "objects and lists"), (b'"ab"', "quotation"), (b"1e1", "values")],
)
def test_json_that_would_fill_the_memory_is_refused_unparsed(item, reason):
    payload = b"[" + (item + b",") * (30 * MIB // (len(item) + 1)) + item + b"]"
    tracemalloc.start()
    [refusal] = decoded(payload)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (refusal.cause, reason in refusal.reason, peak_bytes < MIB) == ("too_large", True, True)


def test_a_list_has_a_limit_and_leaves_a_bounded_number_of_refusals():
    assert "100,001 readings is over" in decoded(json.dumps([1] * 100_001).encode())[0].reason
    items = decoded(json.dumps([{"speed_rpm": 800}, *[1] * 5000]).encode())
    assert (type(items[0]), len(items)) == (Reading, 1002)
    assert items[-1].reason == "4,000 more items or values are bad"


_ODD = st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=3))
_TIMES = st.sampled_from([START_S, 1767571200123, "2026-01-05T01:00:00.1234567+01:00", "2026-01-05 00:00"])


@given(
    st.fixed_dictionaries(
        {},
        optional={"time": _TIMES | _ODD, "axis": st.just(" X") | _ODD, "other": _ODD}
        | {name: st.floats(0, 100) | st.integers(0, 100) | _ODD for name in QUANTITIES[:3]},
    )
)
def test_the_quick_way_reads_a_reading_as_the_full_way_does(body):
    payload = json.dumps(body).encode()
    for quick, full in zip(decoded(payload), decoded(b"\xef\xbb\xbf" + payload), strict=True):
        assert repr(quick) == repr(full) if isinstance(full, Reading) else quick.reason == full.reason
