"""A plot that follows its changes looks the same as one that is drawn anew."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from engine.document.plot import Axis, Level, Markers, Plot, Symbol
from engine.document.tones import Ink
from gui import theme
from gui.plots.canvas import Canvas

LIMIT = Level(Ink.LIMIT, 1.0, False)


def plot_of(x, y):
    groups = ((Ink.GOOD, Symbol.UP, y <= 1), (Ink.BAD, Symbol.CROSS, y > 1))
    marks = [Markers(ink, symbol, x[own], y[own], bars=np.full(own.sum(), 0.3)) for ink, symbol, own in groups]
    halo = Markers(Ink.DATA, Symbol.HALO, x[[y.argmax()]], y[[y.argmax()]])
    return Plot("errors", "", Axis("x", "", 0, 1), Axis("y", "", -4, 4), [LIMIT, *marks, halo])


def showing(qtbot, plot):
    qtbot.addWidget(canvas := Canvas("plot", sideways=False))
    canvas.resize(500, 300)
    canvas.show_plot(plot)
    canvas.show()
    qtbot.waitExposed(canvas)
    return canvas


def on_screen(canvas):
    """Unlike `grab`, this paints nothing anew."""
    for _round in range(4):
        QApplication.processEvents()
    return canvas.screen().grabWindow(canvas.winId()).toImage()


@pytest.mark.parametrize("seed", range(3))
def test_points_that_move_leave_no_trace(user, qtbot, seed):
    chance = np.random.default_rng(seed)
    x, y = chance.random(80), chance.normal(size=80)
    canvas = showing(qtbot, plot_of(x, y))
    first = on_screen(canvas)
    for count in (1, 3, 30, 1, 2):
        y[chance.choice(80, count)] = chance.normal(size=count) * 1.5
        canvas.show_plot(plot_of(x, y))
        followed = on_screen(canvas)
    assert first != followed == on_screen(showing(qtbot, plot_of(x, y)))


def test_the_points_follow_the_theme(user, qtbot):
    plot = plot_of(np.linspace(0, 1, 40), np.linspace(-2, 2, 40))
    canvas = showing(qtbot, plot)
    light = on_screen(canvas)
    theme.apply(theme.Theme.DARK)
    try:
        assert light != on_screen(canvas) == on_screen(showing(qtbot, plot))
    finally:
        theme.apply(theme.Theme.LIGHT)
