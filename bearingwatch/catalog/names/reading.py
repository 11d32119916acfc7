"""Read a designation: find the basic number among the words, choose the best way to part it, and apply it."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from bearingwatch.catalog.data_files import index, key_of
from bearingwatch.catalog.names import variants
from bearingwatch.catalog.names.basic import Basic
from bearingwatch.catalog.names.housed import read_housed, read_unit
from bearingwatch.catalog.names.inch import read_cone, read_inch_series, read_tapered_set
from bearingwatch.catalog.names.metric import read_abma, read_american, read_metric
from bearingwatch.catalog.names.suffixes import NOT_UNDERSTOOD, Suffixes, read_suffixes
from bearingwatch.catalog.names.words import Wording, read_words
from bearingwatch.catalog.spec import BearingSpec, noted, with_bore
from bearingwatch.catalog.unknown import partial_spec

_SEPARATORS = " -./+"
_LONGEST_NAME = 32
_PREFIX = re.compile(r"[A-Z]{1,4}\d{0,2}")  # a longer word before a number is no part of its name
_SIZE_TOLERANCE_MM = 0.3

Own = Mapping[str, BearingSpec]  # a user's bearings, by key


class _Reading(NamedTuple):
    """One way to part a designation into a basic number and its suffixes."""

    head: str
    tail: str
    basic: Basic
    suffixes: Suffixes
    is_own: bool

    @property
    def is_exact(self) -> bool:
        return key_of(self.basic.spec.row) == key_of(self.head) and not self.basic.spec.estimated

    @property
    def rank(self) -> tuple[int, ...]:
        is_parted = not self.tail or self.tail[0] in _SEPARATORS
        # What names another bearing or a size is no suffix, so a longer name that takes it in is better.
        loose = sum(map(len, self.suffixes.unknown)) + len(self.suffixes.numbers)
        return -loose, self.is_own, not self.tail, is_parted, self.is_exact


class _UnclearError(Exception):
    """The name could be read as another size than it means."""


def read_designation(designation: str, own: Own, brand: str = "") -> BearingSpec:
    """Return the bearing; where the name leaves something open, `missing` and the notes say what."""
    wording = read_words(designation)
    wording = wording._replace(brand=brand or wording.brand)
    name = " ".join(designation.split())
    try:
        spec = _read(wording, own) or partial_spec(
            name, type=wording.type, brand=wording.brand, **dict(wording.sizes)
        )
        if spec.outside_mm <= spec.bore_mm:
            raise _UnclearError("Its sizes are not in the order bore, outside diameter, width.")
    except _UnclearError as unclear:
        return partial_spec(name, brand=wording.brand, notes=(str(unclear),))
    return spec


def _read(wording: Wording, own: Own) -> BearingSpec | None:
    partial = None
    for before, text in _starts(wording.text):
        if reading := _best_reading(text, wording, own):
            if not reading.basic.spec.missing:
                return _applied(reading, before, wording, own)
            partial = partial or (reading, before)
    return _applied(*partial, wording, own) if partial else None


def _starts(text: str) -> Iterator[tuple[list[str], str]]:
    """Yield the words before each place where the name may begin, and the text from there."""
    words = text.split()
    for at, word in enumerate(words):
        # After letters that we do not know, a number is theirs: SN 608 is a housing, and no 608.
        if not (at and word[0].isdigit() and _PREFIX.fullmatch(words[at - 1])):
            yield words[:at], " ".join(words[at:]).lstrip(_SEPARATORS)


def _best_reading(text: str, wording: Wording, own: Own) -> _Reading | None:
    def parted_at(ends: Iterable[int]) -> list[_Reading]:
        return [
            reading
            for end in ends
            if 1 < end <= _LONGEST_NAME and text[end - 1] not in _SEPARATORS
            for basic, is_own in _basics(text[:end], wording, own)
            if (reading := _reading(text[:end], text[end:], basic, is_own))
        ]

    # Only a user's own bearing can outrank a name that needs no suffix.
    readings = (not own and parted_at([len(text)])) or parted_at(range(len(text) + 1))
    # The first of equals has the shortest head: 6205RZ is a 6205 with a seal, not a 6205R with a shield.
    best = max(readings, key=lambda each: each.rank, default=None)
    for other in readings:
        if best and other.rank == best.rank and _size(other.basic.spec) != _size(best.basic.spec):
            if other.head == best.head:
                makers = f"{best.basic.spec.brand} and {other.basic.spec.brand}"
                raise _UnclearError(f"{makers} mean different sizes by it; add the maker's name.")
            if other.head[len(best.head) :].isdigit():
                ways = f"{best.head}-{best.tail} or {other.head}-{other.tail}"
                raise _UnclearError(f"It could be {ways}; write the hyphen.")
    return best


def _size(spec: BearingSpec) -> tuple[float, float]:
    return spec.bore_mm, spec.outside_mm


def _basics(head: str, wording: Wording, own: Own) -> Iterator[tuple[Basic, bool]]:
    key = key_of(head)
    if spec := own.get(key_of(wording.brand.upper()) + key) or own.get(key):
        yield Basic(spec, is_closed=True), True
    is_tapered = wording.type == "tapered_roller"
    metric = read_metric(head)
    if metric and is_tapered and metric.spec.is_ball:  # cup 3320 is no angular contact bearing
        metric = None
    basic = metric or read_unit(head) or read_abma(head) or read_tapered_set(head) or read_inch_series(head)
    basic = basic or read_cone(head, is_tapered or wording.brand == "Timken")
    housed = [] if basic and not basic.spec.missing else read_housed(head, wording.brand)
    for each in [*housed, *filter(None, (None if housed else basic, read_american(head)))]:
        yield each, False


def _reading(head: str, tail: str, basic: Basic, is_own: bool) -> _Reading | None:
    suffixes = read_suffixes(f"{basic.implies} {tail}", basic.spec, american=basic.american)
    glued = re.split(r"[^A-Z\d]", tail)[0]
    if glued[:1].isdigit() and not (suffixes.seal and re.match("2[B-DEHLNRVZ]", glued)) and glued != "2F":
        return None  # the number goes on, unless two seals follow
    if basic.spec.type == "tapered_roller" and re.search(r"/\D*\d{3}", basic.spec.row):
        cups = [part for part in suffixes.unknown if re.match(r"[A-Z]+\d{4}", part)]
        if re.match("[ABDSX]", glued) or cups or any(map(glued.startswith, suffixes.unknown)):
            return None  # a letter after a cup's number makes it another cup
    if basic.is_closed and any(part in glued for part in suffixes.unknown):
        return None
    if basic.american and (not suffixes.parts or suffixes.parts[0][0] in suffixes.unknown):
        return None
    if is_own and (suffixes.pairing or suffixes.angle_deg or suffixes.special):
        return None
    return _Reading(head, tail, basic, suffixes, is_own)


def _applied(reading: _Reading, before: list[str], wording: Wording, own: Own) -> BearingSpec:
    basic, suffixes = reading.basic, _with_words(reading, wording)
    spec = replace(basic.spec, brand=wording.brand or basic.spec.brand or suffixes.brand)
    if reading.is_own:
        spec = _own_variant(spec, suffixes)
    else:
        typed = key_of(spec.designation if basic.meaning.startswith("ABMA") else reading.head)
        spec = replace(variants.listed_variant(spec, typed, suffixes), brand=spec.brand)
    spec = variants.with_marks(spec, suffixes)
    parts = [(reading.head, "; ".join(filter(None, (basic.meaning, _described(spec))))), *suffixes.parts]
    for number in suffixes.numbers if not spec.missing else ():
        if not (numbered := variants.with_number(spec, number)):
            raise _UnclearError(f"{reading.head} is known, but the {number} after it may mean another size.")
        spec = numbered[0]
        parts.append((number, numbered[1]))
    spec = _as_stated(spec, reading.head, wording)
    if unknown := [*before, *suffixes.unknown]:
        _refuse_a_second_bearing(spec, reading.head, unknown, wording, own)
        spec = noted(
            spec, f"Not understood, and taken to change neither size nor rating: {' '.join(unknown)}."
        )
        parts = [(word, NOT_UNDERSTOOD) for word in before] + parts
    if spec.brand:
        parts.append((spec.brand, "the maker" if wording.brand else "the maker who writes it so"))
    name = (
        basic.spec.designation
        if reading.is_exact or reading.is_own
        else re.sub(r"(?<=[A-Z]) (?=\d{3})", "", reading.head)
    )
    said = "".join(f" {suffix}" for words, suffix in wording.suffixes if words in dict(suffixes.parts))
    return replace(spec, designation=name + reading.tail + said, read_as=tuple(parts))


def _with_words(reading: _Reading, wording: Wording) -> Suffixes:
    """Words such as `sealed` count where no suffix settles the matter."""
    found = reading.suffixes
    for words, suffix in wording.suffixes:
        said = read_suffixes(suffix, reading.basic.spec)
        if (said.seal and not found.seal) or (said.taper and not found.taper):
            parts = (*found.parts, (words, said.parts[0][1]))
            found = replace(found, seal=found.seal or said.seal, taper=found.taper or said.taper, parts=parts)
    return found


def _own_variant(spec: BearingSpec, suffixes: Suffixes) -> BearingSpec:
    if suffixes.design:
        spec = variants.with_design(spec, suffixes.design)
    if not suffixes.seal or spec.sealing != "open":
        return spec
    entry = index().entries.get(key_of(spec.row)) if spec.row in index().sealed else None
    limit_rpm = entry and variants.listed_variant(entry.spec(), spec.row, suffixes).limiting_speed_rpm
    if limit_rpm and spec.limiting_speed_rpm:
        spec = replace(spec, limiting_speed_rpm=min(spec.limiting_speed_rpm, limit_rpm))
    return variants.with_seal(spec, suffixes.seal, has_row=bool(limit_rpm))


def _described(spec: BearingSpec) -> str:
    words = [] if "type" in spec.missing else [spec.type.replace("_", " ") + " bearing"]
    labels = {"bore_mm": "bore", "outside_mm": "outside", "width_mm": "width"}
    words += [
        f"{label} {getattr(spec, field):g} mm" for field, label in labels.items() if field not in spec.missing
    ]
    return ", ".join(words)


def _as_stated(spec: BearingSpec, head: str, wording: Wording) -> BearingSpec:
    """Sizes written beside the name must be its own. A unit's may be its housing's or its shaft's."""
    stated = dict(wording.sizes)
    if spec.missing and spec.missing != ("c_n",) and stated and "c_n" not in spec.missing:
        known = {field: getattr(spec, field) for field in ("type", "bore_mm") if field not in spec.missing}
        return partial_spec(spec.designation, brand=spec.brand, **(stated | known))
    for field in ("bore_mm",) if spec.unit else ("bore_mm", "outside_mm"):
        size_mm = stated.get(field)
        if size_mm and field not in spec.missing and abs(size_mm - getattr(spec, field)) > _SIZE_TOLERANCE_MM:
            bored = with_bore(spec, size_mm) if field == "bore_mm" else None
            if field == "bore_mm" and spec.taper and size_mm < spec.bore_mm:
                continue
            if bored is None:
                raise _UnclearError(f"{head} has {field} {getattr(spec, field):g}, not {size_mm:g}.")
            spec = noted(bored, f"The bore is the {size_mm:g} mm written beside the name, not its usual one.")
    return spec


def _refuse_a_second_bearing(
    spec: BearingSpec, head: str, words: list[str], wording: Wording, own: Own
) -> None:
    for word in words:
        other = _best_reading(word, wording, own) if len(word) > 3 else None
        if other and not other.basic.spec.missing and other.basic.spec.outside_mm != spec.outside_mm:
            raise _UnclearError(f"It names two bearings, {head} and {other.head}; give one.")
