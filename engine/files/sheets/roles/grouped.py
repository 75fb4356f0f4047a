"""The roles of the columns of a budget, or of readings in groups, as every experiment has them."""

from collections import defaultdict
from collections.abc import Callable
from statistics import fmean, pstdev

from engine.files.sheets.evidence.arithmetic import follows, is_mean_of
from engine.files.sheets.evidence.families import Tag, tags_of
from engine.files.sheets.evidence.profiles import Profile, Profiles, filled_down
from engine.files.sheets.numbers import counts
from engine.files.sheets.roles.draft import Draft, is_titled
from engine.files.sheets.roles.layout import IGNORED, Answer, Findings, Role, Roles, has_required
from engine.i18n import N_, _
from engine.study.table import Column, Kind

_BESIDES = ("number", "value")


def grouped_findings(table: Profiles, said: Roles) -> Findings:
    return _Finder(table, said).run()


def _is_named(profile: Profile, column: Column) -> bool:
    header, wanted = profile.header, " ".join(column.exactly.casefold().split())
    unnumbered = " ".join(line.unnumbered for line in header.lines if line.unnumbered)
    return bool(wanted) and wanted in map(str.casefold, (header.whole, header.text, unnumbered * column.repeats))


def _claims(profile: Profile, column: Column) -> bool:
    header = profile.header
    if column.exactly:
        return False
    if column.numbered and header.numbers and header.text:
        allowed = {*column.numbered.split(), *column.words.split(), "number"}
        if all(word.meanings & allowed or len(word.text) == 1 for word in header.lines[-1].words or header.words):
            return True
    return header.only(column.words.split(), _BESIDES) or header.text in column.symbols or is_titled(profile, column)


def _may_claim(profile: Profile, column: Column) -> bool:
    return profile.header.only(column.loose.split(), _BESIDES)


class _Finder:
    def __init__(self, table: Profiles, said: Roles) -> None:
        self.table, self.schema, self.draft = table, table.schema, Draft(table, said)
        self.labels = [column for column in self.schema.columns if column.kind is Kind.LABEL]

    def run(self) -> Findings:
        draft = self.draft
        draft.take_kin()
        wide = self._wide() if self.schema.guess_reading and not draft.has(self.schema.reading) else []
        for claims in (_is_named, _claims, _may_claim):
            self._assign(claims, [] if claims is _is_named else wide)
        draft.understood = len(draft.roles) + len(wide)
        if not self.schema.has("unit"):
            draft.take_units()
        if self.schema.measured and not any(role.key == self.schema.reading for role in draft.said.values()):
            self._readings(wide)
        if self.schema.measured:
            self._labels_by_shape()
        for key in dict.fromkeys(role.key for column, role in draft.roles.items() if column not in draft.said):
            if self.schema.has(key) and not self.schema[key].repeats and len(rivals := draft.holding(key)) > 1:
                for own in rivals:
                    del draft.roles[own.index]
                draft.ask_which(key, [[own] for own in rivals])
        self._the_rest()
        return draft.findings()

    def _wide(self) -> list[Profile]:
        """Columns of numbers that are headed by the labels of their groups: Day 1, Day 2."""
        numeric = [own for own in self.draft.free() if own.is_numeric]
        found = [own for own in numeric if own.header.series]
        for column in self.labels:
            meanings = set(f"{column.words} {column.loose}".split())
            headed: dict[str, list[Profile]] = defaultdict(list)
            for own in numeric:
                line = next(
                    (line for line in own.header.lines if line.words and line.words[0].meanings & meanings), None
                )
                if line and (line.number is not None or any(not word.meanings for word in line.words)):
                    headed[line.words[0].text].append(own)
            found += [own for alike in headed.values() if len(alike) > 1 for own in alike if own not in found]
        return sorted(found, key=lambda own: own.index)

    def _assign(self, claims: Callable[[Profile, Column], bool], wide: list[Profile]) -> None:
        draft = self.draft
        readings = [
            column for column in self.schema.columns if column.numbered
        ]  # “Analysis 1” is one, “Analysis” a label
        for column in (*readings, *self.schema.columns):
            if not draft.has(column.key):
                claimed = [own for own in draft.free(filled=False) if own not in wide and claims(own, column)]
                claimed = [own for own in claimed if own.filled] or claimed[:1]
                draft.give(claimed[:1] if column.in_turn or column.kind is Kind.TEXT else claimed, column.key)
                if (
                    claims is _may_claim
                    and claimed
                    and column.kind is Kind.NUMBER
                    and column.symbols
                    and not self.schema.guess_reading
                ):
                    draft.note("read-as", claimed, column.key)

    def _spare(self) -> list[Profile]:
        """Numbers that may be readings: no counts, codes or statistics."""
        found = [
            own
            for own in self.draft.free()
            if own.is_numeric
            and not own.header.has("mean", "scatter", "total", "date")
            and not own.header.only(["number"])
        ]
        varied = [own for own in found if not _is_code(own)]
        return varied or found

    def _missing(self) -> list[Column]:
        """The labels that are still needed, of the way of reading that has the readings."""
        needed = next((keys for keys in self.schema.required if self.schema.reading in keys), ())
        return [column for column in self.labels if column.key in needed and not self.draft.has(column.key)]

    def _readings(self, wide: list[Profile]) -> None:
        draft, key = self.draft, self.schema.reading
        read = draft.holding(key)
        numbering = [own for own in read if _is_code(own) and not own.header.numbers and counts(own.filled)]
        if 0 < len(numbering) < len(read):  # “Analysis” beside “Value”
            for own in numbering:
                del draft.roles[own.index]
                draft.counters.add(own.index)
            if self.schema.has("repeat") and not draft.has("repeat"):
                draft.counters.discard(numbering[0].index)
                draft.give(numbering[:1], "repeat")
            read = draft.holding(key)
        counting = len(read) == 1 and counts(read[0].filled) and not self.schema[key].exactly
        if wide and not self.schema[key].exactly:
            read = sorted({*wide, *(own for own in read if own.header.numbers)}, key=lambda own: own.index)
        elif self.schema.guess_reading and (counting or not any(map(draft.has, self.schema.measured))):
            # Readings are often headed by what was measured, and “Reading” may then head their numbers.
            spare = self._spare()
            ends = spare[:1] + spare[-3:]  # where a mean stands
            spare = [own for own in spare if not (own in ends and is_mean_of(own, [o for o in spare if o is not own]))]
            if counting and spare:
                draft.counters.add(read[0].index)
                del draft.roles[read[0].index]
            read = spare or read
        if read:
            self._spread(read)

    def _spread(self, read: list[Profile]) -> None:
        """Several columns of readings are repeats, or each belongs to the group that its header names."""
        draft, key = self.draft, self.schema.reading
        for own in read:
            draft.roles.pop(own.index, None)
        tags = self._tags(read, lenient=bool(draft.holding(*(column.key for column in self.labels))))
        missing = self._missing()
        is_matrix = len(missing) == 1 and not missing[0].choices and len(read) > 1
        if is_matrix and not any(tag.label or tag.series for tag in tags) and not any(o.header.words for o in read):
            spare = [own for own in draft.free() if own not in read and (not own.is_numeric or _is_code(own))]
            if not spare and draft.holding(*(column.key for column in self.labels)):
                draft.give(read, key, missing[0].key)  # A, B, C can only be the label that the table lacks
                draft.note("read-as", read, missing[0].key)
                return
        if len({tag.label for tag in tags}) == 1 and len(set(tags)) == len(tags):
            draft.give(read, key)
            if len(read) > 1 and not any(tag.series for tag in tags) and _differ_widely(read):
                named = self.table.named(*(own.index for own in read))
                answers = [
                    Answer(_("Yes, they are repeats"), {own.index: Role(key) for own in read}),
                    *self._each_alone(read),
                ]
                draft.ask(
                    self.table.worded(N_("Are columns {columns} repeats of one thing?")).format(columns=named),
                    read,
                    answers,
                    draft.remark("unlike-repeats", read),
                )
            return
        # Columns under one merged heading are its repeats.
        is_told = len(set(tags)) == len({own.header.whole for own in read}) > 1
        label = self._label_for(tags, read) if is_told and all(tag.depth == 1 for tag in tags) else None
        if label:
            draft.give(read, key, label.key)
            return
        free = [column for column in self.labels if not draft.has(column.key) and not column.choices]
        answers = [
            Answer(role.title(self.schema), dict.fromkeys((own.index for own in read), role))
            for role in (Role(key), *(Role(key, header_is=column.key) for column in (self._missing() or free)[:2]))
        ]
        text = self.table.worded(N_("Which column is “{title}”?")).format(title=_(self.schema[key].title))
        draft.ask(text, read, [*self._each_alone(read)[:6], *answers])

    def _each_alone(self, read: list[Profile]) -> list[Answer]:
        return [
            Answer(
                _("Only {column}").format(column=self.table.named(own.index)),
                {other.index: Role(self.schema.reading) if other is own else IGNORED for other in read},
            )
            for own in read
        ]

    def _tags(self, read: list[Profile], *, lenient: bool) -> list[Tag]:
        return tags_of([own.header for own in read], ("repeat",), self.schema.label_meanings, lenient=lenient)

    def _label_for(self, tags: list[Tag], read: list[Profile]) -> Column | None:
        """The free label that the headers name, or else one that the table lacks, where the columns are alike."""
        said = frozenset.intersection(*(tag.meanings for tag in tags))
        free = [column for column in self.labels if not self.draft.has(column.key)]
        if named := next((c for c in free if said.intersection(f"{c.words} {c.loose}".split())), None):
            return named
        in_turn = [column for column in self._missing() if column.in_turn] or self._missing()
        has_repeats = all(tag.repeat for tag in tags)
        if has_repeats or (in_turn and all(follows(own, read[0]) for own in read)):
            return next(iter(in_turn + [column for column in free if column.in_turn]), None)
        return None

    def _labels_by_shape(self) -> None:
        """A column of texts whose header is not known is the label that the table lacks, if nothing else could be."""
        draft = self.draft
        if not any(map(draft.has, self.schema.measured)) or has_required(list(draft.roles.values()), self.schema):
            return
        missing = self._missing()
        texts = [
            own
            for own in draft.free()
            if not own.header.has("note", "verdict", "repeat")
            and (not own.is_numeric or _is_code(own) or own.index == self.table.block.left)
        ]
        if len(missing) == 1 and not missing[0].exactly and texts:
            if len(texts) == 1:
                draft.give(texts, missing[0].key)
                draft.note("read-as", texts, missing[0].key)
            else:
                draft.ask_which(missing[0].key, [[own] for own in texts])

    def _the_rest(self) -> None:
        draft = self.draft
        read, labels = draft.holding(*self.schema.measured), draft.holding(*(column.key for column in self.labels))
        groups: dict[object, list[int]] = defaultdict(list)
        for place, key in enumerate(zip(*(filled_down(own.cells) for own in labels), strict=True)):
            groups[key].append(place)
        free = [column for column in self.labels if not draft.has(column.key) and not column.choices]
        is_explicit = any(column.exactly for column in self.labels)  # the user has named the design
        for own in draft.free():
            if own.counts_rows and (not own.header.words or own.header.has("number", "repeat")):
                draft.counters.add(own.index)
            elif own.is_numeric and len(read) > 1 and is_mean_of(own, read):
                draft.derived.add(own.index)
            elif (
                read
                and not is_explicit
                and not own.is_dated
                and not own.header.has("note", "date", "verdict", "repeat")
            ):
                cells = filled_down(own.cells)
                sizes = [(len({cells[place] for place in places}), len(places)) for places in groups.values()]
                sizes = sizes or [(len(set(cells)), len(cells))] * bool(self.labels)
                if (not own.is_numeric or _is_code(own)) and any(1 < distinct < size for distinct, size in sizes):
                    draft.ask_what(own, [Role(column.key) for column in free[:3]], "unread-labels")


def _is_code(profile: Profile) -> bool:
    """Whole numbers that count, or that come back as labels do."""
    whole = all(map(str.isdecimal, profile.filled))
    return (
        whole
        and len(profile.filled) > 2
        and (counts(profile.filled) or 2 * len(set(profile.filled)) <= len(profile.filled))
    )


def _differ_widely(read: list[Profile]) -> bool:
    """Whether the columns' means lie much farther apart than all that varies within a column."""
    columns = [own.present for own in read if len(own.present) > 2]
    means = list(map(fmean, columns))
    return len(columns) > 1 and max(means) - min(means) > 10 * max(map(pstdev, columns)) > 0
