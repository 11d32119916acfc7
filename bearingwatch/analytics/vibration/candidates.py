"""Each part as a candidate for damage: its best family of lines, and how much that weighs."""

from dataclasses import dataclass
from itertools import islice

from bearingwatch.analytics.vibration.doubts import Context, first_doubt
from bearingwatch.analytics.vibration.families import IMPULSIVE, SHARP, STRIKING, Combs, Family, Search
from bearingwatch.analytics.vibration.patterns import CLEAR_SIDEBANDS, Sidebands, find_sidebands, unconfirmed
from bearingwatch.analytics.vibration.result import Part

DRIFT = 0.015  # a speed that wanders during the record smears every line
HUMP = 0.03  # a defect on a ball wanders in and out of the track, which smears its lines

# Surprise (-ln chance) that a family needs in all, and without its strongest line.
SIGNIFICANT, SUPPORTED = 20.0, 7.0
# Beats between tones also modulate a band as recorded, so depth there counts for less than after whitening.
RECORDED_WEIGHT = 0.65
# Modulation depth. Sound bearings modulate their noise faintly as the elements pass through the load, at
# the races' rates. Damage strikes, so lines without impacts in any band must be deeper.
FAINT, DAMAGED, PLAIN, WITHOUT_IMPACTS = 0.12, 0.2, 0.25, 0.3
SPARSE_BELOW_HZ = 50.0  # slower impacts ring for under a tenth of the time
_ELEMENT_PARTS: tuple[Part, ...] = ("outer_race", "inner_race", "rolling_element")
_LINES_TRIED = 4


@dataclass(frozen=True, slots=True)
class Candidate:
    part: Part
    family: Family
    expected_hz: float
    elements: int  # the count at which the part has this rate
    as_expected: bool  # the rate is the part's by the geometry, and was not searched for
    sidebands: float  # over their lines: at shaft speed for the turning race, at cage rate for an element
    needed: float  # the strength at which these lines mean damage
    is_plain: bool  # damage that no chance match in a wide search would give
    other_cause: str  # what else may make these lines; empty when nothing does
    other_part: str  # why they may be another part's

    @property
    def strength(self) -> float:
        return _strength(self.family)

    @property
    def doubt(self) -> str:
        return self.other_cause or self.other_part

    @property
    def damaged(self) -> bool:
        return not self.doubt and self.strength >= self.needed


def find_candidates(context: Context) -> dict[Part, Candidate]:
    """Return the best candidate for each part that has a significant family of lines."""
    candidates: dict[Part, Candidate] = {}
    searched = _search_other_counts(context)
    for part in ("cage", *_ELEMENT_PARTS):
        if not context.combs.can_see(context.rate_hz(part)):
            continue
        search = context.expected(part)
        found = _examine_all(context, part, search, context.combs.best(search, SIGNIFICANT))
        if not any(each.damaged for each in (*found, *searched, *candidates.values()) if each.part != "cage"):
            # An element rides in the cage, so lines at the cage rate bear a hump at its own rate out.
            if part == "rolling_element" and "cage" in candidates:
                found += _examine_smeared(context, part, search._replace(spread=HUMP), SIGNIFICANT / 2)
            elif part != "cage" and not all(candidate.doubt for candidate in found):
                found += _examine_smeared(context, part, search._replace(spread=DRIFT), SIGNIFICANT)
        if found := found + [candidate for candidate in searched if candidate.part == part]:
            candidates[part] = max(
                found, key=lambda each: (each.damaged, not each.other_cause, each.strength)
            )
    return candidates


def _search_other_counts(context: Context) -> list[Candidate]:
    """Take the one family that rules the whitened envelope, and ask which part it would be at which count."""
    combs, bearing, shaft = context.combs, context.bearing, context.shaft
    if bearing.is_exact or combs.envelopes.kurtosis[:2].max() <= STRIKING:  # the widest band, both ways
        return []

    def counts(hz: float) -> dict[Part, int]:
        found = {part: bearing.fitting_count(part, hz / shaft.hz, shaft.error) for part in _ELEMENT_PARTS}
        return {part: count for part, count in found.items() if count}

    lines = combs.tall_lines(None, 1.5 * shaft.hz, lambda hz: context.is_machine_line(hz) or not counts(hz))
    families, least = [], FAINT / 3
    for line in islice(lines, _LINES_TRIED):
        if line.depth < least:
            break
        least = max(least, line.depth / 2)  # a sideband may be taller than its line, but not twice
        reach_hz = SHARP * line.hz + combs.envelopes.bin_hz
        search = Search(line.hz - reach_hz, line.hz + reach_hz)
        if combs.can_see(line.hz):
            families += [
                each for each in combs.best(search, SIGNIFICANT) if _is_credible(combs, each, search)
            ]
    if not families or not _is_plain(combs, family := max(families, key=_strength)):
        return []
    return [
        _examine(context, part, family, count)
        for part, count in counts(family.rate_hz).items()
        if not context.expected(part).low_hz <= family.rate_hz <= context.expected(part).high_hz
    ]


def _examine_smeared(context: Context, part: Part, search: Search, least_surprise: float) -> list[Candidate]:
    # As recorded, a thicket of tones' beats would pass for a hump.
    humps = [hump for hump in context.combs.best(search, least_surprise) if hump.band.whitened]
    return _examine_all(context, part, search, humps)


def _examine_all(context: Context, part: Part, search: Search, families: list[Family]) -> list[Candidate]:
    """Examine the credible families, strongest first, until one is beyond doubt."""
    candidates = []
    for family in sorted(families, key=_strength, reverse=True):
        if _is_credible(context.combs, family, search):
            candidates.append(_examine(context, part, family))
            if candidates[-1].damaged:
                break
    return candidates


def _strength(family: Family) -> float:
    return family.depth * (1 if family.band.whitened else RECORDED_WEIGHT)


def _is_credible(combs: Combs, family: Family, search: Search) -> bool:
    slack_hz = 0.2 / combs.envelopes.duration_s + family.spread * family.rate_hz
    return bool(
        (family.support >= SUPPORTED or family.smeared)
        # Without a fair first line it only borrows another part's harmonics.
        and family.depths[0] >= 0.35 * family.depths.max()
        and search.low_hz - slack_hz <= family.rate_hz <= search.high_hz + slack_hz
    )


def _sparseness(combs: Combs, family: Family) -> float:
    """Brief, sparse impacts modulate little, yet no sound bearing makes them."""
    is_impulsive = combs.envelopes.kurtosis[family.row] > IMPULSIVE
    return min(1.0, family.rate_hz / SPARSE_BELOW_HZ) ** 0.5 if is_impulsive else 1.0


def _needed(combs: Combs, part: Part, family: Family) -> float:
    is_throb = part.endswith("_race") and family.harmonics < 3  # strikes give a longer row
    if is_throb or combs.envelopes.kurtosis.max() <= STRIKING:
        return WITHOUT_IMPACTS
    if combs.envelopes.kurtosis[family.row] > IMPULSIVE and (
        not part.endswith("_race") or (family.band.whitened and family.harmonics >= 4)
    ):
        return FAINT * _sparseness(combs, family)
    return DAMAGED * _sparseness(combs, family)


def _is_plain(combs: Combs, family: Family) -> bool:
    return bool(
        combs.envelopes.kurtosis.max() > STRIKING
        and family.harmonics >= 3
        and family.support >= 2 * SIGNIFICANT
        and _strength(family) >= PLAIN * _sparseness(combs, family)
    )


def _examine(context: Context, part: Part, family: Family, other_count: int | None = None) -> Candidate:
    combs, bearing, as_expected = context.combs, context.bearing, other_count is None
    trusted = as_expected and bearing.geometry.source != "rough_estimate"
    sidebands = Sidebands() if part == "cage" else find_sidebands(context, family)
    own = sidebands.of(part, bearing.turning_race)
    rides_in_cage = part == "rolling_element" and own >= CLEAR_SIDEBANDS
    other_cause = first_doubt(context, part, family, as_expected=trusted, rides_in_cage=rides_in_cage)
    if not (other_cause or as_expected or context.shaft.measured or own):
        other_cause = "the shaft's speed does not show, so they may be an order of it"
    return Candidate(
        part,
        family,
        context.rate_hz(part),
        sidebands.elements or other_count or bearing.geometry.elements,
        as_expected,
        own,
        _needed(combs, part, family),
        _is_plain(combs, family),
        other_cause,
        unconfirmed(context, part, family, sidebands, trusted),
    )
