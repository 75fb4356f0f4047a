"""What a start with a project leaves for later."""

import pytest

from tests.support import ROOT, python

LOADED = """
import sys
from PySide6.QtCore import QTimer
from gui.shell.window import MainWindow
import main
show = MainWindow.show
def tell(window):
    late = ("scipy", "pint", "openpyxl", "reportlab", "engine.files.sheets.sheet", "gui.procedures.conformity.pages")
    print(window.view.editor.document is not None, sorted(set(late) & sys.modules.keys()))
    window.close()
def show_and_tell(window):
    show(window)
    QTimer.singleShot(0, lambda: QTimer.singleShot(100, lambda: tell(window)))
MainWindow.show = show_and_tell
sys.exit(main.main(sys.argv[1:]))
"""


@pytest.mark.parametrize("example", ["gauge-run", "pt100", "water-meter", "ea-4-02"])
def test_a_gauge_check_or_a_budget_opens_without_the_slow_libraries(example):
    done = python(LOADED, ROOT / f"resources/examples/{example}.guardband")
    assert (done.returncode, done.stdout.decode().strip()) == (0, "True []")


def test_a_project_that_cannot_be_opened_leaves_the_home_page(tmp_path):
    program = """
import sys
from PySide6.QtWidgets import QApplication
from gui.forms import dialogs
import main
dialogs.tell = lambda _owner, text, *_more, **_named: print(text)
def look(application):
    application.processEvents()
    application.processEvents()
    print([own.isVisible() for own in application.allWidgets() if own.objectName() == "example.gauge-run"])
QApplication.exec = look
main.main(sys.argv[1:])
"""
    (tmp_path / "bad.guardband").write_text("{")
    said, shown = python(program, tmp_path / "bad.guardband").stdout.decode().splitlines()
    assert ("bad.guardband" in said, shown) == (True, "[True]")


@pytest.mark.parametrize("example", ["gauge-run", "ea-4-02"])
def test_each_late_tab_has_the_title_of_its_page(user, example):
    user.click(f"example.{example}")
    for holder in user.window.view.pages:
        user.tab(holder.title)
        assert (user.window.view.page.title, user.window.view.page.isVisible()) == (holder.title, True)
