"""The study 'Plan a proof load', against quadrature."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from betaform import Condition, Constant, InputError, Mode, Project, evaluate, load
from betaform.analysis.assessment import assess_quickly
from betaform.binding.model import bind
from betaform.editing.checks import renamed, with_constant_value
from betaform.progress import unwatched
from betaform.reliability.updating.gaussians import Mixture
from betaform.studies.kinds import evaluate_study
from betaform.studies.proof_load import ProofLoad, betas
from betaform.studies.proof_load.bound import without_resistance
from betaform.studies.proof_load.inputs import left_out, read_test
from betaform.studies.proof_load.planning import at_load, planned
from betaform_resources import templates_folder
from support.existing import (
    annual,
    beta,
    existing,
    held,
    lognormal_of,
    measured,
    normal,
    proof_loads,
)

STUDY = ProofLoad(name="Plan", check="Old", load="P", holds="R >= P")


def old(observations=(), resistance="R", load=None, **more):
    variables = [normal("R", 350, 50), load or normal("S", 200, 30)]
    more = {"modes": [Mode(resistance=resistance, load="S")], "target_beta": 3.3, **more}
    return existing("", variables, observations, {"P": 250, "t": 10}, **more)


READ, TRUTH = proof_loads()["a reading"]


def run(check, **changes):
    return evaluate_study(replace(STUDY, **changes), Project(checks=(check,)))


def read(check, **changes):
    return read_test(replace(STUDY, **changes), check)


@cache
def with_a_reading():
    return run(READ, trial_loads=(250.0,))


def test_the_three_betas_honour_the_other_observations():
    data = with_a_reading().data
    for row in data["loads"]:
        truth = TRUTH(row["load"])
        found = [row[f"beta_{key}"] for key in ("during", "after", "bound")]
        assert found == pytest.approx(truth, abs=0.025)
        if row["load"] == data["needed_load"]:
            assert 3.3 <= truth[1] <= 3.36
    assert data["needed_load"] in [row["load"] for row in data["loads"]]
    assert data["needed_load_by_bound"] == pytest.approx(200 + 3.3 * 30, abs=0.3)


def test_the_figure_has_the_three_curves():
    after, during, bound, *_ = with_a_reading().figures["β against the load"](unwatched).series
    assert np.all(np.diff(during.y) < 0)
    assert bound.y == pytest.approx((bound.x - 200) / 30, abs=0.01)
    assert np.all(after.y > (after.x - 200) / 30)


@pytest.mark.parametrize("load", [100.0, 480.0])
def test_a_load_beyond_the_shared_samples_is_sampled_on_its_own(load):
    (row,) = (row for row in run(READ, trial_loads=(load,)).data["loads"] if row["load"] == load)
    during, after, _ = TRUTH(load)
    assert row["beta_during"] == pytest.approx(during, abs=0.025)
    assert load > 400 or row["beta_after"] == pytest.approx(after, abs=0.025)


def test_notes_and_other_loads_cost_no_sampling_and_reach_the_offer(monkeypatch):
    needed = run(READ).data["needed_load"]
    monkeypatch.setattr(Mixture, "draw", None)
    dated = replace(READ.observations[0], date="2026-10-06")
    noted = replace(READ, description="Old", observations=[dated])
    for check in (noted, replace(READ, identity="opened anew")):
        result = run(check, trial_loads=(281.0,))
        assert result.data["needed_load"] == needed
        (offered,) = result.offers[0].changed_checks
        assert (offered.identity, offered.description) == (check.identity, check.description)
        assert offered.observations[0] == check.observations[0]


@pytest.mark.parametrize("name", proof_loads())
def test_shared_samples_give_each_beta_at_any_load(name):
    """Years survived count during the test and after it, but not in the bound."""
    check, truth = proof_loads()[name]
    plan = planned(read(check), unwatched)
    for size in np.linspace(240, 320, 9):
        for curve, true in zip((plan.during, plan.after, plan.bound), truth(size), strict=True):
            if curve and curve.check.has_knowledge:
                assert curve.estimate(size, 0.04).beta == pytest.approx(true, abs=0.025)
    assert 3.31 <= truth(plan.solved.safe_value)[1] <= 3.335


def test_a_load_that_is_the_mean_of_a_variable_moves_that_variable():
    check = replace(old(), variables=(*old().variables, normal("F", "P", 20)))
    found = at_load(read(check, holds="R >= F"), 280.0, unwatched)
    assert found.during.value == pytest.approx(70 / np.hypot(50, 20), abs=0.02)


def test_a_row_does_not_pass_where_a_condition_fails_at_its_design_point():
    # After a test to 300, it fails where S is just over 300; after one to 275, below that.
    test = read(old(conditions=[Condition(holds="S < 295")], target_beta=2.9))
    assert [at_load(test, load, unwatched).status for load in (275.0, 300.0)] == [
        "pass",
        "unresolved",
    ]


def test_the_bound_takes_in_what_is_known_of_the_load():
    test = read(old([measured("R", 330, 60), measured("S", 260, 30, "Weighing")]))
    found = at_load(test, 300, unwatched)
    assert found.bound.value == pytest.approx((300 - 230) / (30 / np.sqrt(2)), abs=0.025)


def test_the_recorded_test_makes_the_check_pass_and_is_not_counted_twice():
    result = with_a_reading()
    load = result.data["needed_load"]
    checks = [offer.changed_checks[0] for offer in result.offers]
    (tested,) = (check for check in checks if check.constants[0].value == load)
    assert [each.name for each in tested.observations] == ["Reading", "Proof load"]
    assert evaluate(tested).status == "pass"
    again = read(tested, holds="R>=P")
    assert again.is_recorded
    assert again.untested.observations == READ.observations


def test_a_check_that_passes_needs_no_test():
    assert run(old(target_beta=2)).headline.startswith("No test is needed")


@pytest.mark.parametrize(
    ("holds", "effect"),
    [("P + 1 < R", "P + 1"), ("and(R > max(P; 1,5); R < 900)", "max ( P , 1.5 )")],
)
def test_the_bound_takes_the_side_that_was_carried(holds, effect):
    assert without_resistance(read(old(), holds=holds)).modes[0].resistance == effect


@pytest.mark.parametrize(
    ("check", "holds", "words"),
    [
        (old(), "or(R >= P, R < 10)", "does not set"),
        (old(), "1.2*R >= P", "does not set"),
        (old(resistance="R - t", time="t", target_period=5), "R - t >= P", "will not stay"),
        (old(modes=[Mode(g="R - S")]), "R >= P", "a resistance and a load"),
    ],
)
def test_there_is_no_bound_unless_the_test_proves_the_future_resistance(check, holds, words):
    assert words in without_resistance(read(check, holds=holds))


@pytest.mark.parametrize(
    ("check", "changes", "field", "words"),
    [
        (old(), {"load": ""}, "load", "Choose the constant"),
        (old(), {"holds": ""}, "holds", "what must hold"),
        (old(), {"holds": "R >= X"}, "holds", "X"),
        (old(), {"holds": "R >= 300"}, "holds", "does not depend"),
        (old(load=annual("S", 200, 0.1)), {"holds": "R >= P + S"}, "holds", "future"),
        (old(resistance="R + P/100"), {}, "load", "in the limit state"),
        (old(load=normal("S", "P", 30)), {}, "load", "in the limit state"),
        (old([held("R >= P/2")]), {}, "load", "belongs to 'Test'"),
    ],
)
def test_a_fault_is_placed(check, changes, field, words):
    with pytest.raises(InputError, match=words) as caught:
        read(check, **changes)
    assert caught.value.problems[0].field == field


def test_it_follows_a_renamed_input():
    followed = STUDY.after_check_edit(old(), renamed(old(), "P", "F"))
    assert (followed.load, followed.holds) == ("F", "R >= F")


def slab(**more):
    """Its margin is linear in normal variables, with a weight, a floor load and snow."""
    variables = [
        normal("R", 350, 30),
        normal("G", 100, 10, action="permanent"),
        normal("Q", 120, 30, action="imposed"),
        normal("S", 10, 3, action="snow"),
        normal("theta_Q", 1, 0.1, kind="model"),
    ]
    modes = [Mode(resistance="R", load="E")]
    steps = {"w": "G + theta_Q*Q + S", "E": "w"}
    return existing("", variables, steps=steps, modes=modes, target_beta=3.3, **more)


IN_PLACE = {"applied": "in-place", "in_place_of": "Q", "load_model": "theta_Q"}


def test_a_load_in_place_of_another_acts_with_the_weight_and_without_the_others():
    test = read(slab(), **IN_PLACE)
    during = betas.during(test, 200, unwatched).value
    assert during == pytest.approx((350 - 100 - 200) / np.hypot(30, 10), abs=0.02)
    assert not left_out(test)
    again = read(test.survived(200, test.given), **IN_PLACE)
    assert again.is_recorded
    assert (again.load, again.start) == ("Q_test", 200)


def test_the_load_and_its_model_factor_are_asked_for():
    with pytest.raises(InputError) as raised:
        read(slab(), applied="in-place")
    asked = [(each.field, each.missing) for each in raised.value.problems]
    assert asked == [("in_place_of", True), ("load_model", True)]


def template(name):
    return load(templates_folder() / f"{name}.betaform").checks[0]


def test_a_template_s_test_follows_from_its_sheet():
    check = replace(template("concrete/slab"), name="Old")
    test = read(check, **IN_PLACE)
    assert test.unit == check.variables_by_name()["Q"].unit
    assert not isinstance(without_resistance(test), str)
    # 12 kN/m² and the weight on 4.5 m, against 646 mm² of bars at a depth of 169 mm.
    draw = np.random.default_rng(1)

    def drawn(mean, cov):
        return lognormal_of(mean, cov).rvs(200_000, draw)

    force = 646.3 * drawn(538.9, 0.045)
    moment = drawn(1.03, 0.07) * force * (169 - force / (2000 * drawn(35.53, 0.1))) / 1e6
    weight = draw.normal(6.602, np.hypot(0.255, 0.15), 200_000)
    broken = np.mean(moment < drawn(1, 0.1) * (weight + 12) * 4.5**2 / 8)
    assert betas.during(test, 12, unwatched, True).value == pytest.approx(beta(broken), abs=0.06)


def test_a_written_test_is_told_what_it_leaves_out():
    check = template("concrete/slab")
    force = Constant(name="P", value=10, unit="kN", kind="coefficient")
    check = replace(check, name="Old", constants=(*check.constants, force))
    assert left_out(read(check, holds="theta_M*M_Rd >= P*L/4")) == ["G_sw", "G"]
    weighed = "M_Rd >= P*L/4 + (G_sw + G)*b*L^2/8"
    assert left_out(read(check, holds=weighed)) == ["theta_M", "theta_V"]
    assert left_out(read(check, holds=f"theta_M*{weighed}")) == []


@pytest.mark.parametrize("load", [330, 520])
def test_a_load_that_would_break_it_is_not_recommended(load):
    result = run(with_constant_value(old(load=normal("S", load, 30)), "P", 450))
    assert result.data["needed_load"] > 350  # the median resistance
    assert result.headline.endswith("would probably break it")
    assert "fail" in result.summary


def test_a_rule_that_beta_does_not_rest_on_leaves_a_test_to_plan():
    rule = Condition(holds="t <= 5", code_only=True)
    stuck = evaluate(old(conditions=[rule]))
    assert stuck.status == "unresolved"
    freed = stuck.diagnostics[0].fix.check
    assert evaluate(freed).status == "fail"
    assert evaluate(freed).broken_conditions
    assert run(freed).data["needed_load"] == run(old()).data["needed_load"]


def test_timber_is_tested_with_the_k_mod_of_the_test_s_duration():
    check = replace(template("timber/joist"), name="Old")
    with pytest.raises(InputError) as raised:
        read(check, **IN_PLACE)
    assert [(each.field, each.missing) for each in raised.value.problems] == [("duration", True)]
    test = read(check, **IN_PLACE, duration="short")
    # 8 kN/m² and the weight on joists of 47 by 220 mm, at 400 mm over 4.2 m.
    draw = np.random.default_rng(1)

    def drawn(mean, cov):
        return lognormal_of(mean, cov).rvs(200_000, draw)

    line = drawn(1, 0.1) * (draw.normal(0.3448, 0.0303, 200_000) + 8 * 0.4)
    factor = 0.9 * drawn(1, 0.1)
    bends = factor * drawn(33.90, 0.2) < 6 * line * 4200**2 / 8 / (47 * 220**2)
    shears = factor * drawn(5.650, 0.2) < 1.5 * line * 2100 / (0.67 * 47 * 220)
    during = betas.during(test, 8, unwatched, True).value
    assert during == pytest.approx(beta(np.mean(bends | shears)), abs=0.06)


@pytest.mark.parametrize(
    ("name", "action"), [("timber/joist", "Q"), ("timber/post", "Q"), ("concrete/column", "N_Q")]
)
def test_a_recorded_test_is_found_again_and_leaves_the_code_check_alone(name, action):
    check = replace(template(name), name="Old")
    study = {**IN_PLACE, "in_place_of": action, "duration": "short"}
    test = read(check, **study)
    recorded = test.survived(test.start, test.given)
    again = read(recorded, **study)
    assert (again.is_recorded, again.given) == (True, recorded)
    codes = [assess_quickly(bind(each), unwatched).code for each in (check, test.given)]
    assert codes[1].utilisation == pytest.approx(codes[0].utilisation)


def test_a_column_s_test_has_the_margin_of_its_own_sheet_under_the_test_load():
    check = replace(template("concrete/column"), name="Old")
    test = read(check, **{**IN_PLACE, "in_place_of": "N_Q"})
    fixed = {"N_Q": (1800, "kN"), "M_Q": (0, "kNm"), "theta_Q": (1, "")}
    keys = {"kind": "coefficient", "kind_confirmed": True}
    own = [Constant(name=n, value=v, unit=u, **keys) for n, (v, u) in fixed.items()]
    loaded = replace(
        check,
        variables=tuple(each for each in check.variables if each.name not in fixed),
        constants=(*check.constants, *own),
    )
    during = betas.during(test, 1800, unwatched, True).value
    assert during == pytest.approx(evaluate(loaded).beta, abs=0.06)
