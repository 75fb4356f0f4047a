"""Reads a column of a sheet as numbers, settling what its commas and points mean."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum

from engine.files.sheets.sheet import Date, Failed, Numeric, Uncomputed
from engine.i18n import _
from engine.numerals import canonical, is_infinite, split_suffix, tidy
from engine.table import Column


class DecimalMark(Enum):
    POINT = "point"
    COMMA = "comma"


_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # such as 1,200
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", re.ASCII)
_SIMPLE = re.compile(r"-?\d+(\.(\d{1,2}|\d{4,}))?", re.ASCII)
DASHES = frozenset("-–—−")


@dataclass
class Numbers:
    """A column's cells in the form that a study keeps, and what is wrong with some, by position."""

    cells: list[str] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    doubts: list[int] = field(default_factory=list)  # could be a fraction or thousands
    per_cent: bool = False


def _bare(cell: str) -> str:
    return tidy(cell).removeprefix("±").removesuffix("%").strip()


def is_number(cell: str) -> bool:
    if type(cell) is not str:
        return isinstance(cell, Numeric)
    if canonical(cell) is not None:
        return True
    text = _bare(cell)
    return bool(canonical(text) or _COMMA_GROUPS.fullmatch(text) or _POINT_GROUPS.fullmatch(text))


def marks_seen(cells: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that some of these cells prove."""
    seen = set()
    for cell in cells:
        if type(cell) is not str or not ("," in cell or ("." in cell and DecimalMark.POINT not in seen)):
            continue
        text = _bare(cell)
        if _EITHER.fullmatch(text):
            continue
        if _COMMA_GROUPS.fullmatch(text):
            seen.add(DecimalMark.POINT)
        elif _POINT_GROUPS.fullmatch(text):
            seen.add(DecimalMark.COMMA)
        elif canonical(text):
            seen.add(DecimalMark.COMMA if "," in text else DecimalMark.POINT)
    return seen


def read_columns(
    columns: Sequence[Sequence[str]], separator: str, answer: DecimalMark | None, specs: Sequence[Column]
) -> list[Numbers]:
    """A cell such as 1,200 follows the user's answer, else its column, the other columns, or the separator."""
    suffixes = [
        [_suffix(c) for c in cells] if spec.suffixed else [] for cells, spec in zip(columns, specs, strict=True)
    ]
    columns = [
        [_without(cell, unit) for cell, unit in zip(cells, units, strict=True)] if units else cells
        for cells, units in zip(columns, suffixes, strict=True)
    ]
    own = [marks_seen(cells) for cells in columns]
    anywhere = set().union(*own)
    found = []
    for cells, seen, spec, units in zip(columns, own, specs, suffixes, strict=True):
        marks = {answer} if answer else seen or anywhere
        if not answer and not seen and marks == {DecimalMark.COMMA} and any("." in c and type(c) is str for c in cells):
            marks = set(DecimalMark)  # a column of points beside a column of commas proves nothing
        numbers = _read(cells, marks, separator, spec)
        if units:
            numbers.cells = [f"{cell} {unit}".strip() for cell, unit in zip(numbers.cells, units, strict=True)]
        found.append(numbers)
    return found


def _suffix(cell: str) -> str:
    return split_suffix(cell.removeprefix("±"))[1] if type(cell) in (str, Numeric) else ""


def _without(cell: str, suffix: str) -> str:
    return type(cell)(cell.removesuffix(suffix).strip()) if suffix else cell


def _settled(text: str, mark: str, marks: set[DecimalMark], separator: str) -> str | None:
    """A cell such as 1,200 or 1.200 as a plain number, or None if the user must be asked."""
    if len(marks) == 1:
        is_decimal = (mark == ",") == (DecimalMark.COMMA in marks)
    elif not marks and (mark == "." or separator == ";"):
        is_decimal = True  # neither English nor Russian groups by points, and semicolons go with decimal commas
    else:
        return None
    return text.replace(mark, "." if is_decimal else "")


def _read(cells: Sequence[str], marks: set[DecimalMark], separator: str, spec: Column) -> Numbers:
    found = Numbers()
    per_cent: list[int] = []
    absolute: list[int] = []
    for place, cell in enumerate(cells):
        if _SIMPLE.fullmatch(cell) or (isinstance(cell, Numeric) and cell[-1] != "%" and canonical(cell)):
            found.cells.append(str(cell))
            absolute.append(place)
            continue
        if not cell or cell in DASHES or (spec.unitless and is_infinite(cell)):
            found.cells.append("")
            continue
        text, number = _bare(cell), None
        if not is_number(cell) or ("±" in cell and not spec.plus_minus):
            found.faults[place] = cause_of(cell)
        elif (either := _EITHER.fullmatch(text)) and not isinstance(cell, Numeric):
            number = _settled(text, either[1], marks, separator)
            if number is None:
                found.doubts.append(place)
        elif _COMMA_GROUPS.fullmatch(text):
            number = text.replace(",", "")
        elif _POINT_GROUPS.fullmatch(text) and not isinstance(cell, Numeric):
            number = text.replace(".", "").replace(",", ".")
        elif (number := canonical(text)) is None:
            found.faults[place] = cause_of(cell)
        if number is not None:
            (per_cent if cell.endswith("%") else absolute).append(place)
        found.cells.append(str(cell) if number is None else number)
    found.per_cent = len(per_cent) > 0 and not absolute
    if absolute:
        for place in per_cent:
            found.cells[place] = str(cells[place])
            found.faults[place] = _("“{text}” is in per cent, unlike the rest of its column").format(text=cells[place])
    return found


def cause_of(cell: str) -> str:
    """Why a cell is not a number."""
    if isinstance(cell, Failed):
        return _("holds the error {text}").format(text=cell)
    if isinstance(cell, Uncomputed):
        return _("holds a formula with no stored value; open the workbook in Excel and save it")
    if isinstance(cell, Date):
        return _("holds the date {text}; Excel may have turned a number into it").format(text=cell)
    return _("“{text}” is not a number").format(text=cell[:40])


def doubt_of(cell: str) -> str:
    text = _bare(_without(cell, _suffix(cell)))
    return _("“{text}” could mean {fraction} or {thousands}").format(
        text=cell, fraction=text.replace(",", "."), thousands=re.sub("[.,]", "", text)
    )


def counts(cells: list[str]) -> bool:
    """Whether cells go 1, 2, 3…, perhaps starting again from 1."""
    expected = 1
    for cell in cells:
        if cell.removesuffix(".") not in ("1", str(expected)):
            return False
        expected = int(cell.removesuffix(".")) + 1
    return True
