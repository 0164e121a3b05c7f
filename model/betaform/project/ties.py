"""Keep the rest of a project in step with an item that has been edited."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from betaform.formula.units import same_unit
from betaform.project import samples
from betaform.project.studies import FormerUnit, MeasuredData, PopulationStudy, Schedule, Study
from betaform.project.types import Check, Item, Project


def after_change(project: Project, old: Item, new: Item) -> Project:
    """`project` holds the new item already."""
    if isinstance(old, Check) and isinstance(new, Check):
        return replace(project, studies=tuple(_following(s, old, new) for s in project.studies))
    if isinstance(old, MeasuredData) and isinstance(new, MeasuredData):
        return replace(project, checks=samples.after_change(project.checks, old, new))
    if isinstance(old, PopulationStudy) and isinstance(new, PopulationStudy):
        retyped = {each.name for each in old.parameter if each not in new.parameter}
        settled = replace(
            new, former_unit=tuple(f for f in new.former_unit if f.name not in retyped)
        )
        return replace(
            project,
            studies=tuple(_if_changed(s, settled) if s is new else s for s in project.studies),
        )
    return project


def about_units(study: Schedule | PopulationStudy, checks: Sequence[Check]) -> Iterator[str]:
    """Only the user knows whether a unit was corrected or the check restated in another."""
    again = "take the table again" if isinstance(study, Schedule) else "change its values"
    for former in study.former_unit:
        units = (check.input_units().get(former.name, former.unit) for check in checks)
        for unit in [unit for unit in units if not same_unit(unit, former.unit)][:1]:
            yield (
                f"The numbers for '{former.name}' were entered when it was in {former.unit}, and "
                f"are now read in {unit or 'no unit'}. Check them, and {again}."
            )


def _if_changed(old: Study, new: Study) -> Study:
    """An unchanged study stays the same object, and so keeps its result."""
    return old if old == new else new


def _following(study: Study, old: Check, new: Check) -> Study:
    changed = study.following(old.name, new.name) if old.name != new.name else study
    if isinstance(changed, Schedule) and changed.check == new.name:
        renames = _renames(old, new)
        columns = (replace(c, name=_renamed(c.name, renames)) for c in changed.column)
        former = (replace(f, name=_renamed(f.name, renames)) for f in changed.former_unit)
        changed = replace(changed, column=tuple(columns), former_unit=tuple(former))
        bare = [column.name for column in changed.column if not column.unit]
        changed = replace(changed, former_unit=_former(changed.former_unit, bare, old, new))
    if isinstance(changed, PopulationStudy) and new.name in (s.check for s in changed.structure):
        bare = [each.name for each in changed.parameter if each.check in ("", new.name)]
        changed = replace(changed, former_unit=_former(changed.former_unit, bare, old, new))
    return _if_changed(study, changed)


def _renames(old: Check, new: Check) -> dict[str, str]:
    before, after = old.names(), new.names()
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {a: b for a, b in pairs if a not in after and b not in before}


def _renamed(heading: str, renames: Mapping[str, str]) -> str:
    name, dot, key = heading.partition(".")
    return renames.get(name, name) + dot + key


def _former(
    known: tuple[FormerUnit, ...], bare: Sequence[str], old: Check, new: Check
) -> tuple[FormerUnit, ...]:
    now, wanted = new.input_units(), {name.casefold() for name in bare}
    return known + tuple(
        FormerUnit(name=name, unit=unit)
        for name, unit in old.input_units().items()
        if unit
        and now.get(name) != unit  # also where it is deleted, since it may come back
        and name.casefold() in wanted
        and name not in (each.name for each in known)
    )
