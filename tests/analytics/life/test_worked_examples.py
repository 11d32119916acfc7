"""Every numeric worked example of the three catalogues, to 1 % of the printed result.

Koyo: section 5-2-5, section 5-7 examples 1 to 8, and the heating example of figure 15-3.
NTN: section 9.3 examples 1 to 9 and 11 (10 has no calculation), and the grease example of section 11.1.
Crossed rollers: the one example.

Where a result was read off a chart, it is tested against the formula and the chart's value is noted.
"""

from dataclasses import replace

import pytest
from msgspec.structs import astuple

from bearingwatch.analytics.duty import DutyStep, duty_life
from bearingwatch.analytics.life.rating import required_rating_n
from bearingwatch.analytics.life.system import system_life_h
from bearingwatch.analytics.loads.drives import drive_forces, torque_nm
from bearingwatch.analytics.loads.shaft import thermal_growth_mm
from bearingwatch.analytics.lubrication.viscosity import reference_viscosity_mm2_s
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.spec import BearingSpec
from tests.support.machines import model, models, says, steady


def printed(value):
    return pytest.approx(value, rel=0.01)


def ball_life_h(rating_n, load_n, speed_rpm):
    return (rating_n / load_n) ** 3 * 1e6 / (60 * speed_rpm)


def tapered(designation, size, c_n, e, y):
    """These four rows stand only in the examples."""
    return BearingSpec(designation, "Koyo", "tapered_roller", *size, c_n, e=e, y1=0, y2=y)


def test_koyo_system_life():
    assert system_life_h([50_000, 30_000], [10 / 3] * 2) == printed(20_000)


def test_koyo_1_radial_load():
    assert steady(model("6308"), 800, 3500).l10h == printed(64_100)


def test_koyo_2_combined_load():
    bearing = model("6308")
    e, _, x, y = bearing.rule.factors_at(1000)
    life = steady(bearing, 800, 3500, 1000)
    assert (round(e, 2), x, y) == (0.24, 0.56, printed(1.82))
    assert life.equivalent_load_n == printed(3780)
    assert life.l10h == printed(50_900)  # the title says 96 %, but this is plain L10h


def test_koyo_3_modified_life():
    bearing = model("6308", lubricant="ISO VG 68", cleanliness="normal")
    life = duty_life(bearing, [DutyStep(1, 800, 3500, 1000, temperature_c=70)], reliability_pct=96)
    assert round(bearing.viscosity_mm2_s(70)) == 20  # chart 12-3
    assert reference_viscosity_mm2_s(800, 65) == printed(21.7)
    assert (bearing.ec, life.a1) == (0.5, 0.55)
    assert life.kappa == pytest.approx(bearing.viscosity_mm2_s(70) / 21.73, rel=1e-3)

    as_read = type(bearing)(bearing.spec, replace(bearing.conditions, viscosity_mm2_s=20))
    life = duty_life(as_read, [DutyStep(1, 800, 3500, 1000)], reliability_pct=96)
    assert (life.kappa, life.a_iso, life.lnm_h) == (printed(0.92), printed(7.7), printed(216_000))


def test_koyo_4_opposed_tapered_pair():
    a, b = models(
        {"spec": tapered("30207JR", (35, 72, 18.25), 68_800, 0.37, 1.60), "radial_load_n": 5200},
        {"spec": tapered("30209JR", (45, 85, 20.75), 83_900, 0.40, 1.48), "radial_load_n": 6800}
        | {"axial_load_n": 1600, "opposed_to": "a"},
    )
    assert b.rule.induced_axial_n(6800) == printed(2297)
    assert b.rates(1000).axial_load_n == printed(3225)
    lives = steady(a, 1000), steady(b, 1000)
    assert [life.equivalent_load_n for life in lives] == printed([5200, 7493])
    assert [life.l10_million_rev for life in lives] == printed([5480, 3140])


def test_koyo_5_choosing_a_62_series_bearing():
    needed_n = required_rating_n(2000, 1600, 10_000, 3)
    assert needed_n == printed(19_730)
    assert find_bearing("6205").c_n < needed_n < find_bearing("6205R").c_n
    bearing = model("6205R")
    assert bearing.rule.relative_load_per_n * 300 == printed(0.413)
    assert bearing.rule.factors_at(300).e == printed(0.23)
    assert steady(bearing, 1600, 2000, 300).equivalent_load_n == 2000


def test_koyo_6_choosing_a_63_series_bearing():
    assert required_rating_n(6080, 1000, 15_000, 3) == printed(58_700)
    bearing = model("6309")
    e, _, _, y = bearing.rule.factors_at(2400)
    life = steady(bearing, 1000, 4000, 2400)
    assert (e, y, life.equivalent_load_n) == printed((0.283, 1.54, 5940))
    assert steady(bearing, 1000, 5940).l10h == printed(18_100)
    # Koyo rounds Y from 1.535 to 1.54 on the way. Unrounded, the life is 1.01 % above the printed one.
    assert life.l10h == pytest.approx(18_100, rel=0.0102)
    assert steady(model("6308"), 1000, 4000, 2400).l10h == printed(11_500)


def test_koyo_7_permissible_axial_load():
    assert model("NUP310", axial_duty="intermittent").permissible_axial_load_n(1500) == printed(7780)


def test_koyo_8_gear_shaft():
    torque = torque_nm(150, 1000)
    assert [force * torque for force in drive_forces("spur_gear", 360)[:2]] == printed([2896, 7958])
    assert [force * torque for force in drive_forces("spur_gear", 180)[:2]] == printed([5793, 15_917])
    gear = {"type": "spur_gear", "factor": 1.2}
    pair = models(
        {"spec": tapered("32309JR", (45, 100, 38.25), 183_000, 0.35, 1.74), "position_mm": 0},
        {"spec": tapered("32310JR", (50, 110, 42.25), 221_000, 0.35, 1.74), "position_mm": 360},
        speed_rpm=1000,
        power_kw=150,
        load_factor=1.5,
        drive=[
            gear | {"pitch_diameter_mm": 360, "position_mm": 95, "direction_deg": 0},
            gear | {"pitch_diameter_mm": 180, "position_mm": 245, "direction_deg": 180, "role": "driving"},
        ],
    )
    lives = [steady(bearing, 1000) for bearing in pair]
    assert [bearing.rates(1000).radial_load_n for bearing in pair] == printed([19_703, 23_971])
    assert [life.equivalent_load_n for life in lives] == printed([19_867, 23_971])
    assert [life.l10h for life in lives] == printed([27_300, 27_400])
    assert system_life_h([life.l10h for life in lives], [10 / 3] * 2) == printed(14_800)


def test_koyo_heating_a_90_mm_ring():
    # Chart 15-3 is read as 40 K for 48 µm; with Koyo's coefficient that gives 45 µm.
    assert thermal_growth_mm(90, 40, 12.5e-6) == printed(0.045)


def test_ntn_1_chain_drive():
    torque = torque_nm(10, 100)
    assert (torque, drive_forces("chain", 324, 1.5).radial * torque) == printed((955, 8842))
    pair = models(
        {"designation": "UCP210", "position_mm": 0},
        {"designation": "UCP210", "position_mm": 850},
        speed_rpm=100,
        power_kw=10,
        load_factor=1.1,
        drive={
            "type": "chain",
            "pitch_diameter_mm": 324,
            "factor": 1.5,
            "position_mm": 1000,
            "direction_deg": 0,
        },
        forces=[{"radial_n": 10_000, "position_mm": 350, "direction_deg": 0}],
    )
    assert [bearing.rates(100).radial_load_n for bearing in pair] == printed([4184, 15_543])
    assert [bearing.rates(100, power_kw=0).radial_load_n for bearing in pair] == printed([5900, 4100])


def test_ntn_2_screw_gear():
    free, fixed = models(
        {"designation": "UCP206", "position_mm": 0},
        {"designation": "UCP206", "position_mm": 800, "locating": True},
        speed_rpm=250,
        power_kw=2.2,
        load_factor=1.4,
        drive={"type": "screw_gear", "pitch_diameter_mm": 160, "helix_angle_deg": 45}
        | {"factor": 1.2, "position_mm": 1000},
    )
    assert astuple(free.rates(250))[:2] == printed((332, 0))
    assert astuple(fixed.rates(250))[:2] == printed((1659, 1327))


def test_ntn_3_shaft_growth():
    assert thermal_growth_mm(2000, 50) == printed(1.128)


@pytest.mark.parametrize(
    ("unit", "speed_rpm", "loads_n", "rating_n", "equivalent_n", "off_the_scale_h"),
    [
        pytest.param("UCP208", 650, (3200, 0), 32_500, 3200, 25_000, id="4"),
        pytest.param("UCP205", 600, (1600, 0), 15_500, 1600, 25_000, id="5"),
        pytest.param("UCP205", 600, (1600, 500), 15_500, 1706, 21_000, id="6"),
        pytest.param("UCP206", 3600, (1000, 0), 21_600, 1000, 46_000, id="7"),
        pytest.param("UCF310", 200, (0, 5300), 68_500, 7208, 71_500, id="9"),
    ],
)
def test_ntn_lives_read_off_a_scale(unit, speed_rpm, loads_n, rating_n, equivalent_n, off_the_scale_h):
    life = steady(model(unit), speed_rpm, *loads_n)
    assert life.equivalent_load_n == printed(equivalent_n)
    assert life.l10h == printed(ball_life_h(rating_n, equivalent_n, speed_rpm))
    assert life.l10h == pytest.approx(off_the_scale_h, rel=0.08)


def test_ntn_7_speed_is_permitted():
    bearing = model("UCP206")
    assert bearing.limiting_speed_rpm == 120_000 / 30  # chart 10.1 reads 4,700
    assert steady(bearing, 3600, 1000).suitable


def test_ntn_8_static_safety_decides_at_low_speed():
    assert required_rating_n(10_000, 5, 8000, 3) == printed(13_400)
    small, large = (steady(model(unit, min_static_safety=1.6), 5, 10_000) for unit in ("UCP206", "UKP307D1"))
    assert small.l10h > 8000
    assert (small.static_safety, large.static_safety) == printed((1.13, 1.91))
    assert (small.suitable, large.suitable) == (False, True)


def test_ntn_11_pressed_steel_housing():
    assert steady(model("ASPP203"), 10, 1600).suitable
    assert says(steady(model("ASPP203"), 10, 2001), "above the 2,000 N that the housing permits")


def test_ntn_grease_life():
    life = steady(model("UCP205"), 3600, 1000, temperature_c=70)
    dmn = 38.5 * 3600
    log_life = 6.10 - 4.4e-6 * dmn - 3.125 * (1000 / 15_500 - 0.04) - (0.021 - 1.8e-8 * dmn) * 70
    assert life.grease.life_h == printed(10**log_life)  # chart 11.2 reads 15,000 h
    assert life.grease.life_h == pytest.approx(13_000, rel=0.02)
    assert says(life, "outside NTN table 11.2")


def test_crossed_roller():
    life = steady(model("SRB11020"), 10, 2500, 2700, 490)
    assert (life.equivalent_load_n, life.l10_million_rev) == printed((10_974, 43.35))
