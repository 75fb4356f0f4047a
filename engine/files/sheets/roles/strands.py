"""How a table's columns fit together: a wide sheet's series and repeats each become rows of their own."""

from collections import defaultdict
from dataclasses import replace

from engine.files.sheets.evidence.families import Tag, tags_of
from engine.files.sheets.evidence.headers import Header
from engine.files.sheets.evidence.profiles import named
from engine.files.sheets.evidence.senses import NAMING, OWN_WORDS
from engine.files.sheets.roles.layout import UNIT, Roles
from engine.files.sheets.sheet import Sheet
from engine.frozen import frozen
from engine.i18n import N_, _, in_quotes
from engine.study.across import worded
from engine.study.table import Schema
from engine.text.vocabulary import without_serial_words

JOINED = "group"  # several columns may fill this one
FURTHER_LIMITS = ("spread_limit", "deviation_limit", "hysteresis_limit")  # which may be mistaken for a second MPE
# To drop one of them would leave a limit unchecked.
_TWO_MPES = N_("Columns {columns} are all “{title}”. If one is a limit on something else, say which: {roles}.")


class Obstacle(Exception):
    """Why nothing can be imported with a plan."""


@frozen
class Strand:
    """One row of the table for each row of the sheet."""

    columns: dict[str, int]
    constants: dict[str, str]
    twin: bool = False  # nothing but its place tells it from another that has a reference of its own


def strands_of(sheet: Sheet, headers: dict[int, Header], roles: Roles, schema: Schema) -> list[Strand]:
    by_key: dict[str, list[int]] = defaultdict(list)
    for column, role in sorted(roles.items()):
        if role.key and (role.key != UNIT.key or not schema.measured) and not (role.key == JOINED and JOINED in by_key):
            by_key[role.key].append(column)
    leading = [key for key in (*schema.measured, *["reference"] * schema.compares) if key in by_key]
    lead = max(leading, key=lambda key: len(by_key[key]), default="")
    tags = {
        c: tag
        for columns in by_key.values()
        for c, tag in zip(columns, _tags(columns, headers, roles, schema), strict=True)
    }
    heads = by_key.get(lead, [])

    def refuse(text: str, columns: list[int], key: str) -> Obstacle:
        names, others = named(sheet, headers, columns), _other_limits(sheet, columns[-1], schema)
        text = worded(text, across=sheet.across)
        return Obstacle(text.format(columns=names, title=_(schema[key].title), roles=others))

    keep_one = N_("Columns {columns} are all “{title}”. Keep one of them.")
    if (len(heads) > 1 and not schema[lead].repeats) or (
        lead == "reference" and len({tags[c] for c in heads}) < len(heads)
    ):
        raise refuse(keep_one, heads, lead)
    pooled = [column for column in heads if not roles[column].header_is]
    if 1 < len({tags[column].label for column in pooled}) < len({(tags[c].label, tags[c].repeat) for c in pooled}):
        text = N_(
            "Columns {columns} stand under different headings, and would be pooled as repeats. "
            "Read each heading as a label."
        )
        raise refuse(text, pooled, lead)

    chosen: list[dict[str, int]] = [{lead: column} for column in heads] or [{}]
    for key, columns in by_key.items():
        if key != lead:
            partners = _partners([tags[head] for head in heads] or [Tag()], heads, columns, tags)
            if set(partners) - {None} != set(columns):
                is_limit = schema.compares and key.startswith("mpe")
                raise refuse(_TWO_MPES if is_limit else keep_one, columns, key)
            for own, partner in zip(chosen, partners, strict=True):
                own |= {} if partner is None else {key: partner}
    strands = []
    for own in chosen:
        series = next((roles[column].series for column in own.values() if roles[column].series), "")
        constants = {schema.series: series} if series else {}
        for column in own.values():
            if label := roles[column].header_is:
                constants[label] = tags[column].label or headers[column].text or sheet.column_name(column)
        for key in constants.keys() & own.keys() - {JOINED}:
            text = N_("Column {columns} gives “{title}” for the whole row, but other columns give it for one series.")
            raise refuse(text, [own[key]], key)
        twin = (
            schema.compares
            and sum(tags[head] == tags[own[lead]] for head in heads) > 1
            and len(by_key["reference"]) > 1
            if lead
            else False
        )
        strands.append(Strand(own, constants, twin))
    serials = {name: without_serial_words(name) for own in strands if (name := own.constants.get("serial"))}
    for strand in strands if len(set(serials.values())) == len(serials) else ():
        strand.constants.update({"serial": serials[name]} if (name := strand.constants.get("serial")) else {})
    order = {tuple(strand.constants.items()): None for strand in strands}
    return sorted(strands, key=lambda strand: list(order).index(tuple(strand.constants.items())))


def _other_limits(sheet: Sheet, column: int, schema: Schema) -> str:
    """The roles that a second MPE may have, each with its option."""
    keys, name = filter(schema.has, FURTHER_LIMITS), sheet.column_name(column)
    return _(", or ").join(f"{in_quotes(_(schema[key].title))} (--column {key}={name})" for key in keys)


def _tags(columns: list[int], headers: dict[int, Header], roles: Roles, schema: Schema) -> list[Tag]:
    own = [headers[column] for column in columns]
    labelled = any(roles[column].header_is for column in columns)
    if schema.compares:
        tags = tags_of(own, OWN_WORDS, NAMING)
    else:
        tags = tags_of(own, ("repeat",), schema.label_meanings, lenient=not labelled)
    if labelled and not all(tag.label for tag in tags):  # the user has made labels of headers that count
        tags = tags_of(own, (), (), counting=False)
    return [
        replace(tag, series=roles[column].series or (tag.series if not schema[roles[column].key].repeats else ""))
        for column, tag in zip(columns, tags, strict=True)
    ]


def _partners(wanted: list[Tag], heads: list[int], columns: list[int], tags: dict[int, Tag]) -> list[int | None]:
    """For each leading column, the one of these that belongs with it: by its tag, or else by its place."""
    fitting = [tuple(column for column in columns if tags[column].fits(tag)) for tag in wanted]
    if len(columns) > 1 and not all(fitting) and not any(tags[column].series for column in columns):
        fitting = [tuple(columns)] * len(wanted)
    found: list[int | None] = []
    for index, own in enumerate(fitting):
        peers = [place for place, other in enumerate(fitting) if other == own]
        if len(own) < 2 or len(peers) < len(own):
            found.append(own[0] if own else None)
        elif len(peers) % len(own) == 0:
            found.append(own[peers.index(index) * len(own) // len(peers)])
        else:
            before = [column for column in own if column < heads[index]]
            found.append(
                before[-1] if before and own[0] < heads[0] else next((c for c in own if c > heads[index]), own[-1])
            )
    return found
