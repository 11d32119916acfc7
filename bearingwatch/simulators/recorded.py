"""A scenario as the JSON Lines that `replay` reads, and what the pipeline makes of them."""

import base64
import json
from collections.abc import Iterable
from typing import NamedTuple

from bearingwatch.plant.assets import Plant
from bearingwatch.service.replay import Replay
from bearingwatch.simulators.expectations import Raised
from bearingwatch.simulators.reports import Sent
from bearingwatch.times import parse_time

LINE_START = rb'\{"time":-?[\d.]+,"topic":'


class Outcome(NamedTuple):
    alerts: list[Raised]
    refusals: list[str]


def as_line(message: Sent) -> str:
    """`time` is the arrival, which is all that some makers' messages are dated by."""
    head = f'{{"time":{message.time_s!r},"topic":{json.dumps(message.topic)},'
    try:
        text = message.payload.decode()
    except UnicodeDecodeError:
        return f'{head}"encoding":"base64","payload":"{base64.b64encode(message.payload).decode()}"}}\n'
    return f'{head}"payload":{text if text.startswith(("{", "[")) else json.dumps(text)}}}\n'


def replayed(plant: Plant, messages: Iterable[Sent]) -> Outcome:
    """Run messages through the pipeline in this process."""
    outcome = Outcome([], [])
    for line in Replay(plant).run(map(as_line, messages)):
        if line["type"] == "refusal":
            outcome.refusals.append(line["reason"])
        elif line["type"] == "alert" and line["event"] in ("raised", "escalated"):
            kind = line["rule"], line["category"], line["severity"]
            outcome.alerts.append(Raised(parse_time(line["time"]), line["bearing"], *kind))
    return outcome
