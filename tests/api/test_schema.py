"""Schemathesis against our own OpenAPI document: no 500, and every answer is as described."""

import time

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from bearingwatch.measurements import Refusal
from tests.api.site import HOUR, bearing, plant, running_site

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
REAL = {
    "bearing": ["hot", "unheard"],
    "machine": ["fan"],
    "alert_id": [1, 2],
    "event_id": [1],
    "window_id": [1],
}


@pytest.fixture
def filled(tmp_path_factory):
    file = plant(bearing("hot", 2000), {"id": "unheard", "designation": "6205-2RS"})
    with running_site(tmp_path_factory.mktemp("schema"), file) as site:
        site.run("hot", 3, temperature_c=125)
        site.post("/bearings/hot/events", {"kind": "replaced", "time": time.time() - 9000 * HOUR}, expect=201)
        site.post("/windows", {"end": time.time() + HOUR}, expect=201)
        site.monitor.ingest([Refusal("unmapped", "no source", "a/b", b"1")], time.time())
        yield site


def _try(site, operation, mode):
    @settings(max_examples=6, phases=[Phase.generate], suppress_health_check=list(HealthCheck), database=None)
    @given(operation.as_strategy(generation_mode=mode), st.data())
    def check(case, data):
        if mode == schemathesis.GenerationMode.POSITIVE:  # made-up ids would only ever meet a 404
            for name in REAL.keys() & (case.path_parameters or {}).keys():
                case.path_parameters[name] = data.draw(st.sampled_from(REAL[name]))
        case.call_and_validate(base_url="http://localhost", headers={"Host": "localhost"}, checks=CHECKS)

    check()


@pytest.mark.slow
@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode))
def test_every_operation_answers_as_described(filled, mode):
    schema = schemathesis.openapi.from_dict(filled.get("/api/openapi.json").json())
    schema.app = filled.app
    schema.config.generation.update(with_security_parameters=False)
    operations = [found.ok() for found in schema.include(path_regex="^/api/").get_all_operations()]
    assert len(operations) > 20
    for operation in sorted(operations, key=lambda each: each.method == "delete"):  # that retires the machine
        if mode == schemathesis.GenerationMode.POSITIVE or operation.query or operation.body:
            _try(filled, operation, mode)
