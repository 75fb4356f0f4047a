"""The named guard bands, as acceptance limits for one production and one measurement."""

import math
from dataclasses import replace

from engine.frozen import frozen
from engine.procedures.global_risk.study import Acceptance
from engine.stats import guard_bands
from engine.stats.global_risk import Inspection, Limits

_FORMULAS = {
    Acceptance.RSS: guard_bands.rss,
    Acceptance.RP10: guard_bands.rp10,
    Acceptance.METHOD_6: guard_bands.method_6,
}
TWO_SIDED = (*_FORMULAS, Acceptance.FACTOR, Acceptance.FOUR_TO_ONE)
NAMED = (Acceptance.TOLERANCE, Acceptance.EXPANDED, *TWO_SIDED, Acceptance.LEAST_COST)


@frozen
class Outcome:
    rule: Acceptance
    limits: Limits | None  # None: nothing is accepted
    factor: float  # the width of these limits over the tolerance's; NaN where either is open
    consumer: float
    producer: float
    accepted: float

    @classmethod
    def of(cls, rule: Acceptance, inspection: Inspection, limits: Limits | None) -> "Outcome":
        good = 1 - inspection.nonconforming
        if limits is None:
            return cls(rule, None, math.nan, 0.0, good, 0.0)
        consumer, producer = inspection.consumer(limits), inspection.producer(limits)
        widths = limits[1] - limits[0], 2 * inspection.half_width
        factor = widths[0] / widths[1] if max(widths) < math.inf else math.nan
        return cls(rule, limits, factor, consumer, producer, max(0.0, good - producer + consumer))

    @property
    def conditional(self) -> float:
        """The part of the accepted items that is outside the tolerance."""
        return min(1.0, self.consumer / self.accepted) if self.accepted > 1e-12 else math.nan


def band_of(rule: Acceptance, inspection: Inspection, factor: float) -> float:
    """Of a named rule that moves both limits alike; NaN if it accepts nothing."""
    half = inspection.half_width
    if rule is Acceptance.TOLERANCE:
        return 0.0
    if rule is Acceptance.EXPANDED:
        return 2 * inspection.u if inspection.tur > 1 else math.nan
    if rule is Acceptance.FOUR_TO_ONE:
        risk = replace(inspection, u=half / 8).consumer(inspection.tolerance)
        is_short = inspection.tur < 4 and 1e-15 < risk < inspection.consumer(inspection.tolerance) * (1 - 1e-9)
        return (inspection.band_for(risk) or 0.0) if is_short else 0.0
    return half * (1 - (factor if rule is Acceptance.FACTOR else float(_FORMULAS[rule](inspection.tur))))


def outcome_of(rule: Acceptance, inspection: Inspection, factor: float, cost_ratio: float) -> Outcome:
    if rule is Acceptance.LEAST_COST:
        return Outcome.of(rule, inspection, inspection.limits_for(1 / (1 + cost_ratio)))
    band = band_of(rule, inspection, factor)
    return Outcome.of(rule, inspection, None if math.isnan(band) else inspection.acceptance(band))
