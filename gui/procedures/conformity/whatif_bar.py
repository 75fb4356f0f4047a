"""Number fields that do what a drag does, and the buttons that keep or drop a what-if."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from engine.document.tones import Tone
from engine.i18n import _
from engine.procedures.conformity.whatif import Handle
from engine.study.checker import Bound, fault
from engine.text.numerals import parse
from gui.forms.inputs import MarkedEdit
from gui.forms.labels import Label
from gui.forms.layouts import named
from gui.forms.one_line import OneLine


class _Spinner(MarkedEdit):
    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)


class WhatIfBar(QWidget):
    typed = Signal(object, float)  # a handle and its new value
    stepped = Signal(object, int)  # a handle and a direction
    left = Signal()  # the user has left a field

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[Handle, _Spinner] = {}
        self._labels: dict[Handle, Label] = {}
        self._typing: Handle | None = None
        self._state: object = None  # all that the labels, the hint and the buttons follow from
        self.hint = OneLine()
        self.apply, self.reset = named(QPushButton(_("Apply")), "apply"), named(QPushButton(_("Reset")), "reset")
        self.apply.setToolTip(_("Make this part of the study, as one undo step"))
        self.reset.setToolTip(_("Go back to the study as it is"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        titles = {
            Handle.LOWER: _("Lower MPE"),
            Handle.UPPER: _("Upper MPE"),
            Handle.ERROR: _("Error"),
            Handle.WIDTH: "u_E",
        }
        for handle, title in titles.items():
            field = self.fields[handle] = named(_Spinner(), f"whatif.{handle.value}")
            field.setAccessibleName(title)
            field.fit(9)
            field.textEdited.connect(partial(self._read, handle))
            field.stepped.connect(partial(self.stepped.emit, handle))
            field.editingFinished.connect(self.left)
            self._labels[handle] = Label(title)
            layout.addWidget(self._labels[handle])
            layout.addWidget(field)
        layout.addWidget(self.hint, 1)
        layout.addWidget(self.apply)
        layout.addWidget(self.reset)

    def show_values(self, values: dict[Handle, str], *, mirrored: bool, tentative: bool) -> None:
        """Show these fields and hide the rest. The one being typed in keeps its text."""
        for handle, text in values.items():
            if handle is not self._typing:
                field = self.fields[handle]
                field.mark(False)
                if field.text() != text:
                    field.setText(text)
                    field.setCursorPosition(0)
        if self._state == (state := (tuple(values), mirrored, tentative)):
            return
        self._state = state
        for handle, field in self.fields.items():
            for widget in (field, self._labels[handle]):
                widget.setVisible(handle in values)
        self._labels[Handle.UPPER].say(_("MPE ±") if mirrored else _("Upper MPE"))
        self.apply.setEnabled(tentative)
        self.reset.setEnabled(tentative)
        if tentative:
            self.hint.say(_("A what-if: not saved or exported until you apply it."), Tone.DOUBTFUL)
        else:
            self.hint.say(_("What if? Drag an MPE line, the error or a ring on the curve."))

    def refuse(self, handle: Handle, cause: str) -> None:
        if handle is self._typing:
            self._state = None
            self.fields[handle].mark(True)
            self.hint.say(f"{Tone.BAD.value} {cause}", Tone.BAD)

    def _read(self, handle: Handle, text: str) -> None:
        self._typing = handle
        try:
            self.fields[handle].mark(False)
            value = parse(text)
            if cause := fault(text, value, Bound.ANY):
                self.refuse(handle, cause)
            else:
                self.typed.emit(handle, float(value or 0))
        finally:
            self._typing = None
