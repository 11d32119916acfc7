"""How alerts and regreases turned out."""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from bearingwatch.measurements import Reading


class RuleRecord(NamedTuple):
    rule: str
    alerts: int
    occurrences: int  # an alert that cleared and came back before anyone closed it counts again
    open: int
    confirmed: int
    other_cause: int
    false_alarms: int  # no fault found, or a faulty sensor taken for a faulty bearing
    cleared_unchecked: int  # went away, and nobody recorded a finding

    @property
    def share_confirmed(self) -> float | None:
        """Of the alerts that somebody checked, the share with a real fault behind them."""
        real = self.confirmed + self.other_cause
        return real / (real + self.false_alarms) if real + self.false_alarms else None

    @property
    def noise(self) -> int:
        """How often the rule called for attention in vain."""
        return self.false_alarms + self.cleared_unchecked + self.occurrences - self.alerts


class FindingsReport(NamedTuple):
    total: RuleRecord
    rules: list[RuleRecord]  # noisiest first


def findings_report(
    connection: sqlite3.Connection, from_s: float = -inf, before_s: float = inf
) -> FindingsReport:
    """Report on the alerts raised in a period. The index of outcomes has all it needs, already grouped."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for rule, category, finding, alerts, occurrences in connection.execute(
        "SELECT rule, category, finding, count(*), sum(occurrences) FROM alerts "
        "WHERE +raised_s >= ? AND +raised_s < ? GROUP BY 1, 2, 3",
        (from_s, before_s),
    ):
        counts[rule].update(
            {"alerts": alerts, "occurrences": occurrences, _outcome(category, finding): alerts}
        )
    rules = [_record(rule, counted) for rule, counted in counts.items()]
    rules.sort(key=lambda record: (-record.noise, -record.occurrences, record.rule))
    return FindingsReport(_record("", sum(counts.values(), Counter())), rules)


def _outcome(category: str, finding: str | None) -> str:
    if finding == "sensor_fault":
        return "confirmed" if category == "sensor" else "false_alarms"
    return {None: "open", "no_fault": "false_alarms", "cleared": "cleared_unchecked"}.get(
        finding, finding or ""
    )


def _record(rule: str, counted: Counter[str]) -> RuleRecord:
    return RuleRecord(rule, *(counted[name] for name in RuleRecord._fields[1:]))


def thinned_levels(
    connection: sqlite3.Connection,
    bearing: str,
    start_s: float,
    end_s: float,
    step_s: float,
    names: Sequence[str],
) -> list[Reading]:
    """Return the last reading with any of those quantities in each step of time, for each channel."""
    columns = ", ".join(("bearing", "max(time_s)", *Reading.__struct_fields__[2:]))
    rows = connection.execute(
        f"SELECT {columns} FROM readings WHERE bearing = ? AND time_s >= ? AND time_s < ? "
        f"AND coalesce({', '.join(names)}, NULL) IS NOT NULL "
        "GROUP BY CAST(time_s / ? AS INTEGER), axis, from_waveform, temperature_c IS NULL, "
        "acceleration_rms_g IS NULL ORDER BY 2",
        (bearing, start_s, end_s, step_s),
    )
    return [Reading(row[0], row[1], row[2], bool(row[3]), *row[4:]) for row in rows]


def span_of_readings(connection: sqlite3.Connection, bearing: str) -> tuple[float, float]:
    """Return the times of the first and last stored reading; without any, a span that holds nothing."""
    first, last = (
        connection.execute(f"SELECT {end}(time_s) FROM readings WHERE bearing = ?", (bearing,)).fetchone()[0]
        for end in ("min", "max")
    )
    return (inf, -inf) if first is None else (first, last)
