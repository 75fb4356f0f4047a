"""What is to be said of every row, column and block that an import does not read."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import combinations, takewhile

from engine.files.sheets.evidence.arithmetic import follows
from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.check_rows import without_checks
from engine.files.sheets.evidence.profiles import Profiles, headers_in, named
from engine.files.sheets.evidence.requirements import is_from_the_centre, is_inspection
from engine.files.sheets.evidence.titles import CORRECTION, Fact
from engine.files.sheets.numbers import is_number, unit_in
from engine.files.sheets.roles.gauge import disagreements
from engine.files.sheets.roles.layout import Layout, Plan
from engine.files.sheets.roles.own_limit import under_own_limits
from engine.files.sheets.sheet import Merge, Sheet
from engine.files.sheets.understand import states_conditions
from engine.i18n import in_quotes
from engine.study.remarks import Remark
from engine.study.table import Kind, Schema
from engine.text.vocabulary import vocabulary

_HARMLESS = frozenset(
    (
        *("ambient", "temperature", "date", "mean", "scatter", "total", "error", "difference", "hysteresis"),
        *("number", "upper", "lower", "range", "uncertainty", "u", "expanded"),
    )
)


def remarks_on(
    plan: Plan,
    schema: Schema,
    read: Sequence[list[int]],
    facts: Sequence[Fact],
    inspected: Set[int],
    beside: Sequence[Merge],
) -> list[Remark]:
    """`read` are the rows of each table that is used, and `inspected` those that were taken as requirements."""
    remarks = [
        remark
        for layout, rows in zip(plan.used, read, strict=True)
        for remark in _in_table(plan, layout, schema, rows, inspected)
    ]
    remarks += [Remark("unread-correction", in_quotes(fact.text, 60)) for fact in facts if fact.key == CORRECTION]
    return [remark for remark in (*remarks, *_outside(plan, schema, inspected, beside)) if remark.items]


def rows_outside(plan: Plan) -> list[int]:
    """The rows with numbers that no table holds, and that are no part of the title block.

    A label with its value is a title or a caption above or between the tables, and anywhere if it has a colon.
    """
    sheet, shape, areas = plan.sheet, shape_of(plan.sheet), [layout.area for layout in plan.layouts if is_table(layout)]
    used = [layout.area for layout in plan.used]
    whole = [area for area in areas if area.left == 0 and area.right >= sheet.width - 1]
    starts = {area.top: area.bottom for area in whole}
    found, row = [], 0
    while row < len(sheet.rows):
        if row in starts:
            row = starts[row] + 1
            continue
        covered = sum((1 << area.right + 1) - (1 << area.left) for area in areas if area.top <= row <= area.bottom)
        if numbers := shape.numbers[row] & ~covered:
            texts = shape.texts[row] & ~covered
            labelled = bool(texts) and texts & -texts < numbers & -numbers and numbers.bit_count() <= texts.bit_count()
            opening = sheet.cell(row, (texts & -texts).bit_length() - 1)
            if not (labelled and (opening.endswith((":", "=")) or any(row <= area.bottom for area in used))):
                found.append(row)
        row += 1
    return found


def is_table(layout: Layout) -> bool:
    """Further checks are lines around the tables, however many of them stand together."""
    block = layout.block
    if layout.used:
        return True
    is_shaped = layout.is_wide or (block.header_rows > 0 and block.last > block.first and len(block.columns) > 2)
    return is_shaped and without_checks(layout.sheet, replace(block.area, top=block.first)).bottom >= block.first


def unread_columns(layout: Layout, rows: list[int]) -> list[int]:
    findings = layout.findings
    known = {column for column, role in layout.roles.items() if role.key} | findings.derived | findings.counters
    return [column for column in layout.block.columns if column not in known and any(layout.sheet.column(column, rows))]


def _is_requirement(header: str) -> bool:
    return is_inspection(header) or is_from_the_centre(header)


def _is_label(cell: str) -> bool:
    """A header may hold whole numbers, and figures with their units."""
    return not is_number(cell) or cell.isdecimal() or bool(unit_in(cell))


def quoted(sheet: Sheet, row: int, most: int = 30) -> str:
    return f"{sheet.row_name(row)} ({in_quotes(' '.join(filter(None, sheet.rows[row])), most)})"


def _in_table(plan: Plan, layout: Layout, schema: Schema, rows: list[int], inspected: Set[int]) -> Iterator[Remark]:
    sheet, block, findings = layout.sheet, layout.block, layout.findings
    headers, body = headers_in(sheet, block, schema), shape_of(sheet).body(block)
    yield from findings.remarks
    yield from (question.doubt for question in findings.questions if question.doubt)
    if findings.checked:
        yield from disagreements(Profiles(sheet, block, schema, plan.decimal, whole=True), findings)
    mains = sum(1 << c for c, role in layout.roles.items() if role.key in ("reference", *schema.measured))
    numbers = shape_of(sheet).numbers
    lost = [row for row in block.header[1:] if numbers[row] & mains and not all(map(_is_label, sheet.rows[row]))]
    yield Remark.of("unread-rows", [quoted(sheet, row) for row in lost if numbers[row] >> block.left & 1])
    asked = {column for question in findings.questions for column in question.columns}
    asked |= {column for column, header in headers.items() if schema.compares and _is_requirement(header.whole)}
    unread = [named(sheet, headers, [column]) for column in unread_columns(layout, rows) if column not in asked]
    yield Remark.of("columns-not-read", unread)
    skipped = [row for row in range(block.header.stop, block.first) if any(sheet.rows[row])]
    passed_over = sorted({*body.rows} - {*rows} - inspected) if len(rows) < len(body.rows) else []
    numbering = [row for row in body.repeated if 0 < numbers[row].bit_count() < 5]  # 1, 2, 3 could be a reading
    yield Remark.of("rows-passed-over", [quoted(sheet, row) for row in skipped + passed_over + numbering])
    yield Remark.of("hidden-rows", [sheet.row_name(row) for row in rows if row in sheet.hidden_rows])
    yield Remark.of(
        "hidden-columns",
        [named(sheet, headers, [c]) for c, role in layout.roles.items() if role.key and c in sheet.hidden_columns],
    )
    first = layout.roles.get(block.left)
    if not (first and schema.has(first.key) and schema[first.key].kind is Kind.NUMBER):
        worded = list(takewhile(lambda row: re.match(r"[^\W\d]", sheet.cell(row, block.left)), reversed(rows)))[::-1]
        others = [cell for cell in sheet.column(block.left, rows[: len(rows) - len(worded)][-200:]) if cell]
        if len(others) > 1 and all(map(str.isdecimal, others)):
            yield Remark.of("unlike-row", [quoted(sheet, row) for row in worded])


def _outside(plan: Plan, schema: Schema, inspected: Set[int], beside: Sequence[Merge]) -> Iterator[Remark]:
    sheet, shape = plan.sheet, shape_of(plan.sheet)
    by_user = any(layout.chosen and layout.said for layout in plan.used)
    apart = under_own_limits(plan.layouts, schema)
    tables: dict[str, list[str]] = {"tables-left-out": [], "tables-not-read": [], "unread-readings": []}
    for layout in (layout for layout in plan.layouts if not layout.used and is_table(layout)):
        area = layout.area
        if area.bottom > area.top and inspected >= {*range(area.top + 1, area.bottom + 1)}:  # all but a header
            continue
        suspect = not layout.chosen and (layout in apart or _may_matter(layout, plan, schema, lenient=by_user))
        tables["unread-readings" if suspect else "tables-left-out" if layout.chosen else "tables-not-read"].append(
            str(layout.area)
        )
    lists = (own for own in plan.layouts if schema.compares and not (own.used or own.chosen or is_table(own)))
    tables["unread-readings"] += [str(own.area) for own in lists if _holds_repeats(own, plan, schema)]
    yield from (Remark.of(code, areas) for code, areas in tables.items())
    rows = rows_outside(plan)
    # A row with a number in each of a table's main columns, and no label, may be a reading that has strayed.
    mains = [
        sum(1 << column for column, role in own.roles.items() if role.key in (*schema.measured, "reference"))
        for own in plan.used
        if not own.sheet.across and not own.chosen
    ]
    strays = [
        row
        for row in rows
        if any(main and shape.numbers[row] & main == main for main in mains) and not shape.texts[row]
    ]
    for own in (own for own in plan.used if not own.sheet.across and not own.chosen):
        # So may a row right under a table, with words for its first figure.
        row, read = own.block.last + 1, [c for c, role in own.roles.items() if role.key in schema.measured]
        if row in rows and row not in strays and not _is_harmless(sheet, row):
            others = [c for c in own.roles if shape.numbers[row - 1] >> c & 1][1:]
            strays += [row] * (bool(read and others) and all(shape.numbers[row] >> c & 1 for c in others))
    if any(own.sheet.across and not own.chosen for own in plan.used):  # there every reading's row has a label
        idle = [own.area for own in plan.layouts if not (own.used or own.chosen or states_conditions(own))]
        near = [area for area in idle if any(abs(area.top - own.area.bottom) < 2 for own in plan.used)]
        loose = sorted({*rows, *(row for area in near for row in range(area.top, area.bottom + 1))})
        strays += [row for row in loose if shape.numbers[row].bit_count() > 2 and not _is_harmless(sheet, row)]
    turned = [(row, own) for own in plan.used if own.sheet.across for row, role in own.roles.items() if role.key]
    cut = {row: [*_cut_off(plan, own, row, beside)] for row, own in turned}
    cut = {row: columns for row, columns in cut.items() if any(shape.numbers[row] >> own & 1 for own in columns)}
    yield Remark.of("unread-readings", [sheet.address(row, own) for row, columns in cut.items() for own in columns])
    whole = {row for own in beside for row in range(own.top, own.bottom + 1)} - {*cut}
    strays = [row for row in strays if row not in whole and row not in cut]
    yield Remark.of("unread-rows", [quoted(sheet, row) for row in strays])
    named_already = {*strays, *inspected, *whole}
    yield Remark.of("rows-outside", [quoted(sheet, row, 90) for row in rows[:200] if row not in named_already])


def _cut_off(plan: Plan, layout: Layout, row: int, beside: Sequence[Merge]) -> Iterator[int]:
    """The cells that no table reads in a row of one whose points run across, short of a label after a gap."""
    sheet, shape, area = plan.sheet, shape_of(plan.sheet), layout.area
    read = [*beside, *(own.area for own in plan.used)]
    for column in range(len(sheet.rows[row]) if row < len(sheet.rows) else 0):
        if column > area.right and shape.texts[row] >> column & 1 and not sheet.cell(row, column - 1):
            return
        is_joined = column >= area.left or not sheet.rows[row][column : area.left].count("")
        if is_joined and sheet.cell(row, column) and not any(own.holds(row, column) for own in read):
            yield column


def _holds_repeats(layout: Layout, plan: Plan, schema: Schema) -> bool:
    """Whether it has several figures that are nearly equal, as the readings of one thing are."""
    table = Profiles(layout.sheet, layout.block, schema, plan.decimal).all.values()
    if any(own.is_dated or own.header.has("date", "serial") for own in table):  # a history, or a list of standards
        return False
    is_measured = any(own.unit or not all(map(float.is_integer, own.present)) for own in table)
    columns = [own.values for own in table if is_measured]
    for line in (*columns, *zip(*columns, strict=True)):
        values = sorted(own for own in line if own is not None)
        if any(0 < high - low <= abs(high) / 50 for low, high in zip(values, values[2:], strict=False)):
            return not states_conditions(layout)
    return False


def _may_be_checks(layout: Layout, plan: Plan) -> bool:
    """Whether each row under the readings is a name and two bare figures, which may be a result and its limit."""
    block, sheet = layout.block, layout.sheet
    if block.header_rows or sheet.across or len(block.columns) != 3 or block.top < plan.used[0].area.bottom:
        return False
    shape, rows = shape_of(sheet), shape_of(sheet).body(block).rows
    return all(shape.numbers[row] >> block.left == 0b110 and shape.texts[row] >> block.left & 1 for row in rows)


def _is_harmless(sheet: Sheet, row: int) -> bool:
    """Whether a row's label calls it something other than a reading."""
    said = vocabulary().said(next(filter(None, sheet.rows[row])), _HARMLESS | {"indication", "reference"})
    return bool(said & _HARMLESS) and (bool(said & {"mean", "scatter"}) or said <= _HARMLESS)


def _may_matter(layout: Layout, plan: Plan, schema: Schema, *, lenient: bool) -> bool:
    """Whether a table that is not read looks like readings, or holds corrections."""
    if states_conditions(layout):
        return False
    table = Profiles(layout.sheet, layout.block, schema, plan.decimal)
    numeric = [own for own in table.all.values() if own.is_numeric and len(own.present) > 1 and not own.counts_rows][
        :20
    ]
    if not schema.compares:
        return layout.is_complete(schema) and layout.findings.understood > 0 and not lenient
    is_worded = any(own.header.has("correction", "indication") for own in numeric)
    return (
        is_worded
        or _may_be_checks(layout, plan)
        or _holds_repeats(layout, plan, schema)
        or any(follows(one, other) and len(set(one.present)) > 1 for one, other in combinations(numeric, 2))
    )
