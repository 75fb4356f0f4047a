"""What the words in a table's own columns say of its instruments: inspections, failures and the sheet's verdicts."""

from collections import defaultdict
from collections.abc import Iterator

from engine.files.sheets.evidence.checks_table import TICKS
from engine.files.sheets.evidence.profiles import headers_in
from engine.files.sheets.evidence.requirements import (
    Stated,
    What,
    answer_in_column,
    is_from_the_centre,
    is_inspection,
    limit_from_centre,
)
from engine.files.sheets.extracting.extraction import Extraction
from engine.files.sheets.numbers import DASHES, is_number, unit_in
from engine.files.sheets.roles.layout import Layout
from engine.study.table import Schema
from engine.text.vocabulary import vocabulary

_WORST_FIRST = (What.FAILED, What.ADVERSE, What.UNFIT, What.REMARKED, What.OPEN, What.PASSED)
_MOST_TEXTS = 200  # in a column of answers


def stated_inside(layout: Layout, rows: list[int], found: Extraction, schema: Schema) -> Iterator[Stated]:
    """Each instrument's worst answer in each column that has no role."""
    sheet, owners = layout.sheet, dict[int, str]()
    for column, header in headers_in(sheet, layout.block, schema).items():
        if (role := layout.roles.get(column)) and role.key not in ("", "group"):
            continue
        cells = sheet.column(column, rows)
        for size in dict.fromkeys(filter(None, cells)) if is_from_the_centre(header.whole) else ():
            unit = header.unit * (is_number(size) and not unit_in(size))
            yield from limit_from_centre([header.whole, f"{size} {unit}"], layout.area.top)
        texts = [text for text in dict.fromkeys(cells) if text[:1].isalpha() and not is_number(text)][:_MOST_TEXTS]
        meaning = {text: what for text in texts if (what := answer_in_column(header.whole, text))}
        if vocabulary().means(header.whole, "note"):
            yield from (Stated(What.NOTED, header.whole, own, layout.area.top) for own in texts if own not in meaning)
        if is_inspection(header.whole):
            others = set(cells) - meaning.keys() - DASHES - {""}
            meaning |= {text: What.PASSED if text in TICKS else What.OPEN for text in others}
        if not meaning:
            continue
        owners = owners or _owners(layout, found)
        answers: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for row, cell in zip(rows, cells, strict=True):
            answers[owners.get(row, "")] += [(_WORST_FIRST.index(meaning[cell]), cell)] if cell in meaning else []
        worst = {serial: min(own) for serial, own in answers.items() if own}
        if is_inspection(header.whole):
            worst = {serial: worst.get(serial, (_WORST_FIRST.index(What.OPEN), "—")) for serial in answers}
        if {_WORST_FIRST[rank] for rank, _text in worst.values()} == {What.PASSED}:
            worst = {"": min(worst.values())}
        for serial, (rank, text) in worst.items():
            label = header.whole or sheet.column_name(column)
            yield Stated(_WORST_FIRST[rank], f"{label} ({serial})" if serial else label, text, layout.area.top)


def _owners(layout: Layout, found: Extraction) -> dict[int, str]:
    """The serial number of each of the sheet's rows that is of one instrument."""
    serials: dict[int, set[str]] = defaultdict(set)
    for row, origin, serial in zip(found.rows, found.origins, found.table.column("serial"), strict=False):
        if origin.sheet is layout.sheet:
            serials[row].add(serial)
    return {row: min(own) for row, own in serials.items() if len(own) == 1}
