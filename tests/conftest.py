"""Fixtures for the whole suite, and which tests a quick run leaves out.

A run is quick unless it has `--all`, a path, `-k` or `-m`. It leaves out the tests with the `slow` marker,
which is for any that takes over a second, and those whose helpers call `slow()`: a system program, the
program in a process of its own, or the recordings and catalogues in ../shared.
"""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.environment import QUICK_RUN, SLOW, slow, system_program
from tests.support.mosquitto import Mosquitto

# As the program does, and before NumPy loads: the number of threads changes a sum's last digit.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
gc.set_threshold(50_000)  # as the program does

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes over a second, so a quick run leaves it out")
    asked = config.option
    if not (asked.all or asked.file_or_dir or asked.keyword or asked.markexpr):
        QUICK_RUN.set()


def pytest_collection_modifyitems(items):
    """Tests that ask for extra time go first, so that no core waits for one at the end."""
    items.sort(key=lambda item: item.get_closest_marker("timeout") is None)
    gc.freeze()  # all that is loaded by now stays


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.get_closest_marker("slow"):
        slow()


@pytest.hookimpl(tryfirst=True)
def pytest_report_teststatus(report):
    """Count these apart from the skips, which mean that something is missing."""
    if report.skipped and SLOW in str(report.longrepr):
        return "left to --all", "-", "SLOW"
    return None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("BEARINGWATCH_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"no test may be skipped here: {report.longrepr[-1]}"
    return report


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def browser():
    """Headless Chromium, through Playwright."""
    program = system_program("chromium", "chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()
