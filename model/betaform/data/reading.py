"""Read users' tables, and report whatever cannot be read with certainty."""

import os
from collections import Counter
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from betaform.data.cells import (
    Numbers,
    is_number,
    read_cells,
    scale_per_cent,
    settle_marks,
    take_limits,
)
from betaform.data.decoding import decode
from betaform.data.delimited import SEPARATORS, split_text
from betaform.data.header import filled
from betaform.data.layout import lay_out
from betaform.data.types import (
    MAX_CELLS,
    MAX_ROWS,
    DataColumn,
    DataTable,
    Grid,
    text_of,
    too_many_rows,
)
from betaform.data.words import name_and_unit
from betaform.data.workbook import is_workbook, read_sheet, sheet_names
from betaform.errors import located, refusal
from betaform.files.failures import explain
from betaform.number_text import listed
from betaform.table import unguarded

__all__ = [
    "MAX_ROWS",
    "SEPARATORS",
    "SUFFIXES",
    "DataColumn",
    "DataTable",
    "read_pasted",
    "read_table",
    "sheets_of",
]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MAX_BYTES = 300_000_000


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    decimal_mark: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    headless: bool = False,
) -> DataTable:
    """Read a text table or a workbook, told apart by content rather than by suffix.

    In a `headless` table the first line is data too, whatever it looks like.
    Raises InputError. If an argument would settle the fault, the problem's `field` names it.
    """
    with located(file=os.fspath(path)):
        _check_mark(decimal_mark)
        try:
            if Path(path).stat().st_size > MAX_BYTES:
                raise refusal(f"The file is larger than the limit of {MAX_BYTES // 10**6} MB.")
            content = Path(path).read_bytes()
        except OSError as error:
            raise refusal(f"The file cannot be read. {explain(error)}") from None
        if is_workbook(content):
            return _table(read_sheet(content, sheet), decimal_mark, headless)
        text, note = decode(content, encoding)
        grid = split_text(text, decimal_mark, chosen=separator)
        return _table(replace(grid, notes=(note, *grid.notes)), decimal_mark, headless)


def read_pasted(
    text: str,
    *,
    decimal_mark: str | None = None,
    separator: str | None = None,
    headless: bool = False,
) -> DataTable:
    """Read the clipboard's text. A single row of numbers becomes a column."""
    _check_mark(decimal_mark)
    grid = split_text(text, decimal_mark, pasted=True, chosen=separator)
    used = [index for index, row in enumerate(grid.rows) if row.count("") < len(row)]
    if len(used) == 1:
        cells = filled(grid.rows[used[0]])
        if len(cells) > MAX_ROWS + 1:
            raise too_many_rows()
        if sum(map(is_number, cells)) > 1:
            lines = [grid.lines[used[0]]] * len(cells)
            return _row_as_column(Grid([cells], lines, grid.notes, grid.separator), decimal_mark)
    return _table(grid, decimal_mark, headless)


def sheets_of(path: str | os.PathLike[str]) -> tuple[str, ...]:
    """List the worksheets to offer when `read_table` asks for one. A text file has none."""
    try:
        content = Path(path).read_bytes()
    except OSError:
        return ()
    return sheet_names(content) if is_workbook(content) else ()


def _check_mark(decimal_mark: str | None) -> None:
    if decimal_mark not in (None, ".", ","):
        raise refusal("The decimal mark is '.' or ','.", field="decimal_mark")


def _row_as_column(grid: Grid, decimal_mark: str | None) -> DataTable:
    cells, heading = grid.rows[0], ""
    if not is_number(cells[0]):
        cells, heading = cells[1:], text_of(cells[0])
    numbers = read_cells(cells)
    notes = settle_marks([numbers], grid.lines, decimal_mark, grid.separator == ",")
    name, unit = name_and_unit(heading)
    if unit == "%":
        scale_per_cent(numbers, formats_known=True)
    texts, limits = tuple(map(text_of, cells)), take_limits(numbers)
    column = DataColumn(name or "Column 1", unit, texts, numbers.values, numbers.faults, heading)
    notes = [*grid.notes, *notes, "The single row was read as a column."]
    return DataTable(
        (replace(column, limits=limits),), tuple(grid.lines[: len(cells)]), notes=tuple(notes)
    )


def _texts(column: Numbers) -> tuple[str, ...]:
    texts = [cell if isinstance(cell, str) else text_of(cell) for cell in column.cells]
    for row in column.faults:
        texts[row] = unguarded(texts[row])
    return tuple(texts)


def _table(grid: Grid, decimal_mark: str | None, headless: bool) -> DataTable:
    layout = lay_out(grid, headless)
    if len(layout.rows) > MAX_ROWS:
        raise too_many_rows()
    width = max(sum(map(bool, layout.head.headings.texts)), max(map(len, layout.rows)))
    if len(layout.rows) * width > MAX_CELLS:
        raise refusal(f"The table has more than the limit of {MAX_CELLS:,} cells.")
    head, blank = layout.head, ("",) * len(layout.rows)
    by_column = list(zip_longest(*layout.rows, fillvalue=""))
    by_column += [blank] * (len(head.headings.texts) - len(by_column))
    headings, units = dict(enumerate(head.headings.texts)), dict(enumerate(head.headings.units))
    kept = [i for i, cells in enumerate(by_column) if headings.get(i) or cells != blank]
    numbers = [read_cells(by_column[index]) for index in kept]
    notes = [*grid.notes, *settle_marks(numbers, layout.lines, decimal_mark, grid.separator == ",")]
    names = [name_and_unit(headings.get(index, ""))[0] for index in kept]
    columns, uses = [], Counter(names)
    for index, name, read in zip(kept, names, numbers, strict=True):
        heading = headings.get(index, "")
        unit = units.get(index) or name_and_unit(heading)[1]
        # In 'f (7 d)' beside 'f (28 d)' the brackets belong to the name.
        name = (heading if uses[name] > 1 else name) or f"Column {index + 1}"
        if unit == "%":
            scale_per_cent(read, grid.formats_known)
            notes.append(f"Column '{name}' is in per cent, so 30 is read as 0.3.")
        limits = take_limits(read)
        faults = {row: read.faults[row] for row in sorted(read.faults)}
        column = DataColumn(name, unit, _texts(read), read.values, faults, heading)
        columns.append(replace(column, limits=limits, holds_labels=index in head.headings.labels))
    notes += head.headings.notes
    if head.header is None:
        notes.append("There is no header, so the columns are numbered.")
    elif head.header > 0:
        notes.append(f"The header is line {layout.header_line}; the rows above it were left out.")
    skipped = tuple(sorted(layout.skipped.items()))
    if summaries := [str(line) for line, why in skipped if why == "summary row"]:
        notes.append(f"Totals and other summaries were left out: line {listed(summaries)}.")
    if subheadings := [str(line) for line, why in skipped if why == "subheading"]:
        notes.append(f"Subheadings were left out: line {listed(subheadings)}.")
    return DataTable(
        tuple(columns),
        tuple(layout.lines),
        skipped,
        tuple(notes),
        grid.sheets,
        grid.sheet,
        layout.header_line,
        title_units=layout.title_units,
    )
