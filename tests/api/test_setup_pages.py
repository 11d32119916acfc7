"""Setting a plant up through its pages."""

import json
import re

import pytest

from bearingwatch.api.pages.fields import changes_in
from bearingwatch.api.pages.machine_fields import BEARING_FIELDS, DRIVE_FIELDS, MACHINE_FIELDS
from bearingwatch.api.pages.setup import notices
from bearingwatch.plant.editing.templates import templates
from tests.api.forms import send
from tests.api.site import MARKUP, PASSWORD, text_of
from tests.support.environment import wait_for
from tests.support.receivers import MailServer, WebhookReceiver
from tests.support.server import publish

PLANT = """\
site: lab
machines:
  - id: fan          # by the door
    speed_rpm: 1 200
    vibration_class: group2_flexible
    lubricant: {name: Own mix, viscosity_40_mm2_s: 150}
    bearings:
      - {id: de, designation: 6308, radial_load_n: 3.5 kN, installed: 2026-01-05T06:30}
      - {id: nde, designation: 6308, measured_at: de}
"""


@pytest.fixture
def site(start):
    site = start(PLANT)
    site.file = site.service.plant.path
    site.fill = lambda path, action="", **typed: send(site.http, site.get(path), action, **typed)
    return site


def written(site, machine):
    return site.json(f"/plant/machines/{machine}")


def test_each_template_gives_a_machine_with_its_life_and_grease(site):
    for key, template in templates().items():
        typed = {"name": key, "speed_rpm": "1480", "power_kw": "30", "pitch_diameter_mm": "200"}
        for row, bearing in enumerate(template.machine["bearings"]):
            typed[f"b{row}_designation"] = "6310"
            typed |= {f"b{row}_speed_ratio": "19/83"} if "shaft" in bearing else {}
        preview = send(site.http, site.get("/setup/new-machine", template=key), **typed)
        lives = re.findall(r"Basic life \(L10\) [\d,]+ h .*? Grease .*? What this assumes", text_of(preview))
        assert len(lives) == len(template.machine["bearings"]), text_of(preview)
        saved = send(site.http, preview, do="save")
        assert "The machine is saved." in text_of(saved)
    assert written(site, "fan-2")["drive"] == {"type": "v_belt", "pitch_diameter_mm": 200}
    assert written(site, "pump")["vibration_class"] == "group2_rigid"
    assert site.service.plant.assets["gearbox-output-far-end"].nominal_speed_rpm == pytest.approx(
        338.8, abs=0.1
    )
    assert site.file.read_text().startswith(PLANT)


def test_the_form_gives_the_life_and_grease_date_that_the_bearing_then_has(site):
    wait_for(lambda: not site.service.pipeline.problem, "the subscription")
    typed = {"name": "Pump", "speed_rpm": "2950", "b0_designation": "6310", "b1_designation": "NU310"}
    preview = send(site.http, site.get("/setup/new-machine", template="pump"), **typed)
    life, due = re.search(
        r"Basic life \(L10\) ([\d,]+ h) .*? Grease due (\d+ \w+)", text_of(preview)
    ).groups()
    send(site.http, preview, do="save")
    shown = text_of(site.get("/bearings/pump-drive-end"))
    assert (f"Basic life (L10) {life}" in shown, f"Grease: due {due}" in shown) == (True, True), shown


def test_a_form_changes_only_what_was_typed(site):
    site.fill("/setup/machines/fan", do="save")
    assert site.file.read_text() == PLANT
    site.fill("/setup/machines/fan", do="save", area="Roof", b1_radial_load_n="1,5 kN")
    expected = PLANT.replace("    bearings:", "    area: Roof\n    bearings:")
    assert site.file.read_text() == expected.replace(
        "measured_at: de", "measured_at: de, radial_load_n: 1500"
    )


def test_every_number_of_a_form_may_be_typed_with_the_unit_beside_its_input():
    fields = [*MACHINE_FIELDS, *DRIVE_FIELDS, *BEARING_FIELDS, *notices._FIELDS]
    typed = {each.name: f"15 {each.unit}" for each in fields if each.kind == "number"}
    assert changes_in(fields, typed, {}) == dict.fromkeys(typed, 15)
    typed = {"temperature_c": "158 °F", "regrease_quantity_g": "0.5 kg", "after_min": "2 h"}
    assert changes_in(fields, typed, {}) == {
        "temperature_c": 70,
        "regrease_quantity_g": 500,
        "after_min": 120,
    }


def test_the_viscosity_that_a_note_asks_for_can_be_given_in_the_form(site):
    def save(**typed):
        site.fill("/setup/machines/fan", do="save", **typed)
        return written(site, "fan").get("lubricant"), written(site, "fan")["bearings"][0].get("lubricant")

    assert save(viscosity_40_mm2_s="") == ("Own mix", None)
    assert "Give “Viscosity at 40 °C”" in text_of(site.get("/setup/machines/fan"))
    assert save(viscosity_40_mm2_s="220 cSt") == ({"name": "Own mix", "viscosity_40_mm2_s": 220}, None)
    assert "Give “Viscosity" not in text_of(site.get("/setup/machines/fan"))
    assert save(lubricant="Blue", b0_lubricant="Red", b0_viscosity_40_mm2_s="100") == (
        {"name": "Blue", "viscosity_40_mm2_s": 220},
        {"name": "Red", "viscosity_40_mm2_s": 100},
    )
    assert [each.duty.viscosity_40_mm2_s for each in site.service.plant.assets.values()] == [100, 220]
    assert save(lubricant="", viscosity_40_mm2_s="")[0] is None


@pytest.mark.parametrize(
    ("before", "typed", "after"),
    [
        ({"thickener": "urea"}, "115", {"thickener": "urea", "viscosity_40_mm2_s": 115}),
        ({"viscosity_40_mm2_s": 115}, "", None),
    ],
)
def test_a_viscosity_typed_in_keeps_the_rest_of_a_lubricant_written_by_hand(site, before, typed, after):
    machine = written(site, "fan") | {"lubricant": before}
    assert site.http.put("/api/v1/plant/machines/fan", json=machine).status_code == 200
    site.fill("/setup/machines/fan", do="save", viscosity_40_mm2_s=typed)
    assert written(site, "fan").get("lubricant") == after


def test_a_copy_has_its_own_ids_and_dates_and_a_bearing_can_be_added_and_taken_out(site):
    page = send(site.http, site.get("/setup/new-machine", like="fan"), do="add", name="Fan")
    send(site.http, page, do="save", b2_name="Idler", b2_designation="6205")
    first, second, third = written(site, "fan-2")["bearings"]
    assert (second["measured_at"], third["id"]) == (first["id"], "fan-2-idler")
    assert "installed" not in first
    send(site.http, site.fill("/setup/machines/fan-2", do="remove-1"), do="save")
    assert [each["id"] for each in written(site, "fan-2")["bearings"]] == [first["id"], third["id"]]


@pytest.mark.parametrize(
    ("typed", "at", "said"),
    [
        ({"speed_rpm": "fast"}, "speed_rpm", "'fast' is not a number"),
        ({"drive": "v_belt"}, "pitch_diameter_mm", "the pull on the shaft"),
        ({"viscosity_40_mm2_s": "1"}, "viscosity_40_mm2_s", "2"),
        ({"b0_viscosity_40_mm2_s": "100"}, "b0-lubricant", "the grease or oil that has this viscosity"),
        ({"b1_designation": ""}, "b1-designation", "designation"),
        ({"b1_installed": "1850-01-01"}, "b1-installed", "not plausible"),
    ],
)
def test_a_mistake_marks_its_input_and_keeps_all_that_was_typed(site, typed, at, said):
    page = site.fill("/setup/machines/fan", do="save", area="Roof", **typed)
    assert (page.status_code, site.file.read_text()) == (422, PLANT)
    assert re.findall(r'name="([^"]+)" aria-invalid', page.text) == [at]
    assert said in text_of(page)
    assert 'value="Roof"' in page.text


def test_two_admins_keep_each_others_changes(site):
    mine, settings = site.get("/setup/machines/fan"), site.get("/setup/site")
    site.fill("/setup/machines/fan", do="save", speed_rpm="900")
    for action, typed in (("", {"do": "save", "area": "Roof"}), ("/setup/machines/fan/retire", {})):
        refused = send(site.http, mine, action, **typed)
        assert (refused.status_code, "changed this machine meanwhile" in text_of(refused)) == (409, True)
    send(site.http, settings, timezone="Europe/Berlin", velocity="in/s")  # another part, so no conflict
    file = site.service.plant.file
    assert (file.machines[0].speed_rpm, file.timezone, file.display.velocity) == (
        900,
        "Europe/Berlin",
        "in/s",
    )


def test_a_retired_machine_comes_back_with_its_history_from_an_earlier_version(site):
    site.run("de", 1)
    home = site.fill("/setup/machines/fan", "/setup/machines/fan/retire")
    assert "None yet" in text_of(home)
    assert site.http.get("/").headers["location"] == "/setup"
    assert re.search("Retired fan.* local As it was found", text_of(site.get("/setup/versions")))
    assert "- speed_rpm: 1 200" in text_of(site.get("/setup/versions/2"))
    site.fill("/setup/versions/1", "/setup/versions/1/restore")
    assert (site.file.read_text(), site.json("/bearings/de")["readings"]) == (PLANT, 6)


def test_a_limit_is_saved_only_after_its_backtest(site):
    site.run("de", 3, velocity_rms_mm_s=5.0)
    (alert,) = site.alerts(rule="vibration_zone", bearing="de")
    assert f'href="/setup/limits/{alert.id}"' in site.get(f"/alerts/{alert.id}").text
    assert "cannot come before" in text_of(site.fill(f"/setup/limits/{alert.id}", warning="8"))
    tried = site.fill(f"/setup/limits/{alert.id}", do="save", warning="5,5")
    assert "Warning 1 0 Critical 0 0" in text_of(tried)
    tried = send(site.http, tried, do="save", warning="6")
    assert site.file.read_text() == PLANT
    send(site.http, tried, do="save")
    assert written(site, "fan")["bearings"][0]["rules"] == {"vibration_zone": {"raise_above": "6.0"}}


def heard(site, topic, *payloads):
    site.get("/setup/sensors")
    publish(site.service.broker, [(topic, each) for each in payloads])
    wait_for(lambda: len(site.service.listener.messages_on(topic)) >= len(payloads), "the messages")
    link = re.search(r'href="(/setup/sensors/new[^"]+)"', site.get("/setup/sensors").text)[1]
    return site.get(link.replace("&amp;", "&"))


def test_a_sensor_is_heard_converted_connected_and_disconnected(site):
    form = heard(site, "plc/fan", {"t1": 1220, "state": "run", "vel": 0.1})
    typed = {"v0_quantity": "temperature_c", "v0_unit": "F", "v0_scale": "0.1"}
    typed |= {"v1_quantity": "velocity_rms_mm_s", "v1_unit": "in/s", "target": "bearing:de"}
    assert "not a known unit" in text_of(send(site.http, form, **typed | {"v0_unit": "kN"}))
    preview = send(site.http, form, **typed)
    assert "Temperature 50 °C Vibration velocity 2.54 mm/s" in text_of(preview)
    listed = send(site.http, preview, do="save")
    assert "connected already" in text_of(send(site.http, preview, do="save"))

    def is_counted():
        publish(site.service.broker, [("plc/fan", {"t1": 1040, "vel": 0.1})])
        return site.json("/bearings/de")["latest"].get("temperature_c") == pytest.approx(40)

    wait_for(is_counted, "a converted reading")
    send(site.http, listed, "/setup/sensors/remove")
    assert site.service.plant.file.sources == []


def test_devices_of_one_kind_share_an_entry(site):
    payload = {"DS18B20": {"Id": "0A", "Temperature": 41.5}, "TempUnit": "C"}
    heard(site, "tele/one/SENSOR", payload)
    form = heard(site, "tele/two/SENSOR", payload)
    for device, bearing in (("one", "de"), ("two", "nde")):
        preview = send(site.http, form, device=device, target=f"bearing:{bearing}")
        assert "Temperature 41.5 °C" in text_of(preview)
        send(site.http, preview, do="save")
    assert [each.devices for each in site.service.plant.file.sources] == [{"one": "de", "two": "nde"}]


def upload(site, what, text, name="list.csv"):
    return send(site.http, site.get("/setup/upload"), what=what, files={"file": (name, text.encode())})


def test_tables_are_previewed_and_then_taken_in(site):
    preview = upload(site, "assets", "machine,bearing,Lager\npump,pump-de,6310\n", "../Anlagen.csv")
    assert "uploads" not in preview.text
    preview = send(site.http, preview, do="import", map="Lager = designation")  # not what was previewed
    assert ("Bearings added 1" in text_of(preview), site.file.read_text()) == (True, PLANT)
    send(site.http, preview, do="import", map="Lager = designation")
    assert site.file.read_text().startswith(PLANT + "  - id: pump\n")

    asked = upload(site, "history", "time,bearing,temperature_c\n01/02/2026 10:00,pump-de,41\n")
    assert (asked.status_code, "“Dates”" in text_of(asked), "--date" in asked.text) == (422, True, False)
    preview = send(site.http, asked, **{"date-order": "dmy"})
    assert site.json("/bearings/pump-de")["readings"] == 0
    assert "Taken in" in text_of(send(site.http, preview, do="import"))
    assert site.json("/bearings/pump-de/readings")["items"][0]["time"] == "2026-02-01T10:00:00Z"
    assert list((site.service.settings.data / "uploads").iterdir()) == []


def test_an_upload_form_cannot_name_a_file_of_the_server(site):
    preview = upload(site, "assets", "machine,bearing,designation\npump,pump-de,6310\n")
    names = site.file.with_name("names.csv")
    names.write_text("from,to\npump,other\n")
    assert "write each line" in text_of(send(site.http, preview, map=str(names)))
    assert "no longer here" in text_of(send(site.http, preview, upload="../names.csv"))


def test_the_first_user_is_the_admin_stays_logged_in_and_cannot_lock_everyone_out(site):
    page = site.fill(
        "/setup/people", "/setup/people/add-user", name="first", password=PASSWORD, role="viewer"
    )
    assert "first, admin" in text_of(page)
    assert site.client().get("/setup").status_code == 303
    for action in ("role", "remove-user"):
        assert "the only admin" in text_of(send(site.http, page, f"/setup/people/{action}", role="viewer"))
    made = send(site.http, page, "/setup/people/add-token", name="cmms")
    token = re.search(r"bw_[\w-]+", made.text)[0]
    assert site.client(token).get("/api/v1/alerts").status_code == 200
    page = site.get("/setup/people")
    assert token not in page.text
    send(site.http, page, "/setup/people/remove-token")
    assert site.client(token).get("/api/v1/alerts").status_code == 401


def test_routes_are_tested_and_their_secrets_never_shown(site):
    with MailServer() as mail, WebhookReceiver() as hook:
        by_mail = {"recipients": "a@example.com; b@example.com", "sender": "watch@example.com"}
        by_mail |= {"server": f"127.0.0.1:{mail.port}", "security": "insecure"}
        listed = site.fill("/setup/notices/route", label="Shift", **by_mail)
        assert "Mail to a@example.com, b@example.com" in text_of(listed)
        assert "The test was sent" in text_of(send(site.http, listed, "/setup/notices/test"))
        assert [each["To"] for each in mail.mails] == ["a@example.com", "b@example.com"]

        site.fill("/setup/notices/route", label="CMMS", kind="webhook", webhook=hook.url, secret="s3cret")
        site.fill("/setup/notices/route?name=cmms", severity="critical", machines=["fan"])
        send(site.http, listed, "/setup/notices/test", name="cmms")
        assert [each["kind"] for each in hook.notices] == ["test"]
        hook.status = 500
        assert "answered 500" in text_of(send(site.http, listed, "/setup/notices/test", name="cmms"))
        site.fill("/setup/notices/route?name=shift", kind="mail", user="me", password="p@ss/word", **by_mail)
    by_hand = "routes:\n    - name: old\n      to: >-\n        pover://user@t0ken\n"
    site.file.write_text(site.file.read_text().replace("routes:\n", by_hand))
    site.fill("/setup/notices/route?name=cmms", "/setup/notices/remove")
    pages = [
        "/setup/notices",
        "/setup/notices/route?name=shift",
        *(f"/setup/versions/{n}" for n in range(1, 8)),
    ]
    assert not re.search("s3cret|/hook|p@ss|p%40ss|t0ken", "".join(site.get(path).text for path in pages))
    assert not re.search("s3cret|/hook|p@ss|p%40ss", site.file.read_text())
    kept = site.file.with_name("plant.secrets.json")
    assert ("p@ss/word" in json.loads(kept.read_text()).values(), kept.stat().st_mode & 0o777) == (
        True,
        0o600,
    )


@pytest.mark.parametrize(
    "typed",
    [
        {"kind": "service", "address": "${OTHER_SECRET}"},
        {"kind": "service", "address": "workflows://localhost/a/b?template=card.json"},
        {"kind": "service", "address": "fcm://project/device"},
        {
            "kind": "mail",
            "recipients": "a@example.com",
            "sender": "b@example.com",
            "server": "localhost?pgpkey=k",
        },
    ],
)
def test_a_route_can_name_no_file_and_no_secret_of_the_server(site, typed):
    assert site.fill("/setup/notices/route", label="x", **typed).status_code == 422
    assert site.file.read_text() == PLANT


def test_what_admins_and_sensors_send_stays_text(site):
    named = {"name": MARKUP, "area": MARKUP, "b0_name": MARKUP, "b0_measured": "by_hand"}
    pages = [site.fill("/setup/machines/fan", do="save", **named), site.fill("/setup/site", name=MARKUP)]
    assert written(site, "fan")["name"] == MARKUP
    sensor = heard(site, "a/<img>", {MARKUP.replace('"', ""): 1, "note": MARKUP})
    pages += [sensor, send(site.http, sensor, target="bearing:de", v0_quantity="kurtosis", v0_unit=MARKUP)]
    pages += [upload(site, "assets", f"machine,bearing,designation,<img>\n<img>,b,{MARKUP}\n", "<img>.csv")]
    pages += [site.fill("/setup/machines/fan", do="save", b0_designation=MARKUP, speed_rpm=MARKUP)]
    pages += [site.fill("/setup/notices/route", label=MARKUP, recipients=MARKUP)]
    pages += [site.fill("/bearings/de/measure", velocity_rms_mm_s=MARKUP)]
    paths = ("", "/machines/fan", "/site", "/sensors", "/versions", "/versions/2", "/versions/1")
    pages += [site.get(path) for path in (*(f"/setup{each}" for each in paths), "/measure", "/bearings/de")]
    pages += [site.fill("/setup/people", "/setup/people/add-token", name=MARKUP[:60])]
    for page in pages:
        assert not re.search(r"<script>alert|<img>|<img src=x", page.text), page.url
        assert "&lt;" in page.text, page.url
