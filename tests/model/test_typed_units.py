"""A unit after a typed number is found, and a mass in place of a force gets its remedy."""

from dataclasses import replace

import pytest

from betaform import Constant, InputError, Project, evaluate
from betaform.editing.inputs import split_unit
from betaform.formula.weights import weight_hint
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule import Schedule, ScheduleColumn
from support.build import check, normal

VARIABLES = {"R": normal(9, 1, unit="kPa"), "S": normal("q", 0.5, unit="kPa")}


def floor(load):
    made = check(("R", "S"), VARIABLES, name="Floor", units="convert")
    return replace(made, constants=(Constant(name="q", value=load, unit="kPa"),))


@pytest.mark.parametrize("unit", ["1/year", "1 / s", "1/°C", "1/(m·K)", "mm", "°C"])
def test_a_unit_may_be_a_reciprocal(unit):
    assert split_unit(f"0.003 {unit}") == ("0.003", unit)


@pytest.mark.parametrize("text", ["1/year", "0.0031/t", "21/L", "2 1/2", "1e-1/t"])
def test_a_quotient_is_no_number_with_a_reciprocal_unit(text):
    assert not split_unit(text)[1].startswith("1")


@pytest.mark.parametrize(
    ("mass", "force", "weight"),
    [("kg/m2", "kPa", "kgf/m²"), ("t", "kN", "tf"), ("g/cm3", "kN/m3", "it in a unit of force")],
)
def test_the_weight_of_a_mass_is_spelt_out(mass, force, weight):
    assert weight_hint(mass, force) == weight_hint(force, mass)
    assert weight_hint(mass, force).endswith(f"write {weight}.")
    assert weight_hint(mass, "kNm") == weight_hint("m", force) == ""


def test_a_column_or_an_entry_of_masses_is_refused_with_the_remedy():
    column = ScheduleColumn(name="q", unit="kg/m2", cells=(200.0,))
    study = Schedule(name="All", check="Floor", column=(column,))
    with pytest.raises(InputError) as of_column:
        evaluate_study(study, Project(checks=(floor(2.0),)))
    with pytest.raises(InputError) as of_entry:
        evaluate(floor("200[kg/m2]"))
    for refused in (of_column, of_entry):
        assert refused.value.problems[0].message.endswith(
            "kg/m2 measures a mass, not a force. If its weight is meant, write kgf/m²."
        )
