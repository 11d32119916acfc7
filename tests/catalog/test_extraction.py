import copy

import pytest

from bearingwatch.catalog.data_files import DATA_FOLDER
from scripts.catalogue import koyo_tapered
from scripts.catalogue.build import Extraction
from scripts.catalogue.checks import check_rows, dimension_plan
from scripts.catalogue.koyo_layout import read_table
from scripts.catalogue.text import read_lines
from tests.support.environment import ROOT, shared


@pytest.fixture(scope="module")
def extraction():
    return Extraction(shared("catalogues"))


def test_the_data_files_are_what_the_scripts_write(extraction):
    committed = {path.name: path.read_text(encoding="utf-8") for path in DATA_FOLDER.iterdir()}
    written = extraction.files()
    assert committed.keys() == written.keys()
    assert [name for name in written if written[name] != committed[name]] == []


def test_the_manual_gives_the_counts(extraction):
    assert extraction.counts() in (ROOT / "scripts/catalogue/README.md").read_text(encoding="utf-8")


def test_there_are_2500_bearings_without_variants_and_pairs(extraction):
    rows = [row for row in extraction.rows if not (row.dropped or row.is_variant or row.name.endswith("DB"))]
    assert len({row.name for row in rows}) >= 2500


def test_the_rule_that_restores_tapered_names_agrees_with_every_printed_name(extraction):
    plan = dimension_plan(extraction.rows)
    printed = read_table(read_lines(shared("catalogues/koyo.txt")), koyo_tapered.METRIC)
    named = [(each.row.name, koyo_tapered.standard_name(each, plan)) for each in printed if each.row.names]
    judged = [(name, restored) for name, restored in named if restored]
    assert len(judged) > 100
    assert [name for name, restored in judged if name not in (restored + "J", restored + "JR")] == []


@pytest.mark.parametrize(
    ("slip", "finding"),
    [
        ({"outside_mm": 85}, "size does not fit its series"),
        ({"width_mm": 23}, "size does not fit its series"),
        ({"bore_mm": 90}, "bore does not fit the designation"),
        ({"c0_n": 1250}, "ratings implausible"),
        ({"c0_n": None}, "figures missing"),
        ({"c_n": 17800, "c0_n": 36400}, "rating_unusual"),
        ({"c_n": 63400}, "rating_unusual"),
        ({"cu_n": 12500}, "cu_left_out"),
        ({"cu_n": 125}, "cu_left_out"),
        ({"f0": 1.25}, "f0_left_out"),
        ({"f0": 11.2}, "f0_left_out"),
        ({"limiting_speed_rpm": 83000}, "speed_left_out"),
    ],
)
def test_the_checks_catch_a_slipped_cell(extraction, slip, finding):
    near = [row for row in extraction.rows if row.dimension_series == "02" and 25 <= row["bore_mm"] <= 60]
    rows = copy.deepcopy([row for row in near if not row.seal])
    row = next(row for row in rows if row.name == "6208")
    assert (row.dropped, row.flags) == ("", [])
    row.figures |= slip
    check_rows(rows)
    assert finding in (row.dropped, *row.flags)
