"""Memory of `serve` over a long run, and the time that it takes to start.

python -m benchmarks.scale.soak [--bearings 10000] [--hours 1]
"""

import argparse

from benchmarks.scale.fleet import Fleet
from benchmarks.scale.rig import Site, serving

_SLICES_PER_HOUR = 6


def resident_mb(site: Site) -> float:
    return site.metric("process_resident_memory_bytes") / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bearings", type=int, default=10_000)
    parser.add_argument("--hours", type=int, default=1, help="of the plant's time, at a reading a minute")
    options = parser.parse_args()
    fleet = Fleet(options.bearings)
    with serving(fleet) as site:
        print(f"started in {site.started_in_s:.1f} s, and uses {resident_mb(site):.0f} MB")
        for _ in range(options.hours * _SLICES_PER_HOUR):
            site.drain(list(fleet.messages(options.bearings * 60 // _SLICES_PER_HOUR)))
            print(f"{resident_mb(site):.0f} MB after {site.sent:,} messages", flush=True)


if __name__ == "__main__":
    main()
