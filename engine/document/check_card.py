"""The short card of the checks behind an answer.

A procedure says what it checked, and which of its cautions bear on each check. The card then follows the cautions,
so that it shows no tick beside one of them, and leaves no doubt out.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import field, replace

from engine.document.cautions import Caution, Place, Severity
from engine.document.tones import Tone
from engine.frozen import frozen
from engine.i18n import _

Concern = Callable[[Caution], bool]


def coded(*codes: str, doubts: Collection[str] = ()) -> Concern:
    """The study's own cautions with these codes. Those among `doubts` do not count where they are only notes."""
    return lambda own: (
        not own.place.study and (own.code in codes or (own.code in doubts and own.severity is Severity.DOUBT))
    )


@frozen
class CheckLine:
    """Green only for a check that was made on these data, and passed. One that was not made is plain."""

    tone: Tone
    title: str
    detail: str
    concerns: Concern = field(default=coded(), compare=False)
    place: Place = Place()
    table: str = ""  # the key of the listing that shows it
    topic: str = ""  # the title beside a caution, where `title` would then be untrue
    is_answer: bool = False  # so it is not green while any doubt is open
    cautions: tuple[Caution, ...] = ()  # those that it tells of
    apart: Concern = field(default=coded(), compare=False)  # the doubts that cannot change such an answer

    def __str__(self) -> str:
        return f"{self.tone.value} {self.title}"


def good_if(passed: object) -> Tone:
    return Tone.GOOD if passed else Tone.PLAIN


def not_checked(topic: str) -> str:
    return _("{check}: not checked").format(check=topic)


def with_note(topic: str) -> str:
    return _("{check}: note").format(check=topic)


def card_of(lines: Iterable[CheckLine], cautions: Sequence[Caution]) -> list[CheckLine]:
    """`cautions` are weighed, and so have the open doubts first."""
    card = [_beside(line, cautions) for line in lines]
    told = {id(own) for line in card for own in line.cautions}
    rest = [own for own in cautions if id(own) not in told]
    for tone, title, chosen in (
        (Tone.DOUBTFUL, _("Other doubts: {count}"), [own for own in rest if own.is_open]),
        (Tone.PLAIN, _("Accepted doubts: {count}"), [own for own in rest if own.reason]),
    ):
        if chosen:
            title = title.format(count=len(chosen))
            card.append(CheckLine(tone, title, _said(chosen), place=chosen[0].place, cautions=tuple(chosen)))
    return card


def _beside(line: CheckLine, cautions: Sequence[Caution]) -> CheckLine:
    """A failure stays red and tells of no doubt, which then has a line of its own."""
    if line.tone is Tone.BAD:
        return line
    if line.is_answer and line.tone is Tone.GOOD and any(own.is_open and not line.apart(own) for own in cautions):
        detail = f"{line.detail} " + _("An open doubt may change this.")
        if not any(own.is_open and line.concerns(own) for own in cautions):
            line = replace(line, tone=Tone.DOUBTFUL, detail=detail)
    found = list(filter(line.concerns, cautions))
    if not found:
        return line
    first, topic = found[0], line.topic or line.title
    if first.is_open:
        tone, title = Tone.DOUBTFUL, topic
    else:
        tone = Tone.PLAIN if line.tone is Tone.GOOD else line.tone
        title = _("{check}: doubt accepted").format(check=topic) if first.reason else with_note(topic)
    detail = f"{line.detail} {_said(found)}" if line.tone is Tone.DOUBTFUL else _said(found)
    place = first.place if first.place.field or first.place.study else Place()
    return replace(line, tone=tone, title=title, detail=detail.strip(), place=place, table="", cautions=tuple(found))


def _said(cautions: Sequence[Caution]) -> str:
    more = " " + _("(and {count} more)").format(count=len(cautions) - 1) if len(cautions) > 1 else ""
    return cautions[0].labelled + more
