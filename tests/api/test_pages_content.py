"""What the pages say, and what their forms do, with no JavaScript."""

import dataclasses
import re
import time
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import segno

from bearingwatch.api.pages.formats import Formats
from bearingwatch.errors import InputError
from bearingwatch.measurements import POSSIBLE_RANGES, Reading, Refusal
from bearingwatch.rules.knowledge import observations
from bearingwatch.storage import notices
from tests.api.site import DAY, HEALTHY, HOUR, MARKUP, bearing, figures_of, links_of, plant, text_of, trace_of
from tests.support.plants import plant_of

TABS = ("", "/charts", "/vibration", "/duty", "/log", "/parts")


def _follow(site, path, pattern):
    """Return the links of every page of a list."""
    links = []
    while path:
        page = site.get(path)
        links += links_of(page, pattern)
        path = next(iter(re.findall(r'rel="next" href="([^"]+)"', page.text)), "").replace("&amp;", "&")
    return links


def test_every_bearing_of_a_large_fleet_is_reached_worst_first(start):
    ids = [f"b{number:03}" for number in range(120)]
    fans = [{"id": f"fan-{n}", "speed_rpm": 1200} for n in range(60)]
    for fan, pair in zip(fans, zip(ids[::2], ids[1::2], strict=True), strict=True):
        fan["bearings"] = [bearing(each, 2000) for each in pair]
    site = start({"site": "lab", "machines": fans})
    for each in ids[:40]:
        site.run(each, 0.5)
    site.run("b119", 3, temperature_c=125)
    rows = _follow(site, "/", r"/bearings/\w+")
    assert rows[0] == "/bearings/b119"
    assert sorted(rows) == [f"/bearings/{each}" for each in ids]
    assert _follow(site, "/?health=critical", r"/bearings/\w+") == ["/bearings/b119"]
    assert len(_follow(site, "/?q=FAN+b11", r"/bearings/\w+")) == 10
    assert _follow(site, "/?q=%25", r"/bearings/\w+") == []
    assert len(set(_follow(site, "/alerts", r"/alerts/\d+"))) == len(site.alerts(open=True)) > 40
    assert "System life" in text_of(site.get("/?machine=fan-0"))


def test_a_plant_that_has_sent_nothing_is_told_where_to_publish(start):
    site = start({"site": "lab", "machines": [{"id": "m", "bearings": [{"id": "b", "designation": "6205"}]}]})
    for path in ("/", "/bearings/b"):
        assert f"-p {site.service.broker.port} -q 1 -t bearingwatch/lab/b/reading" in text_of(site.get(path))
    pages = ["/today", "/alerts", "/round", "/report", "/system", *(f"/bearings/b{tab}" for tab in TABS)]
    for path in pages:
        assert not re.search(r"\bNone\b[^. ]|\bnan\b", text_of(site.get(path))), path
    assert "speed_rpm" in text_of(site.get("/bearings/b/duty"))


def test_a_broker_that_is_open_to_the_network_is_named_as_the_pages_were_reached(start):
    site = start(plant(bearing("b")))
    site.service.settings = dataclasses.replace(site.service.settings, mqtt_host="0.0.0.0")
    for path in ("/", "/bearings/b", "/setup/sensors"):
        assert f"localhost:{site.service.broker.port}" in text_of(site.get(path)), path


def test_today_puts_the_critical_first_and_leaves_out_the_shelved(site):
    text = text_of(site.get("/today"))
    assert (
        text.index("Do now")
        < text.index("fan · hot")
        < text.index("fan · dry")
        < text.index("Lubrication round")
    )
    for alert in site.alerts(bearing="hot"):
        shelved = site.submit(f"/alerts/{alert.id}/shelve", days="3", text="No spare.")
    assert "Shelved until" in text_of(shelved)
    assert not re.search(r"\dT\d\d:", text_of(shelved))
    assert "fan · hot" not in text_of(site.get("/today"))


def test_a_guessed_load_is_labelled(start):
    site = start(plant(bearing("b", radial_load_n=None)))
    site.run("b", 1)
    assert "load guessed" in text_of(site.get("/"))
    assert "give “Radial load”" in text_of(site.get("/bearings/b"))


def test_trends_show_zones_normal_peaks_and_gaps_in_the_sites_units(start):
    display = {"temperature": "F", "velocity": "in/s"}
    site = start(plant(bearing("b", 20), timezone="Asia/Tokyo", display=display))
    site.run("b", 8 * 24, until_ago_h=60, every_s=1200, temperature_c=50, velocity_rms_mm_s=2.54)
    site.monitor.ingest([Reading("b", time.time() - 60 * 3600 + 60, velocity_rms_mm_s=25.4)], time.time())
    site.run("b", 12, every_s=1200, temperature_c=50, velocity_rms_mm_s=2.54)
    figures = figures_of(site.get("/bearings/b/charts"))
    heat, velocity = figures["Temperature"], figures["Vibration velocity"]
    assert trace_of(heat, "measured")["y"][-1] == pytest.approx(122, abs=1)
    band = list(filter(None, trace_of(heat, "expected")["y"]))
    assert 90 < min(band) < 122 < max(band) < 150
    assert heat["data"][0]["name"] == "expected"  # behind the line
    assert None in trace_of(heat, "measured")["y"]
    assert max(filter(None, trace_of(velocity, "range")["y"])) == 1
    zones = {shape["label"]["text"]: shape["y0"] for shape in velocity["layout"]["shapes"]}
    assert zones["zone C"] == pytest.approx(4.5 / 25.4, rel=0.001)
    last = datetime.fromisoformat(trace_of(heat, "measured")["x"][-1]).replace(tzinfo=ZoneInfo("Asia/Tokyo"))
    assert last.timestamp() == pytest.approx(time.time(), abs=3600)
    assert re.search(r"122 °F.*0\.(1|099)\d* in/s", text_of(site.get("/")))
    hotter = site.get("/bearings/b/duty", temperature_c="122", load_factor="100,0")
    assert re.search(r"Life would be (1|1\.0\d|0\.99\d) ×", text_of(hotter))  # 122 °F is what it runs at


def test_a_regrease_takes_two_taps_and_can_be_undone(site):
    (link,) = set(links_of(site.get("/today"), r"/bearings/dry/log/regreased[^\"]*"))
    fields = dict(re.findall(r'<input[^>]* name="(\w+)" value="([^"]*)"', site.get(link).text))
    assert (fields["grease"], fields["back"]) == ("Alvania 2", "/today")
    site.submit("/bearings/dry/log/regreased", **fields)
    done = site.submit("/bearings/dry/log/regreased", **fields)  # a double tap
    assert done.url.path == "/today"
    assert "Regreasing is overdue" not in text_of(done)
    (event,) = site.json("/bearings/dry/events")["items"]
    assert event["details"] == {"grease": "Alvania 2", "quantity_g": float(fields["quantity_g"])}
    undone = site.submit(re.search(r'action="(/events/\d+/undo)"', done.text)[1], back="/today")
    assert "Regreasing is overdue" in text_of(undone)
    assert "Undone" not in text_of(site.get("/today"))


def test_another_grease_is_logged_only_after_its_warning(site):
    path = "/bearings/dry/log/regreased"
    assert "should not be mixed with Alvania 2" in text_of(site.submit(path, grease="Raremax AF-I"))
    assert site.json("/bearings/dry/events")["items"] == []
    site.submit(path, grease="Raremax AF-I", warned_of="Raremax AF-I")
    assert "should not be mixed" in text_of(site.get("/bearings/dry/log"))
    assert 'value="Raremax AF-I" maxlength' in site.get(path).text
    site.submit("/bearings/dry/log/replaced")
    assert 'value="Alvania 2" maxlength' in site.get(path).text
    assert "Past lives" in text_of(site.get("/bearings/dry/log"))


def test_an_older_regrease_is_judged_on_request_and_sparse_friction_beside_dense_heat(start):
    site = start(plant(bearing("b", 30)))
    site.run("b", 96, until_ago_h=120, temperature_c=45)
    site.run("b", 120, temperature_c=45)
    for hours, until_ago_h, level_g in ((96, 121, 0.6), (96, 24, 0.3)):
        only = dict.fromkeys(HEALTHY) | {"acceleration_rms_g": level_g}
        site.run("b", hours, until_ago_h, every_s=DAY, **only)
    for ago_h in (120, 1):
        site.post("/bearings/b/events", {"kind": "regreased", "time": time.time() - ago_h * HOUR}, 201)
    log = site.get("/bearings/b/log")
    assert "Too early to tell" in text_of(log)
    [link] = links_of(log, r"/bearings/b/log\?judge=[^\"]+")
    assert "The regrease helped" in text_of(site.get(link))


def test_backdated_work_is_read_in_the_sites_zone_and_judged(start):
    site = start(plant(bearing("b", 30), timezone="Asia/Kolkata"))
    site.run("b", 24, until_ago_h=36, temperature_c=60)
    site.run("b", 36, temperature_c=45)
    then = (datetime.now(ZoneInfo("Asia/Kolkata")) - timedelta(hours=36)).replace(second=0, microsecond=0)
    site.submit("/bearings/b/log/regreased", when=f"{then:%Y-%m-%dT%H:%M}", quantity_g="0,0045 kg")
    (event,) = site.json("/bearings/b/events")["items"]
    assert (datetime.fromisoformat(event["time"]), event["details"]) == (then, {"quantity_g": 4.5})
    for tab in ("log", "charts"):
        assert "The regrease helped" in text_of(site.get(f"/bearings/b/{tab}"))


@pytest.mark.parametrize(
    "fields",
    [{"when": "2999-01-01T00:00"}, {"when": "0001-01-01T00:00"}, {"when": "x"}, {"quantity_g": "lots"}],
)
def test_a_refused_form_keeps_what_was_typed(site, fields):
    refused = site.submit("/bearings/dry/log/regreased", note="Nipple was blocked.", **fields)
    assert (refused.status_code, "Nipple was blocked." in refused.text) == (422, True)
    assert site.json("/bearings/dry/events")["items"] == []


def test_every_row_of_the_makers_tables_leads_to_advice(start):
    site = start(plant(bearing("b", designation="SRB11020"), machine={"speed_rpm": 10}))
    lists = set(links_of(site.get("/bearings/b/symptoms/noise"), r"/bearings/b/symptoms/\w+"))
    links = [link for path in lists for link in links_of(site.get(path), r"/bearings/b/advice/[\w-]+")]
    assert sorted(links) == sorted(f"/bearings/b/advice/{row.id}" for row in observations())
    for row in observations():
        assert row.remedy in text_of(site.get(f"/bearings/b/advice/{row.id}"))
    site.submit("/bearings/b/log/observed", observation="koyo-noise-dirt")
    assert "Irregular crunching" in text_of(site.get("/bearings/b/log"))


def test_the_round_lists_grease_and_grams_of_what_is_due(start):
    site = start(
        plant(
            bearing("unit", 400, designation="UCP208"),
            bearing("sealed", 4000, designation="6205-2RS"),
            bearing("new", 0),
        )
    )
    text = text_of(site.get("/round"))
    grams = site.json("/bearings/unit")["grease"]["quantity_g"]
    assert f"Alvania S3 {grams:g} g" in text
    assert "sealed" not in text
    assert "fan · new" not in text


def test_a_label_leads_to_the_bearing_at_the_plants_address(start):
    site = start(plant(bearing("lüfter"), url="https://bearings.example.com"))
    code = segno.make_qr("https://bearings.example.com/bearings/l%C3%BCfter", error="q")
    assert code.svg_data_uri(omitsize=True).replace("'", "&#39;") in site.get("/labels").text
    assert "lüfter" in text_of(site.get("/bearings/l%C3%BCfter"))


def test_the_system_page_says_what_is_refused_and_failing(site):
    site.monitor.ingest([Refusal("unmapped", "no source takes it", "plant/x", b"\xff")] * 2, time.time())
    site.service.plant_watcher.refusal = "plant.yaml line 3: bad"
    with site.monitor.transaction():
        connection = site.monitor.connection
        notices.post(
            connection, "shift", notices.Notice("1", "test", "lab", "", "info", "Hot", "", ""), time.time()
        )
        notices.mark_failed(connection, notices.newest_notices(connection, 1)[0], "mail server said no")
    text = text_of(site.get("/system"))
    for part in (
        "Unmapped topic 2 ×",
        "plant/x No source takes it. \\xff",
        "line 3: bad",
        "mail server said no",
    ):
        assert part in text
    assert "plant file was refused" in text_of(site.get("/"))


def test_a_window_is_planned_shown_and_ended(site):
    end = f"{datetime.now(ZoneInfo('UTC')) + timedelta(hours=2):%FT%R}"
    assert site.submit("/windows", end="2020-01-01T00:00").status_code == 422
    assert "On now" in text_of(site.submit("/windows", machine="fan", end=end))
    assert "No notices are sent until" in text_of(site.get("/alerts/1"))
    assert "None is on or planned" in text_of(site.submit("/windows/1/end"))


def test_markup_stays_text_on_every_page(start):
    site = start(
        plant(bearing("b", 2000, name=MARKUP, lubricant=MARKUP), machine={"name": MARKUP}, name=MARKUP)
    )
    site.run("b", 3, temperature_c=125)
    site.monitor.ingest([Reading("b", time.time(), axis="</script><b>", temperature_c=125.0)], time.time())
    site.monitor.ingest([Refusal("malformed", MARKUP, MARKUP, MARKUP.encode())], time.time())
    for action in ("comment", "assign", "shelve", "close"):
        site.submit(f"/alerts/1/{action}", text=MARKUP, finding="confirmed")
    site.post(
        "/bearings/b/events",
        {"kind": "regreased", "note": MARKUP, "grease": MARKUP, "observation": MARKUP},
        201,
    )
    site.post("/windows", {"end": time.time() + DAY, "machine": "fan", "reason": MARKUP}, 201)
    pages = [site.get(f"/bearings/b{tab}") for tab in (*TABS, "/log/regreased") if tab != "/charts"]
    pages += [site.get(path) for path in ("/today", "/alerts", "/alerts/1", "/labels", "/windows", "/system")]
    pages.append(site.get("/machines/fan"))
    pages += [
        site.get("/", q=MARKUP),
        site.get("/round", days=3000),
        site.http.get("/", params={"machine": MARKUP}),
    ]
    for page in pages:
        assert MARKUP in text_of(page), page.url
        assert not re.search(r"<script>|<img src=x", page.text), page.url
        assert "script-src 'self';" in page.headers["content-security-policy"]
    assert "<b>" not in site.get("/bearings/b/charts").text
    assert trace_of(figures_of(site.get("/bearings/b/charts"))["Temperature"], "&lt;/script&gt;&lt;b&gt;")


def test_odd_addresses_get_a_page_and_no_500(site):
    for path in (
        *(f"/alerts/{2**70}", "/alerts/999", "/alerts?after=x", "/bearings/%00", "/static/..%2Fassets.py"),
        *(
            f"/?page={2**70}",
            "/round?days=0",
            "/labels?bearing=x",
            f"/bearings/good/vibration?waveform={2**70}",
        ),
        *(
            f"/bearings/good/duty?{each}"
            for each in ("speed_rpm=nan", "load_factor=-1", "cleanliness=x", "designation=x")
        ),
    ):
        response = site.http.get(path)
        assert (response.status_code in (404, 422), 'role="alert"' in response.text) == (True, True), path
    assert site.submit("/alerts/1/shelve", days="nan").status_code == 422


def test_extreme_readings_and_deep_details_break_no_page(start):
    site = start(plant(*(bearing(each) for each in ("low", "high", "idle"))))
    for name, end in (("low", 0), ("high", 1)):
        values = {quantity: limits[end] for quantity, limits in POSSIBLE_RANGES.items()}
        site.monitor.ingest(
            [Reading(name, time.time() - 1800 * step, **values) for step in range(6)], time.time()
        )
    site.run("idle", 3, radial_load_n=0.0, axial_load_n=0.0, speed_rpm=1e-300)
    for depth in range(20, 1100, 30):
        body = f'{{"kind": "regreased", "grease": "a", "more": {"[" * depth}{"]" * depth}}}'
        sent = site.http.post(
            "/api/v1/bearings/idle/events", content=body, headers={"Content-Type": "application/json"}
        )
        assert sent.status_code in (201, 400, 422)
    for name in ("low", "high", "idle"):
        for tab in TABS:
            site.get(f"/bearings/{name}{tab}")
        for route in ("events", "trend", "replacement"):
            site.get(f"/api/v1/bearings/{name}/{route}")
    site.get("/machines/fan/charts")
    for path in (
        "/",
        "/machines/fan",
        "/today",
        "/round?days=3000",
        "/api/v1/machines",
        "/api/v1/exports/bearings.csv",
    ):
        site.get(path)


def test_the_chart_library_is_our_own_compressed_cached_and_only_where_needed(site):
    for path in ("/", "/today", "/alerts/1", "/bearings/good/log"):
        assert "plotly" not in site.get(path).text
    page = site.get("/bearings/good").text
    assert not re.search(r'(src|href)="(https?:)?//', page)
    library = site.get(re.search(r'src="([^"]*plotly[^"]*)"', page)[1])
    assert library.headers["content-encoding"] == "gzip"
    assert "immutable" in library.headers["cache-control"]
    assert "plotly.js" in library.text[:100]


def test_times_and_lives_are_worded_without_false_precision():
    now_s = datetime(2026, 10, 24, 22, 30, tzinfo=ZoneInfo("UTC")).timestamp()
    fmt = Formats(plant_of(plant(bearing("b"), timezone="Europe/Berlin")), now_s)
    assert [fmt.when(now_s - back) for back in (0, 3600, 400 * DAY)] == [
        "today 00:30",
        "yesterday 23:30",
        "20 Sep 2025 00:30",
    ]
    assert [fmt.due(now_s + left) for left in (-3 * DAY, 0, 7200, 1e15)] == [
        "3 days overdue",
        "Due now",
        "Due in 2 h",
        "No date yet",
    ]
    lives = [fmt.life_range(*each) for each in ((9.67, 143.9), (35_432, 3e5), (3e5, 9e5), (None, None))]
    assert [each.replace("\xa0", " ") for each in lives] == [
        "9.7 to 140 h",
        "over 35,000 h",
        "over 200,000 h",
        "–",
    ]
    with pytest.raises(InputError, match="clocks change"):
        fmt.from_field("2026-10-25T02:30")
