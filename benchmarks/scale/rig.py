"""A real Mosquitto, a real `serve`, and a publisher that costs next to nothing. All on loopback, on Linux."""

import re
import signal
import socket
import struct
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from benchmarks.scale.fleet import Fleet, Sent
from tests.support.mosquitto import Mosquitto
from tests.support.server import Server

_PATIENCE_S = 900


class Publisher:
    """Sends at QoS 1. With paho, the sender would take half of a two-core machine."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._answers = self._socket.makefile("rb")
        self._socket.sendall(_packet(0x10, b"\0\4MQTT\4\2\0\0\0\0"))
        self._answers.read(4)

    def send(self, messages: Iterable[Sent]) -> None:
        """Return once the broker has them."""
        remaining = iter(messages)
        while parcel := list(islice(remaining, 5000)):
            packets = (
                _packet(0x32, struct.pack(f"!H{len(topic)}sH", len(topic), topic.encode(), number) + payload)
                for number, (topic, payload) in enumerate(parcel, 1)
            )
            self._socket.sendall(b"".join(packets))
            self._answers.read(4 * len(parcel))

    def close(self) -> None:
        self._answers.close()
        self._socket.close()


def _packet(kind: int, body: bytes) -> bytes:
    header, length = bytearray([kind]), len(body)
    while length > 127:
        header.append(length & 127 | 128)
        length >>= 7
    return bytes([*header, length]) + body


class Site:
    """A fleet's `serve`, with its history in place."""

    def __init__(self, fleet: Fleet, folder: Path, broker: Mosquitto, *arguments: str) -> None:
        self.fleet, self.broker = fleet, broker
        self.server = Server(folder, fleet.plant_text(), *arguments, broker=broker.url)
        fleet.prepare(self.server.data)
        self.sent, self.started_in_s = 0, 0.0

    def start(self) -> float:
        """Return the seconds until it is subscribed and answers."""
        began_s = time.perf_counter()
        self.server.start(wait=False)
        while not self.server.healthy():
            time.sleep(0.1)
        return time.perf_counter() - began_s

    def metric(self, name: str) -> float:
        found = re.search(rf"^{name} (\S+)", self.server.http.get("/metrics").text, re.MULTILINE)
        assert found, name
        return float(found[1])

    def publish(self, messages: list[Sent]) -> None:
        with closing(Publisher(self.broker.port)) as publisher:
            publisher.send(messages)
        self.sent += len(messages)

    def release(self, messages: list[Sent]) -> float:
        """Fill the broker's queue while `serve` is held, and return when it was let go."""
        self.server.process.send_signal(signal.SIGSTOP)
        try:
            self.publish(messages)
        finally:
            self.server.process.send_signal(signal.SIGCONT)
        return time.perf_counter()

    def drain(self, messages: list[Sent]) -> float:
        """Return how many of a filled queue it commits and judges a second."""
        began_s = self.release(messages)
        self.catch_up()
        self.finish_judging()
        return len(messages) / (time.perf_counter() - began_s)

    def finish_judging(self) -> None:
        while left := self.metric("bearingwatch_waiting_messages"):
            time.sleep(min(0.02 + left * 3e-5, 2.0))

    def catch_up(self) -> None:
        """Return when all that was sent is committed. Asking costs, so it asks more often near the end."""
        began_s, first = time.perf_counter(), self.metric("bearingwatch_messages_total")
        while (taken := self.metric("bearingwatch_messages_total")) < self.sent:
            elapsed_s = time.perf_counter() - began_s
            assert elapsed_s < _PATIENCE_S, f"only {taken:.0f} of {self.sent} messages were taken"
            left_s = (self.sent - taken) * elapsed_s / (taken - first) if taken > first else 0.2
            time.sleep(min(max(left_s / 2, 0.02), 2.0))

    def settle(self) -> None:
        """Wait until it has nothing more to do."""
        used_s = -1.0
        while (now_s := self.metric("process_cpu_seconds_total")) - used_s > 0.1:
            used_s = now_s
            time.sleep(0.5)


@contextmanager
def serving(fleet: Fleet, *arguments: str) -> Iterator[Site]:
    """Give a site on a broker of its own, once each bearing has been heard."""
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        site = Site(fleet, Path(folder), broker, *arguments)
        try:
            site.started_in_s = site.start()
            site.publish(list(fleet.messages(fleet.bearings)))
            site.catch_up()
            site.settle()
            yield site
        finally:
            site.server.kill()
