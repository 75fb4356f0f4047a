"""How a standard uncertainty is expanded and stated. A study that has this keeps it in its field `coverage`."""

from collections.abc import Iterator

from engine.document.blocks import Number
from engine.document.cautions import Caution, Fix
from engine.document.phrasing import figure, freedom, plus_minus, quantity, stated, stated_uncertainty
from engine.frozen import frozen
from engine.i18n import _
from engine.stats.significance import coverage_factor
from engine.study.checker import Bound, Checker
from engine.study.doubts import doubt


@frozen
class Coverage:
    fixed: bool = False
    k: str = "2"
    percent: str = "95"
    round_up: bool = False


@frozen
class Expansion:
    """A checked `Coverage`."""

    fixed_k: float | None
    probability: float
    round_up: bool
    sampled_k: float | None = None  # from the result's own distribution

    def k(self, dof: float) -> float:
        return self.sampled_k or self.fixed_k or coverage_factor(dof, self.probability)

    def statement(self, value: float, expanded: float, unit: str) -> str:
        text = plus_minus(value, expanded, up=self.round_up)
        return quantity(f"({text})", unit) if unit else text

    def alone(self, expanded: float, unit: str) -> str:
        return quantity(stated_uncertainty(expanded, up=self.round_up), unit)

    def cautions(self, dof: float) -> Iterator[Caution]:
        """ISO 21748, 12.2.3."""
        if self.fixed_k and dof < 10:
            text = _(
                "With fewer than 10 degrees of freedom, this fixed k covers less than it would for a normal "
                "distribution."
            )
            fix = Fix(_("Take k from Student's t"), {"coverage.fixed": False})
            found = doubt("fixed-k", text, _("Take k from Student's t, or get more readings."), "coverage.fixed", fix)
            yield found.unless(self.fixed_k >= coverage_factor(dof, 0.95))

    def terms(self, dof: float) -> str:
        rounding = "; " + _("U is rounded up") if self.round_up else ""
        if self.fixed_k:
            return f"k = {Number.exact(self.fixed_k)}{rounding}"
        text = (
            _("k = {k} for {chance} coverage, from the distribution")
            if self.sampled_k
            else _("k = {k} for {chance} coverage, ν_eff = {dof}")
        )
        return text.format(k=figure(self.k(dof)), chance=stated(self.probability), dof=freedom(dof)) + rounding


def expansion_of(coverage: Coverage, check: Checker, *, needs_probability: bool = False) -> Expansion:
    fixed_k = float(check.number("coverage.k", _("Coverage factor k"), Bound.POSITIVE)) if coverage.fixed else None
    probability = 0.95
    if needs_probability or not coverage.fixed:
        probability = check.chance("coverage.percent", _("Coverage probability"))
        if not 0.5 <= probability <= 0.999999:
            check.refuse("coverage.percent", _("Coverage probability"), _("must lie between 50 and 99.9999 %"))
    return Expansion(fixed_k, probability, coverage.round_up)
