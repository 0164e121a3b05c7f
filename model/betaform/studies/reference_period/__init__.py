"""Declare the fields of the study 'Reference period', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class ReferencePeriod(Study):
    """This is the input of the study 'Reference period', as it was typed."""

    kind = "reference-period"

    period: Entry = form.number(
        "From, years", "The period that the load and β below refer to.", heading="Periods"
    )
    new_period: Entry = form.number("To, years", "The period that you want.")

    variable: str = form.text(
        "Name",
        "The variable that it becomes in a check.",
        default="Q",
        heading="Largest load in the first period",
    )
    distribution: str = form.family("Distribution", default="gumbel")
    mean: Entry = form.number("Mean", "The mean of the largest value in the first period.")
    unit: str = form.text("Unit", "The unit of the mean.")
    cov: Entry = form.percent("CoV", "Its coefficient of variation.")
    parameter: Entry = form.number("Parameter", form.PARAMETER_MEANING, placeholder="none")
    fractile: Entry = form.percent(
        "Fractile", "Of the characteristic value in the new period.", placeholder="95%"
    )
    return_periods: Entries = form.numbers(
        "Return periods", "In years; the table gives the load for each."
    )

    beta: Entry = form.number(
        "β", "A reliability index for the first period.", placeholder="none", heading="Reliability"
    )


KIND = Kind(
    ReferencePeriod,
    topic=Topic.LOADS,
    title="Reference period",
    gist="convert a load or a β",
    question="What do a load and a target β become over another number of years, and which return "
    "period belongs to a fractile?",
)
