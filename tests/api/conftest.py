from contextlib import ExitStack

import pytest
from argon2 import PasswordHasher, profiles

from bearingwatch.storage import accounts
from tests.api.site import bearing, plant, running_site


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Call it with a plant file to get a running Site. Its passwords are hashed cheaply."""
    monkeypatch.setattr(accounts, "_hasher", PasswordHasher.from_parameters(profiles.CHEAPEST))
    with ExitStack() as stack:
        yield lambda file, **options: stack.enter_context(running_site(tmp_path / "data", file, **options))


@pytest.fixture
def site(start):
    """`good` runs well, `hot` has a critical alert, and `dry` is overdue for grease."""
    site = start(
        plant(
            bearing("good", designation="6205", radial_load_n=900),
            bearing("hot"),
            bearing("dry", 2000, lubricant="Alvania 2"),
        )
    )
    site.run("good", 3)
    site.run("hot", 3, temperature_c=125)
    site.run("dry", 3)
    return site
