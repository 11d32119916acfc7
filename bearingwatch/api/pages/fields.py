"""Fields of the plant file as the inputs of a form."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from bearingwatch.errors import InputError
from bearingwatch.files.numbers import parse_number
from bearingwatch.files.text import one_line
from bearingwatch.files.units import unit_of_field
from bearingwatch.plant.editing.draft import Content

Typed = dict[str, str]  # what a form holds, by the input's name
BY_HAND = "(as written in the plant file)"  # stands for a value that one input cannot show
_LONGEST_TEXT = 200


class Field(NamedTuple):
    name: str
    label: str
    kind: Literal["text", "number", "date", "choice", "switch"] = "text"
    unit: str = ""  # as shown; what is typed is converted to the one that the name ends in
    hint: str = ""
    choices: Mapping[str, str] = {}  # the first is what an absent field means


class FieldError(InputError):
    """Its path is the name of the input."""

    def __init__(self, message: str, input_name: str) -> None:
        super().__init__(message, (input_name,))


def typed_from(fields: Iterable[Field], part: Content, prefix: str = "") -> Typed:
    return {prefix + field.name: _shown(field, part.get(field.name)) for field in fields}


def changes_in(fields: Iterable[Field], typed: Typed, part: Content, prefix: str = "") -> Content:
    """Return the values of the inputs that were changed; None for an emptied one.

    So a field that was not touched stays as it was written.
    """
    changes = {}
    for field in fields:
        name, before = prefix + field.name, _shown(field, part.get(field.name))
        text = typed.get(name, "" if field.kind == "switch" else before)  # a box without its tick is not sent
        if one_line(text) != one_line(before):
            try:
                changes[field.name] = _value(field, one_line(text))
            except InputError as error:
                raise FieldError(str(error), name) from None
    return changes


def _shown(field: Field, value: Any) -> str:
    if field.kind == "switch":
        return "on" if value else ""
    if value is None:
        return next(iter(field.choices), "")
    if isinstance(value, dict | list):
        return BY_HAND
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _value(field: Field, text: str) -> Any:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"it is longer than {_LONGEST_TEXT} characters")
    if not text or field.kind == "switch":
        return bool(text) or None
    if field.kind != "number":
        return text
    number = parse_number(text, unit_of_field(field.name))
    return int(number) if number.is_integer() else number
