"""Each figure of `resources/validation.toml` beside the one that is computed now."""

import math
from dataclasses import field, replace
from decimal import Decimal
from typing import Any

import msgspec

from engine.commands.validation.parts import Part, Trial, try_parts
from engine.files import project_file
from engine.frozen import frozen
from engine.problems import UserError
from engine.procedures import procedure
from engine.progress import Progress, unwatched
from engine.project import dependencies
from engine.study import fields
from engine.study.table import Table
from resources import FOLDER


@frozen
class Check:
    what: str
    key: str
    reference: str
    printed: str = ""
    slip: str = ""
    rounded: str = ""

    @property
    def arithmetic(self) -> str:
        return self.slip or self.rounded


@frozen
class Case:
    source: str
    example: str
    checks: tuple[Check, ...]
    study: int = 0
    changes: dict[str, Any] = field(default_factory=dict)
    readings: dict[str, list[int]] = field(default_factory=dict)


@frozen
class Finding:
    source: str
    study: str
    check: Check
    computed: float  # NaN where there is a fault
    fault: str = ""

    @property
    def passed(self) -> bool:
        check = self.check
        return agrees(self.computed, check.reference) and (
            not check.printed or bool(check.arithmetic) or agrees(self.computed, check.printed)
        )


@frozen
class Validation:
    figures: list[Finding]
    parts: list[Part]

    @property
    def passed(self) -> bool:
        right = bool(self.figures) and all(finding.passed for finding in self.figures)
        return right and not any(part.fault for part in self.parts)


def tolerance(figure: str) -> float:
    """Half a unit of the last digit."""
    return float(Decimal("0.5").scaleb(int(Decimal(figure).as_tuple().exponent)))


def agrees(value: float, figure: str) -> bool:
    return abs(value - float(figure)) <= tolerance(figure)


def cases() -> list[Case]:
    return msgspec.toml.decode((FOLDER / "validation.toml").read_bytes(), type=dict[str, list[Case]])["case"]


def validate(progress: Progress = unwatched, window: Trial | None = None) -> Validation:
    found, every = [], cases()
    for done, case in enumerate(every):
        progress(done / len(every))
        try:
            name, record = _computed(case)
            found += [Finding(case.source, name, check, _figure(record, check.key)) for check in case.checks]
        except UserError as error:
            found += [Finding(case.source, case.example, check, math.nan, str(error)) for check in case.checks]
    return Validation(found, try_parts(window))


def _computed(case: Case) -> tuple[str, dict[str, Any]]:
    project = project_file.load(FOLDER / "examples" / f"{case.example}.guardband")
    entry = project.entries[case.study]
    changes = {path: type(fields.get(entry.study, path))(value) for path, value in case.changes.items()}
    if case.readings:
        changes["readings"] = Table.of({key: list(map(str, cells)) for key, cells in case.readings.items()})
    entry = replace(entry, study=fields.put(entry.study, changes))
    result = dependencies.evaluate_all(project.replacing(entry), [entry])[entry.id]
    return entry.name, procedure(entry.procedure).record(result)


def _figure(record: dict[str, Any], key: str) -> float:
    path, _sign, power = key.partition("^")
    value: Any = record
    for step in path.split("."):
        value = value and value[int(step) if step.isdecimal() else step]
    return math.nan if value is None else float(value) ** int(power or 1)
