"""Tables, through the duty file."""

import io
import zipfile

import pytest

from bearingwatch.errors import InputError
from bearingwatch.files.duty_table import read_duty
from bearingwatch.files.options import TableOptions
from tests.support.files import workbook, write

STEPS = [
    {"hours": 1.5, "speed_rpm": 1480, "radial_load_n": 3200, "temperature_c": 50},
    {"hours": 20, "speed_rpm": 740, "radial_load_n": 900},
]
HEADER = "hours,speed_rpm,radial_load_n,temperature_c\n"
ROWS = [HEADER.strip().split(","), [1.5, 1480, 3200, 50], [20, 740, 900]]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1.5,1480,3200,50\n20,740,900,\n",
        HEADER + '"1,5",1480,3200,50\n\n   \n# night shift\n20,740,900\n,,,\nTotal,2220,4100,\n',
        HEADER + "1.5,1480,3200,50\n" + HEADER + "20,740,900,n/a",
        "Fan 1, as measured, in March\n\nHours;Speed (1/min);Radial load (N);Temp (°C)\n"
        "1,5;1.480;3.200;50\n20;740;900;",
        "sep=|\nDuration (min)|RPM|Fr [kN]|Temperature (°F)\n90|1480|3.2|122\n1200|740|0.9|\n",
        "Temp\tLoad\tSpeed\tTime\t\n°C\tkN\trpm\th\t\n50\t3,2\t1 480\t1,5\t\n\t0,9\t740\t20\t\n",
        "hours speed (rpm) load (N)  temp (C)\n1.5   1480   3200   50\n20    740    900    -\n",
        "hours, speed, load, temperature, remark\n1.5, 1480, 3.2 kN, 50 °C, a; b\n20, 740, 900 N, , c; d\n",
        "```csv\n" + HEADER + '1.5,"1,480","3,200",50\n20,740,900,\n```\n',
    ],
)
def test_layouts_give_the_clean_result(tmp_path, text):
    assert read_duty(write(tmp_path, text)) == STEPS


def test_a_single_row(tmp_path):
    assert read_duty(write(tmp_path, "hours;speed_rpm;radial_load_n\n1,5;100,5;3,25")) == [
        {"hours": 1.5, "speed_rpm": 100.5, "radial_load_n": 3.25}
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "1,5,1480,3200,50\n", "line 2: 5 cells.*quotes"),
        (HEADER + "1,1480,3200\n\n2,fast,3200\n", "line 4, column 'speed_rpm': 'fast' is not a number"),
        (HEADER + "1,,3200\n", "line 2, speed_rpm: the cell is empty"),
        (HEADER + "-1,1,1\n", "negative"),
        (HEADER + '1,1,1,"50\n2,2,2,2\n3,3,3,3\n', "line 2: a quote"),
        (HEADER, "no rows"),
        ("1,1480,3200\n", "no header row"),
        ("hours,sped_rpm,radial_load_n\n1,1,1\n", "Did you mean 'sped_rpm'"),
        ("hours,speed,load\n1,1,1\n", "column 'load': no unit"),
        ("hours,speed_rpm,radial_load_n,axial_lod_n\n1,1,1,1\n", "meant as 'axial_load_n'"),
        ("hours,speed_rpm,radial_load_n,axail_load_n\n1,1,1,1\n", "meant as 'axial_load_n'"),
        ("hours,speed_rpm,radial_load_n,radial_load_n\n1,1,1,2\n", "both give"),
        ("hours;speed_rpm;radial_load_n\n1;1.480;3.200\n", "line 2.*1.48 or 1480; give --decimal"),
    ],
)
def test_errors_name_the_cause_and_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_duty(write(tmp_path, text), TableOptions())


def test_the_decimal_mark_is_chosen_or_found_far_down(tmp_path):
    text = "hours;speed_rpm;radial_load_n\n" + "1;1.480;900\n" * 1000
    assert read_duty(write(tmp_path, text), TableOptions(decimal="point"))[0]["speed_rpm"] == 1.48
    assert read_duty(write(tmp_path, text + "0,5;1;1"))[0]["speed_rpm"] == 1480


def test_a_workbook_is_found_by_content_and_its_sheet_by_the_header(tmp_path):
    data = workbook(notes=[["Read me"]], duty=[["Title"], [], *([None, *row] for row in ROWS)])
    assert read_duty(write(tmp_path, data, "duty.csv")) == STEPS


def test_a_workbooks_own_numbers_are_never_ambiguous(tmp_path):
    assert read_duty(write(tmp_path, workbook(duty=[ROWS[0], [1.125, 1, 1]])))[0]["hours"] == 1.125


def test_two_fitting_sheets_need_a_choice(tmp_path):
    path = write(tmp_path, workbook(summer=ROWS[:2], winter=ROWS))
    with pytest.raises(InputError, match="--sheet"):
        read_duty(path, TableOptions())
    with pytest.raises(InputError, match="hide or remove"):
        read_duty(path)
    assert read_duty(path, TableOptions(sheet="WINTER")) == read_duty(path, TableOptions(sheet="2")) == STEPS


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*'=40\+10' is not a number"):
        read_duty(write(tmp_path, workbook(duty=[ROWS[0], [1, 1, 1, "=40+10"]])))


def with_sheet(change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(duty=ROWS))) as old, zipfile.ZipFile(packed, "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * 25_000_000, "unpacks to 25 MB"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        (lambda xml: xml.replace(b'<row r="3"', b'<row r="3000000000"'), "more rows"),
        (lambda xml: xml[:-40], "not a readable"),
    ],
)
def test_a_workbook_cannot_exhaust_the_machine(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read_duty(write(tmp_path, with_sheet(change)))


@pytest.mark.parametrize(("point", "thousands"), [".,", ",."])
def test_a_settled_decimal_mark_holds_for_every_later_number(tmp_path, point, thousands):
    rows = f"1{point}250;1{thousands}480;3{thousands}200\n" * 3 + f"1{point}5;740;900\n"
    steps = read_duty(write(tmp_path, "hours;speed_rpm;radial_load_n\n" + rows))
    assert steps[:3] == [{"hours": 1.25, "speed_rpm": 1480, "radial_load_n": 3200}] * 3
