import contextlib
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.catalog.data_files import index, records
from bearingwatch.catalog.definition import check_plausible
from bearingwatch.catalog.lookup import find_bearing, known_bearing, same_size
from bearingwatch.errors import InputError

# Read from the catalogues' text: d, D, B, C, C0, Cu and the limiting speed with grease.
PRINTED = {
    "6205": (25, 52, 15, 17500, 7850, 550, 13000),
    "6308": (40, 90, 23, 50900, 24000, 1850, 7700),
    "60/500": (500, 720, 100, 749000, 1100000, 31300, 570),
    "608-2RS": (8, 22, 7, 4100, 1350, 60, 23000),
    "688ZZ": (8, 16, 5, 1550, 590, 20, 42000),
    "4208": (40, 80, 23, 42200, 42400, 2500, 4700),
    "7305C": (25, 62, 17, 33000, 15300, 1200, 19000),
    "7212BDB": (60, 110, 44, 108000, 83300, 4900, 4100),
    "5206": (30, 62, 23.8, 37200, 21300, 1100, 6400),
    "5206-2RS": (30, 62, 23.8, 31700, 18300, 950, 6400),
    "1305": (25, 62, 17, 18000, 5050, 320, 9900),
    "2305-2RS": (25, 62, 24, 18000, 5050, 320, 6600),
    "N316": (80, 170, 39, 238000, 207000, 30700, 3500),
    "NJ2307R": (35, 80, 31, 116000, 101000, 15000, 6900),
    "NU2224": (120, 215, 58, 434000, 492000, 61200, 2600),
    "NN3018": (90, 140, 37, 179000, 228000, 29300, 4200),
    "30205JR": (25, 52, 16.25, 39300, 33700, 4750, 7800),
    "LM11949/LM11910": (19.05, 45.237, 15.494, 36800, 30100, 4250, 9400),
    "46T32218JR/77": (90, 160, 94, 565000, 724000, 53700, 1900),
    "22314": (70, 150, 51, 435000, 413000, 35000, 3300),
    "51208": (40, 68, 19, 58700, 98300, 4450, 2700),
    "53208U": (40, 68, 23, 58700, 98300, 4450, 2700),
    "52410": (40, 110, 78, 185000, 283000, 12800, 1400),
    "29434": (170, 340, 103, 2120000, 5880000, 389000, None),
    "HK1012": (10, 14, 12, 5900, 7230, 1100, 19000),
    "K25X30X20H": (25, 30, 20, 21900, 36100, 5650, 11000),
    "KFX042": (107.95, 146.05, 19.05, 25100, 25200, None, None),
    "UCP208": (40, 80, 49.2, 32500, 17800, 1240, 3000),
    "UC305": (25, 62, 38, 23500, 10900, 855, 4800),
    "UC311": (55, 120, 66, 79500, 45000, 3500, 2182),
    "F-UC205D1/LP09": (25, 52, 34.1, 10800, 7850, None, 4800),
    "SRB11020": (110, 160, 20, 34000, 54000, None, None),
    "SSH20": (54, 90, 18.5, 20000, 31000, None, None),
}


@pytest.mark.parametrize("name", PRINTED)
def test_rows_have_the_printed_figures(name):
    spec = find_bearing(name)
    sizes = (spec.bore_mm, spec.outside_mm, spec.width_mm)
    assert (*sizes, spec.c_n, spec.c0_n, spec.cu_n, spec.limiting_speed_rpm) == PRINTED[name]


@pytest.mark.parametrize(
    ("name", "c_n", "e", "y"),
    [
        ("30207JR", 68800, 0.37, 1.60),
        ("30209JR", 83900, 0.40, 1.48),
        ("32309JR", 183000, 0.35, 1.74),
        ("32310JR", 221000, 0.35, 1.74),
    ],
)
def test_restored_tapered_rows_are_those_of_the_worked_examples(name, c_n, e, y):
    spec = find_bearing(name)
    assert (spec.c_n, spec.e, spec.y1, spec.y2) == (c_n, e, 0, y)
    assert any("restored" in note for note in spec.notes)


@pytest.mark.parametrize(
    ("name", "rows", "arrangement", "factors"),
    [
        ("22208", 2, "single", (0.28, 2.37, 3.53, 2.32)),
        ("1200", 2, "single", (0.33, 1.92, 2.97, 2.01)),
        ("7205B", 1, "single", (1.14, 0, 0.57, 0.26)),
        ("7205B DF", 2, "face_to_face", (1.14, 0.55, 0.93, 0.52)),
        ("7205BDT", 2, "tandem", (1.14, 0, 0.57, 0.26)),
        ("3205", 2, "single", (0.86, 0.73, 1.17, 0.63)),
    ],
)
def test_load_factors(name, rows, arrangement, factors):
    spec = find_bearing(name)
    assert (spec.rows, spec.arrangement, (spec.e, spec.y1, spec.y2, spec.y0)) == (rows, arrangement, factors)


@pytest.mark.slow
def test_every_designation_finds_its_own_row_and_is_plausible():
    for entry in index().entries.values():
        spec = find_bearing(entry.full_name)
        assert (spec.row, spec.estimated) == (entry.name, ())
        check_plausible(spec)
        assert (
            spec.type == "linear_ball"
            or 0 < spec.geometry.orders.outer_race <= spec.geometry.orders.inner_race
        )


def test_every_unit_of_the_tables_has_an_insert():
    units = [record["unit"] for record in records("units")]
    assert len(units) > 900
    assert {find_bearing(unit).type for unit in units} == {"insert_ball"}


@pytest.mark.parametrize(
    ("typed", "row", "sealing"),
    [
        ("6205", "6205", "open"),
        (" 62 05 c3", "6205", "open"),
        ("６２０５ＺＺ", "6205", "shielded"),  # noqa: RUF001
        ("6205–2z", "6205", "shielded"),
        ("SKF 6205-2RSH/C3GJN", "6205", "sealed"),
        ("6205 2 RS1", "6205", "sealed"),
        ("6205DDUCM (NSK)", "6205", "sealed"),
        ("6205LLUC3/5K", "6205", "sealed"),
        ("6205RZ", "6205", "open"),
        ("6205R ZZ", "6205R", "shielded"),
        ("6082RS", "608", "sealed"),
        ("625-2RS", "625", "sealed"),
        ("61805-2RS1", "6805", "sealed"),
        ("60/22", "60/22", "open"),
        ("7205 BECBP", "7205B", "open"),
        ("7205C3", "7205B", "open"),
        ("7205-C-P4-DB", "7205CDB", "open"),
        ("nu 2205 ecp", "NU2205R", "open"),
        ("NU2205", "NU2205", "open"),
        ("4T-30205", "30205JR", "open"),
        ("31305", "30305DJR", "open"),
        ("L44649/10", "L44649R/L44610", "open"),
        ("22220 EK/W33 + H320", "22220RZ", "open"),
        ("22208RZK", "22208RZ", "open"),
        ("k 20x26x17", "K20X26X17H", "open"),
        ("srb11020 uu c1 p5", "SRB11020", "open"),
        ("ucp 208", "UC208", "relubricatable_unit"),
        ("S-UCFL208D1", "UC208", "relubricatable_unit"),
        ("UKP208D1;H2308X", "UK208", "relubricatable_unit"),
        ("UCPX08", "UCX08", "relubricatable_unit"),
        ("UCP208E4", "UC208", "sealed"),
        ("NAP208", "UEL208", "relubricatable_unit"),
        ("CUCP208CE", "UC208", "relubricatable_unit"),
        ("SB205", "AS205", "sealed"),
        ("AS205D1", "AS205", "relubricatable_unit"),
        ("CS205LLU", "CS205", "sealed"),
        ("F-UCPM205/LP09", "F-UC205", "sealed"),
    ],
)
def test_designations_as_people_type_them(typed, row, sealing):
    spec = find_bearing(typed)
    assert (spec.row, spec.sealing) == (row, sealing)


def test_the_limiting_speed_follows_the_seal():
    speeds = [find_bearing("6905" + seal).limiting_speed_rpm for seal in ("", "ZZ", "-2RZ", "2RD", "DDU")]
    assert speeds == [16000, 16000, 16000, 14000, 9300]
    unlisted = find_bearing("6813-2RS")
    assert unlisted.limiting_speed_rpm is None
    assert any("below 7,300 rpm" in note for note in unlisted.notes)
    assert find_bearing("UC205D1LLJ").limiting_speed_rpm == 1440


def test_notes_say_which_row_was_used_and_what_is_doubtful():
    assert any("row 22208RZ" in note for note in find_bearing("22208 E").notes)
    assert any("NU205R" in note for note in find_bearing("NU205").notes)
    assert any("misread" in note for note in find_bearing("SCSG32").notes)
    assert any("fifth lower" in note for note in find_bearing("6205").notes)


def test_what_the_designation_says_beyond_its_row():
    assert [find_bearing(f"{ribs}310").axial_directions for ribs in ("NU", "NJ", "NUP", "NH")] == [0, 1, 2, 2]
    assert find_bearing("NJ310").diameter_series == 3
    assert (find_bearing("NA4905").bore_mm, find_bearing("RNA4905").bore_mm) == (25, 30)
    assert find_bearing("UCP205-16").bore_mm == find_bearing("UCP205-100D1").bore_mm == 25.4
    assert find_bearing("ASPT203-10").bore_mm == 17
    assert find_bearing("SRB11020").pitch_diameter_mm == 135
    assert find_bearing("SRAU8008").pitch_diameter_mm == 87
    limits = [find_bearing("UCP208" + grade).temperature_max_c for grade in ("", "HT2D1", "HT2D1/L535")]
    assert limits == [100, 150, 180]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("62O5", "Near matches: 6205"),
        ("15123", "15123/15245"),
        ("UCP299", "matches: UCP209"),
        ("UCP2008", "matches: UCP208"),
        ("62050", "width_mm in the plant file"),
        ("UCP205-32", "not in the catalogue"),
        ("6252RS", "625-2RS or 6252-RS"),
        ("", "not in the catalogue"),
    ],
)
def test_a_name_that_could_be_misread_is_refused(typed, said):
    with pytest.raises(InputError, match=said):
        find_bearing(typed)


@given(
    st.sampled_from(["", "6205", "UCP2", "NA49", "7205B", "NU"]), st.text("0125/-. +ZRSKDBCXé\0", max_size=8)
)
def test_any_text_gives_a_bearing_or_an_input_error(start, rest):
    with contextlib.suppress(InputError):
        spec = known_bearing(start + rest)
        assert spec is None or spec.c_n > 0


def test_a_pressed_steel_housing_limits_the_load():
    pressed = find_bearing("ASPP203").unit
    assert (pressed.housing_radial_limit_n, pressed.housing_axial_limit_n) == (2000, 800)
    assert find_bearing("UCP203").unit.housing_radial_limit_n is None


def test_same_size_alternatives():
    others = same_size(find_bearing("6205-2Z"))
    assert {"6205R", "7205B", "1205", "NU205R"} <= {other.row for other in others}
    assert not {"6205", "CS205"} & {other.row for other in others}
    assert [other.c_n for other in others] == sorted((other.c_n for other in others), reverse=True)


def test_a_look_up_imports_no_heavy_library():
    code = (
        "import sys; from bearingwatch.cli.catalog_view import Seating, bearing_json;"
        "from bearingwatch.catalog.lookup import find_bearing;"
        "bearing_json(find_bearing('UCP208'), Seating());"
        "print(*{'numpy', 'scipy', 'pydantic', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
