"""What the diagnosis finds for itself: the speed, its course and the number of elements."""

from dataclasses import replace

import numpy as np
import pytest

from bearingwatch.analytics.vibration.analysis import analyse
from bearingwatch.analytics.vibration.kinematics import Kinematics, remembered
from bearingwatch.analytics.vibration.machinery import Machinery, Motor
from bearingwatch.analytics.vibration.result import PARTS
from bearingwatch.analytics.vibration.wording import headline
from bearingwatch.catalog.geometry import with_orders
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.spec import Geometry
from bearingwatch.simulators.waveforms import Mounting, synthesize
from benchmarks import diagnosis_machines as machines
from tests.support.signals import BALL, RATE_HZ, impacts, noise, sine

SHAFT_HZ, RPM = 24.6, 1476.0
QUIET = sine(SHAFT_HZ, 0.01) + noise(0.05)
EIGHT_BALLS = find_bearing("6204").geometry
RACES = ("outer_race", "inner_race")


def at_speeds(samples, course):
    turned = np.cumsum(course / course.mean())
    return np.interp(turned, np.arange(len(samples)), samples)


@pytest.mark.parametrize("part", PARTS[:3])
@pytest.mark.parametrize("error", [0.92, 1.08])
def test_a_speed_that_is_far_off_is_found_and_said(part, error):
    result = analyse(synthesize(BALL, RPM, {part: 0.3}, duration_s=2), RATE_HZ, RPM * error, BALL)
    assert (result.verdict, result.speed_used_rpm) == (part, pytest.approx(RPM, rel=0.003))
    assert "Speed used: 1,47" in result.notes[0]
    assert f"stated speed was {RPM * error:,.0f}" in result.notes[0]


def test_one_faint_line_far_from_the_stated_speed_is_not_the_shaft():
    samples = synthesize(BALL, RPM, duration_s=2) + sine(1.07 * SHAFT_HZ, 0.03, 2)
    assert analyse(samples, RATE_HZ, RPM, BALL).speed_used_rpm == pytest.approx(RPM, rel=0.003)


def test_poles_take_the_slip_from_a_synchronous_speed_or_from_the_sidebands_of_the_hum():
    motor, rough = Machinery(motor=Motor(4)), impacts(BALL.orders.outer_race * 24.3, duration_s=6)
    result = analyse(rough + noise(0.05, 6), RATE_HZ, 1560, BALL, motor)
    assert (result.verdict, result.speed_source, result.speed_used_rpm) == ("outer_race", "poles", 1470)
    assert analyse(rough + noise(0.05, 6), RATE_HZ, 1560, BALL).verdict == "inconclusive"
    hum = sum(sine(100 + side * 4 * (25 - 24.3), 0.05 / (1 + 3 * abs(side)), 6) for side in (-1, 0, 1))
    result = analyse(rough + noise(0.05, 6) + hum, RATE_HZ, 1500, BALL, motor)
    assert (result.speed_source, result.speed_used_rpm) == ("pole_pass", pytest.approx(1458, abs=1))


@pytest.mark.parametrize("part", RACES)
@pytest.mark.parametrize("shape", ["rise", "fall", "swing"])
def test_a_changing_speed_is_tracked_from_the_waveform_beside_steady_hum(part, shape):
    share = np.linspace(-1, 1, 4 * RATE_HZ)
    course = 1 + {"rise": 0.05 * share, "fall": -0.1 * share, "swing": 0.03 * np.sin(4 * share)}[shape]
    samples = at_speeds(synthesize(BALL, RPM, {part: 0.3}, duration_s=4), course) + sine(100, 0.2, 4)
    result = analyse(samples, RATE_HZ, RPM, BALL)
    assert result.verdict == part
    assert np.ptp(result.speed_course) == pytest.approx(np.ptp(course), rel=0.15)
    assert "tracked from" in result.notes[0]


def test_a_speed_signal_tracks_a_run_up_that_the_waveform_alone_cannot():
    course = np.linspace(0.5, 1.5, RATE_HZ)
    samples = at_speeds(synthesize(BALL, RPM, {"inner_race": 0.3}), course)
    assert analyse(samples, RATE_HZ, RPM, BALL).verdict == "inconclusive"
    logged = RPM * course * np.random.default_rng(0).normal(1, 0.01, RATE_HZ)
    result = analyse(samples, RATE_HZ, RPM, BALL, speeds_rpm=logged)
    assert result.verdict == "inner_race"
    assert np.ptp(result.speed_course) == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize("speeds", [[], [RPM], [RPM, np.nan], [0, RPM, 0], [RPM, -RPM], [RPM] * 9, [0, 0]])
def test_a_useless_speed_signal_changes_nothing(speeds):
    assert analyse(QUIET, RATE_HZ, RPM, BALL, speeds_rpm=speeds) == analyse(QUIET, RATE_HZ, RPM, BALL)


@pytest.mark.parametrize("part", RACES)
def test_another_count_is_searched_and_once_confirmed_finds_slighter_damage(part):
    def judge(severity, geometry, seed=0):
        return analyse(synthesize(BALL, RPM, {part: severity}, seed=seed), RATE_HZ, RPM, geometry)

    found = [judge(0.3, EIGHT_BALLS, seed) for seed in range(3)]
    assert {(each.verdict, each.elements) for each in found} == {(part, 9)}
    assert "with 9 elements" in found[0].evidence[0]
    assert remembered(EIGHT_BALLS, found[:2]) == EIGHT_BALLS
    assert remembered(BALL, found) == BALL
    confirmed = remembered(EIGHT_BALLS, found)
    for race in RACES:
        assert getattr(confirmed.orders, race) == pytest.approx(getattr(BALL.orders, race), rel=0.015)
    assert judge(0.3, confirmed).confidence > found[0].confidence
    slight = [
        [judge(severity, each).verdict for severity in (0.08, 0.1, 0.13)] for each in (EIGHT_BALLS, confirmed)
    ]
    assert slight[0].count(part) < slight[1].count(part)


def test_every_plausible_count_is_found_from_its_orders():
    for designation in ("6205", "6310", "NU210", "22216", "30210", "1210"):
        told = find_bearing(designation).geometry
        for count in (told.elements - 1, told.elements + 1):
            size_mm = told.element_diameter_mm * told.elements / count
            true = replace(told, elements=count, element_diameter_mm=size_mm).orders
            for race in RACES:
                assert Kinematics(told).fitting_count(race, getattr(true, race), 0.0) == count


def test_sure_damage_of_an_unsure_part_is_still_damage():
    result = analyse(
        impacts(5.4 * SHAFT_HZ) + QUIET, RATE_HZ, RPM, replace(EIGHT_BALLS, source="rough_estimate")
    )
    assert (result.verdict, result.damaged) == ("inconclusive", True)
    assert headline(result) == "Damaged bearing, part not sure"
    assert "replace" in result.evidence[0]


def test_orders_from_a_data_sheet_are_not_searched_around():
    samples = impacts(BALL.orders.outer_race * SHAFT_HZ) + QUIET
    assert analyse(samples, RATE_HZ, RPM, with_orders(EIGHT_BALLS, 3.585, 5.415)).confidence > 0.9
    assert not analyse(samples, RATE_HZ, RPM, with_orders(EIGHT_BALLS, 3.05, 4.95)).damaged


@pytest.mark.parametrize(
    "samples",
    [
        0.01 * impacts(BALL.orders.outer_race * SHAFT_HZ) + sine(50, 0.001) + noise(0.0002),
        sine(50, 0.1) + sine(150, 0.03) + noise(0.001),
        noise(0.03),
    ],
    ids=["faint interference", "loud hum", "a noisy sensor"],
)
def test_a_machine_at_rest_gets_no_verdict_and_no_sensor_fault(samples):
    result = analyse(samples, RATE_HZ, RPM, BALL)
    assert (result.verdict, result.defect_lines, result.signal_faults) == ("inconclusive", {}, [])
    assert "turning shaft" in result.evidence[0]


def test_hum_that_swells_once_a_turn_is_no_race_at_its_sidebands():
    shaft_hz = 120 / (1 + EIGHT_BALLS.orders.outer_race)
    samples = impacts(120, shaft_hz, 4) + sine(shaft_hz, 0.01, 4) + noise(0.05, 4)
    assert not analyse(samples, RATE_HZ, 60 * shaft_hz, EIGHT_BALLS).damaged


@pytest.mark.slow
@pytest.mark.parametrize("blur", machines.BLURS[1:])
def test_healthy_machines_with_gears_vanes_belts_and_hum_are_not_accused(blur):
    assert machines.outcomes(blur, 25, described=True)["falsely named"] == 0


def test_the_sideband_of_an_inner_race_on_a_whole_order_is_no_outer_race():
    samples = synthesize(
        Geometry(10, 10.3, 53.5), RPM, {"inner_race": 0.3}, duration_s=3, mounting=Mounting(slip=0.007)
    )
    assert analyse(samples, RATE_HZ, RPM, find_bearing("6207").geometry).verdict in (
        "inner_race",
        "inconclusive",
    )


@pytest.mark.parametrize("rate_hz", [320, 373, 488])
def test_a_coarse_record_of_a_changing_speed_has_too_few_orders_to_track(rate_hz):
    time_s = np.arange(rate_hz // 2) / rate_hz
    rising = np.sin(2 * np.pi * SHAFT_HZ * time_s * (1 + 0.2 * time_s))
    found = analyse(rising + noise(0.01, 1, len(time_s)), rate_hz, 1480, EIGHT_BALLS)
    assert (found.verdict, found.speed_course) == ("inconclusive", [])
