"""Declare the fields of the study 'Safety-factor curves', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic

DEFINITIONS = {
    "central": "mean R / mean S",
    "characteristic": "R_p / S_q",
    "design": "R_0.005 / S_0.95",
}


@dataclass(frozen=True, kw_only=True)
class FamilyPair:
    """This row chooses one distribution for the resistance, and one for the load."""

    resistance: str = form.family("Resistance", default="normal", width=12)
    load: str = form.family("Load", default="normal", width=12)
    cov_r: Entry = form.percent("V_R", "Leave it empty for the V_R above.", width=7)
    cov_s: Entry = form.percent("V_S", "Leave it empty for the V_S above.", width=7)
    resistance_parameter: Entry = form.number("R param.", form.PARAMETER_MEANING, width=9)
    load_parameter: Entry = form.number("S param.", form.PARAMETER_MEANING, width=9)


@dataclass(frozen=True, kw_only=True)
class JudgmentPart:
    """This row is one named part of the judgment factor ν."""

    name: str = form.text("Name", "Your name for it.", width=24)
    value: Entry = form.number("Factor", "ν is the product of these.", width=9)


@dataclass(frozen=True, kw_only=True)
class SafetyFactorCurves(Study):
    """This is the input of the study 'Safety-factor curves', as it was typed."""

    kind = "safety-factor-curves"

    cov_r: Entry = form.percent(
        "V_R", "The resistance's coefficient of variation.", heading="Resistance and load"
    )
    cov_s: Entry = form.percent("V_S", "The load's coefficient of variation.")
    definition: str = form.choice(
        "γ is",
        "Which values the safety factor is the ratio of.",
        DEFINITIONS,
        default="characteristic",
    )
    p: Entry = form.percent(
        "p",
        "The probability that R is below R_p.",
        placeholder="5%",
        only_when=("definition", "central", "characteristic"),
    )
    q: Entry = form.percent(
        "q",
        "The probability that S is above S_q.",
        placeholder="5%",
        only_when=("definition", "central", "characteristic"),
    )

    pair: tuple[FamilyPair, ...] = form.table("Families to compare")

    pf: Entries = form.numbers(
        "Pf", "Find γ for these; the first is the one that the plots use.", heading="Values to show"
    )
    gamma: Entries = form.numbers("γ", "Find Pf for these.")
    cov_r_curves: Entries = form.percents("V_R curves", "For the plot By CoV, of the first pair.")
    cov_s_curves: Entries = form.percents("V_S curves", "For the plot By CoV, of the first pair.")

    alpha: Entry = form.number(
        "Ang's α",
        "The accepted probability of unsafety, P(R < νS).",
        placeholder="p·q",
        heading="Ang's extended rule",
    )
    existing_gamma: Entry = form.number(
        "A code's γ", "Finds the ν that an existing code implies.", placeholder="none"
    )

    judgment: tuple[JudgmentPart, ...] = form.table("Parts of the judgment factor ν")


KIND = Kind(
    SafetyFactorCurves,
    topic=Topic.SAFETY_FACTORS,
    title="Safety-factor curves",
    gist="how γ depends on the distributions",
    question="Which safety factor gives a chosen probability of failure, and how much does that "
    "depend on the distributions that you assume?",
)
