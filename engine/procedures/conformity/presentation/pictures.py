"""What each page of the wizard sets, as a plot."""

from dataclasses import replace

from engine.document.charts import share_chart
from engine.document.plot import Plot
from engine.i18n import _
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.bench import SoFar, as_judged, so_far
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.plots import density_plot, errors_plot
from engine.procedures.conformity.presentation.progress import further_failures, growing_plot, limits_plot, lines_of
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import ConformityStudy, MpeForm, Read
from engine.study.links import Sources
from engine.study.table import Table
from engine.text.numerals import parse, plain

_STEPS = 100


def limits_picture(study: ConformityStudy, result: Result | None, sources: Sources) -> Plot | None:
    """With the errors, once there are any."""
    if result is not None:
        return errors_plot(Wording(result))
    if len(study.readings) and (found := _so_far(study, sources)) and found.has_limits:
        return growing_plot(_over_the_range(study, sources) or lines_of(found), found)
    return _over_the_range(study, sources)


def _so_far(study: ConformityStudy, sources: Sources) -> SoFar | None:
    """Single readings cannot show a limit that holds for their means or for several of them."""
    whole = as_judged(study, sources)
    return whole if further_failures(whole) else so_far(study, sources)


def _over_the_range(study: ConformityStudy, sources: Sources) -> Plot | None:
    low, high = parse(study.instrument.range_low), parse(study.instrument.range_high)
    if low is None or high is None or low >= high or study.mpe.form is MpeForm.COLUMN:
        return None
    unit = f" {study.instrument.range_unit.strip()}".rstrip()
    levels = [plain(low + (high - low) * step / _STEPS) + unit for step in range(_STEPS + 1)]
    cells = {columns.REFERENCE.key: levels}
    if study.mpe.form is MpeForm.STEPS and study.mpe.by_flow:
        ends = (own for own in map(parse, study.mpe.steps.column("up_to")) if own and low < own < high)
        rates = [plain(own) for own in sorted({low, *ends, high})]
        cells = {columns.FLOW.key: rates, columns.REFERENCE.key: ["1"] * len(rates)}
    return limits_plot(replace(study, read=Read.INDICATION), Table.of(cells), sources)


def uncertainty_picture(result: Result) -> Plot:
    """The components' shares at the point that decides, or else each error with its U."""
    words, point = Wording(result), result.worst
    variances = {name: float(u[point]) ** 2 for name, u in result.budget.components.items()}
    if (total := sum(variances.values())) == 0 or result.budget.covariance[point]:
        return errors_plot(words)
    parts = [(names.COMPONENT_SYMBOLS[name], variance / total) for name, variance in variances.items()]
    return share_chart(parts, title=_("Where the uncertainty comes from, at {point}").format(point=words.place(point)))


def rule_picture(result: Result) -> Plot:
    return density_plot(Wording(result), result.worst)
