"""Decide where each column of a schedule goes, and what the user must still settle."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from betaform.data.words import is_unit
from betaform.errors import InputError, refusal
from betaform.formula.units import parse_unit, same_unit
from betaform.formula.weights import weight_hint
from betaform.number_text import listed
from betaform.project.entries import Entries
from betaform.project.types import Check
from betaform.studies.schedule import ASK, IGNORE, NAME, Schedule, ScheduleColumn, choice_uses
from betaform.studies.schedule.likeness import Likeness, likeness
from betaform.studies.schedule.products import catalogue_noun, choices_like, filled_twice

_NUMBER_WITH_UNIT = re.compile(r"[-+−]?\d[\d.,]* ?(\D.{0,11})")
_DERIVED_UNITS = ("{}·{}", "{}/{}", "{}/{}2")  # from a force and a length


@dataclass(frozen=True)
class Placement:
    """A placement says what becomes of a column. While it has a `question`, nothing is judged."""

    use: str = ""  # an input, a choice, IGNORE or NAME; empty if the column is unused or unsettled
    factor: float = 1.0  # from the column's unit to the input's
    question: str = ""
    about: str = "use"  # the key of the column that answers the question
    suggestion: str = ""  # a `use` for the user to confirm
    choice: str = ""  # the label of the choice whose names the column holds
    is_idle: bool = False  # it is asked about, but resembles nothing that a check could take

    @property
    def input(self) -> str:
        """Name the input that the column sets, or return "" if it sets none."""
        return "" if self.choice or self.use in (IGNORE, NAME) else self.use


def place_columns(study: Schedule, check: Check) -> list[Placement]:
    """Place each column: as the user said, or else at the input that its heading names."""
    units, choices, uses = check.input_units(), choice_uses(check), study.uses(check)
    placements = []
    for number, (column, use) in enumerate(zip(study.column, uses, strict=True)):
        if use in (IGNORE, NAME):
            placements.append(Placement(use))
        elif not use:
            placements.append(_unmatched(column, check, uses, study.other_columns == ASK))
        elif use not in units and use not in choices:
            question = f"Column '{column.name}' goes to '{use}', which the check does not have."
            like = likeness(column, check, uses)
            placements.append(Placement(question=question, suggestion=like.suggestion))
        elif use in uses[:number]:
            first = study.column[uses.index(use)].name
            question = f"Columns '{first}' and '{column.name}' both stand for '{use}'."
            placements.append(Placement(use, question=question))
        elif use in choices:
            both = filled_twice(choices[use], uses)
            question = both and f"Column '{column.name}' gives '{both}', and so does another."
            placements.append(Placement(use, question=question, choice=choices[use].label))
        else:
            try:
                if not column.unit and units[use]:
                    _require_no_other_unit(column.name, use, units[use], study.title_units)
                placements.append(Placement(use, _conversion(column, use, units, check)))
            except InputError as error:
                placements.append(Placement(use, question=error.problems[0].message, about="unit"))
    suggested = [placement.suggestion for placement in placements]
    return [
        replace(each, suggestion="") if suggested.count(each.suggestion) > 1 else each
        for each in placements
    ]


def with_suggestions(study: Schedule, check: Check) -> Schedule:
    """Return the schedule as it is once the user has accepted every suggestion."""
    placed = zip(study.column, place_columns(study, check), strict=True)
    return replace(study, column=tuple(replace(c, use=p.suggestion or c.use) for c, p in placed))


def with_idle_ignored(study: Schedule, check: Check) -> Schedule:
    """Return the schedule as it is once the user has said to ignore each idle column."""
    placed = zip(study.column, place_columns(study, check), strict=True)
    columns = (replace(column, use=IGNORE) if each.is_idle else column for column, each in placed)
    return replace(study, column=tuple(columns))


def names_not_taken(column: ScheduleColumn) -> str:
    """Say what to do about a column of sections or grades that goes nowhere, or return ""."""
    if not (noun := catalogue_noun(column)):
        return ""
    return (
        f"Column '{column.name}' names a {noun}, which this check cannot take from it. Add a "
        f"{noun} under the check's Catalogue, or put numbers in the table in place of the names."
    )


def holds_numbers(column: ScheduleColumn) -> bool:
    """Tell whether a column has any number, even one with a unit in its cell, such as `6 m`."""
    if not all(isinstance(cell, str) for cell in column.cells):
        return True
    found = (_NUMBER_WITH_UNIT.fullmatch(str(cell)) for cell in column.cells[:200])
    return any(match and is_unit(match[1]) for match in found)


def _unmatched(column: ScheduleColumn, check: Check, uses: list[str], ask: bool) -> Placement:
    is_numeric = holds_numbers(column)
    like = likeness(column, check, uses) if is_numeric else Likeness()
    choices = () if like.suggestion else choices_like(column, check, uses)
    if candidates := (*choices, *like.inputs):
        inputs = listed([f"'{key}'" for key in candidates]).replace(" and ", " or ")
        question = f"Column '{column.name}' matches no input, but could be {inputs}."
        only = choices[0] if len(choices) == len(candidates) == 1 else ""
        return Placement(question=question, suggestion=like.suggestion or only)
    if not ask:
        return Placement()
    if question := names_not_taken(column):
        return Placement(question=question)
    question = f"Column '{column.name}' matches no input. Say where it goes, or ignore it."
    return Placement(question=question, is_idle=True)


def _conversion(column: ScheduleColumn, key: str, units: Mapping[str, str], check: Check) -> float:
    wanted = units[key].strip()
    if column.unit in ("", wanted):
        return 1.0
    if not wanted and column.unit not in ("1", "%") and check.units != "convert":
        return 1.0  # the check has no unit to compare it with
    try:
        given, own = parse_unit(column.unit), parse_unit(wanted)
    except InputError as error:
        raise refusal(f"Column '{column.name}': {error.problems[0].message}") from None
    if given.dimension != own.dimension:
        raise refusal(
            f"Column '{column.name}' is in {column.unit}, but the check has {wanted or 'no unit'} "
            f"for '{key}'.",
            weight_hint(column.unit, wanted),
        )
    return given.factor / own.factor


def _require_no_other_unit(heading: str, key: str, wanted: str, title_units: Entries) -> None:
    """Refuse to take bare numbers in the check's unit if the heading or title hints at another.

    The end of `L_m` may be a unit or a subscript, and a title's unit may be any column's.
    """
    parts = re.findall(r"[(\[](.*?)[)\]]", heading[:100])
    if heading != key:
        parts += [heading[gap.end() :] for gap in re.finditer(r"[\s_/]+", heading[:100])]
    for unit in _of_same_dimension(parts, wanted):
        if not same_unit(unit, wanted):
            raise refusal(f"Column '{heading}' could be in {unit}, or in the check's {wanted}.")
    title = [str(unit) for unit in title_units[:8]]
    derived = [form.format(*pair) for pair in permutations(title, 2) for form in _DERIVED_UNITS]
    derived += [f"{unit}{power}" for unit in title for power in (2, 3, 4)]
    for unit in _of_same_dimension(title, wanted) or _of_same_dimension(derived, wanted):
        if not same_unit(unit, wanted):
            raise refusal(
                f"Column '{heading}' has no unit. The table's title suggests {unit}, but the check "
                f"has {wanted}."
            )


def _of_same_dimension(texts: Iterable[str], unit: str) -> list[str]:
    found = []
    for text in filter(None, texts):
        with suppress(InputError):
            if parse_unit(text).dimension == parse_unit(unit).dimension:
                found.append(text)
    return found
