"""The formulas of a balanced nested analysis of variance."""

from collections.abc import Sequence

import numpy as np

from engine.document.audit import MOST_READINGS, Audit, Locator, span
from engine.i18n import _
from engine.stats.arrays import Ints
from engine.stats.variances.anova import Anova


def is_balanced(levels: Sequence[Ints], fixed: Ints | None = None) -> bool:
    crossed = [] if fixed is None else [levels[-1] * (fixed.max() + 1) + fixed]
    return len(levels[0]) <= MOST_READINGS and all(np.ptp(np.bincount(groups)) == 0 for groups in (*levels, *crossed))


def add_anova(
    audit: Audit,
    locate: Locator,
    rows: Sequence[int],
    levels: Sequence[Ints],
    fixed: Ints | None,
    names: Sequence[str],
    anova: Anova,
    *,
    interaction: bool = False,
) -> list[str]:
    """Returns the cells of the variances. `names` are those of the levels and of the residual, as are the table's
    last rows. With `interaction`, the last level is that of the fixed effect with the level before.
    """
    order, count = np.lexsort(levels[::-1]).tolist(), len(rows)
    sizes = [count, *(count // (int(groups.max()) + 1) for groups in levels)]
    audit.section(_("Readings and the means of their groups"))
    top = audit.next_row
    columns: list[list[str]] = []
    values = f"$B${top}:$B${top + count - 1}"
    for place, index in enumerate(order):
        line = audit.line()
        line.put(_("Row"), rows[index] + 1)
        cells = [line.formula(_("Value"), locate(rows[index], "value") + "+0")]
        for name, size in zip([_("all"), *names], sizes, strict=False):
            first = top + place - place % size
            cells.append(
                line.formula(
                    f"{_('Mean')}: {name}",
                    f"AVERAGE(B{first}:B{first + size - 1})" if place % size == 0 else columns[-1][len(cells)],
                )
            )
        if fixed is not None:
            label = line.put(_("Check standard"), int(fixed[index]) + 1)
            labels = f"${label.rstrip('0123456789')}${top}:${label.rstrip('0123456789')}${top + count - 1}"
            cells.append(line.formula(f"{_('Mean')}: {_('check standard')}", f"AVERAGEIF({labels},{label},{values})"))
        columns.append(cells)
    value, *means = (span(list(cells)) for cells in zip(*columns, strict=True))
    steps = [*means[: len(sizes)], value]
    audit.section(_("ANOVA"))
    squares, scale = [], float(anova.ss[-len(names) :].sum())
    for depth, name in enumerate(names):
        row, last, line = depth - len(names), depth == len(levels) - interaction, audit.line()
        line.put(_("Source"), name)
        less = f"-SUMXMY2({means[-1]},{means[0]})" if last and fixed is not None else ""
        ss = line.checked(_("SS"), f"SUMXMY2({steps[depth + 1]},{steps[depth]}){less}", float(anova.ss[row]), scale)
        squares.append(
            line.checked(_("MS"), f"{ss}/{line.put('ν', float(anova.dof[row]))}", float(anova.ms[row]), scale)
        )
    audit.section(_("Variances, by ANOVA"))
    formulas = [
        f"MAX(0,({upper}-{lower})/{size})" for upper, lower, size in zip(squares, squares[1:], sizes[1:], strict=False)
    ]
    variances = np.maximum(anova.raw[-len(names) :], 0).tolist()
    return [
        audit.result(name, text, variance, scale / count)
        for name, text, variance in zip(names, [*formulas, squares[-1]], variances, strict=True)
    ]
