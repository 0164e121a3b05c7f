"""Declare the fields of the study 'Distribution formats', and its entry in the menu."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic


@dataclass(frozen=True, kw_only=True)
class DistributionFormats(Study):
    """This is the input of the study 'Distribution formats', as it was typed."""

    kind = "distribution-formats"

    beta: Entry = form.number(
        "β_N",
        "The β that the design has, by FORM.",
        heading="Design with a lognormal R and a normal S",
    )
    cov_r: Entries = form.percents(
        "V_R", "The first is the one that the answer and the plot By V_S use."
    )
    cov_s: Entries = form.percents(
        "V_S", "The first is the one that the answer and the plot By V_R use."
    )


KIND = Kind(
    DistributionFormats,
    topic=Topic.CODES,
    title="Distribution formats",
    gist="β with a normal or lognormal load",
    question="How much does the β of one and the same design change if its load is taken as "
    "lognormal rather than normal?",
)
