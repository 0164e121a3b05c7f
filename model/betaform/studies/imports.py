"""Take a table that was read into a study, so that the project holds its own copy."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from betaform.data.cells import is_number
from betaform.data.dates import is_date
from betaform.data.limits import limit_text
from betaform.data.types import DataColumn, DataTable, folded
from betaform.errors import refusal
from betaform.files.text import MAX_BYTES
from betaform.formula.tokens import is_name
from betaform.project.entries import Entries
from betaform.project.studies import Study
from betaform.studies.common.table_units import unit_of
from betaform.studies.test_data import BLANK, MeasuredData, OtherColumn

_MOST_OTHER_CELLS = 150_000  # beside a sample, so that a long record still saves quickly
_NAME_HEADINGS = ("name", "member", "mark", "id")
_COUNTER_HEADINGS = (
    "no",
    "no.",
    "nr",
    "nr.",
    "#",
    "year",
    "specimen",
    "record",
    "test",
    *_NAME_HEADINGS,
)


def sample_column(table: DataTable, name: str | None, besides: Collection[str] = ()) -> DataColumn:
    """Find the named column, or else the only numeric one that does not count or date rows."""
    if name:
        return table.column(name)
    numeric = [c for c in table.columns if c.is_numeric and c.name not in besides]
    measured = [c for c in numeric if folded(c.name) not in _COUNTER_HEADINGS]
    measured = [column for column in measured if not _holds_dates(column)] or measured
    if len(measured) == 1:
        return measured[0]
    if not numeric:
        raise refusal("The table has no column of numbers.")
    names = ", ".join(f"'{column.name}'" for column in numeric[:12])
    raise refusal(f"It is not clear which column to use: {names}.", "Choose one.", field="column")


def with_sample(
    study: MeasuredData, table: DataTable, column: DataColumn, source: str
) -> MeasuredData:
    """Give the study the column as its values, and other columns to select or date them by.

    Blank cells are passed over. Text is kept, for the study to refuse unless it is declared missing
    or its row is not selected. A number that the reader doubts is refused here.
    """
    for row, why in column.faults.items():
        if row not in column.limits and is_number(column.texts[row]):
            hint = "Correct the cell, or empty it."
            raise refusal(f"In column '{column.name}': {why}", hint, line=table.lines[row])
    rows = [row for row, text in enumerate(column.texts) if text]
    if not rows:
        raise refusal(f"Column '{column.name}' is empty.", line=table.header_line)
    others = tuple(
        OtherColumn(name=other.name, cells=_entries(other, rows))
        for other in _other_columns(study, table, column)
    )
    name, blanks = column.name.replace(" ", "_"), len(column.texts) - len(rows)
    unnamed = study.variable == MeasuredData.variable
    return replace(
        study,
        values=_entries(column, rows),
        column=others,
        lines=tuple(float(table.lines[row]) for row in rows) if others or column.faults else (),
        left_out=(),
        variable=name if unnamed and is_name(name) and table.header_line else study.variable,
        unit=unit_of(column) or study.unit,
        source=f"{source}, column '{column.name}'"
        + (f"; blank cells passed over: {blanks}" if blanks else ""),
    )


def _entries(column: DataColumn, rows: list[int]) -> Entries:
    cells: list[float | str] = [
        (text or BLANK) if math.isnan(number) else number
        for number, text in zip(column.numbers.tolist(), column.texts, strict=True)
    ]
    for row, limit in column.limits.items():
        cells[row] = limit_text(*limit)
    return tuple(cells[row] for row in rows)


def _holds_dates(column: DataColumn) -> bool:
    first = [text for text in column.texts[:20] if text]
    return bool(first) and all(map(is_date, first))


def _other_columns(study: MeasuredData, table: DataTable, column: DataColumn) -> list[DataColumn]:
    """Choose the other columns to keep: those that the study names, and as many more as fit.

    Dates come first, and then the columns with the fewest different values.
    """
    named = {study.date_column, *(each.column for each in study.where)}
    uses = Counter(other.name for other in table.columns)
    others = [other for other in table.columns if other is not column and uses[other.name] == 1]
    ranked = sorted(others, key=lambda other: (not _holds_dates(other), len(set(other.texts))))
    kept = ranked[: _MOST_OTHER_CELLS // len(table.lines)]
    return [other for other in others if other in kept or other.name in named]


def require_room(study: Study) -> None:
    """Refuse a table that would make the project too large to save."""
    lists = [getattr(study, key, ()) for key in ("values", "lines", "members")]
    lists += [column.cells for column in getattr(study, "column", ())]
    if sum(len(repr(cells)) + 4 * len(cells) for cells in lists) > 0.9 * MAX_BYTES:
        hint = "Split it, or use the command line."
        raise refusal(
            f"The table does not fit in a project's limit of {MAX_BYTES // 10**6} MB.", hint
        )
