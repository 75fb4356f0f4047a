"""Makes room in a workbook for rows that repeat, and keeps all that refers to rows in step."""

import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from openpyxl.worksheet.cell_range import CellRange

from engine.files.reports.own_forms.excel_sheet import Sheet
from engine.files.reports.own_forms.package import add, local, remove
from engine.frozen import frozen

_LAST_ROW = 1_048_576
_REFERENCE = re.compile(
    r"""
    "(?:[^"]|"")*"
    | (?<![\w.$])(?P<sheet>(?:'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+)!)?
      (?=\$?[A-Z]{1,3}\$?\d|\$?\d+:\$?\d)
      (?P<left>\$?[A-Z]{1,3})?(?P<top>\$?\d+)(?::(?P<right>\$?[A-Z]{1,3})?(?P<bottom>\$?\d+))?(?![\w(!\[])
    | '(?:[^']|'')+' | \[[^\]]*\]
    """,
    re.VERBOSE,
)
_OVER_A_RANGE = re.compile(r"\b(SUM|SUMSQ|MAX|MIN|AVERAGE|MEDIAN|COUNTA?|COUNTIF|STDEV(\.[SP])?)\($")
_FORMULAS = ("f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula")


@frozen
class Growth:
    """`extra` rows come after the row `last`. They are copies of `first` to `last`, unless that is no row at all."""

    sheet: str
    first: int
    last: int
    extra: int

    def moved(self, row: int) -> int:
        return min(row + self.extra, _LAST_ROW) if row > self.last else row

    def holds(self, *rows: int) -> bool:
        return all(self.first <= row <= self.last for row in rows)

    def stretched(self, top: int, bottom: int) -> tuple[int, int]:
        is_over = top <= self.first <= self.last == bottom
        return self.moved(top), bottom + self.extra if is_over else self.moved(bottom)

    def formula(self, text: str, home: str, offset: int | None = None) -> str:
        """Of the sheet `home`. In a repeated row, which is `offset` rows down, it takes that row's own cells."""

        def changed(found: re.Match[str]) -> str:
            sheet = (found["sheet"] or "")[:-1]
            name = sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet or home
            if not found["top"] or name.casefold() != self.sheet.casefold():
                return found[0]
            ends = [found["top"], found["bottom"] or found["top"]]
            rows = [int(own.lstrip("$")) for own in ends]
            own = [self.holds(row) and end[0] != "$" for row, end in zip(rows, ends, strict=True)]
            if offset is not None and any(own):
                rows = [row + offset if is_own else self.moved(row) for row, is_own in zip(rows, own, strict=True)]
            elif found["bottom"] or _OVER_A_RANGE.search(text, 0, found.start()):
                rows = list(self.stretched(*rows))
            else:
                rows = [self.moved(row) for row in rows]
            top, bottom = ("$" * (end[0] == "$") + str(row) for row, end in zip(rows, ends, strict=True))
            start = f"{found['sheet'] or ''}{found['left'] or ''}{top}"
            if not found["bottom"] and top == bottom:
                return start
            return f"{start}:{found['right'] or found['left'] or ''}{bottom}"

        return _REFERENCE.sub(changed, text)

    def areas(self, text: str) -> str:
        """Those of a rule or a filter, which cover a repeated row's copies too."""
        ranges = (
            own if ":" in own or not self.holds(CellRange(own).min_row) else f"{own}:{own}" for own in text.split()
        )
        return " ".join(self.formula(own, self.sheet) for own in ranges)


def grow(sheet: Sheet, growth: Growth, others: Iterator[tuple[str, Any]]) -> None:
    """`others` are all the workbook's trees that may hold formulas, each with the name of its sheet."""
    block = [sheet.row(number) for number in range(growth.first, growth.last + 1)]
    originals = list(map(deepcopy, block))
    inside = {own for row in block for own in row.iter("{*}f")}
    for home, root in others:
        for own in root.iter(*(f"{{*}}{tag}" for tag in _FORMULAS)):
            is_own = own in inside or (local(own).startswith("formula") and home == sheet.name)
            own.text = own.text and growth.formula(own.text, home, 0 if is_own else None)
    for row in sheet.data:
        if (number := int(row.get("r"))) > growth.last:
            _renumber(row, growth.moved(number))
    for offset in range(len(block), growth.extra + 1, len(block)) if block else ():
        for original in originals:
            block[-1].addnext(copy := deepcopy(original))
            _renumber(copy, int(original.get("r")) + offset)
            for own in copy.iter("{*}f"):
                own.text = own.text and growth.formula(own.text, sheet.name, offset)
            block.append(copy)
    _move_merges(sheet, growth)
    _move_the_rest(sheet, growth)
    sheet.index()


def _renumber(row: Any, number: int) -> None:
    distance = number - int(row.get("r"))
    row.set("r", str(number))
    for cell in row.iterfind("{*}c"):
        cell.set("r", cell.get("r").rstrip("0123456789") + str(number))
        for own in cell.iterfind("{*}f[@ref]"):
            (area := CellRange(own.get("ref"))).shift(row_shift=distance)
            own.set("ref", area.coord)


def _move_merges(sheet: Sheet, growth: Growth) -> None:
    height = growth.last - growth.first + 1
    for merge in sheet.root.findall("{*}mergeCells/{*}mergeCell"):
        area = CellRange(merge.get("ref"))
        if growth.holds(area.min_row, area.max_row):
            for _copy in range(growth.extra // height):
                area.shift(row_shift=height)
                add(merge.getparent(), "mergeCell", ref=area.coord)
        else:
            merge.set("ref", growth.areas(area.coord))
        merge.getparent().attrib.pop("count", None)


def _move_the_rest(sheet: Sheet, growth: Growth) -> None:
    for own in sheet.root.findall("{*}dimension"):
        remove(own)
    for root in (sheet.root, *sheet.trees("table", "comments", "threadedComment")):
        for own in (each for top in (root, *root) if top is not sheet.data for each in _outside(top, root)):
            tag = local(own)
            if tag in ("comment", "threadedComment"):
                own.set("ref", growth.formula(own.get("ref"), sheet.name))
            elif tag == "sqref":
                own.text = growth.areas(own.text)
            elif tag == "brk" and local(own.getparent()) == "rowBreaks":
                own.set("id", str(growth.moved(int(own.get("id", 0)) + 1) - 1))
            elif tag == "pane" and own.get("state") == "frozen" and int(float(own.get("ySplit", 0))) > growth.last:
                own.set("ySplit", str(growth.moved(int(float(own.get("ySplit"))))))
                own.set("topLeftCell", growth.formula(own.get("topLeftCell", "A1"), sheet.name))
            elif tag and tag not in ("mergeCell", "selection"):
                for key in (key for key in ("ref", "sqref") if own.get(key)):
                    own.set(key, growth.areas(own.get(key)))
    for root in (sheet.root, *sheet.trees("drawing")):
        for start in root.iterfind(".//{*}from/{*}row"):  # a picture keeps its height; its rows count from 0
            distance = growth.moved(int(start.text) + 1) - int(start.text) - 1
            for own in (start, *start.getparent().getparent().iterfind("{*}to/{*}row")):
                own.text = str(int(own.text) + distance)
    for note in (own for root in sheet.note_shapes() for own in root.iterfind(".//{*}ClientData/{*}Row")):
        note.text = str(growth.moved(int(note.text) + 1) - 1)


def _outside(top: Any, root: Any) -> Any:
    """The root alone, or one of its children with all that is in it."""
    return [root] if top is root else top.iter()
