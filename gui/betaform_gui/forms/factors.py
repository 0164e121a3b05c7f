"""The forms of the studies of safety factors."""

from betaform.studies.curve_inputs import DEFINITIONS
from betaform.studies.factor_split import GIVEN
from betaform.studies.pairs import PARAMETER_MEANING
from betaform_gui.forms.fields import Field
from betaform_gui.forms.parts import (
    COV_R,
    ROW_NAME,
    Group,
    family_field,
    given_field,
    list_field,
    percent_field,
)


def _tail(key: str, meaning: str) -> Field:
    own = ("definition", "central", "characteristic")
    return Field(key, key, meaning, "percent", placeholder="5%", only_when=own)


FORMS: dict[str, tuple[Group, ...]] = {
    "safety-factor-curves": (
        Group(
            "Resistance and load",
            (
                COV_R,
                percent_field("cov_s", "V_S", "The load's coefficient of variation."),
                Field(
                    "definition",
                    "γ is",
                    "Which values the safety factor is the ratio of.",
                    "choice",
                    DEFINITIONS,
                ),
                _tail("p", "The probability that R is below R_p."),
                _tail("q", "The probability that S is above S_q."),
            ),
        ),
        Group(
            "Families to compare",
            (
                family_field("resistance", "Resistance"),
                family_field("load", "Load"),
                percent_field("cov_r", "V_R", "Leave it empty for the V_R above."),
                percent_field("cov_s", "V_S", "Leave it empty for the V_S above."),
                Field("resistance_parameter", "R param.", PARAMETER_MEANING),
                Field("load_parameter", "S param.", PARAMETER_MEANING),
            ),
            "pair",
            (12, 12, 7, 7, 9, 9),
        ),
        Group(
            "Values to show",
            (
                list_field(
                    "pf", "Pf", "Find γ for these; the first is the one that the plots use."
                ),
                list_field("gamma", "γ", "Find Pf for these."),
                list_field(
                    "cov_r_curves", "V_R curves", "For the plot By CoV, of the first pair.", True
                ),
                list_field(
                    "cov_s_curves", "V_S curves", "For the plot By CoV, of the first pair.", True
                ),
            ),
        ),
        Group(
            "Ang's extended rule",
            (
                Field(
                    "alpha",
                    "Ang's α",
                    "The accepted probability of unsafety, P(R < νS).",
                    placeholder="p·q",
                ),
                Field(
                    "existing_gamma",
                    "A code's γ",
                    "Finds the ν that an existing code implies.",
                    placeholder="none",
                ),
            ),
        ),
        Group(
            "Parts of the judgment factor ν",
            (ROW_NAME, Field("value", "Factor", "ν is the product of these.")),
            "judgment",
            (24, 9),
        ),
    ),
    "factor-split": (
        Group(
            "Safety level",
            (
                Field(
                    "given",
                    "Given by",
                    "An existing design or θ gives β; or β gives θ.",
                    "choice",
                    GIVEN,
                ),
                Field("k", "Simplified K", "The one K of the rule 1 + KβV.", placeholder="0.6"),
                given_field(
                    "beta", "beta", "β", "The second-moment index, (θ − 1)/√(θ²V_R² + V_S²)."
                ),
                given_field(
                    "theta", "theta", "θ", "The central safety factor, mean R over mean S."
                ),
                given_field(
                    "design", "mean_strength", "Mean strength", "The material's true mean strength."
                ),
                given_field(
                    "design",
                    "allowable_stress",
                    "Allowable stress",
                    "What the existing code allows under nominal loads.",
                ),
            ),
        ),
        Group(
            "Components",
            (
                Field(
                    "name",
                    "Name",
                    "M material, F fabrication, P professional, T total load, E analysis.",
                    "text",
                ),
                Field(
                    "side",
                    "Side",
                    "Whether it multiplies the resistance or the load.",
                    "choice",
                    {"resistance": "resistance", "load": "load"},
                ),
                percent_field(
                    "cov", "CoV", "Its CoV. Left empty on a load, it comes from the parts below."
                ),
                percent_field("good", "Good", "Its CoV under good conditions, for the domain."),
                percent_field(
                    "average", "Average", "Its CoV under average conditions, for the domain."
                ),
                percent_field("poor", "Poor", "Its CoV under poor conditions, for the domain."),
            ),
            "component",
            (9, 12, 8, 8, 9, 8),
        ),
        Group(
            "Parts of the total load",
            (
                ROW_NAME,
                Field("mean", "Mean", "The part's true mean."),
                percent_field("cov", "CoV", "The part's CoV."),
                Field("nominal", "Nominal", "What the existing code takes it to be."),
            ),
            "load",
            (14, 9, 8, 9),
        ),
    ),
}
