"""The wording for a table whose points run across. It is read turned, so its columns are the sheet's rows."""

import re

from engine.i18n import N_, _

_OPPOSITE = {"column": "row", "row": "column", "Column": "Row", "Row": "Column", "above it": "at its left"}
_SIDE = re.compile(r"(?<![{\w-])([Cc]olumn|[Rr]ow|above it)(?=s?\b)")
_TURNED = frozenset(
    (
        N_("Not read, being no readings: sheet column {items}."),
        N_("Outside the table, and not read, though it looks like a reading: sheet column {items}."),
        N_("Read as a reading, though it is not numbered like the rest: sheet column {items}."),
        N_("Hidden in the sheet, but read: row {items}."),
        N_("Hidden in the sheet, but read: column {items}."),
        N_("An empty cell repeats the one at its left in row {items}."),
        N_("Not read: row {items}."),
        N_("Row {items} was read as “{title}”."),
        N_("Row {items} tells readings apart, so they are not averaged."),
        N_("Row {items} holds numbers that were not read, and may change the result."),
        N_("Row {items} was not read, though it tells apart readings that are pooled."),
        N_("Row {items} keeps readings apart, though it may only count their repeats."),
        N_("Row {items} was taken as a standard uncertainty, though it may be expanded."),
        N_("The table has no indications, and the set values in row {items} were taken for them."),
        N_("The lower limits in row {items} are above zero, and may lack their minus sign."),
        N_("Row {items} may name a unit that is not known, and was taken to be in the other row's unit."),
        N_("The arrows in row {items} run against the order of the readings."),
        N_("Rows {items} were pooled as repeats, though they differ far more than repeats do."),
        N_("Row {items} comes first and was taken as rising, though its arrow points down."),
        N_("Rows {items} do not follow each other as a reference and an indication do."),
        N_("The errors in row {items} have the opposite sign: the reference and the indication may be swapped."),
        N_("Rows {columns} are all “{title}”. Keep one of them."),
        N_("Rows {columns} are all “{title}”. If one is a limit on something else, say which: {roles}."),
        N_(
            "Rows {columns} stand under different headings, and would be pooled as repeats. Read each heading as a "
            "label."
        ),
        N_("Row {columns} gives “{title}” for the whole column, but other rows give it for one series."),
        N_("Which uncertainty does row {column} hold?"),
        N_("Does row {column} only count the repeats?"),
        N_("What is the per cent in row {column} taken of?"),
        N_("Is row {column} what the instrument showed, or was set to?"),
        N_("Which row holds the standard's values? The other is then the instrument's."),
        N_("Are rows {columns} repeats of one thing?"),
        N_("Is row {column} the rising series, with the load or the input going up?"),
        N_("Which row is “{title}”?"),
        N_("What does row {column} hold?"),
    )
)


def worded(text: str, *, across: bool) -> str:
    """The translation of a text about a table's rows or columns, as they lie in the sheet."""
    turned = _SIDE.sub(lambda side: _OPPOSITE[side[0]], text) if across else text
    return _(turned if turned in _TURNED else text)
