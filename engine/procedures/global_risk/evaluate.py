"""From the study of the assessment of global risks to its result. Nothing here is rounded or worded."""

import math

from engine.document.cautions import Caution
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.global_risk.rules import NAMED, TWO_SIDED, Outcome, band_of, outcome_of
from engine.procedures.global_risk.study import Acceptance, GlobalRiskStudy, Spread
from engine.procedures.shared import typed_or_linked
from engine.progress import Progress, unwatched
from engine.stats.global_risk import Inspection, Limits, Process
from engine.stats.significance import student
from engine.study import doubts
from engine.study.checker import Bound, Checker
from engine.study.links import NO_SOURCES, Sources, with_links
from engine.study.taking import Taken


@frozen
class Result:
    study: GlobalRiskStudy
    unit: str
    inspection: Inspection
    acceptance: Limits
    band: float  # NaN where the limits were typed, or found one by one
    own: Outcome
    compared: list[Outcome]  # the study's own rule among the named ones
    cautions: list[Caution]
    taken: Taken | None

    @property
    def consumer(self) -> float:
        return self.own.consumer

    @property
    def producer(self) -> float:
        return self.own.producer


def evaluate(study: GlobalRiskStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study, sources)
    tolerance = _limits(check, "lower", "upper")
    process = _process(study, tolerance, check)
    # Wrong decisions are made near the limits, so a u that follows the level is taken at the larger of them.
    nearest = max((limit for limit in tolerance if math.isfinite(limit)), key=abs, default=math.nan)
    measurement = typed_or_linked.read(
        study.measurement, "measurement", _("Uncertainty of a measurement"), study.unit, check, nearest
    )
    inspection, band, target = Inspection(process, tolerance, measurement.u), 0.0, 0.0
    if study.acceptance is Acceptance.BAND:
        band = float(check.number("band", _("Guard band")))
        if 2 * band >= tolerance[1] - tolerance[0] and check.sound("lower", "upper"):
            check.refuse("band", _("Guard band"), _("leaves nothing to accept"))
    elif study.acceptance is Acceptance.TARGET:
        target = check.chance("target_percent", _("Consumer's risk"))
        if target < 1e-12:
            check.refuse("target_percent", _("Consumer's risk"), _("must be at least 1e-10 %"))
    typed = _limits(check, "accept_lower", "accept_upper") if study.acceptance is Acceptance.LIMITS else None
    factor, cost_ratio = _of_named_rules(study, inspection, check)
    check.finish()

    found = list(measurement.cautions(corrected=study.measurement.corrected))
    if target:
        solved = inspection.band_for(target)
        band = solved or 0.0
        if solved is None:
            text = _("The production meets the target with no test at all, so no guard band was set.")
            found.append(doubts.note("no-test-needed", text))
    rules = [rule for rule in NAMED if rule not in TWO_SIDED or math.isfinite(inspection.tur)]
    rules = [rule for rule in rules if rule is not Acceptance.FACTOR or rule is study.acceptance]
    compared = [outcome_of(rule, inspection, factor, cost_ratio) for rule in rules]
    if study.acceptance in NAMED:
        own = compared[rules.index(study.acceptance)]
        band = math.nan if own.rule is Acceptance.LEAST_COST else band_of(own.rule, inspection, factor)
    else:
        own = Outcome.of(study.acceptance, inspection, typed or inspection.acceptance(band))
        compared.insert(0, own)
    if (acceptance := own.limits) is None:
        check.stop("acceptance", _("Acceptance limits"), _("with this uncertainty, the rule accepts nothing"))
    if acceptance[0] < tolerance[0] or acceptance[1] > tolerance[1]:
        found.append(doubts.note("outward-rule", _("This rule accepts results outside the tolerance.")))
    return Result(
        study,
        measurement.unit,
        inspection,
        acceptance,
        math.nan if typed else band,
        own,
        compared,
        with_links(found, study, check.used),
        measurement.taken,
    )


def _of_named_rules(study: GlobalRiskStudy, inspection: Inspection, check: Checker) -> tuple[float, float]:
    """The typed factor, and the ratio of the costs."""
    if study.acceptance in TWO_SIDED and math.isinf(inspection.half_width) and check.sound("lower", "upper"):
        check.refuse("acceptance", _("Acceptance limits"), _("this needs both limits of the tolerance"))
    factor = float(check.fraction("factor", _("Factor γ"))) if study.acceptance is Acceptance.FACTOR else 1.0
    if factor > 1:
        check.refuse("factor", _("Factor γ"), _("must lie between {least} and {most}").format(least=0, most=1))
    cost_ratio = float(check.fraction("cost_ratio", _("Cost ratio")))
    if not 1e-6 <= cost_ratio <= 1e6:
        cause = _("must lie between {least} and {most}").format(least="1e-6", most="1e6")
        check.refuse("cost_ratio", _("Cost ratio"), cause)
    return factor, cost_ratio


def _limits(check: Checker, lower: str, upper: str) -> Limits:
    low, high = check.optional(lower, _("Lower limit")), check.optional(upper, _("Upper limit"))
    if low is None and high is None:
        check.refuse(upper, _("Upper limit"), _("enter one limit, or both"), missing=True)
    elif low is not None and high is not None and low >= high and check.sound(lower, upper):
        check.refuse(lower, _("Lower limit"), _("must be below the upper limit"))
    return -math.inf if low is None else float(low), math.inf if high is None else float(high)


def _process(study: GlobalRiskStudy, tolerance: Limits, check: Checker) -> Process:
    if study.spread is Spread.RECTANGULAR:
        least, most = float(check.number("least", _("Least value"))), float(check.number("most", _("Greatest value")))
        if least >= most and check.sound("least", "most"):
            check.refuse("least", _("Least value"), _("must be below the greatest"))
        return Process.rectangular(least, most)
    if study.spread is Spread.IN_TOLERANCE:
        conforming, width = check.chance("conforming_percent", _("Part in tolerance")), tolerance[1] - tolerance[0]
        if not 0 < width < math.inf:
            if check.sound("lower", "upper"):
                check.refuse("spread", _("Production"), _("this needs both limits of the tolerance"))
            return Process.normal(0, 1)
        return Process.normal(sum(tolerance) / 2, width / 2 / student(math.inf, 1 - conforming))
    skewed = study.spread is Spread.GAMMA
    mean = float(check.number("mean", _("Mean"), Bound.POSITIVE if skewed else Bound.ANY))
    s = float(check.number("s", _("Standard deviation"), Bound.POSITIVE))
    if skewed and not 0.1 <= mean / s <= 1000 and check.sound("mean", "s"):
        check.refuse(
            "s", _("Standard deviation"), _("must lie between 0.001 and 10 times the mean of a gamma distribution")
        )
    return Process.gamma(mean, s) if skewed else Process.normal(mean, s)
