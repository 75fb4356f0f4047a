"""The form beside a report's pages: its kind, its details and its annexes."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.files.reports.contents import ANNEXES, title_of
from engine.i18n import N_, _
from engine.project.entries import DETAILS, Form
from gui.forms.choices import SteadyCombo
from gui.forms.labels import Label, emphasise
from gui.forms.layouts import named
from gui.reports.subjects import Kept, Subject

_FORMS = {
    Form.PROTOCOL: N_("Test protocol"),
    Form.CERTIFICATE: N_("Calibration certificate"),
    Form.CERTIFICATE_WITH_STATEMENT: N_("Certificate with conformity"),
    Form.VERIFICATION: N_("Verification protocol"),
}


class DetailsForm(QWidget):
    typed = Signal()
    chosen = Signal()

    def __init__(self, subject: Subject) -> None:
        super().__init__()
        self._subject, self.rows = subject, QFormLayout(self)
        self.rows.setVerticalSpacing(4)
        self._form = named(SteadyCombo(), "report.form")
        self._form.addItems([_(title) for title in _FORMS.values()])
        self._form.activated.connect(self._take_form)
        self.rows.addRow(_("Form"), self._form)
        self.fields = {key: named(QLineEdit(), f"report.{key}") for key in DETAILS}
        self._labels = {key: Label() for key in DETAILS}
        self.fields["issued"].setPlaceholderText(_("today"))
        self.fields["occasion"].setPlaceholderText(_("initial, or periodic"))
        for key, field in self.fields.items():
            field.textEdited.connect(partial(self._note, key))
            self.rows.addRow(self._labels[key], field)
        self._heading = Label(_("Annexes, after the signatures"))
        emphasise(self._heading)
        self.rows.addRow(self._heading)
        self._annexes = {
            annex: named(QCheckBox(_(title)), f"report.annex.{annex.value}") for annex, title in ANNEXES.items()
        }
        for box in self._annexes.values():
            box.clicked.connect(self._take_annexes)
            self.rows.addRow(box)

    def show_subject(self, subject: Subject) -> None:
        self._subject, details = subject, subject.details()
        form = details.form if subject.has_forms else Form.PROTOCOL
        self._form.setCurrentIndex(list(_FORMS).index(form))
        self.rows.setRowVisible(self._form, subject.has_forms)
        for key, field in self.fields.items():
            self._labels[key].say(title_of(key, form))
            field.setAccessibleName(title_of(key, form))
            field.setText(getattr(details, key))
            field.setCursorPosition(0)
        self.rows.setRowVisible(self.fields["occasion"], form is Form.VERIFICATION)
        self._heading.setVisible(isinstance(subject, Kept))
        for annex, box in self._annexes.items():
            box.setChecked(annex.value in details.annexes.split())
            box.setVisible(isinstance(subject, Kept))

    def _note(self, key: str, text: str) -> None:
        self._subject.note(key, text)
        self.typed.emit()

    def _take_form(self, index: int) -> None:
        self._subject.note("form", list(_FORMS)[index])
        self.show_subject(self._subject)
        self.chosen.emit()

    def _take_annexes(self) -> None:
        self._subject.note("annexes", " ".join(annex.value for annex, box in self._annexes.items() if box.isChecked()))
        self.chosen.emit()
