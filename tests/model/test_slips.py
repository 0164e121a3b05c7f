"""A ratio given as g, or a bias given in per cent, gives no pass until it is answered."""

import math

import pytest

from betaform import evaluate
from support.build import check, lognormal, normal, var

R_AND_S = {"R": lognormal(200, 20), "S": lognormal(100, 20)}
SPREADS = math.log1p(0.1**2), math.log1p(0.2**2)
BETA = (math.log(2) + (SPREADS[1] - SPREADS[0]) / 2) / math.sqrt(sum(SPREADS))


def found(result, code):
    return next((each for each in result.diagnostics if each.code == code), None)


@pytest.mark.parametrize(("g", "answer"), [("R/S", "fix"), ("S/R", "other_fix")])
def test_a_ratio_is_asked_about(g, answer):
    result = evaluate(check(g, R_AND_S))
    assert result.status == "unresolved"
    answered = evaluate(getattr(found(result, "ratio-as-g"), answer).check)
    assert answered.beta == pytest.approx(BETA, abs=1e-4)
    assert answered.status == "fail"


@pytest.mark.parametrize("g", ["R/S - 1", "(R - S)/S", "ln(R/S)", "R/S + c", ("R/S", "0")])
def test_a_ratio_with_a_threshold_raises_no_question(g):
    result = evaluate(check(g, R_AND_S, {"c": -1}, target_beta=3))
    assert (result.status, found(result, "ratio-as-g")) == ("pass", None)


def test_a_bias_in_per_cent_is_asked_about():
    strength = var("normal", characteristic=100, bias=120, cov=0.025)
    result = evaluate(check(("R", "S"), {"R": strength, "S": normal(110, 4)}))
    assert result.status == "unresolved"
    assert evaluate(found(result, "implausible-bias").fix.check).beta == pytest.approx(2)
