"""How the outlier tests are reported. They only flag: a result is left out by the user, with a reason."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.document import Cell, Listing, Mark, Number
from engine.i18n import _
from engine.stats.outliers import Finding, Screen
from engine.tones import Tone


@dataclass(frozen=True)
class Screened:
    place: str
    test: str
    screen: Screen
    suspects: str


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
    headers = [place, _("Test"), _("Statistic"), _("Limit, 5 %"), _("Limit, 1 %"), _("Most extreme"), _("Finding")]
    return Listing.of("outliers", _("Outlier tests"), headers, rows)


def cautions(tests: Sequence[Screened]) -> Iterator[str]:
    for each in sorted(tests, key=lambda each: -each.screen.finding):
        if each.screen.finding:
            text = _("{test}, {place}: {suspects} ({finding}). Flagged results still count.")
            yield text.format(
                test=each.test, place=each.place, suspects=each.suspects, finding=mark(each.screen.finding).word
            )
