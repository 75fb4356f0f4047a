"""A result as neutral blocks, which the window, the workbook and the terminal all show alike."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import field
from enum import Enum
from functools import cached_property
from typing import Any, TypeVar

from engine.document.cautions import Caution
from engine.document.check_card import CheckLine, card_of
from engine.document.markup import with_one_stop
from engine.document.plot import Plot
from engine.document.tones import Tone
from engine.frozen import frozen
from engine.i18n import _, decimal_mark, language, speaking
from engine.stats.rounding import exact_places, places_for, rounded


@frozen
class Number:
    """A value at full precision, and how it is shown."""

    value: float
    places: int
    percent: bool = False  # the value is a fraction, and `places` count in per cent
    floor: float = 0.0  # a probability nearer than this to 0 or to 1 is shown only as a bound
    plus_minus: bool = False

    @classmethod
    def significant(cls, value: float, digits: int) -> "Number":
        return cls(value, places_for(value, digits))

    @classmethod
    def exact(cls, value: float, digits: int = 15) -> "Number":
        """The value in full, or to so many digits if it is longer."""
        return cls(value, min(exact_places(value), max(0, places_for(value, digits))))

    @property
    def shown(self) -> float:
        return float(rounded(self.value, self.places + 2 * self.percent))

    @property
    def scientific(self) -> bool:
        return self.places > 9 and 0 < abs(self.value) * (100 if self.percent else 1) < 1e-6

    def __str__(self) -> str:
        if math.isnan(self.value):
            return "—"
        if math.isinf(self.value):
            return "∞" if self.value > 0 else "−∞"
        if self.floor and self.value < self.floor:
            return f"<\u00a0{Number(self.floor, self.places, self.percent)}"
        if self.floor and self.value > 1 - self.floor:
            return f">\u00a0{Number(1 - self.floor, self.places, self.percent)}"
        number = rounded(self.value * (100 if self.percent else 1), self.places)
        if self.scientific:
            text = f"{number:e}"
        else:
            text = f"{number:,f}".replace(",", "\u00a0") if abs(number) >= 10_000 else f"{number:f}"
        return "±" * self.plus_minus + text.replace("-", "−").replace(".", decimal_mark()) + "\u00a0%" * self.percent


class Numeral(str):
    """A number as it was typed, which a table sets like any other."""


@frozen
class Mark:
    """A verdict in a word."""

    tone: Tone
    word: str

    def __str__(self) -> str:
        return f"{self.tone.value} {self.word}"


Cell = str | Number | Mark


@frozen
class Verdict:
    """The answer in a sentence, and the terms on which it was given."""

    tone: Tone
    sentence: str
    terms: str

    def __post_init__(self) -> None:
        for name in ("sentence", "terms"):
            object.__setattr__(self, name, with_one_stop(getattr(self, name)))

    @property
    def headline(self) -> str:
        return f"{self.tone.value} {self.sentence}"

    def standing(self, cautions: Sequence[Caution]) -> "Verdict":
        """Amber, and with the first doubt named, while any is open."""
        doubts, accepted = [each for each in cautions if each.is_open], sum(bool(each.reason) for each in cautions)
        terms = f"{self.terms} " + _("Doubts accepted: {count}.").format(count=accepted) if accepted else self.terms
        if not doubts:
            return Verdict(self.tone, self.sentence, terms)
        more = " " + _("(and {count} more)").format(count=len(doubts) - 1) if len(doubts) > 1 else ""
        first = doubts[0].advice if doubts[0].text in self.sentence else doubts[0].text
        sentence = _("{verdict} IN DOUBT: {doubt}").format(verdict=self.sentence, doubt=first)
        return Verdict(Tone.DOUBTFUL, sentence + more, terms)


@frozen
class Figures:
    title: str
    items: Sequence[tuple[str, Cell]]


@frozen
class Listing:
    """A table of results. Cells are worded when asked for, so a long table costs only what is seen."""

    key: str
    title: str
    length: int
    columns: Sequence[tuple[str, Callable[[int], Cell]]]

    @classmethod
    def of(cls, key: str, title: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> "Listing":
        """A short table whose cells are ready."""

        def column(index: int) -> Callable[[int], Cell]:
            return lambda row: rows[row][index]

        return cls(key, title, len(rows), [(header, column(index)) for index, header in enumerate(headers)])

    def rows(self) -> Iterator[list[Cell]]:
        return ([cell(row) for _title, cell in self.columns] for row in range(self.length))


@frozen
class Note:
    """A paragraph on the method."""

    text: str


@frozen
class Section:
    """A part of a long document, whose blocks are made when they are asked for and keep their order."""

    title: str
    blocks: "Callable[[], Sequence[Block]]"


Block = Caution | Figures | Listing | Plot | Note | Section
Checks = Callable[[], Iterable[CheckLine]]
B = TypeVar("B", bound=Block)


class Annex(Enum):
    """What may follow the signatures, in this order. The values are the project file's format."""

    DETAILS = "details"
    CAPABILITY = "capability"
    DATA = "data"
    LINKED = "linked"
    METHOD = "method"


@frozen
class Brief:
    """The short form of a document, which is signed, and what is left for its annexes."""

    facts: Sequence[tuple[str, Cell]]
    blocks: Sequence[Block]
    annexes: Mapping[Annex, Sequence[Block]]
    shows_readings: bool = False  # every one of them, so that no annex need
    fitness: Mapping[str, bool | None] = field(default_factory=dict)  # by serial number; None where nothing can be said
    unjudged: Sequence[str] = ()  # sentences on what is printed but did not bear on the verdict
    conclusion: Mark | None = None  # stands before the signatures
    lacks_standards: bool = False  # the study names none for some of its readings
    data_titles: Mapping[str, str] = field(default_factory=dict)  # by a column's key, where its usual one would mislead


class Deferred(Sequence[Block]):
    """Doubts and notes, and then blocks that are made only if they are asked for. Most pages show a verdict alone."""

    def __init__(self, cautions: Sequence[Caution], rest: Callable[[], Iterable[Block]]) -> None:
        self.cautions, self._rest, self._language = cautions, rest, language()

    @cached_property
    def _blocks(self) -> list[Block]:
        with speaking(self._language):
            return [*self.cautions, *self._rest()]

    def __getitem__(self, index: Any) -> Any:
        return self._blocks[index]

    def __len__(self) -> int:
        return len(self._blocks)


@frozen
class Document:
    title: str
    verdict: Verdict
    blocks: Sequence[Block]
    brief: Callable[[bool], Brief] | None = field(default=None, compare=False)  # with a statement of conformity or not
    checks: Checks | None = field(default=None, compare=False)  # made only when the card is asked for

    @classmethod
    def of(
        cls,
        title: str,
        verdict: Verdict,
        cautions: Sequence[Caution],
        blocks: Sequence[Block],
        checks: Checks | None = None,
    ) -> "Document":
        """A result's document, whose headline shows its standing."""
        return cls(title, verdict.standing(cautions), [*cautions, *blocks], checks=checks)

    def card(self) -> list[CheckLine]:
        """The checks behind the answer."""
        return card_of(self.checks(), self.all(Caution)) if self.checks else []

    @property
    def doubts(self) -> list[Caution]:
        return [caution for caution in self.all(Caution) if caution.is_open]

    def all(self, kind: type[B]) -> list[B]:
        blocks = self.blocks.cautions if kind is Caution and isinstance(self.blocks, Deferred) else self.blocks
        return [block for block in blocks if isinstance(block, kind)]
