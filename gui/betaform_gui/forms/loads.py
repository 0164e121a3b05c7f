"""The forms of the studies of loads."""

from betaform.studies.pairs import PARAMETER_MEANING
from betaform_gui.forms.fields import Field
from betaform_gui.forms.parts import (
    COV_R,
    Group,
    family_field,
    list_field,
    percent_field,
)

_LIFE = Field("life", "Life, years", "The period that the load and Pf refer to.")

_DESIGN = Group(
    "Design",
    (_LIFE, COV_R, list_field("gamma", "γ", "The safety factor R_0.005/S_0.95, with a normal R.")),
)


FORMS: dict[str, tuple[Group, ...]] = {
    "permanent-and-live": (
        Group(
            "Loads, both normal",
            (
                percent_field("cov_permanent", "V_W", "The permanent load's CoV."),
                percent_field("fractile", "Fractile", "Of the characteristic values.", "95%"),
                list_field("cov_live", "V_L", "The live load's CoV, with a curve for each.", True),
                list_field("ratios", "L_k/W_k", "The ratios for the table."),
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
                family_field("distribution", "Distribution"),
                Field("mean", "Mean", "The mean of the largest value in the first period."),
                Field("unit", "Unit", "The unit of the mean.", "text"),
                percent_field("cov", "CoV", "Its coefficient of variation."),
                Field("parameter", "Parameter", PARAMETER_MEANING, placeholder="none"),
                percent_field(
                    "fractile", "Fractile", "Of the characteristic value in the new period.", "95%"
                ),
                list_field(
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
                percent_field("damping", "Damping η", "The share of critical damping."),
                Field("frequency", "Frequency, Hz", "The natural frequency f₀."),
                list_field(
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
                percent_field("speed_cov", "CoV", "Their coefficient of variation."),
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
                percent_field("turbulence", "c", "The CoV of the response about its mean."),
                percent_field(
                    "response_cov",
                    "CoV of the peak",
                    "The scatter of the peak response, which is Gumbel.",
                    "5%",
                ),
            ),
        ),
        _DESIGN,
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
