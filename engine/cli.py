"""The command line: the same engine without a window."""

import importlib
import io
import json
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from engine import VERSION
from engine.command import Command
from engine.files import project_file
from engine.files.reports import terminal
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.unattended import import_table
from engine.i18n import N_, _, set_language
from engine.problems import InputError, UserError
from engine.procedures import procedure
from engine.progress import unwatched
from engine.project import Entry, Project
from engine.table import Source

BAD_INPUT = 2

# A command has the name of its procedure, whose package holds a module `command`.
_COMMANDS = {"conformity": N_("decide whether an instrument conforms (OIML G 19)")}

Evaluated = list[tuple[Entry, Any]]


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        # argparse alone would take -1e-9 or -0,5 for an option.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")

    def error(self, message: str) -> NoReturn:
        raise UserError(message)


def run(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some signs
    try:
        options = _parser().parse_args(arguments)
        translated = set_language(options.lang)
        _check_targets(options)
        evaluated = _run_projects(options) if options.command == "run" else [_run_sheet(options)]
        _write_files(options, evaluated)
    except UserError as error:
        print(f"guardband: {terminal.printable(str(error))}", file=sys.stderr)
        return BAD_INPUT
    if not translated:
        print(
            f"guardband: --lang {options.lang}: no translation is installed; the texts are English.",
            file=sys.stderr,
        )
    print(_json(options, evaluated) if options.json else _text(evaluated))
    return 0


def _command(name: str) -> Command:
    command: Command = importlib.import_module(f"engine.procedures.{name}.command").COMMAND
    return command


def _parser() -> ArgumentParser:
    parser = _Parser(prog="guardband", description=_("With no command, or with just a file, the window opens."))
    parser.add_argument("--version", action="version", version=f"Guardband {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in _COMMANDS.items():
        own = commands.add_parser(name, help=_(summary), description=_(summary))
        own.add_argument("file", metavar="SHEET", type=Path, help=_("a workbook or a text file of readings"))
        _command(name).add_options(own)
        own.add_argument(
            "--decimal",
            choices=[mark.value for mark in DecimalMark],
            help=_("the sheet's decimal mark, where 1,200 is ambiguous"),
        )
        _add_shared(own, _("the sheet to read, where a workbook has several"))
    projects = commands.add_parser("run", help=_("evaluate every study of each project"))
    projects.add_argument("projects", metavar="PROJECT", type=Path, nargs="+")
    _add_shared(projects, _("only the study of this name"))
    return parser


def _add_shared(parser: ArgumentParser, sheet_help: str) -> None:
    parser.add_argument("--sheet", metavar="NAME", help=sheet_help)
    parser.add_argument("--json", action="store_true", help=_("print the results as JSON, at full precision"))
    parser.add_argument("--report", metavar="FILE.xlsx", type=Path, help=_("write the protocol"))
    parser.add_argument("--save", metavar="FILE.guardband", type=Path, help=_("save a project"))
    parser.add_argument("--lang", choices=["en", "ru"], default="en", help=_("the language of the texts"))


def _check_targets(options: Namespace) -> None:
    if options.report and options.report.suffix.lower() != ".xlsx":
        raise UserError(_("--report: the name must end in .xlsx, the one format that this version writes."))
    taken = {path.resolve() for path in (options.projects if options.command == "run" else [options.file])}
    for option, target in (("--report", options.report), ("--save", options.save)):
        if target and target.resolve() in taken:
            raise UserError(
                _("{option}: “{name}” is already in use by this command.").format(option=option, name=target.name)
            )
        taken |= {target.resolve()} if target else set()


def _run_sheet(options: Namespace) -> tuple[Entry, Any]:
    kind, command = procedure(options.command), _command(options.command)
    found = import_table(options.file, kind.schema, options.sheet, options.decimal and DecimalMark(options.decimal))
    study = command.study(options, found.table, found.unit, Source(options.file.name, tuple(found.notes)))
    try:
        return Entry(options.file.stem, options.command, study), kind.evaluate(study, unwatched)
    except InputError as error:
        problem = error.problems[0]
        if problem.row is not None and problem.column is not None:
            where = f"{options.file.name}: {found.origin(problem.row, problem.column)} ({problem.label})"
        else:
            where = command.options.get(problem.field, f"{options.file.name}: {problem.label}")
        raise UserError(f"{where}: {problem.cause}.") from error


def _run_projects(options: Namespace) -> Evaluated:
    evaluated = []
    for path in options.projects:
        for entry in project_file.load(path).entries:
            if options.sheet not in (None, entry.name):
                continue
            try:
                evaluated.append((entry, procedure(entry.procedure).evaluate(entry.study, unwatched)))
            except InputError as error:
                raise UserError(f"{path.name}, “{entry.name}”: {error}.") from error
    if not evaluated:
        raise UserError(
            _("--sheet: there is no study “{name}”.").format(name=options.sheet)
            if options.sheet
            else _("“{name}” holds no study.").format(name=options.projects[0].name)
        )
    return evaluated


def _write_files(options: Namespace, evaluated: Evaluated) -> None:
    if options.save:
        project = Project()
        for entry, _result in evaluated:
            project = project.adding(entry.copy() if project.find(entry.id) else entry)
        project_file.save(project, options.save)
    if options.report:
        from engine.files.reports.xlsx import Chapter, write_report  # openpyxl is slow to load

        write_report(options.report, [Chapter(e, procedure(e.procedure).describe(result)) for e, result in evaluated])


def _text(evaluated: Evaluated) -> str:
    return "\n\n\n".join(terminal.render(e.name, procedure(e.procedure).describe(result)) for e, result in evaluated)


def _json(options: Namespace, evaluated: Evaluated) -> str:
    records = [procedure(entry.procedure).record(result) for entry, result in evaluated]
    if options.command != "run":
        return json.dumps(records[0], allow_nan=False)
    studies = [
        {"name": entry.name, "procedure": entry.procedure, **record}
        for (entry, _result), record in zip(evaluated, records, strict=True)
    ]
    warnings = [f"{study['name']}: {text}" for study in studies for text in study["warnings"]]
    return json.dumps({"studies": studies, "warnings": warnings}, allow_nan=False)
