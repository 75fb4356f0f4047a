"""`guardband conformity`: a gauge check from a sheet and options."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from engine import fields
from engine.checker import Bound, fault
from engine.command import Command
from engine.i18n import N_, _
from engine.numerals import parse, plain
from engine.problems import UserError
from engine.procedures.conformity import columns
from engine.procedures.conformity.procedure import adopt
from engine.procedures.conformity.study import ConformityStudy, GateBasis, MpeForm, RuleKind, Term
from engine.table import Imported, Remark, Table

_OPTIONS = {
    "mpe.value": "--mpe",
    "mpe.lower": "--mpe-lower",
    "mpe.upper": "--mpe-upper",
    "uncertainty.whole.value": "--u",
    "rule.risk_percent": "--risk",
    "rule.guard": "--guard",
    "rule.required": "--required",
    "rule.gate_error": "--mpu-fraction",
    "instrument.interval": "--interval",
    "instrument.zero_error": "--zero-error",
}
_LIMITS = (columns.MPE.key, columns.MPE_LOWER.key, columns.MPE_UPPER.key)


def _add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--mpe", metavar="X", help=_("the limits are ± X"))
    add("--mpe-lower", metavar="X", help=_("the lower limit, with its sign; alone, it makes a one-sided test"))
    add("--mpe-upper", metavar="X", help=_("the upper limit; alone, it makes a one-sided test"))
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
    table, source = imported.table, imported.source
    limits = dict(zip(_LIMITS, _limit_options(options), strict=True))
    u = _number("--u", options.u, Bound.NOT_NEGATIVE)
    notes = list(source.notes)
    for keys, defaults, option in ((_LIMITS, limits, "--mpe"), (("u",), {"u": u}, "--u")):
        if any(map(table.has, keys)) and any(defaults.values()):
            table = _filled(table, defaults)
            notes.append(
                Remark(N_("The sheet has its own column, so {items} was used only where it is empty."), option)
            )
    if not any(limits.values()) and not any(map(table.has, _LIMITS)):
        raise UserError(_("--mpe: there is no MPE. Give --mpe, --mpe-lower or --mpe-upper, or a column “mpe”."))
    if not u and not table.has("u"):
        text = _("--u: there is no uncertainty. Give --u or a column “u”; 0 declares the errors exact.")
        hint = _("The column “U” is an expanded uncertainty, and its k is unknown.") if table.has("U") else ""
        raise UserError(f"{text} {hint}".strip())

    form = MpeForm.SYMMETRIC if limits["mpe"] else MpeForm.LIMITS
    imported = replace(imported, table=table, source=replace(source, notes=tuple(notes)))
    study = adopt(fields.put(ConformityStudy(), {"mpe.form": form}), imported)
    if not table.has("u"):
        study = fields.put(study, {"uncertainty.whole": Term(value=u)})
    return fields.put(
        study,
        {
            "mpe.value": limits["mpe"],
            "mpe.lower": limits["mpe_lower"],
            "mpe.upper": limits["mpe_upper"],
            "rule.kind": RuleKind(options.rule),
            "rule.risk_percent": _per_cent(options.risk),
            "rule.guard": _number("--guard", options.guard, Bound.ANY),
            "rule.required": options.required or "",
            "rule.gate": options.mpu_fraction is not None,
            "rule.gate_error": "1/3" if options.mpu_fraction is None else options.mpu_fraction,
            "rule.gate_basis": GateBasis(options.mpu_basis),
            "instrument.interval": options.interval or "",
            "instrument.zero_error": options.zero_error or "",
        },
    )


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


def _limit_options(options: Namespace) -> tuple[str, str, str]:
    size = _number("--mpe", options.mpe, Bound.POSITIVE)
    lower = _number("--mpe-lower", options.mpe_lower, Bound.ANY)
    upper = _number("--mpe-upper", options.mpe_upper, Bound.ANY)
    if size and (lower or upper):
        raise UserError(_("--mpe: cannot be combined with --mpe-lower or --mpe-upper."))
    low, high = parse(lower), parse(upper)
    if low is not None and high is not None and low >= high:
        raise UserError(_("--mpe-lower: must be below --mpe-upper."))
    return size, lower, upper


def _filled(table: Table, defaults: dict[str, str]) -> Table:
    """The table with the options' values in the rows that have none of their own."""
    bare = [row for row in range(len(table)) if not any(table.cell(row, key) for key in defaults)]
    return table.with_cells((row, key, text) for row in bare for key, text in defaults.items() if text)


COMMAND = Command(_add_options, _study, _OPTIONS)
