"""Declare the fields of the study 'Member schedule', and its entry in the menu."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from betaform.data.types import folded
from betaform.project.entries import Entries
from betaform.project.ties import TiedStudy
from betaform.project.types import Check, Choice, Project
from betaform.studies import form
from betaform.studies.common.former_units import FormerUnit, with_former_units
from betaform.studies.common.one_check import renames_in
from betaform.studies.declaration import Kind, Topic

BLANK = "(blank)"  # stands for an empty cell, since a saved list cannot hold one
IGNORE, NAME = "(ignore)", "(name)"  # the uses of a column that sets no input
ASK = "ask"
SIZES, REAL = "sizes", "real"
SIGNS = {"": "ask where it matters", SIZES: "sizes are meant", REAL: "the signs are real"}


@dataclass(frozen=True, kw_only=True)
class ScheduleColumn:
    """This is one column of the user's table, with its use and a cell for each member."""

    name: str = ""  # its heading
    unit: str = ""
    use: str = ""  # an input, a choice, IGNORE or NAME; if empty, the input that the heading names
    cells: Entries = ()  # text where a cell was not a number

    def in_unit(self, unit: str) -> Self:
        """Correct the column's unit. Percentages are held as fractions, so they stay in 1."""
        return self if (self.unit, unit) == ("1", "%") else replace(self, unit=unit)


@dataclass(frozen=True, kw_only=True)
class Schedule(TiedStudy):
    """This is the input of the study 'Member schedule', as it was typed."""

    kind = "schedule"

    check: str = form.check("Check", "The check that each row changes.", heading="The members")
    source: str = form.text("Source", "Where the table came from, for the report.")
    signs: str = form.choice(
        "Signs",
        "What a value means whose sign is opposite to the check's own, such as a hogging moment.",
        SIGNS,
    )

    # These come from the table that is opened or pasted, and are not in the form.
    other_columns: str = ""  # ASK: the user settles every column, and every pass that is in doubt
    members: Entries = ()  # the rows' names, where no column gives them
    lines: Entries = ()
    title_units: Entries = ()  # those that the table's title mentions
    column: tuple[ScheduleColumn, ...] = ()
    former_unit: tuple[FormerUnit, ...] = ()
    meant: Entries = ()  # rows in doubt that the user has confirmed, each with its numbers

    def check_in(self, project: Project) -> Check | None:
        """Return the check that the schedule applies, if the project has it."""
        return next((check for check in project.checks if check.name == self.check), None)

    def uses(self, check: Check) -> list[str]:
        """List each column's use: as the user said, or else as its heading names, or else ""."""
        named = headings(check)
        return [column.use or self._use_named(column.name, named) for column in self.column]

    def after_check_edit(self, old: Check, new: Check) -> Self:
        """Follow a renamed check or input, and note a changed unit of a column that has none."""
        if self.check not in (old.name, new.name):
            return self
        renames, columns, bare = _renames(old, new), [], []
        for column, use in zip(self.column, self.uses(old), strict=True):
            renamed = _renamed(use, renames)
            columns.append(column if renamed == use else replace(column, use=renamed))
            bare += [] if column.unit else [renamed]
        former = tuple(replace(f, name=_renamed(f.name, renames)) for f in self.former_unit)
        former = with_former_units(former, bare, old, new)
        return replace(self, check=new.name, column=tuple(columns), former_unit=former)

    def _use_named(self, heading: str, named: Mapping[str, str]) -> str:
        if heading in named:
            return named[heading]
        alike = [use for key, use in named.items() if folded(key) == folded(heading)]
        return alike[0] if len(alike) == 1 and self.other_columns != ASK else ""


def choice_uses(check: Check) -> dict[str, Choice]:
    """Map the use of a column of names, such as `Section.name`, to the check's choice."""
    return {f"{choice.label}.name": choice for choice in check.choices}


def headings(check: Check) -> dict[str, str]:
    """Map each heading that needs no explaining to its use. An input wins over a choice."""
    choices = choice_uses(check)
    labels = {choice.label: use for use, choice in choices.items()}
    return labels | {use: use for use in (*choices, *check.input_units())}


def _renames(old: Check, new: Check) -> dict[str, str]:
    choices = renames_in([*choice_uses(old)], [*choice_uses(new)])
    return renames_in(old.names(), new.names()) | choices


def _renamed(use: str, renames: Mapping[str, str]) -> str:
    name, dot, key = use.partition(".")
    return renames.get(use) or renames.get(name, name) + dot + key


KIND = Kind(
    Schedule,
    topic=Topic.TABLES,
    title="Member schedule",
    gist="one check, many members",
    question="Which members of a table pass one check, and what size does each need?",
    uses_project=True,
    settles=("negative-load", "short-tail"),  # row by row
)
