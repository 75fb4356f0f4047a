"""From the study of a comparison to its result. Nothing here is rounded or worded."""

import math
from collections.abc import Iterator

import numpy as np

from engine.document.blocks import Number
from engine.document.cautions import Caution, Fix
from engine.document.phrasing import quantity
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.comparison.study import ComparisonStudy
from engine.procedures.shared import typed_or_linked
from engine.procedures.shared.typed_or_linked import Read
from engine.progress import Progress, unwatched
from engine.stats.significance import fisher, fisher_p
from engine.study.checker import Checker
from engine.study.doubts import doubt
from engine.study.links import NO_SOURCES, Sources, with_links
from engine.study.taking import covariance_of
from engine.text.numerals import plain


@frozen
class Result:
    estimates: tuple[Read, Read]
    alpha: float
    f: float
    critical: float
    p: float
    cautions: list[Caution]

    @property
    def differ(self) -> bool:
        return self.f > self.critical


def evaluate(study: ComparisonStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study, sources)
    level = math.nan if (typed := check.optional("level", _("Level"))) is None else float(typed)
    first = typed_or_linked.read(study.first, "first", _("First estimate"), study.unit, check, level)
    second = typed_or_linked.read(study.second, "second", _("Second estimate"), first.unit, check, level)
    alpha = check.chance("alpha_percent", _("Significance level"))
    if first.dof == second.dof == math.inf and check.sound("first.link", "second.link"):
        path = "second.link" if study.second.linked else "second.dof"
        check.refuse(
            path, _("Degrees of freedom"), _("the test needs a finite number for at least one estimate"), missing=True
        )
    check.finish()
    smaller, larger = sorted((first, second), key=lambda estimate: estimate.u)
    f = (larger.u / smaller.u) ** 2
    return Result(
        (first, second),
        alpha,
        f,
        fisher(larger.dof, smaller.dof, alpha / 2),
        min(1.0, 2 * fisher_p(f, larger.dof, smaller.dof)),
        with_links(_cautions(first, second), study, check.used),
    )


def _cautions(first: Read, second: Read) -> Iterator[Caution]:
    """A correction bears on neither uncertainty."""
    yield from (caution for own in (first, second) for caution in own.cautions(corrected=True))
    if not first.taken or not second.taken:
        return
    if np.any(covariance_of(first.taken.spread.shares, second.taken.spread.shares)):
        text = _("The two estimates rest on the same source, and the test needs independent ones.")
        yield doubt("not-independent", text, _("Compare estimates from different data."), "second.link")
    levels = [own.own_level for own in (first.taken, second.taken)]
    varies = first.taken.estimate.varies or second.taken.estimate.varies
    if np.isnan(first.taken.levels[0]) and abs(levels[0] - levels[1]) > (0.05 if varies else 0.5) * max(
        map(abs, levels)
    ):
        shown = [Number.exact(level, 6) for level in levels]
        text = _("The estimates belong to different levels, {one} and {other}.")
        text = text.format(one=shown[0], other=quantity(shown[1], first.unit))
        fixes = [Fix(_("Compare at {level}").format(level=own), {"level": plain(own.shown)}) for own in shown if varies]
        yield doubt("different-levels", text, _("Enter the level at which to compare them."), "level", *fixes)
