"""A real `serve` process on loopback, and a publisher to feed it."""

import json
import os
import subprocess

import httpx

from bearingwatch.collector.connection import make_client, parse_broker
from tests.support.environment import PROGRAM, free_port, slow, wait_for


class Server:
    """`plant` is a dict, the file's text, or None for no file. Without `broker` it runs the embedded one."""

    def __init__(self, folder, plant, *arguments, broker=None, environment=None):
        slow()
        folder.mkdir(parents=True, exist_ok=True)
        self.plant_path, self.data, self.log_path = (
            folder / "plant.yaml",
            folder / "data",
            folder / "serve.log",
        )
        named = ["--plant", self.plant_path] * (plant is not None)
        if named:
            self.write_plant(plant)
        port, mqtt_port = free_port(), free_port()
        self.url, self.broker = f"http://127.0.0.1:{port}", broker or f"mqtt://127.0.0.1:{mqtt_port}"
        where = ["--broker", broker] if broker else ["--mqtt-port", mqtt_port]
        words = ["serve", *named, "--data", self.data, "--port", port, *where, *arguments]
        self.command = [*PROGRAM, *map(str, words)]
        self.environment = {**os.environ, **(environment or {})}
        self.http = httpx.Client(base_url=self.url, trust_env=False, timeout=60)

    def write_plant(self, plant):
        self.plant_path.write_text(plant if isinstance(plant, str) else json.dumps(plant), "utf-8")

    def start(self, wait=True):
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, env=self.environment)
        if wait:
            try:
                wait_for(self.healthy, "serve to subscribe")
            except BaseException:
                self.kill()
                raise
        return self

    def healthy(self):
        assert self.process.poll() is None, self.log_path.read_text()
        try:
            return self.http.get("/healthz").status_code == 200
        except httpx.TransportError:
            return False

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def get(self, path, **parameters):
        return self.http.get(path, params=parameters).raise_for_status().json()

    def status(self, bearing):
        return self.get(f"/api/v1/bearings/{bearing}")

    def wait_for_readings(self, bearing, count):
        wait_for(lambda: self.status(bearing)["readings"] >= count, f"{count} readings of {bearing}")
        return self.status(bearing)

    __enter__ = start

    def __exit__(self, *_):
        self.stop()
        self.http.close()


def publish(broker, messages, retain=False):
    """Send (topic, payload) pairs and wait until the broker has them. All but bytes goes as JSON."""
    address = parse_broker(broker) if isinstance(broker, str) else broker
    client = make_client(address)
    client.connect(address.host, address.port)
    client.loop_start()
    try:
        sent = [
            client.publish(topic, payload if isinstance(payload, bytes) else json.dumps(payload), 1, retain)
            for topic, payload in messages
        ]
        wait_for(lambda: all(each.is_published() for each in sent), "the broker to take the messages")
    finally:
        client.disconnect()
        client.loop_stop()
