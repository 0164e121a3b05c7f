"""Declare the fields of the study 'Plan a proof load', and its entry in the menu."""

from dataclasses import dataclass, replace
from typing import Self

from betaform.formula.tokens import rename
from betaform.project.entries import Entries
from betaform.project.ties import TiedStudy
from betaform.project.types import DURATIONS, Check
from betaform.studies import form
from betaform.studies.common.one_check import renames
from betaform.studies.declaration import Kind, Topic

IN_PLACE, WRITTEN, NONE = "in-place", "formula", "(none)"
APPLIED = {IN_PLACE: "like a load of the check", WRITTEN: "as a formula says"}


def variable_loads(check: Check) -> dict[str, str]:
    """Offer as choices the loads that come and go."""
    names = [each.name for each in check.inputs() if each.is_variable_action]
    names += [each.name for each in check.variables if not each.action and each.period is not None]
    return {name: name for name in names}


def model_factors(check: Check) -> dict[str, str]:
    """Offer as choices the variables that could be the model factor of a load."""
    undeclared = (v for v in check.variables if not v.action and v.period is None)
    return {v.name: v.name for v in undeclared if v.kind in ("model", "")} | {NONE: NONE}


def durations(check: Check) -> dict[str, str]:
    """Offer as choices the load-duration classes that the check has values for."""
    tables = [dict(c.by_duration) for c in check.constants + check.factors if c.by_duration]
    if not tables:
        return {"": "does not matter"}
    return {key: label for key, label in DURATIONS.items() if all(key in each for each in tables)}


def possible_loads(check: Check) -> dict[str, str]:
    """Offer as choices the constants that could be a test load."""
    return {
        each.name: each.name
        for each in check.constants
        if each.kind not in ("model", "partial-factor")
        and not each.by_duration
        and each.name != check.time
    }


@dataclass(frozen=True, kw_only=True)
class ProofLoad(TiedStudy):
    """This is the input of the study 'Plan a proof load', as it was typed."""

    kind = "proof-load"

    check: str = form.check(
        "Check", "The check whose target the test is to meet.", heading="Structure"
    )
    applied: str = form.choice(
        "Load is applied",
        "Like a load of the check, the test follows from the check's own formulas, with its "
        "permanent loads. For a jack or a lorry that acts otherwise, write the formula.",
        APPLIED,
        WRITTEN,
    )
    in_place_of: str = form.of_check(
        "In place of",
        "The test load has this load's layout and unit. Other variable loads are absent.",
        variable_loads,
        heading="The test",
        only_when=("applied", IN_PLACE),
    )
    load_model: str = form.of_check(
        "Its model factor",
        "The uncertainty of that load alone, such as theta_Q. It is 1 in the test, whose load is "
        "weighed. That of the load effect stays.",
        model_factors,
        only_when=("applied", IN_PLACE),
    )
    duration: str = form.of_check(
        "Duration",
        "The test's load-duration class, if the check has a constant by duration, such as k_mod.",
        durations,
        only_when=("applied", IN_PLACE),
    )
    load: str = form.of_check(
        "Test load",
        "A constant that the limit state does not use. The search starts at its value.",
        possible_loads,
        only_when=("applied", WRITTEN),
    )
    holds: str = form.formula(
        "What must hold",
        "The resistance against all that acts in the test, such as theta*M_R >= M_G + P*L/4. "
        "For several modes, write and(…, …).",
        only_when=("applied", WRITTEN),
    )
    trial_loads: Entries = form.numbers(
        "Other loads", "More loads for the table, in the unit of the test load.", placeholder="none"
    )

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check, input or step."""
        if self.check not in (old.name, new.name):
            return self
        names, holds = renames(old, new), self.holds
        for before, after in names.items():
            holds = rename(holds, before, after)
        load, action, factor = (
            names.get(name, name) for name in (self.load, self.in_place_of, self.load_model)
        )
        return replace(
            self, check=new.name, load=load, in_place_of=action, load_model=factor, holds=holds
        )


KIND = Kind(
    ProofLoad,
    topic=Topic.EXISTING,
    title="Plan a proof load",
    gist="the load that a target needs",
    question="Which test load, once it is survived, brings the structure to its target, and how "
    "likely is it to fail in that test?",
    uses_project=True,
    takes_observations=True,
)
