"""Conditions that a sheet names otherwise than the programme. Renaming them is noted, and edits no reading."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import product

from engine.document.cautions import Caution, Fix
from engine.i18n import _, in_quotes, listing
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.conditions import figure_of, folded, number_in
from engine.procedures.conformity.study import ConformityStudy
from engine.study.remarks import Remark
from engine.study.table import Source, Table
from engine.text.vocabulary import vocabulary

RENAMED = "condition-renamed"
_ARROW, _KEY = " → ", columns.CONDITION.key


def _lacking(table: Table, other: Table) -> list[str]:
    """The conditions of the one that the other does not have."""
    known = set(map(folded, set(other.column(_KEY))))
    return [name for name in dict.fromkeys(table.column(_KEY)) if name and folded(name) not in known]


def _words(name: str) -> set[str]:
    return set(re.findall(r"\w+", name.casefold()))


def _may_be(old: str, new: str) -> bool:
    """Another number, or another sign of a unit after it, is another condition."""
    units = {own[1] for own in map(figure_of, (old, new)) if own and not own[1].isalpha()} - {""}
    return len({number_in(old), number_in(new)} - {None}) < 2 and len(units) < 2


def _bare_figure(name: str) -> tuple[Decimal, str] | None:
    """Of a name such as “Reading at +20 °C”. Any other word, as in “20 °C after damp heat”, may tell it apart."""
    if (own := figure_of(name)) is None or not own[1]:
        return None
    is_bare = vocabulary().means(f"reading {own[2]}", "indication", "value", "error", "temperature")
    return own[:2] if is_bare else None


def _by_figure(table: Table, plan: Table) -> dict[str, str]:
    """Where one name of the sheet and one of the programme, and no other of either, hold a figure."""

    def single(own: Table) -> dict[tuple[Decimal, str], str]:
        names = {name: figure[:2] for name in set(own.column(_KEY)) if (figure := figure_of(name))}
        counts = Counter(names.values())
        return {figure: name for name, figure in names.items() if counts[figure] == 1 and _bare_figure(name)}

    found, planned = single(table), single(plan)
    names = {old: planned[figure] for figure, old in found.items() if figure in planned}
    return {old: names[old] for old in _lacking(table, plan) if old in names}


def _proposed(unknown: list[str], wanted: list[str]) -> dict[str, str]:
    """By their number, by the words that they share, and then by their order."""
    pairs = sorted(
        (number_in(old) != number_in(new), -len(_words(old) & _words(new)), abs(i - j), i, old, new)
        for (i, old), (j, new) in product(enumerate(unknown), enumerate(wanted))
        if _may_be(old, new)
    )
    found: dict[str, str] = {}
    for *_rank, old, new in pairs:
        if old not in found and new not in found.values():
            found[old] = new
    return {old: found[old] for old in unknown if old in found}


def renamed(table: Table, source: Source, names: Mapping[str, str]) -> tuple[Table, Source]:
    notes = (Remark(RENAMED, f"{old}{_ARROW}{new}") for old, new in names.items())
    cells = [names.get(name, name) for name in table.column(_KEY)]
    return Table.of({**table.columns, _KEY: cells}), replace(source, notes=(*source.notes, *notes))


def known_names(table: Table, plan: Table, sources: Iterable[Source]) -> dict[str, str]:
    """What the user has already said of this table's conditions in these imports, and what their figures say."""
    said = {note.items for source in sources for note in source.notes if note.code == RENAMED}
    pairs = [
        (old, new) for old, new in product(_lacking(table, plan), _lacking(plan, table)) if old + _ARROW + new in said
    ]
    names = dict(pairs) if len(pairs) == len(dict(pairs)) == len({new for _old, new in pairs}) else {}
    return {old: new for old, new in _by_figure(table, plan).items() if new not in names.values()} | names


def with_renaming(unmet: Caution, run: ConformityStudy) -> Caution:
    """The doubt that planned readings are missing, where they may only have other names."""
    unknown, wanted = _lacking(run.readings, run.plan), _lacking(run.plan, run.readings)
    if not (names := _proposed(unknown[:50], wanted)):
        return unmet

    def fix(title: str, pairs: Mapping[str, str]) -> Fix:
        return Fix(title, dict(zip(("readings", "source"), renamed(run.readings, run.source, pairs), strict=True)))

    fixes = [fix(_("Rename them so"), names)]
    if len(names) == 2 and all(number_in(name) is None for name in names):
        fixes.append(fix(_("The other way round"), dict(zip(names, reversed(names.values()), strict=True))))
    pairs = "; ".join(f"{in_quotes(old)}{_ARROW}{in_quotes(new)}" for old, new in names.items())
    text = _("The conditions are not named as in the programme. They may be these: {pairs}.").format(pairs=pairs)
    if rest := [in_quotes(name) for name in wanted if name not in names.values()]:
        text += " " + _("There are no readings under: {names}.").format(names=listing(rest, 5))
    advice = _("If they are the same conditions, rename them. That edits no reading.")
    return replace(unmet, text=text, advice=advice, fixes=tuple(fixes))
