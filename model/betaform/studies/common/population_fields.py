"""Declare the fields that describe a population of designs, for the studies of codes."""

from dataclasses import dataclass, replace
from typing import Self

from betaform.project.entries import Entries, Entry
from betaform.project.ties import TiedStudy
from betaform.project.types import Check
from betaform.studies import form
from betaform.studies.common.former_units import FormerUnit, with_former_units

PENALTIES = {"squared": "(β − βt)²", "ditlevsen": "Ditlevsen's"}
# How a parameter varies, and what its values then stand for.
VARIATIONS = {
    "list": "each value",
    "grid": "from; to; steps",
    "uniform": "random: from; to",
    "normal": "random: mean; std",
    "lognormal": "random, lognormal: mean; std",
}


@dataclass(frozen=True, kw_only=True)
class Structure:
    """A structure is a check whose designs belong to the population, with their weight."""

    check: str = form.check(
        "Check", "A check of this project. Its 'Solve for' is what each design finds.", width=30
    )
    weight: Entry = form.number(
        "Weight", "How common this kind of structure is. Empty means 1.", width=8
    )


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """A parameter is an input of the checks that varies over the population."""

    name: str = form.text(
        "Input", "A constant such as L, or a variable's key such as Q.cov.", width=14
    )
    vary: str = form.choice(
        "How", "How it varies, and what its values stand for.", VARIATIONS, default="list", width=14
    )
    values: Entries = form.numbers("Values", "What the column How asks for.", width=12)
    weights: Entries = form.numbers(
        "Weights", "One for each value of a list or a grid. Empty means equal.", width=8
    )
    group: str = form.text(
        "Group", "Lists in one group go side by side; all others are crossed.", width=6
    )
    check: str = form.check(
        "Only in",
        "The one structure that it is for. Empty means all that have it.",
        placeholder="all",
        width=7,
    )


@dataclass(frozen=True, kw_only=True)
class PopulationStudy(TiedStudy):
    """This kind of study makes design situations from checks, by varying their inputs."""

    target_beta: Entry = form.number("Target β", "What the designs should have.", heading="Target")
    penalty: str = form.choice(
        "Penalty",
        "Ditlevsen's is (exp((β² − βt²)/2) − 1)², which follows the implied cost of failure.",
        PENALTIES,
        default="squared",
    )

    structure: tuple[Structure, ...] = form.table("Structures")

    parameter: tuple[Parameter, ...] = form.table("Inputs that vary")

    draws: Entry = form.number(
        "Random draws",
        "How often the random inputs are drawn.",
        placeholder="1000",
        heading="Population",
    )
    seed: Entry = form.number("Seed", "The same seed gives the same draws.", placeholder="1")

    former_unit: tuple[FormerUnit, ...] = ()  # noted by an edit, never typed

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check, and note a changed unit of an input that varies."""
        structures = tuple(
            replace(s, check=new.name) if s.check == old.name else s for s in self.structure
        )
        parameters = tuple(
            replace(p, check=new.name) if p.check == old.name else p for p in self.parameter
        )
        former = self.former_unit
        if any(structure.check == new.name for structure in structures):
            bare = [each.name for each in parameters if each.check in ("", new.name)]
            former = with_former_units(former, bare, old, new)
        return replace(self, structure=structures, parameter=parameters, former_unit=former)

    def after_edit(self, old: Self) -> Self:
        """Forget the former unit of each input whose row the user has typed again."""
        retyped = {each.name for each in old.parameter if each not in self.parameter}
        kept = tuple(former for former in self.former_unit if former.name not in retyped)
        return replace(self, former_unit=kept)
