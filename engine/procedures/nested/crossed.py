"""A crossed gauge study (R&R): every operator measures every part. Nothing here is rounded or worded."""

import math

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.nested import columns
from engine.procedures.nested.study import Data, NestedStudy
from engine.procedures.shared.coverage import Expansion, expansion_of
from engine.procedures.shared.grouping import Gathered, gather
from engine.stats.arrays import Floats, Ints
from engine.stats.groups import groups_of
from engine.stats.variances import anova
from engine.stats.variances.anova import Anova, NoFreedom, Records, Term
from engine.stats.variances.components import Components
from engine.study.checker import Bound, Checker

POOLED_ABOVE = 0.25  # the p of the interaction, by custom


@frozen
class Crossed:
    """The rows of the table are the part, the operator, the interaction unless it was pooled, and the residual."""

    study: NestedStudy
    readings: Gathered
    keys: tuple[str, str]  # of the columns of the parts and of the operators
    part: Ints
    operator: Ints
    cell: Ints
    components: Components
    interaction_p: float  # NaN where there are no repeats to test it against
    tolerance: float  # NaN where there is none
    expansion: Expansion

    @property
    def is_pooled(self) -> bool:
        return len(self.components.variances) == 3

    @property
    def variances(self) -> Floats:
        """Of the part, the operator, the interaction and the residual."""
        return np.insert(own, 2, 0.0) if len(own := self.components.variances) == 3 else own

    @property
    def grr(self) -> float:
        return math.sqrt(self.variances[1:].sum())

    @property
    def dof(self) -> float:
        return self.components.summed(1 - self.components.only(0))[1]

    @property
    def percent(self) -> float:
        return 100 * self.grr / (math.sqrt(self.variances.sum()) or math.nan)

    @property
    def percent_of_tolerance(self) -> float:
        return 600 * self.grr / self.tolerance

    @property
    def ndc(self) -> int | None:
        """The number of distinct categories."""
        return math.floor(1.41 * math.sqrt(self.variances[0]) / self.grr) if self.grr else None

    @property
    def mean(self) -> float:
        return self.readings.centre + float(self.readings.y.mean())


def crossed(study: NestedStudy, check: Checker) -> Crossed:
    if len(study.levels) != 2:
        check.stop("crossed", _("Design"), _("a crossed study has two levels: the parts and the operators"))
    if study.data is not Data.READINGS:
        check.stop("data", _("Design"), _("a crossed study needs single readings"))
    levels = columns.level_columns(study)[:: 1 if study.parts_first else -1]
    readings = gather(study.readings, check, levels)
    tolerance, expansion = (
        check.optional("tolerance", _("Tolerance"), Bound.POSITIVE),
        expansion_of(study.coverage, check),
    )
    check.finish()
    part, operator = (readings.grouped(level.key) for level in levels)
    if operator.max() >= anova.MOST_CROSSED:
        cause = _("there may be at most {count} different ones").format(count=anova.MOST_CROSSED)
        check.stop("readings", levels[1].title, cause)
    records, cell = Records.single(readings.y), groups_of(part, operator)
    terms = [Term(part), Term(operator, crossed=True), Term(cell)]
    try:
        table: Anova = anova.sequential(records, terms[:2])
    except NoFreedom:
        check.stop("readings", _("Design"), _("at least two operators must each measure the same two parts"))
    try:
        whole = anova.sequential(records, terms)
        p = whole.test(2)[1]
        table = table if study.pool_interaction and p > POOLED_ABOVE else whole
    except NoFreedom:
        p = math.nan
    keys, limit = (levels[0].key, levels[1].key), math.nan if tolerance is None else float(tolerance)
    return Crossed(study, readings, keys, part, operator, cell, Components.of(table), p, limit, expansion)
