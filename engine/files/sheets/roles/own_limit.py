"""Tables whose captions hold them to a limit of their own, so that the MPE of the other tables is not theirs."""

import re
from collections.abc import Sequence

from engine.files.sheets.evidence.profiles import Profiles
from engine.files.sheets.roles.layout import Layout, keys_in
from engine.study.table import Schema
from engine.text.vocabulary import vocabulary
from engine.units.exact import is_convertible

_REQUIRING = frozenset(("shall", "at-most", "at-least", "mpe"))
_SIZE = r"\s?\d[\d.,]*\s*[^\s\d/]*"
_UNEVEN = re.compile(rf"(?<!\w)(?:[-−–]{_SIZE}\s*/\s*\+|\+{_SIZE}\s*/\s*[-−–])\s?\d")


def under_own_limits(layouts: Sequence[Layout], schema: Schema) -> list[Layout]:
    """Those whose limit is uneven, or is on another quantity than the rest measure. None, if there is no rest."""
    tables = [own for own in layouts if own.findings.understood and own.is_complete(schema)]
    if not schema.compares or len(tables) < 2:
        return []
    bound = [own for own in tables if _states_a_limit(_caption(own)) and not _has_limits(own)]
    rest = [own for own in tables if own not in bound][:20] if bound else []
    units = {_unit(own, schema) for own in rest}

    def is_apart(layout: Layout) -> bool:
        unit = _unit(layout, schema)
        is_other = bool(unit) and all(own and not is_convertible(unit, own) for own in units)
        return is_other or bool(_UNEVEN.search(_caption(layout)))

    return [own for own in bound if rest and is_apart(own)]


def _caption(layout: Layout) -> str:
    sheet, block = layout.sheet, layout.block
    if sheet.across:
        return " ".join(sheet.caption[-2:-1])  # the last is the table's own first row
    return " ".join(sheet.lines_above(block.top, block.left, block.right)[-1:])


def _states_a_limit(caption: str) -> bool:
    """A plain “tolerance ±1 %” is an MPE, and is weighed against the sheet's others."""
    said = vocabulary().said(caption, _REQUIRING | {"ambient"})
    is_an_mpe = "mpe" in said and "±" in caption
    is_required = bool(said & _REQUIRING and re.search(r"\d", caption)) and "ambient" not in said
    return bool(_UNEVEN.search(caption)) or (is_required and not is_an_mpe and bool(said - {"mpe"}))


def _has_limits(layout: Layout) -> bool:
    return any(key.startswith(("mpe", "reading_")) for key in keys_in(layout.roles))


def _unit(layout: Layout, schema: Schema) -> str:
    table = Profiles(layout.sheet, layout.block, schema, None)
    units = (table[column].unit for column, role in layout.roles.items() if role.key in ("reference", "indication"))
    return next(filter(None, units), "")
