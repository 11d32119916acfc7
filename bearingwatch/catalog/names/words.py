"""The words around a designation: its maker, its kind, stated sizes, and what says nothing."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from bearingwatch.catalog.codes import INCHES, inches_mm
from bearingwatch.catalog.spec import BearingType

_MAKERS = (
    "SKF FAG INA NSK NTN Koyo Timken NACHI SNR FYH ASAHI NKE ZKL ZVL RHP MRC IKO THK URB NMB ZWZ HRB LYC "
    "ORS CRAFT EZO IJK FBJ NBC AMI IPTCI PEER Dodge Browning Sealmaster Rexnord Link-Belt"
)
_BRANDS = {name.upper(): name for name in _MAKERS.split()} | {
    "JTEKT": "Koyo", "HI-CAP": "Koyo", "FAFNIR": "Timken", "TORRINGTON": "Timken", "EXPLORER": "SKF",
    "SCHAEFFLER": "FAG", "REX": "Rexnord", "LINKBELT": "Link-Belt",
}  # fmt: skip
_BRAND = re.compile(
    rf"(?<![A-Z\d])(?:{'|'.join(_BRANDS)})(?![A-Z])|(?:SKF|FAG|NSK|NTN|KOYO)$|^(?:SKF|FAG|NSK|NTN)"
)
_FILLER = (
    r"BEARINGS?|BORE|BE?A?RN?GS?|\w*LAGER|ROULEMENTS?|RODAMIENTOS?|ROLAMENTOS?|CUSCINETT[OI]|LOZYSKO|RULMAN"
    r"|BALLS?|ROLLERS?|RLR|DEEP|GROOVE|GRV|DGBB|RADIAL|RAD|THRUST|SPHERICAL|SPHER|SPH|CYLINDRICAL|CYL"
    r"|NEEDLE|ANGULAR|ANNULAR|ANG|CONTACT|TAPER(?:ED)?|TPR|SELF|ALIGN(?:ING)?|(?:[12] )?ROWS?|SINGLE|SGL"
    r"|DOUBLE|DBL|CONRAD|OPEN|PILLOW|PLUMMER|BLOCK|BLK|(?:[234][ -])?BOLT|FLANGED?|FLG|TAKE-?UP|UNIT|INSERT"
    r"|HOUSING|HSG|ASSY|ASSEMBLY|CONE|CUP|SET(?![ -]?\d{1,3}\b)|KIT|ADAPTE?O?R|SLEEVE|CLEARANCE|FIT|CAGE"
    r"|STEEL|BRASS|RUBBER|METAL|METRIC|MOTOR|MTR|PUMP|FAN|DRIVE|END|SIDE|FRONT|REAR|[NO]?\.?D\.?E|[OI]B"
    r"|TYPE|TYP|SIZE|MODEL|PART|ITEM|REF|MFR|MFG|MAKE|BRAND|P/?N|NO|NUMBER|NEW|OEM|FOR|WITH|W/|AND|OR|OF"
    r"|EQUIV(?:ALENT)?|EQUAL|ONLY|X-LIFE|A BILLES"
)
_COUNTS = (
    r"QTY\.? ?\d+|\d+ ?(?:PCS?|OFF|EACH|PACK|PK)|^\d ?X(?= )|(?<= )X ?\d$|\d+(?:\.\d+)? ?(?:RPM|KW|HP|HZ|DEG)"
)
_NOISE = re.compile(rf"(?<![A-Z\d])(?:{_COUNTS}|{_FILLER})(?![A-Z])\.?")
_SUFFIX_WORDS = (
    (r"(?:SINGLE|SGL|ONE|1)[ -]SEAL(?:ED)?", "RS"),
    (r"(?:SINGLE|SGL|ONE|1)[ -]SHIELD(?:ED)?", "Z"),
    (r"(?:(?:DOUBLE|DBL|TWO|2)[ -])?(?:SEALED|SEALS)|(?:DOUBLE|DBL|TWO|2)[ -]SEAL", "2RS"),
    (r"(?:(?:DOUBLE|DBL|TWO|2)[ -])?(?:SHIELDED|SHIELDS|SHLD)|(?:DOUBLE|DBL|TWO|2)[ -]SHIELD", "ZZ"),
    (r"(?:TAPER(?:ED)?|TPR) BORE", "K"),
)
_TYPE_WORDS: dict[str, BearingType] = {
    r"TAPER(?:ED)? (?:ROLLER|RLR)|ROLLER TAPER(?:ED)?|KEGELROLL": "tapered_roller",
    r"\bCONE\b|\bCUP\b(?<!DRAWN CUP)": "tapered_roller",
    r"SPH\w* (?:ROLLER|RLR)(?! THRUST)|ROLLER SPH\w*\b(?! THRUST)|PENDELROLL": "spherical_roller",
    r"CYL\w* (?:ROLLER|RLR)(?! THRUST)|ROLLER CYL\w*\b(?! THRUST)|ZYLINDERROLL": "cylindrical_roller",
    r"DEEP GROOVE|DGBB|RILLENKUGEL": "deep_groove_ball",
}
_LENGTH = rf"(\d+(?:\.\d+)? ?MM|(?:{INCHES}|\d*\.\d+) ?IN)"
_SMALLEST_MM, _LARGEST_MM = 0.1, 20_000  # stores lists write 0 for a size that nobody has entered
_LABELS = {"bore_mm": "ID|BORE", "outside_mm": "OD", "width_mm": "WD|WIDE|WIDTH|THK"}
_NUMBER = r"(\d+(?:\.\d+)?)(?: ?MM)?"
_THREE_SIZES = re.compile(rf"(?<![A-Z\d.])(?<!\bK[ -]){_NUMBER} ?X ?{_NUMBER} ?X ?{_NUMBER}(?![A-Z\d])")
_PUNCTUATION = str.maketrans(
    {"×": "X", "\u2044": "/", "\\": "/", "\u201d": '"', "\u2033": '"'}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\u30fc", "-")
)


class Wording(NamedTuple):
    text: str  # what is left: the designation, and words that are not known
    brand: str
    type: BearingType | None
    suffixes: tuple[tuple[str, str], ...]  # words, and the suffix that says the same
    sizes: tuple[tuple[str, float], ...]  # by field


def tidy(designation: str) -> str:
    """Return the text in upper-case ASCII with single spaces, and `IN` for an inch mark."""
    text = unicodedata.normalize("NFKD", re.sub("(?=[¼-¾⅛-⅞])", " ", re.sub("[®™]", " ", designation)))
    text = "".join(each for each in text if unicodedata.category(each) not in ("Mn", "Cf"))
    text = text.upper().translate(_PUNCTUATION)
    text = re.sub(r"""(?<![\dA-Z])(\d|\d+/\d+|\d?\.\d+)(?:"|''| ?INCH| IN\b)""", r"\1IN", text)
    text = re.sub(r"(?<=\d),(?=\d{1,2}(?![\dRZ]))", ".", re.sub(r"(?<=\d)\*(?=\d)", "X", text))
    return re.sub(r"(?<=\d{3})\.0$", "", " ".join(re.sub(r"[^A-Z\d./+-]", " ", text, flags=re.ASCII).split()))


@lru_cache(maxsize=256)
def brand_named(text: str) -> str:
    """Return the maker that `text` names, as this package spells it; empty if it names none."""
    named = _BRAND.search(tidy(text))
    return _BRANDS[named[0]] if named else ""


def read_words(designation: str) -> Wording:
    text = tidy(designation)
    kind = next((kind for pattern, kind in _TYPE_WORDS.items() if re.search(pattern, text)), None)
    suffixes = []
    for pattern, suffix in _SUFFIX_WORDS:
        if said := re.search(rf"\b(?:{pattern})\b", text):
            suffixes.append((said[0], suffix))
            text = _without(said, text)
    text, sizes = _take_sizes(text)
    text = _NOISE.sub(" ", _BRAND.sub(" ", text))
    text = " ".join(re.sub(r"(?<![A-Z\d])[./-]+(?![A-Z\d])", " ", text).split()).strip(" ./+-")
    stated = tuple(size for size in sizes.items() if _SMALLEST_MM <= size[1] <= _LARGEST_MM)
    return Wording(text, brand_named(designation), kind, tuple(suffixes), stated)


def _take_sizes(text: str) -> tuple[str, dict[str, float]]:
    if three := _THREE_SIZES.search(text):
        return _without(three, text), dict(zip(_LABELS, map(float, three.groups()), strict=True))
    labels = "|".join(_LABELS.values())
    first = re.search(rf"\b(?:(?P<label>{labels}) ?{_LENGTH}|{_LENGTH} ?(?:{labels}))\b", text)
    form = (
        r"\b(?:{label}) ?{length}\b" if first and first["label"] else r"(?<![A-Z\d]){length} ?(?:{label})\b"
    )
    sizes = {}
    for field, label in _LABELS.items():
        if stated := re.search(form.format(label=label, length=_LENGTH), text):
            number = stated[1][:-2].strip()
            sizes[field] = float(number) if stated[1].endswith("MM") else inches_mm(number)
            text = _without(stated, text)
    return text, sizes


def _without(match: re.Match[str], text: str) -> str:
    return f"{text[: match.start()]} {text[match.end() :]}"
