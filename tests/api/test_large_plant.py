"""More machines than a page can offer, and a plant file too long to compare whole."""

import json
from difflib import unified_diff

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import expect

from bearingwatch.api.pages.setup.differences import differences, without_secrets
from tests.api.site import links_of, text_of
from tests.api.test_every_page import served
from tests.support.environment import wait_for
from tests.support.server import publish


@pytest.fixture
def large(start):
    machines = [
        {"id": f"m{n}", "name": f"Fan {n:03}", "bearings": [{"id": f"b{n}", "designation": "6205"}]}
        for n in range(130)
    ]
    return start({"machines": machines})


def test_a_search_that_finds_more_than_a_page_leads_through_all_of_it(large):
    assert "Over 25 machines found" in text_of(large.get("/", q="fan"))
    assert "130 machines found" in text_of(large.get("/", q="fan", page=6))
    pages = (large.get("/", q="fan", page=page) for page in range(1, 7))
    assert len({link for page in pages for link in links_of(page, r"/machines/\w+")}) == 130
    assert links_of(large.get("/setup", q="fan 129"), r"/setup/machines/\w+") == ["/setup/machines/m129"]


def test_a_machine_past_those_offered_is_there_when_it_is_chosen_or_searched_for(large):
    assert 'value="m129"' not in large.get("/windows").text
    assert 'value="m129" selected' in large.get("/windows", machine="m129").text
    assert 'value="m129"' in large.get("/windows", find="129").text


def test_machines_are_found_as_one_types_and_ticked_ones_stay(large, browser):
    page = browser.new_page()
    large.get("/setup/sensors")
    publish(large.service.broker, [("plc/fan", {"temp": 41})])
    wait_for(large.service.listener.heard, "the message")
    with served(large) as url:
        page.goto(f"{url}/setup/notices/route")
        page.get_by_text("Only some machines").click()
        page.get_by_label("Fan 001").check()
        page.get_by_label("Find the machine").fill("fan 129")
        page.get_by_label("Fan 129").check()
        expect(page.locator("#machines label")).to_have_text(["Fan 001", "Fan 129"])
        expect(page.locator("#machines :checked")).to_have_count(2)

        page.goto(f"{url}/setup/sensors/new?topic=plc/fan")
        page.get_by_label("Find the machine").fill("129")
        page.get_by_label("Mounted on").select_option("bearing:b129")
        expect(page.locator("#converted")).to_contain_text("41 °C")

        page.goto(f"{url}/diagnose")
        page.locator("[name=bearing]").fill("b129")
        expect(page.locator("#bearings option")).to_have_count(1)


ROUTE = {"name": "cmms", "webhook": "hunter1", "secret": "hunter2"}


@pytest.mark.parametrize(
    "text",
    [
        "machines:\n- id: a\n\n#\nnotices:\n routes:\n - webhook: hunter1\n   secret: >\n    hunter2\n",
        f"notices: {{routes: [{json.dumps(ROUTE)}]}}\r\nmachines:\r\n  - id: a\r\n",
        json.dumps({"machines": [{"id": "a"}], "notices": {"routes": [ROUTE]}}, indent=0),
        f"{{\nmachines:\n  [{{id: a}}], notices: {{routes: [{json.dumps(ROUTE)}]}}\n}}",
        "machines: [{id: a}\n# mailto://me:hunter1@mail\nsecret: hunter2",
    ],
)
def test_no_layout_of_the_plant_file_shows_a_routes_secret(text):
    shown = "\n".join(differences([], without_secrets(text)))
    assert ("hunter" in shown, shown.count("(hidden)"), "id" in shown.replace("hidden", "")) == (
        False,
        2,
        True,
    )


@given(st.integers(0, 20), st.integers(0, 4), st.integers(0, 4))
def test_leaving_out_what_is_alike_changes_no_line_of_the_comparison(place, removed, added):
    old = [f"line {n}" for n in range(20)]
    new = [*old[:place], *(f"new {n}" for n in range(added)), *old[place + removed :]]
    assert differences(old, new)[1:] == list(unified_diff(old, new, lineterm="", n=2))[3:]
