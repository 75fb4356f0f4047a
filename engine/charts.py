"""Plots that several procedures share."""

from collections.abc import Sequence

import numpy as np

from engine.i18n import _
from engine.phrasing import share
from engine.plot import Axis, Bars, Plot
from engine.tones import Ink


def share_chart(parts: Sequence[tuple[str, float]], key: str = "shares", title: str = "") -> Plot:
    """A bar for each named fraction of a variance, from the top down."""
    names, fractions = zip(*parts, strict=True)
    lengths = 100 * np.array(fractions)
    low, high = min(0.0, float(lengths.min())), max(1.0, float(lengths.max()))
    bars = Bars(
        Ink.DATA, np.arange(len(parts), dtype=np.float64)[::-1], lengths, tuple(str(share(f)) for f in fractions)
    )
    across = Axis(_("Share of the variance"), "%", 1.05 * low, high + 0.18 * (high - low))
    return Plot(key, title or _("Where the uncertainty comes from"), across, Axis.of_labels("", names[::-1]), [bars])
