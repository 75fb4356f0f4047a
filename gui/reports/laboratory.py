"""The laboratory's details and logo, which are set once for every report."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from engine.files.laboratory import Laboratory, load_laboratory, read_logo, save_laboratory
from engine.i18n import LANGUAGES, _
from gui.forms import dialogs
from gui.forms.choices import SteadyCombo
from gui.forms.labels import Label, button
from gui.forms.layouts import named


def stored_laboratory(parent: QWidget) -> Laboratory:
    with dialogs.reporting(parent):
        return load_laboratory()
    return Laboratory()


class LaboratoryDialog(QDialog):
    def __init__(self, parent: QWidget, laboratory: Laboratory) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Laboratory"))
        self._name = named(QLineEdit(laboratory.name), "laboratory.name")
        self._address = named(QPlainTextEdit(laboratory.address, tabChangesFocus=True), "laboratory.address")
        self._address.setFixedHeight(5 * self.fontMetrics().height())
        self._accreditation = named(QLineEdit(laboratory.accreditation), "laboratory.accreditation")
        self._operator = named(QLineEdit(laboratory.operator), "laboratory.operator")
        self._operator.setPlaceholderText(_("recorded with each edit of an imported reading"))
        self._language = named(SteadyCombo(), "laboratory.language")
        for code, title in {"": _("that of the window"), **LANGUAGES}.items():
            self._language.addItem(title, code)
        self._language.setCurrentIndex(max(0, self._language.findData(laboratory.language)))
        self._picture = QLabel()
        self._remove = button(_("Remove"), lambda: self._show_logo(b""), "laboratory.no-logo")
        logo = QHBoxLayout()
        logo.addWidget(self._picture, 1)
        logo.addWidget(button(_("Choose…"), self._choose_logo, "laboratory.logo"))
        logo.addWidget(self._remove)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(Label(_("These stand at the head of every report that is made on this computer."), wrap=True))
        form.addRow(_("Laboratory's name"), self._name)
        form.addRow(_("Address"), self._address)
        form.addRow(_("Accreditation"), self._accreditation)
        form.addRow(_("Logo"), logo)
        form.addRow(_("Operator"), self._operator)
        form.addRow(_("Language of new reports"), self._language)
        form.addRow(buttons)
        self._show_logo(laboratory.logo)
        self.setMinimumWidth(520)

    @property
    def laboratory(self) -> Laboratory:
        texts = self._name.text(), self._address.toPlainText(), self._accreditation.text()
        name, address, accreditation = map(str.strip, texts)
        return Laboratory(
            name, address, accreditation, self._logo, self._operator.text().strip(), self._language.currentData()
        )

    def _show_logo(self, logo: bytes) -> None:
        self._logo, picture = logo, QPixmap()
        if logo and picture.loadFromData(logo):
            picture = picture.scaled(
                160, 56, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
        self._picture.setPixmap(picture)
        self._remove.setEnabled(bool(logo))

    def _choose_logo(self) -> None:
        if path := dialogs.file_to_open(self, _("Logo"), _("Pictures") + " (*.png *.jpg *.jpeg *.bmp *.gif)"):
            with dialogs.reporting(self):
                self._show_logo(read_logo(path))

    def _save(self) -> None:
        with dialogs.reporting(self):
            save_laboratory(self.laboratory)
            self.accept()
