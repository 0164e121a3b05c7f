"""Declare the fields of a design for the largest load in a structure's life."""

from dataclasses import dataclass

from betaform.project.entries import Entries, Entry
from betaform.project.studies import Study
from betaform.studies import form


@dataclass(frozen=True, kw_only=True)
class Hazard(Study):
    """The earthquake and the wind study have these fields in common."""

    life: Entry = form.number(
        "Life, years", "The period that the load and Pf refer to.", heading="Design"
    )
    cov_r: Entry = form.percent("V_R", "The resistance's coefficient of variation.")
    gamma: Entries = form.numbers("γ", "The safety factor R_0.005/S_0.95, with a normal R.")
