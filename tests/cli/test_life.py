import json
import shlex

import pytest
import typer
from typer.testing import CliRunner

from bearingwatch.cli.commands import life as command
from bearingwatch.errors import InputError
from bearingwatch.plant.load import parse_plant
from tests.support.environment import ROOT, run
from tests.support.machines import model

DUTY = ROOT / "examples" / "duty.csv"
APP = typer.Typer()
command.register(APP)

PLANT = """
machines:
  - id: fan
    kind: fan
    speed_rpm: 1480
    power_kw: 15
    drive: {type: v_belt, pitch_diameter_mm: 200, position_mm: -120}
    rotor_mass_kg: 80
    bearings:
      - {id: de, designation: UCP210, position_mm: 0}
      - {id: nde, designation: UCP210, position_mm: 600}
"""


def printed(arguments):
    result = CliRunner().invoke(APP, shlex.split(arguments), catch_exceptions=False, env={"COLUMNS": "300"})
    assert result.exit_code == 0, result.output
    return result.stdout


def life(arguments):
    return json.loads(printed(f"{arguments} --json"))


def test_the_contracts_figures():
    found = life("6308 --rpm 800 --radial-n 3500")
    assert found["l10h"] == pytest.approx(64_100, rel=0.001)
    assert (found["equivalent_load_n"], found["mean_speed_rpm"]) == pytest.approx((3500, 800))
    assert found["l10_million_rev"] == pytest.approx((50.9 / 3.5) ** 3)
    assert found["lnm_h"] == pytest.approx(found["a_iso"] * found["l10h"])
    assert found["static_safety"] == pytest.approx(24 / 3.5)
    assert {"interval_h", "life_h", "quantity_g"} <= found["grease"].keys()
    assert any("lubricant is assumed" in note for note in found["notes"])


def test_crossed_roller_example():
    found = life("SRB11020 --rpm 10 --radial-n 2500 --axial-n 2700 --moment-nm 490")
    assert found["l10_million_rev"] == pytest.approx(43.35, rel=0.001)


def test_modified_life_example():
    found = life(
        "6308 --rpm 800 --radial-n 3500 --axial-n 1000 --viscosity-mm2-s 20 --ec 0.5 --reliability 96"
    )
    assert [found["kappa"], found["a_iso"], found["lnm_h"]] == pytest.approx([0.92, 7.7, 216_000], rel=0.01)


def test_a_contamination_factor_of_zero_is_used():
    assert life("6308 --rpm 800 --radial-n 3500 --ec 0")["a_iso"] == pytest.approx(0.1)


def test_a_duty_file_gives_what_the_monitor_adds_up():
    found = life(f"UCP208 --duty {DUTY}")
    rows = [[float(cell) for cell in line.split(",")] for line in DUTY.read_text().splitlines()[1:]]
    rated = [(hours, model("UCP208").rates(*state, temperature_c=heat)) for hours, *state, heat in rows]
    lives_h = {"l10": found["l10h"], "lnm": found["lnm_h"], "grease": found["grease"]["interval_h"]}
    for name, life_h in lives_h.items():
        used = sum(hours * getattr(rates, f"{name}_per_h") for hours, rates in rated)
        assert life_h == pytest.approx(8 / used)


def test_options_fill_the_columns_that_a_duty_file_lacks(tmp_path):
    (tmp_path / "duty.csv").write_text("hours;speed_rpm;radial_load_n\n1,5;800;3500\n")
    more = "--axial-n 1000 --temperature-c 50"
    found, same = (
        life(f"6308 --duty {tmp_path}/duty.csv {more}"),
        life(f"6308 --rpm 800 --radial-n 3500 {more}"),
    )
    assert found["lnm_h"] == pytest.approx(same["lnm_h"])


def test_drive_options_and_the_plant_file_agree(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT)
    drive = "--power-kw 15 --drive v_belt --pitch-diameter-mm 200 --drive-position-mm -120 --span-mm 600"
    by_options = life(f"UCP210 --rpm 1480 {drive} --rotor-mass-kg 80")
    near, far = (life(f"{name} --plant {tmp_path}/plant.yaml") for name in ("de", "nde"))
    monitored = parse_plant(PLANT).assets["de"].duty.rates(1480)
    assert by_options["lnm_h"] == pytest.approx(near["lnm_h"]) == 1 / monitored.lnm_per_h
    assert near["system_l10h"] == pytest.approx(
        (near["l10h"] ** (-10 / 9) + far["l10h"] ** (-10 / 9)) ** -0.9
    )
    assert near["required_life_h"] == 20_000


def test_rating_override_and_own_catalogue(tmp_path):
    (tmp_path / "own.csv").write_text(
        "designation,type,bore_mm,outside_mm,width_mm,c_n\n[red]X1,deep_groove_ball,25,52,15,14000\n"
    )
    duty = "--rpm 1000 --radial-n 1400"
    assert life(f"6205 {duty} --c-n 14000")["l10_million_rev"] == pytest.approx(1000)
    text = printed(f"[red]X1 {duty} --catalogue {tmp_path}/own.csv")
    assert "[red]X1" in text
    assert "1,000 million" in text


def test_the_working_names_each_source_and_puts_a_warning_beside_its_figure():
    lines = printed("6205 --rpm 800 --radial-n 9000 --axial-n 3000").splitlines()
    steps = [line for line in lines[:-1] if line.strip() and not line.startswith(" ")]
    assert len(steps) > 10
    assert all(line.rstrip().endswith("]") for line in steps)
    hours = next(place for place, line in enumerate(lines) if line.startswith("Basic life in hours"))
    assert "outside the range of the life formula" in lines[hours + 1]


@pytest.mark.parametrize(
    "arguments",
    [
        "6205 --rpm 1000",
        "6205 --rpm 1000 --radial-n 0",
        "6205 --rpm 1e-6 --radial-n 1e9 --temperature-c 400",
        "6205-2RS --rpm 1e9 --axial-n 1e-8 --temperature-c -100",
        "NU208 --rpm 1000 --axial-n 500",
        "NJ208 --rpm 1000 --radial-n 3000 --axial-n 500 --lubricant oil",
        "51110 --rpm 100 --rotor-mass-kg 200 --vertical",
        "32005 --rpm 900 --power-kw 2 --drive bevel_gear --pitch-diameter-mm 60 --cone-angle-deg 30",
        "6205 --rpm 20 --swing-deg 5 --radial-n 900 --load-pattern sine --rotating-n 50",
    ],
)
def test_odd_cases_print_and_give_strict_json(arguments):
    assert life(arguments)["notes"]
    assert "Note" in printed(arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("6205", "--rpm"),
        ("6205 --rpm 0", "--rpm must be above 0"),
        ("6205 --rpm nan", "--rpm: nan"),
        ("6205 --rpm 9 --radial-n -1", "--radial-n: should be greater"),
        ("6205 --rpm 9 --ec 2", "--ec"),
        ("6205 --rpm 9 --reliability 0.9", "90 to 99.95"),
        ("6205 --rpm 9 --environment damp", "--environment.*'wet'"),
        ("6205 --rpm 9 --power-kw 5", "--power-kw needs --drive"),
        ("6205 --rpm 9 --power-kw 5 --drive chain", "needs --pitch-diameter-mm"),
        ("6205 --rpm 9 --load-pattern sine", "--load-pattern.*--radial-n"),
        ("6205 --rpm 9 --viscosity-100-mm2-s 9", "--viscosity-40-mm2-s"),
        ("6205 --rpm 9 --duty x.csv", "cannot go with --duty"),
        ("6205 --duty missing.csv", "missing.csv"),
        ("de --plant x.yaml --radial-n 5", "put it in the plant file"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        printed(arguments)


def test_the_program_exits_2_with_nothing_on_standard_output():
    done = run("life", "62O5X", "--rpm", "800", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "62O5X" in done.stderr
