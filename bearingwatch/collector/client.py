"""The MQTT subscriber. It hands messages over in batches, and acknowledges them only when told to."""

import logging
import socket
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any

from msgspec import Struct
from paho.mqtt.client import Client, ConnectFlags, DisconnectFlags
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from bearingwatch.collector.bulk import BulkClient, Packet
from bearingwatch.collector.connection import BrokerAddress, set_up
from bearingwatch.collector.copies import Copies
from bearingwatch.measurements import Message, Refusal
from bearingwatch.times import rfc3339

_log = logging.getLogger(__name__)
_MAX_WAITING_BYTES = 128 * 2**20  # beyond this, reading pauses and the broker keeps the rest
_BYTES_PER_MESSAGE = 1000  # beside its payload
_KEEPALIVE_S = 60
_HANG_UP_S = 2.0
_FILTERS_PER_PACKET = 8  # AWS IoT disconnects a client that sends more
_RETAINED, _REDELIVERED = 0b0001, 0b1000


class Delivery(Struct, gc=False):
    message: Message
    packet_id: int
    qos: int
    redelivered: bool
    connection: int  # packet ids mean nothing on a later connection
    cut_bytes: int = 0  # thrown away of an oversized payload


class Collector:
    """`troubles` collects what the broker has cost us, for the pipeline to record.

    `subscribed_until_s` is when a subscription was last known to stand. Set it before the start, from the
    last run: the broker is then expected to have kept our session.
    """

    def __init__(
        self, address: BrokerAddress, client_id: str, filters: list[str], wake: threading.Event
    ) -> None:
        self.address = address
        self.problem: str | None = f"connecting to the broker at {address}"
        self.subscribed_since_s: float | None = None
        self.subscribed_until_s: float | None = None
        self.troubles: deque[Refusal] = deque(maxlen=1000)
        self._filters, self._copies = filters, Copies(filters)
        self._obsolete_filters: list[str] = []
        self._unanswered: dict[int | None, list[str]] = {}  # by packet id
        self._refused_filters: list[str] = []
        self._told_of: set[str] = set()
        self._subscribing = threading.Lock()
        self._wake = wake
        self._waiting: deque[Delivery] = deque()
        self._received_bytes = self._taken_bytes = self._connection = 0
        self._free_arrival_us = 0
        self._stopping = threading.Event()
        client = self._client = BulkClient(CallbackAPIVersion.VERSION2, client_id, clean_session=False)
        set_up(client, address)
        client.suppress_exceptions = True  # one would end paho's thread while it still looks connected
        client.on_connect, client.on_connect_fail = self._connected, self._not_reached
        client.on_disconnect, client.on_subscribe = self._disconnected, self._subscribed
        client.on_socket_open, client.on_socket_close = _send_at_once, self._let_broker_hang_up
        client.on_publishes = self._received

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def start(self) -> None:
        self._client.connect_async(self.address.host, self.address.port, _KEEPALIVE_S)
        self._client.loop_start()

    def pause(self) -> None:
        """Take no more. The broker sends again what has not been acknowledged."""
        self._stopping.set()

    def stop(self) -> None:
        self.pause()
        self._client.disconnect()
        self._client.loop_stop()

    def follow(self, filters: list[str], previous: list[str]) -> None:
        """Subscribe to `filters` in place of `previous`, which the broker may remember."""
        self._filters, self._copies = filters, Copies(filters)
        self._obsolete_filters = [
            each for each in {*self._obsolete_filters, *previous} if each not in filters
        ]
        if self._client.is_connected() and set(filters) != set(previous):
            self._subscribe()

    def take(self, most: int, most_bytes: int) -> list[Delivery]:
        taken: list[Delivery] = []
        size = 0
        while self._waiting and len(taken) < most and size < most_bytes:
            taken.append(self._waiting.popleft())
            size += len(taken[-1].message.payload)
        self._taken_bytes += size + _BYTES_PER_MESSAGE * len(taken)
        return taken

    def acknowledge(self, deliveries: list[Delivery]) -> None:
        self._client.acknowledge(
            each.packet_id for each in deliveries if each.qos and each.connection == self._connection
        )

    def publish(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic, payload)

    def _subscribe(self) -> None:
        with self._subscribing:
            self._unanswered, self._refused_filters = {}, []
            for filters in _packets(self._obsolete_filters):
                self._client.unsubscribe(filters)
            for filters in _packets(self._filters):
                _, packet_id = self._client.subscribe([(each, 1) for each in filters])
                self._unanswered[packet_id] = filters

    def _note(self, trouble: Refusal) -> None:
        _log.warning("%s", trouble.reason)
        self.troubles.append(trouble)

    def _report(self, problem: str) -> None:
        if problem != self.problem and not self._stopping.is_set():
            _log.warning("%s; trying again", problem)
        if self.subscribed_since_s is not None:
            self.subscribed_until_s = time.time()
        self.problem, self.subscribed_since_s = problem, None

    def _connected(
        self, _client: Client, _data: Any, flags: ConnectFlags, reason: ReasonCode, _more: Any
    ) -> None:
        if reason.is_failure:
            self._report(f"the broker at {self.address} refused the connection: {reason}")
            return
        if self.subscribed_until_s is not None and not flags.session_present:
            gap = (
                f"the broker at {self.address} has lost our session, so what sensors sent from "
                f"{rfc3339(self.subscribed_until_s)} to {rfc3339(time.time())} is missing; turn the broker's "
                "persistence on, and let it keep a session for longer than Bearingwatch may be away"
            )
            self._note(Refusal("gap", gap, str(self.address)))
            self.subscribed_until_s = None
        self._connection += 1
        self._subscribe()  # every time: the broker may have lost the session

    def _not_reached(self, _client: Client, _data: Any) -> None:
        cause = sys.exception()  # paho calls this while it handles the error
        self._report(f"cannot reach the broker at {self.address}" + (f": {cause}" if cause else ""))

    def _disconnected(
        self, _client: Client, _data: Any, _flags: DisconnectFlags, _reason: ReasonCode, _more: Any
    ) -> None:
        if "refused" not in (self.problem or ""):
            self._report(f"lost the connection to the broker at {self.address}")

    def _let_broker_hang_up(self, _client: Client, _data: Any, connection: Any) -> None:
        """At a stop, wait until the broker has read our last acknowledgements.

        It drops them unread if closing resets the connection, or if our next start takes the session over.
        """
        deadline_s = time.monotonic() + _HANG_UP_S
        with suppress(OSError):
            while self._stopping.is_set() and (left_s := deadline_s - time.monotonic()) > 0:
                connection.settimeout(left_s)
                if not connection.recv(2**16):
                    return

    def _subscribed(
        self, _client: Client, _data: Any, packet_id: int, reasons: list[ReasonCode], _more: Any
    ) -> None:
        with self._subscribing:
            if (filters := self._unanswered.pop(packet_id, None)) is None:
                return  # a newer set of filters is on its way
            answers = zip(filters, reasons, strict=False)
            self._refused_filters += [each for each, reason in answers if reason.is_failure]
            if self._unanswered:
                return
            refused = self._refused_filters
        said = f"the broker at {self.address} refused the subscription to"
        for each in sorted(set(refused) - self._told_of):
            remedy = "if sensors send there, allow it in the broker's access list"
            self._note(Refusal("not_subscribed", f"{said} {each}; {remedy}", each))
        self._told_of = set(refused)
        if len(refused) == len(self._filters):
            self.problem, self.subscribed_since_s = f"{said} {', '.join(refused[:5])}", None
        else:
            _log.info("subscribed at %s", self.address)
            self.problem, self.subscribed_since_s = None, self.subscribed_since_s or time.time()

    def _received(self, packets: list[Packet]) -> None:
        while self._received_bytes - self._taken_bytes > _MAX_WAITING_BYTES and not self._stopping.wait(0.01):
            pass
        if self._stopping.is_set():
            return
        arrival_us, copies = self._next_arrival_us(), self._copies
        for flags, body, cut_bytes in packets:
            qos, topic_end = flags >> 1 & 1, 2 + int.from_bytes(body[:2])
            try:
                topic = body[2:topic_end].decode()
            except UnicodeDecodeError:
                topic = "(not UTF-8)"
            payload_start = topic_end + 2 * qos
            message = Message(topic, body[payload_start:], arrival_us / 1e6, flags & _RETAINED > 0)
            packet_id = int.from_bytes(body[topic_end:payload_start])
            if copies.possible and copies.is_copy(message):
                self._client.acknowledge([packet_id] if qos else [])
                continue
            arrival_us += 1 + body.count(b"{")  # each reading in a list takes a microsecond
            self._received_bytes += len(message.payload) + _BYTES_PER_MESSAGE
            self._waiting.append(
                Delivery(message, packet_id, qos, flags & _REDELIVERED > 0, self._connection, cut_bytes)
            )
        self._free_arrival_us = arrival_us
        self._wake.set()

    def _next_arrival_us(self) -> int:
        """Return the time, never the same one twice: it identifies a reading that brings none."""
        now_us = time.time_ns() // 1000
        clock_stepped_back = now_us < self._free_arrival_us - 1_000_000
        return now_us if clock_stepped_back else max(now_us, self._free_arrival_us)


def _packets(filters: list[str]) -> list[list[str]]:
    return [filters[at : at + _FILTERS_PER_PACKET] for at in range(0, len(filters), _FILTERS_PER_PACKET)]


def _send_at_once(_client: Client, _data: Any, connection: Any) -> None:
    """The broker sends no more until it has our acknowledgements."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
