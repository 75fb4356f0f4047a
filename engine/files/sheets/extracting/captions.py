"""What the captions of several tables, or of a table's sections, say of the rows under them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.files.sheets.evidence.blocks import shape_of
from engine.files.sheets.evidence.families import tags_of
from engine.files.sheets.evidence.headers import header_of
from engine.files.sheets.evidence.profiles import heard_by, series_of
from engine.files.sheets.evidence.titles import stated_in
from engine.files.sheets.roles.layout import Layout, Plan, keys_in
from engine.files.sheets.roles.stated_load import is_only_a_load
from engine.study.table import Schema

_DEEPEST = 4
_LEADING_NUMBER = re.compile(
    r"^(?:(?:table|таблица|tabelle|tabla|tableau)\s*)?(?:№\s*)?\d+(?:\.\d+)*[.)]?\s+(?:[-–—]\s*)?(?=[^\W\d]{3})",
    re.IGNORECASE,
)


@dataclass
class Section:
    """Rows of one table under one caption."""

    layout: Layout
    rows: list[int]
    lines: list[list[str]]  # the filled cells of each row of its caption
    constants: dict[str, str] = field(default_factory=dict)
    unit: str = ""
    is_repeat: bool = False  # its caption only counts


def sections_of(plan: Plan, rows: Sequence[list[int]], schema: Schema) -> list[Section]:
    """`rows` are those that each used table reads."""
    above = [_above(layout, plan) for layout in plan.used]
    if len(above) > 1:  # the first table's caption stands under the sheet's title
        first_row = plan.used[0].area.top
        depth = max(
            (len(lines) for lines, own in zip(above, plan.used, strict=True) if own.area.top != first_row), default=1
        )
        above = [lines[-depth:] if depth else [] for lines in above]
    sections = []
    for layout, read, lines in zip(plan.used, rows, above, strict=True):
        sheet, block = layout.sheet, layout.block
        captions, stack, fresh = set(shape_of(sheet).body(block).captions), list[list[str]](), list[list[str]]()
        base = lines if len(above) > 1 else []
        if captions and read and min(captions) > read[0]:
            stack, base = lines[-1:], base[:-1]  # the first section's caption stands above the header
        sections.append(
            Section(layout, [] if captions else read, base + stack if captions or len(above) > 1 else lines[-1:])
        )
        for row in sorted({*read, *captions}) if captions else ():
            if row in captions:
                fresh.append([cell for cell in sheet.rows[row][block.left : block.right + 1] if cell])
                continue
            if fresh:
                stack, fresh = stack[: max(0, len(stack) - len(fresh))] + fresh, []
                sections.append(Section(layout, [], base + stack))
            sections[-1].rows.append(row)
    sections = [section for section in sections if section.rows]
    for section in sections:  # such a line gives the reference value, and names no condition
        if any(role.at and role.at.starts for role in section.layout.roles.values()):
            section.lines = [cells for cells in section.lines if not is_only_a_load(" ".join(cells))]
    _label(sections, schema)
    return sections


def _above(layout: Layout, plan: Plan) -> list[list[str]]:
    """The nearest rows of text over a table."""
    area, sheet = layout.area, plan.sheet
    others = [own.area for own in plan.layouts if own is not layout and (own.used or own.block.header_rows)]
    floor = max(
        (o.bottom + 1 for o in others if o.bottom < area.top and o.left <= area.right and area.left <= o.right),
        default=0,
    )
    left = max(
        (o.right + 1 for o in others if o.right < area.left and o.top <= area.bottom and area.top <= o.bottom),
        default=0,
    )
    lines: list[list[str]] = []
    for row in range(area.top - 1, max(floor, area.top - 2 * _DEEPEST) - 1, -1):
        if cells := [cell for cell in sheet.rows[row][left : area.right + 1] if cell]:
            lines.insert(0, cells)
        elif lines:
            break
    return lines[-_DEEPEST:]


def _label(sections: list[Section], schema: Schema) -> None:
    depth = max((len(section.lines) for section in sections), default=0)
    texts = [
        [""] * (depth - len(own.lines)) + [" ".join(" ".join(cells).split()) for cells in own.lines] for own in sections
    ]
    heard = heard_by(schema) | {"ambient", "serial"}
    headers = [
        header_of([_LEADING_NUMBER.sub("", line) for line in lines], heard, series_of(schema), listed_only=True)
        for lines in texts
    ]
    for section, header in zip(sections, headers, strict=True):
        section.unit = "" if header.has("ambient", "range") or header.unit == "%" else header.unit
    if len(sections) < 2 or not depth:
        return
    naming = ("instrument", "tested", "serial", "position", "condition", "range", "function", *schema.label_meanings)
    tags = tags_of(headers, ("repeat", "direction"), naming, lenient=schema.compares)
    is_paired = len({tag.series for tag in tags} - {""}) > 1  # “Off-centre loading” is no rising series
    for section, header, tag, lines in zip(sections, headers, tags, texts, strict=True):
        taken = keys_in(section.layout.roles) | {schema.series for role in section.layout.roles.values() if role.series}
        if tag.series and (is_paired or not tag.label) and schema.series not in taken:
            section.constants[schema.series] = tag.series
        section.is_repeat = not tag.label and any(header.has("repeat") for header in headers)
        label = tag.label or ("" if section.is_repeat or not tag.repeat else header.text)
        if tag.series and tag.label and not is_paired:
            label = _LEADING_NUMBER.sub("", lines[-1]) if tag.depth == 1 and label.split()[0] in lines[-1] else label
        if not label:
            continue
        if not schema.compares:
            needed = [key for keys in schema.required[:1] for key in keys if key not in taken]
            section.constants[next(iter(needed), schema.caption if schema.caption not in taken else "")] = label
            continue
        facts = {
            key: text
            for cells in section.lines
            for key, text in stated_in(cells)
            if key in ("serial", "range") and key not in taken
        }
        section.constants |= facts
        if not facts or tag.depth > len(facts) or len(tag.words) > 3:
            key = (
                "function"
                if tag.meanings & {"function", "quantity"} and "ambient" not in tag.meanings
                else schema.caption
            )
            section.constants["group" if key in taken else key] = label.rstrip(":")
