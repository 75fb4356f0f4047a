"""Forms to start from, in the present language."""

import io
import re
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import OxmlElement, parse_xml
from docx.shared import Mm, Pt
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from engine.files.reports.own_forms.names import Name
from engine.frozen import frozen
from engine.i18n import LOCALES, _, language
from engine.procedures.conformity.presentation.signed_table import REFERENCE
from engine.project.entries import DETAILS

SUFFIXES = (".docx", ".xlsx")
_SHARES = (17, 11, 11, 13, 11, 10, 10, 17)  # of the width, in per cent, for the table's columns
_SIGNED = 6  # the last rows, from the plot on, stay on one page
_EVEN = (11,) * 12  # a workbook's columns, where the tables are not known
_NARROW_MARGINS = (
    f'<w:tblCellMar {nsdecls("w")}><w:left w:w="30" w:type="dxa"/><w:right w:w="30" w:type="dxa"/></w:tblCellMar>'
)


@frozen
class _Row:
    """One text across the page, a label with its text, or a row of the table."""

    cells: tuple[str, ...]
    size: float = 9
    bold: bool = False
    centred: bool = False
    spaced: bool = False  # from the row above


def _rows(*, of_points: bool) -> list[_Row]:
    def line(key: str, **look: Any) -> _Row:
        return _Row((str(Name(key)),), **look)

    def detail(key: str) -> _Row:
        return _Row((_(DETAILS[key]), str(Name(key))))

    def signature(key: str) -> _Row:
        return _Row((_(DETAILS[key]), f"{Name(key)}    {'_' * 24} {_('signature')}"), spaced=True)

    details = ("customer", *("item", "serial") * of_points, "method", "tested")
    return [
        line("logo"),
        line("laboratory", bold=True),
        line("address"),
        line("accreditation"),
        _Row((f"{Name('title')} " + _("No. {serial}").format(serial=Name("number")),), 14, True, True, True),
        line("status"),
        *map(detail, details),
        _Row((str(Name("name", "fact")), str(Name("value", "fact")))),
        line("verdict", spaced=True),
        line("standing"),
        *([*_table(), line("coverage"), line("further")] if of_points else [line("results")]),
        line("plot"),
        detail("remarks"),
        signature("tested_by"),
        signature("approved_by"),
        _Row(
            (
                _("The results relate only to the items named in this report.")
                + " "
                + _("It may be reproduced only in full."),
            ),
            8,
            spaced=True,
        ),
        _Row((_("References: {names}.").format(names=Name("references")),), 8),
    ]


def _table() -> list[_Row]:
    unit = Name("unit")
    columns = {
        "name": _("Point"),
        "reference": f"{_(REFERENCE)}\n{Name('reference_unit')}",
        "indication": f"{_('Indication')}\n{Name('indication_unit')}",
        "error": f"{_('Error')}\n{unit}",
        "hysteresis": f"{_('Hysteresis')}\n{unit}",
        "uncertainty": f"U\n{unit}",
        "mpe": f"{_('MPE')}\n{unit}",
        "verdict": _("Verdict"),
    }
    cells = tuple(str(Name(key, "point")) for key in columns)
    return [_Row(tuple(columns.values()), 7, bold=True, centred=True), _Row(cells, 7.5, centred=True)]


def starter(suffix: str, *, of_points: bool = True) -> bytes:
    """With `of_points` it has a gauge check's table. Without, it serves any report."""
    content, rows = io.BytesIO(), _rows(of_points=of_points)
    (_document(rows) if suffix == ".docx" else _workbook(rows, _SHARES if of_points else _EVEN)).save(content)
    return content.getvalue()


def _document(rows: list[_Row]) -> Any:
    document: Any = docx.Document()
    document.core_properties.author = document.core_properties.comments = ""
    document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")
    for own in document.styles.element.xpath(".//w:lang"):
        own.set(qn("w:val"), LOCALES[language()])
    section, style = document.sections[0], document.styles["Normal"]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin, section.top_margin, section.bottom_margin = map(Mm, (20, 15, 15, 20))
    style.font.name, style.font.size = "Arial", Pt(9)
    style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(2), 1
    footer = section.footer.paragraphs[0]
    footer.add_run(f"{Name('mark')}  ·  ").font.size = Pt(7.5)
    for piece in re.split(r"({\w+})", _("Page {number} of {count}")):
        field = {"{number}": "PAGE", "{count}": "NUMPAGES"}.get(piece)
        (run := footer.add_run("1" if field else piece)).font.size = Pt(7.5)
        if field:
            run._r.addprevious(holder := OxmlElement("w:fldSimple", {qn("w:instr"): field}))
            holder.append(run._r)
    table = None
    for index, row in enumerate(rows):
        shares = _SHARES if len(row.cells) > 2 else (35, 65)
        if len(row.cells) == 1:
            table, paragraphs = None, [document.add_paragraph()]
        else:
            if table is None:
                table = document.add_table(0, len(shares), "Table Grid" if len(shares) > 2 else None)
                table.autofit = False
                table._tbl.tblPr.find(qn("w:tblLayout")).addnext(parse_xml(_NARROW_MARGINS))
                for column, share in zip(table.columns, shares, strict=True):
                    column.width = Mm(1.75 * share)
            line = table.add_row()
            if row.bold:
                line._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
            paragraphs = [cell.paragraphs[0] for cell in line.cells]
        for paragraph, text in zip(paragraphs, row.cells, strict=True):
            run = paragraph.add_run(text)
            run.font.size, run.font.bold = Pt(row.size), row.bold
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if row.centred else None
            paragraph.paragraph_format.space_before = Pt(10 if row.spaced else 1)
            paragraph.paragraph_format.keep_with_next = index >= len(rows) - _SIGNED
    return document


def _workbook(rows: list[_Row], shares: Sequence[float]) -> Workbook:
    book, count, thin = Workbook(), len(shares), Side(style="thin")
    book.properties.creator = "Guardband"
    sheet: Any = book.active
    sheet.title, sheet.sheet_view.showGridLines = _("Protocol"), False
    for column, share in enumerate(shares, 1):
        sheet.column_dimensions[get_column_letter(column)].width = 0.9 * share
    for number, row in enumerate(rows, 1):
        starts = {1: [1], 2: [1, round(count / 3) + 1]}.get(len(row.cells), list(range(1, count + 1)))
        for text, start, end in zip(row.cells, starts, [*starts[1:], count + 1], strict=True):
            cell = sheet.cell(number, start, text)
            cell.font = Font(name="Arial", size=row.size, bold=row.bold)
            cell.alignment = Alignment(
                "center" if row.centred else "left", "bottom" if row.spaced else "center", wrap_text=True
            )
            if len(row.cells) == count:
                cell.border = Border(thin, thin, thin, thin)
                cell.fill = PatternFill("solid", fgColor="E8ECF2") if row.bold else PatternFill()
            else:
                sheet.merge_cells(None, number, start, number, end - 1)
        sheet.row_dimensions[number].height = 1.45 * row.size * (1 + ("\n" in "".join(row.cells))) + 12 * row.spaced
    sheet.print_area = f"A1:{get_column_letter(count)}{len(rows)}"
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0  # A4
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins.top, sheet.page_margins.bottom, sheet.page_margins.footer = 0.6, 0.8, 0.4
    sheet.oddFooter.left.text, sheet.oddFooter.left.size = str(Name("mark")), 7
    sheet.oddFooter.right.text = _("Page {number} of {count}").format(number="&P", count="&N")
    return book
