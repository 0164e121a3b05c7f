"""A step that is a comparison is asked about wherever it would count as a number."""

import pytest

from betaform import InputError
from betaform.binding.model import bind
from betaform.editing.answers import with_own_formula
from support.sheets import fixed, material, permanent, sheet

INPUTS = material("R", 300), permanent("G", 40), fixed("h", 3)


def with_step(formula, resistance="k*R", **keys):
    return sheet((resistance, "G"), *INPUTS, steps=[("k", formula, "")], **keys)


@pytest.mark.parametrize(
    ("formula", "as_limit"),
    [
        ("0.2*(h + 1) <= 1", "min(0.2*(h + 1), 1)"),
        ("if(h < 2, h, 2) ≥ 0.5", "max(if(h < 2, h, 2), 0.5)"),
        ("0.5 <= h", ""),
        ("0.5 <= h <= 1", ""),
    ],
)
def test_a_comparison_that_is_calculated_with_is_asked_about(formula, as_limit):
    with pytest.raises(InputError) as caught:
        bind(with_step(formula))
    (problem,) = caught.value.problems
    assert (problem.step, problem.question.as_limit) == ("k", as_limit)
    assert bind(with_step(problem.question.as_switch)).state.size == 2


def test_a_comparison_that_is_only_tested_is_not_asked_about():
    check = with_step("h <= 4", "if(and(k, h > 1), R, R/2)", conditions=["k"])
    assert bind(check).state.size == 2


def test_an_input_is_asked_about_too():
    check = sheet(("k*R", "G"), *INPUTS, fixed("k", "h/4 <= 1"))
    with pytest.raises(InputError) as caught:
        bind(check)
    (problem,) = caught.value.problems
    assert problem.constant == "k"
    assert bind(with_own_formula(check, "k", problem.question.as_limit)).constants["k"] == 0.75
