"""Solving a sheet: for the target, for the code and for both, within the conditions."""

import math
from dataclasses import replace

import numpy as np
import pytest

from betaform import Mode, Variable, as_dict, evaluate
from betaform.analysis.sizing.requirements import code_limit, to_target
from betaform.analysis.solving import _as_meeting_its_target
from betaform.binding.model import bind
from betaform.present import solving_words
from betaform.progress import unwatched
from support.sheets import factor, fixed, sheet


def normal(name, mean, std, **keys):
    return Variable(name=name, distribution="normal", mean=mean, std=std, bias=1.0, **keys)


def tie(*conditions, modes=("A*f/gamma_M", "G"), **keys):
    """β = (10·A − 100)/√(A² + 100). The code needs 10·A/1.1 ≥ 135."""
    inputs = (
        fixed("A", 30),
        factor("gamma_M", 1.1),
        normal("f", 10, 1, kind="material"),
        normal("G", 100, 10, action="permanent"),
    )
    keys = {"solve_for": "A", "method": "form", **keys}
    return sheet(modes, *inputs, conditions=conditions, **keys)


def size_for(beta):
    a, c = 100 - beta**2, 10_000 - 100 * beta**2
    return (1000 + math.sqrt(1000**2 - a * c)) / a


@pytest.mark.parametrize("conditions", [("A >= 5", "A <= 100"), ("A >= 14", "A <= 19")])
def test_a_true_crossing_wins_over_an_edge(conditions):
    result = evaluate(tie(*conditions))
    assert (result.solved.value, result.code.limit) == pytest.approx((size_for(3.8), 14.85))
    assert (result.solved.condition, result.solved.reason) == (None, "")
    assert result.solved.both.value == pytest.approx(size_for(3.8))


@pytest.mark.parametrize("method", ["form", "auto"])
@pytest.mark.parametrize("conditions", [("A <= 90", "A >= 20"), ("A > 0", "and(A >= 20, A <= 24)")])
def test_a_minimum_that_governs_is_the_answer(conditions, method):
    result = evaluate(tie(*conditions, method=method))
    solved = result.solved
    assert (solved.value, result.code.limit) == pytest.approx((20, 20))
    assert (solved.safe_value, solved.both.safe_value, solved.condition) == (20, 20, 1)
    assert solved.design.beta == pytest.approx(100 / math.sqrt(500), abs=1e-4)
    assert conditions[1] in solved.reason
    assert "edge of the condition" in solving_words.for_code(result)
    assert as_dict(result)["code"]["limit_condition"] == 1


def test_the_edge_is_the_one_toward_failure():
    span = tie("A >= 2", "A <= 5", modes=("100*f/gamma_M", "A*G"))
    assert evaluate(span).solved.safe_value == 5


def test_a_far_crossing_names_the_lesser_edge():
    solved = evaluate(tie("A >= 30", modes=("A*f*(1 - A/200)/gamma_M", "G"))).solved
    assert solved.value == pytest.approx(100 + math.sqrt(100**2 - 200 * size_for(3.8)))
    assert "met from A = 30, the edge of A >= 30" in solved.reason


def test_the_code_ends_at_an_edge_and_the_target_beyond_it():
    result = evaluate(tie("A >= 16"))
    assert result.code.limit == pytest.approx(16)
    assert result.solved.both.value == pytest.approx(size_for(3.8))


def test_a_target_beyond_a_condition_names_it():
    result = evaluate(tie("A <= 16"))
    assert (result.solved.value, result.solved.both) == (None, None)
    assert f"needs A = {size_for(3.8):.5g}, where A <= 16 does not hold" in result.solved.reason
    assert result.code.limit == pytest.approx(14.85)


def test_conditions_that_exclude_each_other():
    result = evaluate(tie("A <= 16", "A >= 20"))
    assert "at which all the conditions hold" in result.solved.reason
    assert "within the conditions" in solving_words.for_code(result)


def test_apply_goes_on_until_the_conditions_hold_at_the_design_point():
    solved = evaluate(tie("A*f >= 130")).solved
    # There A·f = G = 100 + 100·(10·A − 100)/(A² + 100), so that 3·A² − 100·A + 1300 = 0 has no
    # root: it never holds.
    assert solved.safe_value is None
    assert "A*f >= 130 does not hold at the design point" in solved.reason
    solved = evaluate(tie("A*f >= 120")).solved  # A² − 50·A + 600 ≤ 0 from A = 20
    assert solved.value == pytest.approx(size_for(3.8))
    assert solved.safe_value == pytest.approx(20, abs=0.02)


def with_own_target(resistance, target):
    first = Mode(name="Yield", resistance="A*f/gamma_M", load="G")
    return tie(modes=[first, Mode(name="Own", resistance=resistance, load="G", target_beta=target)])


def test_a_mode_with_its_own_target_can_govern():
    solved = evaluate(with_own_target("A*f/2", 1.5)).solved
    assert solved.value == pytest.approx(2 * size_for(1.5))
    assert solved.design.status == "pass"


def test_the_reason_names_the_mode_and_its_own_target():
    reason = evaluate(with_own_target("11*f", 1.5)).solved.reason
    assert "1.50 cannot be reached by A: β of 'Own' levels off at 0.67" in reason


def test_no_failing_part_is_taken_to_meet_its_target():
    failing = evaluate(replace(with_own_target("11*f", 1.5), solve_for=""))
    assert [part.status for part in _as_meeting_its_target(failing).parts] == ["pass", "fail"]


def test_each_row_of_a_batch_has_its_own_edge_or_crossing():
    model = bind(tie("A >= 20"), {"G.mean": np.array([100.0, 200.0])})
    assert code_limit(model) == pytest.approx([20, 29.7])
    sizes = to_target(3.8, unwatched)(model)
    assert sizes[0] == pytest.approx(20)
    assert (10 * sizes[1] - 200) / math.hypot(sizes[1], 10) == pytest.approx(3.8)


@pytest.mark.parametrize("holds", ["A >= 20", "gamma_M >= 2"])
def test_a_rule_that_beta_does_not_rest_on_binds_the_code_alone(holds):
    check = tie(holds)
    check = replace(check, conditions=(replace(check.conditions[0], apart_from_beta=True),))
    result = evaluate(check)
    assert result.solved.value == pytest.approx(size_for(3.8))
    assert (result.solved.condition, result.solved.meets_code) == (None, False)
    assert result.code.limit == (pytest.approx(20) if holds == "A >= 20" else None)
    assert to_target(3.8, unwatched)(bind(check)) == pytest.approx([size_for(3.8)], rel=1e-5)
