"""Inspections: things that are answered with yes, no or not applicable."""

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.checks import Check, Quantity
from engine.procedures.conformity.chain.points import Points
from engine.study.checker import Checker
from engine.study.table import Table


@frozen
class Answer:
    row: int
    item: str
    serial: str  # empty for every instrument
    answer: str  # empty while it is open
    remark: str


def answers_of(table: Table, path: str, check: Checker) -> list[Answer]:
    found = []
    for row in table.filled_rows():
        item, serial, text, remark = (table.cell(row, column.key).strip() for column in columns.INSPECTION_COLUMNS)
        choice = columns.ANSWER.choice(text)
        if text and choice is None:
            check.refuse_cell(path, row, columns.ANSWER, columns.ANSWER.not_listed(text))
        if not item:
            check.refuse_cell(path, row, columns.ITEM, _("say what was inspected"), missing=True)
        found.append(Answer(row, item, serial, choice.key if choice else "", remark))
    return found


def inspections_of(answers: list[Answer], points: Points, check: Checker) -> tuple[Check, list[Answer]]:
    """Each answer for each instrument that it concerns, with that instrument's first point. A “no” counts 1."""
    firsts = {serial: points.serial.index(serial) for serial in dict.fromkeys(points.serial)} if answers else {}
    items = []
    for answer in answers:
        if answer.serial and answer.serial not in firsts and any(firsts):
            check.refuse_cell("inspections", answer.row, columns.SERIAL, _("no reading has this serial number"))
        items += [(answer, point) for serial, point in firsts.items() if answer.serial in ("", serial) or not serial]
    places = (np.array([point for _answer, point in items], dtype=np.intp),)
    value = np.array([float(answer.answer == columns.NO) for answer, _point in items])
    found = Check.of_size(Quantity.INSPECTION, places, value, 0 * value, np.ones(len(points), dtype=bool))
    return found, [answer for answer, _point in items]
