"""The uncertainty of each point's error: u_E² = u_S² + u_I² + u_rep² + u_roc² (8.2, steps 3 to 7)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.conformity import columns, names
from engine.procedures.conformity.chain.linked_terms import LinkedTerm, linked_term
from engine.procedures.conformity.chain.points import Points
from engine.procedures.conformity.chain.ranges import spans
from engine.procedures.conformity.chain.transfer import span_of
from engine.procedures.conformity.study import (
    COMPONENT_OF_ROLE,
    Component,
    ConformityStudy,
    Distribution,
    Given,
    Role,
    Scale,
    Side,
    Term,
    Treatment,
)
from engine.progress import Progress
from engine.stats import sampled
from engine.stats.arrays import Floats, Ints, effective_dof, floats, ratio
from engine.stats.laws import Law
from engine.stats.sampled import Effect
from engine.stats.shapes import Normal, Rectangular, Shape, Student, half_interval
from engine.study import fields
from engine.study.checker import Bound, Checker
from engine.study.drift import drift_of
from engine.study.table import Column
from engine.study.taking import covariance_of, pooled
from engine.text.dates import date_of
from engine.units.exact import exact_conversion, is_convertible

WHOLE = "whole"

_LAWS = {
    Given.STANDARD: (Law.NORMAL, 1.0),
    Given.BOUND: (Law.RECTANGULAR, math.sqrt(3)),
    Given.TRIANGULAR: (Law.TRIANGULAR, math.sqrt(6)),
    Given.RESOLUTION: (Law.RECTANGULAR, math.sqrt(12)),
}


@frozen
class Ingredients:
    """The checked entries of the Uncertainty page."""

    effects: dict[str, list[Effect]]  # by component; a component that is not counted has none
    distribution: Distribution
    dof: float | None
    seed: int
    k: float | None  # None: for 95 % coverage under the distribution
    factor: float
    links: list[LinkedTerm]
    of_measured: Floats  # the part of the measured value that its terms add up to
    measured: Floats  # that value, in the error's unit
    implied: frozenset[str]  # the components with a term from a curve or from a standard's drift


@frozen
class Budget:
    components: dict[str, Floats]  # empty where u_E was given whole
    u: Floats
    dof: Floats
    k: Floats
    shape: Shape
    standard_k: float  # the coverage factor of U_S
    factor: float
    links: list[LinkedTerm]
    covariance: Floats  # what sources that several links share add to u², before the factor
    of_measured: Floats
    measured: Floats
    implied: frozenset[str]

    def moved(self, shift: Floats) -> "Budget":
        """As it would be for errors that are larger by this."""
        added = self.of_measured**2 * ((self.measured + shift) ** 2 - self.measured**2)
        return replace(self, u=np.sqrt(np.maximum(self.u**2 + added, 0)))

    @property
    def expanded(self) -> Floats:
        return self.k * self.u


def ingredients_of(study: ConformityStudy, points: Points, check: Checker, progress: Progress) -> Ingredients:
    entered = study.uncertainty
    links: list[LinkedTerm] = []
    parts = [np.zeros(len(points))]

    def term(path: str, label: str, column: Column) -> Effect:
        if (own := fields.get(study, path)).is_typed:
            effect = _term(study, path, label, column, points, check)
            if own.scale is Scale.MEASURED:
                parts.append(np.nan_to_num(ratio(effect.u, np.abs(_measured(points))), posinf=0))
            return effect
        if found := linked_term(study, path, label, points, check, progress):
            links.append(found)
        return found.effect if found else Effect(Law.NORMAL, np.ones(len(points)), np.full(len(points), np.inf))

    if entered.itemised:
        effects = {name: _component(study, name, points, check, term) for name in names.COMPONENTS}
    else:
        column = columns.U_EXPANDED if entered.whole.given is Given.EXPANDED else columns.U_WHOLE
        effects = {WHOLE: [term("uncertainty.whole", _("Uncertainty u_E"), column)]}

    named = {own.link for own in entered.terms_in_use() if not own.is_typed}
    implied = [
        ("standard", term(path, _("Calibration curve"), columns.U_WHOLE))
        for path, own in study.curves().items()
        if own.link not in named
    ]
    for name, effect in (implied := [*implied, *_drifts(study, points)]):
        effects[name if entered.itemised else WHOLE].append(effect)

    dof = None
    if entered.distribution is Distribution.STUDENT:
        dof = check.dof("uncertainty.dof")
        known = any(np.isfinite(effect.dof).any() for part in effects.values() for effect in part)
        if dof is None and not known and len(points):
            cause = _("enter a number: no component supplies one")
            check.refuse("uncertainty.dof", _("Degrees of freedom"), cause, missing=True)
    sampling = entered.distribution is Distribution.MONTE_CARLO
    return Ingredients(
        effects,
        entered.distribution,
        dof,
        seed=check.whole("uncertainty.seed", _("Seed"), Bound.NOT_NEGATIVE) if sampling else 0,
        k=None
        if entered.k_from_distribution
        else float(check.number("uncertainty.k", _("Coverage factor k"), Bound.POSITIVE)),
        factor=float(check.number("uncertainty.factor", _("Factor on u_E"), Bound.POSITIVE)),
        links=links,
        of_measured=np.hypot.reduce(parts, axis=0),
        measured=_measured(points),
        implied=frozenset(name for name, _effect in implied),
    )


def combine(ingredients: Ingredients, count: int, check: Checker, progress: Progress) -> Budget:
    nothing = Effect(Law.NORMAL, np.zeros(count), np.full(count, np.inf))
    effects = [effect for part in ingredients.effects.values() for effect in part] or [nothing]
    parts, u, links = [(effect.u, effect.dof) for effect in effects], _in_quadrature(effects), ingredients.links
    covariance = np.zeros(count) + 2 * sum(covariance_of(a.shares, b.shares) for a, b in combinations(links, 2))
    if covariance.any():
        u = np.sqrt(np.maximum(u**2 + covariance, 0))
        parts = [(own.u, own.dof) for own in effects if all(own is not link.effect for link in links)]
        parts += [(own.u, own.dof * np.ones(count)) for own in pooled(s for link in links for s in link.shares)]
    dof = effective_dof(parts) if ingredients.dof is None else np.full(count, ingredients.dof)

    shape: Shape = Normal()
    if ingredients.distribution is Distribution.STUDENT:
        shape = Student(dof)
    elif ingredients.distribution is Distribution.RECTANGULAR:
        shape = Rectangular()
    elif ingredients.distribution is Distribution.MONTE_CARLO:
        try:
            shape = sampled.sample(effects, ingredients.seed, progress)
        except sampled.TooManyMixes:
            cause = _("Monte Carlo takes at most {count} points that differ in their components")
            check.refuse("uncertainty.distribution", _("Distribution"), cause.format(count=sampled.MOST_MIXES))
            check.finish()

    return Budget(
        components={
            name: _in_quadrature(part or [nothing]) for name, part in ingredients.effects.items() if name != WHOLE
        },
        u=u * ingredients.factor,
        dof=dof,
        k=np.ones(count) * (ingredients.k or half_interval(shape, 0.05)),
        shape=shape,
        standard_k=ingredients.k or 2.0,
        factor=ingredients.factor,
        links=links,
        covariance=covariance,
        of_measured=ingredients.of_measured * ingredients.factor,
        measured=ingredients.measured,
        implied=ingredients.implied,
    )


def _measured(points: Points) -> Floats:
    """A single value with no reference is itself what was measured."""
    level = points.input * points.input_scale if points.readings.on_input else points.expected * points.scale
    return np.nan_to_num(level) + points.error


def _drifts(study: ConformityStudy, points: Points) -> Iterator[tuple[str, Effect]]:
    """How far each standard may have gone since its last certificate, taken alike over its range."""
    day = date_of(study.circumstances.date)
    for used in study.standards:
        if used.role in COMPONENT_OF_ROLE and day and (drift := drift_of(used.standard)):
            is_meter, unit = used.role is Role.OUTPUT, used.standard.unit
            units, scale = (points.reading_unit, points.scale) if is_meter else (points.input_unit, points.input_scale)
            factors = [float(exact_conversion(unit, own).factor) if is_convertible(unit, own) else 0.0 for own in units]
            u = drift.since_last(day) * np.array(factors) * scale
            yield COMPONENT_OF_ROLE[used.role], Effect(Law.NORMAL, u, np.full(len(points), np.inf))


def _in_quadrature(effects: list[Effect]) -> Floats:
    return np.asarray(np.hypot.reduce([effect.u for effect in effects], axis=0))


def _of_the_repeats(points: Points) -> tuple[Floats, Ints]:
    """For readings that are judged one by one: s and the number of the repeats that each belongs to."""
    count = np.bincount(points.site)
    apart = points.error - (np.bincount(points.site, points.error) / count)[points.site]
    return np.sqrt(np.bincount(points.site, apart**2) / np.maximum(count - 1, 1))[points.site], count[points.site]


def _component(
    study: ConformityStudy, name: str, points: Points, check: Checker, term: Callable[[str, str, Column], Effect]
) -> list[Effect]:
    path, label = f"uncertainty.{name}", _(names.COMPONENTS[name])
    component: Component = fields.get(study, path)
    match component.treatment:
        case Treatment.STATED if component.terms:
            per_point = [index for index, own in enumerate(component.terms) if own.per_point]
            for index in per_point[1:]:
                check.refuse(f"{path}.terms.{index}.scale", label, _("only one term can use the column"))
            column = columns.COMPONENT_COLUMNS[name]
            return [term(f"{path}.terms.{index}", label, column) for index in range(len(component.terms))]
        case Treatment.READINGS:
            scatter, count = (points.scatter, points.count) if study.average_repeats else _of_the_repeats(points)
            lonely = np.flatnonzero(count < 2)
            if len(lonely):
                cause = _("cannot be estimated from one reading, which is all that the point in row {row} has")
                check.refuse(f"{path}.treatment", label, cause.format(row=points.first_row[lonely[0]] + 1))
            return [Effect(Law.STUDENT, scatter / np.sqrt(points.count), (count - 1).astype(np.float64))]
        case Treatment.EARLIER:
            s = float(check.number(f"{path}.earlier_s", label, Bound.NOT_NEGATIVE))
            dof = check.dof(f"{path}.earlier_dof") or math.inf
            return [Effect(Law.STUDENT, s / np.sqrt(points.count), np.full(len(points), dof))]
        case Treatment.NEGLIGIBLE | Treatment.IN_MPE:
            return []
    check.refuse(f"{path}.treatment", label, _("state it, or declare it negligible"), missing=True)
    return []


def _term(study: ConformityStudy, path: str, label: str, column: Column, points: Points, check: Checker) -> Effect:
    term: Term = fields.get(study, path)

    def number(name: str) -> float:
        return float(check.number(f"{path}.{name}", label, Bound.NOT_NEGATIVE))

    def per_cent_of_reading() -> Floats:
        points.refuse(check, np.isnan(points.input), columns.REFERENCE, _("the uncertainty depends on it"))
        of_output = term.side is Side.OUTPUT
        return np.abs(points.expected * points.scale if of_output else points.input * input_scale) / 100

    side = Side.INPUT if term.scale is Scale.CERTIFICATE else term.side
    steep = (points.input_scale == 0) & (side is Side.INPUT and not points.readings.on_input)
    input_scale = np.where(steep, 1, points.input_scale)  # there the size stays in the input's unit at first
    scale = {Side.ERROR: np.ones(len(points)), Side.INPUT: input_scale, Side.OUTPUT: points.scale}[side]
    match term.scale:
        case Scale.ABSOLUTE:
            size = number("value") * scale
        case Scale.READING:
            size = number("value") * per_cent_of_reading()
        case Scale.MEASURED:
            lacking = np.isnan(points.input) & (len(points) > 1)
            points.refuse(check, lacking, columns.REFERENCE, _("the uncertainty depends on it"))
            size, steep = number("value") * np.abs(_measured(points)) / 100, steep & False
        case Scale.SPAN:
            size = number("value") * floats(spans(study, points, check, side=side)) / 100
            if steep.any():
                size[steep] = number("value") * float(span_of(study, "", points.input_unit[0], 0, check)) / 100
        case Scale.SUM:
            size = number("value") * scale + number("percent") * per_cent_of_reading()
        case Scale.COLUMN:
            size = floats(points.needed(check, points.values[column.key], column, _("this point has none")))
            size[steep] = floats(points.readings.typed[column.key])[_firsts(points)[steep]]
        case Scale.CERTIFICATE:
            size = certified_u(points, check) * input_scale
    if term.given is Given.EXPANDED:
        law, divisor = Law.NORMAL, float(check.number(f"{path}.k", _("Coverage factor k"), Bound.POSITIVE))
    else:
        law, divisor = _LAWS[term.given]
    u = size / divisor * math.sqrt(1 + is_read_twice(study, term))
    if steep.any() and (curve := points.readings.curve):
        # At the foot of a square root the slope is infinite, so u is carried over by the characteristic itself.
        x = points.input[steep]
        u[steep] = np.abs(curve.at(x + u[steep]) - curve.at(x)) * points.scale[steep]
    return Effect(law, u, np.full(len(points), np.inf))


def is_read_twice(study: ConformityStudy, term: Term) -> bool:
    """A meter's register is rounded at the start and again at the end."""
    is_resolution = term.given is Given.RESOLUTION and study.readings.has(columns.START.key)
    return is_resolution and any(term is own for own in study.uncertainty.indication.terms)


def _firsts(points: Points) -> Ints:
    """Each point's first reading, by its place among the readings."""
    return np.searchsorted(points.readings.rows, points.first_row)


def certified_u(points: Points, check: Checker) -> Floats:
    """The certificate's U at each point, in the input's unit."""
    readings = points.readings
    points.refuse(check, np.isnan(points.input), columns.REFERENCE, _("the uncertainty depends on it"))
    if readings.certified is None or not len(points) or not check.sound("readings"):
        return np.ones(len(points))
    factors = [
        float(exact_conversion(*units).factor) for units in zip(points.reference_unit, points.input_unit, strict=True)
    ]
    return np.asarray(readings.certified.uncertainty(readings.read[_firsts(points)]) * factors)
