"""Which events a plant takes from MQTT, where one password usually serves every sensor."""

from collections.abc import Collection

from bearingwatch.collector.checks import Decoded
from bearingwatch.measurements import Event, EventKind, Message, Refusal

OPEN_EVENTS = (
    "whoever can publish to the broker can log a replacement, which closes that bearing's alerts; "
    "to prevent it, add 'mqtt_events: [regreased, observed]' to the plant file"
)


def allowed(items: Decoded, kinds: Collection[EventKind] | None, message: Message) -> Decoded:
    """Return the items, with a refusal in place of each event of another kind."""
    return [
        Refusal(
            "not_allowed",
            f"mqtt_events in the plant file does not list '{item.kind}'; log it on the pages",
            message.topic,
            message.payload,
        )
        if isinstance(item, Event) and kinds is not None and item.kind not in kinds
        else item
        for item in items
    ]
