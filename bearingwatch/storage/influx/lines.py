"""Line protocol."""

import re
from collections.abc import Mapping
from functools import lru_cache
from math import isfinite

from bearingwatch.plant.assets import Plant

Fields = Mapping[str, float | str | bool | None]

SLOTS = 1000  # our instants are whole microseconds, so the nanoseconds can tell points of one instant apart
_LONGEST_TEXT = 8000  # InfluxDB takes 64 KB
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]+")
_TEXT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"'})
# The versions disagree on backslashes in tags, so a look-alike stands in.
_TAG_ESCAPES = str.maketrans({",": r"\,", "=": r"\=", " ": r"\ ", "\\": "\N{REVERSE SOLIDUS OPERATOR}"})


def series(measurement: str, **tags: str | None) -> str:
    return measurement + "".join([_tag(name, value) for name, value in sorted(tags.items()) if value])


@lru_cache(maxsize=2**15)
def _tag(name: str, value: str) -> str:
    return f",{name}={_CONTROLS.sub(' ', value).translate(_TAG_ESCAPES)}"


def bearing_series(measurement: str, plant: Plant, bearing: str, **tags: str) -> str:
    return series(measurement, site=plant.site, machine=machine_of(plant, bearing), bearing=bearing, **tags)


def channel_series(measurement: str, plant: Plant, bearing: str, axis: str, from_waveform: int) -> str:
    return measurement + _channel_tags(plant.site, machine_of(plant, bearing), bearing, axis, from_waveform)


@lru_cache(maxsize=2**16)
def _channel_tags(site: str, machine: str | None, bearing: str, axis: str, from_waveform: int) -> str:
    source = "waveform" if from_waveform else "sensor"
    return series("", site=site, machine=machine, bearing=bearing, axis=axis, source=source)


def machine_of(plant: Plant, bearing: str) -> str | None:
    asset = plant.assets.get(bearing)
    return asset.machine.id if asset else None


def quoted(text: str) -> str:
    return f'"{_CONTROLS.sub(" ", text[:_LONGEST_TEXT]).translate(_TEXT_ESCAPES)}"'


def point(series_key: str, fields: Fields, time_ns: int) -> list[str]:
    """Return the point's line, or none if it has no known value. Every number is written as a float."""
    pairs = []
    for name, value in fields.items():
        if isinstance(value, str):
            pairs.append(f"{name}={quoted(value)}")
        elif isinstance(value, bool):
            pairs.append(f"{name}={'true' if value else 'false'}")
        elif value is not None and isfinite(value):
            pairs.append(f"{name}={float(value)!r}")
    return [f"{series_key} {','.join(pairs)} {time_ns}"] if pairs else []
