"""Limits that a sheet writes out in one cell: “9.995 to 10.005 V”, “−0.02…+0.05”, “±(0.5 % rdg + 2 digits)”."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal

from engine.files.sheets.evidence.headers import Header
from engine.text.numerals import parse_range, plain
from engine.text.vocabulary import FILLER, vocabulary
from engine.units.spelling import is_unit, same_unit

Parts = dict[str, str]  # by the key of the column that each fills
WORDED = ("mpe", "mpe_reading", "mpe_range")  # the roles of such a column: the last two say what a bare % is of
_TERM = re.compile(r"(\d+(?:[.,]\d+)?)\s*(.*)")
THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")  # such as 1,200
_DECIMAL_COMMA = re.compile(r"(?<!\d)0,\d|\d,(\d\d?|\d{4,})(?!\d)")
_OF_DEGREES = re.compile(r"(?:±|\+/-)?\s*\((\d+(?:[.,]\d+)?)\s*\+\s*(\d+(?:[.,]\d+)?)[\s·∙*×|]*t[\s|]*\)\s*(\S.*)")
_HEARD = frozenset(("relative", "span", "digits", FILLER))
_KEYS = {"relative": "mpe_reading", "span": "mpe_range", "digits": "mpe_digits"}


def worded_limits(
    texts: Mapping[int, str],
    header: Header,
    references: Mapping[int, Decimal | None],
    units: Collection[str],
    *,
    commas: bool,
    per_cent: str = "mpe",
) -> dict[int, Parts]:
    """By place, of the cells in which every part says what it is. `units` are those that the rows name, known or not.
    `commas` says that the sheet has decimal commas.

    Intervals bound the error if they all hold zero and lie about it, and otherwise the reading.
    """
    commas = commas or any(map(_DECIMAL_COMMA.search, texts.values()))
    found, intervals = {}, {}
    for place, written in texts.items():
        text = re.sub(r"^(?:±|\+/?[-−])\s*", "±", written.strip())
        is_clear = commas or not THOUSANDS.search(text)
        if "%" in text or text.startswith("±("):
            found[place] = _sum(text, header.whole, per_cent) if is_clear else {}
        elif (term := _TERM.fullmatch(text.removeprefix("±"))) and term[2] and term[2] in units and is_clear:
            found[place] = {"mpe": f"{term[1].replace(',', '.')} {term[2]}"}
        elif ends := _interval(text):
            level = references.get(place)
            if is_clear or (level is not None and ends[0] <= level <= ends[1]):
                intervals[place] = ends
    of_error = all(
        low <= 0 <= high and abs(low + high) <= abs(low + high - 2 * (references.get(place) or 0))
        for place, (low, high, _unit) in intervals.items()
    )
    keys = ("mpe_lower", "mpe_upper") if of_error else ("reading_lower", "reading_upper")
    for place, (low, high, unit) in intervals.items() if of_error or references else ():
        found[place] = {
            key: f"{plain(end)} {unit or header.unit}".strip() for key, end in zip(keys, (low, high), strict=True)
        }
    return {place: parts for place, parts in found.items() if parts}


def _interval(text: str) -> tuple[Decimal, Decimal, str] | None:
    signed = re.fullmatch(r"(\+[^/]+)/\s*([-−]\S+)(.*)", text)  # +0.05/−0.02
    ends = parse_range(f"{signed[2]}…{signed[1].strip()}{signed[3]}" if signed else text.replace("/+", "…+"))
    return ends if ends and not text.startswith("±") and (not ends[2] or is_unit(ends[2])) else None


def has_bare_per_cent(text: str, header: Header) -> bool:
    """Whether a sum lacks only the word for what its per cent is of."""
    return not _sum(text, header.whole, WORDED[0]) and bool(_sum(text, header.whole, WORDED[1]))


def sum_in(text: str) -> Parts:
    """Of a title block, where every term must say what it is."""
    return of_degrees(text) or _sum(re.sub(r"^\+/?[-−]", "", text.strip()), "", WORDED[0])


def of_degrees(text: str) -> Parts:
    """Of “±(0.2 + 0.002·|t|) °C”. No other variable is read, since its unit may not be the error's."""
    found = _OF_DEGREES.fullmatch(text.strip())
    if not found or not same_unit(found[3], "°C"):
        return {}
    constant, factor = (Decimal(own.replace(",", ".")) for own in (found[1], found[2]))
    return {"mpe": f"{plain(constant)} °C", "mpe_reading": plain((factor * 100).normalize())}


def without_citation(text: str) -> str:
    """Less the document that ends it, as in “±4 % of reading (ISO 6789-1)”."""
    words = vocabulary().words(text, frozenset(("document", "according", FILLER)))
    place = next((at for at, word in enumerate(words) if at and "document" in word.meanings), 0)
    if not place or re.search(r"[%±+]|[a-zа-яё]", text[words[place].end :]):  # more than its number follows
        return text
    while place > 1 and words[place - 1].meanings:
        place -= 1
    return text[: words[place].start].rstrip(" ,;(")


def _sum(text: str, header: str, per_cent: str) -> Parts:
    """A bare term is what the header names in its place, as in “±(% of reading + digits)”."""
    terms = [_TERM.fullmatch(term.strip()) for term in text.strip("±() ").split("+")]
    named, parts = _named(header), Parts()
    for place, term in enumerate(terms):
        if not term:
            return {}
        size, rest = term[1].replace(",", "."), term[2].strip(" )")
        said = _named(rest)
        if rest in ("", "%") and len(named) == len(terms) and not (rest and named[place] == "mpe_digits"):
            said = [named[place]]
        if not said and rest == "%" and per_cent != WORDED[0]:
            said = [per_cent]
        if not said and rest != "%" and is_unit(rest):
            said, size = ["mpe"], f"{size} {rest}"
        if len(set(said)) != 1 or said[0] in parts:
            return {}
        parts[said[0]] = size
    return parts


def _named(text: str) -> list[str]:
    return [_KEYS[own] for word in vocabulary().words(text, _HEARD) for own in word.meanings if own in _KEYS]
