"""The HTTP routes, from the server's own OpenAPI description."""

from typing import Any

from fastapi import FastAPI

from bearingwatch.api.app import API_ROUTERS
from scripts.reference import markdown

_PAGING = ("limit", "cursor")  # the page explains these once


def table() -> str:
    app = FastAPI()
    for router in API_ROUTERS:
        app.include_router(router)
    described = app.openapi()
    rows = [
        (f"`{method.upper()} {path}`", route["description"] + _inputs(route, described))
        for path, methods in described["paths"].items()
        for method, route in methods.items()
    ]
    return markdown.table(("Route", "Gives or does"), rows)


def _inputs(route: dict[str, Any], described: dict[str, Any]) -> str:
    query = [each["name"] for each in route.get("parameters", ()) if each["in"] == "query"]
    schema = route.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})
    model = described["components"]["schemas"].get(schema.get("$ref", "").rpartition("/")[2], {})
    inputs = {"Query": [name for name in query if name not in _PAGING], "Body": model.get("properties")}
    return "".join(f" {place}: {markdown.names(found)}." for place, found in inputs.items() if found)
