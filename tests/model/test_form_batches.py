"""A large batch takes cheaper steps than a single problem, and must lose no design point by it."""

import numpy as np
import pytest

from betaform.binding.model import bind
from betaform.progress import unwatched
from betaform.reliability.form import analyse, analyse_many, search
from support.build import check, standard_normals
from support.hard_problems import SAMPLED


def batch(g, size, **values):
    return bind(check(g, standard_normals(size), dict.fromkeys(values, 1)), values).state


def test_both_design_points_of_a_parabola_are_found_in_every_row():
    """The origin's start arrives at the saddle between them. Near c = 1/6 they almost merge."""
    c = np.linspace(0.17, 1, 300)
    forms = analyse(batch("3 - x1 - c*x2^2", 2, c=c))
    found = np.array([[point.beta for point in form.points] for form in forms])
    assert pytest.approx(np.tile(np.sqrt(3 / c - 1 / (4 * c**2)), (2, 1)), abs=1e-6) == found.T


def test_a_surface_on_which_plain_steps_oscillate():
    b = np.linspace(2, 5, 300)
    forms = analyse_many(batch("b - x1 + 2*x2^2 + x3^2", 3, b=b), unwatched)
    assert [form.beta for form in forms] == pytest.approx(b, abs=1e-6)


def test_a_step_over_a_cliff_is_taken_back():
    state = bind(SAMPLED["smooth cliff"][0]).state.repeated(40)
    assert [point.beta for point in analyse(state)[0].points] == pytest.approx([3.6, 5], abs=1e-5)


@pytest.mark.parametrize(
    "g",
    [
        "2 + 2*a - x1 + b*sin(3*c*x2 + 6*d) + 0.2*x3",
        "3*a - 2 + b*x1^3 + c*x2 + d*x3^2",
        "(x1 - 4*a)^2 + (x2 - 3*b)^2/4 + (c*x3)^2 - d - 0.1",
    ],
)
def test_the_cheap_steps_lead_where_the_careful_ones_do(g, monkeypatch):
    state = batch(g, 3, **dict(zip("abcd", np.random.default_rng(0).random((4, 300)), strict=True)))
    cheap = [form.beta for form in analyse_many(state, unwatched)]
    monkeypatch.setattr(search, "_MANY_STARTS", np.inf)
    careful = [form.beta for form in analyse_many(state, unwatched)]
    assert cheap == pytest.approx(careful, abs=1e-5)
