from dataclasses import replace

import msgspec
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bearingwatch.analytics.vibration.analysis import analyse
from bearingwatch.analytics.vibration.result import PARTS, Analysis
from bearingwatch.analytics.vibration.spectra import spectra
from bearingwatch.analytics.vibration.wording import against_reference
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.spec import Geometry
from bearingwatch.simulators.waveforms import Mounting, synthesize
from benchmarks import diagnosis_near_orders as near_orders
from tests.support.signals import BALL, RATE_HZ, impacts, noise, sine

SHAFT_HZ = 24.6
RPM = 60 * SHAFT_HZ
OUTER_HZ, INNER_HZ = BALL.orders.outer_race * SHAFT_HZ, BALL.orders.inner_race * SHAFT_HZ
QUIET = sine(SHAFT_HZ, 0.01) + noise(0.05)


def judge(samples, speed_rpm=RPM, geometry=BALL):
    return analyse(samples, RATE_HZ, speed_rpm, geometry)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("speed_error", [0.98, 1.0, 1.02])
def test_each_part_is_named_despite_slip_and_a_speed_that_is_off(part, speed_error):
    result = judge(synthesize(BALL, RPM, {part: 0.3}, duration_s=2), RPM * speed_error)
    assert (result.verdict, result.impacts) == (part, "periodic")
    assert result.defect_hz == pytest.approx(getattr(BALL.orders, part) * SHAFT_HZ, rel=0.015)
    assert result.measured_speed_rpm == pytest.approx(RPM, rel=0.002)
    assert max(result.defect_lines, key=result.defect_lines.get) == part


@pytest.mark.parametrize("duration_s", [0.1, 0.5, 3.0])
def test_a_plainly_healthy_bearing_is_called_healthy(duration_s):
    mounting = Mounting(mesh_order=23, hum_g=0.05, gravity_g=1)
    for seed in range(8):
        result = judge(synthesize(BALL, RPM, duration_s=duration_s, seed=seed, mounting=mounting))
        assert (result.verdict, result.signal_faults, result.machine_faults) == ("healthy", [], [])


def test_a_short_record_names_plain_damage_but_admits_what_it_cannot_judge():
    assert judge((impacts(OUTER_HZ) + QUIET)[:2560]).verdict == "outer_race"
    short = judge(QUIET[:2560])
    assert short.confidence < judge(QUIET).confidence
    assert "cage" not in short.defect_lines
    slow = judge(synthesize(BALL, 300, duration_s=0.1), speed_rpm=300)
    assert slow.verdict == "inconclusive"
    assert "too short" in slow.evidence[0]
    crackle = noise(1, 0.1, seed=1) * (noise(1, 0.1, seed=2) > 2.3)
    assert judge(QUIET[:2560] + crackle).impacts == "unresolved"


def test_sparse_impacts_of_a_slow_shaft_are_enough():
    large = Geometry(16, 30, 220, 10)
    samples = synthesize(large, 60, {"inner_race": 0.3}, duration_s=10, mounting=Mounting(rolling_g=0.05))
    assert judge(samples, 60, large).verdict == "inner_race"


@pytest.mark.parametrize("speed_rpm", [0, float("nan"), float("inf"), None])
def test_a_faulty_waveform_without_a_speed_is_never_healthy(speed_rpm):
    result = judge(impacts(OUTER_HZ) + QUIET, speed_rpm)
    assert (result.verdict, result.impacts) == ("inconclusive", "periodic")
    assert "speed" in result.evidence[0]


def test_a_negative_speed_is_reverse_rotation():
    assert judge(impacts(OUTER_HZ) + QUIET, -RPM).verdict == "outer_race"


def test_without_geometry_there_are_levels_but_no_verdict():
    result = judge(QUIET, geometry=None)
    assert (result.verdict, result.defect_lines) == ("inconclusive", {})
    assert result.velocity_rms_mm_s > 0


@pytest.mark.parametrize("faults", [{}, {"outer_race": 0.3}, {"inner_race": 0.3}])
def test_a_wrongly_declared_sample_rate_is_reported_and_no_part_named(faults):
    result = analyse(synthesize(BALL, 1500, faults, sample_rate_hz=10_160, duration_s=2), 20_000, 1500, BALL)
    assert (result.verdict, result.signal_faults) == ("inconclusive", ["speed_mismatch"])
    assert "strongest is at 49." in result.evidence[0]


def test_hum_without_a_shaft_line_is_no_speed_mismatch():
    assert judge(sine(50, 0.1) + noise(0.01)).signal_faults == []


def test_pulses_at_vane_pass_are_not_the_inner_race_beside_it():
    near_five = Geometry(8, 6.75, 28.5)
    vanes = judge(impacts(5 * SHAFT_HZ) + QUIET, geometry=near_five)
    assert vanes.verdict == "inconclusive"
    assert "5 times shaft speed" in vanes.evidence[0]
    damage = impacts(near_five.orders.inner_race * SHAFT_HZ, SHAFT_HZ)
    assert judge(damage + QUIET, geometry=near_five).verdict == "inner_race"


def test_pulses_at_twice_the_mains_are_not_the_outer_race_beside_them():
    result = judge(impacts(100) + noise(0.05), speed_rpm=60 * 100.5 / BALL.orders.outer_race)
    assert result.verdict == "inconclusive"
    assert "50 Hz mains" in result.evidence[0]


def test_one_beat_between_two_tones_is_no_family():
    assert judge(sine(3000, 0.3) + sine(3000 + OUTER_HZ, 0.03) + QUIET).verdict not in PARTS


@pytest.mark.parametrize("rate_hz", [OUTER_HZ / 2, OUTER_HZ / 3, 71.0, 2 * OUTER_HZ])
def test_a_neighbours_impacts_are_seen_but_name_no_part(rate_hz):
    result = judge(impacts(rate_hz) + QUIET)
    assert (result.verdict, result.impacts) == ("inconclusive", "periodic")


def test_two_equally_damaged_parts_are_both_told():
    result = judge(impacts(OUTER_HZ) + 1.8 * impacts(INNER_HZ, SHAFT_HZ) + QUIET)
    assert result.verdict == "inconclusive"
    assert "looks damaged" in result.evidence[0]
    assert min(result.defect_lines["outer_race"], result.defect_lines["inner_race"]) > 0.18


def test_estimated_geometry_widens_the_search_lowers_confidence_and_is_labelled():
    samples = impacts(INNER_HZ, SHAFT_HZ) + QUIET
    off = Geometry(10, 7.3, 39.04)
    assert judge(samples, geometry=off).verdict == "inconclusive"
    rough = judge(samples, geometry=replace(off, source="rough_estimate"))
    assert rough.verdict == "inner_race"
    assert rough.confidence < judge(samples).confidence
    assert "rough estimate" in rough.notes[-1]


@pytest.mark.parametrize("fault", ["unbalance", "misalignment", "looseness"])
def test_faults_of_the_machine_are_told_apart_and_leave_the_bearing_healthy(fault):
    result = judge(synthesize(BALL, RPM, {fault: 0.5}))
    assert (result.verdict, result.machine_faults) == ("healthy", [fault])


@pytest.mark.parametrize(("fault", "kind"), [("loose_fit", "once_per_revolution"), ("dirt", "irregular")])
def test_other_impacts_are_described(fault, kind):
    result = judge(synthesize(BALL, RPM, {fault: 0.5}))
    assert (result.verdict, result.impacts) == ("inconclusive", kind)


def test_poor_lubrication_raises_friction_and_impacts_do_not():
    greased, starved = (judge(synthesize(BALL, RPM, {"starved": severity})) for severity in (0, 0.9))
    assert starved.verdict == "healthy"
    assert "poor lubrication" in starved.evidence[-1]
    assert "poor lubrication" in against_reference(starved, greased)[0]
    assert "poor lubrication" not in against_reference(greased, greased)[0]
    knocking, quiet = judge(3 * impacts(SHAFT_HZ) + QUIET), judge(QUIET)
    assert knocking.high_frequency_g > 5 * quiet.high_frequency_g
    assert knocking.friction < 1.25 * quiet.friction


def test_clipping_is_reported_and_withholds_a_clean_bill_but_not_a_part():
    clipped = judge(np.clip(QUIET, -0.12, 0.12))
    assert (clipped.verdict, clipped.signal_faults) == ("inconclusive", ["clipped"])
    damaged = judge(np.minimum(impacts(OUTER_HZ) + QUIET, 0.4))
    assert (damaged.verdict, damaged.signal_faults) == ("outer_race", ["clipped"])


@pytest.mark.parametrize("filler", [0.0, 1.01])
def test_a_dropout_is_reported(filler):
    samples = QUIET + 1
    samples[5000:5300] = filler
    result = judge(samples)
    assert (result.verdict, result.signal_faults) == ("inconclusive", ["dropout"])


@pytest.mark.parametrize(
    "samples",
    [np.round(QUIET * 20) / 20, np.round(sine(25, 0.04), 3), impacts(OUTER_HZ)],
    ids=["coarse converter", "rounded sine", "silence between impacts"],
)
def test_repeated_values_alone_are_no_fault(samples):
    assert judge(samples).signal_faults == []


@pytest.mark.parametrize("samples", [[], np.zeros(999), np.full(999, 0.98), 1 + np.sign(noise(1)) / 256])
def test_a_dead_channel_is_reported(samples):
    result = judge(samples)
    assert (result.verdict, result.signal_faults) == ("inconclusive", ["dead"])


def test_one_nan_leaves_every_figure_finite():
    result = judge(np.append(QUIET, np.nan))
    assert (result.verdict, result.signal_faults) == ("inconclusive", ["dropout"])
    assert msgspec.json.decode(msgspec.json.encode(result), type=Analysis) == result


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=200)
@given(
    count=st.integers(0, 300) | st.integers(300, 6000),
    shape=st.sampled_from(["noise", "impacts", "spike", "ramp", "alternating"]),
    size_g=st.sampled_from([1e-30, 1e-8, 1e-3, 1.0, 1e8, 1e300]),
    rate_hz=st.sampled_from([0.01, 10, 100, 1000, 3200, 25_600, 1e6, 0, float("nan")]),
    speed_rpm=st.sampled_from([0.01, 3, 60, 600, 1476, 20_000, 200_000]) | st.floats(),
    geometry=st.sampled_from([BALL, Geometry(2000, 1, 900, 45), Geometry(3, 9.9, 10, 0, "rough_estimate")]),
)
def test_odd_data_raises_nothing_and_survives_storage(count, shape, size_g, rate_hz, speed_rpm, geometry):
    index = np.arange(count)
    shapes = {"noise": QUIET, "impacts": impacts(OUTER_HZ), "spike": index == 40, "ramp": index / 6000}
    samples = size_g * shapes.get(shape, index % 2)[:count]
    result = analyse(samples, rate_hz, speed_rpm, geometry)
    assert msgspec.json.decode(msgspec.json.encode(result), type=Analysis) == result
    assert result.evidence
    assert 0 <= result.confidence <= 1
    if rate_hz > 0 and size_g < 1e9:
        assert all(np.isfinite(curve).all() for curve in spectra(samples, rate_hz, result.envelope_band)[:3])


def test_a_loose_fit_is_no_part_even_where_the_defect_rates_lie_near_whole_orders():
    near_whole = Geometry(8, 15.08, 65.0, source="recovered")
    for seed in range(25):
        samples = synthesize(near_whole, 1480, {"loose_fit": 0.7}, seed=seed)
        assert judge(samples, 1480, near_whole).verdict == "inconclusive"


@pytest.mark.parametrize("part", ["outer_race", "inner_race"])
@pytest.mark.parametrize(("severity", "slip"), [(0.3, 0.01), (1.0, 0.005)])
@pytest.mark.parametrize("speed_rpm", [1200, 1480])
def test_a_race_is_named_within_two_per_cent_of_a_whole_order(part, severity, slip, speed_rpm):
    geometry = find_bearing("6308").geometry
    samples = synthesize(geometry, speed_rpm, {part: severity}, mounting=Mounting(slip=slip))
    result = judge(samples, speed_rpm, geometry)
    assert (result.verdict, result.impacts) == (part, "periodic")


def test_a_defects_own_tone_does_not_pull_the_measured_speed():
    tones = sine(SHAFT_HZ, 0.01) + sine(3.04 * SHAFT_HZ, 0.1)
    result = judge(impacts(3.04 * SHAFT_HZ) + tones + noise(0.05), geometry=find_bearing("6308").geometry)
    assert result.measured_speed_rpm == pytest.approx(RPM, rel=0.001)
    assert result.verdict == "outer_race"


def test_a_rate_too_near_an_order_asks_for_the_longer_record_that_then_tells():
    geometry, rate_hz = find_bearing("6308").geometry, 4.98 * SHAFT_HZ
    samples = impacts(rate_hz, SHAFT_HZ, duration_s=4) + sine(SHAFT_HZ, 0.01, 4) + noise(0.05, 4)
    short = judge(samples[:RATE_HZ], geometry=geometry)
    assert short.verdict == "inconclusive"
    assert "5 times shaft speed" in short.evidence[0]
    assert "4 s or more" in short.evidence[0]
    assert judge(samples, geometry=geometry).verdict == "inner_race"


@pytest.mark.slow
@pytest.mark.parametrize("source", near_orders.LOCKED)
def test_what_is_locked_to_the_shaft_is_never_a_part(source):
    assert near_orders.outcomes("63", source, 12)["falsely named"] == 0
