"""While the user types, FORM follows the design points from before the edit."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform import as_dict, evaluate
from betaform.analysis.assessment import each_case
from betaform.binding.model import bind
from betaform.evaluation import preview, preview_of, refinements
from betaform.gallery import standard_templates
from betaform.progress import unwatched
from support.build import check, lognormal, standard_normals

TEMPLATES = standard_templates()


def after(first, second):
    return preview_of(bind(second), unwatched, preview(first))


def product(mean, **keys):
    """A product of lognormals is lognormal, so its β has a closed form."""
    variables = {"a": lognormal(mean, 0.1 * mean), "b": lognormal(1, 0.2), "c": lognormal(1, 0.3)}
    spreads = [math.log1p(cov**2) for cov in (0.1, 0.2, 0.3)]
    middle = math.log(mean) + (spreads[2] - spreads[0] - spreads[1]) / 2
    return check("a*b - c", variables, **keys), middle / math.sqrt(sum(spreads))


def normals(g, value, **keys):
    return check(g, standard_normals(4), {"c": value}, **keys)


@pytest.mark.parametrize("mean", [4.01, 5, 40, 1.5])
def test_the_design_point_is_followed_however_far_it_moves(mean):
    edited, beta = product(mean)
    result = after(product(4)[0], edited)
    assert result.first_order.followed
    assert result.provisional
    assert result.beta == pytest.approx(beta, abs=1e-5)


def test_a_beta_that_changes_its_sign_is_searched_anew():
    edited, beta = product(0.4)
    result = after(product(4)[0], edited)
    assert not result.first_order.followed
    assert result.beta == pytest.approx(beta, abs=1e-6)


def test_a_rival_that_overtakes_is_followed_too():
    g = "min(4 - (x1 + x2)/sqrt(2), c - (x3 + x4)/sqrt(2))"
    result = after(normals(g, 5), normals(g, 3.9))
    assert result.first_order.followed
    assert [point.beta for point in result.form.points] == pytest.approx([3.9, 4])


def test_a_new_failure_region_across_a_ray_is_searched_at_once():
    g = "min(4 - (x1 + x2)/sqrt(2), c - x3) + 0*x4"
    result = after(normals(g, 30), normals(g, 2))
    assert not result.first_order.followed
    assert result.beta == pytest.approx(2)


def test_a_new_failure_region_between_the_rays_is_shown_before_verifying():
    g = "min(4 - x4, (x1 - 2)^2 + (x2 + 2)^2 + (x3 - 2)^2 - c)"
    result = after(normals(g, -1), normals(g, 0.01))
    assert result.provisional
    searched = next(refinements(result, unwatched))
    assert searched.provisional
    assert searched.beta == pytest.approx(math.sqrt(12) - 0.1)


def test_a_corner_is_not_followed():
    g = "max(c - x1, 3 - x2) + 0*(x3 + x4)"
    result = after(normals(g, 3), normals(g, 4))
    assert not result.first_order.followed
    assert result.beta == pytest.approx(5)


def test_another_formula_is_searched_anew():
    result = after(normals("c - x1 - x2 - x3", 6), normals("c - x1 - x2 - x3 - x4", 6))
    assert not result.first_order.followed
    assert result.beta == pytest.approx(3)


def test_an_exact_beta_stays_final():
    first, second = (check("R - S", {"R": lognormal(m, 1), "S": lognormal(3, 1)}) for m in (8, 9))
    assert not after(first, second).provisional


@pytest.mark.parametrize("method", ["auto", "form"])
def test_the_final_result_does_not_depend_on_the_edits_before_it(method):
    edited, _ = product(5, method=method)
    result = after(product(4, method=method)[0], edited)
    assert result.provisional
    *_, final = refinements(result, unwatched)
    assert as_dict(final) == as_dict(evaluate(edited))


@settings(max_examples=8, derandomize=True, deadline=None)
@given(st.sampled_from(TEMPLATES), st.integers(0, 20), st.floats(0.5, 1.6))
def test_following_agrees_with_the_whole_search_on_the_templates(template, number, factor):
    first = template.check()
    spread = [each for each in first.variables if isinstance(each.cov, float)]
    chosen = spread[number % len(spread)]
    changed = replace(chosen, cov=chosen.cov * factor)
    edited = replace(first, variables=tuple(changed if v is chosen else v for v in first.variables))
    followed, searched = (
        [c.beta for c in each_case(r)] for r in (after(first, edited), preview(edited))
    )
    assert followed == pytest.approx(searched, abs=1e-3)
