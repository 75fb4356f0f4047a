"""A gauge sheet's columns of limits. It never guesses between a range and a limit, nor what a per cent is of."""

from itertools import pairwise

from engine.files.sheets.evidence.arithmetic import Kind, follows, pairs, rises_with
from engine.files.sheets.evidence.profiles import Profile
from engine.files.sheets.evidence.senses import Sense
from engine.files.sheets.evidence.worded_limits import WORDED, has_bare_per_cent
from engine.files.sheets.roles.draft import Draft
from engine.files.sheets.roles.layout import Answer, Role
from engine.files.sheets.roles.strands import FURTHER_LIMITS
from engine.i18n import N_, _
from engine.text.vocabulary import vocabulary
from engine.units import PARTS
from engine.units.exact import is_convertible
from engine.units.spelling import spelt

_PARTS = ("mpe_reading", "mpe_range", "mpe_digits")
_PER_CENT = [Role("mpe_reading"), Role("mpe_range")]


def find_limits(draft: Draft, senses: dict[int, Sense], errors_are: Kind | None) -> None:
    """`errors_are` tells what the sheet's own errors in per cent are a part of."""
    level = next(iter(draft.holding("reference")), None)
    lead = next(iter(draft.holding("indication", "error")))
    _pair_of_limits(draft, [own for own in draft.free() if senses[own.index] is Sense.LIMIT and own.is_numeric], level)
    has_mpe = any(senses[c] is Sense.LIMIT and own.header.has("mpe") for c, own in draft.table.all.items())
    for own in draft.free():
        sense, in_per_cent = senses[own.index], spelt(own.unit) == "%" and own.is_numeric
        is_relative = in_per_cent and (not spelt(lead.unit).startswith("%") or own.header.has("relative", "span"))
        if spelt(own.unit) in PARTS and own.is_numeric and not in_per_cent:  # ppm may be the readings' own unit
            is_relative = own.header.has("relative", "span") or not lead.unit or own.like(lead) is None
        if sense is Sense.LIMIT and has_mpe and level and _is_range(own, level) and not draft.has("range"):
            draft.give([own], "range")
            draft.note("read-as", [own], "range")
        elif sense is Sense.HYSTERESIS_LIMIT:
            if is_relative and not own.header.has("relative"):
                draft.ask_what(own, [], "unread-numbers")
            else:
                _give(draft, own, "hysteresis_limit")
        elif sense is Sense.SPREAD_LIMIT:
            _of_the_spread(draft, own, is_of_span=is_relative and own.header.has("span"))
        elif sense in (Sense.DIGITS, Sense.PER_CENT) and not own.is_numeric and all("%" in c for c in own.filled):
            _give(draft, own, "mpe")  # written out
        elif sense is Sense.DIGITS:
            _give(draft, own, "mpe_digits")
        elif sense is Sense.CLASS and own.is_numeric:
            _give(draft, own, "mpe_range")
        elif sense is Sense.PER_CENT and own.is_numeric and min(own.present, default=0) >= 0:
            if level and rises_with(own, level) and max(own.present) > 15:
                draft.settled.add(own.index)  # the points themselves, in per cent of the span
            elif len(set(own.present)) <= max(2, len(own.present) // 2):
                _give(draft, own, "mpe_range" if own.header.has("span") else "mpe_reading")
        elif (sense is Sense.LIMIT and not own.header.has("lower", "upper")) or (
            sense is Sense.LIMIT and _is_largest(own, draft)
        ):
            if level and _is_mixed(own, level):
                _of_either_form(draft, own, errors_are)
            elif is_relative and not (draft.has("error") and errors_are is Kind.ABSOLUTE):
                _in_per_cent(draft, own, errors_are)
            else:
                _symmetric(draft, own, level)
        elif sense in (Sense.LIMIT, Sense.EXTREME) and own.is_numeric:
            _one_side(draft, own, level, is_named=sense is Sense.LIMIT)
    _leave_out_parts_of_a_total(draft, level)
    worded = [own for own in draft.holding(*WORDED) if not own.is_numeric]
    for own in (own for own in worded if own.index not in draft.said):
        if any(has_bare_per_cent(cell, own.header) for cell in set(own.filled)):
            text = draft.table.worded(N_("What is the per cent in column {column} taken of?")).format(
                column=draft.table.named(own.index)
            )
            titles = _("The reading"), _("The range")
            draft.ask(text, [own], [Answer(t, {own.index: role}) for t, role in zip(titles, _PER_CENT, strict=True)])
    digits = [own for own in draft.free() if senses[own.index] is Sense.RESOLUTION][:1]
    is_varied = any(own.is_numeric and len(set(own.present)) > 1 for own in digits)  # so no typed figure would do
    if (draft.has("mpe_digits") or worded or is_varied) and not draft.has("resolution"):
        draft.give(digits, "resolution")


def _of_the_spread(draft: Draft, profile: Profile, *, is_of_span: bool) -> None:
    """“Repeatability” may be either, and so is asked about."""
    said = vocabulary().said(profile.header.whole, frozenset(("deviation", "extent")))
    if is_of_span or not profile.is_numeric:
        draft.ask_what(profile, [], "unread-numbers")
    elif len(said) == 1:
        _give(draft, profile, "deviation_limit" if "deviation" in said else "spread_limit")
    else:
        draft.ask_what(profile, [Role("spread_limit"), Role("deviation_limit")], "unread-numbers")


def _pair_of_limits(draft: Draft, limits: list[Profile], level: Profile | None) -> None:
    """Two neighbours that lie on either side of the reference, or of zero, need no words for lower and upper."""
    for one, other in pairwise(limits):
        low, high = sorted((one, other), key=lambda own: sum(own.present))
        if other.index != one.index + 1 or low not in draft.free() or low.unit != high.unit:
            continue
        if level and follows(low, level) and follows(high, level):
            keys = "reading_lower", "reading_upper"
            sides = pairs(low.like(level), level.values) + pairs(level.values, high.like(level) or level.values)
        else:
            keys = "mpe_lower", "mpe_upper"
            sides = [(value, 0.0) for value in low.present] + [(0.0, value) for value in high.present]
        is_absolute = spelt(low.unit) not in PARTS or (level is not None and level.unit == low.unit)
        is_apart = all(a <= b for a, b in sides) and any(low.present) and low.values != high.values
        if is_absolute and is_apart and not any(map(draft.has, keys)):
            draft.give([low], keys[0])
            draft.give([high], keys[1])


def _is_range(profile: Profile, level: Profile) -> bool:
    """Whether a mere “limit” beside the true one is the end of the range, which holds several points."""
    both = pairs(profile.like(level), level.values)
    is_vague = not profile.header.has("mpe", "error", "lower", "upper")
    return is_vague and all(end >= abs(value) for end, value in both) and len(set(both)) > len(set(profile.present))


def _is_largest(profile: Profile, draft: Draft) -> bool:
    """“Maximum permissible error” is ± that much, unless a minimum stands beside it."""
    header = profile.header
    is_max = any("upper" in word.meanings and word.text.startswith(("max", "макс", "наиб")) for word in header.words)
    lowest = any(other.header.has("lower") for other in draft.table.all.values())
    return is_max and header.has("mpe", "error") and not lowest


def _give(draft: Draft, profile: Profile, key: str) -> None:
    """A second column for one limit is in order under another series. Otherwise the user says which holds."""
    earlier = draft.holding(key)
    others = [Role(other) for other in FURTHER_LIMITS if key in ("mpe", *_PARTS) and not draft.has(other)]
    if any(role.key == key for role in draft.said.values()):
        draft.settled.add(profile.index)
        if others and all(profile.values != own.values for own in earlier):
            draft.ask_what(profile, others, "unread-numbers")
    elif not earlier or _has_own_readings(draft, profile, earlier):
        draft.give([profile], key)
    elif profile.values == earlier[0].values and not profile.header.has("range"):
        draft.derived.add(profile.index)
    else:
        del draft.roles[earlier[0].index]
        draft.ask_which(key, [earlier[:1], [profile]])
        text = _("{first}, and {second} is “{title}”")
        first, second = (draft.table.named(own.index) for own in (earlier[0], profile))
        answers = (
            Answer(
                text.format(first=first, second=second, title=role.title(draft.schema)),
                {earlier[0].index: Role(key), profile.index: role},
            )
            for role in others
        )
        draft.questions[-1] = draft.questions[-1].with_answers(*answers)


def _has_own_readings(draft: Draft, profile: Profile, earlier: list[Profile]) -> bool:
    """Whether some are left for a further limit. Mere repeats that all stand on one side of the limits share one."""
    readings = draft.holding("indication", "error")
    roles = {draft.roles[own.index] for own in readings}
    are_repeats = len(roles) == 1 and not roles.pop().header_is and len(draft.holding("reference")) < 2
    is_among = any(earlier[-1].index < own.index < profile.index for own in readings)
    return len(readings) > len(earlier) and (not are_repeats or is_among or bool(profile.header.numbers))


def _is_mixed(profile: Profile, level: Profile) -> bool:
    """Whether some cells are in per cent and the others in the readings' unit."""
    units = {spelt(profile.read.units.get(place, "")) for place, cell in enumerate(profile.read.cells) if cell}
    others = units - {"%"}
    return (
        "%" in units
        and bool(others)
        and spelt(level.unit) != "%"
        and all(is_convertible(own, level.unit) for own in others)
    )


def _of_either_form(draft: Draft, profile: Profile, errors_are: Kind | None) -> None:
    if errors_are is Kind.RELATIVE:
        _give(draft, profile, "mpe")
    else:
        text = draft.table.worded(N_("What is the per cent in column {column} taken of?")).format(
            column=draft.table.named(profile.index)
        )
        answers = (_("The reading"), Role("mpe")), (_("Something else: do not read it"), Role(""))
        draft.ask(text, [profile], [Answer(title, {profile.index: role}) for title, role in answers])


def _in_per_cent(draft: Draft, profile: Profile, errors_are: Kind | None) -> None:
    header = profile.header
    of_reading = header.has("relative") or (header.has("indication", "value") and not header.has("error"))
    if header.has("span", "range") != of_reading:
        _give(draft, profile, "mpe_reading" if of_reading else "mpe_range")
    elif errors_are in (Kind.RELATIVE, Kind.OF_SPAN):
        _give(draft, profile, "mpe_reading" if errors_are is Kind.RELATIVE else "mpe_range")
    elif spelt(profile.unit) == "ppm" and not draft.has("range"):
        _give(draft, profile, "mpe_reading")
        draft.note("read-as", [profile], "mpe_reading")
    else:
        draft.ask_what(profile, _PER_CENT)


def _symmetric(draft: Draft, profile: Profile, level: Profile | None) -> None:
    both = [(limit, abs(value)) for limit, value in pairs(profile.like(level), level.values) if value] if level else []
    is_vague = not profile.header.has("mpe", "error")
    if (
        level
        and len({value for _limit, value in both}) > 1
        and follows(profile, level)
        and len(set(profile.present)) > 1
    ):
        draft.ask_what(profile, [Role("reading_lower"), Role("reading_upper"), Role("range"), Role("mpe")])
    elif is_vague and both and all(limit >= value for limit, value in both):
        draft.ask_what(profile, [Role("range"), Role("mpe")])
    elif (
        level
        and profile.is_numeric
        and spelt(profile.unit) not in PARTS
        and profile.like(level, difference=True) is None
    ):
        draft.ask_what(profile, [], "unread-numbers")
    else:
        _give(draft, profile, "mpe")


def _one_side(draft: Draft, profile: Profile, level: Profile | None, *, is_named: bool) -> None:
    """A limit of the reading lies near the reference, and one of the error near zero."""
    side = "lower" if profile.header.has("lower") else "upper"
    of_reading, of_error = Role(f"reading_{side}"), Role(f"mpe_{side}")
    both = (
        pairs(profile.like(level), level.values)
        if (level and spelt(profile.unit) not in PARTS) or (level and profile.unit == level.unit)
        else []
    )
    size = sum(abs(value) for _limit, value in both)
    off_reference, off_zero = (
        sum(abs(limit - value) for limit, value in both),
        sum(abs(limit) for limit, _value in both),
    )
    beyond = [(limit >= value) == (side == "upper") or limit == value for limit, value in both]
    if size and off_reference <= 0.25 * size and (is_named or all(beyond)):
        if is_named or not any(len(draft.holding(key)) > 1 for key in ("indication", "reference")):
            _give(draft, profile, of_reading.key)
        else:  # beside repeats, it may be the least or the largest of them
            draft.ask_what(profile, [of_reading], "unread-numbers")
    elif not is_named:
        return
    elif spelt(profile.unit) in PARTS and not both and not profile.header.has("relative") and level:
        draft.ask_what(profile, [of_error], "unread-numbers")
    elif (
        not size
        or off_zero <= 0.25 * size
        or not all(beyond)
        or (len(both) > 2 and len(set(profile.present)) == 1 and profile.header.has("mpe", "error"))
    ):
        _give(draft, profile, of_error.key)
        if side == "lower" and min(profile.present, default=0) > 0 and not profile.header.has("minus"):
            draft.note("lower-above-zero", [profile])
    else:
        draft.ask_what(profile, [of_reading, of_error, *[Role("range")] * (side == "upper")])


def _leave_out_parts_of_a_total(draft: Draft, level: Profile | None) -> None:
    """A limit in the readings' unit beside its per cents is most often their sum, which must not be added to them."""
    totals = draft.holding("mpe") or draft.holding("reading_lower", "reading_upper")
    parts = [own for own in draft.holding(*_PARTS) if own.index not in draft.said]
    if not totals or not parts or draft.table.sheet.is_data or all(own.header.text.startswith("mpe") for own in parts):
        return
    total = totals[0]
    if any(a is None and b is not None for own in parts for a, b in zip(total.values, own.values, strict=True)):
        return  # each holds over its own part of the range
    of_reading = next(iter(draft.holding("mpe_reading")), None)
    if draft.has("mpe") and total.index not in draft.said and level and of_reading:
        rows = zip(total.like(level, difference=True) or (), of_reading.values, level.values, strict=False)
        if any(None not in row and (row[0] or 0) < 0.9 * (row[1] or 0) * abs(row[2] or 0) / 100 for row in rows):
            return  # it is less than its own part somewhere, so it is the constant part
    for own in parts:
        del draft.roles[own.index]
        draft.derived.add(own.index)
