"""Declare the fields of the study 'Cost optimum', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic

GIVEN = {"beta": "β of a code", "cost": "the cost of failure"}


@dataclass(frozen=True, kw_only=True)
class CostOptimum(Study):
    """This is the input of the study 'Cost optimum', as it was typed."""

    kind = "cost-optimum"

    given: str = form.choice(
        "Given",
        "A code's β implies a cost; a cost gives the optimal β.",
        GIVEN,
        default="beta",
        heading="Costs",
    )
    beta: Entry = form.number(
        "Mean β", "The mean β of the code's designs.", only_when=("given", "beta")
    )
    beta_std: Entry = form.number(
        "Std of β",
        "Its scatter over the designs, taken as normal. Empty means none.",
        only_when=("given", "beta"),
    )
    cost_ratio: Entries = form.numbers(
        "d/a",
        "The cost of failure over the cost of a unit of β; several if it is uncertain.",
        only_when=("given", "cost"),
    )
    weights: Entries = form.numbers(
        "Weights", "How likely each d/a is. Empty means equal.", only_when=("given", "cost")
    )


KIND = Kind(
    CostOptimum,
    topic=Topic.CODES,
    title="Cost optimum",
    gist="the cheapest β",
    question="Which β has the least expected cost, and what cost of failure does a code's β imply?",
)
