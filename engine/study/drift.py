"""A standard's drift: the straight line through its past certificates (ISO/TS 28037, 6)."""

import datetime
import math
from dataclasses import replace

import numpy as np

from engine.document.blocks import Number
from engine.document.phrasing import plus_minus, quantity
from engine.document.plot import Axis, Curve, Item, Level, Markers, Plot, Symbol
from engine.document.tones import Ink
from engine.frozen import frozen
from engine.i18n import _
from engine.stats.arrays import Floats
from engine.stats.polynomials import NoFit, PolynomialFit, fit_polynomial
from engine.study.standards import PAST_COLUMNS, Standard
from engine.text.dates import date_of, written
from engine.text.numerals import parse

_YEAR = 365.2425
_HORIZON = 30  # years after the last certificate
_K = 2.0


@frozen
class Drift:
    standard: Standard
    fit: PolynomialFit  # against the ordinal number of the day
    values: Floats
    limits: tuple[float, float]

    def at(self, day: datetime.date) -> tuple[float, float]:
        """The value and its u."""
        x = np.array([float(day.toordinal())])
        return float(self.fit.at(x)[0]), float(self.fit.u(x)[0])

    def since_last(self, day: datetime.date) -> float:
        """The root mean square of the change since the last certificate before that day, which nothing corrects."""
        x, days = np.array([float(day.toordinal())]), self.fit.adjusted
        elapsed = float(x[0] - days[days <= max(x[0], days.min())].max())
        return abs(elapsed) * math.hypot(float(self.fit.slope(x)[0]), float(self.fit.u_slope(x)[0]))

    @property
    def reaches_limit(self) -> datetime.date | None:
        """The first day, from the last certificate on, on which the band of ± 2u touches a limit."""
        days = np.arange(self.fit.high, self.fit.high + _HORIZON * _YEAR)
        value, band = self.fit.at(days), _K * self.fit.u(days)
        beyond = days[(value - band <= self.limits[0]) | (value + band >= self.limits[1])]
        return datetime.date.fromordinal(int(beyond[0])) if len(beyond) else None


def drift_of(standard: Standard) -> Drift | None:
    """None with fewer than two dates. Certificates that scatter more than their U allow widen the band."""
    rows, k = [], 2.0 if standard.is_limit else float(parse(standard.k) or 2)
    for date, value, expanded in zip(*(standard.past.column(column.key) for column in PAST_COLUMNS), strict=True):
        day, level, size = date_of(date), parse(value), parse(expanded)
        if day and day.year < 9000 and level is not None and size and size > 0:
            rows.append((day.toordinal(), float(level), float(size) / k))
    x, y, u = np.array(sorted(rows), dtype=np.float64).reshape(-1, 3).T
    try:
        fit = fit_polynomial(x, y, 1, u)
    except NoFit:
        return None
    low, high = parse(standard.drift_low), parse(standard.drift_high)
    limits = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    return Drift(standard, replace(fit, known=not fit.s > 1), y, limits)


def drift_text(drift: Drift, day: datetime.date) -> str:
    (value, u), unit = drift.at(day), drift.standard.unit
    rate = Number.significant(float(drift.fit.slope(np.zeros(1))[0]) * _YEAR, 2)
    text = _("By its past certificates, its value on {date} is {value} (k = 2), and it drifts by {rate} a year.")
    text = text.format(
        date=written(day), value=quantity(f"({plus_minus(value, _K * u)})", unit), rate=quantity(rate, unit)
    )
    if reached := drift.reaches_limit:
        return f"{text} " + _("It may reach its limit on {date}.").format(date=written(reached))
    return f"{text} " + _("It stays within its limits for 30 years.") if np.isfinite(drift.limits).any() else text


def drift_plot(drift: Drift, day: datetime.date) -> Plot:
    fit, reached = drift.fit, drift.reaches_limit
    end = max(day.toordinal(), fit.high) + _YEAR
    days = np.linspace(
        fit.low, max(end, min(reached.toordinal() if reached else 0, end + 2 * (fit.high - fit.low))), 60
    )
    years, line, band = 1 + days / _YEAR, fit.at(days), _K * fit.u(days)
    limits = [limit for limit in drift.limits if math.isfinite(limit)]
    items: list[Item] = [
        *(Level(Ink.LIMIT, limit, False, _("Limit")) for limit in limits),
        *(Curve(Ink.GUIDE, years, line + sign * band, "± 2u") for sign in (1, -1)),
        Curve(Ink.DATA, years, line),
        Markers(
            Ink.DATA, Symbol.DOT, 1 + fit.adjusted / _YEAR, drift.values, _("certificates"), bars=_K * fit.u_residuals
        ),
    ]
    every = np.concatenate([line - band, line + band, limits, drift.values])
    across = Axis.around(_("Year"), "", float(years[0]), float(years[-1]), 0.04)
    return Plot(
        "drift", _("Drift"), across, Axis.around(_("Value"), drift.standard.unit, every.min(), every.max()), items
    )
