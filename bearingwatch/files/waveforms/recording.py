"""One channel of a file, in g, with its sample rate."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bearingwatch.errors import InputError, did_you_mean
from bearingwatch.files.archives import ZIP_MARK, member_sizes
from bearingwatch.files.headers import any_of, fold
from bearingwatch.files.options import AmbiguityError, TableOptions, shown
from bearingwatch.files.text import read_head
from bearingwatch.files.units import conversion
from bearingwatch.files.waveforms.arrays import read_matlab, read_numpy
from bearingwatch.files.waveforms.contents import MAX_SAMPLES, Channel, Contents, Samples
from bearingwatch.files.waveforms.rate import settle_rate
from bearingwatch.files.waveforms.scaling import is_acceleration, scale_to_g
from bearingwatch.files.waveforms.tabular import read_tabular
from bearingwatch.files.waveforms.uff import is_uff, read_uff
from bearingwatch.files.waveforms.wav import read_wav

MAX_FILE_BYTES = 500_000_000
_LARGEST_G = 1e9  # beyond it, squares and fourth powers overflow
_LONGEST_RISE = 100  # samples
_IS_TIME = any_of(
    ["t", "time", "timestamp", "date time", "elapsed", "elapsed time", "x value", "zeit", "temps", "tiempo"]
)
_IS_COUNTER = any_of(
    ["index", "idx", "i", "n", "no", "nr", "sample", "sample no", "sample number", "sample index", "row"]
)
_IS_FREQUENCY = any_of(["f", "freq", "frequency", "hz", "cpm", "order", "orders", "frequenz"])
_IS_SPEED = any_of(["rpm", "speed", "shaft speed"])


class Recording(NamedTuple):
    samples_g: Samples
    sample_rate_hz: float
    speed_rpm: float | None  # where the file states it
    notes: list[str]  # what was assumed or left out; show them to the user
    speeds_rpm: Samples | None = None  # a logged speed, in time order


def read_waveform(
    path: Path,
    unit: str | None = None,
    sample_rate_hz: float | None = None,
    column: str | int | None = None,
    *,
    options: TableOptions | None = None,
    name: str | None = None,
) -> Recording:
    """Read one channel. The format is told by the content, not by the extension.

    `unit` and `sample_rate_hz` apply where the file states none. `column` is a name, or a number from 1.
    `name` stands for the path in messages, as for an upload.
    """
    name = name or str(path)
    if sample_rate_hz is not None and not 0 < sample_rate_hz < math.inf:
        raise InputError(f"--sample-rate must be above 0 Hz, not {sample_rate_hz:g}")
    with np.errstate(all="ignore"):
        contents = _read_contents(path, name, options or TableOptions())
        _refuse_spectrum(contents.channels, name)
        clocks = _find_clocks(contents.channels)
        channel = _choose(contents.channels, clocks, column, name)
        on_left = [each for each in clocks if each.column.index < channel.column.index]
        clock = on_left[-1] if on_left else next(iter(clocks), None)
        samples = _checked(channel.load(), name)
        if column is None and len(samples) > _LONGEST_RISE and (np.diff(samples) > 0).all():
            raise InputError(f"{name}: {channel.column.label} only rises, like a time; no samples found")
        times = _checked(clock.load(), name) if clock else None
        timed = (clock.column, times) if clock and times is not None and len(times) == len(samples) else None
        kept, rate_hz = settle_rate(channel, timed, contents, sample_rate_hz, name)
        samples_g = samples[kept] * scale_to_g(channel.column, contents, unit, name)
    if not np.abs(samples_g).max() < _LARGEST_G:
        raise InputError(f"{name}: a sample of {np.abs(samples_g).max():.3g} g is no acceleration")
    speeds_rpm = _logged_speeds(contents)
    speed_rpm = contents.speed_rpm or (None if speeds_rpm is None else float(np.median(speeds_rpm)))
    if speeds_rpm is not None and len(speeds_rpm) == len(samples):
        speeds_rpm = speeds_rpm[kept]
    elif len(samples_g) != len(samples):  # logged at a rate of their own, they no longer span the samples
        speeds_rpm = None
    return Recording(samples_g, rate_hz, speed_rpm, contents.notes, speeds_rpm)


def _read_contents(path: Path, name: str, options: TableOptions) -> Contents:
    head = read_head(path, name, MAX_FILE_BYTES)
    if head[:4] in (b"RIFF", b"RIFX", b"RF64"):
        return read_wav(path, name)
    if head.startswith(b"\x93NUMPY"):
        return read_numpy(path, name)
    if head.startswith(ZIP_MARK) and any(part.endswith(".npy") for part in member_sizes(path, name)):
        return read_numpy(path, name)
    is_version_4 = Path(name).suffix.lower() == ".mat" and b"\0" in head[:4]  # it has no mark
    if is_version_4 or (head[126:128] in (b"IM", b"MI") and b"\0" in head[124:126]):
        return read_matlab(path, name, head)
    if is_uff(head):
        return read_uff(path, name)
    return read_tabular(path, name, options, is_workbook=head.startswith(ZIP_MARK))


def _refuse_spectrum(channels: list[Channel], name: str) -> None:
    axes = (each for each in channels if _IS_FREQUENCY(each.column) or conversion(each.column.unit, "Hz"))
    if len(channels) > 1 and any((np.diff(axis.load()) > 0).all() for axis in axes):
        raise InputError(f"{name}: this is a spectrum; export the time waveform instead")


def _find_clocks(channels: list[Channel]) -> list[Channel]:
    """Return the channels of times: those so named, or one at either end that only ever rises."""
    if len(channels) < 2:
        return []
    if named := [each for each in channels if _is_time(each)]:
        # Of neighbours, such as a stamp and seconds, the first counts.
        starts = {each.column.index for each in named}
        return [each for each in named if each.column.index - 1 not in starts]
    for channel in (channels[0], channels[-1]):
        if not is_acceleration(channel.column) and not _IS_COUNTER(channel.column):
            steps = np.diff(channel.load()[:10_000])
            if len(steps) and (steps >= 0).all() and (steps > 0).mean() > 0.02:
                return [channel]
    return []


def _is_time(channel: Channel) -> bool:
    column = channel.column
    if _IS_TIME(column) or conversion(column.unit, "s"):
        return True
    # `DE time` may be the time of DE, or its time signal.
    return bool(re.search(r"(^|_)time(_\d+)?$", fold(column.title)) and (np.diff(channel.load()) >= 0).all())


def _choose(channels: list[Channel], clocks: list[Channel], wanted: str | int | None, name: str) -> Channel:
    signals = [each for each in channels if each not in clocks and not (clocks and _is_time(each))]
    if not signals:
        raise InputError(f"{name}: no samples found")
    listed = ", ".join(
        f"{each.column.index + 1} {shown(each.column.title)}".removesuffix(" ''") for each in signals[:20]
    )
    if wanted is None:
        signals = [each for each in signals if not _is_counter(each) and not _IS_SPEED(each.column)]
        found = [each for each in signals if is_acceleration(each.column)] or signals
        if len(found) != 1:
            raise AmbiguityError(f"{name}: it has several channels; choose one with --column: {listed}")
        return found[0]
    text = str(wanted).strip()
    if re.fullmatch(r"[0-9]{1,6}", text):
        found = [each for each in channels if each.column.index + 1 == int(text)]
    else:
        found = [each for each in channels if fold(each.column.title) == fold(text)]
        found = found or [each for each in channels if each.column.is_named([text])]
        found = found or [each for each in channels if f"_{fold(text)}_" in f"_{fold(each.column.title)}_"]
    if len(found) == 1 and found[0] in signals:
        return found[0]
    problem = "fits several channels" if len(found) > 1 else "is the time" if found else "is no channel"
    hint = "" if found else did_you_mean(text, [each.column.title for each in signals])
    raise InputError(f"{name}: --column {shown(text)} {problem}; the channels are {listed}.{hint}")


def _is_counter(channel: Channel) -> bool:
    return _IS_COUNTER(channel.column) and bool((np.diff(channel.load()) > 0).all())


def _checked(samples: Samples, name: str) -> Samples:
    if not 2 <= len(samples) <= MAX_SAMPLES:
        raise InputError(f"{name}: {len(samples):,} samples; a waveform has from 2 to {MAX_SAMPLES:,}")
    if not (finite := np.isfinite(samples)).all():
        raise InputError(f"{name}: sample {np.argmin(finite) + 1:,} is NaN or infinite")
    return samples


def _logged_speeds(contents: Contents) -> Samples | None:
    for channel in contents.channels:
        try:
            if _IS_SPEED(channel.column) and (to_rpm := channel.column.conversion_to("rpm")):
                speeds_rpm = channel.load() * to_rpm.scale
                return speeds_rpm if len(speeds_rpm) and np.isfinite(speeds_rpm).all() else None
        except InputError:
            contents.notes.append(f"The speed in {channel.column.label} could not be read.")
    return None
