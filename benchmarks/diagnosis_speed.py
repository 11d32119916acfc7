"""Time the analysis of one waveform against a NumPy rfft and, if installed, predictive-maintenance-mcp.

python benchmarks/diagnosis_speed.py

The peer is no dependency. To compare with it, use an environment of its own:

    python -m venv /tmp/peer && /tmp/peer/bin/pip install 'predictive-maintenance-mcp==0.13.*' msgspec
    PYTHONPATH=. /tmp/peer/bin/python benchmarks/diagnosis_speed.py

Exits 1 if the peer is there and the analysis is not twice as fast, or with the search as fast.
"""

import os
import sys
import time
from functools import partial
from importlib.metadata import version
from statistics import median

# As the program does, and before NumPy loads. Waiting threads would count as CPU time, the peer's too.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np

from bearingwatch.analytics.vibration.analysis import analyse
from bearingwatch.catalog.spec import Geometry
from bearingwatch.simulators.waveforms import synthesize

try:
    from predictive_maintenance_mcp.diagnostics.bearing_analyzer import check_frequency_set
except ImportError:
    check_frequency_set = None

GEOMETRY, SPEED_RPM, RATE_HZ = Geometry(9, 7.94, 39.04), 1800.0, 25_600.0
ROUNDS, CALLS = 30, 5
PEER_LABELS = {"BPFO": "outer_race", "BPFI": "inner_race", "BSF": "rolling_element", "FTF": "cage"}


def cpu_ms(jobs):
    """Take turns, so that a busy machine slows every job alike."""
    times = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            job()
            start = time.process_time()
            for _ in range(CALLS):
                job()
            times[name].append((time.process_time() - start) / CALLS * 1e3)
    return {name: median(values) for name, values in times.items()}


def compare(fault, duration_s, searched=False):
    """Print the times, and return how many times faster than the peer the analysis is.

    `searched` makes it track a rising speed, find a speed that is 8 % off and search the count of elements.
    """
    faults = {fault: 0.3} if fault else {}
    samples = synthesize(GEOMETRY, SPEED_RPM, faults, duration_s=duration_s).astype(np.float64)
    told = SPEED_RPM, GEOMETRY
    if searched:
        share = np.linspace(0, 1, len(samples))
        samples = np.interp(0.95 * share + 0.05 * share**2, share, samples)
        told = 1.08 * SPEED_RPM, Geometry(8, 7.94, 34.2, source="recovered")
    jobs = {
        "rfft": partial(np.fft.rfft, samples),
        "analyse": partial(analyse, samples, RATE_HZ, *told),
    }
    if check_frequency_set:
        rates_hz = {key: getattr(GEOMETRY.orders, part) * SPEED_RPM / 60 for key, part in PEER_LABELS.items()}
        jobs["peer"] = partial(check_frequency_set, samples, RATE_HZ, rates_hz, SPEED_RPM)
    times = cpu_ms(jobs)
    line = f"{duration_s:g} s, {fault or 'healthy'}{', searched' * searched}: {times['analyse']:.1f} ms"
    line += f", {times['analyse'] / times['rfft']:.0f} rffts"
    speed_up = times["peer"] / times["analyse"] if check_frequency_set else None
    print(line + (f"; peer {times['peer']:.1f} ms, {speed_up:.1f} times as long" if speed_up else ""))
    return speed_up


def main():
    if check_frequency_set:
        print("peer: predictive-maintenance-mcp", version("predictive-maintenance-mcp"))
    else:
        print("predictive-maintenance-mcp is not installed; the top of this file says how to get it.")
    faults = (None, "outer_race", "inner_race", "rolling_element")
    exact, searched = ([compare(fault, 1.0, each) for fault in faults] for each in (False, True))
    compare(None, 0.1)
    sys.exit(1 if check_frequency_set and (min(exact) < 2 or min(searched) < 1) else 0)


if __name__ == "__main__":
    main()
