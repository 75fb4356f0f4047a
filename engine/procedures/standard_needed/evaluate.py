"""From the study of the choice of a standard to its result. Nothing here is rounded or worded."""

import math

import numpy as np
from scipy import optimize

from engine.document.cautions import Caution
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.procedures.standard_needed.study import Demand, StandardStudy
from engine.progress import Progress, unwatched
from engine.stats import risk
from engine.stats.shapes import Normal
from engine.study.checker import Bound, Checker
from engine.study.doubts import note
from engine.study.links import NO_SOURCES, Sources

K = 2
_MOST_LINKS = 20


@frozen
class Result:
    study: StandardStudy
    mpe: float
    u_error: float
    u_others: float
    u_standard: float  # NaN if no standard is good enough
    rho: float
    chain: list[float]  # each link's own u, in units of the first's
    cautions: list[Caution]
    u_first: float  # of the checked instrument in later use, MPE/k₁

    @property
    def chain_bound(self) -> float:
        return 1 / math.sqrt(1 - self.rho**2) if self.rho < 1 else math.inf


def evaluate(study: StandardStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study)
    mpe = float(check.number("mpe", _("MPE"), Bound.POSITIVE))
    divisor = K if study.basis is GateBasis.EXPANDED else 1
    if study.demand is Demand.FRACTION:
        u_error = float(check.fraction("fraction", _("Fraction f_E"))) * mpe / divisor
    else:
        u_error = _passing(study, mpe, check)
    labels = {
        "indication": _("Indication, u_I"),
        "repeatability": _("Repeatability, u_rep"),
        "conditions": _("Rated conditions, u_roc"),
    }
    others = {label: check.optional(path, label, Bound.NOT_NEGATIVE) for path, label in labels.items()}
    u_others = math.hypot(*(float(u or 0) for u in others.values()))
    u_standard = math.sqrt(u_error**2 - u_others**2) if u_error > u_others else math.nan
    if study.standard_fraction.strip():
        u_standard = min(u_standard, float(check.fraction("standard_fraction", _("Fraction f_S"))) * mpe / divisor)
    tar, k_tolerance, k_standard = (
        float(check.fraction(path, label))
        for path, label in (("tar", "TAR"), ("k_tolerance", "k₁"), ("k_standard", "k₂"))
    )
    links = check.whole("chain_links", _("Links in the chain"))
    if links > _MOST_LINKS:
        check.refuse(
            "chain_links",
            _("Links in the chain"),
            _("must lie between {least} and {most}").format(least=1, most=_MOST_LINKS),
        )
    rho = k_tolerance / k_standard / tar
    if rho > 1000:
        check.refuse("tar", "TAR", _("is far too small"))
    check.finish()
    found = []
    if blank := [label for label, u in others.items() if u is None]:
        text = _("Left empty, and counted as zero: {names}.").format(names="; ".join(blank))
        found.append(note("counted-as-zero", text))
    if rho >= 1:
        text = _(
            "With this TAR each standard is no better than what it checks, and the chain's uncertainty has no bound."
        )
        found.append(note("unbounded-chain", text, "tar"))
    return Result(
        study, mpe, u_error, u_others, u_standard, rho, [rho**link for link in range(links)], found, mpe / k_tolerance
    )


def _passing(study: StandardStudy, mpe: float, check: Checker) -> float:
    """The largest u_E at which the expected error passes the rule."""
    error = abs(float(check.number("error", _("Error that must pass"))))
    if error >= mpe:
        if check.sound("mpe"):
            check.refuse("error", _("Error that must pass"), _("must lie inside the MPE"))
        return 1.0
    if study.demand is Demand.BAND:
        return (mpe - error) / (K * float(check.number("guard", _("Guard band r"), Bound.POSITIVE)))
    allowed, normal = check.chance("risk_percent", _("Risk")), Normal()
    margins = np.array([[mpe - error], [mpe + error]]) / (mpe - error)

    def excess(z: float) -> float:
        return float(risk.outside(normal, *(margins * z))[0]) / allowed - 1

    return (mpe - error) / float(optimize.brentq(excess, 0.0, float(normal.beyond(allowed / 2)[0]) + 1, xtol=1e-14))
