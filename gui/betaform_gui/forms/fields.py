"""Say what each field of a check is called, means and holds."""

from dataclasses import replace

from betaform.codes.catalogue import CODES
from betaform.distributions.families import FAMILIES
from betaform.editing.inputs import MEANINGS
from betaform.fields import Field as Field
from betaform.project.types import ACTIONS, COMBINE_RULES, DURATIONS

NAME = Field("name", "Name", "The name that formulas use.", "name")
UNIT = Field(
    "unit",
    "Unit",
    "Such as MPa, kN/m² or kip-ft. Options, at the foot, says whether units are converted.",
    "text",
)
DESCRIPTION = Field(
    "description", "Description", "Your own note.", "text", placeholder="description"
)
DISTRIBUTION = Field(
    "distribution",
    "Distribution",
    "The family of the variable's probability distribution.",
    "choice",
    {key: family.label for key, family in FAMILIES.items()},
)

PERIOD = Field(
    "period",
    "Years",
    "The years that the load's distribution is the maximum of, before 'Largest of'.",
)

VARIABLE_COLUMNS = (
    NAME,
    Field(
        "role",
        "Role",
        "Resistance or load. Left automatic, it follows from the formula.",
        "choice",
        {"": "automatic", "resistance": "resistance", "load": "load"},
    ),
    DISTRIBUTION,
    Field("mean", "Mean", "The mean, before any truncation or repetition."),
    Field("cov", "CoV", "The coefficient of variation, std/|mean|: type 15% or 0.15.", "percent"),
    Field("fractile", "Fractile", "The probability of not exceeding xk.", "percent"),
    Field(
        "characteristic", "xk", "The characteristic value. Type it to give it instead of the mean."
    ),
    UNIT,
)
VARIABLE_FIELDS = (
    *VARIABLE_COLUMNS,
    DESCRIPTION,
    Field(
        "source",
        "Source",
        "Where the model comes from, for the report.",
        "text",
        placeholder="source",
    ),
    PERIOD,
    Field("std", "Std", "The standard deviation. Type it to give it instead of the CoV."),
    Field("bias", "Bias", "The mean over the characteristic value, in place of a fractile."),
    Field("location", "Location", "A native parameter; the line below gives its convention."),
    Field("scale", "Scale", "A native parameter; the line below gives its convention."),
    Field("shape", "Shape", "A native parameter; the line below gives its convention."),
    Field("shape2", "Shape 2", "The beta distribution's second shape parameter."),
    Field("dof", "Dof", "Student's degrees of freedom."),
    Field("log_mean", "Log mean", "The mean of the natural logarithm."),
    Field("log_std", "Log std", "The standard deviation of the natural logarithm."),
    Field("lower", "Lower", "The distribution's own lower bound."),
    Field("mode", "Mode", "The likeliest value: the peak of the triangle."),
    Field("upper", "Upper", "The distribution's own upper bound."),
    Field(
        "truncate_below",
        "Cut below",
        "Truncation: smaller values cannot occur.",
        placeholder="none",
    ),
    Field(
        "truncate_above", "Cut above", "Truncation: larger values cannot occur.", placeholder="none"
    ),
    Field(
        "repetitions",
        "Largest of",
        "The variable is the largest of this many independent repetitions, such as 50 years.",
        placeholder="1",
    ),
    Field(
        "response_cov",
        "Response",
        "The CoV of a structure's peak response about this load: it multiplies by a Gumbel of mean "
        "1.",
        "percent",
        placeholder="none",
    ),
)

LOAD_FIELDS = (
    NAME,
    Field(
        "action",
        "Action",
        "The kind of load, which decides its factors in the code check.",
        "choice",
        ACTIONS,
    ),
    PERIOD,
    Field(
        "intervals",
        "Intervals",
        "How many independent values the load takes in the reference period.",
    ),
    Field("companion_mean", "Companion mean", "The mean of the load while another one leads."),
    Field(
        "companion_std", "Its std", "The standard deviation of the load while another one leads."
    ),
)

CONSTANT_FIELDS = (
    NAME,
    Field("value", "Value", "A number, or a formula of other constants."),
    UNIT,
    DESCRIPTION,
)

_OF_VARIABLES = {field.key: field for field in (*VARIABLE_FIELDS, *LOAD_FIELDS)}
_PSI = ("combination", "frequent", "quasi-permanent")
DURATION_FIELDS = tuple(
    Field(f"by_duration.{key}", label, f"The value where the shortest action present is {label}.")
    for key, label in DURATIONS.items()
)
INPUT_FIELDS = (
    NAME,
    Field("value", "Value", "A constant's value, or a variable's characteristic value xk."),
    UNIT,
    Field(
        "kind",
        "Kind",
        "What the input is, or which action. That decides its factor in the code check.",
        "choice",
        MEANINGS,
    ),
    replace(
        DISTRIBUTION,
        meaning="Whether the input is constant, or how it scatters.",
        choices={"": "constant", **DISTRIBUTION.choices},
    ),
    *(
        field
        for key, field in _OF_VARIABLES.items()
        if key not in ("name", "characteristic", "unit", "action", "distribution")
    ),
    Field("group", "Group", "Actions with the same label here are parts of one action.", "text"),
    Field("exclusive", "Exclusive", "Actions with the same label here never act together.", "text"),
    Field(
        "duration",
        "Duration",
        "The load-duration class, for constants that go by duration.",
        "choice",
        {"": "none", **DURATIONS},
    ),
    *(
        Field(f"psi{n}", f"ψ{'₀₁₂'[n]}", f"The factor for its {use} value.", placeholder="code's")
        for n, use in enumerate(_PSI)
    ),
    *DURATION_FIELDS,
    Field(
        "kind_confirmed",
        "Load or γ",
        "You have said that it is neither a load nor a load factor, though it looks like one.",
        "choice",
        {"": "ask", "yes": "neither"},
    ),
    Field(
        "meant",
        "Meant",
        "You have said that this is no slip. The answer lapses if the input's formulas change.",
        "choice",
        {
            "": "ask",
            "unused": "left out",
            "relieves": "only relieves",
            "helps": "eases the code",
            "swapped": "acts as a load",
            "negative": "has a sign",
            "reduces": "is left out of β",
        },
    ),
    Field(
        "tail_confirmed",
        "Long tail",
        "You have said that its long tail points towards zero, though its size is unfavourable.",
        "choice",
        {"": "ask", "yes": "towards zero"},
    ),
    Field(
        "sample_kept",
        "Old test data",
        "It stays with the test data that it was made from, though they have changed.",
        "choice",
        {"": "ask", "yes": "keep"},
    ),
    Field(
        "form",
        "Given by",
        "Whether you give the mean, the characteristic value or native parameters.",
        "choice",
        {"mean": "mean", "characteristic": "xk", "native": "parameters"},
    ),
)

CLAUSE = Field("clause", "Clause", "Where the code says so, for the report.", "text")
_PLAIN_NUMBERS = Field(
    "plain_numbers",
    "Not factors",
    "You have said that these numbers belong to the formula, though they equal a code's factors.",
    "numbers",
)
STEP_FIELDS = (
    NAME,
    Field("formula", "Formula", "It may use the inputs and the other steps.", "formula"),
    Field("unit", "Unit", "The step is shown in this unit, and checked against it.", "text"),
    CLAUSE,
    DESCRIPTION,
    _PLAIN_NUMBERS,
)
CONDITION_FIELDS = (
    Field("holds", "Condition", "What must be true for the formulas to apply.", "formula"),
    Field("message", "Message", "What the warning says if the condition does not hold.", "text"),
    CLAUSE,
    Field(
        "code_only",
        "Must hold",
        "A rule on nominal values, such as a least area of bars, need not hold at a design point. "
        "Where β does not rest on it, as on a span/depth ratio, only the code fails with it.",
        "choice",
        {
            "both": "for the code and for β",
            "code": "in the code check only",
            "apart": "β does not rest on it",
        },
    ),
)

CODE = Field(
    "code",
    "Code",
    "The load combinations of the code check.",
    "choice",
    {"": "none", **{key: code.title for key, code in CODES.items()}},
)
CODE_VALUE_FIELDS = tuple(
    {
        key: Field(f"code_values.{key}", key, value.meaning)
        for code in CODES.values()
        for key, value in code.values.items()
    }.values()
)

MODE_FIELDS = (
    Field("name", "Mode", "The name of this way to fail.", "text", placeholder="name"),
    Field("resistance", "Resistance", "What the member can carry, as a formula.", "formula"),
    Field("load", "Load", "The load effect, as a formula in the same unit.", "formula"),
    Field("g", "g", "The limit-state function: the check fails where it is below zero.", "formula"),
    CLAUSE,
    replace(CODE, title="Own code", choices={**CODE.choices, "": "the check's"}),
    Field(
        "target_beta",
        "Own β",
        "With a target of its own, the mode is judged apart from the others.",
        placeholder="check's",
    ),
    Field("target_period", "Years", "The period of its own target.", placeholder="check's"),
    *CODE_VALUE_FIELDS,
    _PLAIN_NUMBERS,
    Field(
        "negative_is_harmless",
        "Negative load",
        "It is harmless where a weight outweighs an uplift. If its size counts, write abs(…).",
        "choice",
        {"ask": "ask where it matters", "harmless": "is harmless"},
    ),
    Field(
        "form",
        "Written as",
        "Whether the limit state has two sides, or is one formula that fails below zero.",
        "choice",
        {"sides": "resistance ≥ load", "g": "g ≥ 0"},
    ),
)

NOTES = Field("description", "Notes", "Your own notes on this check.", "text")
CHECK_FIELDS = (
    CODE,
    *CODE_VALUE_FIELDS,
    Field(
        "periods",
        "Load periods",
        "Whether each variable load is converted from its own period to the target's.",
        "choice",
        {"": "as given", "convert": "converted"},
    ),
    Field("target_beta", "Target β", "The least reliability index that passes."),
    Field("target_pf", "Target Pf", "The greatest probability of failure that passes."),
    Field(
        "target_period", "Years", "The reference period of the target, in years.", placeholder="any"
    ),
    Field(
        "target_source", "Target's source", "Where the target comes from, for the report.", "text"
    ),
    Field(
        "judgment_factor",
        "ν",
        "The judgment factor, for what statistics cannot cover: failure is resistance < ν·load.",
        placeholder="1",
    ),
    Field(
        "method",
        "Method",
        "The method. The usual one shows FORM at once, and verifies it by integration or sampling.",
        "choice",
        {"auto": "FORM, verified", "form": "FORM alone", "monte-carlo": "Monte Carlo"},
    ),
    Field(
        "system",
        "System",
        "In series, any one mode is a failure; in parallel, all must fail together.",
        "choice",
        {"series": "in series", "parallel": "in parallel"},
    ),
    Field("solve_for", "Solve for", "What to size so that the target is just met.", "choice"),
    Field(
        "combine",
        "Variable loads",
        "Whether the variable loads lead in turn, and by which rule.",
        "choice",
        COMBINE_RULES,
    ),
    Field("seed", "Seed", "The same seed gives the same samples.", placeholder="1"),
    Field(
        "max_samples", "Sample limit", "Sampling stops here at the latest.", placeholder="automatic"
    ),
    Field(
        "units",
        "Units",
        "Whether formulas are checked for dimension and converted, or units are only labels.",
        "choice",
        {"convert": "checked and converted", "label": "labels only"},
    ),
    NOTES,
    Field("standard", "Follows", "The standards and editions, which the report prints.", "text"),
    Field("not_checked", "Not checked", "What must be checked elsewhere.", "text"),
)
