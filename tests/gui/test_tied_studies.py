"""A study follows its check only as far as the meaning of its input stays the same."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from betaform import (
    Check,
    Constant,
    InputError,
    Mode,
    Observation,
    Project,
    Variable,
    evaluate,
    load,
    save,
)
from betaform.editing.checks import with_constant_value
from betaform.editing.history import with_past_noted
from betaform.project.edits import with_changed_item
from betaform.studies.kinds import KINDS, evaluate_study

TIE = Check(
    name="Tie",
    code="en1990-6.10",
    modes=(Mode(resistance="A*f/gamma_M", load="G + Q"),),
    solve_for="A",
    target_beta=3.8,
    target_period=50,
    periods="convert",
    constants=(
        Constant(name="A", value=10, kind="geometry"),
        Constant(name="gamma_M", value=1.3, kind="partial-factor"),
        Constant(name="t", value=60, kind="geometry"),
    ),
    variables=(
        Variable(
            name="f",
            kind="material",
            distribution="lognormal",
            characteristic=20,
            bias=1.3,
            cov=0.15,
        ),
        Variable(
            name="G", action="permanent", distribution="normal", characteristic=40, bias=1, cov=0.1
        ),
        Variable(
            name="Q",
            action="imposed",
            distribution="gumbel",
            characteristic=60,
            bias=0.8,
            cov=0.3,
            period=50,
        ),
    ),
)
ANNUAL = replace(TIE, target_beta=4.7, target_period=1)
TESTED = replace(
    ANNUAL, solve_for="", time="t", observations=(Observation(name="Proof", holds="A*f > G + 150"),)
)


def answer(window):
    return window.study_page.results.answer


def bar(window):
    return window.study_page.editor_for(window.document.study.kind).problem_bar


@pytest.mark.parametrize("kind", ["calibration", "replacement-vector"])
@pytest.mark.parametrize("is_stored", [True, False])
def test_a_target_keeps_its_period_when_the_checks_changes(kind, is_stored):
    study = KINDS[kind].from_check(evaluate(TIE))
    project = Project(checks=(TIE,), studies=(study if is_stored else replace(study, period=None),))
    assert "3.80 in 50 years" in evaluate_study(project.studies[0], project).summary
    project = with_changed_item(project, ANNUAL)
    with pytest.raises(InputError, match="is for 50 years, but the β of 'Tie' is for 1 year"):
        evaluate_study(project.studies[0], project)


def test_one_target_does_not_serve_two_periods():
    study, other = KINDS["calibration"].from_check(evaluate(TIE)), replace(ANNUAL, name="Other")
    both = (*study.structure, replace(study.structure[0], check="Other"))
    with pytest.raises(InputError, match="cannot serve both"):
        evaluate_study(replace(study, structure=both, period=None), Project(checks=(TIE, other)))


def test_the_new_target_is_taken_with_one_click(window, settle):
    study = KINDS["calibration"].from_check(evaluate(TIE))
    window.document.open(Project(checks=(ANNUAL,), studies=(study,)))
    window.document.select(study.identity)
    settle(window)
    assert answer(window).headline.text() == "UNFINISHED"
    QTest.mouseClick(bar(window).answer, Qt.LeftButton)
    settle(window)
    assert (window.document.study.target_beta, window.document.study.period) == (4.7, 1)
    assert "4.70 in 1 year" in window.evaluator.studies.outcome.fresh.summary


@pytest.mark.parametrize("kind", ["service-life", "proof-load", "assessment-factors"])
def test_no_study_answers_while_its_check_asks(kind):
    aged = with_past_noted(TESTED, with_constant_value(TESTED, "A", 8))
    with pytest.raises(InputError, match="Was the structure already like this"):
        evaluate_study(replace(KINDS[kind].default(), check="Tie"), Project(checks=(aged,)))


def test_go_to_opens_the_checks_question(window, settle):
    thinner = with_past_noted(TESTED, with_constant_value(TESTED, "A", 8))
    study = replace(KINDS["service-life"].default(), check="Tie")
    window.document.open(Project(checks=(thinner,), studies=(study,)))
    window.document.select(study.identity)
    settle(window)
    assert answer(window).headline.text() == "UNFINISHED"
    assert not answer(window).use.isEnabled()
    QTest.mouseClick(bar(window).show_place, Qt.LeftButton)
    settle(window)
    assert window.check_editor.selected_input == "A"
    assert [each.label for each in window.check_editor.bar.offers] == ["It was", "No: set aside"]


def test_go_to_opens_solve_for(window, settle):
    study = KINDS["calibration"].from_check(evaluate(TIE))
    window.document.open(Project(checks=(replace(TIE, solve_for=""),), studies=(study,)))
    window.document.select(study.identity)
    settle(window)
    QTest.mouseClick(bar(window).show_place, Qt.LeftButton)
    settle(window)
    assert window.focusWidget() is window.check_editor.solve_box.fields.editor("solve_for")


def test_an_observation_as_good_as_impossible_waits_to_be_confirmed(window, settle, tmp_path):
    # ln(A·f) is N(5.550, 0.149), so A·f > 650 has a probability of Φ(−6.21) = 2.6e-10.
    slip = replace(TESTED, time="", observations=(Observation(name="Proof", holds="A*f > 650"),))
    project = Project(checks=(slip,))
    with pytest.raises(InputError, match="as good as impossible"):
        evaluate_study(replace(KINDS["service-life"].default(), check="Tie"), project)
    window.document.open(project)
    settle(window)
    result = window.evaluator.current.fresh
    assert (result.status, result.beta_status) == ("unresolved", "pass")
    assert result.updating.observations[0].probability == pytest.approx(2.6e-10, rel=0.2)
    window.check_editor.bar.go_to_next()
    QTest.mouseClick(window.check_editor.bar.buttons[0], Qt.LeftButton)
    settle(window)
    assert window.evaluator.current.fresh.status == "pass"

    save(window.document.project, tmp_path / "meant.betaform")
    meant = load(tmp_path / "meant.betaform").checks[0]
    (proof,) = meant.observations
    for edited, holds in (
        (replace(meant, observations=(replace(proof, source="Report 7"),)), True),
        (with_constant_value(meant, "gamma_M", 1.2), True),
        (replace(meant, observations=(replace(proof, holds="A*f > 6500"),)), False),
        (with_constant_value(meant, "A", 9), False),
    ):
        assert with_past_noted(meant, edited).observations[0].confirmed is holds
