"""Today's jobs, and the rounds that are due."""

from fastapi import Response

from bearingwatch.api.access import Viewer
from bearingwatch.api.pages.greasing import ROUND_DAYS
from bearingwatch.api.pages.rendering import Page, page_router
from bearingwatch.api.pages.round_points import round_of
from bearingwatch.storage.alerts import AlertFilter, list_alerts
from bearingwatch.storage.fleet import regreasing_due
from bearingwatch.storage.jobs import Job, open_jobs
from bearingwatch.times import DAY_S

router = page_router()

_ALERTS_FOLLOWED = 60  # the jobs of so many are shown


@router.get("/today")
def today_page(account: Viewer, view: Page, mine: bool = False) -> Response:
    store, now_s = view.store, view.fmt.now_s
    found = list_alerts(
        store, AlertFilter(open=True, assignee=account.name if mine else None), limit=_ALERTS_FOLLOWED
    )
    followed = {alert.id for alert in found.items}
    sections: dict[str, list[Job]] = {"now": [], "soon": [], "gone": [], "shelved": []}
    for job in open_jobs(store, view.plant, {alert.bearing for alert in found.items}):
        if any(alert.id in followed for alert in job.alerts):
            sections[_section_of(job, now_s)].append(job)
    return view.render(
        "today.html",
        sections=sections,
        more=found.next is not None,
        mine=mine,
        greasing_points=len(regreasing_due(store, view.plant, now_s + ROUND_DAYS * DAY_S)),
        measuring_points=sum(each.is_due(now_s) for each in round_of(store, view.index.measured_by_hand)),
        round_days=ROUND_DAYS,
    )


def _section_of(job: Job, now_s: float) -> str:
    lead = job.lead
    if lead.state == "shelved":
        return "shelved"
    if not lead.standing:
        return "gone"
    is_pressing = lead.severity == "warning" and job.due_s < now_s + DAY_S
    return "now" if is_pressing or lead.severity == "critical" else "soon"
