"""A run of years is taken as its worst year only where that is the same event."""

import numpy as np
import pytest

from betaform.binding.model import bind
from support.existing import annual, existing, gumbel_of, normal, survived


def problem_of(g, more=(), **changes):
    variables = [normal("R", 160, 10), annual("Q", 100, 0.2, **changes), *more]
    past = {each.name: 80 for each in variables[1:]}
    check = existing(g, variables, [survived(30, **past)], {"t": 30}, time="t", target_period=15)
    return bind(check).knowledge.problem


def test_the_worst_year_is_survived_as_often_as_all_the_years():
    problem = problem_of("min(R - Q, 2*R - Q)")
    (years,) = problem.evidence
    assert years.as_one(problem.space).count == 1
    x = {"R": np.full(40_000, 130.0), "Q": np.zeros(40_000)}
    held = problem.violation(x, 40_000, np.random.default_rng(1)) == 0
    scale = float(years.scales["Q"])
    assert held.mean() == pytest.approx(gumbel_of(100, 0.2).cdf(130 / scale) ** 30, abs=0.01)
    median = problem.in_worst_year().space.physical(np.zeros(2))["Q"]
    assert median == pytest.approx(gumbel_of(100, 0.2).ppf(0.5 ** (1 / 15)))


@pytest.mark.parametrize(
    ("g", "more", "changes"),
    [
        ("R - Q - t", [], {}),
        ("R - Q - S", [annual("S", 10, 0.2)], {}),
        ("R - Q", [], {"period": 10, "intervals": 2}),
        ("R + Q - 200", [], {}),
        ("R - 100 - abs(Q - 100)", [], {}),
        ("R - Q + if(Q > 170, 1000, 0)", [], {}),
        ("R/(Q - 70) - 1", [], {}),
        ("R - Q*(R - 140)/20", [], {}),
    ],
)
def test_otherwise_each_year_is_followed(g, more, changes):
    problem = problem_of(g, more, **changes)
    assert problem.evidence[0].as_one(problem.space) is None
    assert problem.in_worst_year() is problem
