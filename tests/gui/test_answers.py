"""The bar asks where typing can mean two things, and its answer is kept, shown and undone."""

from dataclasses import replace

import pytest

from betaform import Mode, evaluate, loads
from betaform.library.targets import usual_target
from betaform.project.file_format import dumps
from betaform_gui.models.verdicts import verdict_of
from support.build import check, gumbel, normal
from support.sheet_window import click, enter, message, offers, shown, take_offer
from support.sheets import factor, fixed, material, permanent, sheet, variable
from support.window import press, type_text

INPUTS = material("R", 300), permanent("G", 40), variable("Q", 50)
BASIS = ("basis", 0)


def word(window):
    return verdict_of(window.evaluator.current).word


def test_a_combination_typed_as_the_code_prints_it(window, settle):
    window.document.add(sheet(("R", "G + Q"), *INPUTS, method="form"))
    press("Ctrl+M")
    type_text("Shear: 1.35*G + 1.5*Q <= R/1.15")
    press("Return")
    settle(window)
    assert word(window) == "UNFINISHED"
    assert "Are 1.35 on G and 1.5 on Q the code's" in message(window)
    take_offer(window, "Yes, leave to the code")
    settle(window)
    take_offer(window, "No, keep")
    settle(window)
    assert shown(window, ("modes", 1), "plain_numbers") == "1.15"
    click(window, ("modes", 1), "plain_numbers")
    press("Del")
    settle(window)
    take_offer(window, "Make it a partial factor")
    settle(window)
    mode = window.document.check.modes[1]
    assert (mode.load, mode.resistance, word(window)) == ("G + Q", "R/gamma_M", "PASS")


def test_a_load_that_is_called_a_material(window, settle):
    window.document.add(sheet(("R", "G + Q + P"), *INPUTS, material("P", 20), method="form"))
    settle(window)
    take_offer(window, "It is no load")
    settle(window)
    assert shown(window, "P", "kind_confirmed") == "neither"
    enter(window, "P", "kind_confirmed", "ask")
    settle(window)
    take_offer(window, "Choose its action")
    type_text("permanent")
    press("Return")
    settle(window)
    assert window.evaluator.fresh.code.mode.load == 1.35 * 40 + 1.5 * 50 + 1.35 * 20


def test_choosing_another_standard_asks_about_the_target(window, settle):
    press("Ctrl+T")
    enter(window, "basis", "code", "ASCE 7-22")
    settle(window)
    assert offers(window) == ["Take β ≥ 3", "Keep the target"]
    take_offer(window, "Take β ≥ 3")
    assert window.document.check.target_source.startswith("ASCE 7-22")
    press("Ctrl+Z")
    settle(window)
    take_offer(window, "Keep the target")
    settle(window)
    assert window.document.check.target_beta == 3.8
    assert not any(problem.question for problem in window.evaluator.current.problems)


def test_a_negative_gumbel_load_is_given_by_its_size(window, settle):
    window.document.add(check(("R", "abs(S)"), {"R": normal(300, 20), "S": gumbel(-150, 30)}))
    settle(window)
    assert word(window) == "UNRESOLVED"
    take_offer(window, "Give its size")
    settle(window)
    assert word(window) == "FAIL"


def test_a_load_that_is_typed_without_a_model_is_no_pass_until_it_is_called_exact(window, settle):
    window.document.add(sheet(("R", "G + Q + S"), *INPUTS, method="form"))
    press("Ctrl+I")
    type_text("S = 20 kN, snow")
    press("Return")
    settle(window)
    assert (word(window), window.evaluator.fresh.code.met) == ("UNRESOLVED", True)
    take_offer(window, "S is exact")
    settle(window)
    assert word(window) == "PASS"


def test_a_partial_factor_that_is_called_a_model_factor(window, settle):
    window.document.add(sheet(("R/gamma_Rd", "G + Q"), *INPUTS, method="form"))
    press("Ctrl+I")
    type_text("gamma_Rd = 1.25, model factor")
    press("Return")
    settle(window)
    take_offer(window, "Make it a partial factor")
    settle(window)
    assert window.evaluator.fresh.code.mode.resistance == 300 / 1.25


def test_swapped_sides_are_turned_back(window, settle):
    window.document.add(sheet(("G + Q", "R"), *INPUTS, method="form"))
    settle(window)
    take_offer(window, "Swap them")
    assert window.document.check.modes[0].formulas() == {"resistance": "R", "load": "G + Q"}


def test_a_negative_load_is_asked_about_again_after_undo_and_after_its_sign_has_turned(
    window, settle
):
    window.document.add(sheet(("R", "G + Q"), *INPUTS, method="form"))
    enter(window, "Q", "value", "-200")
    settle(window)
    assert word(window) == "UNFINISHED"
    take_offer(window, "Give its size")
    settle(window)
    assert word(window) == "FAIL"
    window.document.undo_stack.undo()
    settle(window)
    take_offer(window, "It only relieves")
    settle(window)
    assert shown(window, "Q", "meant") == "only relieves"
    enter(window, "Q", "value", "10")
    enter(window, "Q", "value", "-10")
    settle(window)
    assert "It only relieves" in offers(window)


def test_a_forgotten_load_and_a_factor_upside_down(window, settle):
    window.document.add(sheet(("R*gamma_M", "G + Q"), *INPUTS, method="form"))
    for line in ("gamma_M = 2.5, partial factor", "S = 9 kN, snow, Gumbel, bias 1.2, cov 20%"):
        press("Ctrl+I")
        type_text(line)
        press("Return")
    settle(window)
    take_offer(window, "Leave it out")
    settle(window)
    assert word(window) == "UNFINISHED"
    take_offer(window, "Turn it over")
    settle(window)
    assert window.evaluator.fresh.code.mode.resistance == 300 / 2.5
    enter(window, "S", "meant", "ask")
    settle(window)
    take_offer(window, "Remove it")
    assert "S" not in window.document.check.names()


def with_usual_target():
    return usual_target("EN 1990").applied_to(sheet(("R", "G + Q"), *INPUTS, method="form"))


# For independent years, Φ(3.8)^(15/50) = Φ(4.09).
@pytest.mark.parametrize(("years", "beta"), [("1", 4.7), ("15", 4.09)])
def test_a_period_that_is_changed_without_its_target(window, settle, years, beta):
    window.document.add(with_usual_target())
    enter(window, BASIS, "target_period", years)
    settle(window)
    assert word(window) == "UNFINISHED"
    assert "given for 50 years" in message(window)
    assert loads(dumps(window.document.project)).checks[-1].target_given_for == 50
    take_offer(window, f"Take β ≥ {beta}")
    settle(window)
    assert window.evaluator.fresh.target_beta == beta
    assert bool(window.document.check.target_source) == (years == "1")
    window.document.undo_stack.undo()
    settle(window)
    take_offer(window, "Keep the target")
    settle(window)
    assert (window.evaluator.fresh.target_beta, window.document.check.target_source) == (3.8, "")
    enter(window, BASIS, "target_period", "2")
    settle(window)
    assert f"given for {years} year" in message(window)


def test_a_first_period_the_former_one_or_a_new_target_raises_no_question(window, settle):
    window.document.add(replace(with_usual_target(), target_period=None))
    for edits in ([("period", "50")], [("period", "1"), ("period", "50")],
                  [("period", "1"), ("beta", "4.2")]):  # fmt: skip
        for key, text in edits:
            enter(window, BASIS, f"target_{key}", text)
        settle(window)
        assert word(window) == "PASS"


@pytest.mark.parametrize("row", ["basis", "mode"])
def test_the_period_of_a_modes_own_target(window, settle, row):
    mode = Mode(name="Sag", resistance="R", load="G + Q", target_beta=1.5)
    window.document.add(replace(with_usual_target(), modes=(mode,)))
    enter(window, BASIS if row == "basis" else ("modes", 0), "target_period", "1")
    settle(window)
    if row == "basis":
        take_offer(window, "Take β ≥ 4.7")
        settle(window)
    assert word(window) == "UNFINISHED"
    take_offer(window, "Take β ≥ 2.99")  # Φ(1.5)^(1/50) = Φ(2.99)
    settle(window)
    assert window.evaluator.fresh.target_beta == 2.99


def test_a_new_checks_target_takes_the_row_of_its_standard(window, settle):
    window.document.add(sheet(("R", "G + Q"), *INPUTS, method="form", target_for="EN 1990"))
    enter(window, BASIS, "target_period", "1")
    settle(window)
    assert offers(window) == ["Take β ≥ 4.7", "Keep the target"]


def test_a_negative_dimension_and_a_coefficient_called_a_partial_factor(window, settle):
    inputs = *INPUTS, fixed("x", -0.5), factor("k_mod", 0.8)
    window.document.add(sheet(("k_mod*R", "(G + Q)*(1 + x)"), *inputs, method="form"))
    for label in ("Give its size", "Make it a coefficient"):
        settle(window)
        assert word(window) == "UNFINISHED"
        take_offer(window, label)
    settle(window)
    plain = sheet(("R", "G + Q"), material("R", 300 * 0.8 / 1.5), *INPUTS[1:], method="form")
    assert window.evaluator.fresh.beta == pytest.approx(evaluate(plain).beta, abs=1e-4)


def test_an_absurd_margin_is_no_pass_until_it_is_meant(window, settle):
    own = sheet(("k*R", "G + Q"), *INPUTS, fixed("k", 67), method="form", solve_for="k")
    plain = evaluate(own)
    assert plain.status == "pass"
    assert "hardly-used" in [each.code for each in plain.diagnostics]
    window.document.add(own)
    settle(window)
    assert word(window) == "UNRESOLVED"
    assert window.evaluator.fresh.solved.safe_value == plain.solved.safe_value < 1
    take_offer(window, "It is meant as it stands")
    settle(window)
    assert word(window) == "PASS"
    saved = loads(dumps(window.document.project)).checks[-1]
    assert saved.utilisation_meant == pytest.approx((1.35 * 40 + 1.5 * 50) / (67 * 300), 1e-5)
    enter(window, "k", "value", "670")
    settle(window)
    assert word(window) == "UNRESOLVED"


def test_loads_that_are_all_zero_are_no_absurd_margin(window, settle):
    load = fixed("G", 0, "kN", action="permanent")
    window.document.add(sheet(("R", "G + 1[kN]"), INPUTS[0], load, method="form"))
    settle(window)
    assert word(window) == "PASS"


def test_a_cap_typed_as_the_code_prints_it(window, settle):
    capped = sheet(("k*R", "G + Q"), *INPUTS, steps=[("k", "0.2*(3 + 1) ≤ 1", "")], method="form")
    window.document.add(capped)
    settle(window)
    assert word(window) == "UNFINISHED"
    click(window, ("steps", 0), "formula")
    press("Esc")
    take_offer(window, "Make it a limit")
    settle(window)
    assert window.document.check.steps[0].formula == "min(0.2*(3 + 1), 1)"
    assert window.evaluator.fresh.code.utilisation == pytest.approx(129 / 240)
    window.document.undo_stack.undo()
    assert word(window) == "UNFINISHED"
