"""The lines around a table that no known label explains. One that reads as a check or a limit is never passed over."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import combinations

from engine.document.phrasing import typed
from engine.files.sheets.evidence.bounds import BOUNDS, SAME, sizes_in
from engine.files.sheets.evidence.checks_table import heading_of
from engine.files.sheets.evidence.findings import denies_a_defect, is_all_well, may_be_adverse, tells_of_trouble
from engine.files.sheets.evidence.requirements import Stated, What, rows_around
from engine.files.sheets.evidence.titles import Fact
from engine.files.sheets.evidence.worded_limits import of_degrees, without_citation
from engine.files.sheets.numbers import is_number
from engine.files.sheets.sheet import Merge, Sheet
from engine.i18n import in_quotes
from engine.study.remarks import Remark
from engine.text.numerals import parse, split_suffix
from engine.text.vocabulary import FILLER, vocabulary
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import is_unit, same_unit

# Labels of what a form records besides checks. A check's label may hold such a word too, as in “Display range test”.
_OF_THE_FORM = frozenset(
    (
        *("title-standard", "title-tester", "title-approver", "title-later", "title-customer", "title-method"),
        *("title-maker", "title-registry", "title-occasion", "title-remarks", "title-conclusion", "title-office"),
        *("title-test", "date", "ambient", "uncertainty", "as-found", "as-left", "earlier", "correction"),
    )
)
_OF_THE_TEST = frozenset(
    (
        *("title-type", "title-requirement", "serial", "range", "class", "temperature", "condition", "resolution"),
        *("unit", "mpe", "error", "mean", "scatter", "hysteresis", "total", "error-range", "centre", "span"),
        *("value", "upper", "lower", "relative"),
    )
)
_FIT = frozenset(("fit-for-use", "negation"))
_IDLE = frozenset((FILLER, "version", "affirmed"))
_SIGN = re.compile(r"[±≤≥]|[<>]=?\s*\d")
_PROSE = re.compile(r"(?<![\w.@/-])[a-zà-ÿа-яё]{3,}(?![\w@/-])")


def checks_among_the_rest(
    sheet: Sheet, tables: Sequence[Merge], stated: Sequence[Stated], skipped: Set[int]
) -> Iterator[Stated]:
    """Of the rows that gave none of `stated`. Those under the first table, or beside an inspection, are results."""
    first, taken = min(table.top for table in tables), {own.row for own in stated}
    inspected = {own.row for own in stated if own.what in (What.PASSED, What.FAILED, What.OPEN)}
    for row, placed in rows_around(sheet, tables):
        if row not in taken and row not in skipped and not heading_of(placed) and not _is_the_title(placed, row):
            is_caption = any(0 < table.top - row < 3 for table in tables)
            is_result = (row > first and not is_caption) or row - 1 in inspected
            for label, value in _entries(list(placed.values())):
                if not value:
                    yield from _in_a_sentence(label, row, is_result=is_result)
                elif vocabulary().said(label, frozenset(("title-remarks",))):
                    yield from [Stated(What.REMARKED, label, value, row)] * may_be_adverse(value)
                elif _limits_another_error(label, value):
                    yield Stated(What.LIMIT, label, " ".join(sizes_in(value)[0]).strip(), row)
                else:
                    yield from _as_a_check(label, value, row, is_result=is_result)


def without_foreign_limits(facts: Sequence[Fact], sheet: Sheet, tables: Sequence[Merge], unit: str) -> list[Fact]:
    """Under the table, a limit is no MPE if it is of another quantity, names something else, or follows a result.

    One that grows with the degrees Celsius holds only for readings in them.
    """
    first, rows = min(table.top for table in tables), dict(rows_around(sheet, tables))

    def is_foreign(fact: Fact) -> bool:
        own, (label, _value) = split_suffix(fact.text)[1], next(_entries([*rows[fact.row].values()]), ("", ""))
        above = [*rows.get(fact.row - 1, {}).values()]
        is_a_result = (
            len(above) > 1 and is_number(above[1]) and not vocabulary().said(above[0], _OF_THE_FORM | _OF_THE_TEST)
        )
        is_named = vocabulary().said(label, frozenset(("error", "accuracy")))
        is_bare = vocabulary().means(re.split(r"[,(±\d]", label)[0], *_OF_THE_TEST, "limit", "at-most")
        return not is_convertible(own, unit) or (not is_named and (is_a_result or not is_bare))

    facts = [own for own in facts if not (own.key == "mpe-sum" and of_degrees(own.text) and not same_unit(unit, "°C"))]
    return [own for own in facts if not (own.key == "mpe" and own.row > first and is_foreign(own))]


def unread_mpes(sheet: Sheet, tables: Sequence[Merge], facts: Sequence[Fact], taken: Set[int]) -> Iterator[Remark]:
    """The lines that state an MPE in a way that gave none of `facts`. Rows that are `taken` are of something else."""
    offered = {own.row for own in facts if own.key.startswith(("mpe", "steps", "class", "grade"))}
    first = min(table.top for table in tables)
    for row, placed in rows_around(sheet, tables):
        for label, value in _entries([*placed.values()]) if row not in taken and row not in offered else ():
            lead, sign, rest = label.partition("±")
            size = without_citation(value or sign + rest)
            is_sized = re.search(r"^[-+−≤<]?\s*\d|[±%]", size) or any(unit for _digits, unit in sizes_in(size))
            if (
                is_sized
                and re.search(r"[1-9]", size)
                and _names_the_mpe(lead, is_limit=(row < first and ";" not in size) or "±" in size)
            ):
                yield Remark("stated-mpe", in_quotes(f"{label}: {value}" if value else label, 100), value=size)


def _names_the_mpe(label: str, *, is_limit: bool) -> bool:
    """By its own word, or as “Max. systematic error” does. Under a table, that may be the largest that was found."""
    said = vocabulary().said(label, _OF_THE_FORM | {"mpe", "additional", "found", "temperature"}) - {"temperature"}
    bounded = vocabulary().said(label, frozenset(("error", "upper", "limit")))
    return said == {"mpe"} or (is_limit and not said and "error" in bounded and len(bounded) > 1)


def unused_rows(sheet: Sheet, tables: Sequence[Merge], facts: Sequence[Fact], used: Set[int]) -> list[int]:
    """Those with a label's value or a sentence, of which nothing was taken."""
    texts, rows = " ".join(fact.text for fact in facts), {*used, *(fact.row for fact in facts)}
    return [
        row
        for row, placed in rows_around(sheet, tables)
        if row not in rows and not heading_of(placed)
        if not (len(placed) == 1 and _is_a_heading(min(placed.values()), row, tables))
        if any(re.search(r"[^\W_]", said) and said not in texts for said in _statements([*placed.values()]))
    ]


def _statements(cells: list[str]) -> list[str]:
    """Less the conclusion, the signatures and the room, which are never checks."""
    usual = frozenset(("title-conclusion", "title-tester", "title-approver", "ambient", "fit-for-use"))
    entries = (own for own in _entries(cells) if not vocabulary().said(" ".join(own), usual))
    return [value or label * (label.count(" ") > 3) for label, value in entries]


def _is_the_title(cells: Mapping[int, str], row: int) -> bool:
    return row == 0 and len(cells) == 1 and ":" not in min(cells.values())


def _is_a_heading(text: str, row: int, tables: Sequence[Merge]) -> bool:
    return any(table.top == row + 1 for table in tables) or (":" not in text and row < tables[0].top)


def _entries(cells: list[str]) -> Iterator[tuple[str, str]]:
    """A row's labels, each with all that follows it. A sentence is a label with no value."""
    starts = [0, *(place for place in range(2, len(cells)) if _is_label(cells[place]))]
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=True):
        first = start + (start + 1 < end and bool(re.fullmatch(r"[\d.]+\)?", cells[start])))  # its number
        label, *rest = re.split(r"(?<!\d):|:(?!\d)|\s[-–—]\s(?=\D)", cells[first], maxsplit=1)
        values = [own.strip() for own in (*rest, *cells[first + 1 : end]) if own.strip()]
        if re.search(r"[^\W\d_]{3}", label):
            yield label.strip(), "; ".join(typed(own) if is_number(own) else own for own in values)


def _is_label(cell: str) -> bool:
    return cell.endswith(":") or vocabulary().means(cell, *_OF_THE_FORM, "serial")


def _as_a_check(label: str, value: str, row: int, *, is_result: bool) -> Iterator[Stated]:
    words = vocabulary()
    about = words.said(label, _OF_THE_FORM | {"title-inspection", "defect"})
    is_inspection = bool(about & {"title-inspection", "defect"})
    if (about & _OF_THE_FORM and not is_inspection) or (words.said(value, _FIT) == _FIT - {"negation"}):
        is_conclusion = bool(about & {"title-conclusion", "as-found", "earlier"})
        yield from [Stated(What.REMARKED, label, value, row)] * (not is_conclusion and tells_of_trouble(value))
        return
    cells = value.split("; ")
    answers = [own for own in cells if len(cells) == 1 or (len(own) > 1 and own != "No.")]  # N may be a unit
    is_no, is_yes = (any(words.means(own, said) for own in answers) for said in ("denied", "affirmed"))
    if denies_a_defect(label, value) or (not is_no and "defect" not in about and is_yes) or is_all_well(value):
        yield from [Stated(What.PASSED, label, value, row)] * (is_result or is_inspection)
    elif is_no or is_yes or tells_of_trouble(value):
        yield Stated(What.OPEN, label, value, row)
    elif (is_result or is_inspection or _names_a_check(label)) and not words.means(label, *_OF_THE_TEST):
        yield from _as_a_result(label, value, row, words_needed=1 if is_inspection else 3)


def _as_a_result(label: str, value: str, row: int, *, words_needed: int) -> Iterator[Stated]:
    """A lone figure is none, unless so many words stand beside it."""
    words, sizes = vocabulary(), sizes_in(value.replace("; ", " "))
    is_bounded = bool(_SIGN.search(value) or words.said(value, BOUNDS))
    is_worded = bool(_PROSE.search(value))
    is_paired = _has_alike([*sizes_in(label) * is_worded, *sizes]) and not words.said(value, frozenset(("preset",)))
    is_wanted = bool(_SIGN.search(label) or words.said(label, BOUNDS - {"at-most"})) and len(sizes) == 1
    if sizes and is_bounded and (len(sizes) == 1 or words.said(label, frozenset(("mpe", "limit")))):
        yield Stated(What.LIMIT, label, " ".join(sizes[0]).strip() if len(sizes) == 1 else value, row)
    elif (sizes and (is_bounded or is_paired or is_wanted)) or _is_a_finding(value, words_needed if sizes else 1):
        yield Stated(What.OPEN, label, value, row)


def _limits_another_error(label: str, value: str) -> bool:
    """Such as “Retrace error limit”, whose other word may make it no MPE."""
    said = vocabulary().said(f"{label} {value}", frozenset(("mpe", "limit", "at-most", "additional", *_OF_THE_FORM)))
    is_limit = (said - {"title-office"} <= {"mpe", "limit", "at-most"} and bool(said)) or (not said and "±" in value)
    is_of_an_error = vocabulary().said(label, frozenset(("error", "flaw", "found")))
    is_bare = vocabulary().means(re.sub(r"\(.*\)|,[^,]{1,8}$", "", label), *_OF_THE_TEST, "limit", "at-most")
    return bool(is_limit and is_of_an_error and not is_bare and len(sizes_in(value)) == 1)


def _in_a_sentence(sentence: str, row: int, *, is_result: bool) -> Iterator[Stated]:
    """A limit, as in “The zero shall not drift by more than 0.02 bar”; a result beside one; or word of trouble."""
    heard = frozenset(("shall", "temperature", "condition", "error", "found", "ambient", "mpe", "norm", *BOUNDS))
    said, sizes = vocabulary().said(sentence, heard), [own for own in sizes_in(sentence) if own[1]]
    is_own = "found" in said or not said & {"temperature", "condition", "error", "ambient"}
    if is_own and _has_alike(sizes) and said & {"mpe", "norm", "shall", *BOUNDS} and is_result:
        yield Stated(What.OPEN, sentence[:100], "", row)
    elif is_own and sizes and "shall" in vocabulary().said(sentence, frozenset(("shall",))):
        yield Stated(What.LIMIT, sentence[:80], " ".join(sizes[-1]), row)
    elif is_result and " " in sentence and may_be_adverse(sentence):
        yield Stated(What.REMARKED, sentence, "", row)


def _names_a_check(label: str) -> bool:
    first, *rest = vocabulary().words(label, frozenset(("check-first", "check-last")))
    return "check-first" in first.meanings or any("check-last" in word.meanings for word in rest[-1:])


def _has_alike(sizes: Sequence[tuple[str, str]]) -> bool:
    """Whether two are of one quantity, as a result and its limit are."""
    known = [(size, unit) for digits, unit in sizes if unit and (size := parse(digits)) is not None]
    return any(
        is_convertible(unit, into) and abs(exact_conversion(unit, into).value(size) - other) > SAME * abs(other)
        for (size, unit), (other, into) in combinations(known, 2)
    )


def _is_a_finding(value: str, least: int) -> bool:
    """At least so many words that say something, and neither a name nor a choice that the form still offers."""
    words = _PROSE.findall(value.lower() if value.istitle() and value.isalpha() else value)
    telling = [own for own in words if not vocabulary().said(own, _IDLE) and not is_unit(own)]
    return len(telling) >= least and " / " not in value and not vocabulary().means(value, "not-applicable", "result")
