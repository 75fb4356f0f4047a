"""Fills a form made in Excel."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import pairwise
from typing import Any

from openpyxl.utils.cell import column_index_from_string, get_column_letter, range_boundaries

from engine.document.markup import printable
from engine.files.reports.own_forms.excel_cells import Cells, Look, escaped
from engine.files.reports.own_forms.excel_rows import Growth, grow
from engine.files.reports.own_forms.excel_sheet import Sheet, clear, is_on, place_of
from engine.files.reports.own_forms.names import PLACEHOLDER, Name, family_of, gather, misplaced, names_in, put
from engine.files.reports.own_forms.package import RELATION, Package, add, child, local
from engine.files.reports.own_forms.values import (
    BLOCKS,
    OBLIGATORY,
    PICTURES,
    STANDING,
    Blocks,
    Lines,
    Picture,
    Value,
    Values,
    as_table,
    titled,
)
from engine.files.reports.parts import Paragraph
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from engine.progress import Progress

_SLOT = "slot"  # holds a cell's text until it is filled, so that no filled text is ever searched
_MARGINS = ("oddHeader", "oddFooter", "evenHeader", "evenFooter", "firstHeader", "firstFooter")
_LONGEST_MARGIN = 255  # Excel takes a longer header or footer for damage
_AFTER_CALCULATION = (
    *("oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr", "smartTagTypes", "webPublishing"),
    *("fileRecoveryPr", "webPublishObjects", "extLst"),
)
_AREA = re.compile(r"!(\$?[A-Z]*\$?\d*(?::\$?[A-Z]*\$?\d*)?)(?=,|$)")
_WIDE = 400.0  # points, for the lines that a form has no place for


@frozen
class _Line:
    """A row of {{results}}."""

    cells: Sequence[Value]
    look: Look = Look()


def _slots(holder: Any) -> list[Any]:
    return [cell for cell in holder.iter("{*}c") if cell.get(_SLOT)]


def _names(cell: Any) -> list[Name]:
    return names_in(cell.get(_SLOT))


def _alone(cell: Any) -> Name | None:
    """The placeholder that is all its text."""
    return _names(cell)[0] if PLACEHOLDER.fullmatch(cell.get(_SLOT).strip()) else None


def _nodes(text: Any) -> list[Any]:
    return [own for own in text.iter("{*}t") if local(own.getparent()) != "rPh"]


class ExcelForm:
    def __init__(self, package: Package, main: str) -> None:
        self.package, self._main, self._book = package, main, package.xml(main)
        parts, listed = package.linked(main, "worksheet"), self._book.findall("{*}sheets/{*}sheet")
        self._order = [own.get("name") for own in listed]
        self._sheets = [
            Sheet(package, part, own.get("name"), is_shown=own.get("state", "visible") == "visible")
            for own in listed
            if (part := parts.get(own.get(f"{{{RELATION}}}id")))
        ]
        (styles,) = package.linked(main, "styles").values()
        self._cells = Cells(package.xml(styles))
        strings = [own for part in package.linked(main, "sharedStrings").values() for own in package.xml(part)]
        self.texts = [own for sheet in self._sheets for own in self._find(sheet, strings)]
        self._loose = [own for sheet in self._sheets for own in self._find_loose(sheet)]
        self.texts += [(place, text) for place, text, _own in self._loose]

    def _place(self, sheet: Sheet, cell: Any) -> str:
        return f"{sheet.name}!{cell.get('r')}"

    def _find(self, sheet: Sheet, strings: Sequence[Any]) -> Iterator[tuple[str, str]]:
        for cell in sheet.data.iter("{*}c"):
            self._cells.check(cell)
            is_shared = cell.get("t") == "s" and cell.findtext("{*}v")
            source = strings[int(cell.findtext("{*}v"))] if is_shared else cell.find("{*}is")
            if source is not None and re.search(r"\{\{|\}\}", text := gather(_nodes(source))):
                content = list(map(deepcopy, source))
                clear(cell)
                cell.attrib.update({"t": "inlineStr", _SLOT: text})
                add(cell, "is").extend(content)
                yield self._place(sheet, cell), text

    def _find_loose(self, sheet: Sheet) -> Iterator[tuple[str, str, list[Any]]]:
        """The texts outside its cells."""
        for own in sheet.root.iterfind("{*}headerFooter/*"):
            place = _("the header") if local(own).endswith("Header") else _("the footer")
            yield f"{sheet.name}, {place}", own.text or "", [own]
        for root in (*sheet.trees("drawing"), *self._charts(sheet)):
            for nodes in map(_nodes, root.iter("{*}p")):
                yield f"{sheet.name}, " + _("a text box"), gather(nodes), nodes

    def _charts(self, sheet: Sheet) -> list[Any]:
        drawings = self.package.linked(sheet.part, "drawing").values()
        return [self.package.xml(own) for part in drawings for own in self.package.linked(part, "chart").values()]

    def check(self) -> None:
        for place, text, _own in self._loose:
            for name in (own for own in names_in(text) if own.repeats or own in (*PICTURES, *BLOCKS)):
                raise misplaced(name, place)
        for sheet in self._sheets:
            headings = (own.get("name") for root in sheet.trees("table") for own in root.iter("{*}tableColumn"))
            for name in (own for text in headings for own in names_in(text)):
                raise misplaced(name, f"{sheet.name}, " + _("the heading of an Excel table"))
            for formula in sheet.data.iter("{*}f"):
                for name in names_in(formula.text or ""):
                    raise misplaced(name, self._place(sheet, formula.getparent()))
            repeated = {row for first, last in self._repeating(sheet) for row in range(first, last + 1)}
            for cell in _slots(sheet.data):
                place = self._place(sheet, cell)
                for name in _names(cell):
                    if name in BLOCKS and (place_of(cell)[0] in repeated or not self._can_widen(sheet, cell)):
                        raise FileError(_("{place}: {name} needs a line of its own").format(place=place, name=name))
                    if name in PICTURES and not _alone(cell):
                        raise FileError(_("{place}: {name} needs a cell of its own").format(place=place, name=name))
        if not any(own.is_shown for own in self._sheets):
            raise ValueError("every sheet is hidden")

    def _has_its_row(self, sheet: Sheet, cell: Any) -> bool:
        row = place_of(cell)[0]
        is_joined = any(own.min_row <= row <= own.max_row != own.min_row for own in sheet.merges.values())
        return bool(_alone(cell)) and len(_slots(cell.getparent())) == 1 and not is_joined

    def _can_widen(self, sheet: Sheet, cell: Any) -> bool:
        return self._has_its_row(sheet, cell) and not any(map(len, cell.itersiblings()))

    def _repeating(self, sheet: Sheet) -> list[tuple[int, int]]:
        """First and last rows. Neighbours that repeat alike, and rows merged with them, do so together."""
        blocks: list[tuple[int, int, list[Name]]] = []
        cells = [cell for cell in _slots(sheet.data) if any(name.repeats for name in _names(cell))]
        for cell in cells:
            area, names, place = sheet.area(cell), _names(cell), self._place(sheet, cell)
            first, last, family = area.min_row, area.max_row, family_of(names, place)
            if blocks and first <= blocks[-1][1] + (family == family_of(blocks[-1][2], place)):
                first, end, earlier = blocks.pop()
                last, names = max(last, end), earlier + names
                family_of(names, place)
            blocks.append((first, last, names))
        return [(first, last) for first, last, _own in blocks]

    def _print_areas(self, sheet: Sheet) -> list[Any]:
        index = str(self._order.index(sheet.name))
        names = self._book.iterfind("{*}definedNames/{*}definedName[@name='_xlnm.Print_Area']")
        return [own for own in names if own.get("localSheetId") == index]

    def _printed(self, sheet: Sheet) -> list[tuple[int, int, int, int]]:
        """Left, top, right and bottom of each print area; of the whole sheet if it has none."""
        texts = [own for name in self._print_areas(sheet) for own in _AREA.findall(name.text or "") if own]
        found = [range_boundaries(own) for own in texts or ["A:XFD"]]
        return [(left or 1, top or 1, right or 2**14, bottom or 2**20) for left, top, right, bottom in found]

    def seen(self) -> set[Name]:
        return {name for sheet in self._sheets for cell in self._seen_cells(sheet) for name in _names(cell)}

    def _seen_cells(self, sheet: Sheet) -> Iterator[Any]:
        printed = self._printed(sheet)
        for cell in _slots(sheet.data) if sheet.is_shown else ():
            area = sheet.area(cell)
            is_printed = any(
                left <= area.min_col and top <= area.min_row and area.max_col <= right and area.max_row <= bottom
                for left, top, right, bottom in printed
            )
            if is_printed and sheet.width(area.min_col, area.max_col) and sheet.height(area.min_row, area.max_row):
                yield cell

    @property
    def _front(self) -> Sheet:
        shown = [own for own in self._sheets if own.is_shown]
        return next((own for own in shown if _slots(own.data)), shown[0])

    def fill(self, values: Values, progress: Progress) -> None:
        if values.is_owing:
            self._add_standing(self._front)
        for _place, _text, nodes in self._loose:
            for node in nodes:
                node.text = _in_margin(node.text, values) if local(node) in _MARGINS else _filled(node.text, values)
        for sheet in self._sheets:
            _mark_pages(sheet, values.report.footer)
            self._fill_sheet(sheet, values, progress)
        self.package.drop(self._main, "calcChain")
        child(self._book, "calcPr", _AFTER_CALCULATION).set("fullCalcOnLoad", "1")

    def _add_standing(self, sheet: Sheet) -> None:
        """In a new row at the top of what is printed."""
        left, top, right, _bottom = self._printed(sheet)[0]
        self._grow(sheet, Growth(sheet.name, top, top - 1, 1))
        for name in self._print_areas(sheet):
            name.text = re.sub(rf"(!\$?[A-Z]*\$?){top + 1}(?=:)", rf"\g<1>{top}", name.text or "", count=1)
        last = next((own for own in range(left, min(right, left + 200)) if sheet.width(left, own) >= _WIDE), None)
        sheet.merge(top, left, last or min(right, left + 200))
        sheet.cell(top, left).set(_SLOT, str(STANDING))

    def _grow(self, sheet: Sheet, growth: Growth) -> None:
        if growth.extra:
            trees = [(own.name, root) for own in self._sheets for root in (own.root, *own.trees("table"))]
            trees += [("", root) for own in self._sheets for root in self._charts(own)]
            grow(sheet, growth, iter([("", self._book), *trees]))

    def _fill_sheet(self, sheet: Sheet, values: Values, progress: Progress) -> None:
        """From the bottom up, so that each place is still the one that the user knows."""
        blocks = dict(self._repeating(sheet))
        inside = {row for first, last in blocks.items() for row in range(first, last + 1)}
        for first in sorted({place_of(cell)[0] for cell in _slots(sheet.data)} - inside | set(blocks), reverse=True):
            cells = [cell for row in range(first, blocks.get(first, first) + 1) for cell in _slots(sheet.row(row))]
            if first in blocks:
                total = values.count(next(name for cell in cells for name in _names(cell) if name.repeats))
                height = blocks[first] - first + 1
                self._grow(sheet, Growth(sheet.name, first, blocks[first], (total - 1) * height))
                for offset in range(total * height):
                    progress(offset / (total * height))
                    for cell in _slots(sheet.row(first + offset)):
                        self._put(sheet, cell, values, offset // height)
            elif (name := _alone(cells[0])) and self._has_its_row(sheet, cells[0]):
                if isinstance(value := values.get(name), Lines | Blocks):
                    self._spread(sheet, cells[0], value)
                else:
                    self._put(sheet, cells[0], values)
            else:
                for cell in cells:
                    self._put(sheet, cell, values)

    def _put(self, sheet: Sheet, cell: Any, values: Values, index: int = 0) -> None:
        name, names, text = _alone(cell), _names(cell), cell.attrib.pop(_SLOT)
        if name:
            fits = self._cells.write(sheet, cell, values.get(name, index))
        else:
            for node in _nodes(cell):
                put(node, escaped(_filled(node.text, values, index)))
            fits = self._cells.fit(sheet, cell, _filled(text, values, index), Look(wraps=any(map(_is_owed, names))))
        if not fits and any(map(_is_owed, names)):
            raise _too_small(self._place(sheet, cell))

    def _spread(self, sheet: Sheet, cell: Any, value: Lines | Blocks) -> None:
        """A row for each line, since a row's height has a limit."""
        (first, left), right, place = place_of(cell), sheet.area(cell).max_col, self._place(sheet, cell)
        lines = [_Line([Lines([own])]) for own in value.paragraphs] if isinstance(value, Lines) else _lines_of(value)
        del cell.attrib[_SLOT]
        clear(cell)
        style, height = cell.get("s", "0"), max(len(lines), 1)
        if isinstance(value, Blocks):
            for column in [column for row, column in sheet.merges if row == first and column >= left]:
                sheet.unmerge(sheet.cell(first, column))
            right = max(right, left + max((len(own.cells) for own in lines), default=1) - 1)
            self._widen_print_area(sheet, right)
        self._grow(sheet, Growth(sheet.name, first, first, height - 1))
        for row, line in enumerate(lines, first):
            for other in sheet.row(row).findall("{*}c") if row > first else ():
                clear(other)
            count = len(line.cells)
            edges = [left + (right + 1 - left) * own // count for own in range(count + 1)]
            for content, (start, end) in zip(line.cells, pairwise(edges), strict=True):
                if isinstance(value, Blocks):
                    sheet.merge(row, start, end - 1)
                    for column in range(start, end):
                        sheet.cell(row, column).set("s", style)
                        self._cells.write(sheet, sheet.cell(row, column), "", line.look)
                if not self._cells.write(sheet, sheet.cell(row, start), content, line.look):
                    raise _too_small(place)

    def _widen_print_area(self, sheet: Sheet, right: int) -> None:
        def widened(found: re.Match[str]) -> str:
            return found[1] + get_column_letter(max(right, column_index_from_string(found[2])))

        for name in self._print_areas(sheet):
            name.text = re.sub(r"(:\$?)([A-Z]{1,3})(?=\$?\d*$)", widened, name.text or "")


def _is_owed(name: Name) -> bool:
    return name == STANDING or (not name.family and name.key in OBLIGATORY)


def _too_small(place: str) -> FileError:
    return FileError(_("{place}: the cell cannot show all its text; merge it with more cells").format(place=place))


def _lines_of(blocks: Blocks) -> list[_Line]:
    lines = []
    for part in titled(blocks.parts):
        if isinstance(part, Paragraph | Picture):
            lines.append(_Line([Lines([part]) if isinstance(part, Paragraph) else part]))
        else:
            headings, rows = as_table(part)
            lines += [_Line(headings, Look(wraps=True, bold=True, boxed=True))] * bool(headings)
            lines += [_Line(row, Look(wraps=True, boxed=True)) for row in rows]
    return lines


def _filled(text: str | None, values: Values, index: int = 0) -> str:
    return PLACEHOLDER.sub(lambda found: printable(str(values.get(names_in(found[0])[0], index))), text or "")


def _in_margin(text: str | None, values: Values) -> str:
    """There & starts a code, and a digit would join a size of type before it."""

    def filled(found: re.Match[str]) -> str:
        is_sized = re.search(r"&\d+$", found.string[: found.start()])
        return " " * bool(is_sized) + escaped(_filled(found[0], values)).replace("&", "&&")

    return PLACEHOLDER.sub(filled, text or "")


def _mark_pages(sheet: Sheet, mark: str) -> None:
    """Every page says whether it is a draft, at the left of its foot."""
    margins, mark = sheet.section("headerFooter"), escaped(mark).replace("&", "&&")
    kinds = ["odd", *["even"] * is_on(margins, "differentOddEven"), *["first"] * is_on(margins, "differentFirst")]
    for tag in (f"{kind}Footer" for kind in kinds):
        footer = child(margins, tag, _MARGINS[_MARGINS.index(tag) + 1 :])
        if mark not in (text := footer.text or ""):
            sides, side = {"L": "", "C": "", "R": ""}, "C"
            for piece in re.findall(r"&.|[^&]+", text, re.DOTALL):
                side, piece = (piece[1], "") if piece in ("&L", "&C", "&R") else (side, piece)
                sides[side] += piece
            sides["L"] += "\n" * bool(sides["L"]) + f"&7 {mark}"
            footer.text = "".join(f"&{side}{own}" for side, own in sides.items() if own)
    if any(len(own.text or "") > _LONGEST_MARGIN for own in margins):
        text = _("{place}: when filled, the header or the footer is longer than the 255 characters that Excel allows")
        raise FileError(text.format(place=sheet.name))
