"""A type evaluation as a workbook with a sheet for each test: written to be filled in, and read back."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from engine.files import disk
from engine.files.reports.xlsx_cells import Look, Page, content_of, new_book
from engine.files.reports.xlsx_data import data_cell
from engine.files.sheets.formats.read import read_file
from engine.files.sheets.numbers import doubt_of, is_number, read_columns
from engine.files.sheets.sheet import Numeric, Sheet
from engine.frozen import frozen
from engine.i18n import N_, _, in_every_language, in_quotes, listing
from engine.problems import FileError
from engine.procedures.conformity import columns
from engine.procedures.conformity.bench import entry_columns
from engine.procedures.conformity.chain.transfer import column_units, output_unit
from engine.procedures.conformity.study import Circumstances, Comparison, ConformityStudy, Read
from engine.procedures.evaluation.editing import run_at, with_sheet
from engine.procedures.evaluation.planning import gauge_check, is_begun
from engine.procedures.evaluation.sections import limits_of
from engine.procedures.evaluation.specimens import bare
from engine.procedures.evaluation.study import EvaluationStudy, Run, Test
from engine.progress import Progress, unwatched
from engine.study.remarks import Remark
from engine.study.table import Column, Kind, Source, Table
from engine.text.dates import now
from engine.text.numerals import parse, split_suffix
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit, same_unit

_FACTS = {"date": N_("Date of the test"), "conditions": N_("Ambient conditions"), "tested_by": N_("Tested by")}
_DATE = Column("date", N_("Date"), Kind.TEXT)
_KEY = N_("Key of the test")
_TOP_ROWS = 40
_BRACKETED = re.compile(r",? ?[(\[]([^()\[\]]+)[)\]]$")


def write_workbook(study: EvaluationStudy, path: Path) -> None:
    """With the readings that there are so far."""
    book = new_book()
    for index, test in enumerate(study.programme.tests):
        checks = [
            gauge_check(study, test, own, run)
            for own in study.specimens
            if not (run := run_at(study, test, own)).not_applicable
        ]
        shown = _columns(test, checks)
        page = Page(book, f"{index + 1}. {test.title}", [max(18.0, column.width + 2) for column in shown])
        page.add([page.cell(test.title, Look.TITLE)])
        stated = [(_("Requirement"), "; ".join(filter(None, (test.requirement, test.clause)))), *limits_of(study, test)]
        for label, value in (*stated, (_(_KEY), test.id)):
            page.add([page.cell(f"{label}: {value}")])
        for key, title in _FACTS.items():
            common = {getattr(own.circumstances, key) for own in checks} - {""}
            page.add([page.cell(_(title)), page.cell(common.pop() if len(common) == 1 else "", Look.BOXED)])
        page.add([])
        page.add([page.cell(column.heading(_unit(study, column)), Look.HEADER) for column in shown], 2)
        first = page.row + 1
        for own in checks:
            table = own.inspections if test.inspection else _with_marks(own)
            for row in table.filled_rows():
                texts = {columns.SERIAL.key: own.instrument.serial, _DATE.key: own.circumstances.date}
                page.add(
                    [_cell(page, column, texts.get(column.key) or table.cell(row, column.key)) for column in shown]
                )
        _offer_choices(page, shown, first)
        page.sheet.close()
    disk.write_bytes(path, content_of(book))


def _unit(study: ConformityStudy, column: Column) -> str:
    return column_units(study).get(column.key, output_unit(study))


def _columns(test: Test, checks: Sequence[ConformityStudy]) -> list[Column]:
    if test.inspection:
        return [columns.SERIAL, columns.ITEM, columns.ANSWER, columns.REMARK]
    faults = (columns.DETECTED, columns.EXCUSE) * (test.change.comparison is Comparison.FAULT)
    wanted = {columns.REFERENCE, columns.INDICATION, *faults, *(each for own in checks for each in entry_columns(own))}
    used = [c for c in columns.SCHEMA.columns if c in wanted or any(own.readings.has(c.key) for own in checks)]
    dates = [_DATE] * (len({own.circumstances.date for own in checks} - {""}) > 1)
    return [columns.SERIAL, *sorted(used, key=lambda column: column.kind is not Kind.LABEL), *dates]


def _with_marks(study: ConformityStudy) -> Table:
    """The column that is set to the nominal value, and not read, is filled in."""
    table = study.readings
    key = {Read.INDICATION: columns.REFERENCE.key, Read.STANDARD: columns.INDICATION.key}.get(study.read)
    marks = enumerate(table.column(columns.NOMINAL.key))
    return table.with_cells((row, key, mark) for row, mark in marks if not table.cell(row, key)) if key else table


def _cell(page: Page, column: Column, text: str) -> object:
    cell = data_cell(page, column, text) if text else page.cell("", Look.BOXED)
    cell.number_format = cell.number_format if column.kind is Kind.NUMBER else "@"
    return cell


def _offer_choices(page: Page, shown: Sequence[Column], first: int) -> None:
    for index, column in enumerate(shown):
        if column.choices:
            words = ",".join(_(choice.title).replace(",", "") for choice in column.choices)
            choices, letter = DataValidation("list", f'"{words}"', allow_blank=True), get_column_letter(index + 1)
            choices.add(f"{letter}{first}:{letter}{page.row + 200}")
            page.sheet.data_validations.append(choices)


@frozen
class Filled:
    study: EvaluationStudy
    unread: list[str]  # the sheets that hold numbers and belong to no test


def read_workbook(study: EvaluationStudy, path: Path, progress: Progress = unwatched) -> Filled:
    return read_sheets(study, path, read_file(path, progress))


def is_of_the_programme(study: EvaluationStudy, sheets: Sequence[Sheet]) -> bool:
    """Whether it began as the workbook to fill in. A laboratory's own has no key, and no column of serial numbers."""
    keys, serials = in_every_language(_KEY), {*in_every_language(columns.SERIAL.title)}
    filled = tuple(title for own in (columns.INDICATION, columns.ANSWER) for title in in_every_language(own.title))
    return any(
        texts[0].partition(":")[0] in keys or (serials & {*texts} and any(own.startswith(filled) for own in texts))
        for sheet in sheets
        if _test_of(study, sheet)
        for texts in filter(None, map(_filled, sheet.rows[:_TOP_ROWS]))
    )


def read_sheets(study: EvaluationStudy, path: Path, sheets: Sequence[Sheet]) -> Filled:
    """A cell that cannot be read refuses the whole workbook, so that nothing is taken by halves."""
    unread, found = [], False
    for sheet in sheets:
        if test := _test_of(study, sheet):
            found = True
            for run in _Reader(study, test, sheet, path).runs():
                study = with_sheet(study, test, run)
        elif any(is_number(cell) for cells in sheet.rows for cell in cells):
            unread.append(sheet.name)
    if not found:
        text = _(
            "“{name}” is not this programme's workbook to fill in. "
            "Read a workbook of your own in the window, where each sheet is given its test."
        )
        raise FileError(text.format(name=path.name))
    return Filled(study, unread)


def unread_text(filled: Filled) -> str:
    text = _("These sheets belong to no test of the programme, and were not read: {names}.")
    return text.format(names=listing([in_quotes(name) for name in filled.unread])) if filled.unread else ""


def _test_of(study: EvaluationStudy, sheet: Sheet) -> Test | None:
    """By its key, or else by a title that only one test has."""
    top = [" ".join(texts[0].split()) for cells in sheet.rows[:_TOP_ROWS] if (texts := _filled(cells))] or [""]
    for test in study.programme.tests:
        if any(f"{label}: {test.id}" in top for label in in_every_language(_KEY)):
            return test
    named = [test for test in study.programme.tests if test.title.strip().casefold() == top[0].casefold()]
    return named[0] if len(named) == 1 else None


def _filled(cells: Sequence[str]) -> list[str]:
    """So that a table may be moved on its sheet."""
    return [str(cell).strip() for cell in cells if cell.strip()]


class _Reader:
    def __init__(self, study: EvaluationStudy, test: Test, sheet: Sheet, path: Path) -> None:
        self.study, self.test, self.sheet, self.path = study, test, sheet, path
        known = columns.INSPECTION_COLUMNS if test.inspection else columns.SCHEMA.columns
        self.titles = {title.casefold(): c for c in (*known, _DATE) for title in c.titles}
        self.notes: list[Remark] = []

    def runs(self) -> Iterator[Run]:
        """One for each date."""
        sheet = self.sheet
        top = enumerate(sheet.rows[:_TOP_ROWS])
        headers = [
            (row, n) for row, own in top for n, cell in enumerate(own) if self._column(cell)[0] is columns.SERIAL
        ]
        if not headers:
            raise self._fault(0, 0, _("the sheet has no column “{title}”").format(title=_(columns.SERIAL.title)))
        header, left = headers[0]
        below = range(header + 1, len(sheet.rows))
        rows = [row for row in below if any(sheet.rows[row]) and not self._is_aside(sheet.cell(row, left))]
        cells = self._cells(header, rows)
        dates, facts = cells.pop(_DATE.key, [""] * len(rows)), self._facts(header)
        serials = cells[columns.SERIAL.key]
        dated = {serial: date for serial, date in zip(serials, dates, strict=True) if date}
        source = Source(self.path.name, tuple(self.notes), "", sheet.name, digest=sheet.digest, time=now())
        for serial in dict.fromkeys(serials):
            own = [place for place, other in enumerate(serials) if other == serial]
            table = Table.of({key: [texts[place] for place in own] for key, texts in cells.items()})
            run = Run(self.test.id, "", circumstances=replace(facts, date=dated.get(serial, facts.date)))
            run = (
                replace(run, inspections=table)
                if self.test.inspection
                else replace(run, readings=_without_marks(table), source=source)
            )
            if not serial and is_begun(run):
                raise self._fault(rows[own[0]], left, _("the serial number is missing"))
            yield run

    def _is_aside(self, label: str) -> bool:
        """A row of totals or means, or the header once more, would otherwise be a new specimen."""
        if any(label.strip() == own.serial.strip() for own in self.study.specimens):
            return False
        return self._column(label)[0] is columns.SERIAL or vocabulary().means(label, "total", "mean", "scatter")

    def _serial(self, cell: str) -> str:
        """Excel makes 1 of a typed 001, and a user may write No. 001. Neither is a new specimen."""

        def plain(text: str) -> str:
            return bare(text).lstrip("0") if isinstance(cell, Numeric) else bare(text)

        text, known = str(cell).strip(), [own.serial.strip() for own in self.study.specimens]
        alike = [serial for serial in known if serial and plain(serial) == plain(text)]
        return "" if text == "—" else alike[0] if text and text not in known and len(alike) == 1 else text

    def _column(self, header: str) -> tuple[Column | None, str]:
        header = _BRACKETED.sub(r", \1", " ".join(header.split()))
        title, _comma, unit = header.rpartition(",")
        if is_unit(unit.strip()) or title.strip().casefold() in self.titles:
            return self.titles.get(title.strip().casefold()), unit.strip()
        return self.titles.get(header.strip().casefold()), ""

    def _facts(self, header: int) -> Circumstances:
        labels = {label: key for key, title in _FACTS.items() for label in in_every_language(title)}
        lines = [own for own in map(_filled, self.sheet.rows[:header]) if len(own) > 1]
        return Circumstances(**{labels[label]: own[1] for own in lines if (label := own[0].rstrip(":")) in labels})

    def _cells(self, header: int, rows: list[int]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for index in range(self.sheet.width):
            (column, unit), texts = (
                self._column(self.sheet.cell(header, index)),
                self.sheet.merged_column(index, rows or [0])[: len(rows)],
            )
            if column is None or column.key in found:
                code = "unread-numbers" if any(map(is_number, texts)) else "columns-not-read"
                name = f"{self.sheet.column_name(index)} {in_quotes(self.sheet.cell(header, index))}"
                self.notes += [Remark(code, name)] * any(texts)
            elif column.kind is Kind.NUMBER:
                found[column.key] = self._numbers(column, unit, texts, index, rows)
            elif column is columns.SERIAL:
                found[column.key] = [self._serial(text) for text in texts]
            else:
                found[column.key] = [column.stored(str(text)) if text.strip() != "—" else "" for text in texts]
        return found

    def _numbers(self, column: Column, unit: str, texts: list[str], index: int, rows: list[int]) -> list[str]:
        (numbers,) = read_columns([texts], self.sheet.separator, None, [column])
        for place, cause in (*numbers.faults.items(), *((place, doubt_of(texts[place])) for place in numbers.doubts)):
            raise self._fault(rows[place], index, cause)
        return numbers.with_units("" if column.unitless or same_unit(unit, _unit(self.study, column)) else unit)

    def _fault(self, row: int, column: int, cause: str) -> FileError:
        text = _("“{name}”, sheet “{sheet}”, cell {cell}: {cause}. Nothing was imported.")
        return FileError(
            text.format(name=self.path.name, sheet=self.sheet.name, cell=self.sheet.address(row, column), cause=cause)
        )


def _without_marks(table: Table) -> Table:
    """A row that still waits for its reading keeps only its nominal value."""
    pair = (columns.REFERENCE.key, columns.INDICATION.key)

    def value(row: int, key: str) -> object:
        return parse(split_suffix(table.cell(row, key))[0])

    waiting = [row for row in range(len(table)) if not all(table.cell(row, key) for key in pair)]
    return table.with_cells(
        (row, key, "") for row in waiting for key in pair if value(row, key) == value(row, columns.NOMINAL.key)
    )
