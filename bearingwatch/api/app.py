"""The web application."""

from collections.abc import Collection

from fastapi import Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse
from fastapi_offline import FastAPIOffline
from starlette.middleware.gzip import GZipMiddleware

from bearingwatch import __version__
from bearingwatch.api.access import Access, check_origin
from bearingwatch.api.failures import EXPECTED, failure_of
from bearingwatch.api.guards import Guards
from bearingwatch.api.pages.rendering import failure_page
from bearingwatch.api.pages.routers import PAGE_ROUTERS
from bearingwatch.api.plant_index import PlantIndex
from bearingwatch.api.routes import alerts, bearings, engineering, exports, health, jobs, plan, plant, site
from bearingwatch.service.site import Service

API_ROUTERS = [
    module.router for module in (health, bearings, alerts, jobs, plan, engineering, site, plant, exports)
]
_FOR_PROGRAMS = ("/api/", "/healthz", "/metrics")


def create_app(service: Service, host: str, other_host_names: Collection[str] = ()) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Bearingwatch",
        version=__version__,
        description="Names end in their unit. Times are RFC 3339. What is not known is null, never 0.",
        docs_url="/api/docs",
        redoc_url=None,
        openapi_url="/api/openapi.json",
        static_url="/api/docs/static",
        swagger_ui_oauth2_redirect_url="/api/docs/oauth2-redirect",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        dependencies=[Depends(check_origin)],
        exception_handlers=dict.fromkeys(EXPECTED, _answer_failure),
    )
    app.state.service, app.state.access = service, Access(host, other_host_names)
    app.state.index = PlantIndex(service.plant)
    app.add_middleware(GZipMiddleware, compresslevel=4)
    app.add_middleware(Guards)
    for router in (*API_ROUTERS, *PAGE_ROUTERS):
        app.include_router(router)
    return app


async def _answer_failure(request: Request, error: Exception) -> Response:
    failure = failure_of(error)
    if not request.scope["path"].startswith(_FOR_PROGRAMS):
        return failure_page(request, failure)
    return JSONResponse({"detail": failure.detail}, failure.status, failure.headers)
