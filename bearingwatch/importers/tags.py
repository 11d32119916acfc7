"""What a column title or historian tag, such as `North/Fan 1 DE/Temp (°F)`, stands for."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bearingwatch.errors import InputError
from bearingwatch.files.headers import fold, squeeze
from bearingwatch.files.names import meaning_of_words, words_of
from bearingwatch.files.units import conversion, is_unit, unit_of_field
from bearingwatch.importers.directory import BEARING_NAMES, MACHINE_NAMES, Directory, Owner
from bearingwatch.plant.sources import MACHINE_WIDE

SENSOR_NAMES = (*BEARING_NAMES, "sensor", "sensor id", "device", "device id")
AXIS_NAMES = ("axis", "direction")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LABEL = re.compile(r'([^\s,=:"]+) ?[=:] ?(?:"([^"]*)"|((?:\\.|[^,])*))')
# What Ignition, Home Assistant, WinCC and iFIX put around the name that a person chose.
_WRAPPING = re.compile(r"^\[[^\[\]]*\](?=\w)|^sensor\.|\s*Value ?Y$|\.F_CV$", re.I)
_MOST_FOLDERS = 12


class Tag(NamedTuple):
    owner: Owner | None  # None where another column names the bearing
    quantity: str
    axis: str
    units: tuple[str, ...]  # those stated in the name and beside it

    def fits_owner(self) -> bool:
        """The temperature of a machine with several bearings is that of none of them."""
        return self.owner is None or len(self.owner.assets) == 1 or self.quantity in MACHINE_WIDE


class Labels(NamedTuple):
    """InfluxDB's tags, as in `bearing=fan-1-de,axis=x`, or Grafana's, as in `{bearing: fan-1-de}`."""

    bearing: str
    machine: str
    axis: str
    others: tuple[str, ...]


def bare_name(title: str) -> str:
    return _WRAPPING.sub("", title)


def read_labels(text: str, directory: Directory, renamed: Callable[[str], str]) -> Labels:
    labels = {
        squeeze(key): quoted or bare.replace("\\", "").strip() for key, quoted, bare in _LABEL.findall(text)
    }
    bearing, machine, axis = (
        next((labels.pop(key) for key in map(squeeze, names) if labels.get(key)), "")
        for names in (SENSOR_NAMES, MACHINE_NAMES, AXIS_NAMES)
    )
    named = (value for value in labels.values() if not machine and directory.named(renamed(value)))
    return Labels(bearing or next(named, ""), machine, axis, tuple(labels.values()))


def read_tag(title: str, unit: str, directory: Directory, renamed: Callable[[str], str] = str) -> Tag | None:
    """Return what the title stands for, or None. Every word counts: `temp alarm` is no reading."""
    title, _, braced = bare_name(title[:300]).partition("{")
    labels = read_labels(braced.rstrip("} "), directory, renamed)
    try:
        is_named = labels.bearing or labels.machine
        labelled = directory.find(renamed(labels.bearing), renamed(labels.machine)) if is_named else None
    except InputError:
        return None
    if braced and is_unit(braced):
        unit = braced.strip("} ")
    unit = next(filter(is_unit, _BRACKETED.findall(title)), "") or unit
    title = _BRACKETED.sub(
        lambda match: " " if is_unit(match[1]) or match[1] == "-" else f" {match[1]} ", title
    )
    folders = [match.end() for match in re.finditer(r"[/\\.:|]+", title)][:_MOST_FOLDERS]
    for start in (0, *folders):  # a site or area may come first
        for words in (fold(title[start:]).split("_"), words_of(title[start:])):
            owner, rest = directory.within(words)
            owner = owner or labelled
            if (owner or not start) and (tag := _measuring(owner, rest, unit)):
                return tag._replace(axis=tag.axis or labels.axis.lower())
    return _measuring(None, [title], unit)  # a bearing may be called `c` or `s`


def _measuring(owner: Owner | None, words: Sequence[str], unit: str) -> Tag | None:
    meaning = meaning_of_words(words_of(" ".join(words)), unit)
    if meaning is None or meaning.others:
        return None
    if meaning.unit == "rev/s" and not conversion(unit, unit_of_field(meaning.quantity)):
        unit = ""  # it was Hz
    return Tag(owner, meaning.quantity, meaning.axis, tuple(filter(None, (unit, meaning.unit))))
