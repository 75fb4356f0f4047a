"""The short section that a report has for each test."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from engine.document.blocks import Block, Cell, Figures, Listing, Mark, Note
from engine.document.phrasing import with_unit
from engine.document.plot import Plot
from engine.i18n import _
from engine.procedures.conformity.chain.checks import Quantity
from engine.procedures.conformity.chain.further.changes import FROM_BASE
from engine.procedures.conformity.chain.transfer import flow_unit, input_unit
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation import series_plots
from engine.procedures.conformity.presentation.checks import answer_mark, worded_checks
from engine.procedures.conformity.presentation.comparisons import (
    allowance_text,
    change_title,
    is_of_a_change,
    limits_of_comparisons,
)
from engine.procedures.conformity.presentation.set_up import hysteresis_text, mpe_text, uncertainty_sources
from engine.procedures.conformity.presentation.signed_table import SignedTable
from engine.procedures.conformity.presentation.traceability import standards_text
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import Allowance, Comparison, ConformityStudy, Measure, MpeForm
from engine.procedures.evaluation import evaluate
from engine.procedures.evaluation.planning import blank_run, gauge_check, parts, set_up_of
from engine.procedures.evaluation.runs import Judged, Status, status_mark
from engine.procedures.evaluation.study import EvaluationStudy, Run, Specimen, Test

Row = list[evaluate.Cell]


def specimen_name(specimen: Specimen) -> str:
    return Wording.instrument(specimen.serial.strip())


def mark_of_cell(cell: evaluate.Cell) -> Mark:
    if not cell.runs or cell.status is not cell.runs[-1][1].status:
        return status_mark(cell.status)
    mark = cell.runs[-1][1].mark
    repeated = len(cell.runs) > 1 and cell.status in (Status.PASSED, Status.FAILED)
    return Mark(mark.tone, _("{verdict} on repeat").format(verdict=mark.word)) if repeated else mark


def limits_of(study: EvaluationStudy, test: Test) -> list[tuple[str, Cell]]:
    if test.inspection:
        return []
    own: ConformityStudy = gauge_check(study, test, Specimen(), blank_run(study, test, Specimen()))
    unit = study.instrument.error_unit.strip() or study.instrument.unit.strip()
    limit, change = allowance_text(test.limit, unit), own.change
    if test.limit == Allowance(Measure.MPE, "1") and study.mpe.form is not MpeForm.COLUMN:
        limit = mpe_text(own, unit, input_unit(own), flow_unit(own))
    is_only_stated = change.comparison is Comparison.FAULT or not change.errors_judged
    if is_only_stated and change.comparison in FROM_BASE and change.limit.measure is not Measure.NONE:
        limit = _("{limit}, under the base condition only").format(limit=limit)
    items: list[tuple[str, Cell]] = [(_("Limit on the error"), limit)]
    items += [(_("Hysteresis limit"), text) for text in [hysteresis_text(own, unit)] if text]
    further = limits_of_comparisons(own, unit)
    return further + items if is_only_stated else items + further


def plots_of(row: Row) -> list[Plot]:
    """Of each specimen's last run."""
    last = [(cell.specimen, cell.runs[-1][1].result) for cell in row if cell.runs]
    results = [(specimen_name(specimen), Wording(result)) for specimen, result in last if result]
    if not results:
        return []
    varies = any(len(set(words.result.points.place.tolist())) > 1 for _name, words in results)
    over_range = [*series_plots.together_plot(results), *series_plots.changes_plot(results)] if varies else []
    if any(is_of_a_change(words.result) or _fails_on_the_change(words.result) for _name, words in results):
        return [*series_plots.changes_plot(results), *series_plots.influence_plot(results)]
    return [*series_plots.influence_plot(results), *over_range, *series_plots.positions_plot(results)]


def _fails_on_the_change(result: Result) -> bool:
    return bool(result.changes and result.changes.check.short.any())


def common_standard(cells: Iterable[evaluate.Cell]) -> str:
    """What every run with readings names as its standards, if that is the same."""
    named = {
        run.circumstances.standard.strip()
        for cell in cells
        for run, judged in cell.runs
        if judged.result or run.circumstances.standard.strip()
    }
    return named.pop() if len(named) == 1 else ""


def section_of(study: EvaluationStudy, row: Row, standard: str = "") -> list[Block]:
    """Without the `standard` that the report names for all its tests."""
    test, begun = row[0].test, [judged for cell in row for _run, judged in cell.runs]
    items: list[tuple[str, Cell]] = [
        (_("Requirement"), "; ".join(filter(None, (test.requirement.strip(), test.clause.strip())))),
        (_("Conditions"), "; ".join(parts(test.conditions))),
        (_("Positions"), "; ".join(parts(test.positions))),
        *limits_of(study, test),
    ]
    if set_up_of(study, test) and (result := next((own.result for own in begun if own.result), None)):
        items += [(_("Standards used"), standards_text(result.study)), *uncertainty_sources(Wording(result))]
    blocks: list[Block] = [Figures("", [(label, value) for label, value in items if str(value)])]
    blocks.append(_answers(row) if test.inspection else _runs(row))
    return [*blocks, *_remarks(row, standard), *plots_of(row)[:1]]


def _runs(row: Row) -> Listing:
    lines: list[dict[str, Cell]] = []
    verdicts: list[Cell] = []
    for cell in row:
        for run, judged in cell.runs:
            lines.append(
                {_("Specimen"): _run_name(cell, run), _("Date"): run.circumstances.date, **dict(_figures(judged))}
            )
            verdicts.append(mark_of_cell(cell) if run is cell.runs[-1][0] else judged.mark)
        if not cell.runs:
            lines.append({_("Specimen"): specimen_name(cell.specimen)})
            verdicts.append(mark_of_cell(cell))
    keys = list(dict.fromkeys(key for line in lines for key, value in line.items() if str(value)))
    rows = [[*(line.get(key, "") for key in keys), mark] for line, mark in zip(lines, verdicts, strict=True)]
    return Listing.of("runs", "", [*(key.partition("\n")[0] for key in keys), _("Verdict")], rows)


def _run_name(cell: evaluate.Cell, run: Run) -> str:
    return run_name(specimen_name(cell.specimen), [own for own, _judged in cell.runs], run)


def run_name(specimen: str, runs: list[Run], run: Run) -> str:
    number = 1 + [id(own) for own in runs].index(id(run))
    return _("{specimen}, run {number}").format(specimen=specimen, number=number) if len(runs) > 1 else specimen


def _figures(judged: Judged) -> list[tuple[str, Cell]]:
    """Of each check, the item that is nearest its limit or farthest beyond it. A key's second line keeps it apart."""
    if (result := judged.result) is None:
        return []
    words = Wording(result)
    point = result.worst
    errors, *checks = worded_checks(words)
    named, place, is_change = point, words.place(point), is_of_a_change(result)
    worst = [
        (own, own.check.farthest(own.failed if own.failed.any() else np.ones(len(own.check), dtype=bool)))
        for own in checks
        if own.check.is_limited and own.check.quantity is not Quantity.INSPECTION
    ]
    compared = result.changes.check if result.changes else None
    for own, item in worst:
        if not errors.failed.any() and (own.failed.any() or (own.check is compared and is_change)):
            named, place = own.point(item), own.place(item)

    def placed(figure: Cell, *points: int, where: str) -> Cell:
        """One that is not of the row's point names its own."""
        return figure if named in points else f"{figure} ({where})"

    error = words.error_and_expanded(point)
    of_errors: list[tuple[str, Cell]] = [
        (_("Error ± U, base condition"), error)
        if is_change
        else (_("Error ± U"), placed(error, point, where=words.place(point))),
        (_("MPE"), words.mpe(point)),
    ]
    further: list[tuple[str, Cell]] = []
    for own, item in worst:
        title, (value, limit) = change_title(result) if own.check is compared else _(own.title), own.figures(item)
        points = (int(side[item]) for side in own.check.points)
        further += [
            (with_unit(title, words.unit), placed(value, *points, where=own.place(item))),
            (f"{with_unit(_('Limit'), words.unit)}\n{own.key}", limit),
        ]
    return [(_("Closest or worst at"), place), *(further + of_errors if is_change else of_errors + further)]


def points_of(row: Row, title: str) -> Iterator[Block]:
    """Every error of each run, as a gauge check's protocol has them."""
    for cell in row:
        for run, judged in cell.runs:
            if judged.result and judged.document:
                words = Wording(judged.result)
                words.doubt(judged.document.doubts)
                table, note = SignedTable(words, judging=True).blocks()
                assert isinstance(table, Listing)
                yield from (replace(table, title=f"{title}, {_run_name(cell, run)}"), note)


def _answers(row: Row) -> Listing:
    runs = [(_run_name(cell, run), judged) for cell in row for run, judged in cell.runs]
    items = list(
        dict.fromkeys([*parts(row[0].test.items), *(own.item for _name, judged in runs for own in judged.answers)])
    )

    def marks(judged: Judged) -> list[Cell]:
        answers = {own.item: own for own in judged.answers}
        found = (
            (answer_mark(answers[item].answer), answers[item].remark) if item in answers else (judged.mark, "")
            for item in items
        )
        return [replace(mark, word=f"{mark.word}: {remark}") if remark else mark for mark, remark in found]

    cells = [(name, marks(judged)) for name, judged in runs]
    cells += [(specimen_name(cell.specimen), [mark_of_cell(cell)] * len(items)) for cell in row if not cell.runs]
    rows = [[item, *(own[index] for _name, own in cells)] for index, item in enumerate(items)]
    return Listing.of("answers", "", [_("What is inspected"), *(name for name, _own in cells)], rows)


def _circumstances(run: Run, test: Test, standard: str) -> list[str]:
    own = run.circumstances
    facts = {
        _("Date"): own.date * test.inspection,
        _("Conditions"): own.conditions,
        _("Tested by"): own.tested_by,
        _("Standards used"): own.standard * (own.standard.strip() != standard),
    }
    return [f"{label}: {text.strip()}" for label, text in facts.items() if text.strip()]


def _sentences(texts: Iterable[str]) -> str:
    return " ".join(own if own.endswith(".") else f"{own}." for own in texts if own)


def _remarks(row: Row, standard: str) -> Iterator[Note]:
    """What all the runs share is said once, after what is each one's own."""
    facts = [_circumstances(run, cell.test, standard) for cell in row for run, _judged in cell.runs]
    is_whole = len(facts) > 1 and all(cell.runs for cell in row)
    shared = [text for text in facts[0] if all(text in own for own in facts)] if is_whole else []
    for cell in row:
        for run, judged in cell.runs:
            texts = [
                _("Repeated after this modification: {text}").format(text=run.modification) * bool(run.modification),
                _("Not applicable: {text}").format(text=run.not_applicable) * bool(run.not_applicable),
                judged.document.verdict.sentence
                if judged.result and judged.document and judged.status is Status.FAILED
                else "",
                *(
                    f"{answer.item}: {answer_mark(answer.answer).word}"
                    for answer in (judged.result.answers if judged.result else ())
                ),
                *(text for text in _circumstances(run, cell.test, standard) if text not in shared),
                *(caution.labelled for caution in judged.cautions),
                *(str(problem) for problem in judged.problems[:1]),
            ]
            if text := _sentences(texts):
                yield Note(f"{_run_name(cell, run)}. {text}")
    if shared:
        yield Note(_sentences(shared))
