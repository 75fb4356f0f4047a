"""The checks behind a nested or a crossed experiment."""

from collections.abc import Iterator

from engine.document.check_card import CheckLine, coded, good_if, with_note
from engine.i18n import _
from engine.procedures.nested.crossed import Crossed
from engine.procedures.nested.evaluate import Result
from engine.procedures.nested.screening import can_tell_stray, screened_by
from engine.procedures.shared.check_lines import of_freedom, of_outliers, of_readings
from engine.stats.variances.anova import Records


def checks(result: Result | Crossed) -> Iterator[CheckLine]:
    topic, positive = _("Components"), bool((result.variances > 0).all())
    yield CheckLine(
        good_if(positive),
        topic if positive else with_note(topic),
        _("Every component of the variance came out above zero.")
        if positive
        else _("A component of the variance is zero."),
        coded("negative-variance", "zero-repeatability", "zero-uncertainty", "no-repeats", "crossed", "reml-failed"),
        table="components",
        topic=topic,
    )
    yield from of_freedom(result.dof)
    if isinstance(result, Crossed):
        yield of_outliers(tested=can_tell_stray(Records.single(result.readings.y), result.cell))
    elif result.experiment:
        yield of_outliers(tested=can_tell_stray(result.experiment.records, *screened_by(result, result.experiment)))
    else:
        return
    yield of_readings(result.study.source)
