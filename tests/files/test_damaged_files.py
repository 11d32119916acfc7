"""Whatever the bytes, a reader gives a sound result or an InputError."""

import io
import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from bearingwatch.catalog.own import read_catalogue
from bearingwatch.errors import InputError
from bearingwatch.files.duty_table import read_duty
from bearingwatch.files.waveforms import read_waveform
from bearingwatch.plant.load import load_plant
from tests.files.test_tables import with_sheet
from tests.files.test_waveforms import SIGNAL, STATED, uff, wav
from tests.support.files import EDITS, damaged, workbook, write

PLANT = b"""site: north
timezone: Europe/Berlin
machines:
  - id: fan-1
    speed_rpm: 650
    bearings:
      - &usual {id: de, designation: 6205, installed: 2026-01-05, environment: wet}
      - <<: *usual
        id: nde
"""


def _numpy(save, *arrays, **named):
    data = io.BytesIO()
    save(data, *arrays, **named)
    return data.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.fixture(scope="module")
def waveforms(folder):
    texts = ["\n".join(text.split("\n")[:12]).encode() for text in STATED.values()]
    short = {"x": np.arange(20) / 1e4, "data": SIGNAL[:20]}
    return [
        *texts,
        wav(SIGNAL[:20]),
        wav(np.ones((20, 2), "i2")),
        _numpy(np.save, SIGNAL[:20]),
        _numpy(np.savez, x=SIGNAL[:20], fs=1000, unit="g"),
        uff(folder / "text", **short).read_bytes(),
        uff(folder / "binary", binary=1, **short).read_bytes(),
    ]


@pytest.mark.slow
@settings(max_examples=settings().max_examples * 6)
@given(data=st.data(), edits=EDITS, rate_hz=st.sampled_from([None, 1000]))
def test_waveforms(folder, waveforms, data, edits, rate_hz):
    path = write(folder, damaged(waveforms[data.draw(st.integers(0, len(waveforms) - 1))], edits))
    with suppress(InputError):
        recording = read_waveform(path, "g", rate_hz)
        assert np.isfinite(recording.samples_g).all()
        assert 0 < recording.sample_rate_hz < math.inf


@settings(max_examples=settings().max_examples * 3)
@given(
    st.sampled_from(
        [
            b'Title\nhours;speed (rpm);load\nh;;kN\n1,5;"1.480";3\n2;740;1e3\n',
            b"hours,speed_rpm,radial_load_n\n1.5,1480,3200\n",
            workbook(duty=[["hours", "speed_rpm", "radial_load_n"], [1, 2, 3]]),
        ]
    ),
    EDITS,
)
def test_duty_files(folder, original, edits):
    with suppress(InputError):
        steps = read_duty(write(folder, damaged(original, edits)))
        assert all(math.isfinite(value) for step in steps for value in step.values())


@given(EDITS)
def test_sheets_inside_a_sound_archive(folder, edits):
    with suppress(InputError):
        assert read_duty(write(folder, with_sheet(lambda xml: damaged(xml, edits))))


@settings(max_examples=settings().max_examples * 2)
@given(EDITS)
def test_plant_files(folder, edits):
    with suppress(InputError):
        assert load_plant(write(folder, damaged(PLANT, edits))).assets


@settings(max_examples=settings().max_examples * 2)
@given(EDITS)
def test_own_catalogues(folder, edits):
    original = b"designation,type,bore_mm,outside_mm,width_mm,C (kN),C0 (kN)\n"
    original += b"XB-20,deep_groove_ball,20,32,7,4.0,2.47\n6205,,,,,14.8,7.8\n"
    with suppress(InputError):
        assert all(
            0 < spec.c_n < math.inf for spec in read_catalogue(write(folder, damaged(original, edits)))
        )


@pytest.mark.slow
@settings(max_examples=8)  # each one starts a process
@given(EDITS)
def test_matlab_files(folder, edits):
    original = _numpy(savemat, {"x": SIGNAL[:20], "fs": 1000})
    with suppress(InputError):
        assert np.isfinite(read_waveform(write(folder, damaged(original, edits)), "g").samples_g).all()
