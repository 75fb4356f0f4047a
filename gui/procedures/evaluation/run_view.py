"""One test on one specimen, opened from the overview."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from engine.document.blocks import Document
from engine.document.cautions import Place
from engine.document.tones import Tone
from engine.i18n import _
from engine.problems import InputError, Problem
from engine.procedures.conformity import columns
from engine.procedures.conformity.describe import plots_of
from engine.procedures.conformity.presentation.comparisons import is_of_a_change
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.evaluation import editing
from engine.procedures.evaluation.describe import test_name
from engine.procedures.evaluation.intake import run_intake
from engine.procedures.evaluation.planning import is_begun, set_up_of
from engine.procedures.evaluation.requirements import contradiction
from engine.procedures.evaluation.runs import Judge, Judged
from engine.procedures.evaluation.sections import limits_of, specimen_name
from engine.procedures.evaluation.study import EvaluationStudy, Run, Specimen, Test
from engine.progress import Progress
from engine.project.entries import Entry
from engine.study.links import Sources
from engine.text.dates import today
from gui.documents.report_view import ReportView
from gui.documents.result_page import ResultPage
from gui.editor import Editor
from gui.forms import dialogs
from gui.forms.choices import SteadyCombo
from gui.forms.form import Page, Row, Section
from gui.forms.inputs import NumberField, TextField
from gui.forms.labels import Label, button, emphasise
from gui.forms.layouts import named, vertical
from gui.forms.one_line import OneLine
from gui.forms.tabs import Tabs
from gui.procedures.conformity.check_sections import inspections_grid
from gui.procedures.conformity.limit_sections import circumstances_section
from gui.procedures.conformity.readings_page import GaugeReadingsPage
from gui.procedures.conformity.uncertainty_page import UncertaintyPage


class RunEditor(Editor):
    """The run as a gauge check. Its edits go into the evaluation, and its result comes from there."""

    def __init__(self, whole: Editor, test_id: str, specimen_id: str, parent: QWidget) -> None:
        super().__init__(Entry("", "conformity", None), self._hand_on, whole.offers, parent)
        self.procedure = replace(self.procedure, is_slow=lambda study: False, intake=run_intake(self._in_the_whole))
        self.whole, self._ids, self.number = whole, (test_id, specimen_id), -1
        self.judged: Judged | None = None

    @property
    def place(self) -> tuple[Test, Specimen] | None:
        """None once either is deleted."""
        study: EvaluationStudy = self.whole.study
        test = next((own for own in study.programme.tests if own.id == self._ids[0]), None)
        specimen = next((own for own in study.specimens if own.id == self._ids[1]), None)
        return (test, specimen) if test and specimen else None

    def _in_the_whole(self) -> tuple[EvaluationStudy, Test, Specimen]:
        assert self.place is not None
        return self.whole.study, *self.place

    @property
    def runs(self) -> list[Run]:
        study, place = self.whole.study, self.place
        return [study.runs[index] for index in editing.runs_of(study, *place)] if place else []

    def catch_up(self) -> None:
        if place := self.place:
            self.number = self.number if -len(self.runs) <= self.number else -1
            run = editing.run_at(self.whole.study, *place, self.number)
            self.judged = Judge(self.whole.study, self.whole.sources)(*place, run)
            self.follow(replace(self.entry, study=self.judged.study), self.whole.sources, waiting=False)

    def _work(self, study: Any, sources: Sources, progress: Progress) -> tuple[Any, Document]:
        judged = self.judged
        if judged is None or judged.document is None:
            waiting = Problem("readings", _("Readings"), _("there are no readings"), missing=True)
            raise InputError((judged.problems if judged else ()) or (waiting,))
        plots = [plot.fixed() for plot in plots_of(Wording(judged.result))] if judged.result else []
        if judged.result and is_of_a_change(judged.result):
            plots.sort(key=lambda plot: plot.key != "changes")
        return judged.result or judged, replace(judged.document, blocks=[*judged.document.blocks, *plots])

    def _hand_on(self, study: Any, title: str, field: str, typing: bool) -> None:
        if place := self.place:
            edited = editing.taken_back(self.whole.study, *place, self.number, study)
            self.whole.replace(edited, title, f"runs.{'.'.join(self._ids)}.{field}", typing=typing)


class RunView(QWidget):
    closed = Signal()

    def __init__(self, whole: Editor, test: Test, specimen: Specimen) -> None:
        super().__init__()
        self.editor = RunEditor(whole, test.id, specimen.id, self)
        self.editor.catch_up()
        self.pages = self._inspection_pages() if test.inspection else self._pages()
        self.tabs = named(Tabs(), "run.pages")
        for page in self.pages:
            self.tabs.addTab(page, page.title)
            page.fault_chosen.connect(self._reveal)
        self.title, self._terms, self.verdict = OneLine(quiet=False), OneLine(), OneLine()
        self.limits = Label(wrap=True)
        emphasise(self.title, 1.1)
        self._runs = named(SteadyCombo(), "run.number")
        self._runs.setAccessibleName(_("Run"))
        self._runs.activated.connect(self._choose_run)
        self._repeat = button(_("Repeat after a modification…"), self._repeat_test, "run.repeat")
        self._waive, self._usual = (
            button("", self._waive_test, "run.waive"),
            button(_("Use the type's set-up"), self._drop_set_up, "run.usual"),
        )
        self._why = button(_("State the modification…"), self._explain, "run.explain")
        head = QHBoxLayout()
        head.addWidget(button(_("← Overview"), self.closed.emit, "run.back"))
        head.addWidget(self.title, 1)
        for part in (self._runs, self._why, self._repeat, self._waive):
            head.addWidget(part)
        self.tabs.setCornerWidget(self._usual)
        layout = vertical(self, spacing=3, margin=0)
        layout.addLayout(head)
        for row in (self.limits, self._terms, self.tabs, self.verdict):
            layout.addWidget(row)
        self.tabs.currentChanged.connect(self.refresh)
        self.editor.place_wanted.connect(self._show_place)
        self.verdict.clicked.connect(lambda: self.tabs.setCurrentIndex(len(self.pages) - 1))

    def _pages(self) -> list[Page]:
        editor = self.editor
        details, zero = (
            Page(editor, _("Circumstances"), ("circumstances", "instrument")),
            Section(_("Error at zero"), lambda study: study.instrument.changeover),
        )
        zero.row("", NumberField(editor, "instrument.zero_error", _("from the zero-load reading"), 26))
        details.lay_out(_("Of this run."), [circumstances_section(editor), zero])
        return [
            GaugeReadingsPage(editor, of_a_run=True),
            UncertaintyPage(editor),
            details,
            ResultPage(editor, ReportView(editor)),
        ]

    def _inspection_pages(self) -> list[Page]:
        editor, page = self.editor, Page(self.editor, _("Inspections"), ("inspections", "circumstances"))
        grid, layout = inspections_grid(editor), vertical(page, spacing=6, margin=6)
        facts = (TextField(editor, "circumstances.date", characters=12), TextField(editor, "circumstances.tested_by"))
        head = QHBoxLayout()
        head.addWidget(Row(_("Date"), facts[0], _("Tested by"), facts[1]), 1)
        head.addWidget(button(_("Mark all unanswered as in order"), self._answer_the_rest, "run.all-yes"))
        layout.addLayout(head)
        layout.addWidget(Row(grid), 1)
        page.setFocusProxy(grid)
        return [page]

    def refresh(self) -> None:
        editor = self.editor
        editor.catch_up()
        place, runs, study = editor.place, editor.runs, editor.whole.study
        if place is None:
            self.closed.emit()
            return
        test, run = place[0], editing.run_at(study, *place, editor.number)
        self.title.say(f"{test_name(study.programme.tests.index(test), test)}, {specimen_name(place[1])}")
        self.limits.say(". ".join(f"{label}: {value}" for label, value in limits_of(study, test)))
        self.limits.setVisible(not test.inspection)
        differs = contradiction(study, test)
        terms = ". ".join(filter(None, (test.requirement, test.clause)))
        self._terms.say(f"{Tone.DOUBTFUL.value} {differs}" if differs else terms, Tone.DOUBTFUL if differs else None)
        self._terms.setVisible(bool(terms))
        self._runs.clear()
        self._runs.addItems([_("Run {number}").format(number=n + 1) for n in range(len(runs))])
        self._runs.setCurrentIndex(len(runs) + editor.number)
        self._runs.setVisible(len(runs) > 1)
        self._why.setVisible(len(runs) > 1 and run is not runs[0] and not (run.modification or run.not_applicable))
        self._repeat.setVisible(bool(runs) and is_begun(runs[-1]))
        self._waive.setText(_("It applies after all") if runs and runs[-1].not_applicable else _("Not applicable…"))
        self._usual.setVisible(set_up_of(study, test) is not None)
        self.tabs.setEnabled(not run.not_applicable)
        self.pages[self.tabs.currentIndex()].refresh(editor.problems)
        self.verdict.setVisible(test.inspection or self.tabs.currentIndex() < len(self.pages) - 1)
        if run.not_applicable:
            self.verdict.say(_("Not applicable: {text}").format(text=run.not_applicable))
        elif editor.document:
            self.verdict.say(editor.document.verdict.headline, editor.document.verdict.tone)
        elif test.inspection and editor.problems[0].field == "readings":
            self.verdict.say(_("No answers yet."), Tone.PLAIN)
        else:
            self.verdict.say(_("No result. {problem}").format(problem=editor.problems[0]), Tone.PLAIN)

    def _reveal(self, problem: Problem) -> None:
        """What none of these pages has belongs to the test or to the type."""
        study, place = self.editor.whole.study, self.editor.place
        if page := next(
            (
                page
                for page in self.pages
                if page.owns(problem.field) and (problem.field.split(".")[0] != "instrument" or "zero" in problem.field)
            ),
            None,
        ):
            self.tabs.setCurrentWidget(page)
            page.reveal(problem)
        elif place:
            of_test = problem.field.split(".")[0] in editing.OF_A_TEST
            prefix = f"programme.tests.{study.programme.tests.index(place[0])}." * of_test
            self.editor.whole.place_wanted.emit(Place(prefix + problem.field))

    def _show_place(self, place: Place) -> None:
        if place.study:
            self.editor.whole.place_wanted.emit(place)
        else:
            self._reveal(Problem(place.field, "", "", place.row, place.column))

    def _change(self, study: EvaluationStudy, title: str) -> None:
        self.editor.whole.replace(study, title, "runs")

    def _choose_run(self, index: int) -> None:
        self.editor.number = index - len(self.editor.runs)
        self.refresh()

    def _modification(self) -> str:
        return dialogs.ask_text(self, _("Repeat the test"), _("What was modified, or why else it is repeated:"))

    def _repeat_test(self) -> None:
        if (place := self.editor.place) and (text := self._modification()):
            self.editor.number = -1
            self._change(editing.repeating(self.editor.whole.study, *place, text), _("repeating a test"))
            self.tabs.setCurrentIndex(0)
            self.pages[0].focus_first()

    def _explain(self) -> None:
        if (place := self.editor.place) and (text := self._modification()):
            run = replace(self.editor.runs[self.editor.number], modification=text)
            self._change(editing.with_run(self.editor.whole.study, *place, run, self.editor.number), _("typing"))

    def _waive_test(self) -> None:
        place, runs = self.editor.place, self.editor.runs
        is_waived = bool(runs and runs[-1].not_applicable)
        reason = (
            ""
            if is_waived
            else dialogs.ask_text(self, _("Not applicable"), _("The reason, which the protocol will show:"))
        )
        if place and (is_waived or reason):
            self.editor.number = -1
            self._change(editing.waiving(self.editor.whole.study, *place, reason), _("choice"))

    def _drop_set_up(self) -> None:
        study, place = self.editor.whole.study, self.editor.place
        self._change(
            replace(study, set_ups=tuple(own for own in study.set_ups if place and own.test != place[0].id)),
            _("choice"),
        )

    def _answer_the_rest(self) -> None:
        table = self.editor.study.inspections
        waiting = [row for row in table.filled_rows() if not table.cell(row, columns.ANSWER.key)]
        changes = {"inspections": table.with_cells((row, columns.ANSWER.key, columns.YES) for row in waiting)}
        self.editor.put(changes | {"circumstances.date": self.editor.study.circumstances.date or today()}, _("choice"))
