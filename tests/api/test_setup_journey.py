"""From an empty folder to a running plant in Chromium, with no shell step after `serve`."""

import time

from playwright.sync_api import expect

from bearingwatch.times import parse_time
from tests.api.site import PASSWORD, bearing, picture, plant
from tests.api.test_journey import phone, tap
from tests.support.environment import wait_for
from tests.support.receivers import MailServer
from tests.support.server import Server, publish


def open_setup(page, server, name):
    page.goto(f"{server.url}/setup")
    page.get_by_role("navigation", name="Set-up").get_by_text(name, exact=True).tap()


def add_the_pump(page, server):
    page.goto(server.url)
    expect(page.get_by_role("heading", name="Welcome to Bearingwatch")).to_be_visible()
    tap(page, "link", "Add a machine")
    page.get_by_text("Pump", exact=True).tap()
    for label, text in (("Name", "Feed pump"), ("Speed, rpm", "1480"), ("Power, kW", "30")):
        page.get_by_label(label).first.fill(text)
    first, second = (page.get_by_role("region", name=f"Bearing {number}") for number in (1, 2))
    first.get_by_label("Designation").first.fill("631")
    expect(page.locator("#designations option[value='6310']")).to_be_attached()
    first.get_by_label("Designation").first.fill("6310")
    second.get_by_label("Designation").first.fill("6308")
    second.get_by_label("Measured").first.select_option("sensor")
    for each in (first, second):
        for said in ("Basic life (L10)", "Grease due", ", a guess"):
            expect(each.get_by_text(said)).to_be_visible()
    tap(page, "button", "Save the machine")
    expect(page.get_by_role("heading", name="Feed pump")).to_be_visible()


def connect_the_sensor(page, server):
    open_setup(page, server, "Sensors")
    expect(page.get_by_text("Nothing yet.")).to_be_visible()
    publish(server.broker, [("gateway/7", {"housing": 113})])
    tap(page, "link", "Connect gateway/7")
    page.get_by_label("Mounted on").select_option(label="Feed pump · Impeller end")
    page.get_by_label("It is").select_option(label="Temperature")
    page.get_by_label("Sent in").fill("F")
    expect(page.locator("#converted")).to_contain_text("45 °C")
    tap(page, "button", "Save the sensor")
    expect(page.get_by_role("status")).to_contain_text("The sensor is connected.")


def add_the_recipient(page, server, mail):
    open_setup(page, server, "Notices")
    tap(page, "link", "Add a recipient")
    typed = {"label": "Shift", "recipients": "shift@example.com", "sender": "watch@example.com"}
    for name, text in (typed | {"server": f"127.0.0.1:{mail.port}"}).items():
        page.locator(f"[name={name}]").fill(text)
    page.get_by_label("Encryption").select_option("insecure")
    tap(page, "button", "Save the recipient")
    expect(page.get_by_text("Mail to shift@example.com")).to_be_visible()


def sensor_is_counted(server, fahrenheit, celsius):
    publish(server.broker, [("gateway/7", {"housing": fahrenheit})])
    return round(server.status("feed-pump-impeller-end")["latest"].get("temperature_c") or 0) == celsius


def test_from_an_empty_folder_to_a_closed_job_and_through_a_restart(tmp_path, browser):
    with MailServer() as mail, Server(tmp_path, None) as server, phone(browser) as page:
        add_the_pump(page, server)
        with (server.data / "plant.yaml").open("a") as file:  # only to spare the test a wait of 20 s
            file.write("notices:\n  gather_s: 0\n")
        add_the_recipient(page, server, mail)

        page.goto(f"{server.url}/measure")
        page.get_by_label("Vibration velocity, mm/s").fill("12")
        tap(page, "button", "Save the reading")
        expect(page.get_by_text("Is the decimal mark in its place?")).to_be_visible()
        page.get_by_label("I checked: it is right").check()
        tap(page, "button", "Save the reading")
        expect(page.get_by_text("Zone D: damaging.")).to_be_visible()
        expect(page.locator("[data-state]")).to_contain_text("Critical")
        expect(page.locator("[data-last]").first).to_contain_text("Last 12")

        connect_the_sensor(page, server)
        wait_for(lambda: sensor_is_counted(server, 113, 45), "the sensor's reading")
        told = wait_for(lambda: mail.mails, "the notice")[0]
        assert ("Feed pump" in told["Subject"], "zone D" in told["Subject"]) == (True, True)

        tap(page, "link", "Today")
        page.get_by_role("link", name="zone D").tap()
        page.get_by_text("Close with a finding").tap()
        page.get_by_label("Confirmed: the fault was there").check()
        photo = {"name": "foot.png", "mimeType": "image/png", "buffer": picture()}
        page.get_by_label("Photos").first.set_input_files(photo)
        tap(page, "button", "Close the alert")
        expect(page.get_by_role("status")).to_have_text("Closed, with your finding.")
        job = page.url

        open_setup(page, server, "Users and tokens")
        page.get_by_label("Name").fill("planner")
        page.get_by_label("Password").fill(PASSWORD)
        tap(page, "button", "Add the user")
        expect(page.get_by_text("planner, admin").last).to_be_visible()
        server.http.cookies = {each["name"]: each["value"] for each in page.context.cookies()}

        page.goto("about:blank")
        assert server.stop() == 0
        server.start()

        page.goto(job)
        expect(page.get_by_text("Confirmed: the fault was there.").first).to_be_visible()
        page.get_by_role("img", name="Photo by").scroll_into_view_if_needed()
        expect(page.get_by_role("img", name="Photo by")).to_have_js_property("naturalWidth", 64)
        by_hand = server.status("feed-pump-drive-end")
        assert (by_hand["designation"], by_hand["zone"], by_hand["readings"]) == ("6310", "D", 1)
        assert None not in (by_hand["grease"]["due"], by_hand["remaining_life"]["p10_h"])
        assert server.get("/api/v1/jobs")["items"] == []
        wait_for(lambda: sensor_is_counted(server, 115, 46), "the sensor's next reading")
        open_setup(page, server, "Notices")
        tap(page, "button", "Send a test")
        expect(page.get_by_role("status")).to_contain_text("The test was sent.")
        assert len(mail.mails) == 2


def test_readings_taken_without_a_connection_are_sent_later_and_once(tmp_path, browser):
    file = plant(*(bearing(name, measured="by_hand") for name in ("de", "nde")))
    with Server(tmp_path, file) as server:
        context = browser.new_context(viewport={"width": 360, "height": 740})
        page = context.new_page()
        page.clock.set_system_time(time.time() + 3 * 3600)  # a phone whose clock is wrong
        page.goto(f"{server.url}/measure")
        page.wait_for_function("() => navigator.serviceWorker.controller")
        wait_for(
            lambda: page.evaluate("caches.open('round').then(c => c.keys()).then(k => k.length > 1)"), "it"
        )
        server.stop()

        def measure(velocity):
            page.get_by_label("Vibration velocity, mm/s").locator("visible=true").fill(velocity)
            page.get_by_role("button", name="Save the reading").click()

        measure("5,1")
        expect(page.get_by_text("Kept on this phone until it is sent. Zone C.")).to_be_visible()
        page.goto(f"{server.url}/bearings/nde")  # a scanned label
        measure("1.2")
        expect(page.locator("#unsent li")).to_have_count(2)
        taken_s, queue = time.time(), page.evaluate("({...localStorage})")

        server.start()
        for _ in range(2):  # the second time as if the answers had been lost
            page.evaluate("queue => Object.assign(localStorage, queue) && 0", queue)
            page.goto(f"{server.url}/today")
            page.wait_for_function("() => !Object.keys(localStorage).some(key => key.startsWith('reading'))")
        for name, velocity in (("de", 5.1), ("nde", 1.2)):
            (reading,) = server.get(f"/api/v1/bearings/{name}/readings")["items"]
            assert reading["values"] == {"velocity_rms_mm_s": velocity}
            assert taken_s - 120 < parse_time(reading["time"]) <= taken_s
        expect(page.locator("#unsent")).to_be_hidden()
