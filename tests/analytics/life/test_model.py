"""The edges of the formulas: each gives a finite figure and says what is amiss."""

from dataclasses import replace

import pytest
from msgspec.structs import astuple

from bearingwatch.analytics.life.model import DutyModel
from bearingwatch.analytics.life.modification import curves_for, fatigue_load_limit_n, life_modification
from bearingwatch.analytics.life.rating import reliability_factor
from bearingwatch.catalog.data_files import index
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import InputError
from tests.support.machines import model, says, steady

BARE = BearingSpec("own", "own data", "deep_groove_ball", 20, 32, 7, 4000)


def test_with_no_load_known_it_is_assumed_and_says_how_to_give_it():
    life = steady(model("6205"), 1500)
    assert (life.load_source, life.equivalent_load_n) == ("assumed", 875)
    assert says(life, "assumed: 5% of C")
    assert says(life, "radial_load_n")


def test_a_thrust_bearings_assumed_load_is_axial():
    rates = model("51110").rates(500)
    assert (rates.radial_load_n, rates.axial_load_n) == (0, rates.equivalent_load_n)
    assert rates.l10_per_h > 0


def test_nominal_and_measured_loads_carry_no_load_factor():
    bearing = model("6308", {"shock": "heavy", "load_factor": 2}, radial_load_n=3500)
    assert astuple(bearing.rates(800))[3:5] == (3500, "nominal")
    assert astuple(bearing.rates(800, 2000))[3:5] == (2000, "measured")


def test_one_measured_component_leaves_the_others_nominal():
    bearing = model("SRB11020", radial_load_n=2500, axial_load_n=2700, moment_nm=490)
    assert astuple(bearing.rates(10, axial_load_n=100))[:3] == (2500, 100, 490)
    assert astuple(bearing.rates(10, 0))[:3] == (0, 2700, 490)


def test_a_guess_is_not_added_to_a_measurement():
    life = steady(model("6205"), 1500, None, 500)
    assert life.equivalent_load_n == steady(model("6205"), 1500, 0, 500).equivalent_load_n
    assert says(life, "taken as 0")


def test_a_stopped_shaft_uses_nothing_but_keeps_its_static_safety():
    rates = model("6308", radial_load_n=12_000).rates(0)
    assert astuple(rates)[5:] == (0, 0, 0, None, None, 2)


def test_reverse_rotation_and_thrust_count_by_their_size():
    assert model("6308").rates(-800, 3500, -1000) == model("6308").rates(800, 3500, 1000)


def test_zero_load_has_no_fatigue_life_but_uses_grease():
    life = steady(model("6205"), 1500, 0)
    assert (life.l10h, life.lnm_h, life.a_iso, life.static_safety) == (None,) * 4
    assert life.grease.interval_h > 0
    assert says(life, "no equivalent load")


@pytest.mark.parametrize(
    ("bearing", "speed_rpm", "loads", "words", "suitable"),
    [
        ("NU208", 1000, (3000, 500), "cannot carry an axial load", False),
        ("NJ208", 1000, (3000, 500), "within the permissible", True),
        ("NJ208", 1000, (3000, 5000), "above the permissible", False),
        ("51110", 500, (300, 2000), "cannot carry a radial load", False),
        ("29412", 500, (20_000, 20_000), "Fr/Fa is above 0.55", False),
        ("22210", 500, (5000, 0, 50), "cannot carry a moment", False),
        ("6205", 500, (1000, 0, 5), "crossed rollers only", True),
        ("6205", 500, (8000,), "above C0, outside the range", False),
        ("NU208", 500, (37_000,), "above half of C", False),
        ("6205", 500, (50,), "may skid", True),
        ("6205", 0.5, (1000,), "Kappa is below 0.1", True),
        ("6205", 12_000, (500,), "Kappa is above 4", True),
        ("6205", 12_000, (500,), "80% of the limiting speed", True),
        ("6205", 8000, (2000,), "At this load it is lower", True),
        ("6205", 50_000, (500,), "above the limiting speed", False),
        ("6205", 1500, (200,), "over a century", True),
        (BARE, 1000, (300, 200), "typical f0 and C0", True),
        (BARE, 1000, (300,), "give c0_n", True),
        (BARE, 1000, (300,), "Cu is not known", True),
    ],
)
def test_each_edge_is_labelled(bearing, speed_rpm, loads, words, suitable):
    life = steady(model(bearing), speed_rpm, *loads)
    assert says(life, words), life.notes
    assert life.suitable == suitable
    assert life.l10h > 0
    assert life.lnm_h > 0


def test_a_fully_described_bearing_in_range_has_nothing_to_note():
    bearing = model("6205-2RS", lubricant={"viscosity_40_mm2_s": 100}, cleanliness="high")
    assert steady(bearing, 1500, 2000, temperature_c=60).notes == ()


def test_below_kappa_0_1_the_least_a_iso_is_used():
    assert steady(model("6205"), 0.5, 1000).a_iso == pytest.approx(0.1, rel=0.01)


def test_measured_temperature_sets_kappa_and_then_derates():
    cool, warm, hot = (model("6308").rates(800, 3500, temperature_c=each) for each in (50, 150, 200))
    assert cool.kappa > warm.kappa
    assert cool.lnm_per_h < warm.lnm_per_h
    assert cool.l10_per_h == warm.l10_per_h == pytest.approx(hot.l10_per_h * 0.9**3)


@pytest.mark.parametrize(("ball", "k"), [(True, 3), (False, 2.5)])
def test_a_iso_of_radial_and_thrust_bearings(ball, k):
    """Worked from the constants of ISO 281:2007 at kappa 1 and eC Cu / P = 0.2."""
    film = (2.5671 - 1.9987) ** 0.83 * 0.2 ** (1 / 3) if ball else (1.5859 - 1.2348) * 0.2**0.4
    radial = life_modification(curves_for(ball, thrust=False), 1, 0.2)
    assert radial == pytest.approx(0.1 * (1 - film) ** -(9.3 if ball else 9.185))
    assert life_modification(curves_for(ball, thrust=True), 1, 0.2 * k) == pytest.approx(radial)


@pytest.mark.parametrize("designation", ["6205", "6308", "6020", "UC208", "NU208", "32005"])
def test_estimated_cu_is_near_the_makers_or_below(designation):
    spec = find_bearing(designation)
    assert 0.4 < fatigue_load_limit_n(replace(spec, cu_n=None)) / spec.cu_n < 1.1


def test_oscillation_scales_life_down_to_the_critical_swing():
    turning_h = steady(model("6205"), 30, 3000).l10h
    assert steady(model("6205", swing_deg=60), 30, 3000).l10h == pytest.approx(3 * turning_h)
    tiny, small = (steady(model("6205", swing_deg=swing), 30, 3000) for swing in (2, 10))
    assert tiny.l10h == small.l10h == pytest.approx(turning_h * 180 / 23.5)  # nine balls
    assert says(tiny, "Fretting")


def test_required_life_follows_the_kind_of_machine():
    assert model("6205").required_life_h is None
    assert model("6205", {"kind": "fan", "required_life_h": 5}).required_life_h == 5
    pump = model("6205", {"kind": "pump"})
    assert says(steady(pump, 1500, 2000), "below the 40,000 running hours")
    assert not says(steady(pump, 1500, 500), "required")


@pytest.mark.parametrize(
    ("bearing", "machine", "fields", "least"),
    [
        ("6205", {}, {}, 1),
        ("6205", {"shock": "heavy"}, {}, 1.5),
        ("6205", {}, {"swing_deg": 90}, 0.5),
        ("NU208", {}, {"high_precision": True}, 3),
        ("UCP208", {}, {}, 1.5),
        ("29412", {}, {}, 4),
    ],
)
def test_least_static_safety(bearing, machine, fields, least):
    assert model(bearing, machine, **fields).min_static_safety == least


@pytest.mark.parametrize(
    ("bearing", "fields", "limit_c"),
    [
        ("SRB11020", {}, 80),
        ("UCP208", {}, 100),
        ("6205-2RS", {}, 100),
        ("6205", {}, 120),
        ("6205", {"lubricant": "Alvania EP2"}, 80),
        ("6205", {"max_temperature_c": 140}, 140),
    ],
)
def test_temperature_limit_is_the_lower_of_bearing_and_grease(bearing, fields, limit_c):
    assert model(bearing, **fields).temperature_limit_c == limit_c


def test_every_catalogue_row_can_be_rated_and_its_factors_meet_at_e():
    for entry in (each for each in index().entries.values() if each.family != "linear"):
        bearing = DutyModel(entry.spec())
        rates = bearing.rates(100)
        assert min(rates.l10_per_h, rates.lnm_per_h, rates.grease_per_h) > 0, entry.name
        e, y1, x2, y2 = bearing.rule.factors_at(0.01 * bearing.spec.c_n)
        assert not 0 < e < 10 or x2 + y2 * e == pytest.approx(1 + y1 * e, rel=0.05), entry.name


def test_oil_raises_the_limiting_speed():
    assert model("6205", lubricant="oil").limiting_speed_rpm > model("6205").limiting_speed_rpm


@pytest.mark.parametrize("per_cent", [0.96, 89, 100, float("nan")])
def test_reliability_outside_the_table_is_refused(per_cent):
    with pytest.raises(InputError, match=r"90 to 99\.95"):
        reliability_factor(per_cent)
