"""Tells a sheet's own means and totals from its readings."""

import re
from functools import cache

from engine.files.sheets.layout import Layout
from engine.files.sheets.sheet import Sheet
from engine.table import Kind, Schema

_MEAN = r"((grand|overall|общее) )?(mean|average|avg|средн(ее|ие|\.)|ср\.( ?знач\w*\.?)?|x̄|х̄|x.?bar)"
_OTHER = (
    r"(sub|grand )?total|sum|r?sd|std\.?( ?dev\w*\.?)?|st\.? ?dev\.?|standard deviation|median|variance|bias"
    r"|(assigned|certified|consensus) value|медиана|дисперсия|размах|стандартное отклонение|итого|всего|сумма|ско"
    r"|смещение|(приписанное|аттестованное) значение"
)
# A label must say nothing else, for SD-101 may be a serial number and “средний” a level.
_STATISTIC = re.compile(rf"{_MEAN}( .*)?|({_OTHER})( ?\(.*\)| (of|for|over|per|по|за|для) .*)?", re.IGNORECASE)
_OPENING = re.compile(rf"({_MEAN}|{_OTHER}|средн\w+)(?!\w)", re.IGNORECASE)
# Elsewhere these are labels, as Max is of a load.
_AFTER_ANOTHER = re.compile(
    r"s|n|u|k|cv.*|min\w*\.?|max\w*\.?|range|count|.* value|мин\w*\.?|макс\w*\.?|.* значение", re.IGNORECASE
)


def summary_rows(sheet: Sheet, schema: Schema, layout: Layout) -> set[int]:
    """The rows under the header whose first cell, or one of whose labels, calls them a mean or a total."""
    labels = [column for column, role in layout.roles.items() if schema[role.key].kind is Kind.LABEL]
    worded = {column for column, role in layout.roles.items() if schema[role.key].kind is not Kind.NUMBER}
    whole = re.compile(schema.totals, re.IGNORECASE) if schema.totals else _STATISTIC

    @cache
    def says_so(text: str, is_label: bool) -> bool:
        return bool(whole.fullmatch(text.rstrip(":= ")) or (not is_label and _OPENING.match(text)))

    rows = list(range(layout.first, len(sheet.rows)))
    found: set[int] = set()
    for column in labels:
        cells = sheet.column(column, rows)
        if said := {text for text in set(cells) if says_so(text, True)}:
            found.update(row for row, text in zip(rows, cells, strict=True) if text in said)
    before = -1
    for row in rows:
        if not (cells := sheet.rows[row]):
            continue
        if not cells[0][:1].isdigit():
            column, text = next(((column, cell) for column, cell in enumerate(cells) if cell), (0, ""))
            if says_so(text, column in worded) or (before in found and _AFTER_ANOTHER.fullmatch(text)):
                found.add(row)
        before = row
    return found
