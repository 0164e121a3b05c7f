"""Declare the fields of the study 'Assessment factors', and its entry in the menu."""

from dataclasses import dataclass, replace
from typing import Self

from betaform.project.entries import Entry
from betaform.project.ties import TiedStudy
from betaform.project.types import Check
from betaform.studies import form
from betaform.studies.common.one_check import renames
from betaform.studies.declaration import Kind, Topic

KEEP, NONE = "(keep)", "(none)"
_FURTHER = "Multiplies the factor, for an uncertainty that none of the check's variables holds."


def partial_factors(check: Check) -> dict[str, str]:
    """Offer as choices the constants that are declared to be partial factors."""
    return {each.name: each.name for each in check.constants if each.kind == "partial-factor"}


def materials(check: Check) -> dict[str, str]:
    """Offer as choices the variables that a partial factor can belong to."""
    names = {each.name: each.name for each in check.variables if each.kind == "material"}
    return names | {KEEP: "(keep its value)"}


def model_factors(check: Check) -> dict[str, str]:
    """Offer as choices the variables that are declared to be model factors."""
    return {each.name: each.name for each in check.variables if each.kind == "model"} | {NONE: NONE}


@dataclass(frozen=True, kw_only=True)
class MaterialFactor:
    """This row names a partial factor, and the variables whose scatter it covers."""

    name: str = form.of_check("Factor", "A partial factor of the check.", partial_factors, width=13)
    material: str = form.of_check("Material", "The strength that it is for.", materials, width=15)
    model: str = form.of_check(
        "Model factor", "That of the resistance, which it covers too.", model_factors, width=13
    )
    further: Entry = form.number("Further", _FURTHER, placeholder="1")


@dataclass(frozen=True, kw_only=True)
class AssessmentFactors(TiedStudy):
    """This is the input of the study 'Assessment factors', as it was typed."""

    kind = "assessment-factors"

    check: str = form.check("Check", "A check to EN 1990, Set B.", heading="Structure")

    target_beta: Entry = form.number(
        "Target β", "For the whole of the period beside it, not for each year.", heading="Target"
    )
    period: Entry = form.number(
        "Period, years", "That of the target. Each variable action is taken as its maximum in it."
    )

    factor: tuple[MaterialFactor, ...] = form.table("Materials")

    permanent_model: str = form.of_check(
        "Model factor in γ_G",
        "That of the permanent actions' effect.",
        model_factors,
        heading="Actions",
    )
    permanent_further: Entry = form.number("Further, on γ_G", _FURTHER, placeholder="1")
    variable_model: str = form.of_check(
        "Model factor in γ_Q", "That of the variable actions' effect.", model_factors
    )
    variable_further: Entry = form.number("Further, on γ_Q", _FURTHER, placeholder="1")

    alpha_r: Entry = form.number(
        "α_R", "Of a strength: EN 1990, C.7(3).", placeholder="0.8", heading="Sensitivity factors"
    )
    alpha_e: Entry = form.number(
        "α_E", "Of a leading action, without its sign: EN 1990, C.7(3).", placeholder="0.7"
    )
    share: Entry = form.number(
        "Share of α",
        "For model factors, and for the permanent actions in 6.10b: EN 1990, C.7(5).",
        placeholder="0.4",
    )

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check or input."""
        if self.check not in (old.name, new.name):
            return self
        names = renames(old, new)

        def now(name: str) -> str:
            return names.get(name, name)

        rows = tuple(
            replace(row, name=now(row.name), material=now(row.material), model=now(row.model))
            for row in self.factor
        )
        return replace(
            self,
            check=new.name,
            factor=rows,
            permanent_model=now(self.permanent_model),
            variable_model=now(self.variable_model),
        )


KIND = Kind(
    AssessmentFactors,
    topic=Topic.EXISTING,
    title="Assessment factors",
    gist="for a lower target or a shorter period",
    question="Which partial factors belong to another target β and period, by the design value "
    "method, and does the check meet the code with them?",
    uses_project=True,
    takes_observations=True,
    settles=("periods-differ",),
)
