"""Other makers' housed units and inserts, rated by NTN's rows. The grammars are recalled."""

import re
from dataclasses import replace

from bearingwatch.catalog.codes import INCHES, inch_bore_mm, inches_mm, sixteenths_mm
from bearingwatch.catalog.data_files import index, key_of
from bearingwatch.catalog.names.basic import Basic
from bearingwatch.catalog.names.metric import read_metric
from bearingwatch.catalog.spec import BearingSpec, BearingType, with_bore
from bearingwatch.catalog.units import find_unit
from bearingwatch.catalog.unknown import partial_spec

_MM, _IN = r"(?P<mm>\d{2,3})", rf"(?P<inches>{INCHES})(?:IN)?"
_CODE, _16THS = r"(?P<code>\d{3})", r"(?P<sixteenths>\d\d?)"  # 107 and 23 are both 1 7/16 inches
_SIZE = rf"(?P<size>2[0-2]\d)(?:-{_CODE})?"
_DODGE = r"(?:[PF][234]B|FC|FB|TB|[WN]STU|TP|HNG|INS|SEP[24]B|EP[24]B)-?"
_SKF_HOUSINGS = "SY[JKFHM]?|FY(?:[JKCM]|T[BJFM]?K?)?|TUJ?|PF[DT]?|P"
_INA_HOUSINGS = "[PRTL](?:ASE|AK|CJT?|CFT?R?|ME|SHE|TUE|HE|BS|CSLT)"

# The maker and its pattern. The groups `medium` and `heavy` mark the duty series, `small` the smaller of two
# rings, and `collar` and `sleeve` a locking other than set screws. A space stands for any separator or none.
_INSERTS = (
    ("SKF", rf"Y(?:AR(?:AG)?|AT|(?P<collar>E[TL])|(?P<sleeve>SA)) {_SIZE}"),
    (
        "SKF",
        rf"(?:(?P<medium>SYM|FYM|FYTM)|{_SKF_HOUSINGS}) (?:{_MM}|{_IN}) "
        r"(?:T[FRH]|RM|LF|(?P<collar>FM|WF)|(?P<sleeve>KF))",
    ),
    ("SKF", rf"(?:P2B|F[24]B)(?P<medium>M)?C? (?:{_MM}M|{_CODE}) (?:TF|RM|(?P<collar>FM|WF))"),
    ("INA", rf"(?:{_INA_HOUSINGS}Y|(?P<collar>{_INA_HOUSINGS})) {_MM}"),
    ("INA", rf"(?P<collar>(?P<heavy>RSAO|RCJO|RMEO|GNE)) {_MM}(?: XL)?(?: KRR)?"),
    ("INA", rf"(?:GY?AY|GYE|AY|(?P<collar>G?RAL?E|G?E)) {_MM}(?: XL)? (?:NPPB?|K(?:RR|PP|TT|LL)B?)"),
    ("Timken", rf"(?:[YS](?:A[KS]|CJT?|TU)|(?P<collar>[RVLT](?:A[KS]|CJT?|TU)))(?P<medium>M)? {_IN}"),
    ("Timken", rf"(?:GY1|G?YA|(?P<collar>G?1|G?RA)){_CODE} (?:K(?:RR|LL|PP)|RR|NPP)B?\d?"),
    (
        "Dodge",
        rf"{_DODGE}(?:SC|DL|GT|VSC|(?P<collar>SX[RV]))(?P<medium>M)?(?:EZ|AH|B|U)? "
        rf"(?:{_MM}M|{_CODE}(?P<small>S)?)",
    ),
    (
        "Browning",
        r"V(?:P|F[234]|TW|TB|FC|FB)?(?:[SB]|(?P<collar>E)) "
        r"(?:[12]|(?P<medium>3))(?P<sixteenths>\d\d)(?P<small>S)?",
    ),
    ("Link-Belt", r"(?:P|F|FX|FC|T)3 (?:U|S|(?P<collar>[YW]))2(?P<sixteenths>\d\d)"),
    ("Sealmaster", rf"(?:(?P<medium>MP|MSFT?|MST|MFC)|NPL?|SFT?|SFC|ST|TB) {_16THS}(?P<small>R)?"),
    ("RHP", rf"(?:NP|SL|SFT?|ST|FC|SLC) {_MM}(?P<collar> D?EC)?"),
    ("RHP", rf"1[01](?P<ring>\d\d) (?:{_MM}|{_IN}) (?:G|(?P<collar>D?ECG?))"),
    ("", rf"ER {_16THS}"),
)
# Other makers' letters for NTN's families.
_FAMILIES = (
    (r"(?:SS?|M)UC", "F-UC"),
    (r"HC|EX|NA(?=[PFT]*\d)|UG", "UEL"),
    (r"KH|ES|CSA|SA", "AEL"),
    (r"US|CSB|SB", "AS"),
    (r"S?ER", "UCS"),
    (r"1726", "CS"),
    (r"UC", "UC"),
    (r"UK", "UK"),
)
# Roller units: maker, type and pattern. Their rings follow no standard, so the rating must be asked for.
_ROLLER_UNITS: tuple[tuple[str, BearingType, str], ...] = (
    ("Dodge", "tapered_roller", rf"{_DODGE}(?:E|EXL|DI|K|TAF|C|SD) (?:{_MM}M|{_CODE})R?E?"),
    ("Dodge", "spherical_roller", rf"{_DODGE}(?:IP|S2|UN2|ISAF|ISN) (?:{_MM}M|{_CODE})[RL]?E?"),
    ("Rexnord", "spherical_roller", rf"[ZKM](?:A|AS|B|BR|EP|P|PS|F|FS|T|D) [2569]{_CODE}F?"),
    ("Link-Belt", "spherical_roller", r"(?:P|PE|EP|F|FC) B22[456](?P<sixteenths>\d\d)[HEF]*"),
    ("SKF", "spherical_roller", rf"(?:SY[RE]|FY[RE]) {_IN}"),
)
_LARGEST_SHAFTS_MM = {
    12.0: 12.8,
    15.0: 15.9,
    35.0: 36.6,
    60.0: 62.0,
    75.0: 76.3,
}  # where well over the metric bore


def read_unit(head: str) -> Basic | None:
    """Read NTN's names, those in its table of equivalents, and others that are built like them."""
    if spec := find_unit(head):
        return Basic(spec)
    for letters, family in _FAMILIES:
        name = re.fullmatch(rf"(?:{letters})[A-Z]{{0,4}}?[ .-]?([23X]\d\d)", head)
        if name and (spec := _insert(family, name[1])):
            return _as_other_makers(spec, head, "")
    return None


def read_housed(head: str, brand: str) -> list[Basic]:
    """Return each reading; Sealmaster's NP-20 is in sixteenths of an inch, and RHP's in millimetres."""
    found = [
        basic
        for maker, pattern in _INSERTS
        if (name := _match(pattern, head)) and (basic := _ball_unit(head, maker, name.groupdict()))
    ]
    for maker, kind, pattern in _ROLLER_UNITS:
        if (name := _match(pattern, head)) and (bore_mm := _shaft_mm(name.groupdict())):
            spec = partial_spec(head, type=kind, bore_mm=bore_mm, rows=2, brand=maker)
            found.append(Basic(replace(spec, missing=(*spec.missing, "c_n")), "a housed roller unit"))
    found += filter(None, [_split_housing(key_of(head))])
    return [basic for basic in found if basic.spec.brand == brand] or found


def _match(pattern: str, head: str) -> re.Match[str] | None:
    return re.fullmatch(re.sub(r"(?<!\[) ", "[ .-]?", pattern), head)


def _shaft_mm(name: dict[str, str | None]) -> float | None:
    readers = {"mm": float, "inches": inches_mm, "code": inch_bore_mm, "sixteenths": sixteenths_mm}
    if int((name.get("code") or "0")[-2:]) > 15:
        return None
    return next((read(text) for group, read in readers.items() if (text := name.get(group))), None)


def _ball_unit(head: str, maker: str, name: dict[str, str | None]) -> Basic | None:
    series = "X" if name.get("medium") else "3" if name.get("heavy") else "2"
    family = "UEL" if name.get("collar") else "UK" if name.get("sleeve") else "UC"
    shaft_mm = _shaft_mm(name)
    size = name.get("size") or _size_for(
        series, float(name.get("ring") or shaft_mm or 0) - 2 * bool(name.get("small"))
    )
    spec = _insert(family, size) if size else None
    if spec is None or (name.get("mm") and not name.get("ring") and shaft_mm != spec.bore_mm):
        return None
    if shaft_mm and shaft_mm != spec.bore_mm:
        spec = with_bore(spec, shaft_mm)
    return _as_other_makers(spec, head, maker) if spec else None


def _size_for(series: str, shaft_mm: float) -> str | None:
    """Return the smallest insert that is made for this shaft."""
    sizes = (
        (key[2:], entry.size_mm[0]) for key, entry in index().entries.items() if key[:3] == "UC" + series
    )
    return next(
        (size for size, bore_mm in sizes if shaft_mm <= _LARGEST_SHAFTS_MM.get(bore_mm, bore_mm + 0.7)), None
    )


def _insert(family: str, size: str) -> BearingSpec | None:
    """NTN does not list every family in every size, but the rings and balls of a size are the same."""
    return find_unit(family + size) or find_unit("UC" + size)


def _as_other_makers(spec: BearingSpec, head: str, brand: str) -> Basic:
    notes = [
        f"The sizes and ratings are those of NTN's insert {spec.row}; the width and the locking may differ."
    ]
    if spec.sealing == "relubricatable_unit":
        notes.append("Taken to have a grease nipple; if there is none, set 'sealing: sealed'.")
    if spec.bore_mm in (31.75, 50.8) or "X" in spec.row:
        notes.append(
            f"Makers build this shaft size on two sizes of ring; {spec.outside_mm:g} mm outside is taken."
        )
    if spec.row in ("UC201", "UC202", "UC203"):
        notes.append("Many makers build this bore on smaller rings, 40 mm outside, rated a quarter lower.")
    spec = replace(spec, designation=head, brand=brand, notes=tuple(notes))
    return Basic(spec, f"of the size of NTN's insert {spec.row}")


def _split_housing(key: str) -> Basic | None:
    """A pillow block's number holds its bearing's; a plummer block takes any of several."""
    if name := re.fullmatch(r"F?S(?:AF|DAF|AFS|AW)(22|23|1)(\d)(\d\d)", key):
        on_sleeve = name[1] != "23" and name[2] in "56"
        basic = read_metric(f"{name[1]}{int(name[2]) - 3 * on_sleeve}{name[3]}")
        meaning = f"a split pillow block with the bearing {basic.spec.row}" if basic else ""
        return basic and Basic(basic.spec, meaning, "K" if on_sleeve else "")
    if (name := re.fullmatch(r"[SF]YNT(\d\d?[05])[FL]?(?:T[SF])?", key)) and (
        basic := read_metric(f"222{int(name[1]) // 5:02}")
    ):
        return Basic(replace(basic.spec, brand="SKF"), f"a roller unit built on the bearing {basic.spec.row}")
    if name := re.fullmatch(r"(?:F?SN[LHVA]?|SE|SNC|SAF)([2356])(\d\d)(?:[2356]\d\d)?", key):
        series = f"{(int(name[1]) - 2) % 3 + 2}{name[2]}" + (" K" if name[1] in "56" else "")
        note = f"This is a housing. Name the bearing in it, such as 22{series} or 1{series}."
        return Basic(partial_spec(key, notes=(note,)), "a plummer block housing")
    return None
