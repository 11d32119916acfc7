"""The two requests that InfluxDB 1, 2 and 3 share: /write and /query."""

import json
import re
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from bearingwatch.errors import printable
from bearingwatch.storage.influx.address import PASSWORD_VARIABLE, TOKEN_VARIABLE, InfluxAddress

_TIMEOUT_MS = 30_000
_QUERY_TIMEOUT_MS = 600_000  # deleting years of points
_ABOUT_THE_LINES = (400, 422)
_TOO_LARGE = 413
_SEARCH_REQUESTS = 200  # spent on finding the refused lines of one write, where the others are stored anyway


class InfluxError(Exception):
    """A request failed. `reason` is InfluxDB's own, and empty if something else answered.

    `by_line` holds the reason for each line, counted from 1, where InfluxDB 3 has stored the others.
    """

    def __init__(self, message: str, status: int = 0, reason: str = "") -> None:
        super().__init__(message)
        self.status, self.reason = status, reason
        self.by_line: dict[int, str] = {}


class RefusedLines(NamedTuple):
    lines: int
    reason: str
    line: str  # for several, the first of the group that held them


class InfluxClient:
    def __init__(self, address: InfluxAddress) -> None:
        from influxdb_client import InfluxDBClient  # slow to load

        self.address = address
        self.created_database = False  # set when a write found none
        self._client = InfluxDBClient(
            address.url,
            f"{address.username}:{address.secret}" if address.username else address.secret,
            auth_basic=bool(address.username),
            timeout=_TIMEOUT_MS,
            ssl_ca_cert=address.ca_file,
        )

    def close(self) -> None:
        self._client.close()

    def write(self, lines: Sequence[str]) -> list[RefusedLines]:
        """Store every line that InfluxDB takes, and return the others. Raises if a later try may help."""
        refused, groups, requests = [], deque([lines] if lines else []), 0
        while groups:
            group, requests = groups.popleft(), requests + 1
            try:
                self._write(group)
            except InfluxError as error:
                if error.status != _TOO_LARGE and not (error.status in _ABOUT_THE_LINES and error.reason):
                    raise
                partial = re.search(r"partial write.*dropped=([1-9]\d*)", error.reason, re.DOTALL)
                dropped = int(partial[1]) if partial else 1
                if error.by_line and all(0 < number <= len(group) for number in error.by_line):
                    refused += [RefusedLines(1, why, group[at - 1]) for at, why in error.by_line.items()]
                elif dropped >= len(group) or (partial and requests > _SEARCH_REQUESTS):
                    refused.append(RefusedLines(dropped, error.reason or str(error), group[0]))
                else:
                    groups += group[: len(group) // 2], group[len(group) // 2 :]
        return refused

    def query(self, statement: str) -> list[dict[str, Any]]:
        """Run one InfluxQL statement and return its series."""
        form = "application/x-www-form-urlencoded"
        _, body = self._post(
            "/query", form, post_params=[("q", statement)], _request_timeout=_QUERY_TIMEOUT_MS
        )
        try:
            result = json.loads(body)["results"][0]
        except (ValueError, LookupError, TypeError):
            raise self._not_influx() from None
        if "error" in result:
            raise InfluxError(f"InfluxDB at {self.address} says: {self._plain(result['error'])}")
        return list(result.get("series", []))

    def _write(self, lines: Sequence[str]) -> None:
        body = "\n".join(lines).encode(errors="replace")
        try:
            status, _ = self._post("/write", "text/plain; charset=utf-8", body=body)
        except InfluxError as error:
            if error.status != 404 or not error.reason:
                raise
            self._create_database()
            status, _ = self._post("/write", "text/plain; charset=utf-8", body=body)
        if status != 204:
            raise self._not_influx()

    def _create_database(self) -> None:
        try:
            self.query(f'CREATE DATABASE "{self.address.database}"')
        except InfluxError as error:
            name = self.address.database
            raise InfluxError(
                f"create the database or bucket '{name}', which we could not: {error}"
            ) from None
        self.created_database = True

    def _post(self, path: str, content_type: str, **request: Any) -> tuple[int, bytes]:
        from influxdb_client.rest import ApiException
        from urllib3.exceptions import HTTPError

        try:
            response = self._client.api_client.call_api(
                path,
                "POST",
                query_params=[("db", self.address.database), ("precision", "ns"), ("epoch", "ns")],
                header_params={"Content-Type": content_type},
                _preload_content=False,
                _return_http_data_only=True,
                **request,
            )
            return response.status, response.data
        except ApiException as error:
            if error.status:
                raise self._answered(error.status, error.body) from None
            cause = error.reason
        except (HTTPError, OSError) as error:
            cause = error.__cause__ or error
        raise InfluxError(f"cannot reach InfluxDB at {self.address}: {self._plain(cause)}")

    def _answered(self, status: int, body: bytes | None) -> InfluxError:
        reason, by_line = "", {}
        with suppress(ValueError, LookupError, AttributeError, TypeError):
            answer = json.loads(body or b"")
            reason = self._plain(answer.get("error") or answer["message"])
            details = answer["data"]  # version 3 only
            if isinstance(details, list):
                by_line = {int(each["line_number"]): self._plain(each["error_message"]) for each in details}
                details = details[0]
            reason += f": {self._plain(details['error_message'])}"
        message = f"InfluxDB at {self.address} answered {status}: {reason}".rstrip(": ")
        if status in (401, 403):
            message += f"; check {PASSWORD_VARIABLE if self.address.username else TOKEN_VARIABLE}"
        error = InfluxError(message, status, reason)
        error.by_line = by_line
        return error

    def _not_influx(self) -> InfluxError:
        return InfluxError(f"the server at {self.address.url} does not answer as InfluxDB does")

    def _plain(self, text: object) -> str:
        """Return another program's words as one short line, without our secret."""
        line = str(text).replace(self.address.secret, "***") if self.address.secret else str(text)
        line = printable(line)
        return line if len(line) <= 500 else f"{line[:400]} ... {line[-90:]}"
