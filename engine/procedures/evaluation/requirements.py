"""A requirement is free text, and the limits decide. Where its figures tell of other limits, that is a doubt."""

import re
from collections.abc import Iterator
from decimal import Decimal

from engine.document.cautions import Caution, Fix
from engine.i18n import _, in_every_language, in_quotes, listing
from engine.procedures.conformity.study import Comparison, HysteresisForm, Measure, MpeForm
from engine.procedures.evaluation.study import EvaluationStudy, Test
from engine.study.doubts import doubt
from engine.text.numerals import parse

Size = tuple[Measure, Decimal]  # every per cent counts as one of the span, since a text seldom says of what
_ROUNDING, _UNRELATED = Decimal("0.01"), 10  # a figure so many times off a limit is about something else


def _unit(study: EvaluationStudy) -> str:
    return study.instrument.error_unit.strip() or study.instrument.unit.strip()


def _figures(text: str, unit: str) -> dict[str, Size]:
    """By the words that state each."""
    mpe = "|".join(map(re.escape, in_every_language("MPE")))
    signs = {Measure.SPAN: "%", Measure.INTERVAL: "[eе]", Measure.MPE: f"(?:of the )?(?:{mpe})"}
    signs |= {Measure.ABSOLUTE: re.escape(unit)} if unit not in ("", "%") else {}
    return {
        found[0]: (measure, value)
        for measure, sign in signs.items()
        for found in re.finditer(rf"(?<![\w.,/])(\d+(?:[.,]\d+)?)\s*[·×*]?\s*{sign}(?!\w)", text)
        if (value := parse(found[1].replace(",", ".")))
    }


def _limits(study: EvaluationStudy, test: Test) -> list[list[Size]]:
    """Each in all the measures that it can be given in."""
    stated = [test.limit, test.spread.limit, test.error_range]
    stated += [test.change.limit] * (test.change.comparison is not Comparison.NONE)
    own, mpe, instrument = test.hysteresis, study.mpe, study.instrument
    of_hysteresis = {
        HysteresisForm.ABSOLUTE: [(Measure.ABSOLUTE, own.value)],
        HysteresisForm.MPE: [(Measure.MPE, own.mpe_fraction)],
        HysteresisForm.SPAN: [(Measure.SPAN, own.span_percent)],
    }
    of_mpe = {
        MpeForm.SYMMETRIC: (Measure.ABSOLUTE, mpe.value),
        MpeForm.SPAN: (Measure.SPAN, mpe.span_percent),
        MpeForm.READING: (Measure.READING, mpe.reading_percent),
    }.get(MpeForm.SUM if mpe.is_normalised else mpe.form)
    is_plain = not (instrument.range_unit or instrument.error_unit or study.transfer.input_unit)
    span = is_plain * ((parse(instrument.range_high) or 0) - (parse(instrument.range_low) or 0))

    def sizes(measure: Measure, text: str, times: Decimal = Decimal(1)) -> list[Size]:
        if measure is Measure.NONE or not (value := (parse(text) or 0) * times):
            return []
        found: list[Size] = [(Measure.SPAN if measure is Measure.READING else measure, value)]
        if measure is Measure.MPE and of_mpe:
            found += sizes(*of_mpe, value * (parse(mpe.multiplier) or 1))
        elif measure is Measure.SPAN and span:
            found.append((Measure.ABSOLUTE, value * span / 100))
        elif measure is Measure.ABSOLUTE and span:
            found.append((Measure.SPAN, value * 100 / span))
        return found

    limits = [*((each.measure, each.value) for each in stated), *of_hysteresis.get(own.form, ())]
    return [sizes(*each) for each in limits]


def _is_same(one: Size, other: Size) -> bool:
    return one[0] is other[0] and abs(one[1] - other[1]) <= _ROUNDING * abs(other[1])


def contradiction(study: EvaluationStudy, test: Test) -> str:
    """Of figures that are no point, condition or limit of the test, yet are like a limit that the text leaves out."""
    figures = {} if test.inspection else _figures(test.requirement, _unit(study))
    if not figures:
        return ""
    limits, others = _limits(study, test), _figures(f"{test.points}; {test.conditions}", _unit(study)).values()
    known = [*others, *(size for limit in limits for size in limit)]
    unnamed = [
        size
        for limit in limits
        if not any(_is_same(figure, own) for figure in figures.values() for own in limit)
        for size in limit
    ]
    stray = [
        in_quotes(words)
        for words, (measure, value) in figures.items()
        if not any(_is_same((measure, value), size) for size in known)
        and any(measure is own and size / _UNRELATED <= value <= size * _UNRELATED for own, size in unnamed)
    ]
    text = _("The requirement says {figures}, but the test is judged by other limits.")
    return text.format(figures=listing(stray)) if stray else ""


def of_requirements(study: EvaluationStudy) -> Iterator[Caution]:
    for index, test in enumerate(study.programme.tests):
        if text := contradiction(study, test):
            path = f"programme.tests.{index}.requirement"
            yield doubt(
                "requirement-differs",
                f"{test.title}: {text}",
                _("Correct the requirement's text, or the limit."),
                path,
                Fix(_("Delete the text"), {path: ""}),
                key=test.id,
                about=("programme", "mpe"),
            ).unless(not test.required)
