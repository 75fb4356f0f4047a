"""A grid for a table of a study, which behaves as Excel's does."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QCompleter,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.pasted import Block, read_block
from engine.i18n import _
from engine.numerals import canonical
from engine.problems import Problem
from engine.table import Column, Kind
from gui.editor import Editor
from gui.widgets import clipboard, dialogs
from gui.widgets.grid_model import GridModel, Index
from gui.widgets.inputs import Bound

Key = Qt.Key
_STEPS = {Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0), Key.Key_Left: (0, -1), Key.Key_Right: (0, 1)}
_ENTER = (Key.Key_Return, Key.Key_Enter)


class Grid(QTableView, Bound):
    """`columns` gives the columns on show for a study, and `unit` their unit.

    `paste_table` is offered each pasted text first, and returns True if it took it as a table with headers.
    """

    def __init__(
        self,
        editor: Editor,
        path: str,
        columns: Callable[[Any], Sequence[Column]],
        unit: Callable[[Any], str] = lambda study: "",
        spare_rows: int = 40,
    ) -> None:
        super().__init__()
        self.setObjectName(path)
        self.editor, self.path = editor, path
        self.paste_table: Callable[[str], bool] = lambda text: False
        self.cells = GridModel(editor, path, spare_rows, self)
        self.entering = False  # the edit began by typing, so that every arrow key ends it
        self._columns, self._unit = columns, unit
        self._line_start: int | None = None  # the column from which Tab set out, and to which Enter returns
        self.setModel(self.cells)
        self.setItemDelegate(_Delegate(self))
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("0") * 17)
        self.horizontalHeader().setHighlightSections(False)
        self.pressed.connect(self._forget_line)

    def load(self) -> None:
        study = self.editor.study
        self.cells.load(self._columns(study), self._unit(study))
        header = self.horizontalHeader()
        for column in range(self.cells.columnCount()):
            header.resizeSection(column, max(header.sectionSize(column), header.sectionSizeHint(column)))
        self.viewport().update()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.cells.mark(problems)

    def point_at(self, problem: Problem) -> None:
        keys = [column.key for column in self.cells.columns]
        self._go(problem.row or 0, keys.index(problem.column) if problem.column in keys else 0)

    def finish_editing(self) -> None:
        """Keep what is being typed in a cell."""
        if self.state() is QAbstractItemView.State.EditingState and (line := self.indexWidget(self.currentIndex())):
            self.commitData(line)
            self.closeEditor(line, QAbstractItemDelegate.EndEditHint.NoHint)

    def copy(self) -> None:
        rows, columns = clipboard.selected_block(self)
        rows = [row for row in rows if row < len(self.cells.table)] or rows

        def text(row: int, column: int) -> str:
            cell = str(self.cells.data(self.cells.index(row, column)))
            is_number = self.cells.columns[column].kind is Kind.NUMBER and canonical(cell)
            return clipboard.for_excel(cell) if is_number else cell

        clipboard.copy_block(rows, columns, text)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text or self.paste_table(text):
            return
        rows, columns = clipboard.selected_block(self)
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        with dialogs.reporting(self):
            block = self._understood(text, self.cells.columns[left:])
            if block is None:
                return
            if len(block.rows) == 1 and len(block.rows[0]) == 1 and rows:
                cells = [(row, column, block.rows[0][0]) for row, column in self._selected()]
            else:
                cells = [
                    (top + down, left + across, cell)
                    for down, row in enumerate(block.rows)
                    for across, cell in enumerate(row)
                ]
            self.cells.write(cells, _("paste"))

    def clear_cells(self) -> None:
        self.cells.write(((row, column, "") for row, column in self._selected()), _("clearing"))

    def fill_down(self) -> None:
        """Copy the selection's first row into the rest, or the row above into a selection of one row."""
        rows, _columns = clipboard.selected_block(self)
        source = (rows[0] if len(rows) > 1 else rows[0] - 1) if rows else -1
        if source >= 0:
            filled = ((r, c, self.cells.data(self.cells.index(source, c))) for r, c in self._selected())
            self.cells.write(filled, _("fill down"))

    def insert_rows(self) -> None:
        if rows := clipboard.selected_block(self)[0]:
            self.cells.store(self.cells.table.with_rows_inserted(rows[0], len(rows)), _("inserting rows"))

    def delete_rows(self) -> None:
        self.cells.store(self.cells.table.without_rows(clipboard.selected_block(self)[0]), _("deleting rows"))

    def exclude_rows(self) -> None:
        if not self._filled_rows():
            dialogs.tell(self, _("First select the readings to exclude."))
        elif reason := dialogs.ask_text(self, _("Exclude readings"), _("The reason, which the protocol will show:")):
            self._give_reason(reason, _("exclusion"))

    def include_rows(self) -> None:
        self._give_reason("", _("inclusion"))

    def step(self, key: Qt.Key, backwards: bool) -> None:
        """Move on after Enter, Tab or an arrow key."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        start, self._line_start = self._line_start, None
        if key in _ENTER:
            self._go(row + (-1 if backwards else 1), column if start is None else start)
        elif key in _STEPS:
            self._go(row + _STEPS[key][0], column + _STEPS[key][1])
        else:
            self._line_start = column if start is None else start
            self._go(
                *divmod(
                    max(0, row * self.cells.columnCount() + column + (-1 if backwards else 1)), self.cells.columnCount()
                )
            )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride and self._command(event):
            event.accept()
            return True
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and _is_tab(event):
            # Past the data, Tab leaves the grid, so that the keyboard is not trapped in it.
            index = self.currentIndex()
            backwards = event.key() == Key.Key_Backtab
            if index.row() + index.column() == 0 if backwards else index.row() > len(self.cells.table):
                return QWidget.focusNextPrevChild(self, not backwards)
            self.step(Key.Key_Tab, backwards)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command(event):
            command()
        elif event.key() in _ENTER:
            self.step(Key(event.key()), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            self.entering = event.key() != Key.Key_F2
            if event.key() in _STEPS:
                self._line_start = None
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        groups = [
            [(_("Cut"), self.cut), (_("Copy"), self.copy), (_("Paste"), self.paste), (_("Fill down"), self.fill_down)],
            [(_("Insert rows"), self.insert_rows), (_("Delete rows"), self.delete_rows)],
        ]
        if self.cells.reason_key:
            groups.append([(_("Exclude…"), self.exclude_rows), (_("Include again"), self.include_rows)])
        for group in groups:
            for title, action in group:
                menu.addAction(title, action)
            menu.addSeparator()
        menu.popup(event.globalPos())

    def _command(self, event: QKeyEvent) -> Callable[[], None] | None:
        if self.state() is QAbstractItemView.State.EditingState:
            return None
        keys = QKeySequence.StandardKey
        for sequence, command in ((keys.Copy, self.copy), (keys.Cut, self.cut), (keys.Paste, self.paste)):
            if event.matches(sequence):
                return command
        if event.key() == Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            return self.fill_down
        return self.clear_cells if event.key() in (Key.Key_Delete, Key.Key_Backspace) else None

    def _understood(self, text: str, columns: Sequence[Column]) -> Block | None:
        block = read_block(text, columns, None)
        if not block.doubt:
            return block
        question = _("{doubt}. Which is the decimal mark?").format(doubt=block.doubt)
        answer = dialogs.ask(self, question, _("The comma"), _("The point"))
        return None if answer is None else read_block(text, columns, (DecimalMark.COMMA, DecimalMark.POINT)[answer])

    def _selected(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.selectionModel().selectedIndexes()]

    def _filled_rows(self) -> list[int]:
        table = self.cells.table
        return [row for row in clipboard.selected_block(self)[0] if any(table.cell(row, key) for key in table.columns)]

    def _give_reason(self, reason: str, title: str) -> None:
        changes = [(row, self.cells.reason_key, reason) for row in self._filled_rows()]
        self.cells.store(self.cells.table.with_cells(changes), title)

    def _go(self, row: int, column: int) -> None:
        row, column = min(max(row, 0), self.cells.rowCount() - 1), min(max(column, 0), self.cells.columnCount() - 1)
        index = self.cells.index(row, column)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def _forget_line(self, _index: QModelIndex) -> None:
        self._line_start, self.entering = None, False


def _is_tab(event: QKeyEvent) -> bool:
    return event.key() in (Key.Key_Tab, Key.Key_Backtab) and not event.modifiers() & Qt.KeyboardModifier.ControlModifier


class _Delegate(QStyledItemDelegate):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self._grid = grid

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        line = QLineEdit(parent, frame=False)
        if choices := self._grid.cells.columns[index.column()].choices:
            completer = QCompleter([_(choice.title) for choice in choices], line)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            line.setCompleter(completer)
        return line

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress:
            key = event.key()
            arrow = key in (Key.Key_Up, Key.Key_Down) or (key in _STEPS and self._grid.entering)
            if key in _ENTER or arrow or _is_tab(event):
                self._grid.finish_editing()
                backwards = key == Key.Key_Backtab or bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
                self._grid.step(Key(key), backwards)
                return True
        return super().eventFilter(watched, event)
