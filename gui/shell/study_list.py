"""The project's studies, each with the sign of its verdict."""

from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from engine.document.tones import Ink
from engine.i18n import _
from gui import theme
from gui.forms.labels import Label, button, heading, tooltip
from gui.forms.layouts import named
from gui.shell.project_map import ProjectMap
from gui.shell.session import Session


class _Rows(QStyledItemDelegate):
    """The study on show is only tinted, so that it keeps the colour of its verdict."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        option.palette.setColor(theme.Role.Highlight, theme.tint(Ink.DATA, 0.2))
        option.palette.setColor(theme.Role.HighlightedText, option.palette.color(theme.Role.Text))


class StudyList(QWidget):
    chosen = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._current = ""
        self.items = named(QListWidget(), "studies")
        self.items.setAccessibleName(_("Studies"))
        self.items.setWordWrap(True)
        self.items.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.items.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.items.setSpacing(3)
        self.items.setFrameShape(QListWidget.Shape.NoFrame)
        self.items.viewport().setAutoFillBackground(False)
        self.items.setItemDelegate(_Rows(self.items))
        self.items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.items.itemSelectionChanged.connect(self._announce)
        self.new = button(_("New study"), partial(self.chosen.emit, ""), "new-study", icon="plus")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 10, 2, 4)
        layout.addWidget(heading(_("Studies"), theme.BODY))
        layout.addWidget(self.items)
        self.map, self._map_title = ProjectMap(session), Label(_("Links"), quiet=True)
        self.map.chosen.connect(self.chosen)
        layout.addWidget(self._map_title)
        layout.addWidget(self.map)
        layout.addWidget(self.new)
        session.changed.connect(self._refresh)
        session.evaluated.connect(self._refresh)

    def select(self, entry_id: str) -> None:
        self._current = entry_id
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange:
            self._refresh()

    def _refresh(self) -> None:
        entries = self._session.project.entries
        self.items.blockSignals(True)
        while self.items.count() > len(entries):
            self.items.takeItem(len(entries))
        for row, entry in enumerate(entries):
            item = self.items.item(row) or QListWidgetItem(self.items)
            document = self._session.editors[entry.id].document
            item.setText(f"{document.verdict.tone.value if document else '…'} {entry.name}")
            with QSignalBlocker(self.items.model()):  # a tooltip needs no repaint
                item.setToolTip(tooltip(document.verdict.sentence if document else _("No result yet")))
            item.setForeground(theme.ink(document.verdict.tone) if document else theme.colour(theme.Role.Text))
        ids = [entry.id for entry in entries]
        self.items.setCurrentRow(ids.index(self._current) if self._current in ids else -1)
        self.items.blockSignals(False)
        self.map.follow()
        self._map_title.setVisible(bool(self.map.rows))

    def _announce(self) -> None:
        for index in self.items.selectedIndexes():
            self.chosen.emit(self._session.project.entries[index.row()].id)
