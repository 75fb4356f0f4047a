"""The spread and its limit, where they end a row of repeats that runs across."""

import re
from decimal import Decimal

from engine.files.sheets.evidence.headers import header_of
from engine.files.sheets.evidence.profiles import headers_in, heard_by
from engine.files.sheets.evidence.senses import Sense, sense_of
from engine.files.sheets.numbers import is_number, read_columns, unit_in
from engine.files.sheets.roles.layout import Layout
from engine.files.sheets.sheet import Merge, Sheet
from engine.frozen import frozen
from engine.study.table import Column, Schema
from engine.text.numerals import parse, plain, split_suffix
from engine.text.vocabulary import vocabulary
from engine.units.spelling import same_unit

_KEYS = {"extent": "spread_limit", "deviation": "deviation_limit"}


@frozen
class Beside:
    key: str
    limits: dict[int, str]  # each with its unit, by the file's row of readings
    area: Merge  # the file's cells, with their headers; its last column holds the limits
    differing: tuple[str, ...]  # the cells in which the sheet's own range is not that of the readings


def limit_beside(sheet: Sheet, layout: Layout, schema: Schema) -> Beside | None:
    """As in “Range, g | Tolerance, g” over “44 | 30”. `sheet` is the file's own."""
    if not (layout.sheet.across and schema.compares and _is_one_point(layout)):
        return None
    area, before = layout.area, frozenset[str]()
    rows = [row for row, role in layout.roles.items() if role.key == "indication"]
    for column in range(area.left + 1, len(sheet.rows[area.top]) if rows and area.top not in rows else 0):
        text = sheet.cell(area.top, column)
        header, said = header_of([text], heard_by(schema), {}), vocabulary().said(text, frozenset(_KEYS))
        if not header.has("mpe", "limit"):
            before = said if sense_of(header) in (Sense.STATISTIC, Sense.RANGE) else frozenset()
            continue
        about = said or (before if header.only(["mpe", "limit"]) else frozenset())
        named = headers_in(layout.sheet, layout.block, schema)
        limits = {row: _sized(sheet.cell(row, column), header.unit or named[row].unit) for row in rows}
        if len(about) == 1 and all(limits.values()) and not header.has("span", "error"):
            own_unit = header_of([sheet.cell(area.top, column - 1)], heard_by(schema), {}).unit
            stated = [
                row for row in rows if before == {"extent"} and same_unit(own_unit or named[row].unit, named[row].unit)
            ]
            wrong = tuple(sheet.address(row, column - 1) for row in stated if _differs(sheet, area, row, column - 1))
            return Beside(_KEYS[min(about)], limits, Merge(area.top, column - bool(before), area.bottom, column), wrong)
        before = frozenset()
    return None


def _differs(sheet: Sheet, table: Merge, row: int, column: int) -> bool:
    """Whether a cell is not the range of the repeats, which stand under the numbers of the table's first row."""
    repeats = (own for own in range(table.left, column) if re.search(r"\d", sheet.cell(table.top, own)))
    values = [value for own in repeats if (value := parse(sheet.cell(row, own))) is not None]
    stated = parse(sheet.cell(row, column))
    if stated is None or len(values) < 2:
        return False
    return abs(max(values) - min(values) - stated) >= Decimal(1).scaleb(int(stated.as_tuple().exponent))


def _is_one_point(layout: Layout) -> bool:
    rows = range(layout.block.first, layout.block.last + 1)
    references = (column for column, role in layout.roles.items() if role.key == "reference")
    return all(len({*filter(is_number, layout.sheet.column(own, [*rows]))}) == 1 for own in references)


def _sized(cell: str, unit: str) -> str:
    """Empty unless it is plainly a size: 1,200 is not, and a per cent may be of anything."""
    digits, unit = split_suffix(cell)[0], unit_in(cell) or unit
    is_plain = type(cell) is not str or not read_columns([[digits]], "", None, [Column("", "")])[0].doubts
    size = parse(digits) if is_number(cell) and is_plain and unit != "%" else None
    return "" if size is None else f"{plain(size)} {unit}".strip()
