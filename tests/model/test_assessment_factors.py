"""The study 'Assessment factors', against the method's closed forms and quadrature."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from betaform import Check, Constant, InputError, Mode, Project, Variable, evaluate, load
from betaform.editing.checks import renamed
from betaform.editing.choices import filled_by
from betaform.studies.assessment_factors import KEEP, NONE, AssessmentFactors, MaterialFactor
from betaform.studies.assessment_factors.factors import factors_at, utilisations, with_factors
from betaform.studies.assessment_factors.inputs import read_request
from betaform.studies.kinds import KINDS, evaluate_study
from betaform_resources import templates_folder
from support.existing import gumbel_of, lognormal, lognormal_of, over


def strength(name, log_std):
    cov = math.sqrt(math.expm1(log_std**2))
    given = {"characteristic": 100, "fractile": 0.05, "cov": cov}
    return Variable(name=name, kind="material", distribution="lognormal", **given)


def action(name, action, distribution, cov, **more):
    more = {"characteristic": 30, "bias": 1, **more}
    return Variable(name=name, action=action, distribution=distribution, cov=cov, **more)


def factor(name, value):
    return Constant(name=name, value=value, kind="partial-factor")


F, G = strength("f", 0.15), action("G", "permanent", "normal", 0.1)
Q = action("Q", "imposed", "gumbel", 0.2, bias=0.6, period=1)


def sheet(resistance="f/gamma", load="G + Q", variables=(F, G, Q), constants=None, **more):
    more = {"code": "en1990-6.10", "modes": [Mode(resistance=resistance, load=load)], **more}
    return Check(
        name="Old",
        variables=variables,
        constants=constants or [factor("gamma", 1.5)],
        target_beta=3.8,
        target_period=50,
        periods="convert",
        **more,
    )


def row(name="gamma", material="f", model=NONE, **more):
    return MaterialFactor(name=name, material=material, model=model, **more)


STUDY = AssessmentFactors(
    name="Factors",
    check="Old",
    target_beta=3.3,
    period=15,
    factor=(row(),),
    permanent_model=NONE,
    variable_model=NONE,
)


def run(check, **changes):
    return evaluate_study(replace(STUDY, **changes), Project(checks=(check,)))


def exact(check, **changes):
    request = read_request(replace(STUDY, **changes), Project(checks=(check,)))
    return {each.name: each.exact for each in factors_at(request, request.target)}


@pytest.mark.parametrize(
    ("beta", "expected"), [(3.8, (1.492, 1.154, 1.355)), (3.3, (1.405, 1.131, 1.317))]
)
def test_the_usual_scatters_give_about_the_eurocodes_factors(beta, expected):
    """γ_m = exp((0.8β − 1.645)·V) and γ_g = 1 + 0.7·β·V, times the further factors."""
    constants = [factor("gamma", 1.5), factor("gamma_s", 1.15)]
    check = sheet("f/gamma + f_y/gamma_s", "G", (F, strength("f_y", 0.05), G), constants)
    rows = (row(further=1.21), row("gamma_s", "f_y", further="1.025*1.05"))
    found = exact(check, target_beta=beta, factor=rows, permanent_further=1.07)
    assert [*found.values()] == pytest.approx(expected, abs=6e-4)


@settings(max_examples=20)
@given(st.floats(2.5, 4.5), st.sampled_from([1, 15, 100]), st.sampled_from([1, 50]))
def test_a_variable_action_is_taken_over_the_targets_period(beta, years, own_years):
    imposed = replace(Q, period=own_years, bias=1)
    design = gumbel_of(30, 0.2).ppf(special.ndtr(0.7 * beta) ** (own_years / years))
    found = exact(sheet(variables=(F, G, imposed)), target_beta=beta, period=years)
    assert found["gamma_Q"] == pytest.approx(max(design / 30, 1), rel=1e-5)


def test_model_factors_count_once_with_their_share_of_alpha():
    thetas = [lognormal(name, 1.05, 0.1, kind="model") for name in ("t_R", "t_E")]
    check = sheet("t_R*f/gamma", "t_E*G", (F, G, *thetas))
    found = exact(check, factor=(row(model="t_R"),), permanent_model="t_E")
    low, high = lognormal_of(1.05, 0.1).ppf(special.ndtr([-0.32 * 3.3, 0.28 * 3.3]))
    assert found["gamma"] == pytest.approx(math.exp((0.8 * 3.3 - 1.64485) * 0.15) / low, rel=1e-5)
    assert found["gamma_G"] == pytest.approx((1 + 0.07 * 3.3) * high)


def test_a_factor_that_multiplies_is_a_phi_and_none_is_better_than_one():
    check = sheet("gamma*f", constants=[replace(factor("gamma", 0.7), meant="reduces")])
    assert exact(check)["gamma"] == pytest.approx(math.exp(-(2.64 - 1.64485) * 0.15), rel=1e-5)
    assert exact(check, target_beta=1.5)["gamma"] == exact(sheet(), target_beta=1.5)["gamma"] == 1


def test_the_consequence_class_is_not_counted_twice_and_xi_follows():
    found = exact(sheet(code="en1990-6.10ab", code_values={"K_FI": 1.1}))
    assert 1.1 * found["gamma_G"] == pytest.approx(1 + 0.07 * 3.3)
    assert 1.1 * 1.12 * found["xi"] == pytest.approx(1 + 0.028 * 3.3)  # γ_G is rounded to 1.12


def test_an_action_without_scatter_keeps_the_sheets_factor():
    constants = [factor("gamma", 1.5), Constant(name="W", value=5, action="permanent")]
    result = run(sheet(load="G + W + Q", constants=constants))
    assert result.data["design_value_method"]["factors"]["gamma_G"] == 1.35
    assert "stays on W" in result.summary


def beta_at_limit(factors, strength_std):
    """Of f against G alone, for the member that just meets the code."""
    g, weights = over(stats.norm(30, 3))
    f = stats.lognorm(strength_std, scale=100 * math.exp(1.64485 * strength_std))
    size = factors["gamma_G"] * 30 * factors["gamma"] / 100
    return -special.ndtri(weights @ f.cdf(g / size))


def test_factors_that_reach_the_target_are_handed_on_as_they_are():
    result = run(sheet(load="G", variables=(F, G)))
    found = result.data["proposed"]
    assert found["factors"] == {"gamma": 1.17, "gamma_G": 1.24}
    assert found["beta_at_limit"] == pytest.approx(beta_at_limit(found["factors"], 0.15), abs=0.01)
    assert result.data["present_utilisation"] == pytest.approx(1.35 * 30 * 1.5 / 100)
    after = evaluate(result.offers[0].changed_checks[0])
    assert after.code.mode.utilisation == pytest.approx(1.24 * 30 * 1.17 / 100)
    assert (after.target_beta, after.model.settings.target_period) == (3.3, 15)


def test_outside_the_range_of_the_fixed_alphas_the_factors_are_raised():
    result = run(sheet(load="G", variables=(strength("f", 0.5), G)))
    plain, proposed = (result.data[key]["factors"] for key in ("design_value_method", "proposed"))
    assert beta_at_limit(plain, 0.5) < 3.05
    assert 3.3 <= beta_at_limit(proposed, 0.5) < 3.35
    assert result.offers[0].changed_checks[0].constants[0].value == proposed["gamma"]


def test_a_factor_that_came_with_a_grade_is_set_free_of_it():
    post = load(templates_folder() / "timber" / "post.betaform").checks[0]
    study = replace(STUDY, check=post.name, factor=(row("gamma_M", "f_c_0"),))
    request = read_request(study, Project(checks=(post,)))
    assessed = with_factors(post, factors_at(request, 3.3))
    assert filled_by(post, "gamma_M")
    assert not filled_by(assessed, "gamma_M")
    assert filled_by(assessed, "f_c_0_k")


def test_what_belongs_to_what_is_asked():
    check = sheet("t*f/gamma", variables=(F, G, Q, lognormal("t", 1, 0.1, kind="model")))
    study = KINDS["assessment-factors"].from_check(evaluate(check))
    with pytest.raises(InputError) as caught:
        evaluate_study(study, Project(checks=(check,)))
    asked = [problem.field for problem in caught.value.problems if problem.missing]
    assert asked == ["material", "model", "permanent_model", "variable_model"]
    assert exact(check, factor=(row(material=KEEP, model=""),))["gamma"] == 1.5
    assert STUDY.after_check_edit(check, renamed(check, "f", "f_c")).factor[0].material == "f_c"


@pytest.mark.parametrize(
    ("check", "changes", "words"),
    [
        (sheet(), {"factor": ()}, "Add a row for 'gamma'"),
        (sheet(), {"factor": (row(material="G"),)}, "Unknown material"),
        (sheet(), {"alpha_r": -0.8}, "from 0.05 to 1"),
        (sheet(), {"variable_further": 0.9}, "from 1 to 3"),
        (sheet(code="asce7-22"), {}, "Set B"),
        (sheet(modes=[Mode(g="f/gamma - G - Q")]), {}, "a resistance and a load"),
        (sheet(variables=(replace(F, distribution="normal", cov=0.5), G, Q)), {}, "no positive"),
        (
            replace(sheet(variables=(F, G, replace(Q, period=None))), periods=""),
            {},
            "period of 'Q'",
        ),
    ],
)
def test_what_does_not_suit_is_refused(check, changes, words):
    with pytest.raises(InputError, match=words):
        run(check, **changes)


@pytest.mark.parametrize("name", ["gamma", "gamma_Q"])  # the second is a national value's name too
@pytest.mark.parametrize("code", ["en1990-6.10", "en1990-6.10ab"])
def test_the_figure_rises_with_beta_as_each_set_of_factors_does_alone(name, code):
    check = sheet(f"f/{name}", constants=[factor(name, 1.3)], code=code)
    study = replace(STUDY, factor=(MaterialFactor(name=name, material="f", model=NONE),))
    project = Project(checks=(check,))
    figure = evaluate_study(study, project).figures["Utilisation against the target"](None)
    line, request = figure.series[0], read_request(study, project)
    assert np.all(np.diff(line.y) > 0)
    alone = [utilisations(request, factors_at(request, beta)).max() for beta in line.x]
    assert line.y == pytest.approx(alone)
