"""What a sheet's own numbers say of its columns, in any language: which follow each other, and which are computed
from others.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import combinations, pairwise, starmap
from statistics import median

from engine.files.sheets.evidence.profiles import Profile, Profiles, Values, restated
from engine.frozen import frozen
from engine.text.addresses import letters
from engine.text.numerals import parse_range
from engine.units import PARTS
from engine.units.spelling import spelt

_POWERS = (1.0, 1e3, 1e-3, 1e6)


def pairs(one: Values | None, other: Values) -> list[tuple[float, float]]:
    return [(a, b) for a, b in zip(one, other, strict=True) if a is not None and b is not None] if one else []


def follows(one: Profile, other: Profile) -> bool:
    """Whether two columns stay as close as a reference and an indication do, even of a bad instrument."""
    both = pairs(one.like(other), other.values)
    size = max((abs(b) for _a, b in both), default=0.0)
    if both and one.header.written[:-1] == other.header.written[:-1]:
        size = max(size, min(one.scale, other.scale))  # a pair at the point zero, beside one at another point
    close = [abs(b) for a, b in both if abs(a - b) <= 0.12 * abs(b) + 0.03 * size]
    return size > 0 and 10 * len(close) >= 7 * len(both) and 2 * sum(close) >= sum(abs(b) for _a, b in both)


def brackets(low: Profile, middle: Profile, high: Profile) -> bool:
    """Whether two columns lie evenly about a third, as the limits of a reading do about the reference."""
    rows = [
        row
        for row in zip(low.like(middle) or (), middle.values, high.like(middle) or (), strict=False)
        if None not in row
    ]
    slack = max(min(low.steps, default=0), 1e-9)
    even = all(
        a is not None
        and b is not None
        and c is not None
        and a <= b <= c
        and abs(a + c - 2 * b) <= min(slack, (c - a) / 4) + 1e-9
        for a, b, c in rows
    )
    return len(rows) > 1 and even and follows(low, high)


def rises_with(one: Profile, other: Profile) -> bool:
    """Whether one column is a straight function of another, as the same points in per cent or in milliamperes are."""
    both = sorted(pairs(other.values, one.values))
    if len({x for x, _y in both}) < 3 or both[0][1] == both[-1][1]:
        return False
    (x0, y0), (x1, y1) = both[0], both[-1]
    return all(abs(y0 + (x - x0) * (y1 - y0) / (x1 - x0) - y) <= 0.03 * abs(y1 - y0) for x, y in both)


def goes_with(one: Profile, other: Profile) -> bool:
    """Whether one column only rises, or only falls, as the other rises by more than a tenth of its span."""
    both = sorted(pairs(other.values, one.values))
    least = (both[-1][0] - both[0][0]) / 10 if both else 0
    steps = {b[1] > a[1] for a, b in pairwise(both) if b[0] - a[0] > least}
    return len(steps) == 1


def is_multiple(one: Profile, other: Profile) -> bool:
    both = pairs(one.values, other.values)
    ratios = {f"{a / b:.9g}" if b else "" for a, b in both if a or b}
    return len(both) > 2 and len(ratios) == 1 and "" not in ratios


def is_ratio(profile: Profile, pairings: Sequence["Pairing"]) -> bool:
    """Whether a column is the reference over the indication or the inverse: of one reading, or of their mean."""
    sides = [(own.true, own.indication.values) for own in pairings]
    sides.append((combined([true for true, _shown in sides], mean), combined([shown for _true, shown in sides], mean)))
    return any(
        equals(profile, [a / b if a and b else own for a, b, own in zip(top, bottom, profile.values, strict=True)])
        for both in sides
        if any(a and b for a, b in zip(*both, strict=True))
        for top, bottom in (both, both[::-1])
    )


def combined(columns: Sequence[Values], combine: Callable[[list[float]], float]) -> Values:
    rows = ([value for value in row if value is not None] for row in zip(*columns, strict=True))
    return [combine(row) if row else None for row in rows]


def mean(values: list[float]) -> float:
    return sum(values) / len(values)


def tolerances(profile: Profile) -> list[float]:
    """How far each cell may be from the figure that was rounded or cut to give it."""
    finest = min(
        (step for step, value in zip(profile.steps, profile.values, strict=True) if value is not None), default=0
    )
    own = len(set(profile.units)) > 1
    return [
        0.999 * (step if value and (own or abs(value) >= 10 * step) else finest) + 1e-9 * abs(value or 0)
        for step, value in zip(profile.steps, profile.values, strict=True)
    ]


def equals(profile: Profile, values: Values | None) -> bool:
    rows = [
        (a, b, slack)
        for a, b, slack in zip(profile.values, values or (), tolerances(profile), strict=False)
        if a is not None
    ]
    return bool(rows) and all(b is not None and abs(a - b) <= 0.51 * slack + 1e-12 for a, b, slack in rows)


def is_corrected(true: Profile, raw: Profile, correction: Profile) -> bool:
    """Whether a column is another plus a correction, and has the digits to show it."""
    return equals(true, Pairing(true, raw, correction).true) and not equals(true, raw.like(true))


def is_corrected_mean(true: Profile, raws: Sequence[Profile], correction: Profile) -> bool:
    """The same for the mean of several."""
    if len(raws) < 2 or true in raws:
        return False
    with_it, without = (
        combined([Pairing(true, raw, added).true or [None] * len(true.values) for raw in raws], mean)
        for added in (correction, None)
    )
    return equals(true, with_it) and not equals(true, without)


def is_mean_of(profile: Profile, others: Sequence[Profile]) -> bool:
    """Rounded to whole digits, a repeat may equal the mean of the others by chance, so they must differ somewhere."""
    columns = [other.like(profile) or other.values for other in others]
    telling = sum(len(set(row)) > 1 for row in zip(*columns, strict=True))
    is_coarse = min(profile.steps, default=0) > 1.1 * max((min(own.steps, default=0) for own in others), default=0)
    return len(others) > 1 and telling > 1 and not is_coarse and equals(profile, combined(columns, mean))


def is_range_of(profile: Profile, others: Sequence[Profile]) -> bool:
    """Whether most of a column's cells are the largest of some repeats less the least."""
    ranges = combined([own.values for own in others], lambda row: max(row) - min(row))
    values = restated(ranges, others[0], profile, difference=True) or [None] * len(ranges)
    match = _match(profile, tolerances(profile), Kind.OTHER, values, 1, None)
    return len(others) > 1 and match is not None and 2 * len(match.misses) <= match.compared


def is_mean_error(error: Profile, indications: Sequence[Profile], reference: Profile, added: Profile | None) -> bool:
    errors = combined([Pairing(own, reference, added).errors for own in indications], mean)
    return equals(error, restated(errors, indications[0], error, difference=True))


def is_mean_of_rows(profile: Profile, other: Profile) -> bool:
    """Whether a column is written once for each run of rows, and is the mean of another over that run."""
    cells, values = profile.cells, other.like(profile) or other.values
    starts = [place for place, cell in enumerate(cells) if cell and (not place or cell != cells[place - 1])]
    runs = [[v for v in values[start:end] if v is not None] for start, end in pairwise([*starts, len(cells)])]
    means: list[float | None] = [None] * len(cells)
    for start, end, run in zip(starts, [*starts[1:], len(cells)], runs, strict=False):
        means[start:end] = [mean(run) if run else None] * (end - start)
    is_fine = min(profile.steps, default=0) <= 1.1 * min(other.steps, default=0)
    return sum(len(set(run)) > 1 for run in runs) > 1 and is_fine and equals(profile, means)


def operands(table: Profiles, column: int) -> list[int]:
    """The columns of its own row that a column's first formula uses, in their order."""
    for row in table.rows[:3]:
        if formula := table.sheet.formulas.get((row, column)):
            known = {letters(other): other for other in table.all}
            return [
                known[name]
                for name in re.findall(rf"(?<![\w!])\$?([A-Z]{{1,3}}){row + 1}(?!\d)", formula)
                if name in known
            ]
    return []


def subtracts(table: Profiles, column: int, one: int, other: int) -> bool:
    """Whether a column's formula takes the other column from the one, and does not turn the sign again."""
    row = table.rows[0] + 1 if table.rows else 0
    formula = table.sheet.formulas.get((row - 1, column), "").replace("$", "").replace(" ", "")
    return bool(re.match(rf"(100\*)?(ROUND)?\(*{letters(one)}{row}-{letters(other)}{row}(?!\d)", formula))


class Kind(Enum):
    ABSOLUTE = auto()
    RELATIVE = auto()  # to the reference or the indication
    OF_SPAN = auto()
    OTHER = auto()  # a hysteresis, a spread, a corrected value


@frozen
class Match:
    """How well a column agrees with one way of computing it."""

    kind: Kind
    sign: int  # −1 where it is the opposite of the error, and 0 where it is its size or nothing shows the sign
    misses: list[int]  # the places of the cells that differ
    compared: int
    telling: int  # how many of those that agree are far enough from zero to show it

    @property
    def is_close(self) -> bool:
        return (3 * len(self.misses) <= self.compared - 1 and self.telling > 0) or not self.misses

    @property
    def is_proof(self) -> bool:
        """A fitted factor makes any one row agree."""
        return not self.misses and self.telling > (
            2 if self.kind in (Kind.OF_SPAN, Kind.OTHER) else min(1, self.compared - 1)
        )


@frozen
class Pairing:
    """One reading's columns."""

    indication: Profile
    reference: Profile
    correction: Profile | None = None
    added_load: Profile | None = None
    series: str = ""
    label: str = ""
    is_register: bool = False  # `added_load` is a meter's register at the start, which is taken off alike

    @cached_property
    def true(self) -> Values:
        values = self.reference.like(self.indication) or [None] * len(self.indication.values)
        if not all(self.reference.cells):  # it is written once for its repeats
            values = list(values)
            for place in range(1, len(values)):
                values[place] = values[place] if self.reference.cells[place] else values[place - 1]
        added = self.correction and self.correction.like(self.indication, difference=True)
        return [v if v is None else v + (c or 0) for v, c in zip(values, added, strict=True)] if added else values

    @cached_property
    def errors(self) -> Values:
        loads = (self.added_load and self.added_load.like(self.indication, difference=True)) or [0.0] * len(self.true)
        rows = zip(self.indication.values, self.true, loads, strict=True)
        return [None if shown is None or true is None else shown - true - (load or 0) for shown, true, load in rows]


class Derivations:
    """The figures that a sheet may have computed from its readings."""

    def __init__(self, pairings: Sequence[Pairing], ranges: Profile | None = None) -> None:
        self.pairings, self.ranges = pairings, ranges
        self.changeover = any(pairing.added_load and not pairing.is_register for pairing in pairings)

    @cached_property
    def groups(self) -> list[list[Pairing]]:
        """Each reading alone, the repeats of each series, and all of them."""
        by_tag: dict[tuple[str, str], list[Pairing]] = defaultdict(list)
        for pairing in self.pairings:
            for tag in dict.fromkeys(((pairing.series, pairing.label), ("", pairing.label), ("", ""))):
                by_tag[tag].append(pairing)
        return [[pairing] for pairing in self.pairings] + [group for group in by_tag.values() if len(group) > 1]

    def best(self, profile: Profile, *, errors_only: bool = False) -> Match | None:
        """The way that leaves the fewest cells unexplained, and among those the plainest."""
        slack, best = tolerances(profile), None
        ways = (
            self._errors(profile)
            if errors_only
            else (way for each in (self._errors, self._others) for way in each(profile))
        )
        for kind, values in ways:
            for sign in (1, -1, 0):
                match = _match(profile, slack, kind, values, sign, None if best is None else len(best.misses))
                if match and (best is None or len(match.misses) < len(best.misses)):
                    best = match
            if best and not best.misses:
                break
        return best

    def mean(self, profile: Profile) -> Match | None:
        """The same for a column that is called a mean of the indications or of the references."""
        slack = tolerances(profile)
        means = [
            combined([own.like(profile) or own.values for own in columns], mean)
            for group in self.groups
            for columns in ([pairing.indication for pairing in group], [pairing.reference for pairing in group])
        ]
        means += [self._down_the_rows(values, mean) for values in means if self._runs]
        matches = (_match(profile, slack, Kind.OTHER, values, 1, None) for values in means)
        return min(filter(None, matches), key=lambda match: len(match.misses), default=None)

    @cached_property
    def _runs(self) -> list[range]:
        """The rows of each point, where its repeats stand under one another."""
        levels, starts, last = self.pairings[0].reference.values, [], None
        size = max((abs(level) for level in levels if level is not None), default=0.0)
        for place, level in enumerate(levels):
            if level is not None and (
                last is None or abs(level - last) > min(0.005 * size, 0.02 * abs(last) + size / 1e3)
            ):
                starts.append(place)
                last = level
        return list(starmap(range, pairwise([*starts, len(levels)]))) if len(starts) < len(levels) else []

    def _down_the_rows(self, values: Values, combine: Callable[[list[float]], float]) -> Values:
        found: list[float | None] = [None] * len(values)
        for run in self._runs:
            own = [value for value in values[run.start : run.stop] if value is not None]
            found[run.start : run.stop] = [combine(own) if own else None] * len(run)
        return found

    def _combinations(self, group: list[Pairing]) -> Iterator[Values]:
        """The mean and the worst of a row's errors, and then of a point's."""
        for down in (False, True) if self._runs else (False,):
            for combine in (mean, _farthest) if len(group) > 1 or down else (mean,):
                errors = combined([pairing.errors for pairing in group], combine)
                yield self._down_the_rows(errors, combine) if down else errors

    def _errors(self, profile: Profile) -> Iterator[tuple[Kind, Values]]:
        part = PARTS.get(spelt(profile.unit))
        for group in self.groups:
            if profile.header.series and {pairing.series for pairing in group} - {profile.header.series, ""}:
                continue
            for errors in self._combinations(group):
                lead = group[0]
                if self.changeover:  # e/2 and the error at zero are not known here
                    rest = [a - b for a, b in pairs(profile.values, errors)]
                    errors = _each(errors, [1.0] * len(errors), median(rest) if rest else 0.0)
                yield from ((Kind.ABSOLUTE, values) for values in self._in_unit(errors, lead, profile))
                if part or not profile.unit:
                    for levels in self._levels(group):
                        for size in (part,) if part else (0.01, 1.0):
                            yield (
                                Kind.RELATIVE,
                                _each(errors, [1 / size / level if level else None for level in levels]),
                            )
                            yield (
                                Kind.RELATIVE,
                                _each(errors, [1 / size / abs(level) if level else None for level in levels]),
                            )
                    yield from ((Kind.OF_SPAN, values) for values in self._of_span(errors, profile))

    def _levels(self, group: list[Pairing]) -> list[Values]:
        """What a relative error may be a part of: the first reading's reference or indication, or their means."""
        found = [group[0].true, group[0].indication.values]
        sides = ([own.true for own in group], [own.indication.values for own in group])
        means = [combined(side, mean) for side in sides]
        means += [self._down_the_rows(own, mean) for own in means if self._runs]
        return found + [own for own in means if own not in found]

    def _others(self, profile: Profile) -> Iterator[tuple[Kind, Values]]:
        ways = [combined([pairing.errors for pairing in group], mean) for group in self.groups[:12]]
        lead = self.pairings[0]
        gaps: list[Values] = [
            [None if a is None or b is None else a - b for a, b in zip(*two, strict=True)]
            for two in combinations(ways, 2)
        ]
        gaps += [
            combined([pairing.errors for pairing in group], lambda row: max(row) - min(row))
            for group in self.groups
            if len(group) > 1
        ]
        for values in gaps:
            yield from (
                (Kind.OTHER, scaled)
                for scaled in (*self._in_unit(values, lead, profile), *self._of_span(values, profile))
            )
        for pairing in self.pairings:
            # A copy in another unit, a corrected reference, or an indication before rounding.
            for own in (pairing.true, pairing.indication.values, pairing.reference.like(pairing.indication)):
                if equals(profile, own and restated(own, pairing.indication, profile)):
                    yield Kind.OTHER, profile.values
            if pairing.added_load:
                shown = [
                    None if e is None or t is None else e + t for e, t in zip(pairing.errors, pairing.true, strict=True)
                ]
                rest = [a - b for a, b in pairs(profile.values, shown)]
                yield Kind.OTHER, _each(shown, [1.0] * len(shown), median(rest) if rest else 0.0)

    @staticmethod
    def _in_unit(values: Values, lead: Pairing, profile: Profile) -> Iterator[Values]:
        if profile.unit and lead.indication.unit:
            if converted := restated(values, lead.indication, profile, difference=True):
                yield converted
        elif spelt(profile.unit) not in PARTS:
            yield from (_each(values, [power] * len(values)) for power in _POWERS)

    def _of_span(self, values: Values, profile: Profile) -> Iterator[Values]:
        """The span is seldom in the table, so it is fitted: one for each range."""
        labels = self.ranges.cells if self.ranges else [""] * len(values)
        if self.ranges and all(ends := [parse_range(label) for label in labels]):
            yield _each(values, [100 / float(end[1] - end[0]) if end else None for end in ends])
        sums: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for label, own, value in zip(labels, profile.values, values, strict=True):
            if own is not None and value is not None:
                sums[label][0] += abs(own * value)
                sums[label][1] += value * value
        levels = [abs(level) for level in self.pairings[0].true if level is not None] or [0.0]
        signed = [level for level in self.pairings[0].true if level is not None] or [0.0]
        for span in (max(levels), max(signed) - min(signed)):
            yield _each(values, [100 / span if span else None] * len(values))
        factors = {label: top / bottom if bottom else 0.0 for label, (top, bottom) in sums.items()}
        if all(factor * max(levels) < 300 for factor in factors.values()):  # no point lies far beyond the span
            yield _each(values, [factors.get(label) for label in labels])


def _farthest(values: list[float]) -> float:
    return max(values, key=abs)


def _each(values: Values, factors: Values, shift: float = 0.0) -> Values:
    return [
        None if v is None or factor is None else v * factor + shift for v, factor in zip(values, factors, strict=True)
    ]


def _match(
    profile: Profile, slack: list[float], kind: Kind, values: Values, sign: int, most: int | None
) -> Match | None:
    """None as soon as it has as many misses as `most`."""
    misses, compared, telling, signed = [], 0, 0, False
    for place, (own, value) in enumerate(zip(profile.values, values, strict=True)):
        if own is not None and value is not None:
            compared += 1
            if (gap := abs(own - (sign * value if sign else abs(value)))) > slack[place] + 1e-12:
                misses.append(place)
                if most is not None and len(misses) >= most:
                    return None
            elif own and 2 * gap <= abs(own):
                telling += 1
                signed = signed or own < 0 or sign > 0
    # Errors that are all below zero, beside figures that are all above it, may be their sizes.
    return Match(kind, sign if signed else 0, misses, compared, telling) if compared else None
