"""The rhythm of the impacts in a signal, whatever makes them."""

import numpy as np

from bearingwatch.analytics.vibration.candidates import FAINT, SIGNIFICANT
from bearingwatch.analytics.vibration.doubts import MARGIN
from bearingwatch.analytics.vibration.families import IMPULSIVE, SHARP, Combs, Family, Search
from bearingwatch.analytics.vibration.fourier import middle
from bearingwatch.analytics.vibration.result import Impacts
from bearingwatch.analytics.vibration.shaft import Background, Shaft

_KNOCK_WANDER = 0.005  # of its rate; a loose part does not strike at quite the same angle each time


def find_knock(combs: Combs, background: Background) -> Family | None:
    """Return a knock once a revolution. It gives an even row of orders; mere swelling gives two or three."""
    shaft = background.shaft
    if not combs.can_see(shaft.hz):
        return None
    reach = shaft.error + _KNOCK_WANDER
    families = combs.best(Search(shaft.hz * (1 - reach), shaft.hz * (1 + reach)), SIGNIFICANT)
    if not families or not families[-1].band.whitened:
        return None
    knock = families[-1]
    if knock.harmonics < 4 or knock.depth <= FAINT or middle(knock.depths) <= 0.5 * knock.depths.max():
        return None
    if _dips_and_rises(combs, knock):
        return None
    # A damaged inner race gives such a row too, beside taller lines of its own.
    own_pace = background._replace(shaft=Shaft(knock.rate_hz, SHARP))
    slack_hz = 0.5 / combs.envelopes.duration_s
    rival = combs.tallest(knock.row, 1.5 * shaft.hz, lambda hz: own_pace.explains(hz, slack_hz))
    return None if rival and rival.depth > knock.depths.max() else knock


def _dips_and_rises(combs: Combs, row: Family) -> bool:
    """Near a whole order, an inner race's line and sidebands lift the row again; a knock's only falls.

    Without plain impacts the row is faint, and noise alone makes it uneven.
    """
    rises = row.depths > MARGIN * np.minimum.accumulate(row.depths)
    return bool(rises.any() and combs.envelopes.kurtosis.max() > IMPULSIVE)


def kind_of_impacts(combs: Combs, shaft: Shaft | None) -> Impacts:
    row = int(combs.envelopes.kurtosis.argmax())
    if combs.envelopes.kurtosis[row] <= IMPULSIVE:
        return "none"
    line = combs.tallest(row, 0.0, lambda _: False)
    if line and line.surprise > SIGNIFICANT / 2:
        return "periodic"
    # To rule a rhythm out, the record must be able to show a knock once a revolution.
    return "irregular" if shaft is None or combs.can_see(shaft.hz) else "unresolved"
