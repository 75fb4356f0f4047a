"""The tables of a gauge check's protocol."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from engine.document.blocks import Cell, Listing, Mark, Number
from engine.document.phrasing import with_unit
from engine.document.tones import Tone
from engine.i18n import _
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.chain.rules import Gate, Outcome
from engine.procedures.conformity.presentation.checks import POINTS, CheckWords, Columns, point_columns, worded_checks
from engine.procedures.conformity.presentation.cycles import tables_of_cycles
from engine.procedures.conformity.presentation.headline import gate_fraction
from engine.procedures.conformity.presentation.wording import Wording, mark_of
from engine.procedures.conformity.study import Treatment
from engine.procedures.shared.grouping import left_out
from engine.stats.arrays import Floats
from engine.study.taking import links_table

UNCERTAINTY, CAPABILITY = "uncertainty", "capability"
BY_POINT = (POINTS, UNCERTAINTY, CAPABILITY)  # the tables whose row i is point i


def tables(words: Wording) -> list[Listing]:
    result = words.result
    count, where = len(result.points), point_columns(words)
    checks = worded_checks(words)
    errors, *others = (own.table() for own in checks)
    found = [
        errors,
        Listing(UNCERTAINTY, _("Uncertainty"), count, where + _uncertainties(words)),
        Listing(CAPABILITY, _("Capability"), count, where + _capability(words)),
        *others,
        *tables_of_cycles(words),
        *links_table(link.taken for link in result.budget.links),
    ]
    if words.several_instruments:
        found.append(_instruments(words, checks))
    shown = (
        *columns.SERIES_LABELS,
        columns.REFERENCE,
        columns.DIRECTION,
        columns.INDICATION,
        columns.ERROR,
        columns.UNIT,
    )
    return found + left_out(result.study.readings, result.points.excluded + result.points.missing, shown)


def _uncertainties(words: Wording) -> Columns:
    result = words.result
    budget = result.budget

    def figures(values: Floats) -> Callable[[int], Cell]:
        return lambda i: Number.significant(float(values[i]), 3)

    def remark(text: str) -> Callable[[int], Cell]:
        return lambda _i: text

    found: Columns = []
    if (result.points.count > 1).any():
        found.append((with_unit("s", words.unit), figures(result.points.scatter)))
    remarks = {Treatment.NEGLIGIBLE: _("negligible"), Treatment.IN_MPE: _("in the MPE")}
    for name, values in budget.components.items():
        said = remarks.get(getattr(result.study.uncertainty, name).treatment)
        found.append((with_unit(names.COMPONENT_SYMBOLS[name], words.unit), remark(said) if said else figures(values)))
    found.append((with_unit("u_E", words.unit), figures(budget.u)))
    if np.isfinite(budget.dof).any():
        found.append(("ν_eff", lambda i: Number.exact(float(budget.dof[i]), 3)))
    found.append(("k", lambda i: Number.exact(float(budget.k[i]), 3)))
    return [*found, (with_unit("U", words.unit), words.expanded)]


def _capability(words: Wording) -> Columns:
    result = words.result

    def fraction(gate: Gate) -> Callable[[int], Cell]:
        return lambda i: gate_fraction(gate, i)

    return [
        ("TUR", lambda i: words.index(result.tur[i])),
        ("TAR", lambda i: words.index(result.tar[i])),
        ("C_m", lambda i: words.index(result.capability[i])),
        ("Ê", lambda i: Number(float(result.position[i]), 3)),
        *((f"{gate.symbol}/{_('MPE')}", fraction(gate)) for gate in result.gates),
        ("p_c", lambda i: words.briefly(words.conformity(i))),
        (
            _("Decision risks"),
            lambda i: _("false acceptance") if result.accepted[i] else _("false rejection"),
        ),
        (_("Risk"), lambda i: words.briefly(words.risk(i))),
    ]


def _instruments(words: Wording, checks: list[CheckWords]) -> Listing:
    result = words.result
    serial = result.points.serial
    serials, counts = list(result.instruments), Counter(serial)

    def short(own: CheckWords) -> Callable[[int], Cell]:
        counted = Counter(serial[point] for point in own.check.points[0][own.failed].tolist())
        return lambda i: Number(counted[serials[i]], 0)

    found: Columns = [
        (_(columns.SERIAL.title), lambda i: serials[i] or words.instrument("")),
        (_("Points"), lambda i: Number(counts[serials[i]], 0)),
        *((_(own.short), short(own)) for own in checks if own.check.is_limited),
    ]
    doubted = {serial[point] for point in np.flatnonzero(words.in_doubt).tolist()}

    def mark(i: int) -> Mark:
        outcome = result.instruments[serials[i]]
        in_doubt = outcome is Outcome.PASS and (serials[i] in doubted or words.inspection_in_doubt)
        return Mark(Tone.DOUBTFUL, _("pass, in doubt")) if in_doubt else mark_of(outcome)

    found.append((_("Verdict"), mark))
    return Listing("instruments", _("Instruments"), len(serials), found)
