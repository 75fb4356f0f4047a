"""The error of each single reading, formed from the exact decimals that were typed."""

from collections import defaultdict
from decimal import Decimal

from engine.checker import Bound, Checker
from engine.i18n import _
from engine.procedures.conformity import columns

Decimals = list[Decimal | None]
_ZERO = Decimal(0)


def errors_of(check: Checker, rows: list[int], reference: Decimals, indication: Decimals) -> Decimals:
    """Each row's error of indication (equation 4.1), or None where the reading is missing."""
    errors = check.column("readings", columns.ERROR, rows, Bound.ANY)
    for place, (true, shown, stated) in enumerate(zip(reference, indication, errors, strict=True)):
        if shown is None:
            continue
        if true is not None:
            errors[place] = shown - true
            if stated is not None and stated != errors[place]:
                cause = _("differs from the indication minus the reference; clear one of them")
                check.refuse_cell("readings", rows[place], columns.ERROR, cause)
        elif stated is None:
            check.refuse_cell("readings", rows[place], columns.REFERENCE, _("the indication has no reference"))
            errors[place] = _ZERO
    return errors


def verification_interval(check: Checker) -> Decimal:
    return check.number("instrument.interval", _("Verification interval e"), Bound.POSITIVE)


def by_changeover(
    check: Checker,
    rows: list[int],
    errors: Decimals,
    reference: Decimals,
    direction: list[str],
    series: list[tuple[str, str]],
) -> Decimals:
    """E = I + e/2 − ΔL − L, less the error at zero (OIML R 76-1, A.4.4.3)."""
    interval = verification_interval(check)
    typed_zero = check.optional("instrument.zero_error", _("Error at zero"))
    added = check.column("readings", columns.ADDED_LOAD, rows, Bound.NOT_NEGATIVE)
    raw: dict[int, Decimal] = {}
    at_zero: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
    for place, (error, load) in enumerate(zip(errors, added, strict=True)):
        if error is None:
            continue
        if load is None:
            check.refuse_cell("readings", rows[place], columns.ADDED_LOAD, _("the changeover method needs it"))
        elif load > interval and check.sound("instrument.interval"):
            cause = _("cannot exceed e: the indication steps up within one interval")
            check.refuse_cell("readings", rows[place], columns.ADDED_LOAD, cause)
        raw[place] = error + interval / 2 - (load or 0)
        if reference[place] == 0 and direction[place] != columns.DOWN:
            at_zero[series[place]].append(raw[place])

    zero = {key: sum(found, _ZERO) / len(found) for key, found in at_zero.items()}
    if typed_zero is None and any(series[place] not in zero for place in raw):
        cause = _("enter it, or give each instrument and condition a reading at zero load")
        check.refuse("instrument.zero_error", _("Error at zero"), cause, missing=True)
    return [
        raw[place] - (zero.get(series[place], _ZERO) if typed_zero is None else typed_zero) if place in raw else None
        for place in range(len(rows))
    ]
