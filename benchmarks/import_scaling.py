"""Import and replay 100,000 and 1,000,000 readings; compare CPU time and peak memory.

Usage: python benchmarks/import_scaling.py [--rows 100000]
Exits 1 if ten times the rows take more than 13 times as long, or 1.3 times the memory.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

BEARINGS = 20
INTERVAL_S = 600
END_S = 1_767_225_600  # 2026-01-01
QUANTITIES = {  # mean and scatter
    "speed_rpm": (1480, 3),
    "temperature_c": (50, 0.5),
    "velocity_rms_mm_s": (1.8, 0.05),
    "acceleration_rms_g": (0.3, 0.01),
}
MAX_TIME_RATIO = 13.0
MAX_MEMORY_RATIO = 1.3


def write_plant(path: Path) -> None:
    machines = [
        {"id": f"m{n}", "speed_rpm": 1480, "bearings": [{"id": f"b{n}", "designation": "6208"}]}
        for n in range(BEARINGS)
    ]
    path.write_text(json.dumps({"site": "bench", "machines": machines}))


class Cost(NamedTuple):
    cpu_s: float
    peak_mb: float
    output: bytes


def run_command(*arguments: object) -> Cost:
    """Run the real command, in a process of its own."""
    command = [sys.executable, "-m", "bearingwatch", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed: {output[:500]!r}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output)


def history(rows: int, step_s: int) -> Iterator[tuple[str, dict[str, float]]]:
    gauss = random.Random(1).gauss
    first_s = END_S - rows // BEARINGS * max(step_s, 0)
    for row in range(rows):
        step, bearing = divmod(row, BEARINGS)
        values = {name: round(gauss(*each), 3) for name, each in QUANTITIES.items()}
        yield f"b{bearing}", {"time": first_s + step * step_s, **values}


def import_cost(folder: Path, rows: int) -> Cost:
    """The table has its newest row first."""
    with (path := folder / "history.csv").open("w") as file:
        print("bearing", "time", *QUANTITIES, sep=",", file=file)
        for bearing, values in history(rows, -INTERVAL_S):
            print(bearing, *values.values(), sep=",", file=file)
    cost = run_command(
        "import", "history", path, "--plant", folder / "plant.json", "--data", folder / str(rows)
    )
    assert json.loads(cost.output)["new_readings"] == rows
    return cost


def replay_cost(folder: Path, rows: int) -> Cost:
    with (path := folder / "history.jsonl").open("w") as file:
        for bearing, values in history(rows, INTERVAL_S):
            print(
                json.dumps({"topic": f"bearingwatch/bench/{bearing}/reading", "payload": values}), file=file
            )
    cost = run_command("replay", path, "--plant", folder / "plant.json")
    assert json.loads(cost.output.splitlines()[-1])["readings"] == rows // BEARINGS
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000, help="the smaller size")
    rows, missed = parser.parse_args().rows, False
    with tempfile.TemporaryDirectory() as name:
        write_plant(Path(name, "plant.json"))
        for title, cost_of in (("import", import_cost), ("replay", replay_cost)):
            small, large = cost_of(Path(name), rows), cost_of(Path(name), 10 * rows)
            time_ratio, memory_ratio = large.cpu_s / small.cpu_s, large.peak_mb / small.peak_mb
            print(f"{title}: {small.cpu_s:.1f} and {large.cpu_s:.1f} CPU s, x{time_ratio:.1f}; ", end="")
            print(f"{small.peak_mb:.0f} and {large.peak_mb:.0f} MB, x{memory_ratio:.2f}", flush=True)
            missed |= time_ratio > MAX_TIME_RATIO or memory_ratio > MAX_MEMORY_RATIO
    sys.exit(missed)


if __name__ == "__main__":
    main()
