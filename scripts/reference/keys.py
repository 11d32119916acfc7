"""The keys of plant, rule and scenario files.

Names, defaults and choices come from the models, and meanings from keys.yaml. Both list the same keys.
"""

from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Literal, get_args, get_origin

import yaml
from pydantic import BaseModel

from scripts.reference import markdown

Model = type[BaseModel]
MEANINGS = Path(__file__).with_name("keys.yaml")


def tables() -> dict[str, str]:
    written = yaml.safe_load(MEANINGS.read_text("utf-8"))
    by_model = {resolve_name(f"bearingwatch.{name}"): parts for name, parts in written.items()}
    made = {}
    for model, parts in by_model.items():
        listed = {key for rows in parts.values() for keys in rows for key in keys.split()}
        if odd := listed ^ model.model_fields.keys():
            raise ValueError(f"{MEANINGS} and {model.__name__} differ in: {', '.join(sorted(odd))}")
        for name, rows in parts.items():
            cells = [_row(model, keys.split(), meaning, set(by_model)) for keys, meaning in rows.items()]
            made[name] = markdown.table(("Key", "Meaning"), cells)
    return made


def _row(model: Model, keys: list[str], meaning: str, with_own_table: set[Model]) -> tuple[str, str]:
    """What the meaning already names, such as a choice, is not listed again."""
    for key in keys:
        annotation = model.model_fields[key].annotation
        inner = [
            name
            for each in _types_in(annotation)
            if isinstance(each, type) and issubclass(each, BaseModel) and each not in with_own_table
            for name in each.model_fields
        ]
        for label, values in (("Choices", choices_in(annotation)), ("Keys", inner)):
            if any(f"`{value}`" not in meaning for value in values):
                meaning += f" {label}: {markdown.names(values)}."
    return markdown.names(_with_default(model, key) for key in keys), meaning


def choices_in(annotation: Any) -> list[Any]:
    literals = (each for each in _types_in(annotation) if get_origin(each) is Literal)
    return [choice for each in literals for choice in get_args(each)]


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for each in get_args(annotation):
        yield from _types_in(each)


def _with_default(model: Model, key: str) -> str:
    default = model.model_fields[key].default
    if not default or not isinstance(default, str | int | float):
        return key
    return (
        f"{key}: {default:g}"
        if isinstance(default, float)
        else f"{key}: {str(default).replace('True', 'true')}"
    )
