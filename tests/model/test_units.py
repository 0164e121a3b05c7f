import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from betaform import Constant, InputError, evaluate
from betaform.formula.parser import parse
from betaform.formula.units import parse_unit
from support.build import check, normal

POUND, INCH = 4.4482216152605, 0.0254  # by definition, in N and m


@pytest.mark.parametrize(
    ("text", "si", "factor"),
    [
        ("GPa", "Pa", 1e9), ("kPa", "Pa", 1e3), ("MN", "kg*km/s2", 1e3), ("mm", "km", 1e-6),
        ("MPa", "Pa", 1e6), ("N/mm²", "Pa", 1e6), ("N/mm2", "Pa", 1e6), ("kN/m^2", "Pa", 1e3),
        ("kNm", "N*m", 1e3), ("kN·m", "N*m", 1e3), ("cm3", "m3", 1e-6), ("%", "", 0.01),
        ("ksi", "Pa", 1e3 * POUND / INCH**2), ("psf", "Pa", POUND / (12 * INCH) ** 2),
        ("kip-ft", "N*m", 12e3 * POUND * INCH), ("deg", "", math.pi / 180), ("lb", "N", POUND),
    ],
)  # fmt: skip
def test_units_as_engineers_type_them(text, si, factor):
    assert parse_unit(text).dimension == parse_unit(si).dimension
    assert parse_unit(text).factor / parse_unit(si).factor == pytest.approx(factor, rel=1e-9)


@pytest.mark.parametrize("text", ["mPa", "kn", "ton", "kN/m s", "furlongz", "kN//m"])
def test_a_doubtful_unit_is_refused(text):
    with pytest.raises(InputError):
        parse_unit(text)


def converted(sides, variables, **constants):
    made = check(sides, variables, units="convert", method="form")
    return replace(
        made, constants=tuple(Constant(name=n, value=v, unit=u) for n, (v, u) in constants.items())
    )


FORCES = {"N": 1, "kN": 1e3, "MN": 1e6, "kip": 1e3 * POUND}


@given(st.sampled_from(list(FORCES)), st.sampled_from(list(FORCES)))
def test_beta_does_not_depend_on_the_units(first, second):
    variables = {
        "R": normal(200e3 / FORCES[first], 30e3 / FORCES[first], unit=first),
        "S": normal(80e3 / FORCES[second], 40e3 / FORCES[second], unit=second),
    }
    result = evaluate(converted(("R", "S"), variables))
    assert result.beta == pytest.approx(2.4, abs=1e-6)
    assert result.variables["S"].mean == pytest.approx(80e3 / FORCES[second])


def test_names_are_never_taken_for_units():
    variables = {"m": normal(200.0, 30.0, unit="kNm"), "N": normal(40.0, 20.0, unit="kN")}
    assert evaluate(converted(("m", "N*s"), variables, s=(2000.0, "mm"))).beta == pytest.approx(2.4)


def test_an_empirical_formula_names_its_unit():
    # 0.3·27^(2/3) = 2.7 MPa
    variables = {"S": normal(1500.0, 400.0, unit="kPa")}
    made = converted(("0.3*(f/1[MPa])^(2/3)*1[MPa]", "S"), variables, f=(27000.0, "kN/m²"))
    assert evaluate(made).beta == pytest.approx(3.0)


@pytest.mark.parametrize(
    ("typed", "mended"),
    [
        ("1 + 1/sqrt(h)", "sqrt(h/[mm])"),
        ("sqrt(h)", "sqrt(h/[mm])"),
        ("h^0.2", "(h/[mm])^0.2"),
        ("ln(h)", "ln(h/[mm])"),
        ("1 + sqrt(h + h)", "sqrt((h + h)/[mm])"),
    ],
)
def test_the_hint_for_an_empirical_formula_is_in_its_own_names(typed, mended):
    def made(resistance):
        return converted((resistance, "S"), {"S": normal(1.0, 1.0)}, h=(300.0, "mm"))

    with pytest.raises(InputError) as error:
        evaluate(made(typed))
    assert f"for mm, write {mended}." in str(error.value)
    assert evaluate(made(mended)).beta > 0


@pytest.mark.parametrize(("word", "is_unit"), [("mm", True), ("theta_M", False), ("V", False)])
def test_square_brackets_are_suggested_only_for_a_unit(word, is_unit):
    with pytest.raises(InputError, match="operator is missing") as error:
        parse(f"2 {word}")
    assert (f"2[{word}]" in str(error.value)) == is_unit


def test_a_mismatch_names_both_units_unless_they_are_labels():
    made = converted(
        ("R", "S"), {"R": normal(200.0, 30.0, unit="kNm"), "S": normal(80.0, 40.0, unit="kN")}
    )
    with pytest.raises(InputError, match=r"kNm.*kN\b"):
        evaluate(made)
    assert evaluate(replace(made, units="label")).beta == pytest.approx(2.4)


@pytest.mark.parametrize("text", ["m^11", "m21", "mdegC", "mdB", "yk-9", "1/(ym9 ym9)", "Ym9 Ym9"])
def test_a_unit_that_could_be_misread_or_not_computed_is_refused(text):
    with pytest.raises(InputError):
        parse_unit(text)


def with_angles(formula, field=None):
    """The value of a limit state's resistance, or of a constant in that unit."""
    constants = {
        "a": (30.0, "deg"), "r": (0.5, "rad"), "h": (3.0, "m"), "L": (4000.0, "mm"),
        "s": (0.75, ""), "q": ("h/L", ""), "x": (0.0, "") if field is None else (formula, field),
    }  # fmt: skip
    made = converted((formula if field is None else "1", "S"), {"S": normal(1, 1)}, **constants)
    result = evaluate(made)
    return result.beta + 1 if field is None else float(result.model.constants["x"])


@pytest.mark.parametrize(
    ("formula", "field", "value"),
    [
        ("tan(45[deg] + a/2)^2", None, 3),
        ("tan(pi/4 + a/2)^2", None, 3),
        ("tan(radians(45) + a/2)^2", None, 3),
        ("0.8*(60[deg] - a)/30[deg]", None, 0.8),
        ("(60 - a/[deg])/30", None, 1),
        ("(a + r)/[rad]", None, math.pi / 6 + 0.5),
        ("r*L/h + if(a > 0, 1, 2)", None, 5 / 3),
        ("atan(s)", "deg", 36.869898),
        ("atan(3/4)", "deg", 36.869898),
        ("atan(h/L)", "deg", 36.869898),
        ("degrees(atan(h/L))", "deg", 36.869898),
        ("90[deg] - a", "deg", 60),
        ("40*s", "deg", 30),
        ("a", "rad", math.pi / 6),
        ("h/L", "%", 75),
    ],
)
def test_angles_and_shares(formula, field, value):
    assert with_angles(formula, field) == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "field"),
    [
        ("tan(45 + a/2)^2", None), ("if(a < 30, 1, 2)", None), ("(60[deg] - a)/30", None),
        ("sin(radians(a))", None), ("exp(0.3*a)", None), ("a^2", None), ("90 - a", "deg"),
        ("atan(s)*180/pi", "deg"), ("h/L", "deg"), ("a/30", ""), ("q", "%"), ("q", "deg"),
    ],
)  # fmt: skip
def test_what_could_be_degrees_or_a_plain_number_is_refused(formula, field):
    with pytest.raises(InputError, match=r"degrees|converted for you|plain number|has no unit"):
        with_angles(formula, field)


@pytest.mark.parametrize(
    ("formula", "unit", "doubt"),
    [
        ("100*h/L", "%", "If the 100 in the formula of 'x'"),
        ("h^2*L/1000", "cm3", "If the 1000 in the formula of 'x'"),
        ("sin(a*pi/180)", "", "must not convert them again"),
        ("tan(a/57.3)", "", "must not convert them again"),
        ("sin(30)", "", "taken of 30 radians"),
        ("sin(degrees(a))", "", "taken of 30 radians"),
        ("90 - atan(1/2)", "deg", "the angle is in radians"),
        ("45 + atan(0.5)/2", "deg", "the angle is in radians"),
        ("sin(a)*pi*h/L", "", None),
    ],
)
def test_a_formula_that_looks_converted_twice_or_not_at_all(formula, unit, doubt):
    constants = {"a": (30.0, "deg"), "h": (3.0, "m"), "L": (4.0, "m"), "x": (formula, unit)}
    warnings = evaluate(converted(("5", "S"), {"S": normal(1, 1)}, **constants)).warnings
    assert [doubt in warning for warning in warnings] == [True] * bool(doubt)


def test_degrees_that_are_only_a_label_are_doubted():
    made = check(("9*tan(phi)", "2"), {"phi": normal(32, 2, unit="deg")}, method="form")
    assert any("taken of 32 radians" in warning for warning in evaluate(made).warnings)


def test_a_thousand_that_is_meant_is_said_so_once():
    made = converted(("L/1000", "e"), {"e": normal(4, 1, unit="mm")}, L=(6.0, "m"))
    (asked,) = evaluate(made).diagnostics
    answered = evaluate(asked.fix.check)
    assert asked.fix.check.modes[0].resistance == "L/1000[-]"
    assert (answered.warnings, answered.beta) == ((), pytest.approx(2))


def test_per_cent_counts_once():
    variables = {"loss": normal("20%", "5%", unit="%")}
    assert evaluate(converted(("1 - loss", "0.7"), variables)).beta == pytest.approx(2)
    with pytest.raises(InputError, match="is a CoV"):
        evaluate(converted(("R", "5"), {"R": normal(100, "30%")}))


@pytest.mark.parametrize(
    ("load", "unit", "doubted"),
    [("q*s/12", "in", True), ("q*s/100", "cm", True), ("q*s^3/12/[in2]", "in", False)],
)
def test_a_common_number_is_doubted_only_right_behind_a_length(load, unit, doubted):
    made = converted(("9[kN]", load), {"q": normal(1, 0.1, unit="kN/m")}, s=(16.0, unit))
    assert any("converted for you" in warning for warning in evaluate(made).warnings) == doubted


@pytest.mark.parametrize(
    ("resistance", "unit", "doubted"),
    [("f*A", "kN", True), ("f*A", "N", False), ("f*A/1000", "kN", False)],
)
def test_labels_that_do_not_fit_together_are_doubted(resistance, unit, doubted):
    variables = {"f": normal(300, 20, unit="MPa"), "S": normal(100, 20, unit=unit)}
    made = replace(converted((resistance, "S"), variables, A=(2.0, "mm2")), units="label")
    assert any("only labels" in warning for warning in evaluate(made).warnings) == doubted
