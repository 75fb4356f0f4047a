"""Pointing at rows and columns from the command line, as the user does in the import dialog."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.profiles import headers_in, named
from engine.files.sheets.roles.layout import IGNORED, Layout, Plan, Question, Role, possible_roles
from engine.files.sheets.sheet import Merge
from engine.files.sheets.understand import laid_out, selection, with_layout, with_said
from engine.i18n import _, listing
from engine.problems import UserError
from engine.study.table import Schema

_IGNORE = "ignore"


def with_rows(plan: Plan, text: str, schema: Schema) -> Plan:
    """Only these rows of the file are data. Several tables may lie among them."""
    ends, count = re.fullmatch(r"\s*(\d{0,9})\s*[:-]\s*(\d{0,9})\s*", text), len(plan.sheet.rows)
    first, last = (int(ends[1] or 1) - 1, min(int(ends[2] or count), count) - 1) if ends else (0, -1)
    if not 0 <= first <= last:
        raise UserError(_("--rows: give FIRST:LAST, between 1 and {count}.").format(count=count))
    touched = [
        own for own in plan.layouts if own.area.top <= last and first <= own.area.bottom and own.block.header_rows
    ]
    tables = [own for own in touched if own.is_complete(schema)] or touched[:1] * (len(touched) == 1)
    plan = replace(plan, layouts=tuple(replace(own, used=False, chosen=True) for own in plan.layouts))
    if not tables:
        return with_layout(plan, selection(plan.sheet, Merge(first, 0, last, plan.sheet.width - 1), schema), schema)
    for own in tables:
        area = replace(own.area, top=first, bottom=last)
        if len(tables) > 1:
            area = replace(area, top=max(first, own.area.top), bottom=min(last, own.area.bottom))
        if not own.sheet.across and own.block.first <= area.top:  # rows that start inside a table keep its header
            layout = replace(
                laid_out(plan.sheet, replace(own.block, first=area.top, last=area.bottom), schema), chosen=True
            )
        else:
            layout = selection(plan.sheet, area, schema, across=own.sheet.across or None)
        plan = with_layout(plan, layout, schema)
    return plan


def with_columns(plan: Plan, options: Sequence[str], schema: Schema) -> Plan:
    """Each option is ROLE=COLUMN. It holds for every table that has the header, and a letter for the best of them."""
    wanted = [(_role(option, schema), option.partition("=")[2].strip()) for option in options]
    if not plan.layouts:
        return plan
    turned = all(name.isdecimal() for _role, name in wanted)
    order = sorted(range(len(plan.layouts)), key=lambda index: not plan.layouts[index].used)
    for index in order:
        layout = plan.layouts[index]
        if layout.chosen and not layout.used:
            continue
        ways = (
            [layout, selection(plan.sheet, layout.area, schema, across=not layout.sheet.across)]
            if turned or (not layout.is_complete(schema) and layout.area.bottom - layout.area.top < 100)
            else [layout]
        )
        for own in ways:
            if all(found := [_columns(own, name, schema) for _role, name in wanted]):
                headers = headers_in(own.sheet, own.block, schema)
                said = {
                    column: replace(role, series=role.series or headers[column].series)
                    if role.key and schema.has(role.key) and schema[role.key].repeats
                    else role
                    for (role, _name), columns in zip(wanted, found, strict=True)
                    for column in columns
                }
                plan = plan if own is layout else with_layout(plan, own, schema, index)
                return with_said(
                    plan, next(n for n, each in enumerate(plan.layouts) if each.area == own.area), said, schema
                )
    layout = plan.layouts[order[0]]
    headers = headers_in(layout.sheet, layout.block, schema)
    name = next((name for _role, name in wanted if not _columns(layout, name, schema)), wanted[0][1])
    text = _("--column: there is no column “{name}”. The table has {seen}.")
    raise UserError(text.format(name=name, seen=named(layout.sheet, headers, headers)))


def advice(layout: Layout, question: Question, schema: Schema) -> str:
    """The question's columns with their first cells, and the options that answer it."""
    sheet, headers = layout.sheet, headers_in(layout.sheet, layout.block, schema)
    row = next(iter(shape_of(sheet).body(layout.block).rows), layout.block.first)
    ways = [
        " ".join(f"--column {_word(role)}={sheet.column_name(column)}" for column, role in answer.said.items())
        for answer in question.answers
    ]
    text = _("See {columns}, from cell {cell} on. Give {options}.")
    return text.format(
        columns=named(sheet, headers, question.columns),
        cell=sheet.address(row, question.columns[0]),
        options=listing(ways, 12, _(", or ")),
    )


def _word(role: Role) -> str:
    return ":".join(filter(None, (role.key or _IGNORE, role.series, role.header_is)))


def _role(option: str, schema: Schema) -> Role:
    word, equals, name = option.partition("=")
    roles = {_word(role): role for role in possible_roles(schema)}
    roles |= {
        f"{word}:{role.header_is}": replace(roles[word], header_is=role.header_is)
        for word in list(roles)
        if roles[word].series and roles[word].key == schema.reading
        for role in possible_roles(schema)
        if role.header_is
    }
    found = roles.get(word.strip()) or roles.get(word.strip().casefold().replace("-", "_"))
    if not equals or not name.strip() or found is None:
        text = _("--column: give ROLE=COLUMN, and not “{option}”. The roles are {roles}.")
        raise UserError(text.format(option=option, roles=", ".join(word for word in roles if ":" not in word)))
    return found or IGNORED


def _columns(layout: Layout, name: str, schema: Schema) -> list[int]:
    """By its whole header, by that without its unit, by one line of it, or else by its letter."""
    headers, wanted = headers_in(layout.sheet, layout.block, schema), " ".join(name.split())
    for fold in (str, str.casefold):
        for texts in (
            lambda h: [h.whole],
            lambda h: [h.text],
            lambda h: [*h.written, *(line.text for line in h.lines)],
        ):
            found = [column for column, header in headers.items() if fold(wanted) in map(fold, texts(header))]  # type: ignore[no-untyped-call]
            if found and not (len(wanted) == 1 and fold is not str):
                return found
    return [column for column in headers if layout.sheet.column_name(column) == wanted.upper()]
