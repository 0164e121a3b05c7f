import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from betaform import Constant, InputError, Project, evaluate
from betaform.analysis.batches import analyse_rows
from betaform.editing import checks as check_edits
from betaform.progress import unwatched
from betaform.project import edits
from betaform.project.types import Combination
from betaform.studies.calibration import Calibration, FreeFactor
from betaform.studies.common.population_fields import Parameter, Structure
from betaform.studies.kinds import evaluate_study
from betaform.studies.replacement_vector import ReplacementVector
from support.build import check, gumbel, lognormal, normal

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
        combinations=(Combination(name="only", factors=(("S", "gamma"), ("T", "gamma"))),),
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


def test_a_calibration_passes_on_the_doubts_of_its_checks():
    annual = replace(TIE, target_period=50, variables=(replace(TIE.variables[0], period=1),))
    with pytest.raises(InputError, match="The periods do not match"):
        evaluate_study(STUDY, Project(checks=(annual,)))
    longer = replace(annual, target_period=0.5)
    (warning,) = evaluate_study(STUDY, Project(checks=(longer,))).warnings
    assert warning.startswith("Tie: The periods do not match")


def test_the_factors_of_a_class_give_its_point_whatever_a_helping_load_is_called():
    variables = {"W": normal(100, 20), "G": normal(50, 15, action="permanent")}
    uplift = check(("z", "W - G"), variables, {"z": 100}, solve_for="z", name="Tie")
    study = ReplacementVector(name="r", target_beta=4, structure=STUDY.structure)
    coded = evaluate_study(study, Project(checks=(uplift,))).offers[0].into_check(uplift)
    values = evaluate(coded).code.governing.values  # α is 0.8 and 0.6
    assert (values["W"], values["G"]) == pytest.approx((100 + 3.2 * 20, 50 - 2.4 * 15), rel=1e-3)


def test_a_batch_whose_correlated_variable_varies():
    variables = {"G": normal(10, 3), "Q": normal(5, "s")}
    made = check("30 - G - Q", variables, {"s": 1}, correlations=(("G", "Q", 0.5),))
    spreads = np.array([1.0, 2.0, 4.0])
    for count in (2, 3):  # as many rows as variables, and more
        own = spreads[:count]
        rows = analyse_rows(made, {"s": own}, count, None, unwatched)
        assert rows.beta == pytest.approx(15 / np.sqrt(9 + own**2 + 3 * own))


@pytest.mark.parametrize("order", ["QW", "WQ"])
def test_a_design_by_the_factors_of_one_situation_has_its_beta(order):
    loads = {
        "Q": gumbel(30, 6, action="imposed", intervals=10),
        "W": gumbel(60, 18, action="wind", intervals=50),
    }
    made = check(
        ("z*R", "Q + W"),
        {"R": lognormal(1, 0.1)} | {name: loads[name] for name in order},
        {"z": 200},
        name="Tie",
        solve_for="z",
        combine="turkstra",
        judgment_factor=1.2,
        method="form",
    )
    study = ReplacementVector(name="r", target_beta=3.8, structure=STUDY.structure)
    coded = evaluate_study(study, Project(checks=(made,))).offers[0].into_check(made)
    designed = check_edits.with_constant_value(coded, "z", evaluate(coded).code.limit)
    assert evaluate(designed).beta == pytest.approx(3.8, abs=0.005)


def test_a_batch_sees_a_divisor_change_sign():
    # g = 9/S − 1 fails above S = 9, and nearer, below S = 0.
    made = check("9/S - 1 + 0.001*T", {"S": normal("m", 1), "T": normal(0, 1)}, {"m": 3})
    means = np.array([2.0, 3.0, 6.0])
    rows = analyse_rows(made, {"m": means}, 3, None, unwatched)
    assert rows.beta == pytest.approx([2, 3, 3], abs=1e-3)


def test_optimising_where_a_spread_is_zero_in_some_situations():
    # z = γ·1 against S = N(1, 0.1) and T = N(0, t), so β = (γ − 1)/√(0.1² + t²).
    variables = {"T": normal(0, "t"), "S": normal(1, 0.1)}
    tie = check(("z", "S + T"), variables, {"z": 2, "t": 0}, solve_for="z", name="Tie")
    tie = replace(tie, factors=TIE.factors, combinations=TIE.combinations)
    varied = (Parameter(name="t", values=(0.0, 0.1)),)
    free = (FreeFactor(name="gamma", lower=1, upper=3),)
    project = Project(checks=(tie,))
    found = evaluate_study(replace(STUDY, parameter=varied, factor=free), project).data
    rates = 1 / np.hypot(0.1, [0, 0.1])
    best = 1 + 4 * rates.sum() / (rates @ rates)
    assert found["optimised"]["factors"]["gamma"] == pytest.approx(best, abs=1e-3)
    vector = ReplacementVector(name="v", target_beta=4, structure=STUDY.structure, parameter=varied)
    assert evaluate_study(vector, project).data["delta"].keys() == {"T", "S"}


def test_an_input_that_one_structure_lacks_is_said():
    other = replace(check_edits.renamed(TIE, "s", "t"), name="Other")
    study = replace(STUDY, structure=(*STUDY.structure, Structure(check="Other")))
    warnings = evaluate_study(study, Project(checks=(TIE, other))).warnings
    assert "'s' is no input of 'Other', so it does not vary there." in warnings


def test_a_changed_unit_is_said_until_the_values_are_changed():
    def in_unit(unit):
        return replace(TIE, constants=tuple(replace(c, unit=unit) for c in TIE.constants))

    def doubts(project):
        return [w for w in evaluate_study(project.studies[0], project).warnings if "read in" in w]

    project = Project(checks=(in_unit("m"),), studies=(STUDY,))
    project = edits.with_changed_item(project, in_unit("ft"))
    assert len(doubts(project)) == 1
    retyped = replace(project.studies[0], parameter=(Parameter(name="s", values=(0.3,)),))
    assert doubts(edits.with_changed_item(project, retyped)) == []


def test_a_factor_that_does_not_govern_or_reach_everywhere_is_said():
    minor = Combination(name="minor", factors=(("S", "psi"),))
    factors = (*TIE.factors, Constant(name="psi", value=0.6))
    tie = replace(TIE, factors=factors, combinations=(*TIE.combinations, minor))
    structures = (*STUDY.structure, Structure(check="Other"))
    study = replace(STUDY, structure=structures, factor=(FreeFactor(name="psi"),))
    result = evaluate_study(study, Project(checks=(tie, replace(TIE, name="Other"))))
    assert result.warnings[0].startswith("No design depends on psi near 0.6")
    assert result.summary.endswith("psi applies to 'Tie' only.")
    assert [each.name for each in result.offers[0].changed_checks] == ["Tie"]
