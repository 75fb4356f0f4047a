"""How the outlier tests are reported. They only flag: a result is left out by the user, with a reason."""

from collections.abc import Callable, Iterator, Sequence

from engine.document.blocks import Cell, Listing, Mark, Number
from engine.document.cautions import Caution
from engine.document.tones import Tone
from engine.frozen import frozen
from engine.i18n import _, pgettext
from engine.stats.outliers import LEVELS, Finding, Screen
from engine.study.doubts import doubt, note


@frozen
class Screened:
    place: str
    test: str
    screen: Screen
    suspects: str
    between: bool = False  # it compares means, whose scatter may be no part of the result


def screened(place: str, test: str, screen: Screen, names: Sequence[str]) -> Screened:
    return Screened(place, test, screen, ", ".join(names[index] for index in screen.suspects))


def mark(finding: Finding) -> Mark:
    return {
        Finding.NONE: Mark(Tone.GOOD, _("none")),
        Finding.STRAGGLER: Mark(Tone.DOUBTFUL, _("straggler")),
        Finding.OUTLIER: Mark(Tone.BAD, _("outlier")),
    }[finding]


def table(tests: Sequence[Screened], place: str) -> Listing:
    rows: list[list[Cell]] = [
        [
            each.place,
            each.test,
            *(Number(value, 4) for value in (each.screen.statistic, *each.screen.critical)),
            each.suspects,
            mark(each.screen.finding) if each.suspects else _("too few data"),
        ]
        for each in tests
    ]
    headers = [
        place,
        pgettext("statistics", "Test"),
        _("Statistic"),
        _("Limit, 5 %"),
        _("Limit, 1 %"),
        _("Most extreme"),
        _("Finding"),
    ]
    return Listing.of("outliers", _("Outlier tests"), headers, rows)


def cautions(tests: Sequence[Screened], matters: Callable[[Screened], bool], families: int = 1) -> Iterator[Caution]:
    """An outlier is a doubt where the stated figure rests on it. Among many families of tests, such as the levels of
    a collaborative study, one at 1 % comes by chance too often, so it must be significant at 1 % over their number.
    """
    advice = _("Check these results. Exclude a wrong one with its reason, or state the robust estimates.")
    for index, each in sorted(enumerate(tests), key=lambda item: -item[1].screen.finding):
        if each.screen.finding:
            text = _("{test}, {place}: {suspects} ({finding}). Flagged results still count.").format(
                test=each.test, place=each.place, suspects=each.suspects, finding=mark(each.screen.finding).word
            )
            if each.screen.finding is Finding.STRAGGLER:
                yield note("straggler", text, "readings")
            else:
                found = doubt("outlier", text, advice, "readings", key=str(index), about=("readings",))
                yield found.unless(not matters(each) or not each.screen.is_significant(LEVELS[1] / families))
