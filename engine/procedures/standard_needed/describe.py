"""The result of the choice of a standard as a document, and as JSON."""

import math
from decimal import ROUND_DOWN
from functools import partial
from typing import Any

from engine.document.blocks import Block, Cell, Document, Figures, Listing, Note, Number, Verdict
from engine.document.phrasing import figure, quantity, typed, whole, with_unit
from engine.document.tones import Tone
from engine.i18n import _
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.procedures.standard_needed.check_card import checks
from engine.procedures.standard_needed.evaluate import K, Result
from engine.procedures.standard_needed.study import Demand
from engine.stats.rounding import places_for, rounded
from engine.study.doubts import standing_record


def _at_most(value: float) -> Number:
    places = places_for(value, 3)
    return Number(float(rounded(value, places, ROUND_DOWN)), places) if math.isfinite(value) else Number(value, 0)


def describe(result: Result) -> Document:
    study, unit, u = result.study, result.study.unit.strip(), result.u_standard

    def amount(value: float) -> str:
        return quantity(_at_most(value), unit)

    if math.isnan(u):
        text = _(
            "NO STANDARD is good enough: u_E may be at most {allowed}, and the other components alone give {others}."
        )
        sentence = text.format(allowed=amount(result.u_error), others=quantity(figure(result.u_others), unit))
    else:
        text = _(
            "The standard needs U_S of at most {expanded} (k = 2), or, if it is only verified, an MPE of at most "
            "±{mpe}."
        )
        sentence = text.format(expanded=amount(K * u), mpe=amount(math.sqrt(3) * u))
    symbol = "U" if study.basis is GateBasis.EXPANDED else "u"
    demand = {
        Demand.FRACTION: f"{symbol}_E ≤ {typed(study.fraction)}·{_('MPE')}",
        Demand.RISK: _("an error of {error} passes with a risk of false acceptance of at most {risk} %"),
        Demand.BAND: _("an error of {error} passes a guard band of {guard}·U"),
    }[study.demand].format(error=quantity(study.error, unit), risk=typed(study.risk_percent), guard=typed(study.guard))
    demand += f"; {symbol}_S ≤ {typed(study.standard_fraction)}·{_('MPE')}" if study.standard_fraction.strip() else ""
    limits: list[list[Cell]] = [
        [with_unit(_("Largest u_E"), unit), _at_most(result.u_error)],
        [with_unit(_("The other components together"), unit), figure(result.u_others)],
        [with_unit(_("Largest u_S"), unit), _at_most(u)],
        [with_unit(_("Largest U_S, k = 2"), unit), _at_most(K * u)],
        [with_unit(_("Largest MPE of a verified standard"), unit), _at_most(math.sqrt(3) * u)],
        [_("Least TUR, MPE/U_E"), figure(result.mpe / (K * result.u_error))],
        [_("Least TAR, MPE/U_S"), figure(result.mpe / (K * u))],
        [_("The chain's ratio ρ"), figure(result.rho, 4)],
        [_("The most by which any chain multiplies u"), figure(result.chain_bound, 5)],
        [with_unit(_("The first link's u, MPE/k₁"), unit), figure(result.u_first, 4)],
        [with_unit(_("The bound on u with the whole chain"), unit), figure(result.u_first * result.chain_bound, 4)],
    ]
    chain: list[list[Cell]] = [
        [whole(link + 1), figure(own, 4), figure(math.hypot(*result.chain[: link + 1]), 5)]
        for link, own in enumerate(result.chain)
    ]
    given = (
        (_("Indication, u_I"), study.indication, unit),
        (_("Repeatability, u_rep"), study.repeatability, unit),
        (_("Rated conditions, u_roc"), study.conditions, unit),
        (_("Test accuracy ratio, TAR"), study.tar, ""),
        ("k₁", study.k_tolerance, ""),
        ("k₂", study.k_standard, ""),
    )
    blocks: list[Block] = [
        Figures(_("Figures as entered"), [(name, quantity(text, own)) for name, text, own in given if text.strip()]),
        Listing.of("limits", _("Limits"), [_("Quantity"), _("Value")], limits),
        Listing.of(
            "chain",
            _("TAR chain"),
            [_("Link"), _("Its u, over the first's"), _("The links so far, in quadrature")],
            chain,
        ),
        Note(
            _(
                "Limits are rounded down. A verified instrument that is used later contributes u = MPE/√3 (OIML G "
                "19, annex F)."
            )
        ),
        Note(
            _(
                "In a chain with a fixed TAR, each link's u is ρ = (k₁/k₂)/TAR times that of the link below (OIML "
                "G 19, 6). "
                "Summing the links in quadrature, which bounds the whole by u/√(1 − ρ²), is not part of the guide."
            )
        ),
    ]
    terms = _("MPE ±{mpe}; {demand}.").format(mpe=quantity(Number.exact(result.mpe), unit), demand=demand)
    return Document.of(
        _("The standard that an MPE needs"),
        Verdict(Tone.BAD if math.isnan(u) else Tone.PLAIN, sentence, terms),
        result.cautions,
        blocks,
        partial(checks, result),
    )


def record(result: Result) -> dict[str, Any]:
    return {
        "u_error": result.u_error,
        "u_standard": result.u_standard,
        "standard_mpe": math.sqrt(3) * result.u_standard,
        "rho": result.rho,
        "chain_bound": result.chain_bound,
        "chain_u": result.u_first * result.chain_bound,
        **standing_record(result.cautions),
    }
