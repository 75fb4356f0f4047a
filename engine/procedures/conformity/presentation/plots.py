"""The plots of a gauge check: errors over the range, one point's distribution, and the chart of annex E."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from engine.document.blocks import Number
from engine.document.phrasing import stated
from engine.document.plot import Area, Axis, Band, Curve, Item, Level, Markers, Plot, Symbol
from engine.document.tones import SERIES, Ink
from engine.i18n import _
from engine.procedures.conformity.chain.rules import PASS, Outcome
from engine.procedures.conformity.columns import DIRECTION, DOWN, FLOW, FUNCTION, UP
from engine.procedures.conformity.presentation.signed_table import REFERENCE
from engine.procedures.conformity.presentation.wording import Wording, mark_of
from engine.procedures.conformity.study import MpeForm, RuleKind
from engine.procedures.conformity.whatif import Handle
from engine.stats import risk
from engine.stats.arrays import Floats, floats
from engine.stats.shapes import SQRT3, Normal

ERRORS, DENSITY, CHART = "errors", "density", "chart"

_INKS = {
    Outcome.PASS: Ink.GOOD,
    Outcome.CONDITIONAL_PASS: Ink.DOUBTFUL,
    Outcome.CONDITIONAL_FAIL: Ink.BAD,
    Outcome.FAIL: Ink.BAD,
}
# Where the density is drawn, in units of u, with the corners of a rectangle among them.
_CORNERS = np.array([-1, 1])[:, None] * SQRT3 * np.array([1 - 1e-9, 1 + 1e-9])
_Z = np.sort(np.concatenate([np.linspace(-4, 4, 81), [-12, -8, -6, -5, -4.5, 4.5, 5, 6, 8, 12], _CORNERS.ravel()]))
_GRIPS = np.array([-1.0, 1.0])


def positions(words: Wording, *, by_flow: bool = True) -> Floats:
    """Each point's place along the range: its reference value, or its row where those lack or differ in unit.

    Where the MPE follows the flow rate, it is the rank of that, since the rates span decades.
    """
    result = words.result
    if by_flow and _is_by_flow(words):
        return np.unique(floats(words.flows), return_inverse=True)[1].astype(np.float64)
    if words.reference_unit is None or np.isnan(result.reference).any():
        return result.points.first_row.astype(np.float64) + 1
    return result.reference


def _across(words: Wording, x: Floats) -> Axis:
    """For these positions."""
    if _is_by_flow(words):
        rates = [str(Number.exact(own, 7)) for own in np.unique(floats(words.flows)).tolist()]
        return replace(Axis.of_labels(_(FLOW.title), rates), unit=words.flow_unit)
    name, unit = (_(REFERENCE), words.reference_unit or "") if x is words.result.reference else (_("Row"), "")
    return Axis.around(name, unit, float(x.min()), float(x.max()), 0.04)


def _is_by_flow(words: Wording) -> bool:
    mpe = words.result.study.mpe
    return mpe.by_flow and mpe.form in (MpeForm.STEPS, MpeForm.COLUMN) and bool(words.flows)


def errors_plot(words: Wording, selected: int | None = None, *, with_limits: bool = True) -> Plot:
    """Errors in different units are drawn in per cent of their MPE, where no limit can be dragged."""
    result = words.result
    limits, decision, x = result.limits, result.decision, positions(words)
    size = limits.size if words.mixed else np.ones(len(x))
    scale = (100 if words.mixed else 1) / np.where(size > 0, size, np.nan)
    error, bars = result.error * scale, result.budget.expanded * scale
    steps = None if _is_by_flow(words) else limits.steps if x is result.points.input else ()
    items: list[Item] = [Level(Ink.GUIDE, 0.0, vertical=False)]
    is_listed = result.study.mpe.form is MpeForm.COLUMN and 2 * len(np.unique(limits.upper)) <= len(x)
    if with_limits and _banded(words):
        for side, limit, sign in ((decision.accept_high, limits.upper, 1), (decision.accept_low, limits.lower, -1)):
            items += envelope(
                Ink.ACCEPTANCE, x, side * scale, sign * limit, steps, sign, _("acceptance limit"), "", listed=is_listed
            )
    for side, handle, sign in ((limits.upper, Handle.UPPER, 1), (limits.lower, Handle.LOWER, -1)) * with_limits:
        name = "" if words.mixed else handle.value
        items += envelope(Ink.LIMIT, x, side * scale, sign * side, steps, sign, _("MPE"), name, listed=is_listed)
    items += [*_series(words, x, error), *_points(words, x, error, bars, selected)]
    sides = (limits.lower, limits.upper, decision.accept_low, decision.accept_high)
    extent = np.concatenate([error - bars, error + bars, (np.array(sides) * scale).ravel()])
    extent = finite if len(finite := extent[np.isfinite(extent)]) else np.zeros(1)
    return Plot(
        ERRORS,
        _("Errors over the range, with ± U"),
        _across(words, x),
        Axis.around(
            _("Error"), _("% of the MPE") if words.mixed else words.unit, float(extent.min()), float(extent.max()), 0.12
        ),
        items,
    )


def unjudged_plot(words: Wording) -> list[Plot]:
    """The errors with no limits and no verdicts; none where they have no common unit."""
    result, x = words.result, positions(words)
    if words.mixed or len(x) < 2:
        return []
    error, bars, way = result.error, result.budget.expanded, result.points.directions
    items: list[Item] = [Level(Ink.GUIDE, 0.0, vertical=False)]
    for key, symbol in (("", Symbol.DOT), (UP, Symbol.UP), (DOWN, Symbol.DOWN)):
        for ink, chosen, name in (
            (Ink.DATA, result.current, DIRECTION.shown(key)),
            (Ink.ORANGE, ~result.current, _("as found")),
        ):
            if (own := chosen & (way == key)).any():
                items.append(Markers(ink, symbol, x[own], error[own], name, None, bars[own]))
    up = Axis.around(
        _("Error"), words.unit, min(0.0, float((error - bars).min())), max(0.0, float((error + bars).max())), 0.12
    )
    return [replace(errors_plot(words), y=up, items=items)]


def density_plot(words: Wording, point: int) -> Plot:
    result = words.result
    error, u = float(result.error[point]), float(result.budget.u[point])
    lower, upper = float(result.limits.lower[point]), float(result.limits.upper[point])
    accept = float(result.decision.accept_low[point]), float(result.decision.accept_high[point])
    items: list[Item] = []
    if _banded(words):
        middle = (lower + upper) / 2
        for limit, edge in zip((lower, upper), accept, strict=True):
            if math.isfinite(limit):
                inner = middle if math.isnan(edge) else edge
                far = 2 * limit - inner if result.criteria.kind is RuleKind.NON_BINARY else limit
                items.append(Band(Ink.ACCEPTANCE, min(far, inner), max(far, inner), _("guard band")))
                items += [] if math.isnan(edge) else [Level(Ink.ACCEPTANCE, edge, vertical=True)]
    if u > 0:
        items += _curve(words, point)
    for limit, handle in ((lower, Handle.LOWER), (upper, Handle.UPPER)):
        if math.isfinite(limit):
            items.append(Level(Ink.LIMIT, limit, True, _("MPE"), handle.value, str(words.limit(limit, point))))
    stem = (np.array([error, error]), np.array([0.0, 1.0]))
    items.append(Curve(Ink.DATA, *stem, handle=Handle.ERROR.value))
    items.append(Markers(Ink.DATA, Symbol.DOT, stem[0][1:], stem[1][1:], handle=Handle.ERROR.value))
    extent = [value for value in (lower, upper, *accept, error - 3.5 * u, error + 3.5 * u) if math.isfinite(value)]
    return Plot(
        DENSITY,
        f"{words.place(point)}: {words.mark(point)}" if len(result.points) > 1 else _("Where the true value may lie"),
        Axis.around(_("Error"), result.points.unit[point], min(extent), max(extent), 0.1),
        Axis(_("Relative density"), "", 0.0, 1.2),
        items,
    )


def capability_chart(words: Wording, selected: int | None = None) -> Plot:
    """C_m against Ê. Under a normal distribution, p_c exceeds the curve's value above the curve (annex E)."""
    result = words.result
    criteria = result.criteria
    chance = {RuleKind.FALSE_ACCEPT: 1 - criteria.risk, RuleKind.FALSE_REJECT: criteria.risk}.get(criteria.kind, 0.95)
    x, y = result.position, result.capability
    shown = np.isfinite(x) & np.isfinite(y)
    x, y = np.where(shown, x, np.nan), np.where(shown, y, np.nan)
    top = max(4.0, 1.2 * float(y[shown].max(initial=0)))
    name = _("p_c = {chance} (normal)").format(chance=stated(chance))
    items: list[Item] = [
        Level(Ink.LIMIT, 0.0, True, _("MPE")),
        Level(Ink.LIMIT, 1.0, True),
        Curve(Ink.ACCEPTANCE, *_constant_chance(chance), name),
        *_points(words, x, y, None, selected),
    ]
    title = _("Measurement capability (annex E)") if shown.any() else _("The annex E chart needs two limits and u > 0")
    across = Axis.around("Ê", "", float(x[shown].min(initial=0)), float(x[shown].max(initial=1)), 0.1)
    return Plot(CHART, title, across, Axis("C_m", "", 0.0, top), items)


def _banded(words: Wording) -> bool:
    return words.result.criteria.kind not in (RuleKind.SHARED, RuleKind.M_OF_N)


@lru_cache(maxsize=8)
def _constant_chance(chance: float) -> tuple[Floats, Floats]:
    normal = Normal()
    least = float(normal.beyond((1 - chance) / 2)[0]) / 2
    capability = least * (1 + np.concatenate([[1e-9], np.geomspace(1e-3, 3, 40), np.geomspace(4, 1e4, 20)]))
    side = risk.band_for_false_rejection(normal, 4 * capability, chance) / (4 * capability)
    return np.concatenate([side[::-1], 1 - side]), np.concatenate([capability[::-1], capability])


def _curve(words: Wording, point: int) -> list[Item]:
    """The density, the part of it outside the MPE, and the grips that change its width."""
    result = words.result
    error, u = result.error[point], result.budget.u[point]
    shape = result.budget.shape.take(np.array([point]))
    edges = (np.array([result.limits.lower[point], result.limits.upper[point]]) - error) / u
    z = np.sort(np.concatenate([_Z, edges[np.abs(edges) < _Z[-1]]]))
    densities = shape.density(np.concatenate([_GRIPS, z, _Z]))
    heights = densities / densities[-len(_Z) :].max()
    x, y, first, last = error + u * z, heights[2 : -len(_Z)], z.searchsorted(edges), z.searchsorted(edges, "right")
    items: list[Item] = [
        Area(ink, x[part], y[part], name)
        for ink, part, name in (
            (Ink.DATA, slice(first[0], last[1]), ""),
            (Ink.BAD, slice(0, last[0]), _("outside the MPE")),
            (Ink.BAD, slice(first[1], len(z)), _("outside the MPE")),
        )
        if part.stop - part.start > 1
    ]
    grips = (error + u * _GRIPS, heights[:2])
    return [
        *items,
        Curve(Ink.DATA, error + u * _Z, heights[-len(_Z) :]),
        Curve(Ink.GUIDE, *grips),
        Markers(Ink.DATA, Symbol.RING, *grips, "± u", handle=Handle.WIDTH.value),
    ]


def envelope(
    ink: Ink,
    x: Floats,
    y: Floats,
    mpe: Floats,
    steps: Sequence[tuple[float, float, float]] | None,
    sign: int,
    name: str,
    handle: str,
    *,
    listed: bool = False,
) -> list[Item]:
    """A limit along the range: a level if it is constant, a line if it is a function, else a dash a point.

    At the end of a step it keeps the distance from the MPE that it has at the nearest point on that side. With
    `steps` of None, or where a few values are `listed`, it is known at the points only.
    """
    known, first = np.isfinite(y), float(y[0])
    if not (count := np.count_nonzero(known)):
        return []
    if count == len(y) and not np.count_nonzero(np.abs(y - first) > 1e-13 * abs(first)):
        return [Level(ink, first, False, name, handle)]
    order = x.argsort(kind="stable")
    x, y = x[order], np.where(known, y, np.nan)[order]
    if steps is None or listed or count < len(y) or np.count_nonzero((x[1:] == x[:-1]) & (y[1:] != y[:-1])):
        reach = 0.5 if steps is None else 0.015 * (x[-1] - x[0] or abs(x[0]) or 1.0)
        dashes = (x[:, None] + np.array([-reach, reach, np.nan])).ravel()
        return [Curve(ink, dashes, np.repeat(y, 3), name, handle)]
    band, places = y - sign * mpe[order], x
    for end, below, above in steps:
        if 0 < (after := int(np.searchsorted(places, end, side="right"))) < len(places):
            at, corner = int(np.searchsorted(x, end, side="right")), sign * np.array([below, above])
            x, y = np.insert(x, at, [end, end]), np.insert(y, at, corner + band[after - 1 : after + 1])
    return [Curve(ink, x, y, name, handle)]


def _series(words: Wording, x: Floats, y: Floats) -> Iterator[Curve]:
    """A line through each instrument's or function's errors, where there are few enough to tell by their colours."""
    points = words.result.points
    functions = points.labels[FUNCTION.key]
    if not words.several_instruments and len(set(functions)) < 2:
        return
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    for point in np.argsort(x, kind="stable").tolist():
        members[points.serial[point], functions[point]].append(point)
    for ((serial, function), own), ink in zip(
        sorted(members.items()) * (len(members) <= len(SERIES)), SERIES, strict=False
    ):
        name = ", ".join(filter(None, (words.instrument(serial) * words.several_instruments, function)))
        traces: dict[object, list[int]] = defaultdict(list)
        for point in own:
            traces[points.series[point], points.direction[point]].append(point)
        across, up = (np.concatenate([[*values[each], np.nan] for each in traces.values()]) for values in (x, y))
        yield from [Curve(ink, across, up, name)] * (len(traces) < len(own))


def _points(words: Wording, x: Floats, y: Floats, bars: Floats | None, selected: int | None) -> Iterator[Markers]:
    """A point that passes shows its direction; one that fails is a cross, so that colour is not the only cue."""
    result = words.result
    direction = result.points.directions
    rejections = words.rejections
    rejected = rejections.points & result.current
    outcomes = np.where(result.counted & ~rejected & ~result.undecided, result.outcomes, -1)
    passed = outcomes == PASS
    groups = [
        (Ink.GOOD, symbol, passed & (direction == key), name)
        for key, symbol, name in (
            ("", Symbol.DOT, _("pass")),
            (UP, Symbol.UP, _("pass, rising")),
            (DOWN, Symbol.DOWN, _("pass, falling")),
        )
    ]
    for outcome in map(Outcome, sorted(set(outcomes.tolist()) - {-1, PASS})):
        symbol = Symbol.CROSS if outcome is Outcome.FAIL else Symbol.SQUARE
        groups.append((_INKS[outcome], symbol, outcomes == outcome.value, mark_of(outcome).word))
    if np.count_nonzero(rejected):
        causes = np.full(len(x), "", dtype=object)
        causes[rejected] = [rejections.mark([point]).word for point in np.flatnonzero(rejected).tolist()]
        groups += [(Ink.BAD, Symbol.CROSS, causes == word, word) for word in dict.fromkeys(causes[rejected])]
    groups.append((Ink.DOUBTFUL, Symbol.SQUARE, result.undecided & ~rejected, _("no verdict")))
    groups.append((Ink.ORANGE, Symbol.RING, ~result.current, _("as found")))
    groups.append((Ink.DATA, Symbol.RING, result.stated & result.current & ~rejected, _("only stated")))
    known = ~np.isnan(y)
    for ink, symbol, chosen, name in groups:
        (index,) = (chosen & known).nonzero()
        if len(index):
            yield Markers(ink, symbol, x[index], y[index], name, index, None if bars is None else bars[index])
    if selected is not None and not np.isnan(y[selected]):
        yield Markers(Ink.DATA, Symbol.HALO, x[[selected]], y[[selected]])
