"""New content written into a document's text, so that every other character stays as it is.

A library that loads and dumps the whole file would indent it anew, and drop the comment above a machine
together with the machine before it.
"""

import json
import re
from collections.abc import Iterator
from datetime import date
from difflib import SequenceMatcher
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from bearingwatch.files.headers import squeeze
from bearingwatch.files.yaml_lists import Lists, Span, blanked
from bearingwatch.plant.editing.places import Entry, Place, places_in

_NEEDS_NO_QUOTES = re.compile(r"[^\W\d]([\w ./+()-]*[\w)])?|\d{4}-\d\d-\d\d")
_KEYWORDS = frozenset({"null", "true", "false", "yes", "no", "on", "off", "y", "n"})
_COLON = re.compile(r"\s*:")


class _Splice(NamedTuple):
    start: int
    end: int
    text: str = ""


class _Item(NamedTuple):
    """A field or list item of the new content, and the entry that it has in the text."""

    key: str | None
    new: Any
    entry: Entry | None = None
    old: Any = None


def rewritten(text: str, old: Any, new: Any, lists: Lists) -> str:
    """Return `text`, whose content is `old`, with the content `new`.

    A value that an alias repeats changes in both places, and a field that comes from `<<` cannot be taken
    out. So read the result again before you rely on it. Of `lists`, only the items near a change are parsed.
    """
    text = text if text.endswith("\n") or not text else text + "\n"
    writer, root = _Writer(text), places_in(blanked(text, _untouched(lists, old, new)))
    if root is None:
        return text + writer.block(new, 0)
    parts, done = [], 0
    for start, end, inserted in sorted(
        writer.changed(Entry(0, None, root), old, new), key=lambda each: each[:2]
    ):
        parts += [text[done:start], inserted]
        done = max(done, end)
    return "".join(parts) + text[done:]


def _untouched(lists: Lists, old: Any, new: Any) -> Iterator[Span]:
    """Yield the items that stay, and after which nothing can come to be written."""
    for key, spans in lists.items():
        if isinstance(new.get(key), list):
            head, tail = like_ends(old[key], new[key])
            yield from spans[:head][:-1]
            yield from spans[len(spans) - tail : -1]


class _Writer:
    def __init__(self, text: str) -> None:
        self._text = text
        self._is_json = re.match(r'\s*\{\s*["}]', text) is not None

    def changed(self, entry: Entry, old: Any, new: Any, in_brackets: bool = False) -> Iterator[_Splice]:
        if old == new:
            return
        place = entry.value
        items = _paired(place, old, new)
        if not any(item.entry for item in items):
            yield from self._replaced(entry, new, in_brackets)
            return
        for item in items:
            if item.entry:
                yield from self.changed(item.entry, item.old, item.new, place.in_brackets)
        kept = {id(item.entry) for item in items} | {id(each) for each in place.entries if _is_merge(each)}
        if place.in_brackets:
            yield from self._between_commas(place, items, kept)
        else:
            yield from self._between_lines(place, items, kept)

    def _replaced(self, entry: Entry, new: Any, in_brackets: bool) -> Iterator[_Splice]:
        place = entry.value
        colon = entry.key and _COLON.match(self._text, entry.key.end)
        if not colon:
            yield _Splice(place.start, place.end, self._inline(new))
            return
        below, is_inline = self._next_line(place.end), in_brackets or not _takes_lines(new)
        has_lines = place.kind != "value" and not place.in_brackets  # then a comment may follow the colon
        yield _Splice(
            colon.end(), colon.end() if has_lines else place.end, f" {self._inline(new)}" * is_inline
        )
        start = place.entries[0].start - self._column(place.entries[0].start) if has_lines else below
        if has_lines or not is_inline:
            yield _Splice(start, below, "" if is_inline else self.block(new, self._column(entry.start) + 2))

    def _between_lines(self, place: Place, items: list[_Item], kept: set[int]) -> Iterator[_Splice]:
        for entry in place.entries:
            if id(entry) not in kept:
                line = entry.start - self._column(entry.start)
                if self._text[line : entry.start].strip():  # the dash of its list item stays
                    yield _Splice(entry.start, entry.value.end)
                else:
                    yield _Splice(line, self._next_line(entry.value.end))
        first = place.entries[0]
        column = self._column(first.start)
        at = first.start - column if place.kind == "list" else self._next_line(first.value.end)
        for item in items:
            if item.entry:
                at = self._next_line(item.entry.value.end)
            else:
                yield _Splice(at, at, self.block(_alone(item), column))

    def _between_commas(self, place: Place, items: list[_Item], kept: set[int]) -> Iterator[_Splice]:
        entries = place.entries
        last = max(index for index, entry in enumerate(entries) if id(entry) in kept)
        for index, entry in enumerate(entries):
            if index > last:
                yield _Splice(entries[index - 1].value.end, entry.value.end)
            elif id(entry) not in kept:
                yield _Splice(entry.start, entries[index + 1].start)
        first = next(entry for entry in entries if id(entry) in kept)
        is_spread = "\n" in self._text[place.start : entries[-1].start]
        comma = ",\n" + " " * self._column(first.start) if is_spread else ", "
        after = None
        for item in items:
            if item.entry:
                after = item.entry.value.end
            elif after is None:
                yield _Splice(first.start, first.start, self._inline(_alone(item))[1:-1] + comma)
            else:
                yield _Splice(after, after, comma + self._inline(_alone(item))[1:-1])

    def block(self, value: Any, column: int) -> str:
        """Return a mapping or list as whole lines."""
        margin, lines = " " * column, []
        if isinstance(value, dict):
            for key, inner in value.items():
                rest = (
                    f"\n{self.block(inner, column + 2)}"
                    if _takes_lines(inner)
                    else f" {self._inline(inner)}\n"
                )
                lines.append(f"{margin}{self._inline(key)}:{rest}")
            return "".join(lines)
        for item in value:
            is_mapping = isinstance(item, dict) and item
            rest = self.block(item, column + 2)[column + 2 :] if is_mapping else f"{self._inline(item)}\n"
            lines.append(f"{margin}- {rest}")
        return "".join(lines)

    def _inline(self, value: Any) -> str:
        if isinstance(value, dict):
            pairs = (f"{self._inline(str(key))}: {self._inline(inner)}" for key, inner in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(self._inline, value))}]"
        if isinstance(value, date):
            value = value.isoformat()
        if not isinstance(value, str):
            return json.dumps(value)
        if not self._is_json and _NEEDS_NO_QUOTES.fullmatch(value) and value.lower() not in _KEYWORDS:
            return value
        if not self._is_json and value.isprintable():
            return "'" + value.replace("'", "''") + "'"
        return f'"{"".join(map(self._escaped, value))}"'

    def _escaped(self, character: str) -> str:
        if character.isprintable() or self._is_json or ord(character) <= 0xFFFF:
            return json.dumps(character, ensure_ascii=not character.isprintable())[1:-1]
        return f"\\U{ord(character):08x}"

    def _column(self, offset: int) -> int:
        return offset - self._text.rfind("\n", 0, offset) - 1

    def _next_line(self, offset: int) -> int:
        return self._text.index("\n", offset) + 1


def _paired(place: Place, old: Any, new: Any) -> list[_Item]:
    """Return what must stand in the place, in order. Nothing, if it is of another kind than before."""
    if place.kind == "mapping" and isinstance(old, dict) and isinstance(new, dict):
        keys = {entry.key.text: entry for entry in place.entries if entry.key}
        loosely = {squeeze(key): entry for key, entry in keys.items() if key not in old}  # spelt otherwise
        written = {key: keys.get(str(key)) or loosely.get(squeeze(str(key))) for key in old}
        return [
            _Item(key, value, written.get(key), old.get(key))
            for key, value in new.items()
            if written.get(key) or key not in old or old[key] != value  # else `<<` goes on giving it
        ]
    if place.kind == "list" and isinstance(old, list) and isinstance(new, list):
        was = _earlier_places(old, new)
        return [
            _Item(None, value, place.entries[was[index]], old[was[index]])
            if index in was
            else _Item(None, value)
            for index, value in enumerate(new)
        ]
    return []


def _earlier_places(old: list[Any], new: list[Any]) -> dict[int, int]:
    """Return the index that an item had, by the one that it has now."""
    head, tail = like_ends(old, new)
    was = {index: index for index in range(head)}
    was |= {len(new) - back: len(old) - back for back in range(1, tail + 1)}
    before, after = ([*map(_identity, items[head : len(items) - tail])] for items in (old, new))
    for _, *bounds in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        old_start, old_end, new_start, new_end = (head + each for each in bounds)
        was.update(zip(range(new_start, new_end), range(old_start, old_end), strict=False))
    return was


def like_ends(old: list[Any], new: list[Any]) -> tuple[int, int]:
    """Return how many items at the start are as they were, and how many of the others at the end."""
    head = sum(takewhile(bool, map(eq, old, new)))
    return head, sum(takewhile(bool, map(eq, reversed(old[head:]), reversed(new[head:]))))


def _identity(item: Any) -> str:
    return repr(item.get("id") or item.get("name") or item if isinstance(item, dict) else item)


def _is_merge(entry: Entry) -> bool:
    return entry.key is not None and entry.key.text == "<<"


def _alone(item: _Item) -> Any:
    return [item.new] if item.key is None else {item.key: item.new}


def _takes_lines(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(isinstance(item, dict) for item in value)
    return isinstance(value, dict) and bool(value)
