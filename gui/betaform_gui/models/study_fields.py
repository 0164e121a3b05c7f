"""The form of each kind of study."""

from dataclasses import dataclass, replace

from betaform.data.fitting import FITTED_FAMILIES
from betaform.studies import cost
from betaform.studies.curve_inputs import DEFINITIONS
from betaform.studies.factor_split import GIVEN
from betaform.studies.measured import QUANTITIES
from betaform.studies.measured_variables import prior_models
from betaform.studies.pairs import PARAMETER_MEANING
from betaform.studies.population import VARIATIONS
from betaform.studies.targets import PENALTIES
from betaform_gui.models.fields import DISTRIBUTION, Field


@dataclass(frozen=True)
class Group:
    title: str
    fields: tuple[Field, ...]
    # For a table: the study's key for its rows, and the columns' widths in characters.
    rows: str = ""
    widths: tuple[int, ...] = ()


def _percent(key: str, title: str, meaning: str, placeholder: str = "") -> Field:
    return Field(key, title, meaning, "percent", placeholder=placeholder)


def _list(key: str, title: str, meaning: str, percent: bool = False) -> Field:
    meaning += " Separate several with semicolons."
    return Field(key, title, meaning, "percents" if percent else "numbers")


def _family(key: str, title: str) -> Field:
    return Field(key, title, DISTRIBUTION.meaning, "choice", DISTRIBUTION.choices)


def _tail(key: str, meaning: str) -> Field:
    own = ("definition", "central", "characteristic")
    return Field(key, key, meaning, "percent", placeholder="5%", only_when=own)


def _when(given: str, key: str, title: str, meaning: str) -> Field:
    return Field(key, title, meaning, only_when=("given", given))


_NAME = Field("name", "Name", "Your name for it.", "text")
_SOURCE = Field("source", "Source", "Where the table came from, for the report.", "text")
_STRENGTH = ("quantity", "strength")
_COV_R = _percent("cov_r", "V_R", "The resistance's coefficient of variation.")
_LIFE = Field("life", "Life, years", "The period that the load and Pf refer to.")
_DESIGN = Group(
    "Design",
    (_LIFE, _COV_R, _list("gamma", "γ", "The safety factor R_0.005/S_0.95, with a normal R.")),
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
        _list("values", "Values", "What the column How asks for."),
        _list("weights", "Weights", "One for each value of a list or a grid. Empty means equal."),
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
    (10, 14, 12, 8, 6, 7),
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
    "safety-factor-curves": (
        Group(
            "Resistance and load",
            (
                _COV_R,
                _percent("cov_s", "V_S", "The load's coefficient of variation."),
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
                _family("resistance", "Resistance"),
                _family("load", "Load"),
                _percent("cov_r", "V_R", "Leave it empty for the V_R above."),
                _percent("cov_s", "V_S", "Leave it empty for the V_S above."),
                Field("resistance_parameter", "R param.", PARAMETER_MEANING),
                Field("load_parameter", "S param.", PARAMETER_MEANING),
            ),
            "pair",
            (12, 12, 7, 7, 9, 9),
        ),
        Group(
            "Values to show",
            (
                _list("pf", "Pf", "Find γ for these; the first is the one that the plots use."),
                _list("gamma", "γ", "Find Pf for these."),
                _list(
                    "cov_r_curves", "V_R curves", "For the plot By CoV, of the first pair.", True
                ),
                _list(
                    "cov_s_curves", "V_S curves", "For the plot By CoV, of the first pair.", True
                ),
            ),
        ),
        Group(
            "Ang's extended rule",
            (
                Field(
                    "alpha",
                    "α",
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
            (_NAME, Field("value", "Factor", "ν is the product of these.")),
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
                _when("beta", "beta", "β", "The second-moment index, (θ − 1)/√(θ²V_R² + V_S²)."),
                _when("theta", "theta", "θ", "The central safety factor, mean R over mean S."),
                _when(
                    "design", "mean_strength", "Mean strength", "The material's true mean strength."
                ),
                _when(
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
                _percent(
                    "cov", "V", "Its CoV. Left empty on a load, it comes from the parts below."
                ),
                _percent("good", "Good", "Its CoV under good conditions, for the domain."),
                _percent("average", "Average", "Its CoV under average conditions, for the domain."),
                _percent("poor", "Poor", "Its CoV under poor conditions, for the domain."),
            ),
            "component",
            (9, 12, 8, 8, 9, 8),
        ),
        Group(
            "Parts of the total load",
            (
                _NAME,
                Field("mean", "Mean", "The part's true mean."),
                _percent("cov", "V", "The part's CoV."),
                Field("nominal", "Nominal", "What the existing code takes it to be."),
            ),
            "load",
            (14, 9, 8, 9),
        ),
    ),
    "permanent-and-live": (
        Group(
            "Loads, both normal",
            (
                _percent("cov_permanent", "V_W", "The permanent load's CoV."),
                _percent("fractile", "Fractile", "Of the characteristic values.", "95%"),
                _list("cov_live", "V_L", "The live load's CoV, with a curve for each.", True),
                _list("ratios", "L_k/W_k", "The ratios for the table."),
            ),
        ),
        Group(
            "Factors",
            (
                Field(
                    "gamma_permanent",
                    "On W_k",
                    "The two-factor rule's factor on the permanent load.",
                ),
                Field("gamma_live", "On L_k", "The two-factor rule's factor on the live load."),
                Field(
                    "gamma", "On the sum", "The single factor that the rules are measured against."
                ),
            ),
        ),
    ),
    "reference-period": (
        Group(
            "Periods",
            (
                Field("period", "From, years", "The period that the load and β below refer to."),
                Field("new_period", "To, years", "The period that you want."),
            ),
        ),
        Group(
            "Largest load in the first period",
            (
                Field("variable", "Name", "The variable that it becomes in a check.", "text"),
                DISTRIBUTION,
                Field("mean", "Mean", "The mean of the largest value in the first period."),
                _percent("cov", "CoV", "Its coefficient of variation."),
                Field("parameter", "Parameter", PARAMETER_MEANING, placeholder="none"),
                _percent(
                    "fractile", "Fractile", "Of the characteristic value in the new period.", "95%"
                ),
                _list(
                    "return_periods",
                    "Return periods",
                    "In years; the table gives the load for each.",
                ),
            ),
        ),
        Group(
            "Reliability",
            (Field("beta", "β", "A reliability index for the first period.", placeholder="none"),),
        ),
    ),
    "earthquake": (
        Group(
            "Seismicity",
            (
                Field(
                    "acceleration",
                    "Acceleration, gal",
                    "The peak ground acceleration at the return period.",
                ),
                Field(
                    "spectral_density",
                    "or S, gal²/Hz",
                    "The spectral density, which gives 7√S gal.",
                ),
                Field("return_period", "Return period", "Of that acceleration, in years."),
                Field(
                    "exponent",
                    "Exponent b",
                    "Of the Fréchet distribution, exp(−(k·a)^−b).",
                    placeholder="3",
                ),
                Field(
                    "truncation",
                    "Cut above, gal",
                    "The largest acceleration that can occur.",
                    placeholder="none",
                ),
                Field(
                    "fixed_acceleration",
                    "Fixed a, gal",
                    "Adds curves for an earthquake of just this size.",
                    placeholder="none",
                ),
            ),
        ),
        Group(
            "Oscillator",
            (
                _percent("damping", "Damping η", "The share of critical damping."),
                Field("frequency", "Frequency, Hz", "The natural frequency f₀."),
                _list(
                    "response_cov", "Response CoV", "10% to 20% if linear, up to 40% if not.", True
                ),
            ),
        ),
        _DESIGN,
    ),
    "wind": (
        Group(
            "Annual maximum of the mean speed",
            (
                Field("speed", "Mean, m/s", "The mean of the annual maxima, which are Gumbel."),
                _percent("speed_cov", "CoV", "Their coefficient of variation."),
                Field(
                    "air_density",
                    "Air, kg/m³",
                    "The pressure is half of this times the speed squared.",
                    placeholder="1.25",
                ),
            ),
        ),
        Group(
            "Turbulence, 1 + k·c",
            (
                Field("peak_factor", "Peak factor k", "Usually 2 to 3."),
                _percent("turbulence", "c", "The CoV of the response about its mean."),
                _percent(
                    "response_cov",
                    "CoV of the peak",
                    "The scatter of the peak response, which is Gumbel.",
                    "5%",
                ),
            ),
        ),
        _DESIGN,
    ),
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
                _percent("fractile", "Fractile", "Of the population, as a candidate target.", "5%"),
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
                DISTRIBUTION,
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
                _when("beta", "beta", "Mean β", "The mean β of the code's designs."),
                _when(
                    "beta",
                    "beta_std",
                    "Std of β",
                    "Its scatter over the designs, taken as normal. Empty means none.",
                ),
                replace(
                    _list(
                        "cost_ratio",
                        "d/a",
                        "The cost of failure over the cost of a unit of β; several if it is "
                        "uncertain.",
                    ),
                    only_when=("given", "cost"),
                ),
                replace(
                    _list("weights", "Weights", "How likely each d/a is. Empty means equal."),
                    only_when=("given", "cost"),
                ),
            ),
        ),
    ),
    "test-data": (
        Group(
            "The data",
            (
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
                _list("left_out", "Leave out", "The numbers of values, as in the table Data."),
                Field(
                    "family",
                    "Also plot",
                    "A family to draw besides the best ones.",
                    "choice",
                    {"": "the best only"}
                    | {key: DISTRIBUTION.choices[key] for key in FITTED_FAMILIES},
                ),
                Field(
                    "known_cov",
                    "Known V",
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
                    "Mean's worth",
                    "The number of tests that the model's mean is worth.",
                    only_when=_STRENGTH,
                ),
                Field(
                    "prior_dof",
                    "Std's worth",
                    "The degrees of freedom that the model's std is worth.",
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
    "distribution-formats": (
        Group(
            "Design with a lognormal R and a normal S",
            (
                Field("beta", "β_N", "The β that the design has, by FORM."),
                _list(
                    "cov_r",
                    "V_R",
                    "The first is the one that the answer and the plot By V_S use.",
                    True,
                ),
                _list(
                    "cov_s",
                    "V_S",
                    "The first is the one that the answer and the plot By V_R use.",
                    True,
                ),
            ),
        ),
    ),
    "coincidence": (
        *(
            Group(
                title,
                (
                    Field(f"{key}_duration", "Lasts, minutes", "How long the load acts each time."),
                    Field(
                        f"{key}_return_period",
                        "Every, years",
                        "The mean time between two such loads.",
                    ),
                ),
            )
            for key, title in (("first", "First load"), ("second", "Second load"))
        ),
        Group(
            "Structure",
            (_LIFE, Field("target_beta", "Target β", "For that life; it gives the accepted Pf.")),
        ),
    ),
}

NOTES = Field("description", "Notes", "Your own notes on this study.", "text")
