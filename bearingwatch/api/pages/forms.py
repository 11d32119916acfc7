"""Reading what people type."""

from collections.abc import AsyncIterator
from typing import Annotated, TypeVar, get_origin

from fastapi import Depends, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData

from bearingwatch.errors import InputError
from bearingwatch.files.numbers import parse_number
from bearingwatch.rules.account import Units, convert

Model = TypeVar("Model", bound=BaseModel)


async def _posted(request: Request) -> AsyncIterator[FormData]:
    async with request.form(max_files=10) as form:
        yield form


# Name it after the caller's role. It is then read only once the caller is known, unlike a declared form.
Posted = Annotated[FormData, Depends(_posted)]


def texts_of(posted: FormData) -> dict[str, str]:
    return {name: value for name, value in posted.items() if isinstance(value, str)}


def filled(model: type[Model], posted: FormData) -> Model:
    """Return the form's fields. An empty one has its default."""
    lists = (name for name, field in model.model_fields.items() if get_origin(field.annotation) is list)
    given = {name: text for name, text in texts_of(posted).items() if text}
    try:
        return model.model_validate(given | {name: posted.getlist(name) for name in lists})
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from None


def number_in(text: str, label: str, unit: str = "", *, has_thousands: bool = True) -> float:
    """Return the field's number, whether written with a point or a comma.

    Where no value `has_thousands`, 1,480 is a decimal and not in doubt.
    """
    try:
        return parse_number(
            text.strip(), unit, None if has_thousands else "comma" if "," in text else "point"
        )
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def metric_number(text: str, label: str, unit: str, units: Units) -> float:
    """Return in `unit` a number that was typed in the site's display unit."""
    zero, one = (convert(each, unit, units)[0] for each in (0, 1))
    number = number_in(text, label, has_thousands="," in text)
    return float(f"{(number - zero) / (one - zero):.9g}")
