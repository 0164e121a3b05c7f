"""The forms of the studies of users' tables."""

from dataclasses import replace

from betaform.data.fitting import FITTED_FAMILIES
from betaform.studies.measured import QUANTITIES
from betaform.studies.measured_variables import prior_models
from betaform_gui.forms.fields import DISTRIBUTION, Field
from betaform_gui.forms.parts import Group, list_field

_SOURCE = Field("source", "Source", "Where the table came from, for the report.", "text")

_STRENGTH = ("quantity", "strength")


FORMS: dict[str, tuple[Group, ...]] = {
    "test-data": (
        Group(
            "The data",
            (
                replace(
                    list_field("values", "Values", "The test results."), only_when=("size", "small")
                ),
                _SOURCE,
                Field(
                    "quantity",
                    "They are",
                    "Annex D is for strengths; maxima convert to a period.",
                    "choice",
                    QUANTITIES,
                ),
                Field("variable", "Variable", "The name that it gets in a check.", "text"),
                Field("unit", "Unit", "The unit of the values.", "text"),
                list_field("left_out", "Leave out", "The numbers of values, as in the table Data."),
                Field(
                    "family",
                    "Also plot",
                    "A family to draw besides the best ones.",
                    "choice",
                    {"": "the best three"}
                    | {key: DISTRIBUTION.choices[key] for key in FITTED_FAMILIES},
                ),
                Field(
                    "known_cov",
                    "Known CoV",
                    "The CoV, if earlier tests have settled it.",
                    "percent",
                    placeholder="unknown",
                    only_when=_STRENGTH,
                ),
                Field(
                    "period",
                    "Period, years",
                    "The design period.",
                    placeholder="50",
                    only_when=("quantity", "annual-maxima"),
                ),
            ),
        ),
        Group(
            "Prior knowledge of a strength, for Use",
            (
                Field(
                    "prior",
                    "Model",
                    "A library model that the tests update.",
                    "choice",
                    {"": "none"} | {name: name for name in prior_models()},
                    only_when=_STRENGTH,
                ),
                Field(
                    "prior_characteristic",
                    "Its xk",
                    "The specified characteristic value, in the data's unit.",
                    only_when=_STRENGTH,
                ),
                Field(
                    "prior_tests",
                    "Tests behind mean",
                    "The weight of the model's mean, in tests: 0 gives it none.",
                    only_when=_STRENGTH,
                ),
                Field(
                    "prior_dof",
                    "Dof behind std",
                    "The weight of the model's std, in degrees of freedom; 0 gives it none.",
                    only_when=_STRENGTH,
                ),
            ),
        ),
    ),
    "schedule": (
        Group(
            "The members",
            (
                Field("check", "Check", "The check that each row changes.", "choice"),
                _SOURCE,
            ),
        ),
    ),
}
