"""QR labels, which open a bearing's page at the machine."""

from fastapi import Response

from bearingwatch.api.access import Viewer
from bearingwatch.api.pages.paging import PageNumber, paged
from bearingwatch.api.pages.rendering import Page, bearing_path, page_router

router = page_router()

_PER_PAGE = 42  # two sheets


@router.get("/labels")
def labels_page(
    _: Viewer, view: Page, machine: str = "", bearing: str = "", page: PageNumber = 1
) -> Response:
    plant, index = view.plant, view.index
    on_machine = [each.id for each in index.machine(machine).bearings] if machine else list(plant.assets)
    found = paged([bearing] if bearing else on_machine, page, _PER_PAGE)
    address = plant.file.url or str(view.request.base_url).rstrip("/")
    labels = [(index.asset(each), _qr_code(address + bearing_path(each))) for each in found.items]
    return view.render("labels.html", found=found, labels=labels, address=address)


def _qr_code(address: str) -> str:
    import segno  # not needed to start

    return segno.make_qr(address, error="q").svg_data_uri(omitsize=True)  # a quarter of it may be smudged
