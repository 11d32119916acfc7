"""A paho client that reads and acknowledges many messages at a time, and never holds an oversized one.

paho makes six system calls for each message, and after each one it has to win the interpreter lock back
from the pipeline. Here it keeps the connection and every other packet; only PUBLISH is unpacked by us.
This leans on three of its private members: `_packet_read`, `_packet_handle` and `_packet_queue`.
"""

import struct
import time
from collections.abc import Callable, Iterable

from paho.mqtt.client import Client
from paho.mqtt.enums import MessageType, MQTTErrorCode

from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES

_READ_BYTES = 2**18
_LONGEST_HEADER = 2**16 + 4  # topic and packet id
_KEPT_OF_OVERSIZED = _LONGEST_HEADER + 2**14
_PUBLISH, _PUBACK = int(MessageType.PUBLISH), int(MessageType.PUBACK)
_EXACTLY_ONCE = 0b100
_puback = struct.Struct("!BBH").pack

# The first byte, what follows the length, and how many more bytes were thrown away.
Packet = tuple[int, bytes, int]


class Splitter:
    """Cuts a stream of bytes into MQTT packets."""

    def __init__(self, longest: int = MAX_PAYLOAD_BYTES + _LONGEST_HEADER) -> None:
        self._longest = longest
        self._parts: list[bytes] = []
        self._missing = 0  # bytes, before `_parts` are worth another look
        self._oversized: Packet | None = None  # given out once its end has passed

    def split(self, data: bytes) -> list[Packet]:
        """Return the packets that `data` completes. ValueError if the stream is not MQTT."""
        packets: list[Packet] = []
        if self._oversized is None:
            self._parts.append(data)
        if len(data) < self._missing:
            self._missing -= len(data)
            return packets
        if self._oversized is None:
            data = b"".join(self._parts)
        else:
            packets.append(self._oversized)
            data, self._oversized = data[self._missing :], None
        start, size = 0, len(data)
        while True:
            body, length = _read_length(data, start + 1)
            kept = length if length <= self._longest else min(length, _KEPT_OF_OVERSIZED)
            if body + kept > size:
                self._parts, self._missing = [data[start:]], body + kept - size
                return packets
            packet, start = (data[start], data[body : body + kept], length - kept), body + length
            if start > size:
                self._parts, self._missing, self._oversized = [], start - size, packet
                return packets
            packets.append(packet)
            if start == size:
                self._parts, self._missing = [], 0
                return packets


def _read_length(data: bytes, at: int) -> tuple[int, int]:
    """Return where the body begins, and its length. Until that is known, it begins beyond the data."""
    length = 0
    for shift in (0, 7, 14, 21):
        if at >= len(data):
            return len(data) + 1, 0
        length |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            return at, length
    raise ValueError("a packet's length takes more than four bytes")


class BulkClient(Client):
    """For MQTT 3.1.1 and subscriptions of at most QoS 1. `on_publishes` takes the place of `on_message`."""

    on_publishes: Callable[[list[Packet]], None]
    _splitter: Splitter
    _split_socket: object = None

    def acknowledge(self, packet_ids: Iterable[int]) -> None:
        if packets := b"".join([_puback(_PUBACK, 2, packet_id) for packet_id in packet_ids]):
            self._packet_queue(_PUBACK, packets, 0, 1)

    def _packet_read(self) -> MQTTErrorCode:
        if self._split_socket is not self._sock:
            self._split_socket, self._splitter = self._sock, Splitter()
        try:
            data = self._sock_recv(_READ_BYTES)
            packets = self._splitter.split(data)
        except BlockingIOError:
            return MQTTErrorCode.MQTT_ERR_AGAIN
        except (OSError, ValueError):
            return MQTTErrorCode.MQTT_ERR_CONN_LOST
        if not data:
            return MQTTErrorCode.MQTT_ERR_CONN_LOST
        self._last_bytes_received = time.monotonic()
        publishes: list[Packet] = []
        for packet in packets:
            if packet[0] & (0xF0 | _EXACTLY_ONCE) == _PUBLISH:
                publishes.append(packet)
            elif failure := self._leave_to_paho(packet):
                return failure
        if publishes:
            self.on_publishes(publishes)
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def _leave_to_paho(self, packet: Packet) -> MQTTErrorCode:
        first, body, _ = packet
        self._in_packet.update({"command": first, "packet": bytearray(body), "remaining_length": len(body)})
        try:
            return self._packet_handle()
        except Exception:  # it would end paho's thread, which would still look connected
            return MQTTErrorCode.MQTT_ERR_PROTOCOL
