"""An edit of what an observation rests on asks whether it is meant for the past."""

from dataclasses import replace

import pytest

from betaform import Mode, Project, evaluate, load, save
from betaform.editing.checks import renamed, with_constant_value
from betaform.editing.history import with_past_noted
from betaform.editing.observations import with_age
from betaform.evaluation import preview, reworded
from support.existing import annual, existing, held, measured, normal, survived

VARIABLES = [
    normal("f", 400, 40, kind="material"),
    normal("G", 100, 10, action="permanent"),
    annual("Q", 100, 0.2),
]
TESTED = existing(
    "",
    VARIABLES,
    [held("R >= G + screed + P"), measured("f", 410, 50)],
    {"A": 1, "screed": 0, "P": 250, "later": 0},
    {"R": "A*f"},
    modes=[Mode(resistance="R", load="G + screed + later + Q")],
    target_period=1,
)


def edited(check, name, value):
    return with_past_noted(check, with_constant_value(check, name, value))


def with_mean(check, name, mean):
    own = (replace(v, mean=mean) if v.name == name else v for v in check.variables)
    return with_past_noted(check, replace(check, variables=tuple(own)))


def noted(check):
    return [dict(each.was) for each in check.observations]


def test_only_what_the_observation_shares_with_the_future_is_noted():
    assert noted(edited(TESTED, "A", 0.7)) == [{"A": 1}, {}]
    assert noted(edited(TESTED, "screed", 50)) == [{"screed": 0}, {}]
    assert noted(with_mean(TESTED, "G", 150)) == [{"G": 100}, {}]
    step = replace(TESTED, steps=(replace(TESTED.steps[0], formula="0.7*A*f"),))
    assert noted(with_past_noted(TESTED, step)) == [{"R": "A*f"}, {}]
    for harmless in (
        edited(TESTED, "P", 260),
        edited(TESTED, "later", 50),
        with_mean(TESTED, "Q", 150),
        with_mean(TESTED, "f", 380),
        with_past_noted(TESTED, renamed(TESTED, "A", "area")),
    ):
        assert not harmless.has_open_past


def test_the_first_value_is_kept_through_the_keystrokes_and_forgotten_when_typed_back():
    check = edited(edited(edited(TESTED, "A", None), "A", 0.0), "A", 0.7)
    assert noted(check)[0] == {"A": 1}
    assert edited(check, "A", 1) == TESTED


def test_years_survived_rest_on_all_but_the_age_and_their_own_past_loads():
    check = with_age(replace(TESTED, observations=(survived(20, Q=50, G=80),)), 20)
    assert noted(edited(check, "later", 50)) == [{"later": 0}]
    assert not with_mean(check, "G", 150).has_open_past
    assert not edited(check, "t", 30).has_open_past


def test_there_is_no_verdict_until_the_question_is_answered(tmp_path):
    save(Project(checks=(edited(TESTED, "screed", 100),)), tmp_path / "old.betaform")
    result = evaluate(load(tmp_path / "old.betaform").checks[0])
    asked = result.diagnostics[0]
    assert (result.status, asked.code) == ("unresolved", "edited-since-observation")
    corrected = evaluate(asked.fix.check)
    assert (corrected.status, corrected.beta) == ("pass", pytest.approx(result.beta))
    assert [each.name for each in asked.other_fix.check.observations] == ["Reading"]
    assert evaluate(asked.other_fix.check).beta < result.beta - 1
    assert reworded(result, asked.fix.check).status == "pass"
    assert reworded(result, asked.other_fix.check) is None


def test_a_unit_is_asked_about_where_units_are_converted():
    def with_unit(check, unit):
        own = (replace(c, unit=unit) if c.name == "screed" else c for c in check.constants)
        return replace(check, constants=tuple(own))

    labelled = with_unit(TESTED, "N")
    assert not with_past_noted(labelled, with_unit(labelled, "kN")).has_open_past
    before = replace(labelled, units="convert")
    after = with_past_noted(before, with_unit(before, "kN"))
    assert noted(after) == [{"screed.unit": "N"}, {}]
    assert with_past_noted(after, with_unit(after, "N")) == before


def test_years_survived_rest_on_the_formulas_of_the_modes():
    check = replace(TESTED, observations=(TESTED.observations[0], survived(20, Q=50)))
    heavier = (replace(check.modes[0], load="G + screed + later + Q + 80"),)
    check = with_past_noted(check, replace(check, modes=heavier))
    assert noted(check) == [{}, {"mode.load": "G + screed + later + Q"}]
    assert evaluate(check).status == "unresolved"


def test_a_later_age_does_not_make_an_old_reading_a_new_one():
    rusting = existing(
        "",
        [normal("rate", 1, 0.5)],
        [measured("rate*t", 40, 1), measured("rate*t", 20, 1000, name="Earlier", at=20)],
        {"t": 40},
        modes=[Mode(resistance="83", load="rate*t")],
        time="t",
        target_period=1,
    )
    older = edited(edited(rusting, "t", 8), "t", 80)
    assert noted(older) == [{"t": 40}, {}]
    result = evaluate(older)
    asked = next(each for each in result.diagnostics if each.code == "aged-since-observation")
    assert result.status == "unresolved"
    assert [each.at for each in asked.other_fix.check.observations] == [None, 20]
    assert not asked.other_fix.check.has_open_past
    # The reading leaves a normal rate with a mean of 1 and a precision of 2² + 40².
    beta = (83 / 81 - 1) * (2**2 + 40**2) ** 0.5
    assert evaluate(asked.fix.check).beta == pytest.approx(beta, abs=0.03)


def test_a_reading_of_a_constant_is_said_to_change_nothing_however_far_out_it_is():
    result = evaluate(replace(TESTED, observations=(measured("A", 0.7, 0.01),)))
    codes = [each.code for each in result.diagnostics]
    assert "idle-observation" in codes
    assert "unlikely-observation" not in codes


@pytest.mark.parametrize(
    ("readings", "correlations", "idle"),
    [
        (["X"], [], [0]),
        (["X"], [("X", "f", 0.5)], []),
        (["X"], [("X", "Y", 0.5), ("Y", "f", 0.5)], [0]),  # X itself is independent of f
        (["X", "Y"], [("X", "Y", 0.5), ("Y", "f", 0.5)], []),
        (["X", "X + f/400", "Y"], [], [2]),  # the first tells how much of the second is f
    ],
)
def test_a_reading_that_reaches_no_mode_is_said_to_change_nothing(readings, correlations, idle):
    variables = [normal("f", 400, 40), normal("X", 1, 1), normal("Y", 1, 1)]
    rows = [measured(text, 1, 1, text) for text in readings]
    result = preview(existing("f - 300", variables, rows, correlations=tuple(correlations)))
    found = [each for each in result.diagnostics if each.code == "idle-observation"]
    assert [each.place.observation for each in found] == idle
