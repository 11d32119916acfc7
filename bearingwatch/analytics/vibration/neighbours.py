"""Whose damage is it? Impacts travel through a housing, so one sensor hears several bearings."""

from collections.abc import Mapping
from dataclasses import replace

from bearingwatch.analytics.vibration.candidates import Candidate
from bearingwatch.analytics.vibration.diagnosis import Diagnosis, name_damage
from bearingwatch.analytics.vibration.doubts import Context
from bearingwatch.analytics.vibration.kinematics import Kinematics
from bearingwatch.analytics.vibration.machinery import Neighbour
from bearingwatch.analytics.vibration.result import PARTS, Analysis
from bearingwatch.analytics.vibration.shaft import Rate

_SAME_RATE = 0.01
_LOUDER = 2.0  # more than sensors and their mountings differ


def with_neighbours(own: Diagnosis, context: Context, neighbours: tuple[Neighbour, ...]) -> Diagnosis:
    """Put the lines down to the bearing that expects them; a searched rate yields to an expected one."""
    if own.verdict == "healthy":
        return own
    neighbours = tuple(each for each in neighbours if not each.is_sound)
    kinds = {_kind(each) for each in neighbours}
    by_kind = {kind: name_damage(_context_of(context, *kind)) for kind in kinds}
    heard = {each.id: found for each in neighbours if (found := by_kind[_kind(each)])}
    ours = own.leader if own.damaged else None
    if ours and any(_is_overtone(ours, found) for found in heard.values()):
        ours = None
    if ours:
        heard = {name: found for name, found in heard.items() if _same_rate(found, ours)}
    if not heard:
        return own
    best = max(heard, key=lambda name: (heard[name].as_expected, heard[name].strength))
    theirs = heard[best]
    alike = [
        n
        for n, found in heard.items()
        if found.as_expected == theirs.as_expected and _same_rate(found, theirs)
    ]
    names = " or ".join(each.name or each.id for each in neighbours if each.id in alike)
    ours_is_expected = ours is not None and ours.as_expected and own.verdict != "inconclusive"
    if ours and ours_is_expected == theirs.as_expected:
        remark = f"The same lines would come from {names}; they are loudest at the damaged one."
        return replace(own, also_fits=alike, evidence=[*own.evidence, remark])
    if ours_is_expected:
        return own
    remark = (
        f"The impacts at {theirs.family.rate_hz:.1f} Hz fit the {theirs.part.replace('_', ' ')} of"
        f" {names}, not this bearing. They may hide lesser damage here."
    )
    return Diagnosis(
        evidence=[remark],
        lines=dict.fromkeys(own.lines, 0.0),
        leader=theirs,
        neighbour=best,
        also_fits=[name for name in alike if name != best],
    )


def _kind(neighbour: Neighbour) -> tuple[float, Kinematics]:
    return neighbour.order, Kinematics(neighbour.geometry, neighbour.outer_ring_turns)


def _same_rate(one: Candidate, other: Candidate) -> bool:
    return abs(one.family.rate_hz / other.family.rate_hz - 1) < _SAME_RATE


def _is_overtone(one: Candidate, other: Candidate) -> bool:
    times = one.family.rate_hz / other.family.rate_hz
    return round(times) > 1 and abs(times / round(times) - 1) < _SAME_RATE / 2


def _context_of(context: Context, order: float, bearing: Kinematics) -> Context:
    """Return the context as the neighbour's own sensor would have it."""
    if order == 1:
        return context._replace(bearing=bearing)
    shaft, rates = context.shaft, context.background.rates
    its_own = [rate for rate in rates if abs(rate.hz / (order * shaft.hz) - 1) < 1e-3]
    its_shaft = shaft._replace(
        hz=order * shaft.hz, error=max([shaft.error, *(rate.error for rate in its_own)])
    )
    others = (
        Rate("own shaft", shaft.hz, shaft.error),
        *(rate for rate in rates if rate not in its_own),
    )
    return context._replace(
        background=context.background._replace(shaft=its_shaft, rates=others), bearing=bearing
    )


def put_down_to_louder(
    analysis: Analysis, latest: Mapping[str, Analysis], neighbours: tuple[Neighbour, ...]
) -> None:
    """Where like bearings show the same damage, leave it to one that shows it much more strongly.

    `latest` holds the last analysis at each neighbour's own sensor. Impacts fade as they cross a machine.
    """
    alike = {name: latest[name] for name in analysis.also_fits if name in latest}
    levels_g = {
        name: each.high_frequency_g or 0.0 for name, each in alike.items() if each.verdict == analysis.verdict
    }
    name = max(levels_g, key=levels_g.__getitem__, default=None)
    part = next((part for part in PARTS if part == analysis.verdict), None)
    if not (name and part and analysis.high_frequency_g):
        return
    if (times := levels_g[name] / analysis.high_frequency_g) >= _LOUDER:
        shown = next((each.name for each in neighbours if each.id == name), None) or name
        analysis.evidence = [
            f"{analysis.evidence[0]} But {shown} shows the same, {times:.1f} times as strongly."
        ]
        analysis.neighbour, analysis.neighbour_part, analysis.neighbour_is_watched = name, part, True
        analysis.verdict, analysis.confidence, analysis.damaged = "inconclusive", 0.0, False
        analysis.defect_hz = analysis.defect_order = analysis.elements = None
        analysis.defect_lines, analysis.also_fits = dict.fromkeys(analysis.defect_lines, 0.0), []
