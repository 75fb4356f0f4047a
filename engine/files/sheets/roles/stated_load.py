"""Readings at one load, which only the lines above their table state: a balance's eccentricity or repeatability."""

import re
from dataclasses import replace
from decimal import Decimal

from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.profiles import Profile, Profiles
from engine.files.sheets.evidence.senses import Sense
from engine.files.sheets.numbers import Numbers, is_number, readings_of
from engine.files.sheets.roles.draft import Draft
from engine.text.numerals import plain, split_suffix
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

_HEARD = frozenset(("applied", "reference", "nominal", "at-a-load", "mpe", "limit", "range"))
_NAMES = frozenset(("applied", "reference", "nominal", "at-a-load"))
_OF_REFERENCES = (Sense.REFERENCE, Sense.APPLIED, Sense.NOMINAL, Sense.ACTUAL, Sense.TEMPERATURE)
_FIGURE = re.compile(r"(?<![\w.,/±])([-−]?(?:\d{1,3}(?: \d{3})+|\d+))([.,]\d+)?\s*([^\s\d(),;:]*)")
_UNIT_BEFORE = re.compile(r"(?:,\s*|\()([^\s\d(),;:]+)\)?\s*[:=]?\s*$")
_NEAR = 0.1  # of the load


def readings_at_a_load(draft: Draft, senses: dict[int, Sense]) -> tuple[list[Profile], str]:
    """The columns of readings and the load with its unit, if the table has no column for the load."""
    numeric = [own for own in draft.free() if own.is_numeric]
    is_stated = any(senses[own.index] in _OF_REFERENCES for own in numeric)
    if is_stated or draft.has("reference") or draft.has("error") or draft.table.sheet.is_data:
        return [], ""
    labels = {cell for own in draft.free() if not own.is_numeric for cell in own.filled[:3]}
    if any(vocabulary().said(cell, frozenset(("indication",))) for cell in labels):  # its points run across
        return [], ""
    open_senses = (Sense.INDICATION, Sense.READING, Sense.UNKNOWN, Sense.POSITION)
    columns = draft.holding("indication") or [
        own for own in numeric if senses[own.index] in open_senses and not own.header.has("mean")
    ]
    figures = [own for line in _lines_above(draft.table) for own in _figures_in(line)]
    found = {load: near for load, _named in figures if (near := [own for own in columns if _is_near(own, load)])}
    if len(found) != 1 or _has_sections(draft.table):  # a nominal and an actual value, or a load for each section
        return [], ""
    ((load, near),) = found.items()
    is_alike = len({senses[own.index] for own in near}) == 1  # or one of them may be the standard's
    return (near, load) if is_alike and (load, True) in figures else ([], "")


def as_column(beside: Profile, load: str) -> Profile:
    """The load in each row of a column of readings."""
    digits, unit = split_suffix(load)
    cells = [digits] * len(beside.cells)
    read = Numbers(cells, units=dict.fromkeys(range(len(cells)), unit))
    return replace(beside, index=-1, cells=cells, read=read)


def _lines_above(table: Profiles) -> list[str]:
    sheet, block = table.sheet, table.block
    return list(sheet.caption) if sheet.across else sheet.lines_above(block.first, block.left, block.right)


def _has_sections(table: Profiles) -> bool:
    texts = {cell for own in table.all.values() for cell in own.filled if not is_number(cell)}
    is_named = any(named for text in texts for _load, named in _figures_in(text))
    return is_named or bool(shape_of(table.sheet).body(table.block).captions)


def _figures_in(line: str) -> list[tuple[str, bool]]:
    """Each with its unit, and with whether it follows a load's word and no limit's."""
    found, start = [], 0
    for figure in _FIGURE.finditer(line):
        named = vocabulary().said(line[start : figure.start()], _HEARD)
        before = _UNIT_BEFORE.search(line[: figure.start()])
        unit = next((own for own in (figure[3].rstrip("."), before[1] if before else "") if own and is_unit(own)), "")
        if unit:
            is_load = bool(named or re.search(r"\b[Lm]\s*=\s*$", line[: figure.start()])) and named <= _NAMES
            digits = figure[1].replace(" ", "").replace("−", "-") + (figure[2] or "")
            sizes = readings_of(digits).values() if len(figure[2] or "") == 4 else [digits.replace(",", ".")]
            found += [(f"{plain(Decimal(own))} {unit}", is_load) for own in sizes]
            start = figure.end()
    return found


def _is_near(column: Profile, load: str) -> bool:
    """Most of its cells are, so that one gross error stays a reading."""
    loads = as_column(column, load).like(column) or ()
    near = [
        abs(own - at) <= _NEAR * abs(at)
        for own, at in zip(column.values, loads, strict=False)
        if own is not None and at
    ]
    return 2 * sum(near) > len(near)
