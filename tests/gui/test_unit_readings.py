"""The terminal says how each unit was read, and a number's cell takes a unit as it is typed."""

from dataclasses import replace

import pytest

from betaform import evaluate, load
from betaform.editing.inputs import input_named
from betaform_gui.commands.output import describe_check
from betaform_resources import templates_folder
from support.build import check, normal
from support.sheet_window import enter, message, type_into
from support.window import press


def test_converted_units_are_read_back_once_and_labels_are_not():
    variables = {"R": normal(3.0, 0.4, unit="kli"), "S": normal(2.0, 0.3, unit="kli")}
    made = check(("R", "S + 5[plf]"), variables, units="convert")
    text = describe_check(evaluate(made))
    assert text.count("kli is read as kip/in, a force per length.") == 1
    assert "plf is read as lbf/ft" in text
    labelled = replace(check(("R", "S"), variables), units="label")
    assert "is read as" not in describe_check(evaluate(labelled))


@pytest.fixture
def beam(window):
    window.document.add(load(templates_folder() / "steel" / "restrained-beam.betaform").checks[0])
    return window


def entry(window, name, key="value"):
    item = input_named(window.document.check, name)
    return getattr(item, key), item.unit


def test_a_value_typed_with_a_unit_is_converted_to_its_rows(beam):
    before = entry(beam, "L")
    type_into(beam, "L", "value", "7500 mm")
    assert message(beam) == "Read '7500 mm' as 7.5 m."
    press("Return")
    assert (entry(beam, "L"), beam.evaluator.current.problems) == ((7.5, "m"), ())
    press("Ctrl+Z")
    assert entry(beam, "L") == before
    enter(beam, "L", "value", "25ft")
    assert entry(beam, "L") == (7.62, "m")
    enter(beam, "Q", "value", "4500 N/m")
    assert entry(beam, "Q", "characteristic") == (4.5, "kN/m")


@pytest.mark.parametrize(
    ("text", "cause"), [("7 kN", "do not match"), ("7 mmm", "mmm"), ("2 h", "*")]
)
def test_a_unit_that_does_not_fit_is_marked(beam, text, cause):
    enter(beam, "L", "value", text)
    problem = beam.evaluator.current.problems[0]
    assert (problem.constant, entry(beam, "L")[1]) == ("L", "m")
    assert cause in problem.message


def test_a_row_without_a_unit_takes_the_whole_of_the_one_that_is_typed(window):
    enter(window, "m", "value", "210 kN/m")
    assert entry(window, "m") == (210, "kN/m")
    press("Ctrl+Z")
    type_into(window, "m", "value", "220 kN")
    press("Backspace Backspace Return")
    assert entry(window, "m") == (220, "")


def test_a_reading_takes_a_unit_too(beam):
    enter(beam, "observations", "new", "Coupon: f_y = 400 MPa, std 5")
    enter(beam, ("observations", 0), "value", "0.41 GPa")
    (reading,) = beam.document.check.observations
    assert (reading.value, reading.unit) == (410, "MPa")
