import random
import threading
from contextlib import closing

import pytest

from bearingwatch.errors import InputError
from bearingwatch.importers.history import import_history
from bearingwatch.importers.source import Source
from bearingwatch.measurements import Reading
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.monitor.retention import OPEN_FOR_S, Housekeeper
from bearingwatch.plant.load import load_plant
from bearingwatch.service.folder import try_to_own
from bearingwatch.service.intake import take_from_inbox
from bearingwatch.storage.database import open_database
from bearingwatch.times import parse_time
from tests.support.files import workbook, write

NOON_S = parse_time("2026-01-15T12:00:00+01:00")
EXPECTED = [Reading("fan-1-de", NOON_S, temperature_c=50.0, speed_rpm=900.0)]
TEMPERATURES = "time,fan-1-de temperature_c\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,bearing,temperature_c,speed_rpm\n2026-01-15T11:00Z,fan-1-de,50,900\n", []),
        ("Date;Time;Temp (°F);RPM\n15.01.2026;12:00:00;122,0;900\n", ["--bearing", "FAN 1 DE"]),
        ("Time (UTC),North/Fan1/DE/Temp.PV [degC],Main fan speed (rpm)\n1/15/2026 11:00 AM,50,900\n", []),
        (",Pulley side,\ntime,Temperature,Speed\n,°C,rpm\n2026-01-15 12:00,50,900\n", []),
        ("time,machine,position,temperature,speed\n1768474800000,Fan 1,DE,50,900\n",
         ["--unit", "C", "--unit", "rpm"]),
        ("time,TT1 (K),rpm_1\n2026-01-15 13:00,323.15,900\n",
         ["--map", "TT1=fan-1-de temp", "--map", "rpm_1=fan-1 rpm", "--timezone", "+02:00"]),
        ("Tag,Timestamp,Value,Unit\nfan-1-de.temp,15-Jan-26 12:00,50,C\nfan-1.speed,15-Jan-26 12:00,15,rps\n"
         "boiler.pressure,15-Jan-26 12:00,7,bar\n", []),
        ("_time,_value,_field,_measurement,bearing\n2026-01-15T11:00:00Z,50,temperature_c,reading,fan-1-de\n"
         "2026-01-15T11:00:00Z,900,speed_rpm,reading,fan-1-de\n", []),
        (workbook(log=[["time", "fan-1-de temp (C)", "fan-1-de rpm"], [46037.5, 50, 900]]), []),
    ],
    ids=["rows", "logger", "tags", "groups", "positions", "renamed", "long", "influx", "xlsx"],
)  # fmt: skip
def test_layouts_give_the_same_reading(site, text, options):
    assert site.run("history", text, *options)["refused"] == 0
    assert site.readings() == EXPECTED


def test_a_machines_speed_reaches_each_bearing_through_its_ratio(site):
    site.run("history", "time,fan-1 speed (rpm),fan-1 power (W)\n2026-01-15 12:00,900,7500\n")
    assert [(each.speed_rpm, each.power_kw) for each in site.readings("fan-1-nde")] == [(450, 7.5)]


def test_axes_stay_apart_and_other_columns_are_listed(site):
    others = [
        "temperature alarm (C)",
        "velocity peak (mm/s)",
        "fan-1 temperature (C)",
        "fan-2/temperature (C)",
    ]
    header = ",".join(["time,X velocity (in/s),Vibration Z (g)", *others])
    report = site.run("history", header + "\n2026-01-15 12:00,0.1,0.3,90,9,40,40\n", "--bearing", "fan-1-de")
    assert report["ignored"] == others
    assert site.readings() == [
        Reading("fan-1-de", NOON_S, "x", velocity_rms_mm_s=2.54),
        Reading("fan-1-de", NOON_S, "z", acceleration_rms_g=0.3),
    ]


def _weeks(count=1500):
    rows = [
        f"{NOON_S + 1200 * step:.0f},{900 + step % 7 * 20},{50 + step % 5},{2 + step % 3 / 20}"
        for step in range(count)
    ]
    return "time,speed_rpm,temperature_c,velocity_rms_mm_s", rows


def test_any_order_gives_the_same_status_and_a_learned_baseline(site, tmp_path):
    header, rows = _weeks()
    statuses = []
    for number, order in enumerate([rows, rows[::-1], random.Random(1).sample(rows, len(rows))]):
        site.run("history", "\n".join([header, *order]), "--bearing", "fan-1-de", data=tmp_path / str(number))
        statuses.append(site.status(tmp_path / str(number)))
    assert statuses[0] == statuses[1] == statuses[2]
    assert statuses[0]["running_hours"] == pytest.approx(1499 / 3, abs=0.01)
    with closing(open_database(tmp_path / "1")) as connection:
        monitor, time_s = Monitor(load_plant(site.plant), connection), NOON_S + 1200 * len(rows)
        live = Reading("fan-1-de", time_s, speed_rpm=940.0, temperature_c=52.0, velocity_rms_mm_s=2.05)
        monitor.ingest([live], time_s)
        assert monitor.status("fan-1-de")["health"] == "good"


def test_a_repeat_adds_nothing_and_a_dry_run_writes_nothing(site):
    text = TEMPERATURES + "".join(f"2026-01-15 12:00,{40 + step / 10}\n" for step in range(100))
    assert site.run("history", text, "--dry-run")["readings"] == 100
    assert not site.data.exists()
    assert [site.run("history", text)["new_readings"] for _ in range(2)] == [100, 0]
    assert site.status()["readings"] == 100


def test_hours_whose_readings_are_no_longer_kept_are_not_counted_again(site):
    site.run("history", TEMPERATURES + "2025-01-15 11:00,50\n2026-01-15 14:00,50\n")
    with closing(open_database(site.data)) as connection:
        housekeeper = Housekeeper(Monitor(load_plant(site.plant), connection))
        for now_s in (NOON_S, NOON_S + OPEN_FOR_S):
            housekeeper.tidy(now_s)
    report = site.run("history", TEMPERATURES + "2024-01-15 11:00,50\n2025-01-15 11:00,50\n")
    assert (report["too_old"], report["new_readings"]) == (1, 1)
    assert any("could count twice" in note for note in report["notes"])


def test_a_monitor_that_owns_the_folder_is_fed_through_its_inbox(site):
    header, rows = _weeks(50)
    done = threading.Event()

    def serve():
        while not done.wait(0.01):
            take_from_inbox(monitor)

    with closing(open_database(site.data)) as connection:
        lock, monitor = try_to_own(site.data), Monitor(load_plant(site.plant), connection)
        (thread := threading.Thread(target=serve)).start()
        try:
            site.run("history", "\n".join([header, *rows]), "--bearing", "fan-1-de")
        finally:
            done.set()
            thread.join()
            lock.release()
        assert monitor.status("fan-1-de")["readings"] == 50


def test_bad_rows_and_cells_are_reported_and_the_rest_is_kept(site):
    text = """time,bearing,temperature_c,speed_rpm,quality
2026-01-15 12:00,fan-1-de,50,900,192
2026-01-15 12:10,fan-1-de,I/O Timeout,901,192
2026-01-15 12:20,fan-1-de,-999,902,192
2026-01-15 12:30,fan-1-ed,50,900,192
2026-02-30 12:40,fan-1-de,50,900,192
2999-01-15 12:50,fan-1-de,50,900,192
1980-01-15 12:50,fan-1-de,50,900,192
2026-01-15 13:00,fan-1-de,50,900,0
2026-01-15 13:10,fan-1-de,50,5,900,192
"""
    causes = ["not a number", "outside", "Did you mean", "not a date", "future", "2002", "quality", "6 cells"]
    problems = site.run("history", text)["problems"]
    assert [problem["line"] for problem in problems] == list(range(3, 11))
    assert all(cause in problem["reason"] for cause, problem in zip(causes, problems, strict=True))
    assert [(each.temperature_c, each.speed_rpm) for each in site.readings()] == [
        (50, 900),
        (None, 901),
        (None, 902),
    ]
    assert "line 5: the plant file has no bearing 'fan-1-ed'" in site.invoke("history", text).stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEMPERATURES + "2026-01-15,1\n01/02/2026,2\n", "line 3.*--date-order"),
        (TEMPERATURES + "2025-10-26 01:30,1\n2025-10-26 02:30,2\n", "line 3.*occurs twice.*--repeated-hour"),
        (TEMPERATURES + "2026-03-29 02:30,2\n", "does not exist.*--timezone"),
        ("time,fan-1-de temperature\n2026-01-15,1\n", "no unit.*--unit"),
        ("time,fan-1 speed (%)\n2026-01-15,1\n", "does not fit speed_rpm"),
        ("time;fan-1 rpm\n2026-01-15;1.480\n", "--decimal"),
        ("time,temperature_c\n2026-01-15,1\n", "--bearing"),
        (TEMPERATURES + "0,1\n600,1\n45000,1\n", "elapsed time"),
        ("fan-1 rpm\n1\n", "no column 'time'"),
        (TEMPERATURES + "yesterday,1\n", "nothing to import.*line 2"),
    ],
)
def test_an_open_question_stops_the_import_before_it_writes(site, text, message):
    with pytest.raises(InputError, match=message):
        site.run("history", text)
    assert not site.data.exists()


def test_a_later_date_settles_day_and_month(site):
    site.run("history", TEMPERATURES + "01/02/2026 12:00,1\n15/01/2026 12:00,2\n")
    assert [each.time_s - NOON_S for each in site.readings()] == [0, 17 * 86400]


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("clocks", "step_s"), [("01:30 02:00 02:30 02:00 02:30 03:00", 1800), ("01:00 02:00 02:00 03:00", 3600)]
)
def test_the_order_of_the_rows_settles_the_repeated_hour(site, clocks, step_s, direction):
    rows = [f"2025-10-26 {clock},{number}\n" for number, clock in enumerate(clocks.split())]
    site.run("history", TEMPERATURES + "".join(rows[::direction]), "--repeated-hour", "order")
    readings = site.readings()
    assert [(each.time_s - readings[0].time_s) / step_s for each in readings] == list(range(len(rows)))
    assert [each.temperature_c for each in readings] == list(range(len(rows)))


def test_several_files_are_sorted_together_with_progress(site, tmp_path):
    stages = []
    paths = [write(tmp_path, f"{TEMPERATURES}2026-0{month}-15,{month}\n", str(month)) for month in (2, 1)]
    sources = [Source(path, progress=lambda *step: stages.append(step)) for path in paths]
    assert import_history(sources, load_plant(site.plant), site.data).counts["new_readings"] == 2
    assert stages == [("Reading", 1, 1), ("Reading", 2, 2), ("Importing", 2, 2)]


def test_a_code_for_no_value_is_known_in_any_unit(site):
    report = site.run("history", "time,fan-1 power (W)\n2026-01-15 12:00,-999\n2026-01-15 13:00,-1500\n")
    assert "code for 'no value'" in report["problems"][0]["reason"]
    assert [each.power_kw for each in site.readings()] == [-1.5]
