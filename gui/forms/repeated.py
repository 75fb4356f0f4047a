"""Rows of a form, as many as a tuple in the study has items."""

from collections.abc import Callable

from PySide6.QtWidgets import QToolButton, QWidget

from gui.editor import Editor
from gui.forms.form import Following, Row
from gui.forms.layouts import named, vertical


class RepeatedRows(Following):
    def __init__(self, editor: Editor, path: str, make: Callable[[int], Row]) -> None:
        super().__init__()
        self._editor, self._path, self._make = editor, path, make
        self._rows: list[Row] = []
        self._column = vertical(self, spacing=4, margin=0)

    def follow(self) -> bool:
        count, before = len(self._editor.get(self._path)), len(self._rows)
        while len(self._rows) > count:
            row = self._rows.pop()
            row.setParent(None)
            row.deleteLater()
        while len(self._rows) < count:
            self._rows.append(self._make(len(self._rows)))
            self._column.addWidget(self._rows[-1])
            self._rows[-1].show()  # a layout would do so only later, and till then the row could not take the focus
        return count > before


def remover(name: str, tip: str, action: Callable[[], object]) -> QWidget:
    button = named(QToolButton(), name)
    button.setText("✕")
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.clicked.connect(lambda: action())
    return button
