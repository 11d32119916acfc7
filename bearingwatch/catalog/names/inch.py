"""Inch bearings: tapered cones and cups, and the inch series of ball and cylindrical roller bearings."""

import re
from dataclasses import replace
from functools import cache

from bearingwatch.catalog.codes import INCHES, MM_PER_INCH, inches_mm
from bearingwatch.catalog.data_files import Entry, index, key_of
from bearingwatch.catalog.names.basic import Basic
from bearingwatch.catalog.names.metric import read_metric
from bearingwatch.catalog.spec import BearingSpec, BearingType, noted
from bearingwatch.catalog.unknown import partial_spec

_RING = r"(?:4T-?|K-?)?((?:J?(?:LL|LM|HM|HH|L|M|H)|EE|A|)) ?(\d{2,6})((?:[ABDSTWX][ADESX]?)?R?)"
_SET = re.compile(rf"{_RING}[ /+-]+{_RING}")
_CONE = re.compile(_RING)

# All that follows is recalled, not printed in our catalogues.
# Much-used cones and cups whose rows the text has lost: the bore, or the outside diameter, and a listed cone
# of the same series, which has the same rollers.
_OTHER_CONES = {
    "L44643": (25.4, "L44649"), "L44642": (25.4, "L44649"), "15101": (25.4, "15123"),
    "15100": (25.4, "15123"), "14125A": (31.75, "14116"),
    "14137A": (34.925, "14116"), "14138A": (34.925, "14116"), "25580": (44.45, "25577"),
    "25581": (44.45, "25577"), "HM212047": (63.5, "HM212049"), "HM212044": (60.325, "HM212049"),
    "3982": (63.5, "3984"), "28682": (57.15, "28680"), "594": (95.25, "596"), "598": (92.075, "596"),
    "593": (88.9, "596"), "3782": (44.45, "3780"),
}  # fmt: skip
_OTHER_CUPS = {
    "LM12710": (45.237, "LM12749"), "25521": (83.058, "25577"),
    "LM104910": (82.0, "LM104949"), "15250": (63.5, "15123"),
}  # fmt: skip
_TIMKEN_SETS = {
    1: "LM11749/LM11710", 2: "LM11949/LM11910", 3: "M12649/M12610", 4: "L44649/L44610",
    5: "LM48548/LM48510", 6: "LM67048/LM67010", 8: "L45449/L45410", 11: "JL69349/JL69310",
    12: "LM12749/LM12710", 13: "L68149/L68110", 14: "L44643/L44610", 16: "LM12749/LM12711",
    17: "L68149/L68111", 401: "580/572", 403: "594A/592A", 413: "HM212049/HM212011",
    414: "HM218248/HM218210", 415: "HM518445/HM518410",
}  # fmt: skip
# Number, then bore, outside diameter and width in 32nds of an inch.
_SMALL_BALL = (
    "R2 4 12 5, R3 6 16 5, R4 8 20 6.27, R4A 8 24 7, R6 12 28 7, R8 16 36 8, R10 20 44 9, R12 24 52 10, "
    "R14 28 60 12, R16 32 64 12, R18 36 68 12, R20 40 72 12, R22 44 80 14, R24 48 84 14, 1601 6 22 8, "
    "1602 8 22 8, 1603 10 28 9, 1604 12 28 9, 1605 10 29 10, 1606 12 29 10, 1607 14 29 10, 1614 12 36 12, "
    "1615 14 36 12, 1616 16 36 12, 1620 14 44 14, 1621 16 44 14, 1622 18 44 14, 1623 20 44 14, "
    "1628 20 52 16, 1630 24 52 16, 1633 20 56 16, 1635 24 56 16, 1638 24 64 18, 1640 28 64 18, "
    "1641 32 64 18, 1652 36 80 20, 1654 40 80 20, 1657 40 82 22, 1658 42 82 22"
)
# Bore, outside diameter and width in 16ths of an inch.
_LIGHT = (
    "8 21 6, 10 25 7, 12 30 9, 14 32 9, 16 36 10, 18 40 10, 20 44 11, 22 48 11, 24 52 12, 26 56 12, "
    "28 60 13, 30 64 13, 32 64 13, 36 72 14, 40 80 15, 44 84 15, 48 92 17, 52 96 17, 56 104 18, "
    "60 108 18, 64 116 20, 68 120 20, 72 128 21, 80 144 22, 88 152 22, 96 168 25"
)
_MEDIUM = (
    "8 26 10, 10 29 10, 12 32 11, 14 36 11, 16 40 12, 18 45 13, 20 50 14, 22 56 14, 24 60 15, 26 64 15, "
    "28 68 17, 30 72 17, 32 72 17, 36 80 20, 40 88 20, 44 100 22, 48 112 25, 56 130 28, 64 136 28"
)
# RHP writes the bore in inches, SKF in eighths.
_IMPERIAL = re.compile(
    rf"(?P<duty>[LM])(?P<form>J|JT|RJA?)[ -]?(?P<inches>{INCHES})"
    r"|(?P<skf>R[LM]S|A[LM]S|CR[LM])[ -]?(?P<eighths>\d\d?)"
)
_IMPERIAL_TYPES: dict[str, BearingType] = {
    **dict.fromkeys(("J", "R"), "deep_groove_ball"),
    **dict.fromkeys(("JT", "A"), "angular_contact_ball"),
    **dict.fromkeys(("RJ", "RJA", "C"), "cylindrical_roller"),
}


def read_tapered_set(head: str) -> Basic | None:
    """The cone gives the bore and the ratings, the cup the outside diameter."""
    if number := re.fullmatch(r"SET[ -]?(\d{1,3})", head):
        head = _TIMKEN_SETS.get(int(number[1]), "")
    if not (name := _SET.fullmatch(_run_together().get(head, head))):
        return None
    prefix, digits, letters, cup_prefix, cup_digits, cup_letters = name.groups()
    cone, cup = prefix + digits + letters.removesuffix("R"), cup_prefix + cup_digits + cup_letters
    if len(cup_digits) < len(digits) and not cup_prefix:  # LM11949/10
        cup = prefix + digits[: -len(cup_digits)] + cup_digits + cup_letters
    elif not cup_prefix and cup not in _rings()[1]:
        cup = prefix + cup
    if _cone(cup) and _cup(cone) and not _cone(cone):
        cone, cup = cup, cone
    looks_like_one = cone[: len(prefix) + 2] == cup[: len(prefix) + 2] and cone != cup and len(digits) > 2
    if not (_cone(cone) and _cup(cup)) and (read_metric(cone) or not looks_like_one):
        return None
    return Basic(_assembled(cone, cup), f"cone {cone} in cup {cup}")


def read_cone(head: str, is_tapered: bool) -> Basic | None:
    """A cone alone is rated as with any of its cups, but a bare number could be any bearing."""
    name = _CONE.fullmatch(head)
    if not name or not (name[1] or is_tapered):
        return None
    cone = name[1] + name[2] + name[3].removesuffix("R")
    if found := _cone(cone):
        cup = found[1][0].name.split("/")[1]
        spec = _assembled(cone, cup)
        note = f"No cup is named. The outside diameter and width are those with cup {cup}."
        return Basic(noted(spec, note), f"cone {cone}", is_closed=True)
    if cup_of := _cup(cone):
        spec = partial_spec(
            cone, type="tapered_roller", outside_mm=cup_of[0], width_mm=cup_of[1][0].size_mm[2]
        )
        return Basic(spec, "a cup without its cone", is_closed=True)
    return None


def _assembled(cone: str, cup: str) -> BearingSpec:
    name, inner, outer = f"{cone}/{cup}", _cone(cone), _cup(cup)
    if not (inner and outer):
        outside_mm, width_mm = (outer[0], outer[1][0].size_mm[2]) if outer else (None, None)
        return partial_spec(
            name, type="tapered_roller", bore_mm=inner and inner[0], outside_mm=outside_mm, width_mm=width_mm
        )
    for entry in inner[1]:
        if entry.name.replace("R/", "/") == name:
            return entry.spec()
    ratings = {(entry.spec().c_n, entry.spec().e) for entry in inner[1]}
    spec = next((spec for entry in outer[1] if ((spec := entry.spec()).c_n, spec.e) in ratings), None)
    if spec is None:
        return partial_spec(
            name, type="tapered_roller", notes=("They are of different series, and do not go together.",)
        )
    note = (
        f"This set is not listed; its ratings and width are those of {spec.row}, which has the same rollers."
    )
    spec = replace(spec, designation=name, row=name, bore_mm=inner[0], outside_mm=outer[0])
    return replace(spec, notes=(*spec.notes, note), estimated=("width_mm",))


def _cone(name: str) -> tuple[float, list[Entry]] | None:
    return _ring(name, 0, _OTHER_CONES)


def _cup(name: str) -> tuple[float, list[Entry]] | None:
    return _ring(name, 1, _OTHER_CUPS)


def _ring(name: str, part: int, others: dict[str, tuple[float, str]]) -> tuple[float, list[Entry]] | None:
    """Return a cone's bore or a cup's outside diameter, and the rows that give its ratings."""
    if entries := _rings()[part].get(name):
        return entries[0].size_mm[part], entries
    return (others[name][0], _rings()[0][others[name][1]]) if name in others else None


@cache
def _run_together() -> dict[str, str]:
    """The listed sets, by their numbers with nothing between them."""
    names = [entry.name for entries in _rings()[0].values() for entry in entries]
    return {name.replace(gap, ""): name for name in names for gap in ("/", "R/")}


@cache
def _rings() -> tuple[dict[str, list[Entry]], dict[str, list[Entry]]]:
    cones: dict[str, list[Entry]] = {}
    cups: dict[str, list[Entry]] = {}
    for entry in index().entries.values():
        if entry.family == "tapered_inch":
            cone, cup = entry.name.split("/")
            cones.setdefault(cone.removesuffix("R"), []).append(entry)
            cups.setdefault(cup, []).append(entry)
    return cones, cups


def read_inch_series(head: str) -> Basic | None:
    key = re.sub(r"^SS?(?=R)", "", key_of(head))
    if size := next((row[1:] for row in _table(_SMALL_BALL) if row[0] == key), None):
        spec = _sized(key, "deep_groove_ball", size, 32)
        if key[0] == "R":
            spec = noted(spec, "With seals or shields, the larger R sizes are wider.")
        return Basic(spec, "inch series", is_closed=True)
    if not (name := _IMPERIAL.fullmatch(head)):
        return None
    is_light = "L" in (name["duty"] or name["skf"])
    sixteenths = (
        2 * int(name["eighths"]) if name["skf"] else round(inches_mm(name["inches"]) / MM_PER_INCH * 16)
    )
    size = next((row for row in _table(_LIGHT if is_light else _MEDIUM) if int(row[0]) == sixteenths), None)
    kind = _IMPERIAL_TYPES[name["form"] or name["skf"][0]]
    return Basic(_sized(head, kind, size, 16), "inch series") if size else None


@cache
def _table(text: str) -> list[list[str]]:
    return [row.split() for row in text.split(",")]


def _sized(name: str, kind: BearingType, size: list[str], parts_per_inch: int) -> BearingSpec:
    bore_mm, outside_mm, width_mm = (round(float(parts) * MM_PER_INCH / parts_per_inch, 3) for parts in size)
    return partial_spec(name, type=kind, bore_mm=bore_mm, outside_mm=outside_mm, width_mm=width_mm)
