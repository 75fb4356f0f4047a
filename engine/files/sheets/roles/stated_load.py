"""Readings at loads that only the lines above their table or its sections state, as in a balance's repeatability."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.profiles import Profile, Profiles
from engine.files.sheets.evidence.senses import Sense
from engine.files.sheets.numbers import Numbers, is_number, readings_of, unit_in
from engine.files.sheets.roles.draft import Draft
from engine.files.sheets.roles.layout import UNIT, Loads
from engine.text.numerals import parse, plain, split_suffix
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

_HEARD = frozenset(("applied", "reference", "nominal", "at-a-load", "mpe", "limit", "range"))
_NAMES = frozenset(("applied", "reference", "nominal", "at-a-load"))
_OF_REFERENCES = (Sense.REFERENCE, Sense.APPLIED, Sense.NOMINAL, Sense.ACTUAL, Sense.TEMPERATURE)
_FIGURE = re.compile(r"(?<![\w.,/±])([-−]?(?:\d{1,3}(?: \d{3})+|\d+))([.,]\d+)?\s*([^\s\d(),;:]*)")
_UNIT_BEFORE = re.compile(r"(?:,\s*|\()([^\s\d(),;:]+)\)?\s*[:=]?\s*$")
_NEAR = 0.1  # of the load
_OF_A_LOAD = ("applied", "reference", "nominal", "value", "quantity", "temperature")
_OF_LIMITS = frozenset(("mpe", "limit"))


@dataclass
class _Section:
    lines: list[str]  # that stand above it
    heads: list[int]  # their rows, where these are inside the table
    rows: list[int]


def readings_at_a_load(draft: Draft, senses: dict[int, Sense]) -> tuple[list[Profile], Loads | None]:
    """The columns of readings and their loads, if the table has no column for the load."""
    numeric = [own for own in draft.free() if own.is_numeric]
    is_stated = any(senses[own.index] in _OF_REFERENCES for own in numeric)
    if is_stated or draft.has("reference") or draft.has("error") or draft.table.sheet.is_data:
        return [], None
    labels = {cell for own in draft.free() if not own.is_numeric for cell in own.filled[:3]}
    if any(vocabulary().said(cell, frozenset(("indication",))) for cell in labels):  # its points run across
        return [], None
    open_senses = (Sense.INDICATION, Sense.READING, Sense.UNKNOWN, Sense.POSITION)
    columns = draft.holding("indication") or [
        own for own in numeric if senses[own.index] in open_senses and not own.header.has("mean")
    ]
    if not columns or (sections := _sections(draft.table)) is None:
        return [], None
    table = draft.table
    if any(_is_a_bare_size(table, row, columns) for own in sections for row in own.rows):
        return [], None
    if len(sections) > 1 and not table.is_whole:
        table = Profiles(table.sheet, table.block, table.schema, None, whole=True)
        table.attach_units([own.index for own in draft.holding(UNIT.key)])
        numbering = (own.index for own in numeric if senses[own.index] in (Sense.COUNTER, Sense.REPEAT))
        draft.counters.update(index for index in numbering if table[index].counts_rows)  # which a sample hides
    places = {row: place for place, row in enumerate(table.rows)}
    values, nears = [], set()
    for section in sections:
        own = [_part(table[column.index], [places[row] for row in section.rows if row in places]) for column in columns]
        load, near = _load_of(section.lines, own)
        if not load:
            return [], None
        values.append(load)
        nears |= {near} if near else set()
    if len(nears) != 1 or len({senses[index] for index in min(nears)}) != 1:  # one of them may be the standard's
        return [], None
    starts, lines = tuple(own.rows[0] for own in sections[1:]), frozenset(row for own in sections for row in own.heads)
    return [draft.table[index] for index in nears.pop()], Loads(tuple(values), starts, lines)


def as_column(beside: Profile, loads: Loads, rows: Sequence[int]) -> Profile:
    """The load in each of these rows, which are those of a column of readings."""
    parts = [("", "") if row in loads.lines else split_suffix(loads.of(row)) for row in rows]
    cells = [digits for digits, _unit in parts]
    read = Numbers(cells, units={place: unit for place, (_digits, unit) in enumerate(parts) if unit})
    return replace(beside, index=-1, cells=cells, read=read)


def is_only_a_load(line: str) -> bool:
    """As “Load 100 g” is. “Eccentricity, 100 g” names a test too."""
    figures = list(_FIGURE.finditer(line))
    if len(figures) != 1 or not _figures_in(line):
        return False
    label = _UNIT_BEFORE.sub("", line[: figures[0].start()])
    return vocabulary().means(label + line[figures[0].end() :], *_OF_A_LOAD)


def _lines_above(table: Profiles) -> list[str]:
    sheet, block = table.sheet, table.block
    return list(sheet.caption) if sheet.across else sheet.lines_above(block.first, block.left, block.right)


def _sections(table: Profiles) -> list[_Section] | None:
    """None where a row may be a reading as well as a load, or may state a limit too, which would go unread."""
    sheet, block, shape = table.sheet, table.block, shape_of(table.sheet)
    body, sections = shape.body(block), [_Section(_lines_above(table), [], [])]
    captions, labels = set(body.captions), set[str]()
    opening = " ".join(line for line in sections[0].lines if any(named for _load, named in _figures_in(line)))
    for row in sorted({*body.rows, *captions}):
        cells = [cell for cell in sheet.rows[row][block.left : block.right + 1] if cell]
        cells += [cell for cell in sheet.rows[row][block.right + 1 : block.right + 2] if cell and is_unit(cell)]
        is_worded = cells and shape.texts[row] and not is_number(cells[0])
        if row not in captions and not (is_worded and _states_a_load(cells)):
            if is_worded and _may_state_a_load(cells, opening):
                return None
            sections[-1].rows.append(row)
            continue
        line = " ".join(cells)
        if sheet.across or "±" in line or vocabulary().said(line, _OF_LIMITS):
            return None
        if sections[-1].rows or not sections[-1].heads:
            sections.append(_Section([], [], []))
        sections[-1].lines.append(line)
        sections[-1].heads.append(row)
        labels |= {cells[0]} if row not in captions and len(cells) > 1 else set()
    found = [own for own in sections if own.rows]
    # A row that stands as a reading does opens a section only if every section opens so.
    is_regular = len(labels) == 1 < len(found) and min(labels) in (opening or min(labels))
    return found if sections[-1].rows and (is_regular or not labels) else None


def _is_a_bare_size(table: Profiles, row: int, readings: list[Profile]) -> bool:
    """Such as “105 g” alone in the first column, which opens a section and is not named as its load."""
    left = table.block.left
    is_alone = shape_of(table.sheet).filled(row) == 1 << left and all(own.index != left for own in readings)
    return is_alone and bool(unit_in(table.sheet.cell(row, left)))


def _may_state_a_load(cells: list[str], opening: str) -> bool:
    """In a reading's own label, or without its unit. `opening` is the line that states the first load."""
    is_named = vocabulary().means(cells[0], "applied") or (
        cells[0] in opening and vocabulary().means(cells[0], *_OF_A_LOAD)
    )
    return is_named or any(named for cell in cells for _load, named in _figures_in(cell))


def _states_a_load(cells: list[str]) -> bool:
    """In one cell, or in several as a reading would stand: “Load:”, “100”, “g”."""
    if len(cells) == 1:
        return any(named for _load, named in _figures_in(cells[0]))
    return len(cells) < 4 and not re.search(r"\d", cells[0]) and is_only_a_load(" ".join(cells))


def _part(column: Profile, places: list[int]) -> Profile:
    units, values = column.units, column.values
    cells = ["" if (own := values[place]) is None else repr(own) for place in places]
    read = Numbers(cells, units={index: units[place] for index, place in enumerate(places) if units[place]})
    return replace(column, cells=cells, read=read, beside=None)


def _load_of(lines: list[str], columns: list[Profile]) -> tuple[str, tuple[int, ...]]:
    """The one figure that some columns are near, if it is named as a load, and those columns.

    Nothing is near zero, or near where there are no readings yet, so there it must be the only figure.
    """
    figures = [own for line in lines for own in _figures_in(line)]
    found = {load: near for load, _named in figures if (near := [own.index for own in columns if _is_near(own, load)])}
    if not found and len(figures) == 1:
        is_open = not parse(split_suffix(figures[0][0])[0]) or not any(own.present for own in columns)
        found = {figures[0][0]: []} if is_open else {}
    if len(found) != 1:  # a nominal and an actual value, perhaps
        return "", ()
    ((load, near),) = found.items()
    return load * ((load, True) in figures), tuple(near)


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
    loads = as_column(column, Loads((load,)), range(len(column.cells))).like(column) or ()
    near = [
        abs(own - at) <= _NEAR * abs(at)
        for own, at in zip(column.values, loads, strict=False)
        if own is not None and at
    ]
    return 2 * sum(near) > len(near)
