"""The examples import cleanly, and no damage to them causes anything but an InputError."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bearingwatch.errors import InputError
from bearingwatch.importers.assets import import_assets
from bearingwatch.importers.history import import_history
from bearingwatch.importers.records import import_records
from bearingwatch.importers.source import Source, read_renames
from bearingwatch.plant.load import load_plant
from tests.support.files import EDITS, damaged, write

EXAMPLES = Path(__file__).parents[2] / "examples" / "import"
RENAMES = read_renames([str(EXAMPLES / "tags.csv")])


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    path = tmp_path_factory.mktemp("examples") / "plant.yaml"
    assert import_assets(Source(EXAMPLES / "assets.csv"), path).counts["bearings_added"] == 4
    return load_plant(path)


def test_examples(plant, tmp_path):
    records = import_records(Source(EXAMPLES / "records.csv"), plant, tmp_path)
    sources = [Source(path, renames=RENAMES) for path in EXAMPLES.glob("history-*")]
    history = import_history(sources, plant, tmp_path)
    assert (records.refused, records.counts["regreased"], records.counts["replaced"]) == (0, 3, 1)
    assert (history.refused, history.ignored, history.counts["new_readings"]) == (0, [], 16)


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 5)
@given(st.sampled_from(["assets", "history-wide", "history-long", "records"]), EDITS)
def test_damaged_tables(plant, name, edits):
    folder = plant.path.parent
    source = Source(write(folder, damaged((EXAMPLES / f"{name}.csv").read_bytes(), edits)), renames=RENAMES)
    with suppress(InputError):
        if name == "assets":
            report = import_assets(source, plant.path, dry_run=True, update=True)
        elif name == "records":
            report = import_records(source, plant, folder / "data", dry_run=True)
        else:
            report = import_history([source], plant, folder / "data", dry_run=True)
        assert report.rows > 0
        assert all(problem.line > 1 and problem.reason for problem in report.problems)
