"""What to type where an MPE is lacking, and why it does not follow from the rest."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from engine.document.phrasing import quantity
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.transfer import unit_of_errors
from engine.procedures.conformity.study import ConformityStudy, Measure
from engine.text.numerals import parse, plain, split_suffix

_OWNERS = (columns.SERIAL.key, columns.FUNCTION.key, columns.RANGE.key)


def beside_a_range(study: ConformityStudy) -> str:
    """Empty unless the study or its sheet limits the range of the errors."""
    own, unit = study.error_range, unit_of_errors(study)
    stated = [note.value for note in study.source.notes if note.code == "stated-error-range"]
    if own.measure is Measure.NONE and not stated:
        return ""
    size = ""
    if own.measure is Measure.ABSOLUTE and parse(own.value):
        size = quantity(own.value.strip(), unit)
    elif own.measure is Measure.NONE and len(set(stated)) == 1 and stated[0]:
        size = quantity(*split_suffix(stated[0]))
    if not size:
        return _("a limit on the range of the errors does not limit the errors themselves. Enter the instrument's MPE")
    return _(
        "a limit on the range of the errors does not limit the errors themselves. Enter the instrument's MPE. "
        "If it has none and is set to zero at one of the points, enter {size}: no error can then exceed the range"
    ).format(size=size)


def at_bare_points(
    study: ConformityStudy, points: Points, sizes: Sequence[Decimal | None], bare: Sequence[int]
) -> Iterator[str]:
    """For each of these points, which have no limit in any column. `sizes` are the ± limits of all points."""
    owners = list(zip(points.unit, points.input_unit, *(points.labels[key] for key in _OWNERS), strict=True))
    listed = defaultdict(list)
    for owner, level, size in zip(owners, points.exact_input, sizes, strict=True):
        if level is not None and size is not None:
            listed[owner].append((level, size))
    for own in listed.values():
        own.sort()
    for point in bare:
        level, own = points.exact_input[point], listed[owners[point]]
        above = 0 if level is None else bisect_left(own, level, key=lambda pair: pair[0])
        text = _("this point has no MPE. Enter it in this column (on the command line: --mpe)")
        if level is not None and 0 < above < len(own) and own[above][0] > level and own[above - 1][1] != own[above][1]:
            (low, before), (high, after) = own[above - 1 : above + 1]
            levels = {"level": level, "low": low, "high": high}
            text = _(
                "this point has no MPE. It is ±{before} at {low} and ±{after} at {high}, and the readings do not say "
                "where it changes. Enter the one that holds at {level} in this column (on the command line: --mpe)"
            ).format(
                before=quantity(plain(before), points.unit[point]),
                after=quantity(plain(after), points.unit[point]),
                **{name: quantity(plain(value), points.input_unit[point]) for name, value in levels.items()},
            )
        if study.instrument.family == "balance":
            text = _("{advice}. Or take every MPE from the balance's class and its interval e").format(advice=text)
        yield text
