"""What differs between a study's table and its source as it is now."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest

from engine.document import Cell, Listing
from engine.i18n import _
from engine.numerals import parse
from engine.phrasing import entered, whole
from engine.table import Kind, Schema, Table

_MOST_MATCHED = 3000  # rows; matching more would take too long, so they are compared in their order


@dataclass(frozen=True)
class Changes:
    table: Table  # the new one, with the exclusions of the rows that are as they were
    listing: Listing


def changes(old: Table, new: Table, schema: Schema) -> Changes:
    reason = next((column.key for column in schema.columns if column.kind is Kind.REMARK), "")
    ignored = {"repeat", "" if new.has(reason) else reason}
    columns = [c for c in schema.columns if (old.has(c.key) or new.has(c.key)) and c.key not in ignored]

    def rows(table: Table) -> list[tuple[object, ...]]:
        cells = [
            list(map(_value, table.column(c.key))) if c.kind is Kind.NUMBER else table.column(c.key) for c in columns
        ]
        return list(zip(*cells, strict=True))

    def said(table: Table, row: int) -> str:
        return " · ".join(filter(None, (shown(table, row, index) for index in range(len(columns)))))

    def shown(table: Table, row: int, index: int) -> str:
        return entered(columns[index], table.cell(row, columns[index].key))

    before, after = rows(old), rows(new)
    lines: list[list[Cell]] = []
    kept = []
    for was, now in _matched(before, after):
        excluded = was is not None and reason in ignored and old.cell(was, reason)
        if was is None or now is None:
            lines += [] if now is None else [[whole(now + 1), _("new row"), "", said(new, now)]]
            lines += [] if was is None else [[whole(was + 1), _("row removed"), said(old, was), ""]]
        elif before[was] == after[now]:
            kept += [(now, reason, excluded)] if excluded else []
        else:
            lines += [
                [whole(now + 1), _(c.title), shown(old, was, i), shown(new, now, i)]
                for i, c in enumerate(columns)
                if before[was][i] != after[now][i]
            ]
            lines += [[whole(now + 1), _(schema[reason].title), excluded, ""]] if excluded else []
    return Changes(
        new.with_cells(kept),
        Listing.of("changes", _("Changes"), [_("Row"), _("What"), _("In the study"), _("In the file")], lines),
    )


def _value(text: str) -> object:
    number = parse(text)
    return text if number is None else number


def _matched(
    before: list[tuple[object, ...]], after: list[tuple[object, ...]]
) -> Iterator[tuple[int | None, int | None]]:
    most = min(len(before), len(after))
    start = next((row for row in range(most) if before[row] != after[row]), most)
    end = next((back for back in range(most - start) if before[~back] != after[~back]), most - start)
    yield from zip(range(start), range(start), strict=True)
    old, new = range(start, len(before) - end), range(start, len(after) - end)
    if max(len(old), len(new)) > _MOST_MATCHED:
        yield from zip_longest(old, new)
    else:
        for _edit, a, b, c, d in SequenceMatcher(
            None, before[old.start : old.stop], after[new.start : new.stop], autojunk=False
        ).get_opcodes():
            yield from zip_longest(old[a:b], new[c:d])
    yield from zip(range(old.stop, len(before)), range(new.stop, len(after)), strict=True)
