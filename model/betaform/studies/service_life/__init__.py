"""Declare the fields of the study 'Service life', and its entry in the menu."""

from dataclasses import dataclass, replace
from typing import Self

from betaform.library.targets import standard_targets
from betaform.project.entries import Entry
from betaform.project.ties import TiedStudy
from betaform.project.types import Check
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic


def _modes_apart(check: Check) -> dict[str, str]:
    return {mode.name: mode.name for mode in check.modes if mode.has_target}


def _annual_targets() -> dict[str, dict[str, float]]:
    by_source: dict[str, dict[str, float]] = {}
    for target in standard_targets():
        if target.period == 1:
            by_source.setdefault(target.source, {})[target.name] = target.beta
    return by_source


@dataclass(frozen=True, kw_only=True)
class ServiceLife(TiedStudy):
    """This is the input of the study 'Service life', as it was typed."""

    kind = "service-life"

    check: str = form.check(
        "Check", "The check to follow year by year, with its observations.", heading="Structure"
    )
    mode: str = form.of_check(
        "Mode",
        "A mode with its own target, to follow in place of the check's other modes.",
        _modes_apart,
        placeholder="the system",
    )
    until: Entry = form.number(
        "Until the age, years", "The last year. If the check has no age, years count from now."
    )
    annual_target: Entry = form.number(
        "Annual target β",
        "The least β of one year, given that the structure stands at its start. The arrow, or the "
        "down key, lists published ones.",
        usual=_annual_targets,
    )

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check or mode."""
        if self.check not in (old.name, new.name):
            return self
        before, after = ([mode.name for mode in each.modes] for each in (old, new))
        is_renamed = self.mode in before and self.mode not in after and len(before) == len(after)
        mode = after[before.index(self.mode)] if self.mode and is_renamed else self.mode
        return replace(self, check=new.name, mode=mode)


KIND = Kind(
    ServiceLife,
    topic=Topic.EXISTING,
    title="Service life",
    gist="β against age",
    question="How long does the structure meet its annual target, given what is known about it?",
    uses_project=True,
    takes_observations=True,
    settles=("periods-differ",),
)
