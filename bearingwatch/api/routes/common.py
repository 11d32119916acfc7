"""What the JSON routes share."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

import msgspec
from fastapi import APIRouter, Request, Response

from bearingwatch.api.context import LARGEST_ID
from bearingwatch.api.schemas.replies import Problem
from bearingwatch.api.schemas.requests import Paging, Period
from bearingwatch.errors import InputError
from bearingwatch.plant.assets import Plant
from bearingwatch.times import parse_time

API_ROOT = "/api/v1"
Item = TypeVar("Item")


class Reply(Response):
    """Sent as it is: a route's `response_model` describes it, and the tests hold it to that."""

    media_type = "application/json"

    def render(self, content: Any) -> bytes:
        return msgspec.json.encode(content)


def api_router(tag: str) -> APIRouter:
    failures = {
        "4XX": "Refused; `detail` says why.",
        "503": "The store cannot be written, as on a full disk.",
    }
    return APIRouter(
        prefix=API_ROOT,
        tags=[tag],
        responses={code: {"model": Problem, "description": text} for code, text in failures.items()},
    )


def page(request: Request, items: Sequence[Any], cursor: object | None, **more: object) -> Reply:
    """Return one page. With a cursor, `next` is this request again from there."""
    query = urlencode({**request.query_params, "cursor": cursor})
    path = quote(request.scope["path"])
    return Reply({"items": items, "next": None if cursor is None else f"{path}?{query}", **more})


def page_of(
    request: Request, query: Paging, whole: Sequence[Item], as_json: Callable[[Item], Any], **more: object
) -> Reply:
    """Return one page of a list that is at hand whole."""
    start = row_in(query.cursor)
    end = start + query.limit
    return page(request, list(map(as_json, whole[start:end])), end if end < len(whole) else None, **more)


def as_download(plant: Plant, name: str) -> dict[str, str]:
    """Return the header that has a browser save the reply."""
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(f'{plant.site}-{name}')}"}


def not_a_cursor(cursor: str) -> InputError:
    return InputError(f"'{cursor[:60]}' is not the cursor of an earlier page")


def row_in(cursor: str) -> int:
    """Return the row or offset that a cursor stands for; 0 for none."""
    if cursor and not (cursor.isdecimal() and int(cursor) <= LARGEST_ID):
        raise not_a_cursor(cursor)
    return int(cursor or 0)


def bounds_of(period: Period) -> tuple[float, float]:
    start_s = -inf if period.start is None else parse_time(period.start)
    end_s = inf if period.end is None else parse_time(period.end)
    if end_s <= start_s:
        raise InputError("end must be after start")
    return start_s, end_s
