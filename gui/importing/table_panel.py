"""Beside the preview: what each column of one table holds, where its rows are, and what the title block offers."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGroupBox, QHBoxLayout, QSizePolicy, QSpinBox, QWidget

from engine.files.sheets.evidence.profiles import headers_in
from engine.files.sheets.evidence.titles import Fact
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.roles.layout import IGNORED, Layout, Role, possible_roles
from engine.i18n import _
from engine.instruments.kinds import kinds
from engine.study.table import Schema
from engine.text.numerals import parse
from engine.units.exact import is_convertible
from gui.forms.choices import SteadyCombo
from gui.forms.labels import Label, caption, tooltip
from gui.forms.layouts import named, vertical

MARKS = (None, DecimalMark.COMMA, DecimalMark.POINT)
_MOST_ROLE_BOXES = 100


class TablePanel(QWidget):
    role_given = Signal(int, object)
    rows_moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.table_box, self.decimal_box = named(SteadyCombo(), "table"), named(SteadyCombo(), "decimal")
        self.decimal_box.addItems([_("as the sheet shows"), _("comma"), _("point")])
        self.used, self.across = QCheckBox(_("Read this table")), QCheckBox(_("The points run across"))
        self.fill = QCheckBox(_("An empty cell repeats the one before it"))
        self.first, self.last, self.header_rows = QSpinBox(), QSpinBox(), QSpinBox()
        for box in (self.first, self.last, self.header_rows):
            box.setKeyboardTracking(False)
        self.role_boxes: dict[int, SteadyCombo] = {}
        self.fact_boxes: dict[Fact, QCheckBox] = {}
        self._roles: list[Role] = []
        self._built: object = None

        self._facts, columns, place = (
            QGroupBox(_("Take from the title block")),
            QGroupBox(_("What each column holds")),
            QGroupBox(_("Where the table is")),
        )
        self._fact_list, self._form = vertical(self._facts, spacing=2), QFormLayout(columns)
        self._form.setVerticalSpacing(3)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._tables = QWidget()
        tables = QHBoxLayout(self._tables)
        tables.setContentsMargins(0, 0, 0, 0)
        tables.addWidget(self.table_box, 1)
        tables.addWidget(self.used)
        rows = QFormLayout(place)
        rows.setVerticalSpacing(3)
        self._titles = [Label(), Label(), Label()]
        for title, spin in zip(self._titles, (self.first, self.last, self.header_rows), strict=True):
            rows.addRow(title, spin)
            spin.valueChanged.connect(self.rows_moved)
        rows.addRow(Label(_("Decimal mark")), self.decimal_box)
        rows.addRow(self.across)
        rows.addRow(self.fill)
        self.table_box.setAccessibleName(_("Table"))
        self.decimal_box.setAccessibleName(_("Decimal mark"))
        column = vertical(self, spacing=6, margin=0)
        for part in (self._facts, self._tables, columns, place):
            column.addWidget(part)
        column.addStretch()

    @property
    def confirmed(self) -> list[Fact]:
        return [fact for fact, box in self.fact_boxes.items() if box.isChecked()]

    def show_tables(self, layouts: Sequence[Layout], current: int) -> None:
        self.table_box.clear()
        self.table_box.addItems([_("Table {cells}").format(cells=layout.area) for layout in layouts])
        self.table_box.setCurrentIndex(current)
        self._tables.setVisible(len(layouts) > 1)

    def show_layout(self, layout: Layout, schema: Schema, decimal: DecimalMark | None) -> None:
        block, across = layout.block, layout.sheet.across
        titles = (_("Data from row"), _("to row"), _("Header rows"))
        if across:
            titles = (_("Data from column"), _("to column"), _("Header columns"))
        count = max(1, len(layout.sheet.rows))
        ranges = ((1, count + 1, block.first + 1), (1, count, block.last + 1), (0, 6, block.header_rows))
        for label, title, spin, (low, high, value) in zip(
            self._titles, titles, (self.first, self.last, self.header_rows), ranges, strict=True
        ):
            label.say(title)
            spin.setAccessibleName(title)
            spin.blockSignals(True)
            spin.setRange(low, high)
            spin.setValue(value)
            spin.blockSignals(False)
        self.used.setChecked(layout.used)
        self.across.setChecked(across)
        self.fill.setChecked(bool(layout.fill_down))
        self.decimal_box.setCurrentIndex(MARKS.index(decimal))
        if self._built != (layout.sheet, block.header, block.columns, schema):
            self._built = (layout.sheet, block.header, block.columns, schema)
            self._make_boxes(layout, schema)
        for column, box in self.role_boxes.items():
            role = layout.roles.get(column, IGNORED)
            if role not in self._roles:  # a series and a label together
                self._roles.append(role)
                for other in self.role_boxes.values():
                    other.addItem(role.title(schema))
            box.setItemText(
                0, _("— computed in the sheet —") if column in layout.findings.derived else IGNORED.title(schema)
            )
            box.setCurrentIndex(self._roles.index(role))

    def show_facts(self, facts: Sequence[Fact], unit: str) -> None:
        """A class is a per cent of the span for a gauge of pressure, voltage or current. Any other waits for a tick."""
        if list(facts) != list(self.fact_boxes):
            before = {fact: box.isChecked() for fact, box in self.fact_boxes.items()}
            for box in self.fact_boxes.values():
                box.hide()
                box.deleteLater()
            self.fact_boxes = {}
            is_of_span = (bool(unit) and any(is_convertible(unit, own) for own in ("Pa", "V", "A"))) or any(
                own.key == "kind" and kinds()[own.text].settings.get("mpe.form") == "span" for own in facts
            )
            for fact in facts:
                text = self.fontMetrics().elidedText(
                    str(fact), Qt.TextElideMode.ElideRight, 46 * self.fontMetrics().horizontalAdvance("0")
                )
                box = self.fact_boxes[fact] = named(QCheckBox(caption(text)), f"fact.{fact.key}")
                box.setToolTip(tooltip(str(fact)))
                is_sure = fact.is_sure and (fact.key != "class" or not parse(fact.text) or is_of_span)
                box.setChecked(before.get(fact, is_sure))
                self._fact_list.addWidget(box)
        self._facts.setVisible(bool(facts))

    def _make_boxes(self, layout: Layout, schema: Schema) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self._roles, self.role_boxes = possible_roles(schema), {}
        headers, sheet, block = headers_in(layout.sheet, layout.block, schema), layout.sheet, layout.block
        rows = list(range(block.first, min(block.last + 1, block.first + 200, len(sheet.rows))))
        digit = self.fontMetrics().horizontalAdvance("0")
        for column in [c for c in block.columns if c in layout.roles or any(sheet.column(c, rows))][:_MOST_ROLE_BOXES]:
            box = self.role_boxes[column] = named(SteadyCombo(), f"role.{sheet.column_name(column)}")
            box.addItems([role.title(schema) for role in self._roles])
            box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
            box.activated.connect(partial(self._give, column))
            name = f"{sheet.column_name(column)}  {headers[column].whole}"
            label = Label(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 48 * digit))
            label.setToolTip(tooltip(name))
            box.setAccessibleName(name)
            self._form.addRow(label, box)

    def _give(self, column: int, choice: int) -> None:
        self.role_given.emit(column, self._roles[choice])
