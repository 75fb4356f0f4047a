"""A column's header, taken apart into its unit, its series, its repeat's number and its words."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import product, takewhile

from engine.files.sheets.sheet import Sheet
from engine.frozen import frozen
from engine.text.numerals import canonical
from engine.text.vocabulary import FILLER, Meanings, Word, vocabulary, with_per_cent_sign
from engine.units.spelling import is_unit

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_COVERAGE = re.compile(
    r"[(\[,;]?\s*(?:при|at|for|с)?\s*(?<![^\W\d_])[kк]\s*[=_]\s*(\d+(?:[.,]\d+)?)\s*[)\]]?", re.IGNORECASE
)
_LAST_WORD = re.compile(r"(.*[^\W_].*?)(\s+in\s+|\s+в\s+|\s+en\s+|\s*/\s*|_|\s+)(\S+?)")
_SEQUENCES = (
    ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"],
    list("ABCDEFGHIJ"),
    list("abcdefghij"),
    list("АБВГДЕЖ"),
    list("абвгдеж"),
)
_MARKED = re.compile(r"(|.*?[ _№#-])([IVX]{1,4}|[^\W\d_])(,[^,]*|\s*[(\[][^()]*[)\]])?")
_RELATIVE = ("%", "‰", "ppm")


@frozen
class Line:
    """One row of a header."""

    text: str = ""  # without its unit and series
    unnumbered: str = ""  # and without its number too
    words: tuple[Word, ...] = ()  # those that say something, besides its series and number
    unit: str = ""
    series: str = ""
    number: int | None = None
    counted: Meanings = frozenset()  # of the word before the number


@frozen
class Header:
    written: tuple[str, ...]  # a text for each row of the header
    lines: tuple[Line, ...]
    k: str = ""  # a coverage factor that it states
    unlisted: bool = False  # it may name a unit that is not on the list

    @cached_property
    def whole(self) -> str:
        return " ".join(filter(None, self.written))

    @cached_property
    def text(self) -> str:
        """Without its unit and series."""
        return " ".join(line.text for line in self.lines if line.text)

    @cached_property
    def unit(self) -> str:
        return next((line.unit for line in reversed(self.lines) if line.unit), "")

    @cached_property
    def series(self) -> str:
        return next((line.series for line in reversed(self.lines) if line.series), "")

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        return tuple(line.number for line in self.lines if line.number is not None)

    @cached_property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @cached_property
    def meanings(self) -> Meanings:
        return frozenset(meaning for word in self.words for meaning in word.meanings)

    def has(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)

    def only(self, meanings: Sequence[str], besides: Sequence[str] = ()) -> bool:
        """Whether it says one of these things and nothing else. A lone letter is a symbol or a label."""
        allowed = {*meanings, *besides}
        return self.has(*meanings) and all(word.meanings & allowed or len(word.text) == 1 for word in self.words)


def header_grid(sheet: Sheet, rows: range, columns: range) -> list[list[str]]:
    """The header's rows, from column A on. A text that spans columns is given to each."""
    grid = [[" ".join(sheet.cell(row, c).split()) if c in columns else "" for c in range(columns.stop)] for row in rows]
    merges = [merge for merge in sheet.merges if merge.top in rows]
    for merge in merges:
        for column in range(merge.left + 1, min(merge.right + 1, columns.stop)) if merge.left in columns else ():
            grid[merge.top - rows.start][column] = grid[merge.top - rows.start][merge.left]
    # Text files lose their merges: a blank above a filled cell continues a heading that has its own sub-heading.
    for depth in range(len(grid) - 1) if not merges else ():
        for column in range(columns.start + 1, columns.stop):
            if any(line[column] and line[column] != line[column - 1] for line in grid[:depth]):
                continue  # another heading starts above it
            lower = next((line for line in grid[depth + 1 :] if line[column]), None)
            if not grid[depth][column] and lower and any(line[column - 1] for line in grid[depth + 1 :]):
                grid[depth][column] = grid[depth][column - 1]
    return grid


def headers_of(
    sheet: Sheet, rows: range, columns: range, heard: Meanings, series: dict[str, str], *, listed_only: bool = False
) -> dict[int, Header]:
    """By column. `series` gives the key of each meaning that names a series."""
    grid = header_grid(sheet, rows, columns)
    counted = [_counted(line) for line in grid]
    if len(columns) > 2 and len(grid) > 1:  # a heading over all the columns of a table is its caption
        counted = [
            [""] * len(line) if _is_caption(line, grid[-1], columns) else line for line in counted[:-1]
        ] + counted[-1:]
    found = {}
    for column in columns:
        written, texts = [line[column] for line in grid], [line[column] for line in counted]
        header = header_of(texts, heard, series, listed_only=listed_only)
        lines = tuple(
            replace(line, text=own.split(",")[0]) if text and text != own else line
            for line, text, own in zip(header.lines, texts, written, strict=True)
        )
        found[column] = replace(header, written=tuple(written), lines=lines)
    return found


def header_of(texts: Sequence[str], heard: Meanings, series: dict[str, str], *, listed_only: bool = False) -> Header:
    """With `listed_only`, a unit that is not on the list is taken for words."""
    k = next((canonical(match[1]) or "" for text in texts if (match := _COVERAGE.search(text))), "")
    bare = [with_per_cent_sign(_COVERAGE.sub("", text).strip()) for text in texts]
    known, stamp = tuple(series.items()), vocabulary().stamp
    lines = tuple(_line(text, any(bare[:depth]), heard, known, listed_only, stamp) for depth, text in enumerate(bare))
    return Header(tuple(texts), lines, k, listed_only and any(map(_ends_in_word, bare)))


def _ends_in_word(text: str) -> bool:
    """Whether what stands in a unit's place has no meaning, so that it may be one."""
    part = re.search(r"(?:,|[(\[])\s*([^,()\[\]]+?)\s*[)\]]?$", text)
    return bool(part and not is_unit(part[1]) and _unlisted(text, part[1], vocabulary().meanings))


def _is_caption(line: list[str], lowest: list[str], columns: range) -> bool:
    over = [column for column in columns if line[column]]
    heard = frozenset(("reference", "nominal", "applied"))
    is_spanning = len({line[column] for column in over[1:]}) == 1 < len(over) - 1
    of_errors = is_spanning and any(word.meanings for word in vocabulary().words(line[over[-1]], frozenset(("error",))))
    return of_errors and any(word.meanings for c in over for word in vocabulary().words(lowest[c], heard))


def _counted(cells: list[str]) -> list[str]:
    """The row with 1, 2, 3 where columns of one name are told apart by I, II, III or A, B, C."""
    ends = [_MARKED.fullmatch(cell) for cell in cells]
    found = list(cells)
    for name in {end[1] for end in ends if end}:
        alike = [(place, end) for place, end in enumerate(ends) if end and end[1] == name]
        for start, sequence in product(range(len(alike) - 1), _SEQUENCES):
            run = list(takewhile(lambda both: both[0][1][2] == both[1], zip(alike[start:], sequence, strict=False)))
            places = [place for (place, _end), _mark in run]
            is_close = name or places == list(range(alike[start][0], alike[start][0] + len(run)))
            if len(run) > 1 and is_close and not vocabulary().means(cells[places[0]], "sample-A"):
                for number, ((place, end), _mark) in enumerate(run, 1):
                    found[place] = f"{name}{number}{end[3] or ''}"
    return found


@lru_cache(maxsize=4096)
def _line(
    text: str, under: bool, heard: Meanings, series: tuple[tuple[str, str], ...], listed_only: bool, _stamp: object
) -> Line:
    """`under` says that another line stands above this one."""
    name, unit, said = _without_unit(text, under, heard)
    if listed_only and unit and not is_unit(unit):
        name, unit = text, ""
    keys = dict(series)
    words = list(vocabulary().words(name, heard | {FILLER, *keys}))
    words = [word for word in words if not (word.text in ("min", "мин") and name[: word.start].endswith("/"))]
    way = next((word for word in words if word.meanings & keys.keys()), None)
    if way:
        name = _cut(name, *(word for word in words if word.meanings & {*keys, "direction"}))
        words = list(vocabulary().words(name, heard | {FILLER}))
    # 20 in “20 °C” or “10 bar” is a label, and no repeat's number.
    digits = next(
        (w for w in reversed(words) if w.text.isdecimal() and len(w.text) < 3 and not _before_unit(name, w)), None
    )
    before = [word for word in words if digits and word.end <= digits.start and word.meanings != {"number"}]
    if len(before) > 1 and len(before[-1].text) == 1 and "repeat" not in before[-1].meanings:
        before.pop()  # “Channel T1”
    after = [word for word in words if digits and word.start >= digits.end and "position" in word.meanings]
    return Line(
        name,
        _cut(name, digits) if digits else name,
        tuple(word for word in (*_lettered(name, words), *said) if word is not digits and word.meanings != {FILLER}),
        unit,
        keys[min(way.meanings & keys.keys())] if way else "",
        int(digits.text) if digits else None,
        (before or after)[-1].meanings if before or after else frozenset(),
    )


def _lettered(text: str, words: list[Word]) -> list[Word]:
    """A capital at the end is a label, as in “Sample A”, and no article."""
    last = words[-1] if words else None
    if last and last.meanings == {FILLER} and len(last.text) == 1 and text[last.start : last.end].isupper():
        return [*words[:-1], replace(last, meanings=frozenset())]
    return words


def _before_unit(text: str, word: Word) -> bool:
    return is_unit(text[word.end :].strip(" )"))


def _cut(text: str, *words: Word) -> str:
    for word in reversed(words):
        text = f"{text[: word.start]} {text[word.end :]}"
    return " ".join(re.sub(r"\(\s*\)", " ", text).split()).strip(" ,_-.")


def _without_unit(text: str, under: bool, heard: Meanings) -> tuple[str, str, tuple[Word, ...]]:
    """The name, the unit, and the words that stood with the unit, as “of the span” does with %."""
    brackets = [part.strip() for part in _BRACKETED.findall(text)]
    opening, *others = (part.strip() for part in re.split(r"[,;](?!\d)|\s/\s", _BRACKETED.sub(" ", text)))
    for part in reversed([*[opening] * (under or opening in _RELATIVE), *others, *brackets]):
        bare = part.lstrip("±+/- ").removeprefix("in ").removeprefix("в ")
        relative = next((sign for sign in _RELATIVE if bare.startswith(sign)), "") if not is_unit(bare) else ""
        if is_unit(bare) or relative:
            start = text.rindex(part) if part in text else len(text)
            name = re.sub(
                r"[(\[]\s*[)\]]|\s*[,;/]\s*$|^\s*[,;]", "", f"{text[:start]}{text[start + len(part) :]}".strip()
            )
            said = vocabulary().words(bare, heard | {FILLER}) if relative else ()
            return (
                name.strip(" ,;"),
                relative or bare,
                tuple(word for word in said if word.text != "%" or word.meanings),
            )
    if is_unit(opening) and len(opening) > 1 and not (others or brackets):
        return "", opening, ()
    name, _space, compound = text.rpartition(" ")
    if name and _is_compound(compound) and not _ends_in_a_size(name):
        return re.sub(r"\s(?:in|в|en)$", "", name).strip(" ,±"), compound, ()
    last = _LAST_WORD.fullmatch(text)
    if (
        last
        and is_unit(last[3])
        and (last[2] == "_" or not _ends_in_a_size(last[1]))
        and not vocabulary().means(last[3], *heard)
    ):
        # A lone letter after a name is more often a label (“Gauge A”, “u_S”, “S/N”) than a unit.
        plain = len(last[3]) > 1 or last[3] == "%" or (last[2].strip() not in ("", "/") and len(last[1]) > 2)
        if plain and len(last[1]) > (last[2] == "_"):
            return last[1].strip(" ,±"), last[3], ()
    if "%" in text and not re.search(r"\d\s*%", text):
        return text, "%", ()
    return next(
        (found for part in reversed([*others, *brackets]) if (found := _unlisted(text, part, heard))), (text, "", ())
    )


def _is_compound(text: str) -> bool:
    """Such as mg/L. In m/kg and t/°C, a quantity's symbol stands over its unit."""
    top, slash, bottom = text.partition("/")
    is_symbol = len(top) == 1 and top.isascii() and top not in "gNW"
    is_rate = top in ("L", "l", "m") and bottom in ("s", "min", "h")
    return bool(slash) and is_unit(text) and (is_rate or not is_symbol)


def _ends_in_a_size(name: str) -> bool:
    """The figure of “Flow, run 1 L/min” only counts."""
    last = name.rstrip("0123456789").split()[-1:]
    is_counted = any(vocabulary().means(own, "repeat") for own in (name.rstrip("0123456789"), *last))
    return name[-1].isdecimal() and not is_counted


def _unlisted(text: str, part: str, heard: Meanings) -> tuple[str, str, tuple[Word, ...]] | None:
    """Short words after a comma or in brackets, with no meaning and no number, are a unit that is not on the list."""
    words = vocabulary().words(part, heard | {"up", "down", "state", "repeat", "number"})
    if (
        not 1 < len(part) <= 14
        or re.search(r"(?<![\w^])\d|=|_", part)
        or any(word.meanings for word in words)
        or not words
    ):
        return None
    name = re.sub(rf"[(\[,;]\s*{re.escape(part)}\s*[)\]]?", "", text).strip()
    return (name, part, ()) if name and name != text else None
