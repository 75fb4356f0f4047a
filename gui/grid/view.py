"""A grid for a table of a study, which behaves as Excel's does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QTableView,
    QWidget,
)

from engine.files.sheets.numbers import DecimalMark, is_number
from engine.files.sheets.pasted import Block, pasted_cells, read_block
from engine.i18n import _, pgettext
from engine.problems import Problem
from engine.study.table import Column, Kind
from engine.text.numerals import canonical
from gui.editor import Editor
from gui.forms import dialogs
from gui.forms.inputs import Bound
from gui.forms.labels import caption
from gui.grid import clipboard
from gui.grid.delegate import ENTER, STEPS, GridDelegate, Key, arrow_of, is_tab
from gui.grid.header import Header, shared_out
from gui.grid.model import CellHints, GridModel, Item


class Grid(QTableView, Bound):
    """`columns` gives the columns on show for a study, and `unit` their unit.

    `paste_table` is offered the clipboard first, and returns True if it took it as a table with headers.
    """

    def __init__(
        self,
        editor: Editor,
        path: str,
        columns: Callable[[Any], Sequence[Column]],
        unit: Callable[[Any], str] = lambda study: "",
        spare_rows: int = 40,
        hints: CellHints | None = None,
        model: Callable[[Editor, str, int, CellHints | None, QObject], GridModel] = GridModel,
    ) -> None:
        super().__init__()
        self.setObjectName(path)
        self.editor, self.path = editor, path
        self.paste_table: Callable[[clipboard.Pasted], bool] = lambda pasted: False
        self.cells = model(editor, path, spare_rows, hints, self)
        self._columns, self._unit = columns, unit
        self._line_start: int | None = None  # the column from which Tab set out, and to which Enter returns
        self.setModel(self.cells)
        self._delegate = GridDelegate(self, self.cells)
        self._delegate.left.connect(self._leave_editor)
        self.setItemDelegate(self._delegate)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.header = Header(self)
        self._fitted: object = None
        self._resuming = False  # the focus is coming back from a cell's editor
        self._looks: dict[int, Sequence[object]] = {}  # of the rows that were in sight at the last change
        self.pressed.connect(self._forget_line)

    def load(self) -> None:
        study = self.editor.study
        self.cells.load(self._columns(study), self._unit(study))
        self._fit_columns()
        self._repaint_what_changed()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def snug_width(self) -> int:
        """With which every column is narrow, and still whole."""
        return sum(own[2] for own in self._widths()) + self._margins()

    def _margins(self) -> int:
        numbers = max(self.verticalHeader().sizeHint().width(), 4 * self.fontMetrics().horizontalAdvance("0"))
        return numbers + 4 + 2 * self.frameWidth() + self.verticalScrollBar().sizeHint().width()

    def _widths(self) -> list[tuple[int, ...]]:
        """For each column, ever tighter."""
        digit, found = self.fontMetrics().horizontalAdvance("0"), list[tuple[int, ...]]()
        for index, column in enumerate(self.cells.columns):
            digits = column.width, min(column.width, 11 if column.kind is Kind.NUMBER else 14), min(column.width, 9)
            wrapped = self.header.on_two_lines(index)
            roomy = max(digit * column.width, self.header.on_one_line(index))
            found.append((roomy, *(max(digit * count, wrapped) for count in digits)))
        return found

    def _fit_columns(self) -> None:
        """A width that the user has dragged stays until the columns or the room change."""
        state = self.width(), len(str(self.cells.rowCount())), self.cells.titles
        if state != self._fitted and self.cells.columns:
            self._fitted = state
            self.header.set_widths(shared_out(self.width() - self._margins(), list(zip(*self._widths(), strict=True))))

    def show_problems(self, problems: Sequence[Problem]) -> None:
        if self.cells.mark(problems):
            self._repaint_what_changed()

    def _repaint_what_changed(self) -> None:
        """Painting a cell calls into Python eight times."""
        last = self.rowAt(self.viewport().height())
        rows = range(max(0, self.rowAt(0)), self.cells.rowCount() if last < 0 else last + 1)
        before, self._looks = self._looks, {row: self.cells.look_of(row) for row in rows}
        for row, look in self._looks.items():
            if look != (old := before.get(row, ())):
                first = next((at for at, pair in enumerate(zip(look, old, strict=False)) if pair[0] != pair[1]), 0)
                left = max(0, self.columnViewportPosition(first))
                self.viewport().update(left, self.rowViewportPosition(row), self.width(), self.rowHeight(row))

    def point_at(self, problem: Problem) -> None:
        self._go(*self.cells.place_of(problem))

    def finish_editing(self) -> None:
        """Keep what is being typed in a cell."""
        if self.state() is QAbstractItemView.State.EditingState and (line := self.indexWidget(self.currentIndex())):
            self.commitData(line)
            self._resuming = True
            self.closeEditor(line, QAbstractItemDelegate.EndEditHint.NoHint)
            self._resuming = False

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self._resuming:  # Qt would repaint every cell
            self.viewport().update(self.visualRegionForSelection(self.selectionModel().selection()))
        else:
            super().focusInEvent(event)

    def copy(self) -> None:
        rows, columns = clipboard.selected_block(self)
        rows = [row for row in rows if row < len(self.cells.table)] or rows

        def text(row: int, column: int) -> str:
            cell = str(self.cells.data(self.cells.index(row, column), Item.EditRole))
            numeric = self.cells.columns[column].kind is Kind.NUMBER and canonical(cell)
            return clipboard.for_excel(cell) if numeric else cell

        clipboard.copy_block(rows, columns, text)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        pasted = clipboard.pasted()
        if not pasted.text or self.paste_table(pasted):
            return
        rows, columns = clipboard.selected_block(self)
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        with dialogs.reporting(self):
            raw, width = pasted_cells(*pasted)
            left = self._start_for(raw, width, top, left)
            block = self._understood(raw, width, self.cells.writable[left:])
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
            filled = ((r, c, self.cells.data(self.cells.index(source, c), Item.EditRole)) for r, c in self._selected())
            self.cells.write(filled, _("fill down"))

    def insert_rows(self) -> None:
        if rows := clipboard.selected_block(self)[0]:
            self.cells.insert_rows(rows[0], len(rows))

    def delete_rows(self) -> None:
        self.cells.delete_rows(clipboard.selected_block(self)[0])

    def exclude_rows(self) -> None:
        if not self.cells.readings_in(self._selected()):
            dialogs.tell(self, _("First select the readings to exclude."))
        elif reason := dialogs.ask_text(self, _("Exclude readings"), _("The reason, which the protocol will show:")):
            self.cells.give_reason(self._selected(), reason, _("exclusion"))

    def include_rows(self) -> None:
        self.cells.give_reason(self._selected(), "", _("inclusion"))

    def step(self, key: Qt.Key, backwards: bool) -> None:
        """Move on after Enter, Tab or an arrow key."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        start, self._line_start = self._line_start, None
        if key in ENTER:
            self._go(row + (-1 if backwards else 1), column if start is None else start)
        elif key in STEPS:
            self._go(row + STEPS[key][0], column + STEPS[key][1])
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
        if (
            isinstance(event, QKeyEvent)
            and event.type() is QEvent.Type.KeyPress
            and is_tab(event)
            and self.cells.columns
        ):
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
        elif event.key() in ENTER:
            self.step(Key(event.key()), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            self._delegate.entering = event.key() != Key.Key_F2
            if event.key() in STEPS:
                self._line_start = None
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        at, index = event.position().toPoint(), self.currentIndex()
        if event.button() is Qt.MouseButton.LeftButton and arrow_of(self.visualRect(index)).contains(at):
            self.offer_choices()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.offer_choices():
            super().mouseDoubleClickEvent(event)

    def offer_choices(self) -> bool:
        """Drop the list of the current cell's column, if it has one. The choice goes into every selected row."""
        index = self.currentIndex()
        if not index.isValid() or not (column := self.cells.columns[index.column()]).choices:
            return False
        rows = [row for row, other in self._selected() if other == index.column()] or [index.row()]
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for choice in column.choices:
            changes = [(row, column.key, choice.key) for row in rows]
            menu.addAction(caption(_(choice.title)), partial(self.cells.change, changes, _("choice")))
        menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))
        return True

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

    def _command(self, event: QKeyEvent) -> Callable[[], object] | None:
        if self.state() is QAbstractItemView.State.EditingState:
            return None
        keys = QKeySequence.StandardKey
        for sequence, command in ((keys.Copy, self.copy), (keys.Cut, self.cut), (keys.Paste, self.paste)):
            if event.matches(sequence):
                return command
        if event.key() == Key.Key_Down and event.modifiers() == Qt.KeyboardModifier.AltModifier:
            return self.offer_choices
        if event.key() == Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier:
            return self.fill_down
        return self.clear_cells if event.key() in (Key.Key_Delete, Key.Key_Backspace) else None

    def _leave_editor(self, key: Key, backwards: bool) -> None:
        self.finish_editing()
        self.step(key, backwards)

    def _start_for(self, raw: list[list[str]], width: int, top: int, left: int) -> int:
        """Numbers pasted onto the labels of a planned design are its readings, unless they repeat the labels."""
        columns, table = self.cells.columns, self.cells.table
        first = next((index for index, column in enumerate(columns) if column.kind is Kind.NUMBER), 0)
        if left >= first or not any(table.cell(top, column.key) for column in columns[left:first]):
            return left
        are_planned = not any(table.has(column.key) for column in columns if column.kind is Kind.NUMBER)
        opening = [row[0] for row in raw if row]
        are_values = all(map(is_number, opening)) and (
            not all(map(str.isdecimal, opening)) or (are_planned and width > 1 and min(map(int, opening)) > 1)
        )
        return first if are_values and (are_planned or len(raw) * width > 1) else left

    def _understood(self, raw: list[list[str]], width: int, columns: Sequence[Column]) -> Block | None:
        block = read_block(raw, width, columns, None)
        if not block.doubt:
            return block
        question = _("{doubt}. Which is the decimal mark?").format(doubt=block.doubt)
        answer = dialogs.ask(self, question, _("The comma"), pgettext("decimal mark", "The point"))
        return (
            None if answer is None else read_block(raw, width, columns, (DecimalMark.COMMA, DecimalMark.POINT)[answer])
        )

    def _selected(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.selectionModel().selectedIndexes()]

    def _go(self, row: int, column: int) -> None:
        row, column = min(max(row, 0), self.cells.rowCount() - 1), min(max(column, 0), self.cells.columnCount() - 1)
        index = self.cells.index(row, column)
        self.selectionModel().setCurrentIndex(index, self.selectionModel().SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def _forget_line(self, _index: QModelIndex) -> None:
        self._line_start, self._delegate.entering = None, False


def small_grid(editor: Editor, path: str, wanted: Sequence[Column], rows: int) -> Grid:
    grid = Grid(editor, path, lambda study: wanted, spare_rows=4)
    grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    grid.setFixedHeight(rows * grid.verticalHeader().defaultSectionSize())
    return grid
