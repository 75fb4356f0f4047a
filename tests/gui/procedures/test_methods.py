"""The top-down, collaborative and sampling wizards."""

import pytest
from PySide6.QtGui import QGuiApplication

from tests.gui.user import enter, press
from tests.support import shared


def outcome(user):
    return user.find("outcome").sentence.replace("\u00a0", " ")


def paste(user, text, row, key, name):
    QGuiApplication.clipboard().setText(text)
    user.cell_of(row, key, name)
    user.keys("Ctrl+V")


@pytest.mark.parametrize(
    ("certified", "bias", "verdict"),
    [
        ("10", "✓ Bias is in control: Δ = 0.100 g/kg, within ±0.816 g/kg.", "• (12.0 ± 1.1) g/kg. Bias is in control."),
        (
            "9",
            "✗ Bias is OUT OF CONTROL: Δ = 1.100 g/kg, not within ±0.816 g/kg.",
            "✗ NOT VALID: no uncertainty can be stated.",
        ),
    ],
)
def test_one_laboratory_that_passes_and_one_that_fails(user, certified, bias, verdict):
    user.click("start.topdown")
    for name, text in (("unit", "g/kg"), ("precision.within", "0,3"), ("precision.overall", "0.2")):
        user.fill(name, text)
    assert user.complaints() == ["✗ Cannot be below s_r"]
    user.fill("precision.overall", "0.5")
    assert "s_L = 0.400 g/kg" in outcome(user)
    user.click("next")
    user.fill("demonstration.certified", certified)
    paste(user, "9.9\n10.1\n10.3\n10.1\n", 0, "value", "readings")
    assert outcome(user) == bias
    user.click("next")
    paste(user, "5.0\n5.4\n4.8\n5.2\n", 0, "value", "repeatability.results")
    assert outcome(user).startswith("✓ Repeatability is verified: s_l = 0.258")
    user.click("next")
    user.click("next")
    user.click("effects.add")
    user.fill("effects.0.name", "drying")
    user.choose("effects.0.kind", "± bound")
    user.fill("effects.0.size", "0.3")
    user.click("next")
    user.fill("value", "12")
    paste(user, "3\n4\n", 0, "value", "routine")
    user.click("next")
    assert user.verdict.startswith(verdict)
    assert ("routine" in user.live.tabs.listings) == verdict.startswith("•")


def test_the_bias_check_alone_with_z_scores(user):
    user.click("start.lab-bias")
    user.fill("precision.overall", "2")
    user.click("next")
    user.choose("demonstration.route", "proficiency rounds, by z")
    user.fill("demonstration.sigma_pt", "2")
    paste(user, "1.5\n0.5\n2\n1\n", 0, "z", "readings")
    user.click("next")
    assert user.verdict.startswith("⚠ Bias is NOT SHOWN to be in control: the mean z is 1.25, not within ±1.00.")


def test_a_collaborative_study_feeds_a_top_down_study(user):
    def check(dialog):
        assert dialog.use_box.currentText() == "Collaborative study"
        press("Import")(dialog)

    with user.dialogs(check):
        user.drop(shared("reference/iso5725_2_sulfur_coal.csv"))
    user.click("next")
    assert user.column("s_R, %", "classical") == ["0.0264", "0.0606", "0.0348", "0.0582"]
    user.menu("new.topdown")
    user.choose("precision.origin", "a collaborative study")
    user.choose("precision.link", "iso5725")
    assert user.find("outcome.plot").shown.key == "precision"
    user.choose("precision.level", "2")
    assert outcome(user).endswith("s_R = 0.0606.")


def test_from_the_uranium_workbook_to_its_uncertainty(user, tmp_path):
    def check(dialog):
        assert dialog.use_box.currentText() == "Sampling"
        press("Import")(dialog)

    with user.dialogs(check):
        user.drop(shared("sheets/uranium-merged.xlsx"))
    user.click("next")
    user.click("next")
    user.fill("bias_bound", "0,0070")
    user.click("next")
    paste(user, "May\t5.00\t5.01\n", 0, "label", "pairs")
    assert outcome(user) == "✓ The routine duplicates are in control."
    (tmp_path / "more.csv").write_text("date,first,second\nJune,5.00,5.025\n")
    with user.dialogs(enter(tmp_path / "more.csv"), press("Import"), press("Add to them")):
        user.click("pairs.import")
    assert outcome(user) == "⚠ Past the warning limit: pair June."
    user.click("next")
    assert user.verdict.startswith("• One result near 4.998 %: U = 0.016 %, P = 0.95.")


def test_a_design_is_chosen_from_its_drawing_and_lays_out_the_grid(user):
    user.click("start.sampling")
    user.click("design.preparation")
    assert not user.find("design.duplicate").isChecked()
    user.fill("counts.targets", "9")
    user.click("next")
    model = user.find("readings").model()
    assert (len(model.table), [column.key for column in model.columns][:3]) == (27, ["target", "sample", "preparation"])
