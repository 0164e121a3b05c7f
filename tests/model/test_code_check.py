import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from betaform import Constant, InputError, Project, as_dict, evaluate, loads
from betaform.design.code_presets import with_preset
from betaform.design.fixed_alpha import fixed_alphas
from betaform.design.wording import code_verdict
from betaform.library.targets import standard_targets
from betaform.project import edits
from betaform.project.file_format import dumps
from betaform.project.studies import (
    Calibration,
    FreeFactor,
    Parameter,
    ReplacementVector,
    Structure,
)
from betaform.project.types import Combination
from betaform.studies.kinds import evaluate_study
from support.build import check, gumbel, lognormal, normal

LOADS = {
    "G": normal(10, 1, action="permanent"),
    "Q": normal(4, 1, action="imposed"),
    "S": normal(3, 1, action="snow"),
    "W": normal(2, 1, action="wind"),
}


def coded(preset, load="G + Q + S + W", resistance="z", loads=LOADS, **factors):
    given_as = check((resistance, load), loads, {"z": 30}, method="form", solve_for="z")
    given_as = with_preset(evaluate(given_as), preset)
    for name, value in factors.items():
        given_as = edits.with_constant_value(given_as, name, value)
    return evaluate(given_as)


def design_loads(result):
    return {each.name: 30 * float(each.utilisation) for each in result.code.combinations}


def test_en_1990_equation_6_10():
    result = coded("EN 1990, 6.10")
    expected = {
        "6.10, Q leads": 13.5 + 1.5 * (4 + 0.5 * 3 + 0.6 * 2),
        "6.10, S leads": 13.5 + 1.5 * (0.7 * 4 + 3 + 0.6 * 2),
        "6.10, W leads": 13.5 + 1.5 * (0.7 * 4 + 0.5 * 3 + 2),
    }
    assert design_loads(result) == pytest.approx(expected)
    assert code_verdict(result) == "Code met: utilisation 0.80 in 6.10, S leads"
    assert as_dict(result)["code"]["limit"] == pytest.approx(24)
    assert coded("EN 1990, 6.10", K_FI=1.1).code.limit == pytest.approx(26.4)


def test_en_1990_equations_6_10a_and_b():
    found = design_loads(coded("EN 1990, 6.10a and 6.10b"))
    assert found["6.10a"] == pytest.approx(13.5 + 1.5 * (2.8 + 1.5 + 1.2))
    assert found["6.10b, S leads"] == pytest.approx(0.85 * 13.5 + 10.5)
    assert design_loads(coded("EN 1990, 6.10b and permanent loads alone"))[
        "6.10a"
    ] == pytest.approx(13.5)


def test_favourable_loads_take_their_own_factor_and_no_k_fi():
    result = coded("EN 1990, 6.10", load="10*W", resistance="z + G + Q + S", K_FI=1.1)
    assert as_dict(result)["code"]["combinations"]["6.10, W leads"][
        "design_values"
    ] == pytest.approx({"G": 10, "Q": 0, "S": 0, "W": 3.3})
    assert result.code.limit == pytest.approx(23)


def test_a_helping_load_without_a_factor_of_its_own_is_still_relieved():
    made = coded("EN 1990, 6.10", load="10*W", resistance="z + G + Q + S").model.check
    bare = tuple(replace(c, factors=(("W", 1.5),)) for c in made.combinations[:1])
    result = evaluate(replace(made, combinations=bare))
    values = next(iter(as_dict(result)["code"]["combinations"].values()))["design_values"]
    assert values == pytest.approx({"G": 10, "Q": 0, "S": 0, "W": 3})


def test_asce_7():
    assert design_loads(coded("ASCE 7-16")) == pytest.approx(
        {
            "1: 1.4D": 14,
            "2: 1.2D + 1.6L + 0.5S": 12 + 6.4 + 1.5,
            "3: 1.2D + 1.6S + L": 12 + 4.8 + 4,
            "3: 1.2D + 1.6S + 0.5W": 12 + 4.8 + 1,
            "4: 1.2D + W + L + 0.5S": 12 + 2 + 4 + 1.5,
            "5: 0.9D + W": 11,
        }
    )
    newer = design_loads(coded("ASCE 7-22"))
    assert (newer["2: 1.2D + 1.6L + 0.3S"], newer["3: 1.2D + S + L"]) == pytest.approx((19.3, 19))


def test_a_factor_divides_a_resistance():
    strength = {"f": lognormal(None, None, characteristic=2, fractile=0.05, cov=0.1)}
    result = coded("EN 1990, 6.10", resistance="z*f", loads=LOADS | strength, gamma_f=1.25)
    assert result.code.limit == pytest.approx(24 / 1.6)


def test_a_code_format_is_saved_and_follows_renaming():
    given_as = coded("EN 1990, 6.10").model.check
    renamed = edits.renamed(edits.renamed(given_as, "Q", "live"), "gamma_Q", "gQ")
    assert loads(dumps(Project(checks=(renamed,)))).checks[0] == renamed
    assert evaluate(renamed).code.limit == pytest.approx(24)


def test_a_bad_factor_is_placed():
    bad = replace(
        coded("EN 1990, 6.10").model.check,
        combinations=(Combination(name="a", factors=(("G", "gama_G"),)),),
    )
    with pytest.raises(InputError, match=r"combination 1, G.*Did you mean 'gamma_G'"):
        evaluate(bad)


@pytest.mark.parametrize(("rule", "intervals"), [("turkstra", 50), ("ferry-borges", 10)])
def test_a_companion_is_the_maximum_over_a_shorter_period(rule, intervals):
    variables = {
        "Q": gumbel(5, 1, action="imposed", intervals=10),
        "W": gumbel(4, 1, action="wind", intervals=50),
    }
    result = evaluate(check("14 - Q - W", variables, combine=rule))
    q_leads, w_leads = result.cases
    scale = math.sqrt(6) / math.pi
    assert q_leads.variables["W"].mean == pytest.approx(4 - scale * math.log(intervals))
    assert w_leads.variables["Q"].mean == pytest.approx(5 - scale * math.log(10))
    assert result.beta == min(q_leads.beta, w_leads.beta)


@pytest.mark.parametrize(
    ("family", "values"),
    [
        (normal, (0.3920, 1.2128, 1.5320)),
        (lognormal, (0.5371, 1.2106, 1.6606)),
        (gumbel, (0.6125, 1.2006, 1.7744)),
    ],
)
def test_design_values_from_fixed_alphas(family, values):
    variables = {name: family(1, 0.2) for name in ("R", "G", "Q")}
    found = fixed_alphas(evaluate(check("5*R - 0.5*G - Q", variables, method="form")))
    assert [alpha for alpha, _ in found.values()] == pytest.approx([0.8, -0.28, -0.7])
    assert [value for _, value in found.values()] == pytest.approx(values, abs=1e-4)


def test_fixed_alphas_outside_their_range():
    found = fixed_alphas(
        evaluate(check("R - S", {"R": normal(50, 1), "S": normal(10, 9)}, method="form"))
    )
    assert [alpha for alpha, _ in found.values()] == [0.4, -1.0]


# z = γ·(1 + 2·s) by the code, against S = N(1, s), so β = (z − 1)/s.
TIE = replace(
    check(
        ("z", "S"),
        {"S": normal(1, "s", fractile=stats.norm.cdf(2))},
        {"z": 2, "s": 0.2},
        solve_for="z",
        name="Tie",
    ),
    factors=(Constant(name="gamma", value=1.3),),
    combinations=(Combination(name="only", factors=(("S", "gamma"),)),),
)
SPREADS, WEIGHTS = np.array([0.1, 0.2, 0.4]), np.array([0.2, 0.5, 0.3])
STUDY = Calibration(
    name="c",
    target_beta=4,
    structure=(Structure(check="Tie"),),
    parameter=(Parameter(name="s", values=tuple(SPREADS), weights=tuple(WEIGHTS)),),
)


def betas(gamma):
    return (gamma * (1 + 2 * SPREADS) - 1) / SPREADS


def calibrated(**changes):
    return evaluate_study(replace(STUDY, **changes), Project(checks=(TIE,)))


def test_the_statistics_of_a_weighted_population():
    found, beta = calibrated().data, betas(1.3)
    assert found["beta_mean"] == pytest.approx(WEIGHTS @ beta)
    assert found["beta_class"] == pytest.approx(stats.norm.isf(WEIGHTS @ stats.norm.sf(beta)))
    assert found["beta_optimal"] == pytest.approx(
        math.sqrt(2 * math.log(WEIGHTS @ np.exp(beta**2 / 2)))
    )


@pytest.mark.parametrize(
    ("penalty", "miss"),
    [("squared", lambda b: b - 4), ("ditlevsen", lambda b: np.expm1((b**2 - 16) / 2))],
)
def test_the_optimum_of_each_penalty(penalty, miss):
    best = optimize.minimize_scalar(
        lambda g: WEIGHTS @ miss(betas(g)) ** 2, bounds=(1, 1.4), options={"xatol": 1e-8}
    )
    found = calibrated(penalty=penalty, factor=(FreeFactor(name="gamma"),)).data
    assert found["optimised"]["factors"]["gamma"] == pytest.approx(best.x, abs=1e-3)


def test_a_floor_and_a_bound():
    floored = calibrated(beta_floor=3.9, factor=(FreeFactor(name="gamma"),))
    assert floored.data["optimised"]["factors"]["gamma"] == pytest.approx(
        (1 + 3.9 * 0.4) / 1.8, abs=1e-3
    )
    assert floored.data["rounded"]["factors"]["gamma"] == 1.45  # 1.40 is nearer, but too low
    assert not floored.warnings
    bounded = calibrated(factor=(FreeFactor(name="gamma", upper=1.1),))
    assert bounded.warnings == ("gamma ends at its bound, 1.1.",)


def test_spot_checks_say_where_form_misleads_a_calibration():
    assert not calibrated().warnings
    same = TIE.variables[0]
    twice = replace(
        TIE,
        modes=(replace(TIE.modes[0], load="max(S, T)"),),
        variables=(same, replace(same, name="T")),
    )
    result = evaluate_study(STUDY, Project(checks=(twice,)))
    form = np.sort(betas(1.3))
    found = result.data["spot_checks"]
    assert [spot["form_beta"] for spot in found] == pytest.approx(form)
    exact = stats.norm.isf(1 - stats.norm.cdf(form) ** 2)
    assert [spot["beta"] for spot in found] == pytest.approx(exact, abs=0.01)
    assert "off in 3 of 3 verified situations: for no. 3 it gives 3.35" in result.warnings[0]


def test_a_situation_that_fails_is_counted_and_shown():
    result = calibrated(parameter=(Parameter(name="s", values=(0.1, -0.2, 0.2, 0.4, 0)),))
    assert (result.data["count"], result.data["failed"]) == (5, 2)
    assert result.data["beta_mean"] == pytest.approx(betas(1.3).mean())
    assert "2 of 5 situations" in result.warnings[0]
    assert "negative" in result.tables["Lowest β"].rows[0][-1]


def test_a_picked_situation_is_a_check_at_the_limit_of_the_code():
    result = evaluate(calibrated().picked(2))
    assert result.beta == pytest.approx(betas(1.3)[2])
    assert float(result.code.governing.utilisation) == pytest.approx(1)


def test_random_draws_repeat_and_too_many_situations_are_refused():
    drawn = {
        "parameter": (Parameter(name="s", vary="lognormal", values=(0.2, 0.02)),),
        "draws": 400,
    }
    assert calibrated(**drawn).data["beta_mean"] == pytest.approx(2.6 + 0.3 * 1.01 / 0.2, abs=0.03)
    assert calibrated(**drawn, seed=2).data["beta_mean"] != calibrated(**drawn).data["beta_mean"]
    grids = tuple(
        Parameter(name=name, vary="grid", values=(1, 2, 1001)) for name in ("s", "S.mean")
    )
    with pytest.raises(InputError, match="limit is 1,000,000"):
        calibrated(parameter=grids)


def test_a_moved_point_changes_every_beta_and_factor():
    planes = check(
        "z - a*x - y",
        {"x": normal(5, 1), "y": normal(10, 1)},
        {"z": 30, "a": 1},
        solve_for="z",
        name="P",
    )
    study = ReplacementVector(
        name="r",
        target_beta=3,
        structure=(Structure(check="P"),),
        parameter=(Parameter(name="a", values=(0.75, 4 / 3)),),
    )
    project = Project(checks=(planes,))
    best = evaluate_study(study, project)
    assert list(best.data["delta"].values()) == pytest.approx([1.4 / 1.96] * 2, abs=1e-4)
    moved = evaluate_study(best.dragged(1, 4), project).data
    assert (moved["beta_min"], moved["beta_max"]) == pytest.approx((0.8 + 2.4, 0.6 + 3.2), abs=1e-4)
    assert moved["factors"] == pytest.approx({"x": 1.2, "y": 1.4})


@pytest.mark.parametrize(
    ("preset", "factor"), [("EN 1990, 6.10", "gamma_R"), ("ASCE 7-22", "phi_R")]
)
def test_a_preset_gives_no_verdict_until_the_material_has_its_factor(preset, factor):
    plain = check(("R", "G"), {"R": lognormal(30, 3), "G": normal(10, 1)}, method="form")
    with pytest.raises(InputError) as caught:
        evaluate(with_preset(evaluate(plain), preset))
    assert [(each.constant, each.missing) for each in caught.value.problems] == [(factor, True)]


def test_k_fi_is_held_against_the_class_of_the_target():
    rc3 = next(each for each in standard_targets() if each.name.startswith("RC3"))
    given_as = rc3.applied_to(coded("EN 1990, 6.10").model.check)
    assert any("for RC3, with 1.1" in warning for warning in evaluate(given_as).warnings)
    mended = edits.with_constant_value(given_as, "K_FI", 1.1)
    assert not any("K_FI" in warning for warning in evaluate(mended).warnings)
