"""Turns a sheet and its layout into a table, naming every cell that is unreadable, doubtful or passed over."""

import re
from collections import defaultdict
from itertools import takewhile
from operator import eq

from engine.files.sheets import numbers
from engine.files.sheets.columns import Columns
from engine.files.sheets.detect import number_columns
from engine.files.sheets.extraction import Extraction, Flaw, Obstacle
from engine.files.sheets.headers import is_index
from engine.files.sheets.layout import Layout
from engine.files.sheets.numbers import DASHES, counts, is_number
from engine.files.sheets.recipes import recipe_of
from engine.files.sheets.sheet import Failed, Sheet, Uncomputed, address
from engine.files.sheets.summaries import summary_rows
from engine.files.sheets.units import same_unit
from engine.i18n import N_, _, in_quotes
from engine.numerals import canonical
from engine.table import Kind, Remark, Schema, Table


def extract(sheet: Sheet, schema: Schema, layout: Layout) -> Extraction:
    found = Extraction(sheet=sheet.name, recipe=recipe_of(sheet, layout))
    try:
        _Extractor(sheet, schema, layout, found).run()
    except Obstacle as obstacle:
        found.obstacle = str(obstacle)
    return found


class _Extractor:
    def __init__(self, sheet: Sheet, schema: Schema, layout: Layout, found: Extraction) -> None:
        self.sheet, self.schema, self.layout, self.found = sheet, schema, layout, found
        self.columns = Columns(sheet, schema, layout)
        self.lines = self.columns.lines
        self.numeric = number_columns(layout, schema)

    def run(self) -> None:
        self.columns.check_roles()
        strands = self.found.strands = self.columns.strands()
        rows = self.found.rows = self._data_rows()
        self._check_widths()
        cells = self._cells()
        columns: dict[str, list[str]] = defaultdict(lambda: [""] * (len(rows) * len(strands)))
        for offset, strand in enumerate(strands):
            for key, column in strand.columns.items():
                columns[key][offset :: len(strands)] = cells[column]
            for key, text in strand.constants.items():
                columns[key][offset :: len(strands)] = [text] * len(rows)
        self.found.table = Table.of(columns)
        self.found.headers = {role.key: self.columns.header(column).text for column, role in self.layout.roles.items()}
        self.found.headers |= {
            role.header_is: re.sub(r"[\d №]+$| \w$", "", self.columns.label_of(column))
            for column, role in self.layout.roles.items()
            if role.header_is
        }
        self.found.flaws.sort(key=lambda flaw: (flaw.row, flaw.column))
        self._note_columns()
        self._note_rows_outside()

    def _note(self, text: str, items: list[str]) -> None:
        if items:
            more = f" … (+{len(items) - 12})" if len(items) > 12 else ""
            self.found.notes.append(Remark(text, ", ".join(items[:12]) + more))

    def _data_rows(self) -> list[int]:
        sheet, layout = self.sheet, self.layout
        rows: list[int] = []
        passed_over: list[int] = []
        summaries = summary_rows(sheet, self.schema, layout)
        for row in range(layout.first, min(layout.last + 1, len(sheet.rows))):
            cells = sheet.rows[row]
            if not cells:
                continue
            mapped = any(column < len(cells) and cells[column] for column in layout.roles)
            numbering = row == layout.first < layout.last and self._numbers_the_columns(cells)
            if not mapped or numbering or row in summaries:
                passed_over.append(row)
            else:
                rows.append(row)
        if not rows:
            raise Obstacle(_("There are no readings under the header."))
        self._note(N_("Not read, being no readings: sheet row {items}."), [self._quoted(row) for row in passed_over])
        if 0 not in self.numeric:
            worded = list(takewhile(lambda row: re.match(r"[^\W\d]", sheet.cell(row, 0)), reversed(rows)))[::-1]
            firsts = [cell for cell in sheet.column(0, rows[: len(rows) - len(worded)][-200:]) if cell]
            if len(firsts) > 1 and all(map(str.isdigit, firsts)):
                text = N_("Read as a reading, though it is not numbered like the rest: sheet row {items}.")
                self._note(text, [self._quoted(row) for row in worded])
        hidden = [str(row + 1) for row in rows if row in sheet.hidden_rows]
        self._note(N_("Hidden in the sheet, but read: row {items}."), hidden)
        return rows

    def _numbers_the_columns(self, cells: list[str]) -> bool:
        """Whether a row is the 1, 2, 3… that Russian forms put under their headers."""
        filled = [cell for cell in cells if cell]
        counting = len(filled) > 2 and filled == [str(number + 1) for number in range(len(filled))]
        return counting and not self.sheet.is_data and bool(re.search("[а-яА-Я]", str(self.lines)))

    def _quoted(self, row: int) -> str:
        return f"{row + 1} ({in_quotes(' '.join(filter(None, self.sheet.rows[row]))[:30])})"

    def _check_widths(self) -> None:
        """In a text file, a number beyond the header means that a decimal comma has split a cell in two."""
        if self.sheet.separator not in (",", " ") or not self.lines:
            return
        for row in self.found.rows:
            cells = self.sheet.rows[row]
            if len(cells) > len(self.lines) and max(self.layout.roles) < len(self.lines):
                text = _("Row {row} has more cells than the header, from {cell} on. Is a number split in two?")
                raise Obstacle(text.format(row=row + 1, cell=address(row, len(self.lines))))

    def _raw(self, column: int) -> list[str]:
        rows, key = self.found.rows, self.layout.roles[column].key
        cells = self.sheet.column(column, rows)
        # A reading merged over several rows is still one reading.
        merges = [m for m in self.sheet.merges if m.left == column and key not in self.schema.measured]
        if merges:
            merged = {
                row: self.sheet.cell(m.top, column) for m in merges for row in range(m.top, min(m.bottom, rows[-1]) + 1)
            }
            cells = [cell or merged.get(row, "") for row, cell in zip(rows, cells, strict=True)]
        if key in self.layout.fill_down and not all(cells):
            for place in range(1, len(cells)):
                cells[place] = cells[place] or cells[place - 1]
            self._note(N_("An empty cell repeats the one above it in column {items}."), [self.columns.named(column)])
        return cells

    def _cells(self) -> dict[int, list[str]]:
        found, rows, roles = self.found, self.found.rows, self.layout.roles
        raw = {column: self._raw(column) for column in roles}
        specs = [self.schema[roles[column].key] for column in self.numeric]
        read = numbers.read_columns([raw[c] for c in self.numeric], self.sheet.separator, self.layout.decimal, specs)
        cells, units, empty = {}, {}, []
        for column, spec, result in zip(self.numeric, specs, read, strict=True):
            cells[column] = result.cells
            found.flaws += [Flaw(rows[place], column, cause) for place, cause in result.faults.items()]
            found.doubts += [Flaw(rows[p], column, numbers.doubt_of(raw[column][p])) for p in result.doubts]
            if spec.suffixed:
                unit = self.columns.header(column).unit
                cells[column] = [f"{cell} {unit}" if unit and canonical(cell) else cell for cell in result.cells]
            elif any(result.cells) and not spec.unitless:
                units[column] = "%" if result.per_cent else self.columns.header(column).unit
                if roles[column].key in self.schema.measured and not self.sheet.is_data:
                    empty += [(row, column) for row, cell in zip(rows, result.cells, strict=True) if not cell]
        self._note(N_("Empty, and so missing: cell {items}."), [address(*cell) for cell in sorted(empty)])
        found.unit = self._common_unit(units)
        for column in roles.keys() - cells.keys():
            cells[column] = self._labels(column, raw[column])
        return cells

    def _labels(self, column: int, cells: list[str]) -> list[str]:
        spec = self.schema[self.layout.roles[column].key]
        for row, cell in zip(self.found.rows, cells, strict=True):
            if isinstance(cell, Failed | Uncomputed):
                self.found.flaws.append(Flaw(row, column, numbers.cause_of(cell)))
        distinct = set(cells)

        def label(text: str) -> str:
            whole = re.sub(r"^([1-9]\d*|0)[.,]0$", r"\1", text)
            return "" if text in DASHES else spec.stored(str(whole if whole in distinct else text))

        meaning = {text: label(text) for text in distinct}
        return [meaning[cell] for cell in cells]

    def _common_unit(self, units: dict[int, str]) -> str:
        stated = {column: unit for column, unit in units.items() if unit}
        if not stated:
            return ""
        first, unit = next(iter(stated.items()))
        # A column without a unit has that of the others. But per cent is seldom the unit of the readings, and nor is
        # a unit that only a limit or an uncertainty names.
        per_cent = {column for column, text in stated.items() if text.startswith(("%", "‰"))}
        needed = {key for keys in self.schema.required for key in keys}
        aside = not any(self.layout.roles[column].key in needed for column in stated)
        compared = units if aside or (per_cent and next(iter(units)) not in per_cent) else stated
        for column, other in compared.items():
            if not same_unit(unit, other):
                text = (
                    _("Columns {one} and {other} are in different units. Convert one, or leave it unread.")
                    if other
                    else _(
                        "Column {one} names a unit, and {other} does not. Give both the same unit, or leave one unread."
                    )
                )
                raise Obstacle(text.format(one=self.columns.named(first), other=self.columns.named(column)))
        return unit

    def _numbers_the_rows(self, column: int) -> bool:
        if not is_index(self.columns.header(column)):
            return False
        cells = list(filter(None, self.sheet.column(column, self.found.rows)))
        return counts(cells) and not any(map(eq, cells, cells[1:]))

    def _note_columns(self) -> None:
        sheet, roles = self.sheet, self.layout.roles
        filled = {c for row in self.found.rows for c, cell in enumerate(sheet.rows[row]) if cell} - roles.keys()
        unread = [column for column in sorted(filled) if not self._numbers_the_rows(column)]
        self._note(N_("Not read: column {items}."), [self.columns.named(column) for column in unread])
        hidden = [self.columns.named(column) for column in roles if column in sheet.hidden_columns]
        self._note(N_("Hidden in the sheet, but read: column {items}."), hidden)
        # Where every header is in capitals, U may have been u.
        capitals = len(roles) > 1 and " ".join(self.columns.header(column).text for column in roles).isupper()
        for column, role in roles.items():
            spec, header = self.schema[role.key], self.columns.header(column)
            loosely = not self.schema.guess_reading and re.fullmatch(spec.loose_names or "(?!)", header.name)
            if spec.kind is Kind.NUMBER and spec.symbols and (loosely or (capitals and header.text == "U")):
                self.found.notes.append(
                    Remark(N_("Column {items} was read as “{title}”."), self.columns.named(column), spec.title)
                )

    def _note_rows_outside(self) -> None:
        """Titles and signatures need no word, but rows that hold numbers in the table's columns do."""
        sheet, layout = self.sheet, self.layout
        above = (
            row
            for row in range(layout.first - layout.header_rows)
            if all(is_number(sheet.cell(row, column)) for column in self.numeric)
        )
        below = (
            row
            for row in range(layout.last + 1, len(sheet.rows))
            if any(
                cell and (row == layout.last + 1 or is_number(cell))
                for cell in (sheet.cell(row, c) for c in self.numeric)
            )
        )
        self._note(
            N_("Outside the table, and not read: sheet row {items}."),
            [self._quoted(r) for r in (*above, *below)],
        )
