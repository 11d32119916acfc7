"""YAML as a tree of text that knows its lines.

No value is given a type here. YAML's own guesses turn the designation 0608 into text but 0607 into 391,
`no` into false and 06:30 into 390; the field's type decides instead, in `adapting`.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from bearingwatch.errors import InputError
from bearingwatch.files.options import shown

Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
MAX_DEPTH = 50
MAX_VALUES = 3_000_000  # with aliases expanded; 10,000 bearings of 20 fields are 200,000

_FENCE = re.compile(r"^```.*$", re.M)
_INDENT_OR_GAP = re.compile("^[ \xa0\u3000]+|(?<=[:,-])[\xa0\u3000]", re.M)
_UNPRINTABLE = re.compile("[^\t\n\r -~\x85\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ESCAPED_PAIR = re.compile(r"(?<!\\)\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.I)
_STANDARD_TAG = re.compile(r"!|tag:yaml.org,2002:(str|int|float|bool|null|timestamp|map|seq|merge)")


class Bare(str):
    """A value written without quotes."""

    __slots__ = ()


class Mapping(dict[str, Any]):
    __slots__ = ("lines",)
    lines: dict[str, int]


class Sequence(list[Any]):
    __slots__ = ("lines",)
    lines: list[int]


class _TreeError(Exception):
    """Its arguments are the line and the problem."""


@dataclass(slots=True)
class _Open:
    """A mapping or list whose end has not been read yet."""

    node: Mapping | Sequence
    line: int
    anchor: str | None
    values_before: int
    key: str | None = None
    key_line: int = 0
    merged: list[Mapping] = field(default_factory=list)
    height: int = 0


def tidy(text: str) -> str:
    """Undo what copying from a web page or chat adds. Lines and columns stay where they are."""
    if "\xa0" in text or "\u3000" in text:
        text = _INDENT_OR_GAP.sub(lambda match: " " * len(match[0]), text)
    return _FENCE.sub(lambda match: "#" * len(match[0]), text) if "```" in text else text


def parse_tree(text: str, name: str) -> Any:
    """Return the one document in `text`, or None if there is none."""
    text = tidy(text.removeprefix("\ufeff"))
    if text.lstrip().startswith("{"):  # JSON writes an emoji as two escapes, and YAML as one
        text = _ESCAPED_PAIR.sub(lambda match: bytes.fromhex(match[1] + match[2]).decode("utf-16-be"), text)
    try:
        if odd := _UNPRINTABLE.search(text):
            raise _TreeError(
                text.count("\n", 0, odd.start()) + 1, f"it holds the control character {odd[0]!r}"
            )
        return _Builder().build(Parser(text))
    except yaml.MarkedYAMLError as error:
        line, problem = _explain(error, text.split("\n"))
    except _TreeError as error:
        line, problem = error.args
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: not valid YAML: {error}") from None
    raise InputError(f"{name}, line {line}: {problem}")


def _explain(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if re.match(r"[ -]*\t", lines[index]):
        return index + 1, "it is indented with a tab; YAML takes spaces only"
    problem = f"not valid YAML: {error.problem}"
    if error.context_mark and error.context and error.context_mark.line != index:
        problem += f" ({error.context} from line {error.context_mark.line + 1})"
    if "mapping values" in problem:
        problem += "; check the indentation, and put quotes around a text that holds ': '"
    elif "escape" in problem or "hexdecimal" in problem:
        problem += "; put a path with backslashes in single quotes"
    elif "cannot start any token" in problem:
        problem += "; put quotes around a text that starts with @, % or `"
    return index + 1, problem


class _Builder:
    """Builds from the parser's events, without recursion, so that no nesting can overflow a stack."""

    def __init__(self) -> None:
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # the node, its values and its height
        self._values = 0
        self._root: Any = None

    def build(self, parser: Any) -> Any:
        while (kind := type(event := parser.get_event())) is not yaml.StreamEndEvent:
            line = event.start_mark.line + 1
            if getattr(event, "tag", None) and not _STANDARD_TAG.fullmatch(event.tag):
                # Neither this text nor an alias's is shown, as it may be a password.
                raise _TreeError(line, "a text that begins with '!' is read as a tag; put quotes around it")
            if kind is yaml.ScalarEvent:
                is_bare = not event.style and not (event.tag or "").endswith(("str", "!"))
                self._add(Bare(event.value) if is_bare else event.value, line, event.anchor, 1, 0)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                self._start(Mapping() if kind is yaml.MappingStartEvent else Sequence(), line, event.anchor)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._end()
            elif kind is yaml.AliasEvent:
                if event.anchor not in self._anchors:
                    raise _TreeError(
                        line,
                        "a text with '*' refers to no complete anchor above it; put quotes around it",
                    )
                node, values, height = self._anchors[event.anchor]
                self._add(node, line, None, values, height)
        return self._root

    def _start(self, node: Mapping | Sequence, line: int, anchor: str | None) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise _TreeError(line, f"nested more than {MAX_DEPTH} levels deep")
        if isinstance(node, Mapping):
            node.lines = {}
        else:
            node.lines = []
        self._open.append(_Open(node, line, anchor, self._values))

    def _end(self) -> None:
        done = self._open.pop()
        if isinstance(done.node, Mapping):
            for source in done.merged:
                for key in source:
                    if key not in done.node:
                        done.node[key], done.node.lines[key] = source[key], source.lines[key]
        values, self._values = self._values - done.values_before + 1, done.values_before
        self._add(done.node, done.line, done.anchor, values, done.height + 1)

    def _add(self, node: Any, line: int, anchor: str | None, values: int, height: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise _TreeError(line, f"more than {MAX_VALUES:,} values, counting each alias in full")
        if anchor:
            self._anchors[anchor] = (node, values, height)
        if not self._open:
            if node != "" and self._root is not None:
                raise _TreeError(line, "a second document begins here; remove the '---' above it")
            self._root = self._root if node == "" else node
            return
        parent = self._open[-1]
        if height > parent.height:
            parent.height = height
            if height + len(self._open) > MAX_DEPTH:
                raise _TreeError(line, f"nested more than {MAX_DEPTH} levels deep")
        if isinstance(parent.node, Sequence):
            parent.node.append(node)
            parent.node.lines.append(line)
        elif parent.key is not None:
            _set(parent, parent.node, parent.key, node)
            parent.key = None
        elif isinstance(node, str):
            parent.key, parent.key_line = str(node), line
        else:
            raise _TreeError(
                line, "expected 'field: value'; put quotes around a text that starts with { or ["
            )


def _set(parent: _Open, mapping: Mapping, key: str, node: Any) -> None:
    if key == "<<":
        sources = node if isinstance(node, Sequence) else [node]
        if not all(isinstance(source, Mapping) for source in sources):
            raise _TreeError(parent.key_line, "'<<' takes an alias of a mapping, such as *defaults")
        parent.merged += sources
    elif key in mapping:
        raise _TreeError(
            parent.key_line,
            f"{shown(key)} is given twice, here and on line {mapping.lines[key]}; "
            "remove one, or begin a new list item with '- '",
        )
    else:
        mapping[key], mapping.lines[key] = node, parent.key_line
