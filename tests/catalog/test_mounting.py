import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bearingwatch.catalog.data_files import index
from bearingwatch.catalog.lookup import find_bearing
from bearingwatch.catalog.mounting.checks import check_mounting, measured_in
from bearingwatch.catalog.mounting.fits import Seating, first_fit, fits_for
from bearingwatch.catalog.mounting.rings import shrinking
from bearingwatch.catalog.mounting.wording import word_fit, word_mounting
from bearingwatch.catalog.sheet import replacement_sheet
from bearingwatch.errors import InputError
from tests.catalog.test_command import catalog

CONTRACT = ("clearance_um", "clearance_reduction_um", "drive_up_mm", "least_clearance_um")


def first_fits(name, *seating):
    fits = fits_for(find_bearing(name), Seating(*seating))
    return tuple(fit and fit.tolerance for fit in (first_fit(fits, "shaft"), first_fit(fits, "housing")))


def checks(name, seating=None, **details):
    return check_mounting(find_bearing(name), seating or Seating(), measured_in(details))


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("22220K C3", ([110, 140], [40, 55], [0.65, 0.85], 50)),
        ("22212 EK/C3", ([75, 95], [30, 40], [0.45, 0.6], 35)),
        ("24130 CCK30/W33", ([130, 180], [75, 100], [2.75, 3.4], 55)),
        ("24130K", ([130, 180], [75, 100], [2.75, 3.4], 55)),
        ("22220", ([60, 100], None, None, None)),
        ("6205 CM", ([5, 12], None, None, None)),
        ("1210K", ([22, 39], None, None, None)),
        ("NA4906", ([20, 45], None, None, None)),
        ("UCP208HT2D1", ([28, 46], None, None, None)),
        ("SRB11020 S1", ([-8, 0], None, None, None)),
        ("30205", (None, None, None, None)),
    ],
)
def test_catalog_json_has_the_agreed_mounting_figures(name, figures):
    mounting = json.loads(catalog(name, "--json"))["mounting"]
    assert tuple(mounting[key] for key in CONTRACT) == figures


def test_the_command_takes_the_seating():
    text = " ".join(catalog("6310", "--rotating-ring", "outer", "--housing-fit", "m6", "--steps").split())
    assert all(part in text for part in ("Shaft g6", "Housing M6", "109.972 to 109.994 mm", "humidity"))
    assert "k5" not in text
    with pytest.raises(InputError, match="no shaft tolerance; give one of"):
        catalog("6310", "--shaft-fit", "z9")


@pytest.mark.parametrize(
    ("name", "seating", "fits"),
    [
        ("6205", (500, "inner"), ("js6", "H7")),
        ("6205", (500, "outer"), ("g6", "M7")),
        ("6205", (1500, "outer"), ("g6", "N7")),
        ("6205", (1500, "both"), ("k5", "K7")),
        ("6205", (5000, "inner"), ("k5", "H7")),  # the table has no heavy load for ball bearings
        ("6205", (500, "inner", "k6", "J7"), ("k6", "J7")),
        ("NU1034", (1000, "inner"), ("m6", "H7")),
        ("22328", (None, "inner"), ("n6", "H7")),
        ("23096", (None, "inner"), ("r6", "H7")),
        ("JM205149/JM205110", (None, "inner"), ("m6", "G7")),
        ("LM11949/LM11910", (None, "outer"), ("+13/0", "-13/-38")),
        ("JC35", (None, "inner"), ("n6", "H7")),
        ("JB1204", (None, "inner"), (None, None)),
        ("SDM20", (None, "inner"), ("g6", "H7")),
        ("AXK3047", (None, "inner"), ("h8", "H7")),
        ("UCP206", (None, "inner"), (None, None)),
    ],
)
def test_the_first_fits_follow_the_load_and_the_turning_ring(name, seating, fits):
    assert first_fits(name, *seating) == fits


@pytest.mark.slow
def test_every_row_has_a_sheet_and_every_roller_bearing_up_to_400_mm_a_turning_fit():
    for entry in {entry.cells: entry for entry in index().entries.values()}.values():
        spec = entry.spec()
        sheet = replacement_sheet(spec, Seating(tight_ring="inner"))
        assert all(line.name for line in map(word_fit, sheet.fits))
        assert all(word_mounting(sheet.mounting).values())
        if entry.family in ("spherical", "cylindrical", "tapered_metric") and spec.bore_mm <= 400:
            assert first_fit(sheet.fits, "shaft").limits_um[0] > 0, entry.name


def test_koyos_example_of_heating_a_90_mm_ring_for_m5():
    spec = find_bearing("NU218")
    shrunk = shrinking(spec, first_fit(fits_for(spec, Seating()), "shaft"))
    assert shrunk.interference_um == 48
    assert shrunk.least_rise_k == pytest.approx(40, rel=0.07)  # read off a chart
    assert shrunk.heat_to_c == (85, 95)
    assert shrunk.press_on_n == pytest.approx(9.8 * 4 * 0.048 * 90 / 92 * 30 * (1 - (90 / 107.5) ** 2) * 1000)
    assert shrunk.pull_off_n == pytest.approx(1.5 * shrunk.press_on_n)


def test_a_ring_is_never_heated_beyond_100_c_or_for_a_loose_fit():
    assert replacement_sheet(find_bearing("6205")).mounting.heat_to_c == (100, 100)
    assert replacement_sheet(find_bearing("6200"), Seating(shaft_fit="k6")).mounting.heat_to_c is None
    assert replacement_sheet(find_bearing("6205"), Seating(tight_ring="outer")).mounting.press_on_n is None
    assert replacement_sheet(find_bearing("SRB11020")).mounting.heat_to_c is None
    assert "never in oil" in " ".join(replacement_sheet(find_bearing("6310-2RS")).steps.mounting)


def test_a_sleeve_that_does_not_suit_the_bearing_is_pointed_out():
    assert "the catalogue has H320X" in replacement_sheet(find_bearing("22220K+H2320")).notes[0]
    assert replacement_sheet(find_bearing("22220K+H320")).notes == ()


@settings(max_examples=60)
@given(st.sampled_from(["6205", "6310", "NU320", "22328"]), st.integers(-30, 70))
def test_a_shaft_passes_within_its_limits_and_on_them(name, deviation_um):
    spec = find_bearing(name)
    low_um, high_um = first_fit(fits_for(spec, Seating()), "shaft").limits_um
    for each_um in (deviation_um, low_um, high_um):
        (check,) = checks(name, shaft_mm=round(spec.bore_mm + each_um / 1000, 3))
        assert check.passed == (low_um <= each_um <= high_um)


def test_a_fail_says_by_how_much_and_what_to_do():
    shaft, spread, housing = checks("6310", shaft_mm=[49.99, 50.008], housing_mm=109.99)
    assert (shaft.limits, shaft.advice) == (
        "50.002 to 50.013 mm",
        "12 µm too small. The ring may creep. Repair the seat.",
    )
    assert (spread.measured, spread.limits, spread.passed) == ("18 µm", "at most 14 µm", False)
    assert housing.advice.startswith("10 µm too small. It squeezes")


def test_the_reading_tells_which_sleeve_is_used():
    assert [checks("22220K", shaft_mm=mm)[0].limits for mm in (89.95, 94.95)] == [
        "89.913 to 90.000 mm",
        "94.913 to 95.000 mm",
    ]


def test_a_tapered_bore_that_is_driven_too_far():
    found = checks("22220K", clearance_before_um=100, clearance_after_um=30, drive_up_mm=0.85)
    assert [check.passed for check in found] == [True, False, True, False]
    assert "15 µm too large" in found[1].advice
    assert not checks("22220K", clearance_before_um=125)[0].passed
    assert checks("22220K", clearance_before_um=125, clearance_class="c3")[0].passed


def test_without_a_fit_there_is_no_verdict_until_the_drawing_gives_one():
    assert checks("UCP206", shaft_mm=29.99)[0].passed is None
    assert checks("UCP206", shaft_mm=29.99, shaft_fit="h7")[0].passed is True


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"shaft_mm": 0.012}, "far from the 50 mm"),
        ({"housing_mm": [110, 50]}, "housing bore: 50 mm is far from the 110 mm"),
        ({"shaft_mm": "wide"}, "shaft_mm must be a number"),
        ({"shaft_mm": float("nan")}, "shaft_mm must be a number"),
        ({"shaft_fit": 6}, "shaft_fit must be text"),
        ({"housing_fit": "Q7"}, "no housing tolerance"),
        ({"clearance_class": "C9"}, "no clearance class"),
        ({"clearance_after_um": 0.05}, "0.05 mm is 50 µm"),
        ({"clearance_before_um": 50, "clearance_after_um": 90}, "swapped"),
    ],
)
def test_bad_measurements_are_named(details, message):
    with pytest.raises(InputError, match=message):
        checks("6310", **details)
