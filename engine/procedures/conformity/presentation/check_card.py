"""The checks behind a gauge check's verdict."""

from collections.abc import Iterator

import numpy as np

from engine.document.cautions import Place
from engine.document.check_card import CheckLine, coded, good_if, not_checked
from engine.document.tones import Tone
from engine.i18n import _, ngettext, pgettext
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Quantity
from engine.procedures.conformity.chain.rules import Gate, Outcome
from engine.procedures.conformity.presentation.checks import POINTS, CheckWords, worded, worded_checks
from engine.procedures.conformity.presentation.headline import gate_fraction, gate_text
from engine.procedures.conformity.presentation.tables import CAPABILITY
from engine.procedures.conformity.presentation.wording import HIGH_RISK, Wording, mark_of, of_an_inspection
from engine.procedures.conformity.study import COMPONENT_OF_ROLE, RuleKind, UsedStandard
from engine.procedures.shared.check_lines import of_links, of_readings
from engine.stats.arrays import ratio
from engine.text.dates import date_of, dates_in
from engine.text.numerals import parse

_OF_ERRORS = (
    "single-outside",
    "no-direction",
    "two-limits",
    "limit-sign",
    "limit-unit",
    "zero-error",
    "interval-unlikely",
    "references-are-outputs",
)
_OF_READINGS = ("plan-unmet", "no-serial", "outside-range", "adjusted-by-hand")
_OF_CHANGES = ("no-base", "change-unmatched", "one-condition", "single-change", "common-unknown")
_OF_UNCERTAINTY = ("weak-test", "zero-uncertainty", "fixed-k", "scatter-exceeds-u", "u-by-hand")
_OF_STANDARDS = (
    *("standard-drifted", "undated", "standard-overdue", "certificate-later"),
    *("standard-range", "standard-differs", "outside-certificate"),
)


def checks(words: Wording) -> Iterator[CheckLine]:
    result = words.result
    study, made = result.study, {own.check.quantity: own for own in worded_checks(words)}
    yield _errors(words)
    changes = result.changes.check if result.changes else None
    for check in (result.hysteresis or None, result.spreads, result.error_ranges, changes):
        if check is not None:  # one that was asked for may have no items
            yield _further(made.get(check.quantity) or worded(words, check))
    if own := made.get(Quantity.INSPECTION):
        yield _inspections(own)
    yield _uncertainty(words)
    if len(study.readings) > 1 or study.standards:
        yield _standards(words)
    if len(study.readings) > 1:
        yield of_readings(study.source, *_OF_READINGS, topic=_("Readings"))
    yield from of_links(result.sources.values())


def _errors(words: Wording) -> CheckLine:
    """By the rule alone, since a set-up that misses its gate has a line of its own."""
    result = words.result
    outcomes = result.by_rule[result.counted]
    tone, short = mark_of(Outcome(outcomes.max())).tone, int((outcomes > Outcome.PASS).sum())
    detail = _("Points that pass the decision rule: {count} of {total}.")
    if words.counts_readings:
        detail = _("Readings that pass the decision rule: {count} of {total}.")
    detail = detail.format(count=len(outcomes) - short, total=len(outcomes))
    title = _("Errors") if len(outcomes) > 1 else _("Error")
    if (count := short - int(result.undecided.sum())) and words.counts_readings:
        title = ngettext("Error in {count} reading", "Errors in {count} readings", count).format(count=count)
    elif count and len(outcomes) > 1:
        title = ngettext("Error at {count} point", "Errors at {count} points", count).format(count=count)
    if not short and result.gate_missed[result.counted].any():
        tone, detail = Tone.PLAIN, f"{detail} " + _("That shows nothing while the uncertainty is above its limit.")
    elif not short and (result.p_nonconform[result.counted] > HIGH_RISK).any():
        tone, detail = Tone.DOUBTFUL, f"{detail} " + _("The risk of false acceptance is high.")
    return CheckLine(
        tone, title, detail, coded(doubts=_OF_ERRORS), table=POINTS, is_answer=True, apart=of_an_inspection
    )


def _further(own: CheckWords) -> CheckLine:
    result, check, topic = own.words.result, own.check, _(own.title)
    unchecked = check.unchecked(len(result.points))
    codes = [f"{own.key}-unchecked"] * bool(unchecked.any() and not own.is_excused(unchecked))
    concerns = coded(*codes, f"{own.key}-unlimited")
    if check.quantity in (Quantity.CHANGE, Quantity.FAULT):
        concerns = coded(*codes, *_OF_CHANGES, "fault-excused", doubts=("change-lacking",))
    title, deciding = topic, result.deciding(check)
    if own.failed.any():
        tone, detail = mark_of(own.worst).tone, own.sentence()
    elif not deciding.any():
        tone, title, detail = Tone.PLAIN, not_checked(topic), _("No readings allow this check.")
    elif not check.is_limited:
        title = _("{check}: no limit").format(check=topic)
        tone, detail = Tone.PLAIN, _("No limit is set, so it is only reported.")
    else:
        tone = Tone.DOUBTFUL if own.is_risky else Tone.GOOD
        detail = own.passed() or own.closest_of(
            _("At the closest, {place}, it is {value}, against a limit of {limit}.")
        )
    return CheckLine(tone, title, detail, concerns, table=own.key, topic=topic)


def _inspections(own: CheckWords) -> CheckLine:
    answers = [answer.answer for answer in own.words.result.answers]
    if own.failed.any():
        tone, detail = Tone.BAD, own.sentence()
    elif columns.YES in answers:
        tone, detail = Tone.GOOD, _("All that was inspected is in order.")
    else:
        tone, detail = Tone.PLAIN, _("Nothing of it applies.")
    return CheckLine(tone, _(own.title), detail, coded("not-inspected"), table=own.key)


def _uncertainty(words: Wording) -> CheckLine:
    """Against the study's own gates, or else against the usual third of the MPE (G 19, 5.3.4)."""
    result, topic, concerns = words.result, _("Uncertainty"), coded(*_OF_UNCERTAINTY)
    gates = result.gates or [Gate("U_E", 1 / 3, ratio(result.budget.expanded, result.limits.size))]
    loads = np.where(result.counted, [gate.fraction / gate.allowed for gate in gates], np.nan)
    if np.isnan(loads).all() or not (result.gates or np.isfinite(np.nanmax(loads))):
        detail = _("These limits give no MPE to compare the uncertainty with.")
        return CheckLine(Tone.PLAIN, not_checked(topic), detail, concerns, Place("uncertainty"), topic=topic)
    index, point = map(int, np.unravel_index(np.nanargmax(loads), loads.shape))
    gate = gates[index]
    missed, title = gate.missed[point], f"{gate.symbol} = {gate_fraction(gate, point)}·{_('MPE')}"
    if result.gates:
        tone = Tone.BAD if missed else Tone.GOOD
        detail = (
            _("The uncertainty is above its limit: {limits}.")
            if missed
            else _("The uncertainty is within its limit: {limits}.")
        ).format(limits=gate_text(words))
    elif not missed:
        tone, detail = Tone.GOOD, _("The uncertainty is at most a third of the MPE, as is usually asked.")
    elif result.criteria.kind in (RuleKind.SHARED, RuleKind.M_OF_N):
        tone, detail = Tone.PLAIN, _("The uncertainty exceeds a third of the MPE, and the rule does not allow for it.")
    else:
        tone, detail = Tone.PLAIN, _("The uncertainty exceeds a third of the MPE, and the rule takes it into account.")
    return CheckLine(tone, title, detail, concerns, Place("uncertainty"), CAPABILITY, topic)


def _standards(words: Wording) -> CheckLine:
    study, topic = words.result.study, _("Standard")
    found = [_of_standard(used, study.circumstances.date) for used in study.standards]
    passed = bool(found) and all(checked for checked, _text in found)
    detail = " ".join(text for _checked, text in found) or _(
        "No standard is chosen from the library, so its certificate's date and its range were not checked."
    )
    title = topic if passed else pgettext("of a standard", "Standard: not checked")
    return CheckLine(good_if(passed), title, detail, coded(*_OF_STANDARDS), Place("standards"), topic=topic)


def _of_standard(used: UsedStandard, date: str) -> tuple[bool, str]:
    """Whether all could be checked, and what is said if no caution arose."""
    standard, checked = used.standard, False
    if not date_of(standard.due) or not dates_in(date):
        text = _("It is not known until when the certificate of “{name}” holds.")
    elif used.role not in COMPONENT_OF_ROLE:
        checked, text = True, _("“{name}” was in date.")
    elif parse(standard.range_low) is None or parse(standard.range_high) is None:
        text = _("“{name}” was in date, but its range is not known.")
    else:
        checked, text = True, _("“{name}” was in date, and within its range.")
    return checked, text.format(name=standard.name)
