"""What else could have made a family of lines. Each check gives its doubt in words, or nothing."""

import math
from typing import NamedTuple

import numpy as np

from bearingwatch.analytics.vibration.families import SHARP, STRIKING, VISIBLE, Combs, Family, Search
from bearingwatch.analytics.vibration.kinematics import Kinematics
from bearingwatch.analytics.vibration.result import Part
from bearingwatch.analytics.vibration.shaft import (
    CLEAR_LINE_MM_S,
    MAINS_DRIFT,
    MOTOR_SLIP,
    Background,
    Shaft,
    is_multiple,
)
from bearingwatch.analytics.vibration.speed import FAR

MARGIN = 1.4  # by which one explanation must outdo another
CAGE_ERROR = 0.05  # its rate hardly depends on the number and size of the elements
_LONG_S = 4.0  # beyond this, a line's own width limits what can be told apart, not the record's length
_MAINS_PULSES = (1, 2, 3, 6)  # magnetic pull pulses twice a cycle; rectifiers once, three or six times
_MOST_VANES = 16
_USUAL_POLES = (2, 4, 6, 8)


class Context(NamedTuple):
    """One record's envelope spectra, with what is known of the machine and the bearing."""

    combs: Combs
    background: Background
    knock: Family | None  # once a revolution
    bearing: Kinematics

    @property
    def shaft(self) -> Shaft:
        return self.background.shaft

    def rate_hz(self, part: Part) -> float:
        return self.bearing.order(part) * self.shaft.hz

    def expected(self, part: Part) -> Search:
        low, high = self.bearing.expected(part)
        return Search(
            low * self.shaft.hz * (1 - self.shaft.error), high * self.shaft.hz * (1 + self.shaft.error)
        )

    def carrier_hz(self, part: Part) -> float:
        """Return the rate at which a part's defect passes through the load; 0 if it does not."""
        carriers = {self.bearing.turning_race: self.shaft.hz, "rolling_element": self.rate_hz("cage")}
        return carriers.get(part, 0.0)

    def is_machine_line(self, hz: float) -> bool:
        return self.background.explains(hz, 0.5 / self.combs.envelopes.duration_s)


def first_doubt(
    context: Context, part: Part, family: Family, *, as_expected: bool, rides_in_cage: bool
) -> str:
    """`as_expected`: the rate is the part's by a geometry that is more than a guess."""
    combs = context.combs
    return (
        (_smooth_cage_modulation(combs, family) if part == "cage" else "")
        or _locked_to_shaft(context, family, context.rate_hz(part) if as_expected else None)
        or _locked_to_source(context, family)
        or _locked_to_true_speed(context, family)
        or _locked_to_unknown_shaft(context, family)
        or ("" if rides_in_cage else _locked_to_mains(context, family))  # as hum never does
        or ("" if as_expected or rides_in_cage else _inverter_hum(context, family))
        or ("" if as_expected else _has_own_tone(context, family))
        or _sideband_of_machine(context, family)
        or ("" if as_expected else _sideband_of_any_line(context, family))
        or _below_taller_line(context, part, family)
        or _part_of_slower_family(
            combs, family, context.carrier_hz(part), as_expected and part == "rolling_element"
        )
    )


def rate_slack_hz(combs: Combs, family: Family) -> float:
    """Return how well a family's rate is known."""
    return 0.4 / (combs.envelopes.duration_s * family.harmonics) + family.spread / 2 * family.rate_hz


def _locked_to_shaft(context: Context, family: Family, expected_hz: float | None) -> str:
    shaft, knock, rate_hz = context.shaft, context.knock, family.rate_hz
    slack_hz = rate_slack_hz(context.combs, family)
    order = round(rate_hz / shaft.hz)
    if knock and is_multiple(rate_hz, knock.rate_hz, 2 * SHARP, slack_hz):
        return "they are harmonics of a knock once a revolution"
    if not is_multiple(rate_hz, shaft.hz, shaft.error, slack_hz):
        return ""
    # With the speed unmeasured, brief impacts nearer the defect's rate than the order are the defect's.
    nearer_the_defect = expected_hz and abs(rate_hz - expected_hz) + slack_hz < abs(
        rate_hz - order * shaft.hz
    )
    if not shaft.measured and nearer_the_defect and family.harmonics >= 4:
        return ""
    return (
        f"they cannot be told from {order} times shaft speed, where vanes, blades or teeth pass."
        f" {_what_would_tell(context, family)}"
    )


def _what_would_tell(context: Context, family: Family) -> str:
    if not context.shaft.measured:
        return "A longer record, or one taken radially, may show the shaft's exact speed, which would tell"
    resolution = context.shaft.error + rate_slack_hz(context.combs, family) / family.rate_hz
    longer = (
        f"of {_LONG_S:g} s or more, or one " if context.combs.envelopes.duration_s < 0.9 * _LONG_S else ""
    )
    return (
        f"This record parts rates that differ by {resolution:.1%}. One {longer}under another load, which"
        " changes a bearing's slip, may tell"
    )


def _locked_to_source(context: Context, family: Family) -> str:
    """A family is a source's if it has its rate, or is a harmonic in a row that the source shows."""
    combs, background = context.combs, context.background
    for rate in (*background.rates, *background.hums):
        if not is_multiple(family.rate_hz, rate.hz, rate.error, rate_slack_hz(combs, family)):
            continue
        if (harmonic := round(family.rate_hz / rate.hz)) <= 1:
            if rate in background.rates:
                return f"they cannot be told from the {rate.name}"
            continue
        surprises, depths = combs.lines(family.row, [family.rate_hz * (1 - 1 / harmonic)], family.spread)
        if surprises[0] >= VISIBLE and depths[0] > 0.5 * family.depths[0]:
            return f"they cannot be told from {harmonic} times the {rate.name}"
    return ""


def _locked_to_true_speed(context: Context, family: Family) -> str:
    """Where the speed is only stated, a line too slight to measure it by may still be the shaft's."""
    combs, shaft = context.combs, context.shaft
    if shaft.measured or not combs.can_see(shaft.hz):
        return ""
    for order in range(
        math.ceil(family.rate_hz / shaft.hz / (1 + FAR)), int(family.rate_hz / shaft.hz / (1 - FAR)) + 1
    ):
        hz = family.rate_hz / order
        sidebands_hz = [family.rate_hz - hz, family.rate_hz + hz]
        if (
            abs(hz / shaft.hz - 1) > shaft.error
            and (combs.lines(family.row, [hz, *sidebands_hz])[0] >= VISIBLE).all()
        ):
            return f"they cannot be told from {order} times a speed of {60 * hz:,.0f} rpm. Check the speed"
    return ""


def _locked_to_unknown_shaft(context: Context, family: Family) -> str:
    """A strong tone that nothing explains is another shaft, and its vanes or teeth pass at a multiple."""
    background, cage_hz = context.background, context.rate_hz("cage")
    # The cage has a row of its own, against either ring, and a race's rate is a count of its turns.
    cages_hz = [
        tone.hz
        for tone in background.tones
        if any(abs(tone.hz / each_hz - 1) < CAGE_ERROR for each_hz in (cage_hz, context.shaft.hz - cage_hz))
    ]
    bin_hz = 1 / context.combs.envelopes.duration_s
    for hz in background.strays_hz:
        if any(is_multiple(hz, each_hz / 2, 0.005, 0.5 * bin_hz) for each_hz in cages_hz):
            continue
        times = round(family.rate_hz / hz)
        slack_hz = (1 + 0.3 * times) * rate_slack_hz(context.combs, family)
        if 3 <= times <= _MOST_VANES and abs(family.rate_hz - times * hz) <= slack_hz < 0.1 * hz:
            return (
                f"they cannot be told from {times} times a strong tone at {hz:.1f} Hz, which may be another"
                " shaft. Describing the machine's gears and belts may tell"
            )
    return ""


def _has_own_tone(context: Context, family: Family) -> str:
    """Vanes and teeth shake a housing at their rate. A bearing does so only once its impacts rule."""
    combs = context.combs
    slack_hz = 2 * rate_slack_hz(combs, family) + 0.4 / combs.envelopes.duration_s
    tones = [tone for tone in context.background.tones if abs(tone.hz - family.rate_hz) <= slack_hz]
    if not tones or combs.widest_kurtosis > (
        2 * STRIKING if tones[0].rms_mm_s > CLEAR_LINE_MM_S else STRIKING
    ):
        return ""
    return "the machine also shakes at that rate, as it does with vanes or teeth. Describing it may tell"


def _locked_to_mains(context: Context, family: Family) -> str:
    combs, background = context.combs, context.background
    blur = MAINS_DRIFT + family.spread * family.smeared
    if background.speed_change and (family.smeared or _is_swept(combs, family, background.speed_change)):
        blur += background.speed_change / 2
    reach_hz = blur * family.rate_hz + rate_slack_hz(combs, family) / 2
    for mains_hz in background.mains_hz:
        if any(abs(family.rate_hz - pulses * mains_hz) <= reach_hz for pulses in _MAINS_PULSES):
            return f"they cannot be told from hum of the {mains_hz:.0f} Hz mains. Another speed would tell"
    return ""


def _is_swept(combs: Combs, family: Family, speed_change: float) -> bool:
    """Order tracking sharpens what follows the shaft, and spreads hum over the whole change of speed."""
    step_hz = 2.5 / combs.envelopes.duration_s + 3 * SHARP * family.rate_hz
    depths = combs.lines(family.row, family.rate_hz + step_hz * np.array([-1, 1]))[1]
    return speed_change * family.rate_hz < 2 * step_hz or bool(depths.max() > 0.4 * family.depths[0])


def _inverter_hum(context: Context, family: Family) -> str:
    order = family.rate_hz / context.shaft.hz
    if context.background.supply_is_known or not any(
        1 < order / n < 1 + MOTOR_SLIP / 2 for n in _USUAL_POLES
    ):
        return ""
    return "they cannot be told from the hum of a motor on an inverter. The machine's `poles` would tell"


def _sideband_of_machine(context: Context, family: Family) -> str:
    """Hum or a mesh that swells once a turn has sidebands, and they too make a row of harmonics."""
    combs, background, shaft = context.combs, context.background, context.shaft
    for name, hz, error in (*background.hums, *(rate for rate in background.rates if rate.hz > 2 * shaft.hz)):
        turns = round((family.rate_hz - hz) / shaft.hz)
        parent_hz = family.rate_hz - turns * shaft.hz
        reach_hz = error * hz + shaft.error * abs(turns) * shaft.hz + rate_slack_hz(combs, family)
        if 0 < abs(turns) <= 2 and abs(parent_hz - hz) <= reach_hz:
            parent = combs.deepest(family.row, Search(hz * (1 - error), hz * (1 + error)))
            if parent.surprise >= VISIBLE and parent.depth > family.depths[0]:
                return f"they are sidebands of the {name}"
    return ""


def _sideband_of_any_line(context: Context, family: Family) -> str:
    """A search passes over a line near a shaft order, and may then land on that line's sideband."""
    lines_hz = family.rate_hz + context.shaft.hz * np.array([-1, 1, 2])
    depths = context.combs.lines(family.row, lines_hz)[1]
    if depths.max() <= MARGIN * family.depths[0]:
        return ""
    return f"they may be sidebands of a taller line at {lines_hz[depths.argmax()]:.1f} Hz"


def _part_of_slower_family(combs: Combs, family: Family, carrier_hz: float, is_element: bool) -> str:
    """Look for equally tall neighbours at a whole fraction of the rate, as a comb of slower impacts has."""
    if family.smeared:
        return ""
    bin_hz = 1 / combs.envelopes.duration_s
    # An element strikes the two rings unequally, so half its rate is its own.
    steps_hz = family.rate_hz / np.arange(3 if is_element else 2, 40)
    own_sidebands = np.abs(steps_hz - carrier_hz) < 1.5 * bin_hz + 2 * SHARP * family.rate_hz
    steps_hz = steps_hz[(steps_hz > 3 * bin_hz) & ~(own_sidebands & (carrier_hz > 0))]
    surprises, depths = combs.lines(family.row, family.rate_hz + np.array([[-1], [1], [2]]) * steps_hz)
    matches = steps_hz[((depths > 0.6 * family.depths[0]) & (surprises >= VISIBLE)).all(axis=0)]
    return f"they are harmonics of something slower, at {matches[0]:.1f} Hz" if len(matches) else ""


def _below_taller_line(context: Context, part: Part, family: Family) -> str:
    """Look for a much taller line of unknown origin, whose sideband or by-product the family may be."""
    # Lower down lie the carrier's own lines, which for an element are many.
    from_hz = (0.6 if part in ("rolling_element", "cage") else 0.45) * family.rate_hz
    combs, bin_hz = context.combs, 1 / context.combs.envelopes.duration_s

    def is_known(hz: float) -> bool:
        return context.is_machine_line(hz) or is_multiple(hz, family.rate_hz, family.spread, bin_hz)

    for row in (family.row, None):
        rival = combs.tallest(row, from_hz, is_known)
        if rival and rival.depth > MARGIN * family.depths.max():
            return f"a taller line at {rival.hz:.1f} Hz is unexplained"
    return ""


def _smooth_cage_modulation(combs: Combs, family: Family) -> str:
    """A broken cage knocks once a turn, which gives a long, even row of harmonics."""
    surprises, depths = combs.lines(family.row, family.rate_hz * np.arange(1, 9))
    # The middle ones decide, since a stray line may sit on any one harmonic and noise may hide another.
    ranked = np.sort(depths)
    if (surprises >= VISIBLE).sum() >= 6 and ranked[1] > 0.5 * ranked[-2]:
        return ""
    return "a damaged element or unequal elements swell at that rate too, and there is no knock once a turn"
