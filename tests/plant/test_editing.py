"""Changes to the plant file's text."""

import json
import re
from copy import deepcopy
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.errors import InputError
from bearingwatch.plant.editing.draft import draft_of, set_fields
from bearingwatch.plant.editing.machines import find_machine, free_id, put_machine, retire_machine
from bearingwatch.plant.editing.saving import ReadOnlyError, replace_file
from bearingwatch.plant.editing.text import rewritten
from bearingwatch.plant.written import read_written

PLANT = """\
# The north works
site: north
machines:
- id: fan   # by the door
  Speed RPM: 1 480
  name: |
    Große
    fan

  bearings:
      - {id: fan-de, designation: 6205, installed: 2026-01-05}  # noisy
      - name: far end
        id: fan-nde
        designation: '6206'
# Ask the shift leader first
- id: pump
  bearings: [{id: pump-de, designation: 6310}]
sources:
  - {topic: a, bearing: fan-de, fields: [{quantity: temperature_c}]}
  - topic: b/+
    devices: {one: fan-nde, two: pump-de}
    fields: [{quantity: temperature_c}]
notices:
  routes:
    - {name: fans, to: "${A}", machines: [fan]}
    - {name: both, to: "${B}", machines: [fan, pump]}
# The end
"""
PATH = Path("plant.yaml")


def drafted(change, text=PLANT):
    return draft_of(read_written(text, ""), PATH, change)


def changed(change, text=PLANT):
    return drafted(change, text).text


def test_a_change_touches_only_its_own_characters():
    def change(content):
        fan = find_machine(content, "fan")
        set_fields(fan, {"speed_rpm": 990, "area": "Roof: east"})
        set_fields(fan["bearings"][0], {"installed": None, "measured": "by_hand"})

    assert changed(change) == (
        PLANT.replace("1 480", "990")
        .replace("    fan\n", "    fan\n  area: 'Roof: east'\n")
        .replace("installed: 2026-01-05", "measured: by_hand")
    )


def test_a_retired_machine_takes_its_sensors_and_own_routes_and_leaves_the_next_ones_comment():
    draft = drafted(lambda content: retire_machine(content, find_machine(content, "fan")))
    assert "machines:\n# Ask the shift leader first\n- id: pump\n" in draft.text
    assert [source.devices for source in draft.plant.file.sources] == [{"one": None, "two": "pump-de"}]
    assert [(route.name, route.machines) for route in draft.plant.file.notices.routes] == [("both", ["pump"])]


def test_the_first_machine_is_written_as_people_write_one_and_the_last_can_go():
    empty = "site: a\nmachines: []  # none yet\n# The end\n"
    machine = {"id": "pump", "drive": "coupling", "bearings": [{"id": "de", "designation": "6310"}]}
    text = changed(lambda content: put_machine(content, machine), empty)
    assert text == (
        "site: a\nmachines:  # none yet\n  - id: pump\n    drive: coupling\n    bearings:\n"
        "      - id: de\n        designation: '6310'\n# The end\n"
    )
    gone = changed(lambda content: retire_machine(content, content["machines"][0]), text)
    assert gone == "site: a\nmachines: []  # none yet\n# The end\n"


SHARED = """\
machines:
  - id: a
    bearings:
      - &usual {id: a1, designation: 6205, radial_load_n: &load 100}
      - <<: *usual
        id: a2
      - {id: a3, designation: 6205, radial_load_n: *load}
"""


@pytest.mark.parametrize("position", [1, 2])
def test_a_value_taken_from_elsewhere_can_be_overruled(position):
    def change(content):
        content["machines"][0]["bearings"][position]["radial_load_n"] = 5

    loads = [each.bearing.radial_load_n for each in drafted(change, SHARED).plant.assets.values()]
    assert loads == [5 if index == position else 100 for index in range(3)]


def test_a_change_that_would_spread_through_an_anchor_is_refused():
    with pytest.raises(InputError, match="by hand"):
        changed(lambda content: content["machines"][0]["bearings"][0].update(designation="6206"), SHARED)


def test_a_fault_is_refused_with_the_path_of_its_field():
    with pytest.raises(InputError, match="Did you mean 'dusty'") as error:
        changed(lambda content: content["machines"][1]["bearings"][0].update(environment="dustty"))
    assert error.value.path == ("machines", 1, "bearings", 0, "environment")


@pytest.mark.parametrize("fields", [{"catalogue": "own.csv"}, {"rule_files": ["own.yaml"]}])
def test_no_change_can_name_a_file(fields):
    with pytest.raises(InputError, match="by hand only"):
        changed(lambda content: set_fields(content, fields))


_TEXTS = st.text(st.characters(exclude_categories=["Cs"]), max_size=12) | st.sampled_from(
    ["no", "~", "1e3", "0607", "a: b", "a #b", "- a", "*a", "```", "a,\xa0b", "", " a", "06:30"]
)
_FIELDS = st.fixed_dictionaries(
    {},
    optional={
        "name": st.none() | _TEXTS,
        "silent_after_s": st.none() | st.floats(1, 1e8),
        "rules": st.sampled_from([None, {}, {"dirt": {"hold_s": 5}}, {"overload": {"title": "x"}}]),
    },
)
_STEPS = st.lists(
    st.tuples(
        st.sampled_from(["machine", "bearing", "add", "drop", "retire", "new"]), st.integers(0, 5), _FIELDS
    ),
    min_size=1,
    max_size=5,
)
_PLAIN = json.loads(json.dumps(read_written(PLANT, "").content))
_STYLES = {
    "by hand": PLANT,
    "json": json.dumps(_PLAIN),
    "indented json": json.dumps(_PLAIN, indent=2),
    "dumped": yaml.safe_dump(_PLAIN),
    "brackets": yaml.safe_dump(_PLAIN, default_flow_style=True),
}


def _take(content, number, step, choice, fields):
    machines = content["machines"]
    fresh = {"id": f"b{number}", "designation": "6205"}
    if step == "new" or not machines:
        return machines.insert(choice, {"id": f"m{number}", "bearings": [fresh]})
    machine = machines[choice % len(machines)]
    bearings = machine["bearings"]
    if step in ("machine", "bearing"):
        set_fields(machine if step == "machine" else bearings[choice % len(bearings)], deepcopy(fields))
    elif step == "add":
        bearings.insert(choice // 2, fresh)
    elif step == "drop" and len(bearings) > 1:
        put_machine(content, machine | {"bearings": bearings[1:] if choice % 4 else bearings[:-1]})
    else:
        retire_machine(content, machine)
    return None


@pytest.mark.parametrize("style", _STYLES)
@given(st.lists(_STEPS, min_size=1, max_size=2))
def test_any_change_reads_back_as_it_was_made(style, saves):
    text = _STYLES[style]
    for save, steps in enumerate(saves):
        old = read_written(text, "")
        new = deepcopy(old.content)
        for number, step in enumerate(steps):
            _take(new, 10 * save + number, *step)
        text = rewritten(old.text, old.content, new, old.lists)
        assert text == rewritten(old.text, old.content, new, {})
        assert read_written(text, "").content == new
    if "json" in style:
        assert json.loads(text) == new
    if style == "by hand":
        assert re.findall("^# The.*", text, re.M) == ["# The north works", "# The end"]


def test_a_file_keeps_its_line_ends_its_permissions_and_its_link(tmp_path):
    real, link = tmp_path / "real.yaml", tmp_path / "plant.yaml"
    real.write_bytes(b"site: a\r\n")
    real.chmod(0o640)
    link.symlink_to(real)
    replace_file(link, "site: ä\n")
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == ("site: ä\r\n".encode(), 0o640)
    assert link.is_symlink()
    real.chmod(0o444)
    with pytest.raises(ReadOnlyError, match="read-only"):
        replace_file(link, "site: b\n")
    assert sorted(each.name for each in tmp_path.iterdir()) == ["plant.yaml", "real.yaml"]


def test_an_id_is_made_from_a_name_and_never_taken_twice():
    assert free_id("Kühlwasser / Pump #2", ()) == "kühlwasser-pump-2"
    assert free_id("Fan", {"fan", "fan-2"}) == "fan-3"
