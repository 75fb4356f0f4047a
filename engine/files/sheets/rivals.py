"""Columns that claim one role without being its repeats. To pool them could hide a failure, so the user must choose."""

import re
from collections import defaultdict

from engine.files.sheets.headers import Header, is_repeat
from engine.files.sheets.layout import Role, differing_lines
from engine.files.sheets.units import is_unit
from engine.table import Schema

_INSTRUMENT = re.compile(r"instrument|gauge|device|dut|прибор|\bси\b")


def rivals(headers: list[Header], roles: dict[int, Role], schema: Schema) -> list[int]:
    groups: dict[tuple[Role, str], list[int]] = defaultdict(list)
    for role in dict.fromkeys(roles.values()):
        columns = [column for column in roles if roles[column] == role]
        labels = differing_lines(headers[column].lines for column in columns) if role.header_is else []
        for place, column in enumerate(columns):
            groups[role, labels[0][place] if labels else ""].append(column)
    for (role, _label), columns in groups.items():
        own = [headers[column] for column in columns]
        if len(own) < 2:
            continue
        if role.key in schema.measured and _are_labelled(own, schema):
            return columns
        # Repeats are counted from 1, perhaps through several series; 20 and 40 are temperatures or serial numbers.
        numbers = {headers[column].number or 1 for column in roles if roles[column].key == role.key}
        counted = max(numbers) == len(numbers) or len({header.number for header in own}) == 1
        if not role.header_is and not (counted and _are_alike(own, role, schema)):
            return columns
    return []


def _are_labelled(headers: list[Header], schema: Schema) -> bool:
    """Whether a lower line of the headers tells them apart by more than a repeat's number."""
    lines = differing_lines(header.lines for header in headers)
    lower = bool(lines) and len({header.lines[:1] for header in headers}) == 1
    return lower and (len(lines) > 1 or not all(is_repeat(line, schema) for line in lines[0]))


def _are_alike(headers: list[Header], role: Role, schema: Schema) -> bool:
    names = {header.name for header in headers}
    remarks = {"" if is_unit(header.unit) else header.unit for header in headers}  # such as “(as found)”
    headed_apart = schema[role.key].numbered_names and not role.series and len({h.top for h in headers}) > 1
    # “Gauge 1” and “Gauge 2” are two instruments, and not two readings of one.
    return len(names) == len(remarks) == 1 and not _INSTRUMENT.search(names.pop()) and not headed_apart
