"""How each kind of check is named and tabled. A new kind needs a class here, and a line in `_KINDS`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.document.blocks import Cell, Listing, Mark, Number
from engine.document.phrasing import probability, quantity, with_unit
from engine.document.tones import Tone
from engine.i18n import N_, _, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.further.changes import FROM_BASE
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.presentation.comparisons import change_title, per_step
from engine.procedures.conformity.presentation.wording import HIGH_RISK, Wording, mark_of, shouted
from engine.procedures.conformity.study import RuleKind
from engine.stats.arrays import Bools, Floats, floats
from engine.stats.rounding import places_apart, places_for

Columns = list[tuple[str, Callable[[int], Cell]]]
POINTS = "points"


def point_columns(words: Wording) -> Columns:
    """The columns that tell the points apart."""
    result = words.result
    points = result.points
    found: Columns = [(_(column.title), points.labels[column.key].__getitem__) for column in points.named_by]
    if any(points.label):
        found.append((_("Point"), words.label))
    if result.study.readings.has(columns.NOMINAL.key):
        nominal, unit = floats(points.nominal), "" if words.mixed else points.input_unit[0]
        found.append((with_unit(_(columns.NOMINAL.title), unit), lambda i: Number.exact(float(nominal[i]), 12)))
    if np.isnan(result.reference).all():
        found.append((_("Row"), lambda i: Number(int(points.first_row[i]) + 1, 0)))
    elif words.reference_unit is None:
        found.append((_("Reference"), lambda i: quantity(words.reference(i), points.reference_unit[i])))
    else:
        found.append((with_unit(_("Reference"), words.reference_unit), words.reference))
    if words.flows:
        found.append((with_unit(_(columns.FLOW.title), words.flow_unit), partial(_exactly, floats(words.flows))))
    if any(points.direction):
        found.append((_(columns.DIRECTION.title), lambda i: columns.DIRECTION.shown(points.direction[i])))
    return [*found, (_("Unit"), points.unit.__getitem__)] if words.mixed else found


def _sides(words: Wording, titles: tuple[str, str, str], low: Floats, high: Floats) -> Columns:
    symmetric = bool(np.array_equal(low, -high, equal_nan=True))

    def column(title: str, values: Floats) -> tuple[str, Callable[[int], Cell]]:
        def cell(i: int) -> Cell:
            return _("none") if np.isnan(values[i]) else words.limit(float(values[i]), i, plus_minus=symmetric)

        return with_unit(title, words.unit), cell

    if symmetric:
        return [column(titles[0], high)]
    limits = words.result.limits
    sides = ((titles[1], low, limits.lower), (titles[2], high, limits.upper))
    return [column(title, values) for title, values, mpe in sides if np.isfinite(mpe).any()]


def _exactly(values: Floats, point: int) -> Cell:
    return Number.exact(float(values[point]), 7)


class CheckWords:
    """The defaults are for a limit on a value's size."""

    key = ""  # of its table, and the start of its doubts' codes
    title = ""
    short = ""  # heads the count of an instrument's items that did not pass
    failure = ""  # the headline's sentence
    unchecked, advice = "", ""  # the doubt where its limit could not be checked

    def __init__(self, words: Wording, check: Check) -> None:
        self.words, self.check = words, check

    @property
    def failed(self) -> Bools:
        """The items that count against the instrument."""
        return self.check.short & self.words.result.deciding(self.check)

    @property
    def worst(self) -> Outcome:
        return Outcome(self.check.outcome[self.failed].max(initial=0)) if self.check.has_short else Outcome.PASS

    @property
    def is_risky(self) -> bool:
        """Whether an item passes with a high risk of false acceptance."""
        return False

    def passed(self) -> str:
        """What the headline adds when everything has passed."""
        return ""

    def point(self, item: int) -> int:
        return int(self.check.points[0][item])

    def place(self, item: int) -> str:
        return self.words.place(self.point(item))

    def figures(self, item: int) -> tuple[Number, Number]:
        """The value and its limit, with enough digits to tell them apart."""
        value, limit = float(self.check.value[item]), float(self.check.upper[item])
        places = places_apart(abs(value), limit, self.words.error(self.point(item)).places)
        return Number(value, places), Number(limit, max(places, Number.exact(limit, 5).places))

    def mark(self, item: int) -> Mark:
        return mark_of(Outcome(self.check.outcome[item]))

    def is_excused(self, unchecked: Bools) -> bool:
        """Whether these points have no item by the nature of the test."""
        return False

    def sentence(self) -> str:
        item = self.check.farthest(self.failed)
        value, limit = self._amounts(item)
        return _(self.failure).format(place=self.place(item), value=value, limit=limit)

    def table(self, *, judged: bool = True) -> Listing:
        verdicts: Columns = [*self._limits(), (_("Verdict"), self.mark)] if self.check.is_limited and judged else []
        return Listing(self.key, _(self.title), len(self.check), self._places() + self._values() + verdicts)

    def _amounts(self, item: int) -> list[str]:
        return [self.words.amount(figure, self.point(item)) for figure in self.figures(item)]

    def closest_of(self, text: str) -> str:
        item = self.check.farthest(self.words.result.deciding(self.check))
        value, limit = self._amounts(item)
        return text.format(place=self.place(item), value=value, limit=limit)

    def _places(self) -> Columns:
        units: Columns = [(_("Unit"), lambda i: self.words.result.points.unit[self.point(i)])]
        return [(_("Point"), self.place), *units * self.words.mixed]

    def _values(self) -> Columns:
        return [(with_unit(_(self.title), self.words.unit), lambda i: self.figures(i)[0])]

    def _limits(self) -> Columns:
        return [(with_unit(_("Limit"), self.words.unit), lambda i: self.figures(i)[1])]


class _Errors(CheckWords):
    key, title, short = POINTS, N_("Points"), N_("Not passed")

    def mark(self, item: int) -> Mark:
        return self.words.mark(item)

    def _places(self) -> Columns:
        return point_columns(self.words)

    def _values(self) -> Columns:
        words, count = self.words, self.words.result.points.count
        found: Columns = [("n", lambda i: Number(int(count[i]), 0))] if (count > 1).any() else []
        points = words.result.points
        if points.readings.curve:
            shown = floats(points.exact_indication)
            found += [
                (with_unit(title, points.reading_unit[0]), partial(_exactly, values))
                for title, values in ((_("Expected"), points.expected), (_("Indication"), shown))
            ]
        return [*found, (with_unit(_("Error"), words.unit), words.error), (with_unit("U", words.unit), words.expanded)]

    def _limits(self) -> Columns:
        words, decision, kind = self.words, self.words.result.decision, self.words.result.criteria.kind
        found = _sides(words, (_("MPE"), _("Lower MPE"), _("Upper MPE")), self.check.lower, self.check.upper)
        if (inside := decision.inside) is not None:
            found.append((_("Inside the MPE"), lambda i: Number(int(inside[i]), 0)))
        elif kind is not RuleKind.SHARED:
            titles = (_("Acceptance"), _("Accept from"), _("Accept up to"))
            found += _sides(words, titles, decision.accept_low, decision.accept_high)
        title, chance = _("Risk if accepted"), words.nonconformity
        if kind is RuleKind.FALSE_REJECT:
            title, chance = _("Risk if rejected"), words.conformity
        return [*found, (title, lambda i: "" if words.result.stated[i] else words.briefly(chance(i)))]


class _Hysteresis(CheckWords):
    key, title, short = "hysteresis", N_("Hysteresis"), N_("Hysteresis beyond its limit")
    failure = N_("FAILS on hysteresis: at {place} it is {value}, beyond the limit of {limit}.")
    unchecked = N_("Hysteresis was not checked at {places}: there is no reading in the other direction.")
    advice = N_("Add the reading, or give both readings one nominal value.")

    def place(self, item: int) -> str:
        """On a dial that was set to its own mark both times, that mark names the pair."""
        points, (rising, falling) = self.words.result.points, (int(own[item]) for own in self.check.points)
        shown = points.exact_indication
        at_mark = (
            not points.readings.curve
            and shown[rising] == shown[falling]
            and points.reference[rising] != points.reference[falling]
        )
        return self.words.place(rising, with_direction=False, mark=shown[rising] if at_mark else None)

    def is_excused(self, unchecked: Bools) -> bool:
        """Where the series turns, one reading ends the one direction and starts the other."""
        points = self.words.result.points
        top = np.full(int(points.series.max()) + 1, np.nan)
        np.fmax.at(top, points.series, points.input)
        turning = (points.input == top[points.series]) & np.isin(points.series, points.series[~unchecked])
        return bool(turning[unchecked].all())

    def _values(self) -> Columns:
        words, (rising, falling) = self.words, self.check.points
        return [
            (with_unit(_("Rising error"), words.unit), lambda i: words.error(int(rising[i]))),
            (with_unit(_("Falling error"), words.unit), lambda i: words.error(int(falling[i]))),
            *super()._values(),
        ]


class _Spreads(CheckWords):
    key, title, short = "spread", N_("Spread"), N_("Spread beyond its limit")
    failure = N_("FAILS on repeatability: at {place} the spread is {value}, beyond the limit of {limit}.")
    unchecked = N_("The spread was not checked at {places}: there is only one reading.")
    advice = N_("Add the repeats, or give them one nominal value.")

    def passed(self) -> str:
        return self.closest_of(_("The spread is at most {value}, against a limit of {limit}."))

    def figures(self, item: int) -> tuple[Number, Number]:
        value, limit = super().figures(item)
        places = places_for(value.value, 2) if self.words.result.study.spread.as_s and value.value else value.places
        return Number(value.value, max(places, value.places)), limit

    def _values(self) -> Columns:
        points = self.words.result.points
        count = np.bincount(points.site, points.count)[points.site]
        title = "s" if self.words.result.study.spread.as_s else _("Largest − least")
        return [
            ("n", lambda i: Number(count[self.point(i)], 0)),
            (with_unit(title, self.words.unit), lambda i: self.figures(i)[0]),
        ]


class _ErrorRanges(CheckWords):
    key, title, short = "error-range", N_("Range of the errors"), N_("Range of the errors beyond its limit")
    failure = N_("FAILS on the range of the errors ({place}): it is {value}, beyond the limit of {limit}.")
    unchecked = N_("The range of the errors was not checked at {places}: there is only one point.")
    advice = N_("Add the other points.")

    def place(self, item: int) -> str:
        highest, lowest = (self.words.place(int(own[item])) for own in self.check.points)
        return _("largest at {highest}; least at {lowest}").format(highest=highest, lowest=lowest)

    def passed(self) -> str:
        return self.closest_of(_("The range of the errors is {value}, against a limit of {limit}."))


class _Changes(CheckWords):
    key, title, short = "change", N_("Change"), N_("Change beyond its limit")
    failure = N_("FAILS on the change: at {place} it is {value}, beyond the limit of {limit}.")
    near = N_(
        "{verdict}: at {place} the change is {value}, and the rule does not accept it against the limit of {limit}."
    )
    closest = N_("The change is at most {value}, against a limit of {limit}.")

    def __init__(self, words: Wording, check: Check) -> None:
        super().__init__(words, check)
        assert words.result.changes is not None
        self.changes = words.result.changes
        self._risky = ~self.changes.excused & ~check.short & (self.changes.p_nonconform > HIGH_RISK)

    @property
    def is_risky(self) -> bool:
        return bool(self._risky.any())

    def passed(self) -> str:
        if excused := int(self.changes.excused.sum()):
            return _("Faults beyond the limit that were detected or excused: {count}.").format(count=excused)
        text = self.closest_of(_(self.closest)) if self.check.is_limited else ""
        if not self.is_risky:
            return text
        chance = self.words.briefly(probability(float(self.changes.p_nonconform[self._risky].max()), None))
        return f"{text} " + _("Its risk of false acceptance is HIGH, {risk}, though the rule allows it.").format(
            risk=chance
        )

    def figures(self, item: int) -> tuple[Number, Number]:
        value, limit = float(self.check.value[item]), float(self.check.upper[item])
        places = max(self.words.error(int(own[item])).places for own in self.check.points)
        places += int(self.changes.compared.factor[item] != 1)
        for edge in (limit, float(self.changes.decision.accept_high[item])):
            places = places_apart(abs(value), edge, places) if np.isfinite(edge) else places
        return Number(value, places), Number.exact(limit, 5)

    def mark(self, item: int) -> Mark:
        if self.changes.excused[item]:
            return Mark(Tone.GOOD, _("pass: {reason}").format(reason=self.changes.compared.excuses[item]))
        return Mark(Tone.DOUBTFUL, _("pass, high risk")) if self._risky[item] else super().mark(item)

    def sentence(self) -> str:
        item = self.check.farthest(self.failed & (self.check.outcome == self.worst))
        value, limit = self._amounts(item)
        plainly = self.worst is Outcome.FAIL and abs(self.check.value[item]) > self.check.upper[item]
        text = _(self.failure if plainly else self.near)
        return text.format(verdict=shouted(self.worst), place=self.place(item), value=value, limit=limit)

    def _amounts(self, item: int) -> list[str]:
        return [per_step(self.words.result.study, text) for text in super()._amounts(item)]

    def _values(self) -> Columns:
        words, (later, earlier), budget = self.words, self.check.points, self.changes.budget
        study, conditions = words.result.study, words.result.points.condition
        against: Columns = [(_("Compared with"), lambda i: conditions[earlier[i]])]
        return [
            *against * (study.change.comparison not in FROM_BASE),
            (with_unit(_("Error before"), words.unit), lambda i: words.error(int(earlier[i]))),
            (with_unit(_("Error"), words.unit), lambda i: words.error(int(later[i]))),
            (with_unit(change_title(words.result), words.unit), lambda i: self.figures(i)[0]),
            (with_unit("U", words.unit), lambda i: Number.significant(float(budget.k[i] * budget.u[i]), 2)),
        ]

    def _limits(self) -> Columns:
        words, found, edge = self.words, super()._limits(), self.changes.decision.accept_high
        if words.result.criteria.kind not in (RuleKind.SHARED, RuleKind.M_OF_N):
            found.append((with_unit(_("Acceptance"), words.unit), lambda i: Number.exact(float(edge[i]), 5)))
        chances = self.changes.p_nonconform
        return [*found, (_("Risk if accepted"), lambda i: words.briefly(probability(float(chances[i]), None)))]


class _Faults(_Changes):
    key, title, short = "fault", N_("Fault"), N_("Significant faults")
    failure = N_("FAILS under a disturbance: at {place} the fault is {value}, beyond the limit of {limit}.")
    near = N_(
        "{verdict}: at {place} the fault is {value}, and the rule does not accept it against the limit of {limit}."
    )
    closest = N_("The fault is at most {value}, against a limit of {limit}.")


class _Inspections(CheckWords):
    key, title, short = "inspections", N_("Inspections"), N_("Inspections failed")

    def place(self, item: int) -> str:
        words, text = self.words, self.words.result.answers[item].item
        serial = words.result.points.serial[self.point(item)]
        return f"{text}, {words.instrument(serial)}" if words.several_instruments else text

    def mark(self, item: int) -> Mark:
        return answer_mark(self.words.result.answers[item].answer)

    def sentence(self) -> str:
        items = [self.place(item) for item in np.flatnonzero(self.failed).tolist()]
        return _("FAILS the inspection: {items}.").format(items=listing(items, 3, "; "))

    def table(self, *, judged: bool = True) -> Listing:
        answers = self.words.result.answers
        found: Columns = [(_(columns.ITEM.title), self.place), (_(columns.REMARK.title), lambda i: answers[i].remark)]
        found = found if any(answer.remark for answer in answers) else found[:1]
        stated = _(columns.ANSWER.title), lambda i: columns.ANSWER.shown(answers[i].answer)
        return Listing(self.key, _(self.title), len(answers), [*found, (_("Verdict"), self.mark) if judged else stated])


def answer_mark(answer: str) -> Mark:
    others = {columns.NOT_APPLICABLE: Mark(Tone.PLAIN, _("not applicable")), "": Mark(Tone.DOUBTFUL, _("not done"))}
    return others.get(answer) or mark_of(Outcome.PASS if answer == columns.YES else Outcome.FAIL)


_KINDS: dict[Quantity, type[CheckWords]] = {
    Quantity.ERROR: _Errors,
    Quantity.HYSTERESIS: _Hysteresis,
    Quantity.SPREAD: _Spreads,
    Quantity.ERROR_RANGE: _ErrorRanges,
    Quantity.CHANGE: _Changes,
    Quantity.FAULT: _Faults,
    Quantity.INSPECTION: _Inspections,
}


def worded(words: Wording, check: Check) -> CheckWords:
    return _KINDS[check.quantity](words, check)


def worded_checks(words: Wording) -> list[CheckWords]:
    """That of the errors comes first."""
    return [worded(words, check) for check in words.result.checks]
