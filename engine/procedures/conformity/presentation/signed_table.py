"""The one table of a protocol: rising and falling side by side, and what is the same in every row said once."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from engine.document.blocks import Cell, Listing, Mark, Note, Number
from engine.document.phrasing import quantity, with_unit
from engine.document.tones import Tone
from engine.i18n import NP_, _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.limits import reading_levels
from engine.procedures.conformity.chain.ranges import normalising_values
from engine.procedures.conformity.chain.readings import part_of
from engine.procedures.conformity.presentation.checks import Columns, worded
from engine.procedures.conformity.presentation.comparisons import change_title
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.study import MpeForm, RuleKind
from engine.stats.arrays import Floats, floats, ratio
from engine.stats.rounding import places_apart, places_for
from engine.study.cells import entered
from engine.study.checker import Checker
from engine.text.numerals import split_suffix

_WORST_FIRST = (Tone.BAD, Tone.DOUBTFUL, Tone.PLAIN, Tone.GOOD)
_ARROWS = {columns.UP: "↑", columns.DOWN: "↓", "": ""}
REFERENCE = NP_("signed table", "Reference")
_LONG = 24  # characters
_MOST_COLUMNS = 10  # a wider table takes no column that it can do without
Of = Callable[[int], Cell]


class SignedTable:
    def __init__(self, words: Wording, *, judging: bool) -> None:
        self.words, self.points, self.judging = words, words.result.points, judging
        pairs, way = self.points.pairs, self.points.direction
        self._pair = {int(point): item for item, point in enumerate(pairs.rising)}
        lone = sorted(set(range(len(way))).difference(pairs.rising.tolist(), pairs.falling.tolist()))
        self.is_paired = bool(self._pair) and all(way)
        self.lines: list[tuple[int, ...]] = [(point,) for point in range(len(way))]
        if self.is_paired:  # −1 where a line lacks that direction
            both = zip(pairs.rising.tolist(), pairs.falling.tolist(), strict=True)
            lines = [*both, *((point, -1) if way[point] == columns.UP else (-1, point) for point in lone)]
            self.lines = sorted(lines, key=lambda line: min(point for point in line if point >= 0))
        self.common: list[str] = []
        self._rejections = words.rejections

    def blocks(self) -> Iterator[Listing | Note]:
        first, errors = (
            [*self._names(), *self._readings()],
            self._column(_("Error"), self.words.unit, self._error, apart=True),
        )
        last = [*self._beside_errors(), *(self._verdicts() if self.judging else ())]
        relative = self._relative() if len(first) + 2 * len(errors) + len(last) <= _MOST_COLUMNS else []
        found = [*first, *errors, *relative, *last]
        yield Listing("signed", _("Results"), len(self.lines), found)
        common = _("In every row: {figures}.").format(figures="; ".join(self.common)) * bool(self.common)
        arrows = _("↑ rising, ↓ falling.").replace("↑ ", "↑\u00a0").replace("↓ ", "↓\u00a0") * self.is_paired
        has_dash = self.judging and any(map(self._is_riskless, range(len(self.lines))))
        dash = _("The risk is that of the error alone, so a row that fails on something else has none.") * has_dash
        larger = _("In % of the span, the larger error is given.") * (self.is_paired and self._is_reduced)
        yield Note(" ".join(filter(None, (common, self._coverage(), self._singles(), arrows, larger, dash))))

    def _singles(self) -> str:
        """What the means in the table hide."""
        words, result, singles = self.words, self.words.result, self.points.singles
        is_repeat = (self.points.count > 1)[singles.point] & result.counted[singles.point]
        if not (self.judging and is_repeat.any()) or result.decision.inside is not None:
            return ""
        limits = np.where(singles.error < 0, result.limits.lower[singles.point], result.limits.upper[singles.point])
        parts = np.where(is_repeat, np.nan_to_num(ratio(singles.error, limits), posinf=0), -np.inf)
        farthest = int(np.argmax(parts))
        point = int(singles.point[farthest])
        error, limit = float(singles.error[farthest]), float(limits[farthest])
        places = (
            places_apart(error, limit, self._error(point).places) if np.isfinite(limit) else self._error(point).places
        )
        text = _("An error is the mean of n readings. The worst single one is {error}, at {place}.")
        return text.format(error=words.amount(Number(error, places), point), place=words.place(point))

    def _coverage(self) -> str:
        budget = self.words.result.budget
        k = {str(Number.exact(float(own), 3)) for own in np.unique(budget.k)}
        if len(k) > 1:
            return _("U is the expanded uncertainty, for a probability of 95 %.")
        inside = 1 - budget.shape.tail(budget.k) - budget.shape.flipped().tail(budget.k)
        ends = (Number(float(own), int(0.99 < own < 1), percent=True) for own in (inside.min(), inside.max()))
        text = _("U is the expanded uncertainty, with k = {k} and a coverage probability of about {probability}.")
        return text.format(k=min(k), probability=" – ".join(dict.fromkeys(map(str, ends))))

    def _of_line(self, line: int) -> list[int]:
        return [point for point in self.lines[line] if point >= 0]

    def _is_rejected(self, line: int) -> bool:
        return any(self._rejections.points[point] for point in self._of_line(line))

    def _is_riskless(self, line: int) -> bool:
        return self._is_rejected(line) and not self._rejections.on_error(self._of_line(line))

    def _sides(self, of: Of) -> list[Of]:
        def side(index: int) -> Of:
            return lambda line: of(point) if (point := self.lines[line][index]) >= 0 else ""

        return [side(index) for index in range(1 + self.is_paired)]

    def _either(self, of: Of) -> Of:
        return lambda line: of(next(point for point in self.lines[line] if point >= 0))

    def _differ(self, one: Of, other: Of) -> bool:
        return any(
            a != b and "" not in (a, b) and str(a) != str(b)
            for a, b in ((one(n), other(n)) for n in range(len(self.lines)))
        )

    def _column(self, title: str, unit: str, of: Of, *, apart: bool = False, once: bool = False) -> Columns:
        """One for each direction where they differ; none where `once` and no row differs."""
        sides = self._sides(of)
        if self.is_paired and (apart or self._differ(*sides)):
            return [(with_unit(f"{title} {arrow}", unit), side) for arrow, side in zip("↑↓", sides, strict=True)]
        first = (either := self._either(of))(0)
        if once and len(self.lines) > 2 and all(str(either(line)) == str(first) for line in range(len(self.lines))):
            self.common += [f"{title} {'= ' * isinstance(first, Number)}{quantity(str(first), unit)}"] * bool(
                str(first)
            )
            return []
        return [(with_unit(title, unit), either)]

    def _names(self) -> Columns:
        points, words, found = self.points, self.words, list[tuple[str, Of]]()
        for column in points.named_by:
            named = self._column(_(column.title), "", points.labels[column.key].__getitem__, once=True)
            found += [(title, partial(_unless_repeated, of)) for title, of in named]
        if any(points.label):
            found.append((_("Point"), self._either(words.label)))
        if words.mixed:
            found.append((_("Unit"), self._either(points.unit.__getitem__)))
        if any(points.direction) and not self.is_paired:
            found += self._column(
                _(columns.DIRECTION.title),
                "",
                lambda point: columns.DIRECTION.shown(points.direction[point]),
                once=True,
            )
        if np.isnan(points.reference).all() and len(self.lines) > 1:
            found.append((_("Row"), self._either(lambda point: Number(int(points.first_row[point]) + 1, 0))))
        if flows := words.flows:
            found += self._column(_(columns.FLOW.title), *self._figures(flows, [words.flow_unit] * len(flows), flows))
        return found

    def _figures(self, values: list[Decimal | None], units: list[str], read: list[Decimal | None]) -> tuple[str, Of]:
        """With the decimals of what was `read`, and one more for means, but with no more than 8 digits."""
        sample = [value for value in read[:500] if value is not None]
        typed = max((-own for value in sample if isinstance(own := value.as_tuple().exponent, int)), default=0)
        typed += any(value is not None and float(value) != round(float(value), typed) for value in values[:500])
        places = max(0, min(typed, places_for(float(max(map(abs, sample), default=1)) or 1, 8)))
        if len(set(units)) == 1:
            return units[0], lambda point: "" if (own := values[point]) is None else Number(float(own), places)
        with_own = self.words.mixed and units == self.points.unit

        def cell(point: int) -> Cell:
            number = Number.exact(float(own), 8) if (own := values[point]) is not None else ""
            return number if with_own or number == "" else quantity(number, units[point])

        return "", cell

    def _readings(self) -> Columns:
        points, found = self.points, list[tuple[str, Of]]()
        first = np.searchsorted(points.readings.rows, points.first_row).tolist()
        reference = [
            points.readings.reference[place] if count == 1 else None if np.isnan(mean) else Decimal(f"{mean:.8g}")
            for place, count, mean in zip(first, points.count.tolist(), points.reference.tolist(), strict=True)
        ]
        is_direct, has_marks = not points.readings.curve, any(own is not None for own in points.nominal)
        marks_are_set = has_marks and points.nominal in (points.exact_input, points.exact_indication * is_direct)
        for title, values, units, read, is_said in (
            (_(columns.NOMINAL.title), points.nominal, points.input_unit, points.nominal, marks_are_set),
            (_(REFERENCE), reference, points.reference_unit, points.readings.reference, False),
            (_("Expected"), points.exact_expected, points.reading_unit, points.readings.indication, is_direct),
            (_("Indication"), points.exact_indication, points.reading_unit, points.readings.indication, False),
        ):
            if not is_said and any(own is not None for own in values):
                found += self._column(title, *self._figures(values, units, read))
        counts, table = points.count, self.words.result.study.readings
        if self.words.result.study.instrument.changeover and (counts == 1).all():
            added, unit = table.column(columns.ADDED_LOAD.key), points.reading_unit[0]
            unit = "" if any(split_suffix(text)[1] for text in added) else unit
            found += self._column("ΔL", unit, lambda point: entered(columns.ADDED_LOAD, added[points.first_row[point]]))
        return found + (
            self._column("n", "", lambda point: Number(int(counts[point]), 0), once=True) if (counts > 1).any() else []
        )

    def _relative(self) -> Columns:
        """Each error in the terms of an MPE that is a per cent of the reading."""
        result, study = self.words.result, self.words.result.study
        given = [own for own in columns.LIMIT_COLUMNS if study.readings.has(own.key)]
        is_in_percent = study.mpe.form is MpeForm.READING or (
            study.mpe.form is MpeForm.COLUMN and given == [columns.MPE_READING]
        )
        if not (self.judging and is_in_percent) or any(map(part_of, self.points.units)):
            return []
        per_cent = floats(reading_levels(study, self.points, Checker(study))) / 100

        def cell(point: int) -> Cell:
            if not per_cent[point]:
                return "—"
            return _in_percent(result.error[point] / per_cent[point], result.limits.upper[point] / per_cent[point])

        return self._column(_("Relative error"), "%", cell, apart=True)

    def _beside_errors(self) -> Columns:
        words = self.words
        reduced = _("Error, % of X_N") if words.result.study.mpe.is_normalised else _("Error, % of the span")
        found: Columns = [(reduced, self._reduced)] * self._is_reduced
        found += [(with_unit(_("Hysteresis"), words.unit), self._hysteresis)] * self.is_paired
        return found + self._column("U", words.unit, words.expanded, once=not words.mixed) + self._changes()

    @cached_property
    def _change_at(self) -> dict[int, int]:
        """By point, where its change is judged in place of its error."""
        result = self.words.result
        return {point: item for point, item in result.change_at.items() if self.judging and result.stated[point]}

    def _changes(self) -> Columns:
        words, items = self.words, self._change_at
        if not (items and words.result.changes):
            return []
        own = worded(words, words.result.changes.check)

        def figure(index: int) -> Of:
            return lambda point: own.figures(items[point])[index] if point in items else ""

        titles = (change_title(words.result), _("Its limit"))
        return [each for index, title in enumerate(titles) for each in self._column(title, words.unit, figure(index))]

    def _error(self, point: int) -> Number:
        """Where no limit is printed, every error ends on the digit of its U."""
        if self.judging or not self.words.result.budget.expanded[point]:
            return self.words.signed_error(point)
        return Number(float(self.words.result.error[point]), self.words.expanded(point).places)

    @property
    def _is_reduced(self) -> bool:
        return self.judging and self.words.result.study.mpe.form is MpeForm.SPAN

    @cached_property
    def _per_cent(self) -> Floats:
        """One per cent of the span or of the normalising value, in each point's unit of error."""
        study = self.words.result.study
        return floats(normalising_values(study, self.points, Checker(study))) / 100

    def _reduced(self, line: int) -> Number:
        result, unit = self.words.result, self._per_cent
        point = max(self._of_line(line), key=lambda own: abs(result.error[own]))
        return _in_percent(result.error[point] / unit[point], result.limits.upper[point] / unit[point])

    def _hysteresis(self, line: int) -> Cell:
        """With the digits of the errors, and with more where it is near its limit."""
        if (point := self.lines[line][0]) not in self._pair:
            return ""
        value, limit = worded(self.words, self.words.result.hysteresis).figures(self._pair[point])
        places = self._error(point).places
        is_near = self.judging and abs(abs(value.value) - limit.value) <= 10.0**-places
        return value if is_near else Number(value.value, places)

    def _verdicts(self) -> Columns:
        words, result = self.words, self.words.result
        limits, decision, kind = result.limits, result.decision, result.criteria.kind

        def judged_only(of: Of) -> Of:
            return lambda point: "" if result.stated[point] else of(point)

        def interval(title: str, low: Floats, high: Floats) -> Columns:
            if np.array_equal(low, -high):
                shown = partial(words.limit, plus_minus=True) if (high == high[0]).all() else words.signed_limit
                of = judged_only(lambda p: shown(float(high[p]), p))
                return self._column(title, words.unit, of, once=not words.mixed)
            of = judged_only(lambda p: words.interval(float(low[p]), float(high[p]), p))
            return self._column(title, "", of, once=True)

        found = interval(_("MPE"), limits.lower, limits.upper)
        if (inside := decision.inside) is not None:
            found += self._column(_("Inside the MPE"), "", lambda point: Number(int(inside[point]), 0))
        elif kind is not RuleKind.SHARED:
            found += interval(_("Acceptance"), decision.accept_low, decision.accept_high)
        title, chance = _("Risk if accepted"), words.nonconformity
        if kind is RuleKind.FALSE_REJECT:
            title, chance = _("Risk if rejected"), words.conformity

        def risk(line: int) -> Cell:
            if self._is_riskless(line):
                return "—"
            judged = [point for point in self._of_line(line) if not result.stated[point]]
            return words.briefly(chance(max(judged, key=lambda point: result.p_nonconform[point]))) if judged else ""

        return [*found, (title, risk), (_("Verdict"), self._mark)]

    def _mark(self, line: int) -> Mark:
        points = self._of_line(line)
        if self._is_rejected(line):
            return self._rejections.mark(points)
        changes, items = self.words.result.changes, self._change_at
        marks = [
            worded(self.words, changes.check).mark(items[point])
            if changes and point in items
            else self.words.mark(point)
            for point in points
        ]
        worst = min(marks, key=lambda mark: _WORST_FIRST.index(mark.tone))
        if len(set(marks)) > 1:
            worst = Mark(worst.tone, f"{worst.word}\u00a0{_ARROWS[self.points.direction[points[marks.index(worst)]]]}")
        return worst


def _in_percent(error: float, limit: float) -> Number:
    """With enough digits to tell it from its limit."""
    error, limit = (float(f"{own:.12g}") for own in (error, limit))
    return Number(error, places_apart(abs(error), limit, max(2, places_for(limit, 2))))


def _unless_repeated(of: Of, line: int) -> Cell:
    """A table's whole caption may name its rows."""
    return _("the same") if line and len(str(of(line))) > _LONG and of(line) == of(line - 1) else of(line)
