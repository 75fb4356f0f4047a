"""How a layout's columns fit together: a wide sheet's series and repeats each become rows of their own."""

from collections import defaultdict

from engine.files.sheets.detect import is_complete
from engine.files.sheets.extraction import Obstacle, Strand
from engine.files.sheets.headers import Header, parse_header
from engine.files.sheets.layout import Layout, differing_lines, header_lines
from engine.files.sheets.sheet import Sheet, letters
from engine.files.sheets.units import split_unit
from engine.i18n import _, in_quotes, listing
from engine.table import Schema


class Columns:
    def __init__(self, sheet: Sheet, schema: Schema, layout: Layout) -> None:
        self.sheet, self.schema, self.layout = sheet, schema, layout
        self.lines = header_lines(sheet, layout.first, layout.header_rows)

    def _lines_of(self, column: int) -> list[str]:
        return self.lines[column] if column < len(self.lines) else []

    def header(self, column: int) -> Header:
        return parse_header(self._lines_of(column), self.schema)

    def named(self, column: int) -> str:
        text = " ".join(self._lines_of(column))
        return f"{letters(column)} {in_quotes(text[:40])}" if text else letters(column)

    def check_roles(self) -> None:
        if not any(self.sheet.rows):
            raise Obstacle(_("The sheet is empty."))
        if self.layout.contested:
            text = _("Columns {columns} seem to hold the same thing. Say which to read, and as what.")
            raise Obstacle(text.format(columns=listing([self.named(c) for c in self.layout.contested])))
        if not is_complete(self.layout, self.schema):
            needed = _(", or ").join(
                _(" and ").join(in_quotes(_(self.schema[key].title)) for key in keys) for keys in self.schema.required
            )
            text = _("The table needs these columns: {needed}.").format(needed=needed)
            seen = [self.named(column) for column, lines in enumerate(self.lines) if lines]
            raise Obstacle(_("{needed} It has {seen}.").format(needed=text, seen=listing(seen)) if seen else text)

    def strands(self) -> list[Strand]:
        shared: dict[str, list[int]] = defaultdict(list)
        groups: dict[tuple[tuple[str, str], ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, role in sorted(self.layout.roles.items()):
            if role.series:
                groups[((self.schema.series, role.series),)][role.key].append(column)
            elif role.header_is:
                label = self.label_of(column)
                groups[((role.header_is, label),)][role.key].append(column)
            else:
                shared[role.key].append(column)
        tagged = {key for own in groups.values() for key in own} | {key for tags in groups for key, _text in tags}
        for key in tagged & shared.keys():
            text = _("Column {column} gives “{title}” for the whole row, but other columns give it for one series.")
            raise Obstacle(text.format(column=self.named(shared[key][0]), title=_(self.schema[key].title)))

        strands = []
        for tags, own in (groups or {(): {}}).items():
            columns = {**shared, **own}
            count = max(map(len, columns.values()))
            for key, indices in columns.items():
                lone = count > 1 and not any(len(columns.get(k, ())) == count for k in self.schema.measured)
                if len(indices) > 1 and (len(indices) != count or lone or not self.schema[key].repeats):
                    text = _("Columns {columns} are all “{title}”. Keep one of them.")
                    raise Obstacle(
                        text.format(
                            columns=listing([self.named(c) for c in indices]),
                            title=_(self.schema[key].title),
                        )
                    )
                tops = [self.header(column).top for column in indices]
                if key in self.schema.measured and 1 < len(set(tops)) < len(tops):
                    text = _(
                        "Columns {columns} stand under different headings, and would be pooled as repeats. Read "
                        "each heading as a label."
                    )
                    raise Obstacle(text.format(columns=listing([self.named(c) for c in indices])))
            strands += [
                Strand({key: indices[repeat % len(indices)] for key, indices in columns.items()}, dict(tags))
                for repeat in range(count)
            ]
        return strands

    def label_of(self, column: int) -> str:
        """Of a column whose header names its group: the first line in which such headers differ."""
        own, roles = self._lines_of(column), self.layout.roles
        fellows = (lines for other, lines in enumerate(self.lines) if roles.get(other) == roles[column])
        differing = differing_lines([own, *fellows])
        label = (differing[0][0] if differing else "") or (own[-1] if own else letters(column))
        bare, *rest = split_unit(label)
        return bare if bare and rest == [self.header(column).unit] else label
