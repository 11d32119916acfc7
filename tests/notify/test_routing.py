import time
from datetime import datetime

import pytest

from bearingwatch.measurements import Event, Reading
from bearingwatch.notify.routing import next_digest_s, route_notices
from bearingwatch.storage.alerts import unfinished_alerts
from bearingwatch.storage.database import transaction
from bearingwatch.storage.notices import newest_notices, waiting_by_route
from bearingwatch.storage.windows import Window, add_window
from bearingwatch.times import DAY_S, HOUR_S
from tests.support.plants import monitor_of, plant_of

# Tomorrow at 10:00: far from the morning digest, and not so old as to count as loaded history.
START_S = (time.time() // DAY_S + 1) * DAY_S + 10 * HOUR_S
SHIFT = {"name": "shift", "to": "mailto://127.0.0.1"}


class Site:
    """Two machines of ten bearings, on a clock that the test moves."""

    def __init__(self, *routes, **more):
        machines = [
            {
                "id": name,
                "speed_rpm": 800,
                "vibration_class": "group2_rigid",
                "bearings": [
                    {"id": f"{name}{n}", "designation": "6308", "radial_load_n": 1500} for n in range(10)
                ],
            }
            for name in ("fan", "pump")
        ]
        self.file = {"site": "lab", "machines": machines, "notices": {"routes": routes}, **more}
        self.monitor = monitor_of(self.file)
        self.connection, self.now_s, self._seen = self.monitor.connection, START_S, 0

    def send(self, bearing, age_s=0, **values):
        """Three hours of readings, the last of them `age_s` ago."""
        for i in range(36):
            wobbling = {name: value * (1 + i % 3 / 500) for name, value in values.items()}
            time_s = self.now_s - age_s - (35 - i) * 300
            self.monitor.ingest([Reading(bearing, time_s, speed_rpm=800.0, **wobbling)], self.now_s)

    def wait(self, duration_s, step_s=30):
        """Return (route, notice) for what was posted meanwhile."""
        for _ in range(round(duration_s / step_s)):
            route_notices(self.connection, self.monitor.plant, "http://pages", self.now_s)
            self.now_s += step_s
        posted = newest_notices(self.connection, 1000)[::-1][self._seen :]
        self._seen += len(posted)
        return [(each.route, each.notice) for each in posted]

    def act(self, bearing, action, *arguments):
        with self.monitor.editing(bearing) as tracked:
            for alert in unfinished_alerts(self.connection, bearing):
                getattr(tracked.alerts, action)(alert.id, *arguments, "someone", self.now_s)


def test_findings_on_one_bearing_are_one_notice_in_plain_words():
    site = Site(SHIFT, display={"velocity": "in/s"}, url="https://bearings.example.com")
    site.send("fan0", temperature_c=125.0, velocity_rms_mm_s=9.0)
    [(_, notice)] = site.wait(600)
    assert {alert["category"] for alert in notice.alerts} >= {"temperature", "vibration"}
    assert notice.title.startswith("[lab] Critical: fan, fan0: ")
    for words in (
        "in/s",
        "limit",
        "Likely causes:\n1. ",
        "What to do: ",
        "By when: ",
        "https://bearings.example.com/alerts/",
    ):
        assert words in notice.text


def test_one_cause_on_three_bearings_is_one_notice_that_leads_to_its_job():
    site = Site(SHIFT)
    for bearing in ("fan0", "fan1", "fan2"):
        site.send(bearing, velocity_rms_mm_s=3.6)
    [(_, notice)] = site.wait(600)
    assert notice.title.startswith("[lab] Warning: fan, 3 bearings: Vibration")
    assert (len(notice.alerts), notice.text.count("Likely causes"), notice.url) == (
        3,
        1,
        "http://pages/jobs/1",
    )


def test_a_bearing_that_joins_a_job_later_is_news_only_if_it_makes_it_worse():
    site = Site(SHIFT, {"name": "cmms", "webhook": "http://127.0.0.1/", "secret": "s"})

    def told(bearing, **values):
        site.send(bearing, **values)
        return [notice.severity for _, notice in site.wait(600) if notice.kind != "digest"]

    assert told("fan0", velocity_rms_mm_s=3.6) == ["warning"] * 2
    assert told("fan1", velocity_rms_mm_s=3.6) == []
    assert told("fan2", velocity_rms_mm_s=9.0) == ["critical"] * 2
    assert told("fan3", velocity_rms_mm_s=9.0) == []
    assert told("fan4", temperature_c=125.0) == ["critical"] * 2
    site.wait(DAY_S, HOUR_S)
    digests = [each.notice for each in newest_notices(site.connection, 99) if each.notice.kind == "digest"]
    assert {"fan1", "fan3"} <= {alert["bearing"] for digest in digests for alert in digest.alerts}


def test_a_job_in_hand_is_not_escalated_for_one_more_bearing_but_a_shelved_one_is():
    site = Site({**SHIFT, "after_min": 30})
    for machine, action in (("fan", ["acknowledge"]), ("pump", ["shelve", site.now_s + DAY_S])):
        site.send(f"{machine}0", velocity_rms_mm_s=3.6)
        site.act(f"{machine}0", *action)
        site.send(f"{machine}1", velocity_rms_mm_s=3.6)
    assert [notice.alerts[0]["bearing"] for _, notice in site.wait(HOUR_S)] == ["pump1"]


def test_many_jobs_at_once_are_one_summary():
    site = Site(SHIFT)
    for bearing in ("fan0", "fan1", "fan2", "pump0", "pump1", "pump2"):
        site.send(bearing, temperature_c=125.0)
    [(_, notice)] = site.wait(600)
    assert (notice.kind, len({alert["bearing"] for alert in notice.alerts})) == ("summary", 6)


def test_routes_choose_by_site_machine_category_and_severity():
    wanted = {
        "fans": {"machines": ["fan"]},
        "pumps": {"machines": ["pump"]},
        "here": {"sites": ["lab"]},
        "elsewhere": {"sites": ["south"]},
        "heat": {"categories": ["temperature"]},
        "worst": {"severity": "critical"},
    }
    site = Site(*({**SHIFT, "name": name, **choice} for name, choice in wanted.items()))
    site.send("fan0", velocity_rms_mm_s=3.6)
    assert sorted(route for route, _ in site.wait(600)) == ["fans", "here"]


def test_lesser_alerts_wait_for_the_digest_in_the_sites_time_zone():
    site = Site({**SHIFT, "severity": "critical"}, timezone="Asia/Tokyo")
    site.send("fan0", velocity_rms_mm_s=3.6)
    site.send("pump1", velocity_rms_mm_s=3.6)
    due_s = next_digest_s(site.monitor.plant, site.now_s)
    assert datetime.fromtimestamp(due_s, site.monitor.plant.zone).strftime("%H:%M") == "07:00"
    [(_, digest)] = site.wait(2 * DAY_S, 600)
    assert (digest.kind, len(digest.alerts)) == ("digest", 2)
    assert 0 <= datetime.fromisoformat(digest.time).timestamp() - due_s <= 600


@pytest.mark.parametrize(("acknowledged", "told"), [(False, ["boss"]), (True, [])])
def test_only_what_stays_unacknowledged_is_escalated(acknowledged, told):
    site = Site(SHIFT, {**SHIFT, "name": "boss", "after_min": 30})
    site.send("fan0", velocity_rms_mm_s=9.0)
    assert [route for route, _ in site.wait(1500)] == ["shift"]
    if acknowledged:
        site.act("fan0", "acknowledge")
    assert [route for route, notice in site.wait(HOUR_S) if notice.kind == "escalation"] == told


def test_worsening_is_announced_even_when_shelved():
    site = Site(SHIFT)
    site.send("fan0", velocity_rms_mm_s=3.6)
    assert len(site.wait(60)) == 1
    site.act("fan0", "shelve", site.now_s + DAY_S)
    assert site.wait(3 * HOUR_S, 600) == []
    site.send("fan0", velocity_rms_mm_s=9.0)
    assert [notice.severity for _, notice in site.wait(60)] == ["critical"]


def test_a_maintenance_window_mutes_until_it_ends():
    site = Site(SHIFT)
    add_window(site.connection, site.monitor.plant, Window(site.now_s - 1, site.now_s + HOUR_S, "fan"))
    site.send("fan0", velocity_rms_mm_s=9.0)
    site.send("pump0", velocity_rms_mm_s=9.0)
    assert [notice.alerts[0]["bearing"] for _, notice in site.wait(HOUR_S - 60)] == ["pump0"]
    assert [notice.alerts[0]["bearing"] for _, notice in site.wait(600)] == ["fan0"]


def test_loaded_history_gives_one_notice_of_what_still_stands():
    site = Site(SHIFT)
    for bearing in site.monitor.plant.assets:
        site.send(bearing, 9 * DAY_S, velocity_rms_mm_s=9.0)
        assert site.wait(30) == []
        if bearing.startswith("fan"):
            site.send(bearing, 8 * DAY_S, velocity_rms_mm_s=1.0)
    [(_, notice)] = site.wait(600)
    assert notice.title.startswith("[lab] Critical: pump, 10 bearings: ")
    assert {alert["machine"] for alert in notice.alerts} == {"pump"}


def test_a_gateway_outage_is_one_notice_and_a_later_dead_sensor_another():
    site = Site(SHIFT)
    began_s, bearings, posted = site.now_s, list(site.monitor.plant.assets), []
    for minute in range(480):  # each sensor reports every 20 minutes, one after the other
        bearing = bearings[minute % 20]
        if not (minute > 120 and bearing.startswith("fan")) and not (minute > 300 and bearing == "pump3"):
            site.monitor.ingest([Reading(bearing, site.now_s, temperature_c=40.0 + minute % 7)], site.now_s)
        site.monitor.check_silence(site.now_s, began_s)
        posted += [notice for _, notice in site.wait(60) if notice.kind != "digest"]
    assert len(unfinished_alerts(site.connection)) == 11
    assert [notice.kind for notice in posted] == ["outage", "alert"]
    assert "10 bearings" in posted[0].title


def test_one_silent_quantity_among_bearings_that_go_on_reporting_is_no_outage():
    site = Site(SHIFT)
    began_s, posted = site.now_s, []
    for minute in range(60):
        for number in range(6):
            warmth_c = None if number == 0 and minute > 10 else 40.0 + minute % 7
            values = {"temperature_c": warmth_c, "velocity_rms_mm_s": 1 + minute % 5 / 50}
            site.monitor.ingest([Reading(f"fan{number}", site.now_s, **values)], site.now_s)
        site.monitor.check_silence(site.now_s + 30, began_s)
        posted += [notice for _, notice in site.wait(60) if notice.kind != "digest"]
    assert [(notice.kind, notice.alerts[0]["bearing"]) for notice in posted] == [("alert", "fan0")]


@pytest.mark.parametrize(("frozen", "kind"), [(8, "outage"), (1, "alert")])
def test_a_site_that_freezes_is_one_notice_however_far_apart_its_sensors_are_found_out(frozen, kind):
    site = Site(SHIFT)
    bearings, posted = [f"{name}{number}" for number in range(4) for name in ("fan", "pump")], []
    for step in range(300):
        for number, bearing in enumerate(bearings):
            if step % (1 + number // 2) == 0:  # every 10 to 40 minutes
                wobble = 0 if step > 100 and number < frozen else (step * 7 + number) % 11 - 5
                values = {"temperature_c": 41.37 + wobble / 10, "velocity_rms_mm_s": 1.234 + wobble / 100}
                site.monitor.ingest([Reading(bearing, site.now_s, speed_rpm=800.0, **values)], site.now_s)
        posted += [notice for _, notice in site.wait(600, 600) if notice.kind != "digest"]
    raised_s = [each.raised_s for each in unfinished_alerts(site.connection) if each.rule == "sensor_frozen"]
    assert len(raised_s) == frozen
    assert frozen == 1 or max(raised_s) - min(raised_s) > HOUR_S
    assert [notice.kind for notice in posted] == [kind]


def test_an_alert_raised_while_the_first_round_waits_for_the_store_is_told_once(monkeypatch):
    site = Site(SHIFT)
    site.monitor.set_plant(plant_of(site.file | {"notices": {"routes": [SHIFT], "gather_s": 0}}))

    def after_the_monitor(connection):
        monkeypatch.undo()
        site.send("fan0", velocity_rms_mm_s=9.0)
        return transaction(connection)

    monkeypatch.setattr("bearingwatch.notify.routing.transaction", after_the_monitor)
    assert len(site.wait(600)) == 1


BOSS = {"name": "boss", "to": "mailto://127.0.0.1?to=boss@example.com", "after_min": 30}


def with_routes(site, *routes):
    site.monitor.set_plant(plant_of(site.file | {"notices": {"routes": routes}}))


@pytest.mark.parametrize(
    "edits",
    [
        [[BOSS | {"name": "manager"}]],
        [[BOSS | {"name": "manager", "to": "mailto://127.0.0.1?to=new@example.com"}]],
        [[], [BOSS | {"name": "manager"}]],
    ],
    ids=["renamed", "replaced", "removed and added"],
)
def test_an_escalation_comes_once_and_on_time_however_its_route_is_edited(edits):
    site = Site(BOSS)
    site.send("fan0", velocity_rms_mm_s=9.0)
    told = site.wait(600)
    for routes in edits:
        with_routes(site, *routes)
        told += site.wait(60)
    told += site.wait(1260)
    assert [(route, notice.kind) for route, notice in told] == [("manager", "escalation")]
    assert site.wait(HOUR_S) == []


def test_what_waits_for_a_route_follows_a_rename_and_is_given_up_when_it_goes():
    site = Site(SHIFT)
    site.send("fan0", velocity_rms_mm_s=9.0)
    assert len(site.wait(60)) == 1
    with_routes(site, SHIFT | {"name": "day"})
    assert (site.wait(60), waiting_by_route(site.connection)) == ([], {"day": 1})
    site.act("fan0", "acknowledge")
    with_routes(site, {"name": "cmms", "webhook": "http://127.0.0.1/", "secret": "s"})
    site.wait(60)
    assert waiting_by_route(site.connection) == {"cmms": 1}
    assert "no longer has this route" in newest_notices(site.connection, 2)[1].error


@pytest.mark.parametrize("days_back", [0, 1])
@pytest.mark.parametrize(("actor", "told"), [("mqtt", ["closed"]), ("tech", [])])
def test_a_critical_alert_is_not_closed_over_mqtt_in_silence(actor, told, days_back):
    site = Site(SHIFT)
    site.send("fan0", days_back * DAY_S, velocity_rms_mm_s=9.0)
    site.wait(120)
    site.monitor.ingest([Event("fan0", site.now_s - days_back * DAY_S, "replaced", {}, actor)], site.now_s)
    assert unfinished_alerts(site.connection) == []
    assert [notice.kind for _, notice in site.wait(120)] == told
