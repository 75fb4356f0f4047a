"""From a study to its result. Nothing here is rounded or worded."""

from engine.i18n import _
from engine.procedures.conformity.chain.certificate import takes_certified_u
from engine.procedures.conformity.chain.cycles import calibration_of
from engine.procedures.conformity.chain.further.changes import changes_of, compared_of
from engine.procedures.conformity.chain.further.hysteresis import hysteresis_of
from engine.procedures.conformity.chain.further.inspections import answers_of, inspections_of
from engine.procedures.conformity.chain.further.spreads import error_ranges_of, spreads_of
from engine.procedures.conformity.chain.limits import limits_of
from engine.procedures.conformity.chain.points import Points, form_points
from engine.procedures.conformity.chain.rules import criteria_of, decide, gates, with_own_u
from engine.procedures.conformity.chain.transfer import typed_range
from engine.procedures.conformity.chain.uncertainty import Budget, combine, ingredients_of
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.columns import point_columns
from engine.procedures.conformity.study import ConformityStudy
from engine.progress import Progress, unwatched
from engine.stats import risk
from engine.study.checker import Checker
from engine.study.links import NO_SOURCES, Sources


def evaluate(study: ConformityStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    """Decide every point, or raise `InputError` with all that is wrong in the study."""
    check = Checker(study, sources)
    return _judge(study, form_points(study, check), check, progress)


def reevaluate(result: Result, study: ConformityStudy) -> Result:
    """The same as `evaluate`, but it keeps the points and their uncertainty where these cannot have changed."""

    def origins(study: ConformityStudy) -> object:
        return (
            study.readings,
            study.instrument,
            study.average_repeats,
            point_columns(study),
            study.transfer,
            study.certificate,
            takes_certified_u(study),
            (study.change.comparison, study.change.base),
        )

    if origins(study) != origins(result.study):
        return evaluate(study, unwatched, result.sources)
    is_of_the_mpe = vars(study) | {"mpe": result.study.mpe} == vars(result.study)
    check = Checker(study, result.sources)
    return _judge(study, result.points, check, unwatched, result.budget if is_of_the_mpe else None)


def _judge(
    study: ConformityStudy, points: Points, check: Checker, progress: Progress, known: Budget | None = None
) -> Result:
    ends = (
        check.optional("instrument.range_low", _("Start of the range")),
        check.optional("instrument.range_high", _("End of the range")),
    )
    if None not in ends:
        typed_range(check)
    progress(0.0)
    limits = limits_of(study, points, check)
    hysteresis = hysteresis_of(study, points, limits, check)
    spreads, compared = spreads_of(study, points, limits, check), compared_of(study, points, limits, check)
    error_ranges = error_ranges_of(study, points, limits, check)
    inspections = inspections_of(answers_of(study.inspections, "inspections", check), points, check)
    entered = known or ingredients_of(study, points, check, progress)
    criteria = criteria_of(study, points, limits, check)
    check.finish()

    budget = entered if isinstance(entered, Budget) else combine(entered, len(points), check, progress)
    error = points.error
    to_lower, to_upper = (
        risk.margin(error - limits.lower, budget.u),
        risk.margin(limits.upper - error, budget.u),
    )
    return Result(
        study,
        points,
        limits,
        budget,
        criteria,
        p_conform=risk.inside(budget.shape, to_lower, to_upper),
        p_nonconform=risk.outside(budget.shape, to_lower, to_upper),
        decision=with_own_u(decide(criteria, error, limits, budget, points), criteria, error, limits, budget),
        gates=gates(criteria, limits, budget),
        hysteresis=hysteresis,
        spreads=spreads,
        error_ranges=error_ranges,
        changes=changes_of(study, compared, criteria, budget) if compared else None,
        inspections=inspections[0],
        answers=inspections[1],
        calibration=calibration_of(study, points, budget, check),
        sources=check.sources,
    )
