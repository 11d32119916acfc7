"""A simulated waveform as a WAV file."""

import io
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile

from bearingwatch.errors import InputError

# A closing chunk with a comment that sound editors show. It also tells our files from real recordings.
_COMMENT = b"LIST\x26\0\0\0INFOICMT\x1a\0\0\0Simulated by Bearingwatch\0"


def write_wav(path: Path, samples_g: NDArray[np.float32], sample_rate_hz: int) -> None:
    """Write floating-point samples. Only a file that the simulator wrote is replaced."""
    plain = io.BytesIO()
    wavfile.write(plain, sample_rate_hz, samples_g)
    chunks = plain.getvalue()[8:] + _COMMENT
    try:
        if path.is_file() and path.stat().st_size and not path.read_bytes().endswith(_COMMENT):
            raise InputError(f"{path} was not written by the simulator, so it stays; name a new file")
        path.write_bytes(b"RIFF" + len(chunks).to_bytes(4, "little") + chunks)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
