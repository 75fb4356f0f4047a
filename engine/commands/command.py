"""What a procedure's command on the command line is made of."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from engine.files.reports.report import Chapter
from engine.frozen import frozen
from engine.project.entries import Entry, Issued, Project
from engine.study.table import Imported


@frozen
class Command:
    add_options: Callable[[ArgumentParser], None]
    study: Callable[[Namespace, Imported], Any]
    options: Mapping[str, str]  # the option that fills each field of the study, for error messages
    named: Callable[[Namespace], Mapping[str, str | None]] = lambda options: {}  # as `Schema.naming` takes them
    gapped: Callable[[Namespace], Collection[str]] = lambda options: ()  # the columns whose gaps the options fill
    sequels: Callable[[Namespace, Entry, Any], Mapping[str, Entry]] = lambda options, entry, result: {}  # by JSON key


def given_headers(*keys: str) -> Callable[[Namespace], dict[str, str]]:
    """For options that have the names of the columns whose headers they give."""
    return lambda options: {key: getattr(options, key) for key in keys if getattr(options, key)}


@frozen
class Outcome:
    """What a command has computed. It is worded or recorded only if that is asked for."""

    chapters: Callable[[], Sequence[Chapter]]
    record: Callable[[], dict[str, Any]]
    project: Project
    whole: bool = False  # the report is the project's, and not its first study's
    status: int = 0
    issued: Issued | None = None  # whose reprint the report is
