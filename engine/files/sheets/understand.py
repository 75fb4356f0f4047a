"""Proposes a plan for a sheet: which of its blocks are tables of readings, and what their columns hold."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise

from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.evidence.check_rows import without_checks
from engine.files.sheets.evidence.checks_table import heading_of
from engine.files.sheets.evidence.profiles import Profile, Profiles, headers_in
from engine.files.sheets.evidence.titles import facts_in, stated_in
from engine.files.sheets.numbers import DecimalMark, is_number
from engine.files.sheets.own_words import refresh_vocabulary
from engine.files.sheets.roles.gauge import gauge_findings
from engine.files.sheets.roles.grouped import grouped_findings
from engine.files.sheets.roles.layout import Layout, Plan, Roles, has_required, keys_in
from engine.files.sheets.roles.own_limit import under_own_limits
from engine.files.sheets.sheet import Merge, Sheet
from engine.study.table import Kind, Schema
from engine.text.vocabulary import vocabulary

SEARCHED_ROWS = 200
_MOST_TABLES, _TITLE_ROWS = 500, 30
_OF_AN_INSTRUMENT = frozenset(("serial", "range", "class", "mpe", "mpe-of-span", "mpe-of-reading", "mpe-of-setting"))
_WIDEST = 300  # columns of a table, which may be rows of the sheet


def understand(sheet: Sheet, schema: Schema, decimal: DecimalMark | None = None) -> Plan:
    refresh_vocabulary()
    blocks = [block for block in shape_of(sheet).blocks if _may_be_table(sheet, block)][:_MOST_TABLES]
    blocks = [block for block in blocks if not (schema.compares and _is_title_block(sheet, block))] or blocks
    if sheet.is_data and sheet.rows:  # our own export is one table, whatever its cells hold
        blocks = [Block(0, 1, 1, len(sheet.rows) - 1, 0, sheet.width - 1)]
    elif not schema.measured:
        blocks = [_with_worded_rows(sheet, block, schema) for block in blocks]
    layouts = [layout for block in blocks for layout in _best_way(sheet, block, schema)]
    layouts = [_after_its_like(layout, layouts, schema) for layout in layouts] if schema.compares else layouts
    if not any(layout.is_complete(schema) for layout in layouts):
        layouts = (
            _under_known_words(sheet, schema)
            or layouts
            or [laid_out(sheet, block, schema) for block in shape_of(sheet).blocks[:1]]
        )
    return Plan(sheet, tuple(with_use(layouts, schema)), decimal)


def laid_out(sheet: Sheet, block: Block, schema: Schema, said: Roles | None = None) -> Layout:
    """The layout of one block, in which nothing that the user has said is overruled."""
    block = replace(block, right=min(block.right, block.left + _WIDEST))
    table = Profiles(sheet, block, schema, None)
    findings = (gauge_findings if schema.compares else grouped_findings)(table, said or {})
    return Layout(sheet, block, said or {}, findings, _stated_once(table, findings.roles))


def selection(sheet: Sheet, area: Merge, schema: Schema, *, across: bool | None = None) -> Layout:
    """The layout of cells that the user chose, in the better direction unless that is given too."""
    area = replace(area, right=min(area.right, max(sheet.width - 1, area.left)))
    down = laid_out(sheet, shape_of(sheet).selected(area), schema)
    if across is False or (across is None and area.bottom - area.top > _WIDEST):
        return replace(down, chosen=True)
    if schema.compares and (readings := without_checks(sheet, area)).bottom > area.top:
        area = readings
    turned = sheet.turned(replace(area, left=0, bottom=min(area.bottom, max(len(sheet.rows) - 1, area.top))))
    other = laid_out(turned, shape_of(turned).selected(area.turned()), schema)
    return replace(other if across or _rank(other, schema) > _rank(down, schema) else down, chosen=True)


def with_layout(plan: Plan, layout: Layout, schema: Schema, index: int | None = None) -> Plan:
    """The plan in which this layout takes the place of one table, and of all that it overlaps."""
    own = layout.area

    def overlaps(other: Merge) -> bool:
        return (
            own.top <= other.bottom and other.top <= own.bottom and own.left <= other.right and other.left <= own.right
        )

    kept = [each for place, each in enumerate(plan.layouts) if place != index and not overlaps(each.area)]
    ordered = sorted([*kept, layout], key=lambda each: (each.area.top, each.area.left))
    return replace(plan, layouts=tuple(with_use(ordered, schema)))


def with_said(plan: Plan, index: int, said: Roles, schema: Schema) -> Plan:
    """What is said of one table holds for every table of its form."""
    named = plan.layouts[index]
    form = form_of(named, schema)

    def renewed(layout: Layout) -> Layout:
        if layout is not named and not (any(form) and form_of(layout, schema) == form):
            return layout
        moved = {column - named.block.left + layout.block.left: role for column, role in said.items()}
        fresh = laid_out(layout.sheet, layout.block, schema, {**layout.said, **moved})
        return replace(
            fresh,
            used=layout.used or layout is named,
            chosen=layout.chosen or layout is named,
            fill_down=fresh.fill_down | layout.fill_down,
        )

    return replace(plan, layouts=tuple(with_use(list(map(renewed, plan.layouts)), schema)))


def form_of(layout: Layout, schema: Schema) -> tuple[str, ...]:
    return tuple(header.whole.casefold() for header in headers_in(layout.sheet, layout.block, schema).values())


def with_use(layouts: Sequence[Layout], schema: Schema) -> list[Layout]:
    """A gauge check reads every table of readings. Another procedure reads the best, and those of the same form."""
    apart = {id(layout) for layout in under_own_limits(layouts, schema) if not layout.chosen}
    open_ones = [layout for layout in layouts if (layout.used or not layout.chosen) and id(layout) not in apart]
    if not open_ones:
        return list(layouts)
    best = max(
        open_ones,
        key=lambda layout: (
            layout.is_complete(schema) and layout.chosen,
            _rank(layout, schema),
            layout.block.last - layout.block.first,
        ),
    )

    def is_used(layout: Layout) -> bool:
        if layout is best or layout.chosen:
            return layout is best or layout.used  # even if it lacks a column, which the user is then told
        if id(layout) in apart:
            return False
        if not layout.is_complete(schema) or (layout.sheet.across and layout.block.last == layout.block.first):
            return False  # labels with one value each are a title block
        if form_of(layout, schema) == form_of(best, schema) and any(form_of(best, schema)):
            return True
        is_alike = (
            "indication" in keys_in(layout.roles)
            or "indication" not in keys_in(best.roles)
            or bool(layout.findings.questions)
        )
        return schema.compares and layout.findings.understood > 0 and is_alike and not states_conditions(layout)

    return [replace(layout, used=is_used(layout)) for layout in layouts]


def with_readings(sheets: list[Sheet], schema: Schema) -> list[Sheet]:
    """The sheets that hold readings, hidden ones too, or failing that, the first that holds anything."""

    def holds_readings(sheet: Sheet) -> bool:
        plan = understand(sheet, schema)
        return plan.is_complete(schema) and any(
            own.findings.understood and own.block.last >= own.block.first and not states_conditions(own)
            for own in plan.used
        )

    filled = [sheet for sheet in sheets if sheet.is_data] or [sheet for sheet in sheets if sheet.rows]
    if len(filled) > 1:
        tables = [sheet for sheet in filled if any(_may_be_table(sheet, block) for block in shape_of(sheet).blocks)]
        return list(filter(holds_readings, filled)) or tables[:1] or filled[:1]
    return filled or sheets[:1]


def candidates(sheets: list[Sheet], schema: Schema) -> list[Sheet]:
    """The same, with the hidden ones last."""
    return sorted(with_readings(sheets, schema), key=lambda sheet: sheet.hidden)


def likeliest(sheets: list[Sheet], schemas: list[Schema]) -> int:
    """The index of the schema that knows the most columns by their words; the first, if none fits."""
    heads = [
        sheet if len(sheet.rows) <= SEARCHED_ROWS else replace(sheet, rows=sheet.rows[:SEARCHED_ROWS])
        for sheet in sheets
    ]

    def fit(schema: Schema) -> float:
        plan = understand(candidates(heads, schema)[0], schema)
        if not plan.is_complete(schema):
            return 0
        own = plan.used[0]
        # Such columns fit many headers.
        general = sum(
            schema.has(role.key) and schema[role.key].in_turn and not schema[role.key].words
            for role in own.roles.values()
        )
        known: float = own.findings.understood
        if schema.compares:
            known = len(own.roles) + len(own.findings.derived) + 0.5 if known else 0
            titled = {fact.key for fact in facts_in(plan.sheet, [each.area for each in plan.used])}
            known += 2 * len(titled & _OF_AN_INSTRUMENT) * bool(known)
        elif own.sheet.across:  # there every repeat's number counts as a known word
            known = min(known, 3)
        return max(
            0.0,
            known
            - general / 10
            - 0.75 * sum(remark.code == "read-as" for remark in own.findings.remarks) * (not schema.compares),
        )

    return max(range(len(schemas)), key=lambda index: fit(schemas[index])) if len(schemas) > 1 else 0


def has_header(sheet: Sheet, schema: Schema) -> bool:
    """Whether pasted cells are a table under headers, and not just values for the grid."""
    plan = understand(sheet, schema)
    return plan.is_complete(schema) and all(own.block.header_rows and own.findings.understood for own in plan.used)


def _may_be_table(sheet: Sheet, block: Block) -> bool:
    """Labels with one value each are a title block."""
    numeric = shape_of(sheet).numeric_columns(block.first, block.last, (1 << block.right + 1) - (1 << block.left))
    return block.header_rows > 0 or numeric.bit_count() > 1 or block.last - block.first > 0


def _is_title_block(sheet: Sheet, block: Block) -> bool:
    """Labels with no colons, beside their values, look like a table. Their words tell them from one."""
    if block.last - block.top > _TITLE_ROWS:
        return False
    shape, rows = shape_of(sheet), range(block.top, min(block.last + 1, len(sheet.rows)))
    span = (1 << block.right + 1) - (1 << block.left)
    if any((own := shape.numbers[row] & span) & (own >> 1 | 1 << block.left) for row in rows):
        return False
    lines = [cells for row in rows if (cells := [*filter(None, sheet.rows[row][block.left : block.right + 1])])]
    stating = [keys for cells in lines if (keys := {key for key, _text in stated_in(cells[:2])})]
    return 2 * len(stating) >= len(lines) and len(set().union(*stating)) > 1


def _rank(layout: Layout, schema: Schema) -> tuple[bool, bool, bool, bool, int]:
    is_settled = has_required(list(layout.roles.values()), schema) and all(q.doubt for q in layout.findings.questions)
    known = layout.findings.understood
    has_pair = schema.compares and {"reference", "indication"} <= keys_in(layout.roles)
    complete = layout.is_complete(schema)
    return complete, complete and not states_conditions(layout), known > 0 and is_settled, has_pair, known


def _with_worded_rows(sheet: Sheet, block: Block, schema: Schema) -> Block:
    """A budget's input may have no number, and still is no part of the header, nor a remark under the table."""
    shape = shape_of(sheet)

    def is_input(row: int) -> bool:
        return not shape.numbers[row] and bool(sheet.cell(row, block.left)) and shape.texts[row].bit_count() > 2

    start = next((row for row in block.header[1:] if is_input(row)), block.first)
    last = next(row - 1 for row in count(block.last + 1) if row >= len(sheet.rows) or not is_input(row))
    wider = replace(block, header_rows=min(block.header_rows, start - block.top), first=start, last=last)
    return wider if wider != block and _rank(laid_out(sheet, wider, schema), schema)[2] else block


def _best_way(sheet: Sheet, block: Block, schema: Schema) -> list[Layout]:
    """Points run across where a column of labels names the rows better than a header names the columns."""
    down, shape = laid_out(sheet, block, schema), shape_of(sheet)
    rows = range(block.first, min(block.last, block.first + 40) + 1)
    names = _names(sheet, replace(block.area, top=block.first))
    is_wide = max((shape.numbers[row] >> block.left).bit_count() for row in rows) > 1
    is_settled = _rank(down, schema)[2] and down.findings.understood > schema.compares
    if not (is_wide and any(names) and schema.measured) or block.last - block.top > _WIDEST:
        return [down]
    if schema.compares and _lists_checks(sheet, block):
        return [down]
    if is_settled and (not schema.compares or _holds_pair(down, schema)):
        return [down]
    # Several such tables under one another look like one.
    parts = [_across(sheet, area, schema) for area in _stretches(sheet, block)]
    whole = [own for own in parts if own and own.findings.understood and _rank(own, schema) > _rank(down, schema)]
    if len(whole) > 1 or (whole and schema.compares and _holds_pair(whole[0], schema) and len(parts) == 1):
        return whole
    across = _across(sheet, block.area, schema)
    if across is None or (block.header_rows and not across.findings.understood and len(set(names)) < len(names)):
        return [down]
    if not schema.compares and down.is_complete(schema) and down.findings.understood > across.findings.understood:
        return [down]
    return [across if _rank(across, schema) > _rank(down, schema) else down]


def _lists_checks(sheet: Sheet, block: Block) -> bool:
    """Whether its header names what was found and what is allowed, which are no points."""
    lines = ({c: cell for c in block.columns if (cell := sheet.cell(row, c))} for row in block.header[-1:])
    return any(heading_of(cells) and not any(map(is_number, cells.values())) for cells in lines)


def _names(sheet: Sheet, area: Merge) -> list[tuple[str, ...]]:
    """The texts that open each of the first rows."""
    texts, columns = shape_of(sheet).texts, range(area.left, min(area.left + 2, area.right) + 1)
    return [
        tuple(sheet.cell(row, column) for column in columns if texts[row] >> column & 1)
        for row in range(area.top, min(area.bottom, area.top + 40) + 1)
    ]


def _stretches(sheet: Sheet, block: Block) -> list[Merge]:
    """The runs of a block's rows that have numbers, between its empty rows and its captions."""
    shape, span = shape_of(sheet), (1 << block.right + 1) - (1 << block.left)

    def is_within(row: int) -> bool:
        filled = shape.filled(row) & span
        return filled.bit_count() > 1 or bool(shape.numbers[row] & span)

    runs = (list(rows) for within, rows in groupby(range(block.top, block.last + 1), is_within) if within)
    return [
        Merge(rows[0], block.left, rows[-1], block.right)
        for rows in runs
        if sum((shape.numbers[row] & span).bit_count() > 1 for row in rows) > 1
    ]


def _across(sheet: Sheet, area: Merge, schema: Schema) -> Layout | None:
    """None unless the area holds a whole table whose points run across."""
    whole, area = area, without_checks(sheet, area) if schema.compares else area
    shape, bottom, names = shape_of(sheet), area.bottom, _names(sheet, area)
    if not names or 2 * len(set(filter(None, names))) < len(names):
        return None
    while (
        area == whole
        and shape.texts[bottom + 1 : bottom + 2]
        and (shape.filled(bottom + 1) >> area.left).bit_count() > 2
        and not shape.numbers[bottom + 1]
    ):
        bottom += 1  # a row of directions or verdicts
    turned = sheet.turned(replace(area, bottom=bottom))
    layouts = (laid_out(turned, own, schema) for own in shape_of(turned).blocks[:3])
    best = max(layouts, key=lambda own: _rank(own, schema), default=None)
    return best if best and best.is_complete(schema) else None


def _after_its_like(layout: Layout, others: list[Layout], schema: Schema) -> Layout:
    """A table that is not understood is read as another is, if their headers differ in one column only."""
    if _rank(layout, schema)[2] or not layout.block.header_rows:
        return layout
    form = form_of(layout, schema)
    for model in (own for own in others[:20] if _rank(own, schema)[2] and _holds_pair(own, schema)):
        known = form_of(model, schema)
        if len(known) == len(form) > 3 and sum(map(str.__ne__, known, form)) == 1:
            shift = layout.block.left - model.block.left
            said = {c + shift: role for c, role in model.roles.items() if role.key in schema.required[0]}
            found = laid_out(layout.sheet, layout.block, schema, said)
            return replace(found, said={}) if _holds_pair(found, schema) else layout
    return layout


def _holds_pair(layout: Layout, schema: Schema) -> bool:
    remarks = {remark.code for remark in layout.findings.remarks}
    return keys_in(layout.roles).issuperset(schema.required[0]) and "not-following" not in remarks


def _under_known_words(sheet: Sheet, schema: Schema) -> list[Layout]:
    """A table that its shape does not show, since it is empty or full of bad cells, may still have a known header."""
    shape = shape_of(sheet)
    for row in (
        row for row in range(min(len(sheet.rows), SEARCHED_ROWS // 4)) if shape.texts[row] and not shape.numbers[row]
    ):
        if any(block.top <= row <= block.last for block in shape.blocks if block.header_rows):
            continue
        last = next(
            (other - 1 for other in range(row + 1, len(sheet.rows)) if not sheet.rows[other]), len(sheet.rows) - 1
        )
        layout = laid_out(sheet, Block(row, 1, row + 1, last, 0, len(sheet.rows[row]) - 1), schema)
        if has_required(list(layout.roles.values()), schema) and layout.findings.understood >= len(layout.roles):
            return [layout]
    return []


def states_conditions(layout: Layout) -> bool:
    """Whether a table's rows are the room's temperature, humidity and pressure, beside what is required of them."""
    block, sheet = layout.block, layout.sheet
    if not 0 <= block.last - block.first < 8:
        return False
    heard = frozenset(("ambient", "temperature"))
    rows = [
        {meaning for cell in sheet.rows[row][block.left : block.left + 2] for meaning in vocabulary().said(cell, heard)}
        for row in range(block.first, min(block.last + 1, len(sheet.rows)))
    ]
    names = {sheet.cell(row, column) for row in range(block.first, block.last + 1) for column in (block.left,)}
    return 2 * sum(map(bool, rows)) >= len(rows) and any("ambient" in row for row in rows) and len(names) == len(rows)


def _stated_once(table: Profiles, roles: Roles) -> frozenset[str]:
    """The columns that name each group only in its first row."""
    schema, found = table.schema, set()
    readings = [table[column] for column, role in roles.items() if role.key in schema.measured]
    for column, role in roles.items():
        cells = table[column].cells
        if not schema.has(role.key) or all(cells) or not cells:
            continue
        first = next((place for place in range(len(cells)) if any(own.cells[place] for own in readings)), 0)
        once = any(cells[: first + 1]) and not any(upper and upper == lower for upper, lower in pairwise(cells))
        if once and schema[role.key].kind is Kind.LABEL:
            found.add(role.key)
        elif (
            once
            and schema.compares
            and not table.sheet.is_data
            and role.key not in (*schema.measured, "added_load", "adjustment", "excluded")
        ):
            starts = [place for place, cell in enumerate(cells) if cell]
            sizes = {b - a for a, b in pairwise([*starts, len(cells)])}
            is_regular = (
                1 not in sizes
                and (len(sizes) == 1 or not table.is_whole)
                and (len(starts) > 1 or (len(cells) > 2 and role.key not in ("reference", "correction")))
            )
            if is_regular or any(
                role.key != "reference" and starts == _starts(table[c])
                for c, other in roles.items()
                if other.key in ("range", "nominal", "function") and c != column
            ):
                found.add(role.key)
    return frozenset(found)


def _starts(profile: Profile) -> list[int]:
    return [
        place for place, cell in enumerate(profile.cells) if cell and (not place or cell != profile.cells[place - 1])
    ]
