"""What becomes of imported readings: each later change keeps the old value, its time and the operator's name."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from engine.document.blocks import Cell, Listing
from engine.document.phrasing import whole
from engine.frozen import frozen
from engine.i18n import _, ngettext
from engine.study.cells import entered
from engine.study.table import Column, Edit, Kind, Schema, Source, Table
from engine.text.dates import now

_TOLD_ELSEWHERE = ("excluded", "adjustment", "link")


@frozen
class Difference:
    cells: list[tuple[int, str, str, str]]  # a row of the later table, a column, and the old and the new text
    gone: list[int]  # rows of the earlier table
    moved: Callable[[int], int]  # where an earlier row stands now


def difference(before: Table, after: Table) -> Difference:
    """Rows were either changed in their places, or only inserted, or only deleted."""
    keys = [key for key in {**before.columns, **after.columns} if key not in _TOLD_ELSEWHERE]
    pairs = [(row, row) for row in range(max(len(before), len(after)))] if len(before) != len(after) else None
    if pairs is None:
        changed = [key for key in keys if before.column(key) != after.column(key)]
        cells = [
            (row, key, old, new)
            for key in changed
            for row, (old, new) in enumerate(zip(before.column(key), after.column(key), strict=True))
            if old != new
        ]
        return Difference(sorted(cells, key=lambda cell: cell[0]), [], lambda row: row)
    old_rows, new_rows = (list(zip(*map(table.column, keys), strict=True)) for table in (before, after))
    gone, places = list[int](), {}
    if (kept := _places(old_rows, new_rows)) is not None:
        places = dict(enumerate(kept))
        pairs = [(-1, row) for row in sorted(set(range(len(after))) - set(kept))]
    elif (kept := _places(new_rows, old_rows)) is not None:
        places, pairs = {old: new for new, old in enumerate(kept)}, []
        gone = [row for row in range(len(before)) if row not in places]
    cells = [
        (row, key, old, after.cell(row, key))
        for earlier, row in pairs
        for key in keys
        if (old := before.cell(earlier, key) if earlier >= 0 else "") != after.cell(row, key)
    ]
    return Difference(cells, gone, lambda row: places.get(row, row))


def _places(few: Sequence[object], many: Sequence[object]) -> list[int] | None:
    """Where each of the few stands among the many, if they all do, in their order."""
    others = iter(enumerate(many))
    found = [next((place for place, other in others if other == own), -1) for own in few]
    return None if -1 in found else found


def with_edits(source: Source, before: Table, after: Table, schema: Schema, operator: Callable[[], str]) -> Source:
    """Limits or uncertainties that are typed in, where the sheet had none, change nothing that was imported."""
    if not source.name or before is after:
        return source
    found = difference(before, after)
    gone = set(found.gone)
    edits = [own if own.gone else replace(own, row=found.moved(own.row), gone=own.row in gone) for own in source.edits]
    if found.cells or gone:
        stamp, keys = (now(), operator()), [key for key in before.columns if key not in _TOLD_ELSEWHERE]
        read = {role[1] for recipe in source.recipes for role in recipe.roles}
        typed = {key for group in schema.settings if read and read.isdisjoint(group) for key in group}
        edits += [Edit(*cell, *stamp) for cell in found.cells if cell[1] not in typed]
        edits += [
            Edit(row, key, old, "", *stamp, True)
            for row in found.gone
            for key in keys
            if (old := before.cell(row, key))
        ]
    return replace(source, edits=tuple(edits), retyped=_is_retyped(after, edits, schema))


def as_read(edits: Sequence[Edit]) -> dict[tuple[int, str], str]:
    """What each cell that was edited held at the import."""
    return {(own.row, own.column): own.old for own in reversed(edits) if not own.gone}


def _is_retyped(table: Table, edits: Sequence[Edit], schema: Schema) -> bool:
    """Whether no reading is the file's. A zero that was left as it stood says nothing of where it came from."""
    first, keys = as_read(edits), schema.measured or [own.key for own in schema.columns if own.kind is Kind.NUMBER]
    kept = (text for key in keys for row, text in enumerate(table.column(key)) if first.get((row, key), text) == text)
    return any(own.column in keys and own.old for own in edits) and not any(text.strip("0.-") for text in kept)


def source_text(source: Source) -> str:
    if source.retyped:
        return _("typed in by hand")
    count = len({(own.row, own.column, own.gone) for own in source.edits})
    edited = ngettext("{name}, with {count} cell edited since", "{name}, with {count} cells edited since", count)
    return edited.format(name=source.name, count=count) if count else source.name


def fingerprint(source: Source) -> str:
    if source.retyped or not source.digest:
        return ""
    return _("SHA-256 {digest}, read on {time}").format(digest=source.digest, time=source.time)


def edits_table(title: str, source: Source, columns: Sequence[Column]) -> Iterator[Listing]:
    known, edits = {column.key: column for column in columns}, source.edits

    def column(index: int) -> Column:
        return known.get(edits[index].column) or Column(edits[index].column, edits[index].column)

    def new(index: int) -> Cell:
        is_deletion = edits[index].gone and not edits[index].new
        return _("row deleted") if is_deletion else entered(column(index), edits[index].new) or "—"

    found: list[tuple[str, Callable[[int], Cell]]] = [
        (_("Row"), lambda i: whole(edits[i].row + 1)),
        (_("Column"), lambda i: _(column(i).title)),
        (_("Was"), lambda i: entered(column(i), edits[i].old) or "—"),
        (_("Became"), new),
        (_("Time"), lambda i: edits[i].time),
        (_("Operator"), lambda i: edits[i].operator),
    ]
    if edits:
        yield Listing("edits", title, len(edits), found)
