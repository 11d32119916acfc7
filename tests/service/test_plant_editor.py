"""The editor and the watcher, on a monitor without a broker."""

import gc
import os
import weakref
from contextlib import closing

import pytest

from bearingwatch.monitor.monitor import Monitor
from bearingwatch.plant.load import load_plant
from bearingwatch.service.plant_editor import PlantEditor
from bearingwatch.storage.database import open_database
from tests.support.environment import wait_for

PLANT = """\
machines:
  - {id: fan, speed_rpm: 1200, bearings: [{id: fan-de, designation: 6205}]}
  - {id: pump, speed_rpm: 1480, bearings: [{id: pump-de, designation: 6310}]}
"""


@pytest.fixture
def monitor(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    with closing(open_database(tmp_path / "data")) as connection:
        yield Monitor(load_plant(tmp_path / "plant.yaml"), connection)


def test_the_content_is_read_once_for_each_text_even_where_time_and_size_stay(monitor):
    editor, before = PlantEditor(monitor, monitor.set_plant), monitor.plant.path.stat()
    assert editor.content() is editor.content()
    editor.path.write_text(PLANT.replace("1200", "1300"))
    os.utime(editor.path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert editor.content()["machines"][0]["speed_rpm"] == 1300
    assert editor.content() is editor.content()


def test_a_change_by_hand_while_the_service_starts_is_followed(monitor):
    monitor.plant.path.write_text(PLANT.replace("1200", "900"))
    watcher = PlantEditor(monitor, monitor.set_plant).watcher
    watcher.start()
    try:
        wait_for(lambda: monitor.plant.assets["fan-de"].nominal_speed_rpm == 900, "the change")
    finally:
        watcher.stop()


def test_after_a_save_the_monitor_holds_nothing_of_the_earlier_plant(monitor):
    editor, earlier = PlantEditor(monitor, monitor.set_plant), weakref.ref(monitor.plant.written)
    editor.save(lambda content: content["machines"][0].update(speed_rpm=900), "ada", "Changed fan")
    for name, asset in monitor.plant.assets.items():
        with monitor.reading(name) as tracked:
            assert tracked.asset is asset
    gc.collect()
    assert earlier() is None
