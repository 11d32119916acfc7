"""The targets for diagnosis, on the public recordings and on simulated machines."""

import pytest

from bearingwatch.analytics.vibration.result import PARTS
from benchmarks import diagnosis_recordings as recordings
from benchmarks import diagnosis_simulated as simulated
from tests.support.environment import shared


@pytest.fixture(scope="module")
def cases():
    return list(recordings.labelled_cases(shared("recordings")))


@pytest.mark.parametrize(
    ("change", "least_right", "most_wrong"),
    [
        ("as recorded", 78, 0),
        ("first 1 s", 58, 0),  # twelve records are under 0.002 g, and need longer to show a turning shaft
        ("first 0.1 s", 20, 0),
        ("another maker's count", 67, 0),
        ("speed 8 % high", 70, 0),
        ("speed rising by a tenth", 70, 0),
    ],
)
def test_real_faults_are_named_and_no_healthy_bearing_is_accused(cases, change, least_right, most_wrong):
    outcomes = recordings.score(cases, recordings.CHANGES[change])
    assert outcomes["right"] >= least_right
    assert outcomes["wrong part"] <= most_wrong
    assert outcomes["false on healthy"] == 0


def test_no_part_is_named_in_the_first_half_of_a_run_to_failure():
    verdicts = recordings.run_verdicts(shared("recordings"), 0, 0.5, instants=25)
    assert not verdicts.keys() & set(PARTS)
    assert verdicts["healthy"] > 0.7 * verdicts.total()


@pytest.mark.slow
def test_under_one_per_cent_of_500_healthy_machines_get_a_part_named():
    verdicts = simulated.healthy_verdicts(500)
    assert sum(verdicts[part] for part in PARTS) < 5
    assert verdicts["healthy"] > 200
