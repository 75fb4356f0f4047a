"""The laboratory's own form in the report dialog: choosing it, saving one to start from, and filling it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from engine.document.markup import rich
from engine.files import disk, issuing, originals
from engine.files.laboratory import Laboratory
from engine.files.reports.own_forms.form import OwnForm, read_form
from engine.files.reports.own_forms.starters import SUFFIXES, starter
from engine.i18n import _, speaking
from engine.progress import Progress
from engine.project.entries import Issued
from gui import settings
from gui.forms import dialogs
from gui.forms.labels import Label, button
from gui.forms.layouts import named
from gui.reports.saving import FORMATS, save_as
from gui.reports.subjects import Subject


def spare(subject: Subject, target: Path) -> None:
    """Neither the form nor a study's source is ever written over."""
    originals.spare_inputs(target, filter(None, [settings.own_form()]))
    subject.spare_originals(target)


def _filling(
    form: OwnForm, subject: Subject, laboratory: Laboratory, issued: Issued | None
) -> Callable[[Progress], bytes]:
    making, code = subject.making(), subject.language(laboratory)

    def work(progress: Progress) -> bytes:
        if standing := issued or subject.issued():
            with speaking(standing.language):
                return form.filled(issuing.as_issued(standing, progress), progress)
        with speaking(code):
            report = making(laboratory, lambda done: progress(0.3 * done))
            return form.filled(report, lambda done: progress(0.3 + 0.7 * done))

    return work


class OwnFormBox(QWidget):
    """`on_show` gives what the dialog shows: its subject, the laboratory, and the issue if one is chosen."""

    saved = Signal(object)  # the path

    def __init__(self, on_show: Callable[[], tuple[Subject, Laboratory, Issued | None]]) -> None:
        super().__init__()
        self._on_show, self._name = on_show, named(Label(wrap=True), "report.own.name")
        self._fill = button(_("Fill and save…"), self._fill_it, "report.own.fill")
        layout, buttons = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        buttons.addWidget(button(_("Choose…"), self._choose, "report.own.choose"))
        buttons.addWidget(button(_("Starter…"), self._save_starter, "report.own.starter"))
        layout.addLayout(buttons)
        layout.addWidget(self._name)
        layout.addWidget(self._fill)
        self._show_choice()

    def _show_choice(self) -> None:
        path = settings.own_form()
        self._name.say(self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 220) if path else "")
        self._name.setToolTip(rich(str(path or "")))
        for own in (self._name, self._fill):
            own.setVisible(path is not None)

    def _remember(self, path: Path) -> None:
        settings.remember_form(path)
        self._show_choice()

    def _choose(self) -> None:
        kinds = _("Word and Excel forms") + " (*.docx *.xlsx *.dotx *.xltx)"
        if path := dialogs.file_to_open(self, _("Choose the laboratory's form"), kinds):
            with dialogs.reporting(self):
                read_form(path)
                self._remember(path)

    def _save_starter(self) -> None:
        """It becomes the chosen form, unless the laboratory has one."""
        question = _("Save a form to start from, and edit it in Word or Excel. The manual lists its placeholders.")
        if (answer := dialogs.ask(self, question, *(FORMATS[own][0] for own in SUFFIXES))) is None:
            return
        suffix, (subject, laboratory, _issued) = SUFFIXES[answer], self._on_show()
        with speaking(subject.language(laboratory)):
            name, content = _("Own form"), starter(suffix, of_points=subject.has_forms)
        if path := save_as(self, name, suffix, partial(spare, subject), lambda progress: content):
            if (chosen := settings.own_form()) is None or disk.is_absent(chosen):
                self._remember(path)
            self.saved.emit(path)

    def _fill_it(self) -> None:
        """The form is read anew, since it may have been edited meanwhile."""
        (subject, laboratory, issued), chosen = self._on_show(), settings.own_form()
        assert chosen is not None
        with dialogs.reporting(self):
            form = read_form(chosen)
            work = _filling(form, subject, laboratory, issued)
            if path := save_as(self, subject.name, form.suffix, partial(spare, subject), work):
                subject.use_language(subject.language(laboratory))
                self.saved.emit(path)
