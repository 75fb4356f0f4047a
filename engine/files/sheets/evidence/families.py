"""Several columns of one role, and what their headers tell them apart by: a series, a repeat's number or a label."""

from collections.abc import Collection, Sequence

from engine.files.sheets.evidence.headers import Header, Line
from engine.frozen import frozen
from engine.text.vocabulary import Meanings


@frozen
class Tag:
    series: str = ""
    repeat: tuple[int, ...] = ()
    label: str = ""
    words: frozenset[str] = frozenset()  # of the label
    meanings: Meanings = frozenset()  # of the label
    depth: int = 0  # how many rows of the header make up the label

    def fits(self, other: "Tag") -> bool:
        """Whether a column with this tag may belong with one that has the other."""
        counted = all(number in other.repeat for number in self.repeat) or not other.repeat
        return self.series in ("", other.series) and counted and (self.words <= other.words or not other.words)


def tags_of(
    headers: Sequence[Header],
    own: Collection[str],
    naming: Collection[str],
    *,
    lenient: bool = False,
    counting: bool = True,
) -> list[Tag]:
    """`own` are the meanings that only say what the columns hold. A number after one of the `naming` meanings is a
    name, as in “Gauge 2”. So is one that does not count from 1, as 20 and 40 do not. Where a word such as “run”
    may name a level or a repeat, it is a repeat's if `lenient`, in the lowest line that has numbers.
    """
    rows = list(zip(*(header.lines for header in headers), strict=True))
    parts: list[list[tuple[str, frozenset[str], Meanings]]] = [[] for _header in headers]
    repeats: list[list[int]] = [[] for _header in headers]
    lowest = max(
        (depth for depth, lines in enumerate(rows) if any(line.number is not None for line in lines)), default=0
    )
    for depth, lines in enumerate(rows):
        numbers = {line.number or 1 for line in lines}
        before = [line.counted for line in lines if line.number is not None]
        named = any(
            word.intersection(naming) and not (lenient and depth == lowest and "repeat" in word) for word in before
        )
        counts = counting and len(numbers) > 1 and not named and max(numbers) == len(numbers)
        said = [_said(line, own, numbered=len({line.number for line in lines}) > 1 and not counts) for line in lines]
        common = frozenset.intersection(*said)
        for index, (line, words) in enumerate(zip(lines, said, strict=True)):
            repeats[index] += [line.number or 1] * counts
            if words - common:
                meanings = frozenset(meaning for word in line.words for meaning in word.meanings)
                parts[index].append((line.unnumbered if counts else line.text, words - common, meanings))
    return [
        Tag(
            header.series,
            tuple(repeat),
            " ".join(text for text, _words, _meanings in own_parts),
            frozenset(word for _text, words, _meanings in own_parts for word in words),
            frozenset(meaning for _text, _words, meanings in own_parts for meaning in meanings),
            len(own_parts),
        )
        for header, repeat, own_parts in zip(headers, repeats, parts, strict=True)
    ]


def _said(line: Line, own: Collection[str], *, numbered: bool) -> frozenset[str]:
    words = {word.text for word in line.words if not word.meanings.intersection(own)}
    return frozenset(words | {str(line.number)} if numbered and line.number is not None else words)
