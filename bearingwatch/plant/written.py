"""The plant file's text, read. Reading a later text costs little more than what was changed in it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from bearingwatch.errors import InputError
from bearingwatch.files.adapting import adapt, shape_of
from bearingwatch.files.documents import Document
from bearingwatch.files.yaml_lists import Lists, blanked, confirmed, find_lists
from bearingwatch.files.yaml_tree import parse_tree
from bearingwatch.plant.model import PlantFile

Content = dict[str, Any]  # the plant file or a part of it, as plain values in the model's spelling

_LONG_LISTS = ("machines", "sources")  # those that grow with the plant


@dataclass(frozen=True)
class Written:
    """A text whose fields are all valid, each on its own. Later ones share its parts, so change none."""

    text: str
    content: Content
    file: PlantFile
    lists: Lists

    def with_models(self, content: Any) -> Any:
        """Return `content` with our models for the items that we have too. Validation leaves those be."""
        if not isinstance(content, dict):
            return content
        return content | {
            key: [known.get(repr(item), item) for item in content[key]]
            for key, known in self._models.items()
            if isinstance(content.get(key), list)
        }

    @cached_property
    def _models(self) -> dict[str, dict[str, object]]:
        """By `repr`, which unlike `==` tells 1 from true, and one order of fields from another."""
        return {
            key: dict(zip(map(repr, self.content.get(key, ())), getattr(self.file, key), strict=True))
            for key in _LONG_LISTS
        }


def read_written(text: str, name: str, earlier: Written | None = None) -> Written:
    """Return what the text holds, or raise an InputError that names the file, line and field.

    `earlier` changes nothing in the result, but that the two share their like machines and sources.
    """
    if earlier and earlier.text == text:
        return earlier
    try:
        content, lists = _parsed(text, name, earlier)
        file = PlantFile.model_validate(earlier.with_models(content) if earlier else content)
    except (InputError, ValidationError):
        Document(text, name).validate(PlantFile)  # finds the same faults, and knows their lines
        raise
    return Written(text, content, file, lists)


def _parsed(text: str, name: str, earlier: Written | None) -> tuple[Any, Lists]:
    lists = find_lists(text, _LONG_LISTS)
    if earlier and (known := list(_known_items(text, lists, earlier))):
        rest = blanked(text, (lists[key][index] for key, index, _ in known))
        with suppress(InputError):
            tree = parse_tree(rest, name)
            sure = confirmed(lists, rest, tree)
            if all(key in sure for key, _, _ in known):
                content = adapt(tree, shape_of(PlantFile))
                for key, index, item in known:
                    content[key][index] = item
                return content, sure
    tree = parse_tree(text, name)
    return adapt(tree, shape_of(PlantFile)), confirmed(lists, text, tree)


def _known_items(text: str, lists: Lists, earlier: Written) -> Iterator[tuple[str, int, Content]]:
    """Yield the list, place and content of each item that the earlier text has, letter for letter."""
    for key in lists.keys() & earlier.lists.keys():
        texts = (earlier.text[start:end] for start, end in earlier.lists[key])
        by_text = dict(zip(texts, earlier.content[key], strict=True))
        for index, (start, end) in enumerate(lists[key]):
            if item := by_text.get(text[start:end]):
                yield key, index, item
