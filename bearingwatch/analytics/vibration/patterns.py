"""What a family's sidebands say of the part. The less is known of the bearing, the more they must say."""

from typing import NamedTuple

import numpy as np

from bearingwatch.analytics.vibration.doubts import CAGE_ERROR, MARGIN, Context
from bearingwatch.analytics.vibration.families import VISIBLE, Combs, Family, Search
from bearingwatch.analytics.vibration.result import Part
from bearingwatch.analytics.vibration.speed import FIRM_LINES

_SPEED_RANGE = 1.4  # times or over the speed used
CLEAR_SIDEBANDS = 0.2  # of the lines that they flank
_SIDEBAND_CYCLES = 2.5  # of the carrier, before sidebands part from their line


class Sidebands(NamedTuple):
    """Their depth over that of the lines that they flank; 0 if they are not visible."""

    by_shaft: float = 0.0
    by_cage: float = 0.0
    cage_over_shaft: float = 0.0  # the depth of the line at the cage rate, over that at shaft speed
    elements: int | None = None  # where the rate is a plausible count times the cage's, as a race's is

    def of(self, part: Part, turning_race: Part) -> float:
        return {turning_race: self.by_shaft, "rolling_element": self.by_cage}.get(part, 0.0)


def find_sidebands(context: Context, family: Family) -> Sidebands:
    combs, shaft, (low_hz, high_hz, _) = context.combs, context.shaft, context.expected("cage")
    unknown = 0.0 if context.bearing.is_exact else CAGE_ERROR
    # What swells at the cage rate also has a line at that rate, which gives the sidebands' exact spacing.
    cage = combs.deepest(family.row, Search(low_hz * (1 - unknown), high_hz * (1 + unknown)))
    if cage.surprise < VISIBLE:
        return Sidebands(_depth(combs, family, shaft.hz))
    by_cage = _depth(combs, family, cage.hz)
    count = round(family.rate_hz / cage.hz)
    reach_hz = 1.5 * count * combs.envelopes.bin_hz
    in_step = abs(family.rate_hz - count * cage.hz) <= reach_hz < cage.hz / 4
    is_race = by_cage and in_step and count in context.bearing.counts
    turn = combs.deepest(family.row, Search(shaft.hz * (1 - shaft.error), shaft.hz * (1 + shaft.error)))
    return Sidebands(
        _depth(combs, family, shaft.hz),
        0.0 if is_race else min(by_cage, cage.depth / float(family.depths.max())),
        cage.depth / max(turn.depth, 1e-6),
        count if is_race else None,
    )


def _depth(combs: Combs, family: Family, carrier_hz: float) -> float:
    if carrier_hz * combs.envelopes.duration_s < _SIDEBAND_CYCLES or family.smeared:
        return 0.0
    lines_hz = [h * family.rate_hz + side * carrier_hz for h in (1, 2) for side in (-1, 1)]
    surprises, depths = combs.lines(family.row, lines_hz)
    if np.count_nonzero(surprises >= VISIBLE) < 2:
        return 0.0
    return float(depths.mean() / family.depths[:2].mean())


def _other_spacing_hz(context: Context, family: Family) -> float | None:
    """Return the spacing of clear sidebands that contradicts a speed for which there is little proof."""
    combs, shaft = context.combs, context.shaft
    if (shaft.source == "shaft_lines" and shaft.lines > FIRM_LINES) or not combs.can_see(shaft.hz):
        return None
    line = combs.deepest(family.row, Search(shaft.hz / _SPEED_RANGE, shaft.hz * _SPEED_RANGE))
    slower = combs.lines(family.row, [line.hz / 2, line.hz / 3])[1]  # the cage's row
    is_other = abs(line.hz - shaft.hz) > shaft.error * shaft.hz + 2 * combs.envelopes.bin_hz
    is_own = line.surprise >= VISIBLE and slower.max() < 0.3 * line.depth
    return line.hz if is_other and is_own and _depth(combs, family, line.hz) >= CLEAR_SIDEBANDS else None


def unconfirmed(context: Context, part: Part, family: Family, sidebands: Sidebands, trusted: bool) -> str:
    """Return why the pattern does not name this part, or nothing if it does."""
    bearing, shaft, by_shaft, by_cage = context.bearing, context.shaft, *sidebands[:2]
    resolved = shaft.hz * context.combs.envelopes.duration_s >= _SIDEBAND_CYCLES

    def may_be(other: Part) -> bool:
        return bearing.fitting_count(other, family.rate_hz / shaft.hz, shaft.error) is not None

    if part == "cage":
        return ""
    if spacing_hz := _other_spacing_hz(context, family):
        return f"their sidebands suggest a shaft at {60 * spacing_hz:,.0f} rpm; check the speed"
    if family.harmonics < 3 and not (trusted and (bearing.is_exact or shaft.measured)):
        return "they are too few to name a part, with the speed or the geometry uncertain"
    if part == "rolling_element":  # its rate lies among the races', so a wrong speed or count lands on it
        if by_shaft > max(CLEAR_SIDEBANDS, MARGIN * by_cage):
            return "their sidebands are at shaft speed, as a turning race's are; check speed and geometry"
        on_the_spot = shaft.measured or abs(family.rate_hz / context.rate_hz(part) - 1) < 0.01
        # Without any sign of the cage that carries it, only a long row of strikes will do.
        unseen = not context.combs.can_see(context.rate_hz("cage"))
        on_the_spot &= sidebands.cage_over_shaft > 0 or unseen or family.harmonics >= 4
        if trusted:
            confirmed = by_cage > by_shaft or family.smeared or (bearing.is_exact and on_the_spot)
        else:
            is_carried = by_cage >= max(CLEAR_SIDEBANDS, MARGIN * by_shaft) and sidebands.cage_over_shaft > 1
            confirmed = is_carried and not may_be(bearing.standing_race)
    elif by_cage >= max(CLEAR_SIDEBANDS, MARGIN * by_shaft) and may_be("rolling_element"):
        return "their sidebands are at the cage rate, as a damaged element's are"
    elif part == bearing.turning_race:  # under pure thrust it has no sidebands
        as_element = sidebands.cage_over_shaft > 1 and may_be("rolling_element")
        confirmed = bearing.is_exact or (by_shaft > 0 and not as_element) or (trusted and not resolved)
    else:  # unbalance gives a standing race sidebands too, so they only count where the rate leaves a doubt
        confirmed = not may_be(bearing.turning_race) or (by_shaft < CLEAR_SIDEBANDS and (resolved or trusted))
    return "" if confirmed else "the speed or the geometry is uncertain and no sidebands confirm the part"
