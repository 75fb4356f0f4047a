"""A curve as spreadsheet formulas.

They fit it in another way than the program does: by polynomials that are orthogonal over the points (Forsythe), which
need no matrix. With u(x), the adjusted x and its slope are the program's, and the formulas must give them back.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.document.audit import MOST_READINGS, Audit, Line, Locator, number, span
from engine.frozen import frozen
from engine.i18n import _
from engine.procedures.curve.calibration import Uses
from engine.procedures.curve.evaluate import Result
from engine.procedures.curve.study import Common, Way
from engine.procedures.curve.tables import name_of


@frozen
class _Term:
    """The cells of one orthogonal polynomial. The next is (x − centre) times it, less `step` times the one before."""

    norm: str
    centre: str
    step: str
    size: str  # its coefficient in the curve


@dataclass
class _Point:
    line: Line
    x: str  # at which the polynomials are taken
    y: str  # that they are fitted to
    weight: str
    basis: list[str]
    entered_x: str = ""
    u_x: str = ""
    slope: str = ""


def audit(result: Result, locate: Locator) -> Audit | None:
    fit, sheet = result.fit, Audit()
    if len(result.points.x) > MOST_READINGS:
        return None
    sheet.section(_("Points"))
    points = [_point(sheet.line(), result, place, locate) for place in range(len(result.points.x))]
    sheet.section(_("Orthogonal polynomials"))
    terms = _terms(sheet, points, fit.degree)
    residuals = [_residual(result, place, point, terms) for place, point in enumerate(points)]
    sheet.section(_("The fit"))
    weights, noise = span([point.weight for point in points]), _noise(result) / float(fit.u_residuals.min())
    squares = f"SUMPRODUCT({weights},{span(residuals)},{span(residuals)})"
    chi2 = sheet.result("χ²", squares, fit.chi2, noise * (math.sqrt(fit.chi2) + noise))
    spare = sheet.result("ν", f"COUNT({weights})-{fit.degree + 1}", fit.spare)
    s = sheet.result("s", f"SQRT({chi2}/{spare})", fit.s, noise) if fit.spare else ""
    if fit.known and fit.spare:
        sheet.result("p", f"CHIDIST({chi2},{spare})", fit.p, 1.0)
    scale = "1" if fit.known else s
    _coefficients(sheet, result, terms, scale)
    for way, uses in result.uses.items():
        if len(uses.x):
            sheet.section(_("y at x") if way is Way.FORWARD else _("x from y"))
        for place in range(len(uses.x)):
            _use(sheet.line(), result, uses, place, terms, scale)
    return sheet


def _noise(result: Result) -> float:
    """A size of y of which the comparison's tolerance is just above a spreadsheet's rounding."""
    return 1e-6 * float(np.abs(result.points.y).max())


def _point(line: Line, result: Result, place: int, locate: Locator) -> _Point:
    points, row = result.points, int(result.points.rows[place])

    def size(title: str, key: str, typed: float) -> str:
        has_own = result.study.readings.cell(row, key).strip()
        return line.formula(title, locate(row, key)) if has_own else line.put(title, typed)

    line.put(_("Row"), row + 1)
    x, y = line.formula("x", locate(row, "x")), line.formula("y", locate(row, "y"))
    u_y = "1" if points.u_y is None else size("u(y)", "u_y", float(points.u_y[place]))
    if points.u_x is None:
        return _Point(line, x, y, line.formula(_("Weight"), f"1/{u_y}^2"), [])
    u_x, adjusted = size("u(x)", "u_x", float(points.u_x[place])), result.fit.adjusted[place : place + 1]
    at = line.put(_("Adjusted x"), float(adjusted[0]))
    slope = line.put(_("Slope"), float(result.fit.slope(adjusted)[0]))
    moved = line.formula(_("y at the adjusted x"), f"{y}+{slope}*({at}-{x})")
    return _Point(line, at, moved, line.formula(_("Weight"), f"1/SUMSQ({u_y},{slope}*{u_x})"), [], x, u_x, slope)


def _next(x: str, earlier: Sequence[str], terms: Sequence[_Term]) -> str:
    """The recurrence, for the values of the polynomials so far."""
    term = terms[len(earlier) - 1]
    return f"({x}-{term.centre})*{earlier[-1]}" + (f"-{term.step}*{earlier[-2]}" if len(earlier) > 1 else "")


def _terms(sheet: Audit, points: list[_Point], degree: int) -> list[_Term]:
    terms: list[_Term] = []
    weights, x, y = (span([getattr(point, name) for point in points]) for name in ("weight", "x", "y"))
    for power in range(degree + 1):
        for point in points:
            point.basis.append(point.line.formula(f"P{power}", _next(point.x, point.basis, terms) if power else "1"))
        line, own = sheet.line(), span([point.basis[-1] for point in points])
        line.put(_("Polynomial"), f"P{power}")
        norm = line.formula("N = Σw·P²", f"SUMPRODUCT({weights},{own},{own})")
        centre = line.formula("Σw·x·P²/N", f"SUMPRODUCT({weights},{x},{own},{own})/{norm}")
        step = line.formula(_("N over the one before"), f"{norm}/{terms[-1].norm}" if terms else "0")
        rest = f"{y}-{terms[0].size}" if terms else y  # the mean comes off first, for the sake of rounding
        terms.append(_Term(norm, centre, step, line.formula("Σw·y·P/N", f"SUMPRODUCT({weights},{rest},{own})/{norm}")))
    return terms


def _value(cells: Iterable[str], terms: Sequence[_Term]) -> str:
    return "+".join(f"{term.size}*{cell}" for cell, term in zip(cells, terms, strict=True))


def _u(cells: Iterable[str], terms: Sequence[_Term], scale: str) -> str:
    return f"{scale}*SQRT({'+'.join(f'{cell}^2/{term.norm}' for cell, term in zip(cells, terms, strict=True))})"


def _slope(line: Line, x: str, basis: Sequence[str], terms: Sequence[_Term]) -> str:
    slopes = ["0"]
    for power in range(1, len(terms)):
        slopes.append(line.formula(f"P{power}′", f"{basis[power - 1]}+{_next(x, slopes, terms)}"))
    return _value(slopes, terms)


def _residual(result: Result, place: int, point: _Point, terms: Sequence[_Term]) -> str:
    fit, line, noise = result.fit, point.line, _noise(result)
    text, u = f"{point.y}-({_value(point.basis, terms)})", fit.scale * float(fit.u_residuals[place])
    residual = line.checked(_("Residual"), text, float(fit.residuals[place]), u + noise)
    if point.u_x:
        at, width = fit.adjusted[place : place + 1], fit.high - fit.low
        slope = _slope(line, point.x, point.basis, terms)
        line.checked(_("Slope"), slope, float(fit.slope(at)[0]), noise / width)
        text = f"{point.entered_x}+{point.slope}*{point.u_x}^2*{point.weight}*{residual}"
        line.checked(_("Adjusted x"), text, float(at[0]), 1e-3 * width)
    return residual


def _coefficients(sheet: Audit, result: Result, terms: Sequence[_Term], scale: str) -> None:
    """Each line has what every polynomial adds to one power."""
    sheet.section(_("Coefficients"))
    fit, lower = result.fit, ["0"] * len(terms)
    for power, (value, u) in enumerate(zip(result.coefficients.tolist(), result.u.tolist(), strict=True)):
        line = sheet.line()
        line.put(_("Coefficient"), name_of(power))
        own = [line.put("P0", float(not power))]
        for order in range(1, len(terms)):
            own.append(line.formula(f"P{order}", f"{lower[order - 1]}+{_next(number(result.origin), own, terms)}"))
        noise = math.prod([_noise(result)] + [2 / (fit.high - fit.low)] * power)
        line.checked(_("Value"), _value(own, terms), value, u + noise)
        line.checked("u", _u(own, terms, scale), u, noise)
        lower = own


def _use(line: Line, result: Result, uses: Uses, place: int, terms: Sequence[_Term], scale: str) -> None:
    """An inverse starts from the program's x, which a step of Newton's must leave where it is."""
    calibration, is_forward, at = result.calibration, uses.way is Way.FORWARD, uses.x[place : place + 1]
    y = "" if is_forward else line.put("y", float(uses.y[place]))
    x, basis = line.put("x", float(at[0])), [line.put("P0", 1.0)]
    for power in range(1, len(terms)):
        basis.append(line.formula(f"P{power}", _next(x, basis, terms)))
    slope = line.formula(_("Slope"), _slope(line, x, basis, terms))
    noise = _noise(result) / (1.0 if is_forward else abs(float(result.fit.slope(at)[0])))
    text = _value(basis, terms) if is_forward else f"{x}+({y}-({_value(basis, terms)}))/{slope}"
    value = line.checked(_("Value"), text, float(uses.value[place]), float(uses.u[place]) + noise)
    parts = [line.formula(_("u of the fit"), _u(basis, terms, scale))]
    if calibration.predicts or not is_forward:
        typed = calibration.reading_u
        one = f"{scale}*{number(calibration.given_u(at)[0])}" if typed is None else number(typed)
        parts.append(line.formula(_("u of the reading"), f"{one}/SQRT({calibration.repeats})"))
    if calibration.common:
        moves = {
            Common.Y: "1",
            Common.X: slope,
            Common.PERCENT_OF_Y: f"{y or value}/100",
            Common.PERCENT_OF_X: f"{slope}*{x}/100",
        }
        parts.append(line.formula(_("Common u"), f"ABS({number(calibration.common)}*{moves[calibration.common_in]})"))
    line.checked(
        "u", f"SQRT(SUMSQ({','.join(parts)}))" + f"/ABS({slope})" * (not is_forward), float(uses.u[place]), noise
    )
