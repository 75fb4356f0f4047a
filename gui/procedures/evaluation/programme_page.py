"""The programme: its tests in a list, and the chosen one's form beside it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QMenu, QPushButton, QVBoxLayout, QWidget

from engine.document.tones import Tone
from engine.files import programmes
from engine.i18n import N_, _
from engine.problems import Problem
from engine.procedures.evaluation.describe import test_name
from engine.procedures.evaluation.editing import with_programme, without_test
from engine.procedures.evaluation.planning import is_begun, parts, plan_of
from engine.procedures.evaluation.requirements import contradiction
from engine.procedures.evaluation.study import EvaluationStudy, Programme, Rounding, Test, new_id
from engine.study import fields
from gui import theme
from gui.editor import Editor
from gui.forms import dialogs
from gui.forms.form import Page, Row, Section, scrolling
from gui.forms.inputs import CheckField, ChoiceField, Echo, NumberField, TextField
from gui.forms.labels import Label, button, caption
from gui.forms.layouts import named, vertical
from gui.procedures.conformity.check_sections import allowance_parts, change_rows, error_range_row, spread_rows
from gui.procedures.conformity.limit_sections import hysteresis_parts
from gui.procedures.shared.sections import is_one_of

_TESTS = "programme.tests"
_ROUNDINGS = {
    Rounding.CORRECTED: N_("by the changeover method, less the error at zero"),
    Rounding.CHANGEOVER: N_("by the changeover method alone"),
    Rounding.PLAIN: N_("as it indicates"),
}


def _form(editor: Editor, index: int) -> list[QWidget]:
    path = f"{_TESTS}.{index}"
    measured = is_one_of(f"{path}.inspection", False)

    def count(study: EvaluationStudy) -> str:
        return _("Readings for each specimen: {count}").format(count=len(plan_of(study, fields.get(study, path))))

    def differs(study: EvaluationStudy) -> str:
        text = contradiction(study, fields.get(study, path))
        return text and f"{Tone.DOUBTFUL.value} {text}"

    what = Section(_("Test"))
    what.row(_("Name"), TextField(editor, f"{path}.title"))
    what.row(_("Requirement"), TextField(editor, f"{path}.requirement"))
    what.row("", Echo(editor, differs, wrap=True), when=lambda study: bool(differs(study)))
    what.row(_("Clause"), TextField(editor, f"{path}.clause"))
    sorts = {False: N_("readings against limits"), True: N_("an inspection: yes or no")}
    what.row(
        _("It is"),
        ChoiceField(editor, f"{path}.inspection", sorts),
        CheckField(editor, f"{path}.required", _("required")),
    )
    items = TextField(editor, f"{path}.items", _("Markings; Seals"))
    what.row(_("What is inspected"), items, when=is_one_of(f"{path}.inspection", True))
    plan = Section(_("Readings, with semicolons between the entries"), measured)
    plan.row(_("Points"), TextField(editor, f"{path}.points", _("25 %; 500 e; 1.6")))
    plan.row(_("Conditions"), TextField(editor, f"{path}.conditions", "20 °C; 40 °C"))
    plan.row(_("Positions"), TextField(editor, f"{path}.positions", _("optional")))
    both_ways = CheckField(editor, f"{path}.both_ways", _("rising and falling"))
    plan.row(
        _("Repeats"), NumberField(editor, f"{path}.repeats", characters=4), both_ways, Echo(editor, count, quiet=True)
    )
    plan.row(
        _("The balance is read"),
        ChoiceField(editor, f"{path}.rounding", _ROUNDINGS),
        when=is_one_of("instrument.changeover", True),
    )
    limits = Section(_("Limits"), measured)
    limits.row(_("Limit on the error"), *allowance_parts(editor, f"{path}.limit", optional=False))
    limits.row(
        _("Hysteresis limit"),
        *hysteresis_parts(editor, f"{path}.hysteresis"),
        when=is_one_of(f"{path}.both_ways", True),
    )
    spread_rows(limits, editor, f"{path}.spread")
    error_range_row(limits, editor, f"{path}.error_range")
    change_rows(limits, editor, f"{path}.change", lambda: parts(editor.get(f"{path}.conditions")))
    return [what, plan, limits]


class ProgrammePage(Page):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor, _("Programme"), ("programme",))
        self._problems: Sequence[Problem] = ()
        self._shown, self._form = -1, QWidget()
        self.tests = named(QListWidget(), _TESTS)
        self.tests.setAccessibleName(_("Tests"))
        self.tests.setWordWrap(True)
        self.tests.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tests.currentRowChanged.connect(lambda: self.refresh(self._problems))
        start = named(QPushButton(_("Start from")), "programme.start")
        menu = QMenu(start)
        for programme in programmes.shipped().values():
            menu.addAction(caption(programme.title), partial(self._take, programme))
        menu.addSeparator()
        menu.addAction(_("A file…"), self._open)
        start.setMenu(menu)
        title, source = (
            TextField(editor, "programme.title", _("its name")),
            TextField(editor, "programme.source", _("its source")),
        )
        title.setAccessibleName(_("Programme"))
        source.setAccessibleName(_("its source"))
        head = Row(start, title, source, button(_("Save to a file…"), self._save, "programme.save"))
        self._note = Label(wrap=True, quiet=True)
        tools = QHBoxLayout()
        for text, action, name in (
            (_("Add"), self._add, "add"),
            (_("Remove"), self._remove, "remove"),
            ("↑", partial(self._move, -1), "up"),
            ("↓", partial(self._move, 1), "down"),
        ):
            made = button(text, action, f"programme.{name}")
            tools.addWidget(made, len(text))
        left, self._middle = vertical(spacing=4), QHBoxLayout()
        left.addWidget(self.tests)
        left.addLayout(tools)
        self._middle.addLayout(left, 2)
        self._middle.addWidget(self._form, 5)
        layout = QVBoxLayout(self)
        layout.addWidget(head)
        layout.addWidget(self._note)
        layout.addLayout(self._middle, 1)
        self.setFocusProxy(start)

    def refresh(self, problems: Sequence[Problem]) -> None:
        self._problems, programme = problems, self.editor.study.programme
        faulty = {own.field.split(".")[2] for own in problems if own.field.startswith(f"{_TESTS}.")}
        self.tests.blockSignals(True)
        while self.tests.count() > len(programme.tests):
            self.tests.takeItem(len(programme.tests))
        for index, test in enumerate(programme.tests):
            item, wrong = self.tests.item(index) or QListWidgetItem(self.tests), str(index) in faulty
            item.setText(f"{Tone.BAD.value} " * wrong + test_name(index, test))
            item.setForeground(theme.ink(Tone.BAD) if wrong else theme.colour(theme.Role.Text))
        self.tests.setCurrentRow(max(0, self.tests.currentRow()))
        self.tests.blockSignals(False)
        if self._shown != self.tests.currentRow():
            self._shown = self.tests.currentRow()
            self._form.setParent(None)
            self._form.deleteLater()
            self._form = scrolling(_form(self.editor, self._shown)) if self._shown >= 0 else QWidget()
            self._middle.addWidget(self._form, 5)
            self._form.show()
        is_empty = any(own.field == _TESTS for own in problems)
        hint = "" if programme.tests else _("Start from a programme and adapt it, or add your own tests.")
        self._note.say(programme.note or hint, Tone.BAD if is_empty else None)
        super().refresh(problems)

    def reveal(self, problem: Problem) -> None:
        if problem.field.startswith(f"{_TESTS}."):
            self.tests.setCurrentRow(int(problem.field.split(".")[2]))
        super().reveal(problem)

    def _take(self, programme: Programme) -> None:
        study = self.editor.study
        question = _("Replace the present tests? Those that have readings stay.")
        if not study.programme.tests or dialogs.ask(self, question, _("Replace")) is not None:
            self.editor.replace(with_programme(study, programme), _("choosing a programme"), _TESTS)

    def _open(self) -> None:
        if path := dialogs.file_to_open(self, _("Open a programme"), f"{_('Programme')} (*{programmes.SUFFIX})"):
            with dialogs.reporting(self):
                self._take(programmes.load(path))

    def _save(self) -> None:
        programme = replace(self.editor.study.programme, family=self.editor.study.instrument.family)
        name = programme.title or _("Programme")
        if path := dialogs.file_to_write(self, _("Save the programme"), name, _("Programme"), programmes.SUFFIX):
            with dialogs.reporting(self):
                programmes.save(programme, path)

    def _put(self, tests: Sequence[Test], title: str, row: int) -> None:
        self.editor.put({_TESTS: tuple(tests)}, title)
        self.tests.setCurrentRow(row)

    def _add(self) -> None:
        tests, at = self.editor.study.programme.tests, self.tests.currentRow() + 1
        self._put([*tests[:at], Test(new_id()), *tests[at:]], _("adding a test"), at)
        self.reveal(Problem(f"{_TESTS}.{at}.title", "", ""))

    def _remove(self) -> None:
        study = self.editor.study
        for test in study.programme.tests[max(self._shown, 0) :][:1]:
            has_record = any(run.test == test.id and is_begun(run) for run in study.runs)
            question = _("This test has readings, which will be deleted with it.")
            if not has_record or dialogs.ask(self, question, _("Delete")) is not None:
                self.editor.replace(without_test(study, test), _("removing a test"), _TESTS)

    def _move(self, step: int) -> None:
        tests, at = list(self.editor.study.programme.tests), self._shown
        if 0 <= at + step < len(tests):
            tests.insert(at + step, tests.pop(at))
            self._put(tests, _("moving a test"), at + step)
