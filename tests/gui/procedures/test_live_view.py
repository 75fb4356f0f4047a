import math

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from engine.document.tones import Ink
from gui import theme
from tests.gui.user import LEFT

RING = math.exp(-0.5)


def shown(user):
    return user.live.trial.result


def test_the_lower_line_is_mirrored_and_reset_drops_the_what_if(gauge):
    gauge.drag("density", (-600, 0.3), (-500, 0.3))
    limits = shown(gauge).limits
    assert limits.upper[0] == -limits.lower[0] == approx(500, abs=6)
    assert not gauge.window.session.modified
    gauge.click("reset")
    assert gauge.verdict.startswith("✗ FAILS at 1 of 12")
    assert not gauge.live.bar.apply.isEnabled()


def test_the_envelope_drags_in_the_plot_of_errors(gauge):
    gauge.drag("overview", (300_000, 600), (300_000, 700))
    assert shown(gauge).limits.upper[0] == approx(700, abs=12)


def test_a_sloping_envelope_is_taken_where_the_pointer_is(gauge):
    gauge.tab("Instrument")
    gauge.choose("mpe.form", "% of the reading")
    gauge.fill("mpe.reading_percent", "0.1")
    gauge.tab("Result")
    gauge.drag("overview", (600_000, -600), (600_000, -900))
    gauge.click("apply")
    assert float(gauge.study.mpe.reading_percent) == approx(0.15, abs=0.005)


def test_dragging_the_error_never_changes_a_reading(gauge):
    gauge.drag("density", (440, 1), (300, 1))
    assert gauge.verdict.startswith("What if: ✓ CONFORMS")
    gauge.click("apply")
    assert gauge.study.readings.cell(7, "indication") == "800440"
    assert float(gauge.study.readings.cell(7, "adjustment")) == approx(-140, abs=6)
    assert gauge.verdict.startswith("⚠")
    assert "adjusted by hand" in gauge.verdict


@pytest.mark.parametrize(("start", "end"), [(545, 640), (335, 240)])
def test_either_ring_widens_the_curve(gauge, start, end):
    gauge.drag("density", (start, RING), (end, RING))
    assert shown(gauge).budget.u.tolist() == approx([200] * 12, abs=6)


def test_the_shading_follows_on_every_frame(gauge):
    def is_shaded(x):
        colour = gauge.find("density").grab().toImage().pixelColor(gauge.pixel("density", x, 0.05))
        return colour.red() > colour.green() + 60

    assert (is_shaded(560), is_shaded(630)) == (False, True)
    with gauge.holding("density", 600, 1.1) as move:
        move(520, 1.1)
        assert is_shaded(560)


def test_a_click_without_a_move_and_escape_leave_no_what_if(gauge):
    with gauge.holding("density", 600, 1.1):
        pass
    assert not gauge.live.has_what_if
    with gauge.holding("density", 600, 1.1) as move:
        move(700, 1.1)
        gauge.keys("Esc")
    assert not gauge.live.has_what_if


def test_a_limit_cannot_be_dragged_through_zero(gauge):
    gauge.drag("density", (600, 1.1), (-300, 1.1))
    assert shown(gauge).limits.upper[0] == approx(150, abs=6)


def test_fields_and_arrow_keys_do_the_same(gauge):
    gauge.fill("whatif.upper", "612,8")
    assert gauge.verdict.startswith("What if: ✓")
    gauge.keys("Down")
    assert gauge.find("whatif.upper").text() == "600"
    assert not gauge.live.has_what_if
    gauge.fill("whatif.width", "-1")
    assert gauge.find("whatif.width").wrong
    gauge.find("density").setFocus()
    gauge.keys("Right")
    assert shown(gauge).limits.upper[0] > 600
    gauge.keys("Space", "Left")
    assert shown(gauge).error[7] < 440


def test_an_edit_ends_the_what_if(gauge):
    gauge.fill("whatif.upper", "900")
    gauge.tab("Uncertainty")
    gauge.fill("uncertainty.whole.value", "50")
    gauge.tab("Result")
    assert gauge.verdict.startswith("✓ CONFORMS")
    assert gauge.column("MPE, Pa")[0] == "±600"


def test_the_plot_and_the_table_select_together(gauge):
    QTest.mouseClick(gauge.find("overview").viewport(), LEFT, pos=gauge.pixel("overview", 400_000, 140))
    assert gauge.find("points").currentIndex().row() == 2
    gauge.cell(8, 0, "points")
    assert gauge.live.density.title.text.replace("\u00a0", " ") == "600 000 Pa, falling: ✓ pass"
    gauge.keys("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[:3] == ["600000", "falling", "350"]


def test_the_annex_e_chart_has_its_own_axes_during_a_what_if(gauge):
    gauge.fill("whatif.upper", "610")
    gauge.tab("Annex E", gauge.live.switch)
    assert gauge.find("overview").frame().right < 2
    QTest.mouseClick(gauge.find("overview").viewport(), LEFT, pos=gauge.pixel("overview", 0.5, 610 / 210))
    assert gauge.live.point == 0


def test_a_single_point_needs_no_sheet(user):
    user.click("start.conformity-point")
    assert (user.verdict, user.complaints()) == (None, [])
    user.type("7,5")
    user.choose("mpe.form", "unequal or one-sided")
    user.fill("mpe.lower", "7")
    user.fill("uncertainty.whole.value", "0.5")
    assert (
        user.verdict
        == "⚠ CONFORMS: the risk of false acceptance is 15.9 %. That risk is HIGH, though the rule allows it."
    )
    user.drag("density", (7.5, 1), (6.5, 1))
    user.click("apply")
    assert float(user.find("readings").text()) == approx(6.5, abs=0.03)
    assert user.verdict.startswith("✗ FAILS")


def test_values_near_1e7_are_drawn_and_dragged_as_deviations(user):
    user.click("start.conformity-point")
    user.type("10000000.01")
    user.choose("mpe.form", "unequal or one-sided")
    user.fill("mpe.upper", "10000000.03")
    user.fill("uncertainty.whole.value", "0.01")
    canvas = user.find("density")
    assert canvas.getAxis("bottom").labelText == "Error − 10000000"
    assert max(map(abs, canvas.box.viewRange()[0])) < 0.1
    user.drag("density", (10000000.03, 1.1), (10000000.02, 1.1))
    assert shown(user).p_nonconform[0] == approx(0.1587, abs=0.01)


def test_the_dark_theme_reaches_the_plots(gauge):
    gauge.menu("theme.dark")
    image = gauge.find("overview").grab().toImage()
    assert image.pixelColor(gauge.pixel("overview", 500_000, -200)).lightness() < 60
    assert theme.ink(Ink.LIMIT).lightness() > 200


def test_a_verdict_in_the_table_follows_each_frame_and_its_figures_soon_after(gauge, qtbot):
    with gauge.holding("density", 600, 1.1) as move:
        move(700, 1.1)
        assert gauge.column("Verdict")[7] == "✓ pass"
        move(800, 1.1)
        qtbot.waitUntil(lambda: gauge.column("MPE, Pa")[7] == f"±{shown(gauge).limits.upper[7]:g}")
        move(560, 1.1)
        assert gauge.column("Verdict")[7] == "✗ fail"
        assert gauge.column("MPE, Pa")[7] == f"±{shown(gauge).limits.upper[7]:g}"
        move(555, 1.1)
    assert gauge.column("MPE, Pa")[7] == f"±{shown(gauge).limits.upper[7]:g}"
