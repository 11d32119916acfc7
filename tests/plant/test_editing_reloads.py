"""A plant that is read with the help of an earlier one is the plant that a fresh start would read."""

import random
from copy import deepcopy
from operator import methodcaller
from pathlib import Path

import pytest

from bearingwatch.errors import InputError
from bearingwatch.files.documents import Document
from bearingwatch.plant import written
from bearingwatch.plant.editing import text as rewriting
from bearingwatch.plant.editing.draft import draft_of
from bearingwatch.plant.editing.machines import retire_machine
from bearingwatch.plant.load import load_plant, parse_plant, resolve_plant
from bearingwatch.plant.model import PlantFile

PLANT = """\
site: north
timezone: UTC
rules: {dirt: {hold_s: 7}}
machines:  # all of them
  # By the door
  - id: fan
    speed_rpm: 650
    name: |+
      Große
      # fan

    bearings:
      - {id: fan-de, designation: 6205, installed: 2026-01-05}
      - id: fan-nde
        designation: '6206'
        measured_at: fan-de
# Ask the shift leader first
  - id: pump
    rules: {overload: {hold_s: 5}}
    bearings: [{id: pump-de, designation: 6310}]
  -
    id: mill
    bearings:
    - {id: mill-de, designation: 22216, radial_load_n: 9000}
    name: the old
      mill
  - {id: saw, bearings: [{id: saw-de, designation: 6205}]}
sources:
- {topic: a, bearing: fan-de, fields: [{quantity: temperature_c}]}
- topic: b
  bearing: fan-de
  valid: {path: ok, equals: [1]}
  fields: [{quantity: temperature_c}]
name: North
"""
# Each would mislead a reader that went by the indentation alone, or that kept too much.
_LINES = [
    *("", "  ", "\t", "# note", "  # note", "      # note", "---", "...", "```", "machines:", "sources:"),
    *(
        '    area: "a',
        '    area: "b"',
        '  - c"',
        'url: d"',
        '"',
        "    area: [a,",
        "]",
        "    area: >",
        "      more",
    ),
    *("    area: &a x", "    area: *a", "next_stop: *a", "silent_after_s: &a 99", "    silent_after_s: *a"),
    *(
        "  - {id: new, bearings: [{id: new-de, designation: 6204}]}",
        "  -",
        "- x",
        " - x",
        "\xa0 - x",
        "  -\tx",
    ),
    *("    area: a\u2028  - {id: odd, bearings: [{id: odd-de, designation: 6204}]}", "    Speed RPM: 990"),
]
_SWAPS = [
    *(("650", "990"), ("UTC", "Asia/Tokyo"), ("hold_s: 7", "hold_s: 8"), ("hold_s: 5", "hold_s: 6")),
    *(("[1]", "[true]"), ("6205", "6305"), ("saw-de", "pump-de"), ("machines:", "Machines:")),
    *(("name: North", "url: 'x"), ("site: north", 'area: "'), ("name: |+", "name: |"), ("\n  ", "\n   ")),
]


def _edited(text, chance):
    lines = text.split("\n")
    for _ in range(chance.choice([1, 1, 2, 3])):
        at, length = chance.randrange(len(lines)), chance.choice([1, 1, 3, 5])
        match chance.choice(["insert", "insert", "swap", "delete", "move"]):
            case "insert":
                lines.insert(at, chance.choice(_LINES))
            case "swap":
                lines = "\n".join(lines).replace(*chance.sample(chance.choice(_SWAPS), 2), 1).split("\n")
            case step:
                taken, lines[at : at + length] = lines[at : at + length], []
                at = chance.randrange(len(lines) + 1)
                lines[at:at] = taken * (step == "move")
    return "\n".join(lines)


def _facts(plant):
    assets = [
        (
            (each.id, each.machine, each.bearing, each.spec, each.duty.conditions.speed_rpm, each.machinery),
            (each.nominal_speed_rpm, each.installed_s, each.last_greased_s, each.duty_signature),
            plant.rulebook.scope_of(each.id).written,
        )
        for each in plant.assets.values()
    ]
    return repr(plant.file), assets, {name: [each.id for each in to] for name, to in plant.served.items()}


def _outcome(read):
    try:
        return read()
    except InputError as error:
        return str(error)


def _read_both_ways(text, earlier):
    """Return the plant or the error, once it is seen to be that of a plain reading of the whole text."""
    again = _outcome(lambda: parse_plant(text, "p", earlier=earlier))
    fresh = _outcome(lambda: resolve_plant(Document(text, "p"), None))
    if isinstance(fresh, str):
        assert again == fresh, text
    else:
        assert _facts(again) == _facts(fresh), text
        assert repr(again.written.content) == repr(Document(text, "p").adapted(PlantFile)), text
    return again


@pytest.mark.parametrize("seed", range(4))
def test_any_edit_by_hand_gives_the_plant_or_the_error_of_a_fresh_start(seed):
    chance, first, kept = random.Random(seed), parse_plant(PLANT), 0
    for _ in range(10):
        plant = first
        for _ in range(20):
            again = _read_both_ways(_edited(plant.written.text, chance), plant)
            if not isinstance(again, str):
                kept += any(each is plant.assets.get(name) for name, each in again.assets.items())
                plant = again
    assert kept > 20


def _changed(content, chance, number):
    machines, fresh = content["machines"], {"id": f"b{number}", "designation": "6205"}
    at = chance.randrange(len(machines))
    match chance.choice(["name", "bearing", "insert", "move", "retire"][: 4 + (len(machines) > 4)]):
        case "name":
            machines[at]["name"] = f"name {number}"
        case "bearing":
            machines[at]["bearings"].append(fresh)
        case "insert":
            machines.insert(at + chance.randrange(2), {"id": f"m{number}", "bearings": [fresh]})
        case "move":
            machines.insert(chance.randrange(len(machines)), machines.pop(at))
        case "retire":
            retire_machine(content, machines[at])


@pytest.mark.parametrize("text", [PLANT, PLANT[: PLANT.index("\nsources")]], ids=["inside", "at the end"])
def test_any_save_writes_what_it_would_with_the_whole_text_parsed(text):
    chance, plant = random.Random(1), parse_plant(text)
    for number in range(0, 80, 2):
        base, new = plant.written, deepcopy(plant.written.content)
        for step in range(chance.randint(1, 2)):
            _changed(new, chance, number + step)
        draft = draft_of(base, Path("p"), methodcaller("update", new), plant)
        assert draft.text == rewriting.rewritten(base.text, base.content, new, {})
        assert _facts(draft.plant) == _facts(resolve_plant(Document(draft.text, "p"), None))
        assert "machines" in draft.plant.written.lists
        plant = draft.plant


_A, _B, _C = (f"- id: {each}\n  bearings: [{{id: {each}1, designation: 6205}}]\n" for each in "abc")
_D, _E, _F = (f"{{id: {each}, bearings: [{{id: {each}1, designation: 6205}}]}}" for each in "def")


@pytest.mark.parametrize(
    "texts",
    [
        [f'machines:\n{_A}  name: "x\n{_B}  "\n{_C}'],
        [f'machines:\n{_B}{_A}  name: "x\nsite: y"\n', f'machines:\n{_B}{_A}  name: "x\nsite: z"\n'],
        [f'name: "\nmachines:\n{_A}- x"\nmachines: [{_D}, {_E}]\n'],
        [f'machines:\n- {_D}\u2028- {_E}\n{_A}  name: "x\n{_B}- y"\u2028- {_F}\n'],
        [f'name: "\nmachines:\n{_A}"\nmachines:\n{_C}', f"machines:\n{_A}"],
        [f"site: &s x\nmachines:\n{_A}  area: *s\n", f"site: &s y\nmachines:\n{_A}  area: *s\n"],
        [f"machines:\n{_A}  area: &s y\n", f"site: &s x\nmachines:\n{_A}  area: &s y\nname: *s\n"],
    ],
)
def test_what_only_looks_like_a_known_machine_is_not_taken_for_it(texts):
    plant = parse_plant(f"machines:\n{_A}{_B}{_C}")
    for text in texts:
        plant = _read_both_ways(text, plant)
        assert not isinstance(plant, str)


def _kept(plant, earlier):
    return [name for name, each in plant.assets.items() if each is earlier.assets.get(name)]


def test_only_the_changed_machine_is_parsed_and_built(monkeypatch):
    earlier, parsed = parse_plant(PLANT), []
    for module, name in ((written, "parse_tree"), (rewriting, "places_in")):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda text, *rest, real=real: parsed.append(text) or real(text, *rest)
        )
    by_hand = parse_plant(PLANT.replace("9000", "8000"), earlier=earlier)
    saved = draft_of(
        earlier.written, Path("p"), lambda now: now["machines"][2].update(name="x"), earlier
    ).plant
    assert [("mill-de" in text, "fan-nde" in text) for text in parsed] == [(True, False)] * 3
    for plant in (by_hand, saved):
        assert _kept(plant, earlier) == ["fan-de", "fan-nde", "pump-de", "saw-de"]
        assert [name for name in plant.assets if not plant.is_same_for(name, earlier)] == ["mill-de"]
        assert all(plant.rulebook.scope_of(name) is earlier.rulebook.scope_of(name) for name in plant.assets)


def test_a_file_with_anchors_keeps_its_unchanged_machines_too():
    text = PLANT.replace("650", "&speed 650").replace(
        "  - id: pump\n", "  - id: pump\n    speed_rpm: *speed\n"
    )
    earlier = parse_plant(text)
    assert _kept(parse_plant(text.replace("650", "990"), earlier=earlier), earlier) == ["mill-de", "saw-de"]


def test_a_new_zone_or_catalogue_row_builds_anew_just_the_machines_that_it_bears_on(tmp_path):
    path, catalogue = tmp_path / "plant.yaml", tmp_path / "own.csv"
    path.write_text(text := f"{PLANT}catalogue: own.csv\n", "utf-8")
    catalogue.write_text("designation,c_n\n6310,60000\n")
    earlier = load_plant(path)
    in_tokyo = parse_plant(text.replace("UTC", "Asia/Tokyo"), "", path, earlier)
    assert _kept(in_tokyo, earlier) == ["pump-de", "mill-de", "saw-de"]
    catalogue.write_text("designation,c_n\n6310,61000\n")
    rated_anew = parse_plant(text, "", path, earlier)
    assert _kept(rated_anew, earlier) == ["fan-de", "fan-nde", "mill-de", "saw-de"]
    assert rated_anew.assets["pump-de"].spec.c_n == 61_000


def test_of_two_like_sources_one_can_be_changed():
    source = "- {topic: a, bearing: fan-de, fields: [{quantity: temperature_c}]}\n"
    twice = parse_plant(PLANT.replace(source, source * 2), earlier=parse_plant(PLANT))
    draft = draft_of(twice.written, Path("p"), lambda now: now["sources"][1].update(topic="c"), twice)
    assert [each.topic for each in draft.plant.file.sources] == ["a", "c", "b"]
