"""The tables and cautions of an analysis of variance. `names` has one for each row, of which `fixed` are fixed
effects.
"""

import math
from collections.abc import Iterator
from typing import Any

from engine.document.blocks import Cell, Listing, Number
from engine.document.cautions import Caution
from engine.document.phrasing import figure, p_value, share, whole, with_unit
from engine.i18n import _
from engine.stats.variances.anova import Anova
from engine.stats.variances.components import Components, interval
from engine.study.doubts import doubt

_UNLIKELY = 0.005


def anova_rows(anova: Anova, names: list[str], fixed: int = 0) -> list[dict[str, Any]]:
    """The top level first, and a fixed effect just above the residual."""
    last = len(names) - 1
    return [
        {"source": names[row], "dof": int(anova.dof[row]), "ss": float(anova.ss[row]), "ms": float(anova.ms[row])}
        | dict(zip(("f", "p"), (math.nan, math.nan) if row == last else anova.test(row), strict=True))
        for row in _order(len(names), fixed)
    ]


def anova_table(anova: Anova, names: list[str], fixed: int = 0) -> Listing:
    def expectation(row: int) -> str:
        parts = [
            f"Q({names[j]})"
            if j < fixed
            else f"{Number.exact(float(c), 4)}·σ²({names[j]})"
            if j < len(names) - 1
            else "σ²"
            for j, c in enumerate(anova.expected[row])
            if c
        ]
        return " + ".join(reversed(parts))

    rows: list[list[Cell]] = [
        [
            line["source"],
            whole(line["dof"]),
            figure(line["ss"], 4),
            figure(line["ms"], 4),
            figure(line["f"]),
            p_value(line["p"]),
            expectation(row),
        ]
        for row, line in zip(_order(len(names), fixed), anova_rows(anova, names, fixed), strict=True)
    ]
    return Listing.of("anova", _("ANOVA"), [_("Source"), "ν", _("SS"), _("MS"), "F", "p", _("Expected MS")], rows)


def component_table(components: Components, names: list[str], unit: str, fixed: int = 0) -> Listing:
    total, raw = float(components.variances.sum()), components.anova.raw
    rows: list[list[Cell]] = [
        [
            names[row],
            figure(variance, 4),
            figure(math.sqrt(variance), 4),
            share(variance / total if total else math.nan),
            *(figure(math.sqrt(end)) for end in interval(components.anova, row)),
            _("estimated as {raw}, set to 0").format(raw=figure(raw[row])) if raw[row] < 0 and not variance else "",
        ]
        for row, variance in enumerate(components.variances.tolist())
        if row >= fixed
    ]
    headers = [
        _("Component"),
        _("Variance"),
        with_unit("s", unit),
        _("Share"),
        _("s from (95 %)"),
        _("s up to"),
        _("Remark"),
    ]
    return Listing.of("components", _("Components"), headers, rows)


def negative_estimates(components: Components, names: list[str], fixed: int = 0) -> Iterator[Caution]:
    """One that lies beyond its own noise says that the model does not fit."""
    for row, raw in enumerate(components.anova.raw.tolist()):
        if row >= fixed and raw < 0 and not components.variances[row]:
            text = negative_variance(names[row], raw)
            advice = _("Check that the levels are in the right order, and that the repeats are independent.")
            found = doubt("negative-variance", text, advice, "readings", key=str(row), about=("readings",))
            yield found.unless(not components.anova.test(row)[1] > 1 - _UNLIKELY)


def negative_variance(name: str, raw: float) -> str:
    text = _("The variance of “{name}” came out negative ({raw}), and was set to 0.")
    return text.format(name=name, raw=Number.exact(raw, 3))


def _order(count: int, fixed: int) -> list[int]:
    return [*range(fixed, count - 1), *range(fixed), count - 1]
