"""YAML and JSON documents, read into models with errors that name the file, line and field."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError
from pydantic_core import ErrorDetails

from bearingwatch.errors import FieldPath, InputError, did_you_mean
from bearingwatch.files.adapting import Shape, adapt, shape_of
from bearingwatch.files.dates import parse_moment
from bearingwatch.files.headers import squeeze
from bearingwatch.files.options import AmbiguityError, shown
from bearingwatch.files.text import read_text
from bearingwatch.files.yaml_tree import Mapping, Sequence, parse_tree

_ERRORS_SHOWN = 10
_EXPECTED = {
    "model_type": "lines of the form 'field: value'",
    "dict_type": "lines of the form 'field: value'",
    "list_type": "a list, each item after '- '",
    "tuple_type": "a list, each item after '- '",
    "float_parsing": "a number",
    "float_type": "a number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_parsing": "true or false",
    "string_type": "a text",
}


class Section(BaseModel):
    """A part of a document. A misspelt field is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


def _moment(value: object) -> datetime:
    if isinstance(value, datetime):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    try:
        return parse_moment(str(value).strip())
    except AmbiguityError as error:
        raise ValueError(f"{error}; write the one that is meant, in that form") from None


Moment = Annotated[datetime, PlainValidator(_moment)]  # a date or a time; without offset, local
Model = TypeVar("Model", bound=BaseModel)


class Document:
    """A parsed file that remembers where each field stood."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self._tree = self._data = parse_tree(text, name)

    @classmethod
    def read(cls, path: Path) -> "Document":
        return cls(read_text(path), str(path))

    @property
    def data(self) -> Any:
        """The content as plain values: after `validate`, with the model's spelling and types."""
        return adapt(self._tree, shape_of(Any)) if self._data is self._tree else self._data

    @data.setter
    def data(self, value: Any) -> None:
        self._data = value

    def adapted(self, model: type[BaseModel]) -> Any:
        """Return the content with the model's spelling and types, without validating it."""
        with self.locating():
            return adapt(self._data, shape_of(model))

    def validate(self, model: type[Model]) -> Model:
        """Return the document as `model`, or raise one error that lists what is wrong."""
        if self._data is None:
            raise InputError(f"{self.name}: the file is empty")
        data = self.adapted(model)
        try:
            validated = model.model_validate(data)
        except ValidationError as error:
            found = _causes(error.errors(include_url=False))
            lines = [self.describe(item["loc"], _explain(item, model)) for item in found[:_ERRORS_SHOWN]]
            if len(found) > _ERRORS_SHOWN:
                lines.append(f"and {len(found) - _ERRORS_SHOWN} more")
            raise InputError("\n".join(lines)) from None
        self._data = data
        return validated

    @contextmanager
    def locating(self, *prefix: str | int) -> Iterator[None]:
        """Add the file, line and field to an InputError raised for a field below `prefix`."""
        try:
            yield
        except InputError as error:
            raise InputError(self.describe((*prefix, *error.path), str(error))) from None

    def describe(self, path: FieldPath, problem: str) -> str:
        steps = _field_steps(path)
        field = "".join(f"[{step}]" if isinstance(step, int) else f".{shown(step)[1:-1]}" for step in steps)
        place = f"{self.name}, line {self._line(path)}"
        return f"{place}, {field.removeprefix('.')}: {problem}" if field else f"{place}: {problem}"

    def _line(self, path: FieldPath) -> int:
        """Return the line of the field, or of the nearest field above it that the file has."""
        node, line = self._tree, 1
        for step in path:
            if isinstance(node, Mapping):
                alike = (key for key in node if squeeze(key) == squeeze(str(step)))
                if (key := str(step) if str(step) in node else next(alike, None)) is not None:
                    node, line = node[key], node.lines[key]
            elif isinstance(node, Sequence) and isinstance(step, int) and 0 <= step < len(node):
                node, line = node[step], node.lines[step]
        return line


def validate_fields(model: type[Model], fields: dict[str, Any]) -> Model:
    """Return `model` from fields that stand in no document, such as a table's row."""
    try:
        return model.model_validate(adapt(fields, shape_of(model)))
    except ValidationError as error:
        first = _causes(error.errors(include_url=False))[0]
        raise InputError(_explain(first, model), _field_steps(first["loc"])) from None


def _field_steps(path: FieldPath) -> FieldPath:
    """Leave out the names of a union's members, which pydantic puts among those of the fields."""
    return tuple(step for step in path if isinstance(step, int) or "[" not in step)


def _causes(errors: list[ErrorDetails]) -> list[ErrorDetails]:
    """Leave out that a list is too short where that is only because its items are wrong."""
    parents = {error["loc"][:size] for error in errors for size in range(len(error["loc"]))}
    return [error for error in errors if not (error["type"] == "too_short" and error["loc"] in parents)]


def _explain(error: ErrorDetails, model: type[BaseModel]) -> str:
    kind, given = error["type"], error["input"]
    if kind == "extra_forbidden":
        return _unknown_field(str(error["loc"][-1]), given, _shape_at(model, error["loc"][:-1]))
    if kind == "missing":
        return "this field is required"
    if given is None:
        return "it has no value; give one or remove the line"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"]) or [error["ctx"]["expected"]]
        return f"{shown(given)} is not one of {', '.join(choices)}.{did_you_mean(given, choices)}"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind in _EXPECTED:
        return f"expected {_EXPECTED[kind]}, not {shown(given)}"
    return f"{error['msg'].replace('Input should', 'should')}, not {shown(given)}"


def _unknown_field(key: str, given: object, shape: Shape) -> str:
    if given is None and key.isdigit():
        return "inside { }, a comma ends a number; write decimals with a point"
    if given is None and ":" in key:
        return "put a space after the colon"
    fields = sorted(name for name, _, _ in shape.fields.values())
    return "unknown field." + (did_you_mean(key, fields) or f" Known: {', '.join(fields)}")


def _shape_at(model: type[BaseModel], path: FieldPath) -> Shape:
    shape = shape_of(model)
    for step in path:
        if isinstance(step, int):
            shape = shape.items if shape.items.fields or not shape.fields else shape
        elif squeeze(step) in shape.fields:
            shape = shape.fields[squeeze(step)][1]
        elif not shape.fields and not shape.values.anything:
            shape = shape.values
    return shape
