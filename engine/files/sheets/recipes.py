"""How a sheet was read, kept so that it, or the next sheet with the same headers, can be read alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.evidence.check_rows import without_checks
from engine.files.sheets.evidence.headers import header_grid
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.roles.layout import IGNORED, UNIT, Layout, Plan, Role, Roles
from engine.files.sheets.sheet import Merge, Sheet
from engine.files.sheets.understand import SEARCHED_ROWS, laid_out, understand, with_layout, with_use
from engine.study.table import Recipe, Schema


def _header(sheet: Sheet, rows: range, columns: range) -> tuple[str, ...]:
    texts = [" ".join(filter(None, lines)).casefold() for lines in zip(*header_grid(sheet, rows, columns), strict=True)]
    while texts and not texts[-1]:
        texts.pop()
    return tuple(texts)


def _header_of(layout: Layout) -> tuple[str, ...]:
    return _header(layout.sheet, layout.block.header, layout.block.columns)


def _form(header: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, header))


def recipes_of(plan: Plan, schema: Schema) -> list[Recipe]:
    """One for each form of table that is read. It is `corrected` where the user has had a say."""
    found: dict[tuple[str, ...], Recipe] = {}
    for layout in plan.used:
        header, block = _header_of(layout), layout.block
        if _form(header) in found:
            continue
        alike = [other for other in plan.layouts if _form(_header_of(other)) == _form(header)]
        natural = _natural(layout)
        # A question that is still open is asked again, and its doubt stays.
        asked = {
            column for question in layout.findings.questions for answer in question.answers for column in answer.said
        }
        found[_form(header)] = Recipe(
            header,
            block.header_rows,
            tuple((c, role.key, role.series, role.header_is) for c, role in layout.roles.items() if c not in asked),
            tuple(sorted(layout.fill_down)),
            plan.decimal.value if plan.decimal else "",
            corrected=bool(layout.said) or (layout.chosen and natural is None),
            rows=block.last + 1 - block.first if natural and block.last < natural.last else 0,
            skipped=block.first - block.header.stop,
            across=layout.sheet.across,
            tables=()
            if all(other.used for other in alike)
            else tuple(n for n, other in enumerate(alike) if other.used),
        )
    return list(found.values())


def _natural(layout: Layout) -> Block | None:
    """The block that shape alone finds under the same header."""
    return next(
        (
            block
            for block in shape_of(layout.sheet).blocks
            if block.header == layout.block.header
            and block.left <= layout.block.right
            and layout.block.left <= block.right
        ),
        None,
    )


def recalled(recipes: Sequence[Recipe], sheet: Sheet, schema: Schema, *, same_file: bool = False) -> Plan | None:
    """The sheet's plan with these recipes applied, the first before the others; None if it has none of their headers.

    What the user said of the decimal mark, the rows and the tables holds only for the file that it was said of.
    """
    known = {column.key for column in schema.columns} | {IGNORED.key, UNIT.key}
    plan, taken, words = None, list[Merge](), _opening_words(sheet) if recipes else set()
    for recipe in recipes:
        if not any(recipe.header) or any({key, label} - known for _column, key, _series, label in recipe.roles):
            continue
        if not {word for text in recipe.header for word in text.split()[:1]} & words:
            continue
        for place, layout in enumerate(_matches(recipe, sheet, schema, same_file=same_file)):
            if layout.is_complete(schema) and layout.area not in taken:
                used = not (same_file and recipe.tables) or place in recipe.tables
                plan = plan or understand(sheet, schema)
                plan = with_layout(plan, replace(layout, used=used, chosen=True), schema)
                taken.append(layout.area)
                decimal = next(
                    (mark for mark in DecimalMark if same_file and mark.value == recipe.decimal), plan.decimal
                )
                plan = replace(plan, decimal=decimal)
    return plan and replace(plan, layouts=tuple(with_use(plan.layouts, schema)))


def _opening_words(sheet: Sheet) -> set[str]:
    """Enough to pass quickly over the mappings of other forms."""
    return {
        word
        for cells in sheet.rows[:SEARCHED_ROWS]
        for cell in cells[:SEARCHED_ROWS]
        for word in cell.casefold().split()[:1]
    }


def _matches(recipe: Recipe, sheet: Sheet, schema: Schema, *, same_file: bool) -> Iterator[Layout]:
    blocks = shape_of(sheet).blocks
    places = [(sheet, block) for block in blocks if block.header_rows == recipe.header_rows]
    if recipe.across:
        areas = (block.area for block in blocks[:SEARCHED_ROWS] if block.last - block.top < SEARCHED_ROWS)
        turned = [sheet.turned(without_checks(sheet, area) if schema.compares else area) for area in areas]
        places = [(own, block) for own in turned for block in shape_of(own).blocks]
    found = [
        (own, block, said)
        for own, block in places
        if (said := _moved(recipe, _header(own, block.header, block.columns)))
    ]
    for own, block, said in found or _searched(recipe, sheet):
        if same_file:
            first = block.first + recipe.skipped
            block = replace(
                block, first=first, last=min(block.last, first + recipe.rows - 1) if recipe.rows else block.last
            )
        layout = laid_out(own, block, schema, said)
        yield replace(layout, fill_down=layout.fill_down | set(recipe.fill_down), said=said if recipe.corrected else {})


def _searched(recipe: Recipe, sheet: Sheet) -> Iterator[tuple[Sheet, Block, Roles]]:
    """A header that the user pointed at need not be one that shape finds."""
    spanned = [column for column, text in enumerate(recipe.header) if text]
    for top in range(0 if recipe.across else min(SEARCHED_ROWS, len(sheet.rows))):
        rows = range(top, top + recipe.header_rows)
        for columns in (range(spanned[0], spanned[-1] + 1), range(min(sheet.width, SEARCHED_ROWS))):
            if said := _moved(recipe, _header(sheet, rows, columns)):
                below = (
                    block.last
                    for block in shape_of(sheet).blocks
                    if block.last >= rows.stop and block.left <= max(said) and min(said) <= block.right
                )
                yield (
                    sheet,
                    Block(
                        top,
                        len(rows),
                        rows.stop,
                        next(below, len(sheet.rows) - 1),
                        min(columns.start, *said),
                        max(columns.stop - 1, *said),
                    ),
                    said,
                )
                return


def _moved(recipe: Recipe, header: tuple[str, ...]) -> Roles:
    """The recipe's roles at the places of their headers; empty if a column that was read is gone."""
    if _form(header) == _form(recipe.header) and len(header) - header.index(_form(header)[0]) == len(
        recipe.header
    ) - recipe.header.index(_form(header)[0]):
        shift = header.index(_form(header)[0]) - recipe.header.index(_form(header)[0])
        return {column + shift: Role(key, series, label) for column, key, series, label in recipe.roles}
    roles = {}
    for column, key, series, label in recipe.roles:
        text = recipe.header[column] if column < len(recipe.header) else ""
        old, new = ([place for place, own in enumerate(texts) if own == text] for texts in (recipe.header, header))
        if text and len(old) == len(new):
            roles[new[old.index(column)]] = Role(key, series, label)
        elif key:
            return {}
    return roles
