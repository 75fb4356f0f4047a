"""Issuing a report, its amendments and its reprints (ISO/IEC 17025, 7.8.8).

A digest shows accidents and careless edits. It is no signature: whoever can edit the file can compute it anew.
"""

import hashlib
import json
import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import Any

import msgspec

from engine import VERSION
from engine.document.blocks import Document, Figures, Listing, Mark
from engine.document.phrasing import typed
from engine.files import project_json
from engine.files.laboratory import Laboratory
from engine.files.reports.contents import brief_of, title_of
from engine.files.reports.report import Chapter, Report, all_chapters, chapters_of, has_forms, name_of, rendered
from engine.frozen import frozen
from engine.i18n import _, language, listing, speaking
from engine.problems import FileError, UserError
from engine.procedures import procedure
from engine.progress import Progress, unwatched
from engine.project.dependencies import behind
from engine.project.entries import DETAILS, Details, Entry, Form, Issued, Project
from engine.study.cells import entered
from engine.study.history import difference
from engine.study.table import Column, Kind, Table
from engine.text.dates import today

_MOST_CHANGES = 12
_DECISIVE = ("verdict", "status", "standing")


@frozen
class Frozen:
    project: Project
    results: list[Any]  # each chapter's JSON
    laboratory: Laboratory


def part_of(project: Project, subject: str) -> Project:
    """What a report of a study, or of the whole project, rests on. The study comes first."""
    entry = project.find(subject)
    return Project((entry, *behind(project, entry))) if entry else Project(project.entries, project.details)


def issues_of(project: Project, subject: str) -> list[Issued]:
    return [own for own in project.issued if own.subject == subject]


def standing_issue(project: Project, subject: str) -> Issued | None:
    """The last issue, if nothing has changed since."""
    return next(
        (own for own in issues_of(project, subject)[-1:] if thawed(own).project == part_of(project, subject)), None
    )


def chapters_for(part: Project, subject: str, progress: Progress = unwatched) -> list[Chapter]:
    return chapters_of(part, part.entries[:1], progress) if subject else all_chapters(part, progress)


def draft(project: Project, subject: str, chapters: Sequence[Chapter], laboratory: Laboratory) -> Report:
    """After an issue, it is the draft of the next amendment."""
    report = Report(chapters, laboratory, None if subject else project.details)
    for last in issues_of(project, subject)[-1:]:
        replaces = _("{name} of {date} (digest {digest})")
        replaces = replaces.format(name=name_of(last.number, last.amendment), date=last.date, digest=last.digest)
        changes = _changes(thawed(last).project, part_of(project, subject), last, chapters)
        coming = Issued(
            subject, last.number, last.amendment + 1, "", VERSION, language(), "", replaces, "", changes, ""
        )
        report = replace(report, issued=coming)
    return report


def issue(
    project: Project, subject: str, laboratory: Laboratory, reason: str = "", progress: Progress = unwatched
) -> Project:
    """In the present language. An amendment needs its reason."""
    part, earlier = part_of(project, subject), issues_of(project, subject)
    report = draft(project, subject, chapters_for(part, subject, progress), laboratory)
    number, date = report.details.number.strip(), report.details.issued.strip()
    if not number:
        raise UserError(_("A report needs its number before it is issued."))
    if any(own.number == number and own.subject != subject for own in project.issued):
        raise UserError(_("Another report of this project was issued as No. {number}.").format(number=number))
    if standing_issue(project, subject):
        raise UserError(_("Nothing has changed since it was issued."))
    if earlier and not reason.strip():
        raise UserError(_("An amendment needs its reason."))
    content = project_json.encode(part)
    digest = hashlib.sha256(content).hexdigest().upper()
    record = replace(
        report.issued or Issued(subject, number, 0, "", VERSION, language(), "", "", "", (), ""),
        number=number,
        date=date if date and all(own.date != date for own in earlier) else today(),
        digest="-".join((digest[:4], digest[4:8], digest[8:12])),
        reason=reason.strip(),
        headline=_headline(report.chapters, subject),
    )
    tree = {
        "project": content.decode(),
        "results": _results(report.chapters),
        "laboratory": msgspec.to_builtins(laboratory),
    }
    packed, pdf = zlib.compress(json.dumps(tree).encode()), rendered(replace(report, issued=record), ".pdf", progress)
    record = replace(record, frozen=packed, pdf=pdf, seal=hashlib.sha256(packed + pdf).hexdigest())
    return replace(project, issued=(*project.issued, record))


@lru_cache(maxsize=16)
def thawed(issued: Issued) -> Frozen:
    name = name_of(issued.number, issued.amendment)
    if hashlib.sha256(issued.frozen + issued.pdf).hexdigest() != issued.seal:
        raise FileError(_("The project's record of {name} is damaged.").format(name=name))
    tree = json.loads(zlib.decompress(issued.frozen))
    return Frozen(
        project_json.decode(tree["project"].encode(), name),
        tree["results"],
        msgspec.convert(tree["laboratory"], Laboratory),
    )


def reprint(issued: Issued, suffix: str, progress: Progress = unwatched) -> bytes:
    """The PDF is the one that was stored. The other formats are made again from the studies as they were."""
    thawed(issued)
    if suffix == ".pdf":
        return issued.pdf
    with speaking(issued.language):
        return rendered(as_issued(issued, progress), suffix, progress)


def as_issued(issued: Issued, progress: Progress = unwatched) -> Report:
    kept = thawed(issued)
    chapters = chapters_for(kept.project, issued.subject, progress)
    notices = [text] if (text := _departure(issued, chapters)) else []
    return Report(chapters, kept.laboratory, None if issued.subject else kept.project.details, issued, notices)


def departure(issued: Issued, progress: Progress = unwatched) -> str:
    """How this release's results differ from those that were issued, with both; empty if they do not."""
    try:
        return _departure(issued, chapters_for(thawed(issued).project, issued.subject, progress))
    except UserError as error:
        text = _("Guardband {now} cannot compute {name} again: {cause}")
        return text.format(now=VERSION, name=name_of(issued.number, issued.amendment), cause=error)


def departures(project: Project, progress: Progress = unwatched) -> list[str]:
    """Of each report's last issue."""
    return list(
        filter(None, (departure(own, progress) for own in {own.subject: own for own in project.issued}.values()))
    )


def _departure(issued: Issued, chapters: Sequence[Chapter]) -> str:
    found = list(_differences(thawed(issued).results, _results(chapters), ""))
    if not found:
        return ""
    text = _(
        "Guardband {now} computes {name} differently from Guardband {then}, which issued it. "
        "As issued: {before} Now: {after} Figures, as issued → now: {figures}."
    )
    name, after = name_of(issued.number, issued.amendment), _headline(chapters, issued.subject)
    return text.format(
        now=VERSION,
        name=name,
        then=issued.version,
        before=issued.headline,
        after=after,
        figures=listing(found, 6, "; "),
    )


def _headline(chapters: Sequence[Chapter], subject: str) -> str:
    named = [f"{own.name}: {own.document.verdict.headline}" for own in chapters]
    return chapters[0].document.verdict.headline if subject else listing(named, 5, " ")


def _results(chapters: Sequence[Chapter]) -> list[Any]:
    records = [
        own.entry and own.result is not None and procedure(own.entry.procedure).record(own.result) for own in chapters
    ]
    return list(json.loads(json.dumps(records, default=list)))


def _differences(then: Any, now: Any, path: str) -> Iterator[str]:
    """Of figures and verdicts. Wording may change, and a later release may add keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            if not isinstance(then[key], str) or key in _DECISIVE:
                yield from (
                    _differences(then[key], now.get(key), f"{path}.{key}") if key not in ("warnings", "doubts") else ()
                )
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, (one, other) in enumerate(zip(then, now, strict=True)):
            yield from _differences(one, other, f"{path}.{index + 1}" if path or len(then) > 1 else "")
    elif isinstance(then, float | int) and isinstance(now, float | int):
        if not math.isclose(then, now, rel_tol=1e-7, abs_tol=1e-14) and not (math.isnan(then) and math.isnan(now)):
            yield f"{path.lstrip('.')} {typed(f'{then:.8g}')} → {typed(f'{now:.8g}')}"
    elif then != now:
        yield f"{path.lstrip('.')} {str(then)[:30]} → {str(now)[:30]}"


def _changes(before: Project, after: Project, last: Issued, chapters: Sequence[Chapter]) -> tuple[str, ...]:
    """What an amendment names as changed."""
    found = list(_of_details(before.details, after.details))
    try:
        earlier = {own.entry.id: own for own in chapters_for(before, last.subject) if own.entry}
    except UserError:
        earlier = {}
    for chapter in chapters:
        entry, lead = chapter.entry, f"{chapter.name}: " * (len(chapters) > 1)
        old = before.find(entry.id) if entry else None
        if entry and old is None:
            found.append(_("“{name}” was added").format(name=entry.name))
        elif entry and old and old != entry:
            own = [*_of_details(old.details, entry.details), *_of_study(old, entry, earlier.get(entry.id), chapter)]
            found += [lead + text for text in own or [_("its settings")]]
    found += [_("“{name}” was removed").format(name=own.name) for own in before.entries if after.find(own.id) is None]
    more = _("and {count} more").format(count=len(found) - _MOST_CHANGES)
    return (*found[:_MOST_CHANGES], *[more] * (len(found) > _MOST_CHANGES))


def _change(label: str, old: object, new: object) -> str:
    return f"{label}: {str(old)[:80] or '—'} → {str(new)[:80] or '—'}"


def _of_details(before: Details, after: Details) -> Iterator[str]:
    for key in DETAILS:
        if getattr(before, key) != getattr(after, key):
            yield _change(title_of(key, after.form), getattr(before, key), getattr(after, key))
    if (before.form, before.annexes) != (after.form, after.annexes):
        yield _("the form or its annexes")


def _of_table(before: Table, after: Table, columns: Sequence[Column]) -> Iterator[str]:
    known, found = {column.key: column for column in columns}, difference(before, after)
    reasons = [
        (found.moved(row), column.key, old, new)
        for column in columns
        if column.kind is Kind.REMARK
        for row, old in enumerate(before.column(column.key))
        if row not in found.gone and old != (new := after.cell(found.moved(row), column.key))
    ]
    for row, key, old, new in (*found.cells, *reasons):
        column = known.get(key) or Column(key, key)
        label = _("{column}, row {row}").format(column=_(column.title), row=row + 1)
        yield _change(label, entered(column, old), entered(column, new))
    yield from (_("row {row} was deleted").format(row=row + 1) for row in found.gone)


def _figures(document: Document, is_judged: bool) -> dict[str, str]:
    brief = None if is_judged else brief_of(document, Form.CERTIFICATE)
    blocks = [Figures("", brief.facts), *chain(*brief.annexes.values())] if brief else document.blocks
    return {label: str(value) for own in blocks if isinstance(own, Figures) for label, value in own.items}


def _of_study(before: Entry, after: Entry, earlier: Chapter | None, later: Chapter) -> Iterator[str]:
    """A certificate with no statement of conformity names no verdict and no limit here either."""
    is_judged = not (has_forms(after) and after.details.form is Form.CERTIFICATE)
    if is_judged and earlier and earlier.document.verdict.tone is not later.document.verdict.tone:
        yield _change(
            _("Verdict"), *(own.document.verdict.headline.split(".")[0].split(":")[0] for own in (earlier, later))
        )
    kind = procedure(after.procedure)
    if kind.intake:
        yield from _of_table(before.study.readings, after.study.readings, kind.intake.schema_for(after.study).columns)
    tables = {title: table for title, table, _columns, _unit in kind.further_data(before.study)}
    for title, table, columns, _unit in kind.further_data(after.study):
        # A run's title gains its number once the test is repeated.
        old = tables.get(title) or next((t for n, t in tables.items() if title.startswith(n) and t == table), Table())
        yield from (f"{title}: {text}" for text in _of_table(old, table, columns))
    if earlier:
        then, now = (_figures(each.document, is_judged) for each in (earlier, later))
        labels = (
            label for label in {**then, **now} if then.get(label) != now.get(label) and label != _("Readings from")
        )
        yield from (_change(label, then.get(label, ""), now.get(label, "")) for label in labels)
        was, stands = (_inspected(each.document, is_judged) for each in (earlier, later))
        changed = (label for label in {**was, **stands} if was.get(label) != stands.get(label))
        yield from (_change(label, was.get(label, ""), stands.get(label, "")) for label in changed)


def _inspected(document: Document, is_judged: bool) -> dict[str, str]:
    """Each inspection's answer, and each instrument's verdict."""
    found = {}
    for table in document.all(Listing):
        if table.key in ("inspections", *["instruments"] * is_judged):
            for row in range(table.length):
                cells = [cell(row) for _title, cell in table.columns]
                name = ", ".join(own for own in cells if isinstance(own, str) and own)
                found[name] = " ".join(own.word for own in cells if isinstance(own, Mark))
    return found
