"""What an import has to say of a sheet. It is kept with the study by its code, and worded for whoever reads it."""

import re
from collections.abc import Sequence

from engine.document.cautions import Caution, Place, Severity
from engine.frozen import frozen
from engine.i18n import N_, _
from engine.study.across import worded
from engine.study.doubts import doubt, note
from engine.study.fields import added

NOTES = {
    "rows-passed-over": N_("Not read, being no readings: sheet row {items}."),
    "rows-outside": N_("Outside the table, and not read: sheet row {items}."),
    "lines-not-used": N_("Nothing was taken from these lines around the table: sheet row {items}."),
    "sheet-remark": N_("The sheet's remarks did not bear on the verdict: {items}."),
    "hidden-rows": N_("Hidden in the sheet, but read: row {items}."),
    "hidden-columns": N_("Hidden in the sheet, but read: column {items}."),
    "filled-down": N_("An empty cell repeats the one above it in column {items}."),
    "empty-cells": N_("Empty, and so missing: cell {items}."),
    "columns-not-read": N_("Not read: column {items}."),
    "tables-left-out": N_("Left out by the user: cells {items}."),
    "tables-not-read": N_("Not read, being no readings: cells {items}."),
    "tables-apart": N_("These tables have the same points, and are judged apart: {items}."),
    "converted": N_("Converted exactly: {items}."),
    "read-as": N_("Column {items} was read as “{title}”."),
    "kept-apart": N_("Column {items} tells readings apart, so they are not averaged."),
    "sheet-not-read": N_("Not read, though it holds numbers: sheet {items}."),
    "unit-assumed": N_("The sheet's headers name no unit, so it was taken to be {items}."),
    "option-overridden": N_("The sheet has its own column, so {items} was used only where it is empty."),
    "levels-in-order": N_("The levels were nested in the order of their columns: {items}."),
    "divided": N_(
        "The sheet's values are ± figures, and were divided by its divisors. Its column of u was not needed."
    ),
    "condition-renamed": N_("The sheet's condition was given the programme's name: {items}."),
    "by-inputs": N_("The sheet's expected outputs agree with the characteristic, so its inputs are the references."),
    "stated-load": N_("A table has no column of reference values, and was read at the load above it: {items}."),
    "limits-borrowed": N_("Where a table gives no MPE, that of the other tables was taken, at these loads: {items}."),
    "limits-of-class": N_(
        "Where a table gives no MPE, it follows from the class and e as in the other tables, at these loads: {items}."
    ),
    "standard-not-taken": N_("The sheet gives {items} for the standard. The study's own uncertainty was kept."),
    "other": "{items}",
}
# How a sheet was read, where that says nothing of the result: a report leaves it to the annex on the method.
ROUTINE = frozenset(
    (
        *(
            "rows-passed-over",
            "rows-outside",
            "lines-not-used",
            "sheet-remark",
            "hidden-rows",
            "hidden-columns",
            "filled-down",
        ),
        *("columns-not-read", "tables-not-read", "converted", "read-as", "kept-apart", "by-inputs", "stated-load"),
    )
)
_SAY = N_("Import the sheet again and say what the column holds (on the command line: --column).")
_ROWS = N_("Import the sheet again and select the rows to read (on the command line: --rows).")
_COMPARE = N_("Correct the sheet, or import it again and check what each column holds.")
_GIVEN = N_("Check “Given as” and k in these rows.")
_INSPECT = N_("If it is a requirement, enter it among the inspections under the same name.")
_HYSTERESIS = (
    N_("The sheet states a limit on the hysteresis, which was not checked: {items}."),
    N_("Enter the limit (on the command line: --hysteresis)."),
)
DOUBTS = {
    "unread-numbers": (N_("Column {items} holds numbers that were not read, and may change the result."), _SAY),
    "unread-column": (N_("Column {items} was not read, and may change the result."), _SAY),
    "unread-labels": (N_("Column {items} was not read, though it tells apart readings that are pooled."), _SAY),
    "unread-readings": (N_("Cells {items} look like readings, and were not read."), _ROWS),
    "unread-rows": (N_("Outside the table, and not read, though it looks like a reading: sheet row {items}."), _ROWS),
    "unread-correction": (
        N_("The sheet states a correction that was not applied: {items}."),
        N_("Enter it in the column “Correction”, unless the readings include it."),
    ),
    "failed-inspection": (
        N_("The sheet records a check that was not passed, and the verdict leaves it out: {items}."),
        _INSPECT,
    ),
    "open-inspection": (
        N_("The sheet records a check whose answer was not understood: {items}."),
        _INSPECT,
    ),
    "adverse-remark": (
        N_("A remark in the sheet may tell of a defect: {items}."),
        N_("If it makes the instrument unfit, enter it as a failed inspection. Otherwise accept this doubt."),
    ),
    "sheet-says-unfit": (
        N_("The sheet's own verdict is adverse, and nothing that was checked here explains it: {items}."),
        N_("Find the requirement that it failed, and enter it. If the sheet is mistaken, accept this doubt."),
    ),
    "stated-mpe": (
        N_("The sheet states an MPE that was not understood, and may differ from the study's: {items}."),
        N_("Enter the sheet's MPE. If the study's is the right one, accept this doubt."),
    ),
    "stricter-mpe": (
        N_("By the MPE that the sheet's title block states, the verdict is worse."),
        N_("Enter the sheet's MPE. If the study's is the right one, accept this doubt."),
    ),
    "stated-steps": (
        N_("The sheet states several MPEs, and one was taken for all its readings: {items}."),
        N_("Give the MPE as steps over the range, or in a column."),
    ),
    "stated-hysteresis": _HYSTERESIS,
    "stated-hysteresis-mpe": _HYSTERESIS,
    "stated-spread": (
        N_("The sheet states a limit on the spread of the readings, which was not checked: {items}."),
        N_("Enter the limit (on the command line: --spread)."),
    ),
    "stated-error-range": (
        N_("The sheet states a limit on the range of the errors, which was not checked: {items}."),
        N_("Enter the limit (on the command line: --error-range)."),
    ),
    "stated-centre": (
        N_("The sheet states a limit on the difference from the centre, which was not checked: {items}."),
        N_("On the page “Rule”, limit the change from a base condition, and choose the centre as that."),
    ),
    "unknown-limit": (
        N_("The sheet states a limit that was not understood, and not checked: {items}."),
        N_("Enter it among the further checks of the page “Rule”, or judge it yourself and accept this doubt."),
    ),
    "unlike-limit": (
        N_("The sheet states a limit that could not be compared with the study's own: {items}."),
        N_("Compare the two. If the study's is the right one, accept this doubt."),
    ),
    "tables-pooled": (N_("Tables or sections that the sheet tells apart were pooled: cells {items}."), _ROWS),
    "repeats-or-not": (N_("Column {items} keeps readings apart, though it may only count their repeats."), _SAY),
    "which-uncertainty": (N_("Column {items} was taken as a standard uncertainty, though it may be expanded."), _SAY),
    "set-as-indication": (
        N_("The table has no indications, and the set values in column {items} were taken for them."),
        _SAY,
    ),
    "lower-above-zero": (
        N_("The lower limits in column {items} are above zero, and may lack their minus sign."),
        N_("Write each lower limit with its sign."),
    ),
    "unknown-unit": (
        N_("Column {items} may name a unit that is not known, and was taken to be in the other column's unit."),
        N_("Write the unit in its usual way, or add it to the vocabulary."),
    ),
    "points-missing": (
        N_("The sheet lacks a point or a direction of the template."),
        N_("Add the readings that are missing."),
    ),
    "other-limits": (
        N_("By the range and the limits that the sheet itself states, the verdict is not the template's."),
        N_("Import this file by itself."),
    ),
    "untried-limits": (
        N_("The range and the limits that the sheet itself states could not be tried: {items}."),
        N_("Import this file by itself."),
    ),
    "other-specimen": (
        N_("The sheet is of another specimen, No. {items}."),
        N_("Import this specimen's own sheet."),
    ),
    "arrows-reversed": (
        N_("The arrows in column {items} run against the order of the readings."),
        N_("Check the column “Direction”."),
    ),
    "hidden-sheet": (
        N_("Hidden, and not read, though it holds readings: sheet {items}."),
        N_("Import that sheet too (on the command line: --sheet)."),
    ),
    "unlike-row": (N_("Read as a reading, though it is not numbered like the rest: sheet row {items}."), _ROWS),
    "unlike-repeats": (
        N_("Columns {items} were pooled as repeats, though they differ far more than repeats do."),
        _SAY,
    ),
    "arrows": (
        N_("Column {items} comes first and was taken as rising, though its arrow points down."),
        N_("Import the sheet again and say which series is rising (on the command line: --column indication:up=B)."),
    ),
    "not-following": (N_("Columns {items} do not follow each other as a reference and an indication do."), _COMPARE),
    "sheet-disagrees": (
        N_("The sheet's own figures differ from those that its readings give: cell {items}."),
        _COMPARE,
    ),
    "sheet-sign": (
        N_("The errors in column {items} have the opposite sign: the reference and the indication may be swapped."),
        _COMPARE,
    ),
    "divisor-differs": (N_("The divisor is missing or differs from k, and k was used: {items}."), _GIVEN),
    "divisors-unused": (
        N_("The sheet's divisors were not applied. Check that each size is given in the right way."),
        _GIVEN,
    ),
    "total-as-component": (
        N_("Read as a component, though it equals the total of the rows above it: {items}."),
        N_("Delete the row if it is a total."),
    ),
}


@frozen
class Remark:
    """Field names and codes are the project file's format."""

    code: str
    items: str = ""
    title: str = ""
    fact: str = added("")  # the key of the title block's fact that it is about, where that was understood
    value: str = added("")  # and that fact's text

    def __post_init__(self) -> None:
        if self.code not in NOTES and self.code not in DOUBTS:
            raise ValueError(_("unknown remark “{name}”").format(name=self.code))

    @classmethod
    def of(cls, code: str, items: Sequence[str]) -> "Remark":
        return cls(code, ", ".join(items[:12]) + (f" … (+{len(items) - 12})" if len(items) > 12 else ""))

    @property
    def is_doubt(self) -> bool:
        return self.code in DOUBTS

    def caution(self) -> Caution:
        if not self.is_doubt:
            return note(self.code, str(self), "source")
        return doubt(
            self.code, str(self), _(DOUBTS[self.code][1]), Place("source"), key=self.items, about=("readings",)
        )

    def __str__(self) -> str:
        text = DOUBTS[self.code][0] if self.is_doubt else NOTES[self.code]
        # A sheet's rows have numbers and its columns letters, so the items show which they are.
        side = re.search(r"(?i)(column|row)s? \{items}", text)
        across = bool(side and self.items and self.items[0].isdecimal() == (side[1].casefold() == "column"))
        return worded(text, across=across).replace("{title}", _(self.title)).replace("{items}", self.items)


def is_routine(caution: Caution) -> bool:
    return caution.code in ROUTINE and caution.severity is Severity.NOTE
