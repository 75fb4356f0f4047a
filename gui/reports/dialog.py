"""A report's details beside its pages, and the buttons that save or print it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from engine.document.tones import Tone
from engine.files import issuing
from engine.files.laboratory import Laboratory
from engine.files.reports.contents import lacking
from engine.files.reports.report import name_of, rendered
from engine.i18n import LANGUAGES, _, speaking
from engine.problems import UserError
from engine.progress import Progress
from engine.project.entries import Issued, Project
from gui.forms import dialogs
from gui.forms.choices import SteadyCombo
from gui.forms.labels import Label, button
from gui.forms.layouts import named, scroll_area
from gui.reports.details_form import DetailsForm
from gui.reports.laboratory import LaboratoryDialog, stored_laboratory
from gui.reports.own_form import OwnFormBox, spare
from gui.reports.pages import Pages, print_pdf
from gui.reports.saving import FORMATS, save_as
from gui.reports.subjects import Kept, Subject
from gui.tasks import Task, wait_for

_TYPING_MS = 400


def _rendering(
    subject: Subject, laboratory: Laboratory, suffix: str, issued: Issued | None
) -> Callable[[Progress], bytes]:
    """Of an issue, or else of the subject as it is now."""
    making, code = subject.making(), subject.language(laboratory)

    def work(progress: Progress) -> bytes:
        if standing := issued or subject.issued():
            return issuing.reprint(standing, suffix, progress)
        with speaking(code):
            report = making(laboratory, lambda done: progress(0.3 * done))
            return rendered(report, suffix, lambda done: progress(0.3 + 0.7 * done))

    return work


def save_report(
    parent: QWidget, subject: Subject, laboratory: Laboratory, suffix: str, issued: Issued | None = None
) -> Path | None:
    rendering = _rendering(subject, laboratory, suffix, issued)
    if path := save_as(parent, subject.name, suffix, partial(spare, subject), rendering):
        subject.use_language(subject.language(laboratory))
    return path


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, subjects: Sequence[Subject]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Report"))
        self._subjects, self._laboratory = subjects, stored_laboratory(parent)
        self._task: Task | None = None
        self.pages, self.status = Pages(), Label(wrap=True)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._pause.timeout.connect(self._preview)
        self._of, self._language = named(SteadyCombo(), "report.of"), named(SteadyCombo(), "report.language")
        self._of.addItems([subject.title for subject in subjects])
        self._of.activated.connect(self._take_subject)
        self._language.addItems(list(LANGUAGES.values()))
        self._language.activated.connect(self._take_language)
        self._details, self._shown = DetailsForm(subjects[0]), named(SteadyCombo(), "report.shown")
        self._details.typed.connect(partial(self._edited, self._pause.start))
        self._details.chosen.connect(partial(self._edited, self._preview))
        self._shown.activated.connect(self._preview)
        self._issue = button(_("Issue…"), self._issue_it, "report.issue")
        self._own = OwnFormBox(lambda: (self._subject, self._laboratory, self._chosen))
        self._own.saved.connect(self._say_saved)
        self._lay_out()
        self._take_subject()

    @property
    def busy(self) -> bool:
        return self._task is not None or self._pause.isActive()

    @property
    def _subject(self) -> Subject:
        return self._subjects[self._of.currentIndex()]

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _lay_out(self) -> None:
        side, form = self._details, self._details.rows
        form.insertRow(0, _("Report of"), self._of)
        form.setRowVisible(0, len(self._subjects) > 1)
        form.insertRow(1, _("On show"), self._shown)
        form.insertRow(2, _("Language"), self._language)
        form.insertRow(
            3, _("Laboratory"), button(_("Name, address and logo…"), self._edit_laboratory, "report.laboratory")
        )
        form.insertRow(4, _("Own form"), self._own)
        side.show_subject(self._subject)
        left, paper = scroll_area(side), scroll_area(self.pages)
        left.setFixedWidth(side.sizeHint().width() + 60)
        paper.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        paper.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        paper.setAccessibleName(_("Preview"))
        middle, foot = QHBoxLayout(), QHBoxLayout()
        middle.addWidget(left)
        middle.addWidget(paper, 1)
        foot.addWidget(self.status, 1)
        foot.addWidget(self._issue)
        for suffix, (name, _kind) in FORMATS.items():
            foot.addWidget(
                button(_("Save as {format}…").format(format=name), partial(self._save, suffix), f"report{suffix}")
            )
        foot.addWidget(button(_("Print…"), self._print, "report.print"))
        foot.addWidget(button(_("Close"), self.accept, "report.close"))
        layout = QVBoxLayout(self)
        layout.addLayout(middle, 1)
        layout.addLayout(foot)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        side.fields["number"].setFocus()
        dialogs.fit_screen(self, 1240, 900)

    def _take_subject(self) -> None:
        self._details.show_subject(self._subject)
        self._issue.setVisible(isinstance(self._subject, Kept))
        self._shown.clear()
        self._shown.addItems(
            [_("as it is now"), *(f"{name_of(own.number, own.amendment)} ({own.date})" for own in self._issues)]
        )
        self._details.rows.setRowVisible(self._shown, bool(self._issues))
        self._preview()

    @property
    def _issues(self) -> tuple[Issued, ...]:
        """All the project's, since a study may have been deleted after its report was issued."""
        return self._subject.draft.project.issued if isinstance(self._subject, Kept) else ()

    @property
    def _chosen(self) -> Issued | None:
        return (None, *self._issues)[self._shown.currentIndex()]

    def _edited(self, then: Callable[[], object]) -> None:
        self._shown.setCurrentIndex(0)
        then()

    def _issue_it(self) -> None:
        subject = self._subject
        assert isinstance(subject, Kept)
        if not subject.details().number.strip():
            dialogs.tell(self, _("A report needs its number before it is issued."))
            self._details.fields["number"].setFocus()
        elif (reason := self._agreed(subject)) is not None:
            project, code = subject.draft.project, subject.language(self._laboratory)

            def work(progress: Progress) -> Project:
                with speaking(code):
                    return issuing.issue(project, subject.key, self._laboratory, reason, progress)

            with dialogs.reporting(self):
                subject.draft.project = wait_for(self, _("Writing the report…"), work)
                self._take_subject()

    def _agreed(self, subject: Kept) -> str | None:
        """An amendment's reason; None if the user does not want to issue it."""
        if issuing.issues_of(subject.draft.project, subject.key):
            return (
                dialogs.ask_text(self, _("Issue the amendment"), _("The reason, which the protocol will show:")) or None
            )
        with dialogs.reporting(self):
            report = wait_for(self, _("Making the pages…"), partial(subject.making(), self._laboratory))
            question = _("Issuing fixes this document for good. Any later change will be a numbered amendment.")
            return "" if dialogs.ask(self, "\n\n".join([question, *lacking(report)]), _("Issue")) is not None else None
        return None

    def _take_language(self, index: int) -> None:
        self._subject.use_language(list(LANGUAGES)[index])
        self._preview()

    def _edit_laboratory(self) -> None:
        dialog = LaboratoryDialog(self, self._laboratory)
        if dialogs.accepted(dialog):
            self._laboratory = dialog.laboratory
            self._preview()

    def _stop(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.abandon()
            self._task = None

    def _preview(self) -> None:
        self._stop()
        self._language.setCurrentText(LANGUAGES[self._subject.language(self._laboratory)])
        self.status.say(_("Making the pages…"))
        self._task = Task(_rendering(self._subject, self._laboratory, ".pdf", self._chosen), self)
        self._task.finished.connect(self._show_pages)

    def _show_pages(self) -> None:
        task, self._task = self._task, None
        assert task is not None
        task.deleteLater()
        self.pages.show_pdf(b"")
        try:
            self.pages.show_pdf(task.outcome())
            issued, text = self._chosen or self._subject.issued(), _("Pages: {count}").format(count=self.pages.count)
            self._issue.setEnabled(issued is None)
            self._language.setEnabled(issued is None)  # it was issued in one
            if issued:
                self._language.setCurrentText(LANGUAGES.get(issued.language, ""))
            self.status.say(f"{text}. " + _("Issued on {date}.").format(date=issued.date) if issued else text)
        except UserError as error:
            self.status.say(f"{Tone.BAD.value} {error}", Tone.BAD)

    def _save(self, suffix: str) -> None:
        if path := save_report(self, self._subject, self._laboratory, suffix, self._chosen):
            self._say_saved(path)

    def _say_saved(self, path: Path) -> None:
        self.status.say(_("Saved {path}").format(path=path), Tone.GOOD)

    def _print(self) -> None:
        with dialogs.reporting(self):
            pdf = wait_for(
                self, _("Making the pages…"), _rendering(self._subject, self._laboratory, ".pdf", self._chosen)
            )
            print_pdf(self, pdf, self._subject.name)
            self._subject.use_language(self._subject.language(self._laboratory))
