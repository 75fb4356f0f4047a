"""What a sheet says, outside its readings, that the verdict may depend on: inspections, and limits besides the MPE."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum
from itertools import takewhile

from engine.document.phrasing import typed
from engine.files.sheets.evidence.bounds import BOUNDS, compared, first_of_two, sizes_in, within_tolerance
from engine.files.sheets.evidence.checks_table import Figures, Ticks, heading_of
from engine.files.sheets.evidence.findings import (
    denies_a_defect,
    has_a_reservation,
    is_all_well,
    may_be_adverse,
    tells_of_trouble,
)
from engine.files.sheets.numbers import is_number
from engine.files.sheets.sheet import Merge, Sheet
from engine.frozen import frozen
from engine.text.numerals import parse, split_suffix
from engine.text.vocabulary import FILLER, vocabulary, with_per_cent_sign
from engine.units.spelling import is_unit


class What(Enum):
    PASSED = "yes"
    FAILED = "no"
    OPEN = "open"  # an inspection whose answer is not understood
    ADVERSE = "adverse"  # a word of failure under a label that is not known for an inspection
    REMARKED = "remarked"  # a remark that tells of trouble
    NOTED = "noted"  # any other remark in a table
    UNFIT = "unfit"  # the sheet's own verdict, where it is adverse
    HYSTERESIS = "hysteresis"
    SPREAD = "spread"
    ERROR_RANGE = "error-range"
    CENTRE = "centre"  # a limit on the difference from the centre
    STEP = "step"  # an MPE over a part of the range
    MPE = "mpe"  # any other
    LIMIT = "limit"  # on something that is not known


_ANSWERS = {"in-order": What.PASSED, "not-in-order": What.FAILED}
_LIMITS = {"error-range": What.ERROR_RANGE, "hysteresis": What.HYSTERESIS, "scatter": What.SPREAD}
_OF_THE_WHOLE = frozenset(("title-conclusion", "as-found", "as-left"))
_OF_THE_ROOM = frozenset(("ambient", "temperature", "condition"))
_OF_OTHERS = _OF_THE_ROOM | {"title-standard", "uncertainty", "title-remarks"}
_OF_THE_ERROR = frozenset(("error", "class", "span", "relative", "applied"))
_HEARD = frozenset(
    (
        *(*_ANSWERS, *_LIMITS, *_OF_THE_WHOLE, *_OF_OTHERS, "title-inspection", "title-checks"),
        *(
            "negation",
            "affirmed",
            "denied",
            "defect",
            "mpe",
            "limit",
            "upper",
            "range",
            "additional",
            "earlier",
            FILLER,
        ),
    )
)
_ROWS = 60  # at either end of the sheet
PART_OF_THE_RANGE = re.compile(r"\s(?:from|above|over|от|св\.?|свыше)\s+(?=(?:minus |минус )?[-+−]?\d)", re.IGNORECASE)


@frozen
class Stated:
    what: What
    label: str
    value: str
    row: int

    def __str__(self) -> str:
        return f"{self.label}: {self.value}" if self.value else self.label


def stated_outside(sheet: Sheet, tables: Sequence[Merge]) -> list[Stated]:
    """Under a caption such as “Visual checks”, every row down to the next gap is an inspection, whatever its label.

    So is every row of a table in which some figure stands beside its own bound.
    """
    found, caption, last = list[Stated](), dict[int, str](), -1
    passed_over, checked = dict[tuple[int, tuple[int, ...]], list[Stated]](), set[tuple[int, tuple[int, ...]]]()
    first_table = min((table.top for table in tables), default=0)
    block = -1  # the first of the rows that follow one another
    heading: Figures | Ticks | None = None
    for row, placed in rows_around(sheet, tables):
        cells = list(placed.values())
        caption, block, heading = (caption, block, heading) if row == last + 1 else ({}, row, None)
        if heading and (listed := _under(heading, placed, row)) is not None:
            found, last = found + listed, row
            checked.add((block, tuple(placed)))
            continue
        if isinstance(heading := heading_of(placed) or heading, Ticks) and heading_of(placed):
            last = row
            continue
        measured = _measured(cells, row) or _toleranced(cells, row)
        own = (
            _in_bands(cells, row)
            or measured
            or _of_several(placed, caption, row)
            or list(_in_row(cells, row, bool(caption)))
        )
        if not own and _said(cells[0]) & {"title-inspection", "title-checks"} and ":" not in cells[0].rstrip(":"):
            caption = placed
        own = (
            own
            or limit_from_centre(cells, row)
            or _mpe(cells, row)
            or _other_limit(cells, row, is_title=row < first_table)
        )
        if measured and len(cells) > 2 and measured[0].what is not What.ADVERSE:
            checked.add((block, tuple(placed)))
        elif not own and len(cells) > 2 and any(map(is_number, cells[1:])) and not _said(cells[0]) & _OF_OTHERS:
            passed_over.setdefault((block, tuple(placed)), []).append(
                Stated(What.OPEN, cells[0], _joined(cells[1:]), row)
            )
        found += own
        last = row
    found += (own for table in checked for own in passed_over.get(table, ()))
    numbered = re.compile(r"^\d+(?:\.\d+)*[.)]\s+")
    return [replace(own, label=numbered.sub("", own.label)) for own in sorted(found, key=lambda own: own.row)]


def rows_around(sheet: Sheet, tables: Sequence[Merge]) -> Iterator[tuple[int, dict[int, str]]]:
    """Each row near an end of the sheet, with its filled cells that none of these tables holds, by their columns."""
    for row in sorted({*range(min(_ROWS, len(sheet.rows))), *range(max(0, len(sheet.rows) - _ROWS), len(sheet.rows))}):
        over = [table for table in tables if table.top <= row <= table.bottom]
        cells = enumerate(sheet.rows[row][:60])
        if outside := {at: cell for at, cell in cells if cell and not any(own.holds(row, at) for own in over)}:
            yield row, {at: with_per_cent_sign(cell) for at, cell in outside.items()}


def names_another_result(label: str) -> bool:
    """Such as a drift, whose limit is no MPE."""
    return vocabulary().said(label, frozenset(("found", "error"))) == {"found"}


def is_inspection(header: str) -> bool:
    said = vocabulary().said(header, frozenset(("title-inspection", "date", "title-tester")))
    return said == {"title-inspection"}


def answer_in_column(header: str, cell: str) -> What | None:
    what = _answer(header, cell, listed=False)
    if what is None and vocabulary().said(header, frozenset(("note",))) and may_be_adverse(cell):
        return What.REMARKED
    if what is What.PASSED and not is_inspection(header):
        return None
    return What.UNFIT if what is What.ADVERSE and vocabulary().said(header, frozenset(("verdict",))) else what


def _said(text: str) -> frozenset[str]:
    return vocabulary().said(text, _HEARD)


def _is_answer(text: str) -> bool:
    return bool(_said(text) & _ANSWERS.keys()) or vocabulary().means(text, "affirmed", "denied")


def _measured(cells: list[str], row: int) -> list[Stated]:
    """A figure beside its own bound. The room's conditions are no inspection, but outside theirs they are adverse."""
    label, rest = [*re.split(r"(?<!\d):|:(?!\d)|\s\|\s|\s[-–—=]\s(?=\d)", " | ".join(cells), maxsplit=1), ""][:2]
    if not rest and (first := first_of_two(label)):  # a sentence
        label, rest = label[:first].rstrip(" (,"), label[first:].rstrip(".")
    about = _said(label)
    if about & {*_OF_OTHERS - _OF_THE_ROOM, "mpe"} or not re.search(r"[^\W\d]{3}", label):
        return []
    if vocabulary().means(label, "serial", "number"):  # other labels may follow in its row
        return []
    if about & _LIMITS.keys():
        return _beside_its_limit(label, rest, row)
    if (found := compared(label, rest)) is None or (found.holds is None and about & {"range", "upper"}):
        return []
    holds = False if "not-in-order" in _said(rest) else found.holds
    what = {True: What.PASSED, False: What.FAILED, None: What.OPEN}[holds]
    own = Stated(
        What.ADVERSE if about & _OF_THE_ROOM else what, label.strip(), _joined(rest.strip(" |").split(" | ")), row
    )
    return [own] * (holds is False or not about & _OF_THE_ROOM)


def _beside_its_limit(label: str, rest: str, row: int) -> list[Stated]:
    """The sheet's own hysteresis or scatter, and then its limit. It may be of readings that the sheet lacks."""
    sizes, found = sizes_in(rest.replace("|", " ")), compared(label, rest)
    if len(sizes) != 2 or not found or found.holds is None or "limit" in _said(label):
        return []
    what = next(what for meaning, what in _LIMITS.items() if meaning in _said(label))
    own = Stated(What.PASSED if found.holds else What.FAILED, label.strip(), _joined(rest.split(" | ")), row)
    is_limit = what is not What.SPREAD and re.match(r"[\s|]*\d", rest)
    return [own, *[Stated(what, own.label, " ".join(sizes[1]).strip(), row)] * bool(is_limit)]


def _under(heading: Figures | Ticks, cells: dict[int, str], row: int) -> list[Stated] | None:
    """None for a row that has no figure, or whose limit a study can check itself."""
    if (found := heading.row(cells)) is None or _said(found[0]) & {*_OF_OTHERS - _OF_THE_ROOM, *_LIMITS, "mpe"}:
        return None
    label, figures, holds = found
    if not label:
        return []
    holds = False if "not-in-order" in _said(" ".join(own for own in cells.values() if own != label)) else holds
    if _said(label) & _OF_THE_ROOM and not _said(label) & {"title-inspection"} and not names_another_result(label):
        return [Stated(What.ADVERSE, label, figures, row)] * (holds is False)
    return [Stated({True: What.PASSED, False: What.FAILED, None: What.OPEN}[holds], label, figures, row)]


def _in_bands(cells: list[str], row: int) -> list[Stated]:
    """One cell with the MPE of each part of the range: “±5 ppm from 0 to 20 ppm; ±25 % above 20 to 200 ppm”."""
    label, _sign, rest = " ".join(cells).partition("±")
    if "mpe" not in _said(label) or _said(label) & {*_OF_OTHERS, *_LIMITS, "additional"}:
        return []
    found = []
    for band in re.split(r"[;,\n]\s*±", rest):
        if not (part := PART_OF_THE_RANGE.search(band)):
            return []
        size = band[: part.start()]
        for word in takewhile(lambda own: own.meanings & {"range", FILLER}, reversed(vocabulary().words(size, _HEARD))):
            size = size[: word.start]
        found.append(
            Stated(What.STEP, label.strip(" :") + band[part.start() :].rstrip(". "), f"±{size.strip(' (')}", row)
        )
    return found * (len(found) > 1)


def _label_and_value(cells: list[str]) -> list[str]:
    """Of a row's first cells, of which the third may be the unit."""
    return [*re.split(r":|\s\|\s", " | ".join(cells[:3]), maxsplit=1), ""][:2]


def limit_from_centre(cells: list[str], row: int) -> list[Stated]:
    label, value = _label_and_value(cells)
    is_sized = re.search(r"[1-9]", value) and is_from_the_centre(label)
    return [Stated(What.CENTRE, label.strip(), " ".join(value.replace("|", "").split()), row)] * bool(is_sized)


def is_from_the_centre(label: str) -> bool:
    """Whether it names a limit on the difference from the centre, which is no MPE."""
    said = vocabulary().said(label, frozenset(("centre", "mpe", "limit")))
    return "centre" in said and len(said) > 1


def _other_limit(cells: list[str], row: int, *, is_title: bool) -> list[Stated]:
    """A size under a limit's word that is not said to be of the error, as “Permitted difference”.

    A title block's limits are mostly ratings, such as an overload, so there the words must tell of a result.
    """
    label, value = _label_and_value(cells)
    digits, unit = split_suffix(re.sub(r"^[\s|±≤]+", "", value).replace(" | ", " "))
    if not parse(digits) or (unit and not is_unit(unit)):
        return []
    if is_title and not vocabulary().said(label, frozenset(("difference", "found"))):
        return []
    said = vocabulary().said(label, _HEARD | _OF_THE_ERROR)
    is_other = said & {"mpe", "limit"} and not said & {*_OF_OTHERS, *_OF_THE_ERROR, *_LIMITS, "range", "additional"}
    return [Stated(What.LIMIT, label.strip(), f"{typed(digits)} {unit}".strip(), row)] * bool(is_other)


def _mpe(cells: list[str], row: int) -> list[Stated]:
    """Wherever it stands, as in the caption “DC current (specification ±1.5 %)”."""
    label, sign, size = " ".join(cells).partition("±")
    said = _said(label)
    is_own = "mpe" in said and not said & {*_OF_OTHERS - {"temperature", "ambient"}, *_LIMITS, "additional"}
    is_own = is_own and not names_another_result(label)
    size = re.split(r"\s\S+:", size)[0]  # another label may follow
    return [Stated(What.MPE, label.strip(" :("), sign + size.strip(), row)] * bool(is_own and re.search(r"[1-9]", size))


def _toleranced(cells: list[str], row: int) -> list[Stated]:
    """A label, a size with its tolerance or its interval, and the figure that was found."""
    if len(cells) < 3 or is_number(cells[0]) or _said(cells[0]) & {*_OF_OTHERS, *_LIMITS, "mpe", "range"}:
        return []
    if ":" in "".join(cells) or (holds := within_tolerance(cells[1:])) is None:
        return []
    holds = holds and "not-in-order" not in _said(" ".join(cells[1:]))
    return [Stated(What.PASSED if holds else What.FAILED, cells[0], _joined(cells[1:]), row)]


def _joined(cells: Sequence[str]) -> str:
    return "; ".join(typed(cell) if is_number(cell) else cell for cell in cells)


def _of_several(cells: dict[int, str], caption: dict[int, str], row: int) -> list[Stated]:
    """A row with an answer for each of several instruments. Where they differ, each is named by its caption."""
    (_first, label), *answers = cells.items()
    if len(answers) < 2 or _is_answer(label) or not all(_is_answer(text) for _column, text in answers):
        return []
    found = [(_answer(label, text, listed=bool(caption)), caption.get(column), text) for column, text in answers]
    if len({what for what, _name, _text in found}) == 1:
        found = [(found[0][0], "", found[0][2])]
    return [
        Stated(What.ADVERSE if name is None else what, f"{label} ({name})" if name else label, text, row)
        for what, name, text in found
        if what and (name is not None or what is not What.PASSED)
    ]


def _in_row(cells: list[str], row: int, listed: bool) -> Iterator[Stated]:
    is_remark = "title-remarks" in _said(cells[0].partition(":")[0])
    for label, value in _pairs(cells):
        what = _limit(label, value) or _answer(label, value, listed=listed and _is_answer(value))
        is_reading = what in (What.ADVERSE, What.UNFIT) and sum(map(is_number, cells)) > 1
        if what and not is_reading and not (is_remark and what is What.PASSED):
            yield Stated(what, label, value, row)


def _pairs(cells: list[str]) -> Iterator[tuple[str, str]]:
    """Labels with their values, which follow a colon or a dash, or stand in a later cell."""
    parts = [part.strip() for cell in cells for part in re.split(r"[;\n]", cell) if part.strip()]
    label = ""
    for place, part in enumerate(parts):
        head, *tail = re.split(r"(?<!\d):|:(?!\d)|\s[-–—]\s(?=\D)", part, maxsplit=1)
        later = parts[place + 1 :]
        if tail and tail[0].strip():
            label = ""
            yield head.strip(), tail[0].strip()
        elif not tail and label and (_is_answer(part) or _is_value(label, part, later)):
            unit = later[:1] if is_number(part) else []
            yield label, " ".join([part, *(own for own in unit if len(own) < 8 and not own.endswith(":"))])
            label = ""
        elif re.search(r"[^\W\d]{3}", head) and (tail or not label or _is_a_new_label(head, label)):
            label = head.strip()
            if not tail and not (later and _is_answer(later[0])) and (inside := _within(label, is_last=not later)):
                label = ""
                yield inside


def _is_a_new_label(text: str, label: str) -> bool:
    """And not what an inspection asks for, such as “free of corrosion”."""
    return bool(_said(text) - {FILLER, *["defect", "denied"] * ("title-inspection" in _said(label))})


def _is_value(label: str, part: str, later: list[str]) -> bool:
    """In a table of operations, a clause stands between an inspection and its answer."""
    if _said(label) & {*_LIMITS, "mpe"}:
        return bool(re.search(r"\d", part) or _said(part) & {"mpe", "limit"})
    is_last = not later or later[0].endswith(":")
    return is_last and "title-inspection" not in _said(part)


def _within(text: str, *, is_last: bool) -> tuple[str, str] | None:
    """A label and its value with no sign between them, as in “Leak test failed”."""
    said, words = _said(text), vocabulary().words(text, _HEARD)
    if said & _LIMITS.keys():
        figure = re.search(r"\s[±≤]?\s*\d", text)
        bound = next((word.start for word in vocabulary().words(text, BOUNDS) if word.meanings), 0)
        start = figure.start() if figure else bound * is_last
    else:
        start = next((word.start for word in words if word.meanings & {*_ANSWERS, "negation"}), 0)
        start *= "title-inspection" in _said(text[:start]) and bool(said & _ANSWERS.keys())
    return (text[:start].strip(), text[start:].strip()) if start else None


def _limit(label: str, value: str) -> What | None:
    about, whole = _said(label), f"{label} {value}"
    is_bound = bool(re.search("[≤±<]", whole)) or bool(vocabulary().said(whole, BOUNDS))
    is_sized = re.search(r"[1-9]", value) or _said(value) & {"mpe", "limit"}
    if not (is_sized and (is_bound or _said(whole) & {"mpe", "limit", "upper"})) or "title-standard" in about:
        return None
    about -= {"error-range"} if "±" in value else set()  # that is the MPE
    is_part = "mpe" in about and PART_OF_THE_RANGE.search(label) and not about & _OF_OTHERS - {"temperature"}
    return next((what for meaning, what in _LIMITS.items() if meaning in about), What.STEP if is_part else None)


def _answer(label: str, value: str, *, listed: bool) -> What | None:
    """A failure counts under any label. A bare no is left open, and so is a yes to a defect."""
    about, said = _said(label), _said(value)
    answers = {_ANSWERS[meaning] for meaning in said & _ANSWERS.keys()}
    first = next((word.meanings for word in vocabulary().words(value, _HEARD)), frozenset())
    if (len(answers) > 1 or {"affirmed", "denied"} <= said) and "/" in value:  # a choice that the form still offers
        return None
    if about & _OF_THE_WHOLE and "title-inspection" not in about:
        is_unfit = "not-in-order" in first and not about & {"as-found", "earlier"}
        return What.UNFIT if is_unfit else None
    if "title-inspection" not in about and not listed:
        if "not-in-order" in first:
            return What.UNFIT if "as-found" in said else What.ADVERSE
        return What.PASSED if vocabulary().means(value, "in-order") and not about & _OF_OTHERS - {"condition"} else None
    if denies_a_defect(label, value):
        return What.PASSED
    has_figure = re.search(r"\d", value) and not first & _ANSWERS.keys()
    if answers != {What.FAILED} and not has_figure and (tells_of_trouble(value) or is_all_well(value)):
        return What.OPEN if tells_of_trouble(value) else What.PASSED
    if len(answers) == 1 and "negation" not in said and not has_figure:
        return What.OPEN if answers == {What.PASSED} and has_a_reservation(value) else answers.pop()
    if vocabulary().means(value, "affirmed", *["present"] * ("title-inspection" in about)) and "defect" not in about:
        return What.PASSED
    return What.OPEN if answers or (re.search(r"[^\W\d_]{2}", value) and not has_figure) else None
