"""A simulated waveform as a WAV file."""

import io
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile

from bearingwatch.simulators.output import writing

# A chunk with a comment that sound editors show. It also tells our files from real recordings.
_COMMENT = b"LIST\x26\0\0\0INFOICMT\x1a\0\0\0Simulated by Bearingwatch\0"


def write_wav(path: Path, samples_g: NDArray[np.float32], sample_rate_hz: int) -> None:
    """Write floating-point samples. Only a file that the simulator wrote is replaced."""
    plain = io.BytesIO()
    wavfile.write(plain, sample_rate_hz, samples_g)
    head, data, samples = plain.getvalue()[8:].partition(b"data")
    chunks = head + _COMMENT + data + samples
    with writing(path, b"RIFF.*Simulated by Bearingwatch"):
        path.write_bytes(b"RIFF" + len(chunks).to_bytes(4, "little") + chunks)
