"""From a bias study to its tests and its budget component. Nothing here is rounded or worded."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.bias import columns
from engine.procedures.bias.study import BiasStudy, Data, Treatment
from engine.procedures.shared.grouping import Gathered, gather
from engine.progress import Progress, unwatched
from engine.stats import special
from engine.stats.arrays import Floats, Ints, floats
from engine.stats.groups import codes, groups_of, means
from engine.stats.significance import student_p
from engine.stats.variances import anova
from engine.stats.variances.anova import Fit, NoFreedom, Records, Term
from engine.study.checker import Bound, Checker
from engine.study.links import NO_SOURCES, Sources

ALPHA = 0.05


@frozen
class Series:
    """Observed biases, in the order of the sheet."""

    values: Floats
    artefacts: list[str]
    runs: list[str]

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def mean(self) -> float:
        return math.fsum(self.values) / self.n

    @cached_property
    def s(self) -> float:
        return math.nan if self.n < 2 else float(self.values.std(ddof=1)) if np.ptp(self.values) else 0.0

    @property
    def u(self) -> float:
        return self.s / math.sqrt(self.n)

    @property
    def t(self) -> float:
        return self.mean / self.u if self.u else math.copysign(math.inf, self.mean) if self.mean else 0.0

    @property
    def p(self) -> float:
        return student_p(self.t, self.n - 1)

    @property
    def signs(self) -> tuple[int, int]:
        return int((self.values > 0).sum()), int((self.values < 0).sum())

    @property
    def sign_p(self) -> float:
        """Two-sided; zeros are not counted."""
        return min(1.0, 2 * float(special.bdtr(min(self.signs), sum(self.signs), 0.5))) if any(self.signs) else 1.0

    @property
    def half_width(self) -> float:
        """â, the unbiased estimate for a rectangular distribution (5.5.3)."""
        return (self.n + 1) / (self.n - 1) * float(np.ptp(self.values)) / 2

    @cached_property
    def run_p(self) -> float:
        """Of the F test that the bias is the same in every run; NaN where there is no such test. Where the runs
        share their artefacts, it is within those, and for two runs it is the paired t test (5.5.3.2).
        """
        if len(set(self.runs)) < 2:
            return math.nan
        records, runs, artefacts = Records.single(self.values), codes(self.runs), codes(self.artefacts)
        if 0 < artefacts.max() < self.n - 1 and runs.max() < anova.MOST_CROSSED:
            with suppress(NoFreedom):
                return anova.sequential(records, [Term(artefacts), Term(runs, crossed=True)]).test(1)[1]
        with suppress(NoFreedom):
            return anova.sequential(records, [Term(runs)]).test(0)[1]
        return math.nan

    @cached_property
    def by_run(self) -> dict[str, "Series"]:
        runs, artefacts = np.array(self.runs), np.array(self.artefacts)
        return {
            name: Series(self.values[runs == name], artefacts[runs == name].tolist(), [])
            for name in dict.fromkeys(self.runs)
        }

    @cached_property
    def between_runs(self) -> "Series | None":
        """The second run less the first on each artefact, where there are two runs."""
        if len(set(self.runs)) != 2 or not all(self.artefacts):
            return None
        first, second = (
            dict(zip(dict.fromkeys(own.artefacts), means(own.values, codes(own.artefacts)), strict=True))
            for own in self.by_run.values()
        )
        both = [name for name in first if name in second]
        return Series(np.array([second[name] - first[name] for name in both]), both, []) if len(both) > 1 else None

    @property
    def suggested(self) -> Treatment:
        by_run = means(self.values, codes(self.runs))
        reverses = self.run_p < ALPHA and by_run.min() < 0 < by_run.max()
        return Treatment.CONSISTENT if self.p < ALPHA and not reverses else Treatment.NORMAL


@frozen
class Result:
    study: BiasStudy
    readings: Gathered
    instruments: dict[str, Series]  # empty unless instruments were compared
    incomplete: bool  # some instrument missed an artefact
    series: Series | None  # that the budget component is about; None for a random instrument

    @property
    def s_inst(self) -> float:
        """5.3.3."""
        return (
            float(np.std([series.mean for series in self.instruments.values()], ddof=1))
            if self.instruments
            else math.nan
        )

    @property
    def treatment(self) -> Treatment | None:
        if self.series is None:
            return None
        return self.suggested if self.study.treatment is Treatment.SUGGESTED else self.study.treatment

    @property
    def is_pair(self) -> bool:
        """Two instruments show only their difference, and not which of them is off (5.5.1)."""
        return len(self.instruments) == 2

    @property
    def suggested(self) -> Treatment:
        return self.series.suggested if self.series and not self.is_pair else Treatment.NORMAL

    @property
    def correction(self) -> float:
        return -self.series.mean if self.series and self.treatment is Treatment.CONSISTENT else 0.0

    @property
    def u(self) -> float:
        if self.series is None:
            return self.s_inst
        return self.u_under(self.treatment or Treatment.NORMAL, self.series)

    def u_under(self, treatment: Treatment, series: Series) -> float:
        if treatment is Treatment.NEGLIGIBLE:
            return 0.0
        u = series.half_width / math.sqrt(3 * series.n) if treatment is Treatment.RECTANGULAR else series.u
        # Uncorrected, either instrument is off from their mean by half their difference.
        return math.hypot(u, series.mean) if self.is_pair and treatment is not Treatment.CONSISTENT else u

    @property
    def dof(self) -> int:
        return (len(self.instruments) if self.series is None else self.series.n) - 1


def evaluate(study: BiasStudy, progress: Progress = unwatched, sources: Sources = NO_SOURCES) -> Result:
    check = Checker(study)
    if study.data is not Data.INSTRUMENTS:
        readings, values = _differences(study, check)
        blank = [""] * len(values)
        series = Series(values, readings.labels.get("artefact", blank), readings.labels.get("run", blank))
        if series.n < 2:
            check.stop("readings", _("Readings"), _("at least two differences are needed"))
        return Result(study, readings, {}, False, series)

    readings = gather(study.readings, check, (columns.INSTRUMENT, columns.ARTEFACT), (columns.RUN,))
    check.finish()
    instruments, incomplete = _compared(readings, check)
    chosen = instruments.get(study.instrument)
    if study.instrument and (chosen is None or chosen.n < 2):
        cause = (
            _("there is no instrument “{name}”")
            if chosen is None
            else _("the bias of “{name}” needs at least two artefacts or runs")
        )
        check.stop("instrument", _("Instrument"), cause.format(name=study.instrument))
    return Result(study, readings, instruments, incomplete, chosen if study.instrument else None)


def _differences(study: BiasStudy, check: Checker) -> tuple[Gathered, Floats]:
    paired, labels = study.data is Data.PAIRS, (columns.INSTRUMENT, columns.ARTEFACT, columns.RUN)
    column = columns.VALUE if paired else columns.DIFFERENCE
    readings = gather(study.readings, check, (), labels, column)
    others = check.column("readings", columns.OTHER, readings.rows, Bound.ANY) if paired else [0] * len(readings.rows)
    if len(set(readings.labels.get("instrument", ()))) > 1:
        check.refuse("readings", _("Readings"), _("differences must all belong to one instrument; exclude the others"))
    check.finish()
    kept = [place for place, other in enumerate(others) if other is not None]
    lone = [row for row, other in zip(readings.rows, others, strict=True) if other is None]
    values = floats([value - other for value, other in zip(readings.exact, others, strict=True) if other is not None])
    used = readings.part(np.array(kept, dtype=np.intp))
    return replace(
        used, missing=sorted(readings.missing + lone), excluded=readings.excluded, censored=readings.censored
    ), values


def _compared(readings: Gathered, check: Checker) -> tuple[dict[str, Series], bool]:
    """Each reading less its artefact's value (5.5.2.1).

    That value is the mean over all instruments. Where one missed the artefact, least squares gives the same thing.
    """
    instrument, occasion = readings.grouped("instrument"), readings.grouped("artefact", "run")
    cells = groups_of(instrument, occasion)
    firsts: Ints = np.unique(cells, return_index=True)[1]
    values, instrument, occasion = means(readings.y, cells), instrument[firsts], occasion[firsts]
    count = int(instrument.max()) + 1
    if not 2 <= count <= anova.MOST_CROSSED:
        check.stop("readings", _("Readings"), _("2 to {count} instruments are needed").format(count=anova.MOST_CROSSED))
    fit = Fit(Records.single(values), occasion, [instrument])
    if fit.rank < occasion.max() + count:
        check.stop(
            "readings", _("Readings"), _("some instruments share no artefact with the others, and cannot be compared")
        )
    biases = values - fit.fitted + (fit.effects - fit.effects.mean())[instrument]
    biases[np.abs(biases) < 1e-13 * np.abs(values).max()] = 0.0
    shared = np.bincount(occasion)[occasion] > 1  # a reading with nothing to compare it with says nothing of bias
    labels = {key: readings.labels.get(key, [""] * len(cells)) for key in ("artefact", "run")}
    found = {}
    for index, name in enumerate(readings.names(readings.grouped("instrument"), "instrument")):
        own = np.flatnonzero((instrument == index) & shared)
        found[name] = Series(
            biases[own], *([cells[first] for first in firsts[own].tolist()] for cells in labels.values())
        )
    return found, len(values) < count * (int(occasion.max()) + 1)
