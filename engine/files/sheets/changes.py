"""What differs between a study's table and its source as it is now."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Sequence
from itertools import takewhile
from operator import eq

from engine.document.blocks import Cell, Listing
from engine.frozen import frozen
from engine.i18n import _
from engine.study.cells import entered
from engine.study.table import Column, Kind, Schema, Table
from engine.text.numerals import parse


@frozen
class Changes:
    table: Table  # the new one, with what the user added to the rows that are still there
    listing: Listing


def changes(
    old: Table, new: Table, schema: Schema, read: Collection[str], origin: Callable[[int, str], str]
) -> Changes:
    """`read` are the keys of the sheet's columns; `origin` tells where a cell of the new table stands in it.

    A column that the sheet lacks was filled in by the user. It stays with its row, except that an exclusion does
    not pass to a changed reading.
    """
    present = [c for c in schema.columns if c.key != "repeat" and (old.has(c.key) or new.has(c.key))]
    compared = [c for c in present if new.has(c.key) or {c.key, *c.replaces} & set(read)]
    own, naming = [c for c in present if c not in compared], [c for c in compared if _names_a_row(c, schema)]
    before, after = _rows(old, compared), _rows(new, compared)
    old_names, new_names = _rows(old, naming), _rows(new, naming)
    pairs = _paired(before, after, _unmoved(before, after, named_alike=all(map(eq, old_names, new_names))))
    pairs = _paired(old_names, new_names, pairs)

    def said(table: Table, row: int, columns: Sequence[Column]) -> str:
        return " · ".join(filter(None, (entered(c, table.cell(row, c.key)) for c in columns)))

    lines: list[list[Cell]] = []
    kept = []
    for now in range(len(new)):
        was = pairs.get(now)
        if was is None:
            lines.append([origin(now, ""), said(new, now, naming), _("new row"), "", said(new, now, compared)])
            continue
        differing = [c for c, one, other in zip(compared, before[was], after[now], strict=True) if one != other]
        lost = [c for c in own if differing and c.kind is Kind.REMARK and old.cell(was, c.key)]
        kept += [(now, c.key, old.cell(was, c.key)) for c in own if c not in lost]
        lines += [
            [origin(now, c.key), said(new, now, naming), _(c.title), said(old, was, [c]), said(new, now, [c])]
            for c in (*differing, *lost)
        ]
    gone = sorted(set(old.filled_rows()) - set(pairs.values()))
    lines += [["", said(old, was, naming), _("not in the file"), said(old, was, present), ""] for was in gone]
    order = [pairs[now] for now in sorted(pairs)]
    if order != sorted(order):
        lines.append(["", "", _("the order of the rows"), "", ""])
    headers = [_("Where"), _("Row"), _("What"), _("In the study"), _("In the file")]
    return Changes(new.with_cells(kept), Listing.of("changes", _("Changes"), headers, lines))


def _names_a_row(column: Column, schema: Schema) -> bool:
    return column.kind is Kind.LABEL or (bool(schema.measured) and column.key in schema.grouping)


def _unmoved(before: Sequence[object], after: Sequence[object], *, named_alike: bool) -> dict[int, int]:
    """The rows that are known by their place, so that equal readings do not trade what the user typed beside them.

    These are all the rows if some cells were corrected where they stand, and otherwise the unchanged head and tail.
    """
    head = len(list(takewhile(bool, map(eq, before, after))))
    tail = len(list(takewhile(bool, map(eq, reversed(before[head:]), reversed(after[head:])))))
    shared, unchanged = min(len(before), len(after)), sum(map(eq, before, after))
    if named_alike and unchanged >= max(head + tail, shared / 2) and Counter(before) != Counter(after):
        return {row: row for row in range(shared)}
    return {row: row for row in range(head)} | {len(after) - n: len(before) - n for n in range(1, tail + 1)}


def _rows(table: Table, columns: Sequence[Column]) -> list[tuple[object, ...]]:
    def value(column: Column, row: int) -> object:
        text = table.cell(row, column.key)
        number = parse(text) if column.kind is Kind.NUMBER else None
        return text if number is None else number

    return [tuple(value(column, row) for column in columns) for row in range(len(table))]


def _paired(before: Sequence[object], after: Sequence[object], pairs: dict[int, int]) -> dict[int, int]:
    """The old row of each new one: these pairs, and among the rest those that are equal, wherever they stand."""
    waiting: dict[object, deque[int]] = defaultdict(deque)
    for row in sorted(set(range(len(before))) - set(pairs.values())):
        waiting[before[row]].append(row)
    return pairs | {row: waiting[key].popleft() for row, key in enumerate(after) if row not in pairs and waiting[key]}
