"""What each placeholder holds for one report, and what is printed whether a form asks for it or not."""

import io
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from PIL import Image

from engine.document.blocks import Cell, Figures, Listing, Note
from engine.document.cautions import Caution
from engine.document.plot import Plot
from engine.document.tones import Tone
from engine.files.reports.contents import (
    MOST_PRINTED_ROWS,
    Contents,
    brief_of,
    citations,
    conclusions,
    origins,
    title_of,
)
from engine.files.reports.drawing import HEIGHT, WIDTH, png_of
from engine.files.reports.own_forms.names import Name, plain
from engine.files.reports.own_forms.points import Measured, Points
from engine.files.reports.parts import Heading, Pairs, Paragraph, Part, flat
from engine.files.reports.report import Chapter, Report, has_forms
from engine.frozen import frozen
from engine.i18n import N_, _, listing
from engine.problems import FileError
from engine.procedures.conformity.presentation.set_up import MPE_IN_FULL
from engine.project.entries import DETAILS, Form
from engine.study.remarks import is_routine
from engine.text.dates import today

OBLIGATORY = ("status", "verdict", "rule", "conclusion", "doubts", "edits")
STANDING = Name("standing")
PICTURES, BLOCKS = (Name("logo"), Name("plot")), (Name("results"), Name("further"))
_FACTS = {
    "study": [N_("Study")],
    "item": [N_("Instrument")],
    "serial": [N_("Serial number")],
    "class": [N_("Class"), N_("Accuracy class"), N_("Tolerance class")],
    "range": [N_("Range")],
    "standards": [N_("Measurement standard")],
    "conditions": [N_("Conditions")],
    "tested": [N_("Date")],
    "mpe": [MPE_IN_FULL],
}
_UNITS = {"unit": "error", "reference_unit": "reference", "indication_unit": "indication"}
_EDITS = "edits"  # the key of their table


@frozen
class Lines:
    paragraphs: Sequence[Paragraph]

    def __str__(self) -> str:
        return "\n".join(own.text for own in self.paragraphs)


@frozen
class Picture:
    png: bytes
    width: float  # in points
    height: float

    @classmethod
    def of(cls, plot: Plot) -> "Picture":
        return cls(png_of(plot), WIDTH, HEIGHT)

    def within(self, width: float, height: float = float("inf")) -> "Picture":
        scale = min(1.0, width / self.width, height / self.height)
        return Picture(self.png, scale * self.width, scale * self.height)


@frozen
class Blocks:
    parts: Sequence[Part]


Value = Cell | Measured | Lines | Picture | Blocks


class Values:
    """`seen` are the form's placeholders that stand where they are sure to be printed."""

    def __init__(self, report: Report, seen: Collection[Name]) -> None:
        self.report, self._seen, self._contents = report, seen, Contents(report)
        self._first = report.chapters[0]
        self._judging = report.form is not Form.CERTIFICATE
        self._answers = [(own, flat(list(self._contents.answer(own)))) for own in self._contents.signed]
        self._tables: dict[str, Points] = {}
        self._singles: dict[str, Value] = {}

    @property
    def is_owing(self) -> bool:
        """The form has no place for something that must be printed."""
        return STANDING not in self._seen and bool(str(self.get(STANDING)))

    def count(self, name: Name) -> int:
        """How many times its row stands. With nothing to list, it stays once, empty."""
        count = self._length(name)
        _check_length(count)
        return max(1, count)

    def _length(self, name: Name) -> int:
        if name.family == "fact":
            return len(self._other_facts)
        return self._table(name).length if name.family == "row" else len(self._points(name).lines)

    def get(self, name: Name, index: int = 0) -> Value:
        if name.repeats and index >= self._length(name):
            return ""
        match name.family:
            case "point" | "pair":
                return self._points(name).cell(name.key, index)
            case "fact":
                return self._other_facts[index][name.key == "value"]
            case "row" | "heading":
                own = self._table(name).columns
                if name.key.isdecimal():  # a form may have more columns than this table
                    title, of = dict(enumerate(own, 1)).get(int(name.key[:9]), ("", lambda row: ""))
                else:
                    title, of = own[_chosen(name, [title for title, _of in own])]
                return of(index) if name.family == "row" else title
            case "figure":
                items = [item for own in self._first.document.all(Figures) for item in own.items if self._is_of_one]
                return items[_chosen(name, [label for label, _value in items])][1]
        if name.key not in self._singles:
            self._singles[name.key] = self._single(name)
        return self._singles[name.key]

    @property
    def _is_of_one(self) -> bool:
        return self.report.project is None

    def _points(self, name: Name) -> Points:
        chapter, family = self._first, name.family or "point"
        if not (self._is_of_one and chapter.entry and has_forms(chapter.entry)):
            text = _("{name} is for the report of one gauge check; {other} serves any report")
            raise FileError(text.format(name=name, other=Name("results")))
        if family not in self._tables:
            points = Points(chapter.result, chapter.document, judging=self._judging, paired=family == "pair")
            if family == "pair" and not all(points.points.direction):
                text = _("{name} needs the direction of every reading; {other} does not")
                raise FileError(text.format(name=name, other=Name("error", "point")))
            self._tables[family] = points
        return self._tables[family]

    def _table(self, name: Name) -> Listing:
        if self._main_table is None:
            raise FileError(_("this report has no table for {name}").format(name=name))
        return self._main_table

    @cached_property
    def _main_table(self) -> Listing | None:
        parts = self._results if self._is_of_one else list(self._contents.opening())
        tables = [own for own in (*parts, *self._first.document.blocks) if isinstance(own, Listing)]
        return next((own for own in tables if own.key == "signed"), tables[0] if tables else None)

    def _single(self, name: Name) -> Value:
        report, key = self.report, name.key
        if key in OBLIGATORY:
            return Lines(list(self._lines(key)))
        if name == STANDING:
            owed = (own for own in OBLIGATORY if own != "conclusion" or report.form is Form.VERIFICATION)
            return Lines([line for own in owed if Name(own) not in self._seen for line in self._lines(own)])
        if name in PICTURES:
            return self._picture(key)
        if name in BLOCKS:
            parts = self._results if key == "results" else self._further()
            parts = [own for own in parts if own is not self._plot or Name("plot") not in self._seen]
            _check_length(sum(own.length for own in parts if isinstance(own, Listing)))
            return Blocks(parts)
        if key in _UNITS:
            return self._points(name).unit(_UNITS[key])
        if key == "coverage":
            return self._points(name).coverage
        labels = [_(label) for label in _FACTS.get(key, ())]
        return next((value for label, value in self._facts if label in labels), self._texts.get(key, ""))

    @cached_property
    def _texts(self) -> dict[str, str]:
        report, details, issued = self.report, self.report.details, self.report.issued
        texts = {key: getattr(details, key).strip() for key in DETAILS}
        if issued and issued.amendment:
            texts["number"] = _("{name}, amendment {count}").format(name=texts["number"], count=issued.amendment)
        documents = [own.document for own in report.chapters]
        said = (text for own in documents for text in (own.title, own.verdict.terms, *(n.text for n in own.all(Note))))
        sources = [str(value) for label, value in self._facts if label == _("Readings from")]
        sources += [own.text for own in origins(self._first) if self._is_of_one]
        return texts | {
            "laboratory": report.laboratory.name,
            "address": report.laboratory.address,
            "accreditation": report.laboratory.accreditation,
            "title": report.title,
            "study": self._first.name * self._is_of_one,
            "issued": "" if report.is_draft else issued.date if issued else texts["issued"] or today(),
            "digest": issued.digest if issued else "",
            "mark": report.footer,
            "version": report.version,
            "references": "; ".join(citations(said)),
            "source": "; ".join(sources),
        }

    @cached_property
    def _facts(self) -> Sequence[tuple[str, Cell]]:
        """What the protocol lists under its title."""
        parts = self._answers[0][1][:1] if self._is_of_one else self._contents.opening()
        return next((own.items for own in parts if isinstance(own, Pairs)), [])

    @cached_property
    def _other_facts(self) -> list[tuple[str, Cell]]:
        keys = {name.key for name in self._seen if not name.family}
        said = {_(label) for key in keys & set(_FACTS) for label in _FACTS[key]}
        said |= {title_of(key, self.report.form) for key in keys & set(DETAILS)}
        said |= {_("Readings from")} if "source" in keys else set()
        return [(label, value) for label, value in self._facts if label not in said]

    def _lines(self, key: str) -> Iterator[Paragraph]:
        if key == "status":
            if not self.report.is_draft and (issued := self.report.issued):
                text = _("Issued on {date}, with the digest {digest}.").format(date=issued.date, digest=issued.digest)
                yield Paragraph(f"{self.report.name}. {text}")
            yield from (own for own in self._contents.opening() if isinstance(own, Paragraph))
        elif key == "conclusion":
            if self._is_of_one and self._judging:
                yield from conclusions(brief_of(self._first.document, self.report.form))
        else:
            for chapter, answer in self._answers:
                lead = "" if self._is_of_one else f"{chapter.name}: "
                yield from (replace(own, text=lead + own.text) for own in self._of_study(key, chapter, answer))

    def _of_study(self, key: str, chapter: Chapter, answer: Sequence[Part]) -> Iterator[Paragraph]:
        document, verdict = chapter.document, chapter.document.verdict
        if key == "verdict" and self._judging:
            yield Paragraph(verdict.headline, verdict.tone, strong=True)
        elif key == "verdict" and document.doubts:
            yield Paragraph(f"{Tone.DOUBTFUL.value} {_('These results are IN DOUBT.')}", Tone.DOUBTFUL, strong=True)
        elif key == "rule" and self._judging:
            yield from self._contents.terms(chapter)
        elif key == "doubts":
            for caution in document.all(Caution):
                if caution.is_open:
                    yield Paragraph(f"{Tone.DOUBTFUL.value} {caution.labelled}", Tone.DOUBTFUL)
                elif (self._judging or caution.reason) and not is_routine(caution):
                    yield Paragraph(caution.labelled)
        elif key == "edits":
            for table in (own for own in answer if isinstance(own, Listing) and own.key == _EDITS):
                yield Paragraph(f"{table.title}:")
                for row in table.rows():
                    cells = zip(table.columns, row, strict=True)
                    yield Paragraph("; ".join(f"{title}: {cell}" for (title, _of), cell in cells if str(cell)))

    @cached_property
    def _results(self) -> list[Part]:
        """The signed part, less what other placeholders hold."""
        parts: list[Part] = []
        for chapter, answer in self._answers:
            said = {own.text for key in ("verdict", "rule", "doubts") for own in self._of_study(key, chapter, answer)}
            said |= {own.text for own in origins(chapter) if self._is_of_one and Name("source") in self._seen}
            parts += (
                own
                for own in answer
                if not (isinstance(own, Paragraph) and own.text in said)
                and not (isinstance(own, Listing) and own.key == _EDITS)
                and not (isinstance(own, Pairs) and (own.items is self._facts or not own.items))
            )
        return parts

    def _further(self) -> list[Part]:
        """Without the main table and the note under it."""
        parts = list(self._results)
        for index, own in enumerate(self._results):
            if own is self._main_table:
                is_noted = own.key == "signed" and any(isinstance(n, Paragraph) for n in parts[index + 1 : index + 2])
                del parts[index : index + 1 + is_noted]
        return parts

    @cached_property
    def _plot(self) -> Plot | None:
        """Under a heading, as in a type evaluation, a plot is not that of the whole report."""
        plots = [own for own in self._results if isinstance(own, Plot)]
        return plots[0] if len(plots) == 1 and self._is_of_one else None

    def _picture(self, key: str) -> Value:
        if key == "plot":
            return Picture.of(self._plot) if self._plot else ""
        if not (logo := self.report.laboratory.logo):
            return ""
        width, height = Image.open(io.BytesIO(logo)).size
        return Picture(logo, 100.0 * width, 100.0 * height).within(120, 50)


def as_table(part: Pairs | Listing) -> tuple[list[str], list[Sequence[Cell]]]:
    """Its headings, which pairs lack, and its rows."""
    if isinstance(part, Pairs):
        return [], list(part.items)
    return [title for title, _of in part.columns], list(part.rows())


def titled(parts: Sequence[Part]) -> Iterator[Paragraph | Pairs | Listing | Picture]:
    for part in flat(parts):
        if isinstance(part, Heading):
            yield Paragraph(part.text, strong=True)
        elif isinstance(part, Plot):
            yield Picture.of(part)
        elif isinstance(part, Paragraph | Pairs | Listing):
            yield from [Paragraph(part.title, strong=True)] if isinstance(part, Listing) and part.title else []
            yield part


def _check_length(rows: int) -> None:
    if rows > MOST_PRINTED_ROWS:
        raise FileError(_("a form takes at most 20 000 rows"))


def _chosen(name: Name, titles: Sequence[str]) -> int:
    """By its title, which may lack its unit. Letter case counts only where it has to, as between u and U."""
    for spelt in (lambda text: " ".join(text.split()), plain):
        for cut in (titles, [title.rpartition(", ")[0] or title for title in titles]):
            found = [index for index, title in enumerate(cut) if spelt(title) == spelt(name.key)]
            if len(found) == 1:
                return found[0]
    text = _("{name} must name one of these: {titles}")
    raise FileError(text.format(name=name, titles=listing(list(titles), 30, "; ") or _("none")))
