"""A plot as a native Excel chart, with its numbers on a sheet of their own."""

import math
from itertools import zip_longest
from typing import Any, Literal

import numpy as np
from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties

from engine.document.plot import Area, Axis, Bars, Curve, Level, Markers, Plot, Symbol
from engine.document.tones import Ink, on_paper
from engine.files.reports.xlsx_cells import Page, safe
from engine.frozen import frozen
from engine.i18n import listing
from engine.stats.arrays import Floats

CHART_ROWS = 20  # the height of a chart, in rows of the usual height
MOST_POINTS = 32_000  # of a series, in older Excels
_LONGEST_TITLE = 255

_SYMBOLS = {Symbol.UP: "triangle", Symbol.DOWN: "diamond", Symbol.CROSS: "x", Symbol.SQUARE: "square"}


_Drawn = Curve | Level | Markers | Area | Bars


@frozen
class _Trace:
    item: _Drawn
    columns: list[Floats]  # x, y and perhaps the bars


class _ErrorBars(ErrorBars):
    """openpyxl writes `minus` before `plus`, which the format does not allow."""

    __elements__ = ("errDir", "errBarType", "errValType", "noEndCap", "plus", "minus", "val", "spPr")
    __nested__ = ErrorBars.__nested__


def chart_of(plot: Plot, data: Page, width_cm: float) -> Any | None:
    """Write a plot's numbers to `data` and return its chart, or None if it has too many points for Excel."""
    if bars := [item for item in plot.items if isinstance(item, Bars) and item.lying]:
        return _bar_chart(plot, bars[0], data, width_cm)
    traces = [_trace(plot, item) for item in plot.items if isinstance(item, _Drawn)]
    if any(isinstance(item, Curve) and item.ink is Ink.DATA for item in plot.items):  # the curve outlines its areas
        traces = [trace for trace in traces if not isinstance(trace.item, Area)]
    traces = [trace for trace in traces if not (isinstance(trace.item, Markers) and trace.item.handle)]
    if any(len(trace.columns[0]) > MOST_POINTS for trace in traces):
        return None
    data.add([data.cell(plot.title)])
    data.add([data.cell(f"{t.item.name} {part}".strip()) for t in traces for part in ("x", "y", "±")[: len(t.columns)]])
    top = data.row + 1
    for row in zip_longest(*(column.tolist() for trace in traces for column in trace.columns), fillvalue=math.nan):
        data.add([value if math.isfinite(value) else None for value in row])
    data.add([])

    chart: Any = ScatterChart(scatterStyle="lineMarker")
    chart.title, chart.width, chart.height = _title(plot.title), width_cm, CHART_ROWS * 0.5
    chart.title.overlay = False
    chart.legend.position = "b"
    chart.display_blanks = "gap"
    _set_axis(chart.x_axis, plot.x)
    _set_axis(chart.y_axis, plot.y)
    column, named = 1, {""}
    for index, trace in enumerate(traces):
        bottom = top + len(trace.columns[0]) - 1
        cells = [Reference(data.sheet, column + n, top, column + n, bottom) for n in range(len(trace.columns))]
        chart.series.append(_series(trace, cells))
        if trace.item.name in named:
            chart.legend.legendEntry = [*chart.legend.legendEntry, LegendEntry(index, delete=True)]
        named.add(trace.item.name)
        column += len(cells)
    return chart


def _bar_chart(plot: Plot, bars: Bars, data: Page, width_cm: float) -> Any:
    data.add([data.cell(plot.title), data.cell(plot.x.label)])
    top = data.row + 1
    order = np.argsort(bars.places)
    labels, lengths = [plot.y.labels[int(place)] for place in bars.places[order]], bars.lengths[order]
    for label, length in zip(labels, lengths.tolist(), strict=True):
        data.add([data.cell(label), length])
    chart: Any = BarChart(barDir="bar")
    names, values = (Reference(data.sheet, column, top, column, data.row) for column in (1, 2))
    chart.add_data(values)
    cached = StrData(len(labels), [StrVal(index, safe(label)) for index, label in enumerate(labels)])
    chart.series[0].cat = AxDataSource(strRef=StrRef(str(names), strCache=cached))
    chart.series[0].val = NumDataSource(_cached(values, lengths))
    data.add([])
    chart.title, chart.width, chart.height, chart.legend = _title(plot.title), width_cm, CHART_ROWS * 0.5, None
    chart.title.overlay = chart.x_axis.delete = chart.varyColors = False
    chart.series[0].graphicalProperties.solidFill = on_paper(bars.ink)
    _set_axis(chart.y_axis, plot.x)
    return chart


def _trace(plot: Plot, item: _Drawn) -> _Trace:
    if isinstance(item, Level):
        across = plot.y if item.vertical else plot.x
        level, ends = np.full(2, item.value), np.array([across.low, across.high])
        x, y = (level, ends) if item.vertical else (ends, level)
    elif isinstance(item, Bars):  # each as a stroke
        x, y = np.repeat(item.places, 3), (item.lengths[:, None] * np.array([0, 1, np.nan])).ravel()
    else:
        x, y = item.x, item.y
    bars = [item.bars] if isinstance(item, Markers) and item.bars is not None else []
    return _Trace(item, [x - plot.x.origin, y - plot.y.origin, *bars])


def _set_axis(target: Any, axis: Axis) -> None:
    span = axis.high - axis.low
    power = 10.0 ** math.floor(math.log10(span / 12))
    step = next(power * multiple for multiple in (1, 2, 5, 10, 20) if 12 * power * multiple >= span)
    target.title = _title(axis.label)
    if axis.labels:  # a scatter chart has only numbers on its axes
        target.title = _title(
            f"{axis.label}: " + listing([f"{at} = {text}" for at, text in enumerate(axis.labels)], 8, "; ")
        )
        step = max(1.0, step)
    target.title.overlay = False
    target.scaling.min = math.floor((axis.low - axis.origin) / step) * step
    target.scaling.max = math.ceil((axis.high - axis.origin) / step) * step
    target.majorUnit = step
    target.delete = False
    target.crosses = "min"
    target.number_format = "General"
    target.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E6E6E6"))


def _title(text: str) -> str:
    return safe(text)[:_LONGEST_TITLE]


def _cached(cells: Reference, values: Floats) -> NumRef:
    """In protected view, a chart is drawn from its own copy of the numbers."""
    points = [NumVal(index, v=value) for index, value in enumerate(values.tolist()) if math.isfinite(value)]
    return NumRef(str(cells), NumData("General", len(values), points))


def _series(trace: _Trace, cells: list[Reference]) -> Any:
    item, (x, y, *bars) = trace.item, map(_cached, cells, trace.columns)
    series: Any = SeriesFactory(cells[1], cells[0], title=_title(item.name) or " ")
    series.xVal, series.yVal = AxDataSource(x), NumDataSource(y)
    colour = on_paper(item.ink)
    series.smooth = False
    if isinstance(item, Markers):
        series.graphicalProperties.line.noFill = True
        series.marker.symbol, series.marker.size = _SYMBOLS.get(item.symbol, "circle"), 8
        series.marker.graphicalProperties = GraphicalProperties(ln=LineProperties(solidFill=colour, w=19050))
        if item.symbol is Symbol.CROSS:
            series.marker.graphicalProperties.noFill = True
        else:
            series.marker.graphicalProperties.solidFill = colour
        if bars:
            sizes = NumDataSource(bars[0])
            line = GraphicalProperties(ln=LineProperties(solidFill=colour))
            series.errBars = _ErrorBars("y", "both", "cust", plus=sizes, minus=sizes, spPr=line)
    else:
        series.marker.symbol = "none"
        dash: Literal["dash", "solid"] = "dash" if item.ink is Ink.ACCEPTANCE else "solid"
        width = 6350 if item.ink is Ink.GUIDE else 19050
        series.graphicalProperties.line = LineProperties(solidFill=colour, w=width, prstDash=dash)
    return series
