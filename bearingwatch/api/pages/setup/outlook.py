"""A bearing's life and grease from its machine's form alone, with what they assume."""

from collections.abc import Sequence
from typing import NamedTuple

from bearingwatch.catalog.lookup import question
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.plant.assets import Asset
from bearingwatch.times import DAY_S, HOUR_S


class Outlook(NamedTuple):
    asset: Asset
    l10h: float | None
    load_n: float | None
    load_is_guessed: bool
    grease_lasts_s: float | None  # the interval, or the life of sealed-in grease
    greased_s: float  # by the plant file, which knows nothing of logged work
    assumptions: list[str]


def outlook_of(asset: Asset, own: Sequence[BearingSpec], now_s: float) -> Outlook:
    speed_rpm, plan = asset.nominal_speed_rpm, asset.duty.grease
    if asset.spec.missing:
        wanted = question(asset.spec, own).replace(
            "in the plant file or in a catalogue file of your own", "here"
        )
        return Outlook(asset, None, None, False, None, now_s, [wanted])
    if not speed_rpm:
        return Outlook(asset, None, None, False, None, now_s, ["Without a speed, nothing can be worked out."])
    rates = asset.duty.rates(speed_rpm)
    grease_h = 1 / rates.grease_per_h if rates.grease_per_h else None
    lasts_s = [each for each in ((grease_h or 0) * HOUR_S, (plan.calendar_limit_d or 0) * DAY_S) if each]
    greased_s = asset.last_greased_s or asset.installed_s or now_s
    assumptions = [*asset.duty.notes(speed_rpm, rates, None), "It is assumed to run round the clock."]
    if not asset.installed_s:
        assumptions.append(
            "Without the date it was fitted, it counts as new when Bearingwatch first knew of it."
        )
    return Outlook(
        asset,
        1 / rates.l10_per_h if rates.l10_per_h else None,
        rates.equivalent_load_n,
        rates.load_source == "assumed",
        min(lasts_s, default=None),
        greased_s,
        assumptions,
    )
