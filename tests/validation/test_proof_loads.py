"""Published proof loads, through the study 'Plan a proof load'."""

from dataclasses import replace

import pytest

from betaform import Check, Constant, Mode, Project, Step, evaluate
from betaform.progress import unwatched
from betaform.studies.kinds import evaluate_study
from betaform.studies.proof_load import ProofLoad, betas
from betaform.studies.proof_load.bound import without_resistance
from betaform.studies.proof_load.inputs import read_test
from support.existing import annual, lognormal, normal


@pytest.mark.parametrize(
    ("load", "ratio", "during", "after", "bound"),
    [
        (898, (2.9143, 0.3988), 4.36, 2.68, -3.36),
        (1921.3, (1.5195, 0.2079), 1.88, 3.37, 2.12),
        (2480.4, (1.2045, 0.1648), 0.821, 4.40, 3.77),
        (2738.1, (1.0995, 0.1504), 0.384, 4.83, 4.37),
    ],
)
def test_the_zijlweg_viaduct_in_bending(load, ratio, during, after, bound):
    """An MSc thesis of 2026: github.com/nguseyxc92/zijlweg-bayesian-reliability.

    It gives the resistance as a ratio X to the load effect in each step of the test, in kNm.
    """
    check = Check(
        name="Zijlweg",
        modes=[Mode(resistance="theta_R*X*(theta_E*G + theta_P*s*step)", load="theta_E*(G + C*Q)")],
        target_beta=4,
        constants=[Constant(name=name, value=load) for name in ("P", "step")],
        steps=[Step(name="G", formula="G_1 + G_2")],
        variables=[
            lognormal("theta_R", 1, 0.15),
            lognormal("theta_E", 1, 0.1),
            lognormal("theta_P", 1, 0.1),
            lognormal("C", 1.1, 0.1),
            normal("G_1", 183.8, 9.19),
            normal("G_2", 33, 3.3),
            annual("Q", 1301, 0.058),
            normal("s", 1, 0.02),
            normal("X", *ratio),
        ],
        correlations=(("theta_E", "theta_P", 0.699),),  # 0.7 in normal space
    )
    holds = f"{check.modes[0].resistance} > theta_E*G + theta_P*s*P"
    study = ProofLoad(name="Test", check="Zijlweg", load="P", holds=holds)
    test = read_test(study, check)
    found = (
        betas.during(test, load, unwatched),
        betas.after(test, load, unwatched)[0],
        betas.bound(without_resistance(test), "P", load, unwatched),
    )
    values = [each.value for each in found]
    assert values == pytest.approx((during, after, bound), abs=0.04)  # the thesis sampled too


SPANS = {5: (0.41, 0.071, 0.6641), 20: (3.56, 0.018, 4.1719), 100: (31.3, 0.060, 48.570)}


def span(length, beta):
    mean, cov, load_model_1 = SPANS[length]
    check = Check(
        name="Span",
        modes=[Mode(resistance="R", load="theta_Q*C*Q")],
        target_beta=beta,
        constants=[Constant(name="P", value=1), Constant(name="LM1", value=load_model_1)],
        variables=[
            lognormal("R", 1.5 * load_model_1, 0.4),
            lognormal("theta_P", 1, 0.1),
            lognormal("theta_Q", 1, 0.11),
            lognormal("C", 1, 0.1),
            annual("Q", mean, cov),
        ],
    )
    study = ProofLoad(name="Test", check="Span", load="P", holds="R >= theta_P*P*LM1")
    return study, Project(checks=(check,))


@pytest.mark.parametrize(
    ("length", "beta", "factor"),
    [
        (5, 3.4, 1.1832),
        (5, 4.0, 1.3428),
        (20, 3.4, 1.5570),
        (20, 4.0, 1.7341),
        (100, 3.4, 1.2133),
        (100, 4.0, 1.3678),
    ],
)
def test_the_load_that_the_bound_needs(length, beta, factor):
    """R. de Vries, TU Delft, 2026: github.com/reindevries/proof_load_testing. They are by FORM."""
    study, project = span(length, beta)
    bare = without_resistance(read_test(study, *project.checks))
    solved = evaluate(replace(bare, method="form", solve_for="P")).solved
    assert solved.value == pytest.approx(factor, abs=5e-4)


def test_the_study_verifies_that_load():
    """Where the traffic hardly scatters, all is nearly lognormal and FORM is exact."""
    found = evaluate_study(*span(20, 3.4)).data
    assert found["needed_load_by_bound"] == pytest.approx(1.5570, rel=0.01)
    assert found["needed_load"] < found["needed_load_by_bound"]
