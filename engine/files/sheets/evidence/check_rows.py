"""Rows of a label, a figure and its limit. They are further checks, and no rows of a table whose points run across."""

import re
from dataclasses import replace

from engine.files.sheets.numbers import is_number
from engine.files.sheets.sheet import Merge, Sheet
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

_SIGN = re.compile(r"[±≤≥<>]|\+/?-|\d\s*(?:…|\.\.|–|÷|\sto\s|\sдо\s)\s*[-−+]?\d")
_BOUNDS = frozenset(("mpe", "limit", "norm", "lower", "upper", "at-most", "at-least", "shall"))


def without_checks(sheet: Sheet, area: Merge) -> Merge:
    """Less the checks at its foot. Its bottom is above its top if it holds nothing else."""
    bottom = area.bottom
    for row in range(min(area.bottom, len(sheet.rows) - 1), area.top - 1, -1):
        cells = [cell for cell in sheet.rows[row][area.left : area.right + 1] if cell]
        if _is_a_check(cells):
            bottom = row - 1
        elif sum(map(is_number, cells)) > 1:
            break
        elif not cells and bottom == row:
            bottom -= 1
    return replace(area, bottom=bottom)


def _is_a_check(cells: list[str]) -> bool:
    """Its unit and its verdict may stand in cells of their own."""
    figures = [cell for cell in cells[1:] if re.search(r"\d", cell) and not is_unit(cell)]
    if len(figures) != 2 or is_number(cells[0]):
        return False
    limits = [cell for cell in figures if _SIGN.search(cell) or vocabulary().said(cell, _BOUNDS)]
    return len(limits) == 1 and all(is_number(cell) for cell in figures if cell not in limits)
