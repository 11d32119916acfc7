"""Whether the service works, for probes and for Prometheus."""

from collections.abc import Iterator

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from bearingwatch.api.access import Viewer
from bearingwatch.api.context import Site, Store
from bearingwatch.service.vitals import Vitals, vitals_of

router = APIRouter(tags=["health"])


@router.get("/healthz", responses={503: {"description": "Messages are not being counted."}})
async def health(service: Site) -> JSONResponse:
    """200 while the collector is subscribed and its messages are being stored."""
    problem = service.pipeline.problem
    return JSONResponse(
        {"status": "failing" if problem else "ok", "problem": problem}, 503 if problem else 200
    )


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(_: Viewer, service: Site, store: Store) -> Response:
    """Figures in Prometheus's text format."""
    registry = CollectorRegistry()
    registry.register(_VitalsCollector(vitals_of(service, store)))
    ProcessCollector(registry=registry)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


class _VitalsCollector(Collector):
    def __init__(self, vitals: Vitals) -> None:
        self._vitals = vitals

    def collect(self) -> Iterator[Metric]:
        vitals = self._vitals
        yield CounterMetricFamily(
            "bearingwatch_messages", "Messages stored since the start.", vitals.messages
        )
        for name, meaning, value in (
            ("up", "1 while messages are being counted.", vitals.problem is None),
            ("ingest_lag_seconds", "From the last batch's arrival to its commit.", vitals.lag_s),
            ("waiting_messages", "Received and not yet judged.", vitals.waiting_messages),
            ("waiting_waveforms", "Stored and not yet analysed.", vitals.waiting_waveforms),
            (
                "plant_file_refused",
                "1 while a changed plant file is refused.",
                vitals.plant_refusal is not None,
            ),
        ):
            yield GaugeMetricFamily(f"bearingwatch_{name}", meaning, float(value))
        for kind, name, meaning, label, values in (
            (CounterMetricFamily, "refusals", "Messages and items kept aside.", "cause", vitals.refusals),
            (GaugeMetricFamily, "outbox_depth", "Entries waiting to be sent.", "outbox", vitals.outboxes),
            (GaugeMetricFamily, "bearings", "Bearings by health.", "health", vitals.bearings),
        ):
            family = kind(f"bearingwatch_{name}", meaning, labels=[label])
            for key, count in values.items():
                family.add_metric([key], count)
            yield family
