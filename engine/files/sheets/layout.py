"""Where a table lies in a sheet and what its columns mean: what detection proposes and the user may correct."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.sheet import Sheet
from engine.i18n import _
from engine.table import Kind, Schema


@dataclass(frozen=True)
class Role:
    """What a column of the sheet holds."""

    key: str
    series: str = ""  # the series to which all its cells belong, such as the rising one
    header_is: str = ""  # the label column that its header fills, where each instrument has a column

    def title(self, schema: Schema) -> str:
        title = _(schema[self.key].title)
        if self.series:
            return f"{title}, {schema[schema.series].shown(self.series)}"
        if self.header_is:
            return _("{title}; the header is its “{label}”").format(title=title, label=_(schema[self.header_is].title))
        return title


@dataclass(frozen=True)
class Layout:
    """Rows and columns count from zero. The header's rows stand directly above `first`."""

    first: int
    last: int
    header_rows: int
    roles: Mapping[int, Role] = field(default_factory=dict)
    decimal: DecimalMark | None = None  # None: the sheet must show it
    fill_down: frozenset[str] = frozenset()  # keys of columns in which a blank repeats the cell above
    contested: tuple[int, ...] = ()  # columns that claim one role, among which the user must choose


def keys_in(roles: Mapping[int, Role]) -> set[str]:
    """The table's columns that these roles fill, from their cells or from their headers."""
    return {key for role in roles.values() for key in (role.key, role.header_is)}


def possible_roles(schema: Schema) -> list[Role]:
    roles = []
    for column in schema.columns:
        roles.append(Role(column.key))
        if column.repeats and schema.series:
            roles += [Role(column.key, choice.key) for choice in schema[schema.series].choices]
        if column.key == schema.reading:
            labels = [other for other in schema.columns if other.kind is Kind.LABEL and not other.choices]
            roles += [Role(column.key, header_is=label.key) for label in labels]
    return roles


def header_lines(sheet: Sheet, first: int, count: int) -> list[list[str]]:
    """The header's texts for each column, top down. A text that spans columns is given to each."""
    top = max(0, first - count)
    width = max((len(sheet.rows[row]) for row in range(top, min(first, len(sheet.rows)))), default=0)
    spanned = max((merge.right + 1 for merge in sheet.merges if top <= merge.top < first), default=0)
    if spanned > width:
        width = min(spanned, sheet.width)
    grid = [[sheet.cell(row, column) for column in range(width)] for row in range(top, first)]
    for merge in sheet.merges:
        if top <= merge.top < first:
            for column in range(merge.left + 1, min(merge.right + 1, width)):
                grid[merge.top - top][column] = sheet.cell(merge.top, merge.left)
    # Text files lose their merges: a blank above a filled cell continues a heading that has its own sub-heading.
    for upper, lower in pairwise(grid):
        for column in range(1, width):
            if not sheet.merges and not upper[column] and lower[column] and lower[column - 1]:
                upper[column] = upper[column - 1]
    return [[" ".join(line[column].split()) for line in grid if line[column]] for column in range(width)]


def differing_lines(headers: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
    """Each line, top down, in which these headers are not all the same."""
    return [line for line in zip_longest(*headers, fillvalue="") if len(set(line)) > 1]
