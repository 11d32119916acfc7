from contextlib import closing

import pytest

from bearingwatch.monitor.monitor import Monitor
from bearingwatch.storage.database import connect, open_database
from bearingwatch.storage.readings import readings_between
from tests.support.plants import START_S, plant_of, reading

NAMES = [f"b{number}" for number in range(40)]


def under_backlog(folder):
    machines = [{"id": f"m{name}", "bearings": [{"id": name, "designation": "6308"}]} for name in NAMES]
    monitor = Monitor(plant_of({"machines": machines}), open_database(folder))
    monitor.defer_statuses = True
    for after_s in (0, 60):
        monitor.ingest(batch(after_s), START_S + after_s)
    return monitor


def batch(after_s):
    return [reading(after_s, name, speed_rpm=800, temperature_c=40 + after_s / 60) for name in NAMES]


def seen_by_pages(folder):
    with closing(connect(folder)) as connection:
        return [each.temperature_c for each in readings_between(connection, "b7")]


@pytest.fixture(autouse=True)
def _no_filing_by_the_clock(monkeypatch):
    monkeypatch.setattr("bearingwatch.monitor.roster._FILING_DELAY_S", 1e9)


def test_pages_see_a_backlog_once_it_is_filed(tmp_path):
    monitor = under_backlog(tmp_path)
    assert seen_by_pages(tmp_path) == []
    monitor.file_readings()
    assert seen_by_pages(tmp_path) == [40, 41]


def test_a_backlog_that_goes_on_is_filed_in_time(tmp_path, monkeypatch):
    monitor = under_backlog(tmp_path)
    monkeypatch.setattr("bearingwatch.monitor.roster._FILING_DELAY_S", 0.0)
    monitor.ingest(batch(120), START_S + 120)
    assert seen_by_pages(tmp_path) == [40, 41, 42]


@pytest.mark.parametrize("crashes", [False, True])
def test_what_is_in_the_journal_counts_once_though_it_is_sent_again(tmp_path, crashes):
    monitor = under_backlog(tmp_path)
    if crashes:
        monitor.connection.close()
        monitor = Monitor(monitor.plant, open_database(tmp_path))
    assert monitor.status("b7")["readings"] == 2
    monitor.ingest(batch(60), START_S + 70)
    assert (monitor.status("b7")["readings"], seen_by_pages(tmp_path)) == (2, [40, 41])


def test_a_failed_transaction_that_had_filed_the_journal_loses_nothing_and_adds_nothing(tmp_path):
    monitor = under_backlog(tmp_path)
    with pytest.raises(ZeroDivisionError), monitor.transaction():  # noqa: PT012
        monitor.ingest(batch(120), START_S + 120)
        monitor.file_readings()
        monitor.ingest(batch(180), START_S + 180)
        raise ZeroDivisionError
    monitor.file_readings()
    assert (monitor.status("b7")["readings"], seen_by_pages(tmp_path)) == (2, [40, 41])
