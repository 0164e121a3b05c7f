"""Find the β with the least expected cost, and the cost of failure that a β implies."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.errors import refusal
from betaform.number_text import fixed, probability, rounded
from betaform.numerics import pf_of
from betaform.plots.figure import Axis, Figure, line, points, span_of
from betaform.progress import Progress
from betaform.studies.common import handover, targets
from betaform.studies.common.cost_figure import cost_figure
from betaform.studies.common.reader import BETA, NOT_NEGATIVE, Reader, Rule
from betaform.studies.cost_optimum import GIVEN, CostOptimum
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_STD = Rule(lambda x: 0 <= x < 1, "below 1, or the implied cost of failure is infinite")
_RATIO = Rule(lambda x: 3 <= x <= 1e22, "3 or more: below that, safety does not pay at all")


def default() -> CostOptimum:
    """Make a new study, with example values."""
    return CostOptimum(name="Cost optimum", beta=4.4, beta_std=0.3, cost_ratio=(1e4, 1e5))


def from_check(result: CheckResult) -> CostOptimum:
    """Make the example study, with the check's target β and no scatter."""
    return replace(default(), beta=handover.tidy(result.target_beta, 4), beta_std=None)


def evaluate(study: CostOptimum) -> StudyResult:
    """Find the β with the least expected cost, from a code's β or from a cost of failure."""
    read = Reader()
    if read.choice(study, "given", GIVEN) == "beta":
        mean, std = read.number(study, "beta", BETA), read.number(study, "beta_std", _STD, 0.0)
        read.finish()
        best = targets.optimal_beta_if_normal(mean, std)
        if best > 30:
            raise refusal(
                "With so much scatter the implied cost is too large to hold.", field="beta_std"
            )
        ratio, by_class = targets.cost_ratio(best), targets.class_beta_if_normal(mean, std)
        ratios = {"the code": ratio} | (
            {"its mean β alone": targets.cost_ratio(mean)} if std else {}
        )
        summary = (
            f"If a code that gives this β is optimal, a failure costs {rounded(ratio)} units of β."
        )
        if std:
            summary += (
                f" Its class β, which has the mean Pf of {probability(pf_of(by_class))}, is "
                f"{fixed(by_class, 3)}."
            )
    else:
        values, weights = (
            read.sequence(study, "cost_ratio", _RATIO),
            read.sequence(study, "weights", NOT_NEGATIVE),
        )
        with read.at("cost_ratio"):
            if not 1 <= len(values) <= 12:
                raise refusal("Give from one to twelve values.", missing=not values)
        with read.at("weights"):
            if weights and (len(weights) != len(values) or not any(weights)):
                raise refusal("Give a weight for each value of d/a, and not all zero.")
        read.finish()
        ratio, by_class = float(np.average(values, weights=weights or None)), math.nan
        best = targets.optimal_beta(ratio)
        ratios = {"expected d/a": ratio} | {
            f"d/a {rounded(v)}": v for v in values if len(values) > 1
        }
        summary = "An uncertain cost of failure enters by its mean alone. Ten times the cost gives "
        summary += f"β = {fixed(targets.optimal_beta(10 * ratio), 3)}."
    columns = [
        Column("For", numeric=False),
        Column("d/a", "The cost of failure over the cost of a unit of β."),
    ]
    rows = [
        [label, rounded(each), fixed(targets.optimal_beta(each), 3)]
        for label, each in ratios.items()
    ]
    return StudyResult(
        headline=f"Optimal β = {fixed(best, 3)} for d/a = {rounded(ratio)}",
        summary=summary,
        data={"beta_optimal": best, "cost_ratio": ratio, "beta_class": by_class},
        tables={"Optima": Table([*columns, Column("Optimal β")], rows)},
        figures={
            "Expected cost": partial(cost_figure, ratios),
            "β by cost": partial(_optimum_figure, ratio),
        },
        offers=(Offer("The optimal β as the target", into_check=handover.set_target(best)),),
    )


def _optimum_figure(ratio: float, _: Progress) -> Figure:
    ratios = np.geomspace(min(10, ratio), max(1e9, ratio), 60)
    series = (
        line(ratios, [targets.optimal_beta(each) for each in ratios], "optimal β", "resistance"),
        points(ratio, targets.optimal_beta(ratio), "this study", "text"),
    )
    return Figure(
        Axis("d/a", (ratios[0], ratios[-1]), "log"), Axis("β", span_of(series[0].y)), series
    )
