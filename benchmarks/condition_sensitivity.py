"""How the scores on real plants move when one constant of the normals moves by a third.

    python -m benchmarks.condition_sensitivity ../shared/recordings/plants/wind_farm FACTORY_FOLDER

It scores as ../shared/tools/field.py does, but runs each bearing through the stages alone, which is quicker.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from bearingwatch.analytics.condition import damage, departure, heat, levels
from bearingwatch.measurements import Reading
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.limits import limits_of
from bearingwatch.monitor.judging.stages import Stages
from bearingwatch.monitor.operation.held import motion_of
from bearingwatch.monitor.operation.observer import Insights
from bearingwatch.plant.assets import Plant
from bearingwatch.plant.load import load_plant
from bearingwatch.rules.lifecycle import SEVERITIES

sys.path.append(str(Path(__file__).parents[2] / "shared" / "tools"))
import field

COMMON = [(departure, name) for name in ("EDGE", "DOUBT_HALVED_S", "LASTING_SHARE", "LASTING_S")]
OF_VIBRATION = [(levels, "SCALE"), (levels, "DOUBT_WITHOUT_SPEED")]
OF_HEAT = [(heat, "SCALE"), (heat, "DOUBT_K"), (heat, "SCATTER_K")]


def instants(messages: list[dict[str, Any]], name: str) -> list[list[Reading]]:
    payloads = (dict(each["payload"]) for each in messages if each["topic"].split("/")[2] == name)
    readings = (Reading(name, float(payload.pop("time")), **payload) for payload in payloads)
    return [list(group) for _, group in groupby(readings, attrgetter("time_s"))]


def alerts(plant: Plant, history: list[list[Reading]], hindsight: Insights) -> list[dict[str, Any]]:
    asset = plant.assets[history[0][0].bearing]
    rules = plant.rulebook.scope_of(asset.id).rules(limits_of(asset))
    stages, ranks, lines = Stages(asset, rules, Judged(), lambda _: None), dict[str, int](), []
    for readings in history:
        stages.judge(readings, motion_of(stages.observe(readings, hindsight)), {})
        for name in stages.conditions.stirred:
            condition, before = stages.state.conditions.by_rule.get(name), ranks.get(name, 0)
            if (rank := condition.rank if condition else 0) != before:
                ranks[name] = rank
                event = "raised" if rank > before else "eased" if rank else "cleared"
                line = {"type": "alert", "time": readings[0].time_s, "bearing": asset.id, "rule": name}
                category, severity = rules.by_id[name].category, SEVERITIES[(rank or before) - 1]
                lines.append(line | {"event": event, "category": category, "severity": severity})
        stages.conditions.stirred.clear()
    return (
        lines
        if stages.state.observer.insights == hindsight
        else alerts(plant, history, stages.state.observer.insights)
    )


def cases(folder: Path) -> Iterator[tuple[Plant, Any, list[list[Reading]], list[list[Reading]]]]:
    for path in sorted(folder.glob("*.yaml")):
        messages = field.load(path.with_suffix(".jsonl.xz"))
        for fields in json.loads(path.read_text())["machines"][0]["bearings"]:
            bearing = field.Bearing(fields["id"], messages)
            faulty = list(bearing.with_fault(messages))
            yield load_plant(path), bearing, instants(messages, bearing.name), instants(faulty, bearing.name)


def score(found: list[Any]) -> str:
    notices, shares, growths = 0, [], []
    for plant, bearing, *histories in found:
        quiet, faulty = (
            field.ranks(alerts(plant, each, {}), bearing.name, bearing.times) for each in histories
        )
        notices += len(quiet[1])
        shares.append((quiet[0] > 0).mean())
        growths.append(field.found_at(bearing, quiet[0], faulty[0]))
    years = sum(np.ptp(each[1].times) for each in found) / field.YEAR_S
    caught = (
        f"{sum(each < 1 for each in growths)} of {len(found)} caught at {bearing.size(np.median(growths))}"
    )
    return f"{notices / years:.2f} notices a year, {np.mean(shares):.1%} in alert, {caught}"


if __name__ == "__main__":
    for folder in map(Path, sys.argv[1:]):
        found = list(cases(folder))
        print(f"{folder.name}: {score(found)}", flush=True)
        for module, name in COMMON + (OF_VIBRATION if found[0][1].shakes else OF_HEAT):
            for factor in (2 / 3, 4 / 3):
                usual = getattr(module, name)
                moved = usual._replace(margin=usual.margin * factor) if name == "SCALE" else usual * factor
                with ExitStack() as patches:
                    for each in (module, damage) if module is levels and name == "SCALE" else (module,):
                        patches.enter_context(patch.object(each, name, moved))
                    print(f"  {name} × {factor:.2f}: {score(found)}", flush=True)
