"""Shows what was found in a spreadsheet, and lets the user correct it before anything is imported."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QSpinBox,
    QTableView,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from engine.files.sheets.detect import candidates, detect, likeliest, with_roles, with_rows
from engine.files.sheets.extract import extract
from engine.files.sheets.extraction import Extraction
from engine.files.sheets.layout import Layout, possible_roles
from engine.files.sheets.numbers import DecimalMark, is_number
from engine.files.sheets.read import read_file
from engine.files.sheets.recipes import applied, is_worth_keeping, rows_chosen
from engine.files.sheets.sheet import Sheet
from engine.i18n import _, in_quotes, listing, ngettext
from engine.problems import UserError
from engine.table import Schema
from engine.tones import Tone
from gui import settings, theme
from gui.tasks import Task, wait_for
from gui.widgets import dialogs
from gui.widgets.import_preview import PreviewModel
from gui.widgets.inputs import SteadyCombo
from gui.widgets.labels import Label

_MOST_ROLE_BOXES = 100
_MOST_MESSAGES = 50
_MARKS = (None, DecimalMark.COMMA, DecimalMark.POINT)


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, name: str, sheets: list[Sheet], uses: dict[str, Schema], rest: Path | None = None
    ) -> None:
        """With `rest`, the sheets are only the top of that file, and the whole of it is read meanwhile."""
        super().__init__(parent)
        self._rest = rest
        self._loading: Task | None = None
        self._recipes, self._remembered = settings.recipes(), False
        self.progress = QProgressBar(self)
        self.progress.setVisible(rest is not None)
        QTimer.singleShot(50, self, self._read_rest)  # once the dialog is drawn, which the reading would slow
        self.setWindowTitle(_("Import readings from {name}").format(name=name))
        self._sheets, self._schemas = sheets, list(uses.values())
        self.use_box = SteadyCombo()
        self.use_box.addItems(list(uses))
        known = (
            n
            for recipe in self._recipes
            for n, schema in enumerate(self._schemas)
            for sheet in sheets
            if applied(recipe, sheet, schema)
        )
        self.use_box.setCurrentIndex(next(known, likeliest(sheets, self._schemas)))
        self.found = Extraction()
        self._layout = Layout(0, 0, 0)
        self.role_boxes: list[SteadyCombo] = []

        self.sheet_box, self.decimal_box = SteadyCombo(), SteadyCombo()
        self.sheet_box.addItems([sheet.name for sheet in sheets])
        self.sheet_box.setEnabled(len(sheets) > 1)
        self.decimal_box.addItems([_("as the sheet shows"), _("comma"), _("point")])
        self.first, self.last, self.header_rows = (QSpinBox() for _box in range(3))
        for spin in (self.first, self.last, self.header_rows):
            spin.setKeyboardTracking(False)
        self.fill = QCheckBox(_("An empty reference or label repeats the one above it"))
        self.role_strip = QTableWidget(1, 0)
        self.preview = QTableView(wordWrap=False)
        self.messages = QListWidget()
        self.messages.setWordWrap(True)
        self.summary = Label()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(_("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.sheet_box.activated.connect(lambda index: self._open(self._sheets[index]))
        self.decimal_box.activated.connect(lambda index: self._use(replace(self._layout, decimal=_MARKS[index])))
        self.first.valueChanged.connect(self._move_header)
        self.header_rows.valueChanged.connect(self._move_header)
        self.last.valueChanged.connect(lambda row: self._use(replace(self._layout, last=row - 1)))
        self.fill.clicked.connect(self._fill_down)
        self.messages.currentItemChanged.connect(self._go_to_cell)
        self.use_box.activated.connect(self._take_use)
        self._take_use()
        self.import_button.setDefault(True)
        self.import_button.setFocus()

    def done(self, result: int) -> None:
        if self._loading:
            self._loading.abandon()
        self._loading = self._rest = None
        super().done(result)

    def remember(self) -> None:
        """Keep the user's mapping for the next sheet with this header, and the last row for this one."""
        settings.forget_recipes(self.found.recipe.header)
        if is_worth_keeping(self.sheet, self._layout, self._schema):
            self.found.recipe = replace(self.found.recipe, corrected=True)
            settings.remember_recipe(self.found.recipe)
        self.found.recipe = replace(self.found.recipe, rows=rows_chosen(self.sheet, self._layout, self._schema))

    def _read_rest(self) -> None:
        if self._rest:
            self._loading = Task(partial(read_file, self._rest), self)
            self._loading.progressed.connect(self.progress.setValue)
            self._loading.finished.connect(self._take_whole)

    def _take_whole(self) -> None:
        """What the user has chosen meanwhile stays, but the table's end is looked for again."""
        assert self._loading is not None
        try:
            self._sheets = self._loading.outcome()
        except UserError as error:
            dialogs.tell(self, str(error))
            self.reject()
            return
        self._loading = self._rest = None
        self.progress.hide()
        sheet, layout = self._sheets[self.sheet_box.currentIndex()], self._layout
        self._likely = candidates(self._sheets, self._schema)
        if layout == self._first_layout:
            self._open(sheet)
        else:
            ended = with_roles(sheet, self._schema, replace(layout, last=len(sheet.rows) - 1))
            self._open(sheet, replace(layout, last=ended.last) if layout.last == self._first_layout.last else layout)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        controls = QHBoxLayout()
        for title, widget in (
            (_("Sheet"), self.sheet_box),
            (_("Data from row"), self.first),
            (_("to row"), self.last),
            (_("Header rows"), self.header_rows),
            (_("Decimal mark"), self.decimal_box),
        ):
            widget.setAccessibleName(title)
            controls.addWidget(Label(title))
            controls.addWidget(widget)
            controls.addSpacing(8)
        controls.addStretch()

        # The boxes stand in a table of their own, so that they stay in sight while the rows scroll.
        digit, strip = self.fontMetrics().horizontalAdvance("0"), self.role_strip
        for view in (strip, self.preview):
            view.horizontalHeader().setDefaultSectionSize(25 * digit)
            view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            view.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(_("Read as")) + 3 * digit)
            view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
            view.setTabKeyNavigation(False)
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        strip.horizontalHeader().hide()
        strip.setVerticalHeaderLabels([_("Read as")])
        strip.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        strip.setFixedHeight(strip.rowHeight(0) + 2 * strip.frameWidth())
        strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.preview.horizontalScrollBar().valueChanged.connect(strip.horizontalScrollBar().setValue)
        strip.horizontalScrollBar().valueChanged.connect(self.preview.horizontalScrollBar().setValue)
        self.messages.setFixedHeight(5 * self.fontMetrics().height())

        foot = QHBoxLayout()
        foot.addWidget(self.summary, 1)
        foot.addWidget(self.progress)
        foot.addWidget(buttons)
        layout = QVBoxLayout(self)
        head = QHBoxLayout()
        head.addWidget(Label(_("Check what each column holds. The green cells will be read."), wrap=True), 1)
        if len(self._schemas) > 1:
            self.use_box.setAccessibleName(_("Use it for"))
            head.addWidget(Label(_("Use it for")))
            head.addWidget(self.use_box)
        layout.addLayout(head)
        layout.addLayout(controls)
        for part in (strip, self.preview, self.fill, self.messages):
            layout.addWidget(part)
        layout.addLayout(foot)
        dialogs.fit_screen(self, 1040, 640)

    def _take_use(self) -> None:
        self._schema = self._schemas[self.use_box.currentIndex()]
        self._roles, self._likely = possible_roles(self._schema), candidates(self._sheets, self._schema)
        self.sheet_box.setCurrentIndex(next(i for i, sheet in enumerate(self._sheets) if sheet is self._likely[0]))
        self._open(self._likely[0])

    def _open(self, sheet: Sheet, chosen: Layout | None = None) -> None:
        self.sheet = sheet
        recalled = next(filter(None, (applied(recipe, sheet, self._schema) for recipe in self._recipes)), None)
        self._remembered = recalled is not None
        layout = self._first_layout = chosen or recalled or detect(sheet, self._schema)
        self._model = PreviewModel(sheet, layout, self)
        self.preview.setModel(self._model)
        self.role_strip.setColumnCount(0)
        self.role_strip.setColumnCount(sheet.width)
        self.role_boxes = []
        for column in range(min(sheet.width, _MOST_ROLE_BOXES)):
            box = SteadyCombo()
            box.addItems([_("— not read —"), *(role.title(self._schema) for role in self._roles)])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.activated.connect(partial(self._give_role, column))
            self.role_strip.setCellWidget(0, column, box)
            self.role_boxes.append(box)
        self._use(layout)
        self.preview.scrollTo(
            self._model.index(max(0, layout.first - 6), 0), QAbstractItemView.ScrollHint.PositionAtTop
        )

    def _give_role(self, column: int, choice: int) -> None:
        roles = {other: role for other, role in self._layout.roles.items() if other != column}
        if choice:
            roles[column] = role = self._roles[choice - 1]
            for other in range(column + 1, self.sheet.width) if role.header_is else ():  # such columns come in a row
                if other in roles or not is_number(self.sheet.cell(self._layout.first, other)):
                    break
                roles[other] = role
        self._use(replace(self._layout, roles=dict(sorted(roles.items())), contested=()))

    def _move_header(self) -> None:
        """Read the new header, unless it says nothing: the roles that the user gave then stay."""
        first, count = self.first.value() - 1, self.header_rows.value()
        read = with_rows(self.sheet, self._schema, first, min(count, first))
        kept = replace(self._layout, first=first, header_rows=read.header_rows)
        self._use(replace(read, decimal=kept.decimal) if len(read.roles) > len(kept.roles) else kept)

    def _fill_down(self, checked: bool) -> None:
        self._use(replace(self._layout, fill_down=self._schema.grouping if checked else frozenset()))

    def _use(self, layout: Layout) -> None:
        self._layout = layout
        count = max(1, len(self.sheet.rows))
        for spin, low, high, value in (
            (self.first, 1, count + 1, layout.first + 1),
            (self.last, 1, count, layout.last + 1),
            (self.header_rows, 0, 5, layout.header_rows),
        ):
            spin.blockSignals(True)
            spin.setRange(low, high)
            spin.setValue(value)
            spin.blockSignals(False)
        self.decimal_box.setCurrentIndex(_MARKS.index(layout.decimal))
        self.fill.setChecked(bool(layout.fill_down))
        for column, box in enumerate(self.role_boxes):
            box.setCurrentIndex(self._roles.index(layout.roles[column]) + 1 if column in layout.roles else 0)
        if len(self.sheet.rows) > 5000:
            work = partial(extract, self.sheet, self._schema, layout)
            self.found = Extraction(obstacle=_("The computation did not finish."))
            with dialogs.reporting(self):
                self.found = wait_for(self, _("Reading the sheet…"), lambda _progress: work())
        else:
            self.found = extract(self.sheet, self._schema, layout)
        self._model.show(layout, self.found)
        self.preview.viewport().update()
        self._report()

    def _report(self) -> None:
        found = self.found
        self.messages.clear()
        if found.obstacle:
            self._message(Tone.BAD, found.obstacle)
        for doubt in found.doubts[:1]:
            self._message(
                Tone.BAD, _("{doubt}. Choose the decimal mark above.").format(doubt=doubt), (doubt.row, doubt.column)
            )
        for flaw in found.flaws[:_MOST_MESSAGES]:
            self._message(Tone.BAD, f"{flaw}.", (flaw.row, flaw.column))
        if len(self._likely) > 1:
            names = listing([in_quotes(sheet.name) for sheet in self._likely])
            self._message(
                Tone.DOUBTFUL,
                _("Several sheets hold readings: {names}. Only the chosen one is read.").format(names=names),
            )
        if self._remembered and self._layout == self._first_layout:
            self._message(Tone.GOOD, _("The columns are read as you last set them for this header."))
        for note in found.notes:
            self._message(Tone.DOUBTFUL, str(note))
        self.messages.setVisible(self.messages.count() > 0)

        ready = not found.obstacle and not found.doubts and not self._rest
        self.import_button.setEnabled(ready)
        count = len(found.table)
        summary = ngettext("{count} reading.", "{count} readings.", count).format(count=count)
        if not self._schema.measured:
            summary = ngettext("{count} row.", "{count} rows.", count).format(count=count)
        if found.unit:
            summary += " " + _("Unit: {unit}.").format(unit=found.unit)
        if found.flaws:
            summary += " " + _("The red cells come in as they are, to be mended or excluded in the grid.")
        self.summary.say(summary if ready else _("Reading the rest of the file…") if self._rest else "")

    def _message(self, tone: Tone, text: str, cell: tuple[int, int] | None = None) -> None:
        item = QListWidgetItem(f"{tone.value} {text}", self.messages)
        item.setForeground(theme.ink(tone))
        item.setData(Qt.ItemDataRole.UserRole, cell)

    def _go_to_cell(self, item: QListWidgetItem | None) -> None:
        if item and (cell := item.data(Qt.ItemDataRole.UserRole)):
            self.preview.scrollTo(self._model.index(*cell), QAbstractItemView.ScrollHint.PositionAtCenter)
