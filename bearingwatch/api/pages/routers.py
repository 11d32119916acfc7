"""All the pages."""

from bearingwatch.api.pages import (
    alerts,
    assets,
    bearing,
    diagnose,
    fleet,
    greasing,
    jobs,
    labels,
    logbook,
    login,
    machine,
    measuring,
    mounting,
    photos,
    plan,
    site,
    today,
    vibration,
)
from bearingwatch.api.pages.setup.routers import SETUP_ROUTERS

PAGE_ROUTERS = [
    module.router
    for module in (
        assets,
        login,
        fleet,
        machine,
        jobs,
        alerts,
        bearing,
        mounting,
        vibration,
        logbook,
        measuring,
        photos,
        diagnose,
        plan,
        today,
        greasing,
        labels,
        site,
    )
] + SETUP_ROUTERS
