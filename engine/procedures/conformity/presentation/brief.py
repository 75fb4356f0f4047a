"""A gauge check in the short form that is signed, with or without a statement of conformity."""

from dataclasses import replace

from engine.document.blocks import Annex, Block, Brief, Cell, Document, Figures, Listing
from engine.document.plot import Plot
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Quantity
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.presentation import plots
from engine.procedures.conformity.presentation.checks import POINTS, worded_checks
from engine.procedures.conformity.presentation.particulars import capability_note, method
from engine.procedures.conformity.presentation.set_up import (
    criteria_particulars,
    item_particulars,
    uncertainty_sources,
)
from engine.procedures.conformity.presentation.signed_table import SignedTable
from engine.procedures.conformity.presentation.tables import CAPABILITY, UNCERTAINTY
from engine.procedures.conformity.presentation.wording import Wording
from engine.study.taking import LINKS

_IN_THE_TABLE = (
    *(columns.NOMINAL, columns.REFERENCE, columns.INDICATION, columns.ERROR, columns.UNIT, columns.FLOW),
    *columns.LABELS,
)


def brief_of(words: Wording, document: Document, judging: bool) -> Brief:
    result, table = words.result, SignedTable(words, judging=judging)
    listings = {own.key: own for own in document.all(Listing)}
    for own in worded_checks(words)[1:]:
        listings[own.key] = own.table(judged=judging)
    first: list[Block] = [listings.pop(key) for key in ("inspections", *["instruments"] * judging) if key in listings]
    details: list[Block] = [Figures(_("Sources of uncertainty"), uncertainty_sources(words))]
    details += [_once(listings.pop(key)) for key in (UNCERTAINTY, LINKS) if key in listings]
    capability: list[Block] = [listings.pop(key) for key in (POINTS, CAPABILITY)]
    for key in ("instruments", *["hysteresis"] * table.is_paired):
        capability += [listings.pop(key)] if key in listings else []
    shown = document.all(Plot)
    plot = next((own for own in shown if own.key == "changes" and result.stated.any()), shown[0])
    capability += [own for own in shown if own is not plot]
    capability.append(ratios := capability_note())
    notes: list[Block] = [own for own in method(words, judging=judging) if own != ratios]
    annexes = {Annex.DETAILS: details, Annex.METHOD: notes}
    is_plain = (result.points.count == 1).all() and set(result.study.readings.columns) <= {c.key for c in _IN_THE_TABLE}
    return Brief(
        _facts(words, judging),
        [*first, *table.blocks(), *listings.values(), *([plot] if judging else plots.unjudged_plot(words))],
        annexes | ({Annex.CAPABILITY: capability} if judging else {}),
        shows_readings=bool(is_plain),
        fitness={serial: _fitness(words, document, serial) for serial in result.instruments},
        unjudged=_unjudged(words) if judging else (),
        data_titles={} if result.study.mpe.of_indication else {columns.MPE_READING.key: columns.MPE_OF_THE_REFERENCE},
    )


def _unjudged(words: Wording) -> list[str]:
    text = _("{quantity}: no limit was set, so the values are only stated and were not judged.")
    sizes = (own for own in worded_checks(words)[1:] if own.check.quantity is not Quantity.INSPECTION)
    return [text.format(quantity=_(own.title)) for own in sizes if not own.check.is_limited]


def _facts(words: Wording, judging: bool) -> list[tuple[str, Cell]]:
    """The signatures name who tested, and the verdict its rule."""
    said = (_("Tested by"), _("Decision rule"), *[_("Maximum permissible uncertainty")] * (not words.result.gates))
    facts = [*item_particulars(words.result.study, words), *(criteria_particulars(words) if judging else ())]
    return [(_("Date of the test") if own == _("Date") else own, value) for own, value in facts if own not in said]


def _once(listing: Listing) -> Block:
    """A table of uncertainties whose rows are all alike is one line. What is negligible is said among the sources."""
    if listing.key != UNCERTAINTY:
        return listing
    said = [(title, cell) for title, cell in listing.columns if not (title[:2] == "u_" and isinstance(cell(0), str))]
    listing = replace(listing, columns=said)
    own = [(title, cell) for title, cell in said if title.split(",")[0][:2] in ("s", "u_", "ν_", "k", "U")]
    if any(cell(row) != cell(0) for _title, cell in own for row in range(listing.length)):
        return listing
    return replace(listing, title=_("Uncertainty, the same at every point"), length=1, columns=own)


def _fitness(words: Wording, document: Document, serial: str) -> bool | None:
    """Nothing is said under an open doubt, on a conditional verdict, or where the set-up may be at fault."""
    result = words.result
    own = [point for point, other in enumerate(result.points.serial) if other == serial and result.counted[point]]
    outcome = result.instruments[serial]
    if document.doubts or outcome not in (Outcome.PASS, Outcome.FAIL):
        return None
    return None if result.gate_missed[own].any() and not result.clearly_outside[own].any() else outcome is Outcome.PASS
