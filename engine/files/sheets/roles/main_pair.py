"""Finds a gauge sheet's reference and indication. It never guesses which is which: words or arithmetic must say."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product

from engine.files.sheets.evidence import arithmetic
from engine.files.sheets.evidence.arithmetic import Derivations, Pairing, brackets, follows, is_mean_error, is_mean_of
from engine.files.sheets.evidence.families import tags_of
from engine.files.sheets.evidence.profiles import Profile
from engine.files.sheets.evidence.senses import MAIN, NAMING, OWN_WORDS, Sense
from engine.files.sheets.evidence.titles import facts_in
from engine.files.sheets.roles.draft import Draft
from engine.files.sheets.roles.layout import IGNORED, Answer, Role
from engine.i18n import N_, _
from engine.text.vocabulary import vocabulary
from engine.units.exact import is_convertible, is_signal

REFERENCE, INDICATION, NOMINAL = "reference", "indication", "nominal"
Family = list[Profile]
_RANKS = (Sense.REFERENCE, Sense.APPLIED, Sense.NOMINAL)


def find_main_pair(draft: Draft, senses: dict[int, Sense], *, at_a_load: bool = False) -> None:
    """At a load that a caption states, only the indications are sought."""
    finder = _Finder(draft, senses)
    finder.at_one_load() if at_a_load else finder.run()


def families_of(profiles: Sequence[Profile]) -> list[Family]:
    """Columns whose headers differ only in a series or a repeat's number belong together."""
    found: dict[object, Family] = defaultdict(list)
    for own in profiles:
        tagged = own.header.series or own.header.numbers
        found[
            tuple(word.text for word in own.header.words if "repeat" not in word.meanings) if tagged else own.index
        ].append(own)
    return list(found.values())


class _Finder:
    def __init__(self, draft: Draft, senses: dict[int, Sense]) -> None:
        self.draft, self.senses, self.table = draft, senses, draft.table

    def run(self) -> None:
        draft = self.draft
        self._set_aside()
        said_references, said_indications = draft.holding(REFERENCE), draft.holding(INDICATION)
        if not said_indications and not self._with(Sense.INDICATION):
            self._find_signal()
        if draft.has("error") and not said_indications:
            draft.give(said_references or self._ranked()[0][:1], REFERENCE)
            return
        if not said_references and not said_indications:
            self._find_standard()
        references, rank = (said_references, Sense.REFERENCE) if said_references else self._ranked()
        indications = said_indications or self._with(Sense.INDICATION)
        draft.understood += len(references) + len(indications)
        if references and indications and not said_references:
            references, rank = self._best_references(references, rank, indications)
        if references and not said_indications:
            indications = self._all_indications(references, indications, rank)
        is_open = references and indications and not (said_references or said_indications)
        if is_open and rank is Sense.NOMINAL and self._may_be_set(references, indications):
            self._ask_which_way(references, indications)
            return
        if indications and not references:
            references = self._partner(indications, REFERENCE, is_sure=True)
        elif references and not indications:
            references, indications = self._from_references(references, rank)
        elif not references:
            references, indications = self._from_numbers()
        self._give(references, indications, said=(bool(said_references), bool(said_indications)))

    def at_one_load(self) -> None:
        self._set_aside()
        said = self.draft.holding(INDICATION)
        indications = said or self._with(Sense.INDICATION)
        self.draft.understood += len(indications) + 1
        self._give([], indications, said=(True, bool(said)))

    def _may_be_set(self, marks: Family, read: Family) -> bool:
        """Whether the set value may be the instrument's, as a torque wrench's is, and the reading the standard's."""
        mark, reading = marks[0].header, read[0].header
        if mark.has("reference") or reading.has("tested") or len(families_of(read)) > 1:
            return False
        if not follows(read[0], marks[0]) or (sign := self._sign(marks, read)) > 0:
            return False
        unknown = {word.text[:4] for word in reading.words if not word.meanings and len(word.text) > 3}
        names_another = not reading.has("instrument") and any(own not in mark.whole.casefold() for own in unknown)
        if _stems(mark.whole, "scale-mark") and (sign < 0 or names_another):
            return True
        if _stems(reading.whole, "adjustable-standard"):
            return True
        of_mark, of_reading = ({w.text[:6] for w in own.words if "instrument" in w.meanings} for own in (mark, reading))
        if of_mark:
            return not of_mark & of_reading
        facts = facts_in(self.table.sheet, [self.table.block.area]) if of_reading else []
        of_standard, of_type = (
            {word.text[:6] for own in facts if own.key == key for word in vocabulary().words(own.text, frozenset())}
            for key in ("standard", "type")
        )
        # Such a thing is the standard, unless the sheet's heading or its type says that it is under test.
        heading = " ".join(self.table.sheet.rows[0][:1]) * (self.table.block.top > 0)
        usual = _stems(reading.text, "often-standard") - _stems(heading, "often-standard")
        return bool((of_reading & of_standard | usual) - of_type)

    def _find_signal(self) -> None:
        """An electrical signal that goes with a quantity of another kind is a sensor's output, and that its input."""
        unknown = self._with(Sense.UNKNOWN, Sense.READING, Sense.TEMPERATURE)
        signals = families_of([own for own in unknown if is_signal(own.unit) and own.header.whole])
        inputs = self._ranked()[0] or [own for own in unknown if own.unit and not is_signal(own.unit)]
        if len(signals) != 1 or len(families_of(inputs)) != 1 or not inputs[0].unit or is_signal(inputs[0].unit):
            return
        if arithmetic.goes_with(signals[0][0], inputs[0]) and not self._followers(inputs):
            self.senses |= {own.index: Sense.INDICATION for own in signals[0]}
            self.senses |= {own.index: Sense.REFERENCE for own in inputs if self.senses[own.index] not in _RANKS}

    def _find_standard(self) -> None:
        """Of two instruments, the one that is not under test is the standard, if the sheet's errors agree."""
        families = families_of(self._with(Sense.INDICATION))
        tested = [family for family in families if family[0].header.has("tested")] or [
            family for family in families if family[0].header.has("indication")
        ]
        if len(families) == 2 and len(tested) == 1 and not self._with(Sense.REFERENCE):
            (other,) = (family for family in families if family not in tested)
            if follows(other[0], tested[0][0]) and self._sign(other, tested[0]) > 0:
                self.senses |= {own.index: Sense.REFERENCE for own in other}

    def _with(self, *senses: Sense) -> Family:
        """A column with a word for a main one is taken for it even if its cells are bad, so that they are named."""
        found = [own for own in self.draft.free(filled=False) if self.senses[own.index] in senses]
        numeric = [own for own in found if own.is_numeric]
        if Sense.UNKNOWN in senses or Sense.READING in senses:
            return numeric + [
                own for own in found if not own.filled and own.header.series and numeric and self._is_own(own)
            ]
        spoilt = [
            own
            for own in found
            if own.present or own.header.only(["indication", "reference", "tested"], ["value", "instrument"])
        ]
        planned = [own for own in found if not own.filled and own.header.series and self._is_own(own)]
        return (
            sorted(numeric + planned, key=lambda own: own.index)
            if numeric
            else [own for own in spoilt if self._is_own(own)]
        )

    def _is_own(self, profile: Profile) -> bool:
        """Whether an empty column has a heading of its own, and is not only covered by its neighbour's."""
        header = self.table.block.header
        lowest = max((row for row, text in zip(header, profile.header.written, strict=True) if text), default=None)
        return bool(profile.filled) or (lowest is not None and bool(self.table.sheet.cell(lowest, profile.index)))

    def _ranked(self) -> tuple[Family, Sense]:
        return next(((found, rank) for rank in _RANKS if (found := self._with(rank))), ([], Sense.UNKNOWN))

    def _set_aside(self) -> None:
        """Limits of the reading and means follow the reference as an indication does."""
        draft = self.draft
        open_ones = [
            own for own in draft.free() if own.is_numeric and self.senses[own.index] in (Sense.UNKNOWN, Sense.EXTREME)
        ]
        middles = [
            own
            for own in self.table.all.values()
            if own.is_numeric and self.senses[own.index] in (*_RANKS, Sense.UNKNOWN)
        ]
        for (low, high), middle in product(combinations(open_ones[:8], 2), middles[:6]):
            low, high = sorted((low, high), key=lambda own: sum(own.present))
            unused = not any(draft.has(key) for key in ("reading_lower", "reading_upper")) and middle not in (low, high)
            if unused and sum(low.present) < sum(high.present) and brackets(low, middle, high):
                draft.give([low], "reading_lower")
                draft.give([high], "reading_upper")
        main = [
            own
            for own in self.table.all.values()
            if own.is_numeric and self.senses[own.index] in (*MAIN, Sense.UNKNOWN)
        ]
        repeats = [
            family for family in families_of([own for own in main if not own.header.has("mean")]) if len(family) > 1
        ]
        corrections = [own for own in draft.free() if self.senses[own.index] is Sense.CORRECTION and own.is_numeric]
        for own, family, correction in product(main, repeats, corrections):
            is_standards = self.senses[family[0].index] is Sense.REFERENCE and own in draft.free()
            if is_standards and arithmetic.is_corrected_mean(own, family, correction):
                draft.derived.add(own.index)
        for own in (own for own in main if own in draft.free()):
            groups = [
                alike
                for family in repeats
                if own not in family
                for alike in (family, *([o for o in family if o.header.series == way] for way in ("up", "down")))
            ]
            named = own.header.has("mean") and any(follows(own, group[0]) for group in groups if len(group) > 1)
            sides = {self.senses[group[0].index] in _RANKS for group in groups if group}
            is_other = self.senses[own.index] in (*_RANKS, Sense.INDICATION) and sides == {
                self.senses[own.index] not in _RANKS
            }
            # A mean of no columns is one of rows: of a point's repeats, which stand under one another.
            named = named or (
                own.header.has("mean")
                and self.senses[own.index] not in _RANKS
                and len(set(own.filled)) * 2 <= len(own.cells)
                and any(self.senses[o.index] is Sense.INDICATION and not o.header.has("mean") for o in main)
            )
            if self.senses[own.index] is Sense.UNKNOWN and 2 * len(set(own.filled)) <= len(own.cells):
                named = named or any(arithmetic.is_mean_of_rows(own, other) for other in main if other is not own)
            is_open = (
                not own.header.numbers and self.senses[own.index] not in _RANKS[1:]
            )  # a mark is a mean only by chance
            if not is_other and (named or (is_open and any(is_mean_of(own, group) for group in groups))):
                draft.derived.add(own.index)
                draft.checked.update([own.index] * named)

    def _best_references(self, references: Family, rank: Sense, indications: Family) -> tuple[Family, Sense]:
        """Of the columns with a reference's word, those that the indication follows."""
        actual = [own for own in self._with(Sense.ACTUAL) if follows(own, indications[0])]
        if actual and rank is not Sense.REFERENCE:
            return actual, Sense.REFERENCE
        if rank is not Sense.REFERENCE and self._with(Sense.ERROR) and not self._sign(references, indications):
            # The errors are not from the nominal values, so another column holds the true ones.
            unknown = [family for family in self._followers(indications) if family[0] not in references]
            proven = [family for family in unknown if self._sign(family, indications) > 0]
            if len(proven) == 1 and self.senses[proven[0][0].index] is Sense.UNKNOWN:
                self.draft.note("read-as", proven[0], REFERENCE)
                return proven[0], Sense.REFERENCE
        for own_rank in _RANKS[_RANKS.index(rank) :]:
            if near := [
                own
                for own in self._with(own_rank)
                if not own.filled or any(follows(own, other) for other in indications)
            ]:
                return near, own_rank
        if references[0].like(indications[0]) is None and self._followers(indications):
            return [], Sense.UNKNOWN  # its word was a coincidence
        return references, rank

    def _all_indications(self, references: Family, named: Family, rank: Sense) -> Family:
        def is_near(own: Profile) -> bool:
            return not own.filled or any(follows(own, other) for other in references)

        tagged = [
            own for own in self._with(Sense.READING) if (own.header.series or own.header.numbers) and is_near(own)
        ]
        if named and not any(own.filled and is_near(own) for own in named) and any(own.filled for own in tagged):
            return tagged
        is_tagged = any(own.header.series or own.header.numbers for own in named)
        # A series or a repeat that has gone wrong still counts. A meter's initial and final readings do not.
        near = [
            own
            for family in families_of(named)
            for own in family
            if any(map(is_near, family)) or _is_faulty(own, references[0])
        ]
        return sorted((near or named) + tagged * is_tagged, key=lambda own: own.index) if named else []

    def _followers(self, known: Family) -> list[Family]:
        open_senses = (Sense.READING, Sense.ACTUAL, Sense.UNKNOWN, Sense.TEMPERATURE, Sense.AMBIENT)
        found = families_of([own for own in self._with(*open_senses) if own not in known])
        return [family for family in found if any(follows(own, other) for own in family for other in known)]

    def _partner(self, known: Family, key: str, *, is_sure: bool) -> Family:
        """The columns that follow the known ones. Unless the known word `is_sure`, arithmetic must agree."""
        families = self._followers(known) or [
            family for family in families_of(self._with(Sense.READING, Sense.ACTUAL)) if family[0] not in known
        ]
        if len(families) > 1:
            proven = [
                family
                for family in families
                if self._sign(*((family, known) if key == REFERENCE else (known, family))) > 0
            ]
            plain = [family for family in families if self.senses[family[0].index] is Sense.READING]
            families = proven if len(proven) == 1 else plain if len(plain) == 1 < len(plain[0]) else families
        if len(families) > 1:
            self._ask_among(key, families, known)
            return []
        if families and is_sure and self.senses[families[0][0].index] not in (Sense.READING, Sense.ACTUAL):
            self.draft.note("read-as", families[0], key)
        return families[0] if families else []

    def _from_references(self, references: Family, rank: Sense) -> tuple[Family, Family]:
        found = self._partner(references, INDICATION, is_sure=rank is Sense.REFERENCE)
        if not found and rank is Sense.REFERENCE and not self.draft.questions:
            # A dial is set to its mark, and a source to a value, and the standard tells what is truly there.
            marks = [
                own
                for own in self._with(Sense.APPLIED, Sense.NOMINAL)
                if any(follows(own, other) for other in references)
            ]
            is_proven = bool(marks) and (
                not self._with(Sense.ERROR) or self._sign(references, marks[-1:], hysteresis=True) != 0
            )
            if not is_proven:
                return references, []
            self._take_mark(marks[-1])
            return references, marks[-1:]
        if not found or rank is Sense.REFERENCE:
            return references, found
        sign = self._sign(references, found)
        if sign < 0:
            self.draft.note("read-as", found, REFERENCE)
            return found, references
        if sign == 0 and self.senses[found[0].index] is not Sense.READING:
            self._ask_which_way(references, found)
            return [], []
        return references, found

    def _take_mark(self, mark: Profile) -> None:
        """Only the sheet's own errors, or a standard that is read both ways, show that a set value is indicated."""
        if self._with(Sense.ERROR) or any(own.header.series for own in self.table.all.values()):
            self.draft.note("read-as", [mark], INDICATION)
            return
        text = self.table.worded(N_("Is column {column} what the instrument showed, or was set to?"))
        answers = [Answer(_("Yes"), {mark.index: Role(INDICATION)}), Answer(_("No"), {mark.index: Role(NOMINAL)})]
        doubt = self.draft.remark("set-as-indication", [mark])
        self.draft.ask(text.format(column=self.table.named(mark.index)), [mark], answers, doubt)

    def _from_numbers(self) -> tuple[Family, Family]:
        families = families_of(
            self._with(Sense.READING, Sense.ACTUAL, Sense.UNKNOWN, Sense.TEMPERATURE, Sense.AMBIENT)
        )[:12]
        near = [(one, other) for one, other in combinations(families, 2) if follows(other[0], one[0])]
        for one, other in near:
            if sign := self._sign(one, other):
                references, indications = (one, other) if sign > 0 else (other, one)
                self.draft.note("read-as", references, REFERENCE)
                return references, indications
        if len(near) == 1:
            self._ask_which_way(*near[0])
        elif near:
            self.draft.ask_which(REFERENCE, [family for family in families if any(family in pair for pair in near)])
            self.draft.questions[-1] = self.draft.questions[-1].leading_to(Role(INDICATION))
        return [], []

    def _sign(self, references: Family, indications: Family, *, hysteresis: bool = False) -> int:
        """1 if a column that is named an error or a correction shows that these are the right way round, −1 if it
        shows the opposite, and 0 if none does.
        """
        count = max(len(references), len(indications))
        pairings = [
            Pairing(shown, true, series=shown.header.series or true.header.series)
            for shown, true in (
                (indications[n % len(indications)], references[n % len(references)]) for n in range(count)
            )
        ]
        for own in self.draft.free():
            sense = self.senses[own.index]
            if sense not in (Sense.ERROR, Sense.CORRECTION) or not own.is_numeric:
                continue
            way = 1 if sense is Sense.ERROR else -1
            for sign, ends in ((1, (indications, references)), (-1, (references, indications))):
                if any(arithmetic.subtracts(self.table, own.index, a.index, b.index) for a, b in product(*ends)):
                    return sign * way
            match = Derivations(pairings).best(own, errors_only=True)
            if match and match.telling and (match.is_close if hysteresis else not match.misses):
                # Figures that are all above zero may be sizes, which show no sign.
                signed = hysteresis or min(own.present) < 0 or not own.header.has("hysteresis")
                return (match.sign * way if signed else 0) or int(hysteresis)
        return 0

    def _ask_which_way(self, one: Family, other: Family) -> None:
        def answer(references: Family, indications: Family) -> Answer:
            said = {
                own.index: Role(key, own.header.series)
                for key, family in ((REFERENCE, references), (INDICATION, indications))
                for own in family
            }
            return Answer(self.table.named(*(own.index for own in references)), said)

        text = self.table.worded(N_("Which column holds the standard's values? The other is then the instrument's."))
        self.draft.ask(text, one + other, [answer(one, other), answer(other, one)])

    def _ask_among(self, key: str, families: list[Family], known: Family) -> None:
        draft = self.draft
        draft.ask_which(key, families)
        if key == INDICATION:
            every = [own for family in families for own in family]
            more = [
                Answer(title, {own.index: Role(key, own.header.series, label) for own in every})
                for title, label in ((_("All, each judged apart"), "condition"), (_("All, as repeats"), ""))
            ]
            if len(families) == 2 and not draft.has("direction") and not any(own.header.series for own in every):
                more += (self._both_ways(*order) for order in (families, families[::-1]))
            if len(known) == 1 and self.senses[known[0].index] is Sense.NOMINAL and known[0].index not in draft.said:
                said = {known[0].index: Role(key)} | {own.index: Role(REFERENCE, own.header.series) for own in every}
                title = _("{mark}, and the others are the standard's").format(mark=self.table.named(known[0].index))
                more.append(Answer(title, said))
            draft.questions[-1] = draft.questions[-1].with_answers(*more)

    def _both_ways(self, rising: Family, falling: Family) -> Answer:
        up, down = (self.table.named(*(own.index for own in family)) for family in (rising, falling))
        said = {own.index: Role(INDICATION, "up" if own in rising else "down") for own in rising + falling}
        return Answer(_("Rising and falling: {up}, then {down}").format(up=up, down=down), said)

    def _give(self, references: Family, indications: Family, said: tuple[bool, bool]) -> None:
        draft = self.draft
        if not said[0] and len(references) > 1:
            references = self._among_references(references, indications)
            indications = [own for own in indications if own.index not in draft.settled]
        near = [own for own in indications if any(follows(own, other) for other in references)]
        if near and not said[1]:
            indications = [o for o in indications if o in near or not o.filled or o.like(references[0]) is not None]
        draft.give([own for own in references if own.index not in draft.roles], REFERENCE)
        if said[1] or not indications:
            return
        tags = tags_of([own.header for own in indications], OWN_WORDS, NAMING)
        twinned = len(references) > 1 and len(indications) % len(references) == 0
        labels = {tag.label for tag in tags}
        if (len(set(tags)) < len(tags) and not twinned) or (len(labels) > 1 and "" in labels and not twinned):
            self._ask_among(INDICATION, families_of(indications), references)
        elif len(labels) == 2 and not said[0] and self._may_hold_standard(references, indications, labels):
            self._ask_whether_standard(references, indications)
        else:
            counted = len(labels) > 1 and _may_count(indications)
            may_repeat = counted or all(own.header.has("repeat") for own in indications)
            is_pooled = len(labels) == 1 or (may_repeat and self._is_averaged(references, indications))
            draft.give(indications, INDICATION, "" if is_pooled else self._label_key(indications))
            header = indications[0].header
            if counted and not is_pooled and header.has("indication") and not header.has("position"):
                self._ask_whether_repeats(indications)
            self._check_arrows(draft.holding(INDICATION))

    def _may_hold_standard(self, references: Family, indications: Family, labels: set[str]) -> bool:
        """Beside a mere set value, the readings of two unknown things may be the standard's and the instrument's."""
        is_set = len(references) == 1 and self.senses[references[0].index] is not Sense.REFERENCE
        is_told = any(own.header.has("state", "condition", "position", "function") for own in indications)
        is_numbered = all(any(map(str.isdecimal, label)) or len(label.split()[-1]) == 1 for label in labels)
        is_open = is_set and not is_told and not is_numbered and len(families_of(indications)) == 2
        return is_open and self._sign(references, indications) <= 0

    def _ask_whether_standard(self, references: Family, indications: Family) -> None:
        def roles(profiles: Family, key: str, label: str = "") -> dict[int, Role]:
            return {own.index: Role(key, own.header.series, label) for own in profiles}

        one, other = families_of(indications)
        answers = [
            Answer(
                self.table.named(*(own.index for own in true)),
                roles(true, REFERENCE) | roles(shown, INDICATION) | roles(references, NOMINAL),
            )
            for true, shown in ((one, other), (other, one))
        ]
        both = roles(references, REFERENCE) | roles(indications, INDICATION, self._label_key(indications))
        text = self.table.worded(N_("Which column holds the standard's values? The other is then the instrument's."))
        self.draft.ask(text, indications, [*answers, Answer(_("Neither: both are checked"), both)])

    def _is_averaged(self, references: Family, indications: Family) -> bool:
        """Whether the sheet takes their mean, or states one error for them all."""
        alike = [own for own in indications if own.header.series == indications[0].header.series]
        others = [own for own in self.table.all.values() if own.is_numeric]
        if means := [own.index for own in others if own.header.has("mean") and is_mean_of(own, alike)]:
            self.draft.derived.update(means)
            return True
        errors = [own for own in others if self.senses[own.index] is Sense.ERROR]
        return (
            bool(references)
            and 0 < len(errors) < len(indications)
            and any(
                is_mean_error(own, alike, references[0], added)
                for own in errors
                for added in (None, *self._with(Sense.CORRECTION))
            )
        )

    def _ask_whether_repeats(self, indications: Family) -> None:
        """“Reading of the gauge 2” may be the second reading, or the second gauge's."""
        draft = self.draft
        apart = {own.index: draft.roles[own.index] for own in indications}
        pooled = {column: replace(role, header_is="") for column, role in apart.items()}
        text = self.table.worded(N_("Are columns {columns} repeats of one thing?")).format(
            columns=self.table.named(*apart)
        )
        answers = [Answer(_("Yes, average them"), pooled), Answer(_("No, judge them apart"), apart)]
        draft.ask(text, indications, answers, draft.remark("repeats-or-not", indications))

    def _among_references(self, references: Family, indications: Family) -> Family:
        """Several are in order where they are series or repeats, or where each has its own indications."""
        corrections = [
            own for own in self.draft.free() if self.senses[own.index] is Sense.CORRECTION and own.is_numeric
        ]
        for raw, true, correction in product(references, references, corrections):
            if (
                raw is not true
                and raw in references
                and (
                    arithmetic.is_corrected(true, raw, correction)
                    or (not any(correction.present) and raw.index < true.index and true.values == raw.values)
                )
            ):
                self.draft.derived.add(true.index)
                references = [own for own in references if own is not true]
        families = families_of(references)
        if len(families) == 1:
            return references
        every = sorted(references + indications, key=lambda own: own.index)
        in_turn = all((one in references) != (other in references) for one, other in pairwise(every))
        is_paired = (
            indications
            and len(indications) % len(families) == 0
            and all(any(follows(own, family[0]) for own in indications) for family in families)
        )
        quantities = {own.unit for own in references}
        if is_paired and len(quantities) > 1:
            # A meter's sheet has the temperature beside the standard and beside the instrument too.
            varied = [family for family in families if not is_ambient(family[0])]
            if len(varied) == 1:
                return varied[0]
            has_limits = any(sense in (Sense.LIMIT, Sense.PER_CENT) for sense in self.senses.values())
            if not has_limits and not all(one and is_convertible(one, references[0].unit or "?") for one in quantities):
                self._ask_quantity(families, indications)
                return []
            return references
        if is_paired and (in_turn or len(indications) >= len(references)) and len(indications) > 1:
            return references
        proven = [family for family in families if indications and self._sign(family, indications) > 0]
        if len(proven) == 1:
            return proven[0]
        self.draft.ask_which(REFERENCE, families)
        self.draft.questions[-1] = self.draft.questions[-1].leading_to(Role(INDICATION))
        return []

    def _ask_quantity(self, families: list[Family], indications: Family) -> None:
        """One limit cannot hold for two quantities."""
        every = [own for family in families for own in family] + indications
        roles = {own.index: Role(INDICATION if own in indications else REFERENCE, own.header.series) for own in every}
        answers = []
        for family in families:
            read = family + [own for own in indications if follows(own, family[0])]
            said = {own.index: roles[own.index] for own in read}
            said |= {column: IGNORED for column in roles if column not in said}
            answers.append(Answer(self.table.named(*(own.index for own in read)), said))
        apart = {
            c: replace(role, header_is="function") if role.key == INDICATION else role for c, role in roles.items()
        }
        text = _("The table holds several quantities. Which is to be checked?")
        self.draft.ask(
            text, sorted(every, key=lambda own: own.index), [*answers, Answer(_("All, each judged apart"), apart)]
        )

    def _label_key(self, indications: Family) -> str:
        """What the headers of several indications are labels of."""
        headers = [own.header for own in indications]
        tags = tags_of(headers, OWN_WORDS, NAMING)
        said = frozenset.intersection(*(tag.meanings for tag in tags))
        numbered = all(header.numbers for header in headers)
        taken = {self.senses[own.index].name.lower() for own in self.draft.free()} | {
            role.key for role in self.draft.roles.values()
        }
        wanted = (
            (
                "serial",
                "serial" in said
                or (numbered and bool(said & {"instrument", "tested", "number"}) and "position" not in said),
            ),
            ("position", "position" in said),
            ("function", bool(said & {"function"}) or len({own.unit for own in indications}) > 1),
            ("condition", True),
        )
        return next((key for key, fits in wanted if fits and key not in taken), "group")

    def _check_arrows(self, indications: Family) -> None:
        """A test starts by rising. On the forms of OIML R 76, ↓ is a load going down onto the pan."""
        first, draft = indications[0], self.draft
        if first.header.series != "down" or not any(arrow in first.header.whole for arrow in "↓▼"):
            return
        arrowed = [own for own in self.table.all.values() if any(arrow in own.header.whole for arrow in "↑↓▲▼")]
        other = {"up": "down", "down": "up"}
        keys = {own.index: draft.roles[own.index].key for own in arrowed if own.index in draft.roles}
        keys |= {own.index: "added_load" for own in arrowed if self.senses[own.index] is Sense.ADDED_LOAD}
        as_drawn = {
            column: Role(key, self.table[column].header.series, draft.roles.get(column, IGNORED).header_is)
            for column, key in keys.items()
        }
        turned = {column: Role(role.key, other[role.series], role.header_is) for column, role in as_drawn.items()}
        draft.roles |= turned
        text = self.table.worded(
            N_("Is column {column} the rising series, with the load or the input going up?")
        ).format(column=self.table.named(first.index))
        answers = [Answer(_("Yes, ↓ is rising"), turned), Answer(_("No, ↓ is falling"), as_drawn)]
        draft.ask(text, [first], answers, draft.remark("arrows", [first]))


def _stems(text: str, meaning: str) -> set[str]:
    return {word.text[:6] for word in vocabulary().words(text, frozenset((meaning,))) if word.meanings}


def _may_count(indications: Family) -> bool:
    """Whether the headers differ only in a series, and in a number that runs from 1."""
    numbers = {own.header.numbers[-1] if own.header.numbers else 0 for own in indications}
    return numbers == set(range(1, len(numbers) + 1)) and len(families_of(indications)) == 1


def _is_faulty(profile: Profile, reference: Profile) -> bool:
    """Whether a column could be the indication of a very bad instrument."""
    both = [(own, true) for own, true in arithmetic.pairs(profile.like(reference), reference.values) if true]
    return 2 * sum(0.5 < own / true < 2 for own, true in both) > len(both)


def is_ambient(profile: Profile) -> bool:
    is_temperature = profile.header.has("temperature", "ambient") or profile.unit[:1] in ("°", "º")
    return is_temperature and max(profile.present, default=0) - min(profile.present, default=0) < 5
