"""Declare the fields of the study 'Factor split', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic

GIVEN = {"beta": "a second-moment β", "theta": "a central factor θ", "design": "an existing design"}


@dataclass(frozen=True, kw_only=True)
class Component:
    """A component is one source of uncertainty, which gets a partial factor of its own."""

    name: str = form.text(
        "Name", "M material, F fabrication, P professional, T total load, E analysis.", width=9
    )
    side: str = form.choice(
        "Side",
        "Whether it multiplies the resistance or the load.",
        {"resistance": "resistance", "load": "load"},
        default="resistance",
        width=12,
    )
    cov: Entry = form.percent(
        "CoV", "Its CoV. Left empty on a load, it comes from the parts below.", width=8
    )
    good: Entry = form.percent("Good", "Its CoV under good conditions, for the domain.", width=8)
    average: Entry = form.percent(
        "Average", "Its CoV under average conditions, for the domain.", width=9
    )
    poor: Entry = form.percent("Poor", "Its CoV under poor conditions, for the domain.", width=8)


@dataclass(frozen=True, kw_only=True)
class LoadPart:
    """This is one of the loads that add up to the total load."""

    name: str = form.text("Name", "Your name for it.", width=14)
    mean: Entry = form.number("Mean", "The part's true mean.", width=9)
    cov: Entry = form.percent("CoV", "The part's CoV.", width=8)
    nominal: Entry = form.number("Nominal", "What the existing code takes it to be.", width=9)


@dataclass(frozen=True, kw_only=True)
class FactorSplit(Study):
    """This is the input of the study 'Factor split', as it was typed."""

    kind = "factor-split"

    given: str = form.choice(
        "Given by",
        "An existing design or θ gives β; or β gives θ.",
        GIVEN,
        default="beta",
        heading="Safety level",
    )
    k: Entry = form.number("Simplified K", "The one K of the rule 1 + KβV.", placeholder="0.6")
    beta: Entry = form.number(
        "β", "The second-moment index, (θ − 1)/√(θ²V_R² + V_S²).", only_when=("given", "beta")
    )
    theta: Entry = form.number(
        "θ", "The central safety factor, mean R over mean S.", only_when=("given", "theta")
    )
    mean_strength: Entry = form.number(
        "Mean strength", "The material's true mean strength.", only_when=("given", "design")
    )
    allowable_stress: Entry = form.number(
        "Allowable stress",
        "What the existing code allows under nominal loads.",
        only_when=("given", "design"),
    )

    component: tuple[Component, ...] = form.table("Components")

    load: tuple[LoadPart, ...] = form.table("Parts of the total load")


KIND = Kind(
    FactorSplit,
    topic=Topic.SAFETY_FACTORS,
    title="Factor split",
    gist="share one factor among causes",
    question="How should one central safety factor be shared among material, workmanship, load and "
    "analysis, when you know only their means and CoVs?",
)
