"""Bolts, housing loads and tightening torques of NTN's units and the crossed rollers."""

import re
from collections.abc import Iterator

from scripts.catalogue.ntn_inserts import UNIT_LINES
from scripts.catalogue.rows import Record
from scripts.catalogue.text import Lines, figure, newtons, numbered_cells

_UNIT = re.compile(r"(?:F-)?(?:\w+-)?((?:UC|UK|UEL|AS|AEL|CS)[A-Z]+[23X]\d\d)(?:LLU|F1)?(?:/LP09)?")
_BOLT = re.compile(r"M ?(\d+)(?:×[\d.]+|\*)?")
_PRESSED_STEEL = re.compile(r"(?:AS|AEL)R?P(?:P|FL?)2")
_INSERTS = re.compile(r"(UC|AS|UEL|AEL)([23X])(\d\d)(?:~[23X](\d\d))?")


def read_units(lines: Lines) -> Iterator[Record]:
    """Yield each unit's bolt and, for a pressed-steel housing, the permissible loads that follow it."""
    units: dict[str, Record] = {}
    for _, cells in numbered_cells(lines, *UNIT_LINES):
        for at, cell in enumerate(cells):
            if bolt := _BOLT.fullmatch(cell):
                radial_n, axial_n = (newtons(figure(each)) for each in [*cells, "", ""][at + 1 : at + 3])
                for unit in filter(None, map(_UNIT.fullmatch, cells[:4])):
                    name = unit[1].replace("ASPBB", "ASPB")  # a misreading
                    record = units.setdefault(name, {"unit": name, "thread": f"M{bolt[1]}"})
                    is_pressed = _PRESSED_STEEL.match(name)
                    record.setdefault("radial_limit_n", radial_n if is_pressed else None)
                    record.setdefault("axial_limit_n", axial_n if is_pressed else None)
    yield from units.values()


def read_torques(ntn: Lines, crossed: Lines) -> Iterator[Record]:
    for _, cells in numbered_cells(ntn, 3537, 3545):
        for thread, torques in zip(cells[::2], cells[1::2], strict=True):
            least_nm, most_nm = map(figure, torques.split("~"))
            yield _torque("housing_bolt", thread.split("×")[0], "", most_nm, least_nm)
    for _, cells in numbered_cells(ntn, 3552, 3556):
        values = [cell for cell in cells if not _BOLT.fullmatch(cell)]
        for housing, torque in zip(values[::2], values[1::2], strict=True):
            yield _torque("resin_housing_bolt", housing.removesuffix("D1"), "", figure(torque))
    yield from _set_screws(ntn, "set_screw", 3642, 3657)
    yield from _set_screws(ntn, "collar_screw", 3809, 3817)
    for _, cells in numbered_cells(ntn, 3732, 3763):
        yield _torque("adapter_nut", cells[0], "", figure(cells[1]))
    for _, cells in numbered_cells(crossed, 1, len(crossed)):
        if len(cells) == 4 and _BOLT.fullmatch(cells[0]) and _BOLT.fullmatch(cells[2]):
            for thread, torque in zip(cells[::2], cells[1::2], strict=True):
                yield _torque("flange_screw", thread, "", figure(torque))


def _set_screws(lines: Lines, fastener: str, first: int, last: int) -> Iterator[Record]:
    for _, cells in numbered_cells(lines, first, last):
        text = " ".join(cells)
        thread = "M" + re.findall(r"MSS(\d+)", text)[0]
        for family, series, start, end in _INSERTS.findall(text):
            for code in range(int(start), int(end or start) + 1):
                yield _torque(fastener, f"{family}{series}{code:02}", thread, figure(text.split()[-1]))


def _torque(
    fastener: str, of: str, thread: str, torque_nm: float | None, least_nm: float | None = None
) -> Record:
    return {"fastener": fastener, "of": of, "thread": thread, "least_nm": least_nm, "torque_nm": torque_nm}
