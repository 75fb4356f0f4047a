"""The answer of a gauge check in one sentence, and the rule under which it was given."""

from collections.abc import Callable
from decimal import ROUND_DOWN

import numpy as np

from engine.document.blocks import Number, Verdict
from engine.document.phrasing import stated
from engine.document.tones import Tone
from engine.i18n import _, listing, ngettext
from engine.procedures.conformity.chain.rules import Gate, Outcome
from engine.procedures.conformity.presentation.checks import worded, worded_checks
from engine.procedures.conformity.presentation.comparisons import is_of_a_change
from engine.procedures.conformity.presentation.wording import HIGH_RISK, Wording, mark_of, shouted
from engine.procedures.conformity.study import RuleKind
from engine.stats.arrays import Floats
from engine.stats.rounding import places_apart, places_for, rounded


def verdict(words: Wording) -> Verdict:
    result = words.result
    by_rule = Outcome(result.decision.outcome[result.counted & ~result.undecided].max(initial=Outcome.PASS))
    missed = [gate for gate in result.gates if gate.missed[result.counted].any()]
    sentences = [_gate(words, missed[0])] if missed else []
    further = worded_checks(words)[1:]
    sentences += [own.sentence() for own in sorted(further, key=lambda own: -own.worst) if own.worst]
    if result.undecided.any():
        text = _("NO VERDICT on the error at {places}: it is limited under the base condition only.")
        sentences.append(text.format(places=words.places(np.flatnonzero(result.undecided).tolist())))
    if by_rule is not Outcome.PASS or not sentences:
        at = len(missed[:1]) if by_rule >= max((own.worst for own in further), default=by_rule) else len(sentences)
        sentences.insert(at, _points(words, by_rule))
    failing = [serial for serial, outcome in result.instruments.items() if mark_of(outcome).tone is Tone.BAD]
    if words.several_instruments and failing and not missed:
        text = _("Failing: {count} of {total} instruments ({serials}).")
        serials = listing([words.instrument(serial) for serial in failing], 3)
        sentences.append(text.format(count=len(failing), total=len(result.instruments), serials=serials))
    tone = mark_of(result.outcome).tone
    if tone is Tone.GOOD and (result.p_nonconform[result.counted] > HIGH_RISK).any():
        tone = Tone.DOUBTFUL
        sentences.append(_("That risk is HIGH, though the rule allows it."))
    if result.outcome is Outcome.PASS:
        sentences += filter(None, (own.passed() for own in further))
        if tone is Tone.GOOD and is_of_a_change(result):
            sentences = [_of_the_change(words), *sentences[1:]]
        tone = Tone.DOUBTFUL if any(own.is_risky for own in further) else tone
    if result.as_found is not None:
        stands = any((result.short_as_found(check) & result.deciding(check)).any() for check in result.checks)
        last = _("What was not tested again as left still counts.") if stands else ""
        sentences = [*[_("As left:")] * (not stands), *sentences, _as_found(words), *filter(None, [last])]
    return Verdict(tone, " ".join(sentences), _terms(words))


def _of_the_change(words: Wording) -> str:
    """In place of the closest error, which is not what such a test is about."""
    assert words.result.changes is not None
    own = worded(words, words.result.changes.check)
    place = own.place(own.check.farthest(words.result.deciding(own.check)))
    return _("{verdict}. The worst point is {place}.").format(verdict=shouted(Outcome.PASS), place=place)


def _as_found(words: Wording) -> str:
    result = words.result
    short = {int(point) for check in result.checks for point in check.points[0][result.short_as_found(check)]}
    if not short:
        return _("As found, it conformed at every point.")
    return _("As found, it did not pass at {places}.").format(places=words.places(sorted(short), with_condition=False))


def rule_text(words: Wording) -> str:
    """The decision rule with its parameters (8.4, 8.7)."""
    criteria = words.result.criteria
    text = {
        RuleKind.SHARED: _("shared risk (G 19, 5.3.3)"),
        RuleKind.FALSE_ACCEPT: _("risk of false acceptance at most {risk} (G 19, 5.3.1)"),
        RuleKind.FALSE_REJECT: _("risk of false rejection at most {risk} (G 19, 5.3.2)"),
        RuleKind.GUARD_BAND: _("fixed guard band w = {guard}·U (G 19, 5.3.6)"),
        RuleKind.NON_BINARY: _("non-binary statement with w = {guard}·U (ILAC-G8)"),
        RuleKind.M_OF_N: _("at least {required} of a point's readings inside the MPE (G 19, 4)"),
        RuleKind.RSS: _("guard band with the acceptance limit √(MPE² − (2u)²)"),
        RuleKind.RP10: _("guard band of NCSL RP-10"),
        RuleKind.METHOD_6: _("guard band of Z540.3, method 6, which bounds the global risk and not that at one point"),
        RuleKind.FACTOR: _("guard band with the acceptance limit {factor}·MPE"),
    }[criteria.kind]
    return text.format(
        factor=Number.exact(criteria.factor, 6),
        risk=stated(criteria.risk),
        guard=Number.exact(criteria.guard),
        required=criteria.required,
    )


def gate_text(words: Wording) -> str:
    return ", ".join(f"{gate.symbol} ≤ {_allowed(words, gate)}·{_('MPE')}" for gate in words.result.gates)


def _allowed(words: Wording, gate: Gate) -> str:
    rule = words.result.study.rule
    return (rule.gate_standard if gate.symbol.endswith("S") else rule.gate_error).strip()


def _terms(words: Wording) -> str:
    result = words.result
    parts = [_("Rule: {rule}").format(rule=rule_text(words))]
    if result.gates:
        parts.append(gate_text(words))
    limits, decision = result.limits, result.decision
    if not words.mixed and all(map(_is_constant, (limits.lower, limits.upper))):
        parts.append(_("MPE {limits}").format(limits=words.mpe(0)))
    banded = not words.mixed and result.criteria.kind not in (RuleKind.SHARED, RuleKind.M_OF_N)
    if banded and all(map(_is_constant, (decision.accept_low, decision.accept_high))):
        parts.append(_("acceptance limits {limits}").format(limits=words.acceptance(result.worst)))
    left_out = len(result.points.missing) + len(result.points.excluded)
    if left_out:
        text = ngettext("{count} reading missing or excluded", "{count} readings missing or excluded", left_out)
        parts.append(text.format(count=left_out))
    return "; ".join(parts) + "."


def _is_constant(values: Floats) -> bool:
    return not np.count_nonzero(values != values[0])


def _points(words: Wording, outcome: Outcome) -> str:
    result = words.result
    total = int(np.count_nonzero(result.counted))
    chosen = result.counted & ~result.undecided & (result.decision.outcome == outcome.value)
    point = result.least_likely(chosen)
    if total == 1:
        text = _("{verdict}: {reason}.")
    elif words.counts_readings and outcome is Outcome.PASS:
        text = ngettext(
            "{verdict} in {total} reading. At the closest, {place}, {reason}.",
            "{verdict} in all {total} readings. At the closest, {place}, {reason}.",
            total,
        )
    elif words.counts_readings:
        text = ngettext(
            "{verdict} in {count} of {total} reading: at {place}, {reason}.",
            "{verdict} in {count} of {total} readings: at {place}, {reason}.",
            total,
        )
    elif outcome is Outcome.PASS:
        text = ngettext(
            "{verdict} at {total} point. At the closest, {place}, {reason}.",
            "{verdict} at all {total} points. At the closest, {place}, {reason}.",
            total,
        )
    else:
        text = ngettext(
            "{verdict} at {count} of {total} point: at {place}, {reason}.",
            "{verdict} at {count} of {total} points: at {place}, {reason}.",
            total,
        )
    reason = _reason(words, point, outcome)
    return text.format(
        verdict=shouted(outcome), count=np.count_nonzero(chosen), total=total, place=words.place(point), reason=reason
    )


def _reason(words: Wording, point: int, outcome: Outcome) -> str:
    result = words.result
    kind, decision = result.criteria.kind, result.decision
    if outcome is Outcome.PASS:
        text = _("the risk of false acceptance is {false_acceptance}")
    elif kind is RuleKind.NON_BINARY:
        text = {
            Outcome.CONDITIONAL_PASS: _("the error {error} is inside the MPE ({mpe}), but within the guard band"),
            Outcome.CONDITIONAL_FAIL: _("the error {error} is outside the MPE ({mpe}), but within the guard band"),
            Outcome.FAIL: _("the error {error} is outside the MPE ({mpe}) by more than the guard band"),
        }[outcome]
    elif np.isnan(decision.accept_low[point]):
        return _("no error can pass under this rule; {remedy}").format(remedy=remedy(words, point))
    elif decision.inside is not None:
        text = _("only {inside} of {count} readings lie inside the MPE")
        return text.format(inside=decision.inside[point], count=result.points.count[point])
    else:
        text = {
            RuleKind.SHARED: _("the error {error} is outside the MPE ({mpe})"),
            RuleKind.FALSE_ACCEPT: _("the risk of false acceptance is {false_acceptance}, above the {risk} allowed"),
            RuleKind.FALSE_REJECT: _(
                "the error {error} is outside the MPE, and the risk of false rejection is {false_rejection}"
            ),
        }.get(kind, _("the error {error} is outside the acceptance limits ({acceptance})"))
    figures: dict[str, Callable[[], object]] = {
        "error": lambda: words.amount(words.signed_error(point), point),
        "mpe": lambda: words.mpe(point),
        "acceptance": lambda: words.acceptance(point),
        "false_acceptance": lambda: words.briefly(words.nonconformity(point)),
        "false_rejection": lambda: words.briefly(words.conformity(point)),
        "risk": lambda: stated(result.criteria.risk),
    }
    return text.format(**{name: figure() for name, figure in figures.items() if f"{{{name}}}" in text})


def remedy(words: Wording, point: int) -> str:
    """The uncertainty that would let an error pass at a point where none can."""
    largest = words.result.decision.largest_u
    if largest is None:
        return _("the MPE is too small")
    needed = float(largest[point])
    places = places_for(needed, 4)
    return _("u_E would have to be at most {needed}, and it is {u}").format(
        needed=words.amount(Number(float(rounded(needed, places, ROUND_DOWN)), places), point),
        u=words.amount(Number.exact(float(words.result.budget.u[point]), 4), point),
    )


def gate_fraction(gate: Gate, point: int) -> Number:
    value = float(gate.fraction[point])
    places = max(0, places_for(value, 3))
    return Number(value, places_apart(value, gate.allowed, places) if gate.missed[point] else places)


def _gate(words: Wording, gate: Gate) -> str:
    point = int(np.nanargmax(np.where(words.result.counted, gate.fraction, np.nan)))
    result = words.result
    if result.clearly_outside[result.counted].any():
        blame = _("TEST FAILS: both the instrument and the set-up are at fault.")
    elif result.accepted[result.counted].all() and not any(own.failed.any() for own in worded_checks(words)[1:]):
        blame = _("TEST FAILS: the set-up is at fault, not the instrument.")
    else:
        blame = _("TEST FAILS: the set-up is at fault, and the instrument may be too.")
    text = _("At {place}, {symbol} is {fraction} of the MPE, above the {allowed} allowed.")
    return f"{blame} " + text.format(
        place=words.place(point),
        symbol=gate.symbol,
        fraction=gate_fraction(gate, point),
        allowed=_allowed(words, gate),
    )
