"""The public API is for ever: a change to a name or signature here breaks someone's script."""

import dataclasses
import doctest
import inspect
import subprocess
import sys

import numpy as np
import pytest

import bearingwatch as bw
from tests.support.environment import ROOT
from tests.support.machines import model

SIGNATURES = {
    "find_bearing": "(designation, *, catalogue=None)",
    "bearing_life": "(bearing, *, speed_rpm, radial_load_n=0.0, axial_load_n=0.0, moment_nm=0.0, "
    "temperature_c=None, hours=None, lubricant=None, viscosity_mm2_s=None, ec=None, environment='normal', "
    "vertical=False, swing_deg=None, reliability_pct=90.0)",
    "drive_load_n": "(drive, *, power_kw, speed_rpm, pitch_diameter_mm, helix_angle_deg=0.0, "
    "cone_angle_deg=0.0, drive_factor=None, load_factor=None)",
    "required_rating_n": "(*, load_n, speed_rpm, life_h, roller=False)",
    "system_life_h": "(lives_h, *, roller=False)",
}
FIELDS = {
    "Life": "equivalent_load_n mean_speed_rpm l10_million_rev l10h kappa a_iso lnm_h static_safety "
    "grease_interval_h grease_life_h grease_quantity_g notes",
    "BearingSpec": "designation maker type bore_mm outside_mm width_mm c_n c0_n cu_n f0 "
    "limiting_speed_rpm sealing",
}
PAGE = ROOT / "docs/reference/python-api.md"


def test_the_exported_names_are_pinned_and_documented():
    assert set(bw.__all__) == {*SIGNATURES, *FIELDS, "InputError"}
    assert all(f"`{name}" in PAGE.read_text(encoding="utf-8") for name in bw.__all__)
    assert issubclass(bw.InputError, ValueError)
    assert not hasattr(bw, "DutyModel")


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(getattr(bw, name)).parameters.values()
    assert (
        str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))
        == SIGNATURES[name]
    )


@pytest.mark.parametrize("name", FIELDS)
def test_fields(name):
    assert set(FIELDS[name].split()) <= {field.name for field in dataclasses.fields(getattr(bw, name))}


def test_importing_the_package_loads_nothing_else():
    script = "import sys, bearingwatch\n"
    script += "print([name for name in sys.modules if name.startswith(('bearingwatch.', 'numpy'))])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_the_documented_examples():
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted > 10
    assert not failed


def test_arrays_broadcast_and_agree_with_the_monitor():
    life = bw.bearing_life(
        "6205-2RS", speed_rpm=[[500], [3000]], radial_load_n=[0, 900, 9000], temperature_c=55
    )
    assert life.lnm_h.shape == (2, 3)
    assert life.lnm_h[1, 1] == pytest.approx(
        1 / model("6205-2RS").rates(3000, 900, temperature_c=55).lnm_per_h
    )
    assert np.isnan(life.l10h[:, 0]).all()
    assert np.isnan(life.grease_interval_h).all()
    assert any(note.startswith("In some cases: The load is above C0") for note in life.notes)


def test_the_smaller_functions_take_arrays():
    gear, running = {"pitch_diameter_mm": 200, "helix_angle_deg": 20}, {"speed_rpm": 1000}
    rates = model("6208", {**running, "power_kw": 10, "drive": {"type": "helical_gear", **gear}}).rates(1000)
    radial_n, axial_n = bw.drive_load_n("helical_gear", power_kw=[0, 10], **gear, **running)
    assert [*radial_n, *axial_n] == pytest.approx([0, rates.radial_load_n, 0, rates.axial_load_n])
    assert bw.required_rating_n(load_n=1000, speed_rpm=[1000, 8000], life_h=1e6 / 60) == pytest.approx(
        [1e4, 2e4]
    )
    assert bw.system_life_h([[1000, 1e30], 1000]) == pytest.approx([1000 / 2**0.9, 1000])


def test_flags_and_figures_may_come_from_a_table():
    assert bw.system_life_h(np.full((2, 1), 1e3), roller=np.True_) == pytest.approx([1e3 / 2 ** (8 / 9)])
    as_text = bw.BearingSpec("x", "y", "deep_groove_ball", "20", "32", "7", "4000")
    assert bw.bearing_life(as_text, speed_rpm=100, radial_load_n=400).l10_million_rev == pytest.approx(1000)
    with pytest.raises(bw.InputError, match="a list"):
        bw.system_life_h(1000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"speed_rpm": 0}, "speed_rpm"),
        ({"speed_rpm": []}, "empty"),
        ({"radial_load_n": [1, np.nan]}, "radial_load_n .* not nan"),
        ({"radial_load_n": "heavy"}, "must be a number"),
        ({"speed_rpm": [1, 2], "axial_load_n": [1, 2, 3]}, "shapes of speed_rpm, axial_load_n"),
        ({"hours": [1, 1], "speed_rpm": 0}, "no running time"),
        ({"ec": [0.1, 0.2]}, "one number"),
        ({"environment": "dust"}, "Did you mean 'dusty'"),
        ({"reliability_pct": "high"}, "reliability_pct must be a number"),
        ({"reliability_pct": None}, "reliability_pct"),
        ({"radial_load_n": 10**400}, "must be a number"),
        ({"bearing": bw.BearingSpec("x", "y", "needle_roller", 20, 32, 7, None)}, "c_n"),
        ({"bearing": bw.BearingSpec("x", "y", "needle_roller", 20, 32, 7, 4000, sealing="2RS")}, "sealing"),
        ({"bearing": "no such thing"}, "no such thing"),
        ({"bearing": bw.BearingSpec("x", "y", "ball", 20, 32, 7, 4000)}, "type must be one of"),
        ({"bearing": bw.BearingSpec("x", "y", "needle_roller", 20, 32, 7, 0)}, "c_n"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(bw.InputError, match=f"(?i){message}"):
        bw.bearing_life(**{"bearing": "6205", "speed_rpm": 1000} | arguments)
