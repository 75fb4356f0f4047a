"""The tables of the figures from cycles, and of a calibration with the mean of both directions."""

import math
from collections.abc import Iterator

from engine.document.blocks import Cell, Listing, Note, Number
from engine.document.phrasing import figure, with_unit
from engine.i18n import N_, _
from engine.procedures.conformity.chain.cycles import FLOORS, Calibrated
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.presentation.wording import Wording

_FIGURES = {
    "lowest": N_("Lowest error"),
    "highest": N_("Highest error"),
    "hysteresis": N_("Hysteresis in a cycle"),
    "repeatability": N_("Non-repeatability"),
    "nonlinearity_terminal": N_("Non-linearity, terminal"),
    "nonlinearity_independent": N_("Non-linearity, independent"),
}


def _has_cycles(result: Result) -> bool:
    """Whether the test is one that states these figures."""
    is_repeated = bool((result.points.count[result.points.pairs.rising] > 1).any())
    is_cyclic = result.points.readings.curve is not None or is_repeated or not result.study.average_repeats
    return is_cyclic and len(result.hysteresis) > 2 and bool(result.performance)


def tables_of_cycles(words: Wording) -> Iterator[Listing]:
    result = words.result
    if _has_cycles(result):
        labels = [result.points.labels[column.key] for column in result.points.named_by]
        rows: list[list[Cell]] = [
            [*(cells[own.point] for cells in labels), *(figure(getattr(own, name)) for name in _FIGURES)]
            for own in result.performance
        ]
        titles = [*(_(column.title) for column in result.points.named_by), *map(_, _FIGURES.values())]
        yield Listing.of("characteristics", _("Cycles, % of the span"), titles, rows)
    if result.calibration:
        sizes = (_("Mean error"), "f0", "b′", "b", "h", "U", _("Error span"))
        rows = [[words.place(own.point, with_direction=False), *_figures(own)] for own in result.calibration]
        titles = [_("Point"), *(with_unit(title, words.unit) for title in sizes)]
        yield Listing.of("calibration", _("Calibration"), titles, rows)


def _figures(own: Calibrated) -> list[Cell]:
    places = Number.significant(own.expanded, 2).places
    sizes = (own.deviation, own.zero, own.repeatability, own.reproducibility, own.hysteresis, own.expanded)
    return [Number(size, places) for size in (*sizes, own.error_span)]


def notes_of_cycles(result: Result) -> Iterator[Note]:
    if _has_cycles(result):
        yield Note(
            _(
                "The figures from cycles are after IEC 61298-2. The n-th reading at a point belongs to the n-th cycle. "
                "Non-linearity is that of the mean of both directions: from the line through its ends, and from the "
                "line with the least largest distance."
            )
        )
    if result.calibration:
        entered = result.study.calibration
        text = _(
            "The calibration is after DKD-R 6-1, sequence {name}. Each cycle's zero is taken off, and the mean error "
            "is that of the two directions. U, with k = 2, takes in the standard, the resolution, and as rectangles "
            "the zero deviation f0, the repeatability b′, the reproducibility b and the hysteresis h. "
            "The error span is the mean error's size plus U. The verdict rests on the points, and not on this table."
        ).format(name=entered.sequence.value)
        floor = FLOORS[entered.sequence] * entered.floor
        least = _("U is stated as at least {floor} % of the span.").format(floor=Number.exact(floor))
        yield Note(f"{text} {least}" if floor else text)


def record_of_cycles(result: Result) -> dict[str, object]:
    """Each figure is the worst of the series that count."""
    counted = [own for own in result.performance if result.current[own.point]]

    def worst(name: str) -> float | None:
        values = [value for own in counted if not math.isnan(value := getattr(own, name))]
        return (min if name == "lowest" else max)(values, default=None)

    return {
        "characteristics": {name: worst(name) for name in _FIGURES} if counted else None,
        "calibration": [
            {
                "reference": float(result.reference[own.point]),
                **{name: getattr(own, name) for name in ("deviation", "zero", "repeatability", "reproducibility")},
                "hysteresis": own.hysteresis,
                "U_unfloored": own.unfloored,
                "U": own.expanded,
                "error_span": own.error_span,
            }
            for own in result.calibration
        ],
    }
