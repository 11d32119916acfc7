"""The plan: what cannot wait, what to do at each machine's next stop, and the spares."""

from typing import Annotated

from fastapi import Query, Response

from bearingwatch.api.access import Viewer
from bearingwatch.api.pages.paging import PageNumber, paged
from bearingwatch.api.pages.rendering import Page, page_router
from bearingwatch.api.planning import plan_of, spares_of
from bearingwatch.api.schemas.requests import Name

router = page_router()

_PER_PAGE = 40


@router.get("/plan")
def plan_page(_: Viewer, view: Page, area: Annotated[Name, Query()] = "", page: PageNumber = 1) -> Response:
    lines = plan_of(view.plant, view.store, view.fmt.now_s, area)
    return view.render("plan.html", found=paged(lines, page, _PER_PAGE), spares=spares_of(lines), area=area)
