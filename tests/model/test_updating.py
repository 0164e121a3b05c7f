"""β given observations, against closed forms and quadrature."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from betaform import InputError, Mode, Variable, as_dict, evaluate
from betaform.analysis.assessment import verified
from betaform.evaluation import final_result, preview
from betaform.plots.densities import sides_figure
from betaform.present.observation_tables import before_and_after
from betaform.present.tables import modes_table
from betaform.progress import unwatched
from betaform.wording import basis, both_verdicts
from support.existing import (
    annual,
    beta,
    existing,
    gauges,
    gumbel_of,
    held,
    lognormal,
    lognormal_of,
    measured,
    normal,
    over,
    problems,
    proof_load,
    survived,
    years_survived,
)

R_AND_S = [normal("R", 350, 35), normal("S", 200, 40)]


def updated(check):
    return verified(preview(check), unwatched)


def codes(result):
    return {each.code: each for each in result.diagnostics}


@pytest.mark.parametrize("name", problems())
def test_the_updated_beta_is_verified(name):
    check, truth = problems()[name]
    result = updated(check)
    assert result.beta == pytest.approx(truth, abs=0.02)
    assert basis(result).startswith("verified")


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.floats(250, 450), st.floats(0.01, 30))
def test_a_reading_gives_the_conjugate_normal(reading, error):
    variance = 1 / (35**-2 + error**-2)
    mean = variance * (350 / 35**2 + reading / error**2)
    result = updated(existing("R - S", R_AND_S, [measured("R", reading, error)]))
    spread = math.sqrt(variance + 40**2)
    assert result.beta == pytest.approx((mean - 200) / spread, abs=0.02)
    after = result.updating.variables["R"]
    assert after.mean == pytest.approx(mean, abs=0.04 * math.sqrt(variance))
    assert after.std == pytest.approx(math.sqrt(variance), rel=0.03)
    # α and the design point are FORM's, for the updated variables.
    assert result.variables["R"].alpha == pytest.approx(math.sqrt(variance) / spread, abs=0.03)
    design_value = mean - variance / spread * result.beta
    assert result.variables["S"].design_value == pytest.approx(design_value, abs=2)


def test_the_result_shows_what_a_proof_load_did():
    result = evaluate(proof_load()[0])
    data, after = as_dict(result), stats.truncnorm(-20 / 35, np.inf, 350, 35)
    assert data["prior"]["beta"] == pytest.approx(150 / math.hypot(35, 40), abs=1e-3)
    assert data["observations"]["Test"]["probability"] == pytest.approx(0.7161, abs=0.008)
    moments = {"mean": after.mean(), "std": after.std()}
    assert data["variables"]["R"]["updated"] == pytest.approx(moments, abs=0.5)
    assert data["variables"]["S"]["updated"] == {"mean": 200, "std": 40}
    assert (data["form"]["beta"], data["second_moment_beta"]) == (None, None)
    own = result.updating.variables["R"]
    assert own.x[0] >= 330
    assert own.density[1:-1] == pytest.approx(after.pdf(own.x[1:-1]), abs=0.001)
    assert own.tails == pytest.approx(after.ppf([0.001, 0.999]), rel=0.02)
    boundary = result.updating.observations[0].observed.boundary
    assert boundary(np.array([[-20 / 35, 3.0], [0.0, 0.0]])) == pytest.approx([0, 20])


def test_the_probability_of_a_rare_survival_is_accurate_and_asked_about():
    result = evaluate(proof_load(500.0, 370.0)[0])
    chance = result.updating.observations[0].probability
    assert chance == pytest.approx(stats.norm.sf(150 / 35), rel=0.05)
    assert codes(result)["improbable-observation"].place.observation == 0


def test_an_unlikely_survival_is_warned_of():
    result = evaluate(proof_load(465.0, 370.0)[0])  # 5 in 10,000 survive it
    assert codes(result)["unlikely-observation"].place.observation == 0


def test_readings_that_contradict_each_other_are_named():
    readings = [measured("R", 330, 2, "First"), measured("R", 370, 2, "Second")]
    assert "'Second' does not agree" in " ".join(
        evaluate(existing("R - S", R_AND_S, readings)).warnings
    )


def test_the_value_between_keystrokes_is_rough_and_no_pass():
    check, truth = proof_load()
    quick = preview(check)
    assert quick.beta == pytest.approx(truth, abs=0.4)
    assert quick.status == "unresolved"
    assert "rough" in basis(quick)
    assert "rough" in both_verdicts(quick)


def test_the_verdict_names_the_measure_and_the_period():
    assert "(updated, cumulative, next 15 years)" in both_verdicts(updated(years_survived()[0]))


@pytest.mark.parametrize(
    ("observations", "words"),
    [
        ([held("R > 0", "Fine"), held("R^2 < -1", "Absurd")], "'Absurd' cannot hold:"),
        (
            [held("R > 400", "High"), held("R < 300", "Low")],
            "'Low' cannot hold together with 'High'",
        ),
        ([held("R == 350", "Exact")], "'Exact' cannot hold"),
    ],
)
def test_an_impossible_observation_is_refused_by_name(observations, words):
    with pytest.raises(InputError, match=words):
        evaluate(existing("R - S", R_AND_S, observations))


def test_a_failure_that_the_test_rules_out_passes_with_a_limit():
    variables = [normal("R", 350, 35)]
    result = evaluate(existing("R - 300", variables, [held("R > 330")], target_beta=3.8))
    assert (result.beta, result.status) == (None, "pass")


def test_failure_that_no_search_can_approach_is_unresolved():
    g = "if(abs(R - S - 0.123) < 1e-9, -1, 1)"
    assert updated(existing(g, R_AND_S, [held("R > 330")], target_beta=3.8)).status == "unresolved"


def test_a_known_failure_fails():
    result = updated(existing("R - 340", [normal("R", 350, 35)], [held("R < 330")]))
    assert result.status == "fail"


def test_monte_carlo_draws_from_the_prior():
    check, truth = proof_load(mean_load=280.0)
    result = updated(replace(check, method="monte-carlo"))
    assert (result.method, result.beta) == ("monte-carlo", pytest.approx(truth, abs=0.02))


def test_monte_carlo_does_not_pass_a_sharp_reading_on_a_few_samples():
    check = existing("R - S", R_AND_S, [measured("R", 290, 1e-3)], method="monte-carlo")
    assert updated(replace(check, target_beta=2.5, max_samples=50_000)).status == "unresolved"


def test_a_correlated_variable_learns_too():
    variables = [*R_AND_S, normal("E", 30, 3), normal("Other", 5, 1)]
    links = (("E", "R", 0.6), ("E", "Other", 0.5))
    result = updated(existing("R - S", variables, [measured("E", 27, 1e-3)], correlations=links))
    assert result.beta == pytest.approx((150 - 21) / math.hypot(28, 40), abs=0.02)
    assert result.updating.variables["Other"].mean == pytest.approx(4.5, abs=0.03)


def test_each_mode_of_a_system_and_each_own_target_is_updated():
    modes = [
        Mode(name="Tested", g="R - S"),
        Mode(name="Other", g="T - S"),
        Mode(name="Apart", g="R - 1.2*S", target_beta=2.0),
    ]
    check = existing("", [*R_AND_S, normal("T", 380, 30)], [held("R >= 330")], modes=modes)
    found = as_dict(evaluate(check))["modes"]
    r = stats.truncnorm(-20 / 35, np.inf, 350, 35)
    apart = integrate.quad(lambda x: r.pdf(x) * stats.norm.sf(x / 1.2, 200, 40), 330, 700)[0]
    expected = {"Tested": proof_load()[1], "Other": 3.6, "Apart": beta(apart)}
    assert {name: mode["beta"] for name, mode in found.items()} == pytest.approx(expected, abs=0.02)
    assert found["Apart"]["prior"]["beta"] == pytest.approx(110 / math.hypot(35, 48), abs=0.01)


def test_the_variables_that_were_integrated_out_are_updated_too():
    result = updated(gauges(4)[0])
    x, weights = over(stats.norm())
    weights = weights * (stats.norm.cdf(x - 1) * stats.norm.cdf(1.5 - x)) ** 2
    means = {"e0": -stats.norm.pdf(1.5 - x) / stats.norm.cdf(1.5 - x), "X": x}
    means["e1"] = stats.norm.pdf(x - 1) / stats.norm.cdf(x - 1)
    assert result.updating.probability == pytest.approx(weights.sum(), rel=0.03)
    for name, given_x in means.items():
        expected = weights @ given_x / weights.sum()
        assert result.updating.variables[name].mean == pytest.approx(expected, abs=0.02)
    assert result.variables["X"].design_value + result.variables["e1"].design_value > 1


def test_many_inspections_that_only_a_rare_value_can_explain():
    sizes = [Variable(name=f"d{i}", distribution="uniform", lower=0, upper=1) for i in range(3)]
    seen = [held(f"X < d{i}", f"Inspection {i}") for i in range(3)]
    result = updated(existing("X - S", [normal("X", 6, 1), normal("S", -2, 1), *sizes], seen))
    x = np.linspace(-3, 1, 4001)
    weights = stats.norm.pdf(x, 6) * np.minimum(1 - x, 1) ** 3
    pf = weights @ stats.norm.sf(x, -2) / weights.sum()
    assert result.beta == pytest.approx(beta(pf), abs=0.03)


def test_each_mode_names_its_own_period():
    modes = [
        Mode(name="Strength", g="R - Q"),
        Mode(name="Cracking", g="R - 1.5*Q", target_beta=1.5, target_period=1),
    ]
    table = modes_table(preview(replace(years_survived()[0], modes=modes)))
    assert {row[0]: row[3] for row in table.rows} == {
        "Strength": "updated, cumulative, next 15 years",
        "Cracking": "updated, annual, next year",
    }


def test_a_beta_that_sampling_did_not_settle_is_given_as_its_interval():
    (line,) = before_and_after(evaluate(replace(years_survived()[0], max_samples=1000)))
    assert line.count("between") == 2


def test_each_leading_load_is_updated():
    loads = [annual(n, mean, 0.2, period=None, intervals=50) for n, mean in (("Q", 60), ("W", 50))]
    check = existing("R - Q - W", [normal("R", 150, 30), *loads], combine="turkstra")
    known = replace(check, variables=(normal("R", 170, 0.5), *loads))
    result = evaluate(replace(check, observations=(measured("R", 170, 0.5),)))
    expected = [case.beta for case in evaluate(known).cases]
    assert [case.beta for case in result.cases] == pytest.approx(expected, abs=0.03)
    assert result.updating.prior.beta == pytest.approx(evaluate(check).beta, abs=0.02)


def test_a_long_maximum_is_brought_to_one_year():
    check, truth = years_survived()
    annual_load = gumbel_of(35, 0.15)
    mean = annual_load.mean() + annual_load.args[1] * math.log(50)
    long = annual("Q", mean, annual_load.std() / mean, period=50)
    check = replace(
        check, variables=(check.variables[0], long), observations=[survived(50, Q=mean)]
    )
    assert updated(check).beta == pytest.approx(truth, abs=0.02)


def test_the_judgment_factor_was_not_carried():
    check, _ = years_survived(past=35.0, future=35.0)
    check = replace(check, modes=(Mode(resistance="R", load="Q"),), judgment_factor=1.2)
    assert updated(check).beta == pytest.approx(years_survived(future=42.0)[1], abs=0.02)


def test_a_constant_action_had_its_past_value():
    load = replace(existing("", [], constants={"Q": 340}).constants[0], action="imposed")
    check = existing("R - Q", R_AND_S[:1], [survived(10, Q=330)], [load], target_period=1)
    r = stats.norm(350, 35)
    assert updated(check).beta == pytest.approx(beta(1 - r.sf(340) / r.sf(330)), abs=0.02)


def test_two_periods_had_different_loads():
    r, weights = over(lognormal_of(90, 0.2))
    logs = 20 * gumbel_of(50, 0.15).logcdf(r) + 10 * gumbel_of(30, 0.15).logcdf(r)
    weights = weights * np.exp(logs)
    pf = weights @ gumbel_of(45, 0.15).sf(r) / weights.sum()
    periods = [survived(20, "Store", at=20, Q=50), survived(10, "Office", Q=30)]
    variables = [lognormal("R", 90, 0.2), annual("Q", 45, 0.15)]
    check = existing("R - Q", variables, periods, {"t": 30}, time="t", target_period=1)
    assert updated(check).beta == pytest.approx(beta(pf), abs=0.02)


def test_a_reading_is_of_the_age_at_which_it_was_made():
    reading = measured("loss", 2.0, 0.2, at=20)
    check = existing(
        "5 - loss", [normal("r", 0.08, 0.02)], [reading], {"t": 30}, {"loss": "r*t"},
        time="t", target_period=10,
    )  # fmt: skip
    variance = 1 / (0.02**-2 + 0.01**-2)
    mean = variance * (0.08 / 0.02**2 + 0.1 / 0.01**2)
    assert updated(check).beta == pytest.approx((5 / 40 - mean) / math.sqrt(variance), abs=0.02)


def test_long_work_reports_often_and_can_be_cancelled():
    calls = []

    def progress(share):
        calls.append(share)
        if len(calls) > 100:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        final_result(years_survived()[0], progress)


@pytest.mark.parametrize("seed", range(4))
def test_a_role_does_not_go_by_the_noise_in_a_small_alpha(seed):
    variables = [normal("R", 350, 35), normal("S", 200, 40), normal("extra", 10, 0.001)]
    check = existing("R + extra - S", variables, [held("R >= 300")], seed=seed)
    assert evaluate(check).variables["extra"].role == "resistance"


def test_the_densities_are_those_of_the_mode_that_governs():
    variables = [normal("R", 350, 35), normal("V", 9000, 100), normal("S", 200, 40)]
    modes = [Mode(name="Shear", resistance="V", load="S"), Mode(name="B", resistance="R", load="S")]
    result = evaluate(existing("", variables, [held("R >= 300")], modes=modes))
    assert max(each.x.max() for each in sides_figure(result).series) < 1000
