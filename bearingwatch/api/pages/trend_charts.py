"""A bearing's trends and forecast as figures for Plotly. static/charts.js adds the common layout."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from html import escape
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from bearingwatch.analytics.life.forecast import MEANINGFUL_UP_TO_H
from bearingwatch.api.charts.figures import Figure
from bearingwatch.api.charts.record import Chart
from bearingwatch.api.pages.rendering import View
from bearingwatch.plant.assets import Asset
from bearingwatch.rules.account import convert
from bearingwatch.rules.signals import SIGNALS
from bearingwatch.rules.zones import BOUNDARIES_MM_S
from bearingwatch.storage import events, trends
from bearingwatch.storage.expected import expected_between
from bearingwatch.storage.trends import Spread, Stretch
from bearingwatch.times import DAY_S, MINUTE_S

Trace = dict[str, Any]
Point = tuple[float, Spread | None]  # None breaks the line

_POINTS = 360
_GAP_STEPS = 5
_MOST_MARKS = 30
_COLOURS = ("#2b7bd0", "#d55e00", "#009e73", "#c45fa0")
_GREY = "#8a94a0"
_ZONE_FILLS = ("rgba(31,138,76,.07)", "rgba(0,0,0,0)", "rgba(224,150,0,.14)", "rgba(200,55,45,.14)")
_QUANTITIES = (  # in the order shown
    *("acceleration_rms_g", "temperature_c", "velocity_rms_mm_s", "kurtosis", "high_frequency_g"),
    *("speed_rpm", "radial_load_n", "axial_load_n", "moment_nm", "power_kw", "acceleration_peak_g"),
)


class Period(NamedTuple):
    start_s: float
    end_s: float
    step_s: float


def period_of(view: View, asset: Asset, days: int) -> Period | None:
    """Return the last days up to now; or, where the readings stopped long ago, up to the last one."""
    span = trends.trend_span(view.store, asset.id)
    if span is None:
        return None
    (first_s, last_s), now_s = span, view.fmt.now_s
    end_s = (max(now_s, last_s) if now_s - last_s < days * DAY_S / 2 else last_s) + 1
    start_s = max(first_s - 5 * MINUTE_S, end_s - days * DAY_S)  # a first reading stands clear of the edge
    return Period(start_s, end_s, trends.step_for(start_s, end_s, _POINTS))


def trend_charts(view: View, asset: Asset, period: Period) -> list[Chart]:
    stretches = trends.trend_of(view.store, asset.id, *period)
    bands = _bands(view, asset, period)
    marks, charts = _work_marks(view, asset, period), []
    for quantity in _QUANTITIES:
        title, unit = SIGNALS[quantity][:2]
        drawing = _Drawing(view, unit)
        traces = drawing.measured(stretches, quantity)
        if not traces:
            continue
        traces = [
            drawing.band(with_gaps(points), _GREY, "77")
            | {"name": "expected", "legendgroup": "expected", "showlegend": not index}
            for index, points in enumerate(bands[quantity].values())
        ] + traces
        if quantity == "temperature_c" and (ambient := channels_of(stretches, "ambient_c")):
            traces.append(drawing.line("ambient", with_gaps(next(iter(ambient.values()))), "#009e73", 1))
        layout = _layout(view, period) | {"shapes": marks}
        if quantity == "velocity_rms_mm_s" and asset.machine.vibration_class:
            highest = max(each.values[quantity].high for each in stretches if quantity in each.values)
            layout = drawing.with_zones(layout, BOUNDARIES_MM_S[asset.machine.vibration_class], highest)
        elif unit != "°C":
            layout["yaxis"] = {"rangemode": "tozero"}
        charts.append(Chart(title, view.fmt.unit(unit), {"data": traces, "layout": layout}))
    return charts


def forecast_figure(view: View, asset: Asset, period: Period, fitted_s: float | None) -> Figure | None:
    """Return the band from p10 to p90 over time, unless all of it is too long to mean anything."""
    found = trends.forecast_trend_of(view.store, asset.id, max(period.start_s, fitted_s or 0.0), *period[1:])
    if len(found) < 2 or all(each.p10_h >= MEANINGFUL_UP_TO_H for each in found):
        return None
    points: list[Point] = [
        (each.time_s, Spread(*(min(max(hours, 0.1), MEANINGFUL_UP_TO_H) for hours in each[1:])))
        for each in found
    ]
    drawing = _Drawing(view, "h")
    band = drawing.band(points, _COLOURS[0]) | {"name": "8 in 10 fail within", "showlegend": True}
    axis = {"type": "log", "dtick": 1, "tickformat": ",~r", "ticksuffix": " h"}
    return {
        "data": [band, drawing.line("middle", points, _COLOURS[0])],
        "layout": _layout(view, period) | {"yaxis": axis},
    }


class _Drawing:
    """Traces of one quantity, in the site's time and display unit."""

    def __init__(self, view: View, unit: str) -> None:
        self._fmt, self._unit = view.fmt, unit

    def measured(self, stretches: Sequence[Stretch], quantity: str) -> list[Trace]:
        """A line for each of the sensor's axes, with its extremes as a band; dots for waveforms."""
        channels, traces = channels_of(stretches, quantity), []
        has_own = any(not from_waveform for from_waveform, _ in channels)
        axes = sorted({axis for _, axis in channels})
        for (from_waveform, axis), points in channels.items():
            colour = _COLOURS[axes.index(axis) % len(_COLOURS)]
            if not (from_waveform and has_own):
                points = with_gaps(points)
                traces += [self.band(points, colour), self.line(axis or "measured", points, colour)]
            elif quantity != "speed_rpm":
                dots = self.line(f"waveform {axis}".strip(), points, colour, pick=lambda spread: spread.high)
                marker = {"size": 6, "symbol": "circle-open", "color": colour}
                traces.append(dots | {"mode": "markers", "marker": marker})
        return traces

    def line(
        self,
        name: str,
        points: Sequence[Point],
        colour: str,
        width: float = 1.6,
        pick: Callable[[Spread], float] = lambda spread: spread.mean,
    ) -> Trace:
        return {
            "name": escape(name),
            "mode": "lines+markers" if len(points) < 30 else "lines",
            "x": [self._fmt.for_chart(time_s) for time_s, _ in points],
            "y": [spread and self._value(pick(spread)) for _, spread in points],
            "line": {"color": colour, "width": width},
            "hovertemplate": f"%{{y:,.4~r}} {self._fmt.unit(self._unit)}",
        }

    def band(self, points: Sequence[Point], colour: str, opacity: str = "33") -> Trace:
        """One closed outline for each unbroken run: along the highs and back along the lows."""
        runs: list[list[tuple[str, Spread]]] = [[]]
        for time_s, spread in points:
            if spread is None:
                runs.append([])
            else:
                runs[-1].append((self._fmt.for_chart(time_s), spread))
        outline: list[tuple[str | None, float | None]] = []
        for run in runs:
            outline += [(time, self._value(spread.high)) for time, spread in run]
            outline += [(time, self._value(spread.low)) for time, spread in reversed(run)]
            outline.append((None, None))
        return {
            "name": "range",
            "mode": "lines",
            "x": [time for time, _ in outline],
            "y": [value for _, value in outline],
            "fill": "toself",
            "fillcolor": f"{colour}{opacity}",
            "line": {"color": f"{colour}55", "width": 0.7},
            "hoverinfo": "skip",
            "showlegend": False,
        }

    def with_zones(self, layout: Figure, boundaries_mm_s: Sequence[float], highest_mm_s: float) -> Figure:
        """Shade the zones up to the one above the highest reading."""
        above = next((each for each in boundaries_mm_s[1:] if each > highest_mm_s), 0.0)
        top = max(1.25 * above, 1.1 * highest_mm_s)
        edges = pairwise((0.0, *boundaries_mm_s, max(top, boundaries_mm_s[-1])))
        zones = [
            {
                "type": "rect",
                "xref": "paper",
                "x0": 0,
                "x1": 1,
                "layer": "below",
                "fillcolor": fill,
                "y0": self._value(low),
                "y1": self._value(min(high, top)),
                "line": {"width": 0},
                "label": {"text": f"zone {name}", "textposition": "top left", "font": {"size": 11}},
            }
            for name, fill, (low, high) in zip("ABCD", _ZONE_FILLS, edges, strict=True)
            if low < top
        ]
        return layout | {"shapes": [*zones, *layout["shapes"]], "yaxis": {"range": [0, self._value(top)]}}

    def _value(self, value: float) -> float:
        return float(f"{convert(value, self._unit, self._fmt.units)[0]:.4g}")


def channels_of(stretches: Sequence[Stretch], quantity: str) -> dict[tuple[bool, str], list[Point]]:
    channels: dict[tuple[bool, str], list[Point]] = defaultdict(list)
    for each in stretches:
        if quantity in each.values:
            channels[each.from_waveform, each.axis].append((each.time_s, each.values[quantity]))
    return dict(sorted(channels.items()))


def with_gaps(points: Sequence[Point]) -> list[Point]:
    """Break the line where the sensor was silent for much longer than usual."""
    steps_s = [later[0] - earlier[0] for earlier, later in pairwise(points)]
    longest_s = max(_GAP_STEPS * median(steps_s or [0.0]), 10 * MINUTE_S)
    broken = list(points[:1])
    for step_s, point in zip(steps_s, points[1:], strict=True):
        broken += [(point[0] - step_s / 2, None), point] if step_s > longest_s else [point]
    return broken


def _bands(view: View, asset: Asset, period: Period) -> dict[str, dict[tuple[bool, str], list[Point]]]:
    """Return what was expected of each quantity and axis; of waveforms only where nothing else is sent."""
    bands: dict[str, dict[tuple[bool, str], list[Point]]] = defaultdict(lambda: defaultdict(list))
    found = expected_between(view.store, asset.id, *period)
    own = {each.quantity for each in found if not each.from_waveform}
    for each in found:
        if not (each.from_waveform and each.quantity in own):
            bands[each.quantity][each.from_waveform, each.axis].append((each.time_s, Spread(*each[-3:])))
    return bands


def _work_marks(view: View, asset: Asset, period: Period) -> list[dict[str, Any]]:
    marks = []
    for logged in events.events_of(view.store, asset.id, _MOST_MARKS):
        event = logged.event
        is_work = logged.undone_s is None and event.kind in ("regreased", "replaced")
        if is_work and period.start_s <= event.time_s <= period.end_s:
            time = view.fmt.for_chart(event.time_s)
            style = {"width": 1, "dash": "dot"} if event.kind == "regreased" else {"width": 2.5}
            place = {"x0": time, "x1": time, "yref": "paper", "y0": 0, "y1": 1}
            marks.append({"type": "line", **place, "line": style | {"color": "#b8860b"}})
    return marks


def _layout(view: View, period: Period) -> Figure:
    ends = [view.fmt.for_chart(time_s) for time_s in period[:2]]
    return {"xaxis": {"type": "date", "range": ends}, "hovermode": "x unified", "showlegend": True}
