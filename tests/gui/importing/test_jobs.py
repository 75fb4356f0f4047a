"""Eight ordinary jobs, each from the laboratory's file as it is to a protocol."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.procedures.conformity.study import MpeForm
from gui.forms.labels import Label
from tests.gui.user import LEFT, click, enter, pick, press, ready, within
from tests.support import DATA, pdf_pages, table, workbook

# The answers to the import's questions, the settings that no sheet holds, the headline, and a column of the points.
JOBS = {
    "bourdon-two-units": (
        [],
        [("hysteresis.form", "a multiple of the MPE"), ("hysteresis.mpe_fraction", "1")],
        "0.001",
        "✓ CONFORMS at all 10 points",
        [0, 0, 0.006, 0.014, 0.009, 0.022, 0.012, 0.021, 0.01, 0.01],
    ),
    "bourdon-kgf": (
        [],
        [("mpe.value", "0.16")],
        "0.0005",
        "✗ FAILS at 1 of 10 points: at 12 bar, falling",
        [0, 0, 0.02114, 0.12114, 0.04227, 0.14227, 0.06341, 0.16341, 0.10426, 0.10426],
    ),
    "hysteresis-near": (
        [],
        [("mpe.value", "0.256"), ("hysteresis.form", "a multiple of the MPE"), ("hysteresis.mpe_fraction", "1")],
        "0.005",
        "✗ FAILS on hysteresis: at 8.001 bar it is 0.314 bar",
        [0, -0.032, -0.121, -0.053, 0.05, 0.05, 0.102, 0.193, 0.101, 0.02],
    ),
    "multimeter": (
        [],
        [],
        "0.0005",
        "✗ FAILS at 1 of 10 points: at 5 V, DCV, range 6 V",
        [0.3, 1.1, 0.002, 0.034, -0.01, 0.11, 0.8, -0.03, 0.4, -1.4],
    ),
    "units-in-cells": (
        [],
        [("mpe.form", "% of the reading"), ("mpe.reading_percent", "0.5")],
        "0.0005",
        "✗ FAILS at 1 of 4 points: at 5 V",
        [0.3, 1.1, 0.002, 0.034],
    ),
    "eccentricity": (
        [],
        [("mpe.value", "5")],
        "0.5",
        "✗ FAILS at 1 of 5 points: at 5000 g, Back left",
        [0, 0, 10, 0, -5],
    ),
    "weighing-form": (
        ["Yes, ↓ is rising"],
        [],
        "0.3",
        "✓ CONFORMS at all 12 points",
        [0, 0.5, 0, 0.5, 1, 1.5, 1.5, 3, 3.5, 4, 5.5, 5.5],
    ),
    "thermometer-correction": (
        [],
        [("mpe.form", "a sum"), ("mpe.constant", "0.3"), ("mpe.reading_percent", "0.5")],
        None,
        "✗ FAILS at 1 of 5 points: at 100 °C",
        [-0.47, 0.13, 0.82, 0.92, 1.35],
    ),
}


def answering(*titles):
    def answer(dialog):
        for title in titles:
            click(next(button for button in dialog.question.answers if button.text() == title))
        assert not dialog.question.isVisible()
        press("Import")(dialog)

    return answer


@pytest.mark.parametrize("name", JOBS)
def test_a_sheet_goes_from_the_drop_to_its_protocol(user, tmp_path, name):
    answers, settings, u, headline, errors = JOBS[name]
    with user.dialogs(answering(*answers)):
        user.drop(DATA / "jobs" / f"{name}.xlsx")
    for field, text in settings:
        (user.choose if field.endswith(".form") else user.fill)(field, text)
    user.click("next")
    user.click("next")
    if u:
        user.fill("uncertainty.whole.value", u)
    else:
        for term in ("indication", "repeatability", "conditions"):
            user.choose(f"uncertainty.{term}.treatment", "negligible")
    user.click("next")
    user.click("next")
    assert user.verdict.replace("\u202f", " ").startswith(headline)
    assert "IN DOUBT" not in user.verdict
    title = next(own for own, _cell in user.live.tabs.listings["points"].model().listing.columns if "Error" in own)
    assert [float(cell.replace("−", "-").split()[0]) for cell in user.column(title)] == pytest.approx(errors, abs=1e-9)

    def report(dialog):
        ready(dialog)
        click(within(dialog, "report.pdf"))
        press("Close")(dialog)

    with user.dialogs(report, enter(tmp_path / "protocol")):
        user.click("report")
    page = pdf_pages((tmp_path / "protocol.pdf").read_bytes())[0]
    assert (headline[2:].split(":")[0] in page, f"{name}.xlsx" in page) == (True, True)


def test_the_preview_looks_like_the_sheet_and_colours_each_cell_by_its_use(user):
    def check(dialog):
        view = dialog.preview
        assert dialog.summary.plain == "10 readings at 5 points, rising and falling; kPa converted to MPa."
        assert (view.columnSpan(7, 1), view.rowSpan(7, 0)) == (2, 2)
        title, header, reading = (
            view.cells.index(*cell).data(Qt.ItemDataRole.BackgroundRole) for cell in ((2, 1), (7, 0), (10, 1))
        )
        assert title != header != reading != title
        click(within(dialog, "fact.serial"))
        press("Import")(dialog)

    with user.dialogs(check):
        user.drop(DATA / "jobs/bourdon-two-units.xlsx")
    assert (user.study.instrument.kind, user.study.instrument.serial) == ("Pressure gauge", "")


def test_a_block_is_selected_with_the_mouse_and_its_columns_are_pointed_at(user, tmp_path):
    def select(dialog):
        view = dialog.preview
        start, end = (view.visualRect(view.cells.index(*cell)).center() for cell in ((1, 1), (2, 2)))
        QTest.mousePress(view.viewport(), LEFT, pos=start)
        QTest.mouseMove(view.viewport(), end)
        QTest.mouseRelease(view.viewport(), LEFT, pos=end)
        click(dialog.take_selection)
        QApplication.processEvents()
        pick(dialog.panel.role_boxes[1], "Reference")
        pick(dialog.panel.role_boxes[2], "Indication")
        press("Import")(dialog)

    with user.dialogs(select):
        user.drop(workbook(tmp_path / "a.xlsx", [[7, 70, 700], [7, 1, 1.5], [7, 2, 2.5], [7, 90, 900]]))
    assert user.study.readings == table(reference=[1, 2], indication=[1.5, 2.5])


def test_a_doubt_is_followed_to_its_cell_and_accepted_with_a_reason(gauge):
    gauge.tab("Readings")
    gauge.cell_of(7, "indication")
    gauge.keys("Del")
    gauge.tab("Result")
    assert gauge.verdict.startswith("⚠ CONFORMS")
    assert gauge.find("studies").item(0).text().startswith("⚠")
    gauge.click("doubt.show")
    assert gauge.find("readings").currentIndex().row() == 7
    gauge.tab("Result")
    with gauge.dialogs(enter("The hose came off")):
        gauge.click("doubt.accept")
    assert gauge.verdict.startswith("✓ CONFORMS")
    gauge.keys("Ctrl+Z")
    assert "IN DOUBT" in gauge.verdict


def test_numbers_pasted_on_a_planned_design_fill_its_readings(user):
    user.click("start.nested")
    user.click("next")
    labels = dict(user.study.readings.columns)
    user.cell(0, 0)
    QApplication.clipboard().setText("5.5\n6.5\n7.5\n")
    user.keys("Ctrl+V")
    assert list(filter(None, user.study.readings.column("value"))) == ["5.5", "6.5", "7.5"]
    assert labels
    assert all(user.study.readings.column(key) == cells for key, cells in labels.items())


def test_a_stepped_limit_can_be_dragged(gauge):
    steps = table(up_to=[500_000, ""], mpe=[300, 600])
    gauge.editor.put({"mpe.form": MpeForm.STEPS, "mpe.steps": steps}, "")
    gauge.drag("overview", (900_000, 600), (900_000, 700))
    gauge.click("apply")
    assert float(gauge.study.mpe.steps.cell(1, "mpe")) * float(gauge.study.mpe.multiplier) == pytest.approx(700, abs=15)


def test_the_standard_s_u_is_taken_and_the_other_components_are_asked_for(user, tmp_path):
    """u_E² = (0.06/2)² + 0.1²/12, so U is 0.083 °C."""

    def check(dialog):
        assert within(dialog, "fact.standard-uncertainty").isChecked()
        assert not within(dialog, "fact.mpe").isChecked()
        click(within(dialog, "fact.mpe"))
        press("Import")(dialog)

    rows = [["Reference standard:", "Fluke 1524, U = 60 mK (k=2)"], ["Accuracy:", "±0.5 °C"], []]
    with user.dialogs(check):
        user.drop(workbook(tmp_path / "a.xlsx", [*rows, ["Reference, °C", "Reading, °C"], [0, 0.1], [50, 50.2]]))
    user.click("next")
    user.click("next")
    assert user.find("uncertainty.standard.terms.0.value").text() == "0.06"
    user.fill("uncertainty.indication.terms.0.value", "0.1")
    for term in ("repeatability", "conditions"):
        user.choose(f"uncertainty.{term}.treatment", "negligible")
    user.click("next")
    user.click("next")
    assert (user.verdict.startswith("✓ CONFORMS"), user.column("U, °C")) == (True, ["0.083"] * 2)


def test_a_sheet_that_limits_only_the_range_says_which_mpe_to_type(user, tmp_path):
    rows = [["Permissible span of error:", "15 µm"], [], ["Reference, mm", "Reading, mm"], [0, 0], [5, 4.992]]
    with user.dialogs(answering()):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    user.click("next")
    user.click("next")
    assert "enter 0.015 mm" in " ".join(" ".join(user.complaints()).split())


def test_sections_with_their_own_loads_need_no_question(user, tmp_path):
    rows = [["No.", "Reading, g"], ["Load 100 g"], [1, 100.01], [2, 100.02], ["Load 200 g"], [1, 199.98], [2, 200.03]]
    with user.dialogs(answering()):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    assert user.study.readings == table(reference=[100, 100, 200, 200], indication=[100.01, 100.02, 199.98, 200.03])


def test_an_mpe_that_was_not_understood_is_quoted_where_it_is_typed(user, tmp_path):
    rows = [["Tolerance:", "±(2 + 0.005·L) µm"], [], ["Reference, mm", "Reading, mm"], [0, 0], [5, 4.992]]
    with user.dialogs(answering()):
        user.drop(workbook(tmp_path / "a.xlsx", rows))
    user.click("next")
    assert any(own.isVisible() and "±(2 + 0.005·L) µm" in own.plain for own in user.window.findChildren(Label))
