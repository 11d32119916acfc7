"""Judge late data: go through the stages again from the last checkpoint before it.

Meanwhile the bearing goes on being judged as it was, so a long catch-up hides nothing that happens now.
"""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from math import inf, nextafter
from operator import attrgetter

import msgspec

from bearingwatch.measurements import Event, Reading
from bearingwatch.monitor.judging import present
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.stages import Analysed, Stages
from bearingwatch.monitor.operation.timeline import is_news
from bearingwatch.monitor.state import Backlog
from bearingwatch.monitor.tracked import TrackedBearing
from bearingwatch.storage import events, waveforms
from bearingwatch.storage.checkpoints import newest_checkpoint
from bearingwatch.storage.expected import drop_expected
from bearingwatch.storage.readings import readings_between
from bearingwatch.times import DAY_S

_NEWS_S = 7 * DAY_S
_decode = msgspec.msgpack.Decoder(Judged).decode


def judge_again(tracked: TrackedBearing, most_readings: float) -> int:
    """Go on to the first checkpoint after so many readings, or to the present. Return how many it took.

    At the present, the bearing's stages are replaced, and `tell_present` is to follow.
    """
    state, bearing, timeline = tracked.state, tracked.asset.id, tracked.timeline
    stored = newest_checkpoint(tracked.connection, bearing)
    stages = tracked.stages_of(_decode(stored) if stored else Judged())
    judged, start_s, observations, count, end_s = stages.state, stages.state.time_s, [], 0, inf
    for rule_id, before_s in state.alerts.let_go_s.items():
        if judged.time_s > before_s:
            stages.conditions.let_go(rule_id, before_s)
    for time_s, item in _history(tracked, start_s):
        if tracked.checkpoints.write_if_due(judged, time_s) and count >= most_readings:
            end_s = judged.time_s
            break
        if isinstance(item, Event):
            stages.apply(item)
            continue
        seen = stages.observe(item, state.hindsight)
        if is_news(seen, judged.observer.written):
            judged.observer.written = seen
            observations.append(seen)
        stages.judge(item, timeline.motion(bearing, seen), _analyses(tracked, item))
        _tell_news(tracked, stages, time_s)
        count += len(item)
    drop_expected(tracked.connection, bearing, max(start_s, state.ledger.pruned_before_s), end_s)
    tracked.store_band(stages)
    if revision := timeline.replace(bearing, start_s, end_s, observations):
        tracked.site.revisions.append(revision)
        tracked.ledger.reopen(revision.start_s, revision.end_s)
    if end_s == inf:
        _take_over(tracked, stages)
    return count


def tell_present(tracked: TrackedBearing, *, live: bool) -> None:
    """Bring all alerts in line with the conditions as they now stand."""
    conditions, rules = tracked.stages.conditions, tracked.rules.by_id
    named = [*tracked.state.alerts.standing, *conditions.state.by_rule]
    conditions.stirred = {
        name: None for name in named if name in rules and rules[name].signal not in present.SIGNALS
    }
    tracked.alerts.live = live
    tracked.follow(conditions, tracked.newest_s or tracked.state.clock_s)
    tracked.alerts.live = True
    tracked.checkpoints.use_hindsight(live=live)


def _history(tracked: TrackedBearing, after_s: float) -> Iterator[tuple[float, list[Reading] | Event]]:
    readings = readings_between(tracked.connection, tracked.asset.id, nextafter(after_s, inf))
    instants = ((time_s, list(group)) for time_s, group in groupby(readings, attrgetter("time_s")))
    work = (
        (event.time_s, event) for event in events.events_after(tracked.connection, tracked.asset.id, after_s)
    )
    return iter(merge(instants, work, key=lambda pair: pair[0]))


def _analyses(tracked: TrackedBearing, readings: list[Reading]) -> dict[str, Analysed]:
    stored = (
        waveforms.waveform_at(tracked.connection, each.bearing, each.time_s, each.axis)
        for each in readings
        if each.from_waveform
    )
    return {each.axis: (each.analysis, each.id) for each in stored if each and each.analysis}


def _tell_news(tracked: TrackedBearing, stages: Stages, time_s: float) -> None:
    """A quantity that lags the others is late, and yet the newest of its kind: what it shows is news."""
    if not stages.conditions.stirred:
        return
    told_s, rules, backlog = (
        tracked.state.judged.conditions.times_s,
        tracked.rules.by_id,
        tracked.state.backlog,
    )
    is_recent = time_s > (tracked.newest_s or time_s) - _NEWS_S
    news = {
        name: None
        for name in stages.conditions.stirred
        if is_recent and time_s > told_s.get(rules[name].signal, -inf)
    }
    told_s |= {rules[name].signal: time_s for name in news}
    stages.conditions.stirred = news
    tracked.alerts.live = live = bool(backlog and backlog.live)
    tracked.follow(stages.conditions, max(time_s, tracked.newest_s or time_s) if live else time_s, stages)
    tracked.alerts.live = True


def _take_over(tracked: TrackedBearing, stages: Stages) -> None:
    state, by_rule = tracked.state, stages.state.conditions.by_rule
    inherited, before = state.backlog.inherited if state.backlog else [], state.judged.conditions.by_rule
    by_rule |= {rule_id: before[rule_id] for rule_id in inherited if rule_id in before}
    state.judged, state.backlog = stages.state, None
    tracked.stages = tracked.stages_of(state.judged)
    for rule_id, before_s in state.alerts.let_go_s.items():
        tracked.stages.conditions.let_go(rule_id, before_s)
    if inherited and state.hindsight != state.judged.observer.insights:
        tracked.checkpoints.use_hindsight(live=False)
        state.backlog = Backlog(False, inherited)
    elif inherited:
        tracked.checkpoints.write(state.judged)
