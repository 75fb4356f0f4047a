"""Turns a plan into a table, naming every cell that is unreadable or ambiguous."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, compress

from engine.files.sheets import numbers
from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.evidence.headers import Header
from engine.files.sheets.evidence.other_lines import (
    checks_among_the_rest,
    unread_mpes,
    unused_rows,
    without_foreign_limits,
)
from engine.files.sheets.evidence.profiles import dittoed, filled_down, headers_in, named, units_for
from engine.files.sheets.evidence.required_facts import unmet, with_requirements
from engine.files.sheets.evidence.requirements import Stated, What, stated_outside
from engine.files.sheets.evidence.senses import Sense, sense_of
from engine.files.sheets.evidence.standard_used import OfTheStandard, of_the_standard
from engine.files.sheets.evidence.summaries import summary_rows
from engine.files.sheets.evidence.titles import TITLES, Fact, facts_in, with_instrument
from engine.files.sheets.evidence.worded_limits import WORDED, Parts, worded_limits
from engine.files.sheets.extracting.answers import stated_inside
from engine.files.sheets.extracting.beside import limit_beside
from engine.files.sheets.extracting.captions import Section, sections_of
from engine.files.sheets.extracting.extraction import Extraction, Flaw, Origin
from engine.files.sheets.extracting.leftovers import is_table, quoted, remarks_on, rows_outside
from engine.files.sheets.numbers import DASHES, DecimalMark, Numbers
from engine.files.sheets.recipes import recipes_of
from engine.files.sheets.roles.layout import UNIT, Layout, Loads, Plan, has_required
from engine.files.sheets.roles.strands import JOINED, Obstacle, Strand, strands_of
from engine.files.sheets.sheet import Failed, Merge, Uncomputed
from engine.i18n import _, in_quotes
from engine.study.remarks import Remark
from engine.study.table import Kind, Schema, Table
from engine.text.numerals import parse, plain, split_suffix
from engine.units import PARTS, UnitError
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit, spelt

Cells = dict[str, list[str]]
_LIMITS = (*WORDED, "mpe_lower", "mpe_upper", "reading_lower", "reading_upper")  # the columns that give an MPE


def extract(plan: Plan, schema: Schema) -> Extraction:
    found = Extraction(sheet=plan.sheet.name, recipes=recipes_of(plan, schema))
    try:
        _Extractor(plan, schema, found).run()
    except Obstacle as obstacle:
        found.obstacle = str(obstacle)
    return found


class _Extractor:
    def __init__(self, plan: Plan, schema: Schema, found: Extraction) -> None:
        self.plan, self.schema, self.found = plan, schema, found
        self.columns: Cells = defaultdict(list)
        self.notes: dict[str, list[str]] = defaultdict(list)

    def run(self) -> None:
        plan, found = self.plan, self.found
        if not any(plan.sheet.rows):
            raise Obstacle(_("The sheet is empty."))
        self._check_roles()
        found.read = [self._data_rows(layout) for layout in plan.used]
        if not any(found.read):
            raise Obstacle(_("There are no readings under the header."))
        filled = [_without_foot(own, rows) for own, rows in zip(plan.used, found.read, strict=True)]
        found.beside = [*filter(None, (limit_beside(plan.sheet, layout, self.schema) for layout in plan.used))]
        self.notes["sheet-disagrees"] += (cell for own in found.beside for cell in own.differing)
        filled += (own.area for own in found.beside)
        areas = filled + [own.area for own in plan.layouts if not own.used and _is_listing(own.block) and is_table(own)]
        has_title = self.schema.compares and not plan.sheet.is_data
        standard = of_the_standard(plan.sheet, areas) if has_title else OfTheStandard()
        facts = facts_in(plan.sheet, areas, standard.rows) if has_title else []
        found.facts = [fact for fact in facts if fact.key in TITLES]
        stated = next((fact.text for fact in facts if fact.key == UNIT.key), "")
        sections = sections_of(plan, found.read, self.schema)
        tables = {id(own): _Table(self, own, rows) for own, rows in zip(plan.used, found.read, strict=True) if rows}
        parts = [(own, tables[id(own.layout)].cells_of(own, own.unit or stated)) for own in sections]
        self._tell_apart(parts)
        for _section, cells in parts:
            length = max(map(len, self.columns.values()), default=0)
            for key, own in cells.items():
                self.columns[key] += [""] * (length - len(self.columns[key])) + own
        if self.schema.compares:
            self._share_unit()
        found.table = Table.of(self.columns)
        required = []
        if has_title:
            unit = found.unit or next(filter(None, found.table.column(UNIT.key)), "")
            found.facts = with_instrument(found.facts, plan.sheet, min(area.top for area in areas), unit)
            found.facts = without_foreign_limits(found.facts, plan.sheet, filled, unit)
            left_out = [
                own.area for own in plan.layouts if own.chosen and not own.used and own.is_complete(self.schema)
            ]
            required = stated_outside(plan.sheet, filled + left_out)
            found.facts = standard.amended(found.facts, found.table, found.unit)
            required = [own for own in required if not (own.what is What.MPE and own.row in standard.rows)]
            if not found.table.has("direction"):  # then only the sheet's own figure can be held to the limit
                answered = {own.row for own in required if own.what in (What.PASSED, What.FAILED)}
                required = [own for own in required if not (own.what is What.HYSTERESIS and own.row in answered)]
            required += checks_among_the_rest(plan.sheet, _all_tables(plan, filled), [*required], standard.rows)
            inside = zip(plan.used, found.read, strict=True)
            required += (own for table, rows in inside for own in stated_inside(table, rows, found, self.schema))
            found.facts = with_requirements(found.facts, required)
        if any(found.table.has(key) for key in ("mpe", "mpe_reading", "mpe_range")):  # then a class is only a name
            found.facts = [
                replace(own, key="grade") if own.key == "class" and parse(own.text) else own for own in found.facts
            ]
        top, offered = min(area.top for area in filled), found.facts
        found.facts = [own for own in found.facts if not _is_in_the_table(own, found.table, is_title=own.row < top)]
        to_meet = list(unmet(required, found.facts))
        found.flaws = sorted(set(found.flaws), key=lambda flaw: (flaw.row, flaw.column))
        own_notes = [Remark.of(code, list(dict.fromkeys(items))) for code, items in self.notes.items() if items]
        inspected = {own.row for own in required}
        remarks = remarks_on(plan, self.schema, found.read, facts, inspected, [own.area for own in found.beside])
        if has_title:
            stating = {own.row for own in required if own.what is not What.MPE}
            stating |= {*standard.rows} | {own.row for own in facts} | {*rows_outside(plan)}
            found.unused = unused_rows(plan.sheet, _all_tables(plan, filled), found.facts, stating)
            lines = [quoted(plan.sheet, row, 90) for row in found.unused]
            remarks += [Remark.of("lines-not-used", lines)] * bool(lines)
            remarks += _remarks_in_words(found.facts, required)
            if not any(map(found.table.has, _LIMITS)) and not any(own.code == "stated-steps" for own in to_meet):
                taken = {*standard.rows, *(own.row for own in required if own.what is not What.MPE)}
                to_meet += unread_mpes(plan.sheet, _all_tables(plan, filled), offered, taken)
        found.notes = list(dict.fromkeys(remarks + own_notes + to_meet))

    def _check_roles(self) -> None:
        if blocking := next((question for _table, question in self.plan.questions if question.doubt is None), None):
            raise Obstacle(blocking.text)
        lacking = [own for own in self.plan.used if not has_required(list(own.roles.values()), self.schema)]
        if lacking or not self.plan.used:
            needed = _(", or ").join(
                _(" and ").join(in_quotes(_(self.schema[key].title)) for key in keys) for keys in self.schema.required
            )
            text = _("The table needs these columns: {needed}.").format(needed=needed)
            for layout in lacking[:1]:
                headers = headers_in(layout.sheet, layout.block, self.schema)
                if seen := [column for column, header in headers.items() if header.whole]:
                    text = _("{needed} It has {seen}.").format(needed=text, seen=named(layout.sheet, headers, seen))
            raise Obstacle(text)

    def _data_rows(self, layout: Layout) -> list[int]:
        sheet, block = layout.sheet, layout.block
        body = shape_of(sheet).body(block).rows
        summaries, mapped = (
            summary_rows(sheet, block, self.schema, body),
            [c for c, role in layout.roles.items() if role.key],
        )
        if self.schema.compares:  # a form's spare rows have their numbers and units, and no more
            mapped = [column for column in mapped if layout.roles[column] != UNIT]
        loads = {row for role in layout.roles.values() if role.at for row in role.at.lines}
        return [
            row
            for row, *cells in zip(body, *(sheet.column(column, body) for column in mapped), strict=True)
            if any(cells) and row not in summaries and row not in loads
        ]

    def _tell_apart(self, parts: list[tuple[Section, Cells]]) -> None:
        """Tables that have the same points are not repeats of each other, unless their captions count them."""
        seen: dict[tuple[str, ...], int] = {}
        shared = set()
        for section, cells in parts if len({id(own.layout) for own, _cells in parts}) > 1 else ():
            keys = [key for key in cells if self.schema[key].kind is Kind.LABEL or key in ("reference", "nominal")]
            for point in set(zip(*(cells[key] for key in keys), strict=True)) if not section.is_repeat else ():
                if seen.setdefault((*keys, *point), id(section.layout)) != id(section.layout):
                    shared |= {id(section.layout), seen[(*keys, *point)]}
        for section, cells in parts:
            length = max(map(len, cells.values()))
            if id(section.layout) in shared and self.schema.compares:
                name = str(section.layout.area)
                cells[JOINED] = [" · ".join(filter(None, (own, name))) for own in cells.get(JOINED, [""] * length)]
                self.notes["tables-apart"].append(name)
            elif "" in section.constants or id(section.layout) in shared:
                self.notes["tables-pooled"].append(str(section.layout.area))

    def _share_unit(self) -> None:
        """A unit that all the rows have is the study's."""
        units = {spelt(unit): unit for unit in reversed(dict.fromkeys(self.columns.get(UNIT.key, ())))}
        if len(units) == 1:
            (self.found.unit,) = units.values()
            del self.columns[UNIT.key]

    def in_common_unit(self, cells: list[str], units: list[str], read: Numbers, name: str) -> list[str]:
        """For a procedure whose readings share one unit: the first that the sheet names."""
        found = self.found
        found.unit = found.unit or next(filter(None, compress(units, cells)), "")
        try:
            ways = {unit: exact_conversion(unit, found.unit) for unit in set(compress(units, cells))}
        except UnitError as error:
            raise Obstacle(
                _("Column {column}: {cause}. Leave one of them unread.").format(column=name, cause=error)
            ) from error
        if not (others := [unit for unit in ways if unit and not same_unit(unit, found.unit)]):
            return cells
        found.conversions += [
            (unit, found.unit) for unit in sorted(others) if (unit, found.unit) not in found.conversions
        ]
        self.notes["converted"] += [f"{unit} → {found.unit}" for unit in sorted(others)]
        odd = {*read.faults, *read.doubts}
        return [
            plain(ways[unit].value(Decimal(cell))) if cell and place not in odd and unit in others else cell
            for place, (cell, unit) in enumerate(zip(cells, units, strict=True))
        ]


class _Table:
    """The cells of one table's columns, and the rows that they make."""

    def __init__(self, whole: _Extractor, layout: Layout, rows: list[int]) -> None:
        self.whole, self.schema, self.found = whole, whole.schema, whole.found
        self.layout, self.sheet, self.rows = layout, layout.sheet, rows
        self.headers = headers_in(layout.sheet, layout.block, self.schema)
        self.roles = {column: role for column, role in layout.roles.items() if role.key}
        self.strands = strands_of(self.sheet, self.headers, self.roles, self.schema)
        self._check_widths()
        beside = [c for c, role in self.roles.items() if role == UNIT and self.schema.measured]
        self.raw = {column: self._raw(column, column in beside) for column in self.roles}
        numeric = [c for c in self.roles if c not in beside and self.schema[self.roles[c].key].kind is Kind.NUMBER]
        specs = [self.schema[self.roles[column].key] for column in numeric]
        read = numbers.read_columns([self.raw[c] for c in numeric], self.sheet.separator, whole.plan.decimal, specs)
        self.numbers = dict(zip(numeric, read, strict=True))
        self.worded = {c: self._worded(c) for c in numeric if self.roles[c].key in WORDED and self.numbers[c].faults}
        self.units = {column: self._units(column, beside) for column in numeric}
        self.cells = {
            c: self._numbers(c) if c in self.numbers else self._labels(c) for c in self.roles if c not in beside
        }
        if len(joined := [column for column, role in self.roles.items() if role.key == JOINED]) > 1:
            self.cells[joined[0]] = [
                " · ".join(filter(None, own)) for own in zip(*map(self.cells.__getitem__, joined), strict=True)
            ]
        self.beside = limit_beside(whole.plan.sheet, layout, self.schema)
        self._name_headers()

    def cells_of(self, section: Section, usual_unit: str) -> Cells:
        """A row for each strand of each of the section's rows."""
        start, count = self.rows.index(section.rows[0]), len(self.strands)
        part = slice(start, start + len(section.rows))
        cells: Cells = defaultdict(lambda: [""] * (len(section.rows) * count))
        kept = [True] * (len(section.rows) * count)
        for offset, strand in enumerate(self.strands):
            own = {key: self.cells[column][part] for key, column in strand.columns.items()}
            if self.schema.compares:
                self._with_units(own, strand, part, usual_unit)
                if "indication" in own and (load := self.roles[strand.columns["indication"]].at):
                    self._with_loads(own, load, section.rows)
                if "indication" in own and self._is_set(strand.columns["indication"]) and "point" not in own:
                    own.setdefault("nominal", own["indication"])
                if self.beside and (limit := self.beside.limits.get(strand.columns.get("indication", -1))):
                    digits, unit = split_suffix(limit)
                    own[self.beside.key] = [digits if same_unit(unit, each) else limit for each in own[UNIT.key]]
                worded = (self.worded.get(strand.columns.get(key, -1), {}) for key in WORDED)
                for place, parts in chain.from_iterable(own.items() for own in worded):
                    for key, text in parts.items() if part.start <= place < part.stop else ():
                        own.setdefault(key, [""] * len(section.rows))[place - part.start] = text
            for key, text in (*strand.constants.items(), *section.constants.items(), *self._twin_label(strand)):
                if key:
                    own[key] = (
                        [f"{cell} · {text}" if cell else text for cell in own[key]]
                        if key in own
                        else [text] * len(section.rows)
                    )
            kept[offset::count] = self._kept(strand, part)
            for key, texts in own.items():
                cells[key][offset::count] = texts
        self.found.rows += compress((row for row in section.rows for _strand in self.strands), kept)
        self.found.origins += compress(
            [Origin(self.sheet, strand.columns) for strand in self.strands] * len(section.rows), kept
        )
        return cells if all(kept) else {key: list(compress(texts, kept)) for key, texts in cells.items()}

    def _named(self, column: int) -> str:
        return named(self.sheet, self.headers, [column])

    def _flaw(self, place: int, column: int, cause: str) -> Flaw:
        row = self.rows[place]
        return Flaw(column, row, cause) if self.sheet.across else Flaw(row, column, cause)

    def _check_widths(self) -> None:
        """In a text file, a number beyond the header means that a decimal comma has split a cell in two."""
        width = max((column + 1 for column, header in self.headers.items() if header.whole), default=0)
        if self.sheet.separator in (",", " ") and width and max(self.roles) < width <= self.layout.block.right:
            for row in (row for row in self.rows if numbers.is_number(self.sheet.cell(row, width))):
                text = _("Row {row} has more cells than the header, from {cell} on. Is a number split in two?")
                raise Obstacle(text.format(row=row + 1, cell=self.sheet.address(row, width)))

    def _is_set(self, column: int) -> bool:
        """Whether it is a mark to which the instrument was set, and so both its indication and the point's name."""
        is_shown = self.roles[column].key == "indication"
        return is_shown and sense_of(self.headers[column]) in (Sense.NOMINAL, Sense.APPLIED)

    def _raw(self, column: int, is_unit: bool) -> list[str]:
        key = self.roles[column].key
        # A reading merged over several rows is still one reading.
        is_reading = key in self.schema.measured and not self._is_set(column)
        cells = (self.sheet.column if is_reading else self.sheet.merged_column)(column, self.rows)
        cells = dittoed(cells) if not self.sheet.is_data else cells
        if (key in self.layout.fill_down or is_unit) and not all(cells):
            self.whole.notes["filled-down"].append(self._named(column))
            return filled_down(cells)
        return cells

    def _worded(self, column: int) -> dict[int, Parts]:
        """The limits that are written out, by place. Their cells are then no faults."""
        read = self.numbers[column]
        levels = next((own.cells for c, own in self.numbers.items() if self.roles[c].key == "reference"), [])
        seen = numbers.marks_seen(cell for c in self.numbers for cell in self.raw[c][:200])
        found = worded_limits(
            {place: self.raw[column][place] for place in read.faults},
            self.headers[column],
            {place: parse(levels[place]) for place in read.faults if levels},
            {cell for c, role in self.roles.items() if role == UNIT for cell in self.raw[c]},
            commas=self.whole.plan.decimal is DecimalMark.COMMA or seen == {DecimalMark.COMMA},
            per_cent=self.roles[column].key,
        )
        for place in found:
            read.cells[place] = ""
            del read.faults[place]
        return found

    def _units(self, column: int, beside: list[int]) -> list[str]:
        """Of each cell: its own, else its header's, else that of a column of units."""
        unit, own = self.headers[column].unit, self.numbers[column].units
        source = None if unit else units_for(column, beside)
        usual = (
            [unit] * len(self.rows) if source is None else ["" if cell in DASHES else cell for cell in self.raw[source]]
        )
        if own and not any(usual) and len(set(own.values())) == 1 and "%" not in own.values():
            return [next(iter(own.values()))] * len(usual)  # it was typed once, or left out once
        return [own.get(place, unit) for place, unit in enumerate(usual)] if own else usual

    def _numbers(self, column: int) -> list[str]:
        read, spec, found = self.numbers[column], self.schema[self.roles[column].key], self.found
        units = self.units[column]
        is_main = not self.schema.compares or spec.key in (*self.schema.measured, "reference")
        if read.units and is_main and not (spec.suffixed or spec.unitless) and not all(compress(units, read.cells)):
            text = _("“{text}” names a unit, and other cells of its column do not")
            for place in filter(units.__getitem__, read.units):
                read.faults[place] = text.format(text=self.raw[column][place])
                read.cells[place] = str(self.raw[column][place])
        found.flaws += [self._flaw(place, column, cause) for place, cause in read.faults.items()]
        found.ambiguous += [
            self._flaw(place, column, numbers.doubt_of(self.raw[column][place])) for place in read.doubts
        ]
        if spec.key == "mpe_lower" and self.headers[column].has("minus"):  # “Tol −” heads sizes
            odd = {*read.faults, *read.doubts}
            return [f"-{c}" if c[:1].isdecimal() and p not in odd else c for p, c in enumerate(read.cells)]
        if spec.suffixed:
            return read.with_units(self.headers[column].unit)
        if spec.unitless:
            if spec.key.startswith("mpe_") and any(spelt(unit) in PARTS and spelt(unit) != "%" for unit in set(units)):
                sizes = [Decimal(repr(PARTS.get(spelt(unit), 0.01))) * 100 for unit in units]
                odd = {*read.faults, *read.doubts}
                return [
                    plain(Decimal(c) * size) if c and p not in odd else c
                    for p, (c, size) in enumerate(zip(read.cells, sizes, strict=True))
                ]
            return read.cells
        return (
            read.cells
            if self.schema.compares
            else self.whole.in_common_unit(read.cells, units, read, self._named(column))
        )

    def _labels(self, column: int) -> list[str]:
        spec, cells, unit = self.schema[self.roles[column].key], self.raw[column], self.headers[column].unit
        distinct = set(cells)
        for place, cell in enumerate(cells) if any(isinstance(cell, Failed | Uncomputed) for cell in distinct) else ():
            if isinstance(cell, Failed | Uncomputed):
                self.found.flaws.append(self._flaw(place, column, numbers.cause_of(cell)))

        def label(text: str) -> str:
            whole = re.sub(r"^([1-9]\d*|0)[.,]0$", r"\1", text)
            own = "" if text in DASHES else spec.stored(str(whole if whole in distinct else text))
            return f"{own} {unit}" if unit and self.schema.compares and own[-1:].isdecimal() else own

        meaning = {text: label(text) for text in distinct}
        found = [meaning[cell] for cell in cells]
        if spec.key == "range" and not unit and self.roles.get(column + 1) == UNIT:
            beside = zip(found, self.raw[column + 1], strict=True)
            return [f"{own} {unit}".strip() if own[-1:].isdecimal() else own for own, unit in beside]
        return found

    def _with_units(self, own: Cells, strand: Strand, part: slice, usual: str) -> None:
        """A row's unit is its indication's. A number in another unit names it."""
        units = {
            key: self.units[c][part]
            for key, c in strand.columns.items()
            if c in self.units and not self.schema[key].unitless
        }
        row_units = [usual] * len(own[next(iter(own))])
        for key in ("nominal", "reference", "error", "indication"):
            if key in units and any(units[key]):
                row_units = [unit or other for unit, other in zip(units[key], row_units, strict=True)]
        for key, stated in units.items():
            base = (
                [a or b for a, b in zip(units["reference"], row_units, strict=True)]
                if key == "correction" and "reference" in units
                else row_units
            )
            differing = {pair for pair in set(zip(stated, base, strict=True)) if pair[0] and not same_unit(*pair)}
            if not differing:
                continue
            read = self.numbers[strand.columns[key]]
            odd = {place - part.start for place in (*read.faults, *read.doubts)}
            own[key] = [
                f"{cell} {pair[0]}" if cell and pair in differing and place not in odd else cell
                for place, (cell, pair) in enumerate(zip(own[key], zip(stated, base, strict=True), strict=True))
            ]
            for pair in sorted(differing):
                if pair[1] and is_convertible(*pair) and pair not in self.found.conversions:
                    self.found.conversions.append(pair)
        own[UNIT.key] = row_units

    def _with_loads(self, own: Cells, stated_loads: Loads, rows: list[int]) -> None:
        """Readings that name no unit are in their load's."""
        loads = [stated_loads.of(row) for row in rows]
        parts = list(map(split_suffix, loads))
        if len({split_suffix(load)[1] for load in stated_loads.values}) > 1:  # they are still one series
            parts = [_restated(*part, stated) for part, stated in zip(parts, own[UNIT.key], strict=True)]
        own[UNIT.key] = [stated or unit for stated, (_digits, unit) in zip(own[UNIT.key], parts, strict=True)]
        own["reference"] = [
            digits if same_unit(stated, unit) else load
            for stated, load, (digits, unit) in zip(own[UNIT.key], loads, parts, strict=True)
        ]

    def _twin_label(self, strand: Strand) -> list[tuple[str, str]]:
        """Tables side by side under one header are one long table, unless they have the same points."""
        if not strand.twin:
            return []
        points = [
            set(self.cells[own.columns.get("nominal", own.columns["reference"])]) - {""}
            for own in self.strands
            if own.twin and own.constants == strand.constants
        ]
        if len(set().union(*points)) == sum(map(len, points)):
            return []
        name = "–".join(
            self.sheet.column_name(
                ends(strand.columns[key] for key in ("reference", *self.schema.measured) if key in strand.columns)
            )
            for ends in (min, max)
        )
        self.whole.notes["tables-apart"].append(name)
        return [(JOINED, name)]

    def _kept(self, strand: Strand, part: slice) -> Sequence[bool]:
        """Names each missing reading. There is none where a shorter table has ended, nor where a series turns."""
        lead = next((strand.columns[key] for key in self.schema.measured if key in strand.columns), None)
        rows = self.rows[part]
        if (
            lead is None
            or self.sheet.is_data
            or (all(self.cells[lead][part]) and not (self.schema.compares and len(self.strands) > 1))
        ):
            return [True] * len(rows)
        shared = (
            set.intersection(*(set(own.columns.values()) for own in self.strands)) if len(self.strands) > 1 else set()
        )
        mine = [
            c for key, c in strand.columns.items() if c not in shared and key in ("reference", *self.schema.measured)
        ]
        rising = next((own for own in self.strands if own.constants.get("direction") == "up"), strand).columns
        levels = self.cells[rising.get("nominal", rising.get("reference", lead))]
        top = max((part.start, part.start + len(rows) - 1), key=lambda place: parse(levels[place]) or 0)
        kept = []
        for place, row in enumerate(rows, part.start):
            empty = [column for column in mine if not self.cells[column][place]]
            has_ended = self.schema.compares and len(empty) == len(mine) > 1
            turns = (
                self.schema.compares
                and place == top
                and strand.constants.get("direction") == "down"
                and empty
                and all(
                    self.raw[c][place] in DASHES or any(m.holds(row, c) and m.left < c for m in self.sheet.merges)
                    for c in empty
                )
            )
            kept.append(not (has_ended or turns))
            if kept[-1] and not self.cells[lead][place]:
                self.whole.notes["empty-cells"].append(self.sheet.address(row, lead))
        return kept

    def _name_headers(self) -> None:
        found = self.found
        for strand in self.strands[:1]:
            found.headers |= {key: self.headers[column].text for key, column in strand.columns.items()}
            found.headers |= {
                key: re.sub(r"[\d №]+$| \w$", "", text)
                for key, text in strand.constants.items()
                if key != self.schema.series
            }
            for key in ("u_standard", "U") if self.schema.compares else ():
                if key in strand.columns:
                    found.k = _coverage(self.headers[strand.columns[key]], key)


def _restated(digits: str, unit: str, wanted: str) -> tuple[str, str]:
    if not wanted or not is_convertible(unit, wanted):
        return digits, unit
    return plain(exact_conversion(unit, wanted).value(Decimal(digits))), wanted


def _is_in_the_table(fact: Fact, table: Table, *, is_title: bool) -> bool:
    """A title block's MPE may be that of the rows that have none. One under a table is only that table's."""
    if fact.key == "uncertainty":
        return table.has("u") or table.has("U")
    return all(table.column("mpe")) if fact.key == "mpe" and is_title else table.has(fact.key)


def _without_foot(layout: Layout, rows: list[int]) -> Merge:
    """The rows under its last reading may state limits."""
    return layout.area if layout.sheet.across or not rows else replace(layout.area, bottom=rows[-1])


def _remarks_in_words(facts: Sequence[Fact], stated: Sequence[Stated]) -> list[Remark]:
    """Each is quoted, since no list of words can tell every defect. Those that are doubts are told of elsewhere."""
    doubted = {own.row for own in stated if own.what is What.REMARKED}
    said = [own.text for own in facts if own.key == "remarks" and own.row not in doubted]
    found = [Remark("sheet-remark", in_quotes(text, 300), fact="remarks", value=text) for text in said]
    listed = [in_quotes(own.value, 100) for own in stated if own.what is What.NOTED]
    return found + [Remark.of("sheet-remark", listed)] * bool(listed)


def _all_tables(plan: Plan, read: list[Merge]) -> list[Merge]:
    """Those that are read, and then the others, of which remarks of their own tell."""
    return read + [own.area for own in plan.layouts if not own.used and is_table(own)]


def _is_listing(block: Block) -> bool:
    """Such as the standards that were used, whose serial numbers are not the instrument's."""
    return block.header_rows > 0 and len(block.columns) > 2 and block.last > block.first


def _coverage(header: Header, key: str) -> str:
    """Empty where an expanded uncertainty does not say."""
    is_standard = key == "u_standard" and (header.has("u") or header.text in ("u", "u_S"))
    return header.k or "1" * is_standard
