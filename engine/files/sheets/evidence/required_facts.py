"""What can be offered of a sheet's requirements: its inspections, and the limits whose meaning is plain."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from engine.files.sheets.evidence.requirements import PART_OF_THE_RANGE, Stated, What
from engine.files.sheets.evidence.titles import Fact, limit_in
from engine.files.sheets.numbers import is_number, unit_in
from engine.i18n import in_quotes
from engine.study.remarks import Remark
from engine.text.numerals import parse, parse_range, plain
from engine.text.vocabulary import vocabulary
from engine.units.spelling import is_unit

_HEARD = frozenset(("span", "relative", "mpe", "limit", "error", "half", "deviation"))
_PER_CENT = {"mpe-of-reading": " %", "mpe-of-span": " %FS"}
_INSPECTED = (What.PASSED, What.FAILED, What.OPEN)
_OF_SIZES = (What.HYSTERESIS, What.SPREAD, What.ERROR_RANGE, What.CENTRE)
_OF_LIMITS = ("mpe", "steps", "class", "grade", "range", "interval", "hysteresis", "spread", "deviation", "centre")
_UNMET = {
    What.FAILED: "failed-inspection",
    What.ADVERSE: "failed-inspection",
    What.REMARKED: "adverse-remark",
    What.UNFIT: "sheet-says-unfit",
    What.CENTRE: "stated-centre",
    What.LIMIT: "unknown-limit",
    What.OPEN: "open-inspection",
    What.HYSTERESIS: "stated-hysteresis",
    What.SPREAD: "stated-spread",
    What.ERROR_RANGE: "stated-error-range",
}


def with_requirements(facts: Sequence[Fact], stated: Sequence[Stated]) -> list[Fact]:
    """Of several limits on one thing, none is offered for the whole range."""
    others = {(own.row, size) for own in stated if own.what in _OF_SIZES for _form, size in _sizes(own)}
    facts = [fact for fact in facts if not (fact.key == "mpe" and (fact.row, fact.text) in others)]
    inspected = {own.row for own in stated if own.what in _INSPECTED and re.search(r"\d", own.value)}
    facts = [fact for fact in facts if not (fact.key.startswith(("mpe", "cold")) and fact.row in inspected)]
    parts, limits = [own for own in stated if own.what is What.STEP], [f for f in facts if f.key.startswith("mpe")]
    is_stepped, is_one = len(parts) > 1, len(limits) == 1 and not _rivals(stated)
    found = [fact for fact in facts if fact not in limits or is_one]
    found += [
        Fact(f"inspection.{own.what.value}.{number}", str(own), own.row)
        for number, own in enumerate(stated)
        if own.what in _INSPECTED
    ]
    for own in (own for what in _OF_SIZES for own in _only(stated, what)):
        found += (Fact(key, size, own.row) for key, size in _understood(own, found))
    found += (Fact("steps", text, parts[0].row) for text in [_steps(parts)] if is_stepped and text)
    return sorted(found, key=lambda fact: fact.row)


def unmet(stated: Sequence[Stated], facts: Sequence[Fact]) -> Iterator[Remark]:
    """A remark for each that a study must meet. `facts` are those that `with_requirements` gave."""
    for own in (own for own in stated if own.what in _UNMET):
        if own.what is What.LIMIT and any(fact.row == own.row and fact.key.startswith(_OF_LIMITS) for fact in facts):
            continue
        key, value = next(iter(_understood(own, facts)), ("", ""))
        yield Remark(_UNMET[own.what] + "-mpe" * (value == "1 MPE"), _quoted(own), fact=key, value=value)
    if rivals := _rivals(stated):
        steps = next((fact.text for fact in facts if fact.key == "steps"), "")
        remark = Remark.of("stated-steps", list(dict.fromkeys(map(_quoted, rivals))))
        yield replace(remark, fact="steps" * bool(steps), value=steps)


def _quoted(stated: Stated) -> str:
    return in_quotes(str(stated), 100)


def _understood(stated: Stated, facts: Sequence[Fact]) -> list[tuple[str, str]]:
    """The key and the text of its fact, if its meaning is plain."""
    if stated.what is What.HYSTERESIS:
        of_span = any(fact.key == "mpe-of-span" or (fact.key == "class" and parse(fact.text)) for fact in facts)
        return [("hysteresis", size) for size in _of_hysteresis(stated, of_span=of_span)]
    if stated.what is What.SPREAD:
        key = "deviation" if "deviation" in _meanings(stated.label) else "spread"
        return [(key, size + _PER_CENT.get(form, "")) for form, size in _sizes(stated)]
    if stated.what in (What.ERROR_RANGE, What.CENTRE):
        return [(stated.what.value, size) for form, size in _sizes(stated) if form == "mpe"]
    if stated.what is What.LIMIT:
        is_bare = vocabulary().means(re.sub(r"\(.*\)", "", stated.label), "mpe", "limit")  # so it may be the MPE
        is_bare = is_bare or "error" in _meanings(stated.label)
        return [("bare-limit" if is_bare else "limit", stated.value)]
    return [({What.UNFIT: "verdict", What.REMARKED: "remark"}.get(stated.what, "inspection"), str(stated))]


def _only(stated: Sequence[Stated], what: What) -> list[Stated]:
    """The first such limit, unless another has a different value."""
    found = [own for own in stated if own.what is what]
    return found[:1] if len({own.value for own in found}) == 1 else []


def _rivals(stated: Sequence[Stated]) -> list[Stated]:
    """The MPEs, if one cannot hold for all. Two neighbours, a per cent and a size, may be one limit said twice."""
    found = [own for own in stated if own.what in (What.STEP, What.MPE)]
    sizes = {tuple(re.findall(r"\d+(?:[.,]\d+)?|%", own.value)) for own in found}
    is_said_twice = (
        [own.what for own in found] == [What.MPE] * 2
        and found[1].row - found[0].row < 2
        and ("%" in found[0].value) != ("%" in found[1].value)
    )
    return found if len(sizes) > 1 and not is_said_twice else []


def _meanings(text: str) -> frozenset[str]:
    return vocabulary().said(text, _HEARD)


def _sizes(stated: Stated, *presumed: str) -> Iterator[tuple[str, str]]:
    """As `limit_in` gives it. An absolute one must have its unit."""
    label, _comma, unit = stated.label.rpartition(", ")
    value, meanings = re.sub(r"^\D*", "", stated.value), _meanings(str(stated))
    value = f"{value} {unit}" if label and is_number(value) and not unit_in(value) and is_unit(unit) else value
    is_bare = not meanings & {"span", "relative"} and value.endswith("%")
    found = limit_in(value, meanings.union(presumed * is_bare))
    return ((form, size) for form, size in found if form != "mpe" or unit_in(size))


def _of_hysteresis(stated: Stated, *, of_span: bool) -> Iterator[str]:
    said, figures = _meanings(stated.value), re.findall(r"\d+(?:[.,]\d+)?\s*%?", stated.value)
    if "mpe" in said and len(figures) + ("half" in said) < 2 and "%" not in stated.value:
        words = stated.value.split()
        if len(words) > 1 and not any(is_unit(word) for last, word in pairwise(words) if is_number(last)):
            yield from [f"{figures[0].strip()} MPE"] if figures else ["0.5 MPE"] * ("half" in said)
            yield from ["1 MPE"] * (not figures and "half" not in said and _is_only_the_mpe(stated.value))
            return
    for form, size in _sizes(stated, *["span"] * of_span):
        yield from [size + " %" * (form != "mpe")] * (form != "mpe-of-reading")


def _is_only_the_mpe(text: str) -> bool:
    """With no other word, which might be a fraction."""
    return vocabulary().means(text, "at-most", "mpe", "limit", "error", "value", "span", "relative")


def _steps(parts: Sequence[Stated]) -> str:
    """Such as “5 ppm ≤ 50 ppm; 10 % ≤ 500 ppm”, if the parts of the range join and each per cent is of the reading."""
    steps, ends = [], []
    for own in parts:
        extent = parse_range(re.sub(r"\s+(?:incl|включ)\S*$", "", PART_OF_THE_RANGE.split(own.label)[-1].rstrip(")")))
        sizes = [size + " %" * (form != "mpe") for form, size in _sizes(own) if form != "mpe-of-span"]
        if not (extent and sizes):
            return ""
        ends.append(extent)
        steps.append(f"{sizes[0]} ≤ {plain(extent[1])} {extent[2]}".strip())
    return "; ".join(steps) if all(low[1:] == (high[0], high[2]) for low, high in pairwise(ends)) else ""
