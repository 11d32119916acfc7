"""From the envelope spectra to a verdict, with its reasons in an analyst's words."""

from dataclasses import dataclass, field

import numpy as np

from bearingwatch.analytics.vibration.candidates import (
    DAMAGED,
    FAINT,
    SIGNIFICANT,
    Candidate,
    find_candidates,
)
from bearingwatch.analytics.vibration.doubts import MARGIN, Context, rate_slack_hz
from bearingwatch.analytics.vibration.families import STRIKING, Combs, Line
from bearingwatch.analytics.vibration.result import PARTS, Impacts, Part, Verdict
from bearingwatch.analytics.vibration.shaft import is_multiple
from bearingwatch.catalog.spec import GeometrySource

LEAST_PASSES = 8  # of an element over one spot, before silence means health
LEAST_SAMPLE_RATE_HZ = 5000.0  # housings ring from about 2 kHz
_TRUST: dict[GeometrySource, float] = {"confirmed": 0.95, "recovered": 0.9, "rough_estimate": 0.65}
_SEARCHED_TRUST = 0.65


@dataclass(slots=True)
class Diagnosis:
    verdict: Verdict = "inconclusive"
    confidence: float = 0.0
    evidence: list[str] = field(default_factory=list)
    lines: dict[str, float] = field(default_factory=dict)
    leader: Candidate | None = None
    damaged: bool = False
    neighbour: str | None = None  # the bearing whose lines `leader` has
    also_fits: list[str] = field(default_factory=list)


def _name(part: Part) -> str:
    return part.replace("_", " ")


def diagnose(context: Context, impacts: Impacts, sample_rate_hz: float) -> Diagnosis:
    candidates, undoubted = _candidates(context)
    result = _with_damage(context, candidates, undoubted) or _without_damage(
        context, candidates, impacts, sample_rate_hz
    )
    result.lines = {part: 0.0 for part in PARTS if context.combs.can_see(context.rate_hz(part))}
    result.lines |= {candidate.part: round(candidate.strength, 4) for candidate in undoubted}
    return result


def name_damage(context: Context) -> Candidate | None:
    """Return the one damaged part, if there is one."""
    found = _with_damage(context, *_candidates(context))
    return found.leader if found and found.verdict != "inconclusive" else None


def _candidates(context: Context) -> tuple[list[Candidate], list[Candidate]]:
    """Return all candidates and those beyond doubt, the strongest first."""
    candidates = sorted(find_candidates(context).values(), key=lambda candidate: -candidate.strength)
    own = [candidate for candidate in candidates if not candidate.other_cause]
    undoubted = [
        each for each in own if not each.doubt and not any(_flanks(context, each, other) for other in own)
    ]
    if any(candidate.part.endswith("_race") and candidate.damaged for candidate in undoubted):
        # Unequal elements strike a race's defect unequally, in a pattern that repeats at the cage rate.
        undoubted = [candidate for candidate in undoubted if candidate.part != "cage"]
    return candidates, undoubted


def _flanks(context: Context, candidate: Candidate, stronger: Candidate) -> bool:
    """Say whether a family is only the sidebands, at shaft speed, of a stronger one."""
    shaft, apart_hz = context.shaft, abs(candidate.family.rate_hz - stronger.family.rate_hz)
    slack_hz = rate_slack_hz(context.combs, candidate.family) + rate_slack_hz(context.combs, stronger.family)
    return (
        shaft.measured
        and candidate.strength < stronger.strength
        and is_multiple(apart_hz, shaft.hz, shaft.error, slack_hz)
    )


def _with_damage(
    context: Context, candidates: list[Candidate], undoubted: list[Candidate]
) -> Diagnosis | None:
    if undoubted and undoubted[0].damaged:
        return _single_out(undoubted, context.bearing.geometry.source)
    plain = [candidate for candidate in candidates if candidate.is_plain and not candidate.other_cause]
    if (
        not plain
        or not plain[0].other_part
        or not (context.shaft.measured and context.combs.widest_kurtosis > STRIKING)
    ):
        return None
    evidence = [_SURE.format("the part is not sure"), f"{_describe(plain[0])} But {plain[0].other_part}."]
    return Diagnosis(evidence=evidence, leader=plain[0], damaged=True)


_SURE = "The bearing looks damaged, but {}. Plan to replace it all the same."


def _single_out(undoubted: list[Candidate], source: GeometrySource) -> Diagnosis:
    """Name the part with the strongest lines, unless another's are nearly as strong."""
    rivals = [candidate for candidate in undoubted if candidate.strength * MARGIN > undoubted[0].strength]
    if len(rivals) > 1 and all(abs(r.family.rate_hz / rivals[0].family.rate_hz - 1) < 0.005 for r in rivals):
        # One family within reach of two parts: its sidebands say which it is.
        most = max(rival.sidebands for rival in rivals)
        rivals = [rival for rival in rivals if rival.sidebands >= most / 2]
    leader = rivals[0]
    if len(rivals) > 1:
        parts = " and the ".join(_name(rival.part) for rival in rivals)
        evidence = [_SURE.format(f"the lines fit both the {parts}"), *map(_describe, rivals)]
        return Diagnosis(evidence=evidence, leader=leader, damaged=True)
    depth = min(1.0, leader.strength / (3 * DAMAGED))
    certainty = 1 - np.exp(-leader.family.total / (2 * SIGNIFICANT))
    trust = _TRUST.get(source, 1.0) if leader.as_expected else _SEARCHED_TRUST
    confidence = (0.5 + 0.49 * depth * float(certainty)) * trust
    return Diagnosis(
        leader.part, confidence, [_describe(leader), *_pattern(leader)], leader=leader, damaged=True
    )


def _without_damage(
    context: Context, candidates: list[Candidate], impacts: Impacts, sample_rate_hz: float
) -> Diagnosis:
    """Say healthy only when nothing is suspicious and the record could have shown damage."""
    combs, shaft = context.combs, context.shaft
    notable = [candidate for candidate in candidates if candidate.strength >= FAINT]
    reasons = [
        f"{_describe(candidate)} But {candidate.doubt or 'they are too weak to name the part'}."
        for place, candidate in enumerate(notable)
        if not any(candidate.family is other.family for other in notable[:place])
    ]
    if not reasons and (line := _unexplained_line(context)):
        reasons.append(
            f"The signal pulses at {line.hz:.1f} Hz ({line.hz / shaft.hz:.2f} times shaft speed), which"
            " fits no part's pattern. Check the speed, the bearing's geometry and its neighbours."
        )
    if impacts != "none":
        reasons.append(_IMPACTS[impacts])
    passes = context.rate_hz("outer_race") * combs.envelopes.duration_s
    reasons += _blind_spots(combs, passes, context.rate_hz("inner_race"), sample_rate_hz)
    if reasons:
        return Diagnosis(evidence=reasons, leader=notable[0] if notable else None)
    evidence = [
        "No repeated impacts, and no family of lines at a defect frequency beyond what sound bearings show."
    ]
    if not combs.can_see(context.rate_hz("cage")):
        evidence.append("The record is too short to judge the cage or to show slight damage.")
    faintest = max((candidate.strength for candidate in candidates), default=0.0) / FAINT
    return Diagnosis("healthy", 0.5 + 0.45 * passes / (passes + 40) * (1 - faintest / 2), evidence)


_IMPACTS: dict[Impacts, str] = {
    "periodic": "There are regular impacts, but they do not single out a part of this bearing.",
    "irregular": "There are impacts with no steady rhythm, as from dirt, cavitation or a damaged ball.",
    "unresolved": "There are impacts, but the record is too short to show their rhythm.",
    "once_per_revolution": "There is a knock once a revolution, as from a loose fit, a rub or a bad tooth.",
}


def _unexplained_line(context: Context) -> Line | None:
    """Return a deep line that survives whitening and belongs neither to the machine nor to the mains."""
    line = context.combs.tallest(None, 0.2 * context.shaft.hz, context.is_machine_line)
    return line if line and line.surprise >= SIGNIFICANT and line.depth >= FAINT else None


def _blind_spots(combs: Combs, passes: float, inner_race_hz: float, sample_rate_hz: float) -> list[str]:
    spots = []
    if passes < LEAST_PASSES:
        needed_s = combs.envelopes.duration_s * LEAST_PASSES / passes
        spots.append(f"The record is too short to show damage at this speed: it needs over {needed_s:.2g} s.")
    if sample_rate_hz < LEAST_SAMPLE_RATE_HZ or 2 * inner_race_hz >= combs.envelopes.top_hz:
        spots.append(
            f"No damage shows up to {sample_rate_hz / 2:,.0f} Hz, but early damage rings higher than that and"
            " cannot be seen at this sample rate."
        )
    return spots


def _describe(candidate: Candidate) -> str:
    family = candidate.family
    count = f"{family.harmonics} harmonics" if family.harmonics > 1 else "A line"
    other_count = (
        ""
        if candidate.as_expected
        else f", but would be here in a bearing with {candidate.elements} elements"
    )
    return (
        f"{count} of {family.rate_hz:.1f} Hz in the envelope of {family.band.low_hz:,.0f} to"
        f" {family.band.high_hz:,.0f} Hz, with a modulation depth of {family.depth:.0%}; the"
        f" {_name(candidate.part)} is expected at {candidate.expected_hz:.1f} Hz{other_count}."
    )


def _pattern(candidate: Candidate) -> list[str]:
    if candidate.family.smeared:
        tumbling = candidate.part == "rolling_element"
        return [
            f"The lines are smeared, as when {'a damaged ball tumbles' if tumbling else 'the speed wanders'}."
        ]
    if not candidate.sidebands:
        return []
    carrier = "the cage rate" if candidate.part == "rolling_element" else "shaft speed"
    return [f"Sidebands at {carrier} show the defect passing in and out of the load."]
