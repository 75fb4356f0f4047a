"""What a sheet requires besides one MPE: steps of it, limits on the hysteresis and the spread, and inspections."""

import re
from collections.abc import Mapping

from engine.procedures.conformity import columns
from engine.procedures.conformity.chain.transfer import flow_unit, input_unit, unit_of_errors
from engine.procedures.conformity.study import (
    Allowance,
    Comparison,
    ConformityStudy,
    HysteresisForm,
    HysteresisLimit,
    Measure,
    MpeForm,
    Spread,
)
from engine.study import fields
from engine.study.remarks import Remark
from engine.study.table import Table
from engine.text.numerals import parse, plain, split_suffix
from engine.text.vocabulary import vocabulary, without_serial_words
from engine.units.exact import exact_conversion, is_convertible

_OF_SIZES = ("stated-hysteresis", "stated-hysteresis-mpe", "stated-spread", "stated-error-range", "stated-centre")
REQUIRED = (
    *_OF_SIZES,
    "stated-mpe",
    "stated-steps",
    "unknown-limit",
    "failed-inspection",
    "open-inspection",
)  # the codes of an import's remarks
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_OF_ONE = re.compile(r"(.*) \((.*)\)")  # an inspection, and the serial number that it is of


def limits_in(facts: Mapping[str, str], study: ConformityStudy) -> dict[str, object]:
    """The changes that these facts make to the limits."""
    changes: dict[str, object] = {}
    unit = unit_of_errors(study)
    digits, suffix = split_suffix(text := facts.get("hysteresis", ""))
    if (size := parse(digits)) and suffix == "%":
        changes["hysteresis"] = HysteresisLimit(HysteresisForm.SPAN, span_percent=plain(size))
    elif size and suffix == "MPE":
        changes["hysteresis"] = HysteresisLimit(HysteresisForm.MPE, mpe_fraction=plain(size))
    elif value := _in_unit(text, unit):
        changes["hysteresis"] = HysteresisLimit(HysteresisForm.ABSOLUTE, value)
    for key in ("spread", "deviation"):
        digits, suffix = split_suffix(text := facts.get(key, ""))
        measure = {"%": Measure.READING, "%FS": Measure.SPAN}.get(suffix, Measure.ABSOLUTE)
        if value := _in_unit(text, unit) if measure is Measure.ABSOLUTE else plain(parse(digits) or 0):
            changes["spread"] = Spread(Allowance(measure, value), as_s=key == "deviation")
    if value := _in_unit(facts.get("error-range", ""), unit):
        changes["error_range"] = Allowance(Measure.ABSOLUTE, value)
    if (value := _in_unit(facts.get("centre", ""), unit)) and len(centres := _centres(study)) == 1:
        changes |= {"change.comparison": Comparison.BASE, "change.base": centres.pop(), "change.per": ""}
        changes["change.limit"] = Allowance(Measure.ABSOLUTE, value)
    for by_flow, followed in (
        (True, flow_unit(study) * study.readings.has(columns.FLOW.key)),
        (False, input_unit(study)),
    ):
        if "steps" in facts and (steps := _steps(facts["steps"], unit, followed)):
            changes |= {"mpe.form": MpeForm.STEPS, "mpe.steps": steps, "mpe.by_flow": by_flow}
    return changes


def is_met(remark: Remark, study: ConformityStudy) -> bool:
    """Whether the study checks the thing that a remark of `REQUIRED` is about, by whatever limit."""
    if remark.fact == "inspection":
        return _is_listed(remark, study.inspections)
    if remark.code == "unknown-limit":
        return _has_figure(study, remark.value, as_mpe=remark.fact == "bare-limit")
    if remark.code == "stated-mpe":
        return _is_the_mpe(remark.value, study)
    hysteresis = study.hysteresis
    is_preset = hysteresis.form is HysteresisForm.MPE and hysteresis.mpe_fraction.strip() == "1"  # may be too wide
    return {
        "stated-hysteresis": hysteresis.form is not HysteresisForm.NONE and not is_preset,
        "stated-hysteresis-mpe": hysteresis.form is not HysteresisForm.NONE,
        "stated-spread": study.spread.limit.measure is not Measure.NONE,
        "stated-error-range": study.error_range.measure is not Measure.NONE,
        "stated-centre": study.change.comparison is Comparison.BASE and study.change.limit.measure is not Measure.NONE,
        "stated-steps": study.mpe.form in (MpeForm.STEPS, MpeForm.COLUMN, MpeForm.WEIGHING) or study.mpe.larger,
    }.get(remark.code, False)


def limit_of(remark: Remark, study: ConformityStudy) -> dict[str, object]:
    """The changes that put the remark's limit into the study; none if it was not understood."""
    return limits_in({remark.fact: remark.value}, study)


def with_open_requirements(study: ConformityStudy, before: ConformityStudy) -> ConformityStudy:
    """Of a study that has just taken a sheet: without the remarks on what it took.

    A limit that the study had `before` does not answer a line that it meets for the first time and cannot read.
    """
    notes = []
    for own in study.source.notes:
        changes = limit_of(own, study)
        if own.code not in REQUIRED or not is_met(own, study) or fields.put(study, changes) != study:
            notes.append(own)
        elif not changes and own.code in _OF_SIZES:
            is_unanswered = is_met(own, before) and own not in before.source.notes
            notes.append(Remark("unlike-limit", own.items) if is_unanswered else own)
        elif own.fact == "limit":  # another limit has the same figure by chance
            notes.append(own if own in before.source.notes else Remark("unlike-limit", own.items))
    return fields.put(study, {"source.notes": tuple(notes)})


def serial_in(remark: Remark) -> str:
    """Empty where it is about no one instrument."""
    named = _OF_ONE.fullmatch(remark.value.partition(": ")[0])
    return without_serial_words(named[2]) if named else ""


def _centres(study: ConformityStudy) -> set[str]:
    return {own for own in set(study.readings.column(columns.POSITION.key)) if vocabulary().means(own, "centre")}


def _has_figure(study: ConformityStudy, text: str, *, as_mpe: bool) -> bool:
    """Whether the study has it as a limit on something."""
    digits, unit = split_suffix(text)
    size = parse(_in_unit(text, unit_of_errors(study)) or digits)
    per_cents = (Measure.SPAN, Measure.READING)
    allowances = [study.spread.limit, study.error_range]
    allowances += [study.change.limit] * (study.change.comparison is not Comparison.NONE)
    typed = [own.value for own in allowances if own.measure in (per_cents if unit == "%" else (Measure.ABSOLUTE,))]
    if as_mpe:
        typed += [study.mpe.span_percent, study.mpe.reading_percent] if unit == "%" else [study.mpe.value]
    return size in map(parse, typed)


def _is_the_mpe(text: str, study: ConformityStudy) -> bool:
    """Whether all the text's figures are those of the study's MPE. A factor may have been typed in per cent."""
    mpe, unit = study.mpe, unit_of_errors(study)
    may_be_of_span = not re.search(r"[^\W\d]", text) or bool(vocabulary().said(text, frozenset(("span",))))
    entered = {
        MpeForm.SYMMETRIC: [mpe.value] * ("%" not in text or unit == "%"),
        MpeForm.LIMITS: [mpe.lower, mpe.upper],
        MpeForm.SPAN: [mpe.span_percent] * ("%" in text and may_be_of_span),
        MpeForm.READING: [mpe.reading_percent] * ("%" in text),
        MpeForm.SUM: [mpe.constant, mpe.reading_percent, mpe.span_percent, mpe.digits],
        MpeForm.TWO_TERM: mpe.two_term.split("/"),
        MpeForm.STEPS: [cell for column in mpe.steps.columns.values() for cell in column],
    }.get(mpe.form, [])
    sizes = {abs(size) for own in entered if (size := parse(own.strip().lstrip("±")))}
    text = re.sub(r"\s*[·×*]\s*10\^?([-−⁻][\d⁰¹²³⁴-⁹]+)", lambda own: f"e{own[1].translate(_LOWERED)}", text)
    # Each has the unit that stands next after it, perhaps beyond a bracket or another figure.
    figures = re.findall(r"(?<!\w)(\d+(?:[.,]\d+)?(?:e-\d+)?)(?=(?:[\d\s.,/+−)-]*([^\s\d.,;/+−()-]+))?)", text)
    stated = {size for digits, own in figures if (size := parse(_in_unit(f"{digits} {own}", unit) or digits))}
    is_factor = mpe.form is MpeForm.SUM and "%" not in text
    return parse(mpe.multiplier) == 1 and all(own in sizes or (is_factor and own * 100 in sizes) for own in stated)


def _is_listed(remark: Remark, table: Table) -> bool:
    """Under the sheet's own name, and for its instrument. A pass does not answer a failure."""
    label = remark.value.partition(": ")[0].casefold()
    named = _OF_ONE.fullmatch(label)
    names = {(label, ""), (named[1], without_serial_words(named[2]))} if named else {(label, "")}
    rows = zip(*(table.column(own.key) for own in (columns.ITEM, columns.SERIAL, columns.ANSWER)), strict=True)
    return any(
        (item.strip().casefold(), serial.strip().casefold()) in names
        and (remark.code == "open-inspection" or columns.ANSWER.stored(answer) in ("", columns.NO))
        for item, serial, answer in rows
    )


def _in_unit(text: str, unit: str, *, difference: bool = True) -> str:
    digits, own = split_suffix(text)
    if (size := parse(digits)) is None or not (unit and is_convertible(own, unit)):
        return ""
    conversion = exact_conversion(own, unit)
    return plain(conversion.difference(size) if difference else conversion.value(size))


def _steps(text: str, unit: str, of_input: str) -> Table | None:
    """The last is left open, since a standard is seldom set exactly on the end of the range."""
    rows = []
    for size, end in (step.split(" ≤ ") for step in text.split("; ")):
        percent = plain(parse(size.removesuffix("%")) or 0) if size.endswith("%") else ""
        rows.append([_in_unit(end, of_input, difference=False), "" if percent else _in_unit(size, unit), percent])
    if not all(end and (size or percent) for end, size, percent in rows):
        return None
    rows[-1][0] = ""
    return Table.of(dict(zip((own.key for own in columns.STEP_COLUMNS), zip(*rows, strict=True), strict=True)))


def inspections_with(facts: Mapping[str, str], study: ConformityStudy) -> Table:
    """They join those of the study. An answer is left open for an instrument that the readings do not name, and where
    the sheet passes what an earlier line of it did not.
    """
    unpassed: dict[int, str] = {}
    table, serials = study.inspections, set(study.readings.column(columns.SERIAL.key)) - {""}
    for key, text in (own for own in facts.items() if own[0].startswith("inspection.")):
        item, _colon, said = text.partition(": ")
        answer, serial = key.split(".")[1], ""
        if serials and (named := _OF_ONE.fullmatch(item)):
            serial = without_serial_words(named[2])
            if serial in serials:
                item = named[1]
            else:
                serial, answer = "", "" if re.search(r"\d", serial) else answer
        known = zip(table.column(columns.ITEM.key), table.column(columns.SERIAL.key), strict=True)
        rows = (
            row for row, own in enumerate(known) if (own[0].strip().casefold(), own[1]) == (item.casefold(), serial)
        )
        row = next(rows, len(table))
        if answer == columns.YES and row in unpassed:
            answer, said = "", f"{unpassed[row]}; {said}"
        if answer != columns.YES:
            unpassed[row] = said
        is_plain = answer == columns.YES and not re.search(r"\d", said)
        cells = (
            table.cell(row, columns.ITEM.key) or item,
            serial,
            answer if answer in (columns.YES, columns.NO) else "",
            "" if is_plain else said,
        )
        table = table.with_cells((row, c.key, own) for c, own in zip(columns.INSPECTION_COLUMNS, cells, strict=True))
    return table
