"""What the tables of a sheet hold: what is proposed, what is still asked, and what the user has said."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import field, replace

from engine.files.sheets.evidence.blocks import Block, shape_of
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.sheet import Merge, Sheet
from engine.frozen import frozen
from engine.i18n import _
from engine.study.remarks import Remark
from engine.study.table import Kind, Schema


@frozen
class Loads:
    """The reference values that captions state, each with its unit, for the rows under them."""

    values: tuple[str, ...]
    starts: tuple[int, ...] = ()  # the row that opens each section but the first
    lines: frozenset[int] = frozenset()  # the rows inside the table that state them

    def of(self, row: int) -> str:
        return self.values[bisect_right(self.starts, row)]


@frozen
class Role:
    """What a column of the sheet holds."""

    key: str
    series: str = ""  # the series to which all its cells belong, such as the rising one
    header_is: str = ""  # the label column that its header fills, where each instrument has a column
    at: Loads | None = field(default=None, compare=False)  # where no column holds its readings' reference values

    def title(self, schema: Schema) -> str:
        if not self.key:
            return _("— not read —")
        title = _("Unit") if self.key == UNIT.key else _(schema[self.key].title)
        if self.series:
            title = f"{title}, {schema[schema.series].shown(self.series)}"
        if self.header_is:
            return _("{title}; the header is its “{label}”").format(title=title, label=_(schema[self.header_is].title))
        return title


IGNORED = Role("")  # by the user's word
UNIT = Role("unit")  # of the numbers beside it
Roles = Mapping[int, Role]


@frozen
class Answer:
    title: str
    said: Roles


@frozen
class Question:
    """What the evidence leaves open about some columns."""

    text: str
    columns: tuple[int, ...]
    answers: tuple[Answer, ...]
    doubt: Remark | None = None  # the sheet can be read without an answer, with this doubt
    then: tuple[Role, ...] = ()  # the roles that may follow from an answer

    def with_answers(self, *more: Answer) -> "Question":
        return replace(self, answers=(*self.answers, *more))

    def leading_to(self, role: Role) -> "Question":
        return replace(self, then=(role,))


@frozen
class Findings:
    """What a table's numbers, units and words show."""

    roles: Roles = field(default_factory=dict)
    questions: tuple[Question, ...] = ()
    derived: frozenset[int] = frozenset()  # the sheet computed them from the columns that are read
    checked: frozenset[int] = frozenset()  # those of them that must agree with what is read
    counters: frozenset[int] = frozenset()  # they only count the rows
    remarks: tuple[Remark, ...] = ()
    understood: int = 0  # how many columns are known by their words


@frozen
class Layout:
    """One table. Where its points run across, `sheet` is turned, and rows and columns are counted in that."""

    sheet: Sheet
    block: Block
    said: Roles = field(default_factory=dict)  # by the user, which no evidence overrules
    findings: Findings = Findings()
    fill_down: frozenset[str] = frozenset()  # keys of columns in which a blank repeats the cell above
    used: bool = True
    chosen: bool = False  # the user has said whether it is used

    @property
    def roles(self) -> Roles:
        return self.findings.roles

    @property
    def area(self) -> Merge:
        """In the file's own rows and columns."""
        return self.block.area.turned() if self.sheet.across else self.block.area

    @property
    def is_wide(self) -> bool:
        """Whether it has several rows and columns of numbers, as labels with their values do not."""
        block, shape = self.block, shape_of(self.sheet)
        span = (1 << block.right + 1) - (1 << block.left)
        numeric = shape.numeric_columns(block.first, min(block.last, len(self.sheet.rows) - 1), span)
        return block.last > block.first and numeric & numeric >> 1 != 0

    def is_complete(self, schema: Schema) -> bool:
        """Whether it has the columns that the procedure needs, or will have once its questions are answered."""
        asked = [question for question in self.findings.questions if question.doubt is None]
        offered = [
            role
            for question in asked
            for answer in question.answers
            for role in (*answer.said.values(), *question.then)
        ]
        return has_required([*self.roles.values(), *offered], schema)


@frozen
class Plan:
    sheet: Sheet
    layouts: tuple[Layout, ...]
    decimal: DecimalMark | None = None  # None: the sheet must show it

    @property
    def used(self) -> list[Layout]:
        return [layout for layout in self.layouts if layout.used]

    @property
    def questions(self) -> list[tuple[int, Question]]:
        """Each with the index of its table, those that must be answered first."""
        asked = [(n, question) for n, own in enumerate(self.layouts) if own.used for question in own.findings.questions]
        return sorted(asked, key=lambda item: item[1].doubt is not None)

    def is_complete(self, schema: Schema) -> bool:
        return bool(self.used) and all(layout.is_complete(schema) for layout in self.used)


def keys_in(roles: Roles) -> set[str]:
    """The table's columns that these roles fill, from their cells or from their headers."""
    return {key for role in roles.values() for key in (role.key, role.header_is, "reference" if role.at else "")}


def has_required(roles: list[Role], schema: Schema) -> bool:
    keys = keys_in(dict(enumerate(roles))) | {schema.series for role in roles if role.series}
    return any(keys.issuperset(needed) for needed in schema.required)


def possible_roles(schema: Schema) -> list[Role]:
    roles = [IGNORED]
    for column in schema.columns:
        roles.append(Role(column.key))
        if column.repeats and schema.series:
            roles += [Role(column.key, choice.key) for choice in schema[schema.series].choices]
        if column.key == schema.reading:
            labels = [other for other in schema.columns if other.kind is Kind.LABEL and not other.choices]
            roles += [Role(column.key, header_is=label.key) for label in labels if label.key not in ("unit", "point")]
    return roles if schema.has(UNIT.key) else [*roles, UNIT]
