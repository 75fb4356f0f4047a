"""Writes into the cells of an Excel form: numbers as numbers, and text as text with the room that it needs."""

import math
import re
import textwrap
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from engine.document.blocks import Mark, Number, Numeral
from engine.document.markup import printable
from engine.document.phrasing import as_typed
from engine.document.tones import Tone, on_paper
from engine.files.reports.own_forms.excel_sheet import TALLEST_ROW, Sheet, clear, is_on
from engine.files.reports.own_forms.names import put
from engine.files.reports.own_forms.package import add, child, remove
from engine.files.reports.own_forms.points import Measured
from engine.files.reports.own_forms.values import Lines, Picture, Value
from engine.files.reports.xlsx_cells import number_format
from engine.frozen import frozen
from engine.text.numerals import parse

_LONGEST_TEXT = 32_767
_LETTER, _LINE = 0.56, 1.32  # a generous width of a letter and height of a line, in sizes of the type
_AFTER_COLOUR = ("name", "family", "charset", "scheme")


@frozen
class Look:
    """What is changed in the style that the form gives a cell."""

    code: str = ""  # of a number's format
    wraps: bool = False
    quoted: bool = False  # so that it stays text even after it is edited
    tone: Tone | None = None
    bold: bool = False
    boxed: bool = False


_PLAIN = Look()


def escaped(text: str) -> str:
    """Excel would read _x0041_ as the letter A."""
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(text))[:_LONGEST_TEXT]


class Cells:
    def __init__(self, styles: Any) -> None:
        self._root, self._styles, self._fonts = styles, styles.find("{*}cellXfs"), styles.find("{*}fonts")
        self._made: dict[tuple[int, Look], int] = {}
        self._codes: dict[str, int] = {}
        self._sizes = [
            float(next((own.get("val") for own in self._fonts[int(style.get("fontId", 0))].iter("{*}sz")), 11))
            for style in self._styles
        ]

    def check(self, cell: Any) -> None:
        """Raises for a style that the workbook lacks."""
        self._sizes[int(cell.get("s", 0))]

    def write(self, sheet: Sheet, cell: Any, value: Value, look: Look = _PLAIN) -> bool:
        """Whether all of it can be seen."""
        clear(cell)
        if isinstance(value, Numeral) and (typed := parse(value)) is not None:
            value = as_typed(float(typed), value)
        number, unit = (value.number, value.unit) if isinstance(value, Measured) else (value, "")
        if isinstance(number, Number) and math.isfinite(number.value):
            is_bound = number.floor and not number.floor <= number.value <= 1 - number.floor
            add(cell, "v").text = repr(float(number.value if is_bound else number.shown))
            after = '" ' + printable(unit).replace('"', '"\\""') + '"' if unit else ""
            self._restyle(cell, replace(look, code=number_format(number) + after))
        elif isinstance(value, Picture):
            area = sheet.area(cell)
            picture = value.within(
                sheet.width(area.min_col, area.max_col) if area.max_col > area.min_col else math.inf,
                sheet.height(area.min_row, area.max_row) if area.max_row > area.min_row else TALLEST_ROW,
            )
            sheet.heighten(area, picture.height + 2 * (area.max_row == area.min_row))
            sheet.draw(cell, picture)
        elif text := str(value):
            cell.set("t", "inlineStr")
            put(add(add(cell, "is"), "t"), escaped(text))
            return self.fit(sheet, cell, text, _toned(look, value))
        elif look.boxed:
            self._restyle(cell, look)
        return True

    def fit(self, sheet: Sheet, cell: Any, text: str, look: Look) -> bool:
        """Text that is too long wraps, and its row grows, unless it can run on over empty cells."""
        area, style = sheet.area(cell), int(cell.get("s", 0))
        size, width = self._sizes[style], sheet.width(area.min_col, area.max_col)
        letters = max(1, int(width / (size * _LETTER * (1.1 if look.bold else 1))))
        count = sum(len(textwrap.wrap(own, letters)) or 1 for own in text.split("\n"))
        is_free = area.size == {"columns": 1, "rows": 1} and not any(map(len, cell.itersiblings()))
        is_short = "\n" not in text and len(text) <= letters + 30
        wraps = look.wraps or is_on(self._styles[style].find("{*}alignment"), "wrapText")
        wraps = count > 1 and (wraps or not (is_free and is_short))
        self._restyle(cell, replace(look, wraps=wraps, quoted=text.startswith(("=", "+", "-", "@"))))
        return not (wraps and width and sheet.height(area.min_row, area.max_row)) or sheet.heighten(
            area, count * size * _LINE + 2
        )

    def _restyle(self, cell: Any, look: Look) -> None:
        key = (int(cell.get("s", 0)), look)
        if look != Look():
            if key not in self._made:
                self._made[key] = _append(self._styles, self._changed(deepcopy(self._styles[key[0]]), look))
                self._sizes.append(self._sizes[key[0]])
            cell.set("s", str(self._made[key]))

    def _changed(self, style: Any, look: Look) -> Any:
        alignment = child(style, "alignment", ("protection", "extLst"))
        style.set("applyAlignment", "1")
        if look.code:  # a number that is too wide shrinks, where it would show as ###
            style.attrib.update({"numFmtId": str(self._format(look.code)), "applyNumberFormat": "1"})
            alignment.attrib.update({"wrapText": "0", "shrinkToFit": "1"})
        elif look.wraps:
            alignment.attrib.update({"wrapText": "1", "shrinkToFit": "0"})
        if look.quoted:
            style.set("quotePrefix", "1")
        if look.tone or look.bold:
            font = deepcopy(self._fonts[int(style.get("fontId", 0))])
            if look.tone:
                for own in font.findall("{*}color"):
                    remove(own)
                child(font, "color", _AFTER_COLOUR).set("rgb", f"FF{on_paper(look.tone)}")
            if look.bold:
                font.insert(0, bold := child(font, "b"))
                bold.set("val", "1")
            style.attrib.update({"fontId": str(_append(self._fonts, font)), "applyFont": "1"})
        if look.boxed:
            border = add(borders := child(self._root, "borders", ("cellStyleXfs", "cellXfs")), "border")
            for side in ("left", "right", "top", "bottom"):
                add(border, side, style="thin")
            style.attrib.update({"borderId": str(_append(borders, border)), "applyBorder": "1"})
            alignment.attrib.update({"horizontal": "center", "vertical": "center"})
        return style

    def _format(self, code: str) -> int:
        if code not in self._codes:
            formats = child(self._root, "numFmts", ("fonts",))
            self._codes[code] = 1 + max([199, *(int(own.get("numFmtId")) for own in self._root.iter("{*}numFmt"))])
            _append(formats, add(formats, "numFmt", numFmtId=self._codes[code], formatCode=code))
        return self._codes[code]


def _append(parent: Any, element: Any) -> int:
    parent.append(element)
    parent.set("count", str(len(parent)))
    return len(parent) - 1


def _toned(look: Look, value: Value) -> Look:
    """A cell has one colour, which is that of its gravest line."""
    lines: Sequence[Any] = value.paragraphs if isinstance(value, Lines) else [value] * isinstance(value, Mark)
    tone = next((tone for tone in (Tone.DOUBTFUL, Tone.BAD, Tone.GOOD) if any(own.tone is tone for own in lines)), None)
    if isinstance(value, Lines):
        return replace(look, tone=tone, wraps=True, bold=all(own.strong for own in lines))
    return replace(look, tone=tone)
