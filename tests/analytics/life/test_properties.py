"""What must hold for any bearing and any duty."""

import dataclasses
import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import astuple

from bearingwatch.analytics.duty import DutyStep, duty_life, rate_duty, rate_steps
from bearingwatch.analytics.duty_columns import as_columns
from bearingwatch.analytics.life.modification import curves_for, life_modification
from bearingwatch.catalog.spec import BearingSpec
from tests.support.machines import model, models, steady

CATALOGUED = "6205 6205-2RS UCP208 7205C 7205B 7205BDB 7205CDB"
CATALOGUED += " 3205 1205 NU208 NJ208 32005 22210 51110 29412 SRB11020 KDC040"
BARE_TYPES = (
    "deep_groove_ball",
    "tapered_roller",
    "spherical_roller",
    "needle_roller",
    "angular_contact_ball",
)
MODELS = [model(name) for name in CATALOGUED.split()]
MODELS += [model(BearingSpec("own", "own", kind, 20, 47, 14, 15_000)) for kind in BARE_TYPES]
MODELS += [model("6205", lubricant="ISO VG 32", swing_deg=5), model("UCP208", environment="wet")]
MODELS += models(
    {"designation": "32005", "position_mm": 0, "rotating_load_n": 50},
    {"designation": "7205C", "position_mm": 200, "load_pattern": "sine"},
    speed_rpm=900,
    power_kw=3,
    drive={"type": "helical_gear", "pitch_diameter_mm": 80, "helix_angle_deg": 15, "position_mm": 60},
)

bearings = st.sampled_from(MODELS)
loads = st.just(0.0) | st.floats(1, 100_000)
speeds = st.floats(0.01, 30_000)
temperatures = st.floats(-40, 300)
steps = st.builds(DutyStep, st.floats(0.01, 1000), speeds, loads, loads, st.just(0.0), temperatures)
curves = st.builds(curves_for, st.booleans(), st.booleans())


@settings(max_examples=400)
@given(
    bearings, speeds, st.tuples(loads, loads, loads), st.integers(0, 2), st.floats(1, 1.05) | st.floats(1, 9)
)
def test_more_load_never_gives_more_life(bearing, speed_rpm, load, component, factor):
    more = [(value or 1) * factor if place == component else value for place, value in enumerate(load)]
    light, heavy = bearing.rates(speed_rpm, *load), bearing.rates(speed_rpm, *more)
    for rate in ("l10_per_h", "lnm_per_h", "grease_per_h"):
        assert getattr(heavy, rate) >= getattr(light, rate) * (1 - 1e-12)
    assert (heavy.static_safety or math.inf) <= (light.static_safety or math.inf)


@pytest.mark.parametrize("bearing", MODELS, ids=lambda bearing: bearing.spec.designation)
def test_equivalent_load_has_no_step_at_e(bearing):
    loads_n = [bearing.rule.dynamic_n(2000, axial_n) for axial_n in range(0, 6000, 2)]
    rises = [after - before for before, after in pairwise(loads_n)]
    assert min(rises) >= 0
    assert max(rises) < 2 * 7  # the step in Fa times more than any Y


@settings(max_examples=200)
@given(bearings, speeds, temperatures, st.floats(1, 3), st.floats(0, 50))
def test_more_speed_or_heat_never_lengthens_the_greases_time(
    bearing, speed_rpm, temperature_c, factor, warmer_k
):
    temperature_c = max(temperature_c, -15)  # below, units are regreased more often
    mild = bearing.rates(speed_rpm, 1000, temperature_c=temperature_c)
    hard = bearing.rates(speed_rpm * factor, 1000, temperature_c=temperature_c + warmer_k)
    assert hard.grease_per_h >= mild.grease_per_h * (1 - 1e-12)


@given(bearings, st.lists(steps, min_size=1, max_size=4), st.floats(0.01, 0.99))
def test_splitting_or_reordering_a_stretch_changes_nothing(bearing, duty, share):
    first = duty[0]
    split = [
        first._replace(hours=first.hours * share),
        *duty[:0:-1],
        first._replace(hours=first.hours * (1 - share)),
    ]
    whole, parts = duty_life(bearing, duty), duty_life(bearing, split)
    for name in ("equivalent_load_n", "mean_speed_rpm", "l10h", "lnm_h", "kappa", "static_safety"):
        assert getattr(parts, name) == pytest.approx(getattr(whole, name))
    assert parts.grease.interval_h == pytest.approx(whole.grease.interval_h)


@given(bearings, st.lists(steps, min_size=2, max_size=5), st.integers(0, 6))
def test_arrays_give_what_single_readings_give(bearing, duty, unmeasured):
    duty = [*duty, duty[0]._replace(speed_rpm=0.0)]
    duty[:unmeasured] = [step._replace(temperature_c=None) for step in duty[:unmeasured]]
    at_once = rate_duty(bearing, duty)
    one_by_one = as_columns(bearing, rate_steps(bearing, duty))
    np.testing.assert_allclose(
        *(np.array(dataclasses.astuple(each)[:-2]) for each in (at_once, one_by_one)), rtol=1e-9
    )


@given(st.lists(st.tuples(st.floats(0.01, 1000), speeds, st.floats(1, 20_000)), min_size=1, max_size=5))
def test_miners_sum_is_the_mean_load_formula(duty):
    life = duty_life(MODELS[0], [DutyStep(*step) for step in duty])
    assert steady(MODELS[0], life.mean_speed_rpm, life.equivalent_load_n).l10h == pytest.approx(life.l10h)


@given(curves, st.sampled_from([0.1, 0.4, 1.0, 4.0]), st.floats(0, 5))
def test_a_iso_is_continuous_where_its_branches_meet(curve, kappa, relative_limit):
    below, above = (life_modification(curve, kappa * side, relative_limit) for side in (1 - 1e-9, 1 + 1e-9))
    assert below == pytest.approx(above, rel=0.005)  # the standard's constants are rounded


@settings(max_examples=300)
@given(curves, st.floats(0.01, 8), st.floats(0, 10))
def test_a_iso_is_bounded_and_has_no_jump_anywhere(curve, kappa, relative_limit):
    here = life_modification(curve, kappa, relative_limit)
    assert 0.1 <= here <= 50
    assert here <= life_modification(curve, kappa, relative_limit * 1.0001) <= here * 1.002
    assert life_modification(curve, kappa * 1.0001, relative_limit) == pytest.approx(here, rel=0.01)


@settings(max_examples=400)
@given(bearings, st.floats(), st.tuples(*[st.none() | st.floats()] * 5))
def test_any_reading_gives_finite_rates_and_notes(bearing, speed_rpm, measured):
    rates = bearing.rates(speed_rpm, *measured)
    assert all(0 <= value < math.inf for value in astuple(rates) if isinstance(value, float | int))
    assert all(isinstance(note, str) for note in bearing.notes(speed_rpm, rates, measured[-1]))
