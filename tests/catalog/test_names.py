"""Designations as stores lists, nameplates and manuals spell them. The expected sizes are model-labelled."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.catalog.completion import complete_designation
from bearingwatch.catalog.definition import check_plausible
from bearingwatch.catalog.lookup import find_bearing, identify_bearing
from bearingwatch.errors import InputError
from tests.support.environment import shared

SIZES = {
    "deep_groove_ball": {
        "BRG,BALL,6205-2RS C3 SKF": (25, 52),
        "BEARING, BALL: 25MM ID, 52MM OD, DOUBLE SEALED, P/N 6205": (25, 52),
        "Rillenkugellager 6308-2Z/C3 40x90x23": (40, 90),
        "轴承6205ZZSKF": (25, 52),
        "2x 6206 2RS #10045672": (30, 62),
        "6205.0": (25, 52),
        "618/560 MA": (560, 680),
        "62205-2RS1": (25, 52),
        '6203 2RS 5/8"': (15.875, 40),
        "6203LLU/15.875": (15.875, 40),
        "6204-2RS-12": (19.05, 47),
        "45BC03X30X26": (45, 100),
        "17BC02JPP30A": (17, 40),
        "9105KDD": (25, 47),
        "R12ZZ": (19.05, 41.275),
        "1641 ZZ": (25.4, 50.8),
        "RLS 8": (25.4, 57.15),
        "MR105ZZ": (5, 10),
    },
    "angular_contact_ball": {"60BT03": (60, 130), "71805 CD": (25, 37), "5218": (90, 160)},
    "four_point_ball": {"QJ 318 N2MA/C3": (90, 190)},
    "self_aligning_ball": {"1224 KM": (120, 215)},
    "cylindrical_roller": {"75RU03M30X": (75, 160), "SL04 5010 PP": (50, 80), "MRJ 2 1/2": (63.5, 139.7)},
    "spherical_roller": {
        "231/600 CA/W33": (600, 980),
        "SAF 22520": (100, 180),
        "SNL 520-617 + 22220 EK + H 320": (100, 180),
        "22205K": (25, 52),
    },
    "toroidal_roller": {"C 3036 K": (180, 280)},
    "tapered_roller": {
        "387A/382": (57.15, 98.425),
        "387A/382A": (57.15, 96.838),
        "28584/28521": (52.388, 92.075),
        "LM 48548/510/Q": (34.925, 65.088),
        "CONE LM501349 CUP LM501310": (41.275, 73.431),
        "LM11910/LM11949": (19.05, 45.237),
        "L44643/10": (25.4, 50.292),
        "TIMKEN SET 5": (34.925, 65.088),
        "6379/6320": (65.088, 135.755),
    },
    "insert_ball": {
        'UCP 207 1-3/8"': (34.925, 72),
        "ESPE205": (25, 52),
        "SY 1.15/16 TF": (49.212, 90),
        "YAR 207-107-2F": (36.512, 72),
        "GRAE25-XL-NPP-B": (25, 52),
        "YAS 2 7/16": (61.912, 110),
        "F2B-SC-012": (19.05, 47),
        "VF4S-220": (31.75, 72),
        "VF4S-220S": (31.75, 62),
        "NP 40 RHP": (40, 80),
    },
    "needle_roller": {"NKI 25/20": (25, 38), "NA4836": (180, 225)},
    "crossed_roller": {"RU85 UUCC0P5": (55, 120)},
}


@pytest.mark.parametrize(
    ("typed", "kind", "size"), [(typed, kind, size) for kind in SIZES for typed, size in SIZES[kind].items()]
)
def test_type_and_size(typed, kind, size):
    spec = find_bearing(typed)
    assert (spec.type, spec.bore_mm, spec.outside_mm) == (kind, *size)
    check_plausible(spec)


def test_the_collected_designations():
    with shared("cases/designations.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    right = wrong = 0
    for case in cases:
        spec = identify_bearing(case["designation"])
        wanted = {field: case[field] for field in ("type", "bore_mm", "outside_mm") if case[field]}
        told = {field: getattr(spec, field) for field in wanted if field not in spec.missing}
        agrees = all(
            value == wanted[field] if field == "type" else abs(value - float(wanted[field])) < 0.02
            for field, value in told.items()
        )
        right += agrees and len(told) == len(wanted)
        wrong += not agrees
    assert (len(cases), right, wrong) == (145, 143, 0)


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("6205-2RSH/C3", {"sealing": "sealed", "clearance": "C3", "brand": "SKF", "maker": "Koyo"}),
        ("6203VVCM AV2S", {"sealing": "sealed", "clearance": "CM", "brand": "NSK"}),
        ("6206LLBC3/L627", {"seal": "ZZ", "clearance": "C3", "brand": "NTN"}),
        ("6305-2NSE9", {"seal": "2RS", "clearance": "", "brand": "NACHI"}),
        ("6309 2ZJEM", {"sealing": "shielded", "clearance": "C3"}),
        ("6205 double shielded", {"sealing": "shielded", "designation": "6205 ZZ"}),
        ("6205 HIGH SPEED PULLEY TANK", {"sealing": "open", "taper": None}),
        ("25BC02JPP3", {"sealing": "shielded", "clearance": "C3"}),
        ("205SZZ", {"sealing": "sealed"}),
        ("22324CAMKE4C3S11", {"taper": 12, "lubrication_groove": True, "clearance": "C3", "brand": "NSK"}),
        ("22216 EXQW33K", {"taper": 12, "lubrication_groove": True}),
        ("24148 CCK30/W33", {"taper": 30, "lubrication_groove": True}),
        ("23124-E1A-XL-M + H 3124", {"taper": 12, "sleeve": "H3124", "brand": "FAG"}),
        ("22315 CC/VA405", {"taper": None, "clearance": "C4", "lubrication_groove": False}),
        ("HR30206J", {"brand": "NSK", "maker": "Koyo"}),
        ("NJ 2220 ECP + HJ 2220 EC", {"axial_directions": 2}),
        ("7205CDFP5", {"arrangement": "face_to_face", "contact_angle_deg": 15}),
        ("23180RHAC3", {"row": "23180RHA"}),
        ("LM29749LM29711", {"row": "LM29749/LM29711"}),
        ("NA4906", {"width_mm": 17}),
        ("31320 X", {"width_mm": 56.5}),
        ("32218 J2/DF", {"arrangement": "face_to_face", "c0_n": 2 * find_bearing("32218").c0_n}),
    ],
)
def test_what_the_suffixes_say(typed, says):
    spec = find_bearing(typed)
    assert {field: getattr(spec, field) for field in says} == says


@pytest.mark.parametrize(
    ("typed", "angle_deg", "is_assumed"),
    [
        ("7309.XL.MP.UA", 40, True),
        ("7317", 40, True),
        ("7317 NTN", 30, True),
        ("7010", 30, True),
        ("7310 PJDU", 40, False),
        ("7205AW", 30, False),
        ("7010 ACD/P4A", 25, False),
        ("B7010-E-T-P4S-UL", 25, False),
        ("7210CTRDULP4Y", 15, False),
    ],
)
def test_the_contact_angle(typed, angle_deg, is_assumed):
    spec = find_bearing(typed)
    assert spec.contact_angle_deg == spec.geometry.contact_angle_deg == angle_deg
    assert any("gives no contact angle" in note for note in spec.notes) == is_assumed


def test_the_reading_is_shown_with_what_was_passed_over():
    spec = find_bearing("SKF 6205-2Z/C3 QQ7")
    assert spec.read_as == (
        ("6205", "deep groove ball bearing, bore 25 mm, outside 52 mm, width 15 mm"),
        ("2Z", "two shields"),
        ("C3", "clearance greater than normal"),
        ("QQ7", "not understood; passed over"),
        ("SKF", "the maker"),
    )
    assert any("QQ7" in note for note in spec.notes)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("6309/6207", "two bearings, 6309 and 6207"),
        ("DE 6313 NDE 6311", "two bearings"),
        ("6205 30x62x16", "bore_mm 25, not 30"),
        ("6205-32", "may mean another size"),
        ("22205/20E", "may mean another size"),
        ("SN 608", "This is a housing"),
        ("RSL18 2206", "not in the catalogue"),
        ("GE40ES", "not in the catalogue"),
        ("CUP 3320", "a cup without its cone"),
        ("3780/3720X", "Give its outside_mm and width_mm"),
        ("LM11949/LM48510", "do not go together"),
        ("5203KYY2", "Give its bore_mm"),
        ("32016X2", "Give its bore_mm"),
        ("NP-20", "add the maker's name"),
        ("deep groove 52x25x15", "not in the order bore, outside"),
        ("tapered roller 25MM ID 25MM OD 15MM WIDE", "not in the order bore, outside"),
        ("deep groove 0x0x0", "Give its bore_mm, outside_mm and width_mm"),
        ("spherical roller 25x52x0", "Give its width_mm"),
    ],
)
def test_another_size_is_never_given(typed, said):
    with pytest.raises(InputError, match=said):
        find_bearing(typed)


@given(
    st.sampled_from(["", "BRG,BALL,", "Bearing: ", "SKF ", "4711007 "]),
    st.sampled_from(["6205", "6312", "22220", "NU2210", "7310", "32218", "1209", "6819", "23048"]),
    st.lists(st.sampled_from(["C3", "M", "P6", "2RS", "2Z", "TN9", "E", "S1", "WT", "QQ"]), max_size=4),
    st.sampled_from([" ", "-", "/", ".", ", "]),
    st.sampled_from(["", " FAG", " (NSK)", " bearing", " qty 2"]),
)
def test_words_and_suffixes_never_change_the_size(before, basic, suffixes, separator, after):
    spec, plain = find_bearing(before + separator.join([basic, *suffixes]) + after), find_bearing(basic)
    assert (spec.type, spec.bore_mm, spec.outside_mm) == (plain.type, plain.bore_mm, plain.outside_mm)


@given(
    st.lists(
        st.sampled_from([*'0125679/-.+ XZRSKMC"', "6205", "UCP2", "LM", "SY", "BC", "MM ID"]), max_size=9
    )
)
def test_any_text_is_read_or_asked_about(parts):
    spec = identify_bearing("".join(parts))
    assert spec.missing or 0 < spec.bore_mm < spec.outside_mm


@given(
    st.sampled_from(
        ["", "6205", "6205X1", "UCP205", "deep groove", "tapered roller", "CUP 3320", "P2B-E-100"]
    ),
    st.tuples(*[st.sampled_from(["0", "0.001", "15", "25", "52", "9" * 30])] * 3),
)
def test_any_stated_sizes_give_a_plausible_bearing_or_a_question(name, sizes):
    spec = identify_bearing(f"{name} {'x'.join(sizes)}")
    if not spec.missing:
        check_plausible(spec)
        assert spec.maker


def test_completion():
    assert [spec.designation for spec in complete_designation("skf 2222", limit=3)] == [
        "2222",
        "22220RZ",
        "22222RZ",
    ]
    assert complete_designation("ucp20")[0].designation == "UCP201"
    assert complete_designation(" ") == []
