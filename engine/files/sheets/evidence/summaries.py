"""Tells a sheet's own means and totals from its readings, by their labels and by their arithmetic."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.sheet import Sheet
from engine.study.table import Schema
from engine.text.numerals import parse
from engine.text.vocabulary import FILLER, vocabulary

_STATISTICS = frozenset(("mean", "scatter", "total", "difference"))
# Elsewhere these are labels, as Max is of a load.
_AFTER_ANOTHER = frozenset(("count", "lower", "upper", "range", "scatter", "k", "value", "error", "hysteresis"))
_UNDER_ALL = frozenset(("error", "hysteresis", "uncertainty", "mpe", "limit"))
_AGGREGATE = re.compile(r"\b(AVERAGE|SUM|MEDIAN|STDEV[.\w]*|MAX|MIN)\(\$?([A-Z]+)\$?\d+:\$?\2\$?\d+\)")


def summary_rows(sheet: Sheet, block: Block, schema: Schema, rows: list[int]) -> set[int]:
    """Those among the rows that a label calls a statistic, or whose numbers are the mean or the sum of those above."""
    shape, stamp = shape_of(sheet), vocabulary().stamp
    span = (1 << block.right + 1) - (1 << block.left)
    numeric = shape.numeric_columns(block.first, min(block.last, len(sheet.rows) - 1), span)
    before_numbers = span & (numeric & -numeric) * 2 - 1 if numeric else span
    found: set[int] = set()
    # A remark at the right of a reading may say “mean”, and makes no summary of it.
    labelled = span & (1 << numeric.bit_length()) - 1 if numeric else span
    for column in (column for column in block.columns if labelled >> column & 1):
        worded = [row for row in rows if shape.texts[row] >> column & 1]
        cells, is_label = sheet.column(column, worded), not numeric >> column & 1
        said = {text for text in set(cells) if _says_so(text, is_label, schema.totals, stamp)}
        if schema.compares and not before_numbers >> column & 1:  # S is a unit there, and “mean power” a function
            said = {text for text in said if len(text) > 1 and vocabulary().means(text, *_STATISTICS, "value")}
            said = said if len(set(cells) - said) or not is_label else set()
        if said:
            found.update(row for row, text in zip(worded, cells, strict=True) if text in said)
    for before, row in pairwise(rows) if found and not schema.totals else ():
        opening = next((cell for cell in sheet.rows[row][block.left :] if cell), "")
        if before in found and (opening in ("u", "U") or vocabulary().means(opening, *_AFTER_ANOTHER)):
            found.add(row)
    for row in reversed(rows[-4:]) if schema.compares else ():  # “Largest error”, under the readings
        opening = next(filter(None, sheet.rows[row][block.left :]), "")
        named = vocabulary().said(opening, _UNDER_ALL)
        is_end = "mpe" not in named and vocabulary().said(opening, frozenset(("upper", "lower", "range")))  # a point
        is_limit = bool(named & {"mpe", "limit"}) and not is_end and (shape.numbers[row] & span).bit_count() == 1
        if row not in found and (not named - {"limit"} or shape.numbers[row] & numeric & -numeric) and not is_limit:
            break
        found.add(row)
    if schema.measured and len(rows) > 3 and rows[-1] not in found and shape.texts[rows[-1]] & before_numbers:
        columns = [column for column in block.columns if shape.numbers[rows[-1]] & numeric & 1 << column]
        if columns and _sums_up(sheet, rows[-1], [row for row in rows[:-1] if row not in found], columns):
            found.add(rows[-1])
    return found


@lru_cache(maxsize=4096)
def _says_so(text: str, is_label: bool, totals: str, _stamp: object) -> bool:
    """Among labels the words must say nothing else, for SD-101 may be a serial number and “Total Labs” a name."""
    heard = frozenset((totals, f"{totals}-of")) if totals else _STATISTICS | {"value"}
    words = vocabulary().words(re.sub(r"\(.*\)", "", text).rstrip(":= ") or text, heard | {FILLER})
    if totals:  # only symbols may follow: “expanded uncertainty of the standard” is a component
        if re.match(r"U\W*k ?=", text, re.IGNORECASE):
            return True
        return (
            bool(words) and totals in words[0].meanings and all(word.meanings or len(word.text) < 3 for word in words)
        )
    if not words or not words[0].meanings & _STATISTICS or (len(words[0].text) == 1 and is_label and text in "sS"):
        return False
    rest = [word for word in words[1:] if "value" not in word.meanings]
    return not is_label or not rest or "mean" in words[0].meanings or FILLER in rest[0].meanings


def _sums_up(sheet: Sheet, row: int, above: Sequence[int], columns: list[int]) -> bool:
    """A reading may equal the mean of the others by chance. It does not have more digits than any of them."""
    if any(_AGGREGATE.search(sheet.formulas.get((row, column), "")) for column in columns):
        return True
    telling = False
    for column in columns:
        own = parse(sheet.cell(row, column))
        values = [value for other in above[-200:] if (value := parse(sheet.cell(other, column))) is not None]
        if own is None or len(values) < 3:
            return False
        places = [-int(value.as_tuple().exponent) for value in (own, *values)]
        total = sum(values, Decimal(0))
        is_mean = abs(float(own - total / len(values))) <= 0.5001 * 10.0 ** -places[0]
        if not is_mean and own != total:
            return False
        telling = telling or (places[0] > max(places[1:]) if is_mean else len(columns) > 1)
    return telling
