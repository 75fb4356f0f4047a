"""Finds the table in a sheet: its header, its rows and the role of each column."""

import re
from dataclasses import replace
from itertools import pairwise

from engine.files.sheets.headers import Header, assign, is_index, is_understood, parse_header, under_labels
from engine.files.sheets.layout import Layout, Role, header_lines
from engine.files.sheets.numbers import DASHES, counts, is_number
from engine.files.sheets.rivals import rivals
from engine.files.sheets.sheet import Date, Failed, Sheet, Uncomputed
from engine.files.sheets.summaries import summary_rows
from engine.table import Kind, Schema

SEARCHED_ROWS = 200
_DEEPEST_HEADER = 3


def with_readings(sheets: list[Sheet], schema: Schema) -> list[Sheet]:
    """The sheets that hold readings, hidden ones too, or failing that, the first that holds anything."""

    def holds_readings(sheet: Sheet) -> bool:
        layout = detect(sheet, schema)
        return is_complete(layout, schema) and layout.last >= layout.first

    filled = [sheet for sheet in sheets if sheet.is_data] or [sheet for sheet in sheets if sheet.rows]
    return (list(filter(holds_readings, filled)) if len(filled) > 1 else filled) or filled[:1] or sheets[:1]


def candidates(sheets: list[Sheet], schema: Schema) -> list[Sheet]:
    """The same, with the hidden ones last."""
    return sorted(with_readings(sheets, schema), key=lambda sheet: sheet.hidden)


def likeliest(sheets: list[Sheet], schemas: list[Schema]) -> int:
    """The index of the schema that makes sense of the most columns; the first, if none fits."""

    def fit(schema: Schema) -> float:
        heads = [replace(sheet, rows=sheet.rows[:SEARCHED_ROWS]) for sheet in sheets]
        layout = detect(candidates(heads, schema)[0], schema)
        general = sum(
            schema[role.key].in_turn and not schema[role.key].names for role in layout.roles.values()
        )  # such columns fit many headers
        return len(layout.roles) + len(layout.contested) - general / 10 if is_complete(layout, schema) else 0

    return max(range(len(schemas)), key=lambda index: fit(schemas[index])) if len(schemas) > 1 else 0


def detect(sheet: Sheet, schema: Schema) -> Layout:
    """The likeliest layout. Where no header is understood it has no roles, and the user gives them."""
    best, best_score = None, (False, False, 0)
    for top, cells in enumerate(sheet.rows[:SEARCHED_ROWS]):
        if not any(cell and not is_number(cell) for cell in cells) or _is_data(cells):
            continue
        depth = _header_depth(sheet, top, schema)
        layout = with_rows(sheet, schema, top + depth, depth)
        keys = {role.key for role in layout.roles.values()}
        rows = list(range(layout.first, min(layout.first + 5, len(sheet.rows))))
        backed = any(is_number(cell) for column in layout.roles for cell in sheet.column(column, rows))
        score = (is_complete(layout, schema), backed, len(keys))
        if keys and score > best_score:
            best, best_score = layout, score
    if best:
        return best
    first = next((row for row, cells in enumerate(sheet.rows) if _is_data(cells)), 0)
    return Layout(first, len(sheet.rows) - 1, 1 if first and sheet.rows[first - 1] else 0)


def with_rows(sheet: Sheet, schema: Schema, first: int, header_rows: int) -> Layout:
    """The layout whose data start at this row, under so many rows of header."""
    headers = [parse_header(lines, schema) for lines in header_lines(sheet, first, header_rows)]
    roles = assign(headers, schema)
    if schema.guess_reading and roles:
        roles = under_labels(headers, _with_reading(sheet, schema, first, headers, roles), schema)
    layout = Layout(first, len(sheet.rows) - 1, header_rows, roles)
    if not is_complete(layout, schema):
        return layout
    layout = replace(layout, last=_last_row(sheet, schema, layout))
    roles = _without_derived(sheet, schema, layout)
    contested = rivals(headers, roles, schema)
    roles = {column: role for column, role in roles.items() if column not in contested}
    return replace(
        layout,
        roles=roles,
        fill_down=_stated_once(sheet, schema, replace(layout, roles=roles)),
        contested=tuple(contested),
    )


def with_roles(sheet: Sheet, schema: Schema, layout: Layout) -> Layout:
    """A layout whose roles are known, with its last row and the labels that are stated once."""
    layout = replace(layout, last=_last_row(sheet, schema, layout))
    return replace(layout, fill_down=_stated_once(sheet, schema, layout))


def _with_reading(
    sheet: Sheet, schema: Schema, first: int, headers: list[Header], roles: dict[int, Role]
) -> dict[int, Role]:
    """Readings are often headed by what was measured, and “Reading” may then head their numbers."""
    rows = list(range(first, min(first + 20, len(sheet.rows))))
    spare = [
        c
        for c, header in enumerate(headers)
        if c not in roles and not is_index(header) and any(map(is_number, sheet.column(c, rows)))
    ]
    read = [column for column, role in roles.items() if role.key in schema.measured]
    cells = [cell for column in read for cell in sheet.column(column, rows) if cell]
    counting = len(read) == 1 and counts(cells)
    if (counting or not read) and len({headers[column].name for column in spare}) == 1:  # one column, or its repeats
        kept = {column: role for column, role in roles.items() if column not in read}
        return dict(sorted((kept | dict.fromkeys(spare, Role(schema.reading))).items()))
    return roles


def is_complete(layout: Layout, schema: Schema) -> bool:
    """Whether the sheet has the columns that the procedure needs, though some may be contested."""
    keys = {key for role in layout.roles.values() for key in (role.key, role.header_is, role.series and schema.series)}
    return bool(layout.contested) or any(keys.issuperset(needed) for needed in schema.required)


def number_columns(layout: Layout, schema: Schema) -> list[int]:
    return [column for column, role in layout.roles.items() if schema[role.key].kind is Kind.NUMBER]


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and is_number(filled[0]) and 2 * sum(map(is_number, filled)) >= len(filled)


def _header_depth(sheet: Sheet, top: int, schema: Schema) -> int:
    depth = 1
    while depth < _DEEPEST_HEADER + 1 and _continues_header(sheet, top, top + depth, schema):
        depth += 1
    return depth


def _continues_header(sheet: Sheet, top: int, row: int, schema: Schema) -> bool:
    cells = sheet.rows[row] if row < len(sheet.rows) else []
    filled = [(column, cell) for column, cell in enumerate(cells) if cell]
    if not filled:
        return False
    if any(merge.top >= top and merge.top < row <= merge.bottom for merge in sheet.merges):
        return True
    if not any(is_number(cell) or cell in DASHES for _column, cell in filled):
        own = assign([parse_header([cell], schema) for cell in cells], schema)
        spanning = any(not sheet.cell(row - 1, column) for column, _cell in filled)
        stands_alone = is_complete(Layout(0, 0, 0, own), schema) and len(sheet.rows[row - 1]) < 2
        return not stands_alone and (spanning or all(is_understood(cell, schema) for _column, cell in filled))
    # The numbers of repeats under a heading that spans them.
    counted = [cell for _column, cell in filled] == [str(n + 1) for n in range(len(filled))]
    return counted and len(filled) > 1 and not sheet.cell(row - 1, filled[-1][0])


def _last_row(sheet: Sheet, schema: Schema, layout: Layout) -> int:
    """The last row before the signatures, notes and means."""
    numeric = number_columns(layout, schema)
    last, summaries = layout.first - 1, summary_rows(sheet, schema, layout)
    for row in range(layout.first, len(sheet.rows)):
        cells = sheet.rows[row]
        values = [cell for column in numeric if column < len(cells) and (cell := cells[column])]
        if not values or row in summaries:
            continue
        opening = next(cell for cell in cells if cell)
        if is_number(opening) or isinstance(opening, Failed | Uncomputed | Date):
            belongs = True
        elif row == last + 1 or last < layout.first:
            # Directly under the data, a doubtful row is kept, so that it is refused by cell.
            belongs = len(values) == len(numeric) or any(re.search(r"\d", cell) for cell in values)
            belongs &= len(values) > 1 or len(re.findall(r"[^\W\d]", values[0])) < 4
        else:
            belongs = is_number(values[0]) and (len(values) > 1 or len(numeric) == 1)
        last = row if belongs else last
    return last


def _without_derived(sheet: Sheet, schema: Schema, layout: Layout) -> dict[int, Role]:
    """The roles without a column that the sheet computed from others, unless some row has only that."""
    rows = list(range(layout.first, layout.last + 1))
    keys = {role.key for role in layout.roles.values()}
    readings = [column for column, role in layout.roles.items() if role.key == schema.reading]

    def is_needed(column: int, role: Role) -> bool:
        sources = schema[role.key].derived_from
        if not sources or not keys.issuperset(sources):
            return True
        # Only in a sheet that the program wrote: elsewhere it is a formula over an empty reading.
        bare = (row for row in rows if not any(sheet.cell(row, reading) for reading in readings))
        return sheet.is_data and any(sheet.cell(row, column) for row in bare)

    return {column: role for column, role in layout.roles.items() if is_needed(column, role)}


def _stated_once(sheet: Sheet, schema: Schema, layout: Layout) -> frozenset[str]:
    """The label columns that name each group only in its first row."""
    numeric = number_columns(layout, schema)
    rows = [row for row in range(layout.first, layout.last + 1) if sheet.rows[row]]
    found = set()
    for column, role in layout.roles.items():
        if schema[role.key].kind is Kind.LABEL:
            cells = sheet.column(column, rows)
            first = next((place for place, row in enumerate(rows) if any(sheet.cell(row, n) for n in numeric)), 0)
            repeated = any(upper and upper == lower for upper, lower in pairwise(cells))
            if any(cells[: first + 1]) and not all(cells) and not repeated:
                found.add(role.key)
    return frozenset(found)
