"""A machine's bearings in one figure: a panel for each quantity, all on one time axis."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np

from bearingwatch.api.charts.figures import Figure
from bearingwatch.api.pages.rendering import View
from bearingwatch.api.pages.trend_charts import Period, Point, channels_of, period_of, with_gaps
from bearingwatch.monitor.operation.timeline import spans_of
from bearingwatch.plant.model import Machine
from bearingwatch.rules.account import convert
from bearingwatch.storage import trends
from bearingwatch.storage.trends import Stretch
from bearingwatch.times import DAY_S

_COLOURS = ("#2b7bd0", "#d55e00", "#009e73", "#c45fa0", "#b8860b", "#56b4e9", "#7a5fd0", "#8a94a0")
_PANELS = {
    "velocity_rms_mm_s": ("Vibration velocity", "mm/s"),
    "acceleration_rms_g": ("Acceleration", "g"),
    "temperature_c": ("Temperature", "°C"),
    "speed_rpm": ("Speed", "rpm"),
}
_POINTS, _STRIP_STEPS = 240, 720
_TIMELINE_UP_TO_S = 90 * DAY_S
_PANEL_PX, _STRIP_PX, _TITLE_PX, _FRAME_PX = 135, 22, 30, 90
_STOPPED_TO_RUNNING = [[0, "rgba(138,148,160,.3)"], [1, "#2f9e62"]]

_Running = tuple[float, float, float]  # from, to, and the share of that time


class MachineTrends(NamedTuple):
    figure: Figure
    height_px: int
    left_out: int  # bearings beyond the colours


class _Panel(NamedTuple):
    title: str
    traces: list[dict[str, Any]]
    axis: dict[str, Any]
    height_px: int = _PANEL_PX


def machine_figure(view: View, machine: Machine, heard: Sequence[str], days: int) -> MachineTrends | None:
    """`heard` are the bearings with readings, worst first. Where there are too many, the worst are drawn."""
    shown = [(n, each) for n, each in enumerate(machine.bearings, 1) if each.id in heard[: len(_COLOURS)]]
    period = _common_period(view, [each.id for _, each in shown], days)
    if period is None:
        return None
    stretches = {
        f"{number} {each.name or each.id}": trends.trend_of(view.store, each.id, *period)
        for number, each in shown
    }
    panels = [panel for quantity in _PANELS if (panel := _panel(view, quantity, stretches)).traces]
    if not panels:
        return None
    if spans := _running(view, machine, [each.id for _, each in shown], period):
        panels.insert(0, _state_strip(view, spans, period))
    height_px = sum(panel.height_px + _TITLE_PX for panel in panels)
    return MachineTrends(_stacked(view, panels, period), height_px + _FRAME_PX, len(heard) - len(shown))


def _common_period(view: View, bearings: Sequence[str], days: int) -> Period | None:
    periods = [found for each in bearings if (found := period_of(view, view.plant.assets[each], days))]
    if not periods:
        return None
    end_s = max(each.end_s for each in periods)
    start_s = max(min(each.start_s for each in periods), end_s - days * DAY_S)
    return Period(start_s, end_s, trends.step_for(start_s, end_s, _POINTS))


def _running(view: View, machine: Machine, bearings: Sequence[str], period: Period) -> list[_Running]:
    """A long period goes by the daily totals, which also outlast the timeline."""
    if period.end_s - period.start_s > _TIMELINE_UP_TO_S:
        return trends.running_by_day(view.store, bearings, period.start_s, period.end_s)
    spans = spans_of(view.store, view.plant, machine.id, period.start_s, period.end_s)
    return [(each.start_s, each.end_s, float(bool(each.running))) for each in spans]


def _state_strip(view: View, spans: Sequence[_Running], period: Period) -> _Panel:
    """Shade each step by the share of it that the machine ran. Where nothing is known it stays blank."""
    edges_s = np.linspace(period.start_s, period.end_s, _STRIP_STEPS + 1)
    starts_s, ends_s, running = np.array(spans, float).T

    def seconds_in_steps(counts: Any) -> Any:
        totals_s = np.cumsum((ends_s - starts_s) * counts)
        before_s = np.append(0, totals_s[:-1])
        return np.diff(np.interp(edges_s, np.c_[starts_s, ends_s].ravel(), np.c_[before_s, totals_s].ravel()))

    known_s, running_s = seconds_in_steps(1), seconds_in_steps(running)
    strip = {
        "type": "heatmap",
        "name": "running",
        "x": [view.fmt.for_chart(time_s) for time_s in edges_s],
        "z": [
            [
                round(100 * ran / known) if known else None
                for ran, known in zip(running_s, known_s, strict=True)
            ]
        ],
        "zmin": 0,
        "zmax": 100,
        "colorscale": _STOPPED_TO_RUNNING,
        "showscale": False,
        "hoverongaps": False,
        "hovertemplate": "running %{z} % of the time<extra></extra>",
    }
    return _Panel("Running (green) or stopped", [strip], {"visible": False}, _STRIP_PX)


def _panel(view: View, quantity: str, stretches: dict[str, list[Stretch]]) -> _Panel:
    (title, unit), fmt, traces = _PANELS[quantity], view.fmt, []
    for (name, own), colour in zip(stretches.items(), _COLOURS, strict=False):
        if points := with_gaps(_highest_channel(own, quantity)):
            values = [spread and convert(spread.mean, unit, fmt.units)[0] for _, spread in points]
            traces.append(
                {
                    "name": escape(name),
                    "legendgroup": colour,
                    "mode": "lines+markers" if len(points) < 30 else "lines",
                    "x": [fmt.for_chart(time_s) for time_s, _ in points],
                    "y": [value and float(f"{value:.4g}") for value in values],
                    "line": {"color": colour, "width": 1.5},
                    "hovertemplate": f"%{{y:,.4~r}} {fmt.unit(unit)}",
                }
            )
    return _Panel(f"{title}, {fmt.unit(unit)}", traces, {} if unit == "°C" else {"rangemode": "tozero"})


def _highest_channel(stretches: Sequence[Stretch], quantity: str) -> list[Point]:
    """Return the axis that reads highest over the period. Waveforms count only where nothing else is sent."""
    channels = channels_of(stretches, quantity)

    def merit(channel: tuple[bool, str]) -> tuple[bool, float]:
        return not channel[0], sum(spread.mean for _, spread in channels[channel] if spread)

    return channels[max(channels, key=merit)] if channels else []


def _stacked(view: View, panels: Sequence[_Panel], period: Period) -> Figure:
    ends = [view.fmt.for_chart(time_s) for time_s in period[:2]]
    layout: dict[str, Any] = {"hovermode": "x unified", "showlegend": True, "annotations": []}
    layout["xaxis"] = {"type": "date", "range": ends, "anchor": "free", "position": 0}
    whole_px = top_px = sum(panel.height_px + _TITLE_PX for panel in panels)
    data, named = [], {"running"}
    for number, panel in enumerate(panels, 1):
        top_px -= _TITLE_PX
        axis, top = f"{number}" if number > 1 else "", top_px / whole_px
        top_px -= panel.height_px
        layout[f"yaxis{axis}"] = panel.axis | {"domain": [top_px / whole_px, top]}
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append({"text": f"<b>{panel.title}</b>", "showarrow": False, **place})
        for trace in panel.traces:
            data.append(trace | {"yaxis": f"y{axis}", "showlegend": trace["name"] not in named})
            named.add(trace["name"])
    return {"data": data, "layout": layout}
