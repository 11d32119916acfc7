"""Jobs, and the pages that lead with the machine."""

import re
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.api.pages.machine_drawing import drawing_of
from bearingwatch.monitor.retention import Housekeeper
from bearingwatch.times import rfc3339
from tests.api.forms import send
from tests.api.site import DAY, MARKUP, bearing, figures_of, links_of, text_of, trace_of
from tests.support.plants import plant_of

SHAKEN = ("fan-1", "fan-2", "fan-3")


def machine(id, *bearings, **fields):
    fitted = [bearing(each) if isinstance(each, str) else each for each in bearings]
    return {"id": id, "speed_rpm": 1200, "vibration_class": "group2_flexible", "bearings": fitted, **fields}


@pytest.fixture
def works(start):
    """The fan shakes on three bearings, the critical pump on its one, and the mixer runs well."""
    machines = [
        machine("fan", *SHAKEN, area="Roof", next_stop=rfc3339(round(time.time()) + 5 * DAY)),
        machine("pump", "pump-1", criticality="high", area="Cellar"),
        machine("mixer", "mixer-1", area="Cellar"),
    ]
    site = start({"site": "lab", "machines": machines})
    for each in (*SHAKEN, "pump-1"):
        site.run(each, 3, velocity_rms_mm_s=5.5)
    site.run("mixer-1", 3)
    return site


def test_the_api_lists_a_job_for_each_cause_with_critical_machines_first(works):
    pump, fan = works.all_items("/api/v1/jobs?limit=1")
    assert (pump["machine"], fan["machine"], sorted(fan["bearings"])) == ("pump", "fan", list(SHAKEN))
    alerts = works.json("/alerts", machine="fan")["items"]
    assert sorted(fan["alerts"]) == sorted(each["id"] for each in alerts)
    assert (fan["title"], fan["due"]) == (alerts[0]["title"], alerts[0]["due"])
    assert works.json("/jobs", machine="fan")["items"] == [fan]
    assert works.http.get("/api/v1/jobs?machine=fen").status_code == 404
    works.post(f"/alerts/{pump['id']}/close", {"finding": "confirmed"})
    assert works.json("/jobs")["items"] == [fan]


def test_the_fleet_and_today_lead_with_the_machine(works):
    assert links_of(works.get("/"), r"/machines/\w+")[-1] == "/machines/mixer"
    assert links_of(works.get("/", area="Cellar"), r"/machines/\w+") == ["/machines/pump", "/machines/mixer"]
    assert links_of(works.get("/", q="roof fan-2"), r"/bearings/[\w-]+") == ["/bearings/fan-2"]
    assert "0 machines found" in text_of(works.get("/", area="Cellar", q="fan"))
    today = text_of(works.get("/today"))
    assert today.count("Vibration is too high") == 2
    assert today.index("pump · pump-1") < today.index("fan · 3 bearings")


def test_a_job_is_acted_on_as_a_whole_but_for_an_alert_that_its_page_did_not_show(works):
    first, second, third = sorted(alert.id for alert in works.alerts(machine="fan"))
    assert links_of(works.get(f"/alerts/{third}"), r"/jobs/\d+") == [f"/jobs/{first}"]
    works.submit(f"/jobs/{third}/assign", alerts=[first, second, third], text=MARKUP)
    assert f"For {MARKUP}" in text_of(works.get(f"/jobs/{second}"))
    assert "It can wait for the stop on" in text_of(works.get(f"/jobs/{second}"))
    assert works.submit(f"/jobs/{first}/close", alerts=[first, second], finding="mended").status_code == 422
    works.submit(f"/jobs/{first}/shelve", alerts=[first, second, third], days=3)
    assert "fan · 3 bearings" not in text_of(works.get("/today"))
    [of_pump] = works.alerts(machine="pump")
    for _ in range(2):  # a double tap
        done = works.submit(f"/jobs/{first}/close", alerts=[first, second, of_pump.id], finding="confirmed")
    assert done.url.path == "/machines/fan"
    assert {alert.id for alert in works.alerts(open=True)} == {third, of_pump.id}
    for each in (first, third):
        assert f'action="/alerts/{each}/comment"' in works.get(f"/jobs/{each}").text


def test_a_card_acknowledges_all_the_alerts_that_it_names(start):
    site = start({"machines": [machine("fan", "a")]})
    site.run("a", 3, temperature_c=125)
    [job] = site.json("/jobs")["items"]
    assert len(job["alerts"]) > 1
    assert send(site.http, site.get("/today"), "/jobs").url.path == "/today"
    assert {alert.state for alert in site.alerts()} == {"acknowledged"}


def test_the_form_of_a_machine_in_use_gives_no_grease_date_that_the_log_could_belie(works):
    assert re.search(r"Grease every \d+ days", text_of(works.get("/setup/machines/fan")))
    assert "Grease due" in text_of(works.get("/setup/new-machine", like="fan"))


def test_a_window_for_one_bearing_is_not_shown_as_its_machines(works):
    works.post("/windows", {"bearing": "fan-1", "end": time.time() + DAY}, 201)
    assert "No notices are sent" in text_of(works.get("/bearings/fan-1"))
    assert "No notices are sent" not in text_of(works.get("/machines/fan"))


def test_the_bearings_trends_share_one_time_axis_in_the_sites_units(start):
    fitted = [bearing("a", name=MARKUP), bearing("b"), bearing("unheard")]
    site = start({"machines": [machine("fan", *fitted)], "display": {"temperature": "F"}})
    assert "nothing to draw" in text_of(site.get("/machines/fan/charts"))
    site.run("a", 6, temperature_c=50)
    site.run("b", 3, temperature_c=60)
    page = site.get("/machines/fan/charts")
    [figure] = figures_of(page).values()
    titles = [each["text"] for each in figure["layout"]["annotations"]]
    axis = f"y{titles.index('<b>Temperature, °F</b>') + 1}"
    heat = {trace["name"][0]: trace["y"][-1] for trace in figure["data"] if trace["yaxis"] == axis}
    assert heat == pytest.approx({"1": 122, "2": 140}, abs=1)
    assert [name for name in figure["layout"] if name.startswith("xaxis")] == ["xaxis"]
    assert not any("<" in trace["name"] for trace in figure["data"])


def test_the_strip_shows_when_the_machine_ran_stood_and_was_not_heard(start):
    site = start({"machines": [machine("fan", "a")]})
    site.run("a", 6, until_ago_h=18)
    site.run("a", 6, until_ago_h=12, speed_rpm=0, velocity_rms_mm_s=0.1)
    site.run("a", 3)
    [figure] = figures_of(site.get("/machines/fan/charts", days=1)).values()
    [shares] = trace_of(figure, "running")["z"]
    assert [shares[len(shares) * hour // 24] for hour in (3, 9, 19, 23)] == [100, 0, None, 100]


def test_the_strip_of_a_year_shows_the_days_whose_readings_are_gone(start):
    site = start({"machines": [machine("fan", bearing("a", 400))], "retention": {"readings_days": 7}})
    site.run("a", 96, until_ago_h=24 * 296, every_s=3600)
    site.run("a", 96, until_ago_h=24 * 200, every_s=3600, speed_rpm=0, velocity_rms_mm_s=0.1)
    site.run("a", 3)
    for days_later in (0, 8):
        Housekeeper(site.monitor).tidy(time.time() + days_later * DAY)
    [figure] = figures_of(site.get("/machines/fan/charts", days=365)).values()
    [shares] = trace_of(figure, "running")["z"]
    assert [shares[len(shares) * day // 300] for day in (2, 50, 98)] == [100, None, 0]


def test_a_bearing_that_no_one_measures_does_not_hide_its_machines_health(start):
    unmeasured = {"measured": "never"}
    machines = [machine("fan", "a", bearing("b", **unmeasured)), machine("idler", bearing("c", **unmeasured))]
    site = start({"machines": machines})
    site.run("a", 3)
    heard = site.json("/bearings/a")["health"]
    assert (
        [each["health"] for each in site.json("/machines")["items"]] == [heard, "unknown"] != ["unknown"] * 2
    )
    assert links_of(site.get("/"), r"/machines/\w+") == ["/machines/idler", "/machines/fan"]
    assert f"fan {heard.capitalize()}" in text_of(site.get("/machines/fan"))


def drawn(fields):
    return drawing_of(plant_of({"machines": [fields]}).file.machines[0], {})


def test_a_drive_train_is_drawn_from_the_motor_to_the_driven_end():
    shafts = ("motor", "motor", "in", "out")
    drawing = drawn(
        machine(
            "pump",
            *(bearing(f"b{number}", shaft=shaft) for number, shaft in enumerate(shafts)),
            poles=4,
            vanes=6,
            couplings=[{"driver": "motor", "driven": "in"}],
            gears=[{"driver": "in", "driven": "out", "teeth": "20/80"}],
        )
    )
    items = [(each.column, each.row, each.number) for each in drawing.bearings]
    items += [(each.column, each.row, each.kind) for each in drawing.parts]
    assert [item[1:] for item in sorted(items)] == [
        *((0, each) for each in (1, "motor", 2, "coupling", 3, "gear")),
        *((1, each) for each in (4, "vanes")),
    ]
    assert {shaft.name: shaft.speed_rpm for shaft in drawing.shafts} == {
        "motor": 1200,
        "in": 1200,
        "out": 300,
    }


SHAFTS = st.sampled_from(["main", "a", "b", "c", "d"])
LINK_FIELDS = {"couplings": {}, "gears": {"teeth": "20/20"}, "belts": {"pulleys_mm": [90, 90]}}


@given(
    st.lists(st.tuples(SHAFTS, st.booleans()), min_size=1, max_size=6),
    st.lists(st.tuples(st.sampled_from(list(LINK_FIELDS)), SHAFTS, st.none() | SHAFTS), max_size=6),
)
def test_any_machine_is_drawn_whole_with_nothing_on_top_of_another(seats, links):
    fields = machine("m", poles=4, vanes=5)
    for number, (shaft, is_geared) in enumerate(seats):
        ratio = 0.5 if is_geared and shaft == "main" else 1
        fields["bearings"].append(bearing(f"b{number}", shaft=shaft, speed_ratio=ratio))
    links = [link for link in links if link[1] != link[2]]
    for kind, driver, driven in links:
        fields.setdefault(kind, []).append({"driver": driver, "driven": driven, **LINK_FIELDS[kind]})
    drawing = drawn(fields)
    assert sorted(each.number for each in drawing.bearings) == list(range(1, len(seats) + 1))
    assert len(drawing.parts) == len(links) + 2
    cells = [(each.row, each.column) for each in drawing.bearings]
    cells += [(row, part.column) for part in drawing.parts for row in range(part.row, part.to_row + 1)]
    assert len(set(cells)) == len(cells)
    assert all(row < drawing.rows and column < drawing.columns for row, column in cells)
