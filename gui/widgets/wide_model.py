"""A table of single readings, shown with a row for each group and a column for each repeat."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject

from engine.i18n import _
from engine.problems import Problem
from engine.procedures.gathering import EXCLUDED, REPEAT, VALUE
from engine.table import Column, Kind, Table
from gui.editor import Editor
from gui.widgets.grid_model import CellHints, GridModel

_MOST_REPEATS = 60  # beyond this, a row a reading is easier to read


class WideModel(GridModel):
    """`repeats` gives the least number of columns of readings, or 0 for the ordinary view."""

    def __init__(
        self,
        editor: Editor,
        path: str,
        spare_rows: int,
        hints: CellHints | None,
        parent: QObject,
        *,
        repeats: Callable[[], int],
    ) -> None:
        super().__init__(editor, path, spare_rows, hints, parent)
        self._repeats = repeats
        self._long = Table()
        self._labels: list[str] = []
        self._groups: list[list[int]] | None = None  # the study's rows behind each row on show

    @property
    def reason_key(self) -> str:
        return EXCLUDED.key

    def place_of(self, problem: Problem) -> tuple[int, int]:
        if self._groups is None or problem.row not in self._places:
            return super().place_of(problem)
        row, repeat = self._places[problem.row]
        return row, self._labels.index(problem.column) if problem.column in self._labels else len(self._labels) + repeat

    def change(self, changes: Iterable[tuple[int, str, str]], title: str) -> None:
        if self._groups is None:
            super().change(changes, title)
            return
        groups, length = [list(group) for group in self._groups], len(self._long)
        cells: dict[tuple[int, str], str] = {}
        for row, key, text in sorted(changes, key=lambda change: (change[0], change[1] not in self._labels)):
            if not text and row >= len(groups):
                continue
            repeat = 0 if key in self._labels else int(key)
            groups += [[] for _row in range(row + 1 - len(groups))]
            group = groups[row]
            while text and len(group) <= repeat:
                for label in self._labels if group else ():
                    cells[length, label] = cells.get((group[0], label), self._long.cell(group[0], label))
                if self._long.has(REPEAT.key):
                    cells[length, REPEAT.key] = str(len(group) + 1)
                group.append(length)
                length += 1
            if key in self._labels:
                cells |= {(member, key): text for member in group}
            elif repeat < len(group):
                cells[group[repeat], VALUE.key] = text
        self._store(self._long.with_cells((row, key, text) for (row, key), text in cells.items()), title)

    def insert_rows(self, row: int, count: int) -> None:
        if self._groups is None:
            super().insert_rows(row, count)
        elif row < len(self._groups):
            self._store(self._long.with_rows_inserted(self._groups[row][0], count), _("inserting rows"))

    def delete_rows(self, rows: Iterable[int]) -> None:
        if self._groups is None:
            super().delete_rows(rows)
        else:
            gone = [member for row in rows if row < len(self._groups) for member in self._groups[row]]
            self._store(self._long.without_rows(gone), _("deleting rows"))

    def readings_in(self, cells: Iterable[tuple[int, int]]) -> list[int]:
        if self._groups is None:
            return super().readings_in(cells)
        chosen = set()
        for row, column in cells:
            group, repeat = self._groups[row] if row < len(self._groups) else [], column - len(self._labels)
            chosen |= set(group if repeat < 0 else group[repeat : repeat + 1])
        return sorted(row for row in chosen if self._long.cell(row, VALUE.key))

    def _is_excluded(self, row: int, column: Column) -> bool:
        if self._groups is None:
            return super()._is_excluded(row, column)
        members = self._groups[row][int(column.key) :] if row < len(self._groups) and column.key.isdigit() else []
        return bool(members and self._long.cell(members[0], EXCLUDED.key))

    def _shown(self, table: Table, columns: Sequence[Column]) -> tuple[Table, Sequence[Column]]:
        labels = [column for column in columns if column.kind is Kind.LABEL]
        self._long, self._labels, self._groups = table, [column.key for column in labels], None
        if not (least := self._repeats()) or any(c.kind is Kind.NUMBER and c.key != VALUE.key for c in columns):
            return table, columns
        # Rows whose labels are incomplete stay apart, so that typing a label never merges a row into another.
        groups: dict[object, list[int]] = {}
        used = [key for key in self._labels if table.has(key)] or self._labels
        for row, names in enumerate(zip(*map(table.column, used), strict=True)):
            groups.setdefault(names if all(names) else row, []).append(row)
        count = max(least, *map(len, groups.values()), 1)
        if count > _MOST_REPEATS:
            return table, columns
        self._groups, values = list(groups.values()), table.column(VALUE.key)
        self._places = {
            member: (row, repeat) for row, group in enumerate(self._groups) for repeat, member in enumerate(group)
        }
        wide = {key: tuple(table.cell(group[0], key) for group in self._groups) for key in self._labels}
        wide |= {
            str(n): tuple(values[group[n]] if n < len(group) else "" for group in self._groups) for n in range(count)
        }
        repeats = [
            replace(VALUE, key=str(n), title=_("Reading {number}").format(number=n + 1)) for n in range(count + 1)
        ]
        return Table(wide), [*labels, *repeats]
