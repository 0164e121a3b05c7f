"""Plots, schedules, hand-overs and calibration, on calculation sheets."""

from dataclasses import replace

import numpy as np
import pytest

from betaform import InputError, Project, Variable, evaluate
from betaform.analysis.batches import settable_inputs, with_overrides
from betaform.analysis.code_check import code_check
from betaform.analysis.code_point import code_point
from betaform.analysis.second_moment import second_moment_beta
from betaform.binding.model import bind
from betaform.evaluation import preview
from betaform.plots import planes, sweep, uspace
from betaform.plots.densities import sides_figure
from betaform.progress import unwatched
from betaform.studies.calibration import Alternative, FreeFactor
from betaform.studies.common import handover
from betaform.studies.kinds import KINDS, evaluate_study, first_result
from betaform.studies.schedule import Schedule, ScheduleColumn
from betaform.studies.test_data import MeasuredData
from support.roof import roof
from support.sheets import factor, fixed, material, permanent, sheet, slab, variable

ROOF = roof(method="form")


def tie(*more, modes=("A*f/gamma_M", "G + Q"), **keys):
    inputs = (fixed("A", 4), factor("gamma_M", 1.25), material("f", 100), permanent("G", 100))
    keys = {"method": "form", **keys}
    return sheet(modes, *inputs, *(more or [variable("Q", 80)]), **keys)


def offer(result, start):
    return next(each for each in result.offers if each.label.startswith(start))


@pytest.mark.parametrize("key", ["k_mod.short", "P", "gamma_Q", "gamma_G", "W1.psi0", "gamma_M"])
def test_an_input_that_is_written_in_acts_as_its_override(key):
    assert key in settable_inputs(ROOF)
    value = 1.05 if key == "gamma_M" else 0.95
    written = preview(with_overrides(ROOF, {key: value}))
    used = [each.utilisation for each in written.code.combinations]
    overridden, plain = (code_check(bind(ROOF, own)) for own in ({key: np.array(value)}, {}))
    assert used == [each.utilisation for each in overridden.combinations]
    assert used != [each.utilisation for each in plain.combinations]


class TestPlots:
    def test_the_codes_point_has_the_design_strength_and_the_factored_loads(self):
        result = preview(tie())
        values = result.model.state.space.physical(code_point(result))
        assert values == pytest.approx({"f": 80, "G": 135, "Q": 120})

    def test_each_factor_goes_to_its_own_material(self):
        result = preview(replace(slab(), modes=slab().modes[:1]))
        values = result.model.state.space.physical(code_point(result))
        assert (values["f_ck"], values["f_yk"]) == pytest.approx((25 / 1.5, 500 / 1.15))

    def test_a_factor_outside_a_root_goes_to_the_model_factor(self):
        check = tie(modes=("theta*A*sqrt(f*100[kN])/gamma_M", "G + Q"))
        theta = Variable(name="theta", kind="model", distribution="lognormal", mean=1.1, cov=0.1)
        result = preview(replace(check, variables=(*check.variables, theta)))
        values = result.model.state.space.physical(code_point(result))
        assert values == pytest.approx({"f": 100, "theta": 0.8, "G": 135, "Q": 120})

    @pytest.mark.parametrize(
        "check", [tie(modes=("A*sqrt(f*100[kN])/gamma_M", "G + Q")), ROOF], ids=["root", "fixed"]
    )
    def test_no_point_is_shown_where_none_has_the_codes_margin(self, check):
        result = preview(check)
        figure = uspace.uspace_figure(result, planes.plane_for(result, "sides"), (-5, 5), (-5, 5))
        assert not [each for each in figure.series if "code" in each.label]
        assert "no one point" in figure.caption

    def test_r_and_s_are_those_of_the_weakest_situation(self):
        result = preview(ROOF)
        assert min(result.situations, key=lambda s: s.form_beta).situation.duration == "medium"
        assert "Situation: Q1 + Q2, medium-term" in sides_figure(result).caption
        assert result.variables["W2"].design_value == 0

    @pytest.mark.parametrize(("part", "key"), [(None, "k_mod.short"), (1, "limit")])
    def test_a_sweep_is_of_the_part_in_view(self, part, key):
        model = preview(ROOF).of_part(part).model
        assert not {"gamma_M", "k_mod"} & sweep.sweep_inputs(model).keys()
        values, found = sweep.sweep(model, key, sweep.usual_span(model, key), unwatched)
        alone = preview(with_overrides(ROOF, {key: values[5]})).of_part(part)
        assert found[5].beta == pytest.approx(alone.beta, abs=1e-4)

    def test_a_sweep_has_a_gap_where_a_condition_fails(self):
        values, found = sweep.sweep(bind(tie(conditions=["A >= 3"])), "A", (2, 6), unwatched)
        assert [first.beta is None for first in found] == list(values < 3)


@pytest.mark.parametrize("correlations", [(), (("Q1", "G", 0.3),)])
@pytest.mark.parametrize("name", ["Q1", "Q2", "G"])
def test_sensitivities_of_groups_and_converted_loads(name, correlations):
    parts = [variable(n, xk, group="floor", period=5) for n, xk in (("Q1", 50), ("Q2", 30))]
    check = tie(*parts, modes=("A*f/gamma_M", "G + Q1 + Q2"), correlations=correlations)
    cov = check.variables_by_name()[name].cov
    low, high = (preview(with_overrides(check, {f"{name}.cov": cov + d})) for d in (-2e-3, 2e-3))
    slope = evaluate(check).variables[name].sensitivity.cov
    assert slope == pytest.approx((high.beta - low.beta) / 4e-3, rel=5e-3)


def test_a_groups_spreads_add_in_the_second_moment_index():
    parts = [variable(name, 40, group="floor") for name in ("Q1", "Q2")]
    split = bind(tie(*parts, modes=("A*f/gamma_M", "G + Q1 + Q2")))
    assert second_moment_beta(split) == pytest.approx(second_moment_beta(bind(tie())))


def verdicts(check, **columns):
    """The provisional and the final table, each as columns by their titles."""
    own = (ScheduleColumn(name=name.replace("__", "."), cells=c) for name, c in columns.items())
    study = Schedule(name="Members", check=check.name, column=tuple(own))
    first = first_result(study, Project(checks=(check,)), unwatched)
    *_, last = first.refinements(unwatched)
    tables = (result.tables["Members"] for result in (first, last))
    return [{c.title: [row[i] for row in t.rows] for i, c in enumerate(t.columns)} for t in tables]


class TestSchedules:
    def agreed(self, check, **columns):
        first, last = verdicts(check, **columns)
        assert [word.replace("?", "") for word in first["Verdict"]] == last["Verdict"]
        assert (first["Code"], first["Utilisation"]) == (last["Code"], last["Utilisation"])
        return last

    def test_own_targets_constant_actions_and_durations(self):
        columns = {"limit": (12.0, 4.5, 20.0), "P": (5.0, 5.0, 80.0), "k_mod__short": (0.9,) * 3}
        found = self.agreed(ROOF, **columns)
        assert found["Verdict"] == ["PASS", "FAIL", "PASS, code not met"]
        assert float(found["β, Stretch"][1]) < 1.5 < 3.8 < float(found["β"][1])
        assert found["Utilisation"][2] == f"{1.35 * 100 / (0.6 * 12 * 24 / 1.3):.2f}"

    def test_a_condition_leaves_the_true_utilisation(self):
        found = self.agreed(tie(conditions=["A <= 5"]), A=(4.0, 6.0))
        assert (found["Verdict"], found["Code"]) == (["PASS", "UNRESOLVED"], ["met", "NOT MET"])
        assert found["Utilisation"][1] == f"{255 / 480:.2f}"

    def test_a_condition_at_the_design_point(self):
        limit = fixed("q_max", 900, "kN", "coefficient")
        check = tie(variable("Q", 80), limit, conditions=["Q <= q_max"])
        found = self.agreed(check, q_max=(125.0, 900.0))
        assert found["Verdict"] == ["UNRESOLVED", "PASS"]

    def test_a_period_that_is_too_short(self):
        annual = variable("Q", 80, period=1, repetitions=50, bias=0.4)
        found = self.agreed(tie(annual, periods=""), Q__repetitions=(1.0, 50.0))
        assert found["Verdict"] == ["UNRESOLVED", "PASS"]

    def test_a_row_cannot_give_a_size_to_a_load_that_no_mode_uses(self):
        check = tie(variable("Q", 80), fixed("P", 0, "kN", action="snow"))
        for found in verdicts(check, P=(0.0, 9.0)):
            assert [each.rstrip("?") for each in found["Verdict"]] == ["PASS", "BAD ROW"]

    def test_a_reversed_action_is_a_question(self):
        loads = variable("Q", 80), fixed("P", 10, "kN", action="snow")
        check = tie(*loads, modes=("A*f/gamma_M", "G+Q+P"))
        found = self.agreed(check, P=(10.0, -10.0))["Verdict"]
        assert found == ["PASS", "UNRESOLVED, check signs"]

    def test_the_size_for_both(self):
        found = self.agreed(tie(solve_for="A", target_beta=2), gamma_M=(1.25, 1.5))
        assert list(map(float, found["For both"])) == pytest.approx([3.1875, 3.825], abs=1e-3)


class TestHandOvers:
    def test_test_data_keep_what_the_variable_is(self):
        study = MeasuredData(name="Tests", variable="f", unit="MPa", values=(31.0, 35, 33, 30, 36))
        changed = offer(evaluate_study(study, Project()), "f, predictive log").into_check(ROOF)
        assert changed.variables_by_name()["f"].kind == "material"
        assert evaluate(changed).variables["f"].characteristic < 30

    def test_a_load_keeps_its_declarations_and_its_xk(self):
        new = Variable(name="Q1", distribution="gumbel", mean=9e3, cov=0.3, period=5, unit="N")
        check = with_overrides(ROOF, {"Q1.psi0": 0.6})
        changed = handover.add_or_replace_variable(replace(new, fractile=0.95))(check)
        q = changed.variables_by_name()["Q1"]
        assert (q.action, q.group, q.duration, q.psi0) == ("imposed", "floor", "medium", 0.6)
        assert preview(changed).code.utilisation == pytest.approx(preview(check).code.utilisation)

    def test_a_stiffness_that_the_code_takes_at_its_mean_stays_so(self):
        check = with_overrides(ROOF, {"f.bias": 1.0})
        new = Variable(name="f", distribution="lognormal", log_mean=3.4, log_std=0.1, fractile=0.05)
        f = preview(handover.add_or_replace_variable(new)(check)).variables["f"]
        assert f.characteristic == pytest.approx(np.exp(3.405))

    def test_a_maximum_cannot_replace_a_material(self):
        new = Variable(name="f", distribution="gumbel", mean=9, cov=0.3, period=5)
        with pytest.raises(InputError, match="no variable action"):
            handover.add_or_replace_variable(new)(ROOF)

    def test_no_period_conversion_is_written_in(self):
        check = tie(variable("Q", 80, period=1, bias=0.4))
        study = KINDS["reference-period"].from_check(evaluate(check))
        put = offer(evaluate_study(study, Project()), "The load").into_check
        with pytest.raises(InputError, match="converts it"):
            put(check)
        assert put(replace(check, periods="")) == check
        put = offer(evaluate_study(replace(study, cov=0.4), Project()), "The load").into_check
        q = put(check).variables_by_name()["Q"]
        assert (q.repetitions, q.period, q.characteristic, q.action) == (None, 1, 80, "imposed")

    def test_another_period_leaves_a_modes_own_target_as_it_was(self):
        changed = handover.set_target(4.7, 1)(ROOF)
        assert preview(changed).parts[1].beta == pytest.approx(preview(ROOF).parts[1].beta)

    def test_permanent_and_live_go_by_the_actions(self):
        check = with_overrides(tie(), {"G.cov": 0.3})
        study = KINDS["permanent-and-live"].from_check(evaluate(check))
        assert (study.cov_permanent, study.cov_live) == (0.3, (0.25,))

    def test_the_replacement_vector_writes_no_combination(self):
        check = tie(solve_for="A")
        study = KINDS["replacement-vector"].from_check(evaluate(check))
        result = first_result(study, Project(checks=(check,)), unwatched)
        assert result.data["beta_mean"] == pytest.approx(3.8, abs=0.05)
        with pytest.raises(InputError, match="from its code"):
            offer(result, "The factors").into_check(check)


@pytest.mark.parametrize("name", ["gamma_Q", "gamma_M", "K_FI"])
def test_a_calibrated_factor_makes_the_code_give_the_target(name):
    check = tie(solve_for="A")
    study = KINDS["calibration"].from_check(evaluate(check))
    assert [each.name for each in study.factor] == ["gamma_Q"]
    others = (Alternative(variables="Q f", distribution="lognormal"),)
    study = replace(study, parameter=(), factor=(FreeFactor(name=name),), alternative=others)
    found = first_result(study, Project(checks=(check,)), unwatched)
    assert [each["failed"] for each in found.data["prudency"]] == [0, 0]
    (applied,) = offer(found, "Apply the optimised").changed_checks
    assert (applied.code, applied.combinations) == (check.code, ())
    result = evaluate(applied)
    assert result.code.limit == pytest.approx(result.solved.value, rel=1e-3)
