"""`rules list`, `rules test` and `rules backtest`."""

import json
import re
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from bearingwatch.cli.commands.rules import register
from bearingwatch.measurements import Event
from bearingwatch.storage.alerts import count_alerts
from tests.support.plants import START_S, feed, monitor_of, plant_file, reading

FILE = plant_file({"vibration_class": "group2_flexible"}, regrease_interval_d=0.2)
OWN_RULE = """\
rule: {id: peaky, signal: kurtosis, raise_above: 5, hold_samples: 2}
tests:
  cases:
    - {name: "[bold]two", values: [6, 6], expect: [pending, %s]}
"""


def run(*arguments):
    app = typer.Typer()
    register(app)
    return CliRunner().invoke(app, ["rules", *map(str, arguments)])


def written(path, file):
    path.write_text(json.dumps(file))
    return path


def test_list_shows_a_bearings_own_limits(tmp_path):
    assert "zone_c_mm_s" in run("list").stdout
    assert "temperature_excess_k" in run("list", "--signals").stdout
    listed = run("list", "--plant", written(tmp_path / "p.yaml", FILE), "--bearing", "b1", "--json")
    rules = {item["rule"]: item for item in json.loads(listed.stdout)["items"]}
    assert [level["above"] for level in rules["vibration_zone"]["levels"]] == [4.5, 7.1]
    assert not rules["inspection_due"]["enabled"]


@pytest.mark.parametrize(("expected", "code"), [("firing", 0), ("pending", 1)])
def test_cases_run_from_a_file_or_through_the_plant(tmp_path, expected, code):
    (tmp_path / "own.yaml").write_text(OWN_RULE % expected)
    result = run("test", tmp_path / "own.yaml")
    assert result.exit_code == code
    assert ("'[bold]two': at value 2 (6) expected pending, found warning" in result.stdout) == bool(code)
    plant = written(tmp_path / "p.yaml", FILE | {"rule_files": ["own.yaml"]})
    assert json.loads(run("test", "--plant", plant, "--json").stdout)["failed"] == code


def test_backtest_shows_what_a_change_would_have_raised(tmp_path):
    monitor = monitor_of(FILE, tmp_path)
    readings = [reading(600 * index, speed_rpm=800, velocity_rms_mm_s=5 + index / 100) for index in range(40)]
    feed(monitor, [*readings[:20], Event("b1", START_S + 11700, "regreased"), *readings[20:]])
    monitor.check_silence(START_S + 30000, START_S + 26000)
    stored = count_alerts(monitor.connection)

    def backtest(file, *more):
        path = written(tmp_path / "new.yaml", file)
        return json.loads(run("backtest", "--plant", path, "--data", tmp_path, "--json", *more).stdout)

    assert backtest(FILE) == {
        "rules": [{"rule": "vibration_zone", "before": 1, "after": 1}],
        "added": [],
        "dropped": [],
    }
    changed = FILE | {"rules": {"vibration_zone": {"raise_above": 5.2}}}
    for more in ((), ("--against", written(tmp_path / "old.yaml", FILE))):
        result = backtest(changed, *more)
        assert [each["time"] for each in result["dropped"] + result["added"]] == [
            "2026-01-05T00:20:00Z",
            "2026-01-05T03:50:00Z",
        ]
    assert (
        "Would have been raised: 1"
        in run("backtest", "--plant", tmp_path / "new.yaml", "--data", tmp_path).stdout
    )
    assert count_alerts(monitor.connection) == stored == 3


def test_backtest_does_not_invent_a_data_folder(tmp_path):
    result = run("backtest", "--plant", written(tmp_path / "p.yaml", FILE), "--data", tmp_path / "none")
    assert "holds no Bearingwatch data" in str(result.exception)
    assert not (tmp_path / "none").exists()


def test_the_manuals_examples_work(tmp_path):
    root = Path(__file__).parents[2]
    manual = (root / "docs/how-to/limits.md").read_text("utf-8")
    (tmp_path / "p.yaml").write_text(re.search(r"```yaml\n(.*?)```", manual, re.S)[1])
    assert run("list", "--plant", tmp_path / "p.yaml", "--bearing", "screen-1-de").exit_code == 0
    assert run("test", root / "examples" / "rules" / "short_life.yaml").stdout == "2 of 2 cases passed\n"
