"""A gauge check as spreadsheet formulas, from the readings to every verdict."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from engine import fields
from engine.audit import MOST_READINGS, Audit, Line, Locator, number, quoted, span
from engine.i18n import _
from engine.numerals import parse
from engine.procedures.conformity import columns, names, presets
from engine.procedures.conformity.evaluate import Result
from engine.procedures.conformity.rules import Outcome
from engine.procedures.conformity.study import (
    Component,
    Distribution,
    GateBasis,
    Given,
    MpeForm,
    RuleKind,
    Scale,
    Term,
    Treatment,
)
from engine.procedures.conformity.wording import Wording, mark_of
from engine.table import Column

_DIVISORS = {Given.STANDARD: "1", Given.BOUND: "SQRT(3)", Given.TRIANGULAR: "SQRT(6)", Given.RESOLUTION: "SQRT(12)"}


@dataclass(frozen=True)
class _Point:
    index: int
    rows: list[int]
    singles: str  # the range of its single errors
    reference: str


def audit(result: Result, locate: Locator) -> Audit | None:
    return _Writer(result, locate).sheet if len(result.points.singles.row) <= MOST_READINGS else None


def _typed(text: str) -> str:
    return number(float(parse(text.strip().lstrip("±")) or 0))


def _word(outcome: int) -> str:
    return mark_of(Outcome(outcome)).word


def _at_most(low: str, high: str) -> str:
    """A value on a boundary is within it, whatever binary arithmetic makes of the two."""
    return f"({low})-({high})<=1E-12*ABS({high})"


class _Writer:
    def __init__(self, result: Result, locate: Locator) -> None:
        self.result, self.study, self.locate, self.sheet = result, result.study, locate, Audit()
        self.span = f"({_typed(self.study.instrument.range_high)}-{_typed(self.study.instrument.range_low)})"
        singles, words, sheet = self._singles(), Wording(result), self.sheet
        sheet.section(_("Points"))
        errors, verdicts = [], []
        for index, (rows, cells) in enumerate(singles):
            line = sheet.line()
            line.put(_("Point"), words.place(index))
            point = _Point(
                index, rows, cells, line.formula(_("Reference"), self._mean(rows, columns.REFERENCE) or '""')
            )
            errors.append(
                line.checked(_("Error"), f"AVERAGE({cells})", float(result.error[index]), float(result.budget.u[index]))
            )
            verdicts.append(self._decide(line, point, errors[-1]))
        counts = f"COUNTIF({span(verdicts)},{{}})"
        if failures := self._hysteresis(errors):
            counts += f"+COUNTIF({failures},{{}})"
        overall = quoted(_word(Outcome.PASS))
        for outcome in (Outcome.CONDITIONAL_PASS, Outcome.CONDITIONAL_FAIL, Outcome.FAIL):
            overall = f"IF({counts.replace('{}', quoted(_word(outcome)))}>0,{quoted(_word(outcome))},{overall})"
        sheet.section(_("Result"))
        sheet.result(_("Verdict"), overall, _word(result.outcome))
        if result.sources or self.study.uncertainty.distribution is Distribution.MONTE_CARLO:
            sheet.remark(_("Figures from a linked study or from Monte Carlo are taken as Guardband gives them."))

    def _cell(self, row: int, column: Column) -> str:
        return self.locate(row, column.key) if self.study.readings.cell(row, column.key).strip() else ""

    def _mean(self, rows: list[int], column: Column) -> str:
        cells = [cell for row in rows if (cell := self._cell(row, column))][:100]
        return f"({'+'.join(cells)})/{len(cells)}" if cells else ""

    def _singles(self) -> list[tuple[list[int], str]]:
        """Each point's rows, and the range of their errors."""
        singles, table, sheet = self.result.points.singles, self.study.readings, self.sheet
        sheet.section(_("Single errors"))
        found: dict[int, list[tuple[int, str]]] = {}
        for place in np.argsort(singles.point, kind="stable").tolist():
            row, line = int(singles.row[place]), sheet.line()
            line.put(_("Row"), row + 1)
            shown, true, stated, added, shift = (
                self._cell(row, c)
                for c in (columns.INDICATION, columns.REFERENCE, columns.ERROR, columns.ADDED_LOAD, columns.ADJUSTMENT)
            )
            text = (f"{shown}-{true}" if shown and true else stated) + f"+{shift}" * bool(shift)
            exponents = (
                (parse(table.cell(row, key)) or Decimal(0)).as_tuple().exponent
                for key in ("indication", "reference", "error", "adjustment")
            )
            text = f"ROUND({text},{max(0, *(-exponent for exponent in exponents if isinstance(exponent, int)))})"
            if self.study.instrument.changeover:
                zero = line.put(_("Error at zero"), self._zero(row, float(singles.error[place])))
                text += f"+{_typed(self.study.instrument.interval)}/2-{added}-{zero}"
            found.setdefault(int(singles.point[place]), []).append((row, line.formula(_("Error"), text)))
        return [([row for row, _cell in own], span([cell for _row, cell in own])) for own in found.values()]

    def _zero(self, row: int, error: float) -> float:
        """The error at zero that the changeover method took off."""
        value = {
            key: parse(self.study.readings.cell(row, key))
            for key in ("indication", "reference", "error", "added_load", "adjustment")
        }
        shown, true = value["indication"], value["reference"]
        raw = (value["error"] or 0) if shown is None or true is None else shown - true
        raw += (
            (parse(self.study.instrument.interval) or 0) / Decimal(2)
            - (value["added_load"] or 0)
            + (value["adjustment"] or 0)
        )
        return float(raw - Decimal(repr(error)))

    def _limits(self, point: _Point) -> tuple[str, str]:
        """Before the multiplier; empty where there is none."""
        mpe = self.study.mpe
        level = f"ABS({self._mean(point.rows, columns.INDICATION) if mpe.of_indication else point.reference})/100"
        of_reading, of_span = f"{_typed(mpe.reading_percent)}*{level}", f"{_typed(mpe.span_percent)}*{self.span}/100"
        if mpe.form is MpeForm.LIMITS:
            return _typed(mpe.lower) if mpe.lower.strip() else "", _typed(mpe.upper) if mpe.upper.strip() else ""
        if mpe.form is MpeForm.COLUMN and not (size := self._mean(point.rows, columns.MPE)):
            return self._mean(point.rows, columns.MPE_LOWER), self._mean(point.rows, columns.MPE_UPPER)
        if mpe.form is MpeForm.SUM:
            parts = {
                of_reading: mpe.reading_percent,
                of_span: mpe.span_percent,
                _typed(mpe.constant): mpe.constant,
                f"{_typed(mpe.digits)}*{_typed(mpe.digit)}": mpe.digits,
            }
            size = "+".join(text for text, entry in parts.items() if parse(entry.lstrip("±")))
        elif mpe.form in (MpeForm.STEPS, MpeForm.WEIGHING):
            size = self._steps(point, level)
        elif mpe.form is not MpeForm.COLUMN:
            size = {MpeForm.READING: of_reading, MpeForm.SPAN: of_span}.get(mpe.form, _typed(mpe.value))
        return f"-({size})", size

    def _steps(self, point: _Point, level: str) -> str:
        mpe, e = self.study.mpe, _typed(self.study.instrument.interval)
        if mpe.form is MpeForm.WEIGHING:
            at, steps = (
                f"ABS({point.reference})",
                [(f"{load}*{e}", f"{size}*{e}") for load, size in presets.weighing_steps(mpe.weighing_class)],
            )
        else:
            entries = zip(*(mpe.steps.column(column.key) for column in columns.STEP_COLUMNS), strict=True)
            at, steps = (
                point.reference,
                [
                    (_typed(end), _typed(size) + f"+{_typed(part)}*{level}" * bool(part))
                    for end, size, part in entries
                    if size or part
                ],
            )
        text = steps[-1][1]
        for end, size in reversed(steps[:-1]):
            text = f"IF({_at_most(at, end)},{size},{text})"
        return text

    def _term(self, term: Term, column: Column, point: _Point) -> str:
        part = f"ABS({point.reference})/100"
        size = {
            Scale.ABSOLUTE: _typed(term.value),
            Scale.READING: f"{_typed(term.value)}*{part}",
            Scale.SPAN: f"{_typed(term.value)}*{self.span}/100",
            Scale.SUM: f"{_typed(term.value)}+{_typed(term.percent)}*{part}",
            Scale.COLUMN: self._mean(point.rows, column),
        }[term.scale]
        return f"({size})/{_DIVISORS.get(term.given) or _typed(term.k)}"

    def _component(self, name: str, point: _Point) -> str:
        component: Component = fields.get(self.study, f"uncertainty.{name}")
        if component.treatment is not Treatment.STATED:
            s = {Treatment.READINGS: f"STDEV({point.singles})", Treatment.EARLIER: _typed(component.earlier_s)}.get(
                component.treatment
            )
            return f"{s}/SQRT(COUNT({point.singles}))" if s else "0"
        if any(term.given is Given.STUDY for term in component.terms):
            return number(self.result.budget.components[name][point.index])
        terms = [self._term(term, columns.COMPONENT_COLUMNS[name], point) for term in component.terms]
        return f"SQRT(SUMSQ({','.join(terms)}))"

    def _uncertainty(self, line: Line, point: _Point) -> tuple[str, str]:
        """The cells of u_E and u_S."""
        entered, u = self.study.uncertainty, float(self.result.budget.u[point.index])
        cells = [
            line.formula(symbol, self._component(name, point))
            for name, symbol in names.COMPONENT_SYMBOLS.items()
            if entered.itemised
        ]
        if cells:
            text = f"SQRT(SUMSQ({span(cells)}))"
        elif entered.whole.given is Given.STUDY:
            text = number(u / self.result.budget.factor)
        else:
            text = self._term(
                entered.whole, columns.U_EXPANDED if entered.whole.given is Given.EXPANDED else columns.U_WHOLE, point
            )
        return line.checked("u_E", f"{text}*{_typed(entered.factor)}", u), cells[0] if cells else ""

    def _outside(self, point: _Point, margins: list[str], u: str) -> str:
        """The probability beyond the limits, from the distances inward to them."""
        distribution, dof = self.study.uncertainty.distribution, float(self.result.budget.dof[point.index])
        if distribution is Distribution.MONTE_CARLO:
            return number(self.result.p_nonconform[point.index])
        tail = "MAX(0,MIN(1,(SQRT(3)-{z})/SQRT(12)))" if distribution is Distribution.RECTANGULAR else "NORMSDIST(-{z})"
        if distribution is Distribution.STUDENT and dof < 1e7:  # TDIST would drop the fraction of ν
            tail = f"0.5-SIGN({{z}})*BETADIST({{z}}^2/({{z}}^2+{number(dof)}),0.5,{number(dof / 2)})/2"
        return "+".join(f"IF({u}=0,IF({margin}<0,1,0),{tail.format(z=f'(({margin})/{u})')})" for margin in margins)

    def _decide(self, line: Line, point: _Point, error: str) -> str:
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
                    (sign, line.checked(title, f"({text})*{_typed(self.study.mpe.multiplier)}", float(values[index])))
                )
        u, u_standard = self._uncertainty(line, point)
        expanded = line.formula("U", f"{number(result.budget.k[index])}*{u}")
        margins = [f"{cell}-{error}" if sign > 0 else f"{error}-{cell}" for sign, cell in sides]
        risk = line.checked(
            _("Risk if accepted"), self._outside(point, margins, u), float(result.p_nonconform[index]), 1e-3
        )

        def within(band: str) -> str:
            return (
                "AND(" + ",".join(_at_most(f"{sign}*{error}", f"{sign}*{cell}-({band})") for sign, cell in sides) + ")"
            )

        band, words = f"{number(criteria.guard)}*{expanded}", [quoted(_word(outcome)) for outcome in Outcome]
        counted = "*".join(f"({_at_most(f'{sign}*{point.singles}', f'{sign}*{cell}')})" for sign, cell in sides)
        passes = {
            RuleKind.FALSE_ACCEPT: _at_most(risk, number(criteria.risk)),
            RuleKind.FALSE_REJECT: f"OR({within('0')},{_at_most(number(criteria.risk), f'1-{risk}')})",
            RuleKind.M_OF_N: f"SUMPRODUCT(1*{counted})>={criteria.required}",
        }.get(criteria.kind, within(band))
        otherwise = (
            f"IF({within('0')},{words[1]},IF({within('-' + band)},{words[2]},{words[3]}))"
            if criteria.kind is RuleKind.NON_BINARY
            else words[3]
        )
        verdict = f"IF({passes},{words[0]},{otherwise})"
        size = f"({sides[1][1]}-{sides[0][1]})/2" if len(sides) > 1 else f"ABS({sides[0][1]})"
        widened = criteria.gate_basis is GateBasis.EXPANDED
        gates = (
            (criteria.gate_error, expanded if widened else u),
            (criteria.gate_standard, f"{u_standard}*{number(result.budget.standard_k if widened else 1)}"),
        )
        for allowed, own in gates:
            verdict = (
                verdict if allowed is None else f"IF({_at_most(own, f'{number(allowed)}*{size}')},{verdict},{words[3]})"
            )
        return line.checked(_("Verdict"), verdict, _word(result.outcomes[index]))

    def _hysteresis(self, errors: list[str]) -> str:
        """The range of its verdicts, if it has a limit."""
        hysteresis, verdicts = self.result.hysteresis, []
        if len(hysteresis.value):
            self.sheet.section(_("Hysteresis"))
        for pair, (rising, falling) in enumerate(
            zip(hysteresis.rising.tolist(), hysteresis.falling.tolist(), strict=True)
        ):
            line = self.sheet.line()
            line.put(_("Point"), Wording(self.result).place(rising, with_direction=False))
            value = line.checked(
                _("Hysteresis"),
                f"{errors[falling]}-{errors[rising]}",
                float(hysteresis.value[pair]),
                abs(float(self.result.error[rising])),
            )
            if math.isfinite(hysteresis.limit[pair]):
                test = _at_most(f"ABS({value})", line.put(_("Limit"), float(hysteresis.limit[pair])))
                own = _word(Outcome.FAIL if hysteresis.failed[pair] else Outcome.PASS)
                verdicts.append(
                    line.checked(
                        _("Verdict"), f"IF({test},{quoted(_word(Outcome.PASS))},{quoted(_word(Outcome.FAIL))})", own
                    )
                )
        return span(verdicts) if verdicts else ""
