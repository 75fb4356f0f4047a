from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from engine.files import library, project_file
from engine.project.entries import Entry, Project
from gui import settings
from tests.engine.procedures.evaluation.test_error_range import evaluation
from tests.engine.procedures.evaluation.test_evaluation import fill_in, matrix
from tests.evaluations import blank_evaluation, own_workbook
from tests.gui.user import LEFT, click, enter, pick, press, ready, type_text, within
from tests.support import DATA, pdf_pages


def from_menu(user, name, title):
    """A button's menu runs a loop of its own, so it is opened here as the button would open it."""
    menu = user.find(name).menu()
    menu.popup(user.window.mapToGlobal(user.window.rect().center()))
    action = next(action for action in menu.actions() if action.text().startswith(title))
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    user.activate()


def opened(user, tmp_path, study):
    project_file.save(Project((Entry("Type", "evaluation", study),)), tmp_path / "t.guardband")
    user.drop(tmp_path / "t.guardband")
    user.qtbot.waitUntil(lambda: user.window.view is not None)


def shown(user, name, row):
    model = user.find(name).model()
    return [model.index(row, column).data() for column in range(model.columnCount())]


def set_up(user, kind, grade, unit, high):
    user.choose("instrument.family", kind)
    user.choose("instrument.grade", grade)
    for path, text in (("unit", unit), ("range_low", "0"), ("range_high", high)):
        user.fill(f"instrument.{path}", text)


def rest_of_uncertainty(user, resolution):
    user.fill("uncertainty.indication.terms.0.value", resolution)
    for name in ("repeatability", "conditions"):
        user.choose(f"uncertainty.{name}.treatment", "negligible")
    user.click("next")
    user.click("next")


def test_from_the_home_page_through_a_workbook_to_the_report(user, tmp_path):
    user.click("start.evaluation")
    set_up(user, "Digital pressure gauge", "0.5", "kPa", "100")
    user.fill("specimens.0.serial", "001")
    for serial in ("002", "003"):
        user.click("specimens")
        user.type(serial)
    user.click("next")
    from_menu(user, "programme.start", "Pressure")
    user.click("next")
    user.fill("uncertainty.standard.terms.0.value", "0.03")
    rest_of_uncertainty(user, "0.01")
    assert user.verdict.startswith("• NOT COMPLETE. Left: Examination; Intrinsic error")
    with user.dialogs(enter(tmp_path / "t.xlsx")):
        user.click("workbook.write")
    fill_in(tmp_path / "t.xlsx")
    with user.dialogs(enter(tmp_path / "t.xlsx")):
        user.click("workbook.read")
    user.wait()
    assert (user.verdict, shown(user, "matrix", 6)[1:]) == (
        "✓ THE TYPE PASSES every required test of the programme, on 3 specimens.",
        ["✓ passed"] * 3,
    )

    def read(dialog):
        assert "THE TYPE PASSES" in ready(dialog)
        dialog.accept()

    with user.dialogs(read):
        user.click("report")


def test_a_click_opens_a_test_which_fails_and_is_repeated(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["1"]))
    user.cell(5, 1, "matrix")
    user.type("0\n50.1\n100.1\n0\n50.2\n100.7\n")
    assert (shown(user, "bench", 5), matrix(user.study)) == (["after", "100", "100.7", "+0.7 ✗"], ". . . . . f .")
    with user.dialogs(enter("A stop was added")):
        user.click("run.repeat")
    user.cell(0, 2, "bench")
    user.type("0\n50.1\n100.1\n0\n50.2\n100.2\n")
    user.click("run.back")
    assert (shown(user, "matrix", 5)[1], len(user.study.runs)) == ("✓ passed on repeat", 2)
    user.keys("Ctrl+Z")
    assert shown(user, "matrix", 5)[1] == "⚠ unfinished"
    user.click("doubt.show")
    assert "A reading is missing" in user.window.view.page.run.editor.document.verdict.sentence


def test_an_inspection_and_a_test_that_does_not_apply(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["1"]))
    user.cell(0, 1, "matrix")
    user.cell_of(1, "answer", "inspections")
    user.pick_in_cell("no")
    user.click("run.all-yes")
    user.click("run.back")
    user.cell(6, 1, "matrix")
    with user.dialogs(enter("It has no moving part")):
        user.click("run.waive")
    user.click("run.back")
    assert (matrix(user.study), user.verdict) == ("f . . . . . -", "✗ THE TYPE FAILS: Examination.")


def test_the_influence_sheet_fails_the_type(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["001"]))
    user.tab("Programme")
    user.click("programme.add")
    user.type("Temperature")
    assert user.study.programme.tests[1].title == "Temperature"
    user.fill("programme.tests.1.conditions", "20 °C; 40 °C")
    user.choose("programme.tests.1.change.comparison", "the change from a base")
    user.choose("programme.tests.1.change.base", "20")
    user.choose("programme.tests.1.change.limit.measure", "a fixed")
    user.fill("programme.tests.1.change.limit.value", "0.5")
    user.tab("Overview")
    user.cell(1, 1, "matrix")
    with user.dialogs(
        lambda dialog: user.qtbot.waitUntil(dialog.import_button.isEnabled) or click(dialog.import_button),
        lambda box: box.defaultButton().click(),
    ):
        user.drop(DATA / "jobs" / "influence.xlsx")
    user.click("run.back")
    assert user.verdict == "✗ THE TYPE FAILS: Temperature (No. 001, No. 003)."


def add_standard(dialog):
    for name, text in {
        "name": "Tester",
        "due": "2999-01-01",
        "unit": "bar",
        "range_low": "0",
        "range_high": "25",
    }.items():
        within(dialog, name).setFocus()
        type_text(dialog, text)
    save = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save)
    click(save)
    assert (dialog.isVisible(), QApplication.focusWidget().objectName()) == (True, "expanded")
    type_text(dialog, "0.008")
    click(save)


def test_a_day_at_the_bench(user, tmp_path):
    user.click("start.conformity")
    set_up(user, "Dial pressure gauge", "1.5", "MPa", "1.6")
    user.click("next")
    user.fill("instrument.serial", "0417")
    user.type("\n0\n3.94\n")
    page = user.window.view.page.bench
    assert page.status.plain == "⚠ 3.94 is far outside the limits. Did you mean 0.394?"
    user.click("slip.take")
    user.type("0.791\n1.188\n1.59\n1.59\n1.183\n0.784\n")
    assert shown(user, "bench", 1) == ["0.4", "0.394", "+0.006 ✓", "", ""]
    assert (shown(user, "bench", 2)[3:], page.status.plain[:18]) == (["0.784", "+0.016 ✓"], "Readings: 8 of 10.")
    user.type("0.388\n0\n")
    user.click("next")
    with user.dialogs(
        lambda dialog: (dialog.activateWindow(), user.qtbot.waitUntil(dialog.isActiveWindow), add_standard(dialog))
    ):
        from_menu(user, "standards", "Add a standard")
    assert user.study.uncertainty.standard.terms[0].value == "0.0008"
    rest_of_uncertainty(user, "0.002")
    assert user.verdict.startswith("✓ CONFORMS at all 10 points")
    with user.dialogs(enter("MP-100")):
        user.menu("save-type")
    user.keys("Ctrl+Shift+N")
    assert (len(user.window.session.project.entries), user.study.instrument.serial, shown(user, "bench", 1)[1]) == (
        2,
        "",
        "",
    )

    user.window.session.start(Project(), None)
    user.window.show_study("")
    user.click("type.0")  # 1
    user.type("0418\n0\n0.4\n0.8\n1.2\n1.6\n1.6\n1.19\n0.79\n0.39\n0\n")

    def save(dialog):
        click(within(dialog, "report.pdf"))  # 3, and Enter in the file dialog is 4
        dialog.accept()

    with user.dialogs(save, enter(tmp_path / "0418.pdf")):
        user.keys("Ctrl+P")  # 2
    text = " ".join(pdf_pages((tmp_path / "0418.pdf").read_bytes()))
    assert [words in text for words in ("0418", "CONFORMS at all 10", "Tester, valid until 2999", "0417")] == [
        True
    ] * 3 + [False]
    library.remove(settings.library_path(), library.load(settings.library_path()).standards[0])
    assert user.study.standards[0].standard.name == "Tester"


def test_a_gauge_check_offers_its_corrections(user):
    user.menu("example.dial-gauge")
    user.menu("corrections")
    assert (user.editor.entry.procedure, user.study.at.split("; ")[:2], user.editor.document.doubts) == (
        "curve",
        ["0", "0.1"],
        [],
    )


def test_another_specimens_sheet_is_asked_about_and_stays_in_doubt(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["101", "102"]))
    path = own_workbook(tmp_path / "101.xlsx", 101)

    def without_the_serial(dialog):
        click(within(dialog, "fact.serial"))
        press("Import")(dialog)

    user.cell(3, 2, "matrix")
    with user.dialogs(press("Import"), press("Cancel", "This sheet is of No. 101, and this test is of No. 102")):
        user.drop(path)
    assert user.study.runs == ()
    with user.dialogs(without_the_serial, press("Import", "No. 101")):
        user.drop(path)
    user.click("run.back")
    user.cell(3, 1, "matrix")
    with user.dialogs(press("Import")):  # planned points are no readings to ask about
        user.drop(path)
    headers = [column.key for column in user.find("readings").cells.columns]
    assert user.find("source").width() == user.find("source").sizeHint().width()
    user.click("run.back")
    assert shown(user, "matrix", 3)[1:] == ["✓ passed", "⚠ in doubt"]
    user.cell(3, 1, "matrix")
    assert [column.key for column in user.find("readings").cells.columns] == headers
    assert ("nominal" in headers, "serial" in headers) == (True, False)


def test_an_own_workbook_is_read_and_its_conditions_renamed(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["101", "102"]))

    def assign(dialog):
        assert (within(dialog, "sheet.0.test").currentText(), dialog.go_on.isEnabled()) == (
            "4. Ambient temperature",
            False,
        )
        for row in (0, 1):
            pick(within(dialog, f"sheet.{row}.specimen"), "No. 102")
        assert dialog.go_on.isDefault()
        click(dialog.go_on)

    with user.dialogs(enter(own_workbook(tmp_path / "own.xlsx", None)), assign, press("Import"), press("Import")):
        user.click("workbook.read")
    assert matrix(user.study) == ".. .. .. .p .. .? .."
    user.click("doubt.show")
    user.click("doubt.fix.0")
    assert (matrix(user.study), user.study.runs[1].source.edits) == (".. .. .. .p .. .p ..", ())


def test_a_tests_window_leads_with_the_limit_in_use(user, tmp_path):
    opened(user, tmp_path, blank_evaluation(["1"]))
    user.tab("Programme")
    user.find("programme.tests").setCurrentRow(3)
    user.fill("programme.tests.3.requirement", "At most 0.4 % per 10 K")
    user.fill("programme.tests.3.change.limit.value", "0.6")
    user.tab("Overview")
    assert "The requirement says “0.4 %”" in user.verdict
    user.cell(3, 1, "matrix")
    limits = user.window.view.page.run.limits
    assert (limits.wordWrap(), "0.6 % of the span" in limits.plain.split(". ")[0].replace("\u00a0", " ")) == (
        True,
        True,
    )


def test_a_limit_on_the_range_of_the_errors_fails_the_type(user, tmp_path):
    opened(user, tmp_path, evaluation())
    user.tab("Programme")
    user.choose("programme.tests.0.error_range.measure", "a fixed")
    user.fill("programme.tests.0.error_range.value", "0.6")
    user.tab("Overview")
    assert user.verdict == "✗ THE TYPE FAILS: Travel."
