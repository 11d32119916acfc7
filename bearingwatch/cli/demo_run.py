"""The demo: the product and the simulator in one process, joined by the real broker."""

from contextlib import closing, suppress
from pathlib import Path

from bearingwatch.cli.running import Running, running
from bearingwatch.cli.simulation_progress import catch_up
from bearingwatch.errors import InputError
from bearingwatch.plant.load import load_plant
from bearingwatch.service.folder import own
from bearingwatch.service.site import Settings
from bearingwatch.simulators.bookmark import Bookmark
from bearingwatch.simulators.demo import demo_scenario
from bearingwatch.simulators.publisher import Publisher, StoppedError
from bearingwatch.simulators.scenario import Scenario
from bearingwatch.simulators.sending import Sender, Uptake
from bearingwatch.storage.database import DATABASE_NAME, connect
from bearingwatch.storage.waveforms import count_waiting

_PLANT_NAME = "demo-plant.yaml"


def run_demo(folder: Path, port: int) -> None:
    """Run until Ctrl-C or SIGTERM."""
    bookmark = Bookmark(folder / _PLANT_NAME)
    scenario, from_s = _prepare(folder, bookmark)
    settings = Settings(folder, mqtt_port=0)
    with running(load_plant(bookmark.plant_path), settings, "127.0.0.1", port) as product:
        print(f"Bearingwatch is watching a simulated plant of {len(scenario.sensors)} bearings")
        print(f"  pages   {product.url}\n  broker  {product.service.broker}\n  data    {folder}", flush=True)
        with suppress(StoppedError):
            _feed(product, scenario, bookmark, from_s)


def _prepare(folder: Path, bookmark: Bookmark) -> tuple[Scenario, float]:
    has_store = (folder / DATABASE_NAME).exists()
    if has_store and not bookmark.plant_path.exists():
        raise InputError(f"{folder} holds data that is not the demo's; give the demo a folder of its own")
    lock = own(folder)  # a demo that is running keeps its files
    try:
        fresh = demo_scenario()
        scenario, from_s = bookmark.resume(fresh) if has_store else (fresh, fresh.start_s)
        bookmark.write_plant(scenario.plant_text())
        bookmark.mark(scenario, from_s)
    finally:
        lock.release()
    return scenario, from_s


def _feed(product: Running, scenario: Scenario, bookmark: Bookmark, from_s: float) -> None:
    service, stop = product.service, product.stop_requested
    while service.pipeline.problem:  # not yet subscribed
        if stop.wait(0.05):
            return
    with closing(connect(service.settings.data)) as store, Publisher(service.broker, stop) as publisher:

        def uptake() -> Uptake:
            return Uptake(service.pipeline.messages_taken, service.pipeline.unjudged, count_waiting(store))

        sender = Sender(scenario, publisher, stop, uptake, bookmark)
        now_s = catch_up(sender, from_s)
        print(f"Running live. Open {product.url} in a browser; Ctrl-C stops the demo.", flush=True)
        sender.go_live(now_s)
