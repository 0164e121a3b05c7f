"""Slips of sign and of factors in a sheet, none of which may give a confident pass."""

from dataclasses import replace

import pytest

from betaform import InputError, Mode, Project, evaluate, loads, wording
from betaform.editing.lines import read_details
from betaform.project.file_format import dumps
from support.build import check, normal
from support.sheets import material, permanent, sheet, variable

R, G, Q = material("R", 100), permanent("G", 40), variable("Q", 50)


def codes(result):
    return [each.code for each in result.diagnostics if each.severity != "note"]


def suction(load, **keys):
    return sheet(("R", load), R, G, variable("W", -90, "wind", **keys))


def test_a_hogging_moment_is_no_pass_until_its_size_is_checked():
    result = evaluate(sheet(("R", "-(G + Q)"), R, G, Q))
    assert (result.status, result.code.met) == ("unresolved", False)
    assert wording.code_figure(result) == "the load is negative"
    assert result.code.mode.load == pytest.approx(-(1.35 * 40 + 1.5 * 50))
    assert codes(result)[0] == "negative-load"
    sized = evaluate(result.diagnostics[0].fix.check)
    assert sized.code.mode.utilisation == pytest.approx(1.29)
    assert sized.status == "fail"


def test_a_negative_load_is_no_pass_in_a_check_without_a_code_either():
    result = evaluate(check(("R", "S"), {"R": normal(300, 30), "S": normal(-200, 40)}))
    assert (result.status, codes(result)[0]) == ("unresolved", "negative-load")
    asked = result.diagnostics[0]
    sized, harmless = evaluate(asked.fix.check), evaluate(asked.other_fix.check)
    assert (sized.status, sized.beta) == ("fail", pytest.approx(100 / 50, abs=0.01))
    assert (harmless.status, harmless.beta) == ("pass", pytest.approx(500 / 50, abs=0.01))


def test_the_size_of_a_negative_gumbel_load_is_not_offered_since_its_tail_is_the_short_one():
    variables = {"R": normal(300, 30), "S": normal(-150, 37.5) | {"distribution": "gumbel"}}
    result = evaluate(check(("R", "S"), variables))
    asked = result.diagnostics[0]
    assert (result.status, asked.fix.label, asked.other_fix) == (
        "unresolved",
        "It is harmless",
        None,
    )
    assert "give S as positive" in asked.text


def test_a_check_without_a_code_does_not_ask_where_a_mode_has_the_sign_turned():
    made = check(("R", "S"), {"R": normal(300, 30), "S": normal(-50, 40)})
    modes = [Mode(name=load, resistance="R", load=load) for load in ("S", "-S")]
    assert evaluate(replace(made, modes=modes)).status == "pass"


@pytest.mark.parametrize(("other", "is_open"), [("G", True), ("W - G", False)])
def test_a_reversal_that_outgrows_the_load_is_asked_about_unless_a_mode_covers_it(other, is_open):
    modes = [Mode(name=load, resistance="R", load=load) for load in ("G - W", other)]
    result = evaluate(sheet(modes, R, G, variable("W", 90, "wind")))
    assert [mode.sign_is_open for mode in result.code.modes] == [is_open, False]
    assert abs(result.code.mode.load) == pytest.approx(1.5 * 90 - 40)


def test_a_weight_that_outweighs_an_uplift_is_harmless_once_that_is_said_and_saved():
    asked = evaluate(sheet(("R", "W - G"), R, G, variable("W", 40, "wind")))
    (saved,) = loads(dumps(Project(checks=(asked.diagnostics[0].other_fix.check,)))).checks
    result = evaluate(saved)
    assert (result.status, result.code.met) == ("pass", True)
    assert result.code.mode.utilisation == pytest.approx((1.5 * 40 - 40) / 100)


@pytest.mark.parametrize("load", ["-(G + W)", "abs(G + W)"])
def test_a_negative_gumbel_load_is_refused_since_its_tail_points_the_wrong_way(load):
    with pytest.raises(InputError, match="Give its size") as refused:
        evaluate(suction(load))
    problem = refused.value.problems[0]
    assert (problem.variable, problem.field) == ("W", "characteristic")


def test_a_negative_load_with_its_tail_the_right_way_is_the_same_as_its_size():
    negative = evaluate(suction("-(G + W)", distribution="gumbel_min"))
    size = evaluate(sheet(("R", "W - G"), R, G, variable("W", 90, "wind")))
    assert negative.form_beta == pytest.approx(size.form_beta, abs=1e-6)


def test_pressure_and_a_negative_suction_cannot_share_a_fractile():
    parts = (
        variable(name, xk, "wind", distribution="normal", group="wind")
        for name, xk in (("W_1", 30), ("W_2", -20))
    )
    with pytest.raises(InputError, match="rest of its group"):
        evaluate(sheet(("R", "W_1 - W_2"), R, *parts))


def test_a_modes_combination_names_only_the_actions_that_it_uses():
    modes = [
        Mode(name="Down", resistance="R", load="G + Q"),
        Mode(name="Up", resistance="R", load="W - G"),
    ]
    result = evaluate(sheet(modes, R, G, Q, variable("W", 90, "wind")))
    shown = [wording.factored_actions(result, mode) for mode in result.code.modes]
    assert shown == ["1.35·G + 1.5·Q", "1·G + 1.5·W"]


@pytest.mark.parametrize(("word", "action"), [("dead", "permanent"), ("Live", "imposed")])
def test_a_typed_load_may_be_called_dead_or_live(word, action):
    assert read_details([word], {}) == {"kind": action}
