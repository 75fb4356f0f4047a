"""What a reader must know before trusting a budget."""

import math
from collections import Counter
from collections.abc import Iterator

from engine.i18n import _, listing
from engine.links import passed_on
from engine.phrasing import probability, whole
from engine.procedures.budget.columns import Given
from engine.procedures.budget.correlations import clusters
from engine.procedures.budget.evaluate import Result
from engine.procedures.budget.simulation import Agreement
from engine.stats.laws import HALF_WIDTHS, Law

_NOTICEABLE = 0.3  # a missed term of this part of u would raise it by 4 %


def cautions(result: Result) -> list[str]:
    return [
        *_monte_carlo(result),
        *_first_order(result),
        *result.model.remarks,
        *_rows(result),
        *_freedom(result),
        *result.study.source.warnings,
        *passed_on(result.used.values()),
    ]


def bent(result: Result) -> list[str]:
    """The inputs over whose uncertainty the formula is far from straight."""
    return [name for name, missed in result.curvatures.items() if not missed <= _NOTICEABLE * result.u]


def _first_order(result: Result) -> Iterator[str]:
    found, program = result.first_order, result.model.program
    advice = _("See the Monte Carlo result.") if result.simulated else _("Run Monte Carlo to see what it adds.")
    flat = [
        part.name
        for part, size, slope in zip(result.model.components, found.sizes[:, 0], found.sensitivities[:, 0], strict=True)
        if size and not slope and result.study.has_formula
    ]
    reached = program.inputs_of(program.result)
    if hidden := [name for name in dict.fromkeys(flat) if name in reached]:
        text = _("First order hides the uncertainty of {names}: the sensitivity is zero. {advice}")
        yield text.format(names=listing(hidden), advice=advice)
    if curved := [name for name in bent(result) if name not in hidden]:
        text = _(
            "Within one u of {names}, the formula bends sharply or is undefined, so first order is unreliable. {advice}"
        )
        yield text.format(names=listing(curved), advice=advice)
    if not result.u and not hidden:
        yield _("The uncertainty of the result is zero.")


def _rows(result: Result) -> Iterator[str]:
    table, parts = result.study.readings, result.model.components
    if idle := [
        part.name for part in parts if part.given is Given.STANDARD and table.cell(part.row, "k") not in ("", "1")
    ]:
        yield _("{names}: the size is given as a standard uncertainty, so the k beside it is not used.").format(
            names=listing(idle)
        )
    uses = Counter(table.cell(part.row, "link") for part in parts if part.given is Given.STUDY)
    for link, count in uses.items():
        if count > 1:
            text = _("“{name}” is used in {count} rows. They count as independent unless you enter their correlation.")
            yield text.format(name=result.used[link].name, count=count)


def _freedom(result: Result) -> Iterator[str]:
    parts = result.model.components
    for members in clusters(result.pairs):
        if any(parts[index].dof < math.inf for index in members):
            text = _(
                "Welch–Satterthwaite does not hold for correlated inputs with finite degrees of freedom. "
                "{names} were counted as one term, with the least of their ν."
            )
            yield text.format(names=listing(list(dict.fromkeys(parts[index].name for index in members))))
    if result.expansion.fixed_k and result.dof < 10:
        yield _(
            "With fewer than 10 degrees of freedom, this fixed k covers less than it would for a normal distribution."
        )


def _monte_carlo(result: Result) -> Iterator[str]:
    simulated, parts = result.simulated, result.model.components
    if simulated is None:
        return
    if simulated.lost:
        text = _("{lost} Monte Carlo trials ({part}) left the formula's domain. Its figures describe only the rest.")
        yield text.format(lost=whole(simulated.lost), part=probability(simulated.lost / simulated.trials))
    if simulated.agreement is Agreement.REFUTED:
        yield _("The GUM interval fails the check of JCGM 101, 8. The Monte Carlo interval is the one to state.")
    if not simulated.settled:
        yield _("Monte Carlo had not become stable when it reached its limit of trials.")
    if wild := [part.name for part in parts if part.law is Law.STUDENT and part.dof <= 2 and part.size]:
        text = _(
            "With ν ≤ 2, the t distribution of {names} has no standard deviation. Use only the Monte Carlo intervals."
        )
        yield text.format(names=listing(wild))
    if any(parts[index].law in HALF_WIDTHS for members in clusters(result.pairs) for index in members):
        yield _(
            "Monte Carlo joins correlated inputs through normal scores, which weakens r a little for bounded "
            "distributions."
        )
