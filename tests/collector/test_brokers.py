"""What brokers refuse or lose, and how a plant hears of it."""

import socket
import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress

import pytest
from paho.mqtt.client import Client, MQTTv5, MQTTv31, MQTTv311
from paho.mqtt.enums import CallbackAPIVersion

from bearingwatch.collector.broker import EmbeddedBroker
from bearingwatch.collector.bulk import Splitter
from bearingwatch.collector.client import Collector
from bearingwatch.collector.connection import BrokerAddress, parse_broker
from bearingwatch.collector.turned_away import TurnedAway
from bearingwatch.errors import InputError
from bearingwatch.plant.load import parse_plant
from tests.support.environment import wait_for
from tests.support.mosquitto import Mosquitto
from tests.support.plants import plant_file
from tests.support.server import Server, publish


@contextmanager
def strict_broker():
    """A stand-in that grants only v3/ topics, and hangs up on more than eight filters in a request."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            splitter = Splitter()
            while data := self.request.recv(65536):
                for first, body, _ in splitter.split(data):
                    if first == 0x10:
                        self.request.sendall(b"\x20\x02\0\0")
                    elif first == 0x82:
                        codes, rest = [], body[2:]
                        while rest:
                            codes.append(1 if rest[2:].startswith(b"v3/") else 0x80)
                            rest = rest[3 + int.from_bytes(rest[:2]) :]
                        if len(codes) > 8:
                            return
                        self.request.sendall(bytes([0x90, 2 + len(codes), *body[:2], *codes]))

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield BrokerAddress(*server.server_address)
        server.shutdown()


@contextmanager
def collecting(address, filters):
    collector = Collector(address, "us", filters, threading.Event())
    collector.start()
    try:
        yield collector
    finally:
        collector.stop()


def test_one_refused_filter_of_thirty_is_named_and_the_others_stand():
    filters = [*(f"v3/app{n}/#" for n in range(29)), "bearingwatch/lab/+/+"]
    with strict_broker() as address, collecting(address, filters) as collector:
        wait_for(lambda: collector.subscribed_since_s, "the subscription")
        assert collector.problem is None
        assert [(each.cause, each.topic) for each in collector.troubles] == [("not_subscribed", filters[-1])]
        collector.follow(filters[-1:], filters)
        wait_for(lambda: "refused the subscription" in (collector.problem or ""), "all to be refused")
        assert collector.subscribed_since_s is None


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BEARINGWATCH_MQTT_PASSWORD", "right")
        broker = EmbeddedBroker(tmp_path_factory.mktemp("broker"), "127.0.0.1", 0)
    broker.start()
    yield broker
    broker.stop()


def test_a_message_that_matches_two_subscriptions_is_taken_once(embedded):
    with collecting(embedded.address, ["+/sensor/+/state", "x/#"]) as collector:
        wait_for(lambda: collector.subscribed_since_s, "the subscription")
        last = [("x/last", 0), ("y/sensor/t/state", 0)]
        publish(embedded.address, [*(("x/sensor/t/state", n) for n in range(20)), *last])
        taken = []
        wait_for(
            lambda: (
                taken.extend(collector.take(99, 999))
                or sum(e.message.topic in dict(last) for e in taken) == 2
            ),
            "all",
        )
    assert sorted(int(each.message.payload) for each in taken) == [0, 0, *range(20)]


def wait_until_waiting(collector, count):
    wait_for(lambda: collector.waiting >= count, f"{count} messages")


@pytest.mark.parametrize("count", [1000, 3000], ids=["broker idle", "broker still sending"])
def test_after_a_stop_only_what_is_not_acknowledged_comes_again_with_its_marks(mosquitto, count):
    address = parse_broker(mosquitto.url)
    with collecting(address, ["t/#"]) as collector:
        wait_for(lambda: collector.subscribed_since_s, "the subscription")
        publish(address, [("t/ü", number) for number in range(count)])
        wait_until_waiting(collector, 1000)  # all that the broker lets be in flight
        first = collector.take(1000, 2**20)
        collector.acknowledge(first[:900])
    with collecting(address, ["t/#"]) as collector:
        wait_until_waiting(collector, 100)
        again = collector.take(100, 2**20)
    assert [(each.message.topic, int(each.message.payload), each.redelivered) for each in first + again] == [
        *(("t/ü", number, False) for number in range(1000)),
        *(("t/ü", number, True) for number in range(900, 1000)),
    ]


def test_a_stop_does_not_wait_for_ever_on_a_broker_that_never_hangs_up():
    with socket.create_server(("127.0.0.1", 0)) as server:
        with collecting(BrokerAddress(*server.getsockname()), ["t/#"]):
            connection, _ = server.accept()
            connection.recv(1024)
        with connection, connection.makefile("rb") as said:
            assert said.read() == b"\xe0\0"  # DISCONNECT


@pytest.mark.parametrize(
    ("gateway", "words"),
    [
        ({"name": "gateway.plant1"}, "gateway.plant1 at 127.0.0.1: its client id has a dot"),
        ({"name": "Fan room"}, "use letters, digits"),
        ({"protocol": MQTTv5}, "set it to MQTT 3.1.1"),
        ({"protocol": MQTTv31}, "set it to MQTT 3.1.1"),
        ({"password": "hunter2"}, "password is wrong"),
        ({"topic": "zigbee2mqtt/Fan 1"}, "has a space; rename"),
        ({"size": 34 * 2**20}, "over 32 MiB"),
        ({"tls": True}, "turn TLS off"),
    ],
)
def test_a_gateway_that_is_turned_away_is_named_with_cause_and_remedy(embedded, gateway, words, caplog):
    told, embedded._turned_away = [], TurnedAway()
    embedded.on_turned_away = told.append
    client = Client(
        CallbackAPIVersion.VERSION2, gateway.get("name", "gw"), protocol=gateway.get("protocol", MQTTv311)
    )
    client.username_pw_set("bearingwatch", gateway.get("password", "right"))
    if "tls" in gateway:
        client.tls_set_context(ssl.create_default_context())
    with suppress(OSError):
        client.connect("127.0.0.1", embedded.address.port)
        client.loop()
        client.publish(gateway.get("topic", "t"), bytes(gateway.get("size", 1)))
    wait_for(lambda: (client.loop(0.01), any(words in each.reason for each in told))[1], words)
    assert words in caplog.text
    assert "hunter2" not in caplog.text


def test_a_gateway_that_keeps_trying_is_named_once_in_ten_minutes_and_a_port_check_never(embedded):
    line = '[1] 2026/01/05 10:00:00.1 [ERR] 10.0.0.7:%d - mid:9 - "" - unacceptable protocol version of 5'
    reader = TurnedAway()
    assert [at_s for at_s in range(0, 1300, 5) if reader.read(line % at_s, at_s)] == [0, 600, 1200]
    renamed = '[1] [ERR] 10.0.0.8:1 - mid:9 - "auto-%d" - character not supported for MQTT topics'
    assert sum(bool(reader.read(renamed % attempt, 1300)) for attempt in range(500)) == 3
    told, embedded._turned_away = [], reader
    embedded.on_turned_away = told.append
    socket.create_connection(("127.0.0.1", embedded.address.port)).close()
    with socket.create_connection(("127.0.0.1", embedded.address.port)) as browser:
        browser.sendall(b"GET /mqtt HTTP/1.1\r\n\r\n" + bytes(80))
        wait_for(lambda: told, "the refusal")
    assert ["WebSockets" in each.reason for each in told] == [True]


def refusals(server):
    return [(each["cause"], each["reason"]) for each in server.get("/api/v1/refusals")["items"]][::-1]


def test_serve_lists_a_gateway_turned_away_and_takes_only_the_events_that_the_plant_allows(tmp_path):
    with Server(tmp_path, plant_file() | {"mqtt_events": ["regreased"]}) as server:
        publish(
            server.broker, [("bearingwatch/lab/b1/event", {"kind": k}) for k in ("regreased", "replaced")]
        )
        wait_for(lambda: refusals(server), "the event")
        client = Client(CallbackAPIVersion.VERSION2, "192.168.1.20")
        client.connect("127.0.0.1", int(server.broker.rpartition(":")[2]))
        wait_for(lambda: len(refusals(server)) == 2, "the gateway")
        assert [cause for cause, _ in refusals(server)] == ["not_allowed", "turned_away"]
        assert "192.168.1.20 at 127.0.0.1: its client id has a dot" in server.http.get("/setup/sensors").text
        assert [each["kind"] for each in server.get("/api/v1/bearings/b1/events")["items"]] == ["regreased"]
    assert "to prevent it" not in server.log_path.read_text()


def test_a_lost_session_is_a_gap_whether_we_or_only_the_broker_were_away(tmp_path):
    broker = Mosquitto(tmp_path)  # it keeps no session over a restart
    server = Server(tmp_path, plant_file(), broker=broker.url)
    with broker:
        server.start().stop()
    with broker, server:
        wait_for(lambda: refusals(server), "the gap before the start")
        broker.stop()
        broker.start()
        wait_for(lambda: len(refusals(server)) == 2, "the gap while running")
        server.stop()
        server.start()
        assert [(cause, "is missing" in why) for cause, why in refusals(server)] == [("gap", True)] * 2
        assert "mqtt_events" in server.http.get("/system").text
    log = server.log_path.read_text()
    assert (log.count("lost our session"), "mqtt_events" in log) == (2, True)


@pytest.mark.parametrize(
    "notices",
    [
        "{routes: [{name: a, webhook: 'http://h', secret: [hunter2]}]}",
        "{routes: [{name: a, webhook: 'http://h', secret: {hunter2}}]}",
        "{routes: [{name: a, webhook: 'http://h', secret:hunter2}]}",
        "{routes: [{name: a, webhook: 'http://h', secret: a,hunter2}]}",
        "{routes: [{name: a, to: ['mailto://u:hunter2@h']}]}",
        "{routes: ['mailto://u:hunter2@h']}",
        "{routes: {secret: hunter2}}",
        "[{secret: hunter2}]",
    ],
)
def test_a_mistyped_secret_is_not_repeated(notices):
    with pytest.raises(InputError, match="line 2") as raised:
        parse_plant(f"machines: [{{id: m, bearings: [{{id: b, designation: 6308}}]}}]\nnotices: {notices}")
    assert "hunter2" not in str(raised.value)
