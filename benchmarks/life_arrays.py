"""The Python API on a million rows, against the same figures written out in bare NumPy.

Run: python benchmarks/life_arrays.py
"""

import time
import timeit
from functools import partial

import numpy as np

import bearingwatch as bw
from bearingwatch.analytics.loads.equivalent import DEEP_GROOVE
from bearingwatch.analytics.lubrication.viscosity import Walther

ROWS = 1_000_000
SPEC, OIL = bw.find_bearing("6308"), Walther.through(100)
random = np.random.default_rng(1)
hours, rpm, radial_n, axial_n, celsius = (
    random.uniform(*ends, ROWS) for ends in ((0.1, 2), (200, 3000), (500, 8000), (0, 1500), (30, 95))
)
DUTY = {"speed_rpm": rpm, "radial_load_n": radial_n, "axial_load_n": axial_n, "temperature_c": celsius}
rpm_with_stops = rpm * (random.random(ROWS) > 0.2)


def equivalent_load_n():
    y = np.interp(SPEC.f0 * axial_n / SPEC.c0_n, DEEP_GROOVE.relative_loads, DEEP_GROOVE.y2)
    return np.maximum(radial_n, 0.56 * radial_n + y * axial_n)


def basic_life_h(load_n):
    return (SPEC.c_n / load_n) ** 3 * 1e6 / (60 * rpm)


def basic_life_of_duty_h(speed_rpm):
    return hours.sum() / (hours * 60e-6 * speed_rpm * (equivalent_load_n() / SPEC.c_n) ** 3).sum()


def all_figures():
    load_n, dm_mm = equivalent_load_n(), SPEC.mean_diameter_mm
    l10h = basic_life_h(load_n)
    viscosity = 10**10 ** (OIL.a - OIL.b * np.log10(celsius + 273.15)) - 0.7
    kappa = viscosity * dm_mm**0.5 / np.where(rpm < 1000, 45_000 * rpm**-0.83, 4500 / np.sqrt(rpm))
    k = kappa.clip(0.1, 4)
    c = np.where(k < 0.4, 0.054381, np.where(k < 1, 0.19087, 0.071739))
    film = np.maximum(2.5671 - np.where(k < 0.4, 2.2649, 1.9987) / k**c, 0)
    bracket = np.maximum(1 - film**0.83 * (0.3 * SPEC.cu_n / load_n) ** (1 / 3), 0.5)
    lnm_h = l10h * np.minimum(0.1 * bracket**-9.3, 50)
    halvings = dm_mm * rpm / 1e5 + np.maximum(celsius - 70, 0) / 15
    grease_h = 30_000 * 0.5**halvings * 10 ** (-3.125 * np.maximum(load_n / SPEC.c_n - 0.04, 0))
    return l10h, lnm_h, grease_h, SPEC.c0_n / np.maximum(radial_n, 0.6 * radial_n + 0.5 * axial_n)


def cpu_ms(*works):
    """Return the best time of each. They take turns, so that a busy spell hits them alike."""
    rounds = [[timeit.timeit(work, number=1, timer=time.process_time) for work in works] for _ in range(9)]
    return 1000 * np.min(rounds, axis=0)


def main():
    cases = partial(bw.bearing_life, SPEC, **DUTY)
    duty = partial(cases, hours=hours)
    life = cases()
    ours = (life.l10h, life.lnm_h, life.grease_interval_h, life.static_safety)
    np.testing.assert_allclose(ours, all_figures(), rtol=1e-9)
    np.testing.assert_allclose(duty(speed_rpm=rpm_with_stops).l10h, basic_life_of_duty_h(rpm_with_stops))
    pairs = {
        "bearing_life, cases: the same figures": (cases, all_figures),
        "bearing_life, cases: L10h alone": (cases, lambda: basic_life_h(equivalent_load_n())),
        "bearing_life, cases of radial load: L10h alone": (
            partial(bw.bearing_life, SPEC, speed_rpm=rpm, radial_load_n=radial_n),
            partial(basic_life_h, radial_n),
        ),
        "bearing_life, one duty: the same figures": (
            duty,
            lambda: [hours.sum() / (hours / each).sum() for each in all_figures()[:3]],
        ),
        "bearing_life, one duty: L10h alone": (duty, partial(basic_life_of_duty_h, rpm)),
        "bearing_life, a duty with stops: L10h alone": (
            partial(duty, speed_rpm=rpm_with_stops),
            partial(basic_life_of_duty_h, rpm_with_stops),
        ),
        "required_rating_n": (
            lambda: bw.required_rating_n(load_n=radial_n, speed_rpm=rpm, life_h=hours),
            lambda: radial_n * (hours * 60e-6 * rpm) ** (1 / 3),
        ),
        "system_life_h": (
            lambda: bw.system_life_h([rpm, radial_n]),
            lambda: (rpm ** (-10 / 9) + radial_n ** (-10 / 9)) ** -0.9,
        ),
        "drive_load_n": (
            lambda: bw.drive_load_n("chain", power_kw=hours, speed_rpm=rpm, pitch_diameter_mm=200),
            lambda: (1.5 * 19.1e6 / 200 * hours / rpm, np.zeros(ROWS)),
        ),
    }
    for name, works in pairs.items():
        product_ms, bare_ms = cpu_ms(*works)
        print(f"{name:48}{product_ms:6.0f} ms {product_ms / bare_ms:6.1f} × NumPy's {bare_ms:.1f} ms")


if __name__ == "__main__":
    main()
