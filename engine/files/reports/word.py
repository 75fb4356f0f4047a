"""A report as a Word document, on A4."""

import datetime
import io
import re
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.shape import CT_Inline
from docx.parts.image import ImagePart
from docx.shared import Mm, Pt, RGBColor
from PIL import Image

from engine.document.blocks import Listing, Mark, Number, Numeral
from engine.document.markup import pieces, printable
from engine.document.tones import Tone, on_paper
from engine.files.reports.contents import on_pages
from engine.files.reports.drawing import HEIGHT, WIDTH, png_of
from engine.files.reports.fitting import PADDING, fitted, label_share
from engine.files.reports.parts import SHORT_TABLE, Heading, Pairs, Paragraph, Part, Together
from engine.files.reports.report import Report
from engine.files.reports.typography import unbroken
from engine.i18n import LOCALES, _, language
from engine.progress import Progress

_STYLES = {0: ("Title", 15), 1: ("Heading 1", 12), 2: ("Heading 2", 11), 3: ("Heading 3", 10)}
_GRID = "".join(
    f'<w:{side} w:val="single" w:sz="2" w:color="A0A0A0"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_WIDER = 1.119  # DejaVu Sans, which stands in where there is no Arial, against the condensed type that is measured
_SPACER = '<w:pPr><w:spacing w:before="0" w:after="0" w:line="80" w:lineRule="exact"/></w:pPr>'


class _Body:
    """python-docx searches the whole document whenever it adds to it, so the XML is added here."""

    def __init__(self, document: Any) -> None:
        self._part, self._end, self._pictures = document.part, document.element.body.sectPr, 0
        self.keeping = False  # what is added stays on one page with what follows it
        self._styles = {level: document.styles[name].style_id for level, (name, _size) in _STYLES.items()}

    def add(self, tag: str, xml: str) -> Any:
        """A short table stays on one page, and a long one leaves no fewer than two rows on any."""
        self._end.addprevious(element := parse_xml(f"<w:{tag} {nsdecls('w')}>{xml}</w:{tag}>"))
        rows = element.findall(qn("w:tr")) or [element]
        kept = rows[:-1] if len(rows) <= SHORT_TABLE + 1 else [*rows[:2], rows[-2]]
        for row in (*kept, *rows[-1:] * (self.keeping or xml == _SPACER)):
            for paragraph in row.iter(qn("w:p")):
                paragraph.get_or_add_pPr().keepNext_val = True
        return element

    def heading(self, text: str, level: int = 3) -> None:
        self.add("p", f'<w:pPr><w:pStyle w:val="{self._styles[level]}"/></w:pPr>{_runs(text)}')

    def picture(self, png: bytes, width: float, height: float) -> None:
        self._pictures += 1
        name, link = f"image{self._pictures}.png", f"picture{self._pictures}"
        part = ImagePart(PackURI(f"/word/media/{name}"), CONTENT_TYPE.PNG, png)
        self._part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, link)
        run = self.add("p", '<w:pPr><w:spacing w:before="160" w:after="120"/></w:pPr>').add_r()
        inline = CT_Inline.new_pic_inline(self._pictures, link, name, Pt(width), Pt(height))
        inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        run.add_drawing(inline)


def render(report: Report, progress: Progress) -> bytes:
    parts, document, content = on_pages(report), _blank(report), io.BytesIO()
    _stamp(document, report)
    body = _Body(document)
    _letterhead(body, report)
    for done, part in enumerate(parts):
        progress(done / len(parts))
        _add(body, part)
    document.save(content)
    return content.getvalue()


def _stamp(document: Any, report: Report) -> None:
    """In place of the template's date, language, thumbnail and old version of Word."""
    properties, settings, locale = document.core_properties, document.settings.element, LOCALES[language()]
    properties.title, properties.author = (printable(text)[:250] for text in (report.title, report.laboratory.name))
    properties.comments, properties.language = "", locale
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    for element in (*document.styles.element.xpath(".//w:lang"), *settings.xpath("w:themeFontLang")):
        element.set(qn("w:val"), locale)
    settings.xpath(".//w:compatSetting[@w:name='compatibilityMode']")[0].set(qn("w:val"), "15")
    links = document.part.package.rels
    for key in [key for key, link in links.items() if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del links[key]


def _blank(report: Report) -> Any:
    document: Any = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Pt(62), Mm(210) - Pt(62 + WIDTH)
    section.top_margin, section.bottom_margin, section.footer_distance = Pt(42), Pt(54), Pt(24)
    for name, size in (("Normal", 8.5), ("Footer", 7.5), *_STYLES.values()):
        style = document.styles[name]
        for inherited in style.element.xpath(".//w:rFonts | .//w:pBdr | .//w:tabs"):  # the template's theme would win
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.color.rgb = "Arial", Pt(size), RGBColor(0, 0, 0)
        style.font.bold = name not in ("Normal", "Footer")
        style.paragraph_format.space_before = Pt(8 * style.font.bold)
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(3), 1
    footer = section.footer.paragraphs[0]
    footer.paragraph_format.tab_stops.add_tab_stop(Pt(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(printable(report.footer)[:110] + "\t")
    for piece in re.split(r"({\w+})", _("Page {number} of {count}")):
        if field := {"{number}": "PAGE", "{count}": "NUMPAGES"}.get(piece):
            footer._p.append(
                parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="{field}"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
            )
        else:
            footer.add_run(piece)
    return document


def _letterhead(body: _Body, report: Report) -> None:
    laboratory = report.laboratory
    if laboratory.logo:
        width, height = Image.open(io.BytesIO(laboratory.logo)).size
        scale = min(120 / width, 50 / height)
        body.picture(laboratory.logo, scale * width, scale * height)
    for text, strong in ((laboratory.name, True), (laboratory.address, False), (laboratory.accreditation, False)):
        if text:
            _add(body, Paragraph(text, strong=strong))


def _runs(text: str, size: float = 0.0, tone: Tone | None = None, *, bold: bool = False) -> str:
    look = (
        "<w:b/>" * bold
        + (f'<w:color w:val="{on_paper(tone)}"/>' if tone else "")
        + f'<w:sz w:val="{int(2 * size)}"/>' * bool(size)
    )
    lowered, line_end = '<w:vertAlign w:val="subscript"/>', '</w:t><w:br/><w:t xml:space="preserve">'
    runs = ((look + lowered * low, escape(piece).replace("\n", line_end)) for piece, low in pieces(unbroken(text)))
    return "".join(f'<w:r><w:rPr>{own}</w:rPr><w:t xml:space="preserve">{words}</w:t></w:r>' for own, words in runs)


def _cell(runs: str, width: float, align: str = "left", shade: str = "", above: int = 30) -> str:
    """With space after its text, LibreOffice can carry an empty part of a row over to the next page."""
    fill = f'<w:shd w:val="clear" w:color="auto" w:fill="{shade}"/>' if shade else ""
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{round(20 * width)}" w:type="dxa"/>{fill}</w:tcPr>'
        f'<w:p><w:pPr><w:spacing w:before="{above}" w:after="0"/><w:jc w:val="{align}"/></w:pPr>{runs}</w:p></w:tc>'
    )


def _table(body: _Body, rows: list[str], widths: list[float], *, ruled: bool) -> None:
    """Rows are allowed to split: otherwise LibreOffice loses those of a table that starts at the foot of a page."""
    margins = "".join(f'<w:{side} w:w="{round(20 * PADDING)}" w:type="dxa"/>' for side in ("left", "right"))
    look = f'<w:tblW w:w="{round(20 * sum(widths))}" w:type="dxa"/>' + f"<w:tblBorders>{_GRID}</w:tblBorders>" * ruled
    look += f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    grid = "".join(f'<w:gridCol w:w="{round(20 * width)}"/>' for width in widths)
    lines = "".join(
        f"<w:tr><w:trPr>{'<w:tblHeader/>' * (ruled and not index)}</w:trPr>{row}</w:tr>"
        for index, row in enumerate(rows)
    )
    body.add("tbl", f"<w:tblPr>{look}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{lines}")


def _add(body: _Body, part: Part) -> None:
    match part:
        case Heading(text, level):
            body.heading(text, level)
        case Paragraph(text, tone, strong, small):
            body.add(
                "p",
                f'<w:pPr><w:spacing w:before="{140 if strong else 50}" w:after="30"/></w:pPr>'
                + _runs(text, 10 if strong else 6.5 * small, tone, bold=strong),
            )
        case Together(parts):
            for each in parts:
                body.keeping = each is not parts[-1]
                _add(body, each)
        case Pairs([]):
            pass
        case Pairs(items, signed):
            share = label_share(part, WIDTH) + 0.02
            widths = [share * WIDTH, (1 - share) * WIDTH]
            rows = [
                "".join(
                    _cell(_runs(str(text)), width, above=270 if signed else 10)
                    for text, width in zip(item, widths, strict=True)
                )
                for item in items
            ]
            _table(body, rows, widths, ruled=False)
        case Listing():
            body.heading(part.title) if part.title else body.add("p", _SPACER)
            table = fitted(part, WIDTH, 1.05)
            size = table.size / _WIDER
            rows = [
                "".join(
                    _cell(_runs(text, size, bold=True), width, "center", "E8ECF2")
                    for text, width in zip(table.headers, table.widths, strict=True)
                )
            ]
            rows += [
                "".join(
                    _cell(
                        _runs(text, size, cell.tone if isinstance(cell, Mark) else None),
                        width,
                        "right" if isinstance(cell, Number | Numeral) else "left",
                    )
                    for cell, text, width in zip(cells, texts, table.widths, strict=True)
                )
                for cells, texts in zip(table.cells, table.texts, strict=True)
            ]
            _table(body, rows, table.widths, ruled=True)
        case _:
            body.picture(png_of(part), WIDTH, HEIGHT)
