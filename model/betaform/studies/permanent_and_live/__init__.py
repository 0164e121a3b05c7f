"""Declare the fields of the study 'Permanent and live load', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class PermanentAndLive(Study):
    """This is the input of the study 'Permanent and live load', as it was typed."""

    kind = "permanent-and-live"

    cov_permanent: Entry = form.percent(
        "V_W", "The permanent load's CoV.", heading="Loads, both normal"
    )
    fractile: Entry = form.percent("Fractile", "Of the characteristic values.", placeholder="95%")
    cov_live: Entries = form.percents("V_L", "The live load's CoV, with a curve for each.")
    ratios: Entries = form.numbers("L_k/W_k", "The ratios for the table.")

    gamma_permanent: Entry = form.number(
        "On W_k", "The two-factor rule's factor on the permanent load.", heading="Factors"
    )
    gamma_live: Entry = form.number("On L_k", "The two-factor rule's factor on the live load.")
    gamma: Entry = form.number(
        "On the sum", "The single factor that the rules are measured against."
    )


KIND = Kind(
    PermanentAndLive,
    topic=Topic.LOADS,
    title="Permanent and live load",
    gist="one factor or two",
    question="Is it safe to add characteristic loads, with one factor or with a factor for each, in"
    " place of factoring the characteristic value of their sum?",
)
