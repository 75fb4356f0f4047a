"""Fits a table to the width of a page. A number is never broken or cut short."""

from engine.document.blocks import Cell, Listing, Mark, Numeral
from engine.document.markup import printable
from engine.files.reports.paper import BOLD, width_of
from engine.files.reports.parts import Pairs
from engine.files.reports.typography import unbroken
from engine.frozen import frozen

PADDING = 3.0
_PROSE = 30  # times the size of the type; a text so long is expected to wrap


@frozen
class Fitted:
    headers: list[str]
    cells: list[list[Cell]]
    texts: list[list[str]]
    widths: list[float]
    size: float  # of the type

    def wraps(self, column: int, text: str) -> bool:
        return "\n" in text or (
            len(text) * self.size > self.widths[column]
            and width_of(text, self.size) > self.widths[column] - 2 * PADDING + 0.01
        )


def _shown(cell: Cell) -> str:
    text = unbroken(printable(str(cell)))
    if isinstance(cell, Mark):
        return text.replace(" ", "\u00a0", 1)
    return text.replace("-", "−") if isinstance(cell, Numeral) else text


def fitted(listing: Listing, room: float, scale: float = 1.0) -> Fitted:
    """Headers wrap first. Then the type shrinks a little, then the cells wrap, and at last the type shrinks further."""
    headers, cells = [title for title, _cell in listing.columns], list(listing.rows())
    texts = [[_shown(cell) for cell in row] for row in cells]
    least, whole, most = [], [], []  # at a size of 1: for the longest word, the longest cell, and the header too
    for column, header in enumerate(headers):
        own = {row[column] for row in texts}
        words = {word[:40] for text in own for word in text.split(" ")}
        in_header = (width_of(word[:24], 1, BOLD) for word in unbroken(header).split(" "))
        least.append(max([*in_header, *(width_of(word, 1) for word in words)]))
        whole.append(max([least[-1], *(width_of(text, 1) for text in own)]))
        most.append(max(whole[-1], width_of(header, 1, BOLD)))
    free = room - (2 * PADDING + 0.2) * len(headers)
    unwrapped = 8.0 * scale if max(whole) > _PROSE else max(7.0 * scale, free / (sum(whole) or 1))
    size = min(8.0 * scale, unwrapped, free / (sum(least) or 1))
    widths = least
    for wanted in (whole, most, [width + 4 for width in most]):
        part = min(1.0, max(0.0, free / size - sum(widths)) / (sum(wanted) - sum(widths) or 1))
        widths = [low + (high - low) * part for low, high in zip(widths, wanted, strict=True)]
    return Fitted(headers, cells, texts, [size * width + 2 * PADDING + 0.2 for width in widths], size)


def label_share(pairs: Pairs, room: float) -> float:
    """The part of the page's width that the labels take."""
    widest = max(width_of(label, 8.5) for label, _value in pairs.items) + 12
    is_crowded = any(width_of(str(value), 8.5) > room - widest for _label, value in pairs.items)
    return 0.45 if pairs.signed else min(0.32 if is_crowded else 0.5, max(0.32, widest / room))
