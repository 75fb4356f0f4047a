"""Works out what a sheet's headers mean.

A header must be understood as a whole: one that merely contains “error” might be the standard's error.
"""

import re
from dataclasses import dataclass

from engine.files.sheets.layout import Role, differing_lines, keys_in
from engine.files.sheets.units import is_unit, split_unit
from engine.i18n import in_every_language
from engine.table import Column, Kind, Schema

_REPEAT = re.compile(r"(?:(?:run|cycle|repeat|trial|series|no|№|цикл|серия|повтор|опыт) ?)?(?<!\d)(\d{1,2})$")
_NAMED_REPEAT = re.compile(
    r"(?:rep|replicate|x|reading|measurement|test|weighing|измерение|отсчет|наблюдение|взвешивание)? ?(?:№ ?)?"
    r"(\d{1,2})(?: ?(?:st|nd|rd|th|е|й))?"
)
_INDEX = re.compile(r"|(№|no|n|nr|num|number|номер)( ?п ?п)?|index|row|step|point|точка|id")
_ONE_REPEAT = re.compile(r"(rep|repeat|replicate|x|no|№|повтор\w*|параллель\w*|определение)?\W*\d{1,2}")
_NOISE = re.compile(r"[\s_.:#*±/\-]+")


@dataclass(frozen=True)
class Header:
    text: str  # as written, without its unit
    name: str  # in lower case, without its unit, series and repeat number
    unit: str = ""
    series: str = ""
    number: int | None = None  # of the repeat
    lines: tuple[str, ...] = ()

    @property
    def numbered(self) -> bool:
        return self.number is not None

    @property
    def top(self) -> str:
        """Its first line, where it has several."""
        return self.lines[0] if len(self.lines) > 1 else ""

    @property
    def under(self) -> str:
        return self.lines[1] if len(self.lines) > 1 else ""


def parse_header(lines: list[str], schema: Schema) -> Header:
    parts = [(index > 0, part) for line in lines for index, part in enumerate(split_unit(line)) if part]
    unit, series, number, words, texts = "", "", None, list[str](), []
    for position, (set_off, part) in enumerate(parts):
        name, found = _without_series(_plain(part), schema)
        series = found or series
        if any(words) and not schema.guess_reading and (named := _NAMED_REPEAT.fullmatch(name)):
            name = named[1]  # “Reading 1” under “Indication” adds only its number
        if unit and part == unit:
            continue
        unnumbered = _REPEAT.sub("", name).strip()
        known = is_unit(part) and position > 0
        if not unit and (known or (set_off and not found and unnumbered and _could_be_unit(part, schema))):
            unit = part
            continue
        if repeat := _REPEAT.search(name):
            number = int(repeat[1])
        words.append(unnumbered)
        texts.append(part)
    return Header(" ".join(texts), " ".join(filter(None, words)), unit, series, number, tuple(lines))


def _plain(text: str) -> str:
    return _NOISE.sub(" ", text.casefold().replace("ё", "е")).strip()


def _could_be_unit(text: str, schema: Schema) -> bool:
    """Whether words after a comma or in brackets may be a unit that is not on the list."""
    symbols = {symbol for column in schema.columns for symbol in column.symbols}
    return len(text) <= 14 and not re.search(r"(?<![\w^])\d|=", text) and text not in symbols


def _without_series(name: str, schema: Schema) -> tuple[str, str]:
    for choice in schema[schema.series].choices if schema.series else ():
        if found := re.search(rf"(?<!\w)({choice.words})(?!\w)", name):
            return " ".join((name[: found.start()] + name[found.end() :]).split()), choice.key
    return name, ""


def _named(header: Header, column: Column, schema: Schema) -> bool:
    wanted = " ".join(column.exactly.casefold().split())
    return bool(wanted) and (
        wanted in (" ".join(header.lines).casefold(), header.text.casefold())
        or (column.repeats and wanted == header.name)
    )


def _fits(header: Header, pattern: str, schema: Schema) -> bool:
    lean = " ".join(word for word in header.name.split() if not re.fullmatch(schema.fillers, word))
    return bool(pattern and (re.fullmatch(pattern, header.name) or re.fullmatch(pattern, lean)))


def _claims(header: Header, column: Column, schema: Schema) -> bool:
    if column.exactly:
        return False
    if header.numbered and _fits(header, column.numbered_names, schema):
        return True
    titles = {_NOISE.sub(" ", title.casefold()) for title in in_every_language(column.title)}
    by_title = header.name in titles or (column.in_turn and header.text.casefold() in titles)
    return _fits(header, column.names, schema) or header.text in column.symbols or by_title


def _may_claim(header: Header, column: Column, schema: Schema) -> bool:
    bare_series = column.key == schema.reading and not column.exactly and not header.name and bool(header.series)
    return bare_series or _fits(header, column.loose_names, schema)


def assign(headers: list[Header], schema: Schema) -> dict[int, Role]:
    """The role of each column whose header is understood."""
    roles: dict[int, Role] = {}
    grouped = _grouped_repeats(headers, schema)
    readings = [c for c in schema.columns if c.numbered_names]  # “Analysis 1” is a reading, and “Analysis” a label
    for claims in (_named, _claims, _may_claim):
        for column in (*readings, *schema.columns):
            if column.key in keys_in(roles):
                continue
            claimed = [
                index
                for index, header in enumerate(headers)
                if index not in roles and index not in grouped and claims(header, column, schema)
            ]
            if column.in_turn and claimed:
                alike = [
                    index
                    for index in claimed
                    if headers[index].numbered and headers[index].name == headers[claimed[0]].name
                ]
                if len(alike) > 1 and not any(role.key == schema.reading for role in roles.values()):
                    roles |= dict.fromkeys(alike, Role(schema.reading, header_is=column.key))  # “Day 1”, “Day 2”
                    continue
                claimed = claimed[:1]
            roles |= {index: Role(column.key, headers[index].series if column.repeats else "") for index in claimed}
    # Repeats under several headings, such as “Run 1” and “Run 2”, belong to different groups.
    plain = [index for index, role in roles.items() if role == Role(schema.reading)]
    taken = keys_in(roles)
    free = [column.key for column in schema.columns if column.in_turn and column.key not in taken]
    if free and len({headers[index].top for index in plain}) > 1:
        roles |= dict.fromkeys(plain, Role(schema.reading, header_is=free[0]))
    if grouped:
        key = _label_in(headers[grouped[0]].top, roles, schema) or next(iter(free), "")
        roles |= dict.fromkeys(grouped, Role(schema.reading, header_is=key))
    return dict(sorted(roles.items()))


def _grouped_repeats(headers: list[Header], schema: Schema) -> list[int]:
    """The columns “Rep 1” and “Rep 2” under each of several headings."""
    found = [n for n, header in enumerate(headers) if _ONE_REPEAT.fullmatch(split_unit(header.under)[0].casefold())]
    return found if schema.guess_reading and 1 < len({headers[n].top for n in found}) < len(found) else []


def under_labels(headers: list[Header], roles: dict[int, Role], schema: Schema) -> dict[int, Role]:
    """The roles in which “Level 1” and “Level 2”, under one heading such as “Result”, are labels and not repeats."""
    plain = [index for index, role in roles.items() if role == Role(schema.reading)]
    lines = differing_lines(headers[index].lines for index in plain)
    if not lines or all(is_repeat(line, schema) for line in lines[0]):
        return roles
    key = _label_in(lines[0][0], roles, schema)
    return roles | dict.fromkeys(plain, Role(schema.reading, header_is=key))


def _label_in(heading: str, roles: dict[int, Role], schema: Schema) -> str:
    """The key of the free label column that a heading names, as “Sample A” does the sample's."""
    kind = parse_header([heading.rpartition(" ")[0]], schema)
    taken = keys_in(roles)
    labels = (c for c in schema.columns if c.kind is Kind.LABEL and c.key not in taken)
    return next((c.key for c in labels if _claims(kind, c, schema) or _may_claim(kind, c, schema)), "")


def is_repeat(line: str, schema: Schema) -> bool:
    """Whether a line of a header says no more than which repeat its column holds."""
    header = parse_header([line], schema)
    named = _NAMED_REPEAT.fullmatch(_plain(header.text))
    return not header.name or bool(named) or _claims(header, schema[schema.reading], schema)


def is_index(header: Header) -> bool:
    """Whether a column only numbers the rows."""
    return bool(header.text and _INDEX.fullmatch(header.name))


def is_understood(text: str, schema: Schema) -> bool:
    """Whether a cell could be the lower line of a header."""
    header = parse_header([text.strip("()[]")], schema)
    return not header.name or is_unit(header.text) or bool(assign([header], schema))
