"""Walk through docs/tutorial.md in Chromium, and make its pictures again: python -m scripts.pictures"""

import argparse
import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

FOLDER = Path(__file__).parents[1] / "docs" / "images"
_DESK_PX, _GAP_PX = 1100, 24

Pictures = Iterator[tuple[str, list[bytes]]]  # each one's name, and the screenshots that stand in it


def walk(browser: Browser, url: str) -> Pictures:
    """Do what the tutorial says on an empty server, and check that the pages answer as it says."""
    desk = browser.new_page(viewport={"width": _DESK_PX, "height": 640})
    phone = browser.new_page(viewport={"width": 360, "height": 720}, is_mobile=True, has_touch=True)
    for page in (desk, phone):
        page.set_default_timeout(60_000)
    desk.goto(url)
    yield from _add_the_pump(desk)
    phone.goto(url)
    yield from _find_the_fault(phone)
    yield from _close_the_job(phone)

    _link(desk, "Fleet").click()
    _link(desk, "Feed pump").click()
    _link(desk, "Drive end").click()
    desk.set_viewport_size({"width": _DESK_PX, "height": 1075})
    yield "bearing", [_showing(desk, "Life left", "Grease: due", "No open alert")]


def _add_the_pump(desk: Page) -> Pictures:
    yield "start", [_showing(desk, "Welcome to Bearingwatch")]
    _link(desk, "Add a machine").click()
    desk.get_by_text("Pump", exact=True).click()
    desk.set_viewport_size({"width": _DESK_PX, "height": 950})
    for label, text in (("Name", "Feed pump"), ("Speed, rpm", "1480"), ("Power, kW", "30")):
        desk.get_by_label(label).first.fill(text)
    for number, designation in ((1, "6310"), (2, "6308")):
        bearing = desk.get_by_role("region", name=f"Bearing {number}")
        bearing.get_by_label("Designation").first.fill(designation)
        bearing.get_by_text("Basic life (L10)").wait_for()
    desk.evaluate("scrollTo(0, 0)")
    yield "machine", [_showing(desk, "What this assumes")]
    _button(desk, "Save the machine").click()
    _showing(desk, "The machine is saved")


def _find_the_fault(phone: Page) -> Pictures:
    _link(phone, "Measuring").tap()
    _type_reading(phone, "3.8", "52")
    typed = _showing(phone, "Measuring round")
    _button(phone, "Save the reading").tap()
    yield "reading", [typed, _showing(phone, "Zone C: not for long running")]

    _link(phone, "Today").tap()
    today = _showing(phone, "most urgent first", "Act within 14 days")
    _link(phone, "zone C").tap()
    job = _showing(phone, "What was seen", "limit 2.8 mm/s")
    _scroll_to(phone.get_by_role("heading", name="Likely causes"))
    yield "job", [today, job, _showing(phone, "Loose bolts")]
    _button(phone, "Acknowledge").tap()
    _showing(phone, "Acknowledged.")


def _close_the_job(phone: Page) -> Pictures:
    _link(phone, "Feed pump · Drive end").tap()
    _type_reading(phone, "1.3", "48")
    _button(phone, "Save the reading").tap()
    _showing(phone, "Zone A: like new")
    _scroll_to(phone.get_by_role("heading", name="Take a reading"))
    ended = _showing(phone, "This has ended")

    _link(phone, "Say what you found").tap()
    phone.get_by_label("Confirmed: the fault was there").check()
    phone.get_by_label("Note").first.fill("Loose foot bolt. Tightened.")
    _scroll_to(phone.get_by_text("What did you find?"))
    form = _showing(phone, "Save the finding")
    _button(phone, "Save the finding").tap()
    yield "finding", [ended, form, _showing(phone, "Confirmed: the fault was there. Loose foot bolt.")]


def _link(page: Page, name: str) -> Locator:
    return page.get_by_role("link", name=name).filter(visible=True).first


def _button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True).filter(visible=True).first


def _type_reading(page: Page, velocity: str, temperature: str) -> None:
    page.get_by_label("Vibration velocity, mm/s").filter(visible=True).first.fill(velocity)
    page.get_by_label("Temperature, °C").filter(visible=True).first.fill(temperature)
    page.wait_for_load_state()  # without its script, the form would answer on another page


def _scroll_to(target: Locator) -> None:
    target.evaluate("target => scrollBy(0, target.getBoundingClientRect().top - 40)")


def _showing(page: Page, *texts: str) -> bytes:
    """Return a screenshot, once the page says all this."""
    for text in texts:
        expect(page.get_by_text(text).filter(visible=True).first).to_be_visible(timeout=60_000)
    return page.screenshot()


def save(path: Path, screenshots: list[bytes]) -> None:
    """Put them side by side, with a palette so that the file is small."""
    parts = [Image.open(io.BytesIO(each)) for each in screenshots]
    step_px = parts[0].width + _GAP_PX
    sheet = Image.new("RGB", (step_px * len(parts) - _GAP_PX, parts[0].height), "lightgrey")
    for place, part in enumerate(parts):
        sheet.paste(part, (place * step_px, 0))
    sheet.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


@contextmanager
def empty_server() -> Iterator[str]:
    """Run `serve` on free ports of loopback, and give the address that it prints."""
    with tempfile.TemporaryDirectory() as data:
        command = [sys.executable, "-m", "bearingwatch", "serve", "--data", data, "--port=0", "--mqtt-port=0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                yield next(found[0] for line in server.stdout or () if (found := re.search(r"http\S+", line)))
            finally:
                server.terminate()
                server.communicate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=FOLDER)
    folder = parser.parse_args().folder
    with empty_server() as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu", "--disable-quic"]
        )
        for name, screenshots in walk(browser, url):
            save(folder / f"tutorial-{name}.png", screenshots)


if __name__ == "__main__":
    main()
