"""What the tests need from the machine, and how they run the program."""

import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
_PORTS = count(10_000 + os.getpid() % 100 * 200)  # apart from the other test processes'
PROGRAM = [sys.executable, "-m", "bearingwatch"]
QUICK_RUN = threading.Event()
SLOW = "slow, left to ./run test --all"


def slow():
    """End the calling test here in a quick run. For helpers and fixtures; a test takes the `slow` marker."""
    if QUICK_RUN.is_set():
        pytest.skip(SLOW)


def shared(relative):
    """Return a path in the reference material beside the checkout, or skip."""
    if relative.startswith(("recordings", "catalogues")):
        slow()
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, reference material that is not part of the project")
    return path


def system_program(name, package):
    """Return the path of a program from a system package, or skip with the install hint."""
    slow()
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin:/usr/local/sbin")
    if path is None:
        pytest.skip(f"needs {name}: apt-get install {package}")
    return path


def free_port():
    """Below the range that outgoing connections take, so that it stays free while its server restarts."""
    for port in _PORTS:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise AssertionError("no free port")


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what, timeout_s=90):
    """Return the first true result of `condition`."""
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def run(*arguments, **options):
    """Run the program to its end."""
    slow()
    return subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, text=True, **options)


def run_json(*arguments):
    done = run(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
