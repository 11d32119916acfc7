"""What a change to one machine costs a running `serve`: the save, the readings' wait, and memory.

python -m benchmarks.scale.reload [--bearings 10000] [--reloads 20] [--rate 500]

The changes take turns: through the API, as the pages save too, and by hand in the file. As many turns
without a change come first, to show what the traffic alone does.
"""

import argparse
import json
import random
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime
from itertools import cycle, islice
from statistics import median
from typing import NamedTuple

from bearingwatch.storage.database import connect
from bearingwatch.storage.readings import readings_between
from benchmarks.scale.fleet import Fleet, name
from benchmarks.scale.rig import Publisher, Site, serving
from benchmarks.scale.soak import resident_mb

_TICK_S = 0.02
_TURN_S = 2.0  # what a change leaves to be done after it counts too
_PATIENCE_S = 120


class Wait(NamedTuple):
    """Of a reading, from its sending to its commit."""

    start_s: float
    end_s: float


class Turn(NamedTuple):
    start_s: float
    took_s: float
    end_s: float
    resident_mb: float


def _send(site: Site, rate: float, stop: threading.Event) -> list[Wait]:
    """Send a parcel at each tick, and look for its last reading in the store."""
    waits: list[Wait] = []
    awaited: deque[tuple[float, str, float]] = deque()
    with closing(Publisher(site.broker.port)) as publisher, closing(connect(site.server.data)) as store:
        messages, due_s = site.fleet.messages(sys.maxsize), time.perf_counter()
        while awaited or not stop.is_set():
            if not stop.is_set():
                parcel = list(islice(messages, round(rate * _TICK_S) or 1))
                topic, payload = parcel[-1]
                time_s = datetime.fromisoformat(json.loads(payload)["time"]).timestamp()
                awaited.append((time.perf_counter(), topic.split("/")[2], time_s - 0.01))
                publisher.send(parcel)
            while awaited and list(readings_between(store, *awaited[0][1:])):
                waits.append(Wait(awaited.popleft()[0], time.perf_counter()))
            assert not awaited or time.perf_counter() - awaited[0][0] < _PATIENCE_S, "a reading never came"
            due_s += _TICK_S
            time.sleep(max(0.0, due_s - time.perf_counter()))
    return waits


def by_api(site: Site, index: int) -> None:
    address = f"/api/v1/plant/machines/m{index:06}"
    machine = site.server.get(address)
    machine["bearings"][0] |= {"name": "changed", "radial_load_n": 1000}
    site.server.http.put(address, json=machine).raise_for_status()
    assert site.server.status(name(index))["name"] == "changed"


def by_hand(site: Site, index: int) -> None:
    """The time includes the wait of 0.5 to 1 s in which the file must stay as it is."""
    line = f"- id: {name(index)}\n"
    text = site.server.plant_path.read_text("utf-8")
    site.server.write_plant(text.replace(line, f"{line}        name: changed\n        environment: dusty\n"))
    began_s = time.perf_counter()
    while site.server.status(name(index))["name"] != "changed":
        assert time.perf_counter() - began_s < _PATIENCE_S, "the change was never followed"
        time.sleep(0.1)


def _turn(site: Site, change: Callable[[Site, int], None], index: int) -> Turn:
    start_s = time.perf_counter()
    change(site, index)
    took_s = time.perf_counter() - start_s
    time.sleep(_TURN_S)
    return Turn(start_s, took_s, time.perf_counter(), resident_mb(site))


def _longest_wait_s(turn: Turn, waits: Sequence[Wait]) -> float:
    return max(end_s - start_s for start_s, end_s in waits if start_s < turn.end_s and end_s > turn.start_s)


def _spread(seconds: Sequence[float]) -> str:
    return f"median {median(seconds):.2f} s, worst {max(seconds):.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=10_000)
    parser.add_argument("--reloads", type=int, default=20)
    parser.add_argument("--rate", type=float, default=500, help="readings a second")
    options = parser.parse_args()
    machines, stop = random.Random(3).sample(range(options.bearings), options.reloads), threading.Event()
    with serving(Fleet(options.bearings)) as site, ThreadPoolExecutor(1) as pool:
        traffic = pool.submit(_send, site, options.rate, stop)
        try:
            quiet = [_turn(site, lambda *_: None, index) for index in machines]
            turns = [_turn(site, *each) for each in zip(cycle([by_api, by_hand]), machines)]
        finally:
            stop.set()
        waits = traffic.result()
    for title, some in (("no change", quiet), ("through the API", turns[::2]), ("by hand", turns[1::2])):
        print(f"{title}, {len(some)} turns")
        print(f"  longest wait of a reading: {_spread([_longest_wait_s(each, waits) for each in some])}")
        if some is not quiet:
            print(f"  until the change is in use: {_spread([each.took_s for each in some])}")
    for title, some in (("turn without a change", quiet), ("reload", turns)):
        print(f"MB resident after each {title}:", *(f"{each.resident_mb:.0f}" for each in some))


if __name__ == "__main__":
    main()
