"""What differs between two texts of the plant file. One written by hand may hold a route's password."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import unified_diff
from itertools import islice

import yaml

from bearingwatch.files.headers import squeeze
from bearingwatch.plant.editing.places import Place, places_in
from bearingwatch.plant.editing.text import like_ends

LINES_SHOWN = 400
_CONTEXT = 2
_SECRET_FIELDS = ("to", "webhook", "secret")
_HIDDEN = "(hidden)"
# For comments, and for a text too broken to have fields.
_LOOKS_SECRET = re.compile(r"""(?<!url: )(?<!url: ")(?<!url": ")\b\w+://\S+|(?<=secret:) +[^\s(].*""", re.I)
# These hold no route, and nearly all the text of a large plant.
_LONG_LIST = re.compile(r"(?<=\n)((?:machines|sources):\r?\n(?:[ #-].*\n|\r?\n)*+)")


def without_secrets(text: str) -> list[str]:
    """Return the lines, with the values of secret fields hidden."""
    for parts in (_LONG_LIST.split(f"\n{text}\n"), [f"\n{text}\n"]):
        with suppress(yaml.YAMLError, ValueError, RecursionError):
            parts[::2] = map(_hidden, parts[::2])
            return "".join(parts)[1:-1].splitlines()
    return text.splitlines()


def differences(old: list[str], new: list[str]) -> list[str]:
    """Return the lines of a unified diff, and one more than are shown if there are more."""
    start, end = like_ends(old, new)  # difflib would take seconds over those of a large plant
    old, new = (each[max(start - _CONTEXT, 0) : len(each) - end + _CONTEXT] for each in (old, new))
    lines = islice(unified_diff(old, new, lineterm="", n=_CONTEXT), 2, 3 + LINES_SHOWN)
    return [_LOOKS_SECRET.sub(_HIDDEN, line) for line in lines]


def _hidden(text: str) -> str:
    for place in reversed(list(_secret_places(places_in(text)))):
        text = text[: place.start] + _HIDDEN + text[place.end :]
    return text


def _secret_places(place: Place | None) -> Iterator[Place]:
    for entry in place.entries if place else ():
        if entry.key and squeeze(entry.key.text) in _SECRET_FIELDS:
            yield entry.value
        else:
            yield from _secret_places(entry.value)
