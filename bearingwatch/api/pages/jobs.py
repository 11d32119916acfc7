"""One job, and the forms that act on all its alerts at once."""

from typing import Literal

from fastapi import Response

from bearingwatch.api.access import Technician, Viewer
from bearingwatch.api.context import PathAlert
from bearingwatch.api.pages.alerts import AlertForm, alert_page, apply_form
from bearingwatch.api.pages.forms import Posted, filled
from bearingwatch.api.pages.machine_drawing import drawing_of
from bearingwatch.api.pages.photos import photos_in
from bearingwatch.api.pages.rendering import Page, View, go_to, local_path, machine_path, page_router
from bearingwatch.api.work import now
from bearingwatch.rules.account import word_account
from bearingwatch.storage.alerts import Alert
from bearingwatch.storage.fleet import statuses_of
from bearingwatch.storage.jobs import job_of, open_jobs
from bearingwatch.storage.windows import muting_window

router = page_router()


class JobForm(AlertForm):
    alerts: list[int] = []  # those that the page showed; one that has joined since is left alone


@router.get("/jobs/{alert_id}")
def job_page(account: Viewer, alert: PathAlert, view: Page) -> Response:
    """The job of any of its alerts, so a link keeps working as alerts join and leave."""
    job = job_of(view.store, view.plant, alert)
    if job is None or len(job.bearings) == 1:
        return alert_page(account, job.lead if job else alert, view)
    machine = view.plant.assets[alert.bearing].machine
    causes_from = next((each for each in job.alerts if job.cause in each.account.causes[:1]), job.lead)
    return view.render(
        "job.html",
        job=job,
        machine=machine,
        drawing=drawing_of(
            machine, {each["bearing"]: each["health"] for each in statuses_of(view.store, machine)}
        ),
        causes=causes_from.account.causes,
        seen={each.id: word_account(each.account, view.fmt.units).seen for each in job.alerts},
        window=muting_window(view.store, job.machine, job.lead.bearing, view.fmt.now_s),
    )


@router.post("/jobs/{alert_id}/{action}")
def act_on_job(
    account: Technician,
    alert: PathAlert,
    view: Page,
    action: Literal["acknowledge", "assign", "shelve", "close"],
    posted: Posted,
) -> Response:
    form, jpegs, now_s = filled(JobForm, posted), photos_in(posted), now()
    for each in _shown_and_open(view, alert, form.alerts):
        apply_form(view.service, each, action, form, jpegs, account.name, now_s)
    return go_to(local_path(form.back, machine_path(alert.machine)), action)


def _shown_and_open(view: View, alert: Alert, shown: list[int]) -> list[Alert]:
    """Causes are revised, so the alerts that a page showed may no longer be in one job."""
    jobs = open_jobs(view.store, view.plant, [alert.bearing])
    return [each for job in jobs for each in job.alerts if each.id in shown]
