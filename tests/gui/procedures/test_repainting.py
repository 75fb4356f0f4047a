"""Only what changes is repainted, so what stands on the screen is compared with a fresh painting."""

from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from engine.procedures.conformity.study import MpeForm
from tests.gui.procedures.test_evaluation import set_up


def on_screen(widget):
    """Its picture, which must be the same as it would be if it were painted now."""
    QTest.qWait(20)
    window = widget.window()
    shown = window.screen().grabWindow(window.winId()).copy(QRect(widget.mapTo(window, QPoint()), widget.size()))
    shown, fresh = (own.toImage().convertToFormat(QImage.Format.Format_RGB32) for own in (shown, widget.grab()))
    assert shown == fresh
    return bytes(shown.constBits())


def test_no_cell_of_the_bench_is_left_stale(user):
    user.click("start.conformity")
    set_up(user, "Dial pressure gauge", "1.5", "MPa", "1.6")
    user.click("next")
    user.cell(0, 1, "bench")
    cells = user.find("bench").viewport()
    pictures = [on_screen(cells)]
    for text in ("0\n", "0.394\n", "0.75\n", "a word\n", "1.5912\n"):  # the last gives every error more places
        user.type(text)
        pictures.append(on_screen(cells))
    for keys in ("Ctrl+Z", "Ctrl+Z"):
        user.keys(keys)
        pictures.append(on_screen(cells))
    user.editor.put({"mpe.value": "0.001", "mpe.form": MpeForm.SYMMETRIC}, "")
    pictures.append(on_screen(cells))
    assert len(set(pictures)) == len(pictures)


def test_a_plot_follows_the_wheel_a_pan_and_the_window(gauge):
    canvas = gauge.find("overview")
    whole, pictures, at = canvas.frame(), [on_screen(canvas)], QPointF(gauge.pixel("overview", 500_000, -200))
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    wheel = QWheelEvent(at, canvas.mapToGlobal(at), QPoint(), QPoint(0, 240), *still)
    QApplication.sendEvent(canvas.viewport(), wheel)
    pictures.append(on_screen(canvas))
    near = canvas.frame()
    assert whole.left < near.left < near.right < whole.right
    with gauge.holding("overview", 500_000, -200) as move:
        QTest.qWait(30)  # pyqtgraph passes over moves that come too quickly
        move(600_000, -200)
    pictures.append(on_screen(canvas))
    assert canvas.frame().left == approx(near.left - 100_000, abs=5000)
    gauge.window.resize(1200, 700)
    pictures.append(on_screen(canvas))
    assert len(set(pictures)) == len(pictures)


def test_a_reading_loses_its_tick_when_its_pair_fails_on_hysteresis(user):
    user.click("start.conformity")
    set_up(user, "Digital pressure gauge", "0.5", "kPa", "100")
    user.choose("hysteresis.form", "a fixed")
    user.fill("hysteresis.value", "0.3")
    user.click("next")
    user.cell(0, 1, "bench")
    user.type("0\n20\n40\n60\n79.8\n100\n100\n")
    cells = user.find("bench").model()
    assert cells.index(4, 2).data() == "−0.2 ✓"
    on_screen(user.find("bench").viewport())
    user.type("80.2\n")
    assert [cells.index(4, column).data() for column in (2, 4)] == ["−0.2 ✗", "+0.2 ✗"]
    assert cells.index(4, 2).data(Qt.ItemDataRole.ToolTipRole) == "fail: hysteresis"
    assert cells.index(3, 2).data() == "0.0 ✓"
    on_screen(user.find("bench").viewport())
