"""Readings taken by hand, recordings, photos, and what a replacement found."""

import io
import re
import time

import numpy as np
import pytest
from PIL import Image

from bearingwatch.api.pages.words import CONDITIONS
from bearingwatch.monitor.retention import Housekeeper
from bearingwatch.times import parse_time, rfc3339
from tests.api.forms import send
from tests.api.site import DAY, bearing, links_of, picture, plant, text_of
from tests.support.environment import wait_for


def by_hand(name, **fields):
    return bearing(name, measured="by_hand", **fields)


def readings(site, name):
    return [each["values"] for each in site.json(f"/bearings/{name}/readings")["items"]]


def test_the_round_has_the_points_that_are_due_in_walking_order(start):
    def machine(name, *bearings, **fields):
        return {"id": name, "speed_rpm": 1200, "bearings": list(bearings), **fields}

    machines = [
        machine("a", by_hand("a1"), bearing("wired"), area="Roof"),
        machine("b", by_hand("fresh"), by_hand("weekly", measure_every_d=7), area="Cellar"),
        machine("c", by_hand("c1"), by_hand("nearly"), area="Roof"),
        machine("d", by_hand("d1"), area="Cellar", round_order=1),
    ]
    site = start({"machines": machines})
    for name, days_ago in (("fresh", 10), ("weekly", 10), ("nearly", 28)):
        site.post(
            f"/bearings/{name}/readings", {"time": time.time() - days_ago * DAY, "temperature_c": 41}, 201
        )

    def listed(**query):
        return re.findall(r'data-bearing="/bearings/(\w+)"', site.get("/measure", **query).text)

    assert listed() == ["d1", "weekly", "a1", "c1", "nearly"]
    assert listed(area="Cellar", every=1) == ["d1", "fresh", "weekly"]
    assert "Last 41 °C" in text_of(site.get("/measure"))
    assert "Measuring round 5 points are due" in text_of(site.get("/today"))


@pytest.mark.parametrize("is_rolled_up", [False, True])
def test_a_reading_by_hand_is_found_behind_those_of_a_drive(start, is_rolled_up):
    site = start(plant(by_hand("de")))
    site.post("/bearings/de/readings", {"time": time.time() - DAY, "velocity_rms_mm_s": 2.5}, 201)
    site.run("de", 20, temperature_c=None, velocity_rms_mm_s=None)
    if is_rolled_up:
        Housekeeper(site.monitor).tidy(time.time())
    assert "No point is due" in text_of(site.get("/measure"))
    assert "Last 2.5 mm/s" in text_of(site.get("/measure", every=1))


def test_the_lubrication_round_goes_in_walking_order_and_by_area(start):
    machines = [
        {
            "id": name,
            "speed_rpm": 1200,
            "area": area,
            "bearings": [bearing(f"{name}1", 2000, measured="never")],
        }
        for name, area in (("c", "Roof"), ("b", "Cellar"), ("a", "Roof"))
    ]
    site = start({"machines": machines})
    site.monitor.check_silence(time.time(), 0)
    assert links_of(site.get("/round"), r"/bearings/\w+") == ["/bearings/c1", "/bearings/a1", "/bearings/b1"]
    assert links_of(site.get("/round", area="Cellar"), r"/bearings/\w+") == ["/bearings/b1"]


def test_a_reading_that_ends_an_alert_leads_to_its_finding(start):
    site = start(plant(by_hand("de")))
    site.post("/bearings/de/readings", {"time": time.time() - DAY, "velocity_rms_mm_s": 5}, 201)
    [alert] = site.alerts()
    page = send(site.http, site.get("/bearings/de/measure"), velocity_rms_mm_s="1.5")
    assert f'<a href="/alerts/{alert.id}">Say what you found' in page.text


def test_a_slip_is_queried_and_a_double_tap_counts_once(start):
    site = start(plant(by_hand("de")))
    site.post("/bearings/de/readings", {"time": time.time() - 30 * DAY, "velocity_rms_mm_s": 4.0}, 201)
    form = site.get("/bearings/de/measure")
    for slip in ("45", "0,45"):
        queried = send(site.http, form, velocity_rms_mm_s=slip)
        assert (queried.status_code, "data-query hidden" in queried.text) == (422, False)
    for _ in range(2):
        saved = send(site.http, form, velocity_rms_mm_s="4,4", temperature_c="48")
    assert "Saved: 4.4 mm/s, 48 °C" in text_of(saved)
    send(site.http, form, velocity_rms_mm_s="45", confirmed="on")
    assert [each["velocity_rms_mm_s"] for each in readings(site, "de")] == [4.0, 4.4, 45]
    assert send(site.http, form, temperature_c="480", confirmed="on").status_code == 422


def test_readings_are_typed_in_the_sites_units(start):
    site = start(plant(by_hand("de"), display={"temperature": "F", "velocity": "in/s"}))
    send(site.http, site.get("/measure"), "/bearings", velocity_rms_mm_s="0.125", temperature_c="122")
    assert readings(site, "de") == [{"velocity_rms_mm_s": 3.175, "temperature_c": 50}]


def test_the_api_takes_an_mqtt_readings_payload_once_and_names_what_it_left_out(start):
    site, taken = start(plant(by_hand("de"))), rfc3339(round(time.time()) - 60)
    listed = [{"time": taken, "temperature_c": 41}, {"time": taken, "temperature_c": 900}]
    for _ in range(2):
        reply = site.post("/bearings/de/readings", listed, 201)
    assert (reply["accepted"], reply["status"]["readings"]) == (1, 1)
    assert ["item 2: temperature_c 900" in each for each in reply["refused"]] == [True]
    assert "temperature_c" in site.post("/bearings/de/readings", {"temperatur": 41}, 422)["detail"]
    site.post("/bearings/de/readings", [], 422)


def test_an_uploaded_recording_is_kept_once_and_gives_a_reading(start):
    site = start(plant(by_hand("de")))
    np.save(file := io.BytesIO(), np.random.default_rng(1).normal(0, 0.1, 24_000))
    form, typed = site.get("/diagnose", bearing="de"), {"unit": "g", "sample-rate": "12000"}
    upload = {"file": ("de.npy", file.getvalue())}
    assert "Kept with" not in send(site.http, form, files=upload, keep="", **typed).text
    for _ in range(2):
        assert "Kept with fan · de" in text_of(send(site.http, form, files=upload, **typed))
    (reading,) = wait_for(lambda: readings(site, "de"), "the analysis")
    assert reading["acceleration_rms_g"] == pytest.approx(0.1, rel=0.05)
    with site.monitor.locked():
        assert site.monitor.connection.execute("SELECT count(*) FROM waveforms").fetchone() == (1,)


def test_a_photo_is_kept_upright_small_and_without_the_cameras_notes(start):
    site, notes = start(plant(bearing("de"))), Image.Exif()
    notes.update({0x0112: 6, 0x010F: "Camera maker"})  # held on its side
    photo = {"photo": ("IMG.jpg", picture((4000, 3000), "JPEG", exif=notes))}
    for _ in range(2):
        send(site.http, site.get("/bearings/de/log/observed"), files=photo, note="Leaking seal")
    (link,) = links_of(site.get("/bearings/de/log"), r"/photos/\d+")
    kept = site.get(link)
    assert (kept.headers["content-type"], b"Camera maker" in kept.content) == ("image/jpeg", False)
    assert Image.open(io.BytesIO(kept.content)).size == (1500, 2000)


@pytest.mark.parametrize(
    ("contents", "said"),
    [
        (lambda: [b"<svg xmlns='http://www.w3.org/2000/svg'/>"], "is not a picture"),
        (lambda: [picture((400, 400))[:-400]], "is not a picture, or is damaged"),
        (lambda: [picture() + bytes(20 * 2**20)], "over the limit of 20 MB"),
        (lambda: [_blank((9000, 8000))], "over the limit of 64 megapixels"),
        (lambda: [picture()] * 4, "up to 3 photos"),
    ],
)
def test_what_is_no_photo_or_too_large_is_refused_and_the_note_is_not_lost(start, contents, said):
    site, files = start(plant(bearing("de"))), [("photo", ("a.jpg", each)) for each in contents()]
    page = send(site.http, site.get("/bearings/de/log/observed"), files=files, note="Leaking seal")
    assert (page.status_code, said in text_of(page), "Leaking seal" in page.text) == (422, True, True)
    assert site.json("/bearings/de/events")["items"] == []


def _blank(size):
    Image.new("1", size).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.mark.parametrize("path", ["/setup/upload", "/bearings/hot/log/observed", "/alerts/1/close"])
def test_an_upload_past_its_limit_is_refused_before_it_is_read(site, path):
    headers = {"Content-Type": "multipart/form-data; boundary=a", "Content-Length": str(65 * 2**20)}
    response = site.http.post(path, content=b"--a", headers=headers)
    assert (response.status_code, "over the limit" in response.text) == (413, True)


def report(site, follow_up, **typed):
    form = site.get("/bearings/de/advice/koyo-noise-flaking")
    return send(site.http, form, "/bearings/de/log", follow_up=follow_up, **typed)


def standing(site):
    return [(each.rule, each.severity) for each in site.alerts(standing=True)]


@pytest.fixture(params=["sensor", "never"])
def quiet(start, request):
    site = start(plant(bearing("de", measured=request.param)))
    if request.param == "sensor":
        site.run("de", 2, until_ago_h=-0.01)  # its clock is ahead
    return site


def test_a_noise_is_recorded_or_becomes_a_job_that_stands_until_it_is_closed(quiet):
    report(quiet, "")
    assert quiet.json("/jobs")["items"] == []
    report(quiet, "soon", note="Worse when cold.")
    (job,), (alert,) = quiet.json("/jobs")["items"], quiet.json("/alerts")["items"]
    assert (job["title"], alert["action"]) == ("Reported: Loud, regular hammering", "Replace the bearing.")
    assert alert["seen"][0].endswith("Worse when cold.")
    assert parse_time(job["due"]) == pytest.approx(time.time() + 14 * DAY, abs=60)
    report(quiet, "now")
    quiet.post("/bearings/de/events", {"kind": "regreased"}, 201)
    quiet.run("de", 0.2)
    assert (standing(quiet), quiet.json("/bearings/de")["health"]) == (
        [("reported_fault", "critical")],
        "critical",
    )

    quiet.post(f"/alerts/{alert['id']}/close", {"finding": "no_fault"})
    assert (standing(quiet), quiet.json("/bearings/de")["health"] == "critical") == ([], False)
    report(quiet, "soon", note="It is back.")
    assert standing(quiet) == [("reported_fault", "warning")]


def test_a_backdated_report_is_taken_back_by_undoing_it(quiet):
    def logged(follow_up):
        event = {"kind": "observed", "follow_up": follow_up, "time": time.time() - DAY}
        return quiet.post("/bearings/de/events", event, 201)["id"]

    first, second = logged("soon"), logged("now")
    assert standing(quiet) == [("reported_fault", "critical")]
    quiet.post(f"/events/{second}/undo")
    assert standing(quiet) == [("reported_fault", "warning")]
    quiet.post(f"/events/{first}/undo")
    assert standing(quiet) == []


@pytest.mark.parametrize(
    ("condition", "finding"), [("damaged", "confirmed"), ("good", "no_fault"), ("", "replaced")]
)
def test_what_a_replacement_found_is_the_finding_and_stands_in_the_report(start, condition, finding):
    site = start(plant(bearing("de")))
    site.run("de", 2)
    report(site, "soon")
    send(site.http, site.get("/bearings/de/log/replaced"), condition=condition)
    assert [(each.state, each.finding) for each in site.alerts()] == [("closed", finding)]
    assert [each["condition"] for each in site.json("/report")["lives"]] == [condition or None]
    assert CONDITIONS.get(condition, "Nobody said") in text_of(site.get("/report"))
    site.post(f"/events/{site.json('/bearings/de/events')['items'][0]['id']}/undo")
    assert [(each.state, each.finding) for each in site.alerts()] == [("unacknowledged", None)]


def test_a_reading_by_hand_gets_its_verdict_at_once(start):
    site = start(plant(by_hand("de")))
    page = send(site.http, site.get("/bearings/de/measure"), velocity_rms_mm_s="8")
    assert re.search("Critical ?Saved: 8 mm/s Zone D: damaging. .* Stop or slow the machine", text_of(page))
