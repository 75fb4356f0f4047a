"""A gauge check as spreadsheet formulas, from the readings to every verdict."""

from collections import defaultdict
from functools import cached_property, partial

from engine.document.audit import MOST_READINGS, Audit, Line, Locator, number, quoted, span
from engine.i18n import _
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.auditing.cells import (
    Decided,
    PointCells,
    as_formula,
    at_most,
    is_set,
    outside,
    pass_if,
    verdict_by_rule,
    word_of,
)
from engine.procedures.conformity.auditing.checks import further_check
from engine.procedures.conformity.auditing.readings import (
    EXPECTED,
    converted,
    single_errors,
)
from engine.procedures.conformity.chain.certificate import takes_certified_u
from engine.procedures.conformity.chain.limits import class_steps
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.transfer import output_span, range_unit
from engine.procedures.conformity.chain.uncertainty import certified_u, is_read_twice
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.checks import worded_checks
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import (
    Component,
    Distribution,
    Given,
    MpeForm,
    RuleKind,
    Scale,
    Side,
    Term,
    Treatment,
)
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.stats.arrays import Floats
from engine.study import fields
from engine.study.checker import Checker
from engine.study.table import Column
from engine.text.numerals import parse_range

_DIVISORS = {Given.STANDARD: "1", Given.BOUND: "SQRT(3)", Given.TRIANGULAR: "SQRT(6)", Given.RESOLUTION: "SQRT(12)"}


def audit(result: Result, locate: Locator) -> Audit | None:
    if len(result.points.singles.row) > MOST_READINGS:
        return None
    write_audit(result, locate, sheet := Audit())
    return sheet


_MOST_ARGUMENTS = 255  # of a spreadsheet's function


def write_audit(result: Result, locate: Locator, sheet: Audit) -> str:
    """Gives the cell of the verdict."""
    return _Writer(result, locate, sheet).verdict


class _Writer:
    def __init__(self, result: Result, locate: Locator, sheet: Audit) -> None:
        self.result, self.study = result, result.study
        singles, words = single_errors(result, locate, sheet), Wording(result)
        sheet.section(_("Points"))
        points, verdicts = [PointCells(index, ranges) for index, ranges in enumerate(singles)], []
        self.repeats: dict[int, list[str]] = defaultdict(list)
        for point in points:
            self.repeats[int(result.points.site[point.index])].append(point.singles)
        self.decided: dict[int, Decided] = {}
        for point in sorted(points, key=lambda point: not result.counted[point.index]):  # those that count come first
            line, index = sheet.line(), point.index
            line.put(_("Point"), words.place(index))
            line.formula(_("Reference"), point.mean(columns.REFERENCE.key) or '""')
            error, u = float(result.error[index]), float(result.budget.u[index])
            cell = line.checked(_("Error"), f"AVERAGE({point.singles})", error, u)
            verdicts += [self._decide(line, point, cell)] * bool(result.counted[index])
        judged = [verdicts, *(further_check(own, self.decided, sheet) for own in worded_checks(words)[1:])]
        counts = "+".join(f"COUNTIF({span(cells)},{{}})" for cells in judged if cells)
        overall = quoted(word_of(Outcome.PASS))
        for outcome in (Outcome.CONDITIONAL_PASS, Outcome.CONDITIONAL_FAIL, Outcome.FAIL):
            overall = f"IF({counts.replace('{}', quoted(word_of(outcome)))}>0,{quoted(word_of(outcome))},{overall})"
        sheet.section(_("Result"))
        self.verdict = sheet.result(_("Verdict"), overall, word_of(result.outcome))
        if result.sources or self.study.uncertainty.distribution is Distribution.MONTE_CARLO:
            sheet.remark(_("Figures from a linked study or from Monte Carlo are taken as Guardband gives them."))
        if result.budget.implied:
            sheet.remark(_("An uncertainty with a part from a curve or from a drift is taken as Guardband gives it."))
        if takes_certified_u(self.study) or any(map(self._is_steep, points)):
            sheet.remark(
                _("U from the certificate's table, and u where a slope is infinite, are taken as Guardband gives them.")
            )
        if result.points.readings.converted:
            sheet.remark(_("The factors between units are taken as Guardband gives them."))

    def _span(self, point: PointCells, side: Side = Side.ERROR, *, end: bool = False) -> str:
        points, instrument = self.result.points, self.study.instrument
        curve = points.readings.curve
        if curve and (side is Side.OUTPUT or (side is Side.ERROR and not points.readings.on_input)):
            return point.scaled(number(float(output_span(self.study, curve, Checker(self.study)))))
        own = points.labels[columns.RANGE.key][point.index]
        if ends := parse_range(own):
            low, high, unit = "0" if own.startswith("±") else number(float(ends[0])), number(float(ends[1])), ends[2]
        else:
            low, high, unit = (
                as_formula(instrument.range_low),
                as_formula(instrument.range_high),
                range_unit(self.study),
            )
        return self._of_input(point, f"MAX(ABS({low}),ABS({high}))" if end else f"({high}-{low})", unit)

    def _normalising(self, point: PointCells) -> str:
        if not self.study.mpe.is_normalised:
            return self._span(point)
        return self._of_input(point, as_formula(self.study.mpe.normalising), range_unit(self.study))

    def _of_input(self, point: PointCells, size: str, unit: str) -> str:
        own = self.result.points.input_unit[point.index]
        return point.scaled(converted(size, unit, own, difference=True), of_input=True)

    def _level(self, point: PointCells, column: Column) -> str:
        """One per cent of it."""
        return point.scaled(f"ABS({point.mean(column.key)})/100", of_input=column is columns.REFERENCE)

    def _limits(self, point: PointCells) -> tuple[str, str]:
        """Before the multiplier; empty where there is none."""
        mpe = self.study.mpe
        level = self._level(point, columns.INDICATION if mpe.of_indication else columns.REFERENCE)
        if mpe.form is MpeForm.LIMITS:
            return as_formula(mpe.lower) if mpe.lower.strip() else "", as_formula(
                mpe.upper
            ) if mpe.upper.strip() else ""
        if mpe.form is MpeForm.COLUMN:
            return self._from_columns(point, level)
        if mpe.form in (MpeForm.STEPS, MpeForm.WEIGHING):
            size = self._steps(point, level)
        elif mpe.form is MpeForm.SYMMETRIC:
            size = as_formula(mpe.value)
        elif mpe.form is MpeForm.TWO_TERM:
            c, d = map(as_formula, mpe.two_term.split("/"))
            size = f"({c}-{d})*{level}+{d}*{self._span(point, end=True)}/100"
        else:
            parts = [f"{as_formula(mpe.reading_percent)}*{level}"] * (
                mpe.form is not MpeForm.SPAN and is_set(mpe.reading_percent)
            )
            if mpe.form is not MpeForm.READING and is_set(mpe.span_percent):
                parts.append(f"{as_formula(mpe.span_percent)}*{self._normalising(point)}/100")
            if mpe.form is MpeForm.SUM:
                digit = point.mean(columns.RESOLUTION.key) or as_formula(mpe.digit)
                parts += [as_formula(mpe.constant), f"{as_formula(mpe.digits)}*{digit}"]
            size = "+".join(parts)
            if mpe.form is MpeForm.SUM and mpe.larger:
                size = f"MAX({','.join([*parts[:-2], '+'.join(parts[-2:])])})"
        return f"-({size})", size

    def _from_columns(self, point: PointCells, level: str) -> tuple[str, str]:
        parts = [point.mean(columns.MPE.key)]
        for column in (columns.MPE_READING, columns.MPE_RANGE, columns.MPE_DIGITS):
            if self.result.points.values[column.key][point.index]:
                whole = level if column is columns.MPE_READING else point.mean(columns.RESOLUTION.key)
                whole = f"{self._span(point)}/100" if column is columns.MPE_RANGE else whole
                parts.append(f"{point.mean(column.key)}*{whole}")
        size = "+".join(filter(None, parts))
        lower, upper = (
            ",".join(filter(None, (point.mean(of_error.key), point.mean(of_reading.key), size and f"{sign}({size})")))
            for sign, of_error, of_reading in zip(("-", ""), columns.ERROR_LIMITS, columns.READING_LIMITS, strict=True)
        )
        return lower and f"MAX({lower})", upper and f"MIN({upper})"

    def _steps(self, point: PointCells, level: str) -> str:
        mpe, is_typed = self.study.mpe, self.study.mpe.form is MpeForm.STEPS
        at = point.mean(columns.FLOW.key if is_typed and mpe.by_flow else columns.REFERENCE.key)
        if is_typed:
            entries = zip(*(mpe.steps.column(column.key) for column in columns.STEP_COLUMNS), strict=True)
            steps = [
                (as_formula(end), as_formula(size) + f"+{as_formula(part)}*{level}" * bool(part))
                for end, size, part in entries
                if size or part
            ]
        else:
            at, weighed = f"ABS({at})", class_steps(self.study, Checker(self.study))
            steps = [
                (number(min(float(step.up_to), 1e30)), point.scaled(number(float(step.constant)))) for step in weighed
            ]
        text = steps[-1][1]
        for end, size in reversed(steps[:-1]):
            within = f"NOT({at_most(end, at)})" if is_typed and mpe.open_ends else at_most(at, end)
            text = f"IF({within},{size},{text})"
        return text

    def _term(self, term: Term, column: Column, point: PointCells) -> str:
        part, value = self._level(point, columns.REFERENCE), as_formula(term.value)
        if term.side is Side.OUTPUT and EXPECTED in point.ranges:
            part = point.scaled(f"ABS({point.mean(EXPECTED)})/100")
        if term.side is not Side.ERROR:
            value = point.scaled(value, of_input=term.side is Side.INPUT)
        size = {
            Scale.ABSOLUTE: value,
            Scale.CERTIFICATE: self._certified(point) if term.scale is Scale.CERTIFICATE else "",
            Scale.READING: f"{as_formula(term.value)}*{part}",
            Scale.SPAN: f"{as_formula(term.value)}*{self._span(point, term.side)}/100"
            if term.scale is Scale.SPAN
            else "",
            Scale.MEASURED: f"{as_formula(term.value)}*ABS({self._true(point)}+AVERAGE({point.singles}))/100",
            Scale.SUM: f"{value}+{as_formula(term.percent)}*{part}",
            Scale.COLUMN: point.mean(column.key),
        }[term.scale]
        return f"({size})/{_DIVISORS.get(term.given) or as_formula(term.k)}" + "*SQRT(2)" * is_read_twice(
            self.study, term
        )

    def _true(self, point: PointCells) -> str:
        """What the measured value should be, in the error's unit."""
        if EXPECTED in point.ranges and not self.result.points.readings.on_input:
            return point.scaled(point.mean(EXPECTED))
        return point.scaled(point.mean(columns.REFERENCE.key) or "0", of_input=True)

    def _certified(self, point: PointCells) -> str:
        return point.scaled(number(self._certified_u[point.index]), of_input=True)

    @cached_property
    def _certified_u(self) -> Floats:
        return certified_u(self.result.points, Checker(self.study))

    def _is_steep(self, point: PointCells) -> bool:
        """There the input's terms are not a slope times u, and are pasted."""
        return not self.result.points.input_scale[point.index] and not self.result.points.readings.on_input

    def _component(self, name: str, point: PointCells) -> str:
        component: Component = fields.get(self.study, f"uncertainty.{name}")
        if name in self.result.budget.implied:
            return number(self.result.budget.components[name][point.index])
        if component.treatment is Treatment.READINGS and not self.study.average_repeats:
            cells, u = self.repeats[int(self.result.points.site[point.index])], self.result.budget.components[name]
            return f"STDEV({','.join(cells)})" if len(cells) <= _MOST_ARGUMENTS else number(u[point.index])
        if component.treatment is not Treatment.STATED:
            s = {Treatment.READINGS: f"STDEV({point.singles})", Treatment.EARLIER: as_formula(component.earlier_s)}.get(
                component.treatment
            )
            return f"{s}/SQRT(COUNT({point.singles}))" if s else "0"
        if any(term.given is Given.STUDY for term in component.terms) or self._is_steep(point):
            return number(self.result.budget.components[name][point.index])
        terms = [self._term(term, columns.COMPONENT_COLUMNS[name], point) for term in component.terms]
        return f"SQRT(SUMSQ({','.join(terms)}))"

    def _uncertainty(self, line: Line, point: PointCells) -> tuple[str, str]:
        """The cells of u_E and u_S."""
        entered, u = self.study.uncertainty, float(self.result.budget.u[point.index])
        cells = [
            line.formula(symbol, self._component(name, point))
            for name, symbol in names.COMPONENT_SYMBOLS.items()
            if entered.itemised
        ]
        if cells:
            shared = float(self.result.budget.covariance[point.index])
            text = f"SQRT(SUMSQ({span(cells)}))"
            if shared:  # a component's own cell has its terms as independent
                text = f"SQRT(MAX(0,SUMSQ({span(cells)})+{number(shared)}))"
        elif entered.whole.given is Given.STUDY or self.result.budget.implied or self._is_steep(point):
            text = number(u / self.result.budget.factor)
        else:
            text = self._term(
                entered.whole, columns.U_EXPANDED if entered.whole.given is Given.EXPANDED else columns.U_WHOLE, point
            )
        return line.checked("u_E", f"{text}*{as_formula(entered.factor)}", u), cells[0] if cells else ""

    def _coverage(self, line: Line, index: int) -> tuple[str, str]:
        """The cells of ν, where Student's t uses it, and of k. Their headers say where they are not computed."""
        entered, budget, dof = self.study.uncertainty, self.result.budget, ""
        if entered.distribution is Distribution.STUDENT:
            finite = budget.dof[index] < 1e7
            title = "ν" if entered.dof.strip() else _("{symbol}, as Guardband gives it").format(symbol="ν_eff")
            dof = line.put(title, float(budget.dof[index]) if finite else "∞") * bool(finite)
        title = _("{symbol}, as Guardband gives it").format(symbol="k") if entered.k_from_distribution else "k"
        return dof, line.put(title, float(budget.k[index]))

    def _decide(self, line: Line, point: PointCells, error: str) -> str:
        result, criteria, index = self.result, self.result.criteria, point.index
        sides = []
        for sign, title, text, values in zip(
            (-1, 1),
            (_("Lower MPE"), _("Upper MPE")),
            self._limits(point),
            (result.limits.lower, result.limits.upper),
            strict=True,
        ):
            if not text:
                for heading in (title, "Guardband", _("Agree")):
                    line.put(heading, "")
            else:
                sides.append(
                    (
                        sign,
                        line.checked(title, f"({text})*{as_formula(self.study.mpe.multiplier)}", float(values[index])),
                    )
                )
        u, u_standard = self._uncertainty(line, point)
        dof, k = self._coverage(line, index)
        expanded = line.formula("U", f"{k}*{u}")
        margins = [f"{cell}-{error}" if sign > 0 else f"{error}-{cell}" for sign, cell in sides]
        chance, distribution = float(result.p_nonconform[index]), self.study.uncertainty.distribution
        text = number(chance) if distribution is Distribution.MONTE_CARLO else outside(distribution, margins, u, dof)
        verdict = verdict_by_rule(
            criteria, error, sides, u, expanded, line.checked(_("Risk if accepted"), text, chance, 1e-3)
        )
        if criteria.kind is RuleKind.M_OF_N:
            inside = "*".join(f"({at_most(f'{sign}*{point.singles}', f'{sign}*{cell}')})" for sign, cell in sides)
            verdict = pass_if(f"SUMPRODUCT(1*{inside})>={criteria.required}")
        if result.undecided[index]:
            verdict = quoted(word_of(Outcome.CONDITIONAL_PASS))
        size = f"({sides[1][1]}-{sides[0][1]})/2" if len(sides) > 1 else f"ABS({sides[0][1]})"
        span_, level = partial(self._span, point), partial(self._level, point, columns.REFERENCE)
        self.decided[index] = Decided(point, error, size, u, u_standard, span_, level)
        widened = criteria.gate_basis is GateBasis.EXPANDED
        gates = (
            (criteria.gate_error, expanded if widened else u),
            (criteria.gate_standard, f"{u_standard}*{number(result.budget.standard_k if widened else 1)}"),
        )
        for allowed, own in gates:
            if allowed is not None:
                verdict = f"IF({at_most(own, f'{number(allowed)}*{size}')},{verdict},{quoted(word_of(Outcome.FAIL))})"
        return line.checked(_("Verdict"), verdict, word_of(result.outcomes[index]))
