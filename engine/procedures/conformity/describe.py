"""A gauge check's result as a document, and as JSON."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from engine.document.blocks import Block, Deferred, Document
from engine.document.cautions import Caution
from engine.document.plot import Plot
from engine.i18n import _
from engine.procedures.conformity.chain.checks import Check
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.doubting.cautions import BY_HAND, cautions
from engine.procedures.conformity.presentation import plots, series_plots
from engine.procedures.conformity.presentation.brief import brief_of
from engine.procedures.conformity.presentation.check_card import checks
from engine.procedures.conformity.presentation.cycles import record_of_cycles
from engine.procedures.conformity.presentation.headline import verdict
from engine.procedures.conformity.presentation.particulars import method, particulars, point_figures
from engine.procedures.conformity.presentation.tables import tables
from engine.procedures.conformity.presentation.wording import Wording
from engine.stats.arrays import Floats, floats
from engine.study.doubts import standing_record

KEYWORDS = {outcome: outcome.name.lower().replace("_", "-") for outcome in Outcome}


def describe(result: Result) -> Document:
    words = Wording(result)
    document = describe_figures(words)
    whole = replace(document, blocks=Deferred(document.all(Caution), lambda: [*_figures(words), *plots_of(words)]))
    return replace(whole, brief=partial(brief_of, words, whole))


def plots_of(words: Wording) -> list[Plot]:
    result = words.result
    first = plots.density_plot(words, 0) if len(result.points) == 1 else plots.errors_plot(words)
    return [
        first,
        *series_plots.of_changes(words),
        *([plots.capability_chart(words)] if result.limits.two_sided else []),
    ]


def describe_figures(words: Wording, *, with_particulars: bool = True, what_if: bool = False) -> Document:
    """The document without its plots, for a view that makes its own. A `what_if` is known to be made by hand."""
    found = [caution for caution in cautions(words) if not (what_if and caution.code in BY_HAND)]
    words.doubt(found)
    blocks = Deferred(found, partial(_figures, words, with_particulars=with_particulars))
    return Document(_("Test protocol"), verdict(words).standing(found), blocks, checks=partial(checks, words))


def _figures(words: Wording, *, with_particulars: bool = True) -> list[Block]:
    return [
        *([point_figures(words, 0)] if len(words.result.points) == 1 else []),
        *(particulars(words) if with_particulars else ()),
        *tables(words),
        *(method(words) if with_particulars else ()),
    ]


def record(result: Result) -> dict[str, Any]:
    points, decision, hysteresis = result.points, result.decision, result.hysteresis
    acceptance = [
        None if math.isnan(edge) else [low, high]
        for edge, low, high in zip(
            decision.accept_low.tolist(),
            _numbers(decision.accept_low),
            _numbers(decision.accept_high),
            strict=True,
        )
    ]
    by_point = {
        "reference": _numbers(result.reference),
        "expected": _numbers(points.expected),
        "indication": _numbers(floats(points.exact_indication)),
        "nominal": _numbers(floats(points.nominal)),
        "unit": [text or None for text in points.unit],
        "reference_unit": [text or None for text in points.reference_unit],
        "error": _numbers(result.error),
        "u": _numbers(result.budget.u),
        "mpe": list(map(list, zip(_numbers(result.limits.lower), _numbers(result.limits.upper), strict=True))),
        "acceptance": acceptance,
        "p_conform": _numbers(result.p_conform),
        "p_nonconform": _numbers(result.p_nonconform),
        "verdict": [KEYWORDS[outcome] for outcome in result.outcomes.tolist()],
        **{key: [text or None for text in cells] for key, cells in points.labels.items()},
        "n": points.count.tolist(),
        "U": _numbers(result.budget.expanded),
        "tur": _numbers(result.tur),
        "tar": _numbers(result.tar),
        "c_m": _numbers(result.capability),
        "e_hat": _numbers(result.position),
        "counted": result.counted.tolist(),
        "mpu_exceeded": result.gate_missed.tolist(),
    }
    by_pair = {
        "rising": hysteresis.points[0].tolist(),
        "falling": hysteresis.points[1].tolist(),
        "value": _numbers(hysteresis.value),
        "limit": _numbers(hysteresis.upper),
        "verdict": [KEYWORDS[outcome] for outcome in hysteresis.outcome.tolist()],
    }
    words = Wording(result)
    found = cautions(words)
    return {
        "verdict": KEYWORDS[result.outcome],
        "statement": verdict(words).standing(found).sentence,
        "points": _rows(by_point),
        "hysteresis": _rows(by_pair),
        "spreads": _items(result, result.spreads),
        "error_ranges": _items(result, result.error_ranges),
        "changes": _changes(result),
        "inspections": [
            {
                "item": own.item,
                "serial": points.serial[point] or None,
                "answer": own.answer or None,
                "remark": own.remark,
            }
            for own, point in zip(result.answers, result.inspections.points[0].tolist(), strict=True)
        ],
        "instruments": {serial: KEYWORDS[outcome] for serial, outcome in result.instruments.items() if serial},
        "as_found": None if result.as_found is None else KEYWORDS[result.as_found],
        **record_of_cycles(result),
        **standing_record(found),
    }


def _items(result: Result, check: Check | None, **more: object) -> list[dict[str, Any]]:
    if check is None:
        return []
    points, at = result.points, check.points[0].tolist()
    labels = {
        key: [cells[point] or None for point in at] for key, cells in {**points.labels, "unit": points.unit}.items()
    }
    return _rows(
        {
            "reference": _numbers(result.reference[at]),
            **labels,
            "value": _numbers(check.value),
            "limit": _numbers(check.upper),
            "verdict": [KEYWORDS[outcome] for outcome in check.outcome.tolist()],
            **more,
        }
    )


def _changes(result: Result) -> list[dict[str, Any]]:
    if (changes := result.changes) is None:
        return []
    return _items(
        result,
        changes.check,
        base=[changes.compared.names[point] or None for point in changes.check.points[1].tolist()],
        u=_numbers(changes.budget.u),
        p_nonconform=_numbers(changes.p_nonconform),
        excused=changes.excused.tolist(),
    )


def _numbers(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
