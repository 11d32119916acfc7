"""CPU time of `replay` and `import history` on real history, over that of `json.loads` on the same lines.

python -m benchmarks.history_speed ../shared/recordings/plants/wind_farm [--rounds 3]
The folder holds pairs of NAME.jsonl.xz and NAME.yaml. Times are of the whole command, with its start.
"""

import argparse
import csv
import json
import lzma
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.import_scaling import run_command


def loads_s(lines: list[str]) -> float:
    began_s = time.process_time()
    for line in lines:
        json.loads(line)
    return time.process_time() - began_s


def write_table(path: Path, lines: list[str]) -> None:
    rows = [{"bearing": each["topic"].split("/")[2], **each["payload"]} for each in map(json.loads, lines)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    for plant in sorted(options.folder.glob("*.yaml")):
        with lzma.open(plant.with_suffix(".jsonl.xz"), "rt") as file, tempfile.TemporaryDirectory() as name:
            lines, folder, ratios = file.readlines(), Path(name), {"replay": [], "import": []}
            (folder / "lines.jsonl").write_text("".join(lines))
            write_table(folder / "table.csv", lines)
            for number in range(options.rounds):
                for arguments in (
                    ["replay", folder / "lines.jsonl"],
                    ["import", "history", folder / "table.csv", "--data", folder / str(number)],
                ):
                    before_s = [loads_s(lines) for _ in range(3)]
                    cpu_s = run_command(*arguments, "--plant", plant).cpu_s
                    ratios[arguments[0]].append(
                        cpu_s / median([*before_s, *(loads_s(lines) for _ in range(3))])
                    )
        figures = ", ".join(f"{command} {median(each):.1f}" for command, each in ratios.items())
        print(f"{plant.stem}, {len(lines):,} lines, times json.loads: {figures}", flush=True)


if __name__ == "__main__":
    main()
