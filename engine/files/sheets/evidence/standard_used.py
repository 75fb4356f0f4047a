"""What a title block states of the standard's own error or uncertainty. That is no MPE, and not the whole U."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from engine.files.sheets.evidence.requirements import rows_around
from engine.files.sheets.evidence.titles import COVERAGE, Fact, is_a_figure, is_of_the_test
from engine.files.sheets.evidence.worded_limits import THOUSANDS, sum_in
from engine.files.sheets.numbers import unit_in
from engine.files.sheets.sheet import Merge, Sheet
from engine.study.table import Table
from engine.text.numerals import split_suffix
from engine.text.vocabulary import FILLER, vocabulary
from engine.units.exact import exact_conversion, is_convertible

_OWNERS = frozenset(("title-standard", "standard-named"))
_OF_U = frozenset(("uncertainty", "expanded"))
_QUALITIES = _OF_U | {"accuracy"}
_PARTICULARS = frozenset(
    ("serial", "range", "class", "resolution", "title-maker", "title-report", "title-later", "model")
)
_HEARD = frozenset(
    (*_OWNERS, *_QUALITIES, "not-the-standard-s", "u", "mpe", "limit", "tested", "instrument", "document", FILLER)
) | {"in-use"}
_OF_A_PART = frozenset(("found", "additional", "scatter", "hysteresis", "ambient", "resolution"))  # of its error
_SIGN = re.compile(r"\+/?[-−]\s*(?=[\d(])")
_U = re.compile(r"(?<![\w/])U(?:95)?(?![\w/-])")
_FIGURE = re.compile(r"±?\s*(?:\(\s*(?=\d[^()]*\+))?(?<![\w.,-])\d")
_PARTS = re.compile(r"[;\n]|,(?=\s)|\s\((?=\D)|\s[-–—]\s")
_EMPTIED = re.compile(r"\([\s,;]*(?:[PpРр]\s*=\s*)?(?:9[59](?:[.,]\d+)?\s*%|0[.,]9[59])?[\s,;]*\)")  # once its k is out
Row = dict[int, str]


@dataclass
class OfTheStandard:
    rows: set[int] = field(default_factory=set)  # whose figures are all the standard's
    unsure: set[int] = field(default_factory=set)  # whose figures may be
    stated: list[Fact | None] = field(default_factory=list)  # None for a figure that is not understood

    def amended(self, facts: Sequence[Fact], table: Table, unit: str) -> list[Fact]:
        """Its own figure is offered if it is the only one, and fits the references."""
        kept = [
            replace(own, is_sure=False) if is_a_figure(own.key) and own.row in self.unsure else own for own in facts
        ]
        has_another = any(map(table.has, ("u", "U", "u_standard"))) or any(
            own.key == "uncertainty" and own.is_sure for own in kept
        )
        only = self.stated[0] if len(self.stated) == 1 and not has_another else None
        return sorted([*kept, only], key=lambda own: own.row) if only and _fits(only, table, unit) else kept


def of_the_standard(sheet: Sheet, tables: Sequence[Merge]) -> OfTheStandard:
    """A line is the standard's if it names it, or goes on under its value, or stands under it as a heading.

    An accuracy that only follows the standard's line may as well be the instrument's.
    """
    found, last = OfTheStandard(), -1
    opening: Row = {}  # the standard's own cells, while the lines that follow may be about it
    for row, placed in rows_around(sheet, tables):
        placed = {column: _SIGN.sub("±", text) for column, text in placed.items()}
        opening, last = opening if row == last + 1 else {}, row
        start = _start(placed)
        if start is not None:
            end = next((at for at, text in placed.items() if at > start + 1 and is_of_the_test(text)), max(placed) + 1)
            opening = {column: text for column, text in placed.items() if start <= column < end}
            if not any(_is_about_a_figure(text) for column, text in placed.items() if column not in opening):
                found.rows.add(row)
            found.stated += _figures(opening, row)
        elif opening:
            left = min(opening)
            own = {column: text for column, text in placed.items() if column >= left}
            label = _label(next(iter(own.values()), ""))
            is_quality = bool(_said(label) & _QUALITIES or _U.match(label))
            is_indented = len(own) == len(placed) and min(own) == (*opening, left + 1)[1] < left + 3
            is_heading = len(opening) == 1 and _is_heading(opening[left])
            if _said(label) & {"tested", "instrument"} or not (
                is_quality or is_indented or vocabulary().said(label, _PARTICULARS)
            ):
                opening = {}
            elif any(_is_about_a_figure(text) for column, text in placed.items() if column < left):
                continue
            elif is_quality and (is_indented or is_heading) and not _is_required(label):
                found.rows.add(row)
                found.stated += _figures(own, row)
            elif not _is_required(label) and _has_figure(" ".join(own.values())):
                found.unsure.add(row)
    return found


def _said(text: str) -> frozenset[str]:
    return vocabulary().said(text, _HEARD)


def _label(cell: str) -> str:
    return re.split(r"[:=±]|(?<![\w=])\d", COVERAGE.sub("", cell), maxsplit=1)[0]


def _is_required(label: str) -> bool:
    return bool(vocabulary().said(label, frozenset(("of-the-test",))))


def _start(cells: Row) -> int | None:
    """The column of the standard's label. After “Instrument:” the same words name what is under test."""
    before = ""
    for column, text in cells.items():
        if _names_it(text) and not vocabulary().means(before, "title-type", "tested"):
            return column
        before = text
    return None


def _is_heading(cell: str) -> bool:
    return ":" not in cell and vocabulary().means(cell, "standard-heading", "in-use")


def _names_it(cell: str) -> bool:
    """As “Reference standard:” and “Accuracy of the calibrator” do, and “Reference temperature” does not."""
    words = vocabulary().words(_label(cell).partition(",")[0], _HEARD)
    said = frozenset(meaning for word in words for meaning in word.meanings)
    if not said & _OWNERS or said & {"not-the-standard-s", "u", "tested"}:
        return False
    if said & {*_QUALITIES, "mpe"} or _U.search(_label(cell)):
        return all(word.meanings or word.text == "u" for word in words) and not any(
            word.meanings == {FILLER} and word.text not in ("of", "the") for word in words
        )
    return "title-standard" in said and all(word.meanings or word.text.isdecimal() for word in words)


def _has_figure(text: str) -> bool:
    return "±" in text or bool((_said(text) & _QUALITIES or _U.search(text)) and re.search(r"\d", text))


def _is_about_a_figure(text: str) -> bool:
    return "±" in text or bool(_said(text) & {*_QUALITIES, "mpe"})


def _figures(cells: Row, row: int) -> Iterator[Fact | None]:
    """One in a later cell, under a label of its own, may be of something else."""
    first, *others = cells.values()
    is_label = not re.search(r"[:=]\s*\S|±", COVERAGE.sub("", first))
    line, later = " ".join([first, *others[:is_label]]), others[is_label:]
    while later and (_has_figure(later[0]) or COVERAGE.search(later[0]) or not _said(later[0]) & {*_QUALITIES, "mpe"}):
        cell = later.pop(0)
        if cell.endswith(":"):
            break
        line += f" {cell}" if line[-1].isdecimal() and not re.search(r"\d", cell) else f"; {cell}"
    if any("±" in cell for cell in later):
        yield None
    ks, line = COVERAGE.findall(line), _EMPTIED.sub("", COVERAGE.sub("", line))
    parts = [part.strip() for part in _PARTS.split(line)]
    value = re.split(r"[:\s]\s*", line, maxsplit=1)[-1] if ":" not in line else line.partition(":")[2]
    is_paper = any("document" in word.meanings for word in vocabulary().words(value, _HEARD)[:1])
    is_clear = not is_paper and len(set(ks)) < 2 and "tested" not in _said(line)
    for before, part, following in zip(["", *parts], parts, [*parts[1:], ""], strict=False):
        is_qualified = any(FILLER in word.meanings for word in vocabulary().words(following, _HEARD)[:1])  # “at 0 °C”
        is_qualified |= part.startswith("±") and bool(unit_in(before.rpartition(":")[2].strip()) or _is_part(before))
        if _has_figure(part):
            is_plain = is_clear and not is_qualified and not THOUSANDS.search(part)
            yield _fact(part, ks[0] if ks else "", row) if is_plain else None


def _fact(part: str, k: str, row: int) -> Fact | None:
    """A bound, or U with its k. A stability, a tolerance and a per cent of the standard's own span are none."""
    named = [word.end for word in vocabulary().words(part, _HEARD) if word.meanings & _QUALITIES]
    named += [own.end() for own in _U.finditer(part)]
    start = min(named, default=0)
    if (figure := _FIGURE.search(part, start)) is None:
        return None
    label, size = part[: figure.start()], part[figure.start() :].strip(" ±.")
    size = size.removeprefix("(").rstrip(") ")
    words = vocabulary().words(label[start:], _HEARD)
    if not all(word.meanings or word.text == "u" for word in words) or (words and not named):
        return None
    said = _said(label)
    if not (terms := sum_in(size)) or not terms.keys() <= {"mpe", "mpe_reading"}:
        return None
    if said & {"u", "not-the-standard-s"} or _is_part(label) or not all(map(_is_plain, size.split("+"))):
        return None
    if k:
        return Fact("standard-uncertainty", f"{size}, k = {k}", row)
    is_bound = not (said & _OF_U or _U.search(label)) and "±" in part  # a bare error may be a known one
    return Fact("standard-error", f"±{size}", row) if is_bound else None


def _is_part(label: str) -> bool:
    return bool(vocabulary().said(label, _OF_A_PART))


def _is_plain(term: str) -> bool:
    """With no further word, such as “per year” or “or”."""
    rest = re.sub(r"^\s*[\d.,]+", "", term)
    return "mpe" in sum_in(term) or vocabulary().means(rest, "relative", "indication", "value", "quantity")


def _fits(fact: Fact, table: Table, unit: str) -> bool:
    """A size must be of the references' quantity. A per cent is only known to be theirs where there is no other."""
    rows = set(zip(table.column("reference"), table.column("unit"), strict=True))
    units = {(split_suffix(cell)[1] or own or unit, own or unit) for cell, own in rows if cell}
    terms = sum_in(fact.text.partition(", k = ")[0])
    own = split_suffix(terms.get("mpe", ""))[1]
    if own and (table.has("unit") or not all(true and is_convertible(own, true) for true, _shown in units)):
        return False
    is_one_scale = all(is_convertible(*pair) and not exact_conversion(*pair).shift for pair in units)
    return bool(units) and (is_one_scale or "mpe_reading" not in terms)
