"""A gauge check's pages say what is judged, and colour only what is known."""

import pytest
from PySide6.QtWidgets import QApplication

from engine.document.plot import Markers
from engine.document.tones import Ink
from engine.procedures.conformity.presentation.pictures import limits_picture
from engine.procedures.conformity.study import HysteresisForm
from engine.project.entries import Entry
from tests.gui.procedures.test_check_card import said, show
from tests.gui.user import press
from tests.support import study, table


def dropped(user, tmp_path, *rows):
    (tmp_path / "a.csv").write_text("\n".join(rows), "utf-8")
    with user.dialogs(press("Import")):
        user.drop(tmp_path / "a.csv")


def test_repeats_are_judged_each_or_by_their_mean_or_it_is_not_said(user):
    """Four errors are 0 and one is 1.2, so their mean is inside the MPE."""
    show(user, Entry("A", "conformity", study(table(reference=[10] * 5, indication=[10] * 4 + [11.2]), mpe=1, u=0.25)))
    user.tab("Readings")
    unsaid = user.find("mean_judged").currentText()
    assert unsaid.startswith("not said")
    for state, start in (("each reading", "✗ FAILS in 1 of 5 readings"), ("their mean", "✓"), (unsaid, "⚠")):
        user.choose("mean_judged", state)
        assert (user.find("mean_judged").currentText(), user.editor.document.verdict.headline[: len(start)]) == (
            state,
            start,
        )


@pytest.mark.parametrize("cycles", [1, 2])
def test_the_preview_fails_a_pair_on_its_hysteresis(user, tmp_path, cycles):
    """The errors at 8 are −0.12 and 0.16: each inside 0.24, and 0.28 apart."""
    rows = ["4,4.04,up", "8,7.88,up", "12,12.04,up", "12,12.08,down", "8,8.16,down", "4,4.08,down"]
    dropped(user, tmp_path, "Reference,Indication,Direction", *rows * cycles)
    user.fill("mpe.value", "0.24")
    user.choose(
        "hysteresis.form",
        user.find("hysteresis.form").itemText(user.find("hysteresis.form").values.index(HysteresisForm.MPE)),
    )
    plot = limits_picture(user.study, user.editor.result, user.editor.sources)
    failing = [own for own in plot.items if isinstance(own, Markers) and own.ink is Ink.BAD]
    assert (user.editor.result, [(own.name, own.x.tolist()) for own in failing]) == (
        None,
        [("fail: hysteresis", [8, 8])],
    )


def test_the_page_of_uncertainty_starts_at_its_first_empty_field(user, tmp_path):
    dropped(user, tmp_path, "Reference,Indication", "10.02,10.3", "20.01,20.2", "100.1,99.4")
    user.choose("instrument.family", "Digital pressure gauge")
    user.fill("instrument.range_low", "0")
    user.fill("instrument.range_high", "110")
    user.fill("mpe.span_percent", "1.5")
    user.click("next")
    user.click("next")
    assert QApplication.focusWidget().objectName() == "uncertainty.standard.terms.0.value"


def test_a_per_cent_of_the_reading_asks_for_no_side(user):
    readings = table(reference=[10, 20], indication=[10.1, 20.1])
    show(
        user, Entry("A", "conformity", study(readings, mpe=2, u=0.1, instrument__error_unit="%", instrument__unit="L"))
    )
    user.tab("Uncertainty")
    side = user.find("uncertainty.whole.side")
    assert (side.currentText(), side.x() > user.find("uncertainty.whole.value").x()) == ("in the error", True)
    user.choose("uncertainty.whole.scale", "% of the reading")
    assert not side.isVisible()


def test_an_open_inspection_leaves_the_errors_green_and_the_headline_amber(user):
    readings = table(reference=[10, 20, 10, 20], indication=[10.1, 20.1, 10, 20], serial="AABB")
    show(user, Entry("A", "conformity", study(readings, mpe=1, u=0.01, inspections=table(item=["Seal"]))))
    assert (user.verdict[0], said(user)[:2]) == ("⚠", ["✓ Errors", "⚠ Inspections"])
    assert user.column("Verdict") == ["✓ pass"] * 4
    assert user.column("Verdict", "instruments") == ["⚠ pass, in doubt"] * 2
    user.tab("Uncertainty")
    user.fill("uncertainty.whole.value", "0")
    user.tab("Result")
    assert (said(user)[0], user.column("Verdict")[0]) == ("⚠ Errors", "⚠ pass, in doubt")
