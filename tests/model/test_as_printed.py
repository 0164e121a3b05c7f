"""A formula that is typed as a code prints it gets every reading that it may have, or none."""

import pytest

from betaform.formula.as_printed import readings

NAMES = {"K", "f_b", "f_m", "t", "e_mk", "a", "b", "u"}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("K f_b^0.7 f_m^0.3", ["K*f_b^0.7*f_m^0.3"]),
        ("max(a + b/450, 0.05t)", ["max(a + b/450, 0.05*t)"]),
        ("1 - 2 e_mk/t", ["1 - 2*e_mk/t"]),
        ("a e^(-u^2/2)", ["a*exp(-u^2/2)"]),
        ("2e^(a b)", ["2*exp(a*b)"]),
        ("a(1 - b)(1 + b) sqrt(t) u²t", ["a*(1 - b)*(1 + b)*sqrt(t)*u²*t"]),
        ("a > b + 800 kN", ["a > b + 800[kN]"]),
        ("max(2 a, 5 kN/m²) - 2 m", ["max(2*a, 5[kN/m²]) - 2[m]"]),
        ("a/(2 b)", ["a/(2*b)"]),
        ("a/2 b", ["a/2*b", "a/(2*b)"]),
        ("K a/t^-2 (a + b) + 1", ["K*a/t^-2*(a + b) + 1", "K*a/(t^-2*(a + b)) + 1"]),
        ("a/2e^(u)", ["a/2*exp(u)", "a/(2*exp(u))"]),
    ],
)
def test_the_readings(typed, meant):
    assert readings(typed, NAMES) == meant


@pytest.mark.parametrize(
    "typed",
    ["a*b", "2m", "20 mm/t", "a^2 m", "1 000", "a^2b", "a^-2b", "sin a", "a and b",
     "a/2 b + a/3 t", "a b +", "e^(a)^2", "sqr(a)", "a/", "(a b", ""],
)  # fmt: skip
def test_nothing_is_proposed_where_more_is_open(typed):
    assert readings(typed, NAMES) == []


def test_an_input_called_e_stays():
    assert readings("2 e^(2)", {"e"}) == ["2*e^(2)"]
