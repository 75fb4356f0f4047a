"""Works out what a sheet's headers mean.

A header must be understood as a whole: one that merely contains “error” might be the standard's error.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from engine.files.sheets.layout import Role
from engine.files.sheets.units import is_unit, split_unit
from engine.i18n import in_every_language
from engine.table import Column, Kind, Schema

_REPEAT = re.compile(r"(?:(?:run|cycle|repeat|trial|series|no|№|цикл|серия|повтор|опыт) ?)?(?<!\d)\d{1,2}$")
_INDEX = re.compile(r"|(№|no|n|nr|num|number|номер)( ?п ?п)?|index|row|step|point|точка|id")
_ONE_REPEAT = re.compile(r"(rep|repeat|replicate|x|no|№|повтор\w*|параллель\w*|определение)?\W*\d{1,2}")
_NOISE = re.compile(r"[\s_.:#*±/\-]+")


@dataclass(frozen=True)
class Header:
    text: str  # as written, without its unit
    name: str  # in lower case, without its unit, series and repeat number
    unit: str = ""
    series: str = ""
    numbered: bool = False
    whole: str = ""
    top: str = ""  # its first line, where it has several
    under: str = ""  # the line under that


def parse_header(lines: list[str], schema: Schema) -> Header:
    parts = [(index > 0, part) for line in lines for index, part in enumerate(split_unit(line)) if part]
    unit, series, numbered, words, texts = "", "", False, [], []
    for position, (set_off, part) in enumerate(parts):
        name = _NOISE.sub(" ", part.casefold().replace("ё", "е")).strip()
        name, found = _without_series(name, schema)
        series = found or series
        unnumbered = _REPEAT.sub("", name).strip()
        known = is_unit(part) and position > 0
        if not unit and (known or (set_off and not found and unnumbered and _could_be_unit(part, schema))):
            unit = part
            continue
        numbered |= unnumbered != name
        words.append(unnumbered)
        texts.append(part)
    return Header(
        " ".join(texts),
        " ".join(filter(None, words)),
        unit,
        series,
        numbered,
        " ".join(lines),
        lines[0] if len(lines) > 1 else "",
        lines[1] if len(lines) > 1 else "",
    )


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
        wanted in (header.whole.casefold(), header.text.casefold()) or (column.repeats and wanted == header.name)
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
            if any(column.key in (role.key, role.header_is) for role in roles.values()):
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
    taken = {key for role in roles.values() for key in (role.key, role.header_is)}
    free = [column.key for column in schema.columns if column.in_turn and column.key not in taken]
    if free and len({headers[index].top for index in plain}) > 1:
        roles |= dict.fromkeys(plain, Role(schema.reading, header_is=free[0]))
    if grouped:
        kind = parse_header([headers[grouped[0]].top.rpartition(" ")[0]], schema)  # “Sample” of “Sample A”
        labels = [c for c in schema.columns if c.kind is Kind.LABEL and c.key not in taken]
        named = [c.key for c in labels if _claims(kind, c, schema) or _may_claim(kind, c, schema)]
        roles |= dict.fromkeys(grouped, Role(schema.reading, header_is=next(iter(named + free), "")))
    return dict(sorted(roles.items()))


def _grouped_repeats(headers: list[Header], schema: Schema) -> list[int]:
    """The columns “Rep 1” and “Rep 2” under each of several headings."""
    found = [n for n, header in enumerate(headers) if _ONE_REPEAT.fullmatch(split_unit(header.under)[0].casefold())]
    return found if schema.guess_reading and 1 < len({headers[n].top for n in found}) < len(found) else []


def rivals(headers: list[Header], roles: dict[int, Role], schema: Schema) -> list[int]:
    """Columns that claim one role without being its numbered repeats, so that the user must choose."""
    by_role: dict[Role, list[int]] = defaultdict(list)
    for index, role in roles.items():
        if not role.header_is:
            by_role[role].append(index)
    for indices in by_role.values():
        names = {headers[index].name for index in indices}
        # “Gauge 1” and “Gauge 2” are two instruments, and not two readings of one.
        instruments = any(re.search(r"instrument|gauge|device|dut|прибор|\bси\b", name) for name in names)
        groups = (
            schema[roles[indices[0]].key].numbered_names
            and not roles[indices[0]].series
            and len({headers[index].top for index in indices}) > 1
        )
        if len(indices) > 1 and (len(names) > 1 or instruments or groups):
            return indices
    return []


def is_index(header: Header) -> bool:
    """Whether a column only numbers the rows."""
    return bool(header.text and _INDEX.fullmatch(header.name))


def is_understood(text: str, schema: Schema) -> bool:
    """Whether a cell could be the lower line of a header."""
    header = parse_header([text.strip("()[]")], schema)
    return not header.name or is_unit(header.text) or bool(assign([header], schema))
