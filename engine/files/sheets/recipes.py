"""How a sheet was read, kept so that it, or the next sheet with the same header, can be read alike."""

from dataclasses import replace

from engine.files.sheets.detect import SEARCHED_ROWS, detect, is_complete, with_roles
from engine.files.sheets.layout import Layout, Role, header_lines
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.sheet import Sheet
from engine.table import Recipe, Schema


def _header(sheet: Sheet, first: int, count: int) -> tuple[str, ...]:
    return tuple(" ".join(lines).casefold() for lines in header_lines(sheet, first, count))


def recipe_of(sheet: Sheet, layout: Layout) -> Recipe:
    return Recipe(
        _header(sheet, layout.first, layout.header_rows),
        layout.header_rows,
        tuple((column, role.key, role.series, role.header_is) for column, role in layout.roles.items()),
        tuple(sorted(layout.fill_down)),
        layout.decimal.value if layout.decimal else "",
    )


def applied(recipe: Recipe, sheet: Sheet, schema: Schema, *, same_file: bool = False) -> Layout | None:
    """The layout under the recipe's header, wherever that now stands; None if the sheet has no such header.

    An answer about the decimal mark holds only for the file that it was given for.
    """
    roles = {column: Role(*role) for column, *role in recipe.roles}
    known = {column.key for column in schema.columns} | {""}
    if not any(recipe.header) or any({role.key, role.header_is} - known for role in roles.values()):
        return None
    for first in range(recipe.header_rows, min(SEARCHED_ROWS, len(sheet.rows)) + 1):
        if _header(sheet, first, recipe.header_rows) == recipe.header:
            layout = with_roles(sheet, schema, Layout(first, len(sheet.rows) - 1, recipe.header_rows, roles))
            decimal = next((mark for mark in DecimalMark if same_file and mark.value == recipe.decimal), None)
            return (
                replace(layout, decimal=decimal, fill_down=layout.fill_down | set(recipe.fill_down))
                if is_complete(layout, schema)
                else None
            )
    return None


def is_worth_keeping(sheet: Sheet, layout: Layout, schema: Schema) -> bool:
    """Whether the user has corrected what would be found anyway."""
    found = detect(sheet, schema)
    return layout.header_rows > 0 and (found.roles, found.first, found.fill_down) != (
        layout.roles,
        layout.first,
        layout.fill_down,
    )
