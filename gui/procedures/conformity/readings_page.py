"""A gauge check's readings: at the bench, where its points are planned, or as a plain table."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from engine.document.phrasing import typed
from engine.document.plot import Plot
from engine.document.tones import Tone
from engine.i18n import N_, _
from engine.problems import Problem
from engine.procedures.conformity import bench, columns
from engine.procedures.conformity.presentation.progress import growing_plot, limits_plot, planned_levels
from engine.procedures.conformity.presets import kind_of
from engine.procedures.conformity.study import Comparison, ConformityStudy, MpeForm, Read
from engine.study.table import Column
from gui.editor import Editor
from gui.forms.form import Page, Row
from gui.forms.inputs import ChoiceField, TextField
from gui.forms.labels import Label, button
from gui.forms.layouts import named, vertical
from gui.forms.tabs import Tabs
from gui.grid.delegate import ENTER
from gui.plots.panel import PlotPanel
from gui.procedures.conformity import pictures
from gui.procedures.conformity.bench_grid import BenchGrid
from gui.procedures.conformity.repeats_choice import RepeatsChoice
from gui.procedures.shared.readings import ReadingsPage

_LABELS = (columns.DIRECTION, columns.CONDITION, columns.SERIAL)
_OPTIONAL = (
    *_LABELS,
    *(columns.NOMINAL, columns.CORRECTION, columns.ERROR, columns.UNIT, columns.START, columns.FLOW),
    *(columns.FUNCTION, columns.RANGE, columns.POSITION, columns.GROUP, columns.POINT),
    *(*columns.LIMIT_COLUMNS[1:], columns.RESOLUTION),
)
_READ = {Read.INDICATION: N_("the instrument"), Read.STANDARD: N_("the standard"), Read.BOTH: N_("both")}
_MOST_AT_THE_BENCH = 5000


class BenchPage(Page):
    is_fixed = True

    def __init__(self, editor: Editor, *, of_a_run: bool) -> None:
        """A run of a type evaluation has its serial number already, and no next instrument."""
        super().__init__(editor, _("At the bench"))
        self.grid, self.plot = BenchGrid(editor), PlotPanel("so-far", sideways=False)
        self._limits: tuple[object, Plot | None] = (None, None)
        self._slip: tuple[int, Column, str] | None = None
        self.grid.bench.entered.connect(self._query)
        self.serial = TextField(editor, "instrument.serial", characters=14)
        self.serial.setAccessibleName(_("Serial number"))
        date, read = TextField(editor, "circumstances.date", characters=12), ChoiceField(editor, "read", _READ)
        date.setAccessibleName(_("Date"))
        read.setAccessibleName(_("What is read"))
        head, serial = QHBoxLayout(), list[QWidget | str](() if of_a_run else (_("Serial number"), self.serial))
        head.addWidget(Row(*serial, _("Date"), date, _("What is read"), read), 1)
        self._has_serial = not of_a_run
        if not of_a_run:
            head.addWidget(
                button(_("Next instrument"), lambda: editor.command_wanted.emit("types:next_one"), "next-instrument")
            )
        self.status, self._take = Label(wrap=True), button("", self._take_meant, "slip.take")
        self._keep = button(_("Keep it"), self._keep_typed, "slip.keep")
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        foot.addWidget(self._take)
        foot.addWidget(self._keep)
        foot.addStrut(self._keep.sizeHint().height())
        self._pair = QSplitter(childrenCollapsible=False)
        self._pair.addWidget(Row(self.grid))
        self._pair.addWidget(self.plot)
        self._pair.setStretchFactor(1, 1)
        self._width = 0
        layout = vertical(self, spacing=6, margin=6)
        layout.addLayout(head)
        layout.addWidget(self._pair, 1)
        layout.addLayout(foot)

    def refresh(self, problems: Sequence[Problem]) -> None:
        """A row that is half typed is no fault yet."""
        study = self.editor.study
        shown = [own for own in problems if not own.missing and (own.row is None or self._is_typed(own))]
        super().refresh(shown)
        levels = planned_levels(study.readings)
        if self._limits[0] != (basis := (levels, study.instrument, study.mpe, study.transfer)):
            self._limits = basis, limits_plot(study, levels, self.editor.sources)
        self.plot.show_plot(growing_plot(self._limits[1], self.grid.bench.plotted))
        if (width := self.grid.horizontalHeader().length() + 30) != self._width:
            self._width = width
            self._pair.setSizes([width, max(300, self._pair.width() - width)])
        self._slip = None
        self._tell()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and isinstance(self.focusWidget(), TextField):
            self._start()
        else:
            super().keyPressEvent(event)

    def focus_first(self) -> None:
        self._start() if self.serial.text() or not self._has_serial else self.serial.setFocus()

    def _is_typed(self, problem: Problem) -> bool:
        study, row = self.editor.study, problem.row or 0
        return bench.is_read(study, row) or bool(study.readings.cell(row, problem.column or ""))

    def _start(self) -> None:
        self.grid.setFocus()
        self.grid.go_to_first_empty()

    def _tell(self) -> None:
        study, found = self.editor.study, self.grid.bench.so_far
        for each in (self._take, self._keep):
            each.setVisible(self._slip is not None)
        if self._slip:
            row, column, meant = self._slip
            text = _("{typed} is far outside the limits. Did you mean {meant}?")
            text = text.format(typed=typed(study.readings.cell(row, column.key)), meant=typed(meant))
            self._take.setText(_("&Use {meant}").format(meant=typed(meant)))
            self.status.say(f"{Tone.DOUBTFUL.value} {text}", Tone.DOUBTFUL)
            return
        rows = study.readings.filled_rows()
        text = _("Readings: {done} of {count}. Enter goes to the next one.")
        text = text.format(done=len(rows) - len(bench.unread_rows(study)), count=len(rows))
        waiting = _("The verdicts appear once the limits, the uncertainty and the rule are complete.")
        self.status.say(f"{text} {waiting}" if found and not found.has_verdicts else text)

    def _query(self, row: int, column: Column) -> None:
        passes = self.grid.bench.so_far and self.grid.bench.so_far.passes_alone(row)
        meant = "" if passes else bench.likely_slip(self.editor.study, row, column, self.editor.sources)
        self._slip, self.grid.held = (row, column, meant) if meant else None, bool(meant)
        if meant or self._take.isVisible():
            self._tell()

    def _take_meant(self) -> None:
        if self._slip:
            self.editor.put({"readings": bench.entered(self.editor.study, *self._slip)}, _("typing"))
        self._keep_typed()

    def _keep_typed(self) -> None:
        self._slip, self.grid.held = None, False
        self._tell()
        self._start()


class GaugeReadingsPage(Page):
    def __init__(self, editor: Editor, *, of_a_run: bool = False) -> None:
        super().__init__(editor, _("Readings"), ("readings", "source", "read", "average_repeats", "mean_judged"))
        self.table = ReadingsPage(
            editor,
            _("A row for each reading: what the standard gave, and what the instrument showed (G 19, 4)."),
            _columns_of_a_run if of_a_run else _wanted_columns,
            _OPTIONAL,
            Row(_("Where readings are repeated, the MPE holds for"), RepeatsChoice(editor)),
            picture=pictures.limits(editor),
        )
        self.grid, self.bench = self.table.grid, BenchPage(editor, of_a_run=of_a_run)
        self._problems: Sequence[Problem] = ()
        self._planned: bool | None = None
        self._views = named(Tabs(), "entry")
        self._views.addTab(self.bench, self.bench.title)
        self._views.addTab(self.table, _("As a table"))
        self._views.currentChanged.connect(lambda: self._front.refresh(self._problems))
        vertical(self, spacing=0, margin=0).addWidget(self._views)

    @property
    def _front(self) -> Page:
        return self.table if self._views.currentIndex() else self.bench

    def refresh(self, problems: Sequence[Problem]) -> None:
        """The bench comes to the front by itself only for points that were planned, and not imported."""
        study, self._problems = self.editor.study, problems
        planned = len(study.readings) <= _MOST_AT_THE_BENCH and bench.has_plan(study)
        if planned != self._planned and not (planned and self.grid.hasFocus()):
            self._views.setCurrentIndex(int(not planned or bool(study.source.name)))
        self._planned = planned
        self._views.tabBar().setVisible(planned)
        self._front.refresh(problems)

    def reveal(self, problem: Problem) -> None:
        at_bench = problem.column in (None, *(column.key for column in bench.entry_columns(self.editor.study)))
        if self._front is self.bench and at_bench and problem.field == "readings":
            self.bench.grid.setFocus()
            self.bench.grid.go_to_first_empty() if problem.row is None else self.bench.grid.point_at(problem)
        else:
            self._views.setCurrentIndex(1)
            self.table.reveal(problem)

    def focus_first(self) -> None:
        self._front.focus_first()

    def take_files(self, paths: Sequence[Path]) -> bool:
        return self.table.take_files(paths)


def _columns_of_a_run(study: ConformityStudy) -> list[Column]:
    """It has planned points, and one specimen."""
    return [columns.NOMINAL, *(column for column in _wanted_columns(study) if column is not columns.SERIAL)]


def _wanted_columns(study: ConformityStudy) -> list[Column]:
    labels = () if study.mpe.form is MpeForm.COLUMN else _LABELS  # the limits' columns need the room
    usual = [columns.REFERENCE, columns.INDICATION, *labels, columns.EXCLUDED]
    has_limits = any(study.readings.has(column.key) for column in columns.LIMIT_COLUMNS)
    per_point = [
        c for c in columns.point_columns(study) if c not in _OPTIONAL and not (has_limits and c is columns.MPE)
    ]
    kind = kind_of(study)
    of_kind = [columns.SCHEMA[key] for key in (kind.columns if kind and not study.source.name else ())]
    by_flow = [columns.FLOW] * (columns.FLOW in columns.point_columns(study))
    faults = [columns.DETECTED, columns.EXCUSE] * (study.change.comparison is Comparison.FAULT)
    return usual + faults + per_point + of_kind + by_flow + [columns.ADDED_LOAD] * study.instrument.changeover
