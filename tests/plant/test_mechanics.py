"""From the plant file's drives and weights to each bearing's load, and what it refuses."""

import json
import math

import pytest
from msgspec.structs import astuple

from bearingwatch.errors import InputError
from bearingwatch.plant.load import parse_plant
from tests.support.machines import models, says, steady

BALL = {"designation": "6208"}
AT_0, AT_400 = BALL | {"position_mm": 0}, BALL | {"position_mm": 400}
BELT = {"type": "v_belt", "pitch_diameter_mm": 200}
GEAR = {"type": "helical_gear", "pitch_diameter_mm": 200, "helix_angle_deg": 20}
POWERED = {"speed_rpm": 1000, "power_kw": 10}
TANGENTIAL_N = 19.0986e6 * 10 / (200 * 1000)
PULL_N = TANGENTIAL_N * 2.25 * 1.1


def loads_n(machine, component=0, **measured):
    return pytest.approx(
        [astuple(bearing.rates(1000, **measured))[component] for bearing in machine], rel=1e-4
    )


def test_the_simplest_drive_needs_no_positions():
    machine = models(BALL, BALL, drive=BELT, rotor_mass_kg=100, **POWERED)
    assert loads_n(machine) == [PULL_N + 1.1 * 980.665 / 2] * 2
    life = steady(machine[0], 1000)
    assert life.load_source == "power"
    assert says(life, "Without position_mm")


def test_an_overhung_pulley_loads_the_near_bearing_most():
    machine = models(AT_0, AT_400, drive=BELT | {"position_mm": -100}, **POWERED)
    assert loads_n(machine) == [1.25 * PULL_N, 0.25 * PULL_N]


@pytest.mark.parametrize("place", [{}, {"position_mm": 0}, {"position_mm": 400}])
def test_a_thrust_bearing_beside_the_two_supports_takes_the_weight_alone(place):
    thrust, belt = {"designation": "51208", **place}, BELT | {"position_mm": -100}
    machine = models(AT_0, AT_400, thrust, drive=belt, rotor_mass_kg=100, vertical=True, **POWERED)
    assert loads_n(machine) == [1.25 * PULL_N, 0.25 * PULL_N, 0]
    assert loads_n(machine, 1) == [0, 0, 1.1 * 980.665]


def test_the_load_follows_live_power_and_otherwise_keeps_its_torque():
    (bearing,) = models(BALL, drive=BELT, **POWERED)
    states = [(1000, 5), (500, 5), (500, None), (1000, 0), (1, 2), (1000, 50)]
    found = [bearing.rates(rpm, power_kw=kw).radial_load_n / PULL_N for rpm, kw in states]
    assert found == pytest.approx([0.5, 1, 1, 0, 3, 5], rel=1e-4)


def test_a_measured_radial_load_leaves_the_derived_thrust():
    (bearing,) = models(BALL, drive=GEAR, **POWERED)
    rates = bearing.rates(1000, 700, power_kw=5)
    assert (rates.radial_load_n, rates.axial_load_n) == pytest.approx(
        (700, bearing.rates(1000).axial_load_n / 2)
    )


def test_a_nominal_load_replaces_the_derived_one():
    machine = models(BALL | {"radial_load_n": 500}, BALL, drive=BELT, **POWERED)
    assert loads_n(machine, power_kw=20) == [500, 2 * PULL_N]
    assert machine[0].rates(1000).load_source == "nominal"


def test_a_driven_gear_is_pushed_the_way_its_teeth_move():
    # Pushed towards 90°, its mate lies at 270°; turning on towards 360°, the teeth there move down.
    gear = {"type": "spur_gear", "pitch_diameter_mm": 200, "direction_deg": 90, "factor": 1}
    fields = {"forces": [{"radial_n": TANGENTIAL_N, "direction_deg": 0}], "load_factor": 1, **POWERED}
    separating_n = 0.36397 * TANGENTIAL_N
    assert loads_n(models(BALL, drive=gear, **fields)) == [math.hypot(2 * TANGENTIAL_N, separating_n)]
    assert loads_n(models(BALL, drive=gear | {"role": "driving"}, **fields)) == [separating_n]


def test_a_coupling_adds_no_load():
    assert models(BALL, drive="coupling", **POWERED)[0].rates(1000).load_source == "assumed"


@pytest.mark.parametrize(
    ("bearings", "shares"),
    [
        ((BALL, BALL), [1, 1]),
        ((BALL, BALL | {"locating": True}), [0, 1]),
        (({"designation": "NU208"}, BALL), [0, 1]),
        ((BALL, BALL, {"designation": "51108"}), [0, 0, 1]),
    ],
)
def test_a_vertical_rotors_weight_goes_to_the_bearing_that_takes_thrust(bearings, shares):
    machine = models(*bearings, vertical=True, rotor_mass_kg=100, load_factor=1)
    assert loads_n(machine, 1) == [980.665 * share for share in shares]
    assert loads_n(machine, 0) == [0] * len(shares)


def test_each_shaft_has_its_own_torque():
    slow = BALL | {"shaft": "output", "speed_ratio": 0.25}
    fast, geared = models(BALL, slow, drive=[BELT, BELT | {"shaft": "output"}], **POWERED)
    assert geared.rates(250).radial_load_n == pytest.approx(4 * fast.rates(1000).radial_load_n)


def test_in_a_pair_a_measured_radial_load_induces_its_own_thrust_and_a_measured_thrust_stands():
    tapered = {"designation": "32005", "radial_load_n": 2000}
    a, _ = models(tapered | {"opposed_to": "b"}, tapered)
    y = a.spec.y2
    assert a.rates(1000, 100).axial_load_n == pytest.approx(2000 / (2 * y))
    assert a.rates(1000, 5000).axial_load_n == pytest.approx(5000 / (2 * y))
    assert a.rates(1000, 5000, 10).axial_load_n == 10


def test_a_pair_with_no_locating_bearing_gives_each_the_whole_thrust():
    tapered = {"designation": "32005"}
    pair = models(tapered, tapered, forces=[{"radial_n": 4000, "axial_n": 500}])
    assert loads_n(pair, 1) == [2000 / (2 * pair[0].spec.y2) + 500] * 2


TAPERED = {"designation": "32005", "radial_load_n": 100}


@pytest.mark.parametrize(
    ("machine", "bearings", "message"),
    [
        ({"drive": BELT, "speed_rpm": 900}, [BALL], r"machines\[0\]\.drive: .*nominal power_kw"),
        ({"drive": BELT, "power_kw": 9}, [BALL], "nominal speed_rpm"),
        ({"drive": "v_belt", **POWERED}, [BALL], "needs pitch_diameter_mm"),
        ({"drive": BELT | {"type": "v_blet"}}, [BALL], "Did you mean 'v_belt'"),
        ({"drive": GEAR | {"type": "spur_gear"}}, [BALL], "has no helix_angle_deg"),
        ({"drive": BELT | {"shaft": "mian"}, **POWERED}, [BALL], "Did you mean 'main'"),
        ({"drive": BELT, **POWERED}, [AT_0, AT_400], "give the drive its position_mm"),
        ({"drive": BELT | {"position_mm": 5}, **POWERED}, [BALL, BALL], "give the two bearings theirs"),
        ({"drive": BELT, **POWERED}, [BALL, BALL | {"speed_ratio": 2}], r"bearings\[1\]\.speed_ratio"),
        ({"rotor_mass_kg": 5}, [AT_0, BALL], "exactly two"),
        ({"rotor_mass_kg": 5}, [AT_0, AT_0], "same position"),
        ({"kind": "pmup"}, [BALL], "Did you mean 'pump'"),
        ({}, [TAPERED | {"opposed_to": "a"}], "not another bearing"),
        ({}, [TAPERED | {"opposed_to": "b"}, BALL], "'b' is not a single-row"),
        ({}, [TAPERED | {"opposed_to": "b"}, {"designation": "32005"}], r"bearings\[1\]\.radial_load_n"),
        ({}, [TAPERED | {"opposed_to": "b"}, TAPERED, TAPERED | {"opposed_to": "b"}], "already opposed"),
        ({}, [BALL | {"radial_load_n": -5}], "radial_load_n"),
        ({}, [BALL | {"load_pattern": "sine"}], "needs the peak load"),
        ({}, [BALL | {"lubricant": {"viscosity_40_mm2_s": 9, "viscosity_100_mm2_s": 68}}], "higher"),
        ({}, [{"designation": "6205-2RS", "regrease_quantity_g": 3}], "sealed for life"),
    ],
)
def test_errors_name_the_field_and_the_cause(machine, bearings, message):
    named = [{"id": "abc"[place], **bearing} for place, bearing in enumerate(bearings)]
    with pytest.raises(InputError, match=message):
        parse_plant(json.dumps({"machines": [{"id": "m", "bearings": named, **machine}]}))
