"""A sheet with a column of divisors, in which a “value” may be a ± figure and “u” a finished contribution."""

import math
import re
from dataclasses import replace

from engine.i18n import N_
from engine.numerals import parse, split_suffix
from engine.procedures.budget import columns
from engine.procedures.budget.columns import Given
from engine.table import Imported, Remark, Table

_ROOT = re.compile(r"(?:√|sqrt)\s*\(?(\d+)\)?")
_ROUNDING = 0.05  # of the sheet's own figures


def _number(table: Table, row: int, key: str, usual: float = math.nan) -> float:
    text = table.cell(row, key).strip()
    if root := _ROOT.fullmatch(text):
        return math.sqrt(int(root[1]))
    number = parse(split_suffix(text.lstrip("±"))[0])
    return usual if number is None else abs(float(number))


def without_divisors(imported: Imported) -> Imported:
    """The sheet's own arithmetic shows what its columns mean. Either way, the user is told."""
    table, key = imported.table, columns.DIVISOR.key
    rows = [row for row in range(len(table)) if _number(table, row, key) > 0]
    cleared = [(row, key, "") for row in range(len(table))]
    if not rows:
        return replace(imported, table=table.with_cells(cleared))

    def all_follow(*, weighted: bool) -> bool:
        def follows(row: int) -> bool:
            u = (
                _number(table, row, "value")
                / _number(table, row, key)
                * (_number(table, row, "sensitivity", 1) if weighted else 1)
            )
            return math.isclose(u, _number(table, row, "u"), rel_tol=_ROUNDING)

        return len(rows) == len(table.filled_rows()) and all(map(follows, rows))

    if all_follow(weighted=True) or all_follow(weighted=False):
        remark = N_(
            "The sheet's values are ± figures, and were divided by its divisors. Its column of u was not needed."
        )
        for row in rows:
            size, k = table.cell(row, "value").lstrip("±"), f"{_number(table, row, key):.10g}"
            cleared += [
                (row, "value", ""),
                (row, "u", ""),
                (row, "size", size),
                (row, "given", Given.EXPANDED.value),
                (row, "k", k),
            ]
    else:
        remark = N_("The sheet's divisors were not applied. Check that each size is given in the right way.")
        cleared += [
            (row, "k", f"{_number(table, row, key):.10g}")
            for row in rows
            if table.cell(row, "expanded") and not table.cell(row, "k")
        ]
        if not any(table.cell(row, "u") or table.cell(row, "half_width") for row in rows):
            return replace(imported, table=table.with_cells(cleared))
    source = replace(imported.source, notes=(*imported.source.notes, Remark(remark)))
    return replace(imported, table=table.with_cells(cleared), source=source)
