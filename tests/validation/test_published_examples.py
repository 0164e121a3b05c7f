"""Textbook and manual examples. Where the printed figure has fewer digits, the expected value is
that of a separate FORM calculation or integration from the same inputs."""

import pytest

from betaform import evaluate, load
from betaform_resources import example_path
from support.build import check, gumbel, lognormal, normal, var


def design_point(result):
    return [variable.design_value for variable in result.variables.values()]


def test_calrel_manual_example_2():
    """Three correlated variables under Nataf's model. The manual prints β = 1.7724."""
    variables = {
        "X1": lognormal(500, 100),
        "X2": lognormal(2000, 400),
        "X3": var("uniform", 5, 0.5),
    }
    pairs = (("X1", "X2", 0.3), ("X1", "X3", 0.2), ("X2", "X3", 0.2))
    result = evaluate(check("1 - X2/(1000*X3) - (X1/(200*X3))^2", variables, correlations=pairs))
    root = result.model.state.space.root
    assert result.form.beta == pytest.approx(1.7728, abs=1e-4)
    assert design_point(result) == pytest.approx([632.0, 2320, 4.526], rel=3e-4)
    assert (root @ root)[[0, 0, 1], [1, 2, 2]] == pytest.approx([0.3041, 0.2067, 0.2067], abs=1e-4)


@pytest.mark.parametrize(
    ("normals", "rho", "beta", "point", "pf"),
    [
        (True, 0, 3.0491, [28.55, 48.31, 1379.2], None),
        (True, 0.4, 2.8629, [28.86, 46.48, 1341.2], None),
        (False, 0, 2.7422, [34.30, 48.78, 1673.0], 3.107e-3),
        (False, 0.4, 2.6644, [33.78, 47.75, 1613.3], 3.954e-3),
    ],
)
def test_the_textbook_steel_beam(normals, rho, beta, point, pf):
    strength, moment = (normal, normal) if normals else (lognormal, gumbel)
    variables = {"Y": strength(40, 5), "Z": strength(50, 2.5), "M": moment(1000, 200)}
    result = evaluate(check("Y*Z - M", variables, correlations=(("Y", "Z", rho),)))
    assert result.form.beta == pytest.approx(beta, abs=1e-4)
    assert design_point(result) == pytest.approx(point, rel=3e-4)
    assert pf is None or result.pf == pytest.approx(pf, rel=0.02)


def test_haldar_and_mahadevans_beam():
    result = evaluate(check("Y*Z - 1140", {"Y": lognormal(38, 3.8), "Z": normal(54, 2.7)}))
    assert result.form.beta == pytest.approx(5.1508, abs=1e-4)


def test_madsens_portal_frame():
    """The system's β is from 2·10⁷ plain samples."""
    result = evaluate(load(example_path("portal-frame")).checks[0])
    assert [mode.form.beta for mode in result.modes] == pytest.approx(
        [2.7118, 2.8825, 3.4375], abs=1e-4
    )
    assert result.beta == pytest.approx(2.585, abs=0.01)


@pytest.mark.parametrize(
    ("cov", "target", "z", "factors"),
    [
        (0.2, 3.8, 11.256, [1.103, 1.039, 1.278]),
        (0.2, 4.3, 12.747, [1.145, 1.040, 1.434]),
        (0.2, 4.8, 14.462, [1.192, 1.040, 1.604]),
        (0.3, 3.8, 13.367, [1.046, 1.026, 1.470]),
        (0.3, 4.3, 15.468, [1.086, 1.027, 1.681]),
        (0.3, 4.8, 17.890, [1.131, 1.027, 1.910]),
        (0.4, 3.8, 15.581, [1.017, 1.020, 1.607]),
        (0.4, 4.3, 18.295, [1.056, 1.020, 1.859]),
        (0.4, 4.8, 21.428, [1.100, 1.020, 2.132]),
    ],
)
def test_sorensen_2004_example_1(cov, target, z, factors):
    variables = {
        "R": lognormal(1, 0.15, fractile=0.05),
        "G": normal(2, 0.2),
        "Q": gumbel(3, 3 * cov, fractile=0.98),
    }
    given_as = check(
        ("z*R", "G + Q"), variables, {"z": 10}, solve_for="z", method="form", target_beta=target
    )
    solved = evaluate(given_as).solved
    assert solved.value == pytest.approx(z, abs=0.001)
    assert [v.partial_factor for v in solved.design.variables.values()] == pytest.approx(
        factors, abs=0.001
    )
