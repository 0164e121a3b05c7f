"""Say what each field of an observation, and of a check's age, is called, means and holds."""

from betaform.fields import Field

OBSERVATION_FIELDS = (
    Field("name", "Name", "What the report calls this observation.", "text", placeholder="name"),
    Field(
        "kind",
        "Kind",
        "Something that was seen to be true, a reading with its error, or years in service.",
        "choice",
        {"holds": "held", "measured": "measured", "survived": "survived"},
    ),
    Field(
        "use",
        "Use",
        "Whether β takes it in. Switch it off to see what it does, without losing it.",
        "choice",
        {"": "used", "no": "set aside"},
    ),
    Field(
        "holds",
        "Held",
        "What was seen to be true: R >= G + P for a proof load, or a < a_d if no crack was found.",
        "formula",
    ),
    Field("measured", "Measured", "The quantity that was measured, as a formula.", "formula"),
    Field("value", "Reading", "The value that was read."),
    Field("std", "Std", "The standard deviation of the measuring error, in the reading's unit."),
    Field("unit", "Unit", "The unit of the reading and of its error.", "text"),
    Field("survived", "Years", "For how many years the structure has stood under its loads."),
    Field(
        "at",
        "At age",
        "The structure's age in years when this was seen, or when its years ended.",
    ),
    Field(
        "date",
        "Date",
        "When it was made, for the report. It does not set the age.",
        "text",
        placeholder="date",
    ),
    Field(
        "source",
        "Source",
        "The test report or the record that it comes from, for the report.",
        "text",
        placeholder="source",
    ),
)

AGE_FIELDS = (
    Field(
        "age",
        "Present age",
        "The structure's age. With one, β follows each year of the target's period from now.",
        placeholder="none",
    ),
    Field(
        "time",
        "Its symbol",
        "The constant that is the age. In a formula it takes the age of each year in turn.",
        "choice",
        {"": "none"},
    ),
)


def past_field(load: str, is_needed: bool) -> Field:
    """Make the field for the characteristic value that a load had in the years survived."""
    meaning = (
        f"The xk that {load} had in those years, in its own unit; 0 if it was absent. Its "
        "distribution scales with it."
    )
    return Field(f"past.{load}", f"Past {load}", meaning, placeholder="" if is_needed else "as now")
