"""What can mean two things leaves a check unfinished, until its answer is stored."""

from dataclasses import replace

import pytest
from scipy import integrate, stats

from betaform import InputError, Project, evaluate, loads
from betaform.binding.model import bind
from betaform.editing import answers
from betaform.editing.checks import new_check
from betaform.editing.codes import with_code
from betaform.editing.inputs import declared
from betaform.library.targets import usual_target
from betaform.project.file_format import dumps
from support.build import check, gumbel, normal
from support.sheets import factor, fixed, material, permanent, sheet, variable

INPUTS = material("R", 300), permanent("G", 40), variable("Q", 50), variable("S", 20, "snow")


def beam(load, *more, resistance="R", **keys):
    return sheet((resistance, load), *INPUTS, *more, method="form", **keys)


def asked(check):
    try:
        bind(check)
    except InputError as error:
        problems = error.problems
    else:
        return []
    assert all(problem.question and problem.missing for problem in problems), problems
    return [problem.question for problem in problems]


def reopened(check):
    return loads(dumps(Project(checks=(check,)))).checks[0]


@pytest.mark.parametrize(
    ("typed", "plain", "code"),
    [
        ("1.35*G + 1.5*Q + 0.75*S", "G + Q + S", "en1990-6.10"),
        ("G·1.35 + 1.50 × (Q + S)", "G + (Q + S)", "en1990-6.10"),
        ("G + 1.5*0.7*Q + S", "G + Q + S", "en1990-6.10"),
        ("G + Q + 0.5*S", "G + Q + S", "en1990-6.10"),
        ("G + 0.3*Q + S", "G + Q + S", "en1990-6.10"),
        ("0.85*1.35*G + Q - -1.5*S", "G + Q - -S", "en1990-6.10ab"),
        ("1.15*G + Q + S", "G + Q + S", "en1990-6.10ab"),
        ("1.2*G + 1.6*Q + S", "G + Q + S", "asce7-22"),
        ("G + 0.3*Q + S", "G + Q + S", "en1990-quasi-permanent"),
    ],
)
def test_typed_load_factors_are_asked_about_once_and_struck(typed, plain, code):
    (question,) = asked(own := beam(typed, code=code))
    assert answers.without_factors(own, question.found) == beam(plain, code=code)
    assert asked(reopened(answers.with_plain_numbers(own, question.found))) == []


def test_the_struck_sheet_is_factored_once():
    own = beam("w", steps=[("w", "1.35*G + 1.5*Q + 0.75*S", "kN")])
    result = evaluate(answers.without_factors(own, asked(own)[0].found))
    assert result.code.mode.load == pytest.approx(1.35 * 40 + 1.5 * 50 + 0.75 * 20)


def test_named_load_factors_are_struck_with_their_constants():
    named = factor("gamma_G", 1.35), fixed("psi", 0.7, kind="coefficient")
    (question,) = asked(own := beam("gamma_G*G + psi*Q + S", *named))
    assert answers.without_factors(own, question.found) == beam("G + Q + S")
    assert asked(reopened(answers.with_plain_numbers(own, question.found))) == []


def test_only_the_number_on_the_load_is_struck():
    own = beam("1.5*(G + S) + 1.5*Q")
    assert answers.without_factors(own, asked(own)[0].found) == beam("1.5*(G + S) + Q")


@pytest.mark.parametrize("load", ["1.5*(G + Q + S)", "0.5*(G + Q) + S", "G + 1.25*Q + 0.8*S"])
def test_numbers_that_the_code_does_not_put_on_those_loads_raise_no_question(load):
    assert asked(beam(load)) == []


def test_declared_load_factors_are_right_where_the_loads_are_unfactored():
    assert asked(beam("gamma_G*G + Q + S", factor("gamma_G", 1.35), code="unfactored")) == []


@pytest.mark.parametrize(
    ("own", "utilisation"),
    [
        (beam("G + Q + S", resistance="R/1.15"), 144 / (300 / 1.15)),
        (beam("G + Q + S", resistance="R/g", steps=[("g", "1.15", "")]), 144 / (300 / 1.15)),
        (beam("G + Q + S", resistance="0.9*R", code="asce7-16"), 138 / 270),
        (beam("1.35*G + Q + S", code="unfactored"), 124 / 300),
    ],
)
def test_a_bare_factor_that_is_declared_stays_in_the_code_check_and_leaves_beta(own, utilisation):
    (question,) = asked(own)
    result = evaluate(answers.as_partial_factor(own, question.found))
    assert float(result.code.utilisation) == pytest.approx(utilisation)
    assert result.beta == pytest.approx(evaluate(beam("G + Q + S")).beta, abs=1e-5)


@pytest.mark.parametrize(
    ("item", "load"),
    [
        (material("P", 30), "G + Q + S + P"),
        (material("P", 30), "max(P - G, 0[kN]) + Q + S"),
        (material("P", 30), "sqrt((G + Q + S)^2 + 3*P^2)"),
        (fixed("P", 30, "kN", "geometry"), "G + Q + S + P/2"),
        (fixed("P", 30, "kN", "coefficient"), "G + Q + S + P/2"),
        (fixed("P", 1.1, "", "material"), "(G + Q + S)*P"),
    ],
)
def test_a_load_of_another_kind_is_asked_about(item, load):
    (question,) = asked(own := beam(load, item))
    assert question.name == "P"
    assert asked(reopened(answers.with_kind_confirmed(own, "P"))) == []
    assert not declared(replace(item, kind_confirmed=True), "model").kind_confirmed


def test_a_span_and_a_stiffness_on_the_load_side_are_no_loads():
    more = fixed("L", 2, "m"), material("E", 3, "m")
    assert asked(beam("(G + Q + S)*L/E", *more)) == []


def test_a_nominal_strength_that_only_makes_a_member_more_slender_is_no_load():
    steps = [("slender", "sqrt(F/N_cr)", ""), ("chi", "1/(1 + slender^2)", "")]
    more = fixed("F", 250, "kN", "material"), fixed("N_cr", 900, "kN", "coefficient")
    assert asked(beam("G + Q + S", *more, resistance="chi*R", steps=steps)) == []


def test_a_target_is_asked_about_when_the_standard_changes():
    own = with_code(beam("G + Q + S"), "asce7-22")
    assert [question.standard for question in asked(reopened(own))] == ["ASCE 7"]
    assert asked(with_code(own, "en1990-6.10ab")) == []
    taken = usual_target("ASCE 7").applied_to(own)
    assert (asked(taken), taken.target_beta, taken.target_period) == ([], 3.0, 50)
    back = with_code(with_code(taken, ""), "en1990-6.10")
    assert [question.standard for question in asked(back)] == ["EN 1990"]
    assert usual_target("EN 1990").applied_to(back).target_beta == 3.8
    with pytest.raises(InputError, match="chosen for EN 1990, but the code is ASCE 7"):
        bind(with_code(new_check("New"), "asce7-16"))


@pytest.mark.parametrize("limit_state", [("R", "abs(S)"), ("R", "-S"), "R + S"])
def test_a_negative_gumbel_load_is_no_pass_until_its_size_is_given(limit_state):
    result = evaluate(check(limit_state, {"R": normal(300, 20), "S": gumbel(-150, 30)}))
    question = result.diagnostics[0]
    assert (result.beta_status, result.status) == ("pass", "unresolved")
    scale = 30 * 6**0.5 / 3.141592653589793
    size = stats.gumbel_r(150 - 0.5772156649 * scale, scale)
    pf, _ = integrate.quad(lambda r: stats.norm.pdf(r, 300, 20) * size.sf(r), 140, 460)
    sized = evaluate(question.fix.check)
    assert (sized.status, sized.beta) == ("fail", pytest.approx(-stats.norm.ppf(pf), abs=0.01))
    assert evaluate(reopened(question.other_fix.check)).status == "pass"
