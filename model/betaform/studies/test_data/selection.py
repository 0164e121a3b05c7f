"""Reduce the column that a study holds to the sample that is fitted.

Rows are selected first, then missing and left-out values are dropped, and then a daily record is
reduced to its annual maxima.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from betaform.data.annual import Year, years_of
from betaform.data.dates import read_dates
from betaform.data.limits import EXACT, read_limit
from betaform.data.missing_codes import suspected_codes
from betaform.data.types import folded, text_of
from betaform.errors import located, not_one_of, refusal
from betaform.number_text import exact, listed, percent, read_number
from betaform.numerics import Array
from betaform.project.entries import Entries
from betaform.studies.common.reader import ANY, Reader, Rule
from betaform.studies.test_data import BLANK, USUAL_COVERAGE, MeasuredData

_MONTH = Rule(lambda x: x in range(1, 13), "a month, from 1 to 12")
_SHARE = Rule(lambda x: 0 <= x <= 1, "from 0 to 100%: type 80% or 0.8")
_FINITE = Rule(np.isfinite, "a number")


@dataclass(frozen=True, eq=False)
class Sample:
    """A sample has the values to fit, and what became of others. Rows index `study.values`."""

    values: Array  # of every row: the number or the limit, and NaN where there is neither
    all_sides: Array  # of every row, as in `limits`
    selected: Array  # the rows that meet the study's `where`
    missing: Array  # those of them that are declared missing
    left_out: Array  # those of them that the user has left out
    rows: Array  # those in use
    years: tuple[Year, ...] = ()  # of a daily record; their `row` is the study's too
    repeated_dates: int = 0

    @cached_property
    def x(self) -> Array:
        """Return the values and limits that are in use."""
        return self.values[self.rows]

    @cached_property
    def sides(self) -> Array:
        """Return the side of each of `x`, as `limits` defines it: exact, above or below."""
        return self.all_sides[self.rows]

    @property
    def censored(self) -> int:
        """Count the values in use that are only limits."""
        return int(np.count_nonzero(self.sides))

    def is_used(self, year: Year) -> bool:
        """Tell whether enough of the year was recorded for its maximum to count."""
        return year.row in self.rows


def sample_of(study: MeasuredData) -> Sample:
    """Apply the study's selections and declarations. Raises InputError."""
    if not study.values:
        raise refusal("Type the values, or open or paste a table.", field="values", missing=True)
    read, dropped = Reader(), np.zeros(len(study.values), bool)
    for number in read.sequence(study, "left_out", ANY):
        with read.at("left_out"):
            if not (number.is_integer() and 1 <= number <= len(dropped)):
                raise refusal(f"Give the values' numbers, from 1 to {len(dropped)}.")
            dropped[int(number) - 1] = True
    real, codes = read.sequence(study, "real", _FINITE), set(study.missing)
    with read.at("real"):
        if both := [value for value in real if value in codes]:
            raise refusal(f"{exact(both[0])} cannot be both missing and real.")
    read.finish()

    selected = _selected(study)
    missing = np.array([value in codes for value in study.values])
    rows = np.flatnonzero(selected & ~missing & ~dropped)
    if not len(rows):
        raise refusal("Every value is missing or left out.", field="values")
    values, sides = _numbers(study, rows)
    _require_declared(values[rows][sides[rows] == EXACT], real)
    others = (selected, selected & missing, selected & dropped & ~missing)
    chosen, absent, left_out = map(np.flatnonzero, others)
    sample = Sample(values, sides, chosen, absent, left_out, rows)
    return _annual_maxima(study, sample) if study.record else sample


def about_filters(study: MeasuredData, sample: Sample) -> Iterator[str]:
    """Warn of rows that a blank cell, or text among numbers, may have kept from selection."""
    passed_over = np.setdiff1d(np.arange(len(study.values)), sample.selected).tolist()
    for name in dict.fromkeys(each.column for each in study.where):
        cells = _cells(study, name)
        numeric = 2 * sum(isinstance(cell, str) for cell in cells) < len(cells)
        unclear = [
            row
            for row in passed_over
            if cells[row] == BLANK or (numeric and isinstance(cells[row], str))
        ]
        if unclear:
            yield (
                f"Rows that are not selected since '{name}' is blank or not a number: "
                f"{len(unclear):,}. The first is {_place(study, unclear[0])}."
            )


def about_years(sample: Sample) -> Iterator[str]:
    """Warn of the years of a daily record that are left out, or are used with large gaps."""
    unused = [year for year in sample.years if not sample.is_used(year)]
    if unused:
        yield f"Left out, since part of a year gives too low a maximum: {_with_days(unused)}."
    if high := [year for year in unused if sample.values[year.row] > sample.x.max()]:
        yield (
            f"But {listed([year.name for year in high])} had a higher value than any year in use, "
            "so the fit may be unsafe. Lower the least coverage to keep it."
        )
    if thin := [y for y in sample.years if sample.is_used(y) and y.coverage < USUAL_COVERAGE]:
        yield f"These years are in use, but their maxima may be too low: {_with_days(thin)}."
    if sample.repeated_dates:
        yield (
            f"Rows that repeat an earlier row's date: {sample.repeated_dates:,}. If the record "
            "holds several stations, select the rows of one."
        )


def _with_days(years: list[Year]) -> str:
    return listed([f"{year.name} ({year.days} of {year.length} days)" for year in years])


def _cells(study: MeasuredData, name: str) -> Entries:
    columns = {column.name: column.cells for column in study.column}
    if not columns:
        raise refusal("The study has no other columns.", "Open a table that has them.")
    if name not in columns:
        raise not_one_of("column", name, columns)
    if len(columns[name]) != len(study.values):
        cause = f"Values were added or removed, so they no longer line up with '{name}'."
        raise refusal(cause, "Take the table again.")
    return columns[name]


def _selected(study: MeasuredData) -> Array:
    """Flag the rows that have one of the wanted values in each column that `where` names."""
    matches: dict[str, Array] = defaultdict(lambda: np.zeros(len(study.values), bool))
    for row, wanted in enumerate(study.where):
        with located(table="where", row=row, field="column"):
            if not wanted.column:
                raise refusal("Choose a column.", missing=True)
            cells = _cells(study, wanted.column)
            matches[wanted.column] |= _holding(cells, wanted.column, wanted.value or "")
    selected: Array = np.all([np.ones(len(study.values), bool), *matches.values()], axis=0)
    if not selected.any():
        last = len(study.where) - 1
        raise refusal("No row meets all of these at once.", table="where", row=last, field="value")
    return selected


def _holding(cells: Entries, name: str, value: str) -> Array:
    """Flag the cells that hold the value, as the same number or as text in any letter case."""
    number, words, distinct = read_number(value), folded(value), dict.fromkeys(cells)
    same = {c for c in distinct if folded(text_of(c)) == words or (number and c == number.value)}
    if not same:
        hint = f"The column holds {listed([text_of(cell)[:20] for cell in distinct], 10)}."
        cause = f"No row has {name} = {value}." if words else "Give a value."
        raise refusal(cause, hint, field="value", missing=not words)
    return np.array([cell in same for cell in cells])


def _place(study: MeasuredData, row: int) -> str:
    """Say where a value stood in its table, or else give its number."""
    line = study.lines[row] if len(study.lines) == len(study.values) else None
    return f"line {line:.0f} of the table" if isinstance(line, int | float) else f"no. {row + 1}"


def _numbers(study: MeasuredData, rows: Array) -> tuple[Array, Array]:
    """Read each row's number or limit, and its side. Other text is refused in the given rows."""
    values = np.array([np.nan if isinstance(v, str) else v for v in study.values], float)
    sides = np.zeros(len(values), int)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if limit := read_limit(str(study.values[row])):
            sides[row], values[row] = limit
    for row in rows[np.isnan(values[rows])].tolist():
        cause = f"'{str(study.values[row])[:30]}' is not a number ({_place(study, row)})."
        raise refusal(cause, "Correct it, or declare it missing.", field="values")
    return values, sides


def _require_declared(values: Array, real: Collection[float]) -> None:
    codes = {code: count for code, count in suspected_codes(values).items() if code not in real}
    if codes:
        times = {1: "once", 2: "twice"}
        named = [f"{exact(code)} ({times.get(n, f'{n:,} times')})" for code, n in codes.items()]
        raise refusal(
            f"{listed(named)} may be a code for a missing value.",
            "List it under Missing, or under Real if it was measured.",
            field="missing",
        )


def _annual_maxima(study: MeasuredData, daily: Sample) -> Sample:
    """Reduce a daily record to the maxima of the years that are covered well enough."""
    read, rows = Reader(), daily.rows.tolist()
    first_month = read.number(study, "year_starts", _MONTH, 1)
    least = read.number(study, "least_coverage", _SHARE, USUAL_COVERAGE)
    read.finish()
    with located(field="date_column"):
        column = _cells(study, study.date_column)
        cells = [column[row] for row in rows]
        dates = read_dates(cells, lambda index: _place(study, rows[index]))
    found = years_of(dates, daily.x, daily.sides, int(first_month))
    years = [replace(year, row=rows[year.row]) for year in found]
    covered = [year.row for year in years if year.coverage >= least]
    if len(years) < 3:
        cause = f"A fit needs 3 years or more, and the record has {len(years)}."
        raise refusal(cause, field="date_column")
    if len(covered) < 3:
        cause = (
            f"A fit needs 3 years with values on {percent(least)} of their days, and the record "
            f"has {len(covered)}. Its years are {_with_days(years)}."
        )
        hint = "If it is meant to skip days, as for a winter season, lower the least coverage."
        raise refusal(cause, hint, field="least_coverage")
    sides = daily.all_sides.copy()
    sides[[year.row for year in years]] = [year.side for year in years]
    return replace(
        daily,
        all_sides=sides,
        rows=np.array(covered),
        years=tuple(years),
        repeated_dates=len(cells) - len(set(cells)),
    )
