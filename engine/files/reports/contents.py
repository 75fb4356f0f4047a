"""What a report holds (ISO/IEC 17025, 7.8; OIML G 19, 8.7), in the order of every format: who and what, the answer,
what it rests on, the signatures, and then the annexes.
"""

import re
import tomllib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from engine.document.blocks import Annex, Block, Brief, Cell, Document, Figures, Listing, Mark, Note, Section
from engine.document.cautions import Caution
from engine.document.phrasing import whole
from engine.document.plot import Plot
from engine.document.tones import Tone
from engine.files.reports.parts import (
    SHORT_TABLE,
    Heading,
    Pairs,
    Paragraph,
    Part,
    Together,
    flat,
    is_introduced,
    remarks_on,
    under_headings,
)
from engine.files.reports.report import Chapter, Report, has_forms
from engine.i18n import N_, _, language, pgettext
from engine.problems import FileError
from engine.procedures import procedure
from engine.procedures.conformity.columns import SCHEMA
from engine.project.entries import DETAILS, Details, Form
from engine.study.cells import entered
from engine.study.history import edits_table, fingerprint
from engine.study.remarks import is_routine
from engine.study.table import Column, Table
from engine.text.dates import today
from resources import FOLDER

MOST_PRINTED_ROWS = 20_000
_MOST_SIGNED_ROWS = 60  # of a table that another procedure than the gauge check signs
ANNEXES = {
    Annex.DETAILS: N_("Uncertainty and further tables"),
    Annex.CAPABILITY: N_("Capability, and each point's figures"),
    Annex.DATA: N_("Data as entered"),
    Annex.LINKED: N_("Linked studies"),
    Annex.METHOD: N_("Method"),
}
_BLANK = "_" * 30
_AT_THE_END = ("number", "issued", "remarks", "tested_by", "approved_by")
_OF_THE_ITEM = ("item", "serial", "maker", "registry", "received", "place", "tested", "conditions", "standards")
_OF_A_CALIBRATION = {
    "method": N_("Calibration method"),
    "place": N_("Place of the calibration"),
    "tested": N_("Date of the calibration"),
    "tested_by": N_("Calibrated by"),
}
_OWN_TITLES = {
    Form.CERTIFICATE: _OF_A_CALIBRATION,
    Form.CERTIFICATE_WITH_STATEMENT: _OF_A_CALIBRATION,
    Form.VERIFICATION: {
        "method": N_("Verification method"),
        "place": N_("Place of the verification"),
        "tested": N_("Date of the verification"),
        "tested_by": N_("Verified by"),
    },
}


def title_of(key: str, form: Form) -> str:
    return _(_OWN_TITLES.get(form, {}).get(key, DETAILS[key]))


def brief_of(document: Document, form: Form = Form.PROTOCOL) -> Brief:
    """Unless a document has its own, its figures, its first tables and its first plot are signed."""
    if document.brief:
        return document.brief(form is not Form.CERTIFICATE)
    tables, plots = document.all(Listing), document.all(Plot)
    signed = [own for own in tables[:2] if own.length <= _MOST_SIGNED_ROWS]
    rest = [own for own in tables if all(own is not other for other in signed)]
    annexes: dict[Annex, Sequence[Block]] = {Annex.DETAILS: [*rest, *plots[1:]], Annex.METHOD: document.all(Note)}
    return Brief([], [*document.all(Figures), *signed, *plots[:1]], annexes)


class Contents:
    def __init__(self, report: Report) -> None:
        self.report, self.form = report, report.form
        self.signed = report.chapters if report.project else report.chapters[:1]
        self._briefs = {
            id(own): brief_of(own.document, self.form if own is report.chapters[0] else Form.PROTOCOL)
            for own in report.chapters
        }

    def on_pages(self) -> list[Part]:
        report = self.report
        answer = [part for chapter in self.signed for part in self.answer(chapter)]
        cut = _start_of_the_last(answer)
        chosen = [
            annex
            for annex in Annex
            if annex.value in report.details.annexes.split() or report.chapters[0].entry is None
        ]
        annexes = self.annexes(self.signed, chosen)
        parts = [*self.opening(), *under_headings(answer[:cut]), Together([*answer[cut:], *self.ending()]), *annexes]
        if sum(part.length for part in flat(parts) if isinstance(part, Listing)) > MOST_PRINTED_ROWS:
            raise FileError(
                _("This report has more than 20 000 rows, which is too many for pages. Save it as an Excel workbook.")
            )
        return [_folded(part) if isinstance(part, Listing) and part.key == "data" else part for part in parts]

    def opening(self) -> Iterator[Part]:
        report, issued = self.report, self.report.issued
        yield Heading(f"{report.title} {report.name}".strip(), 0)
        if report.is_draft:
            yield Paragraph(_("DRAFT: this document has not been issued."), Tone.DOUBTFUL)
        yield from (Paragraph(text, Tone.DOUBTFUL) for text in report.notices)
        if issued and issued.amendment:
            text = _("It replaces {earlier}.").format(earlier=issued.replaces)
            reason = _("Reason: {reason}").format(reason=issued.reason) * bool(issued.reason)
            changes = _("Changed: {changes}.").format(changes="; ".join(issued.changes)) * bool(issued.changes)
            yield from (Paragraph(own) for own in (f"{text} {reason}".strip(), changes) if own)
        if report.project:
            yield Pairs(self._listed(report.project, ()))
            rows: list[list[Cell]] = [
                [own.name, _unsigned(Mark(own.document.verdict.tone, own.document.verdict.sentence))]
                for own in self.signed
            ]
            yield from _spelt_out(str(row[1]) for row in rows)
            yield Listing.of("studies", _("Studies"), [_("Study"), _("Result")], rows)

    def answer(self, chapter: Chapter) -> Iterator[Part]:
        """A study's facts, its verdict with its standing, and what that rests on."""
        report, entry, brief = self.report, chapter.entry, self._briefs[id(chapter)]
        is_leading = chapter is report.chapters[0] and not report.project
        if not is_leading:
            yield Heading(f"{chapter.document.title}: {chapter.name}", 1)
        details = chapter.details if entry is None else entry.details
        own = procedure(entry.procedure).identity if entry else {}
        dated = {_(DETAILS["tested"]): title_of("tested", self.form if is_leading else Form.PROTOCOL)}
        stated = [(dated.get(label, label), value) for label, value in brief.facts]
        names = [fact for fact in stated if fact[0] in (_("Kind of instrument"), _("Instrument"), _("Serial number"))]
        facts = [
            *self._listed(details, (*own, *_OF_THE_ITEM), needed=is_leading),
            *[(_("Study"), chapter.name)] * (is_leading and _("Instrument") not in dict(names)),
            *names,
            *self._listed(details, (*own, *DETAILS.keys() - _OF_THE_ITEM), needed=is_leading),
            *(fact for fact in stated if fact not in names),
            *(_by_hand(brief, details) if is_leading and self.form is Form.VERIFICATION else ()),
        ]
        formal = {_("Instrument"): pgettext("in a report", "Instrument")}
        yield from [Pairs([(formal.get(label, label), value) for label, value in facts])] * bool(facts)
        if is_leading and not brief.facts:
            yield from _spelt_out([chapter.document.verdict.sentence, chapter.document.verdict.terms])
        yield from self._standing(chapter, is_leading)
        plot = brief.blocks[-1:] if brief.blocks and isinstance(brief.blocks[-1], Plot) else []
        yield from _parts(brief.blocks[: len(brief.blocks) - len(plot)])
        yield from _edits(chapter)
        yield from _parts(plot)
        yield from () if Annex.DATA in brief.annexes else origins(chapter)  # that annex then has them

    def terms(self, chapter: Chapter) -> list[Paragraph]:
        """The verdict's rule, and what the verdict leaves out."""
        text = " ".join([chapter.document.verdict.terms, *self._briefs[id(chapter)].unjudged]).strip()
        return [Paragraph(text)] * bool(text)

    def _standing(self, chapter: Chapter, is_leading: bool) -> Iterator[Part]:
        document = chapter.document
        verdict, form, cautions = document.verdict, self.form if is_leading else Form.PROTOCOL, document.all(Caution)
        if form is Form.CERTIFICATE:
            cautions = [own for own in cautions if own.is_open or own.reason]
            if document.doubts:
                yield Paragraph(f"{Tone.DOUBTFUL.value} {_('These results are IN DOUBT.')}", Tone.DOUBTFUL, strong=True)
        else:
            yield Paragraph(str(_unsigned(Mark(verdict.tone, verdict.sentence))), verdict.tone, strong=True)
            yield from self.terms(chapter)
        for caution in (own for own in cautions if own.code != "unfinished" and not is_routine(own)):
            yield (
                Paragraph(f"{Tone.DOUBTFUL.value} {caution.labelled}", Tone.DOUBTFUL)
                if caution.is_open
                else Paragraph(caution.labelled)
            )

    def ending(self) -> Iterator[Part]:
        report, details = self.report, self.report.details
        if details.remarks.strip():
            yield Paragraph(f"{_(DETAILS['remarks'])}: {details.remarks.strip()}")
        if self.form is Form.VERIFICATION:
            yield from conclusions(self._briefs[id(report.chapters[0])])
        elif (conclusion := self._briefs[id(report.chapters[0])].conclusion) and not report.project:
            yield Paragraph(conclusion.word, conclusion.tone, strong=True)
        cited = citations(text for own in report.chapters for text in _texts(own.document))
        texts = [
            _("The results relate only to the items named in this report.") * bool(report.chapters[0].entry),
            _("It may be reproduced only in full.") * bool(report.chapters[0].entry),
            _("Computed with Guardband {version}.").format(version=report.version),
            _("References: {names}.").format(names="; ".join(cited)) * bool(cited),
        ]
        yield Paragraph(" ".join(filter(None, texts)))
        line = "_" * 22 + " " + _("signature") + "    " + "_" * 12 + " " + _("date")
        yield Pairs(
            [(f"{title_of(key, self.form)}: {getattr(details, key)}", line) for key in _AT_THE_END[-2:]], signed=True
        )
        date = report.issued.date if report.issued and not report.is_draft else details.issued.strip() or today()
        label = _("Draft of {date}") if report.is_draft else _("Date of issue: {date}")
        yield Paragraph(f"{label.format(date=date)}. " + _("End of the signed part."))

    def annexes(self, chapters: Sequence[Chapter], chosen: Collection[Annex]) -> list[Part]:
        parts: list[Part] = []
        for number, (annex, own) in enumerate(
            ((a, own) for a in Annex if a in chosen and (own := self._annex(a, chapters, chosen))), 1
        ):
            parts += [Heading(_("Annex {number}. {title}").format(number=number, title=_(ANNEXES[annex])), 1), *own]
        return parts

    def annexed_sources(self, chapter: Chapter) -> Iterator[Part]:
        """For a format that has no annex of data."""
        return _parts(self._briefs[id(chapter)].annexes.get(Annex.DATA, ()))

    def _annex(self, annex: Annex, chapters: Sequence[Chapter], chosen: Collection[Annex]) -> list[Part]:
        linked = self.report.chapters[len(self.signed) :] if Annex.LINKED in chosen else []
        if annex is Annex.LINKED:
            return [
                replace(part, level=2) if isinstance(part, Heading) and part.level < 2 else part
                for own in linked
                for part in self.answer(own)
            ]
        groups: dict[object, tuple[list[str], list[Part]]] = {}  # a method that several studies share is said once
        for place, chapter in enumerate((*chapters, *linked)):
            brief = self._briefs[id(chapter)]
            own = list(_data(chapter, brief) if annex is Annex.DATA else _parts(brief.annexes.get(annex, ())))
            if annex is Annex.METHOD:
                own += [Paragraph(note.labelled) for note in chapter.document.all(Caution) if is_routine(note)]
            key = tuple(own) if all(isinstance(part, Paragraph) for part in own) else place
            groups.setdefault(key, ([], own))[0].append(chapter.name)
        parts: list[Part] = []
        for names, own in groups.values():
            parts += [Heading("; ".join(names), 2)] * (bool(own) and len(chapters) + len(linked) > 1) + own
        return parts

    def _listed(self, details: Details, without: Collection[str], *, needed: bool = False) -> list[tuple[str, Cell]]:
        """A verification's method and registry number keep their lines even while they are empty."""
        kept = ("method", "registry") * (needed and self.form is Form.VERIFICATION)
        hidden = (*without, *_AT_THE_END, "occasion", *["requirement"] * (self.form is Form.CERTIFICATE))
        return [
            (title_of(key, self.form), getattr(details, key).strip() or _BLANK)
            for key in DETAILS
            if key not in hidden and (getattr(details, key).strip() or key in kept)
        ]


def lacking(report: Report) -> list[str]:
    """What should be known before it is issued."""
    details, entry = report.details, report.chapters[0].entry
    keys = [
        "customer",
        "method",
        "tested",
        "tested_by",
        "approved_by",
        *["registry"] * (report.form is Form.VERIFICATION),
    ]
    if entry and has_forms(entry) and not report.project:
        keys += ["item", "conditions", *["requirement"] * (report.form is not Form.CERTIFICATE)]
        keys += ["serial"] * (not entry.study.readings.has("serial")) + ["standards"] * (not entry.study.standards)
    keys += ["standards"] * (not report.project and brief_of(report.chapters[0].document).lacks_standards)
    empty = [_("Laboratory")] * (not report.laboratory.name)
    empty += [title_of(key, report.form) for key in DETAILS if key in keys and not getattr(details, key).strip()]
    texts = [_("Left empty: {names}.").format(names="; ".join(empty))] * bool(empty)
    return texts + [_("Its result is in doubt, and the pages say so.")] * any(
        own.document.doubts for own in report.chapters
    )


def _spelt_out(texts: Iterable[str]) -> Iterator[Paragraph]:
    """A gauge check does so among its facts."""
    if any(_("MPE") in text for text in texts):
        yield Paragraph(_("MPE stands for the limits of permissible error."))


def _by_hand(brief: Brief, details: Details) -> Iterator[tuple[str, Cell]]:
    """What a verification must state, and the study does not hold."""
    yield _(DETAILS["occasion"]), details.occasion.strip() or _("initial / periodic (underline one)")
    if not any(isinstance(own, Listing) and own.key == "inspections" for own in brief.blocks):
        yield _("External inspection"), _BLANK


def conclusions(brief: Brief) -> Iterator[Paragraph]:
    texts = {
        True: (_("Conclusion: the instrument is FIT for use."), Tone.GOOD),
        False: (_("Conclusion: the instrument is UNFIT for use."), Tone.BAD),
        None: (_("No conclusion can be given: see the verdict and its doubts."), Tone.DOUBTFUL),
    }
    for serial, fitness in brief.fitness.items():
        lead = _("No. {serial}").format(serial=serial) + ". " if len(brief.fitness) > 1 else ""
        yield Paragraph(lead + texts[fitness][0], texts[fitness][1], strong=True)


def _start_of_the_last(answer: Sequence[Part]) -> int:
    """Of what stays with the signatures: the last table or plot, with its heading and the few lines beneath it."""
    start = len(answer) - 1
    while start > max(0, len(answer) - 4) and isinstance(answer[start], Paragraph):
        start -= 1
    remarked = (at for at in range(max(0, start - SHORT_TABLE), start) if at + len(remarks_on(answer, at)) >= start)
    start = next(remarked, start)
    last = answer[start]
    start -= is_introduced(answer, start)
    while start and isinstance(answer[start - 1], Heading) and not (isinstance(last, Listing) and _is_long(last)):
        start -= 1
    return start


def _is_long(listing: Listing) -> bool:
    return listing.length > SHORT_TABLE


def _unsigned(cell: Cell) -> Cell:
    """On paper, what is no verdict has no sign before it."""
    return cell.word if isinstance(cell, Mark) and cell.tone is Tone.PLAIN else cell


def _filled(listing: Listing) -> Listing:
    """Without the columns that say nothing."""
    rows = range(listing.length)
    kept = [(title, cell) for title, cell in listing.columns if any(str(cell(row)) not in ("", "—") for row in rows)]
    return replace(listing, columns=kept or listing.columns)


def _folded(listing: Listing) -> Listing:
    """A long and narrow table has its second half beside its first."""
    half = (listing.length + 1) // 2
    is_narrow = len(listing.columns) <= 4 and all(len(str(cell)) <= 14 for row in listing.rows() for cell in row)
    if not (is_narrow and _is_long(listing)):
        return listing

    def later(cell: Callable[[int], Cell]) -> Callable[[int], Cell]:
        return lambda row: cell(half + row) if half + row < listing.length else ""

    return replace(listing, length=half, columns=[*listing.columns, *((t, later(c)) for t, c in listing.columns)])


def _parts(blocks: Iterable[Block]) -> Iterator[Part]:
    for block in blocks:
        if isinstance(block, Figures):
            yield from [Heading(block.title)] * bool(block.title)
            yield Pairs([(label, _unsigned(value)) for label, value in block.items])
        elif isinstance(block, Note):
            yield Paragraph(block.text)
        elif isinstance(block, Section):
            yield from (Heading(block.title), *_parts(block.blocks()))
        elif isinstance(block, Listing):
            yield _filled(block)
        elif not isinstance(block, Caution):
            yield block


def origins(chapter: Chapter) -> list[Paragraph]:
    """The digest of each file that was imported, in small print."""
    entry = chapter.entry
    found = procedure(entry.procedure).origins(entry.study) if entry else ()
    sources = {own.digest: own for _part, own in found if fingerprint(own)}
    text = "\n".join(f"{_('Source file')} {own.name}: {fingerprint(own)}" for own in sources.values())
    return [Paragraph(text, small=True)] * bool(text)


def _edits(chapter: Chapter) -> Iterator[Listing]:
    if entry := chapter.entry:
        kind = procedure(entry.procedure)
        columns = kind.intake.schema_for(entry.study).columns if kind.intake else SCHEMA.columns
        for part, source in kind.origins(entry.study):
            yield from edits_table(_("Edits since the import") + f": {part}" * bool(part), source, columns)


def _data(chapter: Chapter, brief: Brief) -> Iterator[Part]:
    yield from _parts(brief.annexes.get(Annex.DATA, ()))
    if entry := chapter.entry:
        kind, study = procedure(entry.procedure), entry.study
        if kind.intake and kind.intake.in_use(study) and not brief.shows_readings:
            columns = kind.intake.schema_for(study).columns
            titled = [replace(own, title=brief.data_titles.get(own.key, own.title)) for own in columns]
            yield from data("", study.readings, titled, kind.intake.unit(study))
        yield from further_data(chapter)


def further_data(chapter: Chapter) -> Iterator[Listing]:
    for table in procedure(chapter.entry.procedure).further_data(chapter.entry.study) if chapter.entry else ():
        yield from data(*table)


def data(title: str, table: Table, columns: Sequence[Column], unit: str) -> Iterator[Listing]:
    rows, shown = table.filled_rows(), [column for column in columns if table.has(column.key) and column.key != "link"]

    def cell(column: Column) -> Callable[[int], Cell]:
        return lambda index: entered(column, table.cell(rows[index], column.key))

    if rows:
        yield Listing(
            "data",
            title,
            len(rows),
            [(_("Row"), lambda index: whole(rows[index] + 1)), *((c.heading(unit, table), cell(c)) for c in shown)],
        )


def _texts(document: Document) -> Iterator[str]:
    yield from (document.title, document.verdict.terms, *(note.text for note in document.all(Note)))


@cache
def _citations() -> list[dict[str, str]]:
    return list(tomllib.loads((FOLDER / "citations.toml").read_text("utf-8"))["citation"])


def citations(texts: Iterable[str]) -> list[str]:
    """With their years, and in Russian by their national numbers."""
    text = " ".join(texts)
    return [own[language()] for own in _citations() if re.search(own["mention"], text)]


def on_pages(report: Report) -> list[Part]:
    return Contents(report).on_pages()
