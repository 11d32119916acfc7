"""The manual's links, examples and generated parts."""

import re

import pytest

from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.own import read_catalogue
from bearingwatch.measurements import QUANTITIES
from bearingwatch.plant.load import parse_plant
from bearingwatch.plant.sources import preset_names
from bearingwatch.simulators.scenario import parse_scenario
from scripts import reference
from tests.docs.manual import PAGES, README, blocks, name_of
from tests.support.environment import ROOT

REFERENCE = ROOT / "docs" / "reference"


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(target, anchor):
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    assert [link for link in links(page) if not leads_somewhere(*link)] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set((ROOT / "docs").rglob("*.md")) <= {target for target, _ in links(README)}
    assert set((ROOT / "docs" / "images").iterdir()) <= {
        target for page in PAGES for target, _ in links(page)
    }


def test_pages_that_other_files_name_exist():
    files = [path for path in ROOT.iterdir() if path.is_file()]
    for folder in ("bearingwatch", "benchmarks", "deploy", "examples", "scripts", "tests", ".ci"):
        files += [path for path in (ROOT / folder).rglob("*") if path.is_file() and path.suffix != ".pyc"]
    named = {
        (ROOT / page.decode(), anchor.decode())
        for path in files
        for page, anchor in re.findall(rb"(docs/[\w/-]+\.md)#?([\w-]*)", path.read_bytes())
    }
    assert len(named) > 3
    assert [link for link in named if not leads_somewhere(*link)] == []


def test_the_generated_reference_is_up_to_date():
    stale = [path.name for path, text in reference.pages().items() if text != path.read_text("utf-8")]
    assert stale == [], "run: python -m scripts.reference"


@pytest.mark.parametrize(("page", "names"), [("mqtt.md", QUANTITIES), ("sources.md", preset_names())])
def test_the_written_reference_leaves_nothing_out(page, names):
    assert [name for name in names if f"`{name}`" not in (REFERENCE / page).read_text("utf-8")] == []


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml")], ids=name_of)
def test_plant_files_and_scenarios_load(page):
    for text in blocks(page, "yaml"):
        if "simulate:" in text:
            assert parse_scenario(text).sensors
        elif "machines:" in text:
            assets = parse_plant(text).assets.values()
            assert all(asset.duty.rates(1000).lnm_per_h > 0 for asset in assets)
        else:
            assert parse_plant(f"{text}machines: []").file.model_fields_set > {"machines"}


def test_the_designations_and_the_own_catalogue_are_read(tmp_path):
    page = REFERENCE / "designations.md"
    table = "".join(line for line in page.read_text("utf-8").splitlines() if line.startswith("|"))
    names = re.findall(r"`(.+?)`", table)
    assert len(names) > 20
    assert all(find_bearing(name).c_n > 0 for name in names)
    (tmp_path / "own.csv").write_text(blocks(page, "csv")[0])
    assert [each.c_n for each in read_catalogue(tmp_path / "own.csv")] == [4000, 14800]


def test_the_how_tos_name_buttons_and_tabs_as_the_pages_do():
    folder = ROOT / "bearingwatch" / "api" / "pages"
    pages = " ".join(path.read_text("utf-8") for path in (*folder.rglob("*.html"), *folder.rglob("*.py")))
    how_tos = " ".join(" ".join(page.read_text("utf-8").split()) for page in PAGES if "how-to" in page.parts)
    labels = {bold for bold in re.findall(r"\*\*(.+?)\*\*", how_tos) if not bold.endswith(".")}
    assert len(labels) > 30
    assert [label for label in labels if label not in pages] == []
