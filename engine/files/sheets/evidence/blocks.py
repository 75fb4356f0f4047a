"""Cuts a sheet into blocks by the types of its cells, its empty lines and its merges. No word is read here.

A row with numbers under columns of numbers is data. The rows of text above it are its header, and so is a row whose
numbers do not fit their columns, as 1, 2, 3 over repeats does not.
"""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import groupby
from weakref import WeakKeyDictionary

from engine.files.sheets.numbers import DASHES, counts, is_number, unit_in
from engine.files.sheets.sheet import Date, Failed, Merge, Numeric, Sheet, Uncomputed
from engine.frozen import frozen
from engine.units.spelling import is_unit

DEEPEST_HEADER = 5
_PROFILED = 200  # rows, which are enough to tell what a column holds
_MISTYPED = re.compile(r"-?(?=.*\d)[\dOoОоlIЗб]+([.,]+[\dOoОоlIЗб]*)*")
_UNIT_PART = re.compile(r"\s*[,(\[].*", re.DOTALL)
_LETTER = re.compile(r"[^\W\d_]")


@frozen
class Block:
    """A table's place in its sheet. Rows and columns count from zero, and ends are included."""

    top: int  # of the header, or of the data where there is none
    header_rows: int
    first: int  # of the data
    last: int
    left: int
    right: int

    @property
    def header(self) -> range:
        return range(self.top, self.top + self.header_rows)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def area(self) -> Merge:
        return Merge(self.top, self.left, self.last, self.right)


@frozen
class Body:
    """The filled rows between a block's first and last."""

    rows: list[int]  # of data
    captions: list[int]  # each heads a section
    repeated: list[int]  # the header once more, or the numbers of its columns


_shapes: WeakKeyDictionary[Sheet, "Shape"] = WeakKeyDictionary()


def shape_of(sheet: Sheet) -> "Shape":
    """Every schema that is tried on a sheet shares it."""
    if sheet not in _shapes:
        _shapes[sheet] = Shape(replace(sheet))  # a copy, since a value must not keep its key alive
    return _shapes[sheet]


def _bits(mask: int) -> list[int]:
    return [column for column in range(mask.bit_length()) if mask >> column & 1]


def _between(left: int, right: int) -> int:
    return (1 << right + 1) - (1 << left)


class Shape:
    """For each row, a bit for each column that holds a number, and one for each that holds text. A dash is neither,
    and an error value is a number that went wrong.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.numbers: list[int] = []
        self.texts: list[int] = []
        numeral = lru_cache(maxsize=4096, typed=True)(
            lambda own: is_number(own) or isinstance(own, Failed | Uncomputed)
        )
        for cells in sheet.rows:
            numbers = texts = 0
            for column, cell in enumerate(cells):
                if type(cell) is Numeric or (cell and numeral(cell)):
                    numbers |= 1 << column
                elif cell and cell not in DASHES:
                    texts |= 1 << column
            self.numbers.append(numbers)
            self.texts.append(texts)
        for row in range(1, len(sheet.rows) - 1):
            if self.numbers[row] and not self.numbers[row + 1] and self._counts_repeats(row):
                self.numbers[row], self.texts[row] = 0, self.numbers[row]
        self._merges: dict[int, list[Merge]] = defaultdict(list)  # by each of their first rows
        for merge in sheet.merges:
            for row in range(merge.top, min(merge.bottom, merge.top + DEEPEST_HEADER) + 1):
                self._merges[row].append(merge)
        self._bodies: dict[Block, Body] = {}

    def _counts_repeats(self, row: int) -> bool:
        """Whether a row is 1, 2, 3 under a header, with the units or a caption still to come."""
        own, above = self.numbers[row], self.texts[row - 1]
        if self.texts[row] or self.numbers[row - 1] or not above & own:
            return False
        cells = [self.sheet.cell(row, column) for column in _bits(own)]
        goes_on = bool(own & ~above) or (len(cells) > 2 and any(self.numbers[row + 2 : row + 3]))
        return "2" in cells and counts(cells) and goes_on and bool(self.texts[row + 1])

    @cached_property
    def blocks(self) -> list[Block]:
        found: list[Block] = []
        self._cut(0, len(self.numbers), _between(0, self.sheet.width), found)
        return sorted((self._ended(block, found) for block in found), key=lambda block: (block.top, block.left))

    def body(self, block: Block) -> Body:
        if block not in self._bodies:
            self._bodies[block] = self._body(block)
        return self._bodies[block]

    def filled(self, row: int) -> int:
        return self.numbers[row] | self.texts[row] if 0 <= row < len(self.numbers) else 0

    def numeric_columns(self, first: int, last: int, span: int) -> int:
        """Those in which most filled cells are numbers. The lower rows settle a tie."""
        rows = [row for row in range(first, min(last, first + _PROFILED) + 1) if self.numbers[row] & span]
        votes: dict[int, float] = defaultdict(float)
        for (numbers, texts), alike in groupby(rows, lambda row: (self.numbers[row] & span, self.texts[row] & span)):
            weight = sum(1 + (row - first) / 1e6 for row in alike)
            for mask, sign in ((numbers, 1), (texts, -1)):
                for column in _bits(mask):
                    votes[column] += sign * weight
        return sum(1 << column for column, vote in votes.items() if vote > 0)

    def selected(self, area: Merge) -> Block:
        """The block in cells that the user chose. With no header among them, the one just above them counts."""
        span, rows = _between(area.left, area.right), range(area.top, min(area.bottom + 1, len(self.numbers)))
        start = next((row for row in rows if self.numbers[row] & span), area.top)
        last = max(start, rows[-1]) if rows else start
        first = self._first_data(start, last, span, area.top) if rows else start
        top, depth = self._header(first, span, area.top if first > area.top else 0)
        return Block(top, depth, max(area.top, top + depth), last, area.left, area.right)

    # Runs of rows with numbers, and tables side by side.

    def _cut(self, start: int, stop: int, span: int, found: list[Block]) -> None:
        for has_numbers, rows in groupby(range(start, stop), lambda row: bool(self.numbers[row] & span)):
            if has_numbers:
                first, *others = rows
                last = others[-1] if others else first
                if len(parts := self._side_by_side(first, last, span)) == 1:
                    self._take(first, last, span, found)
                for part in parts if len(parts) > 1 else ():
                    self._cut(first, last + 1, part, found)

    def _covered(self, row: int) -> int:
        """The columns that are filled, or lie under a merged cell."""
        mask = self.filled(row)
        for merge in self._merges.get(row, ()):
            if self.sheet.cell(merge.top, merge.left):
                mask |= _between(merge.left, min(merge.right, self.sheet.width))
        return mask

    def _side_by_side(self, first: int, last: int, span: int) -> list[int]:
        """Empty columns part two tables, unless both sides stand under one header."""
        rows, used = range(first, min(last, first + _PROFILED) + 1), 0
        for row in rows:
            used |= self._covered(row) & span
        columns = _bits(used)
        groups = [
            sum(1 << column for _place, column in run)
            for _gap, run in groupby(enumerate(columns), lambda item: item[1] - item[0])
        ]
        if len(groups) == 1:
            return [span]

        def header_row(group: int) -> int | None:
            labels = [cell for row in rows if (cell := self.sheet.cell(row, _bits(group)[0]))]
            if 2 * sum(cell.endswith((":", "=")) for cell in labels) > len(labels):
                return None
            start = next(row for row in rows if self.numbers[row] & group or (self.texts[row] & group and not numeric))
            start = self._first_data(start, last, group, 0) if numeric else start
            above = (row for row in range(start - 1, max(-1, start - 12), -1) if self._covered(row) & group)
            return next((row for row in above if not self._is_numbering(row, group, 1)), None)

        def is_twin(group: int, head: int) -> bool:
            """Whether most of its header repeats that of the table at its left, which is as wide."""
            own = _bits(group)
            before = [column for column in _bits(used) if starts[-1] <= column < own[0]]
            names = [[_UNIT_PART.sub("", self.sheet.cell(head, column)) for column in side] for side in (before, own)]
            same = sum(map(str.__eq__, *names))
            return len(before) == len(own) > 1 and 2 * same > len(own) and not self._covered(head - 1) >> own[0] - 1 & 1

        starts, heads = list[int](), list[int | None]()
        for group in groups:
            numeric = any(self.numbers[row] & group for row in rows)
            head = header_row(group) if any(self.filled(row) & group for row in rows) else None
            if not heads or head != heads[-1] or head is None or is_twin(group, head):
                starts.append(_bits(group)[0])
                heads.append(head)
        ends = [start - 1 for start in starts[1:]] + [span.bit_length() - 1]
        return [
            span & _between(start if index else 0, end)
            for index, (start, end) in enumerate(zip(starts, ends, strict=True))
        ]

    # One run: where its data start, and whether it goes on from the table above.

    def _take(self, start: int, last: int, span: int, found: list[Block]) -> None:
        above = [block for block in found[-20:] if _between(block.left, block.right) & span]
        floor = max((block.last + 1 for block in above), default=0)
        first, numeric = self._first_data(start, last, span, floor), self.numeric_columns(start, last, span)
        while last > first and self._is_aside(last, numeric, span) and not self._is_like_above(last, numeric, span):
            last -= 1
        for earlier in reversed([block for block in above if block.header_rows or block.last + 1 == floor][-1:]):
            if self._goes_on(earlier, first, last, span):
                found[:] = [block for block in found if not (block in above and block.top > earlier.last)]
                found[found.index(earlier)] = replace(earlier, last=last)
                return
        used = 0
        for row in range(first, min(last, first + _PROFILED) + 1):
            used |= self.filled(row) & span
        own = _between(_bits(used)[0], used.bit_length() - 1)
        if first > start or floor < first:
            own = self._widened(first, own, span, floor)
        # Rows of labels and values are no table, so a header may rise into them.
        tables = (b for b in above if (b.header_rows and b.last > b.first) or self._runs_across(b, first, own))
        floor = max((block.last + 1 for block in tables), default=0)
        while first > floor + 1 and self._is_mistyped(first - 1, own) and self.texts[first - 2] & own:
            first -= 1
        top, depth = self._header(first, own, floor)
        found[:] = [block for block in found if not (block in above and block.first >= top)]
        found.append(Block(top, depth, top + depth, last, _bits(own)[0], own.bit_length() - 1))

    def _runs_across(self, block: Block, first: int, own: int) -> bool:
        """Whether a block ends in a row of numbers that is too long to head the data which start at `first`."""
        span = _between(block.left, block.right)
        last, before = (self.numbers[row] & span if row >= block.top else 0 for row in (block.last, block.last - 1))
        is_longer = bool(last & last >> 1) and last.bit_count() > (self.numbers[first] & own).bit_count()
        return is_longer and block.last < first and bool(before & before >> 1 or last & ~own)

    def _widened(self, first: int, own: int, span: int, floor: int) -> int:
        """With the columns that have a header and nothing under it."""
        row = next((row for row in range(first - 1, max(floor, first - 3) - 1, -1) if self._covered(row) & own), -1)
        heads = self._covered(row) & span if (self.filled(row) & span).bit_count() > 1 else 0
        while (wider := own | (own << 1 | own >> 1) & heads) != own:
            own = wider
        return own

    def _is_aside(self, row: int, numeric: int, span: int) -> bool:
        """Whether a row is a label with its value, such as a result under the table. It starts with words where the
        table has numbers.
        """
        filled = self.filled(row) & span
        opening = self.sheet.cell(row, _bits(filled)[0]) if filled else ""
        worded = opening.endswith((":", "=")) or (
            len(_LETTER.findall(opening)) > 3 and bool(filled & -filled & numeric)
        )
        return worded and bool(filled & -filled & self.texts[row]) and not isinstance(opening, Date)

    def _is_like_above(self, row: int, numeric: int, span: int) -> bool:
        """Whether a row has every number that the one above it has, but for its first."""
        own, upper = self.numbers[row] & numeric, self.numbers[row - 1] & numeric
        is_labelled = self.sheet.cell(row, _bits(self.filled(row) & span)[0]).endswith((":", "="))
        return own.bit_count() > 1 and own == upper & upper - 1 and not is_labelled

    def _first_data(self, start: int, last: int, span: int, floor: int) -> int:
        numeric, first = self.numeric_columns(start, last, span), start
        for row in range(start, min(last, start + 30)):
            if self._is_heading(row, last, numeric, span, floor):
                first = row + 1
            elif not self._is_aside(row, numeric, span) and self.numbers[row] & numeric:
                later = range(row + 1, min(last, row + 30))
                # Labels and values may stand right above a header that has numbers in it.
                if 2 * (self.numbers[row] & numeric).bit_count() >= numeric.bit_count() or not any(
                    self._is_heading(other, last, numeric, span, other)
                    for other in later
                    if self.texts[other] & numeric
                ):
                    break
        while first < last and self._is_aside(first, numeric, span) and (self.filled(first) & span).bit_count() < 4:
            if self._heads(first - 1, numeric) and not self.sheet.cell(
                first, _bits(self.filled(first) & span)[0]
            ).endswith(":"):
                break  # a bad cell in the first row of data
            first += 1
        return first

    def _heads(self, row: int, numeric: int) -> bool:
        """Whether a row has something of its own over most columns of numbers."""
        own = self.filled(row) & numeric
        return bool(self.texts[row] & numeric if row >= 0 else 0) and 2 * own.bit_count() > numeric.bit_count()

    def _is_heading(self, row: int, last: int, numeric: int, span: int, floor: int) -> bool:
        """Of a row that has numbers, and more such rows under it."""
        sheet, own = self.sheet, self.numbers[row] & span
        merges = [merge for merge in self._merges.get(row, ()) if 1 << merge.left & span]
        if any(
            merge.top < row == merge.bottom and self.texts[merge.top] >> merge.left & numeric >> merge.left & 1
            for merge in merges
        ):
            return True
        if any(merge.top < row == merge.bottom and not self.numbers[merge.top] & span for merge in merges):
            return True
        cells = [sheet.cell(row, column) for column in _bits(own)]
        counted = len(cells) > 1 and counts(cells) and "2" in cells
        upper = next((other for other in range(row - 1, max(floor, row - 4) - 1, -1) if self.filled(other) & span), -1)
        if upper >= 0 and self._is_numbering(upper, span):
            return False
        # The row above leaves a column without a heading of its own, or there is no such row.
        open_above = bool(own & numeric & ~self.filled(upper)) and not any(
            merge.top < upper <= merge.bottom and 1 << merge.left & own for merge in self._merges.get(upper, ())
        )
        headed = upper >= 0 and (self.filled(upper) & span).bit_count() > 1
        if headed and self._is_aside(upper, numeric, span):
            is_plain = not self.numbers[upper] & span and not any(cell.endswith(":") for cell in sheet.rows[upper])
            headed = is_plain and self.texts[upper] & numeric == numeric
        if self.texts[row] & numeric and self._is_spoilt(row, numeric, floor):
            return False
        if self.texts[row] & numeric:
            several = (self.filled(row) & numeric).bit_count() * 2 > numeric.bit_count()
            return (
                several
                and (not headed or open_above)
                and not (headed and self.numbers[upper] & span and self.texts[upper] & numeric == 0)
            )
        if not open_above:
            return False
        below = range(row + 1, min(last, row + 20) + 1)
        lower = [sheet.cell(other, column) for other in below for column in _bits(own & self.numbers[other])]
        blank = self.filled(row + 1) & span & ~self.filled(row)
        if (
            blank
            and blank & -blank < own & -own
            and len(cells) > 1
            and (counted or not headed or self._spans(upper, own))
        ):
            return True  # nothing stands where the rows have their label or reference
        unlike_units = all(map(unit_in, cells)) and not any(map(unit_in, lower))
        whole = (
            len(cells) > 1 and all(map(str.isdecimal, cells)) and not any(map(str.isdecimal, lower[:1] + lower[-1:]))
        )
        labelled = bool(self.texts[row] & span) and not headed
        return unlike_units or (labelled and (whole or (counted and not counts(lower))))

    def _is_spoilt(self, row: int, numeric: int, floor: int) -> bool:
        """Whether a row under a header is data with one bad cell: its other cells are like those below them."""
        own = _bits(self.numbers[row] & numeric)
        cells, below = ([self.sheet.cell(line, column) for column in own] for line in (row, row + 1))
        is_headed = any((self.texts[other] & numeric).bit_count() > 1 for other in range(max(floor, row - 4), row))
        is_alike = list(map(unit_in, cells)) == list(map(unit_in, below)) and not (len(own) > 1 and counts(cells))
        is_full = self.filled(row) & numeric == self.filled(row + 1) & numeric
        return is_headed and is_alike and is_full and bool(own) and (self.texts[row] & numeric).bit_count() == 1

    def _spans(self, row: int, columns: int) -> bool:
        """Whether one heading stands over several of these columns."""
        return 0 < (self.filled(row) & columns).bit_count() < columns.bit_count()

    def _is_numbering(self, row: int, span: int, least: int = 3) -> bool:
        """Whether a row counts its columns, as Russian forms do under their headers."""
        cells = [self.sheet.cell(row, column) for column in _bits(self.filled(row) & span)]
        if len(cells) < least or not all(cell.isascii() and cell.isdecimal() and len(cell) < 4 for cell in cells):
            return False
        own, below = self.filled(row) & span, self.numbers[row + 1] & span if row + 1 < len(self.numbers) else 0
        if least == 3 and 0 < below & -below < own & -own:
            return False  # it counts repeats, for it leaves out the first column
        start = int(cells[0]) if least < 3 else 1
        return cells == [str(number) for number in range(start, start + len(cells))]

    def _goes_on(self, earlier: Block, first: int, last: int, span: int) -> bool:
        """Whether a run is more of the table above it, after empty rows, a caption, or a row of bad cells."""
        own = _between(earlier.left, earlier.right)
        numeric = self.numeric_columns(earlier.first, earlier.last, own)
        fresh = self.numeric_columns(first, last, span)
        if first - earlier.last > 12 or fresh & ~own or self.texts[first] & numeric & -numeric or not fresh & numeric:
            return False
        if 2 * (fresh & numeric).bit_count() < numeric.bit_count() and not fresh & numeric & -numeric:
            return False
        if self._is_aside(first, numeric, span) or (not earlier.header_rows and fresh != numeric):
            return False
        if (
            not earlier.header_rows
            and earlier.first == earlier.last < first - 1
            and self._is_aside_pair(earlier.last, own)
        ):
            return False  # that was this table's caption, and its header stands between them
        if first > earlier.last + 1 and numeric.bit_count() > 2 and self._are_results(first, last, earlier):
            return False
        is_set_off = first == last > earlier.last + 1 and self._is_aside_pair(first, own)
        if is_set_off and (self.filled(first + 1) & own).bit_count() > 1:
            return False  # the caption of the next table
        apart = False
        for row in range(earlier.last + 1, first):
            filled = self.filled(row) & own
            if filled.bit_count() > 1 and not self._is_aside_pair(row, own) and not self._repeats_header(earlier, row):
                if apart or not self._is_bad_data(row, numeric):
                    return False
            elif filled.bit_count() > 1 and apart:
                return False  # another table of the same form, under its own caption
            apart = apart or filled.bit_count() < 2 or self._is_aside_pair(row, own)
        return True

    def _are_results(self, first: int, last: int, table: Block) -> bool:
        """Whether each row is one figure under a label far longer than those of the table's rows."""
        longest = max(len(self.sheet.cell(row, table.left)) for row in range(table.first, table.last + 1)[:_PROFILED])
        return all(
            self.numbers[row].bit_count() == 1
            and self._is_aside_pair(row, _between(table.left, table.right))
            and len(self.sheet.cell(row, table.left)) > max(12, 2 * longest)
            for row in range(first, last + 1)
        )

    def _is_aside_pair(self, row: int, span: int) -> bool:
        """A caption in two or three cells, such as “Range:”, “6 V”."""
        filled = _bits(self.filled(row) & span)
        if not 1 < len(filled) < 4 or not self.texts[row] >> filled[0] & 1:
            return False
        label, value = (self.sheet.cell(row, column) for column in filled[:2])
        return label.endswith((":", "=")) or (is_number(value) and not is_number(label))

    def _repeats_header(self, block: Block, row: int) -> bool:
        cells = self.sheet.rows[row][block.left : block.right + 1]
        return any(cells == self.sheet.rows[other][block.left : block.right + 1] for other in block.header)

    def _is_bad_data(self, row: int, numeric: int) -> bool:
        """Whether a row with no number has mistyped ones, or marks such as n/a, where numbers belong."""
        cells = [self.sheet.cell(row, column) for column in _bits(self.texts[row] & numeric)]
        short = all(len(_LETTER.findall(cell)) < 4 and not re.search("[_:]", cell) for cell in cells)
        return short or (
            len(set(cells)) == 1 < (self.filled(row)).bit_count() and (self.texts[row] & numeric) == numeric
        )

    def _is_mistyped(self, row: int, span: int) -> bool:
        """Whether all of a row is numbers with a letter for a digit, as 1O.2 is. A header's 1st and 2nd are not."""
        cells = [self.sheet.cell(row, column) for column in _bits(self.filled(row) & span)]
        return not self.numbers[row] & span and len(cells) > 1 and all(map(_MISTYPED.fullmatch, cells))

    def _ended(self, block: Block, others: list[Block]) -> Block:
        """With the rows of bad cells right under it."""
        own = _between(block.left, block.right)
        numeric, last = self.numeric_columns(block.first, block.last, own), block.last
        ceiling = min(
            (o.top for o in others if o.top > last and _between(o.left, o.right) & own), default=len(self.texts)
        )
        while last + 1 < ceiling and not self.numbers[last + 1] & own and self.filled(last + 1) & own:
            dashed = any(self.sheet.cell(last + 1, column) in DASHES for column in _bits(numeric))
            if not (dashed or self.texts[last + 1] & numeric) or not self._is_bad_data(last + 1, numeric):
                break
            last += 1
        return replace(block, last=last)

    # The header.

    def _header(self, first: int, span: int, floor: int) -> tuple[int, int]:
        """The header's top row and its depth. Empty rows and a section's caption may stand between it and the data."""
        lowest, captions = first - 1, 0
        while lowest >= max(floor, first - 4):
            covered = self._covered(lowest) & span
            caption = self._is_caption(lowest, span) or (
                self._is_aside_pair(lowest, span) and not self._spans_over(lowest)
            )
            if covered and not (caption or self._is_numbering(lowest, span)):
                break
            captions += bool(covered and caption)
            lowest -= 1
        if (
            lowest < max(floor, first - 4)
            or captions > 1
            or (captions and (self.filled(lowest) & span).bit_count() < 2)
        ):
            lone = first > floor and span.bit_count() == 1 and self.texts[first - 1] & span
            return (first - 1, 1) if lone else (first, 0)
        top = lowest
        while top > floor and lowest - top + 1 < DEEPEST_HEADER and self._continues_up(top, lowest, span):
            top -= 1
        return top, lowest + 1 - top

    def _spans_over(self, row: int) -> bool:
        """Whether a row with a word and numbers is a header, since as many cells stand in the row under it."""
        own = self.filled(row)
        return own == self.filled(row + 1) and not self.sheet.cell(row, _bits(own)[0]).endswith((":", "="))

    def _is_caption(self, row: int, span: int) -> bool:
        """One text at the left of a wider table, or over all of it."""
        filled = self.texts[row] & span
        if filled.bit_count() != 1 or self.filled(row) & span != filled or span.bit_count() < 2:
            return False
        merges = [merge for merge in self._merges.get(row, ()) if 1 << merge.left & span]
        return filled == span & -span and all(merge.top == merge.bottom for merge in merges)

    def _continues_up(self, top: int, lowest: int, span: int) -> bool:
        row, lower = top - 1, 0
        merges = [merge for merge in self._merges.get(row, ()) if 1 << merge.left & span]
        if any(merge.bottom >= top for merge in merges):
            return True
        for other in range(top, lowest + 1):
            lower |= self._covered(other) & span
        own = self.filled(row) & span
        cells = [self.sheet.cell(row, column) for column in _bits(own)]
        if not own or any(cell.endswith((":", "=")) for cell in cells):
            return False
        if own & ~lower:  # it heads a column that has no other header
            return (
                len(cells) > 1 or own != span & -span or (not merges and lower & own << 1 != 0 and len(cells[0]) < 30)
            )
        if len(cells) == 1:
            return own != span & -span and (bool(merges) or len(cells[0]) < 40) and not self.numbers[row] & span
        under = [self.sheet.cell(top, column) for column in _bits(self.filled(top) & span)]
        lesser = len(set(under)) < len(under) or any(is_unit(cell.strip("()[]")) or is_number(cell) for cell in under)
        if self.numbers[row] & span and not (merges and lesser):
            return False
        completes = own | self.filled(top) & span == span != self.filled(top) & span
        spans = any(merge.right > merge.left for merge in merges)
        return lesser or spans or completes or own == self.filled(top) & span

    # The rows between the first and the last.

    def _body(self, block: Block) -> Body:
        span, last = _between(block.left, block.right), min(block.last, len(self.numbers) - 1)
        numeric, body = self.numeric_columns(block.first, last, span), Body([], [], [])
        in_sections = block.header_rows > 0 and self._is_caption(block.top - 1, span) if block.top else False
        for row in range(block.first, last + 1):
            if self.numbers[row] & span and not self.texts[row] & numeric:
                opening = not body.rows or (body.repeated and body.repeated[-1] == row - 1)
                numbering = opening and row < last and self._numbers_the_columns(block, row, numeric, span)
                (body.repeated if numbering else body.rows).append(row)
            elif filled := self.filled(row) & span:
                lone = filled.bit_count() == 1 and not self.numbers[row] & span and span.bit_count() > 1
                across = any(merge.right > merge.left for merge in self._merges.get(row, ()))
                in_sections = in_sections or (lone and not body.rows)
                if self._repeats_header(block, row) or (not body.rows and self._is_numbering(row, span)):
                    body.repeated.append(row)
                elif (
                    lone and row < last and (across or (filled == span & -span and (filled & numeric or in_sections)))
                ) or (row < last and self._is_aside_pair(row, span) and self._is_set_off(row, span, body)):
                    body.captions.append(row)
                else:
                    body.rows.append(row)
            elif any(self.sheet.rows[row][block.left : block.right + 1]):
                body.rows.append(row)  # dashes
        return body

    def _is_set_off(self, row: int, span: int, body: Body) -> bool:
        opening = self.sheet.cell(row, _bits(self.filled(row) & span)[0])
        return opening.endswith((":", "=")) or (
            bool(body.rows) and not self.filled(row - 1) & span and len(opening) > 3
        )

    def _numbers_the_columns(self, block: Block, row: int, numeric: int, span: int) -> bool:
        """With three or four columns, 1, 2, 3 could be a reading. It is not where its columns hold other things."""
        if self.sheet.is_data or not block.header_rows or not self._is_numbering(row, span):
            return False
        own = self.filled(row) & span
        below = next((other for other in range(row + 1, block.last + 1) if self.numbers[other] & span), row)
        opening = self.sheet.cell(below, _bits(own)[0])
        cyrillic = any(re.search("[а-яА-Я]", cell) for other in block.header for cell in self.sheet.rows[other])
        fractions = any(not self.sheet.cell(below, column).isdecimal() for column in _bits(own & self.numbers[below]))
        return (
            own.bit_count() > 4
            or bool(own & ~numeric)
            or (opening != "2" and (cyrillic or fractions or opening in "01"))
        )
