"""Notice when a check changes the unit of an input for which a study holds bare numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from betaform.formula.units import same_unit
from betaform.project.types import Check


@dataclass(frozen=True, kw_only=True)
class FormerUnit:
    """This is the unit that an input had when a study's bare numbers for it were entered."""

    name: str = ""
    unit: str = ""


def with_former_units(
    known: tuple[FormerUnit, ...], bare: Sequence[str], old: Check, new: Check
) -> tuple[FormerUnit, ...]:
    """Add to `known` the old unit of each input in `bare` whose unit this edit changes."""
    now, wanted = new.input_units(), {name.casefold() for name in bare}
    return known + tuple(
        FormerUnit(name=name, unit=unit)
        for name, unit in old.input_units().items()
        if unit
        and now.get(name) != unit  # also where it is deleted, since it may come back
        and name.casefold() in wanted
        and name not in (each.name for each in known)
    )


def changed_unit_warnings(
    former_units: Sequence[FormerUnit], checks: Sequence[Check], remedy: str
) -> Iterator[str]:
    """Warn of each input that is now read in another unit than its numbers were entered in.

    Only the user knows whether the unit was corrected or the check restated in another.
    """
    for former in former_units:
        units = (check.input_units().get(former.name, former.unit) for check in checks)
        unit = next((unit for unit in units if not same_unit(unit, former.unit)), None)
        if unit is not None:
            yield (
                f"The numbers for '{former.name}' were entered when it was in {former.unit}, and "
                f"are now read in {unit or 'no unit'}. Check them, and {remedy}."
            )
