"""Rank the variables in bar charts, by their α² shares and their sensitivities."""

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.number_text import fixed, listed, percent
from betaform.numerics import floats
from betaform.plots.figure import Axis, Figure, Ink, Series, boxes, line, span_of, text

_MOST_BARS = 12


def shares_figure(result: CheckResult) -> Figure | None:
    """Plot each variable's share α² of the variance, or return None without a design point."""
    alphas = {name: v.alpha for name, v in result.variables.items() if v.alpha}
    if not alphas:
        return None
    names = sorted(alphas, key=lambda name: -abs(alphas[name]))
    shown = names[:_MOST_BARS]
    shares, rows = floats([alphas[name] ** 2 for name in shown]), -np.arange(len(shown))
    resists = np.array([alphas[name] > 0 for name in shown])
    groups: list[tuple[str, Ink]] = [("resistance, α > 0", "resistance"), ("load, α < 0", "load")]
    series: list[Series] = [
        boxes(0, 100 * shares[own], rows[own] - 0.3, rows[own] + 0.3, label, ink)
        for own, (label, ink) in zip((resists, ~resists), groups, strict=True)
        if own.any()
    ]
    for name, share, row in zip(shown, shares.tolist(), rows.tolist(), strict=True):
        words = f" {percent(round(share, 3))}  (α = {fixed(alphas[name])})"
        inside = share > 0.6
        series.append(
            text(100 * share, row, words + " ", "base" if inside else "text", (inside, 0.5))
        )
    caption = "Each variable's share of the variance of g at the nearest design point."
    if len(names) > len(shown):
        caption += f" {len(names) - len(shown)} more hold {percent(1 - shares.sum())}."
    return Figure(Axis("share α², %", (0, 100)), _names_axis(shown), tuple(series), caption)


def sensitivity_figure(result: CheckResult) -> Figure | None:
    """Plot how β responds to each variable's mean and spread, if that is known."""
    found = {name: v.sensitivity for name, v in result.variables.items() if v.sensitivity}
    if not found:
        return None
    shown = sorted(found, key=lambda name: -abs(found[name].smaller_spread))[:_MOST_BARS]
    rows = -np.arange(len(shown))
    spread = floats([found[name].smaller_spread for name in shown])
    mean = floats([np.nan if (m := found[name].larger_mean) is None else m for name in shown])
    series = [
        boxes(0, spread, rows + 0.02, rows + 0.38, "upper bar: spread 10% smaller, same mean", 2),
        boxes(
            0, np.nan_to_num(mean), rows - 0.38, rows - 0.02, "lower bar: mean 10% larger", "muted"
        ),
        line(0, [0.6, 0.4 - len(shown)], "", "muted", width=1),
    ]
    for changes, shift in ((spread, 0.2), (mean, -0.2)) if len(shown) <= 8 else ():
        for change, row in zip(changes, rows, strict=True):
            if np.isfinite(change):
                words = f" {'+' if change >= 0.0005 else ''}{fixed(change, 3)} "
                series.append(text(change, row + shift, words, "text", (float(change < 0), 0.5)))
    caption = "First-order. The longest upper bar is the uncertainty most worth a test."
    if missing := [name for name, v in result.variables.items() if v.alpha and name not in found]:
        caption += f" It cannot be given for {listed(missing)}."
    x_axis = Axis("change in β", span_of(spread, mean, 0, margin=0.2))
    return Figure(x_axis, _names_axis(shown), tuple(series), caption)


def _names_axis(names: list[str]) -> Axis:
    ticks = tuple((-float(row), name[:16]) for row, name in enumerate(names))
    return Axis("variable", (0.4 - max(len(names), 3), 0.6), names=ticks)
