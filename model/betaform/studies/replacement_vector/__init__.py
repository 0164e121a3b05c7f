"""Declare the fields of the study 'Replacement vector', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entry
from betaform.studies import form
from betaform.studies.common.population_fields import PopulationStudy
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class ReplacementVector(PopulationStudy):
    """This is the input of the study 'Replacement vector', as it was typed."""

    kind = "replacement-vector"

    across: str = form.text(
        "Across",
        "The variable along the plot's horizontal axis.",
        placeholder="automatic",
        heading="The plane, and βδ in it",
    )
    up: str = form.text(
        "Up", "The variable along the plot's vertical axis.", placeholder="automatic"
    )
    u_across: Entry = form.number(
        "u across", "Type it, or drag the ring in the plot.", placeholder="the best"
    )
    u_up: Entry = form.number(
        "u up", "Type it, or drag the ring in the plot.", placeholder="the best"
    )


KIND = Kind(
    ReplacementVector,
    topic=Topic.CODES,
    title="Replacement vector",
    gist="one design point for a class",
    question="Which one design point, and so which one set of factors, serves a class of designs "
    "best, and should the class be split?",
    uses_project=True,
    section_order=("target_beta", "across", "structure", "parameter", "draws"),
)
