"""The layouts that historians and maintenance systems export, with made-up values."""

import csv
import io
import re

import pytest

from bearingwatch.errors import InputError
from bearingwatch.times import parse_time
from tests.support.files import workbook
from tests.support.influx import Influx

NOON_S = parse_time("2026-01-15T12:00:00+01:00")
C = ["--unit", "C"]
# Each holds 41.5 °C on fan-1-de at noon, and 88 °C on fan-1-nde an hour later.
HISTORIES = {
    "wincc trend": (
        '"Fan1_DE_Temp Time";"Fan1_DE_Temp ValueY";"Spare Time";"Spare ValueY";"N Time";"N ValueY"\n'
        "15.01.2026 12:00:00;41,5;;;15.01.2026 13:00:00;88\n",
        [*C, "--map", "N=fan-1-nde temp"],
    ),
    "wincc log": (
        '"VarName";"TimeString";"VarValue";"Validity";"Time_ms"\n'
        '"Archive\\Fan1_DE_Temp";"15.01.2026 12:00:00";41,5;1;46037500000\n'
        '"Archive\\Fan1_DE_Temp";"15.01.2026 12:30:00";0;0;46037520833,3\n'
        '"$RT_OFF$";"15.01.2026 12:31:00";0;2;46037521527,8\n'
        '"Fan1NDETemp";"15.01.2026 13:00:00";88;1;46037541666,7\n"$RT_COUNT$";5;;;;\n',
        C,
    ),
    "ignition wide": (
        '"t_stamp","[default]Fan 1/DE/Temp","Line 2/Fan 1/Non Drive End/Temperature"\n'
        '"2026-01-15 12:00:00.0","41.5",""\n"Thu Jan 15 13:00:00 CET 2026","","88"\n',
        C,
    ),
    "ignition tall": (
        '"#NAMES"\n"path","value","quality","timestamp"\n"#TYPES"\n"str","D","I","date"\n"#ROWS","3"\n'
        '"[default]Fan1/DE/Temp","41.5","192","2026-01-15 12:00:00.000"\n'
        '"[default]Fan1/DE/Temp","7","500","2026-01-15 12:30:00.000"\n'
        '"[default]Fan1/NDE/Temp","88","Good_Provisional","2026-01-15 13:00:00.000"\n',
        C,
    ),
    "pi vision": (
        "Data Source,Time,Value\n\\\\PI\\Plant\\Fan 1\\DE|Temperature,2026-01-15 12:00:00,41.5\n"
        "\\\\PI\\TT102.PV,2026-01-15 12:30:00,I/O Timeout\n\\\\PI\\TT102.PV,2026-01-15 13:00:00,88\n",
        [*C, "--map", "\\\\PI\\TT102.PV=fan-1-nde temp"],
    ),
    "pi pairs": (
        "FAN1.DE.TEMP,,FAN1.NDE.TEMP,\n15-Jan-26 12:00:00,41.5,15-Jan-26 13:00:00,88\n"
        ",,15-Jan-26 14:00:00,Shutdown\n",
        C,
    ),
    "pi flags": (
        "Tag,Timestamp,Value,UnitsAbbreviation,Good,Questionable\n"
        "fan-1-de.temp,2026-01-15T11:00:00Z,41.5,°C,True,False\n"
        "fan-1-de.temp,2026-01-15T11:30:00Z,5,°C,True,True\n"
        "fan-1-nde.temp,2026-01-15T12:00:00Z,190.4,°F,True,False\n",
        [],
    ),
    "proficy": (
        "* Export\n[Tags]\nTagname,DataType,EngineeringUnits\nFIX.FAN1_DE_TEMP.F_CV,SingleFloat,degC\n"
        "FIX.FAN1_NDE_TEMP.F_CV,SingleFloat,degF\n[Data]\nTagname,TimeStamp,Value,DataQuality\n"
        "FIX.FAN1_DE_TEMP.F_CV,1/15/26 12:00,41.5,Good\n* a remark\n"
        "FIX.FAN1_DE_TEMP.F_CV,1/15/26 12:30,0,Bad\n"
        "FIX.FAN1_NDE_TEMP.F_CV,1/15/26 13:00,190.4,Good NonSpecific\n",
        [],
    ),
    "home assistant": (
        "entity_id,state,last_changed\nsensor.fan_1_de_temperature,41.5,2026-01-15T11:00:00.000Z\n"
        "sensor.fan_1_de_temperature,unavailable,2026-01-15T11:30:00.000Z\n"
        "switch.fan_1,on,2026-01-15T11:30:00.000Z\nsensor.fan_1_nde_temperature,88,2026-01-15T12:00:00.000Z\n",
        C,
    ),
    "influx flux": (
        "#group,false,false,true,false,false,true,true,true\n"
        "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string\n"
        "#default,_result,,,,,,,\n,result,table,_start,_time,_value,_field,_measurement,bearing\n"
        ",,0,2026-01-01T00:00:00Z,2026-01-15T11:00:00Z,41.5,temperature_c,reading,fan-1-de\n\n"
        "#group,false,false,false,false,true,true,true\n"
        "#datatype,string,long,dateTime:RFC3339,long,string,string,string\n"
        "#default,_result,,,,,,\n,result,table,_time,_value,_field,_measurement,entity_id\n"
        ",,1,2026-01-15T12:00:00Z,190.4,value,°F,fan_1_nde_temperature\n",
        [],
    ),
    "influxql": (
        'name,tags,time,temperature_c\nreading,"site=north,bearing=fan-1-de",1768474800000000000,41.5\n\n'
        'name,tags,time,mean\ntemperature_c,"place=fan-1-nde,site=north",1768478400000000000,88\n',
        [],
    ),
    "influx shell": (
        "name: reading\ntags: bearing=fan-1-de\ntime                rssi temperature_c\n"
        "----                ---- -------------\n1768474800000000000      41.5\n\n"
        "name: reading\ntags: bearing=fan-1-nde, site=north\ntime                temperature_c\n"
        "----                -------------\n1768478400000000000 88\n",
        [],
    ),
    "line protocol": (
        "# DDL\nCREATE DATABASE plant WITH NAME autogen\n# DML\n"
        "reading,bearing=fan-1-de temperature_c=41.5,rssi=-70i 1768474800000000000\n"
        "temperature,machine=Main\\ fan,position=NDE value=88 1768478400000000000\n",
        C,
    ),
    "grafana": (
        'sep=,\n"Time","reading.temperature_c {bearing: fan-1-de}"\n2026-01-15 12:00:00,41.5 °C\n\n'
        '"Time","pressure","temp {bearing=""fan-1-nde"", site=""north""}"\n'
        '2026-01-15 13:00:00,7 bar,190.4 °F\n',
        [],
    ),
    "grafana series": (
        "Series;Time;Value\nfan-1-de temp;2026-01-15T12:00:00+01:00;41.5\n"
        "fan-1-de temp;2026-01-15T12:30:00+01:00;null\nfan-1-nde temp;2026-01-15T13:00:00+01:00;88\n",
        C,
    ),
    "labview": (
        "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n\t\n"
        "Channels\t2\t\t\nDate\t2026/01/15\t2026/01/15\t\nTime\t12:00:00,0\t12:00:00,0\t\n"
        "Y_Unit_Label\tDeg C\tDeg C\t\nX0\t0,0E+0\t0,0E+0\t\nDelta_X\t1,0\t1,0\t\n***End_of_Header***\n"
        "X_Value\tFan 1 DE temp\tFan 1 NDE temp\tComment\n0,000\t41,500\t\tstart\n3600,000\t\t88,000\n",
        [],
    ),
    "sap measurements": (
        "Measuring point,Functional Location,Description of measuring point,Date,Measurement Time,"
        "Meas/TotCountrRdg   _,CharactstcUnit\n"
        "11,1000-FAN-1,DE bearing temperature,15.01.2026,12:00:00,41.5,°C\n"
        "12,1000-FAN-1,NDE bearing temperature,15.01.2026,13:00:00,88,°C\n",
        ["--map", "1000-FAN-1=fan-1"],
    ),
    "qualities": (
        "Time,A,A Quality,B,B Quality\n2026-01-15 12:00,41.5,Good,7,Comm Fail\n"
        "2026-01-15 13:00,7,0x18,88,0xC0\n",
        [*C, "--map", "A=fan-1-de temp", "--map", "B=fan-1-nde temp"],
    ),
    "triples": (
        "fan-1-de temp,,,fan-1-nde temp,,\nTime,Value,Quality,Time,Value,Quality\n"
        "2026-01-15 12:00,41.5,192,2026-01-15 12:00,7,0\n2026-01-15 12:30,7,24,2026-01-15 13:00,88,192\n",
        C,
    ),
    "value then time": (
        "fan-1-de temp,Time,fan-1-nde temp,Time.1\n41.5,1768474800,88,1768478400\n",
        C,
    ),
    "value then tag": (",FAN1.DE.TEMP,,FAN1.NDE.TEMP\n41.5,15-Jan-26 12:00,88,15-Jan-26 13:00\n", C),
    "dates and times": (
        "Date,Time,fan-1-de temp,Date,Time,fan-1-nde temp\n15.01.2026,12:00,41.5,15.01.2026,13:00,88\n",
        C,
    ),
    "joined files": (
        "Time,fan-1-de temp\n2026-01-15 12:00,41.5\nTimestamp,fan-1-nde temp\n2026-01-15 13:00,88\n",
        C,
    ),
    "codes": (
        "created,fan-1-de temp,fan-1-nde temp\n2026-01-15 12:00,41.5,327.67\n2026-01-15 13:00,-9999,88\n",
        C,
    ),
}  # fmt: skip
NO_TABLES = ("labview", "line protocol", "influx shell")


def rows_of(text):
    text = text.removeprefix("sep=,\n")
    return list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))


def parted_by(separator, text):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(rows_of(text))
    return file.getvalue()


def html(text):
    rows = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows_of(text))
    return f"<html><body><table>{''.join(rows)}</table></body></html>"


def xml(text):
    cell = '<Cell ss:Index="{}"><Data ss:Type="String">{}</Data></Cell>'.format
    rows = ("".join(cell(*each) for each in enumerate(row, 1) if each[1]) for row in rows_of(text))
    return f'<?xml version="1.0"?>\n<Workbook><Table><Row>{"</Row><Row>".join(rows)}</Row></Table></Workbook>'


FORMS = {
    "as it comes": lambda text: text,
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "tabs": lambda text: parted_by("\t", text),
    "semicolons": lambda text: parted_by(";", text),
    "us dates": lambda text: re.sub(r"15\.01\.2026|2026-01-15(?= )", "1/15/2026", text),
    "html": html,
    "xml": xml,
}


def forms_of(name, text):
    for form, change in FORMS.items():
        if name not in NO_TABLES or form in ("as it comes", "utf-16", "cp1252"):
            yield form, change(text)


@pytest.mark.slow
@pytest.mark.parametrize("name", HISTORIES)
def test_a_history_gives_the_same_readings_in_every_form(site, name):
    text, options = HISTORIES[name]
    first = site.run("history", text, *options)
    found = [site.readings(bearing) for bearing in ("fan-1-de", "fan-1-nde")]
    assert [[(each.time_s - NOON_S, each.temperature_c) for each in one] for one in found] == [
        [(0, 41.5)],
        [(3600, 88)],
    ]
    for form, content in forms_of(name, text):
        report = site.run("history", content, *options, "--dry-run")
        same = ("readings", "refused", "first", "last", "mapped")
        assert [report[key] for key in same] == [first[key] for key in same], form


def test_pairs_in_a_workbook(site):
    rows = [
        ["fan-1-de temp (C)", None, "fan-1-nde temp (C)"],
        ["15-Jan-26 12:00", 41.5, "15-Jan-26 13:00", 88],
    ]
    assert site.run("history", workbook(data=rows))["last"] == "2026-01-15T12:00:00Z"


@pytest.mark.parametrize(
    ("title", "codes", "taken"),
    [
        ("quality", ["192", "0", "64", "216", "24"], [0, 3]),
        ("quality", ["0", "2147483648", "1073741824"], [0]),
        ("quality", ["1", "0", "100"], [2]),
        ("StatusCode", ["0", "0x80310000"], [0]),
        ("status", ["OK", "Stale", "Offline", "Not good", "Good (192)", "", "0", "1"], [0, 4, 5]),
        ("Tag Quality", ["Good", "Bad"], [0]),
        ("valid", ["1", "0", "TRUE", "no"], [0, 2]),
    ],
)
def test_only_a_quality_that_is_known_to_mean_good_counts(site, title, codes, taken):
    rows = "".join(f"2026-01-15 12:0{number},{number},{code}\n" for number, code in enumerate(codes))
    report = site.run("history", f"time,fan-1-de temp (C),{title}\n{rows}")
    assert [each.temperature_c for each in site.readings()] == taken
    assert "--map" in report["problems"][0]["reason"]


def test_the_user_can_say_what_is_good(site):
    text = "time,fan-1-de temp (C),quality\n2026-01-15 12:00,40,1\n"
    assert site.run("history", text, "--map", "1=good", "--dry-run")["readings"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "time,fan-1-de temp (C),Erfasst,fan-1-nde temp (C)\n2026-01-15 12:00,1,2026-01-15 13:00,2\n"
            "2026-01-15 12:01,1,2026-01-15 14:00,2\n",
            "'Erfasst' holds times too",
        ),
        ("Kanal,Messwert,Wann\nfan-1-de temp,41.5,2026-01-15 12:00\n", "it has 'Kanal', 'Messwert', 'Wann'"),
        ("time,fan-1-de temp_f (C)\n2026-01-15 12:00,1\n", "does not fit temperature_c and its name"),
        ("time,fan-1 speed (Hz)\n2026-01-15 12:00,50\n", "does not fit speed_rpm"),
    ],
)
def test_what_cannot_be_told_is_named(site, text, message):
    with pytest.raises(InputError, match=message):
        site.run("history", text)


def test_names_state_their_units_and_two_tags_of_one_meaning_are_noted(site):
    tags = {
        "fan1_de_xVelRms_in_s": 0.1,
        "fan-1 shaft speed (Hz)": 15,
        "fan1_de_TempF": 122,
        "Pulley side temp_c": 9,
    }
    rows = "".join(f"{tag},2026-01-15 12:0{n},{value}\n" for n, (tag, value) in enumerate(tags.items()))
    report = site.run("history", "tag,time,value\n" + rows)
    velocity, speed, hot, _ = site.readings()
    assert (velocity.axis, velocity.velocity_rms_mm_s, speed.speed_rpm, hot.temperature_c) == (
        "x",
        2.54,
        900,
        50,
    )
    assert any("both give temperature_c" in note for note in report["notes"])


# Each holds a new fan-1-de on 15 January, and a greasing of both bearings on the 20th.
ORDERS = {
    "maximo": (
        "Work Order,Description,Location,Asset,Status,Work Type,Status Date,Actual Finish\n"
        "1001,Replace DE bearing due to noise,BR300,FAN-1,COMP,CM,1/16/26 7:00 AM,1/15/26 12:00 AM\n"
        "1002,Monthly lubrication - Main fan bearings,FAN-1,11430,CLOSE,PM,1/20/26 12:00 AM,\n"
        "1003,Replace NDE bearing,BR300,FAN-1,CAN,CM,1/21/26 7:00 AM,\n"
        "1004,Replace NDE bearing sensor,BR300,FAN-1,COMP,CM,1/22/26 7:00 AM,1/22/26 7:00 AM\n"
        "1005,Replace V-belt,BR300,FAN-1,COMP,CM,1/23/26 7:00 AM,1/23/26 7:00 AM\n"
        "1006,Inspect and replace DE bearing,BR300,FAN-1,COMP,CM,1/24/26 7:00 AM,1/24/26 7:00 AM\n"
    ),
    "maximo names": (
        "WONUM,DESCRIPTION,ASSETNUM,STATUS,ACTFINISH\n1,Replace,FAN-1-DE,COMP,2026-01-15T00:00:00+01:00\n"
        "2,Re-grease DE and NDE,FAN-1,COMP,2026-01-20T00:00:00+01:00\n3,Replace fan 1,FAN-1,COMP,2026-01-21\n"
    ),
    "sap": (
        "Order,Order Type,Description,Functional Loc.,Description,Equipment,System status,User status,"
        "Bas. start date,Actual finish,Actual Finish\n"
        "41,PM01,Change drive end bearing,UT-FAN-1,Fan,451,TECO CNF  PRT,,13.01.2026,15.01.2026,00:00:00\n"
        "42,PM02,Grease bearings,UT-FAN-1,Fan,451,CLSD CANC SETC,,20.01.2026,00.00.0000,00:00:00\n"
        "43,PM01,Replace NDE bearing,UT-FAN-1,Fan,451,CLSD NCMP,,21.01.2026,,00:00:00\n"
        "44,PM01,Replace NDE bearing,UT-FAN-1,Fan,451,REL  PCNF,,22.01.2026,,00:00:00\n"
        "45,PM01,Replace NDE bearing,UT-FAN-1,Fan,451,TECO DLFL,,23.01.2026,,00:00:00\n"
        "46,PM01,Replace NDE bearing,UT-FAN-1,Fan,451,TECO,CNCL,24.01.2026,,00:00:00\n"
    ),
}  # fmt: skip
SAP_LIST = """21.02.2026          Dynamic List Display          1
----------------------------------------------------------------------
|Order|Description       |Functional Loc.|System status|Basic fin. date|
|--------------------------------------------------------------------|
|41   |Replace DE bearing|1000-UTL-FAN-1 |TECO CNF PRT |15.01.2026     |
|42   |Grease bearings   |1000-UTL-FAN-1 |TECO NMAT    |20.01.2026     |
----------------------------------------------------------------------
"""


def work_of(site):
    return [
        sorted((each.kind, round((each.time_s - NOON_S) / 86400 + 15.5)) for each in site.events(bearing))
        for bearing in ("fan-1-de", "fan-1-nde")
    ]


@pytest.mark.parametrize("name", ORDERS)
def test_only_work_that_was_done_on_a_bearing_is_logged(site, name):
    rows = len(ORDERS[name].splitlines()) - 1
    for form, content in forms_of(name, ORDERS[name]):
        report = site.run("records", content)
        assert (report["refused"], report["replaced"] + report["regreased"] + report["already_present"]) == (
            rows - 2,
            3,
        ), form
        assert work_of(site) == [[("regreased", 20), ("replaced", 15)], [("regreased", 20)]], form


def test_saps_list_with_its_rules(site):
    assert site.run("records", SAP_LIST)["refused"] == 0
    assert work_of(site) == [[("regreased", 20), ("replaced", 15)], [("regreased", 20)]]


@pytest.mark.parametrize("title", ["status", "WO Status", "State"])
def test_a_status_counts_only_if_it_is_known_to_mean_done(site, title):
    statuses = [
        "COMP",
        "CAN",
        "On Hold",
        "INPRG",
        "CRTD",
        "WAPPR",
        "REL",
        "Not completed",
        "Closed - cancelled",
        "",
        "Z9",
    ]
    rows = "".join(f"2026-01-{day},fan-1-de,Replaced,{status}\n" for day, status in enumerate(statuses, 10))
    text = f"date,bearing,action,{title}\n{rows}"
    report = site.run("records", text, "--dry-run")
    assert (report["replaced"], report["refused"]) == (1, 10)
    assert "--map 'Z9=done'" in report["problems"][-1]["reason"]
    assert site.run("records", text, "--dry-run", "--map", "Z9=done")["replaced"] == 2


def test_a_column_of_yes_and_no_says_what_is_done(site):
    text = "Completed,Actual finish,bearing,action\n"
    text += "No,2026-01-15,fan-1-de,Replaced\nYes,2026-01-16,fan-1-de,Greased\n"
    report = site.run("records", text, "--dry-run")
    assert (report["replaced"], report["regreased"]) == (0, 1)


@pytest.mark.parametrize("statement", ["SELECT * FROM reading", "SELECT * FROM reading GROUP BY *"])
def test_what_a_real_influxdb_exports(site, influxdb, statement):
    query = {"db": "plant", "q": statement}
    text = influxdb.http.get("/query", params=query, headers={"Accept": "application/csv"}).text
    assert site.run("history", text)["refused"] == 0
    assert [(each.time_s, each.temperature_c) for each in site.readings()] == [(NOON_S, 41.5)]
    assert [(each.axis, each.velocity_rms_mm_s) for each in site.readings("fan-1-nde")] == [("x", 2)]


@pytest.fixture(scope="module")
def influxdb(tmp_path_factory):
    points = "reading,bearing=fan-1-de temperature_c=41.5 1768474800\n"
    points += "reading,bearing=fan-1-nde,axis=x velocity_rms_mm_s=2 1768478400"
    with Influx(tmp_path_factory.mktemp("influx")) as server:
        server.series("CREATE DATABASE plant")
        server.http.post(
            "/write", params={"db": "plant", "precision": "s"}, content=points
        ).raise_for_status()
        yield server
