import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from betaform.formula.layout import layout
from betaform.formula.lines import as_printed
from betaform.formula.symbols import html_text, plain_text, typeset


@pytest.mark.parametrize(
    ("name", "html", "plain"),
    [
        ("theta_R", "θ<sub>R</sub>", "θ_R"),
        ("gamma_M0", "γ<sub>M0</sub>", "γ_M0"),
        ("lambda_bar", "λ̄", "λ̄"),
        ("lambda_bar_LT", "λ̄<sub>LT</sub>", "λ̄_LT"),
        ("V_Rd_c", "V<sub>Rd,c</sub>", "V_Rd,c"),
        ("psi_0", "ψ<sub>0</sub>", "ψ₀"),
        ("k_sigma", "k<sub>σ</sub>", "k_σ"),
        ("Phi", "Φ", "Φ"),
        ("Mu", "Mu", "Mu"),
        ("phi_bar", "φ<sub>bar</sub>", "φ_bar"),
        ("f_pi", "f<sub>pi</sub>", "f_pi"),
        ("x_", "x_", "x_"),
        ("<b>_x", "&lt;b&gt;_x", "<b>_x"),
    ],
)
def test_a_name_is_set_as_the_codes_print_it(name, html, plain):
    assert (typeset(name).html, typeset(name).plain) == (html, plain)


PIECES = st.sampled_from(["_", "_", "0", "1", "M", "bar", "lambda", "λ", "theta", "θ", "\u0304"])


@settings(derandomize=True, max_examples=60)
@given(st.sets(st.lists(PIECES, min_size=1, max_size=4).map("".join), min_size=25, max_size=40))
def test_different_names_never_look_alike(names):
    assert len({typeset(name, names).html for name in names}) == len(names)
    spelled = [name for name in names if name.isascii()]
    assert len({typeset(name).plain for name in spelled}) == len(spelled)


def test_a_formula_keeps_a_spelled_and_a_typed_letter_apart():
    assert layout("theta/θ") == ["fraction", ["name", "theta", ""], ["name", "θ", ""]]


def test_only_the_known_names_of_a_label_are_typeset():
    label = "u of theta_R <i> beta_x"
    assert html_text(label, ["theta_R"]) == "u of θ<sub>R</sub> &lt;i&gt; beta_x"
    assert plain_text(label, ["theta_R"]) == "u of θ_R <i> beta_x"


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("0.2 <= k < 2", "0.2 ≤ k < 2"),
        ("d > h > t >= 0", "d > h > t ≥ 0"),
        ("and(1 <= a <= 2, 3 <= b <= 4, c > 0)", "1 ≤ a ≤ 2 and 3 ≤ b ≤ 4 and c > 0"),
        ("and(a < b, b > c)", "a < b and b > c"),
        ("and(a < b, c < d)", "a < b and c < d"),
        ("or(a < b, b < c)", "a < b or b < c"),
        ("or(and(a > 1, b > 1), 0 < c < 1)", "(a > 1 and b > 1) or 0 < c < 1"),
        ("and(or(a, b), c)", "(a or b) and c"),
        ("2*and(a, b) + (0 < c < 1)", "2 ⋅ (a and b) + (0 < c < 1)"),
        ("and(a, b)/2", "(a and b)/2"),
        ("if(and(a > 1, b > 1), c, d)", "if(a > 1 and b > 1, c, d)"),
    ],
)
def test_a_condition_is_set_as_the_codes_print_it(typed, printed):
    assert as_printed(typed) == printed
