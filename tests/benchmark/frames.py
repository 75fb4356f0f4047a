"""From a move of the mouse or a key until nothing is left to paint, against a line moved in a bare pyqtgraph plot.

The two windows take turns. Qt repaints only what changed, which for the bare plot is the strip under its line,
unless a repaint of the whole plot is `forced`.
"""

import statistics
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.project.entries import Entry
from engine.study.table import Table
from gui.procedures.conformity.live_view import LiveView
from gui.procedures.conformity.readings_page import BenchPage
from tests.benchmark import seconds
from tests.benchmark.conformity import gauge_check
from tests.benchmark.window import SIZE, open_window

TURNS = 8
STEPS = range(3, 93, 3)  # pixels


def _settle() -> None:
    for _round in range(3):  # the scene marks what changed, then the widgets repaint it
        QApplication.processEvents()


def _frame(act: Callable[[], object], forced: Any) -> float:
    def work() -> None:
        act()
        if forced:
            forced.viewport().repaint()
        _settle()

    return seconds(work)


def _against_a_line(
    window: Any, turn: Callable[[], Iterable[float]], *, forced: bool, mean: bool = False
) -> dict[str, float]:
    """The median frame, or else the median of the turns' `mean` frames."""
    from pyqtgraph.graphicsItems.InfiniteLine import InfiniteLine
    from pyqtgraph.widgets.PlotWidget import PlotWidget

    bare, line, scores = PlotWidget(), InfiniteLine(600, movable=True), np.linspace(-3, 3, 100)
    bare.plot(300 * scores, np.exp(-(scores**2)), antialias=True, fillLevel=0, brush=(0, 90, 200, 60))
    bare.addItem(line)
    bare.resize(*SIZE)
    bare.show()
    QTest.qWait(300)

    def bring_forward(widget: Any) -> None:
        if QApplication.platformName() != "offscreen":
            widget.raise_()
        widget.activateWindow()
        QTest.qWait(30)

    ours, lines = list[float](), list[float]()
    for _turn in range(TURNS):
        bring_forward(window)
        ours += turn()
        bring_forward(bare)
        lines += [_frame(partial(line.setValue, 600 - step), bare if forced else None) for step in STEPS]
    if mean:
        ours, lines = (np.reshape(own, (TURNS, -1)).mean(axis=1).tolist() for own in (ours, lines))
    return {"ours": statistics.median(ours), "bare": statistics.median(lines)}


def drag(*, forced: bool = False, mean: bool = False) -> dict[str, float]:
    """The MPE is dragged, and both plots, the verdict and the table follow."""
    _application, window = open_window()
    window.work.add_studies([Entry("Benchmark", "conformity", gauge_check(100))])
    view = window.findChild(LiveView)
    canvas, left, none = view.density.canvas, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

    def turn() -> list[float]:
        grip = QPointF(canvas.mapFromScene(canvas.box.mapToScene(QPointF(canvas.frame().level(600, True), 40))))

        def mouse(kind: QEvent.Type, shift: int) -> None:
            at = grip - QPointF(shift, 0)
            QApplication.sendEvent(canvas.viewport(), QMouseEvent(kind, at, at, left, left, none))

        times, limits = [], set()
        mouse(QEvent.Type.MouseButtonPress, 0)
        for step in STEPS:
            times.append(_frame(partial(mouse, QEvent.Type.MouseMove, step), canvas if forced else None))
            limits.add(view.trial.result.study.mpe.value)
        mouse(QEvent.Type.MouseButtonRelease, STEPS[-1])
        view.bar.reset.click()
        if len(limits) < len(STEPS):
            raise RuntimeError("the drag did not move the MPE on every frame")
        return times

    return _against_a_line(window, turn, forced=forced, mean=mean)


def typed(*, forced: bool = False) -> dict[str, float]:
    """At the bench, from the Enter after a reading. Its error, the plot and the study's verdict follow."""
    _application, window = open_window()
    study = gauge_check(100)
    references = study.readings.column("reference")
    study = replace(study, readings=Table.of({**study.readings.columns, "nominal": references}))
    window.work.add_studies([Entry("Benchmark", "conformity", study)])
    window.view.open_page("readings")
    page, editor, errors = window.findChild(BenchPage), window.view.editor, iter(range(-200, 1000))
    grid = page.grid

    def turn() -> Iterable[float]:
        grid.setFocus()
        grid.setCurrentIndex(grid.cells.index(*grid.bench.order[0]))
        for row in range(len(STEPS)):
            plot, error = page.plot.canvas.shown, next(errors)
            QTest.keyClicks(grid, (text := f"{float(references[row]) + error:.1f}")[0])
            QTest.keyClicks(line := grid.indexWidget(grid.currentIndex()), text[1:])
            _settle()
            yield _frame(partial(QTest.keyClick, line, Qt.Key.Key_Return), page.plot.canvas if forced else None)
            if editor.result.error[row] != error or page.plot.canvas.shown is plot or not page.plot.isVisible():
                raise RuntimeError("the reading did not reach the verdict and the plot")

    return _against_a_line(window, turn, forced=forced)


forced_drag, forced_typed = partial(drag, forced=True), partial(typed, forced=True)
mean_drag = partial(drag, mean=True)  # the median leaves out the frames in which the table catches up
