"""A figure that stands beside what is required of it, and whether it meets that."""

import re
from collections.abc import Sequence
from decimal import Decimal

from engine.frozen import frozen
from engine.text.numerals import parse, parse_range, with_signs
from engine.text.vocabulary import vocabulary
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import is_unit

BOUNDS = frozenset(("at-most", "at-least"))
_HEARD = BOUNDS | {"mpe", "limit", "norm"}
_SHORT = frozenset(("short-least", "short-most"))
_FIGURE = re.compile(r"(?<![\w.,])([-−]?\d+(?:[.,]\d+)?)\s*([^\s\d();,|±≤≥][^\s();,|]*)?")
SAME = Decimal("0.02")  # a figure that is only said again in another unit is rounded


@frozen
class Compared:
    holds: bool | None  # None where that is not clear


def compared(label: str, text: str) -> Compared | None:
    """Of what follows a label, as in “95 s (not more than 60 s)” or “7 N (from 5 to 10 N)”. None if it has no bound."""
    text = with_signs(text).replace("≤", " at most ").replace("≥", " at least ")
    text = re.sub(r"<=?(?=\s*\d)", " at most ", re.sub(r">=?(?=\s*\d)", " at least ", text))
    text = _with_bounds_spelt_out(text)
    return _by_a_bound(text) or _by_brackets(label, text) or _beside_a_bound(text) or _by_the_label(label, text)


def first_of_two(sentence: str) -> int:
    """Where its result starts, if it ends on a result and another figure of that quantity. Otherwise 0."""
    if len(figures := [*_FIGURE.finditer(sentence)][-2:]) < 2:
        return 0
    units, names = [*map(_unit, figures)], {(own[2] or "").rstrip(".") for own in figures}
    is_alike = is_convertible(*units) if all(units) else len(names) == 1 and min(names).isalpha()
    return figures[0].start() * is_alike


def sizes_in(text: str) -> list[tuple[str, str]]:
    """Each figure that stands by itself, with its unit if it has one."""
    found = (own for own in _FIGURE.finditer(text) if _unit(own) or not re.match(r"[-/.:]?\w", text[own.end(1) :]))
    return [(own[1], _unit(own)) for own in found if not re.search(r"\w[-/:]$", text[: own.start()]) or _unit(own)]


def within_tolerance(cells: Sequence[str]) -> bool | None:
    """Of cells that hold one size with its tolerance or its interval, and one figure, with no units."""
    sizes, intervals = [own for own in map(parse, cells) if own is not None], [*filter(None, map(_ends, cells))]
    if len(sizes) != 1 or len(intervals) != 1 or intervals[0][2]:
        return None
    return intervals[0][0] <= sizes[0] <= intervals[0][1]


def _with_bounds_spelt_out(text: str) -> str:
    """Of “min. 100 MΩ” and “100 MΩ min”. Right after a figure, “min” is minutes."""
    for word in (own for own in reversed(vocabulary().words(text, _SHORT)) if own.meanings):
        before, after = text[: word.start], text[word.end :].lstrip(".:")
        bound = " at least " if "short-least" in word.meanings else " at most "
        sized = [own for own in _FIGURE.finditer(before) if _unit(own) and not before[own.end() :].strip()]
        if re.match(r"\s*[-−]?\d", after) and not re.search(r"\d\s*$", before):
            text = before + bound + after
        elif sized and not re.match(r"\s*\w", after):
            text = before[: sized[0].start()] + bound + before[sized[0].start() :] + after
    return text


def _by_the_label(label: str, text: str) -> Compared | None:
    """Of a lone figure under a label such as “Slope (95–105 %)” or “Drop, mbar (≤ 4)”."""
    bracket, value = re.search(r"\(([^()]*\d[^()]*)\)[^()]*$", label), _FIGURE.fullmatch(text.strip(" |"))
    if not (bracket and value):
        return None
    wanted = bracket[1].strip()
    if ends := _ends(wanted) or _ends("0 " + wanted if wanted.startswith("±") else ""):
        size = _in_unit(value, ends[2])
        return None if size is None else Compared(ends[0] <= size <= ends[1])
    return compared(label[: bracket.start()], f"{value[0]} ({wanted})") if _has_a_bound(wanted) else None


def _has_a_bound(text: str) -> bool:
    return bool(re.search(r"[≤≥<>]", text) or vocabulary().said(text, _HEARD | _SHORT))


def _by_a_bound(text: str) -> Compared | None:
    bounds = [word for word in vocabulary().words(text, BOUNDS) if word.meanings]
    figures = list(_FIGURE.finditer(text))
    if len(bounds) != 1 or len(figures) != 2:
        return None
    limit, value = figures if bounds[0].end <= figures[0].start() else figures[::-1]
    if limit.start() < bounds[0].end or text[limit.start() :].startswith(limit[1] + "…"):
        return None
    size, bound = _in_unit(value, _unit(limit)), parse(limit[1])
    if size is None or bound is None:
        return Compared(None)
    is_least = "at-least" in bounds[0].meanings
    signed, by_size = (size >= bound, abs(size) >= abs(bound)) if is_least else (size <= bound, abs(size) <= abs(bound))
    # A bound below zero may be meant with its sign or without.
    return Compared(signed and by_size if bound >= 0 or signed == by_size else None)


def _by_brackets(label: str, text: str) -> Compared | None:
    """One figure, and then others of its quantity in brackets, in the next cell, or after a word for a limit."""
    value = _FIGURE.match(text := text.strip(" |"))
    rest = text[value.end() :] if value else ""
    start = re.search(r"(?:(?:from|от)\s+)?[-−±+]?\s*\d", rest, re.IGNORECASE)
    if not (value and start):
        return None
    said = vocabulary().said(rest[: start.start()], _HEARD) & {"mpe", "limit", "norm"}
    wanted = re.split(r"[);|]|,\s", rest[start.start() :])[0].strip(" .")
    is_wanted = (_unit(value) and _ends(wanted)) or (wanted.startswith("±") and _is_a_flaw(label))
    is_next = rest[: start.start()].strip() == "|" and is_wanted
    if not (said or is_next or "(" in rest[: start.start()]):
        return None
    if ends := _ends(wanted):
        size = _in_unit(value, ends[2])
        return Compared(None if size is None else ends[0] <= size <= ends[1]) if said or size is not None else None
    limit = _FIGURE.fullmatch(wanted.lstrip("± "))
    size, bound = (_in_unit(value, _unit(limit)), parse(limit[1])) if limit else (None, None)
    if size is None or bound is None:
        return Compared(None) if said else None
    is_size = wanted.startswith("±") or "norm" not in said
    if is_size and (said or wanted.startswith("±")) and _is_a_flaw(label):
        return Compared(abs(size) <= bound)
    is_bare = not re.search(r"[^\W\d]", rest[: start.start()])
    is_alike = is_bare and limit and _unit(limit) and _unit(value) and abs(size - bound) > SAME * abs(size)
    return Compared(None) if said or is_alike else None


def _is_a_flaw(label: str) -> bool:
    """Whether it names something of which less is better, so that its limit is the most that is allowed."""
    return bool(vocabulary().said(label, frozenset(("error", "difference", "flaw", "hysteresis", "scatter"))))


def _beside_a_bound(text: str) -> Compared | None:
    """More figures than can be compared, as in “3 pulses in 4 min (not more than 1)”. A bare “max” says too little."""
    bounds = [word for word in vocabulary().words(text, _HEARD) if word.meanings & BOUNDS and " " in word.text]
    is_bounded = any(_FIGURE.match(text[word.end :].lstrip(" :")) for word in bounds)
    return Compared(None) if is_bounded and _FIGURE.search(text[: bounds[0].start]) else None


def _unit(figure: re.Match[str]) -> str:
    return own if (own := (figure[2] or "").rstrip(".")) and is_unit(own) else ""


def _in_unit(figure: re.Match[str], unit: str) -> Decimal | None:
    size, own = parse(figure[1]), _unit(figure)
    return exact_conversion(own, unit).value(size) if size is not None and is_convertible(own, unit) else None


def _ends(text: str) -> tuple[Decimal, Decimal, str] | None:
    """With their unit. Of “10 ± 0.05”, “10 +0.07/−0.03” or “from 5 to 10 N”."""
    if found := re.fullmatch(
        r"([^±+]+?)\s*(?:±\s*([\d.,]+)|\+(\S+?)\s*/\s*[-−–]?([\d.,]+))\)?\s*(\D*)", text.strip("() ")
    ):
        middle, above, below = parse(found[1]), parse(found[2] or found[3]), parse(found[2] or found[4])
        if middle is None or above is None or below is None or (found[5] and not is_unit(found[5])):
            return None
        return middle - below, middle + above, found[5]
    extent = parse_range(text) if re.search(r"\d\D{0,8}(?:…|\.\.|to|до|÷|–|-)\s*[-+−]?\d", text) else None
    return extent if extent and (not extent[2] or is_unit(extent[2])) else None
