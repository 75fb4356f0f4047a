"""The window. Imports stand inside the functions, so that each probe loads only what it uses."""

from typing import Any

from tests.benchmark import peak_megabytes, raced

SIZE = (1366, 768)


def open_window() -> tuple[Any, Any]:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from gui.application import prepare
    from gui.shell.window import MainWindow

    application = QApplication([])
    prepare(application)
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(*SIZE)
    window.show()
    QTest.qWaitForWindowExposed(window)
    return application, window


def memory() -> dict[str, float]:
    _application, window = open_window()

    from PySide6.QtTest import QTest

    from engine.files.examples import EXAMPLES
    from gui.application import preload

    preload()
    window.study_actions.open_example(EXAMPLES[0])
    for index in range(window.view.tabs.count()):
        window.view.tabs.setCurrentIndex(index)
        QTest.qWait(100)
    return {"megabytes": peak_megabytes()}


def chain() -> dict[str, float]:
    """An edit at the head of 20 linked budgets, beside 20 other studies. The baseline evaluates and words those 20."""
    _application, window = open_window()

    from engine.procedures import procedure
    from engine.procedures.budget.study import BudgetStudy
    from engine.progress import unwatched
    from engine.project.entries import Entry, Project
    from engine.study.table import Table
    from tests.benchmark.conformity import gauge_check

    def step(number: int) -> Entry:
        cells = {
            "name": ["x", "d", "f"],
            "value": ["" if number else "5", "0.5", "1"],
            "size": ["0.1", "0.01", "0.002"],
        }
        cells |= {"given": ["study", "", ""], "link": [str(number - 1), "", ""]} if number else {}
        return Entry(str(number), "budget", BudgetStudy(formula="(x + d)*f", readings=Table.of(cells)), str(number))

    others = [Entry(f"other {number}", "conformity", gauge_check(100)) for number in range(20)]
    window.session.start(Project((*map(step, range(20)), *others)), None)
    editors, kind = window.session.editors, procedure("budget")
    untouched, values = [editors[entry.id].result for entry in others], iter(range(6, 1000))

    def edit() -> None:
        head = editors["0"]
        head.put({"readings": head.study.readings.with_cells([(0, "value", str(next(values)))])}, "")

    def alone() -> None:
        for editor in (editors[str(number)] for number in range(20)):
            kind.describe(kind.evaluate(editor.study, unwatched, editor.sources))

    found = raced(edit, alone, 15)
    if any(editors[entry.id].result is not result for entry, result in zip(others, untouched, strict=True)):
        raise RuntimeError("a study that does not rest on the edit was computed again")
    return found


def evaluation() -> dict[str, float]:
    """A reading typed into one of 20 tests on 5 specimens, up to the matrix's cells. The baseline evaluates and words
    that run of 50 readings as a gauge check of its own.
    """
    _application, window = open_window()

    from dataclasses import replace

    from engine.procedures import procedure
    from engine.procedures.conformity.study import Instrument
    from engine.procedures.evaluation.study import EvaluationStudy, Programme, Run, Specimen, Test
    from engine.progress import unwatched
    from engine.project.entries import Entry, Project
    from engine.study.links import NO_SOURCES
    from tests.benchmark.conformity import gauge_check

    gauge, kind = gauge_check(50), procedure("conformity")
    tests = tuple(Test(str(n), f"Test {n}", points="") for n in range(20))
    specimens = tuple(Specimen(str(n), str(n)) for n in range(5))
    study = EvaluationStudy(
        instrument=Instrument(unit="Pa"),
        mpe=gauge.mpe,
        uncertainty=gauge.uncertainty,
        rule=gauge.rule,
        specimens=specimens,
        programme=Programme(tests=tests),
        runs=tuple(Run(test.id, own.id, gauge.readings) for test in tests for own in specimens),
    )
    procedure("evaluation").evaluate(study, unwatched, NO_SOURCES)
    window.session.start(Project((Entry("type", "evaluation", study, "type"),)), None)
    editor, values = window.session.editors["type"], iter(range(1000))

    def edit() -> None:
        editor.put({"runs.50.readings": gauge.readings.with_cells([(0, "indication", str(next(values)))])}, "")
        if editor.document is None:
            raise RuntimeError("the matrix was not updated at once")

    def alone() -> None:
        study = replace(editor.result.cells[10][0].runs[0][1].study)
        len(kind.describe(kind.evaluate(study, unwatched, NO_SOURCES)).blocks)  # they are made when asked for

    return raced(edit, alone, 40)
