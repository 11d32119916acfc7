"""From the embedded broker's log to what a plant can do about a gateway that it turned away."""

import re

from bearingwatch.collector.checks import MAX_PAYLOAD_BYTES
from bearingwatch.errors import printable
from bearingwatch.measurements import Refusal

_AGAIN_AFTER_S = 600.0  # a gateway tries every few seconds
_MOST_AT_ONCE = 200  # gateways and causes in that time
_MOST_ALIKE = 3  # of one address and cause: some take a new client id for each try
_OTHER_BROKER = "or use a broker such as Mosquitto, with --broker"
_LINE = re.compile(
    r'\[(?:ERR|WRN)\] (?P<host>\S+):\d+ - mid:\d+ - (?:"(?P<client>(?:[^"\\]|\\.)*)" - )?(?P<said>.*)'
)
_EXPLANATIONS = {
    "invalid character in client ID": (
        f"its client id has a dot, a space, * or >; use letters, digits, - and _, {_OTHER_BROKER}"
    ),
    "when client ID is empty": "it asks for a kept session without a client id; give it a client id",
    "unacceptable protocol version|older protocol": (
        f"it speaks MQTT 5 or 3.1; set it to MQTT 3.1.1, {_OTHER_BROKER}"
    ),
    "(unable to connect: )?authentication error": (
        "its user name or password is wrong; give it the user bearingwatch, or BEARINGWATCH_MQTT_USERNAME "
        "where that is set, and BEARINGWATCH_MQTT_PASSWORD"
    ),
    "(invalid topic .*)?character not supported for MQTT topics": (
        f"one of its topics has a space; rename the device or topic, {_OTHER_BROKER}"
    ),
    "wildcards not allowed": "it publishes to a topic with + or #; take those out",
    "maximum payload exceeded": f"it sent a message of over {MAX_PAYLOAD_BYTES // 2**20} MiB; shorten it",
    "invalid fixed header flags 6 for packet type 10": (  # how a TLS handshake begins
        f"it asks for TLS, which the embedded broker lacks; turn TLS off, {_OTHER_BROKER}"
    ),
    "MQTT clients over websocket": f"it asks for WebSockets; set it to plain TCP, {_OTHER_BROKER}",
    "Replacing old client": (
        "another connection had the same client id, and was cut; if two gateways share it, give each its own"
    ),
}


class TurnedAway:
    """Tells of each gateway and cause once in a while."""

    def __init__(self) -> None:
        self._told_s: dict[tuple[str, str, str], float] = {}

    def read(self, line: str, now_s: float) -> Refusal | None:
        if (found := _LINE.search(line)) is None:
            return None
        said = printable(found["said"][:200])
        known = next((text for start, text in _EXPLANATIONS.items() if re.match(start, said)), None)
        self._told_s = {key: at_s for key, at_s in self._told_s.items() if now_s - at_s < _AGAIN_AFTER_S}
        gateway = f"{found['client'][:100]} at {found['host']}" if found["client"] else found["host"]
        key = (found["host"], known or "", gateway)
        alike = sum(told[:2] == key[:2] for told in self._told_s)
        if key in self._told_s or alike >= _MOST_ALIKE or len(self._told_s) >= _MOST_AT_ONCE:
            return None
        self._told_s[key] = now_s
        why = known or f"the broker says '{said}'; check the gateway's MQTT settings, {_OTHER_BROKER}"
        return Refusal(
            "turned_away", f"the embedded broker turned away the gateway {gateway}: {why}", gateway
        )
