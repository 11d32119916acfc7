"""Basic numbers of the ISO series, and the makers' other numbers for the same bearings."""

import re
from dataclasses import replace

from bearingwatch.catalog.codes import coded_bore_mm
from bearingwatch.catalog.data_files import key_of
from bearingwatch.catalog.iso_sizes import NAME, SERIES, standard_size
from bearingwatch.catalog.names.basic import Basic, listed
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.catalog.unknown import partial_spec

_BORE = r"(\d\d|/\d+)"
# A number, the ISO or Koyo number of that size and kind, the maker who writes it, and what it implies.
_OTHER_NUMBERS = (
    (r"61([789])/(\d)", r"6\1\2", "", ""),
    (rf"([67])1([789]){_BORE}", r"\1\2\3", "", ""),
    (r"313(0\d|1\d)", r"303\1D", "", ""),
    (r"N(?:J|UP|UJ|H|F|P|JP)?(\d{3,4}R?|\d+/\d+)", r"NU\1", "", ""),
    (rf"(?:NCF|NJG|SL1[89])(18|22|23|29|30){_BORE}", r"NU\1\2", "", "V"),
    (rf"(?:NNC[FL]?|NNF|SL0[124]|SL18)(48|49|50){_BORE}", r"NNU\1\2", "", "V"),
    (r"BS2(22|23)(\d\d)", r"2\1\2", "SKF", ""),
    (r"45([23]3\d\d)", r"2\1", "SKF", ""),
    (r"SB(22[23]\d\d)", r"\1", "", ""),
    (r"(N[UJ]?)5([23]\d\d)", r"NU3\2", "", ""),
    (r"QJF(\d+)", r"QJ\1", "", ""),
    (r"(?:TMB|BL)([23]\d\d)", r"6\1", "", ""),
    (r"2MMV?(?:9(1)|([23]))(\d\d)WI", lambda name: f"7{name[2] or 0}{name[3]}C", "Timken", ""),
    (r"3MMV?(?:9(1)|([23]))(\d\d)WI", lambda name: f"7{name[2] or 0}{name[3]}", "Timken", "AC"),
    (r"MR(F?)(\d\d?)(\d)", lambda name: f"ML{name[1]}{name[3]}0{int(name[2]):02}", "", ""),
    (r"MF(\d\d?)(\d)", lambda name: f"MLF{name[2]}0{int(name[1]):02}", "", ""),
    (r"W(MLF?\d+|F6\d\d)", r"\1", "", ""),
    (r"TLA(\d{4})Z", r"HK\1", "IKO", ""),
    (r"(?:SCE|BA)(\d{2,4})Z?", r"J\1", "", ""),
    (r"TC(\d{3,4})", r"NTA\1", "", ""),
    (r"NKX(R?)(\d\d)", lambda name: f"NAX{name[1] or 'K'}{name[2]}", "INA", ""),
    (r"LM(E?)(\d{1,3})", lambda name: f"SD{name[1] or 'M'}{name[2]}", "", ""),
    (r"LM([FK]\d{1,2})", r"SDM\1", "", ""),
    (r"(?:RB|CRB[CH]?|NRXT)(\d{4,5})", r"SRB\1", "", ""),
    (r"RE(\d{4,5})", r"SRBE\1", "", ""),
    (r"RAU?(\d{4,5})", r"SRAU\1", "", ""),
    (r"RU(\d{2,3})", r"SRU\1", "", ""),
    (r"SSHF(\d+)", r"SSH\1", "", ""),
)
_STAINLESS = "stainless steel, which is rated about a fifth lower than this"
# A prefix, the numbers that take it, its meaning and its maker.
_PREFIXES = (
    ("HR", r"[367]|N", "high capacity", "NSK"),
    ("4T|ET|ECO", "3", "case-hardened steel", "NTN"),
    ("E2", r"[236]", "low friction", "SKF"),
    ("W|SS?", r"6|[357]\d{3}$", _STAINLESS, ""),
    ("B|HCB?|XCB?|HSS?", r"7[0129]", "spindle bearing", "FAG"),
    ("E|X|HC", r"3\d{4}|N", "reinforced design", ""),
    (r"TS[1-4]|EC|AC|TM|7MC|TL|WS|HTF|NJG", r"[267]\d{3}|N", "a maker's material or design", ""),
)
# Fw of the ring NK that takes the inner ring of each bore, as NKI; from Koyo's table of inner rings.
_NKI_RACEWAYS_MM = {5: 8, 6: 9, 7: 10, 9: 12, 38: 43, 60: 68, 65: 73}
_ABMA = re.compile(
    r"(?P<bore>\d{1,3})(?P<type>[BRS][A-Z])(?P<series>\d\d|[234])"
    r"(?:(?P<cage>[JXMKDYF])(?P<seals>[PEGHSX]{0,2})[XNGA]?(?P<fit>[0-5O]?)[0-9O]?[A-Z]?\d{0,2})?"
)
_ABMA_TYPES = {
    **dict.fromkeys(("BC", "BL", "BH"), ("deep_groove_ball", 1, "", "")),
    "BF": ("deep_groove_ball", 2, "", ""),
    "BS": ("self_aligning_ball", 2, "", ""),
    **{
        code: ("angular_contact_ball", 1, "", angle)
        for code, angle in (("BN", "C"), ("BA", "A"), ("BT", "B"))
    },
    **dict.fromkeys(("BD", "BE", "BG", "BJ", "BK"), ("angular_contact_ball", 2, "", "")),
    **dict.fromkeys(("SC", "SD"), ("spherical_roller", 2, "", "")),
    **{"R" + code: ("cylindrical_roller", 1, "N" + ribs, "") for code, ribs in ("UU", "JJ", "FF", ("N", ""))},
    "RT": ("cylindrical_roller", 1, "NUP", ""),
}
_AMERICAN = re.compile(r"(?P<series>[234]|9[13]|19?)(?P<bore>[0-3]\d)")
_AMERICAN_SERIES = {"2": "62", "3": "63", "4": "64", "91": "60", "1": "60", "93": "69", "19": "69"}


def read_metric(head: str) -> Basic | None:
    key = key_of(head)
    if basic := _plain(key):
        return basic
    for prefixes, numbers, meaning, brand in _PREFIXES:
        prefix = re.match(rf"(?:{prefixes})(?={numbers})", key)
        if prefix and (basic := _plain(key[prefix.end() :])):
            notes = (f"{prefix[0]} is {meaning}.",) if meaning == _STAINLESS else ()
            spec = replace(basic.spec, brand=brand, notes=(*basic.spec.notes, *notes))
            return basic._replace(spec=spec, meaning=f"{prefix[0]}: {meaning}")
    return None


def _plain(key: str) -> Basic | None:
    if spec := _numbered(key):
        return Basic(spec)
    for pattern, other, brand, implies in _OTHER_NUMBERS:
        if (name := re.fullmatch(pattern, key)) and (spec := _numbered(_expand(name, other))):
            if key.startswith("BS2"):  # wider than the open bearing, by what only its maker says
                spec = replace(spec, estimated=(*spec.estimated, "width_mm"))
            return Basic(replace(spec, brand=brand), implies=implies)
    return None


def _expand(name: re.Match[str], other: object) -> str:
    return str(other(name)) if callable(other) else name.expand(str(other))


def _numbered(key: str) -> BearingSpec | None:
    """Return the listed row, or else the standard size with estimated ratings."""
    if len(key) < 3 or not key[-1].isalnum():
        return None
    spec = listed(key)
    if spec and spec.type != "insert_ball":
        return spec
    if ringed := _with_inner_ring(key):
        return ringed
    name = NAME.fullmatch(key)
    series = SERIES.get(name["series"]) if name else None
    if not name or not series or (bore_mm := coded_bore_mm(name["bore"])) > series.largest_bore_mm:
        return None
    if not (size := standard_size(series.dimensions, bore_mm)):
        return None
    angle_deg = {"four_point_ball": 35.0, "angular_contact_ball": 30.0}.get(series.type)
    return partial_spec(
        key,
        type=series.type,
        bore_mm=bore_mm,
        outside_mm=size[0],
        width_mm=size[1],
        rows=series.rows,
        contact_angle_deg=28.8 if series.dimensions == "T13" else angle_deg,
        diameter_series=None if series.dimensions[0] == "A" else int(series.dimensions[-1]),
    )


def _with_inner_ring(key: str) -> BearingSpec | None:
    """NA and NKI are the listed RNA and NK with an inner ring."""
    if name := re.fullmatch(rf"NA(?:48|49|69){_BORE}", key):
        spec, bore_mm = listed("R" + key), coded_bore_mm(name[1])
    elif name := re.fullmatch(r"NK[IJ](\d{1,3})/(\d\d)", key):
        bore_mm = int(name[1])
        step_mm = 4 if bore_mm < 30 else 5 if bore_mm < 60 else 10
        spec = listed(f"NK{_NKI_RACEWAYS_MM.get(int(bore_mm), bore_mm + step_mm)}/{name[2]}")
    else:
        return None
    return spec and replace(spec, bore_mm=float(bore_mm), pitch_diameter_mm=spec.mean_diameter_mm)


def read_abma(head: str) -> Basic | None:
    """Read the code on an American motor's nameplate: bore, type, series, cage, seals and clearance."""
    code = _ABMA.fullmatch(key_of(head))
    if not code or code["type"] not in _ABMA_TYPES:
        return None
    kind, rows, ribs, angle = _ABMA_TYPES[code["type"]]
    bore_mm = int(code["bore"])
    bore_code = {10: "00", 12: "01", 15: "02", 17: "03"}.get(bore_mm) or f"{bore_mm // 5:02}"
    wanted = (kind, code["series"].zfill(2), rows)
    series = next((name for name, each in SERIES.items() if each[:3] == wanted), None)
    if series is None or coded_bore_mm(bore_code) != bore_mm:
        return None
    name = series.replace("NU", ribs) + bore_code
    seals = (code["seals"] or "").replace("X", "")
    closure = {"": "", "P": "Z", "PP": "ZZ"}.get(seals, "RS" if len(seals) == 1 else "2RS")
    clearance = f"C{code['fit']}" if code["fit"] and code["fit"] in "2345" else ""
    basic = _plain(name)
    implies = " ".join(filter(None, (angle, closure, clearance)))
    return basic and Basic(
        replace(basic.spec, designation=name), f"ABMA code for {name}", implies, is_closed=True
    )


def read_american(head: str) -> Basic | None:
    """Read Fafnir's and MRC's short numbers, such as the 205 of 205KDD."""
    name = _AMERICAN.fullmatch(head)
    number = _AMERICAN_SERIES[name["series"]] + name["bore"] if name else ""
    spec = listed(number) if name else None
    meaning = f"Fafnir's or MRC's number for {number}"
    return Basic(spec, meaning, american=True, is_closed=True) if spec else None
