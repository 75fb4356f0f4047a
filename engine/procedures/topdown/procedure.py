"""The top-down study, and its demonstration of bias alone, as the registry knows them."""

from dataclasses import replace

from engine import fields
from engine.procedures import Intake, Procedure
from engine.procedures.topdown import columns
from engine.procedures.topdown.describe import describe, describe_bias, estimate, record, record_bias
from engine.procedures.topdown.evaluate import evaluate, evaluate_bias
from engine.procedures.topdown.study import EffectKind, Origin, Route, TopDownStudy
from engine.table import Imported, Table


def _adopt(study: TopDownStudy, imported: Imported) -> TopDownStudy:
    table, route = imported.table, study.demonstration.route
    if (
        not columns.NEEDED[route]
        or not all(table.has(column.key) for column in columns.NEEDED[route])
        or (route is Route.REFERENCE and table.has("reference"))
    ):
        route = (
            Route.PROFICIENCY
            if table.has("reference") and table.has("value")
            else Route.REFERENCE
            if table.has("value")
            else Route.SCORES
        )
    study = fields.put(study, {"demonstration.route": route, "demonstration.summarised": False})
    return replace(study, readings=table, source=imported.source, unit=imported.unit or study.unit)


def _precision_link(study: TopDownStudy) -> list[str]:
    return [study.precision.link] if study.precision.origin is Origin.LINKED else []


def _template(study: TopDownStudy) -> Table:
    return Table.headed(
        "label", *(column.key for column in columns.NEEDED[study.demonstration.route] or (columns.RESULT,))
    )


_INTAKE = Intake(columns.SCHEMA, _adopt, lambda study: study.unit.strip(), _template)
TOP_DOWN = Procedure(
    TopDownStudy(),
    evaluate,
    describe,
    record,
    intake=_INTAKE,
    links=lambda study: (
        _precision_link(study) + [effect.link for effect in study.effects if effect.kind is EffectKind.STUDY]
    ),
    estimate=estimate,
)
LAB_BIAS = Procedure(TopDownStudy(), evaluate_bias, describe_bias, record_bias, intake=_INTAKE, links=_precision_link)
