"""One watched bearing that tests drive through hours and days."""

import math
import random

from bearingwatch.measurements import Event
from bearingwatch.monitor.monitor import Monitor
from bearingwatch.storage.alerts import AlertFilter, history_of, list_alerts
from tests.support.plants import START_S, monitor_of, plant_file, plant_of, reading

HOUR, DAY = 3600, 86400
HEALTHY = {
    "speed_rpm": 800,
    "temperature_c": 45,
    "ambient_c": 20,
    "velocity_rms_mm_s": 1.5,
    "acceleration_rms_g": 0.3,
    "kurtosis": 3,
}
_SCATTERED = ("velocity_rms_mm_s", "acceleration_rms_g", "kurtosis")


class Rig:
    """The machine's vibration zones C and D begin at 4.5 and 7.1 mm/s."""

    def __init__(self, machine=None, site=None, **bearing):
        self.file = plant_file({"vibration_class": "group2_flexible", **(machine or {})}, **bearing) | (
            site or {}
        )
        self.monitor = monitor_of(self.file)
        self.connection = self.monitor.connection
        self.elapsed_s = 0.0
        self.listening_since_s = START_S
        self.changes = []
        self._random = random.Random(1)
        self._listen()

    @property
    def now_s(self):
        return START_S + self.elapsed_s

    def run(self, hours, every_s=600, *, exact=False, live=True, **changed):
        """Send healthy readings but for what is changed: a value, a function of the hours, or None."""
        with self.monitor.transaction():
            for index in range(round(hours * HOUR / every_s)):
                self.elapsed_s += every_s
                given = {name: value for name, value in (HEALTHY | changed).items() if value is not None}
                values = {
                    name: each(index * every_s / HOUR) if callable(each) else each
                    for name, each in given.items()
                }
                self.send(live=live, **(values if exact else self._scattered(values)))
                self.monitor.check_silence(self.now_s, self.listening_since_s)
        return self

    def stand(self, hours, **changed):
        at_rest = {
            "speed_rpm": 0,
            "temperature_c": 20,
            "velocity_rms_mm_s": 0.05,
            "acceleration_rms_g": 0.005,
        }
        return self.run(hours, **at_rest | changed)

    def send(self, ago_s=0, *, live=True, **values):
        self.monitor.ingest([reading(self.elapsed_s - ago_s, **values)], self.now_s, live=live)
        self.monitor.catch_up()

    def wait(self, hours):
        self.elapsed_s += hours * HOUR
        self.monitor.check_silence(self.now_s, self.listening_since_s)
        return self

    def log(self, kind, hours_ago=0, **details):
        event = Event("b1", self.now_s - hours_ago * HOUR, kind, details, "tech")
        event_id = self.monitor.log_event(event, self.now_s)
        self.monitor.catch_up()
        return event_id

    def undo(self, event_id):
        self.monitor.undo_event(event_id, "tech", self.now_s)

    def act(self, action, alert, *arguments, **options):
        with self.monitor.editing("b1") as tracked:
            return getattr(tracked.alerts, action)(alert.id, *arguments, "tech", self.now_s, **options)

    def restart(self):
        self.monitor = Monitor(plant_of(self.file), self.connection)
        self.listening_since_s = self.now_s
        self._listen()
        return self

    def alerts(self, **wanted):
        return list_alerts(self.connection, AlertFilter(**wanted), order="newest", limit=-1).items[::-1]

    def standing(self):
        return {alert.rule: alert.severity for alert in self.alerts(standing=True)}

    def alert(self, rule):
        return self.alerts(rule=rule)[-1]

    def causes(self, rule):
        return [cause.id for cause in self.alert(rule).account.causes]

    def history(self, alert):
        return [entry.event for entry in history_of(self.connection, alert.id)]

    def status(self):
        return self.monitor.status("b1")

    def _listen(self):
        self.monitor.defer_statuses = True
        finish = self.monitor._finish
        self.monitor._finish = lambda batch: (finish(batch), self.changes.extend(batch.changes))

    def _scattered(self, values):
        gauss = self._random.gauss
        return {
            name: value * math.exp(gauss(0, 0.02))
            if name in _SCATTERED
            else value + gauss(0, 0.1) * name.endswith("_c")
            for name, value in values.items()
        }
