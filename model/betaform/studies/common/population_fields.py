"""Declare the fields that describe a population of designs, for the studies of codes."""

from dataclasses import dataclass, replace
from typing import Self

from betaform.project.entries import Entries, Entry
from betaform.project.ties import TiedStudy
from betaform.project.types import Check
from betaform.studies import form
from betaform.studies.common.former_units import FormerUnit, with_former_units
from betaform.studies.common.one_check import renames, renames_in

PENALTIES = {"squared": "(β − βt)²", "ditlevsen": "Ditlevsen's"}
# How a parameter varies, and what its values then stand for.
VARIATIONS = {
    "list": "each value",
    "grid": "from; to; steps",
    "uniform": "random: from; to",
    "normal": "random: mean; std",
    "lognormal": "random, lognormal: mean; std",
}
SYSTEM, RESISTANCE, ALL_MODES = "(system)", "(resistance)", "all"
SIZED_BY = {"same": "the same", ALL_MODES: "all modes"}


def mode_choices(check: Check) -> dict[str, str]:
    """List what has a β of its own. Modes in parallel have one only together."""
    together = [mode for mode in check.modes if not mode.has_target]
    alone = [m.name for m in check.modes if m.has_target or check.system != "parallel"]
    system = {SYSTEM: "the system"} if together else {}
    return {name: name for name in alone if name} | system


def size_choices(check: Check) -> dict[str, str]:
    """List what a design can find. A property of a chosen section cannot change alone."""
    filled = {name for choice in check.choices if choice.name for name, _ in choice.fills}
    names = [c.name for c in check.constants if c.name not in filled and not c.by_duration]
    return {RESISTANCE: "z_R × resistance"} | {name: name for name in names}


@dataclass(frozen=True, kw_only=True)
class Structure:
    """A structure is a check whose designs belong to the population, and says how they are made."""

    check: str = form.check("Check", "A check of this project.", width=18)
    weight: Entry = form.number(
        "Weight", "How common this kind of structure is. Empty means 1.", width=6
    )
    mode: str = form.of_check(
        "β of",
        "The mode whose β is studied. The system is all modes without a target of their own.",
        mode_choices,
        width=10,
    )
    sized_by: str = form.choice(
        "Sized by",
        "The modes that each design must meet. With all of them, one that another mode governs "
        "has a higher β than the studied factors would give it.",
        SIZED_BY,
        default="same",
        width=9,
    )
    size: str = form.of_check(
        "Size",
        "What each design finds: a constant, or a factor z_R on the resistance. Empty means the "
        "check's 'Solve for'.",
        size_choices,
        width=12,
    )

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check, mode or constant."""
        if self.check not in (old.name, new.name):
            return self
        modes = renames_in(*([mode.name for mode in each.modes] for each in (old, new)))
        mode, size = modes.get(self.mode, self.mode), renames(old, new).get(self.size, self.size)
        return replace(self, check=new.name, mode=mode if self.mode else "", size=size)

    def period_in(self, check: Check) -> Entry:
        """Return the entry for the period of the β that is studied."""
        own = (m for m in check.modes if m.has_target and self.mode in ("", m.name))
        periods = (mode.target_period for mode in own if mode.target_period is not None)
        return next(periods, check.target_period)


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
    period: Entry = form.number(
        "Period, years",
        "That of the target. It must be that of the checks too. Zero means that none is stated.",
        placeholder="the checks'",
    )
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
        """Follow a renamed check, and note a changed unit of an input that varies.

        A target without a period of its own keeps the one that the check had.
        """
        structures = tuple(each.after_check_edit(old, new) for each in self.structure)
        parameters = tuple(
            replace(p, check=new.name) if p.check == old.name else p for p in self.parameter
        )
        former = self.former_unit
        if any(structure.check == new.name for structure in structures):
            bare = [each.name for each in parameters if each.check in ("", new.name)]
            former = with_former_units(former, bare, old, new)
        period = self.period
        for before, after in zip(self.structure, structures, strict=True):
            is_changed = after.check == new.name and before.period_in(old) != after.period_in(new)
            if period is None and is_changed:
                period = before.period_in(old) or 0.0
        return replace(
            self, structure=structures, parameter=parameters, former_unit=former, period=period
        )

    def after_edit(self, old: Self) -> Self:
        """Forget the former unit of each input whose row the user has typed again."""
        retyped = {each.name for each in old.parameter if each not in self.parameter}
        kept = tuple(former for former in self.former_unit if former.name not in retyped)
        return replace(self, former_unit=kept)
