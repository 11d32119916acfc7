import pytest

from bearingwatch.errors import InputError
from bearingwatch.plant.load import parse_plant
from tests.docs.manual import blocks
from tests.support.environment import ROOT


def assets(machine, *bearings):
    listed = ", ".join(f"{{id: b{i}, designation: 6310, {fields}}}" for i, fields in enumerate(bearings))
    text = f"machines: [{{id: m, speed_rpm: 1480, {machine}, bearings: [{listed}]}}]"
    return list(parse_plant(text.replace(", }", "}")).assets.values())


def test_the_manuals_machine_gives_each_bearing_its_speed_and_its_lines():
    text = blocks(ROOT / "docs/how-to/describe-machines.md", "yaml")[-1]
    found = parse_plant(text).assets
    assert [round(each.nominal_speed_rpm) for each in found.values()] == [1480, 1480, 339, 339]
    pump = found["pump-de"]
    lines = {source.kind: source.order for source in pump.machinery.sources}
    assert lines == pytest.approx({"gear_mesh": 83, "vane_pass": 6, "coupling": 6 * 83 / 19})
    assert pump.machinery.motor.order == pytest.approx(83 / 19)
    assert [each.id for each in pump.machinery.neighbours] == ["motor-de", "gear-in", "gear-out"]
    assert (pump.spec.geometry.orders.rolling_element, pump.spec.geometry.source) == (3.98, "data_sheet")


def test_a_ratio_may_be_a_fraction_and_the_vanes_turn_with_the_last_bearing():
    motor, pump = assets("poles: 4, vanes: 6", "", "speed_ratio: 19/83")
    assert pump.nominal_speed_rpm == pytest.approx(1480 * 19 / 83)
    assert motor.machinery.sources[0].order == pytest.approx(6 * 19 / 83)
    assert motor.machinery.motor.order == 1


def test_a_belt_gives_the_motors_speed_from_the_fans_and_may_slip():
    belts = "poles: 2, belts: [{driver: motor, driven: main, pulleys_mm: [100, 200], length_mm: 1571}]"
    motor, fan = assets(belts, "shaft: motor", "")
    assert (motor.nominal_speed_rpm, fan.nominal_speed_rpm) == (2960, 1480)
    assert fan.machinery.sources[0].order == pytest.approx(0.4, rel=0.001)
    assert (fan.machinery.motor.order, fan.machinery.shafts[0].slip) == (2, 0.02)


GEARS = "gears: [{driven: out, teeth: [19, 83]}]"


@pytest.mark.parametrize(
    ("machine", "bearing", "message"),
    [
        ("poles: 3", "", "poles.*multiple of 2"),
        ("poles: 4", "speed_ratio: 19/0", "speed_ratio.*fraction such as"),
        ("gears: [{teeth: [19]}]", "", "teeth"),
        ("gears: [{driven: main, teeth: 19/83}]", "", "drive itself"),
        ("belts: [{pulleys_mm: [100, 200], length_mm: 1.5}]", "", "does not reach"),
        (GEARS, "shaft: outt", "shaft.*Did you mean 'out'"),
        (GEARS, "shaft: out, speed_ratio: 0.5", r"bearings\[0\].speed_ratio.*0.2289"),
        (f"{GEARS}, couplings: [{{driven: out}}]", "", "also given"),
        ("shafts: [{id: a}, {id: a}]", "", "listed twice"),
        ("poles: 4", "measured_at: b0", "not another bearing"),
        ("poles: 4", "orders: {outer_race: 75.2, inner_race: 122.1}", "orders.*not Hz"),
        ("poles: 4", "orders: {outer_race: 4.95, inner_race: 3.05}", "swap"),
        ("poles: 4", "orders: {outer_race: 3.05, inner_race: 4.95, rolling_element: 1.99}", "write 3.98"),
    ],
)
def test_a_contradiction_is_refused_with_its_place(machine, bearing, message):
    with pytest.raises(InputError, match=message):
        assets(machine, bearing)
