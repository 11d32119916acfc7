"""Checkpoints of a bearing's judging, and the backlog that late data leaves for `catch_up`."""

import sqlite3
from math import inf, nextafter

from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.state import Backlog, BearingState, encode
from bearingwatch.storage import checkpoints
from bearingwatch.times import DAY_S

_EVERY_INSTANTS, _EVERY_S = 200, 7 * DAY_S


class Checkpoints:
    __slots__ = ("_bearing", "_connection", "_state")

    def __init__(self, connection: sqlite3.Connection, bearing: str, state: BearingState) -> None:
        self._connection, self._bearing, self._state = connection, bearing, state

    def write_if_due(self, judged: Judged, next_s: float) -> bool:
        """Call it before an instant that is not yet in `judged`."""
        is_due = judged.instants >= _EVERY_INSTANTS or judged.time_s >= judged.checkpoint_s + _EVERY_S
        if is_due := is_due and judged.instants > 0 and next_s > judged.time_s:
            self.write(judged)
        return is_due

    def write(self, judged: Judged) -> None:
        judged.instants, judged.checkpoint_s, judged.checkpoints = 0, judged.time_s, judged.checkpoints + 1
        checkpoints.put_checkpoint(
            self._connection, self._bearing, judged.time_s, judged.checkpoints, encode(judged)
        )

    def fall_behind(
        self, start_s: float, end_s: float = inf, *, live: bool = True, through_pruned: bool = False
    ) -> None:
        """Have all from `start_s` on judged again, because of a change that reaches to `end_s`.

        Where readings have been pruned, what they taught is only in a checkpoint, and that one is kept.
        """
        state, pruned_s = self._state, 0.0 if through_pruned else self._state.ledger.pruned_before_s
        if pruned_s and (kept_s := checkpoints.first_checkpoint_s(self._connection, self._bearing, pruned_s)):
            if end_s <= kept_s:
                return
            start_s = max(start_s, nextafter(kept_s, inf))
        checkpoints.drop_checkpoints(self._connection, self._bearing, start_s)
        state.backlog = state.backlog or Backlog()
        state.backlog.live |= live and not state.backlog.inherited

    def use_hindsight(self, *, live: bool) -> None:
        """Once standstill has been learned, the time before is judged and counted again with it."""
        state = self._state
        if state.backlog is None and state.hindsight != state.judged.observer.insights:
            state.hindsight = dict(state.judged.observer.insights)
            self.fall_behind(-inf, live=live)
