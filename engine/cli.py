"""The command line: the same engine without a window."""

import importlib
import io
import json
import math
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from engine import VERSION, dependencies
from engine.command import Command
from engine.files import project_file
from engine.files.reports import terminal
from engine.files.sheets.numbers import DecimalMark
from engine.files.sheets.unattended import import_table
from engine.i18n import N_, _, set_language
from engine.links import NO_SOURCES
from engine.problems import InputError, UserError
from engine.procedures import procedure
from engine.progress import unwatched
from engine.project import Entry, Project

BAD_INPUT = 2

# A command has the name of its procedure, whose package holds a module `command`.
_COMMANDS = {
    "conformity": N_("decide whether an instrument conforms (OIML G 19)"),
    "budget": N_("combine an uncertainty budget, with Monte Carlo on request (GUM, JCGM 101)"),
    "nested": N_("find the variance components of a nested experiment (ISO/TS 21749)"),
    "bias": N_("find the bias of instruments (ISO/TS 21749)"),
    "interlab": N_("find a method's precision from a collaborative study (ISO 5725-2)"),
    "sampling": N_("find the uncertainty from sampling (GOST R 8.878)"),
}

Evaluated = list[tuple[Entry, Any]]


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        # argparse alone would take -1e-9, -0,5 or the formula -x/2 for an option.
        self._negative_number_matcher = re.compile(r"-[.,]?\d|-[^-h]|-h.")

    def error(self, message: str) -> NoReturn:
        raise UserError(message)


def run(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some signs
    try:
        options = _parser(arguments[:1]).parse_args(arguments)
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


def _parser(arguments: Sequence[str]) -> ArgumentParser:
    parser = _Parser(prog="guardband", description=_("With no command, or with just a file, the window opens."))
    parser.add_argument("--version", action="version", version=f"Guardband {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in _COMMANDS.items():
        own = commands.add_parser(name, help=_(summary), description=_(summary))
        if name not in arguments:  # loading a procedure takes time
            continue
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
    assert kind.intake is not None  # every command reads a sheet
    schema, decimal = (
        kind.intake.schema.naming(command.named(options)),
        options.decimal and DecimalMark(options.decimal),
    )
    found = import_table(options.file, schema, options.sheet, decimal)
    study = command.study(options, found.imported(options.file.name))
    try:
        return Entry(options.file.stem, options.command, study), kind.evaluate(study, unwatched, NO_SOURCES)
    except InputError as error:
        problem = error.problems[0]
        if problem.field == "readings" and problem.row is not None and problem.column is not None:
            cell = found.origin(problem.row, problem.column, schema[problem.column].replaces)
            where = f"{options.file.name}: {cell} ({problem.label})"
        else:
            where = command.options.get(problem.field, f"{options.file.name}: {problem.label}")
        raise UserError(f"{where}: {problem.cause}.") from error


def _run_projects(options: Namespace) -> Evaluated:
    """The studies that were asked for, each with those that it rests on."""
    evaluated: Evaluated = []
    for path in options.projects:
        project = project_file.load(path)
        if any(project.find(entry.id) for entry, _result in evaluated):
            project = Project(tuple(dependencies.copied(project.entries)))
        wanted = [entry for entry in project.entries if options.sheet in (None, entry.name)]
        try:
            results = dependencies.evaluate_all(project, wanted)
        except dependencies.Unevaluable as error:
            raise UserError(f"{path.name}, {error}.") from error
        others = [entry for entry in project.entries if entry.id in results and entry not in wanted]
        evaluated += [(entry, results[entry.id]) for entry in wanted + others]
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
            project = project.adding(entry)
        project_file.save(project, options.save)
    if options.report:
        from engine.files.reports.xlsx import Chapter, write_report  # openpyxl is slow to load

        write_report(options.report, [Chapter(e, procedure(e.procedure).describe(result)) for e, result in evaluated])


def _text(evaluated: Evaluated) -> str:
    return "\n\n\n".join(terminal.render(e.name, procedure(e.procedure).describe(result)) for e, result in evaluated)


def _json(options: Namespace, evaluated: Evaluated) -> str:
    records = [procedure(entry.procedure).record(result) for entry, result in evaluated]
    if options.command != "run":
        return json.dumps(_finite(records[0]))
    studies = [
        {"name": entry.name, "procedure": entry.procedure, **record}
        for (entry, _result), record in zip(evaluated, records, strict=True)
    ]
    warnings = [f"{study['name']}: {text}" for study in studies for text in study["warnings"]]
    return json.dumps(_finite({"studies": studies, "warnings": warnings}))


def _finite(node: Any) -> Any:
    """JSON has no infinity and no NaN, so they become null."""
    if isinstance(node, float):
        return node if math.isfinite(node) else None
    if isinstance(node, dict):
        return {key: _finite(value) for key, value in node.items()}
    return [_finite(item) for item in node] if isinstance(node, list | tuple) else node
