"""A crossed gauge study as a document, as JSON, and as spreadsheet formulas."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from engine.document.audit import MOST_READINGS, Audit, Locator, span
from engine.document.blocks import Block, Cell, Document, Figures, Listing, Note, Verdict
from engine.document.cautions import Caution
from engine.document.charts import by_series, limits_chart, share_chart
from engine.document.phrasing import beside, figure, freedom, p_phrase, quantity, share, whole, with_unit
from engine.document.plot import Axis, Curve, Item, Plot
from engine.document.tones import SERIES, Ink, Tone
from engine.i18n import N_, _, pgettext
from engine.procedures.nested import columns
from engine.procedures.nested.check_card import checks
from engine.procedures.nested.crossed import Crossed
from engine.procedures.nested.screening import stray_reading, unused_columns
from engine.procedures.shared.variance_tables import anova_rows, anova_table, negative_estimates
from engine.stats.arrays import Ints
from engine.stats.groups import means
from engine.stats.significance import fisher
from engine.stats.variances.anova import Records
from engine.study.doubts import doubt, standing_record, weighed
from engine.study.history import source_text

_GRADES = ((10, N_("acceptable")), (30, N_("acceptable for some uses")), (math.inf, N_("not acceptable")))


def _names(result: Crossed, interaction: str = "", residual: str = "") -> list[str]:
    """Of the part, the operator, their interaction and the residual."""
    part, operator = columns.level_names(result.study)[:: 1 if result.study.parts_first else -1]
    return [part, operator, interaction or f"{part} × {operator}", residual or _("repeatability")]


def _of_rows(result: Crossed, names: list[str]) -> list[str]:
    return [name for row, name in enumerate(names) if row != 2 or not result.is_pooled]


def describe(result: Crossed) -> Document:
    unit, names = result.study.unit.strip(), _names(result)
    items: list[tuple[str, Cell]] = [
        (_("Mean"), quantity(beside(result.mean, result.grr), unit)),
        (_("Readings"), whole(len(result.part))),
        (_("Effective degrees of freedom"), freedom(result.dof)),
    ]
    if not math.isnan(result.interaction_p):
        said = _("{p}; pooled with the repeatability") if result.is_pooled else "{p}"
        items.append((_("Interaction"), said.format(p=p_phrase(result.interaction_p))))
    items += [(_("Tolerance"), quantity(result.study.tolerance, unit))] * bool(result.study.tolerance.strip())
    items += [(_("Readings from"), source_text(result.study.source))] * bool(result.study.source.name)
    method = _(
        "GRR² is the sum of the variances of the repeats, the operators and their interaction with the parts. It is "
        "stated as a part of the total s and, as 6·GRR, of the tolerance. ndc = ⌊1.41·s(part)/GRR⌋. By custom, up to "
        "10 % is acceptable and above 30 % is not, and an interaction with p above 0.25 is pooled."
    )
    blocks: list[Block] = [
        Figures(_("Result"), items),
        _components(result, names),
        anova_table(result.components.anova, _of_rows(result, names)),
        *result.readings.left_out(columns.SCHEMA.titled(columns.titles(result.study))),
        *_plots(result, names),
        Note(method),
    ]
    return Document.of(
        _("Gauge repeatability and reproducibility"),
        _verdict(result),
        cautions(result),
        blocks,
        partial(checks, result),
    )


def _verdict(result: Crossed) -> Verdict:
    grr, sized = quantity(figure(result.grr), result.study.unit.strip()), not math.isnan(result.tolerance)
    percent = result.percent_of_tolerance if sized else result.percent
    text = (
        _("GRR = {grr}: {tolerance} of the tolerance and {total} of the total variation; by custom, {grade}.")
        if sized
        else _("GRR = {grr}: {total} of the total variation; by custom, {grade}.")
    ).format(
        grr=grr,
        tolerance=share(result.percent_of_tolerance / 100),
        total=share(result.percent / 100),
        grade=_(next((word for limit, word in _GRADES if percent <= limit), _GRADES[-1][1])),
    )
    if result.grr:
        largest = int(result.variances[1:].argmax()) + 1
        part = share(result.variances[largest] / result.grr**2)
        text += " " + _("The largest part is {name}, with {share} of its variance.").format(
            name=_names(result)[largest], share=part
        )
    return Verdict(
        Tone.PLAIN, text, f"ndc = {'∞' if result.ndc is None else result.ndc}; {pgettext('in a sentence', 'ANOVA')}."
    )


def cautions(result: Crossed) -> list[Caution]:
    return weighed(_cautions(result), result.study)


def _cautions(result: Crossed) -> Iterator[Caution]:
    yield from negative_estimates(result.components, _of_rows(result, _names(result)))
    if not result.variances[-1]:
        text = _("The repeats do not differ at all. Add the resolution to the budget.")
        yield doubt("zero-repeatability", text, _("Record more digits."), "readings", about=("readings",))
    if result.cell.max() + 1 == len(result.cell):
        text = _("No operator measured a part twice, so the repeatability cannot be told from the interaction.")
        yield doubt("no-repeats", text, _("Add repeats."), "readings", about=("readings",))
    yield from stray_reading(result.readings, Records.single(result.readings.y), result.cell)
    yield from unused_columns(result.study, (columns.STANDARD.key, columns.GAUGE.key))
    yield from result.study.source.cautions()
    yield from result.readings.cautions()


def _components(result: Crossed, names: list[str]) -> Listing:
    own, unit = result.variances.tolist(), result.study.unit.strip()
    total, sized = sum(own) or math.nan, not math.isnan(result.tolerance)
    parts = [("GRR", sum(own[1:])), (names[3], own[3]), (_("reproducibility"), own[1] + own[2])]
    parts += [(names[1], own[1]), (names[2], own[2]), (names[0], own[0]), (_("total"), total)]
    rows: list[list[Cell]] = [
        [
            name,
            figure(math.sqrt(variance), 4),
            share(variance / total),
            share(math.sqrt(variance / total)),
            *[share(6 * math.sqrt(variance) / result.tolerance)] * sized,
        ]
        for name, variance in parts
    ]
    headers = [_("Component"), with_unit("s", unit), _("Share of the variance"), _("Of the total s")]
    return Listing.of("components", _("Components"), headers + [_("6·s of the tolerance")] * sized, rows)


def _plots(result: Crossed, names: list[str]) -> list[Plot]:
    readings, unit = result.readings, result.study.unit.strip()
    parts, operators = (
        readings.names(own, key) for own, key in zip((result.part, result.operator), result.keys, strict=True)
    )
    up = Axis.around(_("Value"), unit, float(readings.values.min()), float(readings.values.max()))
    firsts: Ints = np.unique(result.cell, return_index=True)[1]
    part, operator, centres = result.part[firsts], result.operator[firsts], means(readings.values, result.cell)
    lines: list[Item] = []
    for index, name in enumerate(operators):
        own = np.flatnonzero(operator == index)[np.argsort(part[operator == index])]
        lines.append(Curve(SERIES[index % len(SERIES)], part[own].astype(np.float64), centres[own], name * (index < 6)))
    named = operators if len(operators) <= 6 else []
    by_part = by_series(
        result.part + 0.5 * ((result.operator + 0.5) / len(operators) - 0.5), readings.values, result.operator, named
    )
    off = readings.y - means(readings.y, result.part)[result.part]
    by_operator: list[Item] = [
        *by_series(result.operator.astype(np.float64), off, result.operator),
        Curve(Ink.LIMIT, np.arange(len(operators), dtype=np.float64), means(off, result.operator), _("mean")),
    ]
    apart = Axis.around(_("From the part's mean"), unit, float(off.min()), float(off.max()))
    total, title = float(result.variances.sum()), _("Shares of the total variance")
    return [
        *[share_chart(list(zip(names, (result.variances / (total or 1)).tolist(), strict=True)), title=title)]
        * bool(total),
        Plot("parts", _("Readings by part"), Axis.of_labels(names[0], parts), up, list(by_part)),
        Plot("operators", _("Readings by operator"), Axis.of_labels(names[1], operators), apart, by_operator),
        Plot("interaction", _("Interaction"), Axis.of_labels(names[0], parts), up, lines),
        *_charts(
            result,
            [f"{operators[o]} · {parts[p]}" for o, p in zip(operator, part, strict=True)],
            np.lexsort((part, operator)),
        ),
    ]


def _charts(result: Crossed, labels: list[str], order: Ints) -> list[Plot]:
    """Of the cells by operator. The limits come from the repeatability, so most means should lie outside theirs."""
    y, unit, counts = result.readings.y, result.study.unit.strip(), np.bincount(result.cell)
    if counts.min() < 2:
        return []
    centres, n = means(y, result.cell), float(np.median(counts))
    variances = np.bincount(result.cell, (y - centres[result.cell]) ** 2) / (counts - 1)
    s, across = math.sqrt(variances.mean()), Axis.of_labels("", [labels[place] for place in order.tolist()])
    highs = [(-math.inf, s * math.sqrt(fisher(n - 1, math.inf, above))) for above in (0.025, 0.001)]
    bands = [(result.mean - k * s / math.sqrt(n), result.mean + k * s / math.sqrt(n)) for k in (2, 3)]
    values = centres[order] + result.readings.centre
    return [
        limits_chart("scatter", _("s by group"), across, ("s", unit), np.sqrt(variances[order]), s, *highs),
        limits_chart("means", _("Control chart of the means"), across, (_("Value"), unit), values, result.mean, *bands),
    ]


def record(result: Crossed) -> dict[str, Any]:
    names, k = _names(result, "interaction", "residual"), result.expansion.k(result.dof)
    return {
        "mean": result.mean,
        "anova": anova_rows(result.components.anova, _of_rows(result, names)),
        "variances": dict(zip(names, result.variances.tolist(), strict=True)),
        "gauge_rr": {
            "grr": result.grr,
            "percent": result.percent,
            "percent_of_tolerance": result.percent_of_tolerance,
            "ndc": result.ndc,
            "interaction_p": result.interaction_p,
        },
        "u": result.grr,
        "dof": result.dof,
        "k": k,
        "U": k * result.grr,
        **standing_record(cautions(result)),
    }


def audit(result: Crossed, locate: Locator) -> Audit | None:
    """Of a balanced study."""
    sizes = [int(own.max()) + 1 for own in (result.part, result.operator, result.cell)]
    count, table = len(result.cell), result.components.anova
    if count > MOST_READINGS // 5 or sizes[2] != sizes[0] * sizes[1] or np.ptp(np.bincount(result.cell)):
        return None
    sheet, names = Audit(), _names(result)
    sheet.section(_("Readings and the means of their groups"))
    values, *labels = (f"${letter}${sheet.next_row}:${letter}${sheet.next_row + count - 1}" for letter in "ABCD")
    cells = []
    for index, row in enumerate(result.readings.rows):
        line = sheet.line()
        own = [line.formula(_("Value"), locate(row, "value") + "+0")]
        groups = (result.part, result.operator, result.cell)
        marks = [line.put(name, int(group[index]) + 1) for name, group in zip(names, groups, strict=False)]
        own.append(line.formula(f"{_('Mean')}: {_('all')}", f"AVERAGE({values})"))
        for name, mark, where in zip(names, marks, labels, strict=False):
            own.append(line.formula(f"{_('Mean')}: {name}", f"AVERAGEIF({where},{mark},{values})"))
        cells.append(own)
    value, mean, *fits = (span(list(own)) for own in zip(*cells, strict=True))
    part, operator, cell = (f"SUMXMY2({fit},{mean})" for fit in fits)
    rest = [f"{cell}-{part}-{operator}", f"SUMXMY2({value},{fits[2]})"]
    sheet.section(_("ANOVA"))
    squares, scale = [], float(table.ss.sum())
    for row, text in enumerate([part, operator, *(["+".join(rest)] if result.is_pooled else rest)]):
        line = sheet.line()
        line.put(_("Source"), _of_rows(result, names)[row])
        ss = line.checked(_("SS"), text, float(table.ss[row]), scale)
        squares.append(line.formula(_("MS"), f"{ss}/{line.put('ν', float(table.dof[row]))}"))
    sheet.section(_("Variances, by ANOVA"))
    formulas = [f"MAX(0,({own}-{squares[2]})/{count // size})" for own, size in zip(squares[:2], sizes, strict=False)]
    formulas += [f"MAX(0,({squares[2]}-{squares[-1]})/{count // sizes[2]})", squares[-1]]
    found = [sheet.result(*own, scale / count) for own in zip(names, formulas, result.variances.tolist(), strict=True)]
    sheet.section(_("Result"))
    grr = sheet.result("GRR", f"SQRT({'+'.join(found[1:])})", result.grr)
    if result.grr:
        sheet.result("GRR, %", f"100*{grr}/SQRT({'+'.join(found)})", result.percent)
    return sheet
