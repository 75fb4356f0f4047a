"""A laboratory's own workbook for a type evaluation: which test and which specimen each sheet seems to be of."""

import re

from engine.files.sheets.evidence.titles import facts_in
from engine.files.sheets.numbers import is_number
from engine.files.sheets.sheet import Sheet
from engine.frozen import frozen
from engine.procedures.evaluation.specimens import specimen_with
from engine.procedures.evaluation.study import EvaluationStudy, Specimen, Test

_STEM = 6  # letters; enough to tell words apart, and too few to reach most endings


@frozen
class OwnSheet:
    sheet: Sheet
    test: Test | None
    specimen: Specimen | None


def measured_tests(study: EvaluationStudy) -> list[Test]:
    return [test for test in study.programme.tests if not test.inspection]


def own_sheets(study: EvaluationStudy, sheets: list[Sheet]) -> list[OwnSheet]:
    """Those that hold numbers."""
    return [
        OwnSheet(sheet, None if sheet.hidden else _test_of(study, sheet), _specimen(study, sheet))
        for sheet in sheets
        if any(is_number(cell) for cells in sheet.rows for cell in cells)
    ]


def _stems(text: str) -> set[str]:
    return {word[:_STEM] for word in re.findall(r"[^\W\d]{3,}", text.casefold())}


def _test_of(study: EvaluationStudy, sheet: Sheet) -> Test | None:
    """By its name, or else by a heading that stands alone in one of its first rows, or by a word that one test has."""
    headings = [cells[0] for row in sheet.rows[:6] if len(cells := list(filter(None, row))) == 1]
    sharing = [test for test in measured_tests(study) if _stems(test.title) & _stems(sheet.name)]
    found = (*(_test(study, text) for text in (sheet.name, *headings)), *sharing[: len(sharing) == 1])
    return next(filter(None, found), None)


def _test(study: EvaluationStudy, name: str) -> Test | None:
    """The one whose title has the same words, or else the only one with more or fewer."""
    words, titles = _stems(name), [(test, _stems(test.title)) for test in measured_tests(study)]
    same = [test for test, own in titles if words and own == words]
    found = same or [test for test, own in titles if words and own and (words < own or own < words)]
    return found[0] if len(found) == 1 else None


def _specimen(study: EvaluationStudy, sheet: Sheet) -> Specimen | None:
    if serial := next((fact.text for fact in facts_in(sheet, []) if fact.key == "serial"), ""):
        return specimen_with(study, serial)
    return study.specimens[0] if len(study.specimens) == 1 else None
