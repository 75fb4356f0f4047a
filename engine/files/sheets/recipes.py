"""How a sheet was read, kept so that it, or the next sheet with the same headers, can be read alike."""

from dataclasses import replace

from engine.files.sheets.detect import SEARCHED_ROWS, detect, is_complete, with_roles, with_rows
from engine.files.sheets.headers import parse_header
from engine.files.sheets.layout import Layout, Role, header_lines, keys_in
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
    """The layout under the recipe's headers, wherever they now stand; None if the sheet lacks one that was read.

    What the user said of the decimal mark and of the last row holds only for the file that it was said of.
    """
    known = {column.key for column in schema.columns} | {""}
    if not any(recipe.header) or any({key, label} - known for _column, key, _series, label in recipe.roles):
        return None
    for first in range(recipe.header_rows, min(SEARCHED_ROWS, len(sheet.rows)) + 1):
        if roles := _moved(recipe, _header(sheet, first, recipe.header_rows)):
            roles = dict(sorted((_added(recipe, sheet, schema, first, roles) | roles).items()))
            layout = with_roles(sheet, schema, Layout(first, len(sheet.rows) - 1, recipe.header_rows, roles))
            decimal = next((mark for mark in DecimalMark if same_file and mark.value == recipe.decimal), None)
            layout = replace(layout, decimal=decimal, fill_down=layout.fill_down | set(recipe.fill_down))
            if same_file and recipe.rows:
                layout = replace(layout, last=min(layout.last, first + recipe.rows - 1))
            return layout if is_complete(layout, schema) else None
    return None


def _moved(recipe: Recipe, header: tuple[str, ...]) -> dict[int, Role]:
    """The recipe's roles at the places of their headers."""
    if header == recipe.header:
        return {column: Role(*role) for column, *role in recipe.roles}
    roles = {}
    for column, *role in recipe.roles:
        text = recipe.header[column] if column < len(recipe.header) else ""
        old, new = ([place for place, own in enumerate(texts) if own == text] for texts in (recipe.header, header))
        if not text or len(old) != len(new):
            return {}
        roles[new[old.index(column)]] = Role(*role)
    return roles


def _added(recipe: Recipe, sheet: Sheet, schema: Schema, first: int, roles: dict[int, Role]) -> dict[int, Role]:
    """New columns that are understood, and either have a role of their own or are one more repeat."""
    texts = _header(sheet, first, recipe.header_rows)
    if set(texts) <= set(recipe.header):
        return {}
    names = [parse_header(lines, schema).name for lines in header_lines(sheet, first, recipe.header_rows)]
    taken = keys_in(roles)
    series = {(role, names[column]) for column, role in roles.items()}
    found = with_rows(sheet, schema, first, recipe.header_rows).roles
    return {
        column: role
        for column, role in found.items()
        if texts[column] not in recipe.header and (role.key not in taken or (role, names[column]) in series)
    }


def is_worth_keeping(sheet: Sheet, layout: Layout, schema: Schema) -> bool:
    """Whether the user has corrected what would be found anyway."""
    found = detect(sheet, schema)
    return (found.roles, found.first, found.fill_down) != (layout.roles, layout.first, layout.fill_down)


def rows_chosen(sheet: Sheet, layout: Layout, schema: Schema) -> int:
    """How many rows are read if the user has ended the table early, and otherwise 0."""
    more = any(sheet.rows[layout.last + 1 :]) and with_roles(sheet, schema, layout).last > layout.last
    return layout.last + 1 - layout.first if more else 0
