"""Keep the rest of a project in step with an item that has been edited."""

from dataclasses import replace
from typing import Self, TypeVar

from betaform.project.studies import Study
from betaform.project.types import Check, Item, Project

_Item = TypeVar("_Item", Check, Study)


class TiedStudy(Study):
    """A tied study refers to checks, or checks refer to it. It overrides the hooks it needs."""

    def following(self, old: str, new: str) -> Self:
        """Return this study as it is once the check named `old` has been renamed to `new`."""
        return self.after_check_edit(Check(name=old), Check(name=new))

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Return this study as it is once any check has been edited from `old` to `new`."""
        return self

    def after_edit(self, old: Self) -> Self:
        """Return this study with whatever follows from its having been edited from `old`."""
        return self

    def checks_after_edit(self, old: Self, checks: tuple[Check, ...]) -> tuple[Check, ...]:
        """Return the project's checks as they are once this study has been edited from `old`."""
        return checks


def after_change(project: Project, old: Item, new: Item) -> Project:
    """Update the items that are tied to an edited one. `project` holds `new` already."""
    if isinstance(old, Check) and isinstance(new, Check):
        studies = (
            _if_changed(s, s.after_check_edit(old, new)) if isinstance(s, TiedStudy) else s
            for s in project.studies
        )
        return replace(project, studies=tuple(studies))
    if isinstance(old, TiedStudy) and isinstance(new, TiedStudy):
        settled = _if_changed(new, new.after_edit(old))
        checks = zip(project.checks, new.checks_after_edit(old, project.checks), strict=True)
        return replace(
            project,
            checks=tuple(_if_changed(before, after) for before, after in checks),
            studies=tuple(settled if study is new else study for study in project.studies),
        )
    return project


def _if_changed(old: _Item, new: _Item) -> _Item:
    """Return the old object if the new one equals it, so that it keeps its result."""
    return old if old == new else new
