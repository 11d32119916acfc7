"""The HTTP routes, from the server's own OpenAPI description."""

from typing import Any, cast

from bearingwatch.api.app import create_app
from bearingwatch.service.site import Service
from scripts.reference import markdown

_PAGING = ("limit", "cursor")  # the page explains these once


def table() -> str:
    described = create_app(cast(Service, None), "127.0.0.1").openapi()  # describing it needs no service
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
