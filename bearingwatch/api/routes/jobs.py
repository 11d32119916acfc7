"""Jobs: alerts gathered by their cause."""

from typing import Annotated

from fastapi import Query, Request

from bearingwatch.api.access import Viewer
from bearingwatch.api.context import Index, Store
from bearingwatch.api.routes.common import Reply, api_router, page_of
from bearingwatch.api.schemas import replies
from bearingwatch.api.schemas.requests import JobsQuery
from bearingwatch.storage.jobs import Job, open_jobs

router = api_router("jobs")


@router.get("/jobs", response_model=replies.Page[replies.Job])
def list_jobs(
    _: Viewer, request: Request, index: Index, store: Store, query: Annotated[JobsQuery, Query()]
) -> Reply:
    """What is to be done, most urgent first. One cause that several bearings feel is one job."""
    around = [index.machine(query.machine).bearings[0].id] if query.machine else None
    found = [job for job in open_jobs(store, index.plant, around) if job.standing]
    return page_of(request, query, found, Job.as_json)
