"""The forms of the studies of code calibration."""

from dataclasses import replace

from betaform.studies import cost
from betaform.studies.population import VARIATIONS
from betaform.studies.targets import PENALTIES
from betaform_gui.forms.fields import Field
from betaform_gui.forms.parts import (
    Group,
    family_field,
    given_field,
    list_field,
    percent_field,
)

_STRUCTURES = Group(
    "Structures",
    (
        Field(
            "check",
            "Check",
            "A check of this project. Its 'Solve for' is what each design finds.",
            "choice",
        ),
        Field("weight", "Weight", "How common this kind of structure is. Empty means 1."),
    ),
    "structure",
    (30, 8),
)

_PARAMETERS = Group(
    "Inputs that vary",
    (
        Field("name", "Input", "A constant such as L, or a variable's key such as Q.cov.", "text"),
        Field("vary", "How", "How it varies, and what its values stand for.", "choice", VARIATIONS),
        list_field("values", "Values", "What the column How asks for."),
        list_field(
            "weights", "Weights", "One for each value of a list or a grid. Empty means equal."
        ),
        Field(
            "group", "Group", "Lists in one group go side by side; all others are crossed.", "text"
        ),
        Field(
            "check",
            "Only in",
            "The one structure that it is for. Empty means all that have it.",
            "choice",
            placeholder="all",
        ),
    ),
    "parameter",
    (14, 14, 12, 8, 6, 7),
)

_DRAWS = (
    Field("draws", "Random draws", "How often the random inputs are drawn.", placeholder="1000"),
    Field("seed", "Seed", "The same seed gives the same draws.", placeholder="1"),
)

_TARGET = (
    Field("target_beta", "Target β", "What the designs should have."),
    Field(
        "penalty",
        "Penalty",
        "Ditlevsen's is (exp((β² − βt²)/2) − 1)², which follows the implied cost of failure.",
        "choice",
        PENALTIES,
    ),
)


FORMS: dict[str, tuple[Group, ...]] = {
    "calibration": (
        Group(
            "Target",
            (
                *_TARGET,
                Field(
                    "beta_floor",
                    "Floor on β",
                    "No situation may fall below this.",
                    placeholder="none",
                ),
                percent_field(
                    "fractile", "Fractile", "Of the population, as a candidate target.", "5%"
                ),
            ),
        ),
        Group(
            "Factors to optimise",
            (
                Field(
                    "name", "Factor", "A factor or constant of the checks, such as gamma_Q.", "text"
                ),
                Field("lower", "At least", "Empty means 0.5."),
                Field("upper", "At most", "Empty means 5."),
            ),
            "factor",
            (20, 10, 10),
        ),
        _STRUCTURES,
        _PARAMETERS,
        Group(
            "Population",
            (
                *_DRAWS,
                Field(
                    "against",
                    "Plot against",
                    "The input for the plot By parameter.",
                    "choice",
                    placeholder="the first",
                ),
            ),
        ),
        Group(
            "Other distributions to rank",
            (
                Field("label", "Label", "Rows with one label make one alternative.", "text"),
                Field(
                    "variables",
                    "Variables",
                    "Their names, parted by spaces. They keep their mean and std.",
                    "text",
                ),
                family_field("distribution", "Distribution"),
            ),
            "alternative",
            (18, 18, 12),
        ),
    ),
    "replacement-vector": (
        Group("Target", _TARGET),
        Group(
            "The plane, and βδ in it",
            (
                Field(
                    "across",
                    "Across",
                    "The variable along the plot's horizontal axis.",
                    "text",
                    placeholder="automatic",
                ),
                Field(
                    "up",
                    "Up",
                    "The variable along the plot's vertical axis.",
                    "text",
                    placeholder="automatic",
                ),
                Field(
                    "u_across",
                    "u across",
                    "Type it, or drag the ring in the plot.",
                    placeholder="the best",
                ),
                Field(
                    "u_up", "u up", "Type it, or drag the ring in the plot.", placeholder="the best"
                ),
            ),
        ),
        _STRUCTURES,
        _PARAMETERS,
        Group("Population", _DRAWS),
    ),
    "cost-optimum": (
        Group(
            "Costs",
            (
                Field(
                    "given",
                    "Given",
                    "A code's β implies a cost; a cost gives the optimal β.",
                    "choice",
                    cost.GIVEN,
                ),
                given_field("beta", "beta", "Mean β", "The mean β of the code's designs."),
                given_field(
                    "beta",
                    "beta_std",
                    "Std of β",
                    "Its scatter over the designs, taken as normal. Empty means none.",
                ),
                replace(
                    list_field(
                        "cost_ratio",
                        "d/a",
                        "The cost of failure over the cost of a unit of β; several if it is "
                        "uncertain.",
                    ),
                    only_when=("given", "cost"),
                ),
                replace(
                    list_field("weights", "Weights", "How likely each d/a is. Empty means equal."),
                    only_when=("given", "cost"),
                ),
            ),
        ),
    ),
    "distribution-formats": (
        Group(
            "Design with a lognormal R and a normal S",
            (
                Field("beta", "β_N", "The β that the design has, by FORM."),
                list_field(
                    "cov_r",
                    "V_R",
                    "The first is the one that the answer and the plot By V_S use.",
                    True,
                ),
                list_field(
                    "cov_s",
                    "V_S",
                    "The first is the one that the answer and the plot By V_R use.",
                    True,
                ),
            ),
        ),
    ),
}
