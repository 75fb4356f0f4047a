"""The findings about one table while they are being gathered."""

from collections.abc import Iterable, Sequence

from engine.files.sheets.evidence.profiles import Profile, Profiles
from engine.files.sheets.roles.layout import IGNORED, UNIT, Answer, Findings, Question, Role, Roles, keys_in
from engine.i18n import N_, _
from engine.study.remarks import Remark
from engine.study.table import Column


class Draft:
    def __init__(self, table: Profiles, said: Roles) -> None:
        self.table, self.schema = table, table.schema
        self.said = {column: role for column, role in said.items() if column in table.all}
        self.roles = dict(self.said)
        self.questions: list[Question] = []
        self.remarks: list[Remark] = []
        self.derived: set[int] = set()
        self.checked: set[int] = set()
        self.counters: set[int] = set()
        self.settled: set[int] = set()  # not read, or waiting for an answer
        self.understood = 0

    def free(self, *, filled: bool = True) -> list[Profile]:
        """The columns of which nothing is known yet."""
        taken = {*self.roles, *self.derived, *self.counters, *self.settled}
        return [own for column, own in self.table.all.items() if column not in taken and (own.filled or not filled)]

    def holding(self, *keys: str) -> list[Profile]:
        return [self.table[column] for column, role in sorted(self.roles.items()) if role.key in keys]

    def has(self, key: str) -> bool:
        return key in keys_in(self.roles)

    def give(self, profiles: Iterable[Profile], key: str, header_is: str = "") -> None:
        for own in profiles:
            series = self._series(own) if self.schema.has(key) and self.schema[key].repeats else ""
            self.roles[own.index] = Role(key, series, header_is)

    def _series(self, profile: Profile) -> str:
        """What the user has said of one column's arrow holds for the same arrow over any other."""
        written = profile.header.series
        alike = (role.series for c, role in self.said.items() if role.series and self.table[c].header.series == written)
        return written and next(alike, written)

    def note(self, code: str, profiles: Sequence[Profile], key: str = "") -> None:
        self.remarks.append(self.remark(code, profiles, key))

    def remark(self, code: str, profiles: Sequence[Profile], key: str = "") -> Remark:
        return Remark(code, self.table.named(*(own.index for own in profiles)), self.schema[key].title if key else "")

    def ask(
        self, text: str, profiles: Sequence[Profile], answers: Iterable[Answer], doubt: Remark | None = None
    ) -> None:
        columns = tuple(own.index for own in profiles)
        self.questions.append(Question(text, columns, tuple(answers), doubt))
        self.settled.update(columns)

    def ask_what(self, profile: Profile, roles: Iterable[Role], doubt: str = "") -> None:
        """With the code of a doubt, the sheet can be read without an answer."""
        answers = [Answer(role.title(self.schema), {profile.index: role}) for role in roles]
        answers.append(Answer(_("Nothing that matters here"), {profile.index: IGNORED}))
        text = self.table.worded(N_("What does column {column} hold?")).format(column=self.table.named(profile.index))
        self.ask(text, [profile], answers, self.remark(doubt, [profile]) if doubt else None)

    def ask_which(self, key: str, families: Sequence[Sequence[Profile]]) -> None:
        """Which of several columns, or sets of columns, has a role. The others are then looked at anew."""
        answers = [
            Answer(
                self.table.named(*(own.index for own in family)),
                {own.index: Role(key, own.header.series) for own in family},
            )
            for family in families
        ]
        text = self.table.worded(N_("Which column is “{title}”?")).format(title=_(self.schema[key].title))
        self.ask(text, [own for family in families for own in family], answers)

    def take_units(self) -> None:
        """Columns of units, by their header or by their cells. A channel may be called A, too."""
        for own in self.free():
            nameless = not own.header.has(
                "position", "function", "condition", "serial", "range", "number", "lab", "instrument"
            )
            lettered = (
                all(len(cell) == 1 for cell in own.filled) and not self.table.all.get(own.index - 1, own).is_numeric
            )
            if not own.is_numeric and (own.header.only(["unit"]) or (own.holds_units and nameless and not lettered)):
                self.roles[own.index] = UNIT
        self.table.attach_units([own.index for own in self.holding(UNIT.key)])

    def take_kin(self) -> None:
        """A column that differs from one that the user named only in its series or its number has its role."""
        for own in self.free():
            for column, role in self.said.items():
                header, known = own.header, self.table[column].header
                same = [word.text for word in header.words] == [word.text for word in known.words]
                more = (header.series, header.numbers) != (known.series, known.numbers) and (
                    header.series or header.numbers
                )
                if role.key and role != UNIT and self.schema[role.key].repeats and same and more and own.is_numeric:
                    turned = (
                        known.series and role.series and known.series != role.series
                    )  # the user has swapped the two
                    series = (
                        (role.series if header.series == known.series else known.series) if turned else header.series
                    )
                    self.roles[own.index] = Role(role.key, series, role.header_is)

    def findings(self) -> Findings:
        return Findings(
            dict(sorted(self.roles.items())),
            tuple(self.questions),
            frozenset(self.derived),
            frozenset(self.checked),
            frozenset(self.counters),
            tuple(self.remarks),
            self.understood,
        )


def is_titled(profile: Profile, column: Column) -> bool:
    """Whether a header is the column's own title, in any language, or its key."""
    text = profile.header.text.casefold() if len(profile.header.text) > 1 else profile.header.text
    titles = {title.casefold() if len(title) > 1 else title for title in column.titles}
    return bool(text) and (text in titles or profile.header.whole.casefold() in titles or text == column.key)
