"""What plants use instead: a bare subscriber, a Python script and Node-RED. The last two feed InfluxDB."""

import json
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from influxdb_client import InfluxDBClient, Point, WriteOptions
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from benchmarks.scale.fleet import Sent
from benchmarks.scale.rig import Publisher
from tests.support.environment import free_port, wait_for
from tests.support.influx import Influx
from tests.support.mosquitto import Mosquitto

_BATCH_POINTS = 5000  # what InfluxDB's makers advise
_NODE_RED = ("node-red@4.1.18", "node-red-contrib-influxdb@0.7.0")
_TO_POINT = """
const {time, ...fields} = msg.payload;
const tags = {bearing: msg.topic.split("/")[2]};
return {payload: {measurement: "reading", tags, fields, timestamp: Date.parse(time)}};
"""


def bare_rate(folder: Path, messages: list[Sent]) -> float:
    """It only parses and acknowledges."""
    return _subscriber_rate(folder, messages, lambda message: json.loads(message.payload), lambda: None)


def script_rate(folder: Path, messages: list[Sent], influx: Influx) -> float:
    """paho, with influxdb-client's batching."""
    influx.series("CREATE DATABASE script")
    before = influx.count("speed_rpm", database="script")
    with InfluxDBClient(influx.url, "none", org="none") as client:
        writer = client.write_api(WriteOptions(batch_size=_BATCH_POINTS))

        def write(message: MQTTMessage) -> None:
            fields = json.loads(message.payload)
            point = Point("reading").tag("bearing", message.topic.split("/")[2]).time(fields.pop("time"))
            for name, value in fields.items():
                point.field(name, value)
            writer.write("script", record=point)

        writer._write_service.post_write = _to_version_1(influx, "script")
        rate = _subscriber_rate(folder, messages, write, writer.close)
    assert influx.count("speed_rpm", database="script") == before + len(messages)
    return rate


def _to_version_1(influx: Influx, database: str) -> Callable[..., object]:
    """InfluxDB 1.6 lacks the client's own route, so its finished batches go to /write."""
    return lambda body, **_: influx.http.post(
        "/write", params={"db": database}, content=body
    ).raise_for_status()


def _subscriber_rate(
    folder: Path, messages: list[Sent], handle: Callable[[MQTTMessage], object], finish: Callable[[], None]
) -> float:
    """Return the rate of a paho subscriber at QoS 1, which acknowledges when `handle` returns."""
    left = len(messages)

    def take(client: Client, _data: object, message: MQTTMessage) -> None:
        nonlocal left
        handle(message)
        left -= 1
        if not left:
            client.disconnect()

    with Mosquitto(folder) as broker, closing(Publisher(broker.port)) as publisher:
        client = Client(CallbackAPIVersion.VERSION2, "peer", clean_session=False)
        client.on_subscribe = lambda *_: client.disconnect()
        client.connect("127.0.0.1", broker.port)
        client.subscribe("#", 1)
        client.loop_forever()
        publisher.send(messages)
        client.on_message = take
        began_s = time.perf_counter()
        client.connect("127.0.0.1", broker.port)
        client.loop_forever()
        finish()
        return len(messages) / (time.perf_counter() - began_s)


def install_node_red(folder: Path) -> None:
    if not (folder / "node_modules" / "node-red-contrib-influxdb").is_dir():
        subprocess.run(["npm", "install", "--silent", "--prefix", folder, *_NODE_RED], check=True)


def node_red_rate(installed: Path, folder: Path, messages: list[Sent], influx: Influx) -> float:
    """MQTT in, a function, a join and a batched write. A first batch warms it up."""
    influx.series("CREATE DATABASE nodered")
    before, (warm_up, rest) = influx.count("speed_rpm", database="nodered"), _split(messages)
    with Mosquitto(folder) as broker, closing(Publisher(broker.port)) as publisher:
        process = _start_node_red(installed, folder, broker, influx)
        try:
            written = _points_written(influx)
            publisher.send(warm_up)
            wait_for(lambda: _points_written(influx) >= written + len(warm_up), "Node-RED's first batch")
            process.send_signal(signal.SIGSTOP)
            publisher.send(rest)
            process.send_signal(signal.SIGCONT)
            began_s = time.perf_counter()
            while _points_written(influx) < written + len(messages):
                assert time.perf_counter() - began_s < 600, "Node-RED has lost messages"
                time.sleep(0.1)
            rate = len(rest) / (time.perf_counter() - began_s)
        finally:
            process.kill()
            process.wait()
    assert influx.count("speed_rpm", database="nodered") == before + len(messages)
    return rate


def _split(messages: list[Sent]) -> tuple[list[Sent], list[Sent]]:
    return messages[:_BATCH_POINTS], messages[_BATCH_POINTS:]


def _points_written(influx: Influx) -> int:
    return influx.rows("SHOW STATS FOR 'httpd'")[0]["pointsWrittenOK"]


def _start_node_red(installed: Path, folder: Path, broker: Mosquitto, influx: Influx) -> subprocess.Popen:
    steps = [
        {"type": "mqtt in", "topic": "#", "qos": "1", "datatype": "json", "broker": "broker"},
        {"type": "function", "func": _TO_POINT, "outputs": 1},
        {"type": "join", "mode": "custom", "build": "array", "count": _BATCH_POINTS, "timeout": 1},
        {"type": "influxdb batch", "influxdb": "influx", "precision": "ms"},
    ]
    flow = [
        {"id": "tab", "type": "tab"},
        {"id": "broker", "type": "mqtt-broker", "broker": "127.0.0.1", "port": broker.port, "keepalive": 600},
        {
            "id": "influx",
            "type": "influxdb",
            "hostname": "127.0.0.1",
            "port": influx.port,
            "database": "nodered",
        },
        *(
            {"id": f"n{at}", "z": "tab", "wires": [[f"n{at + 1}"] * (at < 3)], **step}
            for at, step in enumerate(steps)
        ),
    ]
    settings = {
        "uiHost": "127.0.0.1",
        "uiPort": free_port(),
        "httpAdminRoot": False,
        "telemetry": {"enabled": False},
        "flowFile": str(folder / "flow.json"),
    }
    (folder / "flow.json").write_text(json.dumps(flow))
    (folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)}")
    command = ["node", installed / "node_modules/node-red/red.js", "-u", folder, "-s", folder / "settings.js"]
    with (log := folder / "node-red.log").open("w") as output:
        process = subprocess.Popen(command, stdout=output)
    wait_for(lambda: "Connected to broker" in log.read_text(), "Node-RED")
    time.sleep(0.5)  # for its subscription
    return process
