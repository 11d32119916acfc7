"""The lubrication round."""

from collections import defaultdict
from typing import Annotated

from fastapi import Query, Response

from bearingwatch.api import work
from bearingwatch.api.access import Viewer
from bearingwatch.api.pages.bearing import stored_status
from bearingwatch.api.pages.paging import PageNumber, paged
from bearingwatch.api.pages.rendering import Days, Page, page_router
from bearingwatch.api.schemas.requests import Name
from bearingwatch.storage.fleet import regreasing_due
from bearingwatch.times import DAY_S

router = page_router()

ROUND_DAYS = 7
_PER_PAGE = 150


@router.get("/round")
def round_page(
    _: Viewer, view: Page, days: Days = ROUND_DAYS, area: Annotated[Name, Query()] = "", page: PageNumber = 1
) -> Response:
    now_s, order = view.fmt.now_s, view.index.walking_order
    due = regreasing_due(view.store, view.plant, now_s + days * DAY_S)
    in_area = (each for each in due if area in ("", each.machine.area))
    found = paged(sorted(in_area, key=lambda each: order[each.id]), page, _PER_PAGE)
    points = [
        (stored_status(view, each), work.grease_inside(view.store, each, now_s)) for each in found.items
    ]
    to_bring_g: dict[str | None, float] = defaultdict(float)
    for status, grease in points:
        to_bring_g[grease] += status["grease"]["quantity_g"] or 0.0
    return view.render("round.html", found=found, points=points, to_bring_g=to_bring_g, days=days, area=area)
