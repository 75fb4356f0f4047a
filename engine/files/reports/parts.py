"""What every format of report is laid out from."""

from collections.abc import Sequence
from itertools import takewhile

from engine.document.blocks import Cell, Listing
from engine.document.plot import Plot
from engine.document.tones import Tone
from engine.frozen import frozen

SHORT_TABLE = 12  # rows; such a table is never divided between pages


@frozen
class Heading:
    text: str
    level: int = 3  # 0 for the report's title, 1 for a study's or an annex's, 2 for a study's within an annex


@frozen
class Paragraph:
    text: str
    tone: Tone | None = None
    strong: bool = False
    small: bool = False


@frozen
class Pairs:
    items: Sequence[tuple[str, Cell]]
    signed: bool = False  # with room to write in


@frozen
class Together:
    """On one page. Of a long table that leads them, only the last rows need be."""

    parts: "Sequence[Part]"


Part = Heading | Paragraph | Pairs | Listing | Plot | Together


def flat(parts: Sequence[Part]) -> list[Part]:
    return [own for part in parts for own in (flat(part.parts) if isinstance(part, Together) else [part])]


def is_introduced(parts: Sequence[Part], index: int) -> bool:
    """Whether this is a short table that has for its title a heading and a few facts."""
    match parts[max(0, index - 2) : index + 1]:
        case [Heading(), Pairs(items), Listing(title="", length=length)]:
            return max(len(items), length) <= SHORT_TABLE
    return False


def under_headings(parts: Sequence[Part]) -> list[Part]:
    """With each such table on the page of its heading, and any table without a title on that of its remarks."""
    found: list[Part] = []
    index = 0
    while index < len(parts):
        own = [parts[index], *remarks_on(parts, index)]
        if is_introduced(parts, index):
            found[-2:] = [Together([*found[-2:], *own])]
        else:
            found.append(Together(own) if len(own) > 1 else own[0])
        index += len(own)
    return found


def remarks_on(parts: Sequence[Part], index: int) -> list[Part]:
    """The paragraphs beneath a table that has no title, as far as a page is sure to hold them with it."""
    match parts[index]:
        case Listing(title=""):
            return list(takewhile(lambda own: isinstance(own, Paragraph), parts[index + 1 : index + 1 + SHORT_TABLE]))
    return []
