"""Declare the fields of the study 'Test data', and its entry in the menu."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from betaform.distributions.families import FAMILIES
from betaform.project.entries import Entries, Entry
from betaform.project.ties import TiedStudy
from betaform.project.types import Check, Variable
from betaform.studies import form
from betaform.studies.declaration import Kind, Topic

QUANTITIES = {"strength": "a strength", "annual-maxima": "annual maxima of a load"}
BLANK = "(blank)"  # stands for an empty cell of another column
USUAL_COVERAGE = 0.9  # the share of a year's days that must have a value, unless the study says


def _families() -> Mapping[str, str]:
    from betaform.data.fitting import FITTED_FAMILIES  # not needed at launch

    return {"": "the best three"} | {key: FAMILIES[key].label for key in FITTED_FAMILIES}


def _priors() -> Mapping[str, str]:
    from betaform.library.variables import prior_models  # not needed at launch

    return {"": "none"} | {name: name for name in prior_models()}


@dataclass(frozen=True, kw_only=True)
class OtherColumn:
    """This is another column of the values' table, with a cell for each value."""

    name: str = ""
    cells: Entries = ()


@dataclass(frozen=True, kw_only=True)
class RowFilter:
    """A filter is a value that a row must have in one of the other columns."""

    column: str = form.row_name("Column", "Another column of the table.", "column", width=18)
    # A field of this type may be a number in the file.
    value: str | None = form.text(
        "Value", "What it must hold. Name a column twice to allow two values.", width=18
    )


@dataclass(frozen=True, kw_only=True)
class MeasuredData(TiedStudy):
    """This is the input of the study 'Test data', as it was typed."""

    kind = "test-data"

    values: Entries = form.numbers(
        "Values",
        "The test results. Write >50 for a test that was stopped at 50.",
        only_when=("size", "small"),
        heading="The data",
    )
    source: str = form.text("Source", "Where the table came from, for the report.")
    quantity: str = form.choice(
        "They are",
        "Annex D is for strengths; maxima convert to a period.",
        QUANTITIES,
        default="strength",
    )
    variable: str = form.text("Variable", "The name that it gets in a check.", default="X")
    unit: str = form.text("Unit", "The unit of the values.")
    family: str = form.choice("Also plot", "A family to draw besides the best ones.", _families)
    known_cov: Entry = form.percent(
        "Known CoV",
        "The CoV, if earlier tests have settled it.",
        placeholder="unknown",
        only_when=("quantity", "strength"),
    )
    period: Entry = form.number(
        "Period, years",
        "The design period.",
        placeholder="50",
        only_when=("quantity", "annual-maxima"),
    )
    date_column: str = form.row_name(
        "Daily, dated by",
        "For a daily record: the column of dates. Each year's largest value is then taken.",
        "column",
        placeholder="not daily",
        only_when=("quantity", "annual-maxima"),
    )
    year_starts: Entry = form.number(
        "First month",
        "The month that a year starts with. 7 keeps a northern winter in one year.",
        placeholder="1",
        only_when=("record", "daily"),
    )
    least_coverage: Entry = form.percent(
        "Least coverage",
        "A year with values on fewer of its days is left out, since its maximum may be too low.",
        placeholder=f"{USUAL_COVERAGE:.0%}",
        only_when=("record", "daily"),
    )

    missing: Entries = form.numbers(
        "Missing",
        "Codes that stand for no value, such as -999 or NA.",
        heading="Values to pass over",
    )
    real: Entries = form.numbers("Real", "Values that look like such codes, but were measured.")
    left_out: Entries = form.numbers("Leave out", "The numbers of values, as in the table Data.")

    where: tuple[RowFilter, ...] = form.table("Use only the rows where")
    column: tuple[OtherColumn, ...] = ()
    lines: Entries = ()  # where each value stood in its table

    prior: str = form.choice(
        "Model",
        "A library model that the tests update.",
        _priors,
        only_when=("quantity", "strength"),
        heading="Prior knowledge of a strength, for Use",
    )
    prior_characteristic: Entry = form.number(
        "Its xk",
        "The specified characteristic value, in the data's unit.",
        only_when=("quantity", "strength"),
    )
    prior_tests: Entry = form.number(
        "Tests behind mean",
        "The weight of the model's mean, in tests: 0 gives it none.",
        only_when=("quantity", "strength"),
    )
    prior_dof: Entry = form.number(
        "Dof behind std",
        "The weight of the model's std, in degrees of freedom; 0 gives it none.",
        only_when=("quantity", "strength"),
    )

    @property
    def size(self) -> str:
        """Return 'small' if the sample can be typed in the form, and otherwise 'large'.

        Values that must stay in line with other columns count as large.
        """
        typed = len(self.values) <= 200 and not (self.where or self.record)
        return "small" if typed else "large"

    @property
    def record(self) -> str:
        """Return 'daily' if annual maxima are to be taken from the values, and otherwise ""."""
        return "daily" if self.quantity == "annual-maxima" and self.date_column else ""

    def used_values(self) -> list[float | str]:
        """List the values that are not left out."""
        left_out = set(self.left_out)
        return [v for number, v in enumerate(self.values, start=1) if number not in left_out]

    def fingerprint(self) -> str:
        """Return a short code for the data and their unit, which changes whenever they do."""
        used = [value if isinstance(value, str) else float(value) for value in self.used_values()]
        codes = set(self.missing)
        parts: list[object] = [self.quantity, self.unit, [v for v in used if v not in codes]]
        if self.where or self.record:
            named = {each.column for each in self.where} | {self.date_column}
            parts += [(each.column, each.value) for each in self.where]
            parts += [each.cells for each in self.column if each.name in named]
            parts += [self.left_out, self.missing]
        if self.record:
            parts += [self.date_column, self.year_starts, self.least_coverage]
        return hashlib.sha256(repr(tuple(parts)).encode()).hexdigest()[:12]

    def checks_after_edit(self, old: Self, checks: tuple[Check, ...]) -> tuple[Check, ...]:
        """Mark the variables that were made from the old data, until those data are back."""
        if not any(variable.sample for check in checks for variable in check.variables):
            return checks
        before, now = old.fingerprint(), self.fingerprint()

        def marked(variable: Variable) -> Variable:
            if variable.sample not in (before, now):
                return variable
            return replace(variable, sample_outdated=variable.sample != now, sample_kept=False)

        return tuple(replace(c, variables=tuple(map(marked, c.variables))) for c in checks)


KIND = Kind(
    MeasuredData,
    topic=Topic.TABLES,
    title="Test data",
    gist="fit results; Annex D",
    question="Which distribution, characteristic value and design value do your test results "
    "support?",
    uses_project=True,
)
