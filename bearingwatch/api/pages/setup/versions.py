"""Who changed what in the plant file, and going back to an earlier version."""

from functools import partial

from fastapi import HTTPException, Response

from bearingwatch.api.access import Admin
from bearingwatch.api.context import RowId
from bearingwatch.api.pages.forms import Posted
from bearingwatch.api.pages.paging import PageNumber, read_paged
from bearingwatch.api.pages.rendering import Page, View, go_to, page_router
from bearingwatch.api.pages.setup.differences import LINES_SHOWN, differences, without_secrets
from bearingwatch.plant.editing.draft import revision_of
from bearingwatch.storage.plant_versions import Version, find_version, newest_versions, text_of_version

router = page_router()

_PER_PAGE = 30


@router.get("/setup/versions")
def versions_page(_: Admin, view: Page, page: PageNumber = 1) -> Response:
    found = read_paged(partial(newest_versions, view.store), page, _PER_PAGE)
    return view.render("setup/versions.html", found=found)


@router.get("/setup/versions/{version_id}")
def version_page(_: Admin, view: Page, version_id: RowId) -> Response:
    version = _version(view, version_id)
    before, then = (text_of_version(view.store, each) for each in (version_id - 1, version_id))
    now = view.service.editor.text()
    was, shown = without_secrets(before), without_secrets(then)
    return view.render(
        "setup/version.html",
        shown=version,
        changed=differences(was, shown),
        to_restore=[] if now == then else differences(without_secrets(now), shown),
        is_in_use=now == then,
        revision=revision_of(now),
        lines_shown=LINES_SHOWN,
    )


@router.post("/setup/versions/{version_id}/restore")
def restore_version(account: Admin, view: Page, version_id: RowId, posted: Posted) -> Response:
    version = _version(view, version_id)
    summary = f"Went back to the version of {view.fmt.local(version.time_s):%Y-%m-%d %H:%M}"
    text = text_of_version(view.store, version.id)
    view.service.editor.restore(text, str(posted.get("revision")), account.name, summary)
    return go_to("/setup/versions", "restored")


def _version(view: View, version_id: int) -> Version:
    version = find_version(view.store, version_id)
    if version is None:
        raise HTTPException(404, "the plant file has no such version")
    return version
