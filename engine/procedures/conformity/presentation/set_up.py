"""How a report states what was entered: the item, the limits, the rule and the sources of uncertainty."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.document.blocks import Cell, Number
from engine.document.phrasing import quantity, typed
from engine.i18n import NP_, _, in_every_language, listing
from engine.instruments import sensors
from engine.instruments.kinds import kinds
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.chain.transfer import input_unit, output_unit, range_unit, unit_of_errors
from engine.procedures.conformity.chain.uncertainty import is_read_twice
from engine.procedures.conformity.presentation.comparisons import (
    allowance_text,
    limits_of_comparisons,
)
from engine.procedures.conformity.presentation.headline import gate_text, rule_text
from engine.procedures.conformity.presentation.traceability import standards_text
from engine.procedures.conformity.presentation.wording import Wording
from engine.procedures.conformity.presets import kind_of
from engine.procedures.conformity.study import (
    Allowance,
    Component,
    ConformityStudy,
    Distribution,
    Given,
    HysteresisForm,
    Measure,
    MpeForm,
    Scale,
    Shape,
    Side,
    Term,
    Treatment,
)
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.stats.arrays import Floats
from engine.stats.sampled import TRIALS
from engine.study.history import source_text
from engine.study.standards import States
from engine.study.table import Column, Table
from engine.text.numerals import parse
from engine.text.vocabulary import folded

Items = list[tuple[str, Cell]]
MPE_IN_FULL = NP_("in full", "MPE")
_STEM = 5  # letters


def extent_of(values: Floats, digits: int) -> str:
    low, high = (str(Number.exact(float(value), digits)) for value in (values.min(), values.max()))
    return low if low == high else _("{low} to {high}").format(low=low, high=high)


def type_particulars(study: ConformityStudy, words: Wording | None) -> Items:
    """Of a type. `words` are those of any test that has its set-up."""
    unit = unit_of_errors(study)
    items = [*item_particulars(study), (_(MPE_IN_FULL), mpe_text(study, unit, input_unit(study)))]
    return [*items, (_("Decision rule"), rule_text(words)), *uncertainty_sources(words)] if words else items


def item_particulars(study: ConformityStudy, words: Wording | None = None) -> Items:
    instrument, test = study.instrument, study.circumstances
    ranged = instrument.range_low.strip() and instrument.range_high.strip()
    extent = _("{low} to {high}").format(
        low=typed(instrument.range_low).replace("-", "−"),
        high=quantity(instrument.range_high.replace("-", "−"), range_unit(study)),
    )
    is_sensor = study.transfer.shape in (Shape.RESISTANCE, Shape.THERMOCOUPLE)
    weighing = instrument.changeover or study.mpe.form is MpeForm.WEIGHING
    unit = words.result.points.reading_unit[0] if words else output_unit(study)
    zeros = words.result.points.readings.zero_errors if words else {}
    at_zero = [
        " ".join(
            [quantity(Number.exact(float(error), 6), unit), *[f"({', '.join(filter(None, key))})"] * (len(zeros) > 1)]
        )
        for key, error in zeros.items()
    ]
    items: Items = [
        (_("Kind of instrument"), _unnamed_kind(study)),
        (_("Instrument"), instrument.kind),
        (_("Serial number"), instrument.serial),
        (
            _("Accuracy class")
            if study.mpe.form in (MpeForm.SPAN, MpeForm.TWO_TERM)
            else _("Tolerance class")
            if is_sensor
            else _("Class"),
            _grade(study) or _implied(study),
        ),
        (_("Range"), extent if ranged else ""),
        (_("Nominal characteristic") if is_sensor else _("Characteristic"), _characteristic(study)),
        (
            _("Max of each partial range"),
            quantity(instrument.maxima, unit) if weighing and "/" in instrument.interval else "",
        ),
        (_("Verification interval e"), quantity(instrument.interval, unit) if weighing else ""),
        (_("Error at zero"), listing(at_zero, 12, "; ")),
        (_("Measurement standard"), standards_text(study)),
        (
            _("The standard's errors")
            if study.certificate.states is States.ERRORS
            else _("The standard's corrections"),
            _rows(study.certificate.table, columns.CERTIFICATE_COLUMNS[:2])
            if study.certificate.used and not study.certificate.by_curve
            else "",
        ),
        (_("Conditions"), test.conditions),
        (_("Date"), test.date),
        (_("Tested by"), test.tested_by),
        (_("Readings from"), source_text(study.source)),
    ]
    return [(label, value) for label, value in items if str(value).strip()]


def _unnamed_kind(study: ConformityStudy) -> str:
    """The kind, unless the instrument's name already has a word of it."""
    if (kind := kind_of(study)) is None:
        return ""
    words = (word for title in in_every_language(kind.title) for word in folded(title).split() if len(word) >= _STEM)
    return "" if any(word[:_STEM] in folded(study.instrument.kind) for word in words) else _(kind.title)


def _grade(study: ConformityStudy) -> str:
    """With the standards that have this class for such an instrument."""
    kind, grade, transfer = kind_of(study), study.instrument.grade, study.transfer
    if kind is None and study.mpe.form is MpeForm.SPAN and parse(grade) != parse(study.mpe.span_percent):
        return ""  # a sheet's class, which the MPE no longer follows
    sources = kind.sources if kind else {}
    if transfer.shape is Shape.RESISTANCE and transfer.metal in sensors.metals():
        sources = sensors.sources(transfer.metal)
    named = ", ".join(_(source) for source, classes in sources.items() if grade in classes)
    return f"{typed(grade)} ({named})" if named else typed(grade)


def _implied(study: ConformityStudy) -> str:
    """An MPE in per cent of the span is a class only where a standard has that class for the instrument's kind."""
    if study.mpe.form is MpeForm.TWO_TERM:
        return _two_terms(study)
    kind, size = kind_of(study), parse(study.mpe.span_percent)
    classes = (own for listed in kind.sources.values() for own in listed) if kind else ()
    return next((typed(own) for own in classes if study.mpe.form is MpeForm.SPAN and size and parse(own) == size), "")


def _two_terms(study: ConformityStudy) -> str:
    return "/".join(typed(own.strip()) for own in study.mpe.two_term.split("/"))


def _characteristic(study: ConformityStudy) -> str:
    transfer, unit = study.transfer, output_unit(study)
    outputs = _("{low} to {high}").format(low=typed(transfer.output_low), high=quantity(transfer.output_high, unit))
    details = {
        Shape.LINEAR: outputs,
        Shape.ROOT: outputs,
        Shape.THERMOCOUPLE: _("type {letter} (ITS-90); cold junction at {cold}").format(
            letter=transfer.letter, cold=quantity(transfer.cold_junction, "°C")
        ),
        Shape.FORMULA: transfer.formula,
        Shape.TABLE: _rows(transfer.table, columns.CURVE_COLUMNS),
    }
    if transfer.shape is Shape.RESISTANCE and transfer.metal in sensors.metals():
        return f"{sensors.name_of(transfer.metal, transfer.r0)}; R0 = {quantity(transfer.r0, _('Ω'))}"
    if transfer.shape is Shape.CURVE:
        return _(names.SHAPES[transfer.shape])
    return f"{_(names.SHAPES[transfer.shape])}: {details[transfer.shape]}" if transfer.shape in details else ""


def _rows(table: Table, wanted: Sequence[Column]) -> str:
    rows = zip(*(table.column(column.key) for column in wanted), strict=True)
    return listing([" → ".join(map(typed, row)) for row in rows if any(row)], 40, "; ")


def criteria_particulars(words: Wording) -> Items:
    result = words.result
    study = result.study
    items: Items = [(_(MPE_IN_FULL), _mpe(words)), (_("Decision rule"), rule_text(words))]
    limits, decision = result.limits, result.decision
    with np.errstate(invalid="ignore"):
        bands = np.fmax(limits.upper - decision.accept_high, decision.accept_low - limits.lower)
    bands = bands[np.isfinite(bands)]
    if bands.any() and not words.mixed:
        items.append((_("Guard band"), words.amount(extent_of(bands, 5))))
    if result.gates:
        expanded = result.criteria.gate_basis is GateBasis.EXPANDED
        basis = _("expanded uncertainty (G 19, 5.3.4)") if expanded else _("standard uncertainty (G 19, annex D)")
        items.append((_("Maximum permissible uncertainty"), f"{gate_text(words)}; {basis}"))
    else:
        items.append((_("Maximum permissible uncertainty"), _("not applied")))
    if result.criteria.standard_mpe is not None:
        items.append((_("The standard's own MPE"), words.amount(study.rule.standard_mpe)))
    limit = hysteresis_text(study, words.unit)
    sizes = result.hysteresis.upper
    if study.hysteresis.form in (HysteresisForm.MPE, HysteresisForm.SPAN) and len(sizes) and not words.mixed:
        limit = f"{words.amount(extent_of(sizes, 5))} ({limit})"
    return items + [(_("Hysteresis limit"), limit)] * bool(limit) + limits_of_comparisons(study, words.unit)


def hysteresis_text(study: ConformityStudy, unit: str) -> str:
    hysteresis = study.hysteresis
    if hysteresis.form is HysteresisForm.MPE and hysteresis.mpe_fraction.strip() == "1":
        return _("equal to the MPE")
    return {
        HysteresisForm.ABSOLUTE: quantity(hysteresis.value, unit),
        HysteresisForm.MPE: allowance_text(Allowance(Measure.MPE, hysteresis.mpe_fraction), unit),
        HysteresisForm.COLUMN: _("given for each point"),
        HysteresisForm.SPAN: _("{value} % of the span").format(value=typed(hysteresis.span_percent)),
    }.get(hysteresis.form, "")


def _mpe(words: Wording) -> str:
    study, limits = words.result.study, words.result.limits
    is_plain = [c for c in columns.LIMIT_COLUMNS if study.readings.has(c.key)] == [columns.MPE]
    if study.mpe.form is MpeForm.COLUMN and is_plain and not words.mixed and (limits.upper == limits.upper[0]).all():
        return words.amount(words.limit(float(limits.upper[0]), 0, plus_minus=True))
    text = mpe_text(words.result.study, words.unit, words.result.points.input_unit[0], words.flow_unit)
    return (
        _("{mpe}, in each point's own unit").format(mpe=text)
        if words.mixed and words.result.limits.has_constant
        else text
    )


def mpe_text(study: ConformityStudy, unit: str, of_input: str, of_flow: str = "") -> str:
    mpe, amount = study.mpe, partial(quantity, unit=unit)
    of_reading = _("{value} % of the indication") if mpe.of_indication else _("{value} % of the reference value")
    of_span = _("{value} % of the span")

    def total(*parts: tuple[str, str]) -> str:
        texts = [text for typed, text in parts if typed.strip()]
        if len(texts) > 1 and mpe.larger and mpe.form is MpeForm.SUM:
            return _("± the larger of: {parts}").format(parts="; ".join(texts))
        return "±" + (texts[0].lstrip("±") if len(texts) == 1 else "(" + " + ".join(texts) + ")")

    reading = (mpe.reading_percent, of_reading.format(value=typed(mpe.reading_percent)))
    span = (mpe.span_percent, of_span.format(value=typed(mpe.span_percent)))
    if mpe.is_normalised:
        whole = quantity(mpe.normalising, range_unit(study) or of_input)
        span = (span[0], _("{value} % of X_N = {whole}").format(value=typed(span[0]), whole=whole))
    match mpe.form:
        case MpeForm.TWO_TERM:
            c, _stroke, d = _two_terms(study).partition("/")
            text = "±" + of_reading.format(value=f"[{c} + {d}·(|X_k/x| − 1)]")
        case MpeForm.SYMMETRIC:
            text = total((mpe.value, amount(mpe.value)))
        case MpeForm.LIMITS:
            sides = ((_("at least {limit}"), mpe.lower), (_("at most {limit}"), mpe.upper))
            text = ", ".join(side.format(limit=amount(typed)) for side, typed in sides if typed.strip())
        case MpeForm.READING:
            text = total(reading)
        case MpeForm.SPAN:
            text = total(span)
        case MpeForm.SUM:
            digits = _("{count} digits of {digit}").format(count=typed(mpe.digits), digit=amount(mpe.digit))
            if columns.has_own_digits(study):
                digits = _("{count} digits of the display").format(count=typed(mpe.digits))
            text = total(reading, span, (mpe.constant, amount(mpe.constant)), (mpe.digits, digits))
        case MpeForm.STEPS:
            steps = []
            for end, size, percent in zip(*(mpe.steps.column(c.key) for c in columns.STEP_COLUMNS), strict=True):
                if size or percent:
                    step = _("{mpe} up to {end}") if end else _("{mpe} above that")
                    if mpe.open_ends:
                        step = _("{mpe} below {end}") if end else _("{mpe} from there on")
                    size = total((size, amount(size)), (percent, of_reading.format(value=typed(percent))))
                    steps.append(step.format(mpe=size, end=quantity(end, of_flow if mpe.by_flow else of_input)))
            text = "; ".join(steps)
            text = _("by the flow rate: {steps}").format(steps=text) if mpe.by_flow else text
        case MpeForm.WEIGHING:
            text = _("OIML R 76, class {name}").format(name=mpe.weighing_class.value)
        case MpeForm.COLUMN:
            titles = {} if mpe.of_indication else {columns.MPE_READING: columns.MPE_OF_THE_REFERENCE}
            given = (c for c in columns.LIMIT_COLUMNS if study.readings.has(c.key))
            parts = [_(titles.get(c, c.title)).removeprefix(f"{_('MPE')}: ") for c in given]
            text = _("given for each point") + (f" ({', '.join(parts)})" if parts != [_(columns.MPE.title)] else "")
    if mpe.multiplier.strip() == "1":
        return text
    return _("{mpe}, multiplied by {factor}").format(mpe=text, factor=typed(mpe.multiplier))


def uncertainty_sources(words: Wording) -> Items:
    entered = words.result.study.uncertainty
    items: Items = [(_("Whole uncertainty, u_E"), _term(words, entered.whole))]
    if entered.itemised:
        items = [(_(title), _component(words, getattr(entered, name))) for name, title in names.COMPONENTS.items()]
    distribution = _(names.DISTRIBUTIONS[entered.distribution])
    if entered.distribution is Distribution.MONTE_CARLO:
        distribution = _("{name}: {trials} trials, seed {seed}; risks below 0.01 % are rough").format(
            name=distribution, trials=Number(TRIALS, 0), seed=entered.seed
        )
    coverage = _("for 95 % under this distribution; 2 for U_S") if entered.k_from_distribution else entered.k
    return [*items, (_("Distribution"), distribution), (_("Coverage factor k"), coverage)]


def _component(words: Wording, component: Component) -> str:
    if component.treatment is Treatment.STATED:
        return "; ".join(_term(words, term) for term in component.terms)
    if component.treatment is Treatment.READINGS and not words.result.study.average_repeats:
        return _("s of the repeats at each point")
    text = _(names.TREATMENTS[component.treatment])
    if component.treatment is Treatment.NEGLIGIBLE and component.note.strip():
        text += f" ({component.note.strip()})"
    if component.treatment is Treatment.EARLIER:
        text += f", s = {words.amount(component.earlier_s)}"
        text += f", ν = {component.earlier_dof}" if component.earlier_dof.strip() else ""
    return text


def _term(words: Wording, term: Term) -> str:
    if term.given is Given.STUDY:
        text = _("from “{name}”, with its correction applied") if term.corrected else _("from “{name}”")
        return text.format(name=words.result.sources[term.link].name) + _note(term)
    of_reading = _("{value} % of the reference value")
    points = words.result.points
    if term.side is Side.OUTPUT:
        of_reading = _("{value} % of the indication")
    own_unit = {Side.INPUT: points.input_unit[0], Side.OUTPUT: points.reading_unit[0]}.get(term.side, words.unit)
    amount = quantity(term.value, "" if words.mixed else own_unit)
    size = {
        Scale.ABSOLUTE: amount,
        Scale.CERTIFICATE: _("by the certificate's table ({rows})").format(
            rows=_rows(words.result.study.certificate.table, columns.CERTIFICATE_COLUMNS[::2])
        ),
        Scale.READING: of_reading.format(value=typed(term.value)),
        Scale.MEASURED: _("{value} % of the measured value").format(value=typed(term.value)),
        Scale.SPAN: _("{value} % of the span").format(value=typed(term.value)),
        Scale.SUM: f"({amount} + {of_reading.format(value=typed(term.percent))})",
        Scale.COLUMN: _("each point's own value"),
    }[term.scale]
    text = {
        Given.STANDARD: "u = {size}",
        Given.EXPANDED: "U = {size}, k = {k}",
        Given.BOUND: _("±{size}, rectangular"),
        Given.TRIANGULAR: _("±{size}, triangular"),
        Given.RESOLUTION: _("resolution {size}"),
    }[term.given].format(size=typed(size.lstrip("±")), k=typed(term.k))
    if term.given is Given.RESOLUTION and term.scale is Scale.COLUMN:
        text = _("resolution, given for each point")
    if points.readings.curve and term.side is not Side.ERROR and term.scale is Scale.SPAN:
        text = f"{text}, {_(names.SIDES[term.side])}"
    if is_read_twice(words.result.study, term):
        text = _("{term}, for each of two registers").format(term=text)
    return text + _note(term)


def _note(term: Term) -> str:
    """One that the instrument's kind supplied is in the report's language."""
    supplied = (own for kind in kinds().values() for own in kind.notes if term.note)
    text = next((_(own) for own in supplied if term.note in in_every_language(own)), term.note)
    return f" ({text})" if text.strip() else ""
