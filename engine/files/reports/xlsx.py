"""A workbook with each study's protocol and readings."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from openpyxl import Workbook

from engine import VERSION
from engine.document import Caution, Cell, Document, Figures, Listing, Note
from engine.files.reports.xlsx_cells import Look, Page, new_book, save
from engine.files.reports.xlsx_charts import CHART_ROWS, chart_of
from engine.files.reports.xlsx_data import add_readings, mark_readings
from engine.i18n import _
from engine.plot import Plot
from engine.procedures import procedure
from engine.progress import Progress, unwatched
from engine.project import Entry
from engine.tones import Tone

_LEAST_COLUMNS = 8
_LABEL_COLUMNS = 2
_CM_PER_CHARACTER = 0.19


@dataclass(frozen=True)
class Chapter:
    entry: Entry
    document: Document


def write_report(path: Path, chapters: Sequence[Chapter], progress: Progress = unwatched) -> None:
    book = new_book()
    try:
        charted = []
        for index, chapter in enumerate(chapters):

            def part(start: float, share: float, index: int = index) -> Progress:
                return lambda done: progress((index + start + share * done) / len(chapters))

            entry, alone = chapter.entry, len(chapters) == 1
            protocol = _Protocol(book, _("Protocol") if alone else entry.name, chapter)
            protocol.write_results(part(0, 0.8))
            study, intake = entry.study, procedure(entry.procedure).intake
            if intake and len(study.readings):
                name = _("Readings") if alone else _("Readings {number}").format(number=index + 1)
                schema = intake.schema_for(study)
                readings = add_readings(book, name, study.readings, intake.unit(study), schema, part(0.8, 0.2))
                if index == 0:
                    mark_readings(book, readings)
            charted.append(protocol)
        chart_data = Page(book, _("Chart data"), [])
        for protocol in charted:
            protocol.write_ending(chart_data)
    except BaseException:
        for sheet in book.worksheets:
            sheet.close()  # each holds a temporary file open
        raise
    save(book, path)


class _Protocol:
    def __init__(self, book: Workbook, name: str, chapter: Chapter) -> None:
        self.chapter, self.document = chapter, chapter.document
        listings = self.document.all(Listing)
        widths = [15.0] * max([_LEAST_COLUMNS, *(len(listing.columns) for listing in listings)])
        for listing in listings:
            for row in range(min(listing.length, 200)):
                for column, (_title, cell) in enumerate(listing.columns):
                    widths[column] = max(widths[column], min(len(str(cell(row))) + 2, 32))
        self.page = Page(book, name, widths)
        self.page.sheet.sheet_view.showGridLines = False

    def write_results(self, progress: Progress) -> None:
        page, verdict = self.page, self.document.verdict
        page.add([page.cell(self.document.title, Look.TITLE)])
        self._paragraph(self.chapter.entry.name)
        page.add([])
        self._paragraph(f"{verdict.tone.value} {verdict.sentence}", verdict.tone)
        self._paragraph(verdict.terms)
        total = sum(listing.length for listing in self.document.all(Listing))
        for block in self.document.blocks:
            match block:
                case Caution(text):
                    self._paragraph(f"{Tone.DOUBTFUL.value} {text}")
                case Figures(title, items):
                    self._heading(title)
                    for label, value in items:
                        self._labelled(label, value)
                case Listing():
                    self._heading(block.title)
                    self._row([title for title, _cell in block.columns], Look.HEADER)
                    for cells in block.rows():
                        self._row(cells, Look.BOXED)
                        if page.row % 500 == 0:
                            progress(min(1.0, page.row / total))

    def write_ending(self, chart_data: Page) -> None:
        page = self.page
        self._heading(_("Method"))
        for note in self.document.all(Note):
            self._paragraph(note.text)
        self._paragraph(_("Computed with Guardband {version}.").format(version=VERSION))
        for role in (_("Tested by (signature, date)"), _("Checked by (signature, date)")):
            page.add([])
            self._labelled(role, "_" * 40)
        for number, plot in enumerate(self.document.all(Plot)):
            page.add([])
            chart = chart_of(plot, chart_data, sum(page.widths) * _CM_PER_CHARACTER)
            if chart is None:
                self._paragraph(_("“{title}” has too many points for an Excel chart.").format(title=plot.title))
                continue
            if number == 0:
                page.break_here()
            page.sheet.add_chart(chart, f"A{page.row + 1}")
            for _row in range(CHART_ROWS):
                page.add([])

    def _heading(self, text: str) -> None:
        self.page.add([])
        self.page.add([self.page.cell(text, Look.HEADING)])

    def _row(self, cells: Sequence[Cell], look: Look) -> None:
        page = self.page
        lines = [_lines(cell, width) for cell, width in zip(cells, page.widths, strict=False) if isinstance(cell, str)]
        page.add([page.cell(cell, look) for cell in cells], max(lines, default=1))

    def _paragraph(self, text: str, tone: Tone | None = None) -> None:
        page = self.page
        page.add([page.cell(text, Look.PARAGRAPH, tone)], _lines(text, sum(page.widths)))
        page.merge(0, len(page.widths) - 1)

    def _labelled(self, label: str, value: Cell) -> None:
        page = self.page
        left, right = sum(page.widths[:_LABEL_COLUMNS]), sum(page.widths[_LABEL_COLUMNS:])
        cells = [
            page.cell(label, Look.PARAGRAPH),
            *[None] * (_LABEL_COLUMNS - 1),
            page.cell(value, Look.PARAGRAPH),
        ]
        page.add(cells, max(_lines(label, left), _lines(str(value), right)))
        page.merge(0, _LABEL_COLUMNS - 1)
        page.merge(_LABEL_COLUMNS, len(page.widths) - 1)


def _lines(text: str, width: float) -> int:
    """Excel does not fit the height of merged cells to their text, so it is estimated."""
    if len(text) < width and "\n" not in text:
        return 1
    return sum(len(textwrap.wrap(line, int(width))) or 1 for line in text.splitlines())
