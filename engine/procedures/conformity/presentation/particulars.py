"""What a test report states besides its tables: the figures of one point, the set-up and the method (8.7)."""

from collections.abc import Iterator

import numpy as np

from engine.document.blocks import Cell, Figures, Note, Number
from engine.document.phrasing import quantity
from engine.i18n import _, listing
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.chain.readings import part_of
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.comparisons import notes_of_comparisons
from engine.procedures.conformity.presentation.cycles import notes_of_cycles
from engine.procedures.conformity.presentation.set_up import (
    criteria_particulars,
    extent_of,
    item_particulars,
    uncertainty_sources,
)
from engine.procedures.conformity.presentation.traceability import notes_of_drift
from engine.procedures.conformity.presentation.wording import Wording
from engine.stats.arrays import Floats
from engine.units.exact import exact_conversion

Items = list[tuple[str, Cell]]


def particulars(words: Wording) -> list[Figures]:
    sections = (
        (_("Instrument and test"), item_particulars(words.result.study, words)),
        (_("Limits and decision rule"), criteria_particulars(words)),
        (_("Sources of uncertainty"), uncertainty_sources(words)),
    )
    return [Figures(title, items) for title, items in sections if items]


def point_figures(words: Wording, point: int) -> Figures:
    """Everything about one point, with its small probabilities in full."""
    items: Items = [
        (_("Error ± U"), words.error_and_expanded(point)),
        (_("Acceptance limits"), words.acceptance(point)),
        (_("Probability of conformity"), words.briefly(words.conformity(point))),
        (words.risk_name(point), words.risk(point)),
    ]
    return Figures(_("The point"), items + _ratios(words, point))


def point_line(words: Wording, point: int) -> str:
    """One point's figures in a line, for under its plot."""
    items: Items = [
        ("E =", words.error_and_expanded(point)),
        (_("inside the MPE"), words.briefly(words.conformity(point))),
    ]
    items += [(_("outside"), words.briefly(words.nonconformity(point))), *_ratios(words, point)]
    return "  ·  ".join(f"{label} {value}" for label, value in items)


def _ratios(words: Wording, point: int) -> Items:
    result = words.result
    ratios = (("TUR", result.tur), ("TAR", result.tar), ("C_m", result.capability), ("Ê", result.position))
    return [(name, words.index(values[point])) for name, values in ratios if not np.isnan(values[point])]


def uncertainty_summary(result: Result) -> str:
    """What the entries of the Uncertainty page add up to, over all the points."""
    words, budget = Wording(result), result.budget

    def extent(values: Floats) -> str:
        return words.amount(extent_of(values, 4))

    total = f"u_E = {extent(budget.u)}; U = {extent(budget.expanded)}"
    parts = [f"{names.COMPONENT_SYMBOLS[name]} = {extent(values)}" for name, values in budget.components.items()]
    return "; ".join([*parts, total])


def method(words: Wording, *, judging: bool = True) -> Iterator[Note]:
    result = words.result
    study = result.study
    if study.instrument.changeover:
        yield Note(_("Errors follow the changeover method of OIML R 76: I + e/2 − ΔL − L, less the error at zero."))
    elif result.points.readings.on_input:
        yield Note(
            _("The error is the input that the indication stands for by the characteristic, minus the true input.")
        )
    elif result.points.readings.curve:
        yield Note(_("The error is the indication minus the output that the characteristic gives for the true input."))
    elif study.readings.has(columns.INDICATION.key):
        yield Note(_("The error of indication is the indication minus the reference value (G 19, 4)."))
    if study.readings.has(columns.START.key):
        yield Note(_("The indication is the register at the end minus the register at the start."))
    for path, term in study.curves().items():
        text = (
            _("The characteristic is the curve “{name}”, whose uncertainty is counted in u_E.")
            if path.startswith("transfer")
            else _("The standard's readings were corrected by the curve “{name}”, whose uncertainty is counted in u_E.")
        )
        yield Note(text.format(name=result.sources[term.link].name))
    yield from notes_of_drift(study)
    if study.certificate.used and not study.certificate.by_curve:
        yield Note(_("The standard's readings were corrected by its certificate's table, interpolated linearly."))
    if not result.current.all():
        yield Note(_("A point as found is stated, and does not decide the verdict where it was tested again as left."))
    yield from notes_of_cycles(result)
    if study.readings.has(columns.CORRECTION.key):
        yield Note(_("The reference value is the standard's reading plus its correction."))
    if converted := result.points.readings.converted:
        factors = listing([_conversion(*units) for units in converted], 12, "; ")
        yield Note(_("Units were converted exactly: {factors}.").format(factors=factors))
    if part_of(study.instrument.error_unit) and study.readings.has(columns.INDICATION.key):
        yield Note(_("Errors, limits and uncertainties are relative to the reference value."))
    if (result.points.count > 1).any():
        yield Note(_("A point's error is the mean of its n readings."))
    if judging:
        yield from _of_judging(result)


def _of_judging(result: Result) -> Iterator[Note]:
    yield Note(
        _(
            "The probability of conformity p_c counts both tails of the distribution of the true error. "
            "Accepting a point risks 1 − p_c; rejecting it risks p_c (G 19, 5.2 and 5.3). "
            "A value exactly on a boundary gets the better verdict."
        )
    )
    if len(result.hysteresis):
        yield Note(_("Hysteresis is the falling error minus the rising one. Its limit has no guard band."))
    yield from notes_of_comparisons(result)
    yield capability_note()


def capability_note() -> Note:
    return Note(
        _(
            "TUR = MPE/U_E. TAR = MPE over the standard's own MPE, or else over U_S. C_m = MPE/(2·u_E). "
            "Ê = (E + MPE)/(2·MPE). Where the limits are unequal, MPE stands for half their interval, "
            "and for a lone limit, its distance from zero. The chart of C_m against Ê is that of OIML G 19, annex E."
        )
    )


def _conversion(source: str, target: str) -> str:
    conversion = exact_conversion(source, target)
    if conversion.shift:
        return f"{quantity('0', source)} = {quantity(Number.exact(float(conversion.shift), 10), target)}"
    return f"{quantity('1', source)} = {quantity(Number.exact(float(conversion.factor), 10), target)}"
