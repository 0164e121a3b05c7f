from betaform import load
from betaform_gui.editors.formula_view import formula_picture
from betaform_resources import templates_folder
from support.sheet_window import enter, shown, take_offer
from support.window import press


def test_a_condition_is_kept_to_the_code_check_and_that_is_undone(window):
    window.document.add(load(templates_folder() / "steel" / "tie.betaform").checks[0])
    first = ("conditions", 0)
    assert shown(window, first, "code_only") == "for the code and for β"
    enter(window, first, "code_only", "in")
    assert window.document.check.conditions[0].code_only is True
    assert shown(window, first, "code_only") == "in the code check only"
    press("Ctrl+Z")
    assert window.document.check.conditions[0].code_only is False


def test_a_slab_that_is_too_slender_can_still_be_judged_by_beta(window, settle):
    window.document.add(load(templates_folder() / "concrete" / "slab.betaform").checks[0])
    enter(window, "Q", "value", "8")
    settle(window)
    (number,) = window.evaluator.fresh.broken_conditions
    assert window.evaluator.fresh.status == "unresolved"
    take_offer(window, "β does not rest on it")
    settle(window)
    assert window.evaluator.fresh.status == "fail"
    assert not window.evaluator.fresh.code.met
    assert shown(window, ("conditions", number), "code_only") == "β does not rest on it"
    enter(window, ("conditions", number), "code_only", "in")
    assert not window.document.check.conditions[number].apart_from_beta


def test_a_range_is_painted_as_the_code_prints_it(window):
    picture = formula_picture("and(0.2 <= k <= 2, n > 1)", 600)
    assert " ".join(each.text for each in picture.texts) == "0.2 ≤ k ≤ 2 and n > 1"
