"""Messages a second from a broker's filled queue into InfluxDB: `serve`, and what plants use instead.

python -m benchmarks.scale.rate [--bearings 10000] [--days 30] [--messages 200000] [--node-red FOLDER]
Node-RED needs npm, and is installed into FOLDER unless it is there.
"""

import argparse
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import harmonic_mean

from bearingwatch.storage.database import connect
from benchmarks.scale import peers
from benchmarks.scale.fleet import Fleet, Sent, name
from benchmarks.scale.rig import Site, serving
from tests.support.influx import Influx

_UNSENT = (
    "SELECT 1 FROM reading_journal UNION ALL SELECT 1 FROM influx_outbox WHERE kind = 'reading' "
    "UNION ALL SELECT 1 FROM influx_changes WHERE kind = 'reading' LIMIT 1"
)


def wait_for_export(site: Site) -> None:
    with closing(connect(site.server.data)) as store:
        while store.execute(_UNSENT).fetchall():
            time.sleep(0.05)


def serve_rates(site: Site, messages: list[Sent], influx: Influx) -> tuple[float, float]:
    """Return the rates up to when InfluxDB has all, and up to when all are learned from and in the totals."""
    wait_for_export(site)
    site.settle()
    before, began_s = influx.count("speed_rpm"), site.release(messages)
    site.catch_up()
    wait_for_export(site)
    exported_s = time.perf_counter() - began_s
    site.finish_judging()
    judged_s = time.perf_counter() - began_s
    assert influx.count("speed_rpm") == before + len(messages)
    site.settle()
    return len(messages) / exported_s, len(messages) / judged_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=10_000)
    parser.add_argument("--days", type=float, default=30.0, help="for which each bearing has been watched")
    parser.add_argument("--every-s", type=float, default=60.0, help="between one bearing's readings")
    parser.add_argument("--messages", type=int, default=200_000, help="in each round")
    parser.add_argument("--rounds", type=int, default=3, help="the default spans an hour, and its chores")
    parser.add_argument("--node-red", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    fleet, rounds = Fleet(options.bearings, options.every_s, options.days, copied_d=0.1), []
    with tempfile.TemporaryDirectory() as temporary, Influx(folder := Path(temporary)) as influx:
        peers.install_node_red(installed := options.node_red or folder / "node-red")
        with serving(fleet, "--influx", influx.url) as site:
            for _ in range(options.rounds):
                messages = list(fleet.messages(options.messages))
                exported, judged = serve_rates(site, messages, influx)
                rounds.append(
                    {
                        "serve, until in InfluxDB": exported,
                        "serve, until all is judged": judged,
                        "bare subscriber": peers.bare_rate(folder, messages),
                        "batched script": peers.script_rate(folder, messages, influx),
                        "Node-RED": peers.node_red_rate(installed, folder, messages, influx),
                    }
                )
                print("; ".join(f"{who} {rate:,.0f}" for who, rate in rounds[-1].items()), flush=True)
            last = site.server.status(name(options.bearings - 1))
    print(f"the last bearing is {last['health']} after {last['readings']} readings; over all rounds:")
    rates = {who: harmonic_mean([each[who] for each in rounds]) for who in rounds[0]}
    for who, rate in rates.items():
        ratios = " and ".join(f"{ours / rate:.2f}" for ours in list(rates.values())[:2])
        print(f"{who:27} {rate:7,.0f} a second; serve is {ratios} of it")


if __name__ == "__main__":
    main()
