"""Read the columns of a schedule that name a section or a grade for each member."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.batches import with_overrides
from betaform.binding.choices import as_overrides, is_varied, size_entry
from betaform.catalogues.tables import CATALOGUES, catalogue
from betaform.data.types import folded
from betaform.editing.answers import with_kind_confirmed
from betaform.editing.choices import choose_all, settled
from betaform.errors import InputError, refusal
from betaform.number_text import exact
from betaform.numerics import Array, floats
from betaform.project.types import Check, Choice
from betaform.studies.schedule import BLANK, ScheduleColumn, choice_uses

_SAMPLE_CELLS = 200


@dataclass(frozen=True)
class Products:
    """This holds the products that each row names, and the inputs that they fill."""

    check: Check  # that the rows change
    names: dict[str, list[str]]  # by the label of their choice
    filled: dict[str, Array]  # the inputs that follow from the names, as overrides for `bind`
    faults: dict[int, str]
    warnings: list[str]


def choices_like(column: ScheduleColumn, check: Check, taken: Collection[str] = ()) -> list[str]:
    """List the uses of the choices that a column may be meant for, by its heading or cells."""
    free = {use: choice for use, choice in choice_uses(check).items() if use not in taken}
    if same := [use for use, own in free.items() if folded(own.label) == folded(column.name)]:
        return same
    cells = [_name(cell, column.unit) for cell in column.cells[:_SAMPLE_CELLS] if cell != BLANK]
    known = {use: catalogue(c.catalogue) for use, c in free.items() if c.catalogue in CATALOGUES}
    counts = {use: sum(bool(own.get(cell)) for cell in cells) for use, own in known.items()}
    return [use for use, count in counts.items() if count and 2 * count >= len(cells)]


def catalogue_noun(column: ScheduleColumn) -> str:
    """Say what most of a column's cells name in any catalogue, such as "grade", or return ""."""
    cells = [c for c in column.cells[:_SAMPLE_CELLS] if isinstance(c, str) and c != BLANK]
    for own in map(catalogue, CATALOGUES if cells else ()):
        if 2 * sum(bool(own.get(cell)) for cell in cells) >= len(cells):
            return own.noun
    return ""


def filled_twice(choice: Choice, uses: Collection[str]) -> str:
    """Name an input that both the choice and a column of numbers set, or return ""."""
    sizes = ((name, {name, f"{name}.characteristic", f"{name}.mean"}) for name, _ in choice.fills)
    return next((name for name, keys in sizes if keys & {*uses}), "")


def read_products(
    check: Check, columns: Mapping[str, ScheduleColumn], inputs: Mapping[str, Array], count: int
) -> Products:
    """Look up each row's names. `columns` are by label, and `inputs` are the columns of numbers."""
    own = (replace(c, name="") if filled_twice(c, inputs) else c for c in check.choices)
    check, warnings = _solving_soundly(replace(check, choices=tuple(own)), columns)
    if not columns:
        return Products(check, {}, {}, {}, warnings)
    names = {label: [_name(c, own.unit) for c in own.cells] for label, own in columns.items()}
    plates = [each for each in check.inputs() if each.name in (c.thickness for c in check.choices)]
    thicknesses = [key for key in inputs if any(is_varied(check, p, [key]) for p in plates)]
    kinds: dict[tuple[object, ...], list[int]] = {}
    for row in range(count):
        kind = (*(own[row] for own in names.values()), *(inputs[key][row] for key in thicknesses))
        kinds.setdefault(kind, []).append(row)
    filled: dict[str, Array] = {}
    faults: dict[int, str] = {}
    first = None
    for rows in kinds.values():
        numbers = {key: float(inputs[key][rows[0]]) for key in thicknesses}
        try:
            chosen = {label: _known(check, label, columns[label], rows[0]) for label in columns}
            member = member_check(check, numbers, chosen)
        except InputError as error:
            faults |= dict.fromkeys(rows, error.problems[0].message)
            continue
        first = first or member
        for label, name in chosen.items():
            for row in rows:
                names[label][row] = name
        for key, value in _overrides(member, first, columns).items():
            filled.setdefault(key, np.full(count, np.nan))[rows] = value
    # Choosing gives a variable by its xk, and the overrides are for that form.
    given = {v.name: v for v in (first or check).variables}
    variables = (v if v.characteristic is not None else given[v.name] for v in check.variables)
    return Products(replace(check, variables=tuple(variables)), names, filled, faults, warnings)


def member_check(check: Check, numbers: Mapping[str, float], names: Mapping[str, str]) -> Check:
    """Put one row's numbers and names into the check. Raises InputError for a faulty name."""
    # The check has been asked about its coefficients, and a row's value of one is no code factor.
    for each in (c for c in check.constants if c.name in numbers and c.kind == "coefficient"):
        check = with_kind_confirmed(check, each.name)
    if not check.choices:
        return with_overrides(check, numbers)

    def numbered(own: Check) -> Check:
        return replace(with_overrides(replace(own, choices=()), numbers), choices=own.choices)

    changed = settled(check, numbered(check))
    return numbered(choose_all(changed, names)) if names else changed


def _solving_soundly(check: Check, labels: Collection[str]) -> tuple[Check, list[str]]:
    """Drop `solve_for` if the rows' products fix it or depend on it, and give the reason."""
    unknown = check.solve_for
    for choice in check.choices if unknown else ():
        plates = [each for each in check.inputs() if each.name == choice.thickness]
        if unknown in dict(choice.fills) and (choice.name or choice.label in labels):
            reason = f"it comes with '{choice.label}', and cannot change alone"
        elif choice.label in labels and any(is_varied(check, p, [unknown]) for p in plates):
            reason = f"the strength of '{choice.label}' depends on it. Solve one grade at a time"
        else:
            continue
        return replace(check, solve_for=""), [f"'{unknown}' is not solved for: {reason}."]
    return check, []


def _known(check: Check, label: str, column: ScheduleColumn, row: int) -> str:
    if column.cells[row] == BLANK:
        raise refusal(f"Column '{column.name}' is blank.")
    table = catalogue(next(each.catalogue for each in check.choices if each.label == label))
    try:
        return table.find(_name(column.cells[row], column.unit)).name
    except InputError as error:
        raise refusal(f"Column '{column.name}': {error.problems[0].message}") from None


def _overrides(member: Check, base: Check, labels: Collection[str]) -> dict[str, Array]:
    """Return the inputs that these choices fill, as overrides for `bind`.

    `bind` itself updates any other grade that follows a thickness.
    """
    names = {name for c in member.choices if c.label in labels for name, _ in c.fills}
    found: dict[str, Array] = {}
    for item, like in zip(member.inputs(), base.inputs(), strict=True):
        if item.name in names and not isinstance(size := size_entry(item), str | None):
            found |= as_overrides(like, floats(size))
    return found


def _name(cell: float | str, unit: str) -> str:
    """Write a cell as a name, since a bolt class or a bar size has been read as a number."""
    return cell if isinstance(cell, str) else f"{exact(cell)} {unit}".strip()
