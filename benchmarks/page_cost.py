"""CPU time of every page with a year of history and with 10,000 bearings, over that with 100 and a day.

python -m benchmarks.page_cost [--both]
"""

import argparse
import time
from contextlib import ExitStack

from fastapi.routing import APIRoute
from fastapi.testclient import TestClient

from bearingwatch.api.app import create_app
from bearingwatch.api.pages.routers import PAGE_ROUTERS
from benchmarks.page_plant import SMALL, TOPIC, running_site

SITES = {"100, a day": (SMALL, 1), "a year": (SMALL, 365), "10,000": (10_000, 1), "both": (10_000, 365)}
ROUNDS = 9
LIMIT = 2.0
_FILES = ("/static/", "/photos/")
_EXAMPLES = {"bearing": "b0", "machine": "m0", "version_id": 2, "row_id": "koyo-rust"}
_VARIANTS = (
    "/?q=m1+b",
    "/?q=6308",
    "/?area=Hall+0",
    "/?health=unknown",
    "/alerts?state=all",
    "/alerts?state=closed",
    "/bearings/b0/charts?days=365",
    "/machines/m0/charts?days=365",
    "/measure?every=1",
    "/setup?q=m1",
    "/setup/new-machine?template=pump",
    "/setup/new-machine?like=m0",
    "/setup/notices/route?name=shift",
    f"/setup/sensors/new?topic={TOPIC}",
)


def addresses(client: TestClient) -> dict[str, str]:
    """Return each page's route with an address of it, so that a new page is measured unasked."""
    job = max(client.get("/api/v1/jobs?machine=m0").json()["items"], key=lambda job: len(job["bearings"]))
    routes = [route for router in PAGE_ROUTERS for route in router.routes if isinstance(route, APIRoute)]
    paths = [
        each.path for each in routes if "GET" in (each.methods or ()) and not each.path.startswith(_FILES)
    ]
    return {
        path: path.format(
            kind="noise" if "symptoms" in path else "regreased", alert_id=job["id"], **_EXAMPLES
        )
        for path in sorted([*paths, *_VARIANTS])
    }


def cost_ms(client: TestClient, address: str) -> float:
    began = time.process_time()
    client.get(address).raise_for_status()
    return 1000 * (time.process_time() - began)


def report(clients: dict[str, TestClient]) -> None:
    """The sites take turns, and each one's fastest round counts."""
    first, *others = clients
    print(f"{'page':38}{first:>12}" + "".join(f"{name:>9}" for name in others))
    pages = [(client, addresses(client)) for client in clients.values()]
    highest = []
    for page in pages[0][1]:
        rounds = [[cost_ms(client, own[page]) for client, own in pages] for _ in range(ROUNDS)]
        small_ms, *large_ms = map(min, zip(*rounds, strict=True))
        highest.append(max(large_ms) / small_ms)
        print(f"{page:38}{small_ms:9.1f} ms" + "".join(f"{each / small_ms:9.2f}" for each in large_ms))
    print(f"{sum(each <= LIMIT for each in highest)} of {len(highest)} take at most {LIMIT:g} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--both", action="store_true", help="also 10,000 bearings with a year of history")
    names = [name for name in SITES if name != "both" or parser.parse_args().both]
    with ExitStack() as stack:
        apps = {
            name: create_app(stack.enter_context(running_site(*SITES[name])), "127.0.0.1") for name in names
        }
        report({name: stack.enter_context(TestClient(app, "http://localhost")) for name, app in apps.items()})


if __name__ == "__main__":
    main()
