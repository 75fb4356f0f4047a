"""The verdict on one run. It is kept while the run lives, so that an edit costs only the run that it touches."""

import weakref
from dataclasses import dataclass, replace
from enum import Enum

from engine.document.blocks import Document, Mark, Verdict
from engine.document.cautions import Caution
from engine.document.tones import Tone
from engine.frozen import frozen
from engine.i18n import _, language, listing
from engine.problems import InputError, Problem
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.further.inspections import Answer, answers_of
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.describe import describe_figures
from engine.procedures.conformity.doubting.completeness import open_answers
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.presentation.headline import verdict
from engine.procedures.conformity.presentation.wording import Wording, mark_of
from engine.procedures.conformity.study import ConformityStudy
from engine.procedures.evaluation.editing import EDITABLE
from engine.procedures.evaluation.planning import OF_THE_TYPE, gauge_check, is_begun
from engine.procedures.evaluation.renaming import RENAMED, with_renaming
from engine.procedures.evaluation.specimens import of_serials
from engine.procedures.evaluation.study import EvaluationStudy, Run, Specimen, Test
from engine.progress import unwatched
from engine.study.checker import Checker
from engine.study.doubts import weighed
from engine.study.links import Sources

_PRINTED = ("fault-excused", RENAMED)  # the notes that a report has


class Status(Enum):
    PASSED = "passed"
    FAILED = "failed"
    DOUBTFUL = "doubtful"
    NOT_DONE = "not-done"
    NOT_APPLICABLE = "not-applicable"


@frozen
class Judged:
    study: ConformityStudy
    status: Status
    mark: Mark
    result: Result | None = None
    document: Document | None = None
    cautions: tuple[Caution, ...] = ()  # its doubts, open or accepted
    problems: tuple[Problem, ...] = ()
    answers: tuple[Answer, ...] = ()


_known: dict[int, dict[str, tuple[object, Judged]]] = {}  # by the run's id, and then by the language


class Judge:
    def __init__(self, study: EvaluationStudy, sources: Sources) -> None:
        self._study, self._sources, self._language = study, sources, language()
        self._type = (*(getattr(study, name) for name in OF_THE_TYPE), study.set_ups)
        self._links = [(key, linked.name, linked.fault, _Same(linked.result)) for key, linked in sources.items()]

    def is_known(self, test: Test, specimen: Specimen, run: Run) -> bool:
        """Apart from what linked studies may have become."""
        known = _known.get(id(run), {}).get(self._language)
        return known is not None and isinstance(known[0], tuple) and known[0][:3] == (test, specimen.serial, self._type)

    def __call__(self, test: Test, specimen: Specimen, run: Run) -> Judged:
        if (own := _known.get(id(run))) is None:
            own = _known[id(run)] = {}
            weakref.finalize(run, _known.pop, id(run), None)
        basis, known = (test, specimen.serial, self._type, self._links), own.get(self._language)
        if known is None or known[0] != basis:
            known = own[self._language] = (
                basis,
                _judged(gauge_check(self._study, test, specimen, run), test, run, self._sources),
            )
        return known[1]


@dataclass(frozen=True, eq=False)
class _Same:
    """Equal only to one that holds the very same thing."""

    thing: object

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.thing is self.thing

    def __hash__(self) -> int:
        return id(self.thing)


def status_mark(status: Status) -> Mark:
    return {
        Status.PASSED: Mark(Tone.GOOD, _("passed")),
        Status.FAILED: Mark(Tone.BAD, _("failed")),
        Status.DOUBTFUL: Mark(Tone.DOUBTFUL, _("in doubt")),
        Status.NOT_DONE: Mark(Tone.PLAIN, _("not done")),
        Status.NOT_APPLICABLE: Mark(Tone.PLAIN, _("not applicable")),
    }[status]


def _judged(study: ConformityStudy, test: Test, run: Run, sources: Sources) -> Judged:
    if run.not_applicable or not is_begun(run):
        status = Status.NOT_APPLICABLE if run.not_applicable else Status.NOT_DONE
        return Judged(study, status, status_mark(status))
    try:
        return _inspected(study) if test.inspection else _measured(study, sources)
    except InputError as error:
        return Judged(study, Status.DOUBTFUL, Mark(Tone.DOUBTFUL, _("unfinished")), problems=error.problems)


def _measured(study: ConformityStudy, sources: Sources) -> Judged:
    result = evaluate(study, unwatched, {key: linked for key, linked in sources.items() if key in study.links()})
    document = _of_a_run(Wording(result))
    status = {Outcome.PASS: Status.PASSED, Outcome.CONDITIONAL_PASS: Status.DOUBTFUL}.get(result.outcome, Status.FAILED)
    mark = mark_of(result.outcome) if status is Status.DOUBTFUL else status_mark(status)
    if document.doubts:
        status, mark = Status.DOUBTFUL, Mark(Tone.DOUBTFUL, _("unfinished") if result.points.missing else _("in doubt"))
    elif status is Status.PASSED and document.verdict.tone is not Tone.GOOD:
        mark = Mark(Tone.DOUBTFUL, _("passed, high risk"))
    return Judged(study, status, mark, result, document, _doubts(document))


def _of_a_run(words: Wording) -> Document:
    """The gauge check's document, with the doubts and the fixes that a run has."""
    document, study = describe_figures(words), words.result.study
    found = [
        with_renaming(own, study) if own.code == "plan-unmet" and own.is_open else _feasible(own)
        for own in document.all(Caution)
    ]
    cautions = [*weighed(of_serials(study), study), *found]
    rest = [own for own in document.blocks if not isinstance(own, Caution)]
    stated = document.verdict if cautions == document.all(Caution) else verdict(words).standing(cautions)
    return replace(document, verdict=stated, blocks=[*cautions, *rest])


def _feasible(caution: Caution) -> Caution:
    """Without the fixes that would change the type."""
    fixes = (fix for fix in caution.fixes if all(path.split(".")[0] in EDITABLE for path in fix.changes))
    return replace(caution, fixes=tuple(fixes)) if caution.fixes else caution


def _doubts(document: Document) -> tuple[Caution, ...]:
    return tuple(own for own in document.all(Caution) if own.is_open or own.reason or own.code in _PRINTED)


def _inspected(study: ConformityStudy) -> Judged:
    check = Checker(study)
    answers = answers_of(study.inspections, "inspections", check)
    check.finish()
    failed = [own.item for own in answers if own.answer == columns.NO]
    cautions = weighed((own.unless(failed) for own in open_answers(answers, "inspections")), study)
    status, sentence = Status.PASSED, _("All that was inspected is in order.")
    if failed:
        status, sentence = Status.FAILED, _("FAILS the inspection: {items}.").format(items=listing(failed, 3, "; "))
    elif all(own.answer == columns.NOT_APPLICABLE for own in answers):
        status, sentence = Status.NOT_APPLICABLE, _("Nothing of it applies.")
    document = Document.of(_("Inspections"), Verdict(status_mark(status).tone, sentence, ""), cautions, [])
    status = Status.DOUBTFUL if document.doubts else status
    mark = Mark(Tone.DOUBTFUL, _("unfinished")) if document.doubts else status_mark(status)
    return Judged(study, status, mark, None, document, _doubts(document), answers=tuple(answers))
