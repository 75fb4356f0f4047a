import docx
import pypdfium2
from PIL import Image
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files import issuing, project_file
from engine.files.laboratory import Laboratory
from engine.i18n import speaking
from engine.project.entries import Details, Project
from gui.reports import pages
from gui.reports.subjects import Draft, Kept
from tests.gui.user import LEFT, click, enter, pick, press, ready, type_text, within
from tests.protocols import imported_gauge
from tests.support import pdf_pages


def write(dialog, name, text):
    dialog.activateWindow()
    assert QTest.qWaitForWindowActive(dialog)
    within(dialog, name).setFocus()
    type_text(within(dialog, name), text)


def test_details_reach_the_preview_the_files_and_the_project(gauge, tmp_path):
    Image.new("RGB", (80, 40), "navy").save(tmp_path / "logo.png")

    def laboratory(dialog):
        write(dialog, "laboratory.name", "Pressure lab")
        click(within(dialog, "laboratory.logo"))
        press("Save")(dialog)

    def report(dialog):
        assert "FAILS at 1 of 12" in ready(dialog)
        write(dialog, "report.number", "17/26")
        write(dialog, "report.serial", "0417")
        click(within(dialog, "report.laboratory"))
        assert all(text in ready(dialog) for text in ("No. 17/26", "0417", "Pressure lab"))
        click(within(dialog, "report.pdf"))
        click(within(dialog, "report.docx"))
        press("Close")(dialog)

    with gauge.dialogs(report, laboratory, enter(tmp_path / "logo.png"), enter(tmp_path / "a"), enter(tmp_path / "a")):
        gauge.click("report")
    assert "Pressure lab" in pdf_pages((tmp_path / "a.pdf").read_bytes())[0]
    assert len(docx.Document(tmp_path / "a.docx").inline_shapes) == 2  # the logo and the plot
    with gauge.dialogs(enter(tmp_path / "p")):
        gauge.keys("Ctrl+S")
    (entry,) = project_file.load(tmp_path / "p.guardband").entries
    assert (entry.details.number, entry.study.instrument.serial) == ("17/26", "0417")
    gauge.keys("Ctrl+Z")
    assert (gauge.editor.entry.details.number, gauge.study.instrument.serial) == ("", "")


def test_a_whole_project_in_another_language_than_the_windows(user):
    def report(dialog):
        pick(within(dialog, "report.of"), "The whole project")
        pick(within(dialog, "report.language"), "Русский")
        text = ready(dialog)
        assert ("НЕ СООТВЕТСТВУЕТ" in text, "426,42" in text, "FAILS" in text) == (True, True, False)
        press("Close")(dialog)

    user.click("example.g19-annexes-c-d")
    with user.dialogs(report):
        user.keys("Ctrl+P")
    assert "FAILS" in user.verdict


def test_an_unfinished_study_is_named_and_does_not_block_the_projects_report(gauge):
    def report(dialog):
        pick(within(dialog, "report.of"), "The whole project")
        text = ready(dialog)
        assert ("Budget ⚠ Not finished: Formula" in text, "FAILS at 1 of 12" in text) == (True, True)
        press("Close")(dialog)

    gauge.menu("new.budget")
    gauge.open_study("Pressure")
    with gauge.dialogs(report):
        gauge.click("report")


def test_printing_gives_every_page(gauge, tmp_path, monkeypatch):
    def into_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.done(1)

    def report(dialog):
        ready(dialog)
        click(within(dialog, "report.print"))
        with pypdfium2.PdfDocument(tmp_path / "printed.pdf") as printed:
            assert len(printed) == dialog.pages.count >= 2
            assert printed[1].render(scale=0.5).to_pil().convert("L").getextrema()[0] < 128
        press("Close")(dialog)

    monkeypatch.setattr(pages, "_PRINTED_DOTS", 72)
    with gauge.dialogs(report, into_a_file):
        gauge.click("report")


def test_a_plot_is_copied_and_saved_and_a_what_if_is_marked(gauge, tmp_path):
    def choose(title):
        menu = gauge.find("overview.menu").menu()
        menu.popup(gauge.window.pos())
        action = next(action for action in menu.actions() if title in action.text())
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    choose("Copy")
    assert QApplication.clipboard().image().width() > 1000
    with gauge.dialogs(enter(tmp_path / "plot")):
        choose("PNG")
    assert Image.open(tmp_path / "plot.png").width > 1500
    gauge.drag("overview", (500_000, 600), (500_000, 700))
    with gauge.dialogs(enter(tmp_path / "plot")):
        choose("SVG")
    assert "What if: Errors over the range" in (tmp_path / "plot.svg").read_text("utf-8")


def test_validation_from_the_help_menu(user, tmp_path):
    def outcome(dialog):
        assert dialog.banner.sentence.startswith("✓ VALIDATION PASSED")
        click(within(dialog, "report"))
        press("Close")(dialog)

    def report(dialog):
        write(dialog, "report.number", "V-1")
        assert "No. V-1" in ready(dialog)
        press("Close")(dialog)

    with user.dialogs(outcome, report):
        user.menu("validate")


def test_a_language_stays_with_its_own_report_unless_the_laboratory_has_one(gauge):
    def opens_in(language, then=lambda dialog: None):
        def report(dialog):
            assert ("Протокол" in ready(dialog), within(dialog, "report.language").currentText()) == (
                language == "Русский",
                language,
            )
            then(dialog)
            press("Close")(dialog)

        return report

    def in_russian(dialog):
        pick(within(dialog, "report.language"), "Русский")
        pick(within(dialog, "report.of"), "The whole project")
        assert within(dialog, "report.language").currentText() == "English"

    def laboratory(dialog):
        pick(within(dialog, "laboratory.language"), "Русский")
        press("Save")(dialog)

    def shown(*answers):
        with gauge.dialogs(*answers):
            gauge.keys("Ctrl+P")

    gauge.menu("duplicate")
    shown(opens_in("English", in_russian))
    shown(opens_in("Русский"))
    gauge.menu("duplicate")
    shown(opens_in("English", lambda dialog: click(within(dialog, "report.laboratory"))), laboratory)
    gauge.menu("duplicate")
    shown(opens_in("Русский"))


def test_an_issue_outdates_the_language_chosen_before_it(application, private_home):
    entry = imported_gauge(Details(number="1"))
    subject = Kept(Draft(Project((entry,))), entry.id, "")
    subject.use_language("en")
    with speaking("ru"):
        subject.draft.project = issuing.issue(subject.draft.project, entry.id, Laboratory())
    assert subject.language(Laboratory(language="en")) == "ru"
