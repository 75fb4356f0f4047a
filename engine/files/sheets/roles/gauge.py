"""The roles of a gauge sheet's columns: its main pair first, then its limits, its labels, and what it computed."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import log10

from engine.files.sheets.evidence import arithmetic
from engine.files.sheets.evidence.arithmetic import Derivations, Kind, Pairing, follows, rises_with
from engine.files.sheets.evidence.profiles import Profile, Profiles, filled_down
from engine.files.sheets.evidence.requirements import is_from_the_centre
from engine.files.sheets.evidence.senses import MAIN, Sense, main_sense, sense_of
from engine.files.sheets.numbers import Numbers, counts
from engine.files.sheets.roles.draft import Draft, is_titled
from engine.files.sheets.roles.gauge_limits import find_limits
from engine.files.sheets.roles.layout import Answer, Findings, Role, Roles
from engine.files.sheets.roles.main_pair import INDICATION, NOMINAL, REFERENCE, families_of, find_main_pair, is_ambient
from engine.files.sheets.roles.stated_load import as_column, readings_at_a_load
from engine.files.sheets.roles.strands import Obstacle, strands_of
from engine.i18n import N_, _
from engine.study.remarks import Remark
from engine.text.vocabulary import vocabulary
from engine.units import PARTS
from engine.units.exact import is_signal
from engine.units.spelling import spelt

# Their titles and symbols leave no doubt. Any other column goes by its numbers too.
_BY_TITLE = (
    *("point", "group", "adjustment", "excluded", "mpe_reading", "mpe_range", "mpe_digits", "hysteresis_limit"),
    *("spread_limit", "deviation_limit"),
    *("reading_lower", "reading_upper", "u_standard", "u_indication", "u_repeatability", "u_conditions"),
)
_LABELS = {
    Sense.SERIAL: "serial",
    Sense.CONDITION: "condition",
    Sense.FUNCTION: "function",
    Sense.POSITION: "position",
    Sense.RANGE: "range",
}
_COMPUTED = (Sense.ERROR, Sense.DIFFERENCE, Sense.HYSTERESIS)
_HARMLESS = (Sense.STATISTIC, Sense.AMBIENT, Sense.COMMENT, Sense.RESOLUTION, Sense.REPEAT, Sense.DIRECTION)


def gauge_findings(table: Profiles, said: Roles) -> Findings:
    return _Finder(table, said).run()


def derivations_of(table: Profiles, roles: Roles) -> Derivations | None:
    """None unless the table has both a reference and an indication."""
    try:
        strands = strands_of(table.sheet, table.headers, roles, table.schema)
    except Obstacle:
        return None
    pairings = []
    for strand in strands:
        load = roles[strand.columns[INDICATION]].at if INDICATION in strand.columns else None
        if load or {REFERENCE, INDICATION} <= strand.columns.keys():
            own = [strand.columns.get(key) for key in (INDICATION, REFERENCE, "correction", "added_load")]
            own[-1] = strand.columns.get("start", own[-1])
            shown, true, correction, added = (None if column is None else table[column] for column in own)
            assert shown
            true = true or (as_column(shown, load, table.rows) if load else None)
            assert true
            labels = [text for key, text in strand.constants.items() if key != "direction"]
            # As the sheet writes it, for its columns of errors have the same arrows.
            series = shown.header.series or true.header.series or strand.constants.get("direction", "")
            pairings.append(
                Pairing(shown, true, correction, added, series, " ".join(labels), "start" in strand.columns)
            )
    ranges = next((table[column] for column, role in roles.items() if role.key == "range"), None)
    return Derivations(pairings[:40], ranges) if pairings else None


def disagreements(table: Profiles, findings: Findings) -> list[Remark]:
    """Of the columns that the sheet calls errors, corrections or means with what its readings give."""
    table.attach_units([column for column, role in findings.roles.items() if role.key == "unit"])
    derivations, remarks, cells = derivations_of(table, findings.roles), [], []
    for own in (table[column] for column in sorted(findings.checked) if derivations and table[column].present):
        sense = sense_of(own.header)
        match = derivations and (derivations.mean(own) if sense in MAIN else derivations.best(own, errors_only=True))
        if match and match.misses:
            cells += [table.sheet.address(table.rows[place], own.index) for place in match.misses[:13]]
        elif match and match.telling and match.sign == {Sense.ERROR: -1, Sense.CORRECTION: 1}.get(sense):
            remarks.append(Remark("sheet-sign", table.named(own.index)))
    return remarks + [Remark.of("sheet-disagrees", cells)] * bool(cells)


class _Finder:
    def __init__(self, table: Profiles, said: Roles) -> None:
        self.table, self.draft = table, Draft(table, said)
        self.senses = {column: sense_of(own.header) for column, own in table.all.items()}
        # Such a limit is read with the sheet's other requirements.
        self.draft.settled |= {column for column, own in table.all.items() if is_from_the_centre(own.header.whole)}

    def run(self) -> Findings:
        draft = self.draft
        draft.take_kin()
        self._by_title()
        draft.take_units()
        self._by_content()
        self._registers()
        self._main_pair()
        self._flow()
        if not draft.has(INDICATION) and not draft.has("error") and not any(q.doubt is None for q in draft.questions):
            self._errors_alone()
        self._spreads()
        self._labels()
        if not draft.has(INDICATION) and not draft.has("error"):
            return draft.findings()
        self._nominal()
        for own in self._with(Sense.ADDED_LOAD):
            draft.give([own], "added_load")
        self._factors()
        self._correction()
        self._uncertainties()
        derivations = derivations_of(self.table, draft.roles)
        kind = self._computed(derivations)
        find_limits(draft, self.senses, kind)
        self._what_tells_apart()
        self._the_rest(derivations)
        return draft.findings()

    def _with(self, *senses: Sense) -> list[Profile]:
        return [own for own in self.draft.free() if self.senses[own.index] in senses]

    @property
    def _level(self) -> Profile | None:
        return next(iter(self.draft.holding(REFERENCE) + self.draft.holding(INDICATION)), None)

    def _by_title(self) -> None:
        draft = self.draft
        keys = [column.key for column in draft.schema.columns] if self.table.sheet.is_data else _BY_TITLE
        for own in draft.free(filled=False):
            for column in (draft.schema[key] for key in keys if not draft.has(key)):
                if is_titled(own, column) or (column.key.startswith("u_") and own.header.text in column.symbols):
                    draft.give([own], column.key)
                    break
        draft.give(
            [own for own in draft.free() if own.header.only(["excluded"]) and not draft.has("excluded")], "excluded"
        )

    def _by_content(self) -> None:
        """Cells say what a column is better than its header does."""
        draft, senses = self.draft, self.senses
        named = [own for own in draft.free() if own.is_numeric and senses[own.index] in MAIN]
        for own in draft.free():
            sense = senses[own.index]
            if not own.is_numeric:
                mistyped = sense is Sense.DIRECTION and any(vocabulary().means(c, "up", "down") for c in own.filled)
                if (mistyped or own.means("up", "down")) and not draft.has("direction"):
                    draft.give([own], "direction")
                elif own.is_dated or own.means("verdict"):
                    senses[own.index] = (
                        Sense.COMMENT if sense not in (*MAIN[:4], *_LABELS) or not own.is_dated else sense
                    )
                elif not own.present and own.header.only(["instrument", "tested"], ["number"]):
                    senses[own.index] = Sense.SERIAL
            elif own.counts_rows and (
                sense in (Sense.COUNTER, Sense.REPEAT) or (sense is Sense.INDICATION and own.header.has("number"))
            ):
                draft.counters.add(own.index)
            elif own.counts_groups and sense in (Sense.UNKNOWN, Sense.NOMINAL):
                if not any(follows(other, own) for other in self.table.all.values() if other is not own):
                    senses[own.index] = Sense.COUNTER
            elif own.counts_rows and len(own.filled) > 2 and sense in (Sense.UNKNOWN, Sense.NOMINAL) and not own.unit:
                others = [other for other in self.table.all.values() if other.is_numeric and other is not own]
                is_spare = len(others) > 1 and (sense is Sense.UNKNOWN or len([o for o in named if o is not own]) > 1)
                if is_spare and not any(follows(other, own) for other in others):
                    draft.counters.add(own.index)
            elif sense in (Sense.POSITION, Sense.FUNCTION) and not all(map(str.isdecimal, own.filled)):
                if any(follows(own, other) for other in self.table.all.values() if other is not own):
                    senses[own.index] = Sense.UNKNOWN  # readings under the name of where they were taken
            elif sense is Sense.RESOLUTION and any(follows(own, other) for other in named):
                senses[own.index] = main_sense(own.header) or sense  # “Reading at high resolution”
            elif sense is Sense.ERROR and len(own.header.text) < 4 and any(follows(own, other) for other in named):
                senses[own.index] = Sense.UNKNOWN  # ΔP is a differential pressure, and E a voltage
            elif own.header.text in draft.schema["u"].symbols + draft.schema["U"].symbols:
                is_voltage = spelt(own.unit).endswith("V") and any(follows(own, other) for other in named)
                senses[own.index] = Sense.UNKNOWN if is_voltage else Sense.UNCERTAINTY

    def _registers(self) -> None:
        """A meter's register at the start and at the end give its indication, unless the sheet states that too."""
        draft = self.draft
        start, end = (
            [
                own
                for own in draft.free()
                if own.is_numeric and own.header.has(meaning) and not own.header.has("reference")
            ]
            for meaning in ("start", "end")
        )
        if len(start) != 1 or len(end) != 1 or start == end or draft.has(INDICATION) or start[0].unit != end[0].unit:
            return
        others = [own for own in draft.free() if own.is_numeric and own not in (*start, *end)]
        passed = [
            None if a is None or b is None else b - a for a, b in zip(start[0].values, end[0].values, strict=True)
        ]
        between = replace(end[0], read=Numbers(["" if value is None else f"{value:.12g}" for value in passed]))
        if any(arithmetic.equals(own, between.like(own)) and self.senses[own.index] not in MAIN[:3] for own in others):
            draft.derived |= {start[0].index, end[0].index}
        elif any(follows(between, own) and not follows(end[0], own) for own in others):
            draft.give(start, "start")
            draft.give(end, INDICATION)

    def _main_pair(self) -> None:
        draft = self.draft
        shown, load = readings_at_a_load(draft, self.senses)
        self.senses |= {own.index: Sense.INDICATION for own in shown}
        find_main_pair(draft, self.senses, at_a_load=load is not None)
        if load and not draft.has(REFERENCE):
            draft.roles |= {own.index: replace(draft.roles[own.index], at=load) for own in draft.holding(INDICATION)}
            draft.remarks.append(Remark.of("stated-load", list(dict.fromkeys(load.values))))

    def _flow(self) -> None:
        """Beside volumes, a flow rate names the point, and the limit may follow it."""
        draft, level = self.draft, self._level
        rates = [own for own in draft.free() if own.is_numeric and own.header.has("flow")]
        if level and len(rates) == 1 and rates[0].like(level) is None and not draft.has("flow"):
            draft.give(rates, "flow")

    def _errors_alone(self) -> None:
        """A sheet may state its errors and no indications. Those in the readings' own unit come first."""
        found = [own for own in self.draft.free(filled=False) if self.senses[own.index] is Sense.ERROR]
        found = [own for own in found if own.filled] or found[:1]
        absolute = [own for own in found if spelt(own.unit) not in PARTS] or found
        tags = {(own.header.series, own.header.numbers) for own in absolute}
        if len(tags) < len(absolute):
            self.draft.ask_which("error", [[own] for own in absolute])
        else:
            self.draft.give(absolute, "error")
            self.draft.understood += len(absolute)

    def _spreads(self) -> None:
        """Beside repeats, “Range” may be their spread, and the permissible range is then the limit on that."""
        draft, senses = self.draft, self.senses
        sides = [side for side in map(draft.holding, (INDICATION, REFERENCE, "error")) if len(side) > 1]
        named = [own for own in self._with(Sense.RANGE, Sense.STATISTIC, Sense.EXTREME) if own.is_numeric]
        named = [own for own in named if vocabulary().said(own.header.whole, frozenset(("extent",)))]
        spreads = [own for own in named if any(arithmetic.is_range_of(own, side) for side in sides)]
        draft.derived.update(own.index for own in spreads)
        limits = [own for own in self._with(Sense.LIMIT) if own.is_numeric and not own.header.has("lower")]
        for own in limits if sides else ():
            is_next = any(own.index == other.index + 1 for other in spreads) and own.header.only(["mpe", "limit"])
            is_of_range = own.header.only(["range"], ["mpe", "limit", "upper"]) and own.header.has("mpe")
            if is_of_range and spreads:
                senses[own.index] = Sense.SPREAD_LIMIT
            elif is_of_range and len(limits) == 1 and not self._is_near(own):
                draft.ask_what(own, [Role("spread_limit"), Role("mpe")])
            elif is_next and any(other.index < own.index for other in limits):
                draft.give([own] * (not draft.has("spread_limit")), "spread_limit")
            elif is_next and not self._with(Sense.ERROR, Sense.DIFFERENCE):
                draft.ask_what(own, [Role("spread_limit"), Role("mpe")])

    def _labels(self) -> None:
        draft = self.draft
        for own in self._with(*_LABELS):
            key = _LABELS[self.senses[own.index]]
            draft.give([own], "group" if draft.has(key) else key)
        for own in self._with(Sense.TEMPERATURE, Sense.AMBIENT):
            # A test's conditions are set well apart, and a room's only drift.
            levels = sorted(set(own.present))
            is_set = all(high - low >= 3 for low, high in pairwise(levels))
            if (
                self.senses[own.index] is Sense.TEMPERATURE
                and is_set
                and not self._is_near(own)
                and not draft.has("condition")
            ):
                draft.give([own], "condition")
            elif levels and levels[-1] - levels[0] > 10 and own.header.has("temperature") and self._splits(own):
                draft.give([own], "group" if draft.has("condition") else "condition")
            elif (
                levels
                and is_signal(own.unit)
                and levels[-1] - levels[0] > 0.08 * levels[-1]
                and not draft.has("condition")
            ):
                draft.give([own], "condition")  # the supply
            elif not self._is_near(own) or len(levels) < 3:
                self.senses[own.index] = Sense.AMBIENT
        for own in draft.holding("direction"):
            if self._level and own.index not in draft.said and self._runs_against_arrows(own, self._level):
                draft.note("arrows-reversed", [own])

    def _runs_against_arrows(self, directions: Profile, level: Profile) -> bool:
        cells = filled_down(directions.cells)
        rows = [(cell, value) for cell, value in zip(cells, level.values, strict=True) if value is not None]
        steps = [
            (b > a) == (cell == "↑")
            for (cell, a), (then, b) in pairwise(rows)
            if cell == then and cell in ("↑", "↓") and a != b
        ]
        return len(steps) > 2 and not any(steps)

    def _is_near(self, profile: Profile) -> bool:
        return any(follows(profile, other) for other in self.draft.holding(REFERENCE, INDICATION))

    def _nominal(self) -> None:
        """A set value beside the standard's own names the point, even in per cent or in another quantity."""
        draft, level = self.draft, self._level
        named = [own for own in self._with(Sense.NOMINAL, Sense.APPLIED) if own.is_numeric]
        for own in sorted(named, key=lambda own: len(set(own.present))):
            if self._is_near(own) and not draft.has(NOMINAL):
                draft.give([other for other in named if other.header.whole == own.header.whole], NOMINAL)
            elif self._is_near(own):
                draft.settled.add(own.index)
            elif own.counts_rows:
                draft.counters.add(own.index)
            elif own not in draft.free() or draft.has("point") or draft.has(NOMINAL):
                continue
            elif level is None or rises_with(own, level):
                draft.give([own], "point")
            elif own.like(level) is None:
                draft.give([own], "group")
        if level and is_signal(level.unit) and not draft.has("point") and not draft.has(NOMINAL):
            # Beside a sensor's ideal outputs, the standard's own reading is its input.
            inputs = (own for own in self._with(Sense.REFERENCE) if own.is_numeric and own.unit)
            draft.give([own for own in inputs if own.like(level) is None and rises_with(own, level)][:1], "point")

    def _factors(self) -> None:
        """A factor multiplies, so it is never added to the reference unasked. The sheet may have computed it."""
        draft, level = self.draft, self._level
        found = [own for own in self._with(Sense.CORRECTION, Sense.FACTOR, Sense.UNKNOWN) if own.is_numeric]
        found = [own for own in found if _is_near_one(own, 2)]
        found = [own for own in found if self.senses[own.index] is not Sense.UNKNOWN or not self._is_near(own)]
        derivations = derivations_of(self.table, draft.roles) if found else None
        for own in found:
            is_named = own.header.has("factor")
            is_telling = is_named or len(set(own.present)) > 1
            if derivations and is_telling and arithmetic.is_ratio(own, derivations.pairings):
                draft.derived.add(own.index)
            elif is_named:
                draft.ask_what(own, [], "unread-numbers")
            elif self.senses[own.index] is Sense.CORRECTION and level and level.unit and _is_near_one(own, 1.1):
                draft.ask_what(own, [Role("correction")], "unread-numbers")

    def _correction(self) -> None:
        """It is the standard's, unless it is the instrument's error turned round, or is in the reference already."""
        draft = self.draft
        derivations, references = derivations_of(self.table, draft.roles), draft.holding(REFERENCE)
        for own in self._with(Sense.CORRECTION) if references else ():
            match = derivations and derivations.best(own, errors_only=True)
            is_computed = any(
                column in draft.roles and draft.roles[column].key == INDICATION
                for column in arithmetic.operands(self.table, own.index)
            )
            is_instruments = own.header.has("instrument", "tested") and not own.header.has("reference")
            others = [
                other for other in self.table.all.values() if other.is_numeric and other not in (own, *references)
            ]
            if is_computed or is_instruments or (match and match.is_close and match.telling > (len(own.present) > 2)):
                draft.derived.add(own.index)
                draft.checked.add(own.index)
            elif (
                references[0].header.has("corrected")
                or any(arithmetic.is_corrected(references[0], other, own) for other in others)
                or any(arithmetic.is_corrected_mean(references[0], raws, own) for raws in families_of(others))
            ):
                draft.derived.add(own.index)
            elif own.is_numeric and own.header.has("factor"):
                draft.ask_what(own, [Role("correction")], "unread-numbers")
            elif own.is_numeric and own.like(references[0], difference=True) is None and spelt(own.unit) not in PARTS:
                self.senses[own.index] = Sense.FACTOR
            else:
                draft.give([own], "correction")

    def _uncertainties(self) -> None:
        draft = self.draft
        capitals = " ".join(own.header.text for own in self.table.all.values()).isupper()
        for own in self._with(Sense.UNCERTAINTY):
            header = own.header
            is_u = header.text in draft.schema["u"].symbols or header.has("u")
            is_expanded = (
                header.has("expanded") or header.text in draft.schema["U"].symbols or header.k not in ("", "1")
            )
            key = "U" if is_expanded and not (is_u and not header.k) else "u"
            beside = self.table.all.get(own.index - 1) in draft.holding("correction")
            if header.has("reference") or beside:
                key = "u_standard"
            if header.has("instrument", "tested", "scatter", "resolution") and key != "u_standard":
                draft.settled.add(own.index)  # a part of a budget
            elif draft.has(key) and key not in {role.key for role in draft.said.values()}:
                earlier = draft.holding(key)[0]
                if (earlier.header.series, earlier.header.numbers) != (header.series, header.numbers):
                    draft.give([own], key)
                elif spelt(own.unit) in PARTS or spelt(earlier.unit) in PARTS:
                    draft.settled.add(own.index)
                else:
                    del draft.roles[earlier.index]
                    draft.ask_which(key, [[earlier], [own]])
            elif not draft.has(key):
                draft.give([own], key)
                if not is_u and not is_expanded and key == "u":
                    text = self.table.worded(N_("Which uncertainty does column {column} hold?")).format(
                        column=self.table.named(own.index)
                    )
                    answers = [Answer(Role(way).title(draft.schema), {own.index: Role(way)}) for way in ("u", "U")]
                    draft.ask(text, [own], answers, draft.remark("which-uncertainty", [own]))
                elif not is_expanded or (capitals and header.text == "U" and not header.k and len(draft.roles) > 1):
                    draft.remarks += [draft.remark("read-as", [own], key)] * (not is_u)

    def _computed(self, derivations: Derivations | None) -> Kind | None:
        """Also tells what the sheet's own errors in per cent are a part of."""
        draft, kinds = self.draft, set()
        shown = {own.index for own in draft.holding(INDICATION)}
        for own in (own for own in draft.free() if own.is_numeric):
            sense = self.senses[own.index]
            open_sense = sense in (
                Sense.UNKNOWN,
                Sense.OF_STANDARD,
                Sense.PER_CENT,
                Sense.STATISTIC,
                Sense.EXTREME,
                *MAIN,
            )
            match = (
                derivations.best(own, errors_only=sense is Sense.ERROR)
                if derivations and (open_sense or sense in _COMPUTED)
                else None
            )
            is_named = sense in _COMPUTED
            if sense is Sense.ERROR and own.header.has("upper") and match and not match.is_close:
                # “Max. error” is not the largest one, so it may be the limit. One that never changes is.
                is_fixed = len(set(own.present)) == 1 < len(own.present) - 1 and match.misses and not match.telling
                self.senses[own.index] = Sense.LIMIT if is_fixed else Sense.FACTOR
                continue
            if is_named or (
                open_sense and ((match and match.is_proof) or shown & set(arithmetic.operands(self.table, own.index)))
            ):
                if sense is Sense.HYSTERESIS and not (match and match.is_close):
                    draft.settled.add(own.index)  # there are too many ways to state it to call one wrong
                    continue
                (draft.derived if derivations else draft.settled).add(own.index)
                draft.checked.update([own.index] * (sense is Sense.ERROR and derivations is not None))
                if spelt(own.unit) in PARTS and sense is not Sense.HYSTERESIS:
                    stated = (
                        Kind.OF_SPAN
                        if own.header.has("span")
                        else Kind.RELATIVE
                        if own.header.has("relative")
                        else None
                    )
                    kinds.add(match.kind if match and match.is_proof else stated)
            elif open_sense and match and match.kind is Kind.ABSOLUTE and match.is_close and match.telling > 2:
                draft.derived.add(own.index)
                draft.checked.add(own.index)
        for own in draft.holding("error"):
            kinds.add(Kind.ABSOLUTE if spelt(own.unit) in PARTS else None)
        kinds.discard(None)
        return kinds.pop() if len(kinds) == 1 else None

    def _averaged(self) -> list[list[int]]:
        """The places of the rows that what is read so far does not tell apart."""
        draft = self.draft
        naming = draft.holding("point") or draft.holding(NOMINAL) or draft.holding(REFERENCE)
        naming = naming or [
            as_column(self.table[c], role.at, self.table.rows) for c, role in draft.roles.items() if role.at
        ]
        labels = draft.holding("direction", "unit", "group", *_LABELS.values())
        groups: dict[object, list[int]] = defaultdict(list)
        for place, key in enumerate(zip(*(filled_down(own.cells) for own in naming[:1] + labels), strict=True)):
            groups[key].append(place)
        return [places for places in groups.values() if len(places) > 1] if naming else []

    def _splits(self, profile: Profile) -> int:
        cells = filled_down(profile.cells)
        return sum(len({cells[place] for place in places}) > 1 for places in self._averaged())

    def _what_tells_apart(self) -> None:
        """Any column that differs between rows that would be averaged keeps them apart, unless it only counts or dates
        them. So does one that parts the rows into runs, whose rising and falling readings must not be paired across.
        """
        draft, directions = self.draft, next(iter(self.draft.holding("direction")), None)
        for own in draft.free():
            sense, distinct = self.senses[own.index], set(own.filled)
            if sense is Sense.REPEAT or own.is_dated or (len(distinct) < 2 and self.table.is_whole and all(own.cells)):
                continue
            if sense is Sense.COMMENT:
                is_label = (
                    own.header.has("note")
                    and 0 < self._splits(own) == len(self._averaged())
                    and len(distinct) < 5
                    and not own.is_numeric
                )
            elif not own.is_numeric:
                in_runs = (
                    1 < len(distinct) <= len(own.filled) / 4 and sense is not Sense.DIRECTION and directions is not None
                )
                is_label = bool(self._splits(own)) or (
                    in_runs
                    and len(set(zip(own.cells, directions.cells if directions else (), strict=False)))
                    >= 2 * len(distinct)
                )
            else:
                is_code = all(map(str.isdecimal, distinct)) and 2 * len(distinct) <= len(own.filled) + 1
                is_label = (
                    sense in (Sense.UNKNOWN, Sense.COUNTER)
                    and is_code
                    and bool(self._splits(own))
                    and not self._is_near(own)
                )
            counting = is_label and all(
                counts(cells := [own.cells[place] for place in places]) and len(set(cells)) == len(cells)
                for places in self._averaged()
            )
            if counting and all(places[-1] - places[0] < len(places) for places in self._averaged()):
                draft.counters.add(own.index)
            elif is_label:
                draft.give([own], "group")
                draft.note("kept-apart", [own])
                if counting:
                    text = self.table.worded(N_("Does column {column} only count the repeats?")).format(
                        column=self.table.named(own.index)
                    )
                    answers = (_("Yes, average them"), Role("")), (_("No, judge them apart"), Role("group"))
                    draft.ask(
                        text,
                        [own],
                        [Answer(title, {own.index: role}) for title, role in answers],
                        draft.remark("repeats-or-not", [own]),
                    )

    def _is_register(self, profile: Profile) -> bool:
        """Whether it is a meter's reading before or after a run, the difference of which is read."""
        others = [own for own in self.table.all.values() if own.is_numeric and own is not profile]
        return any(
            arithmetic.equals(
                shown, arithmetic.combined([profile.values, other.values], lambda two: max(two) - min(two))
            )
            for shown in self.draft.holding(INDICATION)
            for other in others
        )

    def _the_rest(self, derivations: Derivations | None) -> None:
        draft, level = self.draft, self._level
        for own in (own for own in draft.free() if own.is_numeric and self.senses[own.index] not in _HARMLESS):
            sense = self.senses[own.index]
            if level and self._is_near(own) and not (sense is Sense.COUNTER and own.counts_rows):
                roles = [
                    Role(INDICATION, own.header.series),
                    Role(NOMINAL),
                    Role("reading_lower"),
                    Role("reading_upper"),
                ]
                draft.ask_what(own, roles, "unread-numbers")
            elif sense in MAIN and any(arithmetic.is_multiple(own, other) for other in draft.holding(INDICATION)):
                draft.derived.add(own.index)  # the same in divisions of the scale
            elif sense is Sense.INDICATION and not self._is_register(own) and not is_ambient(own):
                draft.ask_what(own, [Role(INDICATION, own.header.series, "condition")], "unread-numbers")
            elif sense is Sense.FACTOR or (sense not in (*MAIN[:5], Sense.COUNTER) and _may_matter(own, level, sense)):
                roles = (
                    [Role("mpe_reading"), Role("mpe_range")]
                    if spelt(own.unit) == "%"
                    else [Role("correction"), Role("mpe")]
                )
                roles = [role for role in roles if not draft.has(role.key)]
                draft.ask_what(own, roles if level else [Role("group")], "unread-numbers")
        pairings = derivations.pairings if derivations else ()
        if far := [p for p in pairings if len(p.indication.present) > 1 and _is_far(p) and not draft.has("start")]:
            draft.note("not-following", [far[0].reference, far[0].indication])
        for pairing in pairings[:1]:
            for own, other in ((pairing.reference, pairing.indication), (pairing.indication, pairing.reference)):
                if own.header.unlisted and other.unit and not own.unit:
                    draft.note("unknown-unit", [own])


def _is_near_one(profile: Profile, times: float) -> bool:
    """With no unit of its own, as a factor is."""
    is_bare = not profile.header.unit and not profile.read.units
    return is_bare and bool(profile.present) and all(1 / times <= value <= times for value in profile.present)


def _is_far(pairing: Pairing) -> bool:
    """Farther apart than any instrument is wrong: in another unit, or another quantity."""
    both = [(a, b) for a, b in arithmetic.pairs(pairing.indication.values, pairing.true) if b]
    return (
        len(both) > 1
        and all(not 0.5 < a / b < 2 for a, b in both)
        and not follows(pairing.indication, pairing.reference)
    )


def _may_matter(profile: Profile, level: Profile | None, sense: Sense) -> bool:
    """Whether numbers could be a correction, a limit or a unit's factor."""
    sizes = sorted(map(abs, profile.present))
    if not sizes or not sizes[-1] or (sense is Sense.OF_STANDARD and min(profile.present) >= 0 and len(set(sizes)) < 3):
        return False
    if spelt(profile.unit) in PARTS:
        return sizes[-1] * PARTS[spelt(profile.unit)] <= 0.15 or (
            level is not None and spelt(level.unit) in PARTS and sizes[-1] < 15
        )
    if len(set(sizes)) > 1 and all(size and log10(size) % 1 == 0 for size in sizes):
        return True
    if level is None or (values := profile.like(level, difference=True)) is None:
        return level is None
    sizes = sorted(abs(value) for value in values if value is not None)
    return sizes[len(sizes) // 2] <= 0.2 * max(map(abs, level.present), default=0)
