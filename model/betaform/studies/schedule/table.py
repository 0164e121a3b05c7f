"""Take a table that was read into a schedule, so that the project holds its own copy."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from betaform.data.types import DataColumn, DataTable, folded
from betaform.number_text import exact
from betaform.project.entries import Entries
from betaform.project.types import Check
from betaform.studies.common.table_units import unit_of
from betaform.studies.schedule import BLANK, NAME, SIZES, Schedule, ScheduleColumn, headings
from betaform.studies.schedule.likeness import is_label
from betaform.studies.schedule.mapping import holds_numbers
from betaform.studies.schedule.products import catalogue_noun, choices_like

_NAME_HEADINGS = ("name", "member", "mark", "id")
_MOST_NAMING_COLUMNS = 5


def with_members(
    study: Schedule, table: DataTable, source: str, check: Check | None = None
) -> Schedule:
    """Replace the schedule's table. Columns with the same heading as before keep their use.

    A column that is named after an input of the check, or holds sections, does not name the rows.
    """
    before = {column.name: column.use for column in study.column}
    count = Counter(column.name for column in table.columns)
    heading = next((c for h in _NAME_HEADINGS for c in table.columns if folded(c.name) == h), None)
    columns = [
        replace(
            _stored(each, as_text=each is heading or each.holds_labels),
            use=before.get(each.name, "") if count[each.name] == 1 else "",
        )
        for each in table.columns
    ]
    if all(column.use != NAME for column in columns):
        named = [table.columns.index(heading)] if heading else _naming_columns(columns, check)
        columns = [replace(c, use=NAME) if i in named else c for i, c in enumerate(columns)]
    return replace(
        study,
        source=source,
        lines=tuple(map(float, table.lines)),
        title_units=table.title_units,
        members=(),
        column=tuple(columns),
        former_unit=(),
        meant=(),
        signs=SIZES if study.signs == SIZES else "",  # other forces need a new look
    )


def row_names(study: Schedule, lines: list[int]) -> list[str]:
    """Name each row by the naming columns, such as `B1 · ULS · 3`, or else by its line."""
    naming = [_labels(column.cells) for column in study.column if column.use == NAME]
    if not naming:
        return _labels(study.members) or [f"line {line}" for line in lines]
    if len(naming) > 1:
        naming[:-1] = map(_filled_down, naming[:-1])
    rows = zip(*naming, strict=True)
    return [" · ".join(label for label in row if label != BLANK) or BLANK for row in rows]


def _labels(cells: Entries) -> list[str]:
    return [cell if isinstance(cell, str) else exact(cell) for cell in cells]


def _filled_down(labels: Iterable[str]) -> list[str]:
    """Fill blank labels from above, as frame programs print a label only in its first row."""
    filled, above = [], BLANK
    for label in labels:
        above = above if label == BLANK else label
        filled.append(above)
    return filled


def _naming_columns(columns: list[ScheduleColumn], check: Check | None) -> list[int]:
    """Choose the first column of unique labels, or else the leftmost that tell rows apart."""
    inputs = set(map(folded, headings(check) if check else ()))
    labels = {
        number: _labels(column.cells)
        for number, column in enumerate(columns)
        if not column.use
        and folded(column.name) not in inputs
        and not (check and not is_label(column.name) and choices_like(column, check))
        and (is_label(column.name) or not catalogue_noun(column))
        and (is_label(column.name) or not holds_numbers(column) or _is_station(column))
    }
    for number, cells in labels.items():
        is_place = number > 0 and holds_numbers(columns[number])
        if BLANK not in cells and len(set(cells)) == len(cells) and not is_place:
            return [number]
    chosen: list[int] = []
    distinct = 0
    for number in labels:
        parts = [_filled_down(labels[each]) for each in (*chosen, number)]
        count = len(set(zip(*parts, strict=True)))
        if count > distinct and len(chosen) < _MOST_NAMING_COLUMNS:
            chosen, distinct = [*chosen, number], count
    return chosen


def _is_station(column: ScheduleColumn) -> bool:
    """Tell whether this column is the distance x along a member, which starts at zero."""
    return column.name in ("x", "Dist", "Distance") and column.cells[:1] == (0.0,)


def _stored(column: DataColumn, as_text: bool) -> ScheduleColumn:
    cells: Entries = tuple(
        (text or BLANK) if as_text or math.isnan(number) else number
        for number, text in zip(column.numbers.tolist(), column.texts, strict=True)
    )
    return ScheduleColumn(name=column.name, unit=unit_of(column), cells=cells)
