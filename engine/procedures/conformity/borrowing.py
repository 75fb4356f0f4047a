"""A balance's form gives the MPE beside its weighing test, and leaves it out of the tests at one load."""

from dataclasses import replace
from decimal import Decimal

from engine.procedures.conformity import columns
from engine.study.remarks import Remark
from engine.study.table import Imported
from engine.text.numerals import parse
from engine.text.vocabulary import vocabulary

_MPE = frozenset(("mpe", "limit"))


def with_borrowed_limits(imported: Imported) -> Imported:
    """A row takes the MPE of the same load, or the one that the nearest loads on both sides share."""
    table = imported.table
    given = [column for column in (*columns.LIMIT_COLUMNS, columns.UNIT, columns.SERIAL) if table.has(column.key)]
    if imported.facts.get("kind") != "balance" or given != [columns.MPE]:
        return imported
    captions = {text for own in (columns.CONDITION, columns.GROUP) for text in set(table.column(own.key))}
    if any(key.startswith("mpe") for key in imported.stated) or any(vocabulary().said(own, _MPE) for own in captions):
        return imported  # a table has a limit of its own
    rows = list(zip(map(parse, table.column(columns.REFERENCE.key)), table.column(columns.MPE.key), strict=True))
    listed = {(load, limit) for load, limit in rows if load is not None and limit}

    def limit_at(load: Decimal) -> str:
        below = max((own for own, _limit in listed if own <= load), default=None)
        above = min((own for own, _limit in listed if own >= load), default=None)
        limits = {limit for own, limit in listed if own in (below, above)}
        return limits.pop() if len(limits) == 1 and None not in (below, above) else ""

    found = {row: own for row, (load, limit) in enumerate(rows) if load and not limit and (own := limit_at(load))}
    if not found:
        return imported
    loads = list(dict.fromkeys(table.cell(row, columns.REFERENCE.key) for row in found))
    filled = table.with_cells((row, columns.MPE.key, limit) for row, limit in found.items())
    return replace(imported, table=filled, source=imported.source.noting(Remark.of("limits-borrowed", loads)))
