"""Declare the fields of the study 'Coincidence of two loads', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class Coincidence(Study):
    """This is the input of the study 'Coincidence of two loads', as it was typed."""

    kind = "coincidence"

    first_duration: Entry = form.number(
        "Lasts, minutes", "How long the load acts each time.", heading="First load"
    )
    first_return_period: Entry = form.number(
        "Every, years", "The mean time between two such loads."
    )

    second_duration: Entry = form.number(
        "Lasts, minutes", "How long the load acts each time.", heading="Second load"
    )
    second_return_period: Entry = form.number(
        "Every, years", "The mean time between two such loads."
    )

    life: Entry = form.number(
        "Life, years", "The period that the load and Pf refer to.", heading="Structure"
    )
    target_beta: Entry = form.number("Target β", "For that life; it gives the accepted Pf.")


KIND = Kind(
    Coincidence,
    topic=Topic.LOADS,
    title="Coincidence of two loads",
    gist="must they be combined?",
    question="Do two short loads, such as an earthquake and a storm, meet often enough that you "
    "must design for both at once?",
)
