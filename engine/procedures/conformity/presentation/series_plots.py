"""Plots in which several series stand together: conditions, or instruments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from engine.document.plot import Axis, Curve, Item, Level, Markers, Plot, Symbol
from engine.document.tones import SERIES, Ink
from engine.i18n import _
from engine.procedures.conformity.chain import conditions
from engine.procedures.conformity.columns import POSITION
from engine.procedures.conformity.presentation.comparisons import change_title, is_of_a_change
from engine.procedures.conformity.presentation.plots import envelope, positions
from engine.procedures.conformity.presentation.wording import Wording
from engine.stats.arrays import Bools, Floats, Ints

Named = Sequence[tuple[str, Wording]]  # results, each with the name of its instrument where it has only one
_SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.UP, Symbol.DOWN, Symbol.RING)


def of_changes(words: Wording) -> list[Plot]:
    results = [("", words)]
    return [*changes_plot(results), *influence_plot(results)] if words.result.changes else []


def together_plot(results: Named) -> Iterator[Plot]:
    """Every instrument's errors over the range."""
    if _are_alike(results):
        x = [positions(words, by_flow=False) for _name, words in results]
        across = _axis(_("Reference"), results[0][1].reference_unit or "", x, 0.04)
        yield _of_errors("together", _("Errors of all specimens"), results, x, across, joined=False)


def influence_plot(results: Named) -> Iterator[Plot]:
    """Against the numbers that name the conditions, or else against their names in the order of the test."""
    names = list(dict.fromkeys(name for _name, words in results for name in words.result.points.condition))
    if len(names) < 2 or not _are_alike(results):
        return
    numbers = {name: float(number) for name in names if (number := conditions.number_in(name)) is not None}
    units = {conditions.folded(conditions.unit_in(name)) for name in names}
    numeric = len(numbers) == len(names) and len(units) == 1 and len(set(numbers.values())) > 1 and any(units)
    at = numbers if numeric else {name: float(index) for index, name in enumerate(names)}
    x = [np.array([at[name] for name in words.result.points.condition]) for _name, words in results]
    across = (
        _axis(_("Condition"), conditions.unit_in(names[0]), x, 0.06)
        if numeric
        else Axis.of_labels(_("Condition"), names)
    )
    yield _of_errors("influence", _("Errors against the influence quantity"), results, x, across, joined=True)


def positions_plot(results: Named) -> Iterator[Plot]:
    names = list(dict.fromkeys(name for _name, words in results for name in words.result.points.labels[POSITION.key]))
    if len(names) > 1 and _are_alike(results):
        x = [
            np.array(list(map(names.index, words.result.points.labels[POSITION.key])), float)
            for _name, words in results
        ]
        across = Axis.of_labels(_(POSITION.title), names)
        yield _of_errors("positions", _("Errors in each position"), results, x, across, joined=True)


def changes_plot(results: Named) -> Iterator[Plot]:
    found = [
        (name, words, changes.check) for name, words in results if (changes := words.result.changes) and changes.check
    ]
    if not found or not _are_alike(results):
        return
    series: dict[str, list[tuple[float, float, bool]]] = defaultdict(list)
    x = [positions(words, by_flow=False)[check.points[0]] for _name, words, check in found]
    for (name, words, check), at in zip(found, x, strict=True):
        assert words.result.changes
        for point, *item in zip(check.points[0].tolist(), at, check.value, check.short, strict=True):
            series[name or words.result.changes.compared.names[point]].append((item[0], item[1], item[2]))
    every, limit = np.concatenate(x), np.concatenate([check.upper for _name, _words, check in found])
    items: list[Item] = [Level(Ink.GUIDE, 0.0, vertical=False)]
    for sign in (1, -1):
        items += envelope(Ink.LIMIT, every, sign * limit, limit, (), sign, _("Limit"), "")
    for (name, own), ink, symbol in zip(series.items(), cycle(SERIES), cycle(_SYMBOLS)):
        at, value, short = np.array(own).T
        items += _marks(ink, symbol, at, value, short > 0, name)
    words = found[0][1]
    up = _axis(change_title(words.result), words.unit, [limit, -limit, *(check.value for *_rest, check in found)], 0.12)
    title = _("{what} over the range").format(what=change_title(words.result))
    yield Plot("changes", title, _axis(_("Reference"), words.reference_unit or "", x, 0.04), up, items)


def _are_alike(results: Named) -> bool:
    units = {(words.unit, words.reference_unit) for _name, words in results}
    return len(units) == 1 and not any(words.mixed for _name, words in results)


def _axis(name: str, unit: str, values: Sequence[Floats], room: float) -> Axis:
    every = np.concatenate(values)
    every = every[np.isfinite(every)]
    return Axis.around(name, unit, float(every.min()), float(every.max()), room)


def _of_errors(key: str, title: str, results: Named, x: list[Floats], across: Axis, *, joined: bool) -> Plot:
    items: list[Item] = [Level(Ink.GUIDE, 0.0, vertical=False)]
    limits = [words.result.limits for _name, words in results]
    sides = np.concatenate([own.upper for own in limits]), np.concatenate([own.lower for own in limits])
    is_judged = not any(is_of_a_change(words.result) for _name, words in results)
    for side, sign in zip(sides, (1, -1), strict=True):
        if is_judged and (not joined or (side == side[0]).all()):
            items += envelope(
                Ink.LIMIT, np.concatenate(x), side, sign * side, () if joined else limits[0].steps, sign, _("MPE"), ""
            )
    looks = zip(cycle(SERIES), cycle(_SYMBOLS))
    for (name, words), at in zip(results, x, strict=True):
        result, serials = words.result, np.array(words.result.points.serial)
        for serial, (ink, symbol) in zip(result.instruments, looks, strict=False):
            own = np.flatnonzero(serials == serial)
            label = name or (words.instrument(serial) if serial else _("Error"))
            items += [_lines(ink, words, own, at)] * joined
            items += _marks(
                ink,
                symbol,
                at[own],
                result.error[own],
                (result.checks[0].short & result.counted & ~result.undecided)[own],
                label,
            )
    up = _axis(
        _("Error"), results[0][1].unit, [*sides * is_judged, *(words.result.error for _name, words in results)], 0.12
    )
    return Plot(key, title, across, up, items)


def _lines(ink: Ink, words: Wording, own: Ints, x: Floats) -> Curve:
    """A line for each place in the range."""
    points, traces = words.result.points, defaultdict(list)
    for point in own[np.argsort(x[own], kind="stable")].tolist():
        traces[points.place[point], points.direction[point]].append((x[point], points.error[point]))
    across, up = np.array([each for trace in traces.values() for each in (*trace, (np.nan, np.nan))]).T
    return Curve(ink, across, up)


def _marks(ink: Ink, symbol: Symbol, x: Floats, y: Floats, short: Bools, name: str) -> list[Item]:
    crosses = [Markers(Ink.BAD, Symbol.CROSS, x[short], y[short], _("not passed"))] * bool(short.any())
    return [Markers(ink, symbol, x, y, name), *crosses]
