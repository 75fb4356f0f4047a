"""The standard's own error or uncertainty, as a title block states it, becomes the component u_S."""

from collections.abc import Mapping
from dataclasses import replace

from engine.document.phrasing import typed
from engine.procedures.conformity.chain.transfer import input_unit
from engine.procedures.conformity.study import Component, ConformityStudy, Given, Scale, Shape, Side, Term, Treatment
from engine.study import fields
from engine.study.remarks import Remark
from engine.text.numerals import parse, plain, split_suffix
from engine.units.exact import exact_conversion, is_convertible

_TABLED = (Scale.COLUMN, Scale.CERTIFICATE)


def with_stated_standard(study: ConformityStudy, facts: Mapping[str, str]) -> ConformityStudy:
    """It replaces no figure that the study has, and leaves the other components to the user."""
    if not (text := facts.get("standard-error") or facts.get("standard-uncertainty")):
        return study
    entered, term = study.uncertainty, _term(study, facts)
    own = entered.standard.terms * (entered.standard.treatment is Treatment.STATED)
    in_use = own if entered.itemised else (entered.whole, *own)
    if term and not any(each.value or each.percent or each.link or each.scale in _TABLED for each in in_use):
        standard = Component(Treatment.STATED, (term, *own[1:]))
        return fields.put(study, {"uncertainty.itemised": True, "uncertainty.standard": standard})
    if entered.itemised and term in own:
        return study
    return replace(study, source=study.source.noting(Remark("standard-not-taken", typed(text))))


def _term(study: ConformityStudy, facts: Mapping[str, str]) -> Term | None:
    k, percent = facts.get("standard.k"), plain(own) if (own := parse(facts.get("standard.mpe_reading", ""))) else ""
    term = Term(Given.EXPANDED, k=k, side=Side.INPUT) if k else Term(Given.BOUND, side=Side.INPUT)
    is_direct = study.transfer.shape is Shape.SAME
    if percent and not is_direct:  # it may be the meter's of the output
        return None
    digits, unit = split_suffix(facts.get("standard.mpe", ""))
    if not (size := parse(digits)):
        return replace(term, scale=Scale.READING, value=percent) if percent else None
    inputs = (input_unit(study), study.transfer.input_unit.strip() * is_direct)
    if not (wanted := next((each for each in inputs if each and is_convertible(unit, each)), "")):
        return None
    value = plain(exact_conversion(unit, wanted).difference(size))
    return replace(term, scale=Scale.SUM if percent else Scale.ABSOLUTE, value=value, percent=percent)
