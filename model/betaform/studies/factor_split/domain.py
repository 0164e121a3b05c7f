"""Split the factor over a domain: every combination of good, average and poor CoVs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from betaform.number_text import fixed, percent, rounded
from betaform.numerics import Array, floats
from betaform.plots.figure import Axis, Figure, curve, histogram, line, points, span_of
from betaform.progress import Progress
from betaform.studies.factor_split import formulas
from betaform.table import Column, Table

LEVELS = ("good", "average", "poor")
_ALL_UP_TO = 8  # components; beyond that the combinations are sampled
_SAMPLES = 3**_ALL_UP_TO


@dataclass(frozen=True)
class Domain:
    """A domain holds the exact split for each combination of good, average and poor CoVs."""

    beta: float
    k: float
    names: list[str]
    levels: Array  # component, level
    choices: Array  # component, combination: which level. Only combinations that have a θ.
    exact: formulas.Split
    without_theta: int
    best_k: float

    @property
    def covs(self) -> Array:
        """Return the CoVs, with a row for each component and a column for each combination."""
        return np.take_along_axis(self.levels, self.choices, axis=1)

    def ratios(self, k: float) -> Array:
        """Return the simplified θ with this K over the exact θ, for each combination."""
        return floats(formulas.simplified(self.beta, self.covs, k).prod(axis=0) / self.exact.theta)

    def mean_factors(self) -> list[list[float]]:
        """Return each component's mean exact factor at its good, average and poor CoV."""
        return [
            [
                float(factors[chosen == level].mean()) if (chosen == level).any() else math.nan
                for level in range(3)
            ]
            for factors, chosen in zip(self.exact.factors, self.choices, strict=True)
        ]

    def summary(self) -> str:
        """Say in a sentence how far the simplified rule errs over the domain."""
        if not len(ratios := self.ratios(self.k)):
            return ""
        return (
            f"Over the domain it is {fixed(ratios.min(), 3)} to {fixed(ratios.max(), 3)} times the "
            f"exact θ, and the best K is {fixed(self.best_k, 3)}."
        )

    def warnings(self) -> list[str]:
        """Warn of combinations that were left out, and of a domain that was only sampled."""
        warnings = []
        if self.without_theta:
            warnings.append(
                f"{self.without_theta} combinations of the domain have β·V_R ≥ 1, and so no θ. The "
                "averages and the best K leave them out."
            )
        if len(self.names) > _ALL_UP_TO:
            warnings.append(f"The domain is sampled at {_SAMPLES} random combinations.")
        return warnings

    def data(self) -> dict[str, Any]:
        """Return the domain's results, for the JSON."""
        ratios = self.ratios(self.k) if self.choices.size else floats([math.nan])
        return {
            "count": self.choices.shape[1],
            "without_theta": self.without_theta,
            "factors": dict(zip(self.names, self.mean_factors(), strict=True)),
            "ratio": {"least": ratios.min(), "mean": ratios.mean(), "greatest": ratios.max()},
            "best_k": self.best_k,
        }

    def table(self) -> Table:
        """Tabulate each component's CoV and mean factor in good, average and poor conditions."""
        meaning = "The exact factor at this CoV, averaged over all combinations of the others."
        columns = [Column("Component", numeric=False)]
        for level in LEVELS:
            columns += [Column(f"CoV, {level}"), Column("Factor", meaning)]
        rows = [
            [
                name,
                *(t for v, f in zip(covs, factors, strict=True) for t in (percent(v), fixed(f, 3))),
            ]
            for name, covs, factors in zip(
                self.names, self.levels, self.mean_factors(), strict=True
            )
        ]
        return Table(columns, rows)

    def comparison_figure(self, _: Progress) -> Figure:
        """Plot the simplified θ against the exact θ, with a point for each combination."""
        exact = self.exact.theta
        simple = self.ratios(self.k) * exact
        span = span_of(exact, simple, 1)
        ends = floats(span)
        series = (
            line(ends, ends, "equal", "text", width=1),
            line(
                np.r_[ends, np.nan, ends],
                np.r_[1.1 * ends, np.nan, 0.9 * ends],
                "±10%",
                "muted",
                "dash",
                1,
            ),
            points(exact, simple, "a combination of CoVs", "resistance"),
        )
        caption = "Points below the line are where the simplified rule is unsafe."
        return Figure(
            Axis("exact θ", span),
            Axis(f"simplified θ, K = {rounded(self.k)}", span),
            series,
            caption,
        )

    def error_figure(self, _: Progress) -> Figure:
        """Plot a histogram of the simplified θ over the exact θ."""
        ratios = self.ratios(self.k)
        bars = histogram(
            ratios, np.full(len(ratios), 100 / max(len(ratios), 1)), "combinations", "resistance"
        )
        top = 1.08 * float(np.nanmax(bars.y, initial=1))
        series = (bars, line(1, [0, top], "exact", "text", "dash", 1.5))
        x_axis = Axis("simplified θ / exact θ", span_of(bars.x, 1))
        return Figure(
            x_axis, Axis("share, %", (0, top)), series, "Below 1 the simplified rule is unsafe."
        )

    def best_k_figure(self, _: Progress) -> Figure:
        """Plot how the error of the simplified rule depends on K."""
        if not self.choices.size:
            return Figure(
                Axis("K", (0, 1)),
                Axis("simplified θ / exact θ", (0, 2)),
                (),
                "No combination has a θ.",
            )
        ks = np.linspace(*span_of(self.k, 0.6 * self.best_k, 1.4 * self.best_k), 21)
        ratios = floats([self.ratios(k) for k in ks])
        span = span_of(ratios)
        series = (
            curve(ks, ratios.mean(axis=1), "mean", 0),
            curve(ks, ratios.max(axis=1), "greatest", 1),
            curve(ks, ratios.min(axis=1), "least", 2),
            line(ks[[0, -1]], 1, "", "muted", width=1),
            line(self.best_k, span, f"best K {fixed(self.best_k, 3)}", "pass", "dash", 1.5),
            line(self.k, span, f"your K {rounded(self.k)}", "text", "dot", 1.5),
        )
        caption = "The best K has the least sum of squares of ln(simplified θ / exact θ)."
        return Figure(
            Axis("K", span_of(ks, margin=0)), Axis("simplified θ / exact θ", span), series, caption
        )


def survey(beta: float, k: float, names: list[str], resists: Array, levels: Array) -> Domain:
    """Split the factor for every combination of CoVs, or for a sample if they are too many."""
    if len(names) <= _ALL_UP_TO:
        choices = np.indices([3] * len(names)).reshape(len(names), -1)
    else:
        choices = np.random.default_rng(0).integers(3, size=(len(names), _SAMPLES))
    covs = np.take_along_axis(levels, choices, axis=1)
    exists = beta * formulas.total(covs[resists]) < 1
    exact = formulas.split(beta, covs[:, exists], resists)
    best = (
        formulas.best_k(beta, covs[:, exists], exact.theta) if covs[:, exists].any() else math.nan
    )
    return Domain(beta, k, names, levels, choices[:, exists], exact, int((~exists).sum()), best)


def k_figure(
    beta: float, k: float, names: list[str], resists: Array, covs: Array, levels: Array, _: Progress
) -> Figure:
    """Plot each component's exact K against its own CoV, with the other CoVs as given."""
    series = []
    for index, name in enumerate(names):
        varied = np.repeat(covs[:, None], 40, axis=1)
        varied[index] = np.linspace(0, max(levels[index].max(), covs[index]), 40)
        series.append(
            curve(
                100 * varied[index],
                formulas.split(beta, varied, resists).k[index],
                f"K_{name}",
                index,
            )
        )
    series.append(points(100 * covs, formulas.split(beta, covs, resists).k, "as given", "text"))
    span = span_of(*(each.x for each in series), margin=0.02)
    series.append(line(span, k, f"simplified K {rounded(k)}", "muted", "dash", 1))
    caption = "Each K against its own CoV, with the others as given."
    y_axis = Axis("K", span_of(*(each.y for each in series)))
    return Figure(Axis("CoV of the component, %", span), y_axis, tuple(series), caption)
