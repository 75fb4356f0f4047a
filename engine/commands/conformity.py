"""`guardband conformity`: a gauge check from a sheet and options."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine.commands import streams
from engine.commands.command import Command
from engine.commands.instrument import add_instrument_options, with_instrument
from engine.files import library
from engine.files.library_place import usual_path
from engine.i18n import _
from engine.problems import InputError, UserError
from engine.procedures.conformity import columns
from engine.procedures.conformity.adopting import adopt, column_uncertainty, typed_limit_form, with_stated_limits
from engine.procedures.conformity.chain.lacking_limits import beside_a_range
from engine.procedures.conformity.chain.readings import is_of_span, part_of
from engine.procedures.conformity.chain.rules import BAND_RULES, RISK_RULES
from engine.procedures.conformity.chain.verdict import Result
from engine.procedures.conformity.evaluate import evaluate
from engine.procedures.conformity.splitting import of_one_instrument
from engine.procedures.conformity.standards import role_for, with_standard
from engine.procedures.conformity.study import (
    Allowance,
    Change,
    Comparison,
    Component,
    ConformityStudy,
    Given,
    HysteresisForm,
    HysteresisLimit,
    Instrument,
    Measure,
    Mpe,
    MpeForm,
    RuleKind,
    Scale,
    Spread,
    Term,
    Treatment,
)
from engine.procedures.shared.uncertainty_basis import GateBasis
from engine.project.entries import Entry
from engine.study import fields
from engine.study.checker import Bound, fault
from engine.study.remarks import Remark
from engine.study.table import Imported, Table
from engine.text.numerals import parse, plain, split_suffix
from engine.units.spelling import spelt

_OPTIONS = {
    "mpe.value": "--mpe",
    "mpe.lower": "--mpe-lower",
    "mpe.upper": "--mpe-upper",
    "uncertainty.whole.value": "--u",
    "rule.risk_percent": "--risk",
    "rule.guard": "--guard",
    "rule.factor": "--factor",
    "rule.kind": "--rule",
    "rule.required": "--required",
    "rule.gate_error": "--mpu-fraction",
    "mpe.constant": "--mpe",
    "mpe.span_percent": "--mpe-span",
    "mpe.reading_percent": "--mpe-reading",
    "mpe.normalising": "--normalising",
    "mpe.two_term": "--mpe-class",
    "hysteresis.form": "--hysteresis",
    "change.base": "--base-condition",
    "change.per": "--per",
    "change.limit.measure": "--change",
    "instrument.unit": "--unit",
    "instrument.error_unit": "--unit",
    "instrument.range_low": "--range",
    "instrument.range_high": "--range",
    "instrument.range_unit": "--range",
    "transfer.shape": "--transfer",
    "transfer.output_low": "--output",
    "transfer.output_high": "--output",
    "transfer.cold_junction": "--cold-junction",
    "transfer.formula": "--formula",
    "transfer.table": "--curve",
    "certificate.table": "--certificate",
    "certificate.used": "--certificate",
    "certificate.states": "--certificate-gives",
    "calibration.sequence": "--sequence",
    "instrument.maxima": "--maxima",
    "mpe.steps": "--class",
    "instrument.interval": "--interval",
    "instrument.zero_error": "--zero-error",
}
_LIMITS = tuple(column.key for column in columns.LIMIT_COLUMNS)


def _add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--mpe", metavar="X", help=_("the limits are ± X"))
    add("--mpe-lower", metavar="X", help=_("the lower limit, with its sign; alone, it makes a one-sided test"))
    add("--mpe-upper", metavar="X", help=_("the upper limit; alone, it makes a one-sided test"))
    add("--mpe-span", metavar="P", help=_("per cent of the span, added to --mpe"))
    add("--mpe-reading", metavar="P", help=_("per cent of the reference value, added to --mpe"))
    add("--normalising", metavar="X", help=_("what --mpe-span is taken of, if not the span"))
    add("--mpe-class", metavar="C/D", default="", help=_("a class of two terms (GOST 8.401), such as 0.2/0.04"))
    add("--range", nargs=2, metavar=("LOW", "HIGH"), help=_("the instrument's range, in the reference's unit"))
    add("--hysteresis", metavar="X", help=_("the limit on the hysteresis"))
    add("--spread", metavar="X", help=_("the limit on the range of a point's readings"))
    add("--error-range", metavar="X", help=_("the limit on the largest error minus the least"))
    add("--only", metavar="SERIAL", help=_("judge only this one of the sheet's instruments"))
    add("--base-condition", metavar="NAME", help=_("the condition with which every other one is compared"))
    add("--change", metavar="X", help=_("the limit on each other condition's change from that one"))
    add("--per", metavar="N", default="", help=_("--change holds per so many units of the condition, as per 10 °C"))
    add("--fault", action="store_true", help=_("--change limits each reading's fault under a disturbance"))
    add("--u-common", metavar="X", help=_("the part of --u that both errors of a change have in common"))
    add(
        "--unit",
        default="",
        help=_(
            "of the errors, --mpe and --u; by default the indication's, row by row; "
            "%% is of the reference, and %%FS of the span"
        ),
    )
    add("--judge", choices=["mean", "each"], help=_("whether the MPE holds for a point's mean or for each reading"))
    add_instrument_options(parser)
    add("--standard", metavar="NAME", action="append", default=[], help=_("a standard of the library; may be repeated"))
    add("--library", metavar="FILE", type=Path, help=_("the library that holds it, if not the user's own"))
    add("--date", default="", help=_("of the test, as 2026-03-31"))
    add("--u", metavar="X", help=_("the whole standard uncertainty u_E of each point"))
    add(
        "--rule",
        choices=[kind.value for kind in RuleKind],
        default="shared",
        help=_("the decision rule (shared)"),
    )
    add(
        "--risk",
        metavar="P",
        default="0.05",
        help=_("for false-accept and false-reject, as a fraction (0.05)"),
    )
    add("--guard", metavar="R", default="1", help=_("for guard-band and non-binary: the band is R·U (1)"))
    add("--factor", metavar="G", help=_("for the rule factor: the acceptance limit is G·MPE"))
    add("--u-percent", metavar="P", help=_("in place of --u: u_E is P per cent of the measured value"))
    add("--correction-curve", action="store_true", help=_("also fit the correction against the indication"))
    add(
        "--required",
        metavar="M",
        help=_("for m-of-n: how many of a point's readings must lie inside the MPE"),
    )
    add(
        "--mpu-fraction",
        metavar="F",
        help=_("fail the test if the uncertainty exceeds F·MPE; 1/3 is understood"),
    )
    add(
        "--mpu-basis",
        choices=[basis.value for basis in GateBasis],
        default="expanded",
        help=_("which uncertainty --mpu-fraction limits (expanded)"),
    )
    add(
        "--interval",
        metavar="E",
        help=_("the verification interval, for a sheet with a column of added loads"),
    )
    add(
        "--zero-error",
        metavar="X",
        help=_("the error at zero for such a sheet, if it has no reading at zero load"),
    )


def _study(options: Namespace, imported: Imported) -> ConformityStudy:
    mpe, u = _mpe(options), _number("--u", options.u, Bound.NOT_NEGATIVE)
    hysteresis = _number("--hysteresis", options.hysteresis, Bound.POSITIVE)
    for option, given in (("--mpe-class", mpe.two_term), ("--normalising", mpe.normalising)):
        if given and any(map(imported.table.has, _LIMITS)):
            raise UserError(_("{option}: cannot be combined with columns of limits.").format(option=option))
    imported = _with_options(imported, options.unit.strip(), mpe, u, hysteresis)
    table = imported.table
    if typed_limit_form(mpe) is None and not any(map(table.has, _LIMITS)) and not options.grade:
        error_range = _allowance("--error-range", options.error_range)
        named = Instrument(unit=options.unit.strip() or imported.unit)
        if cause := beside_a_range(ConformityStudy(named, source=imported.source, error_range=error_range)):
            raise UserError(f"--mpe: {cause}.")
        raise UserError(_("--mpe: there is no MPE. Give --mpe, --mpe-lower or --mpe-upper, or a column “mpe”."))
    limit = HysteresisLimit(HysteresisForm.ABSOLUTE if hysteresis else HysteresisForm.NONE, hysteresis)
    study = adopt(ConformityStudy(mpe=mpe, hysteresis=limit, source=imported.source), imported)  # given for this sheet
    if options.u_percent:
        if u or table.has("u"):
            raise UserError(_("--u-percent: cannot be combined with --u or a column “u”."))
        whole = Term(scale=Scale.MEASURED, value=_number("--u-percent", options.u_percent, Bound.NOT_NEGATIVE))
        study = fields.put(study, {"uncertainty.itemised": False, "uncertainty.whole": whole})
    elif u and not table.has("u"):
        k = study.uncertainty.whole.k
        study = fields.put(study, {"uncertainty.itemised": False, "uncertainty.whole": Term(value=u, k=k)})
    elif options.certificate_k:
        whole = Term(Given.EXPANDED, Scale.CERTIFICATE, k=options.certificate_k)
        study = fields.put(study, {"uncertainty.itemised": False, "uncertainty.whole": whole})
    elif options.standard and not table.has("u"):  # its U is then the whole uncertainty
        left_out = Component(Treatment.NEGLIGIBLE, note=_("not assessed: only the standard's U was given"))
        parts = {f"uncertainty.{name}": left_out for name in columns.COMPONENT_COLUMNS}
        study = fields.put(study, parts)
    elif not table.has("u"):
        stated = column_uncertainty(replace(study, uncertainty=ConformityStudy.uncertainty), imported.k, alone=True)
        if not stated or not imported.k:
            text = _("--u: there is no uncertainty. Give --u or a column “u”; 0 declares the errors exact.")
            hint = _("The column “U” is an expanded uncertainty, and its k is unknown.") if stated else ""
            raise UserError(f"{text} {hint}".strip())
        study = fields.put(study, stated)
    low, high = (_number("--range", end, Bound.ANY) for end in options.range or (None, None))
    unit = options.unit.strip()
    nameless = not imported.unit and not table.has(columns.UNIT.key) and not part_of(unit)
    nameless = (
        nameless and not is_of_span(unit) and not (options.transfer or options.formula or options.curve or options.kind)
    )
    study = fields.put(
        study,
        {
            "average_repeats": options.judge != "each",
            "mean_judged": options.judge == "mean",
            "rule.kind": RuleKind(options.rule),
            "rule.risk_percent": _per_cent(options.risk),
            "rule.guard": _number("--guard", options.guard, Bound.ANY),
            "rule.factor": options.factor or ("" if options.rule == "factor" else study.rule.factor),
            "rule.required": options.required or "",
            "rule.gate": options.mpu_fraction is not None,
            "rule.gate_error": "1/3" if options.mpu_fraction is None else options.mpu_fraction,
            "rule.gate_basis": GateBasis(options.mpu_basis),
            "instrument.unit" if nameless else "instrument.error_unit": unit,
            "instrument.range_low": low,
            "instrument.range_high": high,
            "instrument.range_unit": _reference_unit(table, unit) if options.range else "",
            "instrument.interval": options.interval or "",
            "instrument.zero_error": options.zero_error or "",
            "spread": Spread(_allowance("--spread", options.spread)) if options.spread else study.spread,
            "error_range": _allowance("--error-range", options.error_range),
            "change": _change(options),
        },
    )
    _check_rule(options)
    study = of_one_instrument(study, options.only) if options.only else study
    return _beside_the_sheets_mpe(_with_standards(with_instrument(study, options), options), imported)


def _beside_the_sheets_mpe(study: ConformityStudy, imported: Imported) -> ConformityStudy:
    """In doubt where the MPE of the title block, which nobody has confirmed, would give a worse verdict."""
    facts = {key: text for key, text in imported.stated.items() if key.startswith(("mpe", "range"))}
    if not facts.keys() - {"range"} or study.mpe.form is MpeForm.COLUMN:
        return study
    try:
        given, stated = (evaluate(own) for own in (study, with_stated_limits(study, facts)))
    except InputError:
        return study
    is_worse = any(outcome > given.instruments[serial] for serial, outcome in stated.instruments.items())
    return replace(study, source=study.source.noting(Remark("stricter-mpe"))) if is_worse else study


def _check_rule(options: Namespace) -> None:
    """A figure that the chosen rule does not use. The older options stay allowed, as scripts may always pass them."""
    rule, text = RuleKind(options.rule), _("{option}: the rule “{rule}” does not use it. Choose the rule with --rule.")
    if options.factor and rule is not RuleKind.FACTOR:
        raise UserError(text.format(option="--factor", rule=rule.value))
    for option, idle in (
        ("--risk", options.risk != "0.05" and rule not in RISK_RULES),
        ("--guard", options.guard != "1" and rule not in BAND_RULES),
        ("--required", options.required and rule is not RuleKind.M_OF_N),
    ):
        if idle:
            streams.warn(text.format(option=option, rule=rule.value))


def _with_standards(study: ConformityStudy, options: Namespace) -> ConformityStudy:
    """An uncertainty that was given whole stays."""
    given, known = (
        study.uncertainty,
        library.load(options.library or usual_path()).standards if options.standard else (),
    )
    for name in options.standard:
        found = [own for own in known if name.strip().casefold() in (own.name.casefold(), own.serial.casefold())]
        if len(found) != 1:
            raise UserError(
                _("--standard: “{name}” must be the name or the number of one standard in the library.").format(
                    name=name
                )
            )
        study = with_standard(study, found[0], role_for(study, found[0]))
    is_whole = options.u or options.u_percent or options.certificate_k or study.readings.has(columns.U_WHOLE.key)
    return fields.put(
        study, {"circumstances.date": options.date, "uncertainty": given if is_whole else study.uncertainty}
    )


def _allowance(option: str, text: str | None) -> Allowance:
    return Allowance() if text is None else Allowance(Measure.ABSOLUTE, _number(option, text, Bound.POSITIVE))


def _change(options: Namespace) -> Change:
    if not any((options.base_condition, options.change, options.per, options.fault)):
        return Change()
    return Change(
        Comparison.FAULT if options.fault else Comparison.BASE,
        options.base_condition or "",
        _allowance("--change", options.change),
        options.per,
        common=_number("--u-common", options.u_common, Bound.NOT_NEGATIVE),
    )


def _reference_unit(table: Table, wanted: str) -> str:
    """The unit in which --range is given, where it is not the study's. Rows in several units need --unit."""
    cells = zip(table.column(columns.REFERENCE.key), table.column(columns.UNIT.key), strict=True)
    units = {spelt(unit): unit for unit in {split_suffix(text)[1] or own for text, own in set(cells) if text}}
    return next(iter(units.values())) if len(units) == 1 else "" if part_of(wanted) else wanted


def _with_options(imported: Imported, unit: str, mpe: Mpe, u: str, hysteresis: str) -> Imported:
    """A column beats the option of its name, which fills the rows that have nothing of their own."""

    def sized(text: str) -> str:
        return f"{text} {unit}".strip() if text else ""

    limits = {"mpe": sized(mpe.value), "mpe_lower": sized(mpe.lower), "mpe_upper": sized(mpe.upper)}
    limits |= {columns.MPE_READING.key: mpe.reading_percent, columns.MPE_RANGE.key: mpe.span_percent}
    table, source = imported.table, imported.source
    for defaults, option in (
        (dict.fromkeys(_LIMITS, "") | limits, "--mpe"),
        ({"u": sized(u)}, "--u"),
        ({columns.HYSTERESIS_LIMIT.key: sized(hysteresis)}, "--hysteresis"),
    ):
        if any(map(table.has, defaults)) and any(defaults.values()):
            table, source = _filled(table, defaults), source.noting(Remark("option-overridden", option))
    return replace(imported, table=table, source=source)


def _number(option: str, text: str | None, bound: Bound) -> str:
    if text is None:
        return ""
    if cause := fault(text, parse(text), bound):
        raise UserError(f"{option}: {cause}.")
    return text


def _per_cent(text: str) -> str:
    risk = parse(_number("--risk", text, Bound.ANY))
    if risk is None or not 0 < risk < 1:
        raise UserError(_("--risk: must be a fraction between 0 and 1, such as 0.05."))
    return plain(100 * risk)


def _mpe(options: Namespace) -> Mpe:
    size = _number("--mpe", options.mpe, Bound.POSITIVE)
    lower = _number("--mpe-lower", options.mpe_lower, Bound.ANY)
    upper = _number("--mpe-upper", options.mpe_upper, Bound.ANY)
    of_span = _number("--mpe-span", options.mpe_span, Bound.POSITIVE)
    of_reading = _number("--mpe-reading", options.mpe_reading, Bound.POSITIVE)
    for option, given in (("--mpe", size), ("--mpe-span", of_span), ("--mpe-reading", of_reading)):
        if given and (lower or upper):
            raise UserError(_("{option}: cannot be combined with --mpe-lower or --mpe-upper.").format(option=option))
    low, high = parse(lower), parse(upper)
    if low is not None and high is not None and low >= high:
        raise UserError(_("--mpe-lower: must be below --mpe-upper."))
    mpe = Mpe(MpeForm.SYMMETRIC, size, lower, upper, of_reading, of_span, size if of_span or of_reading else "")
    if options.mpe_class and (size or lower or upper or of_span or of_reading):
        raise UserError(_("--mpe-class: cannot be combined with another option for the MPE."))
    normalising = _number("--normalising", options.normalising, Bound.POSITIVE)
    if normalising and not of_span:
        raise UserError(_("--normalising: needs --mpe-span."))
    mpe = replace(mpe, normalising=normalising, two_term=options.mpe_class.strip())
    return replace(mpe, form=typed_limit_form(mpe) or MpeForm.LIMITS)


def _filled(table: Table, defaults: dict[str, str]) -> Table:
    """The table with the options' values in the rows that have none of their own."""
    bare = [row for row in range(len(table)) if not any(table.cell(row, key) for key in defaults)]
    return table.with_cells((row, key, text) for row in bare for key, text in defaults.items() if text)


def _gapped(options: Namespace) -> list[str]:
    has_limit = any((options.mpe, options.mpe_lower, options.mpe_upper, options.mpe_span, options.mpe_reading))
    return [*_LIMITS * has_limit, *["u"] * bool(options.u), *[columns.HYSTERESIS_LIMIT.key] * bool(options.hysteresis)]


def _sequels(options: Namespace, entry: Entry, result: Result) -> dict[str, Entry]:
    if not options.correction_curve:
        return {}
    from engine.project.derived import correction_curve  # scipy is slow to load

    return {"correction_curve": correction_curve(entry, result)}


COMMAND = Command(_add_options, _study, _OPTIONS, gapped=_gapped, sequels=_sequels)
