"""The audit sheet's tables of the checks that are formed from the errors."""

import math
from collections.abc import Mapping

import numpy as np

from engine.document.audit import Audit, Line, number, quoted
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.auditing.cells import (
    Decided,
    as_formula,
    at_most,
    outside,
    pass_if,
    verdict_by_rule,
    word_of,
)
from engine.procedures.conformity.chain.checks import Quantity
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.presentation.checks import CheckWords
from engine.procedures.conformity.study import Comparison, Distribution, HysteresisForm, Measure
from engine.study import fields
from engine.study.checker import Checker


def further_check(own: CheckWords, decided: Mapping[int, Decided], sheet: Audit) -> list[str]:
    """Gives the cells of the verdicts that count."""
    writer, verdicts, deciding = _Writer(own, decided), [], own.words.result.deciding(own.check)
    write = {
        Quantity.HYSTERESIS: writer.hysteresis,
        Quantity.SPREAD: writer.spread,
        Quantity.ERROR_RANGE: writer.error_range,
        Quantity.CHANGE: writer.change,
        Quantity.FAULT: writer.change,
        Quantity.INSPECTION: writer.inspection,
    }[own.check.quantity]
    sheet.section(_(own.title))
    for item in np.argsort(~deciding, kind="stable").tolist():
        line = sheet.line()
        line.put(_("Point"), own.place(item))
        if text := write(line, item, [decided[int(each[item])] for each in own.check.points]):
            verdicts += [line.checked(_("Verdict"), text, word_of(own.check.outcome[item]))] * bool(deciding[item])
    return verdicts


class _Writer:
    """Each method fills an item's line, and gives the formula of its verdict, if it has a limit."""

    def __init__(self, own: CheckWords, decided: Mapping[int, Decided]) -> None:
        self.own, self.check, self.result, self.decided = own, own.check, own.words.result, decided
        self.study, self.checker = self.result.study, Checker(self.result.study)

    def hysteresis(self, line: Line, item: int, pair: list[Decided]) -> str:
        entered = self.study.hysteresis
        limit = as_formula(entered.value)
        if entered.form is HysteresisForm.SPAN:
            limit = f"{as_formula(entered.span_percent)}*{pair[0].span()}/100"
        elif entered.form is HysteresisForm.MPE:
            fraction = float(self.checker.fraction("hysteresis.mpe_fraction", ""))
            limit = f"{number(fraction)}*MIN({pair[0].size},{pair[1].size})"
        elif entered.form is HysteresisForm.COLUMN:
            limit = f"MIN({','.join(filter(None, (own.point.mean(columns.HYSTERESIS_LIMIT.key) for own in pair)))})"
        return self._of_size(line, item, f"{pair[1].error}-{pair[0].error}", limit)

    def spread(self, line: Line, item: int, _first: list[Decided]) -> str:
        site = self.result.points.site
        members = [self.decided[point] for point in np.flatnonzero(site == site[self.own.point(item)]).tolist()]
        singles = ",".join(own.point.singles for own in members)
        value = f"STDEV({singles})" if self.study.spread.as_s else f"MAX({singles})-MIN({singles})"
        if self.study.spread.limit.measure is Measure.COLUMN:
            cells = (own.point.mean(columns.SPREAD_LIMITS[self.study.spread.as_s].key) for own in members)
            return self._of_size(line, item, value, f"MIN({','.join(filter(None, cells))})")
        return self._of_size(line, item, value, self._allowed("spread.limit", members))

    def error_range(self, line: Line, item: int, _ends: list[Decided]) -> str:
        series = self.result.points.series
        members = [self.decided[point] for point in np.flatnonzero(series == series[self.own.point(item)]).tolist()]
        errors = ",".join(own.error for own in members)
        return self._of_size(line, item, f"MAX({errors})-MIN({errors})", self._allowed("error_range", members))

    def change(self, line: Line, item: int, pair: list[Decided]) -> str:
        changes, (later, earlier) = self.result.changes, pair
        assert changes is not None
        budget, factor = changes.budget, line.put(_("Factor"), float(changes.compared.factor[item]))
        text = f"({later.error}-{earlier.error})*{factor}"
        if self.study.change.comparison is Comparison.RANGE:
            line.put(_("Compared with"), self.result.points.condition[earlier.point.index])
        value = self._value(line, item, text)
        if not math.isfinite(self.check.upper[item]):
            return ""
        limit = line.checked(_("Limit"), self._allowed("change.limit", pair), float(self.check.upper[item]))
        one, other = map(self._shared, pair)
        text = f"SQRT(MAX(0,{later.u}^2+{earlier.u}^2-2*{one}*{other}))*{factor}"
        u = line.checked("u", text, float(budget.u[item]), float(self.result.budget.u[later.point.index]))
        is_student = self.study.uncertainty.distribution is Distribution.STUDENT and budget.dof[item] < 1e7
        title = _("{symbol}, as Guardband gives it").format(symbol="ν_eff")
        dof = line.put(title, float(budget.dof[item]) if is_student else "∞") * bool(is_student)
        expanded = line.formula("U", f"{number(budget.k[item])}*{u}")
        margins = [f"ROUND({limit}-{value},12)", f"ROUND({value}+{limit},12)"]
        text = outside(Distribution.STUDENT if is_student else Distribution.NORMAL, margins, u, dof)
        risk = line.checked(_("Risk if accepted"), text, float(changes.p_nonconform[item]), 1e-3)
        verdict = verdict_by_rule(self.result.criteria, value, [(-1, f"(-{limit})"), (1, limit)], u, expanded, risk)
        if self.check.quantity is Quantity.FAULT:
            excuse = line.put(_(columns.EXCUSE.title), changes.compared.excuses[item])
            return f'IF({excuse}<>"",{quoted(word_of(Outcome.PASS))},{verdict})'
        return verdict

    def inspection(self, line: Line, item: int, _first: list[Decided]) -> str:
        answer = line.put(_(columns.ANSWER.title), columns.ANSWER.shown(self.result.answers[item].answer))
        return pass_if(f"{answer}<>{quoted(columns.ANSWER.shown(columns.NO))}")

    def _shared(self, own: Decided) -> str:
        change, factor = self.study.change, as_formula(self.study.uncertainty.factor)
        if self.study.uncertainty.itemised:
            return f"{own.u_standard}*{factor}" if change.same_standard else "0"
        return f"MIN({own.u},{as_formula(change.common)}*{factor})"

    def _allowed(self, path: str, members: list[Decided]) -> str:
        measure, size = fields.get(self.study, f"{path}.measure"), float(self.checker.fraction(f"{path}.value", ""))

        def whole(own: Decided) -> str:
            if measure is Measure.INTERVAL:
                at = self.result.points.exact_input[own.point.index]
                return own.point.scaled(number(float(intervals_of(self.study, self.checker).at(at))))
            return (
                own.size if measure is Measure.MPE else f"{own.span()}/100" if measure is Measure.SPAN else own.level()
            )

        return number(size) if measure is Measure.ABSOLUTE else f"{number(size)}*MIN({','.join(map(whole, members))})"

    def _value(self, line: Line, item: int, text: str) -> str:
        scale = max(abs(float(self.result.error[own[item]])) for own in self.check.points)
        return line.checked(_(self.own.title), text, float(self.check.value[item]), scale)

    def _of_size(self, line: Line, item: int, value: str, limit: str) -> str:
        value = self._value(line, item, value)
        if not math.isfinite(self.check.upper[item]):
            return ""
        return pass_if(at_most(f"ABS({value})", line.checked(_("Limit"), limit, float(self.check.upper[item]))))
