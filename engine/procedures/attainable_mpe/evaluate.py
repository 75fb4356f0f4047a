"""From the study of the attainable MPE to its result."""

import math
import re
from collections.abc import Callable, Mapping
from decimal import ROUND_DOWN, ROUND_UP

from engine.document.cautions import Caution
from engine.frozen import frozen
from engine.i18n import _
from engine.instruments.classes import WeighingClass
from engine.problems import InputError
from engine.procedures.attainable_mpe.study import AttainableStudy, Classes
from engine.procedures.conformity.chain.rules import Outcome
from engine.procedures.conformity.chain.verdict import Result as GaugeResult
from engine.procedures.conformity.evaluate import reevaluate
from engine.procedures.conformity.study import Mpe, MpeForm
from engine.progress import Progress, unwatched
from engine.stats.rounding import places_for, rounded
from engine.study import fields
from engine.study.checker import Bound, Checker, fault
from engine.study.links import NO_SOURCES, Sources, with_links
from engine.text.numerals import parse, plain

GAUGE_CHECKS = ("conformity", "conformity-point")
_DIGITS = 4


@frozen
class Result:
    study: AttainableStudy
    name: str
    check: GaugeResult
    smallest: float  # a constant ± MPE, rounded up; NaN if there is none
    multiple: float  # of the check's own MPE
    u_factor: float  # the most by which every u_E could be multiplied under the check's own MPE
    classes: dict[str, GaugeResult | str]  # from the best; a text says why a class does not apply
    cautions: list[Caution]

    @property
    def best(self) -> str | None:
        return next(
            (n for n, found in self.classes.items() if not isinstance(found, str) and found.outcome is Outcome.PASS),
            None,
        )


def evaluate(study: AttainableStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study, sources)
    found: GaugeResult = check.result("link", _("Gauge check"), *GAUGE_CHECKS)
    candidates = _candidates(study, check)
    check.finish()

    def judged(changes: Mapping[str, object]) -> GaugeResult | str:
        try:
            return reevaluate(found, fields.put(found.study, changes))
        except InputError as error:
            return str(error)

    def passes(changes: Mapping[str, object], done: float) -> bool:
        progress(done)
        result = judged(changes)
        return not isinstance(result, str) and result.outcome is Outcome.PASS

    classes = {name: judged({"mpe": mpe}) for name, mpe in candidates.items()}
    if classes and all(isinstance(result, str) for result in classes.values()):
        check.stop(
            "basis",
            _("Classes"),
            _("the gauge check lacks what these need ({cause})").format(cause=next(iter(classes.values()))),
        )
    multiplier, factor = (parse(text) or 1 for text in (found.study.mpe.multiplier, found.study.uncertainty.factor))
    start = float(abs(found.error).max() + found.budget.expanded.max()) or 1.0
    smallest = _edge(lambda size: passes({"mpe": Mpe(value=plain(size))}, 0.1), start, 2.0)
    multiple = math.nan
    if (found.limits.lower < 0).all() and (found.limits.upper > 0).all():
        multiple = _edge(lambda times: passes({"mpe.multiplier": plain(times * float(multiplier))}, 0.4), 1.0, 2.0)
    u_factor = _edge(lambda times: passes({"uncertainty.factor": plain(times * float(factor))}, 0.7), 1.0, 0.5)
    return Result(
        study, check.used[0].name, found, smallest, multiple, u_factor, classes, with_links((), study, check.used)
    )


def _candidates(study: AttainableStudy, check: Checker) -> dict[str, Mpe]:
    if study.basis is Classes.NONE:
        return {}
    if study.basis is Classes.WEIGHING:
        return {kind.value: Mpe(MpeForm.WEIGHING, weighing_class=kind) for kind in WeighingClass}
    texts = list(filter(None, re.split(r";|\s+|,(?!\d)", study.classes)))
    causes = [cause for text in texts if (cause := fault(text, parse(text), Bound.POSITIVE))]
    if causes or not texts:
        check.stop("classes", _("Classes"), causes[0] if causes else _("enter at least one"), missing=not texts)
    form = {Classes.SPAN: MpeForm.SPAN, Classes.READING: MpeForm.READING, Classes.ABSOLUTE: MpeForm.SYMMETRIC}[
        study.basis
    ]
    sizes = [plain(size) for size in sorted(parse(text) or 0 for text in texts)]
    return {size: Mpe(form, value=size, reading_percent=size, span_percent=size) for size in sizes}


def _edge(passes: Callable[[float], bool], start: float, safer: float) -> float:
    """The last value that passes, rounded to the side that does. Multiplying by `safer` makes a pass likelier.

    NaN if none passes, and 0 or infinity if all do.
    """
    good = next((value for step in range(40) if passes(value := start * safer**step)), math.nan)
    if math.isnan(good):
        return good
    bad = next((value for step in range(1, 40) if not passes(value := good / safer**step)), None)
    if bad is None:
        return 0.0 if safer > 1 else math.inf
    good = bad * safer
    for _step in range(22):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    rounding, places = ROUND_UP if safer > 1 else ROUND_DOWN, places_for(good, _DIGITS)
    tight, loose = (float(rounded(value, places, rounding)) for value in (bad, good))
    return tight if passes(tight) else loose
