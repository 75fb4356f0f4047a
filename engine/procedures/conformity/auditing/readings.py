"""The first table of a gauge check's audit sheet: each reading's true value and error, as formulas."""

from collections import defaultdict
from decimal import Decimal

import numpy as np

from engine.document.audit import Audit, Line, Locator, number, span
from engine.i18n import _
from engine.instruments.characteristics import Characteristic
from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.intervals import intervals_of
from engine.procedures.conformity.chain.readings import part_of
from engine.procedures.conformity.chain.transfer import flow_unit
from engine.procedures.conformity.chain.verdict import Result
from engine.study.checker import Checker
from engine.study.table import Column
from engine.text.numerals import parse, split_suffix
from engine.units.exact import exact_conversion, is_convertible
from engine.units.spelling import same_unit

SCALE, INPUT_SCALE, EXPECTED = "scale", "input scale", "expected"


def converted(text: str, source: str, target: str, *, difference: bool) -> str:
    conversion = exact_conversion(source, target)
    text += f"*{number(float(conversion.factor))}" * (conversion.factor != 1)
    return f"({text}+{number(float(conversion.shift))})" if conversion.shift and not difference else text


def single_errors(result: Result, locate: Locator, sheet: Audit) -> list[dict[str, str]]:
    """For each point, the range of its readings' cells in each column that it has."""
    singles, found = result.points.singles, defaultdict[int, dict[str, list[str]]](lambda: defaultdict(list))
    writer = _Rows(result, locate)
    zeros = writer.zeros(sheet) if result.study.instrument.changeover else {}
    sheet.section(_("Single errors"))
    for place in np.argsort(singles.point, kind="stable").tolist():
        for key, cell in writer.write(sheet.line(), int(singles.row[place]), zeros).items():
            found[int(singles.point[place])][key].append(cell)
    return [{key: span(cells) for key, cells in own.items()} for own in found.values()]


class _Rows:
    def __init__(self, result: Result, locate: Locator) -> None:
        self.study, self.readings, self.locate = result.study, result.points.readings, locate
        self.places = {row: place for place, row in enumerate(self.readings.rows)}

    def zeros(self, sheet: Audit) -> dict[tuple[str, str], str]:
        """The cell of each instrument and condition's error at zero."""
        sheet.section(_("Error at zero"))
        found = {}
        for key, error in self.readings.zero_errors.items():
            rows = self.readings.zeros.get(key, [])[:100]
            text = f"AVERAGE({','.join(map(self._error, rows))})" if rows else number(float(error))
            name = ", ".join(filter(None, key)) or _("Error at zero")
            found[key] = sheet.result(name, text, float(error), float(self._interval(None)))
        return found

    def write(self, line: Line, row: int, zeros: dict[tuple[str, str], str]) -> dict[str, str]:
        table, readings, place, cells = self.study.readings, self.readings, self.places[row], {}

        def put(key: str, title: str, text: str) -> None:
            cell = line.formula(title, text) if text else line.put(title, "")
            cells.update({key: cell} if text else {})

        line.put(_("Row"), row + 1)
        for column, text in (
            (columns.REFERENCE, self._true(row)),
            (columns.INDICATION, self._shown(row)),
        ):
            if table.has(column.key):
                put(column.key, _(column.title), text)
        true, scale = cells.get(columns.REFERENCE.key, ""), ""
        if readings.curve:
            return cells | self._by_characteristic(line, row, readings.curve, cells)
        if wanted := self.study.instrument.error_unit.strip():
            part = part_of(wanted) if readings.scale[place] != 1 else None
            put(
                SCALE,
                _("Factor"),
                f"{number(float(1 / part))}/ABS({true})" if part else number(float(readings.scale[place])),
            )
            scale = f"*{cells[SCALE]}"
        text = self._error(row)
        if zeros:
            text += f"-{zeros[readings.labels['serial'][place], readings.labels['condition'][place]]}"
        text = f"({text}){scale}" if scale else text
        if shift := self._cell(row, columns.ADJUSTMENT):
            text = f"ROUND({text}+{shift},{_places(readings.error[place])})"
        put(columns.ERROR.key, _("Error"), text)
        for column in columns.point_columns(self.study):
            if column is columns.FLOW:
                put(column.key, _(column.title), self._cell(row, column, target=flow_unit(self.study)))
            elif table.has(column.key):
                text = self._cell(row, column, true)
                if text and column in columns.READING_LIMITS:
                    text = f"ROUND({text}-{true},{_places(readings.values[column.key][place], readings.scale[place])})"
                put(column.key, _(column.title), text and (text if column.unitless else f"({text}){scale}"))
        return cells

    def _by_characteristic(self, line: Line, row: int, curve: Characteristic, own: dict[str, str]) -> dict[str, str]:
        """The slope is pasted. So is an inverse that has no closed form, and a step of Newton's keeps it live."""
        readings, place, cells = self.readings, self.places[row], {}
        true, level = own.get(columns.REFERENCE.key, ""), float(readings.input[place] or 0)
        cells[EXPECTED] = line.formula(_("Expected"), curve.formula(true, level) if true else "0")
        shown = own.get(columns.INDICATION.key) or f"({cells[EXPECTED]}+{self._cell(row, columns.ERROR)})"
        for key, title, scales in (
            (SCALE, _("Output's factor"), readings.scale),
            (INPUT_SCALE, _("Input's factor"), readings.input_scale),
        ):
            cells[key] = line.put(_("{symbol}, as Guardband gives it").format(symbol=title), float(scales[place]))
        text = f"ROUND({shown}-{cells[EXPECTED]},11)*{cells[SCALE]}"
        if readings.on_input:
            if not (inverse := curve.inverse_formula(shown)):
                shift = parse(self.study.readings.cell(row, columns.ADJUSTMENT.key)) or 0
                found = level + float(((readings.error[place] or 0) - shift) / readings.input_scale[place])
                start = line.put(_("{symbol}, as Guardband gives it").format(symbol=_("Inverse")), found)
                slope = number(float(curve.slope(np.array([found]))[0]))
                inverse = f"{start}+({shown}-({curve.formula(start, found)}))/{slope}"
            text = f"ROUND({inverse}-{true},10)*{cells[INPUT_SCALE]}"
        shift_cell = self._cell(row, columns.ADJUSTMENT)
        cells[columns.ERROR.key] = line.formula(_("Error"), f"{text}+{shift_cell}" if shift_cell else text)
        for column in (own for own in columns.point_columns(self.study) if self.study.readings.has(own.key)):
            value = readings.values[column.key][place]
            title = _("{symbol}, as Guardband gives it").format(symbol=_(column.title))
            cell = line.put(title, "" if value is None else float(value))
            cells |= {} if value is None else {column.key: cell}
        return cells

    def _interval(self, load: Decimal | None) -> Decimal:
        return intervals_of(self.study, Checker(self.study)).at(load)

    def _shown(self, row: int) -> str:
        end, start = self._cell(row, columns.INDICATION), self._cell(row, columns.START)
        return f"({end}-{start})" if end and start else end

    def _cell(self, row: int, column: Column, level: str = "", target: str = "") -> str:
        """In the row's unit, or the target's. One in per cent is a part of the level."""
        text = self.study.readings.cell(row, column.key).strip()
        if not text or column.unitless:
            return text and self.locate(row, column.key)
        cell, suffix = self.locate(row, column.key), split_suffix(text)[1]
        unit = target or self.readings.unit[self.places[row]]
        if level and (part := part_of(suffix)) and not same_unit(suffix, unit):
            return f"{cell}*{number(float(part))}*" + (level if column is columns.CORRECTION else f"ABS({level})")
        on_scale = column in (columns.REFERENCE, columns.INDICATION, *columns.READING_LIMITS)
        return converted(cell, suffix, unit, difference=not on_scale)

    def _true(self, row: int) -> str:
        own, unit = (units[self.places[row]] for units in (self.readings.reference_unit, self.readings.input_unit))
        text = self._cell(row, columns.REFERENCE, target=own)
        if text and self.study.certificate.used and (certified := self.readings.certified):
            read = float(self.readings.read[self.places[row]])
            text = f"({text}+{certified.formula(text, read)})"
        if text and (correction := self._cell(row, columns.CORRECTION, text, own)):
            text = f"({text}+{correction})"
        return converted(text, own, unit, difference=False) if text and is_convertible(own, unit) else ""

    def _error(self, row: int) -> str:
        """Rounded to the decimals that it has, which binary arithmetic would blur."""
        place, true, shown = self.places[row], self._true(row), self._shown(row)
        text = self._cell(row, columns.ERROR)
        if true and shown:
            places = max(_places(self.readings.indication[place]), _places(self.readings.expected[place]))
            text = f"ROUND({shown}-{true},{places})"
        if self.study.instrument.changeover:
            interval = number(float(self._interval(self.readings.input[place])))
            text += f"+{interval}/2-{self._cell(row, columns.ADDED_LOAD)}"
        return text


def _places(value: Decimal | None, scale: Decimal = Decimal(1)) -> int:
    exponent = ((value or Decimal(0)) / scale).as_tuple().exponent
    return max(0, -exponent) if isinstance(exponent, int) else 0
