"""A type evaluation's result as a document, and as JSON."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from engine.document.blocks import Block, Cell, Document, Figures, Listing, Note, Section, Verdict
from engine.document.cautions import Caution, Place
from engine.document.tones import Tone
from engine.i18n import _, listing, ngettext
from engine.procedures.conformity.describe import record as gauge_record
from engine.procedures.conformity.presentation.set_up import type_particulars
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.evaluation import evaluate
from engine.procedures.evaluation.check_card import checks
from engine.procedures.evaluation.closing import brief_of
from engine.procedures.evaluation.evaluate import Result
from engine.procedures.evaluation.requirements import of_requirements
from engine.procedures.evaluation.runs import Status
from engine.procedures.evaluation.sections import common_standard, mark_of_cell, section_of, specimen_name
from engine.procedures.evaluation.study import Test
from engine.study.doubts import doubt, standing_record, weighed

MATRIX = "matrix"
_VERDICTS = {Status.PASSED: "pass", Status.FAILED: "fail"}


def describe(result: Result) -> Document:
    study, standard = result.study, common_standard(chain(*result.cells))
    blocks: list[Block] = [
        _matrix(result),
        *_unfinished(result),
        Section(_("The type"), partial(_particulars, result, standard)),
    ]
    blocks += [
        Section(test_name(n, row[0].test), partial(section_of, study, row, standard))
        for n, row in enumerate(result.cells)
    ]
    blocks += [
        Note(_("Each test is judged as a gauge check by OIML G 19. Of a repeated test, the last run decides.")),
        Note(_("The type passes only when every required test has passed on every specimen, or does not apply to it.")),
    ]
    card = partial(checks, result, partial(_named, result=result), place_of)
    document = Document.of(_("Type evaluation report"), _verdict(result), _cautions(result), blocks, card)
    return replace(document, brief=lambda _judging: brief_of(result, document, blocks[:-2], blocks[-2:]))


def test_name(index: int, test: Test) -> str:
    return f"{index + 1}. {test.title}" + ("" if test.required else " " + _("(for information)"))


def place_of(cell: evaluate.Cell) -> Place:
    """It counts as another study, since a run's doubt is settled or accepted in that run."""
    return Place("runs", study=f"{cell.test.id} {cell.specimen.id}")


def _named(cells: list[evaluate.Cell], result: Result) -> str:
    tests: dict[str, list[evaluate.Cell]] = {}
    for cell in cells:
        tests.setdefault(cell.test.id, []).append(cell)
    names = [
        own[0].test.title
        + f" ({', '.join(specimen_name(cell.specimen) for cell in own)})" * (len(own) < len(result.study.specimens))
        for own in list(tests.values())[:3]
    ]
    return listing(names + [""] * (len(tests) - 3), 3, "; ")


def _verdict(result: Result) -> Verdict:
    cells, programme = result.required, result.study.programme
    left, total = cells[Status.NOT_DONE] + cells[Status.DOUBTFUL], sum(map(len, cells.values()))
    terms = _("Programme: {title}.").format(title=programme.title.strip()) if programme.title.strip() else ""
    counts = _(
        "Of {total} required results, passed: {passed}; failed: {failed}; left: {left}; not applicable: {waived}."
    )
    passed, failed, waived = (len(cells[status]) for status in (Status.PASSED, Status.FAILED, Status.NOT_APPLICABLE))
    terms = f"{terms} {counts.format(total=total, passed=passed, failed=failed, left=len(left), waived=waived)}".strip()
    if failed:
        return Verdict(
            Tone.BAD, _("THE TYPE FAILS: {tests}.").format(tests=_named(cells[Status.FAILED], result)), terms
        )
    if left:
        tone = Tone.DOUBTFUL if cells[Status.DOUBTFUL] else Tone.PLAIN
        return Verdict(tone, _("NOT COMPLETE. Left: {tests}.").format(tests=_named(left, result)), terms)
    if not passed:
        return Verdict(Tone.PLAIN, _("NOT COMPLETE: no required test has been done."), terms)
    count = len(result.study.specimens)
    text = ngettext(
        "THE TYPE PASSES every required test of the programme, on {count} specimen.",
        "THE TYPE PASSES every required test of the programme, on {count} specimens.",
        count,
    ).format(count=count)
    if risky := [cell for cell in cells[Status.PASSED] if cell.runs[-1][1].mark.tone is not Tone.GOOD]:
        more = _("The risk of false acceptance is HIGH, though the rule allows it, in: {tests}.")
        return Verdict(Tone.DOUBTFUL, f"{text} {more.format(tests=_named(risky, result))}", terms)
    return Verdict(Tone.GOOD, text, terms)


def _of_cells(result: Result) -> Iterator[Caution]:
    """A doubt cannot change the verdict on a type that has failed elsewhere. Sections print the accepted ones."""
    has_failed = result.status is Status.FAILED
    for cell in (cell for row in result.cells for cell in row if cell.runs):
        if cell.status is not Status.DOUBTFUL:
            continue
        judged, where = cell.runs[-1][1], f"{cell.test.title}, {specimen_name(cell.specimen)}"
        found = [own for own in judged.cautions if own.is_open]
        found += [
            doubt("run-unfinished", f"{own}.", _("Open the test, and complete it.")) for own in judged.problems[:1]
        ]
        if cell.is_unexplained:
            text = _("The test was repeated, and nothing says why.")
            found.append(doubt("repeat-unexplained", text, _("Open the test, and state the modification.")))
        for own in found:
            own = replace(own, text=f"{where}: {own.text}", place=place_of(cell), fixes=())
            yield own.unless(has_failed or not cell.test.required)


def _of_modifications(result: Result) -> Iterator[Caution]:
    """Only the evaluator can say whether a modification leaves the earlier results valid."""
    repeated = [cell for row in result.cells for cell in row if len(cell.runs) > 1 and cell.runs[-1][0].modification]
    order = {id(run): index for index, run in enumerate(result.study.runs)} if repeated else {}
    texts = set()
    for cell in repeated:
        run = cell.runs[-1][0]
        if (key := f"{cell.specimen.id} {run.modification}") in texts:
            continue
        texts.add(key)
        earlier = [
            own
            for own in result.required[Status.PASSED]
            if own.specimen is cell.specimen and order[id(own.runs[-1][0])] < order[id(run)]
        ]
        if earlier:
            text = _("{specimen} was modified ({modification}) after it had passed: {tests}.")
            tests = listing([own.test.title for own in earlier], 3, "; ")
            text = text.format(
                specimen=specimen_name(cell.specimen), modification=run.modification.rstrip("."), tests=tests
            )
            advice = _("Repeat those tests, or accept their results with the reason why they still hold.")
            found = doubt("modified", text, advice, key=key, about=("specimens",))
            yield found.unless(result.status is not Status.PASSED)


def _cautions(result: Result) -> list[Caution]:
    return weighed([*_of_cells(result), *of_requirements(result.study), *_of_modifications(result)], result.study)


def _matrix(result: Result) -> Listing:
    cells = result.cells

    def of_specimen(column: int) -> Callable[[int], Cell]:
        return lambda row: mark_of_cell(cells[row][column])

    found: list[tuple[str, Callable[[int], Cell]]] = [
        (_("Test"), lambda row: test_name(row, cells[row][0].test)),
        (_("Clause"), lambda row: cells[row][0].test.clause),
        *((specimen_name(own), of_specimen(column)) for column, own in enumerate(result.study.specimens)),
    ]
    return Listing(MATRIX, _("Summary"), len(cells), found)


def _unfinished(result: Result) -> Iterator[Listing]:
    waiting = (Status.NOT_DONE, Status.DOUBTFUL)
    rows = [(n, own) for n, row in enumerate(result.cells) if (own := [cell for cell in row if cell.status in waiting])]
    if rows:
        found: list[tuple[str, Callable[[int], Cell]]] = [
            (_("Test"), lambda i: test_name(rows[i][0], rows[i][1][0].test)),
            (
                _("Specimens"),
                lambda i: "; ".join(f"{specimen_name(c.specimen)}: {mark_of_cell(c).word}" for c in rows[i][1]),
            ),
        ]
        yield Listing("unfinished", _("Unfinished tests"), len(rows), found)


def _particulars(result: Result, standard: str) -> list[Block]:
    study, programme = result.study, result.study.programme
    specimens = (specimen_name(own) + f" ({own.note.strip()})" * bool(own.note.strip()) for own in study.specimens)
    judged = (own.result for row in result.cells for cell in row for _run, own in cell.runs)
    usual = [Wording(own) for own in judged if own and own.study.uncertainty is study.uncertainty][:1]
    items: list[tuple[str, Cell]] = [
        *type_particulars(study, usual[0] if usual else None),
        (_("Standards used"), standard),
        (_("Specimens"), "; ".join(specimens)),
        (_("Programme"), "; ".join(filter(None, (programme.title.strip(), programme.source.strip())))),
    ]
    return [Figures("", [(label, value) for label, value in items if str(value).strip()])]


def record(result: Result) -> dict[str, Any]:
    def of_cell(cell: evaluate.Cell) -> dict[str, Any]:
        runs = [
            {
                "status": judged.status.value,
                "date": run.circumstances.date or None,
                "modification": run.modification or None,
                "not_applicable": run.not_applicable or None,
                "result": judged.result and gauge_record(judged.result),
                "inspections": [
                    {"item": a.item, "answer": a.answer or None, "remark": a.remark} for a in judged.answers
                ],
            }
            for run, judged in cell.runs
        ]
        return {"serial": cell.specimen.serial, "status": cell.status.value, "runs": runs}

    tests = [
        {"title": test.title, "clause": test.clause, "required": test.required, "specimens": list(map(of_cell, row))}
        for test, row in zip(result.study.programme.tests, result.cells, strict=True)
    ]
    cautions = _cautions(result)
    accepted = [
        own for row in result.cells for cell in row for _run, j in cell.runs[-1:] for own in j.cautions if own.reason
    ]
    return {
        "verdict": _VERDICTS.get(result.status, "incomplete"),
        "statement": _verdict(result).standing(cautions).sentence,
        "tests": tests,
        **standing_record([*cautions, *accepted]),
    }
