"""The items of a document's long lists, found by their indentation, so that known ones need no parsing.

Indentation alone can mislead, as in a quoted text of several lines. So `find_lists` only proposes, and
the parser has the last word, in `confirmed`.
"""

import re
from collections.abc import Iterable
from itertools import pairwise

from bearingwatch.files.yaml_tree import MAX_VALUES, Mapping, Sequence

Span = tuple[int, int]  # from the line of an item's dash to the next item or field, with the comments between
Lists = dict[str, list[Span]]  # by their key at the top of the document

_ANCHOR, _ALIAS = re.compile(r"&([\w-]+)", re.ASCII), re.compile(r"\*([\w-]+)", re.ASCII)
_OTHER_LINE_STARTS = ("\r", "\x85", "\u2028", "\u2029", "\ufeff", "%TAG")
_LONGEST_TEXT = 4 * MAX_VALUES  # a longer one is parsed whole, so that its values are counted


def find_lists(text: str, keys: Iterable[str]) -> Lists:
    """Return none for a text in which one item may depend on what stands elsewhere."""
    if len(text) > _LONGEST_TEXT or any(each in text for each in _OTHER_LINE_STARTS):
        return {}
    if set(_ANCHOR.findall(text)) & set(_ALIAS.findall(text)):
        return {}
    return {key: spans for key in keys if (spans := _items(text, key))}


def blanked(text: str, items: Iterable[Span]) -> str:
    """Return the text with these items left empty. All else keeps its offset, though not its line."""
    parts, done = [], 0
    for start, end in sorted(items):
        after_dash = text.index("-", start) + 1
        parts += [text[done:after_dash], "\n".rjust(end - after_dash)]
        done = end
    return "".join(parts) + text[done:]


def confirmed(lists: Lists, text: str, tree: object) -> Lists:
    """Return the lists whose items the parser found at just these places of `text`."""
    if not isinstance(tree, Mapping):
        return {}
    field_lines = set(tree.lines.values())

    def is_confirmed(key: str, spans: list[Span]) -> bool:
        items, start, end = tree.get(key), spans[0][0], spans[-1][1]
        key_start = text.rfind(f"\n{key}:", 0, start) + 1
        return (
            isinstance(items, Sequence)
            and len(items) == len(spans)
            and text.count("\n", 0, key_start) + 1 == tree.lines[key]
            and (end == len(text) or text.count("\n", 0, end) + 1 in field_lines)
        )

    return {key: spans for key, spans in lists.items() if is_confirmed(key, spans)}


def _items(text: str, key: str) -> list[Span]:
    head = re.search(rf"\n{key}:(?: +(?:#.*)?)?\n(?: *(?:#.*)?\n)*( *)-[ \n]", f"\n{text}")
    if head is None:
        return []
    first, margin = head.start(1) - 1, head[1]
    dashes, starts = (f"{margin}- ", f"{margin}-\n"), [first]
    for line in re.compile(rf"\n {{0,{len(margin)}}}[^ \n#]").finditer(text, first):  # none indented further
        starts.append(start := line.start() + 1)
        if not text.startswith(dashes, start):
            return list(pairwise(starts))
    return list(pairwise([*starts, len(text)]))
